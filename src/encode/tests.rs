//! Each encoding, against the arithmetic or graph property that it stands for.

use super::acyclic::Order;
use super::*;
use crate::common::{Random, cases, generator};
use crate::sat::{Answer, Sat};
use quickcheck::Gen;

/// A circuit's clauses on a SAT instance.
struct Solved<'a>(&'a Circuit, Cnf, Sat);

impl Solved<'_> {
    fn new(circuit: &Circuit) -> Solved<'_> {
        let (mut cnf, mut sat) = (Cnf::default(), Sat::new(&[]));
        cnf.add(circuit, &mut sat, circuit.clauses.rows());
        Solved(circuit, cnf, sat)
    }

    fn allows(&mut self, literals: impl IntoIterator<Item = Lit>) -> bool {
        let Solved(circuit, cnf, sat) = self;
        let assumed: Vec<_> = literals.into_iter().map(|l| cnf.literal(circuit, sat, l)).collect();
        matches!(sat.solve(&assumed, None, &mut |_| false), Answer::Satisfiable(_))
    }
}

fn inputs(circuit: &mut Circuit, count: usize) -> Vec<Lit> {
    (0..count).map(|_| circuit.input()).collect()
}

/// The inputs, true or false at random.
fn random_point(g: &mut Gen, inputs: &[Lit]) -> Vec<Lit> {
    let chance = g.within(5..=95);
    inputs.iter().map(|input| input.is(g.percent(chance))).collect()
}

fn evaluate(circuit: &Circuit, gate: Lit, point: &[Lit]) -> Assignment {
    let (mut cone, mut assignment) = (Cone::default(), Assignment::default());
    cone.extend(circuit, point.iter().copied().chain([gate]));
    assignment.evaluate(circuit, &cone, |input| point.contains(&input));
    assignment
}

fn total(terms: &[(Lit, i64)], point: &[Lit]) -> i64 {
    let holds = |lit: Lit| lit == Lit::TRUE || point.contains(&lit);
    terms.iter().filter(|term| holds(term.0)).map(|term| term.1).sum()
}

#[test]
fn every_encoding_of_a_sum_is_exact() {
    let g = &mut generator();
    for _ in 0..cases(400) {
        let mut circuit = Circuit::default();
        let free = inputs(&mut circuit, g.within(1..=14));
        let (heaviest, factor) = (g.pick(&[1, 2, 9, 1000, 1 << 40]), g.pick(&[1, 1, 6]));
        let literals = [&free[..], &[Lit::TRUE]].concat();
        let terms = g.list(1..=16, |g| {
            (g.pick(&literals).is(g.percent(70)), factor * g.signed(-heaviest / 3..=heaviest))
        });
        let points = g.list(8..=8, |g| random_point(g, &free));
        let bound = total(&terms, &points[0]) + g.signed(0..=1);
        let sum = Sum::new(terms.iter().copied());
        let mut gates = vec![sum.at_least(&mut circuit, bound)];
        if bound > sum.constant && !sum.terms.is_empty() {
            gates.push(network::sorted_at_least(&mut circuit, &sum.terms, bound - sum.constant));
            gates.push(network::added_at_least(&mut circuit, &sum.terms, bound - sum.constant));
        }
        let mut solved = Solved::new(&circuit);
        for (point, &gate) in points.iter().flat_map(|p| gates.iter().map(move |gate| (p, gate))) {
            let expected = total(&terms, point) >= bound;
            assert_eq!(evaluate(&circuit, gate, point).holds(gate), expected, "{terms:?} {bound}");
            for value in [true, false] {
                let assumed = point.iter().copied().chain([gate.is(value)]);
                assert_eq!(solved.allows(assumed), value == expected, "{terms:?} {bound}");
            }
        }
    }
}

#[test]
fn a_deferred_sum_is_corrected_and_loses_no_solution() {
    let g = &mut generator();
    for _ in 0..cases(200) {
        let mut circuit = Circuit::default();
        let free = inputs(&mut circuit, g.within(2..=12));
        let sum = Sum::new(free.iter().map(|&input| (input, g.signed(1..=6))));
        let bound = g.signed(1..=total(&sum.terms, &free));
        let terms = circuit.terms(&sum.terms);
        let gate = circuit.threshold(Gate::Threshold, terms, bound);
        let seen = random_point(g, &free);
        let wrong = gate.is(total(&sum.terms, &seen) < bound);
        let assignment = evaluate(&circuit, gate, &seen);
        assert!(!assignment.holds(wrong));
        let is_right = |point: &[Lit]| gate.is(total(&sum.terms, point) >= bound) == wrong;

        let mut mended = nearest_solution(&circuit, wrong, &assignment);
        let rest: Vec<Lit> = free.iter().map(|input| input.is(wrong != gate)).collect();
        mended.extend(rest.iter().filter(|&&lit| !mended.contains(&!lit)).collect::<Vec<_>>());
        assert!(is_right(&mended));

        add_reason(&mut circuit, wrong, &assignment);
        let points = g.list(10..=10, |g| random_point(g, &free));
        let claim = |point: &[Lit]| [point, &[wrong]].concat();
        let mut solved = Solved::new(&circuit);
        assert!(!solved.allows(claim(&seen)));
        assert!(points.iter().all(|point| !is_right(point) || solved.allows(claim(point))));

        add_definition(&mut circuit, wrong);
        let mut solved = Solved::new(&circuit);
        assert!(points.iter().all(|point| is_right(point) == solved.allows(claim(point))));
    }
}

