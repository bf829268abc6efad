//! A worker's sources of candidates, and the handover between them.

use super::evidence::{Evidence, NativeScale};
use super::exchange::Exchange;
use super::native_proposer::NativeProposer;
use super::problem::Problem;
use super::request::{Meter, Purpose, Reply, Request, Stopped};
use super::sat_proposer::SatProposer;
use super::statistics::Side;
use super::steering::Steering;
use super::turns::{Turn, Turns};
use crate::encode::{Assignment, ComponentId, Lit};
use crate::tuning::Tuning;

/// About what the SAT instance takes for a gate or clause of the circuit.
const SAT_BYTES_PER_GATE: usize = 400;

/// Which searches a worker uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sides {
    Both,
    Only(Side),
    /// One in a race, where other workers have the other. An optimisation gives each worker
    /// requests of its own, and for those it uses both.
    Racing(Side),
}

/// Neither search has anything of the problem before its first turn.
pub(super) struct Proposers {
    pub native: NativeProposer,
    pub sat: SatProposer,
    steering: Steering,
    sides: Sides,
    /// The search that has the current request to itself, unless they take turns.
    sole_side: Option<Side>,
    /// For requests in general, and for those with a cost bound.
    turns: [Turns; 2],
    is_descent: bool,
    pub evidence: Evidence,
    /// The search that has replied last.
    pub side: Side,
    /// Whether the SAT instance has found an answer set since the native search's last turn.
    has_sat_answer: bool,
    exchange: Exchange,
}

impl Proposers {
    /// Those with different numbers go different ways.
    pub fn new(sides: Sides, number: usize, exchange: Exchange, tuning: Tuning) -> Proposers {
        let shares_lemmas = sides == Sides::Both || exchange.has_other_workers();
        Proposers {
            native: NativeProposer::new(tuning, number),
            sat: SatProposer::new(number, shares_lemmas, &tuning),
            steering: Steering::new(tuning.first_climb),
            sides,
            sole_side: None,
            turns: [Turns::new(tuning), Turns::new(tuning)],
            is_descent: false,
            evidence: Evidence::default(),
            side: match sides {
                Sides::Both => Side::Native,
                Sides::Only(side) | Sides::Racing(side) => side,
            },
            has_sat_answer: false,
            exchange,
        }
    }

    /// How many of the circuit's clauses all searches that it may use have.
    pub fn clauses_taken(&self) -> usize {
        match self.sides {
            Sides::Only(Side::Native) => self.native.cursor.clauses(),
            Sides::Only(Side::Sat) => self.sat.cursor.clauses,
            _ => self.native.cursor.clauses().min(self.sat.cursor.clauses),
        }
    }

    /// Takes note that the circuit has dropped its clauses, all of which were taken.
    pub fn forget_clauses(&mut self) {
        self.native.cursor.forget_clauses();
        self.sat.cursor.clauses = 0;
    }

    #[inline]
    fn turns(&mut self) -> Option<&mut Turns> {
        self.sole_side.is_none().then(|| &mut self.turns[usize::from(self.is_descent)])
    }

    #[inline]
    pub fn start_search(&mut self, purpose: Purpose) {
        self.sole_side = match (self.sides, purpose) {
            (Sides::Only(side), _) | (Sides::Racing(side), Purpose::Any | Purpose::Many) => {
                Some(side)
            }
            // The SAT instance would have to encode each bound, and starts each call afresh.
            (_, Purpose::Neighbourhood) => Some(Side::Native),
            // The encoding of a bound can take more memory than the program. The SAT instance keeps
            // its part in the cores, which prove the same.
            (_, Purpose::Descent) if !self.evidence.has_head_cycles => Some(Side::Native),
            _ => None,
        };
        self.is_descent = purpose == Purpose::Descent;
        self.evidence.has_costs |= self.is_descent;
        self.steering.start_search();
        self.native.failures = 0;
    }

    /// Gives the search that has replied last the credit for the worker's reply.
    #[inline]
    pub fn end_search(&mut self, reply: Reply) {
        self.has_sat_answer |= self.side == Side::Sat && reply == Reply::Found;
        if reply != Reply::Paused
            && let Some(turns) = self.turns()
        {
            turns.count_reply();
        }
    }

    /// Counts ticks against the search whose turn it is.
    #[inline]
    pub fn charge(&mut self, ticks: u64) {
        if let Some(turns) = self.turns() {
            turns.charge(ticks);
        }
    }

    /// Takes note that the candidate is not minimal in these components.
    pub fn note_failure(&mut self, problem: &Problem, failed: &[ComponentId]) {
        if self.side == Side::Native {
            self.native.note_failure(problem, failed);
            self.turns.iter_mut().for_each(|turns| turns.note_failure(self.native.failures));
        } else if failed.iter().any(|&id| problem.encoding.components.get(id).k == 0) {
            self.count_wrong_model();
        }
    }

    /// Takes note of a model that the native search would not have proposed.
    fn count_wrong_model(&mut self) {
        self.evidence.wrong_models += 1;
        self.turns.iter_mut().for_each(|turns| turns.note_wrong_model(&self.evidence));
    }

