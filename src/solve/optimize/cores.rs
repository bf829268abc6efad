//! Core-guided search for the least value of a sum (OLL), which raises a lower bound.
//!
//! The invariant: in every answer set, the sum is `lower` plus the weights of the true penalties,
//! counting totalizer outputs not yet built. Outputs imply those below them, so an answer set that
//! pays no listed penalty costs exactly `lower`.

use super::searcher::Searcher;
use crate::encode::{Lit, Sum, Totalizer};
use crate::search::{Purpose, Reply};
use crate::solve::shrink::shrink_core;
use std::convert::Infallible;

/// The ticks allowed for each attempt to drop a literal from a core.
const SHRINK_TICKS: u64 = 500_000;

/// Larger cores are used as they are.
const MAX_SHRUNK_CORE: usize = 100;

#[derive(Clone, Copy)]
struct Penalty {
    gate: Lit,
    weight: i64,
    /// Present if the gate is the top output of a totalizer.
    output: Option<Output>,
}

/// The output of a totalizer that says that `count` of its literals hold.
#[derive(Clone, Copy)]
struct Output {
    totalizer: usize,
    count: usize,
}

/// A core whose least weight has gone into the lower bound.
struct Core {
    members: Vec<Penalty>,
    weight: i64,
}

/// A core that a totalizer has taken over.
struct RelaxedCore {
    totalizer: Totalizer,
    weight: i64,
}

pub(super) struct Cores {
    pub lower: i64,
    /// The values that the lower bound has taken, for the caller to drain.
    pub rises: Vec<i64>,
    /// Whether the scope has turned out to have no answer set.
    pub is_refuted: bool,
    penalties: Vec<Penalty>,
    relaxed: Vec<RelaxedCore>,
    /// Cores wait here until no more are found, so that those of one batch are disjoint.
    pending: Vec<Core>,
    /// Penalties lighter than this are left out for now.
    stratum: i64,
}

impl Cores {
    pub fn new(sum: &Sum) -> Cores {
        let penalties =
            sum.terms.iter().map(|&(gate, weight)| Penalty { gate, weight, output: None });
        let stratum = sum.terms.first().map_or(1, |heaviest| heaviest.1 / 2 + 1);
        Cores {
            lower: sum.constant,
            rises: Vec::new(),
            is_refuted: false,
            penalties: penalties.collect(),
            relaxed: Vec::new(),
            pending: Vec::new(),
            stratum,
        }
    }

    /// Makes one search, until the ticks reach `limit`. Returns whether it has found an answer set.
    pub fn advance(&mut self, searcher: &mut Searcher<'_, '_>, upper: i64, limit: u64) -> bool {
        self.harden(searcher, upper);
        let mut assumed = Vec::from_iter(0..self.penalties.len());
        assumed.retain(|&at| self.penalties[at].weight >= self.stratum);
        let assumptions: Vec<Lit> = assumed.iter().map(|&at| !self.penalties[at].gate).collect();
        let conflicts = searcher.lane.statistics().conflicts;
        let reply = searcher.search(Purpose::Cores, &assumptions, None, limit);
        match reply {
            Reply::Paused => {}
            Reply::Exhausted => {
                // A core that propagation alone finds seldom has a literal to spare.
                let mut is_doubtful = searcher.lane.statistics().conflicts > conflicts;
                for mut core in searcher.lane.cores(searcher.scope.depth(), true) {
                    core.sort_unstable();
                    core.iter_mut().for_each(|at| *at = assumed[*at]);
                    if is_doubtful && (2..=MAX_SHRUNK_CORE).contains(&core.len()) {
                        core = self.shrink(searcher, &core);
                    }
                    is_doubtful = false;
                    self.pay(&core, upper);
                }
                self.penalties.retain(|penalty| penalty.weight > 0);
            }
            Reply::Found if self.pending.is_empty() => {
                let lighter = self.penalties.iter().map(|p| p.weight).filter(|&w| w < self.stratum);
                self.stratum = lighter.max().map_or(1, |heaviest| heaviest / 2 + 1);
            }
            Reply::Found => self.relax(searcher),
        }
        reply == Reply::Found
    }

    fn shrink(&self, searcher: &mut Searcher<'_, '_>, core: &[usize]) -> Vec<usize> {
        let gates: Vec<Lit> = core.iter().map(|&at| !self.penalties[at].gate).collect();
        let Ok(needed) = shrink_core(&gates, |assumed, given| {
            let limit = searcher.lane.ticks() + SHRINK_TICKS;
            let is_core = searcher.search(Purpose::Cores, assumed, None, limit) == Reply::Exhausted;
            let given = searcher.scope.depth() + given;
            Ok::<_, Infallible>(is_core.then(|| searcher.lane.cores(given, false).swap_remove(0)))
        });
        needed.into_iter().map(|at| core[at]).collect()
    }

    /// A penalty that would take the sum above `upper` is paid by no optimal answer set.
    fn harden(&mut self, searcher: &mut Searcher<'_, '_>, upper: i64) {
        let heavy = self.penalties.extract_if(.., |penalty| penalty.weight > upper - self.lower);
        searcher.scope.assume(heavy.map(|penalty| !penalty.gate));
    }

    /// Moves the least weight of a core, given as positions of penalties, into the lower bound.
    fn pay(&mut self, core: &[usize], upper: i64) {
        let members: Vec<Penalty> = core.iter().map(|&at| self.penalties[at]).collect();
        let weight = members.iter().map(|member| member.weight).min().unwrap_or(upper - self.lower);
        self.is_refuted |= members.is_empty();
        if weight > 0 {
            self.lower += weight;
            self.rises.push(self.lower);
            self.pending.push(Core { members, weight });
            for &at in core {
                let penalty = &mut self.penalties[at];
                (penalty.weight, penalty.output) = (penalty.weight - weight, None);
            }
        }
    }

    /// One penalty of each core is paid for. A totalizer charges for any further ones.
    fn relax(&mut self, searcher: &mut Searcher<'_, '_>) {
        for Core { members, weight } in std::mem::take(&mut self.pending) {
            let gates: Vec<Lit> = members.iter().map(|penalty| penalty.gate).collect();
            let first = Output { totalizer: self.relaxed.len(), count: 1 };
            self.relaxed.push(RelaxedCore { totalizer: Totalizer::new(&gates), weight });
            let paid = members.iter().filter_map(|penalty| penalty.output);
            for output in paid.chain([first]) {
                let next = Output { count: output.count + 1, ..output };
                let RelaxedCore { totalizer, weight } = &mut self.relaxed[next.totalizer];
                let gate = searcher.lane.build(|circuit| totalizer.at_least(circuit, next.count));
                if gate != Lit::FALSE {
                    self.penalties.push(Penalty { gate, weight: *weight, output: Some(next) });
                }
            }
        }
    }

    /// Narrows the scope to the answer sets in which the sum is the lower bound.
    pub fn fix(&mut self, searcher: &mut Searcher<'_, '_>) {
        self.relax(searcher);
        searcher.scope.assume(self.penalties.iter().map(|penalty| !penalty.gate));
    }
}
