//! The kinds of neighbourhood: which gates each sets free, how many, and how well that has paid.

use super::objective::Solution;
use super::structure::{Structure, Traversal};
use crate::encode::{Encoding, Lit};
use crate::index::Key;
use crate::program::{Atom, Program};
use crate::random::random;
use bitvec::vec::BitVec;

/// At first one gate is set free for this many that are fixed.
const FIRST_ODDS: f64 = 0.15;

/// The odds stay between this and its inverse.
const MIN_ODDS: f64 = 1e-4;

/// The first change of the odds is by this part, and no later one is by less than that.
const FIRST_STEP: f64 = 1.0;
const MIN_STEP: f64 = 0.1;

/// What a kind's record is worth one neighbourhood later.
const DECAY: f64 = 0.9;

/// A kind without success gets this part of the work of the best one.
const LEAST_WEIGHT: f64 = 0.1;

/// A connected neighbourhood grows from about this many seeds at most.
const MAX_SEEDS: usize = 4;

/// After so many seeds, the rest of a neighbourhood is drawn at random.
const SEED_LIMIT: usize = 64;

/// How the free gates are picked from a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Random,
    /// Those closest in the program's rules to some random atoms.
    Connected,
    /// The same around cost terms that are paid.
    Paid,
    /// A few runs in the order of the input, which tends to list the atoms of an object together.
    Runs,
}

#[derive(Debug)]
pub(super) struct Kind {
    pool: usize,
    shape: Shape,
    /// The free gates for each fixed one.
    odds: f64,
    /// Whether the last change has raised the odds, and how often one has undone the one before.
    has_grown: Option<bool>,
    reversals: u32,
    /// What it has gained and spent, with earlier neighbourhoods counting for less.
    reward: f64,
    ticks: f64,
    /// Its ticks so far, each divided by its weight at the time. The kind with the least is next.
    pass: f64,
}

pub(super) struct Kinds {
    kinds: Vec<Kind>,
    /// A moving average of the gains.
    usual_gain: Option<f64>,
}

/// The gates of a pool that hold in an answer set, in two parts.
pub(super) struct Partition {
    pub fixed: Vec<Lit>,
    pub free: Vec<Lit>,
    /// The work of choosing them.
    pub steps: usize,
}

/// What a neighbourhood is drawn from.
#[derive(Clone, Copy)]
pub(super) struct Centre<'a> {
    pub program: &'a Program,
    pub encoding: &'a Encoding,
    pub structure: &'a Structure,
    pub solution: &'a Solution,
    /// The place in a cost of the priority that is to get cheaper.
    pub level: usize,
}

impl Kinds {
    pub fn new(structure: &Structure) -> Kinds {
        let shapes = [Shape::Paid, Shape::Random, Shape::Connected, Shape::Runs];
        let kinds = shapes.into_iter().flat_map(|shape| {
            (0..structure.pools.len()).map(move |pool| Kind {
                pool,
                shape,
                odds: FIRST_ODDS,
                has_grown: None,
                reversals: 0,
                reward: 0.0,
                ticks: 0.0,
                pass: 0.0,
            })
        });
        Kinds { kinds: kinds.collect(), usual_gain: None }
    }

    /// The number of the kind whose turn it is, unless there are none.
    pub fn next(&self) -> Option<usize> {
        (0..self.kinds.len()).min_by(|&a, &b| self.kinds[a].pass.total_cmp(&self.kinds[b].pass))
    }

    /// Makes a kind's neighbourhoods larger or smaller, by steps that shrink as the size swings.
    /// Kinds on the same pool that have not been tried follow it.
    pub fn resize(&mut self, number: usize, is_too_small: bool) {
        let kind = &mut self.kinds[number];
        kind.reversals += u32::from(kind.has_grown == Some(!is_too_small));
        kind.has_grown = Some(is_too_small);
        let factor = 1.0 + MIN_STEP.max(FIRST_STEP / f64::from(1 + kind.reversals).sqrt());
        let odds = if is_too_small { kind.odds * factor } else { kind.odds / factor };
        kind.odds = odds.clamp(MIN_ODDS, 1.0 / MIN_ODDS);
        let (pool, odds) = (kind.pool, kind.odds);
        for other in
            self.kinds.iter_mut().filter(|kind| kind.pool == pool && kind.has_grown.is_none())
        {
            other.odds = odds;
        }
    }

    /// Takes note of what a neighbourhood has taken off the cost, and of its work.
    pub fn record(&mut self, number: usize, gain: i64, ticks: u64) {
        let (gain, ticks) = (gain as f64, ticks as f64 + 1.0);
        let mut reward = 0.0;
        if gain > 0.0 {
            // Gains shrink as the cost falls, so each is measured by those of its time.
            let usual = self.usual_gain.unwrap_or(gain);
            reward = (gain / usual).clamp(0.25, 4.0);
            self.usual_gain = Some(usual * (DECAY + (1.0 - DECAY) * reward));
        }
        let kind = &mut self.kinds[number];
        (kind.reward, kind.ticks) = (DECAY * kind.reward + reward, DECAY * kind.ticks + ticks);
        log::trace!("{kind:?} gains {gain} in {ticks} ticks");
        let rate = |kind: &Kind| kind.reward / kind.ticks.max(1.0);
        let best = self.kinds.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let kind = &mut self.kinds[number];
        kind.pass += ticks / (LEAST_WEIGHT + rate(kind) / best);
    }