    #[inline]
    pub fn candidate(&self) -> &Assignment {
        match self.side {
            Side::Native => self.native.assignment(),
            Side::Sat => &self.sat.assignment,
        }
    }

    /// Whether the candidate is there only to be checked, and is no answer set yet if it passes.
    #[inline]
    pub fn is_partial(&self) -> bool {
        self.side == Side::Native && self.native.is_partial
    }

    /// Says where the next candidate had best be looked for.
    pub fn hint(&mut self, literals: impl Iterator<Item = Lit>) {
        match self.side {
            Side::Native => self.native.prefer(literals),
            Side::Sat => self.steering.hint.extend(literals),
        }
    }

    /// Looks for a candidate, in as many turns as that takes.
    #[inline]
    pub fn propose(
        &mut self,
        problem: &Problem,
        request: Request<'_>,
        meter: &mut Meter<'_>,
    ) -> Reply {
        loop {
            let Turn { side, ticks } = self.current_turn(meter);
            let is_new_turn = side != self.side || !self.evidence.is_loaded[side as usize];
            if is_new_turn && let Err(Stopped) = self.hand_over(side, problem, meter) {
                return Reply::Paused;
            }
            if self.exchange.ticks_left() == 0
                && let Err(Stopped) = self.exchange_lemmas(problem, meter)
            {
                return Reply::Paused;
            }
            let ticks = ticks.min(self.exchange.ticks_left());
            let before = meter.statistics.ticks;
            let reply = meter.within(ticks, |meter| match side {
                Side::Native => self.native.propose(problem, request, &mut self.evidence, meter),
                Side::Sat => self.steering.propose(&mut self.sat, problem, request, meter),
            });
            self.charge(meter.statistics.ticks - before);
            self.exchange.charge(meter.statistics.ticks - before);
            match reply {
                Reply::Found => meter.statistics.count_candidates(side, 1),
                Reply::Paused if !meter.has_run_out() => continue,
                end => return end,
            }
            let is_wrong = match side {
                Side::Native => false,
                Side::Sat => self.sat.mend_sums(problem, &mut self.steering.hint, meter),
            };
            if !is_wrong {
                return Reply::Found;
            }
            self.count_wrong_model();
        }
    }

    /// The SAT instance is passed over while the memory budget has no room to start it, since the
    /// native search can do without it.
    #[inline]
    fn current_turn(&mut self, meter: &mut Meter<'_>) -> Turn {
        if let Some(side) = self.sole_side {
            return Turn { side, ticks: u64::MAX };
        }
        let turns = &mut self.turns[usize::from(self.is_descent)];
        loop {
            let turn = turns.current(&self.evidence);
            if turn.side == Side::Native || self.evidence.has_sat() {
                return turn;
            }
            let bytes = SAT_BYTES_PER_GATE * self.evidence.gates as usize;
            let has_room = meter.monitor.limits.has_room_for(bytes);
            if has_room {
                return turn;
            }
            turns.forfeit();
        }
    }

    /// Starts a turn.
    fn hand_over(
        &mut self,
        side: Side,
        problem: &Problem,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        self.side = side;
        self.evidence.is_loaded[side as usize] = true;
        meter.statistics.of(side).turns += 1;
        if side == Side::Sat {
            self.sat.native_scale = NativeScale::of(&self.native.loader.search);
        }
        self.exchange_lemmas(problem, meter)?;
        if side == Side::Native {
            if self.has_sat_answer && self.is_descent {
                self.native.prefer(self.sat.values(problem));
            }
            self.has_sat_answer = false;
        }
        Ok(())
    }

    /// Gives the search whose turn it is the short clauses that all others have learnt.
    fn exchange_lemmas(&mut self, problem: &Problem, meter: &mut Meter<'_>) -> Result<(), Stopped> {
        let (side, is_loaded) = (self.side, self.evidence.is_loaded);
        match side {
            Side::Native => self.native.catch_up(problem, meter)?,
            Side::Sat => self.sat.catch_up(problem, meter)?,
        }
        if side == Side::Sat || self.exchange.has_other_workers() {
            self.exchange.send(Side::Native, &self.native.take_lemmas(), is_loaded);
        }
        self.exchange.send(Side::Sat, &self.sat.take_lemmas(), is_loaded);
        let lemmas = self.exchange.receive(side, is_loaded);
        meter.statistics.shared_clauses += lemmas.len() as u64;
        match side {
            Side::Native => lemmas.into_iter().for_each(|lemma| self.native.add_lemma(lemma)),
            Side::Sat => lemmas.into_iter().for_each(|lemma| self.sat.add_lemma(lemma)),
        }
        Ok(())
    }

    /// After a search without `one_of` that found nothing: assumptions that cannot hold with the
    /// first `given` ones, as positions after those. There is at least one such core.
    pub fn cores(&mut self, given: usize, wants_more: bool) -> Vec<Vec<usize>> {
        match self.side {
            Side::Native => self.native.cores(given, wants_more),
            Side::Sat => {
                vec![self.sat.core.iter().filter_map(|at| at.checked_sub(given)).collect()]
            }
        }
    }
}
