//! The subcommands. Each reads its input as the solver does, prints its result and exits.

mod analyze;
mod check;
mod ending;
mod qbf;
mod query;

use crate::args::Command;
use ending::Ending;

pub fn run(command: Command) -> Ending {
    match command {
        Command::Analyze(args) => analyze::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Query(args) => query::ask(args),
        Command::Translate(args) => query::translate(args),
        Command::Qbf(args) => qbf::run(&args),
    }
}
