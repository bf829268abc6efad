//! One worker's part of a theory, and the search that it takes part in.

use crate::encode::Lit;
use crate::error::Error;
use crate::native::{self, Search, Status};
use crate::search::loader::Loader;
use crate::search::problem::Problem;

pub(crate) trait Theory: Send {
    /// Takes the place of [`Search::solve`].
    fn solve(&mut self, host: &mut Host<'_>, limit: u64) -> Result<Status, Error>;
}

/// What a worker has of a theory.
pub(in crate::search) struct Link {
    pub(super) theory: Box<dyn Theory>,
    /// The variables that it has added during the search, until an enumeration takes them over.
    pub(super) inputs: Vec<Lit>,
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

/// A native search, with the circuit whose nodes its variables are.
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

    /// A new variable, which tells answer sets apart. No other worker has its node, so none takes
    /// in a learnt clause that names it.
    pub fn add_variable(&mut self) -> native::Lit {
        let lit = add_input(self.loader, self.problem);
        self.inputs.push(self.loader.meaning(lit));
        lit
    }
}

/// Gives a search a variable for a new input of the circuit.
pub(super) fn add_input(loader: &mut Loader, problem: &Problem) -> native::Lit {
    let circuit = &mut *problem.write();
    let input = circuit.input();
    loader.grow(circuit);
    loader.using(circuit, input)
}
