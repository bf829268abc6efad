//! What a solver does for a theory before a call, and the options that a theory needs.

use super::options::Options;
use super::solver::Solver;
use crate::error::Error;
use crate::search::{Meter, Portfolio, Strategy};

impl Options {
    /// The nearest options under which a theory can take part.
    pub(crate) fn for_theory(mut self) -> Result<Options, Error> {
        if !matches!(self.strategy, Strategy::Auto | Strategy::Native) {
            let cause = "a propagator needs the native search: --strategy must be auto or native";
            return Err(Error::Invalid(cause.into()));
        }
        self.strategy = Strategy::Native;
        // The theory may read any variable, so none is ever eliminated.
        self.tuning.schedule.elimination_ticks = u32::MAX.into();
        // A shortened jump could put a literal on the level of an assumption that was true already.
        self.tuning.longest_jump = u32::MAX;
        Ok(self)
    }
}

impl Solver {
    pub(crate) fn portfolio(&self) -> &Portfolio {
        &self.portfolio
    }

    pub(crate) fn portfolio_mut(&mut self) -> &mut Portfolio {
        &mut self.portfolio
    }

    /// Encodes the whole program ahead of a call. If that takes new searches, they have no theory.
    pub(crate) fn encode(&mut self) -> Result<(), Error> {
        self.monitor.start_call(&self.statistics);
        self.update().map_err(Error::Stopped)
    }

    /// Gives the first native search all that is [encoded](Self::encode), and propagates on level 0. Once
    /// this was stopped, it fails until the next call.
    pub(crate) fn load_native(&mut self) -> Result<(), Error> {
        let Solver { portfolio, statistics, monitor, .. } = self;
        let meter = &mut Meter { statistics, limit: u64::MAX, monitor, is_race_over: None };
        let is_loaded = portfolio.load_native(meter).is_ok();
        if is_loaded {
            portfolio.native_search_mut(0).propagate_facts();
        }
        monitor.stop().map_or(Ok(()), |reason| Err(Error::Stopped(reason)))
    }

    /// What is left of a cost without the theory's terms in the current answer set.
    pub(super) fn cost_in_program(&self, cost: &[i64]) -> Vec<i64> {
        let added = |priority| {
            let terms = self.encoding().theory_costs.get(&priority).into_iter().flatten();
            terms.filter(|term| self.holds(term.0)).map(|term| term.1).sum::<i64>()
        };
        cost.iter().zip(self.program.priorities()).map(|(all, at)| all - added(at)).collect()
    }
}
