//! From the process's arguments to a command, or to its help, version or completions.

use super::clasp::{self, Given};
use super::flags::{InputArgs, ReasoningArgs, SolveArgs, own_name};
use super::subcommands::{Command, attach_negated_atoms};
use super::values::EnumMode;
use crate::console;
use crate::exit::{self, Failure};
use crate::stdout::Stdout;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches, Args, CommandFactory, FromArgMatches, Parser};
use clap_complete::Shell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The release of each tool whose interface the command has.
const PEERS: [(&str, &str); 3] = [("clingo", "5.8.3"), ("gringo", "5.8.3"), ("clasp", "3.4.2")];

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
  33  out of memory              128  unreadable or empty input
";

/// Solves disjunctive answer-set programs.
#[derive(Parser)]
#[command(name = "lazyasp", version = crate::shared::VERSION, help_template = HELP_TEMPLATE)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(disable_version_flag = true, disable_help_flag = true, disable_help_subcommand = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub solve: SolveArgs,
    /// Print completions for bash, zsh, fish, elvish or powershell
    #[arg(long, value_name = "SHELL", hide_possible_values = true, help_heading = "Other")]
    completions: Option<Shell>,
    /// Print this help
    #[arg(short, long, global = true, action = ArgAction::Help, help_heading = "Other")]
    help: (),
    /// Print the version
    #[arg(short, long, action = ArgAction::Version, help_heading = "Other")]
    version: (),
}

/// Parses a command line. Help, the version, completions and errors end the process here.
pub fn parse(arguments: Vec<OsString>) -> Cli {
    let command = Cli::command().no_binary_name(true).bin_name("lazyasp");
    let mut arguments = arguments.into_iter().peekable();
    let subcommand = arguments.peek().is_some_and(|first| command.find_subcommand(first).is_some());
    let code = if subcommand { exit::SUBCOMMAND_USAGE } else { exit::USAGE };
    let refuse = |message| -> ! {
        Failure { code, message }.print();
        exit::with(code)
    };

    let mut arguments = if subcommand {
        attach_negated_atoms(arguments)
    } else {
        let is_gringo = own_name() == "gringo";
        let own =
            arguments.map(|word| if is_gringo && word == "-t" { "--text".into() } else { word });
        clasp::rewrite(own, &command, &mut Vec::new()).unwrap_or_else(|message| refuse(message))
    };
    if !subcommand && let Some(name) = misplaced_subcommand(&command, &arguments) {
        refuse(format!("the subcommand {} must come first", name.display()));
    }
    // clasp's help has levels; there is only one here.
    let is_help = |argument: &&mut OsString| argument.as_encoded_bytes().starts_with(b"--help=");
    arguments.iter_mut().filter(is_help).for_each(|argument| *argument = "--help".into());

    let is_alone = arguments.len() == 1;
    let matches = command.try_get_matches_from(arguments);
    let parsed = matches.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (mut cli, matches) = parsed.unwrap_or_else(|error| match error.kind() {
        ErrorKind::DisplayVersion => answer(version(&error.to_string(), is_alone)),
        _ if !error.use_stderr() => answer(error.to_string()),
        _ => {
            console::message("ERROR", error.to_string().trim_start_matches("error: ").trim_end());
            exit::with(code)
        }
    });
    if let Some(shell) = cli.completions {
        answer(completions(shell))
    }
    finish(&mut cli.solve, &matches).unwrap_or_else(|message| refuse(message));
    if let Some((input, (_, matches))) =
        cli.command.as_mut().and_then(Command::input).zip(matches.subcommand())
    {
        merge_files(input, matches, |_| true);
    }
    cli
}

/// The flags of the bare command alone.
pub fn bare_command() -> clap::Command {
    let command = clap::Command::new("lazyasp").no_binary_name(true).disable_help_flag(true);
    SolveArgs::augment_args(command).args_override_self(true)
}

/// Parses those flags for another program, and so neither prints nor ends the process. Also
/// returns each flag that was given, with its last value.
pub fn parse_bare(arguments: Vec<OsString>) -> Result<(SolveArgs, Vec<Given>), String> {
    let (mut command, mut given) = (bare_command(), Vec::new());
    let arguments = clasp::rewrite(arguments.into_iter(), &command, &mut given)?;
    let cause = |error: clap::Error| {
        error
            .to_string()
            .trim_start_matches("error: ")
            .lines()
            .next()
            .unwrap_or_default()
            .to_owned()
    };
    let matches = command.try_get_matches_from_mut(arguments).map_err(cause)?;
    let mut args = SolveArgs::from_arg_matches(&matches).map_err(cause)?;
    finish(&mut args, &matches)?;
    for flag in command.get_arguments() {
        let id = flag.get_id().as_str();
        if let (Some(name), Some(ValueSource::CommandLine)) =
            (flag.get_long(), matches.value_source(id))
        {
            let value = matches.get_raw(id).and_then(|mut values| values.next_back());
            given.push((name.into(), value.map(|value| value.to_string_lossy().into())));
        }
    }
    given.extend(args.reasoning.models.map(|count| ("models".into(), Some(count.to_string()))));
    Ok((args, given))
}

fn answer(text: impl AsRef<[u8]>) -> ! {
    Stdout::print(text);
    Stdout::close(exit::SUCCESS)
}

/// Wrappers look for the version of the tool that they take the command for.
fn version(own: &str, is_alone: bool) -> String {
    match PEERS.iter().find(|peer| peer.0 == own_name()) {
        Some((name, version)) => format!("{name} version {version} is the interface of {own}"),
        None if is_alone => own.into(),
        None => format!("{own}with the interface of clingo version {}\n", PEERS[0].1),
    }
}

/// The script covers the flags that the help has no room for too.
fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    let mut command = Cli::command().mut_args(|flag| flag.hide(false));
    clap_complete::generate(shell, &mut command, "lazyasp", &mut script);
    script
}

/// Takes a bare number out of the files, and checks what clap cannot.
fn finish(args: &mut SolveArgs, matches: &ArgMatches) -> Result<(), String> {
    let ReasoningArgs { models, enum_mode, minimal, maximal, .. } = &mut args.reasoning;
    let number = |file: &PathBuf| file.to_str()?.parse::<i64>().ok();
    for count in args.input.files.iter().filter_map(number) {
        if models.replace(count).is_some() {
            return Err("the number of answer sets is given twice".into());
        }
    }
    merge_files(&mut args.input, matches, |file| number(file).is_none());
    if *enum_mode != EnumMode::AnswerSets && (minimal.is_some() || maximal.is_some()) {
        let mode = if *enum_mode == EnumMode::Preferred { "domRec" } else { "consequences" };
        return Err(format!("--minimal and --maximal cannot be combined with {mode}"));
    }
    Ok(())
}

/// Lists the free arguments that are files, and the values of `--file`, in the order given.
fn merge_files(input: &mut InputArgs, matches: &ArgMatches, is_file: impl Fn(&PathBuf) -> bool) {
    let places = |id| matches.indices_of(id).into_iter().flatten();
    let free = places("files").zip(input.files.drain(..)).filter(|(_, file)| is_file(file));
    let mut files: Vec<_> =
        free.chain(places("flagged_files").zip(input.flagged_files.drain(..))).collect();
    files.sort();
    // To clasp this name is standard input.
    let is_stdin = |file: &Path| file == Path::new("stdin") && !file.exists();
    input.files.extend(files.into_iter().map(|(_, f)| if is_stdin(&f) { "-".into() } else { f }));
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
