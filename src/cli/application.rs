//! The command's flags and output, around a `Control` that another program drives.

use super::exit::{self, Failure};
use super::report::Report;
use super::stdout::Stdout;
use super::transcript::Transcript;
use super::watch::Cause;
use super::{args, console};
use crate::config::{Caller, Config, Mode};
use crate::control::Control;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// A run of an application.
pub struct Application {
    /// Absent if the ground program is written instead of solved.
    pub transcript: Option<Transcript>,
    /// The input files.
    pub files: Vec<PathBuf>,
    deadline: Option<Instant>,
}

/// How the application's own code has ended.
pub enum Ending {
    /// By itself.
    Done,
    /// By a signal.
    Signal,
    /// With an error.
    Failed(Failure),
}

impl Application {
    /// Parses a command line, or says what is wrong with it.
    pub fn parse(arguments: Vec<OsString>) -> Result<Config, String> {
        let config = Config::parse(arguments.into_iter(), Caller::Library)?;
        if config.values.cluster.is_some() {
            return Err("an application cannot use --cluster".into());
        } else if config.values.grounder.is_some() {
            console::message("Warn", "--grounder has no effect on an application");
        }
        config.notices.iter().for_each(|notice| console::message("Warn", notice));
        Ok(config)
    }

    /// The flags, with a line of help for each.
    pub fn help() -> String {
        args::flag_help()
    }

    /// Starts the clock and the output, with a title such as `NAME version 1.0`.
    pub fn start(control: &mut Control, title: &str) -> Application {
        let (deadline, values) = (control.start_clock(), &control.config().values);
        let files = values.files.clone();
        if args::mode(values).writes_program() {
            control.replace_solver();
            return Application { transcript: None, files, deadline };
        }
        let names: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
        let mut names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        names.extend(names.is_empty().then_some("stdin"));
        let transcript = Transcript(Arc::new(Mutex::new(Report::start(values, title, &names))));
        transcript.flush();
        Application { transcript: Some(transcript), files, deadline }
    }

    /// Whether the time limit has passed.
    pub fn is_overdue(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Prints the summary, or else the ground program, and returns the exit code.
    pub fn conclude(&self, control: &mut Control, ending: Ending) -> u8 {
        let Some(transcript) = &self.transcript else {
            return match ending {
                Ending::Done => write_program(control)
                    .inspect_err(Failure::print)
                    .map_or_else(|e| e.code, |()| exit::SUCCESS),
                Ending::Signal => exit::ERROR,
                Ending::Failed(failure) => failure.code,
            };
        };
        transcript.write(|report| match ending {
            _ if self.is_overdue() => report.conclude_stopped(Cause::TimeLimit),
            Ending::Done => report.conclude(),
            Ending::Signal => report.conclude_stopped(Cause::Signal),
            Ending::Failed(failure) => report.conclude_failed(&failure),
        })
    }
}

fn write_program(control: &mut Control) -> Result<(), Failure> {
    match args::mode(&control.config().values) {
        Mode::Text => control.program()?.write_text_with_heuristics(Stdout)?,
        Mode::Reify => {
            let options = control.config().values.reify;
            control.program()?.write_reified(Stdout, options)?;
        }
        _ => control.program()?.write_aspif(Stdout)?,
    }
    Stdout::flush_or_exit();
    Ok(())
}
