//! The trail with all that propagates on it.

use super::arena::{ClauseRef, Usage};
use super::clauses::Clauses;
use super::extension::Extension;
use super::integers::Integers;
use super::literal::{Lit, Var};
use super::propagator::{AtMostOne, Edges, LoopAtom, Loops, Propagator, SumId, Sums, Term};
use super::trail::{Conflict, Origin, Reason, Trail};

/// "At most one" of up to this many literals is written as binary clauses.
const MAX_PAIRED: usize = 6;

#[derive(Default)]
pub(crate) struct Constraints {
    pub(super) trail: Trail,
    pub(super) clauses: Clauses,
    pub(super) extension: Extension,
    /// The variables that are no longer eliminated, until the search has taken note of them.
    pub(super) restored: Vec<Var>,
    pub(super) propagators: Propagators,
    /// The propagators that have constraints, cheapest first.
    in_use: Vec<Origin>,
    /// Whether there is no model, whatever is assumed.
    pub(super) is_refuted: bool,
    /// The number of clauses and other constraints that were added.
    pub count: u64,
    scratch: Vec<Lit>,
}

#[derive(Default)]
pub(super) struct Propagators {
    at_most_one: AtMostOne,
    sums: Sums,
    edges: Edges,
    pub integers: Integers,
    loops: Loops,
}

impl Propagators {
    #[inline]
    fn get(&self, origin: Origin) -> &dyn Propagator {
        match origin {
            Origin::AtMostOne => &self.at_most_one,
            Origin::Sums => &self.sums,
            Origin::Edges => &self.edges,
            Origin::Integers => &self.integers,
            Origin::Loops => &self.loops,
        }
    }

    #[inline]
    fn get_mut(&mut self, origin: Origin) -> &mut dyn Propagator {
        match origin {
            Origin::AtMostOne => &mut self.at_most_one,
            Origin::Sums => &mut self.sums,
            Origin::Edges => &mut self.edges,
            Origin::Integers => &mut self.integers,
            Origin::Loops => &mut self.loops,
        }
    }
}

