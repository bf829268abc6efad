//! A cyclic component of the positive dependency graph, as the minimality check sees it.
//!
//! Minimality splits over components. Within one, all that is outside is read from the candidate,
//! so a rule comes down to `heads ← premises` under some conditions: its outside body, its
//! negative body, and the falsity of its outside head atoms.

use super::circuit::Circuit;
use super::literal::Lit;
use super::sum::Sum;
use crate::index::{index_type, keys};
use crate::table::Rows;
use index_vec::{IndexSlice, IndexVec};

index_type!(
    /// An atom, numbered from 0 within its component.
    pub(crate) struct LocalAtom
);
index_type!(
    /// A rule, numbered from 0 within a component that it has a head atom in.
    pub(crate) struct LocalRule
);

pub(crate) type ByAtom<T> = IndexVec<LocalAtom, T>;
pub(crate) type ByRule<T> = IndexVec<LocalRule, T>;

/// What a weight body has beyond its premises. Such a rule has one head and no conditions.
#[derive(Clone, Copy)]
pub(crate) struct Weights<'a> {
    pub bound: i64,
    /// One for each premise.
    pub inside: &'a [i64],
    pub outside: &'a [(Lit, i64)],
}

impl Weights<'_> {
    /// The body's sum, given gates for its premises.
    pub fn sum(&self, premises: &[Lit]) -> Sum {
        debug_assert_eq!(premises.len(), self.inside.len());
        let inside = premises.iter().copied().zip(self.inside.iter().copied());
        Sum::new(inside.chain(self.outside.iter().copied()))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Component<'a> {
    /// The paper's v[a]: whether each atom is in the candidate.
    pub truth: &'a IndexSlice<LocalAtom, [Lit]>,
    pub heads: Rows<'a, LocalAtom, LocalRule>,
    pub premises: Rows<'a, LocalAtom, LocalRule>,
    pub conditions: Rows<'a, Lit, LocalRule>,
    /// For a weight body, the bound and then the weight of each premise. Absent if there is none.
    pub(super) sums: Option<Rows<'a, i64, LocalRule>>,
    pub(super) outside_terms: Rows<'a, (Lit, i64), LocalRule>,
    /// For each atom, the rules with it in the head.
    pub deriving: Rows<'a, LocalRule, LocalAtom>,
    /// For each atom, the rules with it as a premise, and its position there.
    pub using: Rows<'a, (LocalRule, u32), LocalAtom>,
    /// The paper's X, as a flag for each atom.
    pub in_backdoor: &'a IndexSlice<LocalAtom, [bool]>,
    /// The size of X.
    pub k: usize,
    /// The atom that yields the most head atoms of disjunctions by itself. In a saturation
    /// encoding, this is the one that saturates.
    pub saturation_atom: Option<LocalAtom>,
}

impl<'a> Component<'a> {
    /// The number of atoms.
    pub fn len(&self) -> usize {
        self.truth.len()
    }

    #[inline]
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = LocalAtom> + Clone + use<> {
        keys(0..self.len())
    }

    #[inline]
    pub fn rules(&self) -> impl ExactSizeIterator<Item = LocalRule> + Clone + use<> {
        keys(0..self.heads.len())
    }

    /// The same value for each atom.
    pub fn by_atom<T: Clone>(&self, value: T) -> ByAtom<T> {
        vec![value; self.len()].into()
    }

    /// Present unless the rule's body is a conjunction.
    #[inline]
    pub fn weights(&self, rule: LocalRule) -> Option<Weights<'a>> {
        let (&bound, inside) = self.sums?.row(rule).split_first()?;
        Some(Weights { bound, inside, outside: self.outside_terms.row(rule) })
    }

    #[inline]
    pub fn has_weights(&self, rule: LocalRule) -> bool {
        self.sums.is_some_and(|sums| !sums[rule].is_empty())
    }

    /// The most premises of a weight body.
    pub fn longest_sum(&self) -> usize {
        let rows = self.sums.iter().flat_map(Rows::rows);
        rows.map(|sum| sum.len().saturating_sub(1)).max().unwrap_or(0)
    }

    /// The rules with this atom as a premise.
    #[inline]
    pub fn users(&self, atom: LocalAtom) -> impl Iterator<Item = LocalRule> + use<'a> {
        self.using.row(atom).iter().map(|entry| entry.0)
    }

    /// The number of literals in all rules.
    pub fn size(&self) -> usize {
        self.heads.items().len()
            + self.premises.items().len()
            + self.conditions.items().len()
            + self.outside_terms.items().len()
    }

    /// All that the check reads from a candidate.
    pub fn gates(&self) -> impl Iterator<Item = Lit> {
        let outside = self.outside_terms.items().iter().map(|term| term.0);
        self.truth.iter().chain(self.conditions.items()).copied().chain(outside)
    }

    /// The gate that says that a rule without weights supports its true head atoms.
    pub fn body(&self, circuit: &mut Circuit, rule: LocalRule) -> Lit {
        if self.has_weights(rule) {
            return Lit::TRUE;
        }
        let premises = self.premises[rule].iter().map(|&atom| self.truth[atom]);
        // A choice has its own head as a condition, which a true head meets anyway.
        let is_own = |lit| matches!(self.heads[rule], [head] if self.truth[head] == lit);
        let conditions = self.conditions[rule].iter().copied().filter(|&lit| !is_own(lit));
        circuit.and(premises.chain(conditions))
    }

    /// Appends gates whose conjunction says that a rule applies, given gates for its premises.
    pub fn gather_body(
        &self,
        circuit: &mut Circuit,
        rule: LocalRule,
        premises: &[Lit],
        body: &mut Vec<Lit>,
    ) {
        if let Some(weights) = self.weights(rule) {
            body.push(weights.sum(premises).at_least(circuit, weights.bound));
        } else {
            body.extend(premises.iter().chain(&self.conditions[rule]));
        }
    }
}
