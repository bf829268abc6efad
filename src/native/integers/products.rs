//! Variables that are the product of two others, which propagate bounds in both directions.

use super::bounds::{Bounds, Cause, Failure};
use super::linear::MAX_REPEATS;
use super::watching::Cursor;
use crate::bound::{Bound, View};
use crate::native::trail::Trail;
use hashbrown::HashMap;

/// The factors lie within ±2^31.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub factors: [View; 2],
    pub result: View,
}

#[derive(Default)]
pub(super) struct Products {
    pub all: Vec<Product>,
    by_variable: HashMap<usize, Vec<u32>>,
    queue: Vec<u32>,
    cursor: Cursor,
}

impl Product {
    /// The variables whose bounds have implied one on `view`.
    pub fn sources(self, view: View) -> [View; 2] {
        let [first, second] = self.factors;
        match view.variable() {
            variable if variable == self.result.variable() => self.factors,
            variable if variable == first.variable() => [second, self.result],
            _ => [first, self.result],
        }
    }
}

impl Products {
    pub fn add(&mut self, product: Product) {
        let number = self.all.len() as u32;
        for view in product.factors.into_iter().chain([product.result]) {
            self.by_variable.entry(view.variable()).or_default().push(number);
        }
        self.all.push(product);
        self.queue.push(number);
    }

    #[inline]
    pub fn propagate(&mut self, bounds: &mut Bounds, trail: &mut Trail) -> Result<(), Failure> {
        if self.all.is_empty() {
            return Ok(());
        }
        while let Some(bound) = self.cursor.next_bound(bounds) {
            self.queue.extend(self.by_variable.get(&bound.view.variable()).into_iter().flatten());
        }
        self.queue.sort_unstable();
        self.queue.dedup();
        while let Some(number) = self.queue.pop() {
            trail.ticks += 20;
            tighten(self.all[number as usize], Cause::Product(number), bounds, trail)?;
        }
        Ok(())
    }

    pub fn backtrack(&mut self, bounds: &Bounds, trail: &Trail) {
        self.queue.clear();
        self.cursor.backtrack(bounds, trail);
    }
}

fn tighten(
    product: Product,
    cause: Cause,
    bounds: &mut Bounds,
    trail: &Trail,
) -> Result<(), Failure> {
    let Product { factors: [first, second], result } = product;
    let raise = |bounds: &mut Bounds, bound: Bound| {
        let is_creeping = bounds.repeats(bound.view) >= MAX_REPEATS && !bounds.holds(!bound);
        if is_creeping { Ok(()) } else { bounds.raise(bound, cause, trail) }
    };
    // The negated result is the product with one negated factor.
    for (result, other) in [(result, second), (-result, -second)] {
        let mut least = least_corner(bounds, first, other, |a, b| a * b);
        if first == other {
            least = least.max(0);
        }
        raise(bounds, result.at_least(least))?;
    }
    for (factor, other) in [(first, second), (second, first)] {
        let (result, divisor) = match (bounds.lower(other), bounds.upper(other)) {
            (1.., _) => (result, other),
            (_, ..0) => (-result, -other),
            _ => continue,
        };
        for (factor, result) in [(factor, result), (-factor, -result)] {
            let least = least_corner(bounds, result, divisor, |a, b| -(-a).div_euclid(b));
            raise(bounds, factor.at_least(least))?;
        }
    }
    Ok(())
}

/// The least value of a function that is monotone in each of two views.
fn least_corner(bounds: &Bounds, a: View, b: View, function: fn(i64, i64) -> i64) -> i64 {
    let least = |a: i64| function(a, bounds.lower(b)).min(function(a, bounds.upper(b)));
    least(bounds.lower(a)).min(least(bounds.upper(a)))
}
