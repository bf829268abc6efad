//! A location in the form that a node keeps it in.

use crate::location::{Location, Position};
use std::sync::Arc;

/// A [`Location`] that is small enough to stand in its node, and is copied with no allocation.
#[derive(Clone)]
pub struct Extent {
    pub(crate) files: Arc<Files>,
    pub(crate) begin: Point,
    pub(crate) end: Point,
}

/// The files of a location's two ends. All nodes of a text share one.
pub(crate) struct Files {
    pub begin: Arc<str>,
    pub end: Arc<str>,
}

#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub line: u32,
    pub column: u32,
}

impl Extent {
    /// The same location in its public form.
    pub fn location(&self) -> Location {
        let position = |file: &Arc<str>, Point { line, column }| Position {
            file: Arc::clone(file),
            line,
            column,
        };
        let Files { begin, end } = &*self.files;
        Location { begin: position(begin, self.begin), end: position(end, self.end) }
    }
}

impl From<Location> for Extent {
    fn from(Location { begin, end }: Location) -> Extent {
        let point = |at: &Position| Point { line: at.line, column: at.column };
        Extent {
            begin: point(&begin),
            end: point(&end),
            files: Arc::new(Files { begin: begin.file, end: end.file }),
        }
    }
}
