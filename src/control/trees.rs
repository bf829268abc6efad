//! Adding statements that come as trees to a `Control`.

use super::state::Control;
use crate::ast::Statement;
use crate::ast::node::Node;
use crate::error::Error;
use crate::ground::Grounder;

impl Control {
    /// Adds statements as if they were one text. See [`Grounder::add_statements`].
    ///
    /// ```
    /// use lazyasp::ast::{Literal, Rule, Sign, Statement};
    /// use lazyasp::{Control, Symbol};
    ///
    /// let head = Literal::predicate(Sign::Plain, "p", [Symbol::number(1).into()]);
    /// let mut control = Control::new();
    /// control.add_statements([&Statement::from(Rule::new(head, []))])?;
    /// control.ground(&[("base", &[])])?;
    /// assert!(control.solve(&[])?.finish()?.last.unwrap().contains("p(1)".parse()?));
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Grounder::add_statements`].
    pub fn add_statements<'a>(
        &mut self,
        statements: impl IntoIterator<Item = &'a Statement>,
    ) -> Result<(), Error> {
        // The caller's iterator may make symbols, which have to outlive the `Control`'s lease.
        let statements = Vec::from_iter(statements);
        self.limited(|grounder| grounder.add_statements(statements))
    }

    /// Reads a statement at once, and adds it to a batch that counts as one text. The next text or
    /// call that grounds ends the batch, unless [`seal_nodes`](Self::seal_nodes) has.
    #[doc(hidden)]
    pub fn add_node(&mut self, statement: &Node) -> Result<(), Error> {
        self.limited(|grounder| grounder.add_node(statement))
    }

    /// Ends the batch.
    #[doc(hidden)]
    pub fn seal_nodes(&mut self) -> Result<(), Error> {
        self.limited(Grounder::seal_nodes)
    }
}
