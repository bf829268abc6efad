//! Unit propagation on the completion, and then the search for facts.
//!
//! An assigned literal holds in every answer set. That says nothing of how a true atom is
//! derived, so only the second pass, which follows derivations, may call it a fact.

use super::layer::{Layer, Value};
use crate::limits::Pace;
use crate::program::{Atom, Literal, RuleRef, Rules};
use crate::structure::deriving_rules;
use crate::table::Table;
use std::ops::Range;

/// Fills in the layer's values. Returns false if it has no answer set.
pub(super) async fn propagate(layer: &mut Layer) -> bool {
    let mut propagation = Propagation::new(layer).await;
    propagation.run().await;
    // No cycle passes through an input, so a true one needs no derivation.
    propagation.find_facts(|value| matches!(value, Value::Needed | Value::Fact)).await;
    !propagation.conflict
}

/// The same, but unfounded atoms turn false, and nothing is derived from an input that is only
/// needed.
pub(super) async fn settle(layer: &mut Layer) -> bool {
    let mut propagation = Propagation::new(layer).await;
    propagation.run().await;
    propagation.refute_unfounded().await;
    propagation.find_facts(|value| value == Value::Fact).await;
    !propagation.conflict
}

/// A rule with a literal in its body, and the literal's weight there.
#[derive(Clone, Copy, Default)]
struct Occurrence {
    rule: u32,
    weight: i32,
}

/// A body as the counters see it. They have 32 bits, since they are the largest table of the whole
/// set-up. So a body with larger weights stays undecided here, and is left to the search.
#[derive(Clone, Copy)]
struct Body<'a> {
    rule: RuleRef<'a>,
    /// The weight of all its literals, unless that is too large.
    total: Option<i32>,
}

impl<'a> Body<'a> {
    #[inline]
    fn of(rule: RuleRef<'a>) -> Body<'a> {
        let total = match rule.bound {
            Some(_) => i32::try_from(rule.weights.iter().sum::<i64>()).ok(),
            None => Some(rule.body.len() as i32),
        };
        Body { rule, total }
    }

    #[inline]
    fn terms(self) -> impl Iterator<Item = (Literal, i32)> {
        let counted = move |weight: i64| if self.total.is_some() { weight as i32 } else { 0 };
        self.rule.terms().map(move |(literal, weight)| (literal, counted(weight)))
    }

    /// The weight that it lacks if the literals that are `given` hold.
    #[inline]
    fn missing(self, given: impl Fn(Literal) -> bool) -> i32 {
        let threshold = if self.total.is_some() { self.rule.threshold() as i32 } else { 1 };
        threshold - self.terms().filter(|term| given(term.0)).map(|term| term.1).sum::<i32>()
    }
}

/// The state of a rule under the literals processed so far.
#[derive(Clone, Copy)]
struct Counters {
    /// The weight that true literals still have to add for the body to hold.
    missing: i32,
    /// The weight that may still turn false. Below zero, the rule is dead.
    slack: i32,
    /// Head atoms that are not false.
    heads: u32,
}

struct Propagation<'a> {
    rules: &'a Rules,
    is_input: &'a [bool],
    values: &'a mut [Value],
    /// For each literal, where it is in a body.
    using: Table<Occurrence>,
    deriving: Table<u32>,
    counters: Vec<Counters>,
    /// For each atom, the number of live rules with it in the head.
    supports: Vec<u32>,
    queue: Vec<Literal>,
    conflict: bool,
    pace: Pace,
}

