//! Tests of the test equipment: the oracle knows the textbook cases, and the random programs are
//! hard in the ways that matter.

use crate::common::{Model, RuleSpec, RulesOnly, Spec, Statement, generator, neg, pos};
use lazyasp::External;
use quickcheck::Arbitrary;

fn models<const N: usize>(sets: [&[usize]; N]) -> Vec<Model> {
    sets.iter().map(|set| set.iter().copied().collect()).collect()
}

#[test]
fn saturation_needs_every_guess_to_fail() {
    let (x, y, w) = (0, 1, 2);
    let rules = [
        RuleSpec::new(&[x, y], &[]),
        RuleSpec::new(&[x], &[pos(w)]),
        RuleSpec::new(&[y], &[pos(w)]),
    ];
    let mut spec = Spec::of_rules(3, rules);
    spec.push(RuleSpec::new(&[w], &[pos(x)]));
    assert_eq!(spec.answer_sets(), models([&[y]]));
    assert_eq!(spec.supported_models(), models([&[y], &[x, y, w]]));
    spec.push(RuleSpec::new(&[w], &[pos(y)]));
    assert_eq!(spec.answer_sets(), models([&[x, y, w]]));
    assert!(spec.has_head_cycle());
}

#[test]
fn a_weight_body_does_not_cancel_a_literal_against_its_negation() {
    let spec = Spec::of_rules(1, [RuleSpec::weighted(&[0], 1, vec![(pos(0), 1), (neg(0), 1)])]);
    assert_eq!(spec.answer_sets(), models([]));
}

#[test]
fn chosen_atoms_need_a_founded_body() {
    let rules = [
        RuleSpec::choice(&[0], &[]),
        RuleSpec::choice(&[1], &[pos(0)]),
        RuleSpec::choice(&[2], &[pos(2)]),
    ];
    assert_eq!(Spec::of_rules(3, rules).answer_sets(), models([&[], &[0], &[0, 1]]));
}

#[test]
fn externals_end_with_a_release_or_a_rule() {
    let mut spec = Spec::of_rules(3, [RuleSpec::new(&[2], &[pos(2)])]);
    spec.statements.push(Statement::External(1, External::Released));
    spec.statements.extend((0..3).map(|atom| Statement::External(atom, External::Free)));
    assert_eq!(spec.answer_sets(), models([&[], &[0]]));
}

#[test]
fn edges_and_assumptions_filter_and_priorities_order_the_cost() {
    let mut spec = Spec::of_rules(3, [RuleSpec::choice(&[0, 1, 2], &[])]);
    spec.statements.extend([
        Statement::Edge(5, 6, vec![pos(0)]),
        Statement::Edge(6, 5, vec![pos(1)]),
        Statement::Assume(vec![pos(2)]),
        Statement::Minimize(1, vec![(pos(0), 4), (neg(1), -7)]),
        Statement::Minimize(2, vec![(pos(2), 1), (pos(2), 1)]),
    ]);
    assert_eq!(spec.answer_sets(), models([&[0, 2], &[1, 2], &[2]]));
    assert_eq!(spec.cost(&Model::from([0, 2])), [2, -3]);
}

fn assert_share(specs: &[Spec], what: &str, least_percent: usize, test: impl Fn(&Spec) -> bool) {
    let percent = specs.iter().filter(|spec| test(spec)).count() * 100 / specs.len();
    println!("{percent}% have {what}");
    assert!(percent >= least_percent, "only {percent}% of the programs have {what}");
}

#[test]
fn random_programs_are_hard_enough() {
    let g = &mut generator();
    let specs: Vec<Spec> = (0..2000).map(|_| RulesOnly::arbitrary(g).0).collect();
    let has_unstable = |spec: &Spec| spec.supported_models().len() > spec.answer_sets().len();
    assert_share(&specs, "a head cycle", 50, Spec::has_head_cycle);
    assert_share(&specs, "a supported model that is not minimal", 30, has_unstable);
    assert_share(&specs, "both", 25, |spec| spec.has_head_cycle() && has_unstable(spec));
    assert_share(&specs, "no answer set", 2, |spec| spec.answer_sets().is_empty());
    assert_share(&specs, "three answer sets", 30, |spec| spec.answer_sets().len() >= 3);
    assert_share(&specs, "an answer set that shifting loses", 10, |spec| {
        shifted(spec).answer_sets() != spec.answer_sets()
    });
    assert_share(&specs, "a recursive weight body", 20, |spec| {
        let reach = spec.dependencies();
        let mut sums = spec.rules().filter(|rule| rule.bound.is_some());
        sums.any(|rule| {
            let mut inputs = rule.body.iter().filter(|term| term.0.positive);
            inputs.any(|term| rule.head.iter().any(|head| reach[term.0.atom].contains(head)))
        })
    });
}

/// Turns `a ; b :- c` into `a :- c, not b` and `b :- c, not a`, which only head cycles notice.
fn shifted(spec: &Spec) -> Spec {
    let shift = |rule: &RuleSpec| {
        if rule.choice || rule.bound.is_some() || rule.head.is_empty() {
            return vec![rule.clone()];
        }
        let for_atom = |&atom: &usize| {
            let others = rule.head.iter().filter(|&&a| a != atom).map(|&a| neg(a));
            let body: Vec<_> = rule.body.iter().map(|term| term.0).chain(others).collect();
            RuleSpec::new(&[atom], &body)
        };
        rule.head.iter().map(for_atom).collect()
    };
    Spec::of_rules(spec.atoms, spec.rules().flat_map(shift))
}

#[test]
fn random_programs_have_every_type_of_statement() {
    let g = &mut generator();
    let specs: Vec<Spec> = (0..2000).map(|_| Spec::arbitrary(g)).collect();
    for code in ["1 0", "1 1", "2", "3", "4", "5", "6", "8"] {
        assert_share(&specs, &format!("the aspif statement {code}"), 8, |spec| {
            spec.statements.iter().any(|statement| statement.aspif().starts_with(code))
        });
    }
    assert_share(&specs, "an open external", 20, |spec| !spec.open_externals().is_empty());
    assert_share(&specs, "an answer set", 60, |spec| !spec.answer_sets().is_empty());
}

#[test]
fn shrinking_ends_in_a_small_case_and_keeps_programs_valid() {
    let g = &mut generator();
    for mut spec in (0..30).map(|_| Spec::arbitrary(g)).filter(Spec::has_head_cycle) {
        while let Some(smaller) = spec.shrink().find(Spec::has_head_cycle) {
            assert_eq!(smaller.program().atoms().len(), smaller.atoms);
            spec = smaller;
        }
        assert!(spec.statements.len() <= 2 * spec.atoms && spec.hidden.is_empty(), "{spec:?}");
        assert_eq!(spec.rules().count(), spec.statements.len());
    }
}
