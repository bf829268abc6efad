//! A theory: constraints that only its own code knows, and that take part in the native search.

use super::loader::Loader;
use super::portfolio::Portfolio;
use super::problem::Problem;
use super::request::{Meter, Stopped};
use crate::encode::{Circuit, Lit, Sum};
use crate::error::Error;
use crate::native::{self, Search, Status};
use crate::program::Literal;

pub(crate) trait Theory: Send {
    /// Takes the place of [`Search::solve`].
    fn solve(&mut self, host: &mut Host<'_>, limit: u64) -> Result<Status, Error>;
}

/// A theory, and what it has added to the circuit.
pub(super) struct Link {
    theory: Box<dyn Theory>,
    /// Its variables that tell answer sets apart.
    inputs: Vec<Lit>,
    /// What every search of the present call assumes.
    guard: Lit,
}

impl Link {
    pub fn solve(
        &mut self,
        loader: &mut Loader,
        problem: &Problem,
        limit: u64,
    ) -> Result<Status, Error> {
        self.theory.solve(&mut Host { loader, problem, inputs: &mut self.inputs }, limit)
    }
}

/// The native search, with the circuit whose nodes its variables are.
pub(crate) struct Host<'a> {
    loader: &'a mut Loader,
    problem: &'a Problem,
    inputs: &'a mut Vec<Lit>,
}

impl Host<'_> {
    #[inline]
    pub fn search(&self) -> &Search {
        &self.loader.search
    }

    #[inline]
    pub fn search_mut(&mut self) -> &mut Search {
        &mut self.loader.search
    }

    #[inline]
    pub fn reborrow(&mut self) -> Host<'_> {
        Host { loader: self.loader, problem: self.problem, inputs: self.inputs }
    }

    /// The literal of a gate, whose definition waits for [`Portfolio::load_native`].
    fn build(&mut self, gate: impl FnOnce(&mut Circuit) -> Lit) -> native::Lit {
        let circuit = &mut *self.problem.write();
        let gate = gate(circuit);
        self.loader.grow(circuit);
        self.loader.using(circuit, gate)
    }

    /// A new variable. Answer sets that differ only in it are two if it `counts`.
    pub fn add_variable(&mut self, counts: bool) -> native::Lit {
        let lit = self.build(Circuit::input);
        if counts {
            self.inputs.push(self.loader.meaning(lit));
        }
        lit
    }

    /// The literal that holds when all these of the program do.
    pub fn conjunction(&mut self, literals: &[Literal]) -> native::Lit {
        let encoding = &self.problem.encoding;
        self.build(|circuit| circuit.and(literals.iter().map(|&literal| encoding.gate(literal))))
    }

    /// The literal that holds when the true terms reach the bound.
    pub fn at_least(&mut self, terms: &[(native::Lit, i64)], bound: i64) -> native::Lit {
        let sum = Sum::new(terms.iter().map(|&(lit, weight)| (self.loader.meaning(lit), weight)));
        self.build(|circuit| sum.threshold(circuit, bound))
    }
}

/// A portfolio with a theory has one worker, which only searches natively.
impl Portfolio {
    fn link(&self) -> Option<&Link> {
        self.workers[0].proposers.native.link.as_ref()
    }

    pub fn has_theory(&self) -> bool {
        self.link().is_some()
    }

    /// This comes before the first search.
    pub fn set_theory(&mut self, theory: Box<dyn Theory>) {
        debug_assert_eq!((self.workers.len(), self.native_search().variables()), (1, 1));
        let link = Link { theory, inputs: Vec::new(), guard: Lit::TRUE };
        self.workers[0].proposers.native.link = Some(link);
    }

    pub fn native_search(&self) -> &Search {
        &self.workers[0].proposers.native.loader.search
    }

    /// There has to be a theory.
    pub fn host(&mut self) -> Host<'_> {
        let native = &mut self.workers[0].proposers.native;
        let link = native.link.as_mut().expect("only a theory asks for its host");
        Host { loader: &mut native.loader, problem: &self.problem, inputs: &mut link.inputs }
    }

    /// Gives the native search the whole problem, and the definitions of the theory's gates.
    pub fn load_native(&mut self, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        self.workers[0].proposers.native.catch_up(&self.problem, meter)
    }

    /// The theory's variables that tell answer sets apart. A search may add to them.
    #[inline]
    pub fn theory_inputs(&self) -> &[Lit] {
        self.link().map_or(&[], |link| &link.inputs)
    }

    pub fn theory_guard(&self) -> Option<Lit> {
        self.link().map(|link| link.guard)
    }

    /// Has the calls from now on assume `guard`, and add the terms to the cost at their priorities.
    pub fn set_theory_step(
        &mut self,
        guard: native::Lit,
        costs: impl Iterator<Item = (i32, native::Lit, i64)>,
    ) {
        let native = &mut self.workers[0].proposers.native;
        let by_priority = &mut self.problem.encoding.theory_costs;
        by_priority.clear();
        for (priority, lit, weight) in costs {
            by_priority.entry(priority).or_default().push((native.loader.meaning(lit), weight));
        }
        if let Some(link) = &mut native.link {
            link.guard = native.loader.meaning(guard);
        }
    }
}
