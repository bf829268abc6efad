//! `qbf`: decides a QDIMACS formula, and reports as QBF solvers do.

use super::ending::{self, Ending};
use crate::cli::args::QbfArgs;
use crate::cli::exit::{self, Failure};
use crate::cli::load::{self, Input};
use crate::cli::shared::lock;
use crate::cli::stdout::Stdout;
use crate::{Config, Qbf};
use std::sync::Mutex;

const TRUE: u8 = 10;
const FALSE: u8 = 20;

pub fn run(args: &QbfArgs, config: &Config) -> Ending {
    // The result line for "undecided". Whoever holds it prints the only result.
    static UNDECIDED: Mutex<String> = Mutex::new(String::new());
    ending::watch_with(config.values.time_limit, |cause| {
        let line = lock(&UNDECIDED);
        cause.print();
        Stdout::print(&*line);
        Stdout::close(exit::NO_VERDICT)
    });
    let (origin, content) = Input::open(&args.file)?.content()?;
    let content = content.ok_or_else(|| load::empty(&origin.name))?;
    let qbf = Qbf::read(content).map_err(|error| Failure::reading(&origin.name, error))?;
    let program = qbf.program();
    if args.emit {
        return ending::stream(exit::SUCCESS, |out| program.write_text(out));
    }
    let result = |truth: i8| format!("s cnf {truth} {} {}\n", qbf.variables(), qbf.clauses());
    *lock(&UNDECIDED) = result(-1);
    let mut solver = ending::solver(program, config);
    let answer = qbf.answer(solver.solve()?.found()?.as_ref());
    std::mem::forget(lock(&UNDECIDED));
    let mut text = result(answer.truth.into());
    text.extend(answer.certificate.iter().map(|literal| format!("V {literal} 0\n")));
    Stdout::print(text);
    Ok(if answer.truth { TRUE } else { FALSE })
}
