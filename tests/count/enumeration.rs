//! Programs beyond the oracle's reach, against enumeration.

use crate::common::{Random, RuleSpec, Spec, Statement, check, neg, pos, random_literal};
use crate::counter;
use crate::large::Large;
use lazyasp::{Projection, Solver};
use quickcheck::{Arbitrary, Gen, TestResult};

/// A program with more answer sets is left out, since they take long to list.
const MOST_ANSWER_SETS: usize = 1_500;

fn agrees_with_enumeration(spec: &Spec, variant: u8) -> TestResult {
    let program = spec.program();
    let (mut lister, mut counter) = (Solver::new(&program), counter(&program, variant));
    let (mut total, mut counts) = (0usize, vec![0usize; spec.atoms]);
    for answer in lister.answer_sets() {
        answer.unwrap().atoms().for_each(|atom| counts[atom.index()] += 1);
        total += 1;
        if total > MOST_ANSWER_SETS {
            return TestResult::discard();
        }
    }
    assert_eq!(counter.query().count().unwrap(), total.into());
    let marginals = counter.query().compile().unwrap().marginals(&[]).unwrap();
    for (atom, count) in program.atoms().zip(counts) {
        assert_eq!(marginals.of(atom), Some(&count.into()));
    }
    let some = program.atoms().step_by(2 + usize::from(variant) % 5);
    let onto = Projection::Atoms(some.collect());
    let projections = lister.query().projected(onto.clone()).try_count().unwrap();
    assert_eq!(counter.query().count_projected(onto).unwrap(), projections.into());
    TestResult::passed()
}

#[test]
fn layers_of_loops_and_head_cycles() {
    fn property(program: Large, variant: u8) -> TestResult {
        agrees_with_enumeration(&program.0, variant)
    }
    check(12, property as fn(Large, u8) -> TestResult);
}

/// Reachability and acyclicity in a band of guessed arcs, where many assignments meet again in the
/// same component with other paths.
#[derive(Clone, Debug)]
struct Network(Spec);

impl Arbitrary for Network {
    fn arbitrary(g: &mut Gen) -> Network {
        let (guesses, vertices) = (g.within(5..=10), g.within(4..=25));
        let mut spec = Spec::of_rules(
            guesses + vertices,
            [RuleSpec::choice(&Vec::from_iter(0..guesses), &[])],
        );
        let [edges, odd, needed] =
            [g.pick(&[0, 0, 30, 100]), g.pick(&[0, 10, 30]), g.pick(&[0, 20, 90])];
        let near =
            |g: &mut Gen, v: usize| (v + g.within(0..=6)).saturating_sub(3).min(vertices - 1);
        for to in 0..vertices {
            let head = [guesses + to];
            for _ in 0..g.within(2..=3) {
                let guess = (to * guesses / vertices + g.below(2)) % guesses;
                let (from, guess) =
                    (near(g, to), if g.percent(75) { pos(guess) } else { neg(guess) });
                if g.percent(edges) && from != to {
                    spec.statements.push(Statement::Edge(from as u32, to as u32, vec![guess]));
                }
                let body = [pos(guesses + from), guess, pos(guesses + near(g, to))];
                spec.push(match g.percent(odd).then(|| g.below(4)) {
                    Some(0) => RuleSpec::new(&head, &body),
                    Some(1) => RuleSpec::weighted(&head, 2, body.map(|lit| (lit, 1)).into()),
                    Some(2) if to % 6 == 0 => RuleSpec::choice(&head, &body[..2]),
                    Some(_) => RuleSpec::new(&head, &body[..1]),
                    None => RuleSpec::new(&head, &body[..2]),
                });
            }
            if g.percent(needed) && g.percent(50) {
                spec.push(RuleSpec::new(&[], &[neg(head[0])]));
            }
        }
        for _ in 0..g.within(1..=4) {
            let body = g.list(0..=1, |g| random_literal(g, guesses));
            spec.push(RuleSpec::new(&[guesses + g.below(vertices)], &body));
        }
        Network(spec)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Network>> {
        Box::new(self.0.smaller().into_iter().map(Network))
    }
}

#[test]
fn networks() {
    fn property(network: Network, variant: u8) -> TestResult {
        agrees_with_enumeration(&network.0, variant)
    }
    check(150, property as fn(Network, u8) -> TestResult);
}
