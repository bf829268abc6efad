//! Whether a set of atoms is a model, with the cost that was reported.

use crate::error::Error;
use crate::program::{Atom, External, Literal, Program, RuleRef};
use std::collections::HashMap;

pub(super) fn fail<T>(cause: String) -> Result<T, Error> {
    Err(Error::Verification(cause))
}

/// The set of atoms under test.
pub(super) struct Model<'a> {
    pub program: &'a Program,
    pub values: Vec<bool>,
    /// For each integer variable.
    pub integers: Vec<Option<i64>>,
}

impl Model<'_> {
    pub fn contains(&self, atom: Atom) -> bool {
        self.values[atom.index()]
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.contains(literal.atom()) == literal.is_positive()
    }

    pub fn weigh(&self, terms: impl Iterator<Item = (Literal, i64)>) -> i64 {
        terms.filter(|&(literal, _)| self.holds(literal)).map(|(_, weight)| weight).sum()
    }

    pub fn body_holds(&self, rule: RuleRef<'_>) -> bool {
        self.weigh(rule.terms()) >= rule.threshold()
    }

    pub fn describe(&self, atom: Atom) -> String {
        let unnamed = || format!("the atom with index {}", atom.index());
        self.program.name(atom).map_or_else(unnamed, str::to_owned)
    }

    pub fn check_rules(&self) -> Result<(), Error> {
        let violated = |rule: RuleRef<'_>| {
            !rule.choice && !rule.head.iter().any(|&a| self.contains(a)) && self.body_holds(rule)
        };
        match self.program.rules.iter().position(violated) {
            Some(index) => fail(format!("rule {} is violated", index + 1)),
            None => Ok(()),
        }
    }

    pub fn check_assumptions(&self) -> Result<(), Error> {
        match self.program.assumptions().iter().find(|&&literal| !self.holds(literal)) {
            Some(l) => fail(format!("the assumption on {} is violated", self.describe(l.atom()))),
            None => Ok(()),
        }
    }

    /// Removes nodes that no edge enters. Edges are left over exactly if there is a cycle.
    pub fn check_edges(&self) -> Result<(), Error> {
        let mut targets: HashMap<u32, Vec<u32>> = HashMap::new();
        let mut entering: HashMap<u32, usize> = HashMap::new();
        for edge in &self.program.edges {
            if edge.condition.iter().all(|&literal| self.holds(literal)) {
                targets.entry(edge.from).or_default().push(edge.to);
                *entering.entry(edge.to).or_default() += 1;
            }
        }
        let mut sources: Vec<u32> =
            targets.keys().copied().filter(|node| !entering.contains_key(node)).collect();
        while let Some(source) = sources.pop() {
            for target in targets.remove(&source).unwrap_or_default() {
                let count = entering.entry(target).or_default();
                *count -= 1;
                if *count == 0 {
                    sources.push(target);
                }
            }
        }
        if targets.is_empty() { Ok(()) } else { fail("the edges form a cycle".into()) }
    }

    pub fn check_cost(&self, reported: &[i64]) -> Result<(), Error> {
        let mut cost = Vec::new();
        for (&priority, level) in self.program.levels.iter().rev() {
            let sum = self.program.integer_minimize(priority);
            let Some(of_integers) = sum.map_or(Some(0), |sum| self.evaluate(sum)) else {
                return fail("a variable with a cost has no value".into());
            };
            cost.push(of_integers + i128::from(self.weigh(level.terms.iter().copied())));
        }
        if !cost.iter().copied().eq(reported.iter().copied().map(i128::from)) {
            return fail(format!("the cost is {cost:?}, not {reported:?}"));
        }
        Ok(())
    }

    /// Gives the true externals, which need no rule to derive them.
    pub fn check_externals(&self) -> Result<Vec<Atom>, Error> {
        let mut in_head = vec![false; self.values.len()];
        for atom in self.program.rules.iter().flat_map(|rule| rule.head) {
            in_head[atom.index()] = true;
        }
        let mut inputs = Vec::new();
        for (&atom, &value) in &self.program.externals {
            match (value, self.contains(atom)) {
                _ if in_head[atom.index()] => {}
                (External::True | External::Free, true) => inputs.push(atom),
                (External::False | External::Released | External::Free, false) => {}
                _ => return fail(format!("{} has the wrong external value", self.describe(atom))),
            }
        }
        Ok(inputs)
    }
}
