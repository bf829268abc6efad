//! The values of the integer variables in a model.
//!
//! They are the lower bounds. A variable that nothing bounds from below lies near the artificial
//! floor, so those are moved up to 0 together, and then down as far as the others require.

use super::propagator::Integers;
use crate::bound::{BEYOND_PATHS, UNBOUNDED, View};
use std::collections::VecDeque;

impl Integers {
    pub fn read_values(&self, values: &mut Vec<i64>) {
        let views = (0..self.bounds.views() / 2).map(View::of);
        values.clear();
        values.extend(views.clone().map(|view| self.bounds.lower(view)));
        let mut has_moved = false;
        for view in views.clone() {
            let (lower, upper) = (self.bounds.lower(view), self.bounds.upper(view));
            // A product can be that low too, but then it is fixed.
            if lower < BEYOND_PATHS - UNBOUNDED && lower < upper {
                (values[view.variable()], has_moved) = (upper.min(lower + UNBOUNDED), true);
            }
        }
        if !has_moved {
            return;
        }
        let (mut is_queued, mut queue) = (vec![true; values.len()], VecDeque::from_iter(views));
        while let Some(view) = queue.pop_front() {
            is_queued[view.variable()] = false;
            for arc in &self.graph.active[-view] {
                let (earlier, most) = (arc.to.variable(), values[view.variable()] - arc.weight);
                if values[earlier] > most {
                    values[earlier] = most;
                    if !is_queued[earlier] {
                        is_queued[earlier] = true;
                        queue.push_back(-arc.to);
                    }
                }
            }
        }
    }
}
