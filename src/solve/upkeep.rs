//! Keeps a solver's searches in step with its program, at the start of each call.

use super::options::Options;
use super::snapshot::Snapshot;
use super::solver::Solver;
use crate::error::{Error, Stop};
use crate::program::Program;
use crate::search::{CompactionSchedule, Monitor, Portfolio, Strategy, Variation};
use std::mem::{replace, take};
use std::time::Instant;

/// The bytes that a domain heuristic takes for each subject or statement.
const STATEMENT_BYTES: usize = 100;

pub(super) fn new_portfolio(program: &Program, options: &Options) -> Portfolio {
    let Options { strategy, threads, sign, random_frequency: frequency, seed, tuning, .. } =
        *options;
    let strategy = if program.has_integers() { Strategy::Native } else { strategy };
    Portfolio::new(program, strategy, threads, Variation { sign, frequency, seed }, tuning)
}

impl Solver {
    /// Ends the last call, and starts one whose scope is all answer sets.
    pub(super) fn start_call(&mut self) -> Result<(), Error> {
        if self.program.has_integers()
            && !matches!(self.options.strategy, Strategy::Auto | Strategy::Native)
        {
            let cause =
                "integer constraints need the native search: --strategy must be auto or native";
            return Err(Error::Invalid(cause.into()));
        }
        self.monitor.start_call(&self.statistics);
        self.schedule.count_call();
        self.update().map_err(Error::Stopped)?;
        let Solver { program, options, portfolio, monitor, statistics, .. } = self;
        if options.strategy == Strategy::Eager {
            let (start, mut blocks) = (Instant::now(), 0);
            let result = portfolio
                .add_all_blocks(&mut blocks, &mut |bytes| monitor.reserve(statistics, bytes));
            statistics.blocks += blocks;
            statistics.setup_time += start.elapsed();
            result?;
        }
        if let Some(domain) = &options.domain {
            let encoding = portfolio.encoding();
            let picked = if domain.default.is_some() { encoding.live_atoms().count() } else { 0 };
            let bytes = STATEMENT_BYTES * (picked + encoding.heuristics(program).count());
            monitor.reserve(statistics, bytes).map_err(Error::Stopped)?;
            portfolio.set_heuristic(program, domain);
        }
        portfolio.add_integer_costs(program);
        self.scope.clear();
        self.scope.assume(portfolio.theory_guard());
        self.scope.assume(portfolio.encoding().assumptions(program));
        self.snapshot = Snapshot::default();
        Ok(())
    }

    /// Makes the searches hold the whole program. After a stop, the next call goes on from there.
    pub(super) fn update(&mut self) -> Result<(), Stop> {
        if self.portfolio.program_identity != self.program.identity.0
            || !self.portfolio.fits_integers(&self.program)
        {
            self.rebuild();
        }
        self.finish_layer()?;
        self.portfolio.retire_guards();
        let mut is_current = self.portfolio.encoding_mut().update_values(&self.program);
        if !is_current {
            let reserve = &mut |bytes| self.monitor.reserve(&self.statistics, bytes);
            let can_extend = self.portfolio.encoding_mut().can_extend(&self.program, reserve)?;
            if !can_extend {
                self.rebuild();
            }
            let bytes = self.encoding().extension_bytes(&self.program);
            self.monitor.reserve(&self.statistics, bytes)?;
        }
        // A theory holds on to the variables of the search, so renewing that would not shrink it.
        let may_renew = !self.portfolio.has_theory();
        let is_compacted = may_renew && self.compact_if_due()?;
        if is_compacted {
            self.renew_searches();
            self.statistics.compactions += 1;
            self.schedule = CompactionSchedule::new(self.options.tuning, &self.statistics);
            is_current = false;
        } else if may_renew && self.portfolio.is_cluttered() {
            self.renew_searches();
            self.statistics.restarts += 1;
            self.schedule.forget_learnt(&self.statistics);
            is_current = false;
        }
        if !is_current {
            self.portfolio.start_layer(&self.program, &self.backdoor);
            self.statistics.atoms = self.program.atoms().len();
            self.statistics.rules = self.program.rules.len();
            self.schedule.count_layer(self.encoding().remaining_rules());
        }
        self.finish_layer()?;
        self.portfolio.add_integers(&self.program);
        Ok(())
    }

    /// Runs something that is no call, and so meets no interrupt, time limit or progress report.
    pub(super) fn untimed<T>(&mut self, run: impl FnOnce(&mut Solver) -> T) -> T {
        let Monitor { limits, progress, .. } = &mut self.monitor;
        let set_aside = (take(&mut limits.interrupt), limits.time_limit.take(), progress.take());
        let result = run(self);
        let Monitor { limits, progress, .. } = &mut self.monitor;
        (limits.interrupt, limits.time_limit, *progress) = set_aside;
        result
    }

    fn finish_layer(&mut self) -> Result<(), Stop> {
        if !self.portfolio.has_pending_layer() {
            return Ok(());
        }
        let start = Instant::now();
        let result =
            self.portfolio.finish_layer(&self.program, &mut self.monitor, &mut self.statistics);
        self.statistics.setup_time += start.elapsed();
        result
    }

    /// Drops what is settled from the encoding, if that pays, and returns whether it has.
    fn compact_if_due(&mut self) -> Result<bool, Stop> {
        let rules = self.encoding().remaining_rules();
        if !self.schedule.is_pass_due(rules) {
            return Ok(false);
        }
        self.schedule.count_pass(rules);
        let start = Instant::now();
        let reserve = &mut |bytes| self.monitor.reserve(&self.statistics, bytes);
        let settlement = self.portfolio.settle(&self.program, reserve);
        self.statistics.setup_time += start.elapsed();
        let Some(settlement) = settlement? else { return Ok(false) };
        let pays = self.schedule.decide(&settlement, &self.statistics);
        if pays {
            log::debug!("compacting: {} dead, {} live", settlement.dead, settlement.live);
            self.portfolio.encoding_mut().apply(&self.program, settlement);
        }
        Ok(pays)
    }

    /// Replaces the searches with ones that have yet to get what remains of the program.
    fn renew_searches(&mut self) {
        let old = replace(&mut self.portfolio, new_portfolio(&self.program, &self.options));
        self.portfolio.inherit(old);
        self.statistics.forget_searches();
    }

    /// Replaces the searches with ones that have yet to get the whole program.
    pub(super) fn rebuild(&mut self) {
        if !self.portfolio.is_empty() {
            log::debug!("building the searches anew");
            self.statistics.restarts += 1;
        }
        self.portfolio = new_portfolio(&self.program, &self.options);
        self.statistics.forget_searches();
        self.schedule = CompactionSchedule::new(self.options.tuning, &self.statistics);
    }
}
