//! Seeded programs and a stopwatch for the benchmarks.

#![allow(dead_code, reason = "each benchmark uses its own part of this module")]

use lazyasp::{Atom, Body, Error, Program, Rule};
use quickcheck::Gen;
use std::time::Instant;

/// The result of `work`, and its wall-clock seconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

pub fn seeded(seed: u64) -> Gen {
    Gen::from_size_and_seed(1, seed)
}

/// `count` different items.
pub fn sample<T: Copy + PartialEq>(g: &mut Gen, items: &[T], count: usize) -> Vec<T> {
    let mut chosen = Vec::new();
    while chosen.len() < count {
        chosen.extend(g.choose(items).filter(|item| !chosen.contains(*item)));
    }
    chosen
}

/// Strategic companies, drawn as `generate.py` draws them. Control among the companies makes head
/// cycles. The program's atoms are the companies.
pub fn strategic_companies(count: usize, g: &mut Gen) -> Result<Program, Error> {
    let mut program = Program::new();
    let companies: Vec<Atom> = (0..count).map(|i| program.atom(&format!("keep({i})"))).collect();
    for _product in 0..3 * count {
        program.add_rule(Rule::disjunction(sample(g, &companies, 4), Body::default()))?;
    }
    for &company in &companies {
        for _ in 0..sample(g, &[1, 2, 3, 4, 5], 1)[0] {
            program.add_rule(Rule::normal(company, sample(g, &companies, 3)))?;
        }
    }
    Ok(program)
}

/// The saturation encoding of a random formula ∃X ∀Y with 30 variables in X and `k` in Y, and the
/// atoms for X. Each term has one literal from X and three from Y.
pub fn saturation(k: usize, terms: usize, g: &mut Gen) -> Result<(Program, Vec<Atom>), Error> {
    let mut program = Program::new();
    let holds = program.hidden_atom();
    let chosen: Vec<Atom> = (0..30).map(|i| program.atom(&format!("x({i})"))).collect();
    let pairs: Vec<_> = (0..k).map(|_| [program.hidden_atom(), program.hidden_atom()]).collect();
    program.add_rule(Rule::choice(chosen.clone(), Body::default()))?;
    for &pair in &pairs {
        program.add_rule(Rule::disjunction(pair, Body::default()))?;
        program.add_rule(Rule::normal(pair[0], [holds]))?;
        program.add_rule(Rule::normal(pair[1], [holds]))?;
    }
    for _ in 0..terms {
        let mut term = vec![sample(g, &chosen, 1)[0].is(sample(g, &[true, false], 1)[0])];
        term.extend(sample(g, &pairs, 3).iter().map(|pair| sample(g, pair, 1)[0].is(true)));
        program.add_rule(Rule::normal(holds, term))?;
    }
    program.add_rule(Rule::constraint([!holds]))?;
    Ok((program, chosen))
}
