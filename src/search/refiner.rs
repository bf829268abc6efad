//! Excludes the candidates that fail in one component.

use super::generaliser::Generaliser;
use super::policy::Ledger;
use super::problem::Problem;
use super::proposers::Proposers;
use super::request::Meter;
use super::strategy::Strategy;
use crate::check::Checker;
use crate::encode::{Assignment, Component, Lit, add_block, add_nogood};
use crate::tuning::Tuning;
use std::sync::atomic::Ordering;

/// The bytes that a block, or the template of the strong ones, takes for each literal of the
/// component.
const LITERAL_BYTES: usize = 200;

/// The order of a block's derivations takes up to this many clauses, or the square of the
/// component's size, at this many bytes each.
const ORDER_CLAUSES: usize = 100_000;
const ORDER_BYTES: usize = 64;

pub(super) struct Refiner {
    /// Has the witness against the candidate.
    pub checker: Checker,
    strategy: Strategy,
    ledger: Ledger,
    /// For witnesses in general, and for those that lack the saturation atom, once asked for.
    generalisers: [Option<Option<Box<Generaliser>>>; 2],
}

impl Refiner {
    pub fn new(component: &Component<'_>, strategy: Strategy, tuning: &Tuning) -> Refiner {
        let ledger = Ledger::new(component, tuning);
        Refiner { checker: Checker::default(), strategy, ledger, generalisers: [None, None] }
    }

    /// Excludes the candidate that the checker has just refused. Returns whether that has added a
    /// block to the SAT instance.
    pub fn refine(
        &mut self,
        problem: &Problem,
        component: &Component<'_>,
        proposers: &mut Proposers,
        tuning: &Tuning,
        meter: &mut Meter<'_>,
    ) -> bool {
        let plan = self.ledger.plan(self.strategy, self.checker.failures);
        if plan.nogoods {
            let sets = self.checker.unfounded_sets(component, tuning);
            let (circuit, candidate) = (&mut problem.write(), proposers.candidate());
            for set in sets.rows() {
                add_nogood(circuit, component, set, candidate, tuning.long_sum);
            }
            meter.statistics.nogoods += sets.len() as u64;
        }
        // Without room for a block the meter has stopped, so the candidate does not come again.
        let size = component.size();
        let bytes =
            LITERAL_BYTES * size + ORDER_BYTES * ORDER_CLAUSES.min(size.saturating_mul(size));
        let has_room = (plan.block || plan.strong_block) && meter.reserve(bytes).is_ok();
        let mut is_strong = false;
        if plan.strong_block && has_room {
            is_strong = self.generalise(problem, component, proposers.candidate());
        }
        meter.statistics.strong_blocks += u64::from(is_strong);
        problem.version.fetch_add(usize::from(plan.nogoods || is_strong), Ordering::Relaxed);
        // Without nogoods, the plain blocks are what bounds the number of rounds.
        let mut has_block = false;
        if plan.block && has_room && !(is_strong && plan.nogoods) {
            has_block = self.add_block(problem, component, proposers);
        }

        // Unless it lacks an atom that must be true, the smaller model is a step towards a
        // minimal one, and the next candidate had best lie within it.
        let atoms = component.truth.iter().zip(&self.checker.smaller);
        let lacking = atoms.filter(|atom| !*atom.1).map(|atom| !*atom.0);
        if component.k > 0 && lacking.clone().all(|lit| lit != Lit::FALSE) {
            proposers.hint(lacking);
        }
        has_block
    }

    /// Requires a strong block of all searches, if one pays.
    fn generalise(
        &mut self,
        problem: &Problem,
        component: &Component<'_>,
        candidate: &Assignment,
    ) -> bool {
        let witness = &self.checker.smaller;
        let saturation_atom = component
            .saturation_atom
            .filter(|&a| !witness[a] && candidate.holds(component.truth[a]));
        let generaliser = self.generalisers[usize::from(saturation_atom.is_some())]
            .get_or_insert_with(|| Generaliser::new(component, saturation_atom).map(Box::new));
        generaliser.as_mut().is_some_and(|generaliser| {
            let inputs = &problem.encoding.inputs;
            generaliser.refine(&mut problem.write(), inputs, component, candidate, witness)
        })
    }

    /// A plain block is one worker's own choice, and only its SAT instance gets it.
    fn add_block(
        &mut self,
        problem: &Problem,
        component: &Component<'_>,
        proposers: &mut Proposers,
    ) -> bool {
        let circuit = &mut problem.write();
        let nodes = circuit.len();
        let block = circuit.apart(|circuit| add_block(circuit, component, &self.checker.smaller));
        let size = circuit.len() - nodes + block.len();
        let is_bought = self.ledger.buy_block(self.strategy, size);
        if is_bought {
            log::debug!("block of {size} gates and clauses");
            proposers.sat.add(&block);
        }
        is_bought
    }
}
