//! The values that flags take, in clasp's syntax.

use super::words::{Parsed, UMAX, list, one_of, signed, switch, unsigned};
use crate::diagnostics::WARNINGS;
use lazyasp::{Reasoning, Strategy};
use std::time::Duration;

/// Neither search counts restarts as clasp does, so a limit on them is one on this many conflicts
/// for each.
const CONFLICTS_PER_RESTART: u64 = 100;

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
    /// `domRec`.
    Preferred,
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

/// The value of `--opt-stop`, which is empty if that is off.
#[derive(Clone, Debug)]
pub struct GoodEnough(Vec<i64>);

impl GoodEnough {
    pub fn accepts(&self, cost: &[i64]) -> bool {
        let levels = self.0.len().min(cost.len());
        !self.0.is_empty() && cost[..levels] <= self.0[..levels]
    }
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
            EnumMode::AnswerSets | EnumMode::Preferred => None,
            EnumMode::Brave => Some(Reasoning::Brave),
            EnumMode::Cautious => Some(Reasoning::Skeptical),
        }
    }
}

pub fn quiet(text: &str) -> Parsed<Quiet> {
    let level = |item: &str| {
        Ok(match unsigned(item)? {
            0 | UMAX => Print::All,
            1 => Print::Last,
            _ => Print::Nothing,
        })
    };
    match list(or(text, "2")).map(level).collect::<Parsed<Vec<_>>>()?[..] {
        [models] => Ok(Quiet { models, costs: models }),
        [models, costs] | [models, costs, _] => Ok(Quiet { models, costs }),
        _ => Err("expected at most three levels".into()),
    }
}

/// An empty optional value stands for the implicit one.
fn or<'a>(text: &'a str, implicit: &'a str) -> &'a str {
    if text.is_empty() { implicit } else { text }
}

/// The value of `--verbose` or `--stats`. Further items are for parts that only clasp has.
pub fn level(text: &str) -> Parsed<u64> {
    let level = |item: &str| switch(item).map_or_else(|| unsigned(item), |on| Ok(on.into()));
    Ok(list(or(text, "3")).map(level).collect::<Parsed<Vec<_>>>()?[0])
}

pub fn models(text: &str) -> Parsed<i64> {
    signed(text.trim())
        .and_then(|n| if n < -1 { Err("expected at least -1".into()) } else { Ok(n) })
}

pub fn output_format(text: &str) -> Parsed<OutputFormat> {
    use OutputFormat::*;
    let number = unsigned(text)?.to_string();
    one_of(&number, &[("0", Text), ("1", Competition), ("2", Json), ("3", Nothing)])
}

pub const ENUM_MODES: &[(&str, EnumMode)] = &[
    ("auto", EnumMode::AnswerSets),
    ("brave", EnumMode::Brave),
    ("cautious", EnumMode::Cautious),
    ("query", EnumMode::Cautious),
    ("domRec", EnumMode::Preferred),
    ("bt", EnumMode::AnswerSets),
    ("record", EnumMode::AnswerSets),
    ("user", EnumMode::AnswerSets),
];

pub fn enum_mode(text: &str) -> Parsed<EnumMode> {
    one_of(text, ENUM_MODES)
}

pub const PROJECTIONS: &[(&str, Project)] = &[
    ("auto", Project::Auto),
    ("show", Project::Shown),
    ("project", Project::Statements),
    ("no", Project::No),
];

pub fn project(text: &str) -> Parsed<Project> {
    // A number, alone or after the source, tunes clasp's backtracking.
    let mut items = list(or(text, "auto"));
    let source = items.next().unwrap_or_default();
    items
        .try_for_each(|tuning| one_of(tuning, &["0", "1", "2", "3"].map(|number| (number, ()))))?;
    match (switch(source), unsigned(source)) {
        (Some(false), _) | (_, Ok(0)) => Ok(Project::No),
        (Some(true), _) | (_, Ok(1..=7)) => Ok(Project::Auto),
        _ => one_of(source, PROJECTIONS),
    }
}

