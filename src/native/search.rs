//! The conflict-driven loop.
//!
//! Assumption `i` is decided on level `i + 1`. The trail outlives a call, so the next one only
//! redoes the levels whose assumptions have changed, and a paused search goes on where it was.

use super::analysis::Analysis;
use super::arena::Usage;
use super::constraints::Constraints;
use super::decisions::Decisions;
use super::domain::Domain;
use super::final_analysis::FinalAnalysis;
use super::inprocessing::Rounds;
use super::integers::IntegerAnalysis;
use super::literal::{ByVar, Lit, Var};
use super::partial_check::PartialCheck;
use super::propagator::SumId;
use super::reduce::Reductions;
use super::rephase::Rephasing;
use super::restarts::{Mode, Restarts};
use super::stepwise::Kept;
use crate::index::keys;
use crate::program::Statement;
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// The trail is a model.
    Satisfied,
    /// The trail has values for the variables that are [checked early](Search::check_early), and
    /// lacks many others.
    Partial,
    Refuted,
    /// The work has reached its limit.
    Paused,
}

pub(crate) struct Search {
    pub(super) constraints: Constraints,
    pub(super) decisions: Decisions,
    pub(super) domain: Domain,
    partial_check: PartialCheck,
    pub(super) analysis: Analysis,
    pub(super) integer_analysis: IntegerAnalysis,
    /// With integers: the value of each variable in the last model.
    pub(super) last_model: ByVar<bool>,
    pub(super) restarts: Restarts,
    pub(super) rephasing: Rephasing,
    pub(super) reductions: Reductions,
    pub(super) rounds: Rounds,
    pub(super) final_analysis: FinalAnalysis,
    pub(super) tuning: Tuning,
    pub(super) assumptions: Vec<Lit>,
    /// A clause that is decided after the assumptions, so that nothing learnt depends on it.
    pub(super) one_of: Option<Vec<Lit>>,
    /// How much of the trail is as it was when the last model was read.
    unchanged: usize,
    pub(super) kept: Kept,
    pub(super) conflict: Vec<Lit>,
    pub conflicts: u64,
    /// The conflicts that went through a sum, loop or edge.
    pub propagator_conflicts: u64,
    /// The longest trail at a conflict.
    pub depth: usize,
    /// The decisions other than assumptions, since the caller last took this count.
    pub choices: u64,
    /// The restarts since the caller last took this count.
    pub restart_count: u64,
    /// Learnt binary clauses, for whoever wants to take them.
    pub lemmas: Vec<[Lit; 2]>,
}

impl Search {
    /// Searches with different numbers go different ways.
    pub fn new(tuning: Tuning, number: usize) -> Search {
        let stable = number.is_multiple_of(2);
        let mut search = Search {
            constraints: Constraints::default(),
            decisions: Decisions::default(),
            domain: Domain::default(),
            partial_check: PartialCheck::default(),
            analysis: Analysis::default(),
            integer_analysis: IntegerAnalysis::default(),
            last_model: ByVar::new(),
            restarts: Restarts::new(
                if stable { Mode::Stable } else { Mode::Focused },
                tuning.restart_unit,
            ),
            rephasing: Rephasing::new(number as u64),
            reductions: Reductions::default(),
            rounds: Rounds::new(tuning.schedule),
            final_analysis: FinalAnalysis::default(),
            tuning,
            assumptions: Vec::new(),
            one_of: None,
            unchanged: 0,
            kept: Kept::ALL,
            conflict: Vec::new(),
            conflicts: 0,
            depth: 0,
            choices: 0,
            restart_count: 0,
            propagator_conflicts: 0,
            lemmas: Vec::new(),
        };
        search.add_variable(true);
        search.constraints.add_clause([Lit::TRUE]);
        search
    }

    /// Makes room for this many more variables, and for clauses with this many literals in all.
    /// Arrays that grew step by step would leave their earlier copies behind as holes in the heap.
    pub fn reserve(&mut self, variables: usize, literals: usize) {
        self.decisions.reserve(variables);
        self.constraints.trail.reserve(variables);
        self.constraints.clauses.reserve(variables, literals);
    }

    /// A new variable, with the value to try first. Until there are conflicts, variables are
    /// decided in the order of their creation.
    pub fn add_variable(&mut self, phase: bool) -> Var {
        self.rephasing.add_variable(phase);
        self.decisions.add_variable(phase, true);
        self.constraints.add_variable()
    }