#[test]
fn a_totalizer_forces_just_the_counts_that_are_reached() {
    let g = &mut generator();
    for _ in 0..cases(100) {
        let mut circuit = Circuit::default();
        let free = inputs(&mut circuit, g.within(0..=9));
        let mut totalizer = Totalizer::new(&free);
        let counts = g.list(4..=4, |g| g.below(free.len() + 2));
        let gates: Vec<Lit> = counts.iter().map(|&c| totalizer.at_least(&mut circuit, c)).collect();
        let (point, mut solved) = (random_point(g, &free), Solved::new(&circuit));
        let reached = point.iter().filter(|lit| !lit.is_negated()).count();
        for (count, gate) in counts.into_iter().zip(gates) {
            assert_eq!(solved.allows([&point[..], &[!gate]].concat()), reached < count);
        }
    }
}

fn is_acyclic(mut arcs: Vec<(u32, u32)>) -> bool {
    while let Some(at) = arcs.iter().position(|arc| arcs.iter().all(|other| other.1 != arc.0)) {
        arcs.swap_remove(at);
    }
    arcs.is_empty()
}

#[test]
fn an_order_allows_just_the_acyclic_sets_of_arcs() {
    let g = &mut generator();
    for _ in 0..cases(300) {
        let (mut circuit, mut order) = (Circuit::default(), Order::default());
        let vertices = g.within(2..=9);
        let arcs = g.list(1..=25, |g| (g.below(vertices) as u32, g.below(vertices) as u32));
        let gates: Vec<Lit> =
            arcs.iter().map(|arc| order.arc(&mut circuit, arc.0, arc.1)).collect();
        order.require_acyclic_within(&mut circuit, g.pick(&[0, 4, 1000]));
        let mut solved = Solved::new(&circuit);
        for _ in 0..10 {
            let chosen = g.list(0..=8, |g| g.below(arcs.len()));
            let expected = is_acyclic(chosen.iter().map(|&i| arcs[i]).collect());
            assert_eq!(solved.allows(chosen.iter().map(|&i| gates[i])), expected, "{arcs:?}");
        }
    }
}

#[test]
fn clauses_allow_just_the_points_that_satisfy_a_circuit() {
    let g = &mut generator();
    for _ in 0..cases(500) {
        let mut circuit = Circuit::default();
        let free = inputs(&mut circuit, 5);
        // Bit `p` of a table is the gate's value at the point whose inputs are the bits of `p`.
        let table = |i: usize| (0..32).map(|p: u32| (p >> i & 1) << p).sum::<u32>();
        let mut gates: Vec<(Lit, u32)> = free.iter().copied().zip((0..5).map(table)).collect();
        gates.push((Lit::TRUE, u32::MAX));
        let pick = |g: &mut Gen, gates: &[(Lit, u32)]| {
            let (gate, table) = g.pick(gates);
            if g.percent(50) { (gate, table) } else { (!gate, !table) }
        };
        for _ in 0..g.within(1..=12) {
            let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| pick(g, &gates));
            gates.push(match g.below(5) {
                0 => (circuit.majority([a, b, c]), x & y | x & z | y & z),
                1 => (circuit.parity([a, b, c]), x ^ y ^ z),
                2 => (circuit.or([a, b, c]), x | y | z),
                _ => (circuit.and([a, b]), x & y),
            });
        }
        let mut expected = u32::MAX;
        for _ in 0..g.within(1..=2) {
            let clause = g.list(1..=3, |g| pick(g, &gates[5..]));
            circuit.require(clause.iter().map(|gate| gate.0));
            expected &= clause.iter().fold(0, |any, gate| any | gate.1);
        }
        let mut solved = Solved::new(&circuit);
        for p in 0..32 {
            let point = free.iter().zip(0..).map(|(input, i)| input.is(p >> i & 1 == 1));
            assert_eq!(solved.allows(point), expected >> p & 1 == 1);
        }
    }
}
