//! The trail with all that propagates on it.

use super::arena::Usage;
use super::clauses::Clauses;
use super::literal::Lit;
use super::propagator::{AtMostOne, Edges, LoopAtom, Loops, Propagator, SumId, Sums, Term};
use super::trail::{Conflict, Origin, Reason, Trail};

/// "At most one" of up to this many literals is written as binary clauses.
const MAX_PAIRED: usize = 6;

#[derive(Default)]
pub(crate) struct Constraints {
    pub(super) trail: Trail,
    pub(super) clauses: Clauses,
    propagators: Propagators,
    /// The propagators that have constraints, cheapest first.
    in_use: Vec<Origin>,
    /// Whether there is no model, whatever is assumed.
    pub(super) is_refuted: bool,
    /// The number of clauses and other constraints that were added.
    pub count: u64,
    scratch: Vec<Lit>,
}

#[derive(Default)]
struct Propagators {
    at_most_one: AtMostOne,
    sums: Sums,
    edges: Edges,
    loops: Loops,
}

impl Propagators {
    #[inline]
    fn get(&self, origin: Origin) -> &dyn Propagator {
        match origin {
            Origin::AtMostOne => &self.at_most_one,
            Origin::Sums => &self.sums,
            Origin::Edges => &self.edges,
            Origin::Loops => &self.loops,
        }
    }

    #[inline]
    fn get_mut(&mut self, origin: Origin) -> &mut dyn Propagator {
        match origin {
            Origin::AtMostOne => &mut self.at_most_one,
            Origin::Sums => &mut self.sums,
            Origin::Edges => &mut self.edges,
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

    fn activate(&mut self, origin: Origin) {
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
        self.add_with(literals, Usage::default());
    }

    #[inline]
    pub(super) fn add_with(&mut self, literals: impl IntoIterator<Item = Lit>, usage: Usage) {
        debug_assert_eq!(self.trail.level(), 0);
        let Constraints { trail, scratch, .. } = self;
        scratch.clear();
        for lit in literals.into_iter().filter(|&lit| !trail.is_false(lit)) {
            if trail.is_true(lit) {
                return;
            }
            scratch.push(lit);
        }
        scratch.sort_unstable();
        scratch.dedup();
        match scratch[..] {
            [] => self.is_refuted = true,
            [unit] => trail.assign(unit, Reason::None),
            _ if scratch.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ => drop(self.clauses.add(scratch, usage)),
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
            self.activate(Origin::AtMostOne);
            return self.propagators.at_most_one.add(group);
        }
        for (at, &first) in group.iter().enumerate() {
            group[..at].iter().for_each(|&second| self.add_clause([!first, !second]));
        }
    }

    /// Requires the true edges to be acyclic. They include all that were given before.
    pub fn set_edges(&mut self, edges: &[(u32, u32, Lit)]) {
        self.activate(Origin::Edges);
        self.propagators.edges = Edges::new(edges);
    }

    /// Adds an atom on a positive cycle. All rules of the cycle follow before anything else.
    pub fn add_loop_atom(&mut self, lit: Lit) -> LoopAtom {
        self.activate(Origin::Loops);
        self.propagators.loops.add_atom(lit)
    }

    /// Adds a rule whose `body` implies its premises by unit propagation.
    pub fn add_loop_rule(&mut self, head: LoopAtom, body: Lit, premises: &[LoopAtom]) {
        if !self.trail.is_false(body) {
            self.propagators.loops.add_rule(head, body, premises);
        }
    }

    pub fn add_loop_sum(&mut self, head: LoopAtom, bound: i64, terms: &[Term]) {
        self.propagators.loops.add_weight_rule(head, bound, terms);
    }
}