    /// A new variable that a model may leave open, since its constraints let it be false.
    pub fn add_switch(&mut self) -> Var {
        self.rephasing.add_variable(false);
        self.decisions.add_variable(false, false);
        let var = self.constraints.add_variable();
        self.constraints.freeze(var);
        var
    }

    /// Makes a [switch](Self::add_switch) an ordinary variable.
    pub fn make_decided(&mut self, var: Var) {
        self.decisions.make_decided(var);
    }

    pub fn variables(&self) -> usize {
        self.constraints.trail.variables()
    }

    /// The number of clauses and other constraints that were added.
    pub fn size(&self) -> u64 {
        self.constraints.count
    }

    /// The ticks so far: steps of about one access to memory.
    #[inline]
    pub fn work(&self) -> u64 {
        self.constraints.trail.ticks
    }

    /// How often a sum has taken part in the analysis of a conflict.
    pub fn explanations(&self, sum: SumId) -> u64 {
        self.constraints.explanations(sum)
    }

    /// The constraints, to add to them. This gives up the trail.
    #[inline]
    pub fn constraints(&mut self) -> &mut Constraints {
        self.backtrack(0);
        &mut self.constraints
    }

    pub fn give_up_trail(&mut self) {
        self.backtrack(0);
    }

    /// Keeps a variable from being eliminated, or brings it back, which gives up the trail.
    /// Whatever reads a variable's value before the model is complete has to freeze it.
    #[inline]
    pub fn freeze(&mut self, var: Var) {
        if self.constraints.extension.is_eliminated(var) {
            self.backtrack(0);
        }
        self.constraints.freeze(var);
    }

    /// Requires one of the literals, and gives up only as much of the trail as that takes.
    pub fn add_during_search(&mut self, clause: &mut Vec<Lit>) {
        if clause.iter().any(|lit| self.constraints.extension.is_eliminated(lit.var())) {
            return self.constraints().add_clause(clause.iter().copied());
        }
        let trail = &self.constraints.trail;
        let is_fact = |lit: Lit| trail.is_true(lit) && trail.level_of(lit) == 0;
        let falsified = |lit: Lit| if trail.is_false(lit) { trail.level_of(lit) } else { u32::MAX };
        clause.retain(|&lit| !is_fact(!lit));
        clause.sort_unstable_by_key(|&lit| (std::cmp::Reverse(falsified(lit)), lit));
        clause.dedup();
        let (&[first, second, ..], false) = (&clause[..], self.constraints.is_refuted) else {
            return self.constraints().add_clause(clause.iter().copied());
        };
        // Below the level of the second literal, both watches are free. On it, the first is implied.
        let (latest, level) = (falsified(first), falsified(second));
        let is_implied = latest > level;
        self.backtrack(if is_implied { level } else { level - 1 });
        self.constraints.count += 1;
        let reason = self.constraints.clauses.add(clause, Usage::default());
        if is_implied && self.constraints.trail.is_open(first) {
            self.constraints.trail.assign(first, reason);
        }
    }

    /// Replaces the domain heuristic. Statements give their subjects by position.
    pub fn set_heuristic(&mut self, subjects: &[Lit], statements: &[Statement<Lit>]) {
        self.backtrack(0);
        let conditions = statements.iter().map(|statement| &statement.condition);
        subjects.iter().chain(conditions).for_each(|lit| self.freeze(lit.var()));
        self.domain.replace(subjects, statements, &mut self.decisions);
    }

    /// Has the search pause when this variable and those of earlier calls all have values.
    pub fn check_early(&mut self, var: Var) {
        self.freeze(var);
        self.partial_check.add(var);
    }

    /// Has a literal tried first from now on.
    pub fn prefer(&mut self, lit: Lit) {
        self.decisions.prefer(lit);
        if let Some(value) = self.last_model.get_mut(lit.var()) {
            *value = lit.is_positive();
        }
    }

    /// Gives up the trail, and has each variable tried first with the value that `phase` gives.
    pub fn rephase(&mut self, phase: impl Fn(Var) -> bool) {
        self.backtrack(0);
        self.decisions.reset_target();
        keys(0..self.variables()).for_each(|var: Var| self.prefer(var.is(phase(var))));
    }

