//! What a grounder learns between its calls, from a program that has other sources too.

use super::cleanup::unbind;
use crate::error::Error;
use crate::ground::atoms::{GroundAtom, located};
use crate::ground::grounder::Grounder;
use crate::ground::settled::Settled;
use crate::message::Place;
use crate::program::{Atom, External, Program, RuleRef};

impl Grounder {
    /// The `#script` statements of the texts that were added since the last call, for the caller to
    /// run. Before the first call, a script is an error.
    pub fn take_scripts(&mut self) -> Vec<Place> {
        self.state.parts.files.scripts.replace(Vec::new()).unwrap_or_default()
    }

    /// The number of [derivable atoms](Self::atoms).
    pub fn atom_count(&self) -> usize {
        let tables = &self.state.tables;
        tables.signatures().map(|(predicate, _)| tables[predicate].atom_count()).sum()
    }

    /// Takes in the names that the program has from elsewhere, and its facts from rule number
    /// `first_rule` on, so that later calls simplify with them. Returns the atoms that thereby
    /// turn into facts, as they were.
    ///
    /// # Errors
    /// [`Error::Invalid`], if this is not the program of the earlier calls.
    pub fn adopt(
        &mut self,
        program: &Program,
        first_rule: usize,
    ) -> Result<Vec<GroundAtom>, Error> {
        self.state.adopt(program)?;
        let (tables, mut adopted) = (&mut self.state.tables, Vec::new());
        for rule in (first_rule..program.rules.len()).map(|number| program.rules.get(number)) {
            if let RuleRef { choice: false, head: &[atom], body: [], bound: None, .. } = rule {
                tables.decide_atom(atom.into(), |tables, at| adopted.push(located(tables, at)));
            }
        }
        tables.commit();
        Ok(adopted)
    }

    /// As [`end_step`](Self::end_step), but also for the atoms that the program has from
    /// elsewhere. Only its open externals may get rules from then on.
    pub fn end_whole_step(&mut self, program: &Program) {
        self.state.end_step();
        self.state.inputs.review(program);
        self.state.cleanup.end_step(program.atoms().len());
    }

    /// Turns the atoms of ended steps that propagation makes true into facts, and forgets those
    /// that it makes false. `rules` is the number of rules that the program had at the end of the
    /// latest step. This takes time in proportion to what has changed since the last time.
    ///
    /// # Errors
    /// [`Error::Invalid`], if this is not the program of the earlier calls.
    pub fn clean_up(&mut self, program: &mut Program, rules: usize) -> Result<(), Error> {
        self.clean_up_facts(program, rules).map(drop)
    }

    /// As [`clean_up`](Self::clean_up). Returns the atoms that turn into facts, as they were.
    pub(crate) fn clean_up_facts(
        &mut self,
        program: &mut Program,
        rules: usize,
    ) -> Result<Vec<GroundAtom>, Error> {
        self.state.adopt(program)?;
        let decided = self.state.decide_settled(program, rules);
        let tables = &mut self.state.tables;
        let facts = decided.facts.iter().map(|&location| located(tables, location)).collect();
        tables.commit();
        unbind(&decided.forgotten, program);
        Ok(facts)
    }

    /// Whether a cleanup has found an atom to be false for good.
    pub(crate) fn is_settled_false(&self, atom: Atom) -> bool {
        self.state.cleanup.is_false(atom)
    }

    /// Whether an atom of an ended step may still get rules.
    pub(crate) fn is_input(&self, atom: Atom) -> bool {
        self.state.inputs.contains(atom)
    }

    /// Whether propagation alone violates a rule, whatever values the externals take.
    pub fn finds_conflict(&self, program: &Program) -> bool {
        let is_free = |atom| program.external(atom).is_some_and(|v| v != External::Released);
        let mut settled = Settled::default();
        settled.advance(program, program.rules.len(), &[], is_free);
        settled.has_conflict
    }

    /// Removes the program's minimize statements. A cost tuple that comes again then counts again.
    pub fn clear_minimize(&mut self, program: &mut Program) {
        self.state.costs = Default::default();
        program.clear_minimize();
    }
}
