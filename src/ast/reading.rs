//! Reading texts and files as trees, with each `#include` expanded in its place.

use super::from_syntax::{Placed, Text};
use super::node::{Files, Node, within_limits};
use super::{Statement, Tree};
use crate::error::Error;
use crate::message::{Diagnostic, Message, MessageKind, Place, Source, Span};
use crate::symbol::Lease;
use crate::syntax::ast as written;
use crate::syntax::decode::decoded;
use crate::syntax::errors::{MAX_ERRORS, message, require_short};
use crate::syntax::include::{locate, search_path, unreadable};
use crate::syntax::lexer::Lexer;
use crate::syntax::parser::Parser;
use hashbrown::HashSet;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The statements of a text. The first is `#program base.`
///
/// An `#include` gives way to the statements of its file and another `#program base.` A file is
/// included only once, and `#include <incmode>.` leaves no trace.
///
/// # Errors
/// [`Error::Grounding`], with up to 20 errors.
pub fn parse(text: &str) -> Result<Vec<Statement>, Error> {
    let mut reading = Reading::new(open_plainly);
    reading.push_text("<string>", text.into())?;
    reading.into_statements()
}

/// As [`parse`], for a file in UTF-8 or UTF-16.
///
/// # Errors
/// The file cannot be read or decoded, or as for [`parse`].
pub fn parse_file(path: impl AsRef<Path>) -> Result<Vec<Statement>, Error> {
    let mut reading = Reading::new(open_plainly);
    reading.push_file(path.as_ref())?;
    reading.into_statements()
}

type Opener = fn(&Path) -> io::Result<Box<dyn Read>>;

fn open_plainly(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(Box::new(File::open(path)?))
}

/// What a [`Reading`] yields.
pub enum Item {
    /// A statement or a comment.
    Statement(Node),
    /// An error, after which the reading goes on, or a remark.
    Message(Message),
}

/// A text that has been read up to an offset.
struct Frame {
    source: Arc<Source>,
    files: Arc<Files>,
    path: Option<PathBuf>,
    offset: usize,
    /// Whether `#program base.` comes next.
    opens: bool,
}

/// The statements of a stack of texts, one by one. The text that was pushed last comes first.
pub struct Reading {
    open: Opener,
    folders: Vec<PathBuf>,
    /// The canonical paths of all files so far.
    seen: HashSet<PathBuf>,
    frames: Vec<Frame>,
    ready: VecDeque<Item>,
    /// Holds the parser's terms. Each node holds its own.
    lease: Lease,
}

impl Reading {
    /// A reading without texts, which opens files with `open`.
    pub fn new(open: Opener) -> Reading {
        let (seen, frames, ready) = Default::default();
        Reading { open, folders: search_path(), seen, frames, ready, lease: Lease::new() }
    }

    /// Puts a text on top.
    ///
    /// # Errors
    /// It has over 4 GiB.
    pub fn push_text(&mut self, name: &str, text: Vec<u8>) -> Result<(), Error> {
        self.push(name, text, None)
    }

    /// Puts a file on top, unless it has been there, and says whether it did.
    ///
    /// # Errors
    /// It cannot be read or decoded.
    pub fn push_file(&mut self, path: &Path) -> Result<bool, Error> {
        let is_new = path.canonicalize().map_or(true, |canonical| self.seen.insert(canonical));
        if is_new {
            let text = decoded((self.open)(path)?, &mut |_| Ok(()))?;
            self.push(&path.display().to_string(), text, Some(path.into()))?;
        }
        Ok(is_new)
    }

    fn push(&mut self, name: &str, text: Vec<u8>, path: Option<PathBuf>) -> Result<(), Error> {
        require_short(&text)?;
        let source = Arc::new(Source::new(name.into(), text, 0));
        let files = Arc::new(Files { begin: name.into(), end: name.into() });
        self.frames.push(Frame { source, files, path, offset: 0, opens: true });
        Ok(())
    }

