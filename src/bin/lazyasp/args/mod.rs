//! The command line. Each flag is declared once, with its help text.

mod clasp;
mod configuration;
mod decisions;
mod flags;
mod parse;
mod subcommands;
mod values;
mod words;

pub use clasp::Given;
pub use flags::{InputArgs, OutputArgs, ReasoningArgs, SearchArgs, SolveArgs};
pub use parse::{bare_command, parse, parse_bare};
pub use subcommands::*;
pub use values::{AtomFormat, EnumMode, Goal, Mode, OutputFormat, Print, Project, Quiet};
