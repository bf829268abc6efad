//! Atoms on positive cycles, which are false unless rules derive them without circularity.
//!
//! An atom points to a source: a rule that is not false, and whose premises had sources before it.
//! So sources form no cycle, and backtracking leaves them valid. Atoms that find no source are
//! unfounded, and are made false with their loop nogood as the reason.
//!
//! A false atom keeps a source that turns false. Nothing can rest on it meanwhile, and
//! backtracking frees the source no later than the atom.

use super::contract::Propagator;
use crate::index::index_type;
use crate::native::lists::Lists;
use crate::native::literal::Lit;
use crate::native::trail::{Conflict, Origin, Reason, Trail};
use crate::table::Table;
use index_vec::IndexVec;
use std::collections::VecDeque;
use std::ops::Range;

index_type!(pub(crate) struct LoopAtom);
index_type!(struct RuleId);
index_type!(struct SumId);
index_type!(struct TermId);

/// A term of a weight body.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub lit: Lit,
    pub weight: i64,
    /// The atom, if the term is a premise: on a cycle with the head.
    pub premise: Option<LoopAtom>,
}

struct Atom {
    lit: Lit,
    source: Option<RuleId>,
    is_queued: bool,
    is_unfounded: bool,
}

#[derive(Clone, Copy)]
struct Rule {
    head: LoopAtom,
    /// The conjunction, premises included. True for a weight body.
    body: Lit,
    /// How many premises of a conjunction have no source.
    missing: u32,
    /// Present for a weight body.
    sum: Option<SumId>,
}

struct Sum {
    terms: Range<TermId>,
    bound: i64,
    /// While the rule is a source, the weight of its counted terms beyond the bound.
    spare: i64,
}

/// An atom without a source that has been false since some level.
struct Parked {
    atom: LoopAtom,
    level: u32,
}

struct Use {
    term: Term,
    rule: RuleId,
    /// Whether the sum relied on the term when it last became a source.
    is_counted: bool,
}

#[derive(Default)]
pub(in crate::native) struct Loops {
    atoms: IndexVec<LoopAtom, Atom>,
    rules: IndexVec<RuleId, Rule>,
    premises: Table<LoopAtom, RuleId>,
    sums: IndexVec<SumId, Sum>,
    terms: IndexVec<TermId, Use>,
    /// For each atom: its rules, the conjunctions with it as a premise, and such terms.
    deriving: Lists<LoopAtom, RuleId>,
    rules_on_atom: Lists<LoopAtom, RuleId>,
    terms_on_atom: Lists<LoopAtom, TermId>,
    /// For each literal: the rules with it as the body, and the terms with it.
    rules_on_lit: Lists<Lit, RuleId>,
    terms_on_lit: Lists<Lit, TermId>,
    /// An atom without a source is in one of these: still to be tried, tried in vain, or false.
    queue: VecDeque<LoopAtom>,
    unsourced: Vec<LoopAtom>,
    parked: Vec<Parked>,
    stack: Vec<LoopAtom>,
    /// For each unfounded set on the trail: its outside supports, and its level.
    supports: Table<Lit, u32>,
    levels: Vec<u32>,
    scratch: Vec<Lit>,
    head: usize,
}

impl Loops {
    /// Adds an atom. Its rules, and all that have it as a premise, follow before any propagation.
    pub fn add_atom(&mut self, lit: Lit) -> LoopAtom {
        let atom =
            self.atoms.push(Atom { lit, source: None, is_queued: true, is_unfounded: false });
        self.queue.push_back(atom);
        atom
    }

    /// Adds a rule whose `body` implies its premises by unit propagation.
    pub fn add_rule(&mut self, head: LoopAtom, body: Lit, premises: &[LoopAtom]) {
        let rule = self.push_rule(Rule { head, body, missing: premises.len() as u32, sum: None });
        self.rules_on_lit.push(body, rule);
        premises.iter().for_each(|&premise| self.rules_on_atom.push(premise, rule));
        self.premises.push(premises.iter().copied());
    }

    pub fn add_weight_rule(&mut self, head: LoopAtom, bound: i64, terms: &[Term]) {
        let sum = Some(self.sums.next_idx());
        let rule = self.push_rule(Rule { head, body: Lit::TRUE, missing: 0, sum });
        let start = self.terms.next_idx();
        for &term in terms {
            let id = self.terms.push(Use { term, rule, is_counted: false });
            self.terms_on_lit.push(term.lit, id);
            if let Some(premise) = term.premise {
                self.terms_on_atom.push(premise, id);
            }
        }
        self.sums.push(Sum { terms: start..self.terms.next_idx(), bound, spare: 0 });
        self.premises.push([]);
    }

