//! Samples are uniform, which random signs are not.

use crate::{ROOMY, counter, ground};
use lazyasp::{AnswerSet, Options, Sign, Solver};
use std::collections::BTreeMap;

/// It has a loop, a sum and a head cycle, and few answer sets without `a`.
const SKEWED: &str = "{ a }.  { p(1..4) } :- a.  :- 4 { p(X) }.  q :- r.  r :- q.  q :- p(1).
    x ; y :- r.  x :- y, p(2).  y :- x, p(2).";
const ANSWER_SETS: usize = 20;

/// With 19 degrees of freedom, uniform samples stay between these but for one time in 500.
const CRITICAL: std::ops::Range<f64> = 5.41..43.82;

fn chi_squared(samples: impl Iterator<Item = AnswerSet>) -> f64 {
    let mut seen: BTreeMap<String, f64> = BTreeMap::new();
    samples
        .take(100 * ANSWER_SETS)
        .for_each(|answer| *seen.entry(answer.to_string()).or_default() += 1.0);
    let unseen = (ANSWER_SETS - seen.len()) as f64;
    seen.values().map(|count| (count - 100.0).powi(2) / 100.0).sum::<f64>() + unseen * 100.0
}

#[test]
fn samples_pass_a_chi_squared_test() {
    let program = ground(SKEWED);
    for mut solver in [counter(&program, ROOMY), Solver::new(&program)] {
        let compiled = solver.query().compile().unwrap();
        assert_eq!(compiled.count(&[]).unwrap(), ANSWER_SETS.into());
        let in_a_row = chi_squared(compiled.samples(&[], 1).unwrap());
        let firsts = (0..).map(|seed| compiled.samples(&[], seed).unwrap().next().unwrap());
        for statistic in [in_a_row, chi_squared(firsts)] {
            assert!(CRITICAL.contains(&statistic), "{statistic}");
        }
    }
}

#[test]
fn random_signs_fail_it() {
    let program = ground(SKEWED);
    let firsts = (0..).map(|seed| {
        let mut options = Options::default();
        (options.sign, options.seed) = (Sign::Random, seed);
        Solver::with_options(program.clone(), options).solve().unwrap().found().unwrap().unwrap()
    });
    assert!(chi_squared(firsts) > 10.0 * CRITICAL.end);
}

#[test]
fn a_seed_repeats_its_samples() {
    let program = ground("{ p(1..80) }.  :- p(X), p(X+1).  :- p(X), p(X+7).");
    let draw = |seed| {
        let compiled = Solver::new(&program).query().compile().unwrap();
        Vec::from_iter(compiled.samples(&[], seed).unwrap().take(3).map(|a| a.to_string()))
    };
    assert_eq!(draw(4), draw(4));
    assert_ne!(draw(4), draw(5));
}
