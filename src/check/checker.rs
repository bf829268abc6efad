//! Picks the check for each candidate of one component.

use super::candidate::{Candidate, Forced};
use super::lanes::{LaneCheck, Witness};
use super::mincheck::Subsets;
use super::minimality::Minimality;
use super::satcheck::{SatCheck, check_once};
use super::unfounded::Unfounded;
use crate::encode::{Assignment, ByAtom, Component, LocalAtom};
use crate::table::Table;
use crate::tuning::Tuning;

/// A step of MinCheck is one literal in this many lanes.
const STEP_LANES: usize = 256;

/// All subsets are tried only within this many steps, which take at most about a third of a second
/// and cannot be interrupted.
const MAX_STEPS: f64 = 3e8;

/// The steps spent on random subsets when there are too many to try them all.
const SAMPLE_STEPS: usize = 5_000_000;

/// The lasting SAT instance gives up on a check after this many conflicts. If MinCheck is in
/// reach, it gets only a few, and one more for each [`STEPS_PER_CONFLICT`].
const MAX_CONFLICTS: u64 = 2_000;
const STEPS_PER_CONFLICT: f64 = 1e6;

/// The work of a check: for each literal of the component in the linear pass and in what may
/// follow it, and for each conflict.
const LINEAR_WORK: u64 = 2;
const SEARCH_WORK: u64 = 10;
const CONFLICT_WORK: u64 = 3_000;

/// The bytes that the linear pass and what follows it, and a SAT instance, take for each literal.
const LINEAR_BYTES: usize = 32;
const SAT_BYTES: usize = 200;

/// The checks of one component.
#[derive(Default)]
pub(crate) struct Checker {
    candidate: Candidate,
    was_minimal: bool,
    /// Failed checks since the last that passed.
    pub failures: u32,
    /// Whether each atom is in the witness of the last failed check.
    pub smaller: ByAtom<bool>,
    /// An estimate of the work done, for the caller to take.
    pub work: u64,
    unfounded: Unfounded,
    lanes: Option<Box<LaneCheck>>,
    /// For candidates in general, and for those that are saturated.
    sat: [Option<Box<SatCheck>>; 2],
}

impl Checker {
    /// Checks a model of the component's rules. `should_stop` gets the bytes that are about to be
    /// allocated at once, or zero.
    pub fn check(
        &mut self,
        component: &Component,
        assignment: &Assignment,
        tuning: &Tuning,
        should_stop: &mut dyn FnMut(usize) -> bool,
    ) -> Minimality {
        if should_stop(LINEAR_BYTES * (1 + component.size())) {
            return Minimality::Stopped;
        }
        self.work += LINEAR_WORK * component.size() as u64;
        let stricter = self.candidate.load(component, assignment);
        if stricter && self.was_minimal {
            return Minimality::Minimal;
        }
        self.was_minimal = false;
        let result = match self.candidate.derive(component) {
            Forced::Everything => Minimality::Minimal,
            Forced::Model => {
                self.smaller.clone_from(&self.candidate.forced);
                Minimality::NotMinimal
            }
            Forced::Undecided => self.search(component, assignment, tuning, should_stop),
        };
        debug_assert!(result != Minimality::NotMinimal || self.candidate.exceeds(&self.smaller));
        self.was_minimal = result == Minimality::Minimal;
        self.failures = if self.was_minimal { 0 } else { self.failures.saturating_add(1) };
        result
    }

    /// Tries the checks in turn. Each is far ahead of the others on some programs.
    fn search(
        &mut self,
        component: &Component,
        assignment: &Assignment,
        tuning: &Tuning,
        should_stop: &mut dyn FnMut(usize) -> bool,
    ) -> Minimality {
        let is_open =
            |&atom: &LocalAtom| component.in_backdoor[atom] && self.candidate.is_doubtful(atom);
        let k = component.atoms().filter(is_open).count();
        self.work += SEARCH_WORK * component.size() as u64;
        // MinCheck ranks its witnesses without regard to weight bodies. Where there are any, those
        // of the SAT check survive more rules, and so end a long series of failures sooner.
        let is_small = k <= tuning.small_backdoor;
        if is_small && (self.failures < tuning.long_series || component.longest_sum() == 0) {
            return self.min_check(component, Subsets::All);
        }
        let steps = (k as f64).exp2() / STEP_LANES as f64 * component.size() as f64;
        let in_reach = steps <= MAX_STEPS;
        let limit = if in_reach {
            tuning.check_conflicts + (steps / STEPS_PER_CONFLICT) as u64
        } else {
            MAX_CONFLICTS
        };
        let saturation_atom = component
            .saturation_atom
            .filter(|&saturation_atom| self.candidate.is_saturated_by(component, saturation_atom));
        let sat = &mut self.sat[usize::from(saturation_atom.is_some())];
        if sat.is_none() && should_stop(SAT_BYTES * component.size()) {
            return Minimality::Stopped;
        }
        let sat = sat.get_or_insert_with(|| Box::new(SatCheck::new(component, saturation_atom)));
        let mut spent = 0;
        let result =
            sat.check(assignment, &self.candidate, &mut self.smaller, &mut |conflicts, bytes| {
                spent = conflicts;
                conflicts > limit || should_stop(bytes)
            });
        self.work += CONFLICT_WORK * spent;
        if result != Minimality::Stopped || should_stop(0) {
            return result;
        }
        if is_small {
            return self.min_check(component, Subsets::All);
        }
        // Passes in order differ in few atoms, so a short sample finds a common witness sooner.
        let passes = if in_reach { 8 } else { 1 + SAMPLE_STEPS / component.size() };
        match self.min_check(component, Subsets::Sample(STEP_LANES * passes)) {
            Minimality::NotMinimal => Minimality::NotMinimal,
            _ if in_reach => self.min_check(component, Subsets::All),
            _ if should_stop(SAT_BYTES * component.size()) => Minimality::Stopped,
            _ => check_once(
                component,
                saturation_atom,
                assignment,
                &self.candidate,
                &mut self.smaller,
                should_stop,
            ),
        }
    }

    fn min_check(&mut self, component: &Component, subsets: Subsets) -> Minimality {
        let check = self.lanes.get_or_insert_with(|| Box::new(LaneCheck::new(component)));
        // A check that follows a passed one is likely to pass too, and then needs no witness.
        let witness = if self.failures > 0 { Witness::Best } else { Witness::Any };
        match check.smaller_model(component, &self.candidate, subsets, witness, &mut self.smaller) {
            true => Minimality::NotMinimal,
            false => Minimality::Minimal,
        }
    }

    /// Disjoint sets that are unfounded in the candidate that failed last.
    pub fn unfounded_sets(&mut self, component: &Component, tuning: &Tuning) -> &Table<LocalAtom> {
        self.unfounded.find(component, &self.candidate, &self.smaller, tuning.long_sum);
        &self.unfounded.sets
    }
}
