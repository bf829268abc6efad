//! An atom that only copies another is replaced by it, and no answer set changes.

use crate::common::{Model, Random, RuleSpec, Spec, cases, generator, neg, pos, random_literals};
use lazyasp::Solver;

fn enumerate(solver: &mut Solver) -> Vec<Model> {
    let atoms = |answer: lazyasp::AnswerSet| answer.atoms().map(|atom| atom.index()).collect();
    let mut models: Vec<Model> = solver.answer_sets().map(|found| atoms(found.unwrap())).collect();
    models.sort();
    models
}

#[test]
fn rules_beside_a_copy_are_dropped_only_if_it_subsumes_them() {
    let g = &mut generator();
    for _ in 0..cases(3000) {
        let (free, atoms) = (g.within(2..=4), g.within(5..=8));
        let mut spec = Spec::of_rules(atoms, [RuleSpec::choice(&[0], &[])]);
        for _ in 0..g.within(1..=4) {
            let head = g.list(0..=2, |g| g.below(free));
            spec.push(RuleSpec::new(&head, &random_literals(g, atoms, 2)));
        }
        for copy in free..atoms {
            let original = g.below(atoms);
            spec.push(RuleSpec::new(&[copy], &[pos(original)]));
            for _ in 0..g.below(3) {
                let mut body = random_literals(g, atoms, 2);
                body.push(if g.percent(90) { pos(original) } else { neg(original) });
                let head = [copy, g.below(free)];
                let mut rule = RuleSpec::new(&head[..g.within(1..=2)], &body);
                rule.choice = g.percent(20);
                rule.bound = g.percent(15).then_some(2);
                spec.push(rule);
            }
        }
        assert_eq!(enumerate(&mut Solver::new(&spec.program())), spec.answer_sets(), "{spec:?}");
    }
}

#[test]
fn a_subsumed_disjunction_makes_no_head_cycle() {
    // {b; c}.  a :- b.  a ; d :- b, c.  d :- a, c.  b :- d.
    let [a, b, c, d] = [0, 1, 2, 3];
    let rules = [
        RuleSpec::choice(&[b, c], &[]),
        RuleSpec::new(&[a], &[pos(b)]),
        RuleSpec::new(&[a, d], &[pos(b), pos(c)]),
        RuleSpec::new(&[d], &[pos(a), pos(c)]),
        RuleSpec::new(&[b], &[pos(d)]),
    ];
    let spec = Spec::of_rules(4, rules);
    let mut solver = Solver::new(&spec.program());
    assert!(spec.has_head_cycle());
    assert_eq!(enumerate(&mut solver), spec.answer_sets());
    assert_eq!(solver.statistics().backdoor, 0);
}
