//! The flags of the bare command, some of which the subcommands share.

use super::decisions::DecisionArgs;
use super::values::{
    self, AtomFormat, EnumMode, GoodEnough, Mode, OptMode, OutputFormat, Project, Quiet,
};
use super::words::Offering;
use crate::console;
use clap::Args;
use lazyasp::{Options, Strategy};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub reasoning: ReasoningArgs,
    #[command(flatten)]
    pub search: SearchArgs,
    /// Give up after N conflicts in a step
    #[arg(long, value_name = "N", value_parser = values::solve_limit)]
    #[arg(allow_negative_numbers = true, help_heading = "Search")]
    pub solve_limit: Option<u64>,
    #[command(flatten)]
    pub decisions: DecisionArgs,
    /// Search on the Dask cluster with this scheduler (Python package only)
    #[arg(long, value_name = "ADDRESS", help_heading = "Search")]
    pub cluster: Option<String>,
    #[command(flatten)]
    pub output: OutputArgs,
    /// clingo solves; gringo writes the ground program as aspif
    #[arg(long, value_parser = Offering(values::mode, values::MODES))]
    #[arg(hide_possible_values = true, help_heading = "Output")]
    mode: Option<Mode>,
    /// Write the ground program as readable rules
    #[arg(long, help_heading = "Output")]
    text: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// aspif, smodels or text, also as .gz or .xz [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Read this file too
    #[arg(short = 'f', long = "file", value_name = "FILE", hide = true)]
    pub(super) flagged_files: Vec<PathBuf>,
    /// Define a constant
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM", value_parser = values::constant)]
    pub constants: Vec<String>,
    /// Ground with this command instead of the built-in grounder
    #[arg(long, value_name = "COMMAND")]
    pub grounder: Option<String>,
    /// Switch messages: all, none, or a kind such as no-atom-undefined
    #[arg(short = 'W', long = "warn", value_name = "KIND", value_parser = values::warning)]
    pub warnings: Vec<String>,
    /// Ground and solve one step only
    #[arg(long, hide = true)]
    pub single_shot: bool,
    #[arg(long, hide = true, overrides_with = "single_shot")]
    no_single_shot: bool,
}

#[derive(Args)]
#[command(next_help_heading = "What to compute")]
pub struct ReasoningArgs {
    /// At most N answer sets, 0 for all; also as a bare NUMBER [default: 1]
    #[arg(short = 'n', long, alias = "number", value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = values::models)]
    pub(super) models: Option<i64>,
    /// brave or cautious: names in some or all answer sets; domRec: the preferred
    #[arg(short, long, value_name = "MODE")]
    #[arg(value_parser = Offering(values::enum_mode, values::ENUM_MODES))]
    #[arg(default_value = "auto", hide_default_value = true, hide_possible_values = true)]
    pub enum_mode: EnumMode,
    /// opt, optN (all optimal), enum or ignore; then ,BOUND...
    #[arg(long, value_name = "MODE", default_value = "opt", hide_possible_values = true)]
    #[arg(value_parser = Offering(values::opt_mode, values::GOALS))]
    pub opt_mode: OptMode,
    /// Stop optimising at an answer set of at most this cost
    #[arg(long, hide = true, value_name = "BOUND", value_parser = values::opt_stop)]
    #[arg(allow_hyphen_values = true)]
    pub opt_stop: Option<GoodEnough>,
    /// One answer set per projection on auto, show or project atoms
    #[arg(long, value_name = "ON", num_args = 0..=1, hide_possible_values = true)]
    #[arg(value_parser = Offering(values::project, values::PROJECTIONS))]
    #[arg(require_equals = true, default_missing_value = "auto")]
    #[arg(default_value = "no", hide_default_value = true)]
    pub project: Project,
    /// Only the subset-minimal answer sets, over names such as 'a ab/1'
    #[arg(long, value_name = "NAMES", num_args = 0..=1, require_equals = true)]
    pub minimal: Option<Option<String>>,
    /// Only the subset-maximal answer sets, likewise
    #[arg(long, value_name = "NAMES", num_args = 0..=1, require_equals = true)]
    #[arg(conflicts_with = "minimal")]
    pub maximal: Option<Option<String>>,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// auto, native, blocks, nogoods or eager; all give the same answers
    #[arg(long, value_name = "NAME", default_value = "auto", hide_possible_values = true)]
    #[arg(value_parser = Offering(values::strategy, values::STRATEGIES))]
    strategy: Strategy,
    /// Search on N threads
    #[arg(short = 't', long = "parallel-mode", value_name = "N", value_parser = values::threads)]
    #[arg(default_value = "1")]
    pub threads: usize,
    /// Stop after S seconds, reading included
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Check each answer set with independent code before reporting it
    #[arg(long)]
    verify: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// 0 text, 1 competition, 2 JSON, 3 nothing
    #[arg(long, value_name = "N", value_parser = values::output_format, default_value = "0")]
    pub outf: OutputFormat,
    /// Print 0 all, 1 the last or 2 no answer sets (M) and costs (C)
    #[arg(short, long, value_name = "M,C", value_parser = values::quiet, num_args = 0..=1)]
    #[arg(require_equals = true, default_missing_value = "2")]
    pub quiet: Option<Quiet>,
    /// 0 results only, 1 with a summary, 2 and 3 with a log
    #[arg(short = 'V', long, value_name = "N", num_args = 0..=1, require_equals = true)]
    #[arg(default_value = "1", default_missing_value = "3", value_parser = values::level)]
    pub verbose: u64,
    /// Print the search's counts and times, and the costliest rules
    #[arg(short, long, value_name = "N", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "1", value_parser = values::level)]
    stats: Option<u64>,
    /// Print each name in this format, where %0 stands for it
    #[arg(long, hide = true, value_parser = values::atom_format, allow_hyphen_values = true)]
    pub out_atomf: Option<AtomFormat>,
    /// Separate names and costs by this
    #[arg(long, hide = true, value_parser = values::separator, default_value = " ")]
    pub out_ifs: String,
    /// Print no names that start with _
    #[arg(long, hide = true)]
    pub out_hide_aux: bool,
}

impl ReasoningArgs {
    /// The most answer sets to report, if the user said so.
    pub fn limit(&self) -> Option<u64> {
        let limit = u64::try_from(self.models?).ok()?;
        Some(if limit == 0 { u64::MAX } else { limit })
    }
}

impl SearchArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.strategy = self.strategy;
        options.threads = self.threads;
        options.verify = self.verify;
        options
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.filter(|limit| !limit.is_zero())
    }
}

impl OutputArgs {
    pub fn stats(&self) -> bool {
        self.stats.is_some_and(|level| level > 0)
    }
}

impl SolveArgs {
    /// Under the name `gringo`, the command only grounds unless it is told otherwise.
    pub fn mode(&self) -> Mode {
        let usual = if own_name() == "gringo" { Mode::Gringo } else { Mode::Clingo };
        if self.text { Mode::Text } else { self.mode.unwrap_or(usual) }
    }

    /// A bad value only draws a warning, since command lines that have one must keep working.
    pub fn options(&self) -> Options {
        let mut options = self.search.options();
        for (flag, why) in self.decisions.apply(&mut options) {
            console::message("Warn", &format!("{flag} is ignored: {why}"));
        }
        if options.domain.is_none() && self.decisions.has_default() {
            console::message("Warn", "--dom-mod has no effect without --heuristic=Domain");
        }
        options
    }
}

/// The name under which the command was started, which may be that of a link.
pub(super) fn own_name() -> String {
    let path = std::env::args_os().next().unwrap_or_default();
    Path::new(&path).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
