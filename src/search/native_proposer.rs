//! The native search as a source of candidates.

use super::decomposition::Decomposition;
use super::evidence::Evidence;
use super::loader::{LoadCursor, Loader};
use super::problem::{Problem, read_on};
use super::request::{Meter, Purpose, Reply, Request, Stopped};
use super::statistics::Side;
use super::theory::Link;
use crate::encode::{Assignment, ComponentId, Lit};
use crate::native::{self, Search, Status};
use crate::tuning::Tuning;
use std::time::Instant;

/// A call can take less time than reading the clock. Of those that are expected to stay below
/// so many ticks, one in [`SAMPLE`] is timed and counts for all.
const SHORT_CALL: u64 = 1_000;
const SAMPLE: u32 = 64;

pub(super) struct NativeProposer {
    pub loader: Loader,
    pub cursor: LoadCursor,
    decomposition: Decomposition,
    pub link: Option<Link>,
    tuning: Tuning,
    /// How many of the search's assumptions are those of the current request.
    assumed: usize,
    rest: Vec<native::Lit>,
    /// The literals that have turned true in the assignment, if someone has asked for them and
    /// they are not too many.
    changes: Option<Vec<Lit>>,
    /// How many of the search's facts were passed on.
    facts: usize,
    /// The calls in a row that were short.
    short_calls: u32,
    /// Its candidates for the current request that were not minimal.
    pub failures: u64,
    /// Whether the last candidate has values only for the components with head cycles.
    pub is_partial: bool,
}

impl NativeProposer {
    pub fn new(tuning: Tuning, number: usize) -> NativeProposer {
        NativeProposer {
            loader: Loader::new(Search::new(tuning, number)),
            cursor: LoadCursor::default(),
            decomposition: Decomposition::new(&tuning),
            link: None,
            tuning,
            assumed: 0,
            rest: Vec::new(),
            changes: None,
            facts: 1,
            short_calls: 0,
            failures: 0,
            is_partial: false,
        }
    }

    /// The last candidate.
    #[inline]
    pub fn assignment(&self) -> &Assignment {
        &self.loader.assignment
    }

    /// Takes note that only this many assumptions are as in the last request.
    #[inline]
    pub fn keep_assumptions(&mut self, count: usize) {
        self.assumed = self.assumed.min(count);
    }

    /// Has these literals tried first from now on.
    pub fn prefer(&mut self, literals: impl IntoIterator<Item = Lit>) {
        for lit in literals {
            if let Some(lit) = self.loader.existing(lit) {
                self.loader.search.prefer(lit);
            }
        }
    }

    /// Takes note of a candidate that is not minimal. Some programs need a strict reduct, and others
    /// a small candidate, so the search starts anew from either in turn, ever more seldom.
    pub fn note_failure(&mut self, problem: &Problem, failed: &[ComponentId]) {
        self.cursor.note_failure(failed);
        self.failures += 1;
        let (failures, first) = (self.failures, self.tuning.first_rephase);
        if failures == 1 || (failures >= first && failures.is_power_of_two()) {
            self.loader.rephase(failures > 1 && (failures / first).ilog2().is_multiple_of(2));
            self.prefer(problem.guidance.iter().flat_map(|layer| &layer.signs).copied());
        }
    }

    /// Looks for a candidate. Unless it is partial, only a head cycle can make it no answer set.
    #[inline]
    pub fn propose(
        &mut self,
        problem: &Problem,
        request: Request<'_>,
        evidence: &mut Evidence,
        meter: &mut Meter<'_>,
    ) -> Reply {
        if let Err(Stopped) = self.prepare(problem, request, meter) {
            return Reply::Paused;
        }
        let mut ticks = 0;
        let mut clock = match self.short_calls {
            0 => Some((Instant::now(), 1)),
            calls => calls.is_multiple_of(SAMPLE).then(|| (Instant::now(), SAMPLE)),
        };
        let reply = loop {
            if meter.has_run_out() {
                break Reply::Paused;
            }
            if self.loader.search.conflicts >= self.decomposition.next
                && let Err(Stopped) = self.decompose(problem, evidence, meter)
            {
                break Reply::Paused;
            }
            let search = &self.loader.search;
            let (old_ticks, old_conflicts) = (search.work(), search.conflicts);
            let slice =
                if ticks == 0 { self.tuning.slice.min(SHORT_CALL) } else { self.tuning.slice };
            let status = match &mut self.link {
                None => self.loader.search.solve(old_ticks + slice),
                Some(link) => {
                    let result = link.solve(&mut self.loader, problem, old_ticks + slice);
                    result.unwrap_or_else(|error| {
                        meter.monitor.fail(error);
                        Status::Paused
                    })
                }
            };
            let search = &mut self.loader.search;
            ticks += search.work() - old_ticks;
            meter.statistics.ticks += search.work() - old_ticks;
            meter.statistics.choices += std::mem::take(&mut search.choices);
            meter.statistics.search_restarts += std::mem::take(&mut search.restart_count);
            meter.statistics.count_conflicts(Side::Native, search.conflicts - old_conflicts);
            self.is_partial = status == Status::Partial;
            match status {
                Status::Satisfied | Status::Partial => break Reply::Found,
                Status::Refuted => break Reply::Exhausted,
                Status::Paused => {
                    let now = Instant::now();
                    if let Some((start, _)) = clock.replace((now, 1)) {
                        meter.statistics.count_time(Side::Native, now - start);
                    }
                }
            }
        };
        evidence.measure_propagator_share(&self.loader.search);
        self.short_calls = if ticks < SHORT_CALL { self.short_calls.wrapping_add(1) } else { 0 };
        if let Some((start, calls)) = clock {
            meter.statistics.count_time(Side::Native, start.elapsed() * calls);
        }
        if reply == Reply::Found {
            self.changes.take_if(|changes| changes.len() > self.loader.search.variables());
            match &mut self.changes {
                Some(changes) => self.loader.read_model(|lit| changes.push(lit)),
                None => self.loader.read_model(|_| {}),
            }
        }
        reply
    }