    fn into_statements(self) -> Result<Vec<Statement>, Error> {
        let (mut statements, mut errors) = (Vec::new(), Vec::new());
        for item in self {
            match item {
                Item::Statement(node) => statements.push(Statement::typed(&node)?),
                Item::Message(message) if message.kind.is_error() => errors.push(message),
                Item::Message(_) => {}
            }
            if errors.len() == MAX_ERRORS {
                break;
            }
        }
        if errors.is_empty() { Ok(statements) } else { Err(Error::Grounding(errors)) }
    }

    /// Reads the next statement of the topmost text.
    fn advance(&mut self) {
        let _entered = self.lease.enter();
        let Some(frame) = self.frames.last_mut() else { return };
        if frame.opens {
            frame.opens = false;
            return self.ready.push_back(Item::Statement(frame.text().opening()));
        }
        let (source, from) = (Arc::clone(&frame.source), frame.offset);
        let mut parser = Parser::faithful(&source.text, from);
        let mut parsed = parser.next_statement();
        // The parser reads one token past a statement, and a fault in that belongs to the next one.
        if let Err(fault) = &parsed {
            let before = &source.text[..from.max(fault.span.start as usize)];
            if let whole @ Ok(Some(_)) = Parser::faithful(before, from).next_statement() {
                parsed = whole;
            }
        }
        match parsed {
            Ok(Some((statement, span))) => {
                frame.offset = span.end as usize;
                frame.convert(from, &statement, span, &mut self.ready);
                if let written::Statement::Include(name) = statement {
                    self.include(&name, span);
                }
            }
            Ok(None) => {
                self.ready.extend(frame.comments(from, source.span().end).map(|found| found.1));
                self.frames.pop();
            }
            Err(fault) => {
                self.ready.extend(frame.comments(from, fault.span.start).map(|found| found.1));
                self.ready.push_back(frame.message(*fault));
                parser.recover();
                frame.offset = parser.offset();
            }
        }
    }

    fn include(&mut self, name: &str, span: Span) {
        let including = self.frames.len() - 1;
        let path = locate(name, self.frames[including].path.as_deref(), &self.folders);
        let diagnostic = match self.push_file(&path) {
            Ok(true) => {
                (self.frames[including].opens, self.frames[including + 1].opens) = (true, false);
                return;
            }
            Ok(false) => {
                let text = format!("already included file:\n  {name}");
                Diagnostic::new(MessageKind::FileIncluded, span, text)
            }
            Err(error) => unreadable(name, span, &error),
        };
        self.ready.push_back(self.frames[including].message(*diagnostic));
    }
}

impl Frame {
    fn text(&self) -> Text<'_> {
        Text { source: &self.source, files: &self.files }
    }

    fn message(&self, diagnostic: Diagnostic) -> Item {
        Item::Message(message(Place::new(&self.source, diagnostic.span), diagnostic))
    }

    /// The comments that start between two offsets, each with its own.
    fn comments(&self, from: usize, to: u32) -> impl Iterator<Item = (u32, Item)> {
        let spans = Lexer::before(&self.source.text, 0, from).comments(to as usize);
        spans.into_iter().map(|span| (span.start, Item::Statement(self.text().comment(span))))
    }

    /// Queues the nodes of a statement, and the comments since `from`.
    fn convert(
        &self,
        from: usize,
        statement: &written::Statement,
        span: Span,
        ready: &mut VecDeque<Item>,
    ) {
        let is_script = matches!(statement, written::Statement::Script);
        let mut comments =
            self.comments(from, if is_script { span.start } else { span.end }).peekable();
        match within_limits(|budget| self.text().statement(statement, span, budget)) {
            Ok(nodes) => {
                for Placed { node, horizon } in nodes {
                    while let Some((_, comment)) = comments.next_if(|found| found.0 < horizon) {
                        ready.push_back(comment);
                    }
                    ready.push_back(Item::Statement(node));
                }
            }
            Err(error) => {
                let kind = if is_script { MessageKind::Syntax } else { MessageKind::Limit };
                ready.push_back(self.message(*Diagnostic::new(kind, span, error.to_string())));
            }
        }
        ready.extend(comments.map(|found| found.1));
    }
}

impl Iterator for Reading {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        while self.ready.is_empty() && !self.frames.is_empty() {
            self.advance();
        }
        self.ready.pop_front()
    }
}
