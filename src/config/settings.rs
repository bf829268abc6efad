//! The options that callers hold.

use super::arguments::{Caller, Word, split};
use super::declaration::{Argument, Declaration, Effect};
use super::file;
use super::options::declarations;
use super::values::Values;
use super::words::on_or_off;
use crate::error::Error;
use crate::solve::Options;
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

/// The options of a [`Control`](crate::Control). They are the command's flags, with clingo's names
/// and values.
///
/// ```
/// let mut config = lazyasp::Config::from_args(["0", "--opt-mode=optN"])?;
/// config.set("parallel-mode", 2)?;
/// assert_eq!(config.get("models").as_deref(), Some("0"));
/// assert!(config.set("opt-mode", "best").is_err());
/// # Ok::<(), lazyasp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Config {
    pub(crate) values: Values,
    /// The latest value of each option that was given one.
    given: BTreeMap<&'static str, String>,
    /// The values that were ignored, as sentences for the user.
    pub(crate) notices: Vec<String>,
}

static DEFAULTS: LazyLock<Values> = LazyLock::new(|| {
    let mut values = Values::default();
    for option in declarations().filter(|option| !option.default.is_empty()) {
        (option.set)(&mut values, option.default).expect("a default is a valid value");
    }
    values
});

impl Default for Config {
    fn default() -> Config {
        Config { values: DEFAULTS.clone(), given: BTreeMap::new(), notices: Vec::new() }
    }
}

fn find(name: &str) -> Option<&'static Declaration> {
    let name = name.replace('_', "-");
    declarations().find(|option| option.name == name && !option.is_action())
}

impl Config {
    /// Parses flags as the command does. A bare number is the number of models.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an unknown or refused flag, a bad value, or a file.
    pub fn from_args(arguments: impl IntoIterator<Item: Into<OsString>>) -> Result<Config, Error> {
        let config = Config::parse(arguments.into_iter().map(Into::into), Caller::Library);
        let config = config.map_err(Error::Invalid)?;
        match config.values.files.first() {
            Some(file) => Err(Error::Invalid(format!("unknown option: '{}'", file.display()))),
            None => Ok(config),
        }
    }

