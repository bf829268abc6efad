//! Backdoors: telling whether a set of atoms is one, and finding a smallest.

use super::class::{Backdoor, Class};
use super::conflicts::Conflicts;
use super::cover::Goal;
use super::tautology::{BodyWeights, proper_rules};
use crate::error::Error;
use crate::program::{Atom, Program, Reducer};
use std::time::Duration;

impl Program {
    /// Searches for a smallest strong backdoor, as a vertex cover. When the time limit passes,
    /// the result is the best one so far; a few linear passes run whatever the limit.
    ///
    /// ```
    /// use lazyasp::{Class, Program};
    ///
    /// let program: Program = "a ; b.  b ; c.  c ; d :- c.".parse()?;
    /// let backdoor = program.smallest_backdoor(Class::Normal, None);
    /// assert_eq!(backdoor.atoms, [program.find("b").unwrap()]);
    /// assert!(backdoor.is_smallest());
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    pub fn smallest_backdoor(&self, class: Class, time_limit: Option<Duration>) -> Backdoor {
        let goal = Goal::new(None, time_limit);
        Conflicts::new(self, class).cover(goal)
    }

    /// Like [`smallest_backdoor`](Self::smallest_backdoor), but ends as soon as
    /// [`Backdoor::exists_within`] can tell whether `size` atoms suffice.
    pub fn backdoor_within(
        &self,
        class: Class,
        size: usize,
        time_limit: Option<Duration>,
    ) -> Backdoor {
        let goal = Goal::new(Some(size), time_limit);
        Conflicts::new(self, class).cover(goal)
    }

    /// Whether the [reduct](Self::assignment_reduct) is in `class` under every truth assignment
    /// to `atoms`. Takes linear time.
    ///
    /// # Errors
    /// An unknown atom.
    pub fn is_strong_backdoor(&self, class: Class, atoms: &[Atom]) -> Result<bool, Error> {
        let chosen = self.membership(atoms)?;
        let (mut weights, mut reducer) = (BodyWeights::new(self), Reducer::default());
        // Both classes are decided rule by rule, and every assignment that keeps a rule leaves
        // the same atoms in it. So one assignment for each rule stands for all: the one that
        // keeps the rule if any does, with a false head and the heaviest body.
        let admitted = proper_rules(self).iter().all(|rule| {
            weights.with(rule, |weights| {
                let must_be_false = |atom| !rule.choice && rule.head.binary_search(&atom).is_ok();
                let value = |atom: Atom| {
                    chosen[atom.index()].then(|| !must_be_false(atom) && weights.best_value(atom))
                };
                reducer.reduce(rule, value).is_none_or(|reduced| class.admits(reduced, |_| true))
            })
        });
        Ok(admitted && class.barred_externals(self).all(|atom| chosen[atom.index()]))
    }

    /// Whether the program is in `class` once `atoms` and their negations are deleted from all
    /// rules. Every deletion backdoor is a strong one, and for [`Class::Normal`] the converse
    /// holds too.
    ///
    /// # Errors
    /// An unknown atom.
    pub fn is_deletion_backdoor(&self, class: Class, atoms: &[Atom]) -> Result<bool, Error> {
        let chosen = self.membership(atoms)?;
        let stay = |atom: Atom| !chosen[atom.index()];
        let admitted = proper_rules(self).iter().all(|rule| class.admits(rule, stay));
        Ok(admitted && !class.barred_externals(self).any(stay))
    }

    /// For each atom of the program, whether it is among `atoms`.
    pub(super) fn membership(&self, atoms: &[Atom]) -> Result<Vec<bool>, Error> {
        self.require(atoms.iter().copied())?;
        let mut chosen = vec![false; self.atoms().len()];
        atoms.iter().for_each(|atom| chosen[atom.index()] = true);
        Ok(chosen)
    }
}
