//! Seeded randomness, and the runner of properties.

use quickcheck::{Gen, QuickCheck, Testable};
use std::ops::RangeInclusive;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

/// The source of randomness, seeded by `LAZYASP_TEST_SEED`.
pub fn generator() -> Gen {
    Gen::from_size_and_seed(100, setting("LAZYASP_TEST_SEED", 0))
}

/// A number of cases, multiplied by `LAZYASP_TEST_SCALE`.
pub fn cases(usual: u64) -> u64 {
    usual * setting("LAZYASP_TEST_SCALE", 1)
}

/// Runs a property, such as `property as fn(Spec)`, and panics with a shrunk case if it fails.
pub fn check(usual_cases: u64, property: impl Testable) {
    let count = cases(usual_cases);
    QuickCheck::new().rng(generator()).tests(count).max_tests(count * 100).quickcheck(property);
}

/// Uniform draws. Those of quickcheck's integers lean towards the extremes.
pub trait Random {
    /// A number in `0..end`.
    fn below(&mut self, end: usize) -> usize;

    fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    fn signed(&mut self, range: RangeInclusive<i64>) -> i64 {
        range.start() + self.below((range.end() - range.start() + 1) as usize) as i64
    }

    fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// A list whose length is in the range.
    fn list<T>(
        &mut self,
        length: RangeInclusive<usize>,
        mut item: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.within(length)).map(|_| item(self)).collect()
    }
}

impl Random for Gen {
    fn below(&mut self, end: usize) -> usize {
        // Two bytes more than `end` needs make the bias of the remainder negligible.
        let bytes = (end.ilog2() / 8 + 3).min(8);
        let draw = (0..bytes).fold(0, |sum: u64, _| sum << 8 | u64::from(byte(self)));
        (draw % end as u64) as usize
    }
}

fn byte(g: &mut Gen) -> u8 {
    const DIGITS: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    let mut digit = || *g.choose(&DIGITS).unwrap();
    digit() << 4 | digit()
}
