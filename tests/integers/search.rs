//! Constraints on integers, held against brute force on small domains, and solved on wide ones.

use crate::common::{
    Lit, Model, Random, RuleSpec, Spec, Statement, cases, generator, random_literal,
    random_literals,
};
use lazyasp::{
    AnswerSet, Atom, Comparison, Condition, Constraint, Error, Event, IntegerOptions,
    IntegerVariable, Linear, Listing, Options, Outcome, Plan, Product, Program, Projection,
    Reasoning, Solutions, Solver, Strategy, Symbol,
};
use lazyasp::{
    Config, Control, PropagateControl, PropagateInit, Propagator, PropagatorResult, Retention,
    SolverLiteral,
};
use quickcheck::Gen;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

const INEQUALITIES: [Comparison; 4] =
    [Comparison::Less, Comparison::AtMost, Comparison::AtLeast, Comparison::Greater];

type Point = Vec<i64>;

fn value(sum: &Linear, point: &[i64]) -> i64 {
    sum.constant + sum.terms.iter().map(|(factor, x)| factor * point[x.index()]).sum::<i64>()
}

fn compares(value: i64, comparison: Comparison) -> bool {
    match comparison {
        Comparison::Less => value < 0,
        Comparison::AtMost => value <= 0,
        Comparison::Equal => value == 0,
        Comparison::Unequal => value != 0,
        Comparison::AtLeast => value >= 0,
        Comparison::Greater => value > 0,
    }
}

fn all_pairs<T>(items: &[T], holds: impl Fn(&T, &T) -> bool) -> bool {
    items.iter().enumerate().all(|(at, a)| items[..at].iter().all(|b| holds(a, b)))
}

fn holds(constraint: &Constraint, point: &[i64]) -> bool {
    let of = |variable: IntegerVariable| point[variable.index()];
    match constraint {
        Constraint::Linear(sum, comparison) => compares(value(sum, point), *comparison),
        Constraint::Nonlinear(products, sum, comparison) => {
            let products =
                products.iter().map(|p| p.coefficient * of(p.factors[0]) * of(p.factors[1]));
            compares(products.sum::<i64>() + value(sum, point), *comparison)
        }
        Constraint::Domain(x, ranges) => ranges.iter().any(|range| range.contains(&of(*x))),
        Constraint::Distinct(sums) => all_pairs(sums, |a, b| value(a, point) != value(b, point)),
        Constraint::Disjoint(intervals) => all_pairs(intervals, |&(x, a), &(y, b)| {
            a <= 0 || b <= 0 || of(x) + a <= of(y) || of(y) + b <= of(x)
        }),
        other => panic!("{other:?}"),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// All constraints, and all solutions.
    Linear,
    /// Differences that keep each variable in the range, and least solutions.
    Schedule,
    /// Differences that leave the variables unbounded. The range has a solution if there is any.
    Floating,
}

/// A solver, and all that was added to its program.
struct Case {
    kind: Kind,
    range: RangeInclusive<i64>,
    spec: Spec,
    variables: Vec<IntegerVariable>,
    costs: BTreeMap<i32, Linear>,
    solver: Solver,
}

/// An answer set with its values and its cost.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Solution {
    model: Model,
    point: Point,
    cost: Vec<i64>,
}

impl Case {
    fn new(g: &mut Gen, kind: Kind) -> Case {
        let atoms = g.within(1..=4);
        let mut spec =
            if g.percent(60) { Spec::random_rules(g, atoms) } else { Spec::of_rules(atoms, []) };
        let choices = g.list(1..=3, |_| spec.new_atom());
        spec.push(RuleSpec::choice(&choices, &[]));
        let mut options = Options::default();
        (options.threads, options.verify) = (g.pick(&[1, 1, 1, 2, 3]), g.percent(30));
        if g.percent(75) {
            options.hurry(g.below(256) as u8);
        }
        let mut program = spec.program();
        let mut integers = IntegerOptions::default();
        let range = match kind {
            Kind::Linear => g.signed(-3..=0)..=g.signed(1..=2),
            Kind::Schedule => 0..=5,
            Kind::Floating => -6..=6,
        };
        if kind == Kind::Linear {
            (integers.min, integers.max) = range.clone().into_inner();
        } else {
            integers.solutions = Solutions::Least;
        }
        program.set_integer_options(integers).unwrap();
        let solver = Solver::with_options(program, options);
        Case { kind, range, spec, variables: Vec::new(), costs: BTreeMap::new(), solver }
    }

