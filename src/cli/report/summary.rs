//! The counts, times and status that end a report. All but the totals describe the last call.

use crate::cli::{exit, watch::Cause};
use crate::control::TaskKind;
use crate::{Reasoning, Statistics};
use std::time::{Duration, Instant};

/// After this many answer sets, the time of the last is only read on each tick, since the clock
/// takes a good part of the time for an easy one.
const STAMPED_MODELS: u64 = 1_000;

/// How many names are known to be consequences, and how many more may be.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub certain: usize,
    pub open: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Unknown,
    Unsatisfiable,
    Satisfiable,
    Optimum,
}

pub struct Summary {
    pub kind: TaskKind,
    pub calls: u64,
    /// Over all calls.
    pub models: u64,
    /// The models that are known to be optimal.
    pub optimal: u64,
    pub exhausted: bool,
    pub stopped: Option<Cause>,
    pub failed: bool,
    pub cost: Option<Vec<i64>>,
    /// The best lower bound on the cost, which may leave out lower priorities.
    pub lower: Vec<i64>,
    pub bounds: Option<Bounds>,
    pub statistics: Option<Statistics>,
    pub threads: usize,
    /// The thread that had the last result.
    pub winner: usize,
    pub start: Instant,
    pub total: Duration,
    pub solving: Duration,
    /// From the start of a call to its first model.
    pub first_model: Duration,
    /// From the last model of a call to the end of its search.
    pub unsat: Duration,
    call_start: Option<Instant>,
    last_model: Option<Instant>,
    is_unstamped: bool,
}

impl Status {
    pub fn text(self) -> &'static str {
        match self {
            Status::Unknown => "UNKNOWN",
            Status::Unsatisfiable => "UNSATISFIABLE",
            Status::Satisfiable => "SATISFIABLE",
            Status::Optimum => "OPTIMUM FOUND",
        }
    }
}

impl Summary {
    pub fn new(threads: usize) -> Summary {
        Summary {
            kind: TaskKind::default(),
            calls: 0,
            models: 0,
            optimal: 0,
            exhausted: false,
            stopped: None,
            failed: false,
            cost: None,
            lower: Vec::new(),
            bounds: None,
            statistics: None,
            threads,
            winner: 0,
            start: Instant::now(),
            total: Duration::ZERO,
            solving: Duration::ZERO,
            first_model: Duration::ZERO,
            unsat: Duration::ZERO,
            call_start: None,
            last_model: None,
            is_unstamped: false,
        }
    }

    pub fn start_call(&mut self, kind: TaskKind) {
        self.kind = kind;
        self.calls += 1;
        self.optimal = 0;
        self.lower.clear();
        (self.cost, self.bounds) = (None, None);
        (self.call_start, self.last_model) = (Some(Instant::now()), None);
    }

    /// Takes the present as the time of the last answer set, if that was put off.
    pub fn stamp(&mut self) {
        if std::mem::take(&mut self.is_unstamped) {
            let now = Instant::now();
            if let (None, Some(start)) = (self.last_model.replace(now), self.call_start) {
                self.first_model += now - start;
            }
        }
    }

    pub fn count_model(&mut self, optimal: bool) {
        self.is_unstamped = true;
        if self.models < STAMPED_MODELS || self.last_model.is_none() {
            self.stamp();
        }
        self.models += 1;
        self.optimal += u64::from(optimal);
    }

    /// Between calls, this only records that more might have come.
    pub fn end_call(&mut self, exhausted: bool) {
        self.exhausted = exhausted;
        self.stamp();
        let Some(start) = self.call_start.take() else { return };
        self.solving += start.elapsed();
        if exhausted {
            self.unsat += self.last_model.unwrap_or(start).elapsed();
            if self.kind.descends && self.satisfiable() {
                self.optimal = self.optimal.max(1);
            }
        }
    }

    /// Takes the statistics. After a stop they lack the time since the solver last gave them.
    pub fn set_statistics(&mut self, mut stats: Statistics) {
        if self.stopped.is_some() {
            let counted =
                stats.setup_time + stats.search_time + stats.check_time + stats.refine_time;
            let has_searched = stats.native.turns + stats.sat.turns > 0;
            *if has_searched { &mut stats.search_time } else { &mut stats.setup_time } +=
                self.solving.saturating_sub(counted);
        }
        self.statistics = Some(stats);
    }

    pub fn satisfiable(&self) -> bool {
        self.last_model.is_some() && !self.failed
    }

    /// Like clasp, this also says "optimum" when `--opt-mode=enum` is exhausted.
    pub fn status(&self) -> Status {
        match (self.satisfiable(), self.exhausted) {
            (false, false) => Status::Unknown,
            (false, true) => Status::Unsatisfiable,
            _ if self.kind.has_costs && (self.exhausted || self.optimal > 0) => Status::Optimum,
            _ => Status::Satisfiable,
        }
    }

    pub fn exit_code(&self) -> u8 {
        u8::from(self.stopped.is_some()) * exit::STOPPED
            + u8::from(self.satisfiable()) * exit::SATISFIABLE
            + u8::from(self.exhausted) * exit::EXHAUSTED
    }

    /// The label of the line that says why the run was stopped.
    pub fn stop_label(&self) -> Option<&'static str> {
        self.stopped.map(|cause| match cause {
            Cause::TimeLimit => "TIME LIMIT",
            Cause::Signal | Cause::Memory => "INTERRUPTED",
        })
    }

    /// The kind of consequences, and whether they are final.
    pub fn reasoning(&self) -> Option<(&'static str, &'static str)> {
        let label = match self.kind.reasoning? {
            Reasoning::Brave => "Brave",
            Reasoning::Skeptical => "Cautious",
        };
        self.satisfiable().then_some((label, yes_or_unknown(self.exhausted)))
    }

    /// Whether the optimum is proven, if there are costs.
    pub fn optimum(&self) -> Option<&'static str> {
        let proven = self.status() == Status::Optimum;
        (self.satisfiable() && self.kind.has_costs).then_some(yes_or_unknown(proven))
    }

    pub fn best_cost(&self) -> Option<&[i64]> {
        if self.satisfiable() && self.kind.descends { self.cost.as_deref() } else { None }
    }

    /// The lower bound, if the run has ended with one and without an optimum.
    pub fn open_lower_bound(&self) -> Option<&[i64]> {
        (self.status() == Status::Satisfiable && !self.lower.is_empty()).then_some(&self.lower)
    }

    pub fn consequences(&self) -> Option<Bounds> {
        if self.satisfiable() { self.bounds } else { None }
    }
}

fn yes_or_unknown(yes: bool) -> &'static str {
    if yes { "yes" } else { "unknown" }
}
