//! What the command leaves to a program that it runs in: scripts and clusters.

use super::exit::Failure;
use super::shared::lock;
use super::transcript::Transcript;
use crate::control::{Control, Task};
use crate::message::{Message, MessageKind};
use crate::program::Program;
use crate::solve::Listing;
use std::ffi::{OsStr, OsString};
use std::sync::OnceLock;

static HOST: OnceLock<&dyn Host> = OnceLock::new();

/// A program that runs the command. Its errors are messages for the user.
pub trait Host: Sync {
    /// The path under which the command was started, since the process has the host's own.
    fn command_path(&self) -> &OsStr;

    /// Whether it runs scripts in this language.
    fn runs(&self, language: &str) -> bool;

    /// Runs the scripts that wait in `control`, and its steps. Without a transcript to report
    /// to, nothing is solved, and the result is the ground program.
    fn run_scripts(
        &self,
        control: Control,
        transcript: Option<Transcript>,
    ) -> Result<Scripted, Failure>;

    /// Does a task on a cluster, and returns whether the search was exhausted.
    fn spread(&self, job: Spread<'_>, transcript: Transcript) -> Result<bool, Failure>;
}

/// What scripts have made without solving.
#[derive(Default)]
pub struct Scripted {
    /// The ground program.
    pub program: Program,
    /// Whether they have registered a propagator, of which the program says nothing.
    pub has_propagators: bool,
}

/// A task for a cluster.
pub struct Spread<'a> {
    /// That of the scheduler.
    pub address: &'a str,
    /// The program.
    pub aspif: Vec<u8>,
    /// Whether to go down to the optimum.
    pub optimises: bool,
    /// Whether to list answer sets, after any descent.
    pub lists: bool,
    /// The highest cost that counts.
    pub bound: Vec<i64>,
    /// The most answer sets to report.
    pub limit: u64,
}

pub fn set(host: Option<&'static dyn Host>) {
    host.into_iter().for_each(|host| _ = HOST.set(host));
}

/// The path under which the command was started.
pub fn command_path() -> OsString {
    match HOST.get() {
        Some(host) => host.command_path().into(),
        None => std::env::args_os().next().unwrap_or_default(),
    }
}

pub fn is_present() -> bool {
    HOST.get().is_some()
}

/// Whether there are scripts among the errors of a text, and a host that runs them all.
pub fn takes(errors: &[Message]) -> bool {
    let mut scripts = errors.iter().filter(|error| error.kind == MessageKind::Script).peekable();
    let is_run = |script: &Message| {
        let text = script.place.text();
        let language = text.split(['(', ')']).nth(1).unwrap_or_default().trim();
        HOST.get().is_some_and(|host| host.runs(language))
    };
    scripts.peek().is_some() && scripts.all(is_run)
}

fn host() -> Result<&'static dyn Host, Failure> {
    HOST.get().copied().ok_or_else(|| Failure::new("this needs the Python package"))
}

pub fn run_scripts(
    mut control: Control,
    transcript: Option<Transcript>,
) -> Result<Scripted, Failure> {
    match &transcript {
        Some(transcript) => transcript.flush(),
        None => control.replace_solver(),
    }
    host()?.run_scripts(control, transcript)
}

/// Solves the present step of `control` on a cluster.
pub fn spread(
    address: &str,
    control: &mut Control,
    transcript: &Transcript,
) -> Result<(), Failure> {
    let Task { plan, limit, warnings, kind } = control.task()?;
    lock(&transcript.0).start_call(kind, &warnings);
    let lists = match plan.listing {
        Listing::All => true,
        Listing::Nothing => false,
        _ => {
            return Err(Failure::new(
                "--cluster only lists, counts and optimises whole answer sets",
            ));
        }
    };
    let mut aspif = Vec::new();
    control.program()?.write_aspif(&mut aspif)?;
    transcript.flush();
    let job = Spread { address, aspif, optimises: plan.optimal, lists, bound: plan.bound, limit };
    let is_exhausted = host()?.spread(job, transcript.clone())?;
    let mut report = lock(&transcript.0);
    report.end_call(is_exhausted);
    Ok(control.end_foreign_call(report.satisfiable())?)
}
