//! The native search as a source of candidates.

use super::loader::Loader;
use super::problem::{Problem, Progress, news};
use super::request::{Meter, Purpose, Reply, Request};
use super::statistics::{Side, Statistics};
use crate::encode::{Assignment, Circuit, Lit, add_definition, diagram_shape};
use crate::native::{self, Search, Status};
use crate::table::Table;
use crate::tuning::Tuning;
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The work of adding a constraint.
const LOAD_WORK: u64 = 15;

/// A call can take less time than reading the clock. Of those that are expected to stay below
/// this much work, one in [`SAMPLE`] is timed and counts for all.
const SHORT_CALL: u64 = 1_000;
const SAMPLE: u32 = 64;

/// The most nodes in the diagram of a sum that is decomposed.
const MAX_DECOMPOSITION: u64 = 3_000;

/// So many conflicts say something about the problem.
const ENOUGH: u64 = 200;

pub(super) struct NativeProposer {
    pub loader: Loader,
    pub progress: Progress,
    /// Whether the checks alone see to the loops of each component so far, and those that have
    /// failed since the search last caught up.
    is_left_out: Vec<bool>,
    overdue: Vec<usize>,
    /// Which of the problem's domain heuristics the search has.
    advice: usize,
    tuning: Tuning,
    /// The conflicts at which to review the search next.
    next_review: u64,
    /// The search's depth at the last review, and whether it had grown steadily up to that.
    depth: Option<usize>,
    pub is_advancing: bool,
    /// Whether it has decomposed sums, whose conflicts then look like those of plain clauses.
    pub has_decomposed: bool,
    /// How many of the search's assumptions are those of the current request.
    assumed: usize,
    rest: Vec<native::Lit>,
    /// The literals that have turned true in the assignment, if someone has asked for them and
    /// they are not too many.
    changes: Option<Vec<Lit>>,
    /// How many of the search's facts were passed on.
    facts: usize,
    /// Its conflicts, and those that went through a propagator, when they were last compared.
    counted: (u64, u64),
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
            progress: Progress::default(),
            is_left_out: Vec::new(),
            overdue: Vec::new(),
            advice: 0,
            tuning,
            next_review: tuning.first_review,
            depth: None,
            is_advancing: false,
            has_decomposed: false,
            assumed: 0,
            rest: Vec::new(),
            changes: None,
            facts: 1,
            counted: (0, 0),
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

    /// The work of a conflict, once there have been enough to tell, and the number of variables.
    pub fn yardstick(&self) -> (u64, usize) {
        let search = &self.loader.search;
        (
            if search.conflicts < ENOUGH { 0 } else { search.work() / search.conflicts },
            search.variables(),
        )
    }

