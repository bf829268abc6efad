//! Theory atoms that callers add one by one.

use super::translate::Translator;
use crate::error::Error;
use crate::program::{
    Atom, Batch, Program, TheoryAtom, TheoryElementId, TheoryGuard, TheoryTermId,
};

impl Program {
    /// Adds a theory atom or directive to the current step, and returns the atom that stands for
    /// it: the given one, or that of an equal theory atom if there is one already. Unless that atom
    /// is external or in the head of a rule, it becomes a [free](crate::External::Free) external.
    ///
    /// # Errors
    /// An unknown atom, or the step lacks an id. A name that is reserved for constraints on
    /// integers, such as `__sum_h`, also needs terms that make one.
    pub fn add_theory_atom(&mut self, atom: TheoryAtom<'_>) -> Result<Option<Atom>, Error> {
        self.require(atom.atom)?;
        add(Batch::new(self), atom)
    }

    /// As [`add_theory_atom`](Self::add_theory_atom), with a new hidden atom if one is needed.
    ///
    /// # Errors
    /// As for [`add_theory_atom`](Self::add_theory_atom).
    pub fn theory_atom(
        &mut self,
        name: TheoryTermId,
        elements: &[TheoryElementId],
        guard: Option<TheoryGuard<'_>>,
    ) -> Result<Atom, Error> {
        let mut batch = Batch::new(self);
        let new = batch.hidden_atom();
        Ok(add(batch, TheoryAtom { atom: Some(new), name, elements, guard })?.unwrap_or(new))
    }
}

/// Commits the batch only if the atom is new.
fn add(mut batch: Batch<'_>, atom: TheoryAtom<'_>) -> Result<Option<Atom>, Error> {
    let position = batch.theory().atoms().len();
    let subject = batch.theory().add_atom(atom)?;
    if batch.theory().atoms().len() > position {
        Translator::default().translate(&mut batch, position)?;
        batch.commit();
    }
    Ok(subject)
}
