//! `qbf`: decides a QDIMACS formula, and reports as QBF solvers do.

use super::Ending;
use crate::args::QbfArgs;
use crate::console::Stdout;
use crate::exit::{self, Failure};
use crate::load::{self, Input};
use lazyasp::Qbf;

const TRUE: u8 = 10;
const FALSE: u8 = 20;

pub fn run(args: &QbfArgs) -> Ending {
    super::watch(args.search.time_limit());
    let (origin, content) = Input::open(&args.file)?.content()?;
    let content = content.ok_or_else(|| load::empty(&origin.name))?;
    let qbf = Qbf::read(content).map_err(|error| Failure::reading(&origin.name, error))?;
    let program = qbf.program();
    if args.emit {
        return super::stream(exit::SUCCESS, |out| program.write_text(out));
    }
    let mut solver = super::solver(program, &args.search);
    let answer = qbf.answer(solver.solve()?.found()?.as_ref());
    let mut text =
        format!("s cnf {} {} {}\n", u8::from(answer.truth), qbf.variables(), qbf.clauses());
    text.extend(answer.certificate.iter().map(|literal| format!("V {literal} 0\n")));
    Stdout::print(text);
    Stdout::close(if answer.truth { TRUE } else { FALSE })
}