    pub fn draw(&self, number: usize, centre: Centre<'_>, chance: &mut u64) -> Partition {
        let Kind { pool, shape, odds, .. } = self.kinds[number];
        let gates = &centre.structure.pools[pool].gates;
        let holding = gates.iter().copied().filter(|&gate| centre.solution.values.holds(gate));
        let members: Vec<Lit> = holding.collect();
        let wanted = (members.len() as f64 * odds / (1.0 + odds)).ceil() as usize;
        let mut selection = Selection::new(&members, wanted);
        let steps = match shape {
            Shape::Random => 0,
            Shape::Runs => selection.free_runs(chance),
            Shape::Connected => {
                let atoms = centre.encoding.live_atoms();
                let is_member =
                    |&atom: &Atom| selection.is_fixed(centre.encoding.gate(atom.into()));
                let seeds: Vec<Atom> = atoms.filter(is_member).collect();
                centre.program.atoms().len() + selection.free_around(&seeds, centre, chance)
            }
            Shape::Paid => selection.free_around(&paid_atoms(centre), centre, chance),
        };
        selection.free_at_random(chance);
        let (fixed, free) = members.iter().partition(|&&gate| selection.is_fixed(gate));
        Partition { fixed, free, steps: steps + gates.len() }
    }
}

/// The atoms whose other value would lower the cost at the centre's priority.
fn paid_atoms(centre: Centre<'_>) -> Vec<Atom> {
    let level = centre.program.levels.values().rev().nth(centre.level);
    let paid = level.into_iter().flat_map(|level| &level.terms).filter(|&&(literal, weight)| {
        let gate = centre.encoding.gate(literal);
        gate.constant().is_none() && centre.solution.values.holds(gate) == (weight > 0)
    });
    paid.map(|term| term.0.atom()).collect()
}

fn pick<T: Copy>(items: &[T], chance: &mut u64) -> T {
    items[(random(chance) % items.len() as u64) as usize]
}

/// Sets a number of gates free. They are sorted, and on distinct nodes.
struct Selection<'a> {
    members: &'a [Lit],
    fixed_nodes: BitVec,
    missing: usize,
}

impl<'a> Selection<'a> {
    fn new(members: &'a [Lit], wanted: usize) -> Selection<'a> {
        let nodes = members.last().map_or(0, |last| last.node().position() + 1);
        let mut fixed_nodes = BitVec::repeat(false, nodes);
        members.iter().for_each(|gate| fixed_nodes.set(gate.node().position(), true));
        Selection { members, fixed_nodes, missing: wanted.min(members.len()) }
    }

    fn is_fixed(&self, gate: Lit) -> bool {
        self.fixed_nodes.get(gate.node().position()).is_some_and(|bit| *bit)
    }

    fn free(&mut self, gate: Lit) {
        if self.missing > 0 && self.is_fixed(gate) {
            self.fixed_nodes.set(gate.node().position(), false);
            self.missing -= 1;
        }
    }

    /// How many gates each seed or run is to set free.
    fn quota(&self, chance: &mut u64) -> usize {
        self.missing.div_ceil(1 + (random(chance) % MAX_SEEDS as u64) as usize)
    }

    fn free_at_random(&mut self, chance: &mut u64) {
        let fixed = self.members.iter().copied().filter(|&gate| self.is_fixed(gate));
        let mut fixed: Vec<Lit> = fixed.collect();
        while self.missing > 0 {
            self.free(fixed.swap_remove((random(chance) % fixed.len() as u64) as usize));
        }
    }

    /// Returns the steps that it has taken.
    fn free_runs(&mut self, chance: &mut u64) -> usize {
        let (members, quota, mut steps) = (self.members, self.quota(chance), 0);
        while self.missing > 0 {
            let (front, back) = members.split_at((random(chance) % members.len() as u64) as usize);
            let goal = self.missing.saturating_sub(quota);
            for &gate in back.iter().chain(front) {
                self.free(gate);
                steps += 1;
                if self.missing == goal {
                    break;
                }
            }
        }
        steps
    }

    /// Returns the steps that it has taken.
    fn free_around(&mut self, seeds: &[Atom], centre: Centre<'_>, chance: &mut u64) -> usize {
        let mut traversal = Traversal::new(centre.program, centre.encoding, centre.structure);
        let quota = self.quota(chance);
        for _ in 0..SEED_LIMIT {
            if self.missing == 0 || seeds.is_empty() {
                break;
            }
            let goal = self.missing.saturating_sub(quota);
            traversal.spread(pick(seeds, chance), chance, |gate| {
                self.free(gate);
                self.missing > goal
            });
        }
        traversal.steps
    }
}
