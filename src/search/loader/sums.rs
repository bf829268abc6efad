//! Gives the native search the thresholds that are in use.

use super::gates::Loader;
use crate::encode::{Circuit, Gate, Lit};

impl Loader {
    /// Writes all definitions. Sums come last, when the clauses have settled what they can.
    pub fn finish(&mut self, circuit: &Circuit) {
        self.define(circuit);
        let side = |lit: Lit| {
            let (terms, number) = circuit.threshold_of(lit.node());
            (Lit::of_node(terms).is(!lit.is_negated()), number, lit)
        };
        let mut thresholds: Vec<(Lit, i64, Lit)> = self.thresholds.drain(..).map(side).collect();
        thresholds.sort_unstable();
        for group in thresholds.chunk_by(|a, b| a.0 == b.0) {
            let (side, Loader { literals, search, counters, .. }) = (group[0].0, &mut *self);
            let native = |lit| literals.get(lit);
            let terms = circuit.terms_of(side.node());
            let total: i64 = terms.clone().map(|term| term.1).sum();
            let bound = |&(_, number, lit): &(Lit, i64, Lit)| {
                Some((if side.is_negated() { total - number + 1 } else { number }, native(lit)?))
            };
            let mut bounds: Vec<_> = group.iter().filter_map(bound).collect();
            bounds.sort_unstable();
            let helpful = |(lit, w): (Lit, i64)| Some((native(lit.is(!side.is_negated()))?, w));
            let terms = || terms.filter_map(helpful).collect();
            let mut sum = counters.get(&side).and_then(|counter| counter.sum);
            search.constraints().add_bounds(terms, &bounds, &mut sum);
            if sum.is_some() {
                let counter = counters.entry(side).or_default();
                counter.sum = sum;
                counter.thresholds.extend(group.iter().map(|threshold| threshold.2));
            }
        }
    }

    /// The program's thresholds on the sums that are `due`, which gets the number of their
    /// explanations too. Each comes once.
    pub fn take_thresholds(
        &mut self,
        circuit: &Circuit,
        due: impl Fn(&[Lit], u64) -> bool,
    ) -> Vec<Lit> {
        let mut taken = Vec::new();
        for counter in self.counters.values_mut() {
            let (sum, thresholds) = (counter.sum, &mut counter.thresholds);
            thresholds.retain(|lit| circuit.gate(lit.node()).0 == Gate::Threshold);
            if sum.is_some_and(|sum| due(thresholds, self.search.explanations(sum))) {
                taken.append(thresholds);
            }
        }
        taken
    }
}
