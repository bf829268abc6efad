//! The verifier's own SAT instance, with the plainest encoding of weight bodies: a binary adder.

use crate::sat::{Answer, ClauseSink, Sat, SatLit};
use std::collections::VecDeque;

/// The variable that is always true.
pub(super) const TRUE: i32 = 1;

pub(super) struct Clauses<'a> {
    sat: Sat,
    stop: &'a dyn Fn() -> bool,
    variables: i32,
    /// Whether each variable is true in the model just found, from the first on.
    model: Vec<bool>,
}

impl<'a> Clauses<'a> {
    pub fn new(stop: &'a dyn Fn() -> bool) -> Self {
        let mut clauses = Clauses { sat: Sat::new(&[]), stop, variables: TRUE, model: Vec::new() };
        clauses.add([TRUE]);
        clauses
    }

    /// A fresh literal, negative so that CaDiCaL first tries it as false. Starting from the full
    /// model instead took a hundred times as long on large saturation encodings.
    pub fn variable(&mut self) -> i32 {
        self.variables += 1;
        -self.variables
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = i32>) {
        self.sat.add_clause(&Vec::from_iter(clause.into_iter().map(SatLit::from_dimacs)));
    }

    /// Whether the clauses have a model, unless the search was stopped.
    pub fn solve(&mut self) -> Option<bool> {
        if (self.stop)() {
            return None;
        }
        match self.sat.solve(&[], None, &mut |_| (self.stop)()) {
            Answer::Satisfiable(model) => {
                let variables = (1..=self.variables).map(SatLit::from_dimacs);
                self.model = variables.map(|variable| model.holds(variable)).collect();
                Some(true)
            }
            Answer::Unsatisfiable(_) => Some(false),
            Answer::Stopped => None,
        }
    }

    /// Whether a result of [`variable`](Self::variable) is false in the model just found.
    pub fn is_false(&self, variable: i32) -> bool {
        self.model[(-variable - 1) as usize]
    }

    /// A literal that must be true when all of these are.
    pub fn all(&mut self, literals: &[i32]) -> i32 {
        let result = self.variable();
        self.add(literals.iter().map(|literal| -literal).chain([result]));
        result
    }

    /// Literals that must all be true when the true terms weigh `bound` or more, and need not be
    /// otherwise. All the terms together must reach the bound.
    pub fn at_least(&mut self, bound: i64, terms: &[(i32, i64)]) -> Vec<i32> {
        if bound <= 0 {
            return Vec::new();
        }
        let total: i64 = terms.iter().map(|term| term.1).sum();
        if terms.iter().all(|&(_, weight)| total - weight < bound) {
            return terms.iter().map(|term| term.0).collect();
        }
        if terms.iter().all(|&(_, weight)| weight >= bound) {
            let any = self.variable();
            terms.iter().for_each(|&(literal, _)| self.add([-literal, any]));
            return vec![any];
        }
        // Column by column: `reached` compares the digits so far with those of the bound.
        let (mut reached, mut carries) = (TRUE, VecDeque::new());
        for bit in 0..=total.ilog2() {
            let mut column = std::mem::take(&mut carries);
            column.extend(terms.iter().filter(|term| term.1 >> bit & 1 == 1).map(|term| term.0));
            while column.len() > 1 {
                let inputs = [(); 3].map(|()| column.pop_front().unwrap_or(-TRUE));
                column.push_back(self.parity(inputs));
                carries.push_back(self.majority(inputs));
            }
            let digit = column.pop_front().unwrap_or(-TRUE);
            let bound_digit = if bound >> bit & 1 == 1 { TRUE } else { -TRUE };
            reached = self.majority([digit, -bound_digit, reached]);
        }
        vec![reached]
    }

    fn parity(&mut self, [a, b, c]: [i32; 3]) -> i32 {
        let result = self.variable();
        for [x, y, z] in (0..8).map(|row| [1, 2, 4].map(|i| if row & i == 0 { -1 } else { 1 })) {
            self.add([-x * a, -y * b, -z * c, x * y * z * result]);
        }
        result
    }

    fn majority(&mut self, [a, b, c]: [i32; 3]) -> i32 {
        let result = self.variable();
        for (x, y) in [(a, b), (a, c), (b, c)] {
            self.add([-x, -y, result]);
            self.add([x, y, -result]);
        }
        result
    }
}
