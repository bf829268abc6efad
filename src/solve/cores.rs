//! Core-guided search for the least value of a sum (OLL), which raises a lower bound.
//!
//! The invariant: in every answer set, the sum is `lower` plus the weights of the true penalties,
//! counting totalizer outputs not yet built. Outputs imply those below them, so an answer set that
//! pays no listed penalty costs exactly `lower`.

use super::oracle::{Oracle, Reply};
use crate::Error;
use crate::encode::{Lit, Sum, Totalizer};
use hashbrown::HashSet;

/// The effort allowed for each attempt to drop a literal from a core.
const SHRINK_EFFORT: u64 = 200;

/// Larger cores are used as they are.
const MAX_SHRUNK_CORE: usize = 100;

#[derive(Clone, Copy)]
struct Penalty {
    gate: Lit,
    weight: i64,
    /// For the top output of a totalizer: which one, and the count that the gate stands for.
    output: Option<(usize, usize)>,
}

pub(super) struct Cores {
    pub lower: i64,
    penalties: Vec<Penalty>,
    /// Each with the weight of its core.
    totalizers: Vec<(Totalizer, i64)>,
    /// Cores wait here until no more are found, so that those of one batch are disjoint.
    pending: Vec<(Vec<Penalty>, i64)>,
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
            penalties: penalties.collect(),
            totalizers: Vec::new(),
            pending: Vec::new(),
            stratum,
        }
    }

    /// Works until the lower bound reaches `upper`, the effort reaches `limit`, or the oracle has
    /// found an answer set, which is when it returns true.
    pub fn advance(
        &mut self,
        oracle: &mut Oracle<'_>,
        upper: i64,
        limit: u64,
    ) -> Result<bool, Error> {
        while self.lower < upper {
            self.harden(oracle, upper);
            let assumed = self.penalties.iter().filter(|penalty| penalty.weight >= self.stratum);
            let assumptions: Vec<Lit> = assumed.map(|penalty| !penalty.gate).collect();
            let before = oracle.effort();
            match oracle.search(&assumptions, None, limit)? {
                Reply::OutOfEffort => break,
                // A core that propagation alone finds seldom has a literal to spare.
                Reply::Exhausted(core) if oracle.effort() == before => self.pay(&core, upper),
                Reply::Exhausted(core) => {
                    let core = shrink(oracle, assumptions, core)?;
                    self.pay(&core, upper);
                }
                Reply::Found if self.pending.is_empty() => {
                    let lighter =
                        self.penalties.iter().map(|p| p.weight).filter(|&w| w < self.stratum);
                    self.stratum = lighter.max().map_or(1, |heaviest| heaviest / 2 + 1);
                    return Ok(true);
                }
                Reply::Found => {
                    self.relax(oracle);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// A penalty that would take the sum above `upper` is paid by no optimal answer set.
    fn harden(&mut self, oracle: &mut Oracle<'_>, upper: i64) {
        let heavy = self.penalties.extract_if(.., |penalty| penalty.weight > upper - self.lower);
        oracle.scope.extend(heavy.map(|penalty| !penalty.gate));
    }

    /// Moves the least weight of a core into the lower bound.
    fn pay(&mut self, core: &[Lit], upper: i64) {
        let core: HashSet<Lit> = core.iter().map(|&assumption| !assumption).collect();
        let mut members: Vec<&mut Penalty> =
            self.penalties.iter_mut().filter(|p| core.contains(&p.gate)).collect();
        let weight =
            members.iter().map(|penalty| penalty.weight).min().unwrap_or(upper - self.lower);
        self.lower += weight;
        self.pending.push((members.iter().map(|penalty| **penalty).collect(), weight));
        for penalty in &mut members {
            (penalty.weight, penalty.output) = (penalty.weight - weight, None);
        }
        self.penalties.retain(|penalty| penalty.weight > 0);
    }

    /// One penalty of each core is paid for. A totalizer charges for any further ones.
    fn relax(&mut self, oracle: &mut Oracle<'_>) {
        for (members, weight) in std::mem::take(&mut self.pending) {
            let gates: Vec<Lit> = members.iter().map(|penalty| penalty.gate).collect();
            self.totalizers.push((Totalizer::new(&gates), weight));
            let paid = members.iter().filter_map(|penalty| penalty.output);
            for (index, count) in paid.chain([(self.totalizers.len() - 1, 1)]) {
                let (totalizer, weight) = &mut self.totalizers[index];
                let gate = oracle.engine.build(|circuit, _| totalizer.at_least(circuit, count + 1));
                if gate != Lit::FALSE {
                    self.penalties.push(Penalty {
                        gate,
                        weight: *weight,
                        output: Some((index, count + 1)),
                    });
                }
            }
        }
    }

    /// Narrows the scope to the answer sets in which the sum is the lower bound.
    pub fn fix(mut self, oracle: &mut Oracle<'_>) {
        self.relax(oracle);
        oracle.scope.extend(self.penalties.iter().map(|penalty| !penalty.gate));
    }
}

/// The `assumptions` in the core, less those that a short search shows to be spare.
fn shrink(oracle: &mut Oracle<'_>, mut open: Vec<Lit>, core: Vec<Lit>) -> Result<Vec<Lit>, Error> {
    let keep = |open: &mut Vec<Lit>, core: Vec<Lit>| {
        let core: HashSet<Lit> = core.into_iter().collect();
        open.retain(|assumption| core.contains(assumption));
    };
    keep(&mut open, core);
    let mut needed = Vec::new();
    while (2..=MAX_SHRUNK_CORE).contains(&(needed.len() + open.len()))
        && let Some(left_out) = open.pop()
    {
        let rest = [&needed[..], &open].concat();
        match oracle.search(&rest, None, oracle.effort() + SHRINK_EFFORT)? {
            Reply::Exhausted(core) => keep(&mut open, core),
            _ => needed.push(left_out),
        }
    }
    needed.extend(open);
    Ok(needed)
}
