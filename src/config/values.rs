//! What the options mean, once they are parsed.

use super::integers::IntegerValues;
use crate::ground::PreserveFacts;
use crate::message::MessageKind;
use crate::output::ReifyOptions;
use crate::search::{Domain, Sign, Strategy};
use crate::solve::{Options, Reasoning};
use std::path::PathBuf;
use std::time::Duration;

/// The value of `--minimal` and `--maximal` that stands for all shown names.
pub(super) const ALL_SHOWN: &str = "*";

/// The words of `-W`.
pub(super) const WARNINGS: &[(&str, Option<MessageKind>)] = &[
    ("atom-undefined", Some(MessageKind::AtomUndefined)),
    ("operation-undefined", Some(MessageKind::OperationUndefined)),
    ("global-variable", Some(MessageKind::GlobalVariable)),
    ("file-included", Some(MessageKind::FileIncluded)),
    ("variable-unbounded", None),
    ("other", None),
];

/// `Default` only gives a blank, onto which the declared defaults are parsed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    pub files: Vec<PathBuf>,
    pub constants: Vec<String>,
    pub grounder: Option<String>,
    pub warnings: Vec<String>,
    pub single_shot: bool,
    pub preserved_facts: PreserveFacts,

    /// The most models of a call, if the user said so.
    pub models: Option<u64>,
    pub enum_mode: EnumMode,
    pub opt_mode: OptMode,
    /// A cost that is good enough, unless it is empty.
    pub opt_stop: Vec<i64>,
    pub project: Project,
    pub(super) minimal: Option<String>,
    pub(super) maximal: Option<String>,
    pub integers: IntegerValues,

    pub(super) strategy: Strategy,
    pub threads: usize,
    pub time_limit: Option<Duration>,
    pub memory_limit: Option<usize>,
    pub conflict_limit: u64,
    pub(super) verify: bool,
    pub(super) follows_domain: bool,
    pub(super) domain: Domain,
    pub(super) seed: u64,
    pub(super) sign: Sign,
    pub(super) random_frequency: f64,
    pub(super) starts_at_random: bool,
    pub cluster: Option<String>,

    pub format: OutputFormat,
    pub quiet: Option<Quiet>,
    pub verbosity: u64,
    pub has_statistics: bool,
    pub atom_format: Option<AtomFormat>,
    pub separator: String,
    pub hides_auxiliary: bool,
    pub mode: Option<Mode>,
    pub writes_text: bool,
    pub reifies: bool,
    pub reify: ReifyOptions,
    pub action: Option<Action>,
}

/// What `--minimal` or `--maximal` asks for.
pub(crate) struct Subsets<'a> {
    pub are_minimal: bool,
    /// The names and signatures that count, if not all.
    pub over: Option<&'a str>,
}

impl Values {
    pub fn solver_options(&self) -> Options {
        let mut options = Options::default();
        options.strategy = self.strategy;
        options.threads = self.threads;
        options.verify = self.verify;
        options.domain = self.follows_domain.then(|| self.domain.clone());
        options.sign = self.sign;
        options.seed = self.seed;
        options.random_frequency = if self.starts_at_random { 1.0 } else { self.random_frequency };
        options
    }

    pub fn subsets(&self) -> Option<Subsets<'_>> {
        let names = self.minimal.as_deref().or(self.maximal.as_deref())?;
        let over = (names != ALL_SHOWN).then_some(names);
        Some(Subsets { are_minimal: self.minimal.is_some(), over })
    }

    /// Whether `--dom-mod` is given in vain.
    pub fn ignores_dom_mod(&self) -> bool {
        !self.follows_domain && self.domain.default.is_some()
    }

    /// A test of whether `-W` leaves a kind of message on. Of two switches the later counts.
    pub fn warning_filter(&self) -> impl Fn(MessageKind) -> bool + Send + use<> {
        let switches = self.warnings.clone();
        move |kind| {
            let own = WARNINGS.iter().find(|entry| entry.1 == Some(kind));
            let own = own.map_or("other", |entry| entry.0);
            let verdict = |switch: &String| match switch.as_str() {
                "all" | "none" => Some(switch == "all"),
                word => (word.strip_prefix("no-").unwrap_or(word) == own).then_some(word == own),
            };
            switches.iter().rev().find_map(verdict).unwrap_or(true)
        }
    }

    /// Fails for options that rule each other out.
    pub(super) fn check(&self) -> Result<(), String> {
        self.integers.check()?;
        let other = match self.enum_mode {
            _ if self.minimal.is_some() && self.maximal.is_some() => "each other",
            _ if self.subsets().is_none() => return Ok(()),
            EnumMode::AnswerSets => return Ok(()),
            EnumMode::Preferred => "domRec",
            EnumMode::Brave | EnumMode::Cautious => "consequences",
        };
        Err(format!("--minimal and --maximal cannot be combined with {other}"))
    }
}

/// Whether a value of `--opt-stop` ends a descent at this cost.
pub(crate) fn is_good_enough(opt_stop: &[i64], cost: &[i64]) -> bool {
    let levels = opt_stop.len().min(cost.len());
    !opt_stop.is_empty() && cost[..levels] <= opt_stop[..levels]
}

/// The value of `--enum-mode`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum EnumMode {
    #[default]
    AnswerSets,
    /// `domRec`.
    Preferred,
    Brave,
    Cautious,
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

/// The value of `--opt-mode`.
#[derive(Clone, Debug, Default)]
pub(crate) struct OptMode {
    pub goal: Goal,
    pub bound: Vec<i64>,
}

/// What to do with minimize statements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Goal {
    #[default]
    Optimum,
    AllOptimal,
    WithinBound,
    Ignore,
}

/// The value of `--project`: where the atoms to project on come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Project {
    #[default]
    No,
    Auto,
    Shown,
    Statements,
}

/// The value of `--outf`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    #[default]
    Text,
    Competition,
    Json,
    Nothing,
}

/// The value of `--quiet`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quiet {
    pub models: Print,
    pub costs: Print,
}

/// How much of something is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Print {
    All,
    Last,
    Nothing,
}

/// The value of `--out-atomf`: what goes around each name.
#[derive(Clone, Debug, Default)]
pub(crate) struct AtomFormat {
    pub before: String,
    pub after: String,
}

/// What the bare command does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Clingo,
    /// As [`Mode::Clingo`], except that an empty file is an error.
    Clasp,
    /// Writes the ground program as aspif.
    Gringo,
    /// Writes it as text.
    Text,
    /// Writes it as reified facts.
    Reify,
}

impl Mode {
    /// Whether the ground program is written instead of solved.
    #[cfg(feature = "cli")]
    pub fn writes_program(self) -> bool {
        matches!(self, Mode::Gringo | Mode::Text | Mode::Reify)
    }
}

/// What the command prints instead of reading a program.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    Help,
    Version,
    /// For this shell.
    Completions(String),
}