    /// Sets the option with this full name, in which `_` may stand for `-`. It counts from the
    /// next call. Those that concern reading, such as `const`, count when a `Control` is made.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an unknown or refused option, or a bad value. Nothing changes then.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<(), Error> {
        let option =
            find(name).ok_or_else(|| Error::Invalid(format!("no option is called {name}")))?;
        let (mut changed, value) = (self.clone(), value.to_string());
        if option.name == "configuration" {
            let words = changed.configured(&value, Caller::Library).map_err(Error::Invalid)?;
            // What was given directly beats the file.
            let is_open = |word: &Word| match word {
                Word::Flag(option, _) => !self.given.contains_key(option.name),
                Word::Free(_) => false,
            };
            changed
                .apply(words.into_iter().filter(is_open), Caller::Library)
                .map_err(Error::Invalid)?;
        }
        changed
            .store(option, &value)
            .and_then(|()| changed.values.check())
            .map_err(Error::Invalid)?;
        *self = changed;
        Ok(())
    }

    /// The value of an option as clingo spells it, if the option exists and has a value.
    pub fn get(&self, name: &str) -> Option<String> {
        let option = find(name)?;
        let default = Some(option.default).filter(|default| !default.is_empty());
        self.given.get(option.name).map(String::as_str).or(default).map(option.print)
    }

    /// How the solver searches under these options.
    pub fn options(&self) -> Options {
        self.values.solver_options()
    }

    /// The name and the help of each option in a group of clingo's `Configuration`.
    #[doc(hidden)]
    pub fn group(group: &str) -> impl Iterator<Item = (String, &'static str)> {
        let members = declarations().filter(move |option| option.group == Some(group));
        members.map(|option| (option.name.replace('-', "_"), option.help))
    }

    /// A sentence for each thing that was accepted, but that a `Control` does not act on. Flags
    /// that only tune clasp's search are not among them.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let is_unused = |option: &&Declaration| {
            option.effect == Effect::Command && self.given.contains_key(option.name)
        };
        let unused = declarations().filter(is_unused).map(|option| {
            format!("--{} has no effect on a Control: only the command acts on it", option.name)
        });
        self.notices.iter().cloned().chain(unused)
    }

    pub(crate) fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.values.time_limit = limit;
        self.given.insert("time-limit", limit.unwrap_or_default().as_secs_f64().to_string());
    }

    pub(crate) fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.values.memory_limit = bytes;
        self.given.insert("memory-limit", bytes.unwrap_or_default().div_ceil(1 << 20).to_string());
    }

    pub(crate) fn parse(
        arguments: impl Iterator<Item = OsString>,
        caller: Caller,
    ) -> Result<Config, String> {
        let (mut config, words) = (Config::default(), split(arguments, caller)?);
        let configuration = words.iter().rev().find_map(|word| match word {
            Word::Flag(option, name) if option.name == "configuration" => name.to_str(),
            _ => None,
        });
        let configured = configuration.map(|name| config.configured(name, caller)).transpose()?;
        // The last value of a flag counts, so the command line overrides the file.
        config.apply(configured.into_iter().flatten().chain(words), caller)?;
        config.values.check()?;
        Ok(config)
    }

    /// The flags that a value of `--configuration` stands for.
    fn configured(&mut self, name: &str, caller: Caller) -> Result<Vec<Word>, String> {
        let flags = file::flags(name).unwrap_or_else(|why| {
            self.notices.push(format!("--configuration={name} is ignored: {why}"));
            Vec::new()
        });
        let in_file = |why| format!("{name}: {why}");
        let words = split(flags.into_iter(), caller).map_err(in_file)?;
        // A trial on their own lets an error name the file.
        Config::default().apply(words.iter().cloned(), caller).map_err(in_file)?;
        Ok(words)
    }

    fn apply(&mut self, words: impl Iterator<Item = Word>, caller: Caller) -> Result<(), String> {
        let mut counts = Vec::new();
        for word in words {
            match word {
                Word::Free(word) => match word.to_str().filter(|word| is_count(word)) {
                    Some(count) => counts.push(count.to_owned()),
                    None => self.values.files.push(file_named(&word)),
                },
                Word::Flag(option, name) if option.name == "file" => {
                    self.values.files.push(file_named(&name));
                }
                Word::Flag(option, value) => {
                    self.apply_flag(option, &value.to_string_lossy(), caller)?
                }
            }
            // Nothing after `--help` can be wrong.
            if self.values.action.is_some() {
                return Ok(());
            }
        }
        for count in counts {
            if self.given.contains_key("models") {
                return Err("the number of answer sets is given twice".into());
            }
            self.store(find("models").expect("the option is declared"), &count)?;
        }
        Ok(())
    }

    fn apply_flag(
        &mut self,
        option: &'static Declaration,
        value: &str,
        caller: Caller,
    ) -> Result<(), String> {
        if option.effect == Effect::Tuning {
            self.given.insert(option.name, value.into());
        } else if option.is_lenient && caller == Caller::Command {
            let why = (option.set)(&mut self.values, value).err();
            self.notices
                .extend(why.map(|why| format!("--{}={value} is ignored: {why}", option.name)));
        } else {
            self.store(option, value)?;
        }
        Ok(())
    }

    fn store(&mut self, option: &'static Declaration, value: &str) -> Result<(), String> {
        if let Effect::Refused(why) = option.effect
            && (option.argument != Argument::Switch || on_or_off(value) != Ok(false))
        {
            return Err(format!("--{} is not supported: {why}", option.name));
        }
        (option.set)(&mut self.values, value)
            .map_err(|why| format!("invalid value '{value}' for '{}': {why}", option.usage()))?;
        self.given.insert(option.name, value.into());
        Ok(())
    }
}

fn is_count(word: &str) -> bool {
    word.parse::<i64>().is_ok()
}

/// To clasp, the name `stdin` is standard input.
fn file_named(name: &OsStr) -> PathBuf {
    if name == "stdin" && !Path::new(name).exists() { "-".into() } else { name.into() }
}
