//! Prepares all workers for a step of a theory, so that its literals mean the same to each.
//!
//! A step is set up in the first worker's search. When it starts, the others get a variable of the
//! same number for each new one, and the new clauses. Variables that are made while it runs are
//! *private*: their numbers mean something else to each worker. When it ends, all searches are
//! padded to the same length, so the next step's variables agree again.

use super::host::{Link, Theory, add_input};
use crate::encode::{Circuit, Lit, Sum};
use crate::index::{Key, keys};
use crate::native::{self, Search, Var};
use crate::program::Literal;
use crate::search::loader::Loader;
use crate::search::portfolio::Portfolio;
use crate::search::problem::{Problem, read_on};
use crate::search::request::{Meter, Stopped};
use crate::search::worker::Worker;
use crate::table::Table;
use std::ops::Range;

/// What the workers have in common of a theory.
#[derive(Default)]
pub(in crate::search) struct Common {
    /// Its variables that tell answer sets apart. The lasting ones come first.
    inputs: Vec<Lit>,
    lasting_inputs: usize,
    /// What every search of the present step assumes, while there is one.
    guard: Option<Lit>,
    /// The worker that has the rest of the step to itself.
    pub sole_worker: Option<usize>,
    /// How many variables every worker has, and for how many layers it has the phases.
    variables: usize,
    layers: usize,
    /// The positions of the private variables of earlier steps, in order.
    private: Vec<Range<usize>>,
    /// The clauses that only the first worker has so far.
    clauses: Table<Lit>,
}

impl Portfolio {
    pub fn has_theory(&self) -> bool {
        self.theory.is_some()
    }

    /// Gives each worker its part of a theory. This comes before the first search.
    pub fn set_theory(&mut self, mut part: impl FnMut(usize) -> Box<dyn Theory>) {
        for (number, worker) in self.workers.iter_mut().enumerate() {
            debug_assert_eq!(loader_of(worker).search.variables(), 1);
            worker.proposers.native.link = Some(Link { theory: part(number), inputs: Vec::new() });
        }
        self.theory = Some(Common { variables: 1, ..Common::default() });
    }

    pub fn native_search(&self, worker: usize) -> &Search {
        &self.workers[worker].proposers.native.loader.search
    }

    pub fn native_search_mut(&mut self, worker: usize) -> &mut Search {
        &mut loader_of(&mut self.workers[worker]).search
    }

    /// There has to be a theory.
    pub fn setup(&mut self) -> Setup<'_> {
        let common = self.theory.as_mut().expect("only a theory asks for its setup");
        let (first, others) = self.workers.split_first_mut().expect("there is a worker");
        Setup { first, others, problem: &mut self.problem, common }
    }

    /// Gives the first worker the whole problem, and the definitions of the theory's gates.
    pub fn load_native(&mut self, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        self.workers[0].proposers.native.catch_up(&self.problem, meter)
    }

    pub fn theory_guard(&self) -> Option<Lit> {
        self.theory.as_ref()?.guard
    }

    /// The theory's variables that tell the last answer set from others. A search may add to them.
    ///
    /// If its worker has private ones, that worker has the rest of the step to itself. Another would
    /// lack their clauses, and find the same answer set for each of their values.
    #[inline]
    pub fn claim_theory_inputs(&mut self) -> &[Lit] {
        let Some(common) = &mut self.theory else { return &[] };
        if let Some(link) = &mut self.workers[self.winner].proposers.native.link
            && !link.inputs.is_empty()
        {
            common.inputs.append(&mut link.inputs);
            common.sole_worker = Some(self.winner);
        }
        &common.inputs
    }
}

fn loader_of(worker: &mut Worker) -> &mut Loader {
    &mut worker.proposers.native.loader
}

/// The workers between two steps of a theory. Its literals are those of the first.
pub(crate) struct Setup<'a> {
    first: &'a mut Worker,
    others: &'a mut [Worker],
    problem: &'a mut Problem,
    common: &'a mut Common,
}

