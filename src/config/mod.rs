//! The options of a [`Control`](crate::Control) and of the command, under clingo's names.
//!
//! Each option is declared once: in `options`, in `integers` or, if only clasp acts on it, in
//! `clasp`. The command line, the help, the completions and Python's `Configuration` all derive from
//! these declarations.
#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "some options are the command's"))]

mod arguments;
mod clasp;
mod declaration;
mod file;
mod integers;
mod options;
mod parse;
mod print;
mod settings;
mod values;
mod words;

pub(crate) use integers::MinimizedVariable;
pub use settings::Config;
pub(crate) use values::{EnumMode, Goal, Project, Values, is_good_enough};
#[cfg(feature = "cli")]
pub(crate) use {
    arguments::Caller,
    declaration::{Argument, Declaration, Heading},
    options::declarations,
    parse::seconds,
    values::{Action, AtomFormat, Mode, OutputFormat, Print, Quiet},
};
