//! Each explanation and each learnt clause, against the meaning of the constraints.

use super::bounds::{Cause, Time};
use super::clauses::Predicate;
use super::explanation::Premises;
use super::order::Link;
use super::propagator::Integers;
use crate::bound::{Bound, Multiple, Shifted, View};
use crate::common::{Random, cases, generator};
use crate::index::Key;
use crate::native::literal::{Lit, Var};
use crate::native::search::{Search, Status};
use crate::tuning::Tuning;
use quickcheck::Gen;
use std::collections::BTreeSet;

const BOOLEANS: usize = 4;
const INTEGERS: usize = 3;
const MAX: i64 = 2;

#[derive(Clone, Copy, Debug)]
struct Point {
    bits: usize,
    values: [i64; INTEGERS],
}

impl Point {
    fn all() -> Vec<Point> {
        let side = 2 * MAX as usize + 1;
        let values = (0..side.pow(INTEGERS as u32)).map(|number| {
            std::array::from_fn(|at| (number / side.pow(at as u32) % side) as i64 - MAX)
        });
        values
            .flat_map(|values| {
                (0..1 << BOOLEANS).map(move |bits| Point { bits: 2 * bits + 1, values })
            })
            .collect()
    }

    fn value(self, view: View) -> i64 {
        self.values[view.variable()] * if view.is_negated() { -1 } else { 1 }
    }

    fn has(self, predicate: Predicate) -> bool {
        match predicate {
            Predicate::Literal(lit) => {
                (self.bits >> lit.var().position() & 1 == 1) == lit.is_positive()
            }
            Predicate::AtLeast(view, value) => self.value(view) >= value,
        }
    }

    fn meets(self, premises: &Premises) -> bool {
        premises.literals.iter().all(|&lit| self.has(Predicate::Literal(!lit)))
            && premises.bounds.iter().all(|&bound| self.has(bound.into()))
    }

    fn are_distinct(self, terms: &[Shifted]) -> bool {
        let values: BTreeSet<i64> = terms.iter().map(|t| self.value(t.view) + t.offset).collect();
        values.len() == terms.len()
    }

    /// Whether it satisfies the one constraint of a cause.
    fn satisfies(self, integers: &Integers, cause: Cause) -> bool {
        let unless = |condition: Lit| self.has(Predicate::Literal(!condition));
        match cause {
            Cause::None => true,
            Cause::Order(entry) => {
                let entry = integers.order.entries[entry as usize];
                unless(entry.lit) || self.has(entry.bound.into())
            }
            Cause::Arc(arc) => {
                let arc = integers.graph.arcs[arc as usize];
                unless(arc.condition) || self.value(arc.to) >= self.value(arc.from) + arc.weight
            }
            Cause::Linear(number) => {
                let inequality = &integers.inequalities.all[number as usize];
                let terms = inequality.terms.iter().map(|term| term.at(self.value(term.view)));
                unless(inequality.condition) || terms.sum::<i128>() <= inequality.limit
            }
            Cause::Product(number) => {
                let product = integers.products.all[number as usize];
                self.value(product.result)
                    == product.factors.map(|view| self.value(view)).iter().product()
            }
            Cause::Distinct(fixed) => {
                let members = &integers.distinct.members;
                let member = &members[fixed as usize];
                let terms: Vec<_> =
                    member.group.clone().map(|at| members[at as usize].term).collect();
                unless(member.condition) || self.are_distinct(&terms)
            }
            Cause::Clause(clause) => {
                integers.clauses.predicates(clause).iter().any(|&p| self.has(p))
            }
        }
    }
}

fn random_literal(g: &mut Gen) -> Lit {
    Var::from_position(g.within(1..=BOOLEANS)).is(g.percent(50))
}

fn random_bound(g: &mut Gen) -> Bound {
    View::from_position(g.below(2 * INTEGERS)).at_least(g.signed(1 - MAX..=MAX))
}

/// A search with random constraints, and their solutions.
fn random_search(g: &mut Gen) -> (Search, Vec<Point>) {
    let (mut search, mut solutions) = (Search::new(Tuning::SHIPPED, 0), Point::all());
    (0..BOOLEANS).for_each(|_| _ = search.add_variable(false));
    let all = search.constraints();
    (0..INTEGERS).for_each(|_| all.add_integer(-MAX, MAX));
    for _ in 0..g.within(3..=9) {
        let (condition, mut views) = (random_literal(g), [0, 1, 2].map(View::of));
        g.shuffle(&mut views);
        let applies = |point: &Point| point.has(Predicate::Literal(condition));
        match g.below(14) {
            0 | 1 => {
                let bound = random_bound(g);
                all.add_integer_bound(condition, bound, Link::Equivalent);
                all.add_integer_bound(!condition, !bound, Link::Equivalent);
                solutions.retain(|point| applies(point) == point.has(bound.into()));
            }
            2..7 => {
                let weight = g.signed(-2..=2);
                all.add_difference(condition, views[0], views[1], weight);
                solutions
                    .retain(|p| !applies(p) || p.value(views[1]) >= p.value(views[0]) + weight);
            }
            7..11 => {
                let terms = views.map(|view| Multiple::new(g.pick(&[-3, -1, 1, 2]), view));
                let limit = g.signed(-3..=3).into();
                all.add_inequality(condition, &terms, limit);
                let sum =
                    |point: &Point| terms.iter().map(|t| t.at(point.value(t.view))).sum::<i128>();
                solutions.retain(|point| !applies(point) || sum(point) <= limit);
            }
            11 | 12 => {
                let terms = views
                    .map(|view| Shifted { view: g.pick(&[view, -view]), offset: g.signed(0..=1) });
                all.add_distinct(condition, &terms);
                solutions.retain(|point| !applies(point) || point.are_distinct(&terms));
            }
            _ => {
                let factors = [views[0], views[g.below(2)]];
                all.add_product(factors, views[2]);
                solutions
                    .retain(|p| p.value(views[2]) == p.value(factors[0]) * p.value(factors[1]));
            }
        }
    }
    (search, solutions)
}

