//! What a solver keeps between calls: a program, and searches that are kept in step with it.

use super::call::{Call, Frame};
use super::options::Options;
use crate::error::Error;
use crate::program::{Atom, Program};
use crate::search::{Monitor, Portfolio, Statistics, Strategy, Variation};
use hashbrown::HashSet;
use std::time::Instant;

pub(super) struct State {
    pub program: Program,
    pub options: Options,
    backdoor: HashSet<Atom>,
    portfolio: Portfolio,
    pub monitor: Monitor,
    pub statistics: Statistics,
}

fn portfolio(program: &Program, options: &Options) -> Portfolio {
    let Options { strategy, threads, sign, random_frequency: frequency, seed, tuning, .. } =
        *options;
    Portfolio::new(program, strategy, threads, Variation { sign, frequency, seed }, tuning)
}

impl State {
    pub fn new(program: Program, options: Options, backdoor: &[Atom]) -> State {
        let (portfolio, backdoor) =
            (portfolio(&program, &options), backdoor.iter().copied().collect());
        let (monitor, statistics) = Default::default();
        State { program, options, backdoor, portfolio, monitor, statistics }
    }

    pub fn set_options(&mut self, options: Options) {
        if !self.portfolio.encoding().truth().is_empty() {
            self.statistics.count_rebuild();
        }
        (self.portfolio, self.options) = (portfolio(&self.program, &options), options);
    }

    /// Extends the searches, or builds them anew, so that they hold the whole program.
    pub fn update(&mut self) -> &Portfolio {
        let State { program, portfolio: current, statistics, .. } = self;
        let is_empty = current.encoding().truth().is_empty() && statistics.rules == 0;
        if current.program_identity != program.identity.0
            || !current.encoding().can_extend(program)
            || current.is_cluttered()
        {
            *current = portfolio(program, &self.options);
            if !is_empty {
                log::debug!("building the searches anew");
                statistics.count_rebuild();
            }
        }
        if !current.encoding().is_current(program) {
            let start = Instant::now();
            current.extend(program, &self.backdoor, statistics);
            statistics.setup_time += start.elapsed();
        }
        current
    }

    pub fn start_call(&mut self) -> Result<Call<'_>, Error> {
        self.monitor.start_call(&self.statistics);
        self.update();
        let State { program, options, portfolio, statistics, .. } = self;
        if options.strategy == Strategy::Eager {
            let start = Instant::now();
            portfolio.expand(statistics)?;
            statistics.setup_time += start.elapsed();
        }
        if let Some(domain) = &options.domain {
            portfolio.advise(program, domain);
        }
        let frame = Frame::new(portfolio.encoding().assumptions(program));
        Ok(self.resume(frame))
    }

    /// Goes on with a call. Nothing may have touched the solver since it was suspended.
    #[inline]
    pub fn resume(&mut self, frame: Frame) -> Call<'_> {
        let State { program, options, portfolio, monitor, statistics, .. } = self;
        Call::new(program, portfolio, monitor, statistics, options.verify, frame)
    }
}
