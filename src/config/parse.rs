//! The values that options take, in clasp's syntax.

use super::values::{
    AtomFormat, EnumMode, Goal, Mode, OptMode, OutputFormat, Print, Project, Quiet, Values,
    WARNINGS,
};
use super::words::{
    Parsed, UMAX, by_name_or_number, list, names, one_of, signed, switch, unsigned,
};
use crate::ground::PreserveFacts;
use crate::program::Modifier;
use crate::search::{Domain, Pick, Sign, Strategy};
use std::time::Duration;

pub const NOT_IN_GROUNDER: &str =
    "the built-in grounder lacks it; run gringo yourself, or put the flag in --grounder";

/// Neither search restarts when clasp would, so a limit on restarts is one on this many conflicts
/// for each.
const CONFLICTS_PER_RESTART: u64 = 100;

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

/// The most models of a call, unless that is left to the task.
pub fn models(text: &str) -> Parsed<Option<u64>> {
    match signed(text.trim())? {
        ..=-2 => Err("expected at least -1".into()),
        -1 => Ok(None),
        0 => Ok(Some(u64::MAX)),
        count => Ok(Some(count.unsigned_abs())),
    }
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

pub fn opt_stop(text: &str) -> Parsed<Vec<i64>> {
    match list(text).map(signed).collect() {
        Err(_) if switch(text) == Some(false) => Ok(Vec::new()),
        bound => bound,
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

/// As in clingo, 0 is no limit.
pub fn time_limit(text: &str) -> Parsed<Option<Duration>> {
    Ok(Some(seconds(text)?).filter(|limit| !limit.is_zero()))
}

/// Mebibytes, as bytes. With 0, the default budget holds.
pub fn memory_limit(text: &str) -> Parsed<Option<usize>> {
    let bytes = usize::try_from(unsigned(text)?.saturating_mul(1 << 20)).unwrap_or(usize::MAX);
    Ok((bytes > 0).then_some(bytes))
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

/// gringo's `--output` does the work of another flag.
pub fn set_output(values: &mut Values, format: &str) -> Parsed<()> {
    match format.to_lowercase().as_str() {
        "intermediate" => values.mode = Some(Mode::Gringo),
        "text" => values.writes_text = true,
        "reify" => values.reifies = true,
        _ => return Err(format!("--output is not supported with {format}: {NOT_IN_GROUNDER}")),
    }
    Ok(())
}

pub const PRESERVED_FACTS: &[(&str, PreserveFacts)] = &[
    ("none", PreserveFacts::None),
    ("body", PreserveFacts::Body),
    ("symtab", PreserveFacts::Symtab),
    ("all", PreserveFacts::All),
];

pub fn preserved_facts(text: &str) -> Parsed<PreserveFacts> {
    one_of(if switch(text) == Some(false) { "none" } else { text }, PRESERVED_FACTS)
}

pub fn warning(text: &str) -> Parsed<String> {
    let (word, kinds) = (text.to_lowercase(), names(WARNINGS));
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

pub fn separator(text: &str) -> String {
    let unescape =
        |piece: &str| piece.replace("\\n", "\n").replace("\\t", "\t").replace("\\v", "\x0b");
    text.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\")
}

pub fn opt_strategy(text: &str) -> Parsed<()> {
    let first = list(text).next().unwrap_or_default();
    unsigned(first).map(drop).or_else(|_| one_of(first, &[("bb", ()), ("usc", ())]))
}

pub fn is_domain(text: &str) -> Parsed<bool> {
    let names = ["Domain", "Berkmin", "Vmtf", "Vsids", "Unit", "None", "Auto"];
    one_of(list(text).next().unwrap_or_default(), &names.map(|name| (name, name == "Domain")))
}

pub fn sign(text: &str) -> Parsed<Sign> {
    use Sign::*;
    let signs = [("asp", Auto), ("pos", True), ("neg", False), ("rnd", Random), ("disj", Auto)];
    by_name_or_number(text, &signs, 0)
}

pub fn probability(text: &str) -> Parsed<f64> {
    let number = if switch(text) == Some(false) { Some(0.0) } else { text.parse().ok() };
    number.filter(|p| (0.0..=1.0).contains(p)).ok_or("expected a number from 0 to 1".into())
}

pub fn has_probes(text: &str) -> Parsed<bool> {
    let count = list(text).next().unwrap_or_default();
    switch(count).map_or_else(|| Ok(unsigned(count)? > 0), Ok)
}

/// The names of the bits in the number of a modifier, and in that of the picks.
pub const MODIFIER_BITS: &[(&str, u64)] = &[("level", 1), ("pos", 2), ("neg", 4)];
pub const PICK_BITS: &[(&str, u64)] =
    &[("all", 0), ("scc", 1), ("hcc", 2), ("disj", 4), ("opt", 8), ("show", 16)];

/// The value of `--dom-mod` in clasp's numbers. The modifier 0 is none.
pub struct DomMod {
    pub modifier: u64,
    pub picks: u64,
}

/// A modifier and then picks. Each is a name, a number, or the names of its bits.
pub fn dom_mod(text: &str) -> Parsed<DomMod> {
    let modifiers = [
        ("level", 1),
        ("pos", 2),
        ("true", 3),
        ("neg", 4),
        ("false", 5),
        ("init", 6),
        ("factor", 7),
    ];
    let mut items = list(text);
    let first = items.next().unwrap_or_default();
    // Here `false` is a modifier, and no word for off.
    let mut value = match by_name_or_number(first, &modifiers, 1) {
        Err(_) if switch(first) == Some(false) => return Ok(DomMod { modifier: 0, picks: 0 }),
        found => DomMod { modifier: found?, picks: 0 },
    };
    for item in items {
        match (one_of(item, MODIFIER_BITS), unsigned(item)) {
            (Ok(bit), _) => value.modifier |= bit,
            (_, Ok(sum @ ..32)) => value.picks |= sum,
            _ => value.picks |= one_of(item, PICK_BITS)?,
        }
    }
    Ok(value)
}

pub fn domain(text: &str) -> Parsed<Domain> {
    let DomMod { modifier: number, picks } = dom_mod(text)?;
    let modifier = match number {
        0 => return Ok(Domain::default()),
        1 => Modifier::Level,
        2 | 4 => Modifier::Sign,
        3 => Modifier::True,
        5 => Modifier::False,
        6 => Modifier::Init,
        _ => Modifier::Factor,
    };
    let kinds = [Pick::Cycles, Pick::HeadCycles, Pick::Disjunctions, Pick::Costs, Pick::Shown];
    let picked = kinds.into_iter().zip(&PICK_BITS[1..]).filter(|(_, bit)| picks & bit.1 != 0);
    let mut domain = Domain::with_default(modifier, picked.map(|(kind, _)| kind));
    domain.negative = number == 4;
    Ok(domain)
}
