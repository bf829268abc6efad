//! The subcommands. Each reads its input as the solver does, and prints its result.

mod analyze;
mod check;
mod count;
mod ending;
mod qbf;
mod query;

use crate::cli::args::Command;
use crate::config::Config;
use ending::Ending;

pub fn run(command: Command, config: Config) -> Ending {
    match command {
        Command::Analyze(args) => analyze::run(&args, &config),
        Command::Check(args) => check::run(&args, &config),
        Command::Query(args) => query::ask(args, config),
        Command::Count(args) => count::count(&args, &config),
        Command::Sample(args) => count::sample(&args, &config),
        Command::Translate(args) => query::translate(args, config),
        Command::Qbf(args) => qbf::run(&args, &config),
    }
}