    /// Keeps the first `kept` assumptions, and replaces the others.
    #[inline]
    pub fn assume(&mut self, kept: usize, rest: &[Lit]) {
        if self.assumptions[kept..] != *rest {
            rest.iter().for_each(|lit| self.freeze(lit.var()));
            self.rephasing.reset();
            self.assumptions.truncate(kept);
            self.assumptions.extend(rest);
            let trail = &self.constraints.trail;
            let levels = (kept as u32..).zip(rest);
            let same = levels.take_while(|&(level, &lit)| trail.decision_after(level) == Some(lit));
            self.backtrack((kept + same.count()) as u32);
        }
    }

    /// Requires one of these literals until the next call. Returns whether that is a change.
    #[inline]
    pub fn require_one_of(&mut self, clause: Option<Vec<Lit>>) -> bool {
        let is_new = self.one_of != clause;
        if is_new {
            self.backtrack(self.assumptions.len() as u32);
            clause.iter().flatten().for_each(|lit| self.freeze(lit.var()));
            self.one_of = clause;
        }
        is_new
    }

    /// Searches until the [work](Self::work) reaches `limit`.
    pub fn solve(&mut self, limit: u64) -> Status {
        if self.rounds.is_restoration_due(self.work()) {
            self.backtrack(0);
            self.rounds.restore(&mut self.constraints);
        }
        while let Some(var) = self.constraints.restored.pop() {
            self.decisions.make_decided(var);
        }
        loop {
            if let Some(status) = self.reach_fixpoint(limit) {
                return status;
            }
            if let Some(status) = self.open_level() {
                return status;
            }
        }
    }

    /// Propagates, learns and does what upkeep is due, until it is time to open a level. The search
    /// may be refuted or paused instead.
    #[inline(always)]
    pub fn reach_fixpoint(&mut self, limit: u64) -> Option<Status> {
        while !self.constraints.is_refuted {
            if let Err(conflict) = self.constraints.propagate() {
                self.learn(conflict);
            } else if self.work() >= limit {
                return Some(Status::Paused);
            } else if self.restarts.is_due(self.constraints.trail.len()) {
                self.restart();
            } else if self.rounds.is_due(&self.constraints) {
                self.inprocess();
            } else if self.rephasing.is_due(self.tuning.schedule.first_rephase) {
                self.backtrack(self.assumptions.len() as u32);
                self.rephasing.rephase(&mut self.decisions);
            } else if self.reductions.is_due(self.tuning.reduction_unit, self.variables()) {
                self.reduce();
            } else {
                return None;
            }
        }
        Some(Status::Refuted)
    }

    /// Opens a level, unless the search is over.
    #[inline(always)]
    pub fn open_level(&mut self) -> Option<Status> {
        let status = self.decide();
        if status.is_some() {
            self.rephasing.reset();
        }
        status
    }

    /// The literal of a variable to try first.
    #[inline]
    pub(super) fn phase(&self, var: Var) -> Lit {
        let usual = self.decisions.phase(var, self.is_stable());
        if self.has_integers() { self.integer_phase(usual) } else { usual }
    }

    #[inline(always)]
    fn decide(&mut self) -> Option<Status> {
        let (trail, decisions) = (&mut self.constraints.trail, &mut self.decisions);
        let level = trail.level() as usize;
        trail.ticks += 4;
        self.domain.update(trail, decisions);
        let decision = if let Some(&assumption) = self.assumptions.get(level) {
            assumption
        } else if let Some(clause) = &self.one_of
            && level == self.assumptions.len()
            && !clause.iter().any(|&lit| trail.is_true(lit))
        {
            trail.ticks += clause.len() as u64 / 2;
            let open = clause.iter().copied().filter(|&lit| trail.is_open(lit));
            let by_activity = |a: &Lit, b: &Lit| {
                decisions.priority(*b).activity.total_cmp(&decisions.priority(*a).activity)
            };
            open.min_by(by_activity).unwrap_or(Lit::FALSE)
        } else if self.partial_check.is_newly_due(trail)
            && 4 * trail.len() < 3 * (trail.variables() - self.constraints.extension.eliminated())
        {
            self.rounds.count_model(0, trail.ticks);
            return Some(Status::Partial);
        } else if let Some(var) = decisions.next_variable(trail) {
            self.choices += 1;
            self.phase(var)
        } else {
            return self.complete_model();
        };
        let trail = &mut self.constraints.trail;
        if trail.is_false(decision) {
            return Some(Status::Refuted);
        }
        trail.decide(decision);
        None
    }

