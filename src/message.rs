//! What there is to say about a text, and where in it.

use crate::location::{Location, Position};
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// A stretch of text. The texts of a grounder lie one after another in one range of offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// Where a node of a tree stands in the printed text, and where it says that it comes from.
pub(crate) struct Mark {
    pub span: Span,
    pub location: Location,
}

/// A text with its name. Comments may be in any encoding, so it is kept as bytes.
pub(crate) struct Source {
    name: String,
    pub text: Vec<u8>,
    /// The offset of its first byte.
    pub base: u32,
    line_starts: OnceLock<Vec<usize>>,
    /// Empty unless the text was printed from trees. By their starts, and the outer first.
    marks: Vec<Mark>,
}

impl Source {
    pub fn new(name: String, text: Vec<u8>, base: u32) -> Source {
        Source { name, text, base, line_starts: OnceLock::new(), marks: Vec::new() }
    }

    pub fn of_trees(text: String, marks: Vec<Mark>, base: u32) -> Source {
        Source { marks, ..Source::new("<tree>".into(), text.into(), base) }
    }

    pub fn is_printed(&self) -> bool {
        !self.marks.is_empty()
    }

    /// All of the text.
    pub fn span(&self) -> Span {
        Span { start: self.base, end: self.base + self.text.len() as u32 }
    }

    /// The line of a position in the text, counted from 0, and where that line starts.
    pub fn line(&self, position: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            let breaks = self.text.iter().enumerate().filter(|byte| *byte.1 == b'\n');
            [0].into_iter().chain(breaks.map(|(at, _)| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= position) - 1;
        (line, starts[line])
    }

    fn line_and_column(&self, position: usize) -> (usize, usize) {
        let (line, start) = self.line(position);
        (line + 1, String::from_utf8_lossy(&self.text[start..position]).chars().count() + 1)
    }
}

/// A stretch of a text that a [`Grounder`](crate::Grounder) was given. It displays as
/// `FILE:LINE:COLUMN-COLUMN`, or over several lines as `FILE:LINE:COLUMN-LINE:COLUMN`.
///
/// In a statement that came as a [tree](crate::ast), the file, lines and columns are those of a
/// node's location, and the text is that of the tree as it prints.
#[derive(Clone)]
pub struct Place {
    source: Arc<Source>,
    start: usize,
    end: usize,
}

fn pair(position: &Position) -> (usize, usize) {
    (position.line as usize, position.column as usize)
}

impl Place {
    pub(crate) fn new(source: &Arc<Source>, span: Span) -> Place {
        let position = |offset: u32| source.text.len().min((offset - source.base) as usize);
        Place { source: Arc::clone(source), start: position(span.start), end: position(span.end) }
    }

    /// In a tree, the location of the innermost node around the place.
    pub(crate) fn location(&self) -> Option<&Location> {
        let Source { marks, base, .. } = &*self.source;
        let (start, end) = (base + self.start as u32, base + self.end as u32);
        let before = &marks[..marks.partition_point(|mark| mark.span.start <= start)];
        before.iter().rev().find(|mark| mark.span.end >= end).map(|mark| &mark.location)
    }

    /// The name of the file, or `<text>`.
    pub fn file(&self) -> &str {
        self.location().map_or(&self.source.name, |location| &location.begin.file)
    }

    /// The line and the column of the first character, both counted from 1.
    pub fn start(&self) -> (usize, usize) {
        self.location()
            .map_or_else(|| self.source.line_and_column(self.start), |at| pair(&at.begin))
    }

    /// The line and the column after the last character.
    pub fn end(&self) -> (usize, usize) {
        self.location().map_or_else(|| self.source.line_and_column(self.end), |at| pair(&at.end))
    }

    /// The text at this place.
    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.source.text[self.start..self.end])
    }

    /// What stands before this place on its first line, and after it on its last.
    pub fn surroundings(&self) -> (Cow<'_, str>, Cow<'_, str>) {
        let before = &self.source.text[self.source.line(self.start).1..self.start];
        let after = self.source.text[self.end..].split(|&byte| byte == b'\n').next();
        (String::from_utf8_lossy(before), String::from_utf8_lossy(after.unwrap_or_default()))
    }

    /// The text on one line, cut short if it is long.
    pub fn excerpt(&self) -> String {
        const LENGTH: usize = 100;
        let bytes = &self.source.text[self.start..self.end.min(self.start + 16 * LENGTH)];
        let text = String::from_utf8_lossy(bytes);
        let mut line = text.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((cut, _)) = line.char_indices().nth(LENGTH) {
            line.replace_range(cut.., "...");
        }
        line
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((line, column), (end_line, end_column)) = (self.start(), self.end());
        write!(f, "{}:{line}:{column}-", self.file())?;
        if end_line != line {
            write!(f, "{end_line}:")?;
        }
        write!(f, "{end_column}")
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The sorts of [`Message`]. Those up to [`Limit`](Self::Limit) are errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MessageKind {
    /// The text breaks the rules of the language.
    Syntax,
    /// Nothing binds a variable.
    Unsafe,
    /// A constant has two definitions, or depends on itself.
    Constant,
    /// An included file cannot be read.
    Include,
    /// A `#script`, which only clingo can run. The place is all of it.
    Script,
    /// `#include <incmode>.` in a text that also has a script.
    Incremental,
    /// A `#theory` defines something twice, or a theory atom does not fit the definitions.
    Theory,
    /// A rule derives an atom that an [ended step](crate::Grounder::end_step) left open.
    Redefinition,
    /// A statement passes a documented limit.
    Limit,
    /// No rule derives an atom with this name and arity.
    AtomUndefined,
    /// An instance was dropped, because a term in it has no value or one of the wrong sort.
    OperationUndefined,
    /// The tuple of an aggregate element has a variable that is bound outside. Or a variable is
    /// global in one branch of a pool and local in another, which clingo finds unsafe.
    GlobalVariable,
    /// A file is included again, which has no effect.
    FileIncluded,
}

impl MessageKind {
    /// Whether this makes a call fail. Other messages leave the result as it is.
    pub fn is_error(self) -> bool {
        self as u8 <= MessageKind::Limit as u8
    }
}

/// An error in a text, or a remark on it. It displays as clingo's do: `PLACE: error: TEXT`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Message {
    /// What it is about.
    pub kind: MessageKind,
    /// Where.
    pub place: Place,
    /// What is the matter. Further lines, if any, quote the program.
    pub text: String,
    /// What might help.
    pub hint: Option<String>,
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.kind.is_error() { "error" } else { "info" };
        write!(f, "{}: {severity}: {}", self.place, self.text)?;
        self.hint.iter().try_for_each(|hint| write!(f, "\n  hint: {hint}"))
    }
}

/// A [`Message`] whose place has yet to be looked up.
#[derive(Debug)]
pub(crate) struct Diagnostic {
    pub kind: MessageKind,
    pub span: Span,
    pub text: String,
    pub hint: Option<String>,
    /// What the parser would have taken here, if that is all that `text` says.
    pub expected: Option<String>,
}

/// A diagnostic that is an error. It is boxed, so that results stay small.
pub(crate) type Fault = Box<Diagnostic>;

impl Diagnostic {
    pub fn new(kind: MessageKind, span: Span, text: impl Into<String>) -> Box<Diagnostic> {
        Box::new(Diagnostic { kind, span, text: text.into(), hint: None, expected: None })
    }

    pub fn with_hint(mut self: Box<Self>, hint: Option<String>) -> Box<Diagnostic> {
        self.hint = hint;
        self
    }
}
