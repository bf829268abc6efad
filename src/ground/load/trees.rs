//! Statements that come as trees.
//!
//! They are collected and then loaded together as one text, so that each costs no more than a
//! statement of a text does. Their offsets are fixed as they come, so the batch has to be sealed
//! before the grounder takes any other text.

use super::{Header, Loader, Unit};
use crate::ast::node::{Kind, Node};
use crate::ast::to_syntax::convert;
use crate::ast::{self, Tree};
use crate::error::Error;
use crate::ground::call::State;
use crate::ground::grounder::Grounder;
use crate::ground::host::Host;
use crate::ground::load::files::Files;
use crate::message::{Mark, Span};
use crate::syntax::ast::Statement;

#[derive(Default)]
pub(in crate::ground) struct Batch {
    /// The statements as they print, one on each line.
    text: String,
    marks: Vec<Mark>,
    statements: Vec<(Statement, Span)>,
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.statements.is_empty()
    }

    fn push(&mut self, node: &Node, host: &Host) -> Result<(), Error> {
        if node.kind() == Kind::Comment {
            return Ok(());
        }
        let mut converted = convert(node, host.messages.next_offset() + self.text.len() as u32)?;
        self.text.extend([&converted.text, "\n"]);
        self.marks.append(&mut converted.marks);
        self.statements.push((converted.statement, converted.span));
        Ok(())
    }

    /// Loads the statements, which start in the part that `header` opens.
    pub fn load(self, header: Header, files: &mut Files, host: &mut Host) -> Result<Unit, Error> {
        Loader::run(files, host, |loader| {
            let source = loader.host.messages.add_trees(self.text, self.marks)?;
            let statements = self.statements.into_iter().map(Ok);
            loader.statements(statements, &source, None, header).map_err(Error::Stopped)
        })
    }
}

impl Grounder {
    /// Adds statements as if they were one text. Until one of them is a
    /// [`Program`](ast::Program), they belong to the part in which the latest text has ended.
    ///
    /// Names may be any strings, and comments are ignored. Messages cite the locations of nodes.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a tree that no text could have given, such as a variable in the place
    /// of an atom. [`Error::TooLarge`] for one that nests too deep. Otherwise as for
    /// [`add_text`](Self::add_text).
    pub fn add_statements<'a>(
        &mut self,
        statements: impl IntoIterator<Item = &'a ast::Statement>,
    ) -> Result<(), Error> {
        self.seal_nodes()?;
        let mut batch = Batch::default();
        for statement in statements {
            batch.push(&statement.untyped()?, &self.state.host)?;
        }
        self.state.parts.batch = batch;
        self.seal_nodes()
    }

    /// Adds a statement to the batch. One that may be refused for a reason other than its shape is
    /// a batch of its own, so that the error comes now and costs no other statement.
    pub(crate) fn add_node(&mut self, node: &Node) -> Result<(), Error> {
        if !matches!(node.kind(), Kind::Definition | Kind::Script | Kind::TheoryDefinition) {
            return self.state.parts.batch.push(node, &self.state.host);
        }
        self.seal_nodes()?;
        self.state.parts.batch.push(node, &self.state.host)?;
        self.seal_nodes()
    }

    pub(crate) fn seal_nodes(&mut self) -> Result<(), Error> {
        let State { parts, host, .. } = &mut self.state;
        host.start_reading();
        parts.seal_batch(host).map_err(Host::explain)
    }
}
