//! Reading texts, with the files that they include.
//!
//! A later text may define a constant that an earlier one uses, so rules cannot be lowered yet.
//! Only their offsets are kept, and they are parsed again then. The bulk of most input is parsed
//! only once: facts are kept as rows, and propositional statements as rules. Statements that come
//! as `trees` have no text to parse again, and are kept whole.

pub(super) mod constants;
pub(super) mod facts;
pub(super) mod files;
mod symbol;
pub(super) mod trees;

use super::host::Host;
use super::messages::MAX_ERRORS;
use super::propositional::GroundBlock;
use super::propositional::builder::Builder;
use crate::error::{Error, Stop};
use crate::message::{Diagnostic, Fault, MessageKind, Source, Span};
use crate::symbol::Symbol;
use crate::syntax::ast::{Definition, Signature, Statement};
use crate::syntax::include::{locate, unreadable};
use crate::syntax::parser::Parser;
use crate::syntax::theory::TheoryDefinition;
use constants::Constants;
use facts::Facts;
use files::Files;
use std::collections::VecDeque;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A `#program` line.
#[derive(Clone)]
pub(super) struct Header {
    pub name: Symbol,
    pub parameters: Vec<Symbol>,
}

impl Header {
    pub fn base() -> Header {
        Header { name: Symbol::constant("base"), parameters: Vec::new() }
    }
}

/// Consecutive statements of one source and one part.
pub(super) struct Block {
    pub header: Header,
    pub source: Arc<Source>,
    pub facts: Facts,
    pub ground: GroundBlock,
    /// Where its other rules start.
    pub statements: Vec<u32>,
    /// All its rules and facts in their order, if they came as trees.
    trees: Vec<(Statement, Span)>,
}

/// Gives the rules of a block again.
pub(super) struct Rereader<'a> {
    block: &'a Block,
    parser: Parser<'a>,
    parsed: Option<(Statement, Span)>,
}

impl Block {
    pub fn rereader(&self) -> Rereader<'_> {
        let parser = Parser::new(&self.source.text, self.source.base, 0);
        Rereader { block: self, parser, parsed: None }
    }
}

impl Rereader<'_> {
    /// The statement that starts at an offset of the source.
    pub fn at(&mut self, offset: u32) -> Option<(&Statement, Span)> {
        let Block { source, trees, .. } = self.block;
        let found = if source.is_printed() {
            trees.get(trees.partition_point(|(_, span)| span.start < source.base + offset))
        } else {
            self.parser.seek(offset as usize);
            self.parsed = self.parser.next_statement().ok().flatten();
            self.parsed.as_ref()
        };
        found.map(|(statement, span)| (statement, *span))
    }
}

/// One text with all that it includes. It counts as a whole or not at all.
#[derive(Default)]
pub(super) struct Unit {
    /// The offsets of its sources.
    pub extent: Range<u32>,
    pub blocks: Vec<Block>,
    pub definitions: Vec<(Definition, Span)>,
    pub theories: Vec<TheoryDefinition>,
    pub shown: Vec<(Option<Signature>, Span)>,
    pub defined: Vec<Signature>,
    /// Where it has `#include <incmode>.`
    pub incremental: Option<Span>,
    /// The part in which the text itself ends.
    pub last_header: Option<Header>,
    /// The canonical paths of its files.
    pub paths: Vec<PathBuf>,
}

/// A text that has yet to be parsed.
pub(super) struct Text {
    pub name: String,
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
    pub header: Header,
}

struct Loader<'a> {
    files: &'a mut Files,
    host: &'a mut Host,
    unit: Unit,
    waiting: VecDeque<Text>,
    faults: Vec<Fault>,
}

/// Parses a text and its includes. A file that has been read before gives an empty unit.
pub(super) fn load(text: Text, files: &mut Files, host: &mut Host) -> Result<Unit, Error> {
    Loader::run(files, host, |loader| {
        if text.path.as_deref().is_none_or(|path| loader.claim(path)) {
            loader.waiting.push_back(text);
        }
        loader.parse_all()
    })
}

