//! The theory data of a program, step by step, and the calls that add to it.

use super::data::{SymbolCache, TheoryData, TheoryMark};
use super::values::{TheoryElement, TheoryElementId, TheoryTerm, TheoryTermId};
use crate::error::Error;
use crate::program::atom::Atom;
use crate::program::external::External;
use crate::program::statements::Program;
use crate::symbol::Symbol;
use hashbrown::HashSet;
use std::sync::Arc;

/// Each step is shared with the clones of the program and with readers, until it grows.
#[derive(Clone, Debug, Default)]
pub(in crate::program) struct TheorySteps {
    /// Those that are not empty, oldest first.
    ended: Vec<Arc<TheoryData>>,
    current: Arc<TheoryData>,
    /// The atoms that were made free externals for being theory atoms.
    freed: HashSet<Atom>,
}

impl Program {
    /// The theory atoms of the current step. A step ends with a solve call of a
    /// [`Control`](crate::Control), or with [`Grounder::end_step`](crate::Grounder::end_step).
    pub fn theory(&self) -> &TheoryData {
        &self.theory.current
    }

    /// The theory atoms of all ended steps that have any, oldest first, and then those of the
    /// current step. Atoms of different steps are independent, even if they read the same.
    pub fn theory_steps(&self) -> impl Iterator<Item = &TheoryData> + Clone {
        self.theory_steps_from(0)
    }

    /// The [steps](Self::theory_steps) from a position on.
    pub(crate) fn theory_steps_from(
        &self,
        first: usize,
    ) -> impl Iterator<Item = &TheoryData> + Clone {
        let ended = self.theory.ended.get(first..).unwrap_or_default();
        ended.iter().chain([&self.theory.current]).map(|step| &**step)
    }

    /// The position of the current step among the [steps](Self::theory_steps).
    pub(crate) fn theory_step(&self) -> usize {
        self.theory.ended.len()
    }

    /// Whether any step has a theory atom.
    pub(crate) fn has_theory_atoms(&self) -> bool {
        self.theory_steps().any(|step| step.atoms().len() > 0)
    }

    pub(crate) fn shared_theory(&self) -> Arc<TheoryData> {
        Arc::clone(&self.theory.current)
    }

    pub(in crate::program) fn theory_mut(&mut self) -> &mut TheoryData {
        Arc::make_mut(&mut self.theory.current)
    }

    pub(crate) fn end_theory_step(&mut self) {
        if self.theory().mark() != TheoryMark::default() {
            self.theory.ended.push(std::mem::take(&mut self.theory.current));
        }
    }

    /// Adds a theory term to the current step, unless an equal one is there.
    ///
    /// # Errors
    /// The step lacks an id, or the term has over 2^24 subterms.
    pub fn add_theory_term(&mut self, term: TheoryTerm<'_>) -> Result<TheoryTermId, Error> {
        self.theory_mut().add_term(term)
    }

    /// Adds the theory term that the grounder makes of a variable with this value.
    ///
    /// # Errors
    /// The term has over 2^24 subterms.
    pub fn add_theory_symbol(&mut self, symbol: Symbol) -> Result<TheoryTermId, Error> {
        self.theory_mut().add_symbol(symbol, &mut SymbolCache::new())
    }

    /// Adds a theory element to the current step, unless an equal one is there.
    ///
    /// # Errors
    /// An unknown atom, or the step lacks an id.
    pub fn add_theory_element(
        &mut self,
        element: TheoryElement<'_>,
    ) -> Result<TheoryElementId, Error> {
        self.require(element.condition.iter().copied())?;
        self.theory_mut().add_element(element)
    }

    /// Lets the theory atoms after the mark take either value, unless something else decides it.
    pub(in crate::program) fn free_theory_atoms(&mut self, mark: TheoryMark) {
        for position in mark.atoms..self.theory().mark().atoms {
            let Some(atom) = self.theory().atom(position as usize).atom else { continue };
            self.mark_defined();
            if !self.is_defined(atom) && self.external(atom).is_none() {
                self.store_external(atom, External::Free);
                self.theory.freed.insert(atom);
            }
        }
    }

    /// Whether an external is one only for being a theory atom, so that no statement says so.
    pub(crate) fn is_implied_external(&self, atom: Atom, value: External) -> bool {
        value == External::Free && self.theory.freed.contains(&atom)
    }
}
