//! Which method of an optimisation a thread works on.
//!
//! The methods take turns under an allowance that doubles with each round. Neighbourhoods prove
//! nothing, so they have to earn their part: they start with half a turn, each better answer set
//! renews it in full, and a turn without one halves the next.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Cores,
    Bounds,
    Neighbourhoods,
}

/// A role's turns, in eighths of the allowance.
#[derive(Clone, Copy)]
pub(super) struct Role {
    cores: u64,
    bounds: u64,
    /// For neighbourhoods after a success, after many failures, and with all renewals.
    neighbourhoods: u64,
    least: u64,
    most: u64,
}

impl Role {
    /// The first thread works as it does alone, so that the others can only add to it. Its
    /// neighbourhoods soon give way to the proof where they fail.
    const PROVER: Role = Role { cores: 8, bounds: 8, neighbourhoods: 8, least: 1, most: 96 };
    const IMPROVER: Role = Role { cores: 0, bounds: 4, neighbourhoods: 32, least: 4, most: 128 };
    /// Its few bounds are for programs that have no neighbourhoods.
    const EXPLORER: Role = Role { cores: 0, bounds: 1, neighbourhoods: 64, least: 64, most: 128 };

    /// The role of thread `number` in a search with a theory. Neighbourhoods would hand out answer
    /// sets that the theory has left behind.
    pub fn with_theory(number: usize) -> Role {
        let cores = if number == 0 { 8 } else { 0 };
        Role { cores, bounds: 8, neighbourhoods: 0, least: 0, most: 0 }
    }

    /// The role of the thread with this number.
    pub fn of(number: usize) -> Role {
        match number {
            0 => Role::PROVER,
            _ if number % 2 == 1 => Role::IMPROVER,
            _ => Role::EXPLORER,
        }
    }
}

pub(super) struct Schedule {
    role: Role,
    allowance: u64,
    pub method: Method,
    /// The ticks that are left of this turn. There is at least one.
    pub left: u64,
    /// The ticks that renewals may still add to it.
    spare: u64,
    /// The turns of neighbourhoods since their last success.
    misses: u32,
}

impl Schedule {
    /// Before the first round, a role with neighbourhoods gives them the ticks of `opening`.
    pub fn new(role: Role, allowance: u64, opening: u64) -> Schedule {
        let mut schedule = Schedule {
            role,
            // The first round doubles it, like all others.
            allowance: allowance.div_ceil(2),
            method: Method::Neighbourhoods,
            left: if role.neighbourhoods > 0 { opening } else { 0 },
            spare: 0,
            misses: 0,
        };
        schedule.charge(0, 0);
        schedule
    }

    fn ticks(&self, eighths: u64) -> u64 {
        self.allowance.saturating_mul(eighths).div_ceil(8)
    }

    /// Counts ticks against the turn, and passes that on when it is used up.
    ///
    /// A turn of neighbourhoods is halved for `most_halvings` misses at most. On a large program few of
    /// them fit into a turn, and that they fail says little.
    pub fn charge(&mut self, ticks: u64, most_halvings: u64) {
        self.left = self.left.saturating_sub(ticks);
        while self.left == 0 {
            self.pass_on(most_halvings);
        }
    }

    /// Takes note that a neighbourhood has held a better answer set.
    pub fn renew(&mut self) {
        let gain = self.ticks(self.role.neighbourhoods).saturating_sub(self.left).min(self.spare);
        (self.left, self.spare, self.misses) = (self.left + gain, self.spare - gain, 0);
    }

    fn pass_on(&mut self, most_halvings: u64) {
        let Role { cores, bounds, neighbourhoods, least, most } = self.role;
        let (method, eighths) = match self.method {
            Method::Cores => (Method::Bounds, bounds),
            Method::Bounds => {
                let halvings = 1 + most_halvings.min(self.misses.into()) as u32;
                let eighths = neighbourhoods.unbounded_shr(halvings).max(least);
                (self.spare, self.misses) =
                    (self.ticks(most.saturating_sub(eighths)), self.misses + 1);
                (Method::Neighbourhoods, eighths)
            }
            Method::Neighbourhoods => {
                self.allowance = self.allowance.saturating_mul(2);
                (Method::Cores, cores)
            }
        };
        (self.method, self.left) = (method, self.ticks(eighths));
        log::debug!("{method:?} have a turn of {} ticks", self.left);
    }
}
