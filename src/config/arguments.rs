//! Splits a command line as clasp does.
//!
//! A flag may be cut to any unambiguous prefix, and takes an optional value only where that is
//! attached (`-q1`, `--stats=2`).

use super::declaration::{Argument, Declaration, Negation};
use super::options::declarations;
use std::ffi::OsString;

/// Who reads a command line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Caller {
    /// It knows `--help` and the like, and only warns of some bad values.
    Command,
    Library,
}

#[derive(Clone)]
pub(super) enum Word {
    Flag(&'static Declaration, OsString),
    /// A file, or the number of models.
    Free(OsString),
}

/// What the name of a flag stands for.
enum Meaning {
    Plain(&'static Declaration),
    Negated(&'static Declaration),
}

pub(super) fn split(
    mut arguments: impl Iterator<Item = OsString>,
    caller: Caller,
) -> Result<Vec<Word>, String> {
    let known = declarations().filter(move |flag| caller == Caller::Command || !flag.is_action());
    let mut words = Vec::new();
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy();
        let (meaning, attached) = if text == "--" {
            words.extend(arguments.map(Word::Free));
            break;
        } else if let Some(flag) = text.strip_prefix("--") {
            // Wrappers also attach a value with a space.
            let (name, value) = flag.split_once(['=', ' ']).unzip();
            (resolve(name.unwrap_or(flag), known.clone())?, value)
        } else if let Some(flag) = text.strip_prefix('-').filter(|flag| !flag.is_empty()) {
            let fits =
                |option: &'static Declaration| Some((option, flag.strip_prefix(option.short?)?));
            let found = known.clone().find_map(fits);
            let (option, rest) =
                found.ok_or_else(|| format!("unexpected argument '{text}' found"))?;
            let value = rest.trim_start_matches(['=', ' ']);
            (Meaning::Plain(option), Some(value).filter(|value| !value.is_empty()))
        } else {
            words.push(Word::Free(argument));
            continue;
        };
        match meaning {
            Meaning::Negated(option) if option.negation == Negation::Ignored => {}
            Meaning::Negated(option) => words.push(Word::Flag(option, "no".into())),
            Meaning::Plain(option) => {
                let value = match (attached, option.argument) {
                    (Some(value), _) => Some(value.into()),
                    (None, Argument::Switch) => Some("1".into()),
                    (None, Argument::Optional { implicit, .. }) => Some(implicit.into()),
                    (None, Argument::Required(_)) => arguments.next(),
                };
                let value = value.ok_or_else(|| format!("--{} needs a value", option.name))?;
                words.push(Word::Flag(option, value));
            }
        }
    }
    Ok(words)
}

fn resolve(
    name: &str,
    known: impl Iterator<Item = &'static Declaration> + Clone,
) -> Result<Meaning, String> {
    if let Some(option) = complete(name, known.clone())? {
        return Ok(Meaning::Plain(option));
    } else if let Some(rest) = name.strip_prefix("no-")
        && let Some(option) = complete(rest, known.clone())?
        && option.negation != Negation::Unknown
    {
        return Ok(Meaning::Negated(option));
    }
    const SIMILAR: f64 = 0.8;
    let scored = known.map(|option| (strsim::jaro(name, option.name), option.name));
    let nearest = scored.filter(|pair| pair.0 > SIMILAR).max_by(|a, b| a.0.total_cmp(&b.0));
    let tip = nearest.map(|(_, name)| format!("\n\n  tip: a similar argument exists: '--{name}'"));
    Err(format!("unexpected argument '--{name}' found{}", tip.unwrap_or_default()))
}

/// The option that has this name, or whose name starts with it.
fn complete(
    start: &str,
    known: impl Iterator<Item = &'static Declaration> + Clone,
) -> Result<Option<&'static Declaration>, String> {
    let names = |option: &Declaration| [option.name].into_iter().chain(option.alias);
    if let Some(exact) = known.clone().find(|option| names(option).any(|name| name == start)) {
        return Ok(Some(exact));
    }
    let fitting = known.filter(|option| names(option).any(|name| name.starts_with(start)));
    let earliest = fitting.clone().map(|option| option.origin).min();
    let mut best = fitting.clone().filter(|option| Some(option.origin) == earliest);
    match (best.next(), best.next()) {
        (option, None) => Ok(option),
        _ => {
            let flags: Vec<_> = fitting.map(|option| format!("--{}", option.name)).collect();
            Err(format!("--{start} is ambiguous: it could be {}", flags.join(" ")))
        }
    }
}
