//! What there is to know about one option.

use super::values::Values;
use super::words::Parsed;

/// How a flag takes its value. The text is the placeholder in the help.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Argument {
    /// None, or an attached word for on or off.
    Switch,
    /// An attached one, or else the next word.
    Required(&'static str),
    /// An attached one, as in `-q1` and `--stats=2`, or else the implicit one.
    Optional { placeholder: &'static str, implicit: &'static str },
}

/// Who acts on an option.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Control,
    /// Only the command. A `Control` warns of it.
    Command,
    /// The command prints something and ends. No other caller knows the flag.
    Action,
    /// Nobody: it tunes clasp's search, and its flag takes any value.
    Tuning,
    /// Nobody, although it would change the result. So it is an error, for this reason.
    Refused(&'static str),
}

/// The tool that a flag comes from. A cut name that fits several flags means the earliest here.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    Clasp,
    Clingo,
    Lazyasp,
    /// clingo-dl or clingcon.
    Theory,
}

/// What `--no-NAME` does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Negation {
    Unknown,
    /// The same as `--NAME=no`.
    Off,
    Ignored,
}

/// The sections of the help.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heading {
    Input,
    Reasoning,
    Search,
    Output,
    Other,
}

pub(super) type Setter = fn(&mut Values, &str) -> Parsed<()>;

#[derive(Clone, Copy)]
pub(crate) struct Declaration {
    pub name: &'static str,
    pub short: Option<char>,
    pub(super) alias: Option<&'static str>,
    pub argument: Argument,
    /// Empty if the option has no value until it is given one.
    pub default: &'static str,
    pub help: &'static str,
    /// Absent if the help has no room for the flag.
    pub heading: Option<Heading>,
    pub shows_default: bool,
    /// The main values, for shell completion.
    pub words: fn() -> Vec<&'static str>,
    /// The group of clingo's `Configuration` that has the option. The root is the empty text.
    pub(super) group: Option<&'static str>,
    pub(super) effect: Effect,
    pub(super) origin: Origin,
    pub(super) negation: Negation,
    /// Whether the command only warns of a bad value, since it once ignored the flag.
    pub(super) is_lenient: bool,
    pub(super) set: Setter,
    /// Spells an accepted value as clingo reads it back.
    pub(super) print: fn(&str) -> String,
}

impl Declaration {
    pub(super) const fn new(name: &'static str, argument: Argument, help: &'static str) -> Self {
        let is_switch = matches!(argument, Argument::Switch);
        Declaration {
            name,
            short: None,
            alias: None,
            argument,
            default: "",
            help,
            heading: None,
            shows_default: false,
            words: Vec::new,
            group: None,
            effect: Effect::Control,
            origin: Origin::Clasp,
            negation: if is_switch { Negation::Off } else { Negation::Unknown },
            is_lenient: false,
            set: |_, _| Ok(()),
            print: str::to_owned,
        }
    }

    pub(super) const fn short(self, letter: char) -> Self {
        Declaration { short: Some(letter), ..self }
    }

    pub(super) const fn alias(self, name: &'static str) -> Self {
        Declaration { alias: Some(name), ..self }
    }

    pub(super) const fn default(self, default: &'static str) -> Self {
        Declaration { default, ..self }
    }

    pub(super) const fn shown_default(self, default: &'static str) -> Self {
        Declaration { default, shows_default: true, ..self }
    }

    pub(super) const fn heading(self, heading: Heading) -> Self {
        Declaration { heading: Some(heading), ..self }
    }

    pub(super) const fn words(self, words: fn() -> Vec<&'static str>) -> Self {
        Declaration { words, ..self }
    }

    pub(super) const fn group(self, group: &'static str) -> Self {
        Declaration { group: Some(group), ..self }
    }

    pub(super) const fn effect(self, effect: Effect) -> Self {
        Declaration { effect, ..self }
    }

    pub(super) const fn origin(self, origin: Origin) -> Self {
        Declaration { origin, ..self }
    }

    pub(super) const fn negation(self, negation: Negation) -> Self {
        Declaration { negation, ..self }
    }

    pub(super) const fn lenient(self) -> Self {
        Declaration { is_lenient: true, ..self }
    }

    pub(super) const fn set(self, set: Setter) -> Self {
        Declaration { set, ..self }
    }

    pub(super) const fn print(self, print: fn(&str) -> String) -> Self {
        Declaration { print, ..self }
    }

    /// Whether the flag does anything in lazyasp.
    pub fn is_supported(&self) -> bool {
        !matches!(self.effect, Effect::Tuning | Effect::Refused(_))
    }

    /// Whether the flag makes the command print something and end.
    pub fn is_action(&self) -> bool {
        self.effect == Effect::Action
    }

    /// The flag as the help writes it.
    pub(super) fn usage(&self) -> String {
        match self.argument {
            Argument::Switch => format!("--{}", self.name),
            Argument::Required(placeholder) => format!("--{} <{placeholder}>", self.name),
            Argument::Optional { placeholder, .. } => format!("--{}[=<{placeholder}>]", self.name),
        }
    }
}
