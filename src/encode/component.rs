//! A cyclic component of the positive dependency graph, as the minimality check sees it.
//!
//! Minimality splits over components. Within one, all that is outside is read from the candidate,
//! so a rule comes down to `heads ← premises` under some conditions: its outside body, its
//! negative body, and the falsity of its outside head atoms.

use super::circuit::{Circuit, Lit};
use super::sum::Sum;
use crate::table::Rows;

/// What a weight body has beyond its premises. Such a rule has one head and no conditions.
pub(crate) struct Weights {
    pub bound: i64,
    /// One for each premise.
    pub inside: Vec<i64>,
    pub outside: Vec<(Lit, i64)>,
}

impl Weights {
    /// The body's sum, given gates for its premises.
    pub fn sum(&self, premises: &[Lit]) -> Sum {
        let inside = premises.iter().copied().zip(self.inside.iter().copied());
        Sum::new(inside.chain(self.outside.iter().copied()))
    }
}

/// Atoms are numbered from 0 within the component, and so are rules.
#[derive(Clone, Copy)]
pub(crate) struct Component<'a> {
    /// The paper's v[a]: whether each atom is in the candidate.
    pub truth: &'a [Lit],
    pub heads: Rows<'a, u32>,
    pub premises: Rows<'a, u32>,
    pub conditions: Rows<'a, Lit>,
    pub weights: &'a [Option<Box<Weights>>],
    /// For each atom, the rules with it in the head.
    pub deriving: Rows<'a, u32>,
    /// For each atom, the rules with it as a premise, and its position there.
    pub using: Rows<'a, (u32, u32)>,
    /// The paper's X, as a flag for each atom.
    pub in_backdoor: &'a [bool],
    /// The size of X.
    pub k: usize,
    /// The atom that yields the most head atoms of disjunctions by itself. In a saturation
    /// encoding, this is the one that saturates.
    pub hub: Option<usize>,
}

impl Component<'_> {
    /// The number of atoms.
    pub fn len(&self) -> usize {
        self.truth.len()
    }

    pub fn rules(&self) -> std::ops::Range<usize> {
        0..self.heads.len()
    }

    /// The number of literals in all rules.
    pub fn size(&self) -> usize {
        let outside: usize =
            self.weights.iter().flatten().map(|weights| weights.outside.len()).sum();
        self.heads.items().len()
            + self.premises.items().len()
            + self.conditions.items().len()
            + outside
    }

    /// All that the check reads from a candidate.
    pub fn gates(&self) -> impl Iterator<Item = Lit> {
        let outside =
            self.weights.iter().flatten().flat_map(|w| w.outside.iter().map(|term| term.0));
        self.truth.iter().chain(self.conditions.items()).copied().chain(outside)
    }

    /// For each rule without weights, the gate that says that it supports its true head atoms.
    pub fn bodies(&self, circuit: &mut Circuit) -> Vec<Lit> {
        let body = |rule: usize| {
            let premises = self.premises[rule].iter().map(|&atom| self.truth[atom as usize]);
            // A choice has its own head as a condition, which a true head meets anyway.
            let is_own =
                |lit| matches!(self.heads[rule], [head] if self.truth[head as usize] == lit);
            let conditions = self.conditions[rule].iter().copied().filter(|&lit| !is_own(lit));
            if self.weights[rule].is_some() {
                Lit::TRUE
            } else {
                circuit.and(premises.chain(conditions))
            }
        };
        self.rules().map(body).collect()
    }

    /// Appends gates whose conjunction says that a rule applies, given gates for its premises.
    pub fn gather_body(
        &self,
        circuit: &mut Circuit,
        rule: usize,
        premises: &[Lit],
        body: &mut Vec<Lit>,
    ) {
        if let Some(weights) = &self.weights[rule] {
            body.push(weights.sum(premises).at_least(circuit, weights.bound));
        } else {
            body.extend(premises.iter().chain(&self.conditions[rule]));
        }
    }
}
