//! Which bound to decide once all literals have values.
//!
//! Variables of recent conflicts come first. One that has never been in a conflict jumps to its
//! target. The others try an end of a narrow domain, and halve a wide one towards the target, so
//! that it is not refuted value by value.

use super::bounds::Bounds;
use crate::bound::{Aim, Bound, View};
use crate::index::Key;
use crate::native::heap::Heap;
use crate::native::literal::{ByVar, Var};

/// A domain is narrow if its bounds are at most this far apart.
const NARROW_WIDTH: u64 = 256;

/// What a bump is worth one conflict later.
const DECAY: f32 = 0.95;
const MAX_INCREMENT: f32 = 1e30;

#[derive(Clone, Copy, Default)]
struct Variable {
    /// Absent unless models have to fix it.
    aim: Option<Aim>,
    has_failed: bool,
    activity: f32,
    /// The value that it was last fixed to.
    last: i64,
}

/// The heap is that of the Boolean variables, so it knows an integer by a `Var` with its number.
pub(super) struct Branching {
    variables: ByVar<Variable>,
    /// Holds every variable with an aim that is not fixed.
    heap: Heap<f32>,
    increment: f32,
}

impl Default for Branching {
    fn default() -> Self {
        Branching { variables: ByVar::new(), heap: Heap::default(), increment: 1.0 }
    }
}

fn key(view: View) -> Var {
    Var::from_position(view.variable())
}

impl Branching {
    pub fn add_variable(&mut self) {
        self.variables.push(Variable::default());
    }

    pub fn include(&mut self, view: View, aim: Aim) {
        let variable = &mut self.variables[key(view)];
        variable.aim = Some(aim);
        if aim == Aim::Derived {
            variable.activity = -1.0;
        }
        self.undo(view);
    }

    /// Takes note that a bound of a view has fallen.
    #[inline]
    pub fn undo(&mut self, view: View) {
        let variable = &self.variables[key(view)];
        if variable.aim.is_some() {
            self.heap.insert(key(view), variable.activity);
        }
    }

    #[inline]
    pub fn bump(&mut self, view: View) {
        let variable = &mut self.variables[key(view)];
        variable.has_failed = true;
        if variable.aim.is_some_and(|aim| aim != Aim::Derived) {
            variable.activity += self.increment;
            self.heap.raise(key(view), variable.activity);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > MAX_INCREMENT {
            let scale = 1.0 / self.increment;
            self.variables.iter_mut().for_each(|variable| variable.activity *= scale);
            self.heap.rescale(|activity| *activity *= scale);
            self.increment = 1.0;
        }
    }

    /// The bound to decide next, which is neither true nor false.
    pub fn next_bound(&mut self, bounds: &Bounds) -> Option<Bound> {
        loop {
            let var = self.heap.top()?.var;
            let (view, variable) = (View::of(var.position()), &mut self.variables[var]);
            let (lower, upper) = (bounds.lower(view), bounds.upper(view));
            if lower == upper {
                variable.last = lower;
                self.heap.remove(var);
                continue;
            }
            let middle = lower + (upper.abs_diff(lower) / 2) as i64;
            let target = match variable.aim {
                Some(Aim::Lowest) => lower,
                Some(Aim::Highest) => upper,
                _ => variable.last,
            };
            let is_narrow = upper.abs_diff(lower) <= NARROW_WIDTH;
            return Some(match target {
                _ if variable.has_failed && is_narrow => match variable.aim {
                    Some(Aim::Highest) => view.at_least(upper),
                    _ => view.at_most(lower),
                },
                target if variable.has_failed && target <= middle => view.at_most(middle),
                _ if variable.has_failed => view.at_least(middle + 1),
                target if target <= lower => view.at_most(lower),
                target => view.at_least(target.min(upper)),
            });
        }
    }
}
