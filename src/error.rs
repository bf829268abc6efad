//! What can go wrong, and why a search can end early.

use crate::message::Message;
use std::{fmt, io};

/// Why a call failed. The program or solver is left as it was, and stays usable.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed, or uses something that is not supported.
    Input(InputError),
    /// A text for a [`Grounder`](crate::Grounder) has these errors. There is at least one.
    Grounding(Vec<Message>),
    /// A function that a text calls as `@f` failed with this error.
    Function(Box<dyn std::error::Error + Send + Sync>),
    /// A [`Propagator`](crate::Propagator) failed with this error.
    Propagator(Box<dyn std::error::Error + Send + Sync>),
    /// Reading or writing failed.
    Io(io::Error),
    /// The program has no atom with this [index](crate::Atom::index).
    UnknownAtom(usize),
    /// An argument breaks a rule that the called function documents.
    Invalid(String),
    /// The request passes a documented limit, which the message names.
    TooLarge(String),
    /// Grounding or an iteration ended early. There may be more answer sets.
    Stopped(Stop),
    /// An answer failed its independent check. This is a fault in lazyasp.
    Verification(String),
}

/// Why a search ended before it had its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit passed.
    TimeLimit,
    /// An interrupt handle was used.
    Interrupted,
    /// A callback asked to stop.
    Callback,
    /// The search has had as many conflicts as it was allowed.
    ConflictLimit,
    /// The memory budget was reached.
    MemoryLimit,
}

/// Where an input is wrong, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1, in formats where it helps.
    pub column: Option<usize>,
    /// What sort of fault this is.
    pub kind: InputErrorKind,
    /// The cause, in words.
    pub message: String,
}

/// The sorts of [`InputError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputErrorKind {
    /// The input breaks the rules of its format.
    Malformed,
    /// The input is well-formed, but lazyasp cannot give it its meaning.
    Unsupported,
    /// The text has variables, arithmetic or another construct that a grounder has to expand.
    NeedsGrounder,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(error) => error.fmt(f),
            Error::Grounding(errors) => errors.iter().enumerate().try_for_each(|(index, error)| {
                write!(f, "{}{error}", if index > 0 { "\n" } else { "" })
            }),
            Error::Function(error) => write!(f, "an external function failed: {error}"),
            Error::Propagator(error) => write!(f, "a propagator failed: {error}"),
            Error::Io(error) => error.fmt(f),
            Error::UnknownAtom(index) => write!(f, "the program has no atom with index {index}"),
            Error::Invalid(message) | Error::TooLarge(message) => f.write_str(message),
            Error::Stopped(reason) => write!(f, "the search stopped: {reason}"),
            Error::Verification(message) => write!(f, "verification failed: {message}"),
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Stop::TimeLimit => "the time limit passed",
            Stop::Interrupted => "it was interrupted",
            Stop::ConflictLimit => "the conflict limit was reached",
            Stop::MemoryLimit => "the memory budget was reached",
            Stop::Callback => "a callback asked for it",
        })
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}", self.line)?;
        if let Some(column) = self.column {
            write!(f, ", column {column}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for Error {}

impl std::error::Error for InputError {}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Error::Input(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Error::Io(error)
    }
}
