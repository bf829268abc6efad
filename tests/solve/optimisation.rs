//! Optimisations under lowered thresholds, held against the oracle. Cores, bounds and neighbourhoods
//! then change hands many times on tiny programs, and threads share what they find.

use crate::common::{
    Lit, Model, Random, RuleSpec, Spec, Statement, cases, generator, neg, pos, random_literal,
    random_literals, random_rule,
};
use crate::judge::{STRATEGIES, Setup, model_of};
use lazyasp::{Event, Plan, Program, Run, Solver, Statistics, Strategy};
use quickcheck::{Arbitrary, Gen};

/// A random program beside a few choices that have to cover some sets, with costs on both.
fn costly_spec(g: &mut Gen) -> Spec {
    let is_fit = |spec: &Spec| spec.atoms <= 4 && !spec.answer_sets().is_empty();
    let mut spec = std::iter::repeat_with(|| Spec::arbitrary(g)).find(is_fit).unwrap();
    let choices: Vec<usize> = (0..g.within(4..=6)).map(|_| spec.new_atom()).collect();
    spec.push(RuleSpec::choice(&choices, &[]));
    for _ in 0..g.within(3..=8) {
        let mut body = g.list(2..=3, |g| neg(g.pick(&choices)));
        body.extend(random_literals(g, spec.atoms, 1));
        spec.push(RuleSpec::new(&[], &body));
    }
    for priority in 0..g.within(1..=3) as i32 {
        let heaviest = g.pick(&[1, 4, 30]);
        let mut terms = g.list(0..=5, |g| (random_literal(g, spec.atoms), g.signed(-2..=heaviest)));
        terms.extend(choices.iter().map(|&atom| (pos(atom), g.signed(0..=heaviest))));
        spec.statements.push(Statement::Minimize(priority, terms));
    }
    spec
}

fn hurried_setup(g: &mut Gen, threads: usize) -> Setup {
    let strategy = if g.percent(60) { Strategy::Auto } else { g.pick(&STRATEGIES) };
    Setup { strategy, threads, verify: g.percent(30), hurry: Some(g.below(256) as u8) }
}

fn start(solver: Solver, assumed: &[Lit]) -> Run {
    let mut plan = Plan::default();
    plan.optimal = true;
    plan.assumptions = assumed.iter().map(|literal| literal.of(solver.program())).collect();
    solver.into_run(plan)
}

fn all_hold(literals: &[Lit], model: &Model) -> bool {
    literals.iter().all(|literal| literal.holds(model))
}

/// What a run has reported.
#[derive(Debug, Default, PartialEq)]
struct Course {
    improvements: Vec<Model>,
    lower_bounds: Vec<Vec<i64>>,
    listed: Vec<Model>,
}

impl Course {
    /// Takes in at most so many events, and requires each to be true of the `candidates`.
    fn follow(&mut self, run: &mut Run, most: usize, spec: &Spec, candidates: &[Model]) {
        for event in run.take(most) {
            match event.unwrap() {
                Event::Improvement(answer) => {
                    let model = model_of(&answer);
                    assert!(candidates.contains(&model), "{model:?} in {spec:?}");
                    assert_eq!(answer.cost(), spec.cost(&model));
                    let last = self.improvements.last();
                    assert!(last.is_none_or(|last| spec.cost(&model) < spec.cost(last)));
                    self.improvements.push(model);
                }
                Event::LowerBound(bound) => {
                    assert!(candidates.iter().all(|model| bound <= spec.cost(model)), "{spec:?}");
                    assert!(self.lower_bounds.last() <= Some(&bound), "{bound:?} after {self:?}");
                    self.lower_bounds.push(bound);
                }
                Event::Answer(answer) => self.listed.push(model_of(&answer)),
                other => panic!("{other:?}"),
            }
        }
    }

    fn best_cost(&self, spec: &Spec) -> Option<Vec<i64>> {
        self.improvements.last().map(|model| spec.cost(model))
    }

    /// Requires that the bounds have met at `least`, and the candidates of that cost are listed.
    fn assert_ends_at(mut self, least: Option<Vec<i64>>, spec: &Spec, mut candidates: Vec<Model>) {
        assert_eq!(self.best_cost(spec), least, "{spec:?}");
        assert_eq!(self.lower_bounds.pop(), least, "{spec:?}");
        candidates.retain(|model| Some(spec.cost(model)) == least);
        self.listed.sort();
        assert_eq!(self.listed, candidates, "{spec:?}");
    }
}

/// Optimises under a few random assumptions, and holds all events against the oracle.
fn judge_run(g: &mut Gen, solver: Solver, spec: &Spec) -> Solver {
    let (assumed, mut candidates) = (random_literals(g, spec.atoms, 2), spec.answer_sets());
    candidates.retain(|model| all_hold(&assumed, model));
    let (mut run, mut course) = (start(solver, &assumed), Course::default());
    course.follow(&mut run, usize::MAX, spec, &candidates);
    let least = candidates.iter().map(|model| spec.cost(model)).min();
    course.assert_ends_at(least, spec, candidates);
    run.into_solver()
}

