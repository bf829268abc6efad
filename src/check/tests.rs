//! All checks agree with the definition, and every refinement is sound and makes progress.

use super::candidate::{Candidate, Forced};
use super::checker::Checker;
use super::lanes::{LaneCheck, Witness};
use super::mincheck::{MinCheck, Subsets, Width};
use super::minimality::Minimality;
use super::reduct::Reduct;
use super::reference;
use super::satcheck::{SatCheck, check_once};
use crate::common::{Model, Random, RuleSpec, RulesOnly, Spec, cases, generator, neg, pos};
use crate::encode::{
    Assignment, ByAtom, Circuit, Cnf, Component, Components, Cone, Encoding, Gate, Guessing, Lit,
    LocalAtom, LocalRule, Template, add_block, add_definition, add_nogood,
};
use crate::sat::{Answer, Sat};
use crate::tuning::Tuning;
use quickcheck::{Arbitrary, Gen};

/// Guesses and rules over them, with an atom that saturates the guesses.
fn saturation(g: &mut Gen) -> Spec {
    let (outer, pairs, derived) = (g.within(1..=3), g.within(1..=3), g.within(0..=2));
    let saturation_atom = outer + 2 * pairs + derived;
    let mut rules = vec![RuleSpec::choice(&Vec::from_iter(0..outer), &[])];
    for first in (outer..outer + 2 * pairs).step_by(2) {
        rules.push(RuleSpec::new(&[first, first + 1], &[]));
        for atom in [first, first + 1].into_iter().filter(|_| g.percent(95)) {
            rules.push(RuleSpec::new(&[atom], &[pos(saturation_atom)]));
        }
    }
    for _ in 0..g.within(2..=10) {
        let mut body = g.list(1..=2, |g| pos(g.within(outer..=saturation_atom - 1)));
        body.extend(g.list(0..=2, |g| g.pick(&[pos, neg])(g.below(outer))));
        let mut rule = RuleSpec::new(&[saturation_atom - g.within(0..=derived)], &body);
        rule.bound = g.percent(15).then_some(2);
        rules.push(rule);
    }
    rules.push(RuleSpec::new(&[], &[neg(saturation_atom)]));
    Spec::of_rules(saturation_atom + 1, rules)
}

/// The saturation encoding of a circuit, whose gates are guessed and held to their definitions by
/// clauses, in one direction or both. The candidate may have to meet some of the clauses too.
fn tseitin(g: &mut Gen) -> Spec {
    let (outer, free, gates) = (g.within(2..=3), g.within(1..=2), g.within(1..=2));
    let saturation_atom = outer + 2 * (free + gates);
    let mut rules = vec![RuleSpec::choice(&Vec::from_iter(0..outer), &[])];
    // Variables are those of the candidate, and then the guesses.
    let is = |(variable, value): (usize, bool)| match variable.checked_sub(outer) {
        None if value => pos(variable),
        None => neg(variable),
        Some(guess) => pos(outer + 2 * guess + usize::from(value)),
    };
    let mut forbid = |values: &[(usize, bool)]| {
        rules.push(RuleSpec::new(
            &[saturation_atom],
            &Vec::from_iter(values.iter().copied().map(is)),
        ));
    };
    for gate in outer + free..outer + free + gates {
        let [a, b] = [(); 2].map(|()| (g.below(gate), g.percent(50)));
        let (sign, not) = (g.percent(50), |(variable, value): (usize, bool)| (variable, !value));
        let cases = match g.below(3) {
            0 => vec![
                vec![a, b, (gate, sign)],
                vec![not(a), (gate, !sign)],
                vec![not(b), (gate, !sign)],
            ],
            1 => vec![vec![a, b, (gate, sign)]],
            _ => [[a, b], [not(a), not(b)], [a, not(b)], [not(a), b]]
                .iter()
                .zip([sign, sign, !sign, !sign])
                .map(|(&[a, b], value)| vec![a, b, (gate, value)])
                .collect(),
        };
        cases.iter().for_each(|case| forbid(case));
    }
    let mut repeated = Vec::new();
    for _ in 0..g.within(1..=4) {
        let (own, guess) = ((0, g.percent(50)), (outer + g.below(free + gates), g.percent(50)));
        forbid(&[own, guess, (g.below(outer + free + gates), g.percent(50))][..g.within(2..=3)]);
        repeated.push(RuleSpec::new(&[], &[is(own), is((outer - 1, guess.1))]));
    }
    rules.extend(repeated.into_iter().take(g.below(2)));
    for first in (outer..saturation_atom).step_by(2) {
        rules.push(RuleSpec::new(&[first, first + 1], &[]));
        rules
            .extend([first, first + 1].map(|atom| RuleSpec::new(&[atom], &[pos(saturation_atom)])));
    }
    rules.extend(g.percent(80).then(|| RuleSpec::new(&[], &[neg(saturation_atom)])));
    Spec::of_rules(saturation_atom + 1, rules)
}

