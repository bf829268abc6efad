//! Which variable to decide next, and to which value.
//!
//! Variables of recent conflicts come first (VSIDS). The others follow in the order of their
//! creation, and need no heap, so that a search without conflicts is linear.

use super::heap::Heap;
use super::literal::{Lit, Var};
use super::trail::Trail;

/// What a bump is worth one conflict later.
const DECAY: f32 = 0.92;

/// Activities are scaled down when the increment passes this.
const MAX_INCREMENT: f32 = 1e30;

#[derive(Clone, Copy)]
struct Variable {
    activity: f32,
    /// The value that it had last.
    saved: bool,
    /// Its value in the longest trail without a conflict, unless another was preferred since.
    target: Option<bool>,
    /// A model may leave a variable open that is not to be decided.
    is_decided: bool,
}

pub(super) struct Decisions {
    variables: Vec<Variable>,
    /// Holds every open variable that has some activity.
    heap: Heap,
    /// Every open variable without activity is here or later.
    cursor: usize,
    increment: f32,
    /// The length of the trail that the targets come from.
    target_len: usize,
}

impl Default for Decisions {
    fn default() -> Self {
        let (variables, heap) = Default::default();
        Decisions { variables, heap, cursor: 0, increment: 1.0, target_len: 0 }
    }
}

impl Decisions {
    pub fn add_variable(&mut self, phase: bool, is_decided: bool) {
        let variable = Variable { activity: 0.0, saved: phase, target: None, is_decided };
        self.variables.push(variable);
        self.heap.add_variable();
    }

    pub fn make_decided(&mut self, var: Var) {
        self.variables[var.index()].is_decided = true;
        self.reopen(var);
    }

    /// Has a literal tried first from now on.
    #[inline]
    pub fn prefer(&mut self, lit: Lit) {
        let variable = &mut self.variables[lit.var().index()];
        (variable.saved, variable.target) = (lit.is_positive(), Some(lit.is_positive()));
    }

    /// Takes note that a literal has left the trail.
    #[inline]
    pub fn undo(&mut self, lit: Lit) {
        self.variables[lit.var().index()].saved = lit.is_positive();
        self.reopen(lit.var());
    }

    #[inline]
    fn reopen(&mut self, var: Var) {
        match self.variables[var.index()].activity {
            0.0 => self.cursor = self.cursor.min(var.index()),
            activity => self.heap.insert(var, activity),
        }
    }

    #[inline]
    pub fn activity(&self, lit: Lit) -> f32 {
        self.variables[lit.var().index()].activity
    }

    /// Rewards a variable that has a value.
    #[inline]
    pub fn bump(&mut self, var: Var) {
        let activity = &mut self.variables[var.index()].activity;
        *activity += self.increment;
        self.heap.raise(var, *activity);
    }

    /// Makes all bumps so far count for less.
    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > MAX_INCREMENT {
            let scale = 1.0 / self.increment;
            self.variables.iter_mut().for_each(|variable| variable.activity *= scale);
            self.heap.scale(scale);
            self.increment = 1.0;
        }
    }

    /// Aims at these literals, unless more have been consistent before.
    pub fn offer_target(&mut self, consistent: &[Lit]) {
        if consistent.len() > self.target_len {
            self.target_len = consistent.len();
            for lit in consistent {
                self.variables[lit.var().index()].target = Some(lit.is_positive());
            }
        }
    }

    /// Lets the next trail become the target, however short.
    pub fn reset_target(&mut self) {
        self.target_len = 0;
    }

    /// The open variable to decide next.
    #[inline]
    pub fn next_variable(&mut self, trail: &mut Trail) -> Option<Var> {
        let is_wanted = |trail: &Trail, var: Var| {
            trail.is_open(var.is(true)) && self.variables[var.index()].is_decided
        };
        if trail.len() == trail.variables() {
            return None;
        }
        while let Some(var) = self.heap.top() {
            if is_wanted(trail, var) {
                return Some(var);
            }
            trail.work += 6;
            self.heap.pop();
        }
        let start = self.cursor;
        let found = (start..self.variables.len()).map(Var::new).find(|&v| is_wanted(trail, v));
        self.cursor = found.map_or(self.variables.len(), Var::index);
        trail.work += (self.cursor - start) as u64 / 8;
        found
    }

    /// The literal to try first.
    #[inline]
    pub fn phase(&self, var: Var, aims: bool) -> Lit {
        let variable = self.variables[var.index()];
        var.is(variable.target.filter(|_| aims).unwrap_or(variable.saved))
    }
}
