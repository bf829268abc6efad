//! The command line. Each flag is declared once, with its help text.

mod clasp;
mod subcommands;
mod values;

pub use subcommands::*;
pub use values::{AtomFormat, EnumMode, Goal, Mode, OptMode, OutputFormat, Print, Project, Quiet};

use crate::console::{self, Stdout};
use crate::exit::{self, Failure};
use clap::{ArgAction, Args, CommandFactory, FromArgMatches, Parser};
use lazyasp::{Options, Strategy};
use std::path::{Path, PathBuf};
use std::{ffi::OsString, time::Duration};

const HELP_TEMPLATE: &str = "\
{about}

Examples:
  lazyasp encoding.lp instance.lp -c n=8 0      ground, and print all answer sets
  lazyasp encoding.lp instance.lp --text        only ground, to readable rules
  gringo program.lp | lazyasp --opt-mode=optN   stand in for clasp
  lazyasp program.aspif.xz -e cautious          what holds in every answer set
  lazyasp check program.lp --model 'b c g'      is this an answer set?

Usage: lazyasp [OPTIONS] [FILE]... [NUMBER]
       lazyasp COMMAND --help

{all-args}

clasp's flags that only tune its search are accepted and ignored.

Exit codes:
  10  answer set found             1  stopped before any answer set, or a bad flag
  20  no answer set               11  stopped after an answer set
  30  found, search exhausted     65  malformed or refused input, or another error
                                 128  unreadable or empty input
";

/// Solves disjunctive answer-set programs.
#[derive(Parser)]
#[command(name = "lazyasp", version = crate::VERSION, help_template = HELP_TEMPLATE)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(disable_version_flag = true, disable_help_flag = true, disable_help_subcommand = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub solve: SolveArgs,
    /// Print this help
    #[arg(short, long, global = true, action = ArgAction::Help, help_heading = "Other")]
    help: (),
    /// Print the version
    #[arg(short, long, action = ArgAction::Version, help_heading = "Other")]
    version: (),
}

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub reasoning: ReasoningArgs,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// clingo solves; gringo writes the ground program as aspif
    #[arg(long, value_parser = values::mode, help_heading = "Output")]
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
    /// Define a constant
    #[arg(short = 'c', long = "const", value_name = "NAME=TERM", value_parser = values::constant)]
    pub constants: Vec<String>,
    /// Ground with this command instead of the built-in grounder
    #[arg(long, value_name = "COMMAND")]
    pub grounder: Option<String>,
    /// Switch messages: all, none, or a kind such as no-atom-undefined
    #[arg(short = 'W', long = "warn", value_name = "KIND", value_parser = values::warning)]
    pub warnings: Vec<String>,
    #[arg(long, hide = true)]
    pub single_shot: bool,
    #[arg(long, hide = true, overrides_with = "single_shot")]
    no_single_shot: bool,
}

#[derive(Args)]
#[command(next_help_heading = "What to compute")]
pub struct ReasoningArgs {
    /// At most N answer sets, 0 for all; also as a bare NUMBER [default: 1]
    #[arg(short = 'n', long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(i64).range(-1..))]
    models: Option<i64>,
    /// brave or cautious: the names in some or in all answer sets
    #[arg(short, long, value_name = "MODE", value_parser = values::enum_mode)]
    #[arg(default_value = "auto", hide_default_value = true)]
    pub enum_mode: EnumMode,
    /// opt, optN (all optimal), enum or ignore; then ,BOUND...
    #[arg(long, value_name = "MODE", value_parser = values::opt_mode, default_value = "opt")]
    pub opt_mode: OptMode,
    /// One answer set per projection on auto, show or project atoms
    #[arg(long, value_name = "ON", value_parser = values::project, num_args = 0..=1)]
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
    #[arg(long, value_name = "NAME", value_parser = values::strategy, default_value = "auto")]
    strategy: Strategy,
    /// Search on N threads
    #[arg(short = 't', long = "parallel-mode", value_name = "N", value_parser = values::threads)]
    #[arg(default_value = "1")]
    threads: usize,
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
    #[arg(default_value = "1", default_missing_value = "3")]
    pub verbose: u8,
    /// Print the search's counts and times, and the costliest rules
    #[arg(short, long, value_name = "N", num_args = 0..=1, require_equals = true)]
    #[arg(value_delimiter = ',', default_missing_value = "1")]
    stats: Vec<u8>,
    #[arg(long, hide = true, value_parser = values::atom_format)]
    pub out_atomf: Option<AtomFormat>,
    #[arg(long, hide = true, value_parser = values::separator, default_value = " ")]
    pub out_ifs: String,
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
        self.stats.first().is_some_and(|&level| level > 0)
    }
}