impl Loader<'_> {
    /// The unit that `read` fills, unless it has faults.
    fn run(
        files: &mut Files,
        host: &mut Host,
        read: impl FnOnce(&mut Loader<'_>) -> Result<(), Error>,
    ) -> Result<Unit, Error> {
        let start = host.messages.next_offset();
        let (unit, waiting, faults) = Default::default();
        let mut loader = Loader { files, host, unit, waiting, faults };
        let outcome = read(&mut loader).and_then(|()| loader.report_faults());
        if outcome.is_err() {
            loader.unit.paths.iter().for_each(|path| _ = loader.files.read.remove(path));
        }
        outcome.map(|()| Unit { extent: start..loader.host.messages.next_offset(), ..loader.unit })
    }

    /// Says whether the file is new, and notes that it is not any more.
    fn claim(&mut self, path: &Path) -> bool {
        let Ok(canonical) = path.canonicalize() else { return true };
        let new = self.files.read.insert(canonical.clone());
        self.unit.paths.extend(new.then_some(canonical));
        new
    }

    fn parse_all(&mut self) -> Result<(), Error> {
        while let Some(Text { name, path, bytes, header }) = self.waiting.pop_front() {
            let source = self.host.messages.add_source(name, bytes)?;
            let mut parser = Parser::new(&source.text, source.base, 0);
            let next = || parser.next_statement().inspect_err(|_| parser.recover()).transpose();
            let outcome =
                self.statements(std::iter::from_fn(next), &source, path.as_deref(), header);
            outcome.map_err(Error::Stopped)?;
        }
        Ok(())
    }

    fn report_faults(&mut self) -> Result<(), Error> {
        let has_script = self.faults.iter().any(|fault| fault.kind == MessageKind::Script);
        if let Some(span) = self.unit.incremental.filter(|_| has_script) {
            let text = "`#include <incmode>.` cannot be combined with a script";
            self.faults.push(Diagnostic::new(MessageKind::Incremental, span, text));
        }
        if self.faults.is_empty() {
            Ok(())
        } else {
            Err(self.host.messages.error(self.faults.drain(..)))
        }
    }

    /// Sorts the statements of one source into blocks.
    fn statements(
        &mut self,
        statements: impl Iterator<Item = Result<(Statement, Span), Fault>>,
        source: &Arc<Source>,
        path: Option<&Path>,
        header: Header,
    ) -> Result<(), Stop> {
        let new_block = |header| {
            let (facts, ground, statements, trees) = Default::default();
            Block { header, source: Arc::clone(source), facts, ground, statements, trees }
        };
        let no_constants = Constants::default();
        let mut builder = Builder::new(&no_constants);
        let mut block = new_block(header);
        for next in statements {
            let (statement, span) = match next {
                Ok(next) => next,
                Err(fault) => {
                    self.host.read(fault.span)?;
                    self.fail(fault);
                    continue;
                }
            };
            self.host.read(span)?;
            let next_header = match statement {
                Statement::Part(name, parameters) => Header { name, parameters },
                Statement::Include(name) if self.include(&name, span, path, &block.header) => {
                    Header::base()
                }
                other => {
                    self.keep(other, span, &mut block, &mut builder);
                    continue;
                }
            };
            block.ground = std::mem::replace(&mut builder, Builder::new(&no_constants)).finish();
            self.unit.blocks.push(std::mem::replace(&mut block, new_block(next_header)));
        }
        self.unit.last_header.get_or_insert_with(|| block.header.clone());
        self.unit.blocks.push(Block { ground: builder.finish(), ..block });
        self.host.limits.stop().map_or(Ok(()), Err)
    }

    fn keep(
        &mut self,
        statement: Statement,
        span: Span,
        block: &mut Block,
        builder: &mut Builder<'_>,
    ) {
        match statement {
            Statement::Rule(_) | Statement::Optimize(_) | Statement::Project(_) => {
                let is_taken = block.header.parameters.is_empty()
                    && (block.facts.take(&statement) || builder.take(&statement, span));
                if !is_taken {
                    block.statements.push(span.start - block.source.base);
                }
                if block.source.is_printed() {
                    block.trees.push((statement, span));
                }
            }
            Statement::Show(signature) => self.unit.shown.push((signature, span)),
            Statement::Defined(signature) => self.unit.defined.push(signature),
            Statement::Const(definition) => self.unit.definitions.push((definition, span)),
            Statement::Theory(definition) => self.unit.theories.push(definition),
            Statement::Incremental => self.unit.incremental = Some(span),
            Statement::Script if self.files.scripts.is_some() => {
                self.files.scripts.get_or_insert_default().push(self.host.messages.place(span));
            }
            // Each script is reported, past any limit, so that a caller can look at them all.
            Statement::Script => {
                let text = "`#script` needs clingo as the grounder";
                self.faults.push(Diagnostic::new(MessageKind::Script, span, text));
            }
            Statement::Part(..) | Statement::Include(_) | Statement::IncludeCsp => {}
        }
    }

    fn fail(&mut self, fault: Fault) {
        if self.faults.len() < MAX_ERRORS {
            self.faults.push(fault);
        }
    }

    /// Queues a file, and says whether it did.
    fn include(&mut self, name: &str, span: Span, from: Option<&Path>, header: &Header) -> bool {
        let path = locate(name, from, &self.files.folders);
        if !self.claim(&path) {
            self.host.messages.info(MessageKind::FileIncluded, span, "already included file");
            return false;
        }
        match self.files.content(&path, self.host) {
            Ok(bytes) => {
                let name = path.display().to_string();
                self.waiting.push_back(Text {
                    name,
                    path: Some(path),
                    bytes,
                    header: header.clone(),
                });
            }
            // The call stays stopped, so the next statement or the end of the text tells.
            Err(Error::Stopped(_)) => {}
            Err(error) => self.fail(unreadable(name, span, &error)),
        }
        true
    }
}
