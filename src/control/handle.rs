//! The solve calls of a `Control`.

use super::model::Model;
use super::search::{Found, Search, SolveResult};
use super::state::Control;
use crate::error::Error;
use crate::program::Literal;
use crate::solve::Query;
use std::fmt;
use std::iter::FusedIterator;

/// A solve call under way: an iterator over its models, each found when it is asked for. It ends
/// after an error, and a stop is the error [`Error::Stopped`]. Dropping it ends the call.
#[must_use]
pub struct SolveHandle<'a> {
    control: &'a mut Control,
    /// Absent only once the call is finished.
    search: Option<Search>,
}

impl Control {
    /// Ends the step, and searches under assumptions for what the [options](crate::Config) ask. By
    /// default that is one model, or with minimize statements ever better ones.
    ///
    /// # Errors
    /// An option names what the program does not show, an observer fails, or a propagator's `init`
    /// does.
    pub fn solve(&mut self, assumptions: &[Literal]) -> Result<SolveHandle<'_>, Error> {
        let mut search = self.begin_search(assumptions)?;
        if let Err(error) = search.start_propagators() {
            self.end_search(search);
            return Err(error);
        }
        search.warnings.iter().for_each(|warning| log::warn!("{warning}"));
        Ok(SolveHandle { control: self, search: Some(search) })
    }

    /// Ends the step, and starts a typed question. The options say how to search, but not what
    /// for, and the call is not among the [statistics](Self::statistics).
    ///
    /// ```
    /// let mut control = lazyasp::Control::new();
    /// control.add_text("1 { p(1..3) }.  #minimize { X : p(X) }.")?;
    /// control.ground(&[("base", &[])])?;
    /// let best = control.query()?.optimize()?.found()?.unwrap();
    /// assert_eq!(best.to_string(), "p(1)");
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// An observer fails, or a propagator's `init` fails or is stopped.
    pub fn query(&mut self) -> Result<Query<'_>, Error> {
        let (solver, assumptions) = self.ready_solver()?;
        Ok(solver.assuming(assumptions))
    }
}

impl SolveHandle<'_> {
    fn search(&mut self) -> &mut Search {
        self.search.as_mut().expect("a handle has its search until it is consumed")
    }

    /// Rules out the further models of this call in which all these literals hold.
    ///
    /// # Errors
    /// As for [`Run::forbid`](crate::Run::forbid).
    pub fn forbid(&mut self, nogood: &[Literal]) -> Result<(), Error> {
        self.search().forbid(nogood)
    }

    /// See [`Control::literal`].
    pub fn literal(&mut self, symbol: crate::Symbol) -> Result<Literal, Error> {
        self.control.literal(symbol)
    }

    /// The best lower bound on the cost so far. See [`SolveResult::lower_bound`].
    pub fn lower_bound(&self) -> &[i64] {
        self.search.as_ref().map_or(&[], |search| &search.result.lower_bound)
    }

    /// Searches to the end, and returns the result. A stop is no error here, but part of it.
    ///
    /// # Errors
    /// Those of [`Query`].
    pub fn finish(mut self) -> Result<SolveResult, Error> {
        match self.find_map(Result::err) {
            None | Some(Error::Stopped(_)) => {}
            Some(error) => return Err(error),
        }
        self.search().end_propagators()?;
        let search = self.search.take().expect("a handle has its search until it is consumed");
        Ok(self.control.end_search(search))
    }
}

impl Iterator for SolveHandle<'_> {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.search().advance().transpose()? {
                Ok(Found::LowerBound(_)) => {}
                Ok(Found::Model(model)) => return Some(Ok(model)),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl FusedIterator for SolveHandle<'_> {}

impl Drop for SolveHandle<'_> {
    fn drop(&mut self) {
        if let Some(search) = self.search.take() {
            self.control.end_search(search);
        }
    }
}

impl fmt::Debug for SolveHandle<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SolveHandle").finish_non_exhaustive()
    }
}
