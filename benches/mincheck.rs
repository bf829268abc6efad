//! Bit-parallel MinCheck against the reference, on a stable candidate with k = 16.
//!
//! Both are private to the library, so their files are compiled into this program.

#![allow(
    dead_code,
    unused_imports,
    unused_macros,
    reason = "the library uses the rest of these files"
)]

mod common;
#[path = "../src/index.rs"]
mod index;
#[path = "../src/check/mincheck.rs"]
mod mincheck;
#[path = "../src/random.rs"]
mod random;
#[path = "../src/check/reduct.rs"]
mod reduct;
#[path = "../src/check/reference.rs"]
mod reference;
#[path = "../src/table.rs"]
mod table;
#[path = "../src/truth.rs"]
mod truth;

use common::{sample, seeded, timed};
use mincheck::{MinCheck, Subsets, Width};
use reduct::Reduct;

const K: u32 = 16;
const TERMS: usize = 400;
const REPEATS: u32 = 20;

/// The reduct of a saturation encoding, with so many terms that one holds for every guess.
fn saturated() -> Reduct {
    let (mut g, holds) = (seeded(1), 2 * K);
    let mut reduct = Reduct { atoms: holds as usize + 1, k: K as usize, ..Reduct::default() };
    let mut rule = |heads: &[u32], premises: &[u32]| {
        reduct.heads.push(heads.iter().copied());
        reduct.premises.push(premises.iter().copied());
        reduct.sums.push([]);
    };
    let guesses: Vec<u32> = (0..holds).collect();
    (0..K).for_each(|atom| rule(&[atom, K + atom], &[]));
    (0..TERMS).for_each(|_| rule(&[holds], &sample(&mut g, &guesses, 3)));
    guesses.iter().for_each(|&atom| rule(&[atom], &[holds]));
    reduct
}

fn main() {
    let reduct = saturated();
    let (smaller, slow) = timed(|| reference::smaller_model(&reduct));
    assert_eq!(smaller, None, "the candidate is to be stable");
    println!("{:<10} {:>9.3} ms", "reference", 1e3 * slow);
    for width in [Width::Lanes256, Width::Lanes512, Width::Lanes2048] {
        let (mut check, mut model) = (MinCheck::default(), Vec::new());
        let run = |_| check.smaller_model(&reduct, Subsets::All, width, &mut model);
        let (found, seconds) = timed(|| (0..REPEATS).any(run));
        assert!(!found, "{width:?} disagrees with the reference");
        let fast = seconds / f64::from(REPEATS);
        println!(
            "{:<10} {:>9.3} ms {:>6.0} times faster",
            format!("{} lanes", width as usize),
            1e3 * fast,
            slow / fast
        );
    }
}