impl SolveArgs {
    /// Under the name `gringo`, the command only grounds unless it is told otherwise.
    pub fn mode(&self) -> Mode {
        let own_name = std::env::args_os().next().unwrap_or_default();
        let is_gringo = Path::new(&own_name).file_stem().is_some_and(|name| name == "gringo");
        let usual = if is_gringo { Mode::Gringo } else { Mode::Clingo };
        if self.text { Mode::Text } else { self.mode.unwrap_or(usual) }
    }

    /// Takes a bare number out of the files, and checks what clap cannot.
    fn finish(&mut self) -> Result<(), String> {
        let ReasoningArgs { models, enum_mode, minimal, maximal, .. } = &mut self.reasoning;
        let number = |file: &PathBuf| file.to_str()?.parse::<i64>().ok();
        for count in self.input.files.iter().filter_map(number) {
            if models.replace(count).is_some() {
                return Err("the number of answer sets is given twice".into());
            }
        }
        self.input.files.retain(|file| number(file).is_none());
        if *enum_mode != EnumMode::AnswerSets && (minimal.is_some() || maximal.is_some()) {
            return Err("--minimal and --maximal cannot be combined with consequences".into());
        }
        Ok(())
    }
}

/// A later argument that names a subcommand, and is neither a file nor a value as in `-e query`.
fn misplaced_subcommand<'a>(
    command: &clap::Command,
    arguments: &'a [OsString],
) -> Option<&'a OsString> {
    let awaits_value = |word: &OsString| {
        let flags = command
            .get_arguments()
            .filter(|f| f.get_action().takes_values() && !f.is_require_equals_set());
        let spellings = flags.flat_map(|flag| {
            [flag.get_short().map(|c| format!("-{c}")), flag.get_long().map(|n| format!("--{n}"))]
        });
        spellings.flatten().any(|spelling| *word == *spelling)
    };
    arguments.iter().enumerate().find_map(|(index, word)| {
        let is_free =
            || !arguments[..index].last().is_some_and(awaits_value) && !Path::new(word).exists();
        (command.find_subcommand(word).is_some() && is_free()).then_some(word)
    })
}

/// Parses the process's arguments. Help, the version and errors end the process here.
pub fn parse() -> Cli {
    let command = Cli::command().no_binary_name(true).bin_name("lazyasp");
    let mut arguments = std::env::args_os().skip(1).peekable();
    let subcommand = arguments.peek().is_some_and(|first| command.find_subcommand(first).is_some());
    let code = if subcommand { exit::SUBCOMMAND_USAGE } else { exit::USAGE };
    let refuse = |message| -> ! {
        Failure { code, message }.print();
        exit::with(code)
    };

    let mut arguments = if subcommand {
        attach_negated_atoms(arguments)
    } else {
        let own: Vec<&str> = command.get_arguments().filter_map(|flag| flag.get_long()).collect();
        clasp::rewrite(arguments, &own).unwrap_or_else(|message| refuse(message))
    };
    if !subcommand && let Some(name) = misplaced_subcommand(&command, &arguments) {
        refuse(format!("the subcommand {} must come first", name.display()));
    }
    // clasp's help has levels; there is only one here.
    let is_help = |argument: &&mut OsString| argument.as_encoded_bytes().starts_with(b"--help=");
    arguments.iter_mut().filter(is_help).for_each(|argument| *argument = "--help".into());

    let parsed = command.try_get_matches_from(arguments).and_then(|m| Cli::from_arg_matches(&m));
    let mut cli = parsed.unwrap_or_else(|error| {
        let text = error.to_string();
        if !error.use_stderr() {
            Stdout::print(text);
            Stdout::close(exit::SUCCESS)
        }
        console::message("ERROR", text.trim_start_matches("error: ").trim_end());
        exit::with(code)
    });
    cli.solve.finish().unwrap_or_else(|message| refuse(message));
    cli
}
