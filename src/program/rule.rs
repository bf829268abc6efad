//! Rules, as callers write them and as they are stored.

use super::atom::{Atom, Literal};
use super::statements::add_weights;
use crate::error::Error;

/// The body of a [`Rule`]. An array or vector of atoms or literals converts to a conjunction.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Body {
    literals: Vec<Literal>,
    weights: Vec<i64>,
    bound: Option<i64>,
}

impl Body {
    /// The body that holds when all the literals do. [`Body::default`] is the empty one.
    pub fn all(literals: impl IntoIterator<Item = impl Into<Literal>>) -> Body {
        Body { literals: literals.into_iter().map(Into::into).collect(), ..Body::default() }
    }

    /// The body that holds when the weights of the true literals add up to `bound` or more.
    /// No weight may be negative.
    pub fn at_least(
        bound: i64,
        terms: impl IntoIterator<Item = (impl Into<Literal>, i64)>,
    ) -> Body {
        let (literals, weights) = terms.into_iter().map(|(l, weight)| (l.into(), weight)).unzip();
        Body { literals, weights, bound: Some(bound) }
    }

    /// The literals, in the order given.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    /// The bound and one weight for each literal, unless this is a conjunction.
    pub fn weights(&self) -> Option<(i64, &[i64])> {
        self.bound.map(|bound| (bound, &self.weights[..]))
    }

    /// The body that holds in the same interpretations, and has no negative weight: a literal
    /// with the weight `-w` becomes its complement with the weight `w`, and the bound rises by `w`.
    ///
    /// # Errors
    /// The weights add up to more than 2^61, signs aside.
    pub(crate) fn without_negative_weights(mut self) -> Result<Body, Error> {
        add_weights(0, self.weights.iter().copied())?;
        for (literal, weight) in self.literals.iter_mut().zip(&mut self.weights) {
            if *weight < 0 {
                (*literal, *weight) = (!*literal, -*weight);
                // A bound that saturates is out of reach either way.
                self.bound = self.bound.map(|bound| bound.saturating_add(*weight));
            }
        }
        Ok(self)
    }
}

impl<L: Into<Literal>, const N: usize> From<[L; N]> for Body {
    fn from(literals: [L; N]) -> Body {
        Body::all(literals)
    }
}

impl<L: Into<Literal>> From<Vec<L>> for Body {
    fn from(literals: Vec<L>) -> Body {
        Body::all(literals)
    }
}

/// A rule, to hand to [`Program::add_rule`](crate::Program::add_rule).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    choice: bool,
    head: Vec<Atom>,
    body: Body,
}

impl Rule {
    /// `a.`
    pub fn fact(atom: Atom) -> Rule {
        Rule::normal(atom, Body::default())
    }

    /// `a :- body.`
    pub fn normal(head: Atom, body: impl Into<Body>) -> Rule {
        Rule::disjunction([head], body)
    }

    /// `:- body.`
    pub fn constraint(body: impl Into<Body>) -> Rule {
        Rule::disjunction([], body)
    }

    /// `a ; b :- body.`
    pub fn disjunction(head: impl IntoIterator<Item = Atom>, body: impl Into<Body>) -> Rule {
        Rule { choice: false, head: head.into_iter().collect(), body: body.into() }
    }

    /// `{ a ; b } :- body.`
    pub fn choice(head: impl IntoIterator<Item = Atom>, body: impl Into<Body>) -> Rule {
        Rule { choice: true, ..Rule::disjunction(head, body) }
    }

    /// Whether the head is a choice rather than a disjunction.
    pub fn is_choice(&self) -> bool {
        self.choice
    }

    /// The head atoms, in the order given.
    pub fn head(&self) -> &[Atom] {
        &self.head
    }

    /// The body.
    pub fn body(&self) -> &Body {
        &self.body
    }

    pub(crate) fn as_ref(&self) -> RuleRef<'_> {
        let Body { literals, weights, bound } = &self.body;
        RuleRef { choice: self.choice, head: &self.head, body: literals, weights, bound: *bound }
    }
}