impl Setup<'_> {
    fn loader(&self) -> &Loader {
        &self.first.proposers.native.loader
    }

    /// Whether the literal's number means something else to each worker.
    pub fn is_private(&self, lit: native::Lit) -> bool {
        let (ranges, position) = (&self.common.private, lit.var().position());
        let at = ranges.partition_point(|range| range.end <= position);
        ranges.get(at).is_some_and(|range| range.contains(&position))
    }

    /// A new variable. Answer sets that differ only in it are two if it `counts`.
    pub fn add_variable(&mut self, counts: bool) -> native::Lit {
        let lit = add_input(loader_of(self.first), self.problem);
        if counts {
            self.common.inputs.push(self.loader().meaning(lit));
            self.common.lasting_inputs += 1;
        }
        lit
    }

    /// Requires one of the literals.
    pub fn add_clause(&mut self, clause: &[native::Lit]) {
        let loader = loader_of(self.first);
        loader.search.constraints().add_clause(clause.iter().copied());
        if !self.others.is_empty() {
            self.common.clauses.push(clause.iter().map(|&lit| loader.meaning(lit)));
        }
    }

    /// The literal that holds when all these of the program do.
    pub fn conjunction(&mut self, literals: &[Literal]) -> native::Lit {
        let gates = literals.iter().map(|&literal| self.problem.encoding.gate(literal));
        let gate = self.problem.write().and(gates);
        self.literal_of(gate)
    }

    /// The literal that holds when the true terms reach the bound.
    pub fn at_least(&mut self, terms: &[(native::Lit, i64)], bound: i64) -> native::Lit {
        let sum = Sum::new(terms.iter().map(|&(lit, weight)| (self.loader().meaning(lit), weight)));
        let gate = sum.threshold(&mut self.problem.write(), bound);
        self.literal_of(gate)
    }

    /// A literal for a gate that is not private. The definition waits for
    /// [`Portfolio::load_native`].
    fn literal_of(&mut self, gate: Lit) -> native::Lit {
        let lit = using(loader_of(self.first), &self.problem.read(), gate);
        if !self.is_private(lit) {
            return lit;
        }
        let copy = self.add_variable(false);
        self.add_clause(&[!copy, lit]);
        self.add_clause(&[copy, !lit]);
        copy
    }

    /// Has the calls from now on assume `guard`, and add the terms to the cost at their priorities.
    pub fn start_step(
        &mut self,
        guard: native::Lit,
        costs: impl Iterator<Item = (i32, native::Lit, i64)>,
    ) {
        let first = &*loader_of(self.first);
        let by_priority = &mut self.problem.encoding.theory_costs;
        by_priority.clear();
        for (priority, lit, weight) in costs {
            by_priority.entry(priority).or_default().push((first.meaning(lit), weight));
        }
        let (common, problem) = (&mut *self.common, &*self.problem);
        let layers = read_on(&problem.guidance, &mut common.layers);
        for loader in self.others.iter_mut().map(loader_of) {
            loader.grow(&problem.read());
            for layer in layers {
                layer.favourites.iter().chain(&layer.signs).for_each(|&lit| loader.set_phase(lit));
            }
            for var in keys::<Var>(common.variables..first.search.variables()) {
                let lit = add_variable_for(loader, problem, first.meaning(var.is(true)));
                debug_assert_eq!(lit, var.is(true));
            }
            let circuit = &*problem.read();
            loader.grow(circuit);
            common.clauses.rows().for_each(|clause| loader.add_clause(circuit, clause));
        }
        common.clauses = Table::default();
        common.variables = first.search.variables();
        common.guard = Some(first.meaning(guard));
    }

    /// Ends the step, if one has started.
    pub fn end_step(&mut self) {
        let Setup { first, others, problem, common } = self;
        if common.guard.take().is_none() {
            return;
        }
        common.inputs.truncate(common.lasting_inputs);
        common.sole_worker = None;
        let lengths = others.iter_mut().map(|worker| loader_of(worker).search.variables());
        let longest = lengths.fold(loader_of(first).search.variables(), usize::max);
        if !others.is_empty() && longest > common.variables {
            common.private.push(common.variables..longest);
        }
        common.variables = longest;
        for worker in others.iter_mut().chain([&mut **first]) {
            worker.proposers.native.link.iter_mut().for_each(|link| link.inputs.clear());
            let loader = loader_of(worker);
            while loader.search.variables() < longest {
                let padding = add_input(loader, problem);
                loader.search.constraints().add_clause([!padding]);
            }
        }
    }
}

fn using(loader: &mut Loader, circuit: &Circuit, gate: Lit) -> native::Lit {
    loader.grow(circuit);
    loader.using(circuit, gate)
}

/// Gives a search exactly one new variable, which is equivalent to a node.
fn add_variable_for(loader: &mut Loader, problem: &Problem, node: Lit) -> native::Lit {
    let is_known = loader.existing(node).is_some();
    let lit = using(loader, &problem.read(), node);
    if !is_known {
        return lit;
    }
    let copy = add_input(loader, problem);
    loader.search.constraints().add_clause([!copy, lit]);
    loader.search.constraints().add_clause([copy, !lit]);
    copy
}