impl<'a> Propagation<'a> {
    async fn new(layer: &'a mut Layer) -> Self {
        let (rules, atoms, mut pace) = (&layer.rules, layer.values.len(), Pace::default());
        let deriving = deriving_rules(atoms, rules).await;
        let occurrences = |numbers: Range<usize>| {
            numbers.flat_map(|number| {
                let (terms, rule) = (Body::of(rules.get(number)).terms(), number as u32);
                terms.map(move |(literal, weight)| (literal.code(), Occurrence { rule, weight }))
            })
        };
        let using = Table::grouped_pausing(2 * atoms, rules.len(), occurrences).await;
        let mut counters = Vec::with_capacity(rules.len());
        for rule in rules.iter() {
            let body = Body::of(rule);
            let missing = body.missing(|_| false);
            counters.push(Counters {
                missing,
                slack: body.total.map_or(0, |total| total - missing),
                heads: rule.head.len() as u32,
            });
            pace.step(1).await;
        }
        Propagation {
            rules,
            is_input: &layer.is_input,
            values: &mut layer.values,
            using,
            supports: deriving.rows().map(|rules| rules.len() as u32).collect(),
            deriving,
            counters,
            queue: Vec::new(),
            conflict: false,
            pace,
        }
    }

    async fn run(&mut self) {
        for atom in (0..self.values.len()).map(Atom::new) {
            match self.values[atom.index()] {
                Value::Unknown => self.inspect_atom(atom),
                value => self.queue.push(atom.is(value != Value::False)),
            }
        }
        for rule in 0..self.rules.len() {
            self.inspect_rule(rule);
            self.pace.step(1).await;
        }
        self.process_queue().await;
    }

    async fn process_queue(&mut self) {
        while let Some(literal) = self.queue.pop() {
            self.pace.step(1 + self.using[literal.code()].len()).await;
            for i in 0..self.using[literal.code()].len() {
                let (rule, weight) = self.occurrence(literal, i);
                self.counters[rule].missing -= weight;
                self.inspect_rule(rule);
            }
            for i in 0..self.using[(!literal).code()].len() {
                let (rule, weight) = self.occurrence(!literal, i);
                self.weaken(rule, weight);
            }
            if literal.is_positive() {
                self.inspect_atom(literal.atom());
                continue;
            }
            for i in 0..self.deriving[literal.atom().index()].len() {
                let rule = self.deriving[literal.atom().index()][i] as usize;
                self.counters[rule].heads -= 1;
                self.inspect_rule(rule);
            }
        }
    }

    fn occurrence(&self, literal: Literal, i: usize) -> (usize, i32) {
        let Occurrence { rule, weight } = self.using[literal.code()][i];
        (rule as usize, weight)
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        let value = self.values[literal.atom().index()];
        (value != Value::Unknown).then_some((value != Value::False) == literal.is_positive())
    }

    fn assign(&mut self, literal: Literal) {
        if let Some(value) = self.value(literal) {
            self.conflict |= !value;
            return;
        }
        let value = if literal.is_positive() { Value::Needed } else { Value::False };
        self.values[literal.atom().index()] = value;
        self.queue.push(literal);
    }

    fn weaken(&mut self, index: usize, weight: i32) {
        let slack = self.counters[index].slack;
        self.counters[index].slack -= weight;
        if (0..weight).contains(&slack) {
            for &atom in self.rules.get(index).head {
                self.supports[atom.index()] -= 1;
                self.inspect_atom(atom);
            }
        }
    }

    /// A rule is a clause: if only one way to satisfy it is left, that way is taken.
    fn inspect_rule(&mut self, index: usize) {
        let Counters { missing, slack, heads } = self.counters[index];
        if slack < 0 || missing.max(0) as u32 + heads > 1 {
            return;
        }
        let rule = self.rules.get(index);
        if rule.choice || (rule.bound.is_some() && missing > 0) {
            return;
        }
        let body = if missing > 0 { rule.body } else { &[] };
        let body = body.iter().map(|&literal| !literal);
        let mut clause = body.chain(rule.head.iter().map(|&atom| atom.into()));
        match clause.find(|&literal| self.value(literal) != Some(false)) {
            Some(literal) => self.assign(literal),
            None => self.conflict = true,
        }
    }

