//! The command's flags and output, for a program that drives the library itself.

pub use crate::args::Given;
pub use crate::host::{Host, Scripts, set_host};
pub use crate::load::open_included as open;
pub use crate::report::{LinePrinter, Told};
pub use crate::task::Task;
pub use crate::transcript::{Ending, Transcript};

use crate::args::{self, Mode, SolveArgs};
use crate::diagnostics;
use crate::report::Report;
use lazyasp::{MessageKind, Options, Program};
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// A command line without a subcommand.
pub struct Settings {
    args: SolveArgs,
    given: Vec<Given>,
    options: Options,
}

impl Settings {
    /// Parses arguments, or says what is wrong with them.
    pub fn parse(arguments: Vec<OsString>) -> Result<Settings, String> {
        let (args, given) = args::parse_bare(arguments)?;
        let mut options = args.search.options();
        if let Some((flag, why)) = args.decisions.apply(&mut options).pop() {
            return Err(format!("{flag}: {why}"));
        }
        Ok(Settings { args, given, options })
    }

    /// The flags, with a line of help for each.
    pub fn help() -> String {
        args::bare_command().help_template("{all-args}").render_help().to_string()
    }

    /// The flags that were given, by their long names. Of two with one name the later counts.
    pub fn given(&self) -> &[Given] {
        &self.given
    }

    /// The input files.
    pub fn files(&self) -> &[PathBuf] {
        &self.args.input.files
    }

    /// The values of `--const`.
    pub fn constants(&self) -> &[String] {
        &self.args.input.constants
    }

    /// Whether `--warn` leaves these messages on.
    pub fn warns_of(&self, kind: MessageKind) -> bool {
        diagnostics::is_on(&self.args.input.warnings, kind)
    }

    /// The options for a solver.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The value of `--solve-limit`.
    pub fn conflict_limit(&self) -> Option<u64> {
        self.args.solve_limit
    }

    /// The value of `--time-limit`.
    pub fn time_limit(&self) -> Option<Duration> {
        self.args.search.time_limit()
    }

    /// Whether `--opt-stop` ends a descent at this cost.
    pub fn is_good_enough(&self, cost: &[i64]) -> bool {
        self.args.reasoning.opt_stop.as_ref().is_some_and(|bound| bound.accepts(cost))
    }

    /// If the ground program is to be written instead of solved, whether as text.
    pub fn writes_text(&self) -> Option<bool> {
        let mode = self.args.mode();
        matches!(mode, Mode::Gringo | Mode::Text).then_some(mode == Mode::Text)
    }

    /// What the flags ask of a program.
    pub fn task(&self, program: &Program) -> Result<Task, String> {
        let domain = self.options.domain.as_ref();
        Task::new(&self.args.reasoning, program, domain).map_err(|failure| failure.message)
    }

    /// Starts the output of a run, with a title such as `NAME version 1.0`.
    pub fn transcript(&self, title: &str) -> Transcript {
        let files: Vec<_> = self.files().iter().map(|file| file.to_string_lossy()).collect();
        let mut names: Vec<&str> = files.iter().map(AsRef::as_ref).collect();
        names.extend(names.is_empty().then_some("stdin"));
        let report = Report::start(&self.args.output, title, &names, self.options.threads);
        let transcript = Transcript(Arc::new(Mutex::new(report)));
        transcript.flush();
        transcript
    }
}