/// A borrowed rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RuleRef<'a> {
    pub choice: bool,
    pub head: &'a [Atom],
    pub body: &'a [Literal],
    /// One for each body literal in a weight body, and empty in a conjunction.
    pub weights: &'a [i64],
    /// Present in a weight body.
    pub bound: Option<i64>,
}

impl<'a> RuleRef<'a> {
    /// A disjunctive rule whose body is a conjunction.
    #[inline]
    pub fn plain(head: &'a [Atom], body: &'a [Literal]) -> Self {
        RuleRef { choice: false, head, body, weights: &[], bound: None }
    }

    /// The body as weighted literals. In a conjunction each weighs 1.
    #[inline]
    pub fn terms(self) -> impl Iterator<Item = (Literal, i64)> + Clone + 'a {
        let weight = move |i: usize| self.weights.get(i).copied().unwrap_or(1);
        self.body.iter().enumerate().map(move |(i, &literal)| (literal, weight(i)))
    }

    /// The weight that the true [terms](Self::terms) must reach for the body to hold.
    #[inline]
    pub fn threshold(self) -> i64 {
        self.bound.unwrap_or(self.body.len() as i64)
    }

    #[inline]
    pub fn positive_body(self) -> impl Iterator<Item = Atom> + Clone + 'a {
        self.body.iter().filter(|l| l.is_positive()).map(|l| l.atom())
    }

    pub fn to_rule(self) -> Rule {
        let (literals, weights) = (self.body.to_vec(), self.weights.to_vec());
        let body = Body { literals, weights, bound: self.bound };
        Rule { choice: self.choice, head: self.head.to_vec(), body }
    }
}

/// Where a rule ends in each array, and so where the next one starts.
#[derive(Clone, Copy, Debug, Default)]
struct End {
    /// Twice that place, and one more for a choice.
    head: u32,
    body: u32,
    sum: u32,
}

/// A list of rules in a few flat arrays.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    /// One for each rule, after one that is all zero.
    ends: Vec<End>,
    heads: Vec<Atom>,
    bodies: Vec<Literal>,
    /// The bound followed by the weights, or nothing for a conjunction.
    sums: Vec<i64>,
}

impl Default for Rules {
    fn default() -> Self {
        Rules {
            ends: vec![End::default()],
            heads: Vec::new(),
            bodies: Vec::new(),
            sums: Vec::new(),
        }
    }
}

// Most passes read one part of each rule, and only inlining spares them the other parts.
impl Rules {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn heads(&self) -> &[Atom] {
        &self.heads
    }

    /// The number of occurrences of atoms.
    pub fn size(&self) -> usize {
        self.heads.len() + self.bodies.len()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> RuleRef<'_> {
        let (end, start) = (self.ends[index + 1], self.ends[index]);
        let head =
            self.heads.get(start.head as usize / 2..end.head as usize / 2).unwrap_or_default();
        let body = self.bodies.get(start.body as usize..end.body as usize).unwrap_or_default();
        let (bound, weights) = match self.sums.get(start.sum as usize..end.sum as usize) {
            Some([bound, weights @ ..]) => (Some(*bound), weights),
            _ => (None, &[][..]),
        };
        RuleRef { choice: end.head % 2 == 1, head, body, weights, bound }
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = RuleRef<'_>> + Clone {
        (0..self.len()).map(
            #[inline(always)]
            |index| self.get(index),
        )
    }

    #[inline(always)]
    pub fn push(&mut self, rule: RuleRef<'_>) {
        // These are too short for a call that copies memory.
        rule.head.iter().for_each(|&atom| self.heads.push(atom));
        rule.body.iter().for_each(|&literal| self.bodies.push(literal));
        if let Some(bound) = rule.bound {
            self.sums.push(bound);
            self.sums.extend(rule.weights);
        }
        let [head, body, sum] =
            [self.heads.len(), self.bodies.len(), self.sums.len()].map(|n| n as u32);
        self.ends.push(End { head: 2 * head + u32::from(rule.choice), body, sum });
    }

    pub fn truncate(&mut self, len: usize) {
        self.ends.truncate(len + 1);
        let end = self.ends[self.len()];
        self.heads.truncate(end.head as usize / 2);
        self.bodies.truncate(end.body as usize);
        self.sums.truncate(end.sum as usize);
    }
}