    fn add(&mut self, condition: Condition, constraint: Constraint) {
        self.solver.program_mut().add_constraint(condition, constraint).unwrap();
    }

    fn state(&mut self, statement: Statement) {
        statement.add_to(self.solver.program_mut());
        self.spec.statements.push(statement);
    }

    fn add_variable(&mut self) {
        let name = Symbol::number(self.variables.len() as i32);
        let variable = self.solver.program_mut().integer(name).unwrap();
        self.variables.push(variable);
        if self.kind == Kind::Schedule {
            let (min, max) = self.range.clone().into_inner();
            for (end, comparison) in [(min, Comparison::AtLeast), (max, Comparison::AtMost)] {
                self.add(
                    Condition::Always,
                    Constraint::Linear(Linear::new([(1, variable)], -end), comparison),
                );
            }
        }
    }

    fn sum(&self, g: &mut Gen, terms: RangeInclusive<usize>) -> Linear {
        let terms =
            g.list(terms, |g| (g.pick(&[1, 1, 1, -1, -1, 2, -3, 0]), g.pick(&self.variables)));
        Linear::new(terms, g.signed(-3..=3))
    }

    fn constraint(&self, g: &mut Gen) -> Constraint {
        let variable = |g: &mut Gen| g.pick(&self.variables);
        let comparison = match g.below(8) {
            0 => Comparison::Equal,
            1 => Comparison::Unequal,
            _ => g.pick(&INEQUALITIES),
        };
        match g.below(if self.kind == Kind::Linear { 14 } else { 4 }) {
            0..4 => {
                let mut terms = vec![(1, variable(g)), (-1, variable(g))];
                terms.truncate(g.pick(&[1, 2, 2, 2]));
                let most = if self.kind == Kind::Floating { 1 } else { 3 };
                Constraint::Linear(Linear::new(terms, g.signed(-most..=most)), comparison)
            }
            4..9 => Constraint::Linear(self.sum(g, 0..=4), comparison),
            9 => {
                let product = |g: &mut Gen| Product {
                    coefficient: g.signed(-2..=2),
                    factors: [variable(g), variable(g)],
                };
                Constraint::Nonlinear(g.list(1..=2, product), self.sum(g, 0..=1), comparison)
            }
            10 | 11 => Constraint::Domain(
                variable(g),
                g.list(0..=4, |g| {
                    let start = g.signed(-4..=2);
                    start..=start + g.signed(-1..=1)
                }),
            ),
            12 => Constraint::Distinct(g.list(0..=4, |g| {
                // A large factor gives a sum too many values for a literal each, or to try them.
                let mut sum = self.sum(g, 0..=2);
                let scale = g.pick(&[1, 1, 1, 1, 1, 30, 30, 1_000]);
                sum.terms.iter_mut().for_each(|term| term.0 *= scale);
                sum
            })),
            _ => Constraint::Disjoint(g.list(0..=3, |g| (variable(g), g.signed(0..=2)))),
        }
    }