    /// An atom without support is false, and the only support of a true atom has to apply.
    fn inspect_atom(&mut self, atom: Atom) {
        match self.supports[atom.index()] {
            0 if !self.is_input[atom.index()] => self.assign(!atom),
            1 if self.value(atom.into()) == Some(true) => {
                let mut rules = self.deriving[atom.index()].iter().map(|&rule| rule as usize);
                let Some(index) = rules.find(|&rule| self.counters[rule].slack >= 0) else {
                    return;
                };
                let rule = self.rules.get(index);
                if rule.bound.is_none() {
                    rule.body.iter().for_each(|&literal| self.assign(literal));
                    rule.head.iter().filter(|&&a| a != atom).for_each(|&other| self.assign(!other));
                }
            }
            _ => {}
        }
    }

    fn inputs_where(&self, is_wanted: impl Fn(Value) -> bool) -> Vec<Atom> {
        let atoms = 0..self.values.len();
        atoms.filter(|&at| self.is_input[at] && is_wanted(self.values[at])).map(Atom::new).collect()
    }

    /// Makes the atoms false that no chain of live rules derives.
    async fn refute_unfounded(&mut self) {
        let mut reached = self.inputs_where(|value| value != Value::False);
        let mut missing = Vec::with_capacity(self.rules.len());
        for rule in self.rules.iter() {
            let may_hold = |l: Literal| !l.is_positive() && self.value(l) != Some(false);
            let body = Body::of(rule);
            let lack = if body.total.is_some() { body.missing(may_hold) } else { 0 };
            missing.push(lack);
            if lack <= 0 {
                reached.extend(rule.head);
            }
            self.pace.step(1 + rule.body.len()).await;
        }
        let mut is_derivable = vec![false; self.values.len()];
        while let Some(atom) = reached.pop() {
            if is_derivable[atom.index()] || self.values[atom.index()] == Value::False {
                continue;
            }
            is_derivable[atom.index()] = true;
            let uses = self.using[atom.is(true).code()].len();
            for i in 0..uses {
                let (rule, weight) = self.occurrence(atom.into(), i);
                if (1..=weight).contains(&missing[rule]) {
                    reached.extend(self.rules.get(rule).head);
                }
                missing[rule] -= weight;
            }
            self.pace.step(1 + uses).await;
        }
        for atom in (0..self.values.len()).filter(|&atom| !is_derivable[atom]) {
            self.assign(!Atom::new(atom));
        }
        self.process_queue().await;
    }

    /// Follows the derivations from the inputs whose value counts as a fact.
    async fn find_facts(&mut self, is_fact: fn(Value) -> bool) {
        let mut derived = self.inputs_where(is_fact);
        for (index, rule) in self.rules.iter().enumerate() {
            self.pace.step(1).await;
            // Only rules whose body is known to hold can give facts.
            let applies = self.counters[index].missing <= 0 && self.counters[index].heads == 1;
            let settled = |l: Literal| !l.is_positive() && self.value(l) == Some(true);
            // The count of a rule that does not apply starts at -1, and so never comes to zero.
            let missing = if applies { Body::of(rule).missing(settled).max(0) } else { -1 };
            self.counters[index].missing = missing;
            if missing == 0 {
                derived.extend(self.true_head(index));
            }
        }
        let mut is_done = vec![false; self.values.len()];
        while let Some(atom) = derived.pop() {
            if is_done[atom.index()] {
                continue;
            }
            is_done[atom.index()] = true;
            self.pace.step(1 + self.using[atom.is(true).code()].len()).await;
            self.values[atom.index()] = Value::Fact;
            for i in 0..self.using[atom.is(true).code()].len() {
                let (rule, weight) = self.occurrence(atom.into(), i);
                let missing = self.counters[rule].missing;
                self.counters[rule].missing -= weight;
                if (1..=weight).contains(&missing) {
                    derived.extend(self.true_head(rule));
                }
            }
        }
    }

    fn true_head(&self, rule: usize) -> Option<Atom> {
        self.rules.get(rule).head.iter().copied().find(|&a| self.value(a.into()) == Some(true))
    }
}
