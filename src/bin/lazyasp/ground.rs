//! `--mode=gringo` and `--text`: writes the ground program instead of solving it.

use crate::args::{Mode, SolveArgs};
use crate::console;
use crate::exit::{self, Failure};
use crate::grounding;
use crate::load::{Input, Purpose, Steps};
use crate::stdout::Stdout;
use crate::watch::Watch;
use std::convert::Infallible;

pub fn run(args: &SolveArgs) -> Result<Infallible, Failure> {
    let inputs = Input::open_all(&args.input.files)?;
    let stats = args.output.stats();
    let watch = Watch {
        limit: args.search.time_limit(),
        progress: args.output.verbose > 0,
        stalled_code: exit::STOPPED,
    };
    watch.start(
        || (),
        move |cause| {
            console::message("Info", &cause.text());
            print_costs(stats);
            exit::with(exit::STOPPED)
        },
    );
    let (program, steps) = Steps::open(inputs, &args.input, Purpose::Run(args.mode()))?;
    match args.mode() {
        Mode::Text => steps.finish(program)?.write_text_with_heuristics(Stdout)?,
        _ => steps.write_aspif(program, Stdout)?,
    }
    print_costs(stats);
    Stdout::close(exit::SUCCESS)
}

/// Standard output is taken by the program.
fn print_costs(wanted: bool) {
    for line in grounding::cost_table().into_iter().filter(|_| wanted) {
        console::print_to_stderr(format!("{line}\n").as_bytes());
    }
}