    /// Adds variables, constraints, costs and rules.
    fn grow(&mut self, g: &mut Gen) {
        let most = if self.kind == Kind::Floating { 3 } else { g.within(2..=4) };
        while self.variables.is_empty() || (self.variables.len() < most && g.percent(70)) {
            self.add_variable();
        }
        for _ in 0..g.within(0..=4) {
            let constraint = self.constraint(g);
            let literal = random_literal(g, self.spec.atoms).of(self.solver.program());
            let condition = match (g.below(7), &constraint) {
                (0, _) => Condition::Always,
                (1 | 2, Constraint::Linear(..) | Constraint::Nonlinear(..)) => {
                    Condition::Iff(literal)
                }
                _ => Condition::If(literal),
            };
            self.add(condition, constraint);
        }
        let priority = g.signed(0..=1) as i32;
        if self.kind != Kind::Floating && g.percent(40) {
            let sum =
                if g.percent(50) { g.pick(&self.variables).into() } else { self.sum(g, 0..=3) };
            self.solver.program_mut().add_integer_minimize(priority, &sum).unwrap();
            self.state(Statement::Minimize(priority, Vec::new()));
            let total = self.costs.entry(priority).or_default();
            total.terms.extend(sum.terms);
            total.constant += sum.constant;
        }
        if g.percent(25) {
            let terms = g.list(1..=3, |g| (random_literal(g, self.spec.atoms), g.signed(-2..=3)));
            self.state(Statement::Minimize(g.signed(0..=1) as i32, terms));
        }
        if g.percent(25) {
            let atom = self.spec.new_atom();
            self.solver.program_mut().atom(&format!("a{atom}"));
            let body = random_literals(g, atom, 2);
            self.state(Statement::Rule(RuleSpec::choice(&[atom], &body)));
        }
    }

    fn cost(&self, model: &Model, point: &[i64]) -> Vec<i64> {
        let priorities = self.solver.program().priorities();
        let integers = priorities.map(|at| self.costs.get(&at).map_or(0, |sum| value(sum, point)));
        self.spec
            .cost(model)
            .into_iter()
            .zip(integers)
            .map(|(atoms, integers)| atoms + integers)
            .collect()
    }

    fn allows(&self, model: &Model, truth: &[bool]) -> bool {
        let is_true = |literal: lazyasp::Literal| {
            model.contains(&literal.atom().index()) == literal.is_positive()
        };
        self.solver.program().constraints().zip(truth).all(|((condition, _), &holds)| {
            match condition {
                Condition::If(literal) => holds || !is_true(literal),
                Condition::Iff(literal) => holds == is_true(literal),
                _ => holds,
            }
        })
    }

    fn truth(&self, point: &[i64]) -> Vec<bool> {
        self.solver
            .program()
            .constraints()
            .map(|(_, constraint)| holds(constraint, point))
            .collect()
    }

    /// All solutions, in order. Without bounds, one point stands for all with the same truth values.
    fn solutions(&self) -> Vec<Solution> {
        let mut points = vec![Point::new()];
        for _ in &self.variables {
            let longer = |point: &Point| {
                self.range.clone().map(|v| [&point[..], &[v]].concat()).collect::<Vec<_>>()
            };
            points = points.iter().flat_map(longer).collect();
        }
        let mut classes = BTreeMap::<Vec<bool>, Vec<Point>>::new();
        for point in points {
            let class = classes.entry(self.truth(&point)).or_default();
            if self.kind != Kind::Floating || class.is_empty() {
                class.push(point);
            }
        }
        let mut solutions = Vec::new();
        for model in self.spec.answer_sets() {
            let allowed = classes.iter().filter(|class| self.allows(&model, class.0));
            for point in allowed.flat_map(|class| class.1) {
                solutions.push(Solution {
                    model: model.clone(),
                    point: point.clone(),
                    cost: self.cost(&model, point),
                });
            }
        }
        solutions.sort();
        solutions
    }

    /// Requires the values of an answer set to be a solution, and its cost to be theirs.
    fn read(&self, answer: &AnswerSet) -> Solution {
        let model: Model = answer.atoms().map(Atom::index).collect();
        for &variable in &self.variables {
            let occurs = self.solver.program().constraints().any(|(condition, constraint)| {
                constraint.variables().contains(&variable)
                    && !matches!(condition, Condition::If(literal) if !answer.contains(literal))
            });
            assert_eq!(
                answer.value(variable).is_some(),
                occurs || self.kind == Kind::Linear,
                "{self}"
            );
        }
        let point: Point = self.variables.iter().map(|&x| answer.value(x).unwrap_or(0)).collect();
        assert!(self.allows(&model, &self.truth(&point)), "{model:?} {point:?} in {self}");
        assert!(
            point.iter().all(|value| self.range.contains(value)
                || self.kind == Kind::Floating && value.abs() < 20)
        );
        assert_eq!(answer.cost(), self.cost(&model, &point), "{self}");
        Solution { model, point, cost: answer.cost().to_vec() }
    }