/// Disjunctions and positive rules, whose answer sets are their minimal models.
fn positive(g: &mut Gen) -> Spec {
    let atoms = g.within(7..=10);
    let rule = |g: &mut Gen| {
        let (heads, premises) = g.pick(&[(3, 0), (3, 0), (1, 2), (1, 2), (1, 3), (2, 2), (20, 0)]);
        let head = g.list(heads..=heads, |g| g.below(atoms));
        RuleSpec::new(&head, &g.list(premises..=premises, |g| pos(g.below(atoms))))
    };
    Spec::of_rules(atoms, g.list(2 * atoms..=4 * atoms, rule))
}

fn programs(count: u64) -> impl Iterator<Item = Spec> {
    let mut g = generator();
    (0..cases(count)).map(move |i| match i % 3 {
        0 => saturation(&mut g),
        1 => positive(&mut g),
        _ => RulesOnly::arbitrary(&mut g).0,
    })
}

/// A model of the completion.
struct Proposal {
    inputs: Vec<Lit>,
    assignment: Assignment,
    is_answer_set: bool,
}

/// A SAT instance with the circuit's clauses, in which no sum is deferred.
fn load(circuit: &mut Circuit) -> (Cnf, Sat) {
    let (mut cnf, mut sat) = (Cnf::default(), Sat::new(&[]));
    let (rows, mut defined) = (circuit.clauses.len(), 0);
    cnf.add(circuit, &mut sat, circuit.clauses.rows());
    while let Some(&lit) = cnf.deferred.get(defined) {
        add_definition(circuit, lit);
        cnf.add(circuit, &mut sat, circuit.clauses.rows().skip(rows));
        circuit.clauses.truncate(rows);
        defined += 1;
    }
    (cnf, sat)
}

/// The encoded program with all its candidates.
fn encode(spec: &Spec) -> (Circuit, Components, Vec<Proposal>) {
    let mut circuit = Circuit::default();
    let encoding = Encoding::of(&spec.program(), &mut circuit);
    let (mut cone, answer_sets) = (Cone::default(), spec.answer_sets());
    cone.extend(&circuit, circuit.nodes_since(0).map(Lit::of_node));
    let ((mut cnf, mut sat), mut proposals) = (load(&mut circuit), Vec::new());
    while let Answer::Satisfiable(model) = sat.solve(&[], None, &mut |_| false) {
        let mut assignment = Assignment::default();
        assignment.evaluate(&circuit, &cone, |l| cnf.existing(l).is_some_and(|l| model.holds(l)));
        let inputs: Vec<Lit> = encoding.inputs.iter().map(|&l| l.is(assignment.holds(l))).collect();
        let other: Vec<_> = inputs.iter().map(|&l| cnf.literal(&circuit, &mut sat, !l)).collect();
        crate::sat::ClauseSink::add_clause(&mut sat, &other);
        let atoms: Model = (0..spec.atoms)
            .filter(|&a| assignment.holds(encoding.gate(crate::Atom::new(a).into())))
            .collect();
        proposals.push(Proposal {
            inputs,
            assignment,
            is_answer_set: answer_sets.contains(&atoms),
        });
    }
    let found = proposals.iter().filter(|proposal| proposal.is_answer_set).count();
    assert_eq!(found, answer_sets.len(), "{spec:?}");
    (circuit, encoding.components, proposals)
}

