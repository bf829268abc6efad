//! The command lines of the subcommands.

use crate::config::{Argument, declarations, seconds};
use clap::{ArgMatches, Args, Subcommand};
use std::{ffi::OsString, path::PathBuf, time::Duration};

/// The name of the free arguments.
pub(super) const FILES: &str = "files";

pub(super) const ANALYZE_ALIAS: &str = "analyse";

/// What the subcommands share with the bare command.
const INPUT_FLAGS: [&str; 7] =
    [FILES, "file", "const", "grounder", "warn", "single-shot", "no-single-shot"];
const SEARCH_FLAGS: [&str; 5] =
    ["strategy", "parallel-mode", "time-limit", "memory-limit", "verify"];
const COUNTING_FLAGS: [&str; 3] = ["project", "time-limit", "memory-limit"];

/// Whether a subcommand takes a flag of the bare command.
pub(super) fn takes(subcommand: &str, flag: &str) -> bool {
    let own: &[&str] = match subcommand {
        "analyze" | "translate" => &[],
        "count" | "sample" => &COUNTING_FLAGS,
        _ => &SEARCH_FLAGS,
    };
    own.contains(&flag) || INPUT_FLAGS.contains(&flag) && subcommand != "qbf"
}

/// Those flags and the files as words for the library, in the order given.
pub(super) fn shared_flags(subcommand: &str, matches: &ArgMatches) -> Vec<OsString> {
    let options = declarations().map(|option| (option.name, option.name, option.argument));
    let all = options.chain([(FILES, "file", Argument::Required("FILE"))]);
    let mut given = Vec::new();
    for (id, name, argument) in all.filter(|flag| takes(subcommand, flag.0)) {
        let places = matches.indices_of(id).into_iter().flatten();
        for (place, value) in places.zip(matches.get_raw(id).into_iter().flatten()) {
            match argument {
                Argument::Switch if value == "false" => {}
                Argument::Switch => given.push((place, vec![format!("--{name}").into()])),
                Argument::Optional { .. } => {
                    let mut word = OsString::from(format!("--{name}="));
                    word.push(value);
                    given.push((place, vec![word]));
                }
                Argument::Required(_) => {
                    given.push((place, vec![format!("--{name}").into(), value.into()]))
                }
            }
        }
    }
    given.sort();
    given.into_iter().flat_map(|flag| flag.1).collect()
}

const VERDICT_CODES: &str = "Exit codes: 0 yes, 1 no, 2 bad flag, 3 stopped, 65 bad input, \
    128 unreadable or empty input";

#[derive(Subcommand)]
pub enum Command {
    /// Measure a program and find its backdoors
    #[command(alias = ANALYZE_ALIAS)]
    Analyze(AnalyzeArgs),
    /// Say whether a set is an answer set, and if not, why
    #[command(after_help = VERDICT_CODES)]
    Check(CheckArgs),
    /// Say whether an atom or formula holds in some or in all answer sets
    #[command(after_help = VERDICT_CODES)]
    Query(QuestionArgs),
    /// Count the answer sets without listing them
    #[command(after_help = "Exit codes: 0 counted, 2 bad flag, 3 stopped, 33 out of memory, \
        65 bad input, 128 unreadable or empty input")]
    Count(CountArgs),
    /// Draw answer sets independently and uniformly
    #[command(after_help = "Exit codes: 0 drawn, 1 no answer set, 2 bad flag, 3 stopped, \
        33 out of memory, 65 bad input, 128 unreadable or empty input")]
    Sample(SampleArgs),
    /// Write a brave or skeptical query as DIMACS, for any SAT solver
    Translate(QuestionArgs),
    /// Decide a QDIMACS formula with at most two quantifier blocks
    #[command(after_help = "Exit codes: 10 true, 20 false, 2 bad flag, 3 stopped, 65 bad input")]
    Qbf(QbfArgs),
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
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub time_limit: Option<Duration>,
}

#[derive(Args)]
pub struct CheckArgs {
    /// The true atoms, as an answer prints them: 'b c g', or @FILE
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    pub model: String,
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

/// Which answer sets count.
#[derive(Args)]
pub struct Selection {
    /// Only the optimal answer sets
    #[arg(long)]
    pub optimal: bool,
}

#[derive(Args)]
pub struct CountArgs {
    /// Also print, for each shown name, how many answer sets have it
    #[arg(long)]
    pub marginals: bool,
    #[command(flatten)]
    pub selection: Selection,
    /// Print JSON, with each count as a string
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct SampleArgs {
    /// Draw N answer sets, one on each line
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1)]
    pub samples: usize,
    /// The same seed gives the same answer sets
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub selection: Selection,
    /// Print each as a JSON array
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct QbfArgs {
    /// QDIMACS, also as .gz or .xz
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// Print the disjunctive program instead of solving it
    #[arg(long)]
    pub emit: bool,
}

/// An atom or formula, and whether it is asked of all answer sets rather than of some.
pub struct Question {
    pub skeptical: bool,
    pub text: String,
}

impl QuestionArgs {
    /// The question, if there is one. Beside `--formula`, the word after `--brave` or
    /// `--skeptical` is no atom but a file, and goes to `files`.
    pub fn question(self, files: &mut Vec<PathBuf>) -> Option<Question> {
        let skeptical = self.skeptical.is_some();
        let word = self.skeptical.or(self.brave).flatten();
        let Some(text) = self.formula else { return Some(Question { skeptical, text: word? }) };
        files.splice(..0, word.map(PathBuf::from));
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
