//! The `Control` of a run, set up from the command line and given the texts.

use super::file::{self, Text};
use super::outside::{NO_RESULTS, SOLVING_SCRIPT};
use crate::cli::exit::Failure;
use crate::cli::{diagnostics, grounding, host, watch};
use crate::config::{Config, Mode};
use crate::control::Control;
use crate::error::Error;
use crate::message::{Message, MessageKind, Place};
use crate::symbol::Lease;

/// What the program is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The bare command, in one of its modes.
    Run(Mode),
    /// A question, which may name hidden atoms.
    Ask,
    /// `analyze`, which measures ground text as it is written.
    Analyze,
}

pub enum Reading {
    Ready(Box<Control>),
    /// The texts have scripts that the program around the command runs.
    Hosted(Box<Control>),
    /// They are for an outside grounder, because of this script or because it was asked for.
    Outside(Option<Place>),
}

fn control(config: Config, lease: Lease) -> Result<Box<Control>, Failure> {
    let mut control =
        Control::with_lease(config, lease).map_err(|error| failure(error, PARSING_FAILED))?;
    control.set_opener(file::open_included);
    watch::follow(&mut control);
    Ok(Box::new(control))
}

/// For a program that comes ground.
pub fn without_grounder(mut config: Config) -> Result<Control, Failure> {
    config.values.constants.clear();
    let mut control = *control(config, Lease::for_good())?;
    control.drop_grounder();
    Ok(control)
}

/// Makes a call that grounds, and prints its errors.
pub fn ground<T>(
    control: &mut Control,
    call: impl FnOnce(&mut Control) -> Result<T, Error>,
) -> Result<T, Failure> {
    let outcome = grounding::watched(control, call);
    outcome.map_err(|error| failure(error, "grounding stopped because of errors"))
}

const PARSING_FAILED: &str = "parsing failed";

/// Prints the errors of a text, and sums them up.
fn failure(error: Error, summary: &str) -> Failure {
    match error {
        Error::Grounding(errors) => refusal(&errors, summary),
        other => other.into(),
    }
}

fn refusal(errors: &[Message], summary: &str) -> Failure {
    diagnostics::print_errors(errors);
    let place = &errors[0].place;
    Failure::new(format!("{}: line {}: {summary}", place.file(), place.start().0))
}

/// Adds the texts, and returns the errors of all.
fn add_texts(
    control: &mut Control,
    texts: &[Text],
    purpose: Purpose,
) -> Result<Vec<Message>, Failure> {
    if matches!(purpose, Purpose::Ask | Purpose::Analyze | Purpose::Run(Mode::Text)) {
        control.keep_hidden();
    }
    if control.config().values.grounder.is_none() {
        control.on_message(diagnostics::listener());
    }
    let mut errors = Vec::new();
    for Text { origin, bytes } in texts {
        let path = origin.path.as_deref().unwrap_or(origin.name.as_ref());
        match control.add_text_file(path, &bytes[..]) {
            Err(_) if is_dimacs(bytes) => {
                let cause = "this is DIMACS or QDIMACS, not a program: use `lazyasp qbf`";
                return Err(Failure::new(format!("{}: {cause}", origin.name)));
            }
            Err(Error::Grounding(mut found)) => errors.append(&mut found),
            other => other.map_err(|error| Failure::reading(&origin.name, error))?,
        }
    }
    Ok(errors)
}

/// `is_for_outside` says that `--grounder` is to ground the texts.
pub fn read(
    texts: &[Text],
    config: &Config,
    purpose: Purpose,
    is_for_outside: bool,
) -> Result<Reading, Failure> {
    let mut ready = control(config.clone(), Lease::for_good())?;
    let errors = add_texts(&mut ready, texts, purpose)?;
    if !is_for_outside && host::takes(&errors) {
        let mut hosted = control(config.clone(), Lease::for_binding())?;
        hosted.take_scripts();
        let errors = add_texts(&mut hosted, texts, purpose)?;
        let is_read = errors.is_empty();
        return if is_read {
            Ok(Reading::Hosted(hosted))
        } else {
            Err(refusal(&errors, PARSING_FAILED))
        };
    }
    let mut scripts = errors.iter().filter(|error| error.kind == MessageKind::Script);
    let script = scripts.clone().next().map(|script| script.place.clone());
    // Only `main` is handed a solver. Any other `solve` is that of some library.
    let has_main = scripts.clone().any(|script| uses(&script.place.text(), "main", |_| true));
    let is_method = |before: &str| before.trim_end().ends_with(['.', ':']);
    let solving = scripts.find(|script| has_main && uses(&script.place.text(), "solve", is_method));
    if let Some(mut solving) = solving.cloned() {
        solving.text = format!("the script solves, and {NO_RESULTS}");
        solving.hint = Some("use `#include <incmode>.`, or the library's `Control`".into());
        return Err(refusal(&[solving], SOLVING_SCRIPT));
    }
    match (script.is_some() || is_for_outside, errors.is_empty()) {
        // A grounder on its own never hears that a step was solved, and would add steps for ever.
        (true, _)
            if ready.is_incremental()
                || errors.iter().any(|e| e.kind == MessageKind::Incremental) =>
        {
            Err(Failure::new("#include <incmode> cannot be combined with a script or --grounder"))
        }
        (true, _) => Ok(Reading::Outside(script)),
        (false, true) => Ok(Reading::Ready(ready)),
        (false, false) => Err(refusal(&errors, PARSING_FAILED)),
    }
}

/// Whether a script in Python or Lua has a word outside line comments, after text that `fits`.
fn uses(script: &str, word: &str, fits: impl Fn(&str) -> bool) -> bool {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_comment = |line: &str| ["# ", "--"].iter().any(|m| line.trim_start().starts_with(m));
    script.lines().filter(|line| !is_comment(line)).any(|line| {
        line.match_indices(word).any(|(at, _)| {
            let (before, after) = (&line[..at], &line[at + word.len()..]);
            !before.ends_with(is_word) && !after.starts_with(is_word) && fits(before)
        })
    })
}

fn is_dimacs(text: &[u8]) -> bool {
    let mut lines = text.split(|&byte| byte == b'\n');
    let header = lines.find(|line| !line.is_empty() && !line.starts_with(b"c"));
    header.is_some_and(|line| line.starts_with(b"p cnf "))
}
