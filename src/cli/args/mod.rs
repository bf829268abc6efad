//! From the process's arguments to what the command is to do.
//!
//! The library parses the flags of the bare command. clap parses the subcommands, and writes the
//! help and the completions.

mod help;
mod subcommands;

pub use help::flag_help;
pub use subcommands::*;

use super::exit::{self, Failure};
use crate::config::{Action, Caller, Config, Mode, Values};
use clap::FromArgMatches;
use std::ffi::OsString;
use std::path::Path;

/// The release of each tool whose interface the command has.
const PEERS: [(&str, &str); 3] = [("clingo", "5.8.3"), ("gringo", "5.8.3"), ("clasp", "3.4.2")];

pub enum Invocation {
    /// Help, the version or completions.
    Print(Vec<u8>),
    Bare(Config),
    Tool(Command, Config),
}

pub fn parse(arguments: Vec<OsString>) -> Result<Invocation, Failure> {
    if arguments.first().is_some_and(|first| is_subcommand(first.as_ref())) {
        let failure = |message| Failure { code: exit::SUBCOMMAND_USAGE, message };
        parse_subcommand(arguments).map_err(failure)
    } else {
        parse_bare(arguments).map_err(|message| Failure { code: exit::USAGE, message })
    }
}

fn is_subcommand(word: &Path) -> bool {
    word == Path::new(ANALYZE_ALIAS)
        || word.to_str().is_some_and(<Command as clap::Subcommand>::has_subcommand)
}

fn parse_bare(arguments: Vec<OsString>) -> Result<Invocation, String> {
    let (is_alone, is_gringo) = (arguments.len() == 1, own_name() == "gringo");
    let own = |word| if is_gringo && word == "-t" { "--text".into() } else { word };
    let parse = |words: &[OsString]| Config::parse(words.iter().cloned().map(own), Caller::Command);
    // The flags before a free word parse on their own, and those before a flag's value do not.
    for (position, word) in arguments.iter().map(Path::new).enumerate() {
        if is_subcommand(word) && !word.exists() && parse(&arguments[..position]).is_ok() {
            return Err(format!("the subcommand {} must come first", word.display()));
        }
    }
    let config = parse(&arguments)?;
    Ok(match &config.values.action {
        None => Invocation::Bare(config),
        Some(Action::Help) => Invocation::Print(help::command().render_help().to_string().into()),
        Some(Action::Version) => Invocation::Print(version(is_alone).into()),
        Some(Action::Completions(shell)) => Invocation::Print(help::completions(shell)?),
    })
}

fn parse_subcommand(arguments: Vec<OsString>) -> Result<Invocation, String> {
    let matches = help::command().try_get_matches_from(attach_negated_atoms(arguments.into_iter()));
    match matches.and_then(|matches| Ok((Command::from_arg_matches(&matches)?, matches))) {
        Ok((command, matches)) => {
            let own = matches.subcommand().map(|(name, matches)| shared_flags(name, matches));
            let config = Config::parse(own.into_iter().flatten(), Caller::Command)?;
            Ok(Invocation::Tool(command, config))
        }
        Err(error) if error.use_stderr() => {
            Err(error.to_string().trim_start_matches("error: ").trim_end().into())
        }
        Err(help) => Ok(Invocation::Print(help.to_string().into())),
    }
}

/// Wrappers look for the version of the tool that they take the command for.
fn version(is_alone: bool) -> String {
    let own = format!("lazyasp {}\n", super::shared::VERSION);
    match PEERS.iter().find(|peer| peer.0 == own_name()) {
        Some((name, version)) => format!("{name} version {version} is the interface of {own}"),
        None if is_alone => own,
        None => format!("{own}with the interface of clingo version {}\n", PEERS[0].1),
    }
}

/// Under the name `gringo`, the command only grounds unless it is told otherwise.
pub fn mode(values: &Values) -> Mode {
    let usual = if own_name() == "gringo" { Mode::Gringo } else { Mode::Clingo };
    if values.writes_text {
        Mode::Text
    } else if values.reifies {
        Mode::Reify
    } else {
        values.mode.unwrap_or(usual)
    }
}

/// The name under which the command was started, which may be that of a link.
fn own_name() -> String {
    let path = super::host::command_path();
    Path::new(&path).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
