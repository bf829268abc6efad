//! The verifier accepts the answer sets and rejects each kind of wrong answer.

use super::verify;
use crate::{Atom, Body, Error, External, Program, Rule};
use quickcheck::Gen;

fn abc() -> (Program, [Atom; 3]) {
    let mut program = Program::new();
    let atoms = ["a", "b", "c"].map(|name| program.atom(name));
    (program, atoms)
}

fn add(program: &mut Program, rules: impl IntoIterator<Item = Rule>) {
    rules.into_iter().for_each(|rule| program.add_rule(rule).unwrap());
}

/// "ok", or the cause of the rejection.
fn verdict(program: &Program, atoms: &[Atom], cost: &[i64]) -> String {
    match verify(program, |atom| atoms.contains(&atom), |_| None, cost, &|| false) {
        Ok(true) => "ok".into(),
        Err(Error::Verification(cause)) => cause,
        other => panic!("unexpected {other:?}"),
    }
}

#[test]
fn rejects_a_violated_rule() {
    let (mut p, [a, b, c]) = abc();
    add(&mut p, [Rule::choice([a, b], Body::default()), Rule::normal(c, [a])]);
    add(&mut p, [Rule::constraint(Body::at_least(5, [(a, 2), (b, 3)]))]);
    assert_eq!(verdict(&p, &[a, c], &[]), "ok");
    assert_eq!(verdict(&p, &[a], &[]), "rule 2 is violated");
    assert_eq!(verdict(&p, &[a, b, c], &[]), "rule 3 is violated");
}

#[test]
fn rejects_an_unfounded_loop() {
    let (mut p, [a, b, c]) = abc();
    add(&mut p, [Rule::normal(a, [b]), Rule::normal(b, [a])]);
    assert_eq!(verdict(&p, &[], &[]), "ok");
    assert_eq!(verdict(&p, &[a, b], &[]), "the reduct has a smaller model, without a");
    add(&mut p, [Rule::normal(c, Body::at_least(1, [(c.is(true), 1), (!c, 1)]))]);
    assert_eq!(verdict(&p, &[c], &[]), "the reduct has a smaller model, without c");
}

#[test]
fn rejects_a_model_that_only_a_case_split_shrinks() {
    let (mut p, [a, b, _]) = abc();
    add(&mut p, [Rule::disjunction([a, b], Body::default()), Rule::normal(a, [b])]);
    assert_eq!(verdict(&p, &[a, b], &[]), "the reduct has a smaller model, without b");
    add(&mut p, [Rule::normal(b, [a])]);
    assert_eq!(verdict(&p, &[a, b], &[]), "ok");
    assert!(!verify(&p, |atom| atom == a || atom == b, |_| None, &[], &|| true).unwrap());
}

#[test]
fn rejects_a_wrong_external() {
    let (mut p, [a, b, c]) = abc();
    p.set_external(a, External::True).unwrap();
    p.set_external(b, External::False).unwrap();
    p.set_external(c, External::Free).unwrap();
    assert_eq!(verdict(&p, &[a], &[]), "ok");
    assert_eq!(verdict(&p, &[a, c], &[]), "ok");
    assert_eq!(verdict(&p, &[], &[]), "a has the wrong external value");
    assert_eq!(verdict(&p, &[a, b], &[]), "b has the wrong external value");
    p.set_external(c, External::Released).unwrap();
    assert_eq!(verdict(&p, &[a, c], &[]), "c has the wrong external value");
    add(&mut p, [Rule::normal(a, [a])]);
    assert_eq!(verdict(&p, &[], &[]), "ok");
    assert_eq!(verdict(&p, &[a], &[]), "the reduct has a smaller model, without a");
}

#[test]
fn rejects_a_violated_assumption_a_cycle_and_a_wrong_cost() {
    let (mut p, [a, b, c]) = abc();
    add(&mut p, [Rule::choice([a, b, c], Body::default())]);
    p.set_assumptions(&[!c]).unwrap();
    p.add_edge(0, 7, &[]).unwrap();
    p.add_edge(7, u32::MAX, &[a.into()]).unwrap();
    p.add_edge(u32::MAX, 7, &[b.into()]).unwrap();
    p.add_minimize(1, [(a, -2), (b, 1)]).unwrap();
    p.add_minimize(2, [(!b, 1 << 40)]).unwrap();
    assert_eq!(verdict(&p, &[a], &[1 << 40, -2]), "ok");
    assert_eq!(verdict(&p, &[b], &[1, 0]), "the cost is [0, 1], not [1, 0]");
    assert_eq!(verdict(&p, &[b], &[0]), "the cost is [0, 1], not [0]");
    assert_eq!(verdict(&p, &[a, b], &[0, -1]), "the edges form a cycle");
    assert_eq!(verdict(&p, &[b, c], &[0, 1]), "the assumption on c is violated");
}