    /// Runs a plan, and returns what it lists. Its other events are held against the `candidates`.
    fn run(&mut self, plan: Plan, candidates: &[Solution]) -> Vec<Solution> {
        let solver = std::mem::replace(&mut self.solver, Solver::new(&Program::new()));
        let mut run = solver.into_run(plan);
        let events: Vec<Event> = run.by_ref().map(Result::unwrap).collect();
        self.solver = run.into_solver();
        let (mut listed, mut best) = (Vec::new(), None);
        for event in events {
            match event {
                Event::Answer(answer) => listed.push(self.read(&answer)),
                Event::Improvement(answer) => {
                    let cost = self.read(&answer).cost;
                    assert!(best.replace(cost.clone()).is_none_or(|last| cost < last), "{self}");
                }
                Event::LowerBound(bound) => {
                    assert!(candidates.iter().all(|s| bound <= s.cost), "{self}")
                }
                other => panic!("{other:?}"),
            }
        }
        assert!(
            best.is_none() || best.as_ref() == candidates.iter().map(|s| &s.cost).min(),
            "{self}"
        );
        listed.sort();
        listed
    }

    /// Requires a listing to have each of the solutions, or of their answer sets, once.
    fn compare(&self, listed: &[Solution], expected: &[Solution]) {
        if self.kind == Kind::Linear {
            return assert_eq!(listed, expected, "{self}");
        }
        let groups: Vec<&[Solution]> = expected.chunk_by(|a, b| a.model == b.model).collect();
        assert!(
            listed.iter().map(|s| &s.model).eq(groups.iter().map(|group| &group[0].model)),
            "{self}"
        );
        let has_sides = self.solver.program().constraints().any(|(_, constraint)| {
            matches!(constraint, Constraint::Linear(_, Comparison::Equal | Comparison::Unequal))
        });
        let only_falls = |sum: &Linear| matches!(sum.terms[..], [] | [(1, _)]);
        if self.kind == Kind::Schedule && !has_sides && self.costs.values().all(only_falls) {
            // The least solution is the first in every order.
            assert!(
                listed.iter().zip(groups).all(|(own, group)| own.point == group[0].point),
                "{self}"
            );
        }
    }

    /// Asks a random question. Returns how many solutions it has had.
    fn ask(&mut self, g: &mut Gen, all: &[Solution]) -> usize {
        let assumed = random_literals(g, self.spec.atoms, 3);
        let meets = |literals: &[Lit], solution: &Solution| {
            literals.iter().all(|l| l.holds(&solution.model))
        };
        let mut candidates: Vec<Solution> =
            all.iter().filter(|s| meets(&assumed, s)).cloned().collect();
        let mut plan = Plan::default();
        plan.assumptions =
            assumed.iter().map(|literal| literal.of(self.solver.program())).collect();
        if candidates.is_empty() {
            let outcome = self.solver.assuming(plan.assumptions.clone()).solve().unwrap();
            let Outcome::NoAnswerSet { core } = outcome else { panic!("{outcome:?} in {self}") };
            let needed =
                assumed.iter().filter(|literal| core.contains(&literal.of(self.solver.program())));
            let needed: Vec<Lit> = needed.copied().collect();
            assert!(!all.iter().any(|solution| meets(&needed, solution)), "{self}");
            return 0;
        }
        if g.percent(20) {
            plan.bound = g.pick(&candidates).cost;
            candidates.retain(|solution| solution.cost <= plan.bound);
        }
        plan.optimal = g.percent(50);
        let least = candidates.iter().map(|solution| solution.cost.clone()).min();
        let mut expected = candidates.clone();
        expected.retain(|solution| !plan.optimal || Some(&solution.cost) == least.as_ref());
        let some: Model = (0..self.spec.atoms).filter(|_| g.percent(50)).collect();
        let projection =
            Projection::Atoms(some.iter().filter_map(|&at| Atom::from_index(at)).collect());
        let project = |solution: &Solution| &solution.model & &some;
        let projected: BTreeSet<Model> = expected.iter().map(project).collect();
        match g.below(6) {
            0 => {
                plan.listing = Listing::Projected(projection);
                let mut listed: Vec<Model> =
                    self.run(plan, &candidates).iter().map(project).collect();
                listed.sort();
                assert!(listed.iter().eq(&projected), "{self}");
            }
            1 => {
                plan.listing = Listing::Minimal(projection);
                expected.retain(|s| {
                    !projected
                        .iter()
                        .any(|other| other.is_subset(&project(s)) && *other != project(s))
                });
                let listed = self.run(plan, &candidates);
                self.compare(&listed, &expected);
            }
            2 => {
                let query = self.solver.assuming(plan.assumptions).cost_at_most(&plan.bound);
                let query = if plan.optimal { query.optimal() } else { query };
                let brave = query.consequences(Reasoning::Brave).unwrap().found().unwrap().unwrap();
                let names: BTreeSet<String> =
                    expected.iter().flat_map(|s| self.spec.shown(&s.model)).collect();
                assert_eq!(names, brave.certain().map(String::from).collect(), "{self}");
            }
            _ => {
                let listed = self.run(plan, &candidates);
                self.compare(&listed, &expected);
            }
        }
        expected.len()
    }
}

