//! Programs that are built to reach the special cases of simplification and of the completion.

use crate::common::{Random, RuleSpec, Spec, check, neg, pos, random_literal};
use crate::judge::{Setup, enumerate};
use quickcheck::{Arbitrary, Gen};

const GUESSES: usize = 6;
const ATOMS: usize = 10;

fn guesses() -> Spec {
    Spec::of_rules(ATOMS, [RuleSpec::choice(&Vec::from_iter(0..GUESSES), &[])])
}

/// Adds what may make a head an input, a constant, or part of a cycle.
fn add_side_rules(g: &mut Gen, spec: &mut Spec) {
    for _ in 0..g.below(4) {
        let (head, body) = ([g.below(ATOMS)], [random_literal(g, ATOMS)]);
        spec.push(match g.below(3) {
            0 => RuleSpec::choice(&head, &body),
            1 => RuleSpec::new(&head, &body),
            _ => RuleSpec::new(&[], &body),
        });
    }
}

/// Atoms with many bodies of two literals, of which one is from a few.
#[derive(Clone, Debug)]
struct SharedLiterals(Spec);

impl Arbitrary for SharedLiterals {
    fn arbitrary(g: &mut Gen) -> SharedLiterals {
        let mut spec = guesses();
        for head in GUESSES..ATOMS {
            for shared in g.list(1..=2, |g| random_literal(g, head)) {
                for other in g.list(3..=7, |g| g.below(head)) {
                    let other = if g.percent(85) { pos(other) } else { neg(other) };
                    spec.push(RuleSpec::new(&[head], &[shared, other]));
                }
            }
        }
        add_side_rules(g, &mut spec);
        SharedLiterals(spec)
    }
}

#[test]
fn bodies_with_a_shared_literal_answer_like_the_oracle() {
    fn property(SharedLiterals(spec): SharedLiterals, setup: Setup) {
        assert_eq!(enumerate(&mut setup.solver(&spec)), spec.answer_sets());
    }
    check(300, property as fn(_, _));
}

#[test]
fn bodies_with_a_shared_literal_take_two_gates() {
    let text = "{ a(1..100); b; c }.  h :- a(X), b.  :- h, c.";
    let mut solver = lazyasp::Solver::new(&lazyasp::Program::ground(text).unwrap());
    assert!(solver.solve().unwrap().found().unwrap().is_some());
    assert!((102..=106).contains(&solver.statistics().variables));
}

/// Sums whose totals lie on both sides of 2^31, over atoms that are partly known.
#[derive(Clone, Debug)]
struct HeavySums(Spec);

impl Arbitrary for HeavySums {
    fn arbitrary(g: &mut Gen) -> HeavySums {
        let mut spec = guesses();
        for head in GUESSES..ATOMS {
            let heaviest = g.pick(&[1 << 29, 1 << 30, 1 << 32]);
            let terms = g.list(3..=5, |g| (random_literal(g, ATOMS), g.signed(1..=heaviest)));
            let bound = g.signed(1..=terms.iter().map(|term| term.1).sum());
            spec.push(RuleSpec::weighted(&[head], bound, terms));
        }
        spec.push(RuleSpec::new(&[0], &[]));
        spec.push(RuleSpec::new(&[], &[pos(1)]));
        add_side_rules(g, &mut spec);
        HeavySums(spec)
    }
}

#[test]
fn sums_beyond_32_bits_answer_like_the_oracle() {
    fn property(HeavySums(spec): HeavySums, setup: Setup) {
        assert_eq!(enumerate(&mut setup.solver(&spec)), spec.answer_sets());
    }
    check(500, property as fn(_, _));
}
