//! Unit propagation on the completion, and then the search for facts.
//!
//! An assigned literal holds in every answer set. That says nothing of how a true atom is
//! derived, so only the second pass, which follows derivations, may call it a fact.

use super::layer::{Layer, Value};
use crate::program::{Atom, Literal, Rules};
use crate::table::Table;

/// Fills in the layer's values. Returns false if it has no answer set.
pub(super) fn propagate(layer: &mut Layer) -> bool {
    let mut propagation = Propagation::new(layer);
    propagation.run();
    propagation.find_facts();
    !propagation.conflict
}

/// The state of a rule under the literals processed so far.
#[derive(Clone, Copy)]
struct Counters {
    /// The weight that true literals still have to add for the body to hold.
    missing: i64,
    /// The weight that may still turn false. Below zero, the rule is dead.
    slack: i64,
    /// Head atoms that are not false.
    heads: u32,
}

struct Propagation<'a> {
    rules: &'a Rules,
    is_input: &'a [bool],
    values: &'a mut [Value],
    /// For each literal, the rules with it in the body, and its position there.
    using: Table<(u32, u32)>,
    deriving: Table<u32>,
    counters: Vec<Counters>,
    /// For each atom, the number of live rules with it in the head.
    supports: Vec<u32>,
    queue: Vec<Literal>,
    conflict: bool,
}

impl<'a> Propagation<'a> {
    fn new(layer: &'a mut Layer) -> Self {
        let (rules, atoms) = (&layer.rules, layer.values.len());
        let numbered = rules.iter().zip(0u32..);
        let uses = numbered.clone().flat_map(|(rule, index)| {
            rule.body.iter().zip(0u32..).map(move |(literal, at)| (literal.code(), (index, at)))
        });
        let heads = numbered.flat_map(|(rule, i)| rule.head.iter().map(move |a| (a.index(), i)));
        let deriving = Table::grouped(atoms, heads);
        let counters = rules.iter().map(|rule| Counters {
            missing: rule.threshold(),
            slack: rule.bound.map_or(0, |bound| rule.weights.iter().sum::<i64>() - bound),
            heads: rule.head.len() as u32,
        });
        Propagation {
            rules,
            is_input: &layer.is_input,
            values: &mut layer.values,
            using: Table::grouped(2 * atoms, uses),
            supports: deriving.rows().map(|rules| rules.len() as u32).collect(),
            deriving,
            counters: counters.collect(),
            queue: Vec::new(),
            conflict: false,
        }
    }

    fn run(&mut self) {
        for atom in (0..self.values.len()).map(Atom::new) {
            match self.values[atom.index()] {
                Value::Unknown => self.inspect_atom(atom),
                value => self.queue.push(atom.is(value != Value::False)),
            }
        }
        (0..self.rules.len()).for_each(|rule| self.inspect_rule(rule));
        while let Some(literal) = self.queue.pop() {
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

    fn occurrence(&self, literal: Literal, i: usize) -> (usize, i64) {
        let (rule, at) = self.using[literal.code()][i];
        let weights = self.rules.get(rule as usize).weights;
        (rule as usize, weights.get(at as usize).copied().unwrap_or(1))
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

    fn weaken(&mut self, index: usize, weight: i64) {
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
        if slack < 0 || missing.max(0) + i64::from(heads) > 1 {
            return;
        }
        let rule = self.rules.get(index);
        if rule.choice || (rule.bound.is_some() && missing > 0) {
            return;
        }
        let body = rule.body.iter().filter(|_| missing > 0).map(|&literal| !literal);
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

    fn find_facts(&mut self) {
        let mut derived: Vec<Atom> = (0..self.values.len()).map(Atom::new).collect();
        derived
            .retain(|&atom| self.is_input[atom.index()] && self.value(atom.into()) == Some(true));
        for (index, rule) in self.rules.iter().enumerate() {
            // Only rules whose body is known to hold can give facts.
            let applies = self.counters[index].missing <= 0 && self.counters[index].heads == 1;
            let settled =
                |term: &(Literal, i64)| !term.0.is_positive() && self.value(term.0) == Some(true);
            self.counters[index].missing = if applies {
                rule.threshold() - rule.terms().filter(settled).map(|term| term.1).sum::<i64>()
            } else {
                i64::MAX
            };
            if self.counters[index].missing <= 0 {
                derived.extend(self.true_head(index));
            }
        }
        let mut done = vec![false; self.values.len()];
        while let Some(atom) = derived.pop() {
            if std::mem::replace(&mut done[atom.index()], true) {
                continue;
            }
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
