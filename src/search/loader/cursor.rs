//! Keeps the native search up to date with the problem. A stop may come at any point of that, and
//! the next call goes on from there. Until then the search must not run.
//!
//! A minor component with head cycles is left to the checks, loops and all, until it first fails.

use super::gates::Loader;
use super::integers::IntegerCursor;
use super::loops::LoopQueue;
use crate::encode::{Circuit, ComponentId, Edge};
use crate::search::problem::{Cursor, Problem};
use crate::search::request::{Meter, Stopped};
use crate::tuning::Tuning;
use index_vec::IndexVec;
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The ticks of adding a constraint.
const LOAD_TICKS: u64 = 15;

/// The bytes that an edge, and a subject or statement of a heuristic, take in the search.
const EDGE_BYTES: usize = 120;
const STATEMENT_BYTES: usize = 80;

/// How much of the problem the native search has.
#[derive(Default)]
pub(in crate::search) struct LoadCursor {
    taken: Cursor,
    /// How many of the circuit's clauses were looked at for facts.
    facts: usize,
    /// How many inputs of the next layer have their variable.
    inputs: usize,
    has_reserved: bool,
    is_left_out: IndexVec<ComponentId, bool>,
    loops: LoopQueue,
    integers: IntegerCursor,
    /// How many components have their partial check.
    checked: usize,
    heuristic_version: usize,
    is_interrupted: bool,
}

impl LoadCursor {
    #[inline]
    pub fn is_behind(&self, problem: &Problem) -> bool {
        self.is_interrupted || self.taken.version != problem.version.load(Ordering::Relaxed)
    }

    /// How many of the circuit's clauses the search has.
    #[inline]
    pub fn clauses(&self) -> usize {
        self.taken.clauses
    }

    /// Takes note that the circuit has dropped its clauses, all of which the search has.
    pub fn forget_clauses(&mut self) {
        (self.taken.clauses, self.facts) = (0, 0);
    }

    /// Takes note of components in which a candidate is not minimal.
    pub fn note_failure(&mut self, failed: &[ComponentId]) {
        for &id in failed {
            if self.is_left_out[id] {
                self.is_left_out[id] = false;
                self.loops.push(id);
            }
        }
    }

    pub fn catch_up(
        &mut self,
        loader: &mut Loader,
        problem: &Problem,
        tuning: &Tuning,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let is_setup = self.is_interrupted || self.taken.layers < problem.guidance.len();
        let (start, size) = (is_setup.then(Instant::now), loader.search.size());
        self.taken.version = problem.version.load(Ordering::Relaxed);
        let result = self.load(loader, problem, tuning, meter);
        self.is_interrupted = result.is_err();
        meter.statistics.ticks += LOAD_TICKS * (loader.search.size() - size);
        meter.statistics.count_size(loader.search.variables(), loader.search.size());
        if let Some(start) = start {
            meter.statistics.setup_time += start.elapsed();
        }
        result
    }

    fn load(
        &mut self,
        loader: &mut Loader,
        problem: &Problem,
        tuning: &Tuning,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let components = &problem.encoding.components;
        for id in components.ids_since(self.is_left_out.len()) {
            let is_left_out = components.get(id).k > 0 && problem.is_minor(id, tuning);
            self.is_left_out.push(is_left_out);
            if !is_left_out {
                self.loops.push(id);
            }
        }
        if !self.loops.is_empty() {
            self.loops.build_bodies(&mut problem.write(), components, meter)?;
        }
        let circuit = &*problem.read();
        if !self.has_reserved {
            loader.reserve(circuit, meter)?;
            self.has_reserved = true;
        }
        loader.grow(circuit);
        self.integers.load_variables(loader, &problem.encoding.integers, meter)?;
        self.add_clauses(loader, problem, circuit, meter)?;
        self.integers.load_primitives(loader, circuit, &problem.encoding.integers, meter)?;
        self.loops.load(loader, circuit, components, meter)?;
        for component in components.since(self.checked) {
            if component.k > 0 {
                meter.step(component.size())?;
                loader.check_early(circuit, component.gates());
            }
            self.checked += 1;
        }
        let edges = &problem.encoding.edges;
        if self.taken.edges < edges.len() {
            meter.reserve(EDGE_BYTES * edges.len())?;
            let native = |edge: &Edge| (edge.from, edge.to, loader.using(circuit, edge.condition));
            let native_edges: Vec<_> = edges.iter().map(native).collect();
            loader.search.constraints().set_edges(&native_edges);
            self.taken.edges = edges.len();
        }
        if self.heuristic_version != problem.heuristic_version {
            meter.reserve(STATEMENT_BYTES * problem.heuristic.statements.len())?;
            loader.set_heuristic(circuit, &problem.heuristic);
            self.heuristic_version = problem.heuristic_version;
        }
        loader.finish(circuit, meter)
    }

    /// Facts come first, since they need no variables, and then the inputs in their order.
    fn add_clauses(
        &mut self,
        loader: &mut Loader,
        problem: &Problem,
        circuit: &Circuit,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let (taken, clauses) = (&mut self.taken, &circuit.clauses);
        // A blocking clause would otherwise undo all decisions, most of which would be made again.
        if taken.clauses + 1 == clauses.len() && loader.has_all(circuit, &clauses[taken.clauses]) {
            loader.add_during_search(&clauses[taken.clauses]);
            (taken.clauses, self.facts) = (clauses.len(), clauses.len());
        }
        for clause in clauses.rows_in(self.facts..clauses.len()) {
            meter.step(1)?;
            if let [fact] = *clause {
                loader.add_fact(circuit, fact);
            }
            self.facts += 1;
        }
        for guidance in &problem.guidance[taken.layers..] {
            if self.inputs == 0 {
                let phases = guidance.favourites.iter().chain(&guidance.signs);
                phases.for_each(|&lit| loader.set_phase(lit));
            }
            for &input in &guidance.order[self.inputs..] {
                meter.step(2)?;
                loader.using(circuit, input);
                self.inputs += 1;
            }
            (taken.layers, self.inputs) = (taken.layers + 1, 0);
        }
        for &gate in &problem.reported[taken.reported..] {
            meter.step(2)?;
            loader.using(circuit, gate);
            taken.reported += 1;
        }
        loader.define(circuit, meter)?;
        for clause in clauses.rows_in(taken.clauses..clauses.len()) {
            meter.step(clause.len())?;
            if clause.len() != 1 {
                loader.add_clause(circuit, clause);
            }
            taken.clauses += 1;
            loader.define(circuit, meter)?;
        }
        Ok(())
    }
}
