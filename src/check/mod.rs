//! Is a candidate minimal in a component? If not, a smaller model of the reduct is the witness.
//!
//! A linear pass settles every component without head cycles, and many candidates elsewhere. What
//! it leaves goes to MinCheck while the backdoor is small, and to a SAT solver beyond that.

mod candidate;
mod mincheck;
mod reduct;
#[cfg(test)]
mod reference;
mod satcheck;
mod stability;
mod unfounded;

pub use stability::Stability;

use crate::encode::{Assignment, Component};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;
use candidate::{Candidate, Forced};
use mincheck::{MinCheck, Width};
use reduct::Reduct;
use satcheck::SatCheck;
use unfounded::Unfounded;

/// The largest k for MinCheck: its 2^k / 512 passes then cost about as much as one SAT call.
pub(crate) const MAX_MINCHECK_K: usize = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Minimality {
    Minimal,
    /// See [`Checker::smaller`].
    NotMinimal,
    Stopped,
}

/// The checks of one component.
#[derive(Default)]
pub(crate) struct Checker {
    candidate: Candidate,
    was_minimal: bool,
    /// Whether each atom is in the witness of the last failed check.
    pub smaller: Vec<bool>,
    unfounded: Unfounded,
    parallel: Option<Box<Parallel>>,
    sat: Option<Box<SatCheck>>,
}

#[derive(Default)]
struct Parallel {
    order: Vec<u32>,
    numbers: Vec<u32>,
    reduct: Reduct,
    mincheck: MinCheck,
    model: Vec<bool>,
}

impl Checker {
    /// Checks a model of the component's rules, with MinCheck if at most `max_k` backdoor atoms
    /// are in doubt.
    pub fn check(
        &mut self,
        component: &Component,
        assignment: &Assignment,
        max_k: usize,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Minimality {
        let stricter = self.candidate.load(component, assignment);
        if stricter && self.was_minimal {
            return Minimality::Minimal;
        }
        self.was_minimal = false;
        let has_smaller = match self.candidate.derive(component) {
            Forced::Everything => Some(false),
            Forced::Model => {
                self.smaller.clone_from(&self.candidate.forced);
                Some(true)
            }
            Forced::Undecided if self.doubtful_backdoor(component) <= max_k => {
                Some(self.min_check(component))
            }
            Forced::Undecided => {
                let sat = self.sat.get_or_insert_with(|| Box::new(SatCheck::new(component)));
                sat.smaller_model(assignment, &mut self.smaller, should_stop)
            }
        };
        self.was_minimal = has_smaller == Some(false);
        match has_smaller {
            Some(false) => Minimality::Minimal,
            Some(true) => Minimality::NotMinimal,
            None => Minimality::Stopped,
        }
    }

    /// The conflicts of the SAT check so far.
    pub fn conflicts(&self) -> u64 {
        self.sat.as_ref().map_or(0, |sat| sat.conflicts())
    }

    /// Disjoint sets that are unfounded in the candidate that failed last.
    pub fn unfounded_sets(&mut self, component: &Component) -> &Table<u32> {
        self.unfounded.find(component, &self.candidate, &self.smaller);
        &self.unfounded.sets
    }

    fn doubtful_backdoor(&self, component: &Component) -> usize {
        (0..component.len())
            .filter(|&a| component.in_backdoor[a] && self.candidate.is_doubtful(a))
            .count()
    }

    fn min_check(&mut self, component: &Component) -> bool {
        let new =
            || Box::new(Parallel { order: dependency_order(component), ..Parallel::default() });
        let Parallel { order, numbers, reduct, mincheck, model } =
            &mut **self.parallel.get_or_insert_with(new);
        self.candidate.reduce(component, order, numbers, reduct);
        let found = mincheck.smaller_model(reduct, Width::best(reduct.k), model);
        if found {
            self.smaller.clone_from(&self.candidate.forced);
            for atom in (0..component.len()).filter(|&atom| self.candidate.is_doubtful(atom)) {
                self.smaller[atom] = model[numbers[atom] as usize];
            }
        }
        found
    }
}

/// The rules, each after those that derive its premises as far as cycles allow.
///
/// Backdoor atoms are given, not derived. An atom that yields one by itself, as the saturating
/// atom does, mostly ends a lane, so nothing waits for it either.
fn dependency_order(component: &Component) -> Vec<u32> {
    let target = |rule: usize| {
        component.heads[rule].iter().copied().find(|&a| !component.in_backdoor[a as usize])
    };
    let mut awaited: Vec<bool> = component.in_backdoor.iter().map(|&x| !x).collect();
    for rule in component.rules().filter(|&rule| target(rule).is_none()) {
        if let ([_], &[premise]) = (&component.heads[rule], &component.premises[rule]) {
            awaited[premise as usize] = false;
        }
    }
    let mut graph = Table::default();
    for rules in component.deriving.rows() {
        let premises = rules.iter().flat_map(|&rule| &component.premises[rule as usize]);
        graph.push(premises.copied().filter(|&premise| awaited[premise as usize]));
    }
    let rank = membership(&strongly_connected(&graph), component.len());
    let mut order: Vec<u32> = (0..component.rules().len() as u32).collect();
    order.sort_by_cached_key(|&rule| {
        target(rule as usize).map_or(u32::MAX, |atom| rank[atom as usize])
    });
    order
}
