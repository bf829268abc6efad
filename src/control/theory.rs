//! The theory atoms of a `Control`'s step.

use super::atoms::View;
use super::state::Control;
use crate::output::{Lazy, Spell};
use crate::program::{Atom, TheoryAtom, TheoryData, TheoryElementId};
use std::fmt::{self, Display, Formatter};
use std::ops::Deref;
use std::sync::Arc;

/// The theory atoms of one step of a [`Control`], as they were when it was asked. It is cheap to
/// clone, and stays valid whatever happens to its `Control`.
#[derive(Clone)]
pub struct TheoryAtoms {
    pub(super) data: Arc<TheoryData>,
    /// For the names of the atoms in conditions.
    pub(super) view: Arc<View>,
}

impl Control {
    /// The theory atoms that have been added since the last solve call.
    ///
    /// ```
    /// let mut control = lazyasp::Control::new();
    /// control.add_text("#theory t { e { }; &any/0 : e, head }.  { p(1..2) }.  &any { X : p(X) }.")?;
    /// control.ground(&[("base", &[])])?;
    /// let theory = control.theory_atoms();
    /// assert_eq!(theory.display_atom(theory.atom(0)).to_string(), "&any{1: p(1);2: p(2)}");
    /// control.solve(&[])?.finish()?;
    /// assert_eq!(control.theory_atoms().atoms().len(), 0);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    pub fn theory_atoms(&mut self) -> TheoryAtoms {
        let data = self.target.program().map(|program| program.shared_theory());
        TheoryAtoms { data: data.unwrap_or_default(), view: Arc::clone(&self.atoms.view) }
    }
}

impl TheoryAtoms {
    /// An element as text, such as `x,1: p,not q`. An atom without a symbol appears as `#aux(7)`,
    /// with its number in aspif.
    pub fn display_element(&self, id: TheoryElementId) -> impl Display {
        Lazy(move |f: &mut Formatter<'_>| self.data.spell_element(id, &*self.view, f))
    }

    /// One of these atoms as text, such as `&a{x: p;y}<=2`.
    pub fn display_atom(&self, atom: TheoryAtom<'_>) -> impl Display {
        Lazy(move |f: &mut Formatter<'_>| self.data.spell_atom(atom, &*self.view, f))
    }
}

impl Spell for View {
    fn spell(&self, atom: Atom, f: &mut Formatter<'_>) -> fmt::Result {
        match self.snapshot().symbol(atom) {
            Some(symbol) => symbol.fmt(f),
            None => write!(f, "#aux({})", atom.index() + 1),
        }
    }
}

impl Deref for TheoryAtoms {
    type Target = TheoryData;

    fn deref(&self) -> &TheoryData {
        &self.data
    }
}

impl fmt::Debug for TheoryAtoms {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_list()
            .entries(self.atoms().map(|atom| self.display_atom(atom).to_string()))
            .finish()
    }
}