    /// Decomposes the busy sums, each time that the conflicts have doubled.
    fn decompose(
        &mut self,
        problem: &Problem,
        evidence: &mut Evidence,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        let loader = &mut self.loader;
        evidence.measure_advance(&loader.search);
        evidence.has_decomposed |=
            self.decomposition.run(loader, problem, evidence.has_costs, &self.tuning, meter)?;
        meter.statistics.count_size(loader.search.variables(), loader.search.size());
        Ok(())
    }

    /// Gives the search all that the problem has gained.
    pub fn catch_up(&mut self, problem: &Problem, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        self.cursor.catch_up(&mut self.loader, problem, &self.tuning, meter)
    }

    /// The value of a gate in all answer sets, if the search knows it.
    pub fn fixed_value(&self, gate: Lit) -> Option<bool> {
        self.loader.search.fixed_value(self.loader.existing(gate)?)
    }

    /// Brings the search up to date, and gives it the request.
    #[inline]
    fn prepare(
        &mut self,
        problem: &Problem,
        request: Request<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        if self.cursor.is_behind(problem) || !self.loader.is_finished() {
            self.catch_up(problem, meter)?;
        }
        let loader = &mut self.loader;
        let mut is_new = false;
        let mut translate = |&lit: &Lit| {
            loader.assumable(lit).unwrap_or_else(|| {
                is_new = true;
                let circuit = problem.read();
                loader.grow(&circuit);
                loader.assumption(&circuit, lit)
            })
        };
        self.rest.clear();
        self.rest.extend(request.assumptions[self.assumed..].iter().map(&mut translate));
        let one_of = request.one_of.map(|clause| clause.iter().map(translate).collect());
        if is_new {
            loader.finish(&problem.read(), meter)?;
        }
        loader.search.assume(self.assumed, &self.rest);
        self.assumed = request.assumptions.len();
        let is_changed = loader.search.require_one_of(one_of);
        if is_changed && request.purpose == Purpose::Many {
            self.prefer(request.one_of.into_iter().flatten().copied());
        }
        Ok(())
    }

    /// See [`Search::cores`].
    pub fn cores(&mut self, given: usize, wants_more: bool) -> Vec<Vec<usize>> {
        self.loader.search.cores(given, wants_more)
    }

    /// See [`Search::decision_literals`].
    #[inline]
    pub fn decision_literals(&self, matters: impl Fn(Lit) -> bool, literals: &mut Vec<Lit>) {
        let loader = &self.loader;
        let matters = |var: native::Var| matters(loader.meaning(var.is(true)));
        loader.search.decision_literals(matters, |lit| literals.push(loader.meaning(lit)));
    }

    /// Replaces `changes` with the literals that have turned true since the last call, in order.
    /// Returns false if those are not known.
    #[inline]
    pub fn take_changes(&mut self, changes: &mut Vec<Lit>) -> bool {
        let is_known = self.changes.is_some();
        changes.clear();
        std::mem::swap(self.changes.get_or_insert_default(), changes);
        is_known
    }

    /// The clauses of one or two literals that were learnt since the last call.
    pub fn take_lemmas(&mut self) -> Vec<[Lit; 2]> {
        let binary = std::mem::take(&mut self.loader.search.lemmas);
        let units = read_on(self.loader.search.facts(), &mut self.facts).iter().map(|&l| [l, l]);
        units.chain(binary).map(|lemma| lemma.map(|lit| self.loader.meaning(lit))).collect()
    }

    /// Adds a clause that holds in all answer sets, if the search has its gates.
    pub fn add_lemma(&mut self, lemma: [Lit; 2]) {
        if let [Some(first), Some(second)] = lemma.map(|lit| self.loader.existing(lit)) {
            self.loader.search.constraints().add_lemma([first, second]);
        }
    }
}