impl std::fmt::Display for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(
            f,
            "{:?} in {:?}, costs {:?}\n{:?}",
            self.kind, self.range, self.costs, self.spec
        )?;
        self.solver.program().constraints().try_for_each(|constraint| writeln!(f, "{constraint:?}"))
    }
}

fn agrees_with_brute_force(kind: Kind, usual_cases: u64) {
    let (g, mut solutions, mut conflicts) = (&mut generator(), 0, 0);
    for _ in 0..cases(usual_cases) {
        let mut case = Case::new(g, kind);
        for _ in 0..g.within(1..=3) {
            case.grow(g);
            let all = case.solutions();
            solutions += (0..2).map(|_| case.ask(g, &all)).sum::<usize>();
        }
        conflicts += case.solver.statistics().conflicts;
    }
    assert!(
        solutions as u64 > usual_cases && conflicts > usual_cases / 10,
        "{solutions}, {conflicts}"
    );
}

#[test]
fn linear_constraints_agree_with_brute_force() {
    agrees_with_brute_force(Kind::Linear, 150);
}

#[test]
fn least_solutions_agree_with_brute_force() {
    agrees_with_brute_force(Kind::Schedule, 150);
}

#[test]
fn differences_without_bounds_agree_with_brute_force() {
    agrees_with_brute_force(Kind::Floating, 100);
}

/// A solver for a text, which gives up where a search would go value by value.
fn solver(text: &str) -> Solver {
    let mut options = Options::default();
    options.verify = true;
    let mut solver = Solver::with_options(Program::ground(text).unwrap(), options);
    solver.set_conflict_limit(Some(5_000));
    solver
}

#[test]
fn wide_domains_are_not_searched_value_by_value() {
    let satisfiable = [
        "a :- &sum { x; y } = 4. :- not a.",
        "a :- &sum { x; y } = 4. :- a.",
        "&sum { x; y } < z. &sum { z } < x.",
        "&sum { 3*x; 5*y } = 1000003. &sum { x } >= 0. &sum { y } >= 0.",
        "&nsum { x*y } = 1000001. &sum { x } > 1. &sum { y } > 1.",
        "&nsum { x*x } = 99980001.",
        "&distinct { x; y; z; x + y }.",
    ];
    let unsatisfiable = [
        "&sum { x; y } < z. &sum { z } < x. &sum { y } >= 0.",
        "&sum { x } < y. &sum { y } < x.",
        "&sum { x; y } < 0. &sum { x; y } > 0.",
        "&sum { x } = 2*y. &sum { x } = 2*z + 1.",
        "&sum { 2*x; 4*y; 6*z } = 7.",
        "&sum { x; y; z } < 5. &sum { x; y; z } > 5.",
        "&nsum { x*x } < 0.",
        "&sum { x } != y. &sum { x } <= y. &sum { x } >= y.",
        "&sum { x; y; z } != 4. &sum { x; y; z } = 4.",
        "&distinct { x; y; z }. &sum { x } = z.",
    ];
    for text in satisfiable.iter().chain(&unsatisfiable) {
        let answer =
            solver(text).solve().unwrap().found().unwrap_or_else(|error| panic!("{text} {error}"));
        assert_eq!(answer.is_some(), satisfiable.contains(text), "{text}");
    }
    let best =
        solver("&sum { x; y } <= 10. &sum { y } >= -1000000. &maximize { x }.").query().optimize();
    assert_eq!(best.unwrap().found().unwrap().unwrap().cost(), [-1_000_010]);
}