/// Whether `smaller` is a proper subset of the candidate that satisfies the component's reduct.
fn is_witness(component: &Component, assignment: &Assignment, smaller: &ByAtom<bool>) -> bool {
    let has = |atom: &LocalAtom| smaller[*atom];
    let applies = |rule: LocalRule| match component.weights(rule) {
        None => {
            component.premises[rule].iter().all(has)
                && component.conditions[rule].iter().all(|&gate| assignment.holds(gate))
        }
        Some(weights) => {
            let inside = component.premises[rule].iter().zip(weights.inside).filter(|t| has(t.0));
            let outside = weights.outside.iter().filter(|term| assignment.holds(term.0));
            inside.map(|t| *t.1).chain(outside.map(|t| t.1)).sum::<i64>() >= weights.bound
        }
    };
    let atoms = || component.truth.iter().map(|&gate| assignment.holds(gate)).zip(smaller);
    atoms().all(|(member, &kept)| member || !kept)
        && atoms().any(|(member, &kept)| member && !kept)
        && component.rules().all(|rule| !applies(rule) || component.heads[rule].iter().any(has))
}

/// The reference's verdict, once each lane width agrees with it.
fn min_check_in_all_widths(reduct: &Reduct) -> bool {
    let expected = reference::smaller_model(reduct).is_some();
    for width in [Width::Lanes256, Width::Lanes512, Width::Lanes2048] {
        let run =
            |subsets| MinCheck::default().smaller_model(reduct, subsets, width, &mut Vec::new());
        assert_eq!(run(Subsets::All), expected, "{width:?} {reduct:?}");
        assert!(expected || !run(Subsets::Sample(512)), "{width:?} {reduct:?}");
    }
    expected
}

#[test]
fn all_checks_agree_with_the_definition() {
    let (mut searched, mut failed, mut saturated) = (0, 0, 0);
    for spec in programs(3000) {
        let (_, components, proposals) = encode(&spec);
        let mut is_minimal = vec![true; proposals.len()];
        for component in &Vec::from_iter(components.since(0)) {
            let (mut checker, mut lanes) = (Checker::default(), LaneCheck::new(component));
            let mut lasting = [None, component.saturation_atom]
                .map(|saturation_atom| SatCheck::new(component, saturation_atom));
            for (Proposal { assignment, .. }, is_minimal) in proposals.iter().zip(&mut is_minimal) {
                let fails = checker
                    .check(component, assignment, &Tuning::hurried(0), &mut |_| false)
                    != Minimality::Minimal;
                *is_minimal &= !fails;
                let confirm = |found: bool, witness: &ByAtom<bool>| {
                    assert_eq!(found, fails, "{spec:?}");
                    assert!(!found || is_witness(component, assignment, witness), "{spec:?}");
                };
                confirm(fails, &checker.smaller);

                let (mut candidate, witness) = (Candidate::default(), &mut ByAtom::new());
                candidate.load(component, assignment);
                if !matches!(candidate.derive(component), Forced::Undecided) {
                    continue;
                }
                let (order, mut reduct) = (Vec::from_iter(component.rules()), Reduct::default());
                candidate.reduce(component, &order, &mut ByAtom::new(), &mut reduct);
                assert_eq!(min_check_in_all_widths(&reduct), fails, "{spec:?}");
                for wanted in [Witness::Any, Witness::Best] {
                    let found =
                        lanes.smaller_model(component, &candidate, Subsets::All, wanted, witness);
                    confirm(found, witness);
                }
                let saturation_atom = component.saturation_atom.filter(|&saturation_atom| {
                    candidate.is_saturated_by(component, saturation_atom)
                });
                for saturation_atom in [None, saturation_atom] {
                    let sat = &mut lasting[usize::from(saturation_atom.is_some())];
                    let result = sat.check(assignment, &candidate, witness, &mut |_, _| false);
                    confirm(result == Minimality::NotMinimal, witness);
                    let result = check_once(
                        component,
                        saturation_atom,
                        assignment,
                        &candidate,
                        witness,
                        &mut |_| false,
                    );
                    confirm(result == Minimality::NotMinimal, witness);
                }
                searched += 1;
                failed += usize::from(fails);
                saturated += usize::from(saturation_atom.is_some());
            }
        }
        assert!(proposals.iter().map(|p| p.is_answer_set).eq(is_minimal), "{spec:?}");
    }
    assert!(failed > 300 && searched - failed > 300, "{failed} of {searched} failed");
    assert!(saturated > 300 && searched - saturated > 100, "{saturated} of {searched} saturated");
}

