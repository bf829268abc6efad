//! Bit-parallel MinCheck against the reference, on a stable candidate with k = 16.

mod common;

use common::{sample, seeded, timed};
use lazyasp::BareMinCheck;

const K: u32 = 16;
const TERMS: usize = 400;
const REPEATS: u32 = 20;

/// The reduct of a saturation encoding, with so many terms that one holds for every guess.
fn saturated() -> BareMinCheck {
    let (mut g, holds) = (seeded(1), 2 * K);
    let mut check = BareMinCheck::new(holds as usize + 1, K as usize);
    let guesses: Vec<u32> = (0..holds).collect();
    (0..K).for_each(|atom| check.add_rule(&[atom, K + atom], &[]));
    (0..TERMS).for_each(|_| check.add_rule(&[holds], &sample(&mut g, &guesses, 3)));
    guesses.iter().for_each(|&atom| check.add_rule(&[atom], &[holds]));
    check
}

fn main() {
    let mut check = saturated();
    let (is_minimal, slow) = timed(|| check.is_minimal_by_reference());
    assert!(is_minimal, "the candidate is to be stable");
    println!("{:<10} {:>9.3} ms", "reference", 1e3 * slow);
    for lanes in BareMinCheck::lane_counts() {
        let (is_minimal, seconds) = timed(|| (0..REPEATS).all(|_| check.is_minimal(lanes)));
        assert!(is_minimal, "{lanes} lanes disagree with the reference");
        let (name, fast) = (format!("{lanes} lanes"), seconds / f64::from(REPEATS));
        println!("{name:<10} {:>9.3} ms {:>6.0} times faster", 1e3 * fast, slow / fast);
    }
}
