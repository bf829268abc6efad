//! The library's options as clap's, for the help, the completions and the subcommands.

use super::subcommands::{Command, FILES, takes};
use crate::config::{Argument, Declaration, Heading, declarations};
use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgAction, Subcommand, ValueHint};
use clap_complete::Shell;
use std::ffi::{OsStr, OsString};

const TEMPLATE: &str = "\
Solves disjunctive answer-set programs

Examples:
  lazyasp encoding.lp instance.lp -c n=8 0      ground, and print all answer sets
  lazyasp shop.lp --minimize-variable=end       schedule with &diff or &sum constraints
  gringo program.lp | lazyasp --opt-mode=optN   stand in for clasp
  lazyasp program.aspif.xz -e cautious          what holds in every answer set
  lazyasp check program.lp --model 'b c g'      is this an answer set?

Usage: lazyasp [OPTIONS] [FILE]... [NUMBER], or lazyasp COMMAND --help
Flags that only tune the search of clasp, clingo-dl or clingcon are accepted and ignored.

{all-args}

Exit codes: 10 answer set found, 20 no answer set, 30 found and search exhausted,
  1 stopped before any answer set or a bad flag, 11 stopped after one, 33 out of memory,
  65 malformed or refused input or another error, 128 unreadable or empty input
";

/// Takes any value, for the library to check, and tells shell completion the main words.
#[derive(Clone)]
struct Offering(fn() -> Vec<&'static str>);

impl TypedValueParser for Offering {
    type Value = OsString;

    fn parse_ref(
        &self,
        _: &clap::Command,
        _: Option<&Arg>,
        value: &OsStr,
    ) -> Result<OsString, clap::Error> {
        Ok(value.into())
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0().into_iter().map(PossibleValue::new)))
    }
}

fn title(heading: Heading) -> &'static str {
    match heading {
        Heading::Input => "Input",
        Heading::Reasoning => "What to compute",
        Heading::Search => "Search",
        Heading::Output => "Output",
        Heading::Other => "Other",
    }
}

fn flag(option: &Declaration) -> Arg {
    let default =
        if option.shows_default { &format!(" [default: {}]", option.default) } else { "" };
    let flag = Arg::new(option.name)
        .long(option.name)
        .short(option.short)
        .help(format!("{}{default}", option.help))
        .help_heading(option.heading.map(title))
        .hide(option.heading.is_none());
    let valued = |flag: Arg, placeholder| {
        let flag = flag.action(ArgAction::Append).value_name(placeholder);
        flag.value_parser(Offering(option.words)).hide_possible_values(true)
    };
    match option.argument {
        Argument::Switch if option.name == "help" => flag.action(ArgAction::Help).global(true),
        Argument::Switch => flag.action(ArgAction::SetTrue),
        Argument::Required(placeholder) => valued(flag, placeholder),
        Argument::Optional { placeholder, implicit } => {
            let flag = valued(flag, placeholder).default_missing_value(implicit);
            flag.num_args(0..=1).require_equals(true)
        }
    }
}

fn files() -> Arg {
    Arg::new(FILES)
        .value_name("FILE")
        .action(ArgAction::Append)
        .value_parser(clap::value_parser!(OsString))
        .value_hint(ValueHint::AnyPath)
        .help("aspif, smodels or text, also as .gz or .xz [default: standard input]")
        .help_heading(title(Heading::Input))
}

fn with_flags(command: clap::Command, is_taken: impl Fn(&str) -> bool) -> clap::Command {
    let options = declarations().filter(|option| option.is_supported() && is_taken(option.name));
    command.args(is_taken(FILES).then(files)).args(options.map(flag)).args_override_self(true)
}

fn root() -> clap::Command {
    clap::Command::new("lazyasp").bin_name("lazyasp").no_binary_name(true).disable_help_flag(true)
}

pub fn command() -> clap::Command {
    let command = Command::augment_subcommands(root()).mut_subcommands(|subcommand| {
        let name = subcommand.get_name().to_owned();
        with_flags(subcommand, |flag| takes(&name, flag))
    });
    with_flags(command, |_| true)
        .help_template(TEMPLATE)
        .disable_help_subcommand(true)
        .args_conflicts_with_subcommands(true)
}

/// The flags of the bare command that an application has too, with a line of help for each.
pub fn flag_help() -> String {
    let is_action = |name: &str| declarations().any(|flag| flag.name == name && flag.is_action());
    let command = with_flags(root(), |name| !is_action(name));
    command.help_template("{all-args}").render_help().to_string()
}

/// The script covers the flags that the help has no room for too.
pub fn completions(shell: &str) -> Result<Vec<u8>, String> {
    let unknown = |_| format!("invalid value '{shell}' for '--completions <SHELL>'");
    let (shell, mut script) = (shell.parse::<Shell>().map_err(unknown)?, Vec::new());
    let mut command = command().mut_args(|flag| flag.hide(false));
    clap_complete::generate(shell, &mut command, "lazyasp", &mut script);
    Ok(script)
}