pub const GOALS: &[(&str, Goal)] = &[
    ("opt", Goal::Optimum),
    ("optN", Goal::AllOptimal),
    ("enum", Goal::WithinBound),
    ("ignore", Goal::Ignore),
];

pub fn opt_mode(text: &str) -> Parsed<OptMode> {
    let mut items = list(text);
    let goal = one_of(items.next().unwrap_or_default(), GOALS)?;
    Ok(OptMode { goal, bound: items.map(signed).collect::<Parsed<_>>()? })
}

pub fn opt_stop(text: &str) -> Parsed<GoodEnough> {
    match list(text).map(signed).collect() {
        Err(_) if switch(text) == Some(false) => Ok(GoodEnough(Vec::new())),
        bound => bound.map(GoodEnough),
    }
}

/// The most conflicts of a call, where `u64::MAX` is no limit.
pub fn solve_limit(text: &str) -> Parsed<u64> {
    let count = |item| unsigned(item).map(|n| if n == UMAX { u64::MAX } else { n });
    match list(text).map(count).collect::<Parsed<Vec<_>>>().as_deref() {
        Err(_) if switch(text) == Some(false) => Ok(u64::MAX),
        Err(why) => Err(why.clone()),
        Ok(&[conflicts]) => Ok(conflicts),
        Ok(&[conflicts, restarts]) => {
            Ok(conflicts.min(restarts.saturating_mul(CONFLICTS_PER_RESTART)))
        }
        Ok(_) => Err("expected CONFLICTS or CONFLICTS,RESTARTS".into()),
    }
}

pub const STRATEGIES: &[(&str, Strategy)] = &[
    ("auto", Strategy::Auto),
    ("native", Strategy::Native),
    ("blocks", Strategy::Blocks),
    ("nogoods", Strategy::Nogoods),
    ("eager", Strategy::Eager),
];

pub fn strategy(text: &str) -> Parsed<Strategy> {
    one_of(text, STRATEGIES)
}

pub fn threads(text: &str) -> Parsed<usize> {
    let mut items = list(text);
    let count = items.next().and_then(|count| unsigned(count).ok());
    items.try_for_each(|mode| one_of(mode, &[("compete", ()), ("split", ())]))?;
    let count = count.filter(|count| (1..=64).contains(count));
    count.map(|count| count as usize).ok_or_else(|| "expected a number from 1 to 64".into())
}

pub fn seconds(text: &str) -> Parsed<Duration> {
    let seconds = text.parse().ok().or_else(|| Some(unsigned(text).ok()? as f64));
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds".into())
}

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

/// gringo's parser prints pages of noise for a definition with a part missing.
pub fn constant(text: &str) -> Parsed<String> {
    match text.split_once('=') {
        Some((name, term)) if !name.trim().is_empty() && !term.trim().is_empty() => Ok(text.into()),
        _ => Err("expected NAME=TERM".into()),
    }
}

pub const MODES: &[(&str, Mode)] =
    &[("clingo", Mode::Clingo), ("clasp", Mode::Clasp), ("gringo", Mode::Gringo)];

pub fn mode(text: &str) -> Parsed<Mode> {
    one_of(text, MODES)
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
    let pieces: Vec<&str> = text.split("%%").collect();
    let around_name = |(at, piece): (usize, &&str)| {
        let (before, after) = piece.split_once("%0").or_else(|| piece.split_once("%s"))?;
        let before = [&pieces[..at], &[before]].concat().join("%");
        Some(AtomFormat { before, after: [&[after], &pieces[at + 1..]].concat().join("%") })
    };
    pieces.iter().enumerate().find_map(around_name).ok_or("expected %0 where the name goes".into())
}

pub fn separator(text: &str) -> Parsed<String> {
    let unescape =
        |piece: &str| piece.replace("\\n", "\n").replace("\\t", "\t").replace("\\v", "\x0b");
    Ok(text.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\"))
}
