//! Keeps a solver's searches in step with its program, at the start of each call.

use super::options::Options;
use super::snapshot::Snapshot;
use super::solver::Solver;
use crate::error::Error;
use crate::program::Program;
use crate::search::{Portfolio, Strategy, Variation};
use std::time::Instant;

pub(super) fn new_portfolio(program: &Program, options: &Options) -> Portfolio {
    let Options { strategy, threads, sign, random_frequency: frequency, seed, tuning, .. } =
        *options;
    Portfolio::new(program, strategy, threads, Variation { sign, frequency, seed }, tuning)
}

impl Solver {
    /// Ends the last call, and starts one whose scope is all answer sets.
    pub(super) fn start_call(&mut self) -> Result<(), Error> {
        self.monitor.start_call(&self.statistics);
        self.update();
        let Solver { program, options, portfolio, statistics, .. } = self;
        if options.strategy == Strategy::Eager {
            let start = Instant::now();
            portfolio.expand(statistics)?;
            statistics.setup_time += start.elapsed();
        }
        if let Some(domain) = &options.domain {
            portfolio.set_heuristic(program, domain);
        }
        self.scope.clear();
        self.scope.assume(portfolio.encoding().assumptions(program));
        self.snapshot = Snapshot::default();
        Ok(())
    }

    /// Extends the searches, or builds them anew, so that they hold the whole program.
    pub(super) fn update(&mut self) {
        self.portfolio.retire_guards();
        if self.portfolio.program_identity != self.program.identity.0
            || !self.encoding().can_extend(&self.program)
            || self.portfolio.is_cluttered()
        {
            self.rebuild();
        }
        if !self.encoding().is_current(&self.program) {
            let start = Instant::now();
            self.portfolio.extend(&self.program, &self.backdoor, &mut self.statistics);
            self.statistics.setup_time += start.elapsed();
        }
    }

    /// Replaces the searches with empty ones.
    pub(super) fn rebuild(&mut self) {
        if !self.encoding().is_empty() {
            log::debug!("building the searches anew");
            self.statistics.count_rebuild();
        }
        self.portfolio = new_portfolio(&self.program, &self.options);
    }
}