/// Whether `subset` satisfies the reduct under `set`. Both are bit masks.
fn satisfies_reduct(program: &Program, set: u32, subset: u32) -> bool {
    let has = |mask: u32, atom: Atom| mask >> atom.index() & 1 == 1;
    program.rules.iter().all(|rule| {
        let holding = rule.terms().filter(|(l, _)| match l.is_positive() {
            true => has(subset, l.atom()),
            false => !has(set, l.atom()),
        });
        holding.map(|term| term.1).sum::<i64>() < rule.threshold()
            || match rule.choice {
                true => rule.head.iter().all(|&a| has(subset, a) == has(set, a)),
                false => rule.head.iter().any(|&a| has(subset, a)),
            }
    })
}

#[test]
fn agrees_with_brute_force_on_recursive_weight_bodies() {
    let mut random = Gen::from_size_and_seed(1, 7);
    let numbers: Vec<usize> = (0..840).collect();
    let mut below = |n: usize| random.choose(&numbers).unwrap() % n;
    let mut verdicts = [0; 2];
    for _ in 0..1500 {
        let mut program = Program::new();
        let atoms = [(); 5].map(|()| program.hidden_atom());
        let scale = [1, 3, (1 << 55) - 1][below(3)];
        add(&mut program, [Rule::disjunction([atoms[0], atoms[1]], Body::default())]);
        for _ in 0..3 + below(6) {
            let head: Vec<Atom> = (0..1 + below(2)).map(|_| atoms[below(5)]).collect();
            let terms: Vec<_> = (0..below(6))
                .map(|_| (atoms[below(5)].is(below(6) > 0), below(5) as i64 * scale))
                .collect();
            let body = Body::at_least(below(7) as i64 * scale + below(2) as i64, terms);
            let rule = if below(5) == 0 { Rule::choice } else { Rule::disjunction };
            add(&mut program, [rule(head, body)]);
        }
        for set in (0..32).filter(|&set| satisfies_reduct(&program, set, set)) {
            let stable = (0..set).all(|s| s & !set != 0 || !satisfies_reduct(&program, set, s));
            let result =
                verify(&program, |atom| set >> atom.index() & 1 == 1, |_| None, &[], &|| false);
            assert_eq!(result.is_ok(), stable, "{set:b} in {:?}", Vec::from_iter(program.rules()));
            verdicts[usize::from(stable)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}

#[test]
fn each_kind_of_constraint_on_integers_is_checked() {
    let check = |text: &str, x: Option<i64>, y: i64, cost: &[i64]| {
        let mut program = Program::new();
        let first = program.integer(crate::Symbol::constant("x")).unwrap();
        program.integer(crate::Symbol::constant("y")).unwrap();
        let mut grounder = crate::Grounder::new();
        grounder.add_text(text).unwrap();
        grounder.ground(&mut program, &[("base", &[])]).unwrap();
        let value = |variable| if variable == first { x } else { Some(y) };
        verify(&program, |_| true, value, cost, &|| false).is_ok()
    };
    for (text, good, bad) in [
        ("&sum { 2*x; -y } <= 1.", 2, 3),
        ("&sum { x } != y.", 2, 3),
        ("a :- &sum { x } > y.", 4, 3),
        ("&nsum { x*y } = 6.", 2, 1),
        ("&dom { 0..1; 4 } = x.", 4, 2),
        ("&distinct { x+1; y; 0 }.", 3, 2),
        ("&disjoint { x@2; y@1; y@0 }.", 1, 2),
        ("&sum { y } = 3.", (1 << 30) - 1, 1 << 30),
    ] {
        assert!(check(text, Some(good), 3, &[]), "{text}");
        assert!(!check(text, Some(bad), 3, &[]) && !check(text, None, 3, &[]), "{text}");
    }
    let costs = "&minimize { 2*x; 1 }.  { a }.  #minimize { 10 : a }.";
    assert!(check(costs, Some(2), 0, &[15]) && !check(costs, Some(2), 0, &[10]));
}

#[test]
fn a_constraint_in_a_body_must_fail_if_its_atom_is_false() {
    let program = Program::ground("a :- &diff { x } <= 1.").unwrap();
    let check = |x| verify(&program, |_| false, |_| Some(x), &[], &|| false).is_ok();
    assert!(check(2) && !check(1));
}