/// Pairs that exclude each other, and rules that rule out all their combinations but `spared`.
fn needle(k: usize, spared: Option<usize>) -> Reduct {
    let mut reduct = Reduct { atoms: 2 * k + 1, k, ..Reduct::default() };
    let mut rule = |heads: &[usize], premises: &[usize]| {
        reduct.heads.push(heads.iter().map(|&atom| atom as u32));
        reduct.premises.push(premises.iter().map(|&atom| atom as u32));
        reduct.sums.push([]);
    };
    for pair in 0..k {
        rule(&[pair, k + pair], &[]);
        rule(&[pair], &[2 * k]);
        rule(&[k + pair], &[2 * k]);
        for side in (0..2).filter(|&side| spared.is_none_or(|bits| bits >> pair & 1 == side)) {
            rule(&[2 * k], &[side * k + pair]);
        }
    }
    reduct
}

#[test]
fn mincheck_tries_every_subset_of_a_backdoor_wider_than_its_lanes() {
    let g = &mut generator();
    for k in 1..=13 {
        assert!(!min_check_in_all_widths(&needle(k, None)));
        for spared in [0, (1 << k) - 2, g.below(1 << k), g.below(1 << k)] {
            assert!(min_check_in_all_widths(&needle(k, Some(spared))));
        }
    }
    let sample = Subsets::Sample(1 << 14);
    assert!(MinCheck::default().smaller_model(
        &needle(10, Some(77)),
        sample,
        Width::Lanes256,
        &mut Vec::new()
    ));
}

#[test]
fn mincheck_picks_the_witness_that_violates_the_fewest_disabled_rules() {
    let g = &mut generator();
    for _ in 0..cases(200) {
        // Without rules, every proper subset is a witness.
        let k = g.within(1..=8);
        let mut reduct = Reduct { atoms: k, k, ..Reduct::default() };
        for _ in 0..g.within(1..=40) {
            reduct.disabled_heads.push(g.list(0..=2, |g| g.below(k) as u32));
            reduct.disabled_premises.push(g.list(0..=2, |g| g.below(k) as u32));
        }
        let violations = |subset: usize| {
            let has = |atom: &u32| subset >> atom & 1 == 1;
            let rules = reduct.disabled_heads.rows().zip(reduct.disabled_premises.rows());
            rules.filter(|(heads, body)| body.iter().all(has) && !heads.iter().any(has)).count()
        };
        let fewest = (0..(1 << k) - 1).map(violations).min();
        for width in [Width::Lanes256, Width::Lanes512, Width::Lanes2048] {
            let mut model = Vec::new();
            assert!(MinCheck::default().smaller_model(&reduct, Subsets::All, width, &mut model));
            let subset = model.iter().rev().fold(0, |bits, &has| bits << 1 | usize::from(has));
            assert!(model.contains(&false), "{reduct:?}");
            assert_eq!(Some(violations(subset)), fewest, "{reduct:?}");
        }
    }
}

