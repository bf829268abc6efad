//! A worker's sources of candidates, and the handover between them.

use super::evidence::{Evidence, NativeScale};
use super::native_proposer::NativeProposer;
use super::problem::Problem;
use super::request::{Meter, Purpose, Reply, Request, Stopped};
use super::sat_proposer::SatProposer;
use super::statistics::Side;
use super::steering::Steering;
use super::turns::Turns;
use crate::encode::{Assignment, ComponentId, Lit};
use crate::tuning::Tuning;

/// Neither search has anything of the problem before its first turn.
pub(super) struct Proposers {
    pub native: NativeProposer,
    pub sat: SatProposer,
    steering: Steering,
    /// Present if both are in use: for requests in general, and for those with a cost bound.
    turns: Option<[Turns; 2]>,
    is_descent: bool,
    pub evidence: Evidence,
    /// The search that has replied last.
    pub side: Side,
    /// Whether the SAT instance has found an answer set since the native search's last turn.
    has_sat_answer: bool,
}

impl Proposers {
    /// Both searches, or `only` one. Those with different numbers go different ways.
    pub fn new(only: Option<Side>, number: usize, tuning: Tuning) -> Proposers {
        Proposers {
            native: NativeProposer::new(tuning, number),
            sat: SatProposer::new(number, only.is_none(), &tuning),
            steering: Steering::new(tuning.first_climb),
            turns: only.is_none().then(|| [false, true].map(|bounds| Turns::new(tuning, bounds))),
            is_descent: false,
            evidence: Evidence::default(),
            side: only.unwrap_or(Side::Native),
            has_sat_answer: false,
        }
    }

    /// How many of the circuit's clauses all searches in use have.
    pub fn clauses_taken(&self) -> usize {
        match (&self.turns, self.side) {
            (Some(_), _) => self.native.cursor.clauses().min(self.sat.cursor.clauses),
            (None, Side::Native) => self.native.cursor.clauses(),
            (None, Side::Sat) => self.sat.cursor.clauses,
        }
    }

    /// Takes note that the circuit has dropped its clauses, all of which were taken.
    pub fn forget_clauses(&mut self) {
        self.native.cursor.forget_clauses();
        self.sat.cursor.clauses = 0;
    }

    #[inline]
    fn turns(&mut self) -> Option<&mut Turns> {
        self.turns.as_mut().map(|turns| &mut turns[usize::from(self.is_descent)])
    }

    #[inline]
    pub fn start_search(&mut self, purpose: Purpose) {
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
            self.turns
                .iter_mut()
                .flatten()
                .for_each(|turns| turns.note_failure(self.native.failures));
        } else if failed.iter().any(|&id| problem.encoding.components.get(id).k == 0) {
            self.count_wrong_model();
        }
    }

    /// Takes note of a model that the native search would not have proposed.
    fn count_wrong_model(&mut self) {
        self.evidence.wrong_models += 1;
        self.turns.iter_mut().flatten().for_each(|turns| turns.note_wrong_model(&self.evidence));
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
            let (side, ticks) = match &mut self.turns {
                Some(turns) => turns[usize::from(self.is_descent)].current(&self.evidence),
                None => (self.side, u64::MAX),
            };
            let is_new_turn = side != self.side || !self.evidence.is_loaded[side as usize];
            if is_new_turn && let Err(Stopped) = self.hand_over(side, problem, meter) {
                return Reply::Paused;
            }
            let before = meter.statistics.ticks;
            let reply = meter.within(ticks, |meter| match side {
                Side::Native => self.native.propose(problem, request, &mut self.evidence, meter),
                Side::Sat => self.steering.propose(&mut self.sat, problem, request, meter),
            });
            self.charge(meter.statistics.ticks - before);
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

    /// Starts a turn. The search that takes over gets the short clauses that the other has learnt.
    /// They hold when each variable has the value of its gate, and so in all answer sets.
    fn hand_over(
        &mut self,
        side: Side,
        problem: &Problem,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stopped> {
        self.side = side;
        self.evidence.is_loaded[side as usize] = true;
        meter.statistics.of(side).turns += 1;
        if side == Side::Native {
            self.native.catch_up(problem, meter)?;
            self.sat.take_lemmas().into_iter().for_each(|lemma| self.native.add_lemma(lemma));
            if self.has_sat_answer && self.is_descent {
                self.native.prefer(self.sat.values(problem));
            }
            self.has_sat_answer = false;
        } else {
            self.sat.native_scale = NativeScale::of(&self.native.loader.search);
            self.sat.catch_up(problem, meter)?;
            self.native.take_lemmas().into_iter().for_each(|lemma| self.sat.add_lemma(lemma));
        }
        Ok(())
    }
}
