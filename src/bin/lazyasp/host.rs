//! What the command leaves to a program that it runs in: scripts and clusters.

use crate::args::InputArgs;
use crate::exit::Failure;
use crate::report::Report;
use crate::shared::lock;
use crate::task::Task;
use crate::transcript::Transcript;
use lazyasp::{Message, MessageKind, Program};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

static HOST: OnceLock<&dyn Host> = OnceLock::new();

/// Present if the command solves.
static REPORT: OnceLock<Transcript> = OnceLock::new();

/// A program that runs the command. Its errors are messages for the user.
pub trait Host: Sync {
    /// Whether it runs scripts in this language.
    fn runs(&self, language: &str) -> bool;

    /// Grounds texts with scripts. With a transcript it solves them too, and the result is unused.
    fn run_scripts(&self, job: Scripts) -> Result<Program, String>;

    /// Does a task on a cluster, and returns whether the search was exhausted.
    fn spread(
        &self,
        address: &str,
        program: &Program,
        task: &Task,
        transcript: Transcript,
    ) -> Result<bool, String>;
}

/// Input with scripts.
pub struct Scripts {
    /// What the aspif and smodels files have.
    pub program: Program,
    /// The other files, and their decoded content.
    pub texts: Vec<(PathBuf, Vec<u8>)>,
    /// The flags that concern grounding.
    pub flags: Vec<String>,
    /// Whether the program needs names for hidden atoms.
    pub keeps_hidden: bool,
    /// Where results go, if the command solves.
    pub transcript: Option<Transcript>,
}

/// Lends a host to the command, before it is run. Only the first counts.
pub fn set_host(host: &'static dyn Host) {
    let _ = HOST.set(host);
}

pub fn is_present() -> bool {
    HOST.get().is_some()
}

pub fn share(report: &Arc<Mutex<Report>>) {
    let _ = REPORT.set(Transcript(Arc::clone(report)));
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

/// Returns the ground program, unless the command solves: then the run ends here.
pub fn run_scripts(
    program: Program,
    texts: Vec<(PathBuf, Vec<u8>)>,
    args: &InputArgs,
    keeps_hidden: bool,
) -> Result<Program, Failure> {
    let constants = args.constants.iter().map(|value| format!("--const={value}"));
    let flags =
        constants.chain(args.warnings.iter().map(|kind| format!("--warn={kind}"))).collect();
    let job = Scripts { program, texts, flags, keeps_hidden, transcript: REPORT.get().cloned() };
    let program = host()?.run_scripts(job).map_err(Failure::new)?;
    REPORT.get().map_or(Ok(program), |transcript| lock(&transcript.0).finish())
}

pub fn spread(address: &str, program: &Program, task: &Task) -> Result<bool, Failure> {
    let transcript = REPORT.get().cloned().expect("a command that solves has shared its report");
    host()?.spread(address, program, task, transcript).map_err(Failure::new)
}