#[test]
fn neighbourhoods_improve_on_one_thread_and_leave_the_optimum_as_it_is() {
    let g = &mut generator();
    let (mut improved, mut with_head_cycles, mut failed) = (0, 0, 0);
    for _ in 0..cases(500) {
        let spec = costly_spec(g);
        let solver = hurried_setup(g, 1).solver(&spec);
        let Statistics { neighbourhoods, improving_neighbourhoods, backdoor, .. } =
            judge_run(g, solver, &spec).statistics();
        improved += u32::from(improving_neighbourhoods > 0);
        with_head_cycles += u32::from(neighbourhoods > 0 && backdoor > 0);
        failed += u32::from(neighbourhoods > improving_neighbourhoods);
    }
    let counts = [improved, with_head_cycles, failed];
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn threads_with_roles_reach_the_optimum() {
    let g = &mut generator();
    for _ in 0..cases(150) {
        let (spec, threads) = (costly_spec(g), g.pick(&[2, 2, 3, 4, 6]));
        let solver = hurried_setup(g, threads).solver(&spec);
        judge_run(g, solver, &spec);
    }
}

#[test]
fn each_step_of_a_growing_program_has_its_own_optimum() {
    let g = &mut generator();
    for _ in 0..cases(80) {
        let (mut spec, threads) = (costly_spec(g), g.pick(&[1, 1, 2, 3]));
        let mut solver = hurried_setup(g, threads).solver(&spec);
        for _ in 0..3 {
            solver = judge_run(g, solver, &spec);
            let terms = g.list(1..=3, |g| (random_literal(g, spec.atoms), g.signed(-5..=9)));
            let rule = Statement::Rule(random_rule(g, spec.atoms));
            for statement in [Statement::Minimize(g.below(4) as i32, terms), rule] {
                statement.add_to(solver.program_mut());
                spec.statements.push(statement);
            }
        }
    }
}

#[test]
fn a_nogood_on_the_way_down_binds_every_thread() {
    let g = &mut generator();
    for _ in 0..cases(200) {
        let (spec, threads) = (costly_spec(g), g.pick(&[1, 1, 2, 3]));
        let mut run = start(hurried_setup(g, threads).solver(&spec), &[]);
        let (mut course, mut candidates) = (Course::default(), spec.answer_sets());
        course.follow(&mut run, g.within(1..=4), &spec, &candidates);
        if !course.listed.is_empty() || candidates.is_empty() {
            continue;
        }
        let nogood = g.list(1..=2, |g| random_literal(g, spec.atoms));
        let literals: Vec<_> = nogood.iter().map(|literal| literal.of(run.program())).collect();
        run.forbid(&literals).unwrap();
        candidates.retain(|model| !all_hold(&nogood, model));
        let costs = candidates.iter().map(|model| spec.cost(model));
        let least = costs.chain(course.best_cost(&spec)).min();
        course.follow(&mut run, usize::MAX, &spec, &candidates);
        course.assert_ends_at(least, &spec, candidates);
    }
}

#[test]
fn one_thread_takes_the_same_course_in_every_run() {
    let g = &mut generator();
    for _ in 0..cases(60) {
        let (spec, setup) = (costly_spec(g), hurried_setup(g, 1));
        let candidates = spec.answer_sets();
        let [first, second] = [(); 2].map(|()| {
            let (mut run, mut course) = (start(setup.solver(&spec), &[]), Course::default());
            course.follow(&mut run, usize::MAX, &spec, &candidates);
            (course, run.statistics().neighbourhoods, run.statistics().conflicts)
        });
        assert_eq!(first, second);
    }
}

/// Pigeons that pay for their holes. Whichever holes are used, the dearest ones are left over.
fn pigeons(count: i64, holes: i64) -> Program {
    let text = format!(
        "1 {{ in(P,1..{holes}) }} 1 :- P = 1..{count}.  :- in(P,H), in(Q,H), P < Q.
         :~ in(P,H). [H,P]"
    );
    Program::ground(&text).unwrap()
}

#[test]
fn threads_get_clauses_and_answer_sets_from_each_other() {
    let (mut shared, mut explored) = (0, 0);
    // Each worker has the native search alone, so all its shared clauses come from other threads.
    for (variant, threads) in (0..=255).step_by(17).zip([2, 3].into_iter().cycle()) {
        let setup =
            Setup { strategy: Strategy::Native, threads, verify: true, hurry: Some(variant) };
        let mut solver = Solver::with_options(pigeons(5, 6), setup.options());
        let best = solver.query().optimize().unwrap().found().unwrap().unwrap();
        assert_eq!(best.cost(), [(1..=5).sum::<i64>()]);
        shared += solver.statistics().shared_clauses;
        // The first thread has no neighbourhoods.
        explored += solver.statistics().neighbourhoods;
    }
    assert!(shared > 0 && explored > 0, "{shared}, {explored}");
}

#[test]
fn racing_threads_that_share_clauses_refute_what_one_does() {
    for (variant, threads) in (0..=255).step_by(51).zip([2, 4, 6].into_iter().cycle()) {
        let setup = Setup { strategy: Strategy::Auto, threads, verify: true, hurry: Some(variant) };
        let count = |holes| {
            let mut solver = Solver::with_options(pigeons(5, holes), setup.options());
            solver.answer_sets().try_count().unwrap()
        };
        assert_eq!([count(4), count(5)], [0, 120]);
    }
}