#[test]
fn an_objective_without_a_floor_is_an_error() {
    let text = "{ a }. &diff { 0 - x } <= -3 :- not a. &diff { x - y } <= 2.";
    let mut solver = solver(text);
    let program = solver.program_mut();
    let (a, x) = (program.atom("a"), program.integer(Symbol::constant("x")).unwrap());
    program.add_integer_minimize(0, &x.into()).unwrap();
    let error = solver.query().optimize().unwrap_err();
    assert!(matches!(&error, Error::Invalid(cause) if cause.contains("no floor")), "{error}");
    let best = solver.assuming([!a]).optimize().unwrap().found().unwrap().unwrap();
    assert_eq!(best.cost(), [3]);
}

#[test]
fn what_cannot_honour_integers_is_refused() {
    let mut solver = solver("{ a }. &dom { 1..2 } = x.");
    for strategy in [Strategy::Blocks, Strategy::Nogoods, Strategy::Eager] {
        let mut options = Options::default();
        options.strategy = strategy;
        solver.set_options(options);
        assert!(matches!(solver.solve(), Err(Error::Invalid(_))));
    }
    solver.set_options(Options::default());
    assert_eq!(solver.answer_sets().count(), 4);
    let mut plan = Plan::default();
    plan.listing = Listing::Within(Default::default());
    assert!(matches!(solver.into_run(plan).next(), Some(Err(Error::Invalid(_)))));
}

/// Refuses each total assignment that has `a`.
#[derive(Clone, Default)]
struct Refusal(Arc<OnceLock<SolverLiteral>>);

impl Propagator for Refusal {
    fn init(&mut self, init: &mut PropagateInit<'_>) -> PropagatorResult {
        let a = init.find(Symbol::constant("a"));
        assert_eq!(*self.0.get_or_init(|| a), a);
        Ok(())
    }

    fn check(&mut self, control: &mut PropagateControl<'_>) -> PropagatorResult {
        let a = *self.0.get().unwrap();
        if control.assignment().is_true(a) {
            control.add_clause(&[!a], Retention::Tagged)?;
        }
        Ok(())
    }

    fn for_thread(&self, _: usize) -> Option<Box<dyn Propagator>> {
        Some(Box::new(self.clone()))
    }
}

#[test]
fn a_propagator_takes_part_beside_integers() {
    for (variant, threads) in (0..=255).step_by(37).zip(["-t1", "-t3"].into_iter().cycle()) {
        let mut control = Control::new();
        control.hurried = Some(variant);
        *control.config_mut() =
            Config::from_args(["0", "--verify", "--opt-mode=optN", threads]).unwrap();
        control.register_propagator(Refusal::default()).unwrap();
        let text = "{ a; b }. &dom { 0..1000 } = x. &dom { 0..1000 } = y. &sum { x; y } = 1995.
            &sum { x } <= 996 :- not a, not b. &sum { x } <= 998 :- not a.
            #program later. &maximize { x }.";
        control.add_text(text).unwrap();
        control.ground(&[("base", &[])]).unwrap();
        assert_eq!(control.solve(&[]).unwrap().finish().unwrap().models, 2 + 4);
        control.ground(&[("later", &[])]).unwrap();
        let last = control.solve(&[]).unwrap().last().unwrap().unwrap();
        assert_eq!((last.cost(), last.is_optimal()), (&[-998][..], true));
    }
}
