//! Small covers by simulated annealing on their complements, the independent sets.

/// The sweeps over all vertices from the highest temperature to the lowest, in the first cycle.
/// Each cycle is twice as long as the one before.
const FIRST_CYCLE: u32 = 16;

/// A vertex replaces two others with odds of one in 2^x, where x rises through this range.
const COLDNESS: [f64; 2] = [4.0, 10.0];

/// Marsaglia's xorshift generator, with a fixed seed so that runs repeat.
pub(super) struct Random(u64);

impl Random {
    pub fn new() -> Random {
        Random(0x9e37_79b9_7f4a_7c15)
    }

    pub fn next(&mut self) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 32) as u32
    }
}

pub(super) struct Annealer {
    /// The independent set.
    spared: Vec<bool>,
    /// For each vertex, how many of its neighbours are in that set.
    blockers: Vec<u32>,
    covered: usize,
    sweep: u32,
    cycle: u32,
}

impl Annealer {
    /// Starts from the greedy set that prefers vertices with few neighbours.
    pub fn new(adjacency: &[Vec<u32>]) -> Annealer {
        let count = adjacency.len();
        let (spared, blockers) = (vec![false; count], vec![0; count]);
        let mut annealer =
            Annealer { spared, blockers, covered: count, sweep: 0, cycle: FIRST_CYCLE };
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&vertex| adjacency[vertex].len());
        for vertex in order {
            if annealer.blockers[vertex] == 0 {
                annealer.spare(adjacency, vertex);
            }
        }
        annealer
    }

    pub fn covered(&self) -> usize {
        self.covered
    }

    pub fn cover(&self) -> Vec<u32> {
        (0..self.spared.len() as u32).filter(|&vertex| !self.spared[vertex as usize]).collect()
    }

    /// Offers each vertex a place in the set, and gives the work that this took.
    pub fn sweep(&mut self, adjacency: &[Vec<u32>], random: &mut Random) -> usize {
        if self.sweep == self.cycle {
            (self.sweep, self.cycle) = (0, self.cycle.saturating_mul(2));
        }
        self.sweep += 1;
        let progress = f64::from(self.sweep) / f64::from(self.cycle);
        let coldness = COLDNESS[0] + progress * (COLDNESS[1] - COLDNESS[0]);
        let odds = [u32::MAX, u32::MAX / 2, (32.0 - coldness).exp2() as u32];
        let mut work = adjacency.len();
        for vertex in 0..adjacency.len() {
            let odds = odds.get(self.blockers[vertex] as usize);
            let is_accepted =
                !self.spared[vertex] && odds.is_some_and(|&odds| random.next() <= odds);
            if is_accepted {
                work += self.spare(adjacency, vertex);
            }
        }
        work
    }

    /// Puts `vertex` into the set, in place of its neighbours. Gives the work that this took.
    fn spare(&mut self, adjacency: &[Vec<u32>], vertex: usize) -> usize {
        let mut work = adjacency[vertex].len();
        for other in adjacency[vertex].iter().map(|&other| other as usize) {
            self.blockers[other] += 1;
            if self.spared[other] {
                self.spared[other] = false;
                adjacency[other].iter().for_each(|&next| self.blockers[next as usize] -= 1);
                self.covered += 1;
                work += adjacency[other].len();
            }
        }
        self.spared[vertex] = true;
        self.covered -= 1;
        work
    }
}
