//! Asks the native search where to split a problem.

use super::portfolio::Portfolio;
use super::statistics::Statistics;
use crate::encode::Lit;
use crate::program::Atom;
use hashbrown::HashSet;

impl Portfolio {
    /// A good atom to split on, unless propagating the assumptions leaves none.
    pub fn branching_atom(&mut self, assumed: &[Lit], statistics: &mut Statistics) -> Option<Atom> {
        let native = &mut self.workers[0].proposers.native;
        native.catch_up(&self.problem, statistics);
        let (loader, mut seen) = (&mut native.loader, HashSet::new());
        let gates = self.problem.encoding.truth().iter().enumerate();
        let (atoms, candidates): (Vec<Atom>, Vec<_>) = gates
            .filter(|(_, gate)| seen.insert(gate.node()))
            .filter_map(|(index, &gate)| Some((Atom::new(index), loader.existing(gate)?)))
            .unzip();
        let assumed: Vec<_> = assumed.iter().filter_map(|&gate| loader.existing(gate)).collect();
        loader.search.look_ahead(&assumed, &candidates).map(|at| atoms[at])
    }
}
