//! Gives the native search the thresholds that are in use.

use super::gates::Loader;
use crate::encode::{Circuit, Gate, Lit};
use crate::search::request::{Meter, Stopped};

/// The bytes that a term of a sum takes in the search.
const TERM_BYTES: usize = 120;

/// A threshold's literal, as a lower bound on a sum.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bound {
    /// The node of the terms, negated if the bound is on the negated terms.
    side: Lit,
    number: i64,
    lit: Lit,
}

impl Loader {
    /// Writes all definitions. Sums come last, when the clauses have settled what they can.
    #[inline]
    pub fn finish(&mut self, circuit: &Circuit, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        self.define(circuit, meter)?;
        self.bounds.extend(self.thresholds.drain(..).map(|lit| {
            let (terms, number) = circuit.threshold_of(lit.node());
            Bound { side: Lit::of_node(terms).is(!lit.is_negated()), number, lit }
        }));
        self.bounds.sort_unstable_by(|a, b| b.cmp(a));
        while let Some(&Bound { side, .. }) = self.bounds.last() {
            meter.reserve(TERM_BYTES * circuit.gate(side.node()).1.len())?;
            let start = self.bounds.iter().rposition(|bound| bound.side != side);
            self.add_bounds(circuit, side, start.map_or(0, |other| other + 1));
        }
        self.bounds = Vec::new();
        Ok(())
    }

    /// Adds the bounds from `start` on, which are those on one side of some terms.
    fn add_bounds(&mut self, circuit: &Circuit, side: Lit, start: usize) {
        let Loader { literals, search, counters, bounds, .. } = self;
        let terms = circuit.terms_of(side.node());
        let total: i64 = terms.clone().map(|term| term.1).sum();
        let guarded = |&Bound { number, lit, .. }: &Bound| {
            Some((if side.is_negated() { total - number + 1 } else { number }, literals.get(lit)?))
        };
        let mut guards: Vec<_> = bounds[start..].iter().filter_map(guarded).collect();
        guards.sort_unstable();
        let helpful = |(lit, w): (Lit, i64)| Some((literals.get(lit.is(!side.is_negated()))?, w));
        let terms = || terms.filter_map(helpful).collect();
        let mut sum = counters.get(&side).and_then(|counter| counter.sum);
        search.constraints().add_bounds(terms, &guards, &mut sum);
        if sum.is_some() {
            let counter = counters.entry(side).or_default();
            counter.sum = sum;
            counter.thresholds.extend(bounds[start..].iter().rev().map(|bound| bound.lit));
        }
        bounds.truncate(start);
    }

    /// The program's thresholds on the sums that are `due`, which gets the number of their
    /// explanations too. Each comes once.
    pub fn take_thresholds(
        &mut self,
        circuit: &Circuit,
        mut due: impl FnMut(&[Lit], u64) -> bool,
    ) -> Vec<Lit> {
        let mut taken = Vec::new();
        for counter in self.counters.values_mut() {
            let (sum, thresholds) = (counter.sum, &mut counter.thresholds);
            thresholds.retain(|lit| circuit.gate(lit.node()).0 == Gate::Threshold);
            let is_due = sum.is_some_and(|sum| due(thresholds, self.search.explanations(sum)));
            if is_due {
                taken.append(thresholds);
            }
        }
        taken
    }
}