    fn push_rule(&mut self, rule: Rule) -> RuleId {
        let id = self.rules.push(rule);
        self.deriving.push(rule.head, id);
        id
    }

    fn enqueue(&mut self, atom: LoopAtom) {
        if !self.atoms[atom].is_queued {
            self.atoms[atom].is_queued = true;
            self.queue.push_back(atom);
        }
    }

    /// Takes the source from the rule's head, if the rule is that source.
    #[inline]
    fn withdraw(&mut self, rule: RuleId) {
        let head = self.rules[rule].head;
        if self.atoms[head].source == Some(rule) {
            self.atoms[head].source = None;
            self.stack.push(head);
        }
    }

    fn withdraw_term(&mut self, term: TermId) {
        let Use { term, rule, is_counted } = &mut self.terms[term];
        if let (true, Some(sum)) = (std::mem::take(is_counted), self.rules[*rule].sum) {
            let (rule, spare) = (*rule, &mut self.sums[sum].spare);
            *spare -= term.weight;
            if *spare < 0 {
                self.withdraw(rule);
            }
        }
    }

    /// Takes the sources from all that rests on what the trail has made false.
    fn withdraw_false(&mut self, trail: &mut Trail) {
        let is_live =
            |this: &Loops, rule: RuleId| !trail.is_false(this.atoms[this.rules[rule].head].lit);
        let mut ticks = 0;
        for lit in trail.literals()[self.head..].iter().map(|&lit| !lit) {
            for &rule in &self.rules_on_lit[lit] {
                ticks += 2;
                let head = self.rules[rule].head;
                let atom = &mut self.atoms[head];
                if (atom.source == Some(rule)) & !trail.is_false(atom.lit) {
                    atom.source = None;
                    self.stack.push(head);
                }
            }
            for at in 0..self.terms_on_lit[lit].len() {
                let term = self.terms_on_lit[lit][at];
                ticks += 2;
                if is_live(self, self.terms[term].rule) {
                    self.withdraw_term(term);
                }
            }
        }
        self.head = trail.len();
        while let Some(atom) = self.stack.pop() {
            self.enqueue(atom);
            ticks += 2 + self.rules_on_atom[atom].len();
            for &id in &self.rules_on_atom[atom] {
                let rule = &mut self.rules[id];
                rule.missing += 1;
                if self.atoms[rule.head].source == Some(id) {
                    self.atoms[rule.head].source = None;
                    self.stack.push(rule.head);
                }
            }
            for at in 0..self.terms_on_atom[atom].len() {
                self.withdraw_term(self.terms_on_atom[atom][at]);
            }
        }
        trail.ticks += ticks as u64;
    }

    /// Whether a rule can be the source of its head, which has none.
    #[inline]
    fn offers_support(&mut self, rule: RuleId, trail: &mut Trail) -> bool {
        let Rule { body, missing, sum, .. } = self.rules[rule];
        trail.ticks += 1;
        let Some(sum) = sum else { return (missing == 0) & !trail.is_false(body) };
        let sum = &mut self.sums[sum];
        sum.spare = -sum.bound;
        trail.ticks += self.terms[sum.terms.clone()].len() as u64;
        for Use { term, is_counted, .. } in &mut self.terms[sum.terms.clone()] {
            *is_counted = !trail.is_false(term.lit)
                && term.premise.is_none_or(|atom| self.atoms[atom].source.is_some());
            sum.spare += if *is_counted { term.weight } else { 0 };
        }
        sum.spare >= 0
    }

    /// Gives a source to every queued atom that can have one.
    fn find_sources(&mut self, trail: &mut Trail) {
        while let Some(atom) = self.queue.pop_front() {
            self.atoms[atom].is_queued = false;
            if self.atoms[atom].source.is_some() {
                continue;
            }
            if trail.is_false(self.atoms[atom].lit) {
                self.parked.push(Parked { atom, level: trail.level() });
                continue;
            }
            let rules = 0..self.deriving[atom].len();
            let source = rules.into_iter().find_map(|at| {
                let rule = self.deriving[atom][at];
                self.offers_support(rule, trail).then_some(rule)
            });
            match source {
                Some(rule) => self.spread(rule, trail),
                None => self.unsourced.push(atom),
            }
        }
    }

