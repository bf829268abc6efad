//! A cyclic component of the positive dependency graph, as the minimality check sees it.
//!
//! Minimality splits over components. Within one, all that is outside is read from the candidate,
//! so a rule comes down to `heads ← premises` under some conditions: its outside body, its
//! negative body, and the falsity of its outside head atoms.

use super::completion::OtherHeads;
use super::{Circuit, Lit, Sum};
use crate::program::{Atom, Literal, RuleRef};
use crate::simplify::Layer;
use crate::structure::{cyclic_components, greedy_cover};
use crate::table::Table;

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
#[derive(Default)]
pub(crate) struct Component {
    /// Each atom in its layer.
    pub atoms: Vec<Atom>,
    /// The paper's v[a]: whether each atom is in the candidate.
    pub truth: Vec<Lit>,
    pub heads: Table<u32>,
    pub premises: Table<u32>,
    pub conditions: Table<Lit>,
    pub weights: Vec<Option<Box<Weights>>>,
    /// For each atom, the rules with it in the head.
    pub deriving: Table<u32>,
    /// For each atom, the rules with it as a premise, and its position there.
    pub using: Table<(u32, u32)>,
    /// The paper's X, as a flag for each atom.
    pub in_backdoor: Vec<bool>,
    /// The size of X.
    pub k: usize,
    /// The atom that yields the most head atoms of disjunctions by itself. In a saturation
    /// encoding, this is the one that saturates.
    pub hub: Option<usize>,
}

impl Component {
    /// The components of a layer. Their backdoors hold the atoms that are `given`.
    pub fn all(
        circuit: &mut Circuit,
        layer: &Layer,
        truth: &[Lit],
        given: impl Fn(Atom) -> bool,
    ) -> Vec<Component> {
        let mut place: Vec<Option<(u32, u32)>> = vec![None; truth.len()];
        let mut components: Vec<Component> = Vec::new();
        for (members, index) in cyclic_components(truth.len(), &layer.rules).rows().zip(0..) {
            members
                .iter()
                .zip(0..)
                .for_each(|(&atom, at)| place[atom as usize] = Some((index, at)));
            components.push(Component {
                atoms: members.iter().map(|&atom| Atom::new(atom as usize)).collect(),
                truth: members.iter().map(|&atom| truth[atom as usize]).collect(),
                ..Component::default()
            });
        }
        let mut head: Vec<(Option<(u32, u32)>, Lit)> = Vec::new();
        let mut conditions = Vec::new();
        for rule in layer.rules.iter().filter(|r| r.head.iter().any(|a| place[a.index()].is_some()))
        {
            head.clear();
            head.extend(rule.head.iter().map(|atom| (place[atom.index()], truth[atom.index()])));
            head.sort_unstable();
            let others = (head.len() > 1)
                .then(|| OtherHeads::new(circuit, head.iter().map(|h| h.1).collect()));
            let mut end = 0;
            for group in head.chunk_by(|a, b| a.0.map(|p| p.0) == b.0.map(|p| p.0)) {
                end += group.len();
                let Some((index, _)) = group[0].0 else { continue };
                conditions.clear();
                conditions
                    .extend(others.iter().flat_map(|o| o.false_outside(end - group.len()..end)));
                // A choice rule only asks for its atom if the candidate has it.
                conditions.extend(rule.choice.then_some(group[0].1));
                let inside = |literal: Literal| {
                    let place = place[literal.atom().index()]?;
                    (literal.is_positive() && place.0 == index).then_some(place.1)
                };
                let heads = group.iter().filter_map(|atom| Some(atom.0?.1));
                components[index as usize].push(rule, heads, &mut conditions, inside, truth);
            }
        }
        components.iter_mut().for_each(|component| component.index(&given));
        components
    }

    fn push(
        &mut self,
        rule: RuleRef<'_>,
        heads: impl Iterator<Item = u32>,
        conditions: &mut Vec<Lit>,
        inside: impl Fn(Literal) -> Option<u32>,
        truth: &[Lit],
    ) {
        let outside = rule.terms().filter(|term| inside(term.0).is_none());
        let outside =
            outside.map(|(l, weight)| (truth[l.atom().index()].is(l.is_positive()), weight));
        let mut weights = None;
        if let Some(bound) = rule.bound {
            let inside = rule.terms().filter(|term| inside(term.0).is_some()).map(|term| term.1);
            weights = Some(Box::new(Weights {
                bound,
                inside: inside.collect(),
                outside: outside.collect(),
            }));
        } else {
            conditions.extend(outside.map(|term| term.0));
        }
        if !conditions.contains(&Lit::FALSE) {
            self.heads.push(heads);
            self.premises.push(rule.body.iter().filter_map(|&literal| inside(literal)));
            self.conditions.push(conditions.iter().copied().filter(|&lit| lit != Lit::TRUE));
            self.weights.push(weights);
        }
    }

    fn index(&mut self, given: impl Fn(Atom) -> bool) {
        let heads = self
            .heads
            .rows()
            .zip(0..)
            .flat_map(|(heads, rule)| heads.iter().map(move |&atom| (atom as usize, rule)));
        let premises = self.premises.rows().zip(0..).flat_map(|(premises, rule)| {
            premises.iter().zip(0..).map(move |(&atom, at)| (atom as usize, (rule, at)))
        });
        self.deriving = Table::grouped(self.len(), heads);
        self.using = Table::grouped(self.len(), premises);
        let has_head_cycle = self.heads.rows().any(|heads| heads.len() > 1);
        let given = |atom: usize| has_head_cycle && given(self.atoms[atom]);
        self.in_backdoor = greedy_cover(&self.heads, &self.deriving, given);
        self.k = self.in_backdoor.iter().filter(|&&inside| inside).count();
        self.hub = self.find_hub();
    }

    fn find_hub(&self) -> Option<usize> {
        let mut is_guessed = vec![false; self.len()];
        let disjunctions = self.heads.rows().filter(|heads| heads.len() > 1);
        disjunctions.flatten().for_each(|&atom| is_guessed[atom as usize] = true);
        let mut yields = vec![0u32; self.len()];
        for rule in self.rules() {
            if let (&[head], &[premise]) = (&self.heads[rule], &self.premises[rule]) {
                yields[premise as usize] += u32::from(is_guessed[head as usize]);
            }
        }
        (0..self.len()).filter(|&atom| yields[atom] > 0).max_by_key(|&atom| yields[atom])
    }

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
