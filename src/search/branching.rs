//! Asks the native search where to split a problem.

use super::portfolio::Portfolio;
use super::request::Meter;
use crate::encode::Lit;
use crate::program::Atom;
use hashbrown::HashSet;

impl Portfolio {
    /// A good atom to split on, unless propagating the assumptions leaves none or the meter stops.
    pub fn branching_atom(&mut self, assumed: &[Lit], meter: &mut Meter<'_>) -> Option<Atom> {
        let native = &mut self.workers[0].proposers.native;
        native.catch_up(&self.problem, meter).ok()?;
        let (loader, encoding) = (&mut native.loader, &self.problem.encoding);
        let (mut atoms, mut candidates, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for atom in encoding.live_atoms() {
            let gate = encoding.gate(atom.into());
            let is_first = seen.insert(gate.node());
            if is_first && let Some(lit) = loader.existing(gate) {
                atoms.push(atom);
                candidates.push(lit);
            }
        }
        let assumed: Vec<_> = assumed.iter().filter_map(|&gate| loader.existing(gate)).collect();
        loader.search.look_ahead(&assumed, &candidates).map(|at| atoms[at])
    }
}
