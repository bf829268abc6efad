//! Telling observers of the ground program as it grows.

use super::state::Control;
use crate::error::Error;
use crate::ground::AtomCursor;
use crate::output::{Reifier, ReifyOptions, StepWriter};
use crate::program::{Addition, Bookmark, Literal};
use std::io::Write;

/// Is told of the ground program of a [`Control`]. As in clingo, each fact comes as a rule.
///
/// An error ends the call that has added the statements, but they stay in the program.
#[expect(unused_variables, reason = "the defaults do nothing")]
pub trait Observer: Send {
    /// Comes before the statements of each step.
    fn begin_step(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// What one call has added.
    fn statements(&mut self, statements: &[Addition]) -> Result<(), Error> {
        Ok(())
    }

    /// Comes right before the search, with its assumptions.
    fn end_step(&mut self, assumptions: &[Literal]) -> Result<(), Error> {
        Ok(())
    }
}

impl<W: Write + Send> Observer for StepWriter<W> {
    fn statements(&mut self, statements: &[Addition]) -> Result<(), Error> {
        statements.iter().try_for_each(|statement| self.write(statement))?;
        self.flush()
    }

    fn end_step(&mut self, assumptions: &[Literal]) -> Result<(), Error> {
        if !assumptions.is_empty() {
            self.assume(assumptions)?;
        }
        StepWriter::end_step(self)
    }
}

impl<W: Write + Send> Observer for Reifier<W> {
    fn statements(&mut self, statements: &[Addition]) -> Result<(), Error> {
        statements.iter().try_for_each(|statement| self.write(statement))?;
        self.flush()
    }

    fn end_step(&mut self, assumptions: &[Literal]) -> Result<(), Error> {
        Reifier::end_step(self, assumptions)
    }
}

#[derive(Default)]
pub(super) struct Observers {
    all: Vec<Box<dyn Observer>>,
    /// How many of them, from the first on, have been told that this step has begun.
    begun: usize,
    statements: Bookmark,
    atoms: AtomCursor,
}

impl Control {
    /// Tells an observer of all further statements.
    ///
    /// # Errors
    /// An earlier observer fails.
    pub fn add_observer(&mut self, observer: impl Observer + 'static) -> Result<(), Error> {
        if self.observers.all.is_empty() {
            self.complete()?;
            self.new_statements()?;
        } else {
            self.notify_observers()?;
        }
        self.observers.all.push(Box::new(observer));
        Ok(())
    }

    /// Writes all further statements as aspif, and flushes after each call.
    ///
    /// # Errors
    /// As for [`add_observer`](Self::add_observer).
    pub fn add_aspif_observer(&mut self, out: impl Write + Send + 'static) -> Result<(), Error> {
        self.add_observer(StepWriter::new(out, !self.config.values.single_shot))
    }

    /// Writes all further statements as reified facts, and flushes after each call.
    ///
    /// # Errors
    /// As for [`add_observer`](Self::add_observer).
    pub fn add_reify_observer(
        &mut self,
        out: impl Write + Send + 'static,
        options: ReifyOptions,
    ) -> Result<(), Error> {
        self.add_observer(Reifier::new(out, !self.config.values.single_shot, options))
    }

    /// Has the whole program, with what it has already, written as reified facts and not solved.
    #[cfg(feature = "cli")]
    pub(crate) fn reify_to(&mut self, out: impl Write + Send + 'static) {
        let values = &self.config.values;
        let reifier = Reifier::new(out, !values.single_shot, values.reify);
        self.solves = false;
        self.observers = Observers { all: vec![Box::new(reifier)], ..Observers::default() };
    }

    /// Drops the observers so far, and has each later solve call only end its step.
    #[doc(hidden)]
    pub fn replace_solver(&mut self) {
        self.solves = false;
        self.observers.all.clear();
        self.observers.begun = 0;
    }

    /// Tells the observers of all that is new, the names of a backend's atoms included.
    #[doc(hidden)]
    #[inline]
    pub fn notify_observers(&mut self) -> Result<(), Error> {
        if !self.observers.all.is_empty() {
            self.complete()?;
        }
        self.pass_on_statements()
    }

    #[inline]
    pub(super) fn pass_on_statements(&mut self) -> Result<(), Error> {
        if self.observers.all.is_empty() {
            return Ok(());
        }
        let statements = self.new_statements()?;
        let Observers { all, begun, .. } = &mut self.observers;
        while let Some(observer) = all.get_mut(*begun) {
            *begun += 1;
            observer.begin_step()?;
        }
        // No observer misses statements because another has failed.
        let outcomes = all.iter_mut().map(|observer| observer.statements(&statements));
        outcomes.fold(Ok(()), Result::and)
    }

    pub(super) fn end_observed_step(&mut self, assumptions: &[Literal]) -> Result<(), Error> {
        self.pass_on_statements()?;
        self.observers.begun = 0;
        let outcomes = self.observers.all.iter_mut().map(|observer| observer.end_step(assumptions));
        outcomes.fold(Ok(()), Result::and)
    }

    fn new_statements(&mut self) -> Result<Vec<Addition>, Error> {
        let Control { atoms, observers, target, .. } = self;
        for entry in atoms.read(|grounder| grounder.atoms_since(&mut observers.atoms)) {
            atoms.atom_of(entry)?;
        }
        let program = target.program()?;
        atoms.keep_promises(program)?;
        let _entered = atoms.lease().enter();
        let mut statements = program.additions(&mut observers.statements);
        for statement in &mut statements {
            if let Addition::ShownAtom(symbol, _) | Addition::ShownTerm(symbol, _) = statement {
                *symbol = atoms.lease().hand_out(*symbol);
            }
        }
        Ok(statements)
    }
}