/// Requires the premises of all that was implied on the current level to come before it, and to
/// imply it by its constraint and the bounds of level 0 alone. Returns how many it has checked.
fn check_level(search: &Search, g: &mut Gen) -> usize {
    let (trail, integers) = (&search.constraints.trail, &search.constraints.propagators.integers);
    let bounds = &integers.bounds;
    let mut points = Point::all();
    points.retain(|&point| {
        (0..2 * INTEGERS).map(View::from_position).all(|v| point.value(v) >= bounds.root(v))
    });
    let mut count = 0;
    let mut check = |premises: Premises,
                     cause: Cause,
                     time: Time,
                     literals: u32,
                     implied: Predicate| {
        assert!(
            premises.bounds.iter().all(|bound| bounds.lower_at(bound.view, time) >= bound.value)
        );
        assert!(
            premises
                .literals
                .iter()
                .all(|&lit| trail.is_false(lit) && trail.position(lit) < literals)
        );
        let mut allowed =
            points.iter().filter(|p| p.meets(&premises) && p.satisfies(integers, cause));
        assert!(allowed.all(|point| point.has(implied)), "{implied:?} by {cause:?}");
        count += 1;
    };
    for (event, time) in bounds.events.iter().zip(0..) {
        if event.level == trail.level() && event.cause != Cause::None {
            let (bound, mut premises) =
                (event.view.at_least(g.signed(event.old + 1..=event.value)), Premises::default());
            integers.explain_bound(bound, event.cause, time, &mut premises);
            check(premises, event.cause, time, event.literals, bound.into());
        }
    }
    for &implication in &bounds.implications {
        let (lit, mut premises) = (bounds.implied(implication, trail), Premises::default());
        if trail.level_of(lit) == trail.level() {
            integers.explain_literal(implication.cause, implication.time, &mut premises);
            check(
                premises,
                implication.cause,
                implication.time,
                trail.position(lit),
                Predicate::Literal(lit),
            );
        }
    }
    count
}

/// Decides a random literal or bound. Returns false if that has a value already.
fn decide_at_random(search: &mut Search, g: &mut Gen) -> bool {
    let all = &mut search.constraints;
    let (lit, bound, bounds) =
        (random_literal(g), random_bound(g), &mut all.propagators.integers.bounds);
    if g.percent(50) && all.trail.is_open(lit) {
        all.trail.decide(lit);
    } else if !bounds.holds(bound) && !bounds.holds(!bound) {
        all.trail.open_level();
        bounds.raise(bound, Cause::None, &all.trail).unwrap();
    } else {
        return false;
    }
    true
}

#[test]
fn explanations_imply_their_conclusions_and_learnt_clauses_keep_all_solutions() {
    let (g, mut explanations, mut conflicts) = (&mut generator(), 0, 0);
    for _ in 0..cases(150) {
        let (mut search, solutions) = random_search(g);
        for _ in 0..30 {
            let result = if search.is_refuted() { break } else { search.constraints.propagate() };
            if search.level() > 0 {
                explanations += check_level(&search, g);
            }
            if let Err(conflict) = result {
                search.learn(conflict);
                let clause =
                    if search.is_refuted() { &[][..] } else { &search.integer_analysis.clause };
                assert!(
                    solutions.iter().all(|point| clause.iter().any(|&p| point.has(p))),
                    "{clause:?}"
                );
                conflicts += 1;
            } else if !(0..3).any(|_| decide_at_random(&mut search, g)) {
                search.give_up_trail();
            }
        }
    }
    assert!(explanations > 2_000 && conflicts > 100, "{explanations}, {conflicts}");
}

#[test]
fn a_chain_of_differences_takes_linear_work_in_any_order() {
    let g = &mut generator();
    let mut work = |length: usize, shuffles: bool, is_rigid: bool| {
        let mut search = Search::new(Tuning::SHIPPED, 0);
        let (all, mut links) = (search.constraints(), Vec::from_iter(0..length));
        (0..=length).for_each(|_| all.add_integer(0, 1 << 30));
        if shuffles {
            g.shuffle(&mut links);
        }
        for at in links {
            all.add_difference(Lit::TRUE, View::of(at), View::of(at + 1), 1);
            if is_rigid {
                all.add_difference(Lit::TRUE, View::of(at + 1), View::of(at), -1);
            }
        }
        assert_eq!(search.solve(u64::MAX), Status::Satisfied);
        search.work()
    };
    for (shuffles, is_rigid) in [(false, false), (false, true), (true, false), (true, true)] {
        assert!(work(1_000, shuffles, is_rigid) < 20 * work(100, shuffles, is_rigid));
    }
}
