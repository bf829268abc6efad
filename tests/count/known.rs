//! Families whose counts are known, and too large to list.

use crate::{ROOMY, counter, ground};
use lazyasp::{BigUint, Projection, Solver};

const GRID: &str = "node((X,Y)) :- X = 1..n, Y = 1..n.
    edge((X,Y),V) :- node((X,Y)), node(V), V = ((X+1,Y); (X,Y+1)).  arc(U,V) :- edge(U,V; V,U).";

fn count(text: &str) -> String {
    Solver::new(&ground(text)).query().count().unwrap().to_string()
}

fn in_grid(n: u32, rules: &str) -> String {
    count(&format!("#const n = {n}. {GRID} {rules}"))
}

#[test]
fn domino_tilings() {
    let rules = "{ m(U,V) } :- edge(U,V).  :- node(U), #count { V : m(U,V) ; V : m(V,U) } != 1.";
    assert_eq!(in_grid(8, rules), "12988816");
}

#[test]
fn spanning_trees() {
    let rules = "r((1,1)).  1 { up(U,V) : arc(U,V) } 1 :- node(U), U != (1,1).
        r(U) :- up(U,V), r(V).  :- node(U), not r(U).";
    assert_eq!(in_grid(5, rules), "557568000");
}

#[test]
fn acyclic_digraphs() {
    assert_eq!(count("{ e(U,V) } :- U = 1..5, V = 1..5.  #edge (U,V) : e(U,V)."), "29281");
}

#[test]
fn subsets_below_a_sum() {
    // A subset or else its complement stays below half of 861.
    let half = BigUint::from(2u32).pow(40).to_string();
    assert_eq!(count("{ p(1..41) }.  :- #sum { X : p(X) } > 430."), half);
}

#[test]
fn a_refutation_that_is_hard_for_clause_learning() {
    let rules =
        "cell(U) :- node(U), U != (1,1), U != (n,n).  { m(U,V) } :- edge(U,V), cell(U), cell(V).
        :- cell(U), #count { V : m(U,V) ; V : m(V,U) } != 1.";
    assert_eq!(in_grid(10, rules), "0");
}

#[test]
fn a_long_chain_of_head_cycles_needs_little_stack() {
    // Each link is saturated or not, and no two saturated ones are neighbours.
    let program = ground(
        "n(1..3000).  { s(N) } :- n(N).  x(N) ; y(N) :- n(N).  x(N) :- y(N).
        y(N) :- x(N).  :- s(N), s(N+1), x(N).",
    );
    let (mut one, mut other) = (BigUint::from(1u32), BigUint::from(2u32));
    for _ in 1..3000 {
        (one, other) = (other.clone(), one + other);
    }
    let ask = move || {
        let compiled = counter(&program, ROOMY).query().compile().unwrap();
        assert_eq!(compiled.samples(&[], 1).unwrap().take(1).count(), 1);
        compiled.marginals(&[]).unwrap().total().clone()
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(ask).unwrap();
    assert_eq!(thread.join().unwrap(), other);
}

#[test]
fn hidden_atoms_that_follow_from_the_projection_keep_a_chain_narrow() {
    let program = ground(
        "{ p(1..200) }.  odd(X) :- p(X), not odd(X-1).
        odd(X) :- odd(X-1), not p(X), X <= 200.  :- odd(200).  { noise(1..5) }.  #show p/1.",
    );
    let count = Solver::new(&program).query().count_projected(Projection::Shown).unwrap();
    assert_eq!(count, BigUint::from(2u32).pow(199));
}

#[test]
fn weights_beyond_the_range_of_floats() {
    let mut program = ground("{ p(1..2000) }.");
    let atoms = Vec::from_iter((1..=2000).map(|i| program.atom(&format!("p({i})"))));
    let compiled = Solver::new(&program).query().compile().unwrap();
    for scale in [1e-200, 1e200] {
        let weights = atoms.iter().flat_map(|&p| [(p.into(), scale), (!p, 3.0 * scale)]);
        let found = compiled.probabilities(&[atoms[0].into()], &Vec::from_iter(weights)).unwrap();
        assert!(
            (found.total() - 0.25).abs() < 1e-9
                && (found.of(atoms[7]).unwrap() - 0.25).abs() < 1e-9
        );
    }
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(compiled.probabilities(&[], &[(atoms[0].into(), weight)]).is_err());
    }
}