    /// The percentage of its latest conflicts that went through a sum, loop or edge.
    pub fn take_reliance(&mut self) -> Option<u64> {
        let now = (self.loader.search.conflicts, self.loader.search.propagator_conflicts);
        let before = (now.0 >= self.counted.0 + ENOUGH)
            .then(|| std::mem::replace(&mut self.counted, now))?;
        Some(100 * (now.1 - before.1) / (now.0 - before.0))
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
    pub fn note_failure(&mut self, problem: &Problem, failed: &[usize]) {
        let is_overdue = |&index: &usize| std::mem::take(&mut self.is_left_out[index]);
        self.overdue.extend(failed.iter().copied().filter(is_overdue));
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
        meter: &mut Meter<'_>,
    ) -> Reply {
        if self.progress.version != problem.version.load(Ordering::Relaxed) {
            self.catch_up(problem, meter.statistics);
        }
        self.prepare(problem, request);
        let mut work = 0;
        let mut clock = match self.short_calls {
            0 => Some((Instant::now(), 1)),
            calls => calls.is_multiple_of(SAMPLE).then(|| (Instant::now(), SAMPLE)),
        };
        let reply = loop {
            if meter.has_run_out() {
                break Reply::Paused;
            }
            if self.loader.search.conflicts >= self.next_review {
                self.review(problem, meter.statistics);
            }
            let search = &mut self.loader.search;
            let before = (search.work(), search.conflicts);
            let slice =
                if work == 0 { self.tuning.slice.min(SHORT_CALL) } else { self.tuning.slice };
            let status = search.solve(before.0 + slice);
            work += search.work() - before.0;
            meter.statistics.work += search.work() - before.0;
            meter.statistics.choices += std::mem::take(&mut search.choices);
            meter.statistics.count_conflicts(Side::Native, search.conflicts - before.1);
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
        self.short_calls = if work < SHORT_CALL { self.short_calls.wrapping_add(1) } else { 0 };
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

    /// Looks back on the second half of the conflicts so far.
    fn review(&mut self, problem: &Problem, statistics: &mut Statistics) {
        let Search { conflicts, depth, .. } = self.loader.search;
        self.next_review = 2 * conflicts + 1;
        self.is_advancing =
            self.depth.replace(depth).is_some_and(|old| depth - old > conflicts as usize);
        self.decompose(problem, statistics);
    }

    /// Adds the definitions of small sums that keep taking part in conflicts. Clauses over their
    /// partial sums can say what would take exponentially many over the terms (Abío and Stuckey,
    /// "Conflict Directed Lazy Decomposition").
    fn decompose(&mut self, problem: &Problem, statistics: &mut Statistics) {
        let (circuit, loader) = (&mut *problem.write(), &mut self.loader);
        let is_due = |thresholds: &[Lit], explanations: u64| {
            let shapes = thresholds.iter().map(|&lit| diagram_shape(circuit, lit));
            let nodes = || shapes.map(|(count, width)| count.saturating_mul(width.max(1))).max();
            let pays =
                |nodes| nodes <= MAX_DECOMPOSITION && explanations >= self.tuning.busy_sum * nodes;
            explanations > 0 && nodes().is_some_and(pays)
        };
        let busy = loader.take_thresholds(circuit, is_due);
        self.has_decomposed |= !busy.is_empty();
        let clauses = circuit.apart(|c| busy.iter().for_each(|&lit| add_definition(c, lit)));
        loader.grow(circuit);
        clauses.rows().for_each(|clause| loader.add_clause(circuit, clause));
        loader.finish(circuit);
        statistics.count_size(loader.search.variables(), loader.search.size());
    }

    /// Gives the search all that the problem has gained.
    pub fn catch_up(&mut self, problem: &Problem, statistics: &mut Statistics) {
        let (start, size) = (Instant::now(), self.loader.search.size());
        let is_setup = self.progress.layers < problem.guidance.len();
        self.progress.version = problem.version.load(Ordering::Relaxed);
        let (components, first) = (&problem.encoding.components, self.is_left_out.len());
        let is_left_out =
            |index| components.get(index).k > 0 && problem.is_minor(index, &self.tuning);
        self.is_left_out.extend((first..components.len()).map(is_left_out));
        let mut due = std::mem::take(&mut self.overdue);
        due.extend((first..components.len()).filter(|&index| !self.is_left_out[index]));
        let mut bodies = Table::default();
        due.iter()
            .for_each(|&index| bodies.push(components.get(index).bodies(&mut problem.write())));
        let circuit = &*problem.read();
        self.add_clauses(problem, circuit);
        for (&index, bodies) in due.iter().zip(bodies.rows()) {
            self.loader.add_component(circuit, &components.get(index), bodies);
        }
        for component in components.since(first).filter(|component| component.k > 0) {
            self.loader.check_early(circuit, component.gates());
        }
        let edges = &problem.encoding.edges;
        if !news(edges, &mut self.progress.edges).is_empty() {
            let edges =
                edges.iter().map(|edge| (edge.0, edge.1, self.loader.using(circuit, edge.2)));
            let edges: Vec<_> = edges.collect();
            self.loader.search.constraints().set_edges(&edges);
        }
        if std::mem::replace(&mut self.advice, problem.advice.1) != problem.advice.1 {
            self.loader.advise(circuit, &problem.advice.0);
        }
        self.loader.finish(circuit);
        statistics.work += LOAD_WORK * (self.loader.search.size() - size);
        statistics.count_size(self.loader.search.variables(), self.loader.search.size());
        if is_setup {
            statistics.setup_time += start.elapsed();
        }
    }

    /// Facts come first, since they need no variables, and then the inputs in their order.
    fn add_clauses(&mut self, problem: &Problem, circuit: &Circuit) {
        let NativeProposer { loader, progress, .. } = self;
        loader.grow(circuit);
        // A blocking clause would otherwise undo all decisions, most of which would be made again.
        if progress.clauses + 1 == circuit.clauses.len()
            && loader.interpose(circuit, &circuit.clauses[progress.clauses])
        {
            progress.clauses += 1;
        }
        let first = std::mem::replace(&mut progress.clauses, circuit.clauses.len());
        let clauses = circuit.clauses.rows_in(first..progress.clauses);
        for unit in clauses.clone().filter(|clause| clause.len() == 1) {
            loader.add_fact(circuit, unit[0]);
        }
        for guidance in news(&problem.guidance, &mut progress.layers) {
            guidance
                .favourites
                .iter()
                .chain(&guidance.signs)
                .for_each(|&lit| loader.set_phase(lit));
            guidance.order.iter().for_each(|&input| _ = loader.using(circuit, input));
        }
        for &gate in news(&problem.reported, &mut progress.reported) {
            loader.using(circuit, gate);
        }
        loader.define(circuit);
        for clause in clauses.filter(|clause| clause.len() != 1) {
            loader.add_clause(circuit, clause);
            loader.define(circuit);
        }
    }

    #[inline]
    fn prepare(&mut self, problem: &Problem, request: Request<'_>) {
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
            loader.finish(&problem.read());
        }
        loader.search.assume(self.assumed, &self.rest);
        self.assumed = request.assumptions.len();
        if loader.search.require_one_of(one_of) && request.purpose == Purpose::Many {
            self.prefer(request.one_of.into_iter().flatten().copied());
        }
    }

    /// See [`Search::cores`].
    pub fn cores(&mut self, given: usize, wants_more: bool) -> Vec<Vec<usize>> {
        self.loader.search.cores(given, wants_more)
    }

    /// See [`Search::identify`].
    #[inline]
    pub fn identify(&self, matters: impl Fn(Lit) -> bool, literals: &mut Vec<Lit>) {
        let loader = &self.loader;
        let matters = |var: native::Var| matters(loader.meaning(var.is(true)));
        loader.search.identify(matters, |lit| literals.push(loader.meaning(lit)));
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
        let units = news(self.loader.search.facts(), &mut self.facts).iter().map(|&l| [l, l]);
        units.chain(binary).map(|lemma| lemma.map(|lit| self.loader.meaning(lit))).collect()
    }

    /// Adds a clause that holds in all answer sets, if the search has its gates.
    pub fn add_lemma(&mut self, lemma: [Lit; 2]) {
        if let [Some(first), Some(second)] = lemma.map(|lit| self.loader.existing(lit)) {
            self.loader.search.constraints().add_clause([first, second]);
        }
    }
}
