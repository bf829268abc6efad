//! Where a node of a tree says that it comes from.

use std::fmt;
use std::sync::{Arc, LazyLock};

/// A point in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// The name of the file, or `<string>`.
    pub file: Arc<str>,
    /// The line, counted from 1.
    pub line: u32,
    /// The column in bytes, counted from 1.
    pub column: u32,
}

/// A stretch of a file. It displays as a [`Place`](crate::Place) does, and by default it is the
/// start of a file named `<tree>`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    /// Its first byte.
    pub begin: Position,
    /// One past its last byte.
    pub end: Position,
}

impl Default for Location {
    fn default() -> Location {
        static FILE: LazyLock<Arc<str>> = LazyLock::new(|| "<tree>".into());
        let start = Position { file: Arc::clone(&FILE), line: 1, column: 1 };
        Location { begin: start.clone(), end: start }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Location { begin, end } = self;
        write!(f, "{}:{}:{}-", begin.file, begin.line, begin.column)?;
        if end.line != begin.line {
            write!(f, "{}:", end.line)?;
        }
        write!(f, "{}", end.column)
    }
}