    /// Once all literals have values: decides a bound, or else has a model.
    #[inline]
    fn complete_model(&mut self) -> Option<Status> {
        if self.has_integers() {
            let has_decided = self.decide_bound();
            if has_decided {
                return None;
            }
            self.remember_model();
        }
        let trail = &mut self.constraints.trail;
        let before = trail.ticks;
        self.constraints.extension.extend(trail);
        self.rounds.count_model(trail.ticks - before, trail.ticks);
        Some(Status::Satisfied)
    }

    #[inline]
    pub(super) fn backtrack(&mut self, level: u32) {
        if level < self.constraints.trail.level() {
            self.constraints.backtrack(level, |lit| self.decisions.undo(lit));
            self.partial_check.backtrack(level);
            self.rephasing.backtrack(self.constraints.trail.len());
            self.decisions.backtrack(self.constraints.trail.len());
            self.domain.backtrack(&self.constraints.trail, &mut self.decisions);
            self.unchanged = self.unchanged.min(self.constraints.trail.len());
            self.kept.level = self.kept.level.min(level);
            self.kept.len = self.kept.len.min(self.constraints.trail.len());
        }
    }

    fn reduce(&mut self) {
        self.reductions.reduce(&mut self.constraints);
        self.constraints.propagators.integers.reduce(&mut self.constraints.trail);
    }

    pub(super) fn is_stable(&self) -> bool {
        self.restarts.mode == Mode::Stable
    }

    fn inprocess(&mut self) {
        self.backtrack(0);
        self.constraints.propagate_facts();
        self.rounds.run(&mut self.constraints, &mut self.decisions, &mut self.lemmas);
    }

    /// Undoes the decisions that would not be made again at once.
    fn restart(&mut self) {
        self.restart_count += 1;
        let has_switched = self.restarts.restart(self.work());
        if has_switched {
            self.decisions.reset_target();
        }
        if self.reductions.is_simplification_due(&self.constraints) {
            self.backtrack(0);
            return self.reductions.simplify(&mut self.constraints);
        }
        let mut level = self.assumptions.len() as u32;
        if let Some(next) = self.decisions.next_variable(&mut self.constraints.trail) {
            let (trail, decisions) = (&self.constraints.trail, &self.decisions);
            let stays = |lit: Lit| decisions.priority(lit) > decisions.priority(next.is(true));
            while trail.decision_after(level).is_some_and(stays) {
                level += 1;
            }
            self.backtrack(level);
        } else if self.has_integers() {
            self.backtrack(level);
        }
    }

    /// The literals of a model that may differ from those of the model read before.
    #[inline]
    pub fn read_changes(&mut self) -> &[Lit] {
        let literals = self.constraints.trail.literals();
        &literals[std::mem::replace(&mut self.unchanged, literals.len())..]
    }

    /// The literals that hold in every model, in the order of their discovery.
    pub fn facts(&self) -> &[Lit] {
        let trail = &self.constraints.trail;
        &trail.literals()[..trail.end_of(0)]
    }

    /// The value of a literal in every model, if that is known.
    pub fn fixed_value(&self, lit: Lit) -> Option<bool> {
        let trail = &self.constraints.trail;
        (!trail.is_open(lit) && trail.level_of(lit) == 0).then(|| trail.is_true(lit))
    }

    /// The last level up to which the decisions after the assumptions all `matter`.
    pub fn last_level_that(&self, matters: impl Fn(Var) -> bool) -> u32 {
        let trail = &self.constraints.trail;
        let is_last =
            |&level: &u32| trail.decision_after(level).is_none_or(|lit| !matters(lit.var()));
        (self.assumptions.len() as u32..trail.level()).find(is_last).unwrap_or(trail.level())
    }

    /// Shows `found` literals of the model that, with the assumptions, fix all variables that
    /// `matter`. They are its decisions as long as those matter, and then the later variables.
    #[inline]
    pub fn decision_literals(&self, matters: impl Fn(Var) -> bool, mut found: impl FnMut(Lit)) {
        let trail = &self.constraints.trail;
        let mut level = self.assumptions.len() as u32;
        while let Some(decision) = trail.decision_after(level).filter(|lit| matters(lit.var())) {
            found(decision);
            level += 1;
        }
        let rest = trail.literals()[trail.end_of(level)..].iter();
        rest.filter(|lit| matters(lit.var())).for_each(|&lit| found(lit));
    }
}