impl Constraints {
    /// Propagates until nothing more follows. A propagator only runs once the cheaper ones rest.
    #[inline]
    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        'round: loop {
            self.clauses.propagate(&mut self.trail)?;
            let len = self.trail.len();
            for &origin in &self.in_use {
                self.propagators.get_mut(origin).propagate(&mut self.trail)?;
                if self.trail.len() > len {
                    continue 'round;
                }
            }
            return Ok(());
        }
    }

    /// The same, but one clause implies nothing. Its watches are in order again on level 0.
    pub(super) fn propagate_without(&mut self, clause: ClauseRef) -> Result<(), Conflict> {
        self.clauses.ignored = Some(clause);
        let result = self.propagate();
        self.clauses.ignored = None;
        result
    }

    /// Replaces `literals` with those of a conflict, which are all false.
    pub(super) fn spell_out(&self, conflict: Conflict, literals: &mut Vec<Lit>) {
        literals.clear();
        literals.push(conflict.lit);
        self.explain(conflict.reason, literals);
    }

    /// Appends the false literals of a reason.
    #[inline]
    pub(super) fn explain(&self, reason: Reason, literals: &mut Vec<Lit>) {
        match reason {
            Reason::None => {}
            Reason::Binary(other) => literals.push(other),
            Reason::Clause(clause) => literals.extend(&self.clauses.arena.literals(clause)[1..]),
            Reason::Propagator(origin, token) => {
                self.propagators.get(origin).explain(token, &self.trail, literals);
            }
        }
    }

    /// Undoes the levels above this one, and shows `undone` each of their literals.
    #[inline]
    pub(super) fn backtrack(&mut self, level: u32, undone: impl FnMut(Lit)) {
        self.trail.backtrack(level, undone);
        self.clauses.backtrack(&self.trail);
        for &origin in &self.in_use {
            self.propagators.get_mut(origin).backtrack(&self.trail);
        }
    }

    /// Propagates on level 0.
    pub(super) fn propagate_facts(&mut self) {
        debug_assert_eq!(self.trail.level(), 0);
        self.is_refuted = self.is_refuted || self.propagate().is_err();
    }

    pub(super) fn activate(&mut self, origin: Origin) {
        self.count += 1;
        if !self.in_use.contains(&origin) {
            self.in_use.push(origin);
            self.in_use.sort_by_key(|&origin| origin as u8);
        }
    }

    pub(super) fn explanations(&self, sum: SumId) -> u64 {
        self.propagators.sums.explanations(sum)
    }

    /// Requires one of the literals.
    #[inline]
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.count += 1;
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(literals);
        if self.extension.eliminated() > 0 {
            for lit in &clause {
                // What one new clause needs, the next is likely to need too.
                if self.extension.is_eliminated(lit.var()) {
                    self.freeze(lit.var());
                }
            }
        }
        self.store(&mut clause, Usage::default());
        self.scratch = clause;
    }

    /// Adds a clause that follows from the constraints, unless it has an eliminated variable.
    pub(super) fn add_learnt(&mut self, literals: impl IntoIterator<Item = Lit>, usage: Usage) {
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(literals);
        if !clause.iter().any(|lit| self.extension.is_eliminated(lit.var())) {
            self.store(&mut clause, usage);
        }
        self.scratch = clause;
    }

    #[inline]
    fn store(&mut self, clause: &mut Vec<Lit>, usage: Usage) {
        let is_needed = self.trail.normalize(clause);
        match clause[..] {
            _ if !is_needed => {}
            [] => self.is_refuted = true,
            [unit] => self.trail.assign(unit, Reason::None),
            _ => drop(self.clauses.add(clause, usage)),
        }
    }

    /// Adds a clause that only helps the search, unless it has an eliminated variable.
    pub fn add_lemma(&mut self, literals: [Lit; 2]) {
        self.add_learnt(literals, Usage::default());
    }

    /// The size of the problem, in units of about one literal of a clause.
    #[inline]
    pub(super) fn words(&self) -> u64 {
        (self.clauses.size() + 4 * self.trail.variables()) as u64
    }

    pub(super) fn add_variable(&mut self) -> Var {
        self.extension.add_variable();
        self.trail.add_variable()
    }

    /// Keeps a variable from being eliminated. If it is already, this takes level 0 and brings it
    /// back. All that reads a variable's value during the search, other than a clause, must do so.
    #[inline]
    pub(super) fn freeze(&mut self, var: Var) {
        if self.extension.is_eliminated(var) {
            self.restore(var);
        }
        self.extension.freeze(var);
    }

    /// On level 0: brings an eliminated variable back.
    #[inline(never)]
    pub(super) fn restore(&mut self, var: Var) {
        let mut clause = Vec::new();
        for literals in self.extension.restore(var, &mut self.restored).rows() {
            literals.clone_into(&mut clause);
            self.store(&mut clause, Usage::default());
        }
    }

    /// Makes each guard imply that the terms reach its bound. Weights are positive, heaviest
    /// first, and on distinct variables. `counter` keeps what later bounds on the terms can share.
    pub fn add_bounds(
        &mut self,
        terms: impl FnOnce() -> Vec<(Lit, i64)>,
        bounds: &[(i64, Lit)],
        counter: &mut Option<SumId>,
    ) {
        bounds.iter().for_each(|bound| self.freeze(bound.1.var()));
        self.propagate_facts();
        let mut live = bounds.iter().filter(|bound| !self.trail.is_false(bound.1));
        if self.is_refuted || live.next().is_none() {
            return;
        }
        let is_alone = live.next().is_none();
        let sum = match *counter {
            Some(sum) => sum,
            None => {
                let terms = terms();
                let always = bounds.iter().find(|bound| is_alone && self.trail.is_true(bound.1));
                if always.is_some_and(|bound| self.add_simple_bound(&terms, bound.0)) {
                    return;
                }
                terms.iter().for_each(|term| self.freeze(term.0.var()));
                self.propagate_facts();
                if self.is_refuted {
                    return;
                }
                self.activate(Origin::Sums);
                *counter.insert(self.propagators.sums.add(&terms, &self.trail))
            }
        };
        for &(bound, guard) in bounds {
            if !self.trail.is_false(guard) {
                match self.propagators.sums.add_bound(sum, guard, bound, &mut self.trail) {
                    Ok([lower, higher]) => {
                        self.add_clause([!guard, lower]);
                        self.add_clause([!higher, guard]);
                    }
                    Err(_) => self.is_refuted = true,
                }
            }
        }
    }

    /// Adds a bound that always holds, if a clause or "at most one" can say the same.
    fn add_simple_bound(&mut self, terms: &[(Lit, i64)], bound: i64) -> bool {
        let had = terms.iter().filter(|term| self.trail.is_true(term.0));
        let missing = bound - had.map(|term| term.1).sum::<i64>();
        let (open, weights): (Vec<Lit>, Vec<i64>) =
            terms.iter().copied().filter(|term| self.trail.is_open(term.0)).unzip();
        let slack = weights.iter().sum::<i64>() - missing;
        match weights[..] {
            _ if missing <= 0 => {}
            [.., lightest] if lightest >= missing => self.add_clause(open),
            [heaviest, .., lightest] if heaviest <= slack && 2 * lightest > slack => {
                self.add_at_most_one(&open.iter().map(|&lit| !lit).collect::<Vec<_>>());
            }
            _ => return false,
        }
        true
    }

    fn add_at_most_one(&mut self, group: &[Lit]) {
        if group.len() > MAX_PAIRED {
            group.iter().for_each(|lit| self.freeze(lit.var()));
            self.activate(Origin::AtMostOne);
            return self.propagators.at_most_one.add(group);
        }
        for (at, &first) in group.iter().enumerate() {
            group[..at].iter().for_each(|&second| self.add_clause([!first, !second]));
        }
    }

    /// Requires the true edges to be acyclic. They include all that were given before.
    pub fn set_edges(&mut self, edges: &[(u32, u32, Lit)]) {
        edges.iter().for_each(|edge| self.freeze(edge.2.var()));
        self.activate(Origin::Edges);
        self.propagators.edges = Edges::new(edges);
    }

    /// Adds an atom on a positive cycle. All rules of the cycle follow before anything else.
    pub fn add_loop_atom(&mut self, lit: Lit) -> LoopAtom {
        self.freeze(lit.var());
        self.activate(Origin::Loops);
        self.propagators.loops.add_atom(lit)
    }

    /// Adds a rule whose `body` implies its premises by unit propagation.
    pub fn add_loop_rule(&mut self, head: LoopAtom, body: Lit, premises: &[LoopAtom]) {
        if !self.trail.is_false(body) {
            self.freeze(body.var());
            self.propagators.loops.add_rule(head, body, premises);
        }
    }

    pub fn add_loop_sum(&mut self, head: LoopAtom, bound: i64, terms: &[Term]) {
        terms.iter().for_each(|term| self.freeze(term.lit.var()));
        self.propagators.loops.add_weight_rule(head, bound, terms);
    }
}