#[test]
fn mincheck_adds_weights_up_exactly() {
    let g = &mut generator();
    for _ in 0..cases(500) {
        // The rules leave one subset of the backdoor, and a constraint forbids a heavy one.
        let heaviest = g.pick(&[1, 7, 100, 1 << 40]);
        let terms = g.list(1..=8, |g| (g.percent(70), g.signed(1..=heaviest)));
        let mut reduct = Reduct { atoms: terms.len() + 1, k: terms.len(), ..Reduct::default() };
        for (&(is_kept, _), atom) in terms.iter().zip(0..) {
            reduct.heads.push(is_kept.then_some(atom));
            reduct.premises.push((!is_kept).then_some(atom));
            reduct.sums.push([]);
        }
        let total: i64 = terms.iter().filter(|term| term.0).map(|term| term.1).sum();
        let bound = (total + g.signed(-1..=2)).max(1);
        reduct.heads.push([]);
        reduct.premises.push(0..terms.len() as u32);
        reduct.sums.push([bound].into_iter().chain(terms.iter().map(|term| term.1)));
        assert_eq!(min_check_in_all_widths(&reduct), total < bound, "{reduct:?}");
    }
}

#[test]
fn blocks_and_nogoods_exclude_the_candidate_and_keep_every_answer_set() {
    let mut refinements = 0;
    for (spec, variant) in programs(1000).zip((0..=u8::MAX).cycle()) {
        let tuning = Tuning::hurried(variant);
        let (mut circuit, components, proposals) = encode(&spec);
        let (rows, components) = (circuit.clauses.len(), Vec::from_iter(components.since(0)));
        for (component, failing) in
            components.iter().flat_map(|c| proposals.iter().take(12).map(move |p| (c, p)))
        {
            let mut checker = Checker::default();
            if checker.check(component, &failing.assignment, &tuning, &mut |_| false)
                == Minimality::Minimal
            {
                continue;
            }
            let sets = checker.unfounded_sets(component, &tuning).clone();
            assert!(sets.len() > 0, "{spec:?}");
            for set in sets.rows().map(Some).chain([None]) {
                match set {
                    Some(set) => add_nogood(
                        &mut circuit,
                        component,
                        set,
                        &failing.assignment,
                        tuning.long_sum,
                    ),
                    None => add_block(&mut circuit, component, &checker.smaller),
                }
                let (mut cnf, mut sat) = load(&mut circuit);
                let mut allows = |proposal: &Proposal| {
                    let inputs = proposal.inputs.iter();
                    let assumed: Vec<_> =
                        inputs.map(|&l| cnf.literal(&circuit, &mut sat, l)).collect();
                    matches!(sat.solve(&assumed, None, &mut |_| false), Answer::Satisfiable(_))
                };
                assert!(!allows(failing), "no progress by {set:?}: {spec:?}");
                let mut answer_sets = proposals.iter().filter(|proposal| proposal.is_answer_set);
                assert!(answer_sets.all(allows), "{set:?} is unsound: {spec:?}");
                circuit.clauses.truncate(rows);
                refinements += 1;
            }
        }
    }
    assert!(refinements > 1000, "only {refinements} refinements");
}

