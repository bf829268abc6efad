//! The library's grounder, set up from the command line.

use super::file::{self, Text};
use super::outside::{NO_RESULTS, SOLVING_SCRIPT};
use crate::args::{InputArgs, Mode};
use crate::exit::Failure;
use crate::{diagnostics, grounding, host};
use lazyasp::{AspifWriter, Error, Grounder, Message, MessageKind, Place, Program, Symbol};
use std::env;
use std::io::Write;

/// What the program is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The bare command, in one of its modes.
    Run(Mode),
    /// A subcommand, which takes ground text just as it stands and may name hidden atoms.
    Inspect,
}

pub enum Reading {
    Ready(Box<Grounder>),
    /// The texts are for an outside grounder, because of this script or because it was asked for.
    Outside(Option<Place>),
    /// They have scripts that the program around the command runs.
    Hosted,
}

/// Where ground rules go.
pub enum Target<'a, W> {
    Program(&'a mut Program),
    Writer(&'a mut AspifWriter<W>),
}

impl<W: Write> Target<'_, W> {
    pub fn program(&mut self) -> &mut Program {
        match self {
            Target::Program(program) => program,
            Target::Writer(writer) => writer.program_mut(),
        }
    }

    pub fn ground(
        &mut self,
        grounder: &mut Grounder,
        parts: &[(&str, &[Symbol])],
    ) -> Result<(), Failure> {
        let outcome = grounding::watched(grounder, |grounder| match self {
            Target::Program(program) => grounder.ground(program, parts),
            Target::Writer(writer) => grounder.ground_to(writer, parts),
        });
        outcome.map_err(failure)
    }

    /// A solver can use a grounder's memory. If none follows, the system frees it faster.
    pub fn release(&self, grounder: Box<Grounder>) {
        if matches!(self, Target::Writer(_)) {
            std::mem::forget(grounder);
        }
    }
}

/// Prints the errors of a text, and sums them up.
pub fn failure(error: Error) -> Failure {
    match error {
        Error::Grounding(errors) => refusal(&errors, "grounding stopped because of errors"),
        other => other.into(),
    }
}

fn refusal(errors: &[Message], summary: &str) -> Failure {
    diagnostics::print_errors(errors);
    let place = &errors[0].place;
    Failure::new(format!("{}: line {}: {summary}", place.file(), place.start().0))
}

pub fn read(texts: &[Text], args: &InputArgs, purpose: Purpose) -> Result<Reading, Failure> {
    let mut grounder = Box::new(Grounder::new());
    grounder.set_opener(file::open_included);
    grounder.set_keep_hidden(matches!(purpose, Purpose::Inspect | Purpose::Run(Mode::Text)));
    let folders = env::var_os("CLINGOPATH").unwrap_or_default();
    env::split_paths(&folders).for_each(|folder| grounder.add_include_folder(folder));
    if args.grounder.is_none() {
        grounder.on_message(diagnostics::listener(&args.warnings));
    }
    let mut errors = Vec::new();
    for definition in &args.constants {
        match grounder.define(definition) {
            Err(Error::Grounding(mut found)) => errors.append(&mut found),
            other => other?,
        }
    }
    for Text { origin, bytes } in texts {
        match grounder
            .add_reader(origin.path.as_deref().unwrap_or(origin.name.as_ref()), &bytes[..])
        {
            Err(_) if is_dimacs(bytes) => {
                let cause = "this is DIMACS or QDIMACS, not a program: use `lazyasp qbf`";
                return Err(Failure::new(format!("{}: {cause}", origin.name)));
            }
            Err(Error::Grounding(mut found)) => errors.append(&mut found),
            other => other.map_err(|error| Failure::reading(&origin.name, error))?,
        }
    }
    if args.grounder.is_none() && host::takes(&errors) {
        return Ok(Reading::Hosted);
    }
    let mut scripts = errors.iter().filter(|error| error.kind == MessageKind::Script);
    let script = scripts.clone().next().map(|script| script.place.clone());
    // Only `main` is handed a solver. Any other `solve` is that of some library.
    let has_main = scripts.clone().any(|script| uses(&script.place.text(), "main", |_| true));
    let is_method = |before: &str| before.trim_end().ends_with(['.', ':']);
    let solving = scripts.find(|script| has_main && uses(&script.place.text(), "solve", is_method));
    if let Some(mut solving) = solving.cloned() {
        solving.text = format!("the script solves, and {NO_RESULTS}");
        solving.hint = Some("use `#include <incmode>.`, or the library's `Grounder`".into());
        return Err(refusal(&[solving], SOLVING_SCRIPT));
    }
    match (script.is_some() || args.grounder.is_some(), errors.is_empty()) {
        // A grounder on its own never hears that a step was solved, and would add steps for ever.
        (true, _)
            if grounder.is_incremental()
                || errors.iter().any(|e| e.kind == MessageKind::Incremental) =>
        {
            Err(Failure::new("#include <incmode> cannot be combined with a script or --grounder"))
        }
        (true, _) => Ok(Reading::Outside(script)),
        (false, true) => Ok(Reading::Ready(grounder)),
        (false, false) => Err(refusal(&errors, "parsing failed")),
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