    /// Makes a rule the source of its head, and goes on breadth first, which keeps chains short.
    fn spread(&mut self, rule: RuleId, trail: &mut Trail) {
        let head = self.rules[rule].head;
        self.atoms[head].source = Some(rule);
        self.stack.push(head);
        let mut next = 0;
        while let Some(&atom) = self.stack.get(next) {
            next += 1;
            trail.ticks += 2 + self.rules_on_atom[atom].len() as u64;
            for &id in &self.rules_on_atom[atom] {
                let rule = &mut self.rules[id];
                rule.missing -= 1;
                let head = &mut self.atoms[rule.head];
                // One branch that is seldom taken costs less than three that cannot be predicted.
                if (rule.missing == 0) & head.source.is_none() & !trail.is_false(rule.body) {
                    head.source = Some(id);
                    self.stack.push(rule.head);
                }
            }
            // A sum is read whole, so it waits in the queue for more of its premises.
            for at in 0..self.terms_on_atom[atom].len() {
                let rule = self.terms[self.terms_on_atom[atom][at]].rule;
                let head = self.rules[rule].head;
                if self.atoms[head].source.is_none() && !self.is_false(head, trail) {
                    self.enqueue(head);
                }
            }
        }
        self.stack.clear();
    }

    fn is_false(&self, atom: LoopAtom, trail: &Trail) -> bool {
        trail.is_false(self.atoms[atom].lit)
    }

    /// Leaves an unfounded set around an atom without a source in `stack`.
    fn gather_unfounded(&mut self, root: LoopAtom, trail: &mut Trail) {
        let Loops { atoms, stack, .. } = self;
        let include =
            |atoms: &mut IndexVec<LoopAtom, Atom>, stack: &mut Vec<LoopAtom>, atom: LoopAtom| {
                if !atoms[atom].is_unfounded {
                    atoms[atom].is_unfounded = true;
                    stack.push(atom);
                }
            };
        include(atoms, stack, root);
        let mut next = 0;
        while let Some(&atom) = stack.get(next) {
            next += 1;
            trail.ticks += 3 * self.deriving[atom].len() as u64;
            for &id in &self.deriving[atom] {
                let (rule, premises) = (self.rules[id], &self.premises[id]);
                if let Some(sum) = rule.sum {
                    let terms = self.terms[self.sums[sum].terms.clone()].iter();
                    let live = terms.filter(|used| !trail.is_false(used.term.lit));
                    for premise in live.filter_map(|used| used.term.premise) {
                        if atoms[premise].source.is_none() {
                            include(atoms, stack, premise);
                        }
                    }
                } else if !trail.is_false(rule.body)
                    && !premises.iter().any(|&premise| atoms[premise].is_unfounded)
                    && let Some(&premise) =
                        premises.iter().find(|&&premise| atoms[premise].source.is_none())
                {
                    include(atoms, stack, premise);
                }
            }
        }
    }

    /// Makes the set in `stack` false, since nothing supports it from outside.
    fn refute(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        self.scratch.clear();
        for &id in self.stack.iter().flat_map(|&atom| &self.deriving[atom]) {
            let is_inside = |&premise: &LoopAtom| self.atoms[premise].is_unfounded;
            if let Some(sum) = self.rules[id].sum {
                let terms = self.terms[self.sums[sum].terms.clone()].iter();
                self.scratch.extend(terms.map(|used| used.term.lit).filter(|&l| trail.is_false(l)));
            } else if !self.premises[id].iter().any(is_inside) {
                self.scratch.push(self.rules[id].body);
            }
        }
        debug_assert!(self.scratch.iter().all(|&support| trail.is_false(support)));
        let reason = Reason::Propagator(Origin::Loops, self.supports.next_key());
        self.supports.push(self.scratch.iter().copied().filter(|&lit| trail.level_of(lit) > 0));
        self.levels.push(trail.level());
        self.stack.iter().for_each(|&atom| self.atoms[atom].is_unfounded = false);
        let negations = self.stack.iter().map(|&atom| !self.atoms[atom].lit);
        let violated = negations.clone().filter(|&lit| trail.is_false(lit));
        let earliest = violated.min_by_key(|&lit| trail.level_of(lit));
        let result = earliest.into_iter().chain(negations).try_for_each(|l| trail.imply(l, reason));
        self.stack.clear();
        result
    }
}

impl Propagator for Loops {
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        self.withdraw_false(trail);
        self.find_sources(trail);
        while let Some(&atom) = self.unsourced.last() {
            if self.atoms[atom].source.is_none() {
                if !self.is_false(atom, trail) {
                    self.gather_unfounded(atom, trail);
                    return self.refute(trail);
                }
                self.parked.push(Parked { atom, level: trail.level() });
            }
            self.unsourced.pop();
        }
        Ok(())
    }

    fn explain(&self, token: u32, _: &Trail, reason: &mut Vec<Lit>) {
        reason.extend(&self.supports[token]);
    }

    fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
        while let Some(atom) = self.unsourced.pop() {
            self.enqueue(atom);
        }
        while let Some(Parked { atom, .. }) =
            self.parked.pop_if(|parked| parked.level > trail.level())
        {
            self.enqueue(atom);
        }
        while self.levels.pop_if(|level| *level > trail.level()).is_some() {}
        self.supports.truncate(self.levels.len());
    }
}
