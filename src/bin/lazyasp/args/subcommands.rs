//! The command lines of the subcommands.

use super::flags::{InputArgs, SearchArgs};
use super::values;
use clap::{Args, Subcommand};
use std::{ffi::OsString, path::PathBuf, time::Duration};

const VERDICT_CODES: &str = "Exit codes: 0 yes, 1 no, 2 bad flag, 3 stopped, 65 bad input, \
    128 unreadable or empty input";

#[derive(Subcommand)]
pub enum Command {
    /// Measure a program and find its backdoors
    #[command(alias = "analyse")]
    Analyze(AnalyzeArgs),
    /// Say whether a set is an answer set, and if not, why
    #[command(after_help = VERDICT_CODES)]
    Check(CheckArgs),
    /// Say whether an atom or formula holds in some or in all answer sets
    #[command(after_help = VERDICT_CODES)]
    Query(QueryArgs),
    /// Write a brave or skeptical query as DIMACS, for any SAT solver
    Translate(TranslateArgs),
    /// Decide a QDIMACS formula with at most two quantifier blocks
    #[command(after_help = "Exit codes: 10 true, 20 false, 2 bad flag, 3 stopped, 65 bad input")]
    Qbf(QbfArgs),
}

impl Command {
    pub(super) fn input(&mut self) -> Option<&mut InputArgs> {
        match self {
            Command::Analyze(AnalyzeArgs { input, .. })
            | Command::Check(CheckArgs { input, .. })
            | Command::Query(QueryArgs { input, .. })
            | Command::Translate(TranslateArgs { input, .. }) => Some(input),
            Command::Qbf(_) => None,
        }
    }
}

#[derive(Args)]
pub struct AnalyzeArgs {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Draw the head graph for Graphviz, with the backdoor marked
    #[arg(long, conflicts_with = "json")]
    pub dot: bool,
    /// Decide whether a backdoor of at most K atoms exists: exit 0 yes, 1 no, 3 undecided
    #[arg(long, value_name = "K")]
    pub max_size: Option<usize>,
    /// Settle for bounds after S seconds; 0 waits for a proof [default: 5, after reading]
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Args)]
pub struct CheckArgs {
    /// The true atoms, as an answer prints them: 'b c g', or @FILE
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    pub model: String,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
#[group(required = true, multiple = true)]
pub struct QuestionArgs {
    /// Does some answer set hold ATOM?
    #[arg(long, value_name = "ATOM", num_args = 0..=1)]
    brave: Option<Option<String>>,
    /// Does every answer set hold ATOM?
    #[arg(long, alias = "cautious", value_name = "ATOM", num_args = 0..=1)]
    #[arg(conflicts_with = "brave")]
    skeptical: Option<Option<String>>,
    /// Ask about a formula in place of ATOM: 'a & (b | not c)', or @FILE
    #[arg(long, allow_hyphen_values = true)]
    formula: Option<String>,
}

#[derive(Args)]
pub struct QueryArgs {
    #[command(flatten)]
    pub question: QuestionArgs,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Args)]
pub struct TranslateArgs {
    #[command(flatten)]
    pub question: QuestionArgs,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Args)]
pub struct QbfArgs {
    /// QDIMACS, also as .gz or .xz
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// Print the disjunctive program instead of solving it
    #[arg(long)]
    pub emit: bool,
    #[command(flatten)]
    pub search: SearchArgs,
}

/// An atom or formula, and whether it is asked of all answer sets rather than of some.
pub struct Question {
    pub skeptical: bool,
    pub text: String,
}

impl QuestionArgs {
    /// The question, if there is one. Beside `--formula`, the word after `--brave` or
    /// `--skeptical` is no atom but a file, and goes to `input`.
    pub fn question(self, input: &mut InputArgs) -> Option<Question> {
        let skeptical = self.skeptical.is_some();
        let word = self.skeptical.or(self.brave).flatten();
        let Some(text) = self.formula else { return Some(Question { skeptical, text: word? }) };
        input.files.splice(..0, word.map(PathBuf::from));
        Some(Question { skeptical, text })
    }
}

/// Joins `--brave -a` into `--brave=-a`, where clap would take the negated atom for a flag.
pub(super) fn attach_negated_atoms(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let takes_atom = |flag: &OsString| {
        ["--brave", "--skeptical", "--cautious"].map(OsString::from).contains(flag)
    };
    let mut joined: Vec<OsString> = Vec::new();
    for argument in arguments {
        let negated = matches!(argument.as_encoded_bytes(), [b'-', b'a'..=b'z' | b'_', ..]);
        match joined.last_mut() {
            Some(flag) if negated && takes_atom(flag) => flag.extend(["=".into(), argument]),
            _ => joined.push(argument),
        }
    }
    joined
}
