//! What a grounder learns between its calls, from a program that has other sources too.

use crate::error::Error;
use crate::ground::atoms::GroundAtom;
use crate::ground::grounder::Grounder;
use crate::ground::settled::settled;
use crate::message::Place;
use crate::program::{Atom, External, Literal, Program, RuleRef};
use crate::symbol::Symbol;

impl Grounder {
    /// The `#script` statements of the texts that were added since the last call, for the caller to
    /// run. Before the first call, a script is an error.
    pub fn take_scripts(&mut self) -> Vec<Place> {
        self.state.parts.files.scripts.replace(Vec::new()).unwrap_or_default()
    }

    /// The number of [derivable atoms](Self::atoms).
    pub fn atom_count(&self) -> usize {
        let tables = &self.state.tables;
        tables.signatures().map(|(predicate, _)| tables[predicate].rows.len() as usize).sum()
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
        let (mut is_fact, mut adopted) = (Vec::new(), Vec::new());
        for rule in (first_rule..program.rules.len()).map(|number| program.rules.get(number)) {
            if let RuleRef { choice: false, head: [atom], body: [], bound: None, .. } = rule {
                is_fact.resize(program.atoms().len(), false);
                is_fact[atom.index()] = true;
            }
        }
        let tables = &mut self.state.tables;
        let predicates: Vec<_> = tables.signatures().filter(|_| !is_fact.is_empty()).collect();
        for (predicate, signature) in predicates {
            let rows = if tables[predicate].open > 0 { tables[predicate].rows.len() } else { 0 };
            for row in 0..rows {
                let value = tables[predicate].value(row);
                if value.is_open() && is_fact[value.atom().index()] {
                    let symbol: Symbol = signature.name.apply(tables[predicate].rows.get(row));
                    adopted.push(GroundAtom { symbol, atom: Some(value.atom()) });
                    tables.make_fact(predicate, row);
                }
            }
        }
        tables.end_call(true);
        Ok(adopted)
    }

    /// As [`end_step`](Self::end_step), but also for the atoms that the program has from
    /// elsewhere. Only its open externals may get rules from then on.
    pub fn end_whole_step(&mut self, program: &Program) {
        self.state.end_step();
        let open = program.effective_externals().filter(|entry| entry.1 != External::Released);
        self.state.inputs = open.map(|entry| entry.0).collect();
    }

    /// Turns the atoms of ended steps that propagation makes true into facts, and forgets those
    /// that it makes false. `rules` is the number of rules that the program had at the end of the
    /// latest step. This takes time in proportion to the program.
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
        let mut open: Vec<_> = self.atoms().filter(|entry| entry.atom.is_some()).collect();
        self.state.forget_settled(program, rules);
        let gone = open.iter().filter(|entry| self.find(entry.symbol).is_none());
        let gone: Vec<_> = gone.flat_map(|entry| entry.atom).collect();
        self.state.false_atoms.extend(gone);
        open.retain(|entry| self.find(entry.symbol).is_some_and(|now| now.atom.is_none()));
        Ok(open)
    }

    /// Whether a cleanup has found an atom to be false for good.
    pub(crate) fn is_settled_false(&self, atom: Atom) -> bool {
        self.state.false_atoms.contains(&atom)
    }

    /// Whether an atom of an ended step may still get rules.
    pub(crate) fn is_input(&self, atom: Atom) -> bool {
        self.state.inputs.contains(&atom)
    }

    /// Whether propagation alone violates a rule, whatever values the externals take.
    pub fn finds_conflict(&self, program: &Program) -> bool {
        let is_input = |atom| program.external(atom).is_some();
        let values = settled(program, program.rules.len(), is_input);
        let holds =
            |literal: Literal| values[literal.atom().index()] == Some(literal.is_positive());
        program.rules.iter().any(|rule| {
            let weight: i64 = rule.terms().filter(|term| holds(term.0)).map(|term| term.1).sum();
            !rule.choice && weight >= rule.threshold() && rule.head.iter().all(|&atom| holds(!atom))
        })
    }

    /// Removes the program's minimize statements. A cost tuple that comes again then counts again.
    pub fn clear_minimize(&mut self, program: &mut Program) {
        self.state.costs = Default::default();
        program.clear_minimize();
    }
}
