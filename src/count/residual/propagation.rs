//! Unit propagation by counters.
//!
//! Watched literals would not do, since the counter has to know of every constraint that dies.

use super::{Conflict, Counters, Residual, Saved, State};
use crate::count::formula::{ConstraintId, Kind, Occurrence, Role};
use crate::encode::{Lit, Node};

impl Residual<'_> {
    #[inline]
    pub(super) fn assign(&mut self, lit: Lit) -> Result<(), Conflict> {
        match self.value(lit) {
            Some(true) => {}
            Some(false) => return Err(Conflict),
            None => {
                debug_assert!(self.is_open(lit.node()));
                self.states[lit.node()] = if lit.is_negated() { State::False } else { State::True };
                self.trail.push(lit);
            }
        }
        Ok(())
    }

    pub(super) fn drop_variable(&mut self, variable: Node) {
        self.states[variable] = State::Dropped;
        self.trail.push(Lit::of_node(variable));
    }

    /// Comes before each change to a constraint's counters.
    #[inline]
    pub(super) fn save(&mut self, constraint: ConstraintId) -> &mut Counters {
        let counters = &mut self.counters[constraint];
        if counters.saved_at <= self.step.log {
            self.log.push(Saved { constraint, counters: *counters });
            counters.saved_at = self.log.len() as u32;
        }
        counters
    }

    #[inline]
    pub(super) fn kill(&mut self, constraint: ConstraintId) {
        let counters = self.save(constraint);
        counters.is_live = false;
        let (Counters { kind, result, .. }, formula) = (*counters, self.formula);
        let terms = &formula.terms[constraint];
        if kind == Kind::Rule {
            self.loosen(result.node());
            terms.iter().for_each(|term| self.loosen(term.lit.node()));
        } else if let [derivation, _] = terms {
            // This may be the clause that has tied a derivation to its atom, which is now true.
            self.loosen(derivation.lit.node());
        }
        self.dead.push(constraint);
    }

    #[inline]
    fn loosen(&mut self, variable: Node) {
        let is_new = self.loosened.last() != Some(&variable);
        if self.formula.is_derivation(variable) && self.is_open(variable) && is_new {
            self.loosened.push(variable);
        }
    }

    /// Does the next piece of work, and returns whether there was one. Derivations and head
    /// cycles wait until the counters are up to date.
    #[inline]
    pub(super) fn propagate_once(&mut self) -> Result<bool, Conflict> {
        if let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.propagate(lit)?;
        } else if let Some(rule) = self.unit_rules.pop() {
            self.contract(rule)?;
        } else if let Some(derivation) = self.loosened.pop() {
            self.settle(derivation)?;
        } else if let Some(head_cycle) = self.unchecked.pop() {
            self.check(head_cycle)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    #[inline]
    fn propagate(&mut self, lit: Lit) -> Result<(), Conflict> {
        let (formula, variable) = (self.formula, lit.node());
        let occurrences = &formula.occurrences[variable];
        self.ticks += 1 + occurrences.len() as u64;
        for &Occurrence { constraint, term } in occurrences {
            if !self.is_live(constraint) {
                continue;
            }
            let counters = self.save(constraint);
            if term.weight == 0 {
                self.examine(constraint, None)?;
                continue;
            }
            let holds = term.lit == lit;
            *if holds { &mut counters.missing } else { &mut counters.slack } -= term.weight;
            counters.open_terms -= 1;
            self.examine(constraint, Some(holds))?;
        }
        if formula.is_derivation(variable) {
            self.follow_paths(lit)?;
        }
        Ok(())
    }

    /// Draws the consequences of a live constraint. `term` is the value that one of its terms has
    /// just got, if that is all that has changed.
    #[inline(always)]
    pub(super) fn examine(
        &mut self,
        constraint: ConstraintId,
        term: Option<bool>,
    ) -> Result<(), Conflict> {
        let Counters { missing, slack, open_terms, kind, result, .. } = self.counters[constraint];
        match kind {
            Kind::Sum if missing <= 0 || slack < 0 => {
                self.kill(constraint);
                self.assign(result.is(missing <= 0))?;
            }
            Kind::Sum => match self.value(result) {
                Some(true) if term != Some(true) => {
                    self.force_terms(constraint, slack + 1, true)?
                }
                Some(false) if term != Some(false) => {
                    self.force_terms(constraint, missing, false)?
                }
                _ => {}
            },
            Kind::Rule if missing <= 0 => {
                self.kill(constraint);
                self.assign(result)?;
            }
            Kind::Rule if slack < 0 || !self.is_open(result.node()) => self.kill(constraint),
            Kind::Rule if open_terms == 1 => self.unit_rules.push(constraint),
            Kind::HeadCycle if open_terms == 0 => {
                self.kill(constraint);
                self.unchecked.push(constraint);
            }
            Kind::Rule | Kind::HeadCycle => {}
        }
        Ok(())
    }

    /// Gives a value to the open terms of a sum that have at least this weight.
    #[inline]
    fn force_terms(&mut self, sum: ConstraintId, weight: i64, value: bool) -> Result<(), Conflict> {
        let formula = self.formula;
        for term in formula.terms[sum].iter().take_while(|term| term.weight >= weight) {
            if self.is_open(term.lit.node()) {
                self.assign(term.lit.is(value))?;
            }
        }
        Ok(())
    }

    /// A gate that nothing uses has one value for each of its operands' values, so it bears on no
    /// count. Without it, its operands may fall apart.
    pub(super) fn drop_unused_gates(&mut self) {
        let formula = self.formula;
        while let Some(constraint) = self.dead.pop() {
            for term in &formula.terms[constraint] {
                self.drop_if_unused(term.lit.node());
            }
            self.ticks += formula.terms[constraint].len() as u64;
        }
    }

    #[inline]
    pub(super) fn drop_if_unused(&mut self, gate: Node) {
        if !self.is_droppable[gate] || !self.is_open(gate) {
            return;
        }
        let Role::Gate(definition) = self.formula.roles[gate] else { return };
        let mut uses = self.formula.occurrences[gate].iter().map(|place| place.constraint);
        if uses.all(|user| user == definition || !self.is_live(user)) {
            self.kill(definition);
            self.drop_variable(gate);
        }
    }
}
