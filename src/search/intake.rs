//! Keeps the native search up to date with the problem.
//!
//! A minor component with head cycles is left to the checks, loops and all, until it first fails.

use super::loader::Loader;
use super::problem::{Problem, Progress, news};
use super::statistics::Statistics;
use crate::encode::{Circuit, ComponentId, Lit};
use crate::table::Table;
use crate::tuning::Tuning;
use index_vec::{IndexSlice, IndexVec};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The work of adding a constraint.
const LOAD_WORK: u64 = 15;

#[derive(Default)]
pub(super) struct Intake {
    pub progress: Progress,
    is_left_out: IndexVec<ComponentId, bool>,
    /// Components whose loops the search is yet to get.
    due: Vec<ComponentId>,
    /// Which of the problem's domain heuristics the search has.
    advice: usize,
}

impl Intake {
    #[inline]
    pub fn is_behind(&self, problem: &Problem) -> bool {
        self.progress.version != problem.version.load(Ordering::Relaxed)
    }

    /// Takes note of components in which a candidate is not minimal.
    pub fn note_failure(&mut self, failed: &[ComponentId]) {
        let was_left_out = |&id: &ComponentId| std::mem::take(&mut self.is_left_out[id]);
        self.due.extend(failed.iter().copied().filter(was_left_out));
    }

    pub fn catch_up(
        &mut self,
        loader: &mut Loader,
        problem: &Problem,
        tuning: &Tuning,
        statistics: &mut Statistics,
    ) {
        let (start, size) = (Instant::now(), loader.search.size());
        let is_setup = self.progress.layers < problem.guidance.len();
        self.progress.version = problem.version.load(Ordering::Relaxed);
        let (components, first) = (&problem.encoding.components, self.is_left_out.len());
        for id in components.ids_since(first) {
            let is_left_out = components.get(id).k > 0 && problem.is_minor(id, tuning);
            self.is_left_out.push(is_left_out);
            self.due.extend((!is_left_out).then_some(id));
        }
        let (due, mut bodies) = (std::mem::take(&mut self.due), Table::<Lit>::default());
        due.iter().for_each(|&id| bodies.push(components.get(id).bodies(&mut problem.write())));
        let circuit = &*problem.read();
        if self.progress.layers == 0 {
            loader.reserve(circuit);
        }
        self.add_clauses(loader, problem, circuit);
        for (&id, bodies) in due.iter().zip(bodies.rows()) {
            loader.add_component(circuit, &components.get(id), IndexSlice::new(bodies));
        }
        for component in components.since(first).filter(|component| component.k > 0) {
            loader.check_early(circuit, component.gates());
        }
        let edges = &problem.encoding.edges;
        if !news(edges, &mut self.progress.edges).is_empty() {
            let edges = edges.iter().map(|edge| (edge.0, edge.1, loader.using(circuit, edge.2)));
            let edges: Vec<_> = edges.collect();
            loader.search.constraints().set_edges(&edges);
        }
        if std::mem::replace(&mut self.advice, problem.advice.1) != problem.advice.1 {
            loader.advise(circuit, &problem.advice.0);
        }
        loader.finish(circuit);
        statistics.work += LOAD_WORK * (loader.search.size() - size);
        statistics.count_size(loader.search.variables(), loader.search.size());
        if is_setup {
            statistics.setup_time += start.elapsed();
        }
    }

    /// Facts come first, since they need no variables, and then the inputs in their order.
    fn add_clauses(&mut self, loader: &mut Loader, problem: &Problem, circuit: &Circuit) {
        let progress = &mut self.progress;
        loader.grow(circuit);
        // A blocking clause would otherwise undo all decisions, most of which would be made again.
        if progress.clauses + 1 == circuit.clauses.len()
            && loader.interpose(circuit, &circuit.clauses[progress.clauses])
        {
            progress.clauses += 1;
        }
        let first = std::mem::replace(&mut progress.clauses, circuit.clauses.len());
        let clauses = circuit.clauses.rows_in(first..progress.clauses);
        for unit in clauses.clone().filter(|clause| clause.len() == 1) {
            loader.add_fact(circuit, unit[0]);
        }
        for guidance in news(&problem.guidance, &mut progress.layers) {
            guidance
                .favourites
                .iter()
                .chain(&guidance.signs)
                .for_each(|&lit| loader.set_phase(lit));
            guidance.order.iter().for_each(|&input| _ = loader.using(circuit, input));
        }
        for &gate in news(&problem.reported, &mut progress.reported) {
            loader.using(circuit, gate);
        }
        loader.define(circuit);
        for clause in clauses.filter(|clause| clause.len() != 1) {
            loader.add_clause(circuit, clause);
            loader.define(circuit);
        }
    }
}