#[test]
fn strong_blocks_refute_what_their_trial_says_and_keep_every_answer_set() {
    // For each way of guessing: the blocks that refute a candidate which constants do not.
    let (mut g, mut gains) = (generator(), [0; 4]);
    for spec in programs(300).chain((0..cases(900)).map(|_| tseitin(&mut g))) {
        let (mut circuit, components, mut proposals) = encode(&spec);
        proposals.truncate(64);
        let nodes = Vec::from_iter(circuit.nodes_since(0).map(Lit::of_node));
        let (rows, components) = (circuit.clauses.len(), Vec::from_iter(components.since(0)));
        let lanes = |gate: Lit| {
            let holds = proposals.iter().map(|p| u64::from(p.assignment.holds(gate)));
            holds.rev().fold(0, |lanes, bit| lanes << 1 | bit)
        };
        let pairs =
            components.iter().flat_map(|c| (0..proposals.len().min(4)).map(move |at| (c, at)));
        for (component, at) in pairs {
            let (mut checker, candidate) = (Checker::default(), &proposals[at].assignment);
            let result = checker.check(component, candidate, &Tuning::hurried(0), &mut |_| false);
            let witness = &checker.smaller;
            if result == Minimality::Minimal {
                continue;
            }
            let saturation_atom = component
                .saturation_atom
                .filter(|&a| !witness[a] && candidate.holds(component.truth[a]));
            let mut template = Template::new(component, saturation_atom);
            template.match_partners(&circuit, &nodes);
            let history = Vec::from_iter(template.gates.iter().copied().map(lanes));
            let guard = lanes(
                saturation_atom
                    .map_or(Lit::TRUE, |saturation_atom| component.truth[saturation_atom]),
            );
            let refuted = |guessing| template.refuted(&history, witness, guessing) & guard;
            for guessing in [Guessing::Constant].into_iter().chain(template.guessings()) {
                template.add_block(&mut circuit, witness, guessing);
                let (mut cnf, mut sat) = load(&mut circuit);
                for (lane, proposal) in proposals.iter().enumerate() {
                    let inputs = proposal.inputs.iter();
                    let assumed =
                        Vec::from_iter(inputs.map(|&l| cnf.literal(&circuit, &mut sat, l)));
                    let answer = sat.solve(&assumed, None, &mut |_| false);
                    let is_refuted = matches!(answer, Answer::Unsatisfiable(_));
                    assert_eq!(
                        is_refuted,
                        refuted(guessing) >> lane & 1 == 1,
                        "{guessing:?} {spec:?}"
                    );
                    assert!(!(is_refuted && proposal.is_answer_set), "{guessing:?} {spec:?}");
                }
                circuit.clauses.truncate(rows);
                // The other ways are only used where their trial refutes the candidate.
                let is_sure = guessing <= Guessing::Defined;
                assert!(!is_sure || refuted(guessing) >> at & 1 == 1, "{guessing:?} {spec:?}");
                let gain = refuted(guessing) & !refuted(Guessing::Constant);
                gains[guessing as usize] += usize::from(gain != 0);
            }
        }
    }
    assert!(gains[1..].iter().all(|&count| count > 20), "{gains:?}");
}

#[test]
fn one_strong_block_stands_for_both_values_of_a_defined_atom() {
    // The example of the manual.
    let [a, b, t, f, w] = [0, 1, 2, 3, 4];
    let rules = [
        RuleSpec::choice(&[a, b], &[]),
        RuleSpec::new(&[t, f], &[]),
        RuleSpec::new(&[t], &[pos(w)]),
        RuleSpec::new(&[f], &[pos(w)]),
        RuleSpec::new(&[], &[neg(w)]),
        RuleSpec::new(&[w], &[pos(t), neg(a)]),
        RuleSpec::new(&[w], &[pos(t), neg(b)]),
        RuleSpec::new(&[w], &[pos(f), pos(a), pos(b)]),
    ];
    let (mut circuit, components, _) = encode(&Spec::of_rules(5, rules));
    let (component, rows) = (&components.get(Default::default()), circuit.clauses.len());
    let template = Template::new(component, component.saturation_atom);
    template.add_block(&mut circuit, &component.by_atom(false), Guessing::Defined);
    assert_eq!(circuit.clauses[rows], []);
}

#[test]
fn the_block_of_a_saturation_encoding_needs_no_order() {
    // x ; y.  d :- y, c.  w :- d.  w :- x, not c.  x :- w.  y :- w.  :- not w.
    let [c, x, y, d, w] = [0, 1, 2, 3, 4];
    let rules = [
        RuleSpec::choice(&[c], &[]),
        RuleSpec::new(&[x, y], &[]),
        RuleSpec::new(&[d], &[pos(y), pos(c)]),
        RuleSpec::new(&[w], &[pos(d)]),
        RuleSpec::new(&[w], &[pos(x), neg(c)]),
        RuleSpec::new(&[x], &[pos(w)]),
        RuleSpec::new(&[y], &[pos(w)]),
        RuleSpec::new(&[], &[neg(w)]),
    ];
    let (mut circuit, components, _) = encode(&Spec::of_rules(5, rules));
    let (component, nodes) = (&components.get(Default::default()), circuit.len());
    assert_eq!(component.k, 1);
    add_block(&mut circuit, component, &component.by_atom(false));
    assert!(circuit.nodes_since(nodes).all(|node| circuit.gate(node).0 != Gate::Input));
}
