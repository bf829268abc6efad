//! The values that flags take, in clasp's syntax.

use crate::diagnostics::WARNINGS;
use lazyasp::{Reasoning, Strategy};
use std::time::Duration;

type Parsed<T> = Result<T, String>;

/// How much of something is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Print {
    All,
    Last,
    Nothing,
}

/// The value of `--quiet`.
#[derive(Clone, Copy, Debug)]
pub struct Quiet {
    pub models: Print,
    pub costs: Print,
}

/// The value of `--outf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputFormat {
    Text,
    Competition,
    Json,
    Nothing,
}

/// The value of `--enum-mode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnumMode {
    AnswerSets,
    Brave,
    Cautious,
}

/// The value of `--project`: where the atoms to project on come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Project {
    No,
    Auto,
    Shown,
    Statements,
}

/// What to do with minimize statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Optimum,
    AllOptimal,
    WithinBound,
    Ignore,
}

/// The value of `--opt-mode`.
#[derive(Clone, Debug)]
pub struct OptMode {
    pub goal: Goal,
    pub bound: Vec<i64>,
}

/// The value of `--out-atomf`: what goes around each name.
#[derive(Clone, Debug, Default)]
pub struct AtomFormat {
    pub before: String,
    pub after: String,
}

impl EnumMode {
    pub fn reasoning(self) -> Option<Reasoning> {
        match self {
            EnumMode::AnswerSets => None,
            EnumMode::Brave => Some(Reasoning::Brave),
            EnumMode::Cautious => Some(Reasoning::Skeptical),
        }
    }
}

/// Looks a word up, in any case, as clasp does.
fn one_of<T: Copy>(word: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        format!("expected one of {}", names.join(", "))
    })
}

pub fn quiet(text: &str) -> Parsed<Quiet> {
    let choices = [("0", Print::All), ("1", Print::Last), ("2", Print::Nothing)];
    let levels = text.split(',').map(|level| one_of(level, &choices));
    match levels.collect::<Parsed<Vec<_>>>()?[..] {
        [models] => Ok(Quiet { models, costs: models }),
        [models, costs] | [models, costs, _] => Ok(Quiet { models, costs }),
        _ => Err("expected at most three levels".into()),
    }
}

pub fn output_format(text: &str) -> Parsed<OutputFormat> {
    use OutputFormat::*;
    one_of(text, &[("0", Text), ("1", Competition), ("2", Json), ("3", Nothing)])
}

pub fn enum_mode(text: &str) -> Parsed<EnumMode> {
    use EnumMode::*;
    if text.eq_ignore_ascii_case("domRec") {
        return Err("domRec is not supported; use --minimal or --maximal instead".into());
    }
    let reasoning = [("brave", Brave), ("cautious", Cautious), ("query", Cautious)];
    one_of(text, &[reasoning, ["auto", "bt", "record"].map(|name| (name, AnswerSets))].concat())
}

pub fn project(text: &str) -> Parsed<Project> {
    use Project::*;
    // A number, alone or after the source, tunes clasp's backtracking.
    let (source, tuning) = text.split_once(',').unwrap_or((text, "0"));
    one_of(tuning, &["0", "1", "2", "3"].map(|number| (number, ())))?;
    match source.parse::<u8>() {
        Ok(0) => Ok(No),
        Ok(1..=7) => Ok(Auto),
        _ => {
            one_of(source, &[("auto", Auto), ("show", Shown), ("project", Statements), ("no", No)])
        }
    }
}

pub fn opt_mode(text: &str) -> Parsed<OptMode> {
    use Goal::*;
    let mut parts = text.split(',');
    let goals = [("opt", Optimum), ("optN", AllOptimal), ("enum", WithinBound), ("ignore", Ignore)];
    let goal = one_of(parts.next().unwrap_or_default(), &goals)?;
    let level = |part: &str| part.parse().map_err(|_| format!("'{part}' is not a 64-bit bound"));
    Ok(OptMode { goal, bound: parts.map(level).collect::<Parsed<_>>()? })
}

pub fn strategy(text: &str) -> Parsed<Strategy> {
    use Strategy::*;
    one_of(
        text,
        &[
            ("auto", Auto),
            ("native", Native),
            ("blocks", Blocks),
            ("nogoods", Nogoods),
            ("eager", Eager),
        ],
    )
}

pub fn threads(text: &str) -> Parsed<usize> {
    let (count, mode) = text.split_once(',').unwrap_or((text, "compete"));
    one_of(mode, &[("compete", ()), ("split", ())])?;
    let count = count.parse().ok().filter(|count| (1..=64).contains(count));
    count.ok_or_else(|| "expected a number from 1 to 64".into())
}

pub fn seconds(text: &str) -> Parsed<Duration> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds".into())
}

/// gringo's parser prints pages of noise for a definition with a part missing.
/// What the bare command does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Clingo,
    /// As [`Mode::Clingo`], except that an empty file is an error.
    Clasp,
    /// Writes the ground program as aspif.
    Gringo,
    /// Writes it as text.
    Text,
}

pub fn constant(text: &str) -> Parsed<String> {
    match text.split_once('=') {
        Some((name, term)) if !name.trim().is_empty() && !term.trim().is_empty() => Ok(text.into()),
        _ => Err("expected NAME=TERM".into()),
    }
}

pub fn mode(text: &str) -> Parsed<Mode> {
    one_of(text, &[("clingo", Mode::Clingo), ("clasp", Mode::Clasp), ("gringo", Mode::Gringo)])
}

pub fn warning(text: &str) -> Parsed<String> {
    let (word, kinds) = (text.to_lowercase(), WARNINGS.map(|entry| entry.0));
    if matches!(&*word, "all" | "none")
        || kinds.contains(&word.strip_prefix("no-").unwrap_or(&word))
    {
        return Ok(word);
    }
    Err(format!("expected all, none, or [no-]KIND with one of {}", kinds.join(", ")))
}

pub fn atom_format(text: &str) -> Parsed<AtomFormat> {
    let parts = text.split_once("%0").or_else(|| text.split_once("%s"));
    let (before, after) = parts.ok_or("expected %0 where the name goes")?;
    Ok(AtomFormat { before: before.into(), after: after.into() })
}

pub fn separator(text: &str) -> Parsed<String> {
    Ok(text.replace("\\n", "\n").replace("\\t", "\t").replace("\\v", "\x0b"))
}
