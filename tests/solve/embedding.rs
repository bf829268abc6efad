//! A solver in the service of a host program: stopped, moved between threads, and kept for long.

use crate::common::{RuleSpec, Spec, Statement, generator, neg, pos};
use crate::judge::{Question, STRATEGIES, Setup, enumerate, judge};
use lazyasp::{
    AnswerSet, Error, Interrupt, Outcome, Program, Reader, Reasoning, Rule, Solver, Stop, Strategy,
};
use quickcheck::Arbitrary;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::Duration;

/// The atom that switches the hard part on.
const HARD: usize = 0;

/// With `HARD`, 21 pigeons have to sit in 20 holes, which no clause learning refutes in a lifetime.
/// Without it, the empty set is the one answer set. It costs 1 to be without it.
fn pigeons() -> Spec {
    let mut spec = Spec::of_rules(1, [RuleSpec::choice(&[HARD], &[])]);
    let seats: Vec<Vec<usize>> =
        (0..21).map(|_| (0..20).map(|_| spec.new_atom()).collect()).collect();
    for (i, own) in seats.iter().enumerate() {
        spec.push(RuleSpec::new(own, &[pos(HARD)]));
        for (&a, &b) in seats[..i].iter().flat_map(|other| own.iter().zip(other)) {
            spec.push(RuleSpec::new(&[], &[pos(a), pos(b)]));
        }
    }
    spec.statements.push(Statement::Minimize(0, vec![(neg(HARD), 1)]));
    spec
}

fn solvers(spec: &Spec) -> [Solver; 5] {
    let setups = [
        (Strategy::Auto, 1, None),
        (Strategy::Auto, 2, None),
        (Strategy::Auto, 1, Some(27)),
        (Strategy::Native, 1, None),
        (Strategy::Nogoods, 1, None),
    ];
    setups.map(|(strategy, threads, hurry)| {
        Setup { strategy, threads, verify: false, hurry }.solver(spec)
    })
}

fn reason<T>(outcome: Result<Outcome<T>, Error>) -> Option<Stop> {
    if let Outcome::Stopped { reason, .. } = outcome.unwrap() { Some(reason) } else { None }
}

/// Checks that the hard part stops for the given reason, and that the rest can still be solved.
fn assert_stops(solver: &mut Solver, expected: Stop) {
    let hard = pos(HARD).of(solver.program());
    assert_eq!(reason(solver.assuming([hard]).solve()), Some(expected));
    solver.set_time_limit(None);
    solver.set_progress(|_| ControlFlow::Continue(()));
    let rest: Vec<AnswerSet> = solver.assuming([!hard]).answer_sets().map(Result::unwrap).collect();
    assert_eq!(rest.iter().map(|answer| answer.atoms().count()).collect::<Vec<_>>(), [0]);
}

#[test]
fn a_time_limit_stops_every_kind_of_call() {
    for mut solver in solvers(&pigeons()) {
        let hard = pos(HARD).of(solver.program());
        solver.set_time_limit(Some(Duration::from_millis(40)));
        let stop = Some(Stop::TimeLimit);
        assert_eq!(reason(solver.query().optimize()), stop);
        assert_eq!(reason(solver.query().brave(hard)), stop);
        let count = solver.assuming([hard]).answer_sets().try_count();
        assert!(matches!(count, Err(lazyasp::Error::Stopped(Stop::TimeLimit))));
        assert_eq!(reason(solver.query().skeptical(!hard)), stop);
        assert_eq!(reason(solver.query().consequences(Reasoning::Brave)), stop);
        assert_eq!(reason(solver.assuming([hard]).minimal_core()), stop);
        assert!(matches!(solver.answer_sets().last(), Some(Err(Error::Stopped(Stop::TimeLimit)))));
        assert_stops(&mut solver, Stop::TimeLimit);
    }
}

#[test]
fn the_longest_time_limit_is_no_limit() {
    let mut solver = Solver::new(&Program::new());
    solver.set_time_limit(Some(Duration::MAX));
    assert_eq!(enumerate(&mut solver).len(), 1);
}

#[test]
fn another_thread_interrupts_a_running_search() {
    for mut solver in solvers(&pigeons()) {
        let (running, signal) = mpsc::channel();
        let mut running = Some(running);
        solver.set_progress(move |_| {
            running.take().into_iter().for_each(|sender| sender.send(()).unwrap());
            ControlFlow::Continue(())
        });
        let handle = solver.interrupt_handle();
        let search = std::thread::spawn(move || assert_stops(&mut solver, Stop::Interrupted));
        signal.recv().unwrap();
        handle.interrupt();
        search.join().unwrap();
        handle.interrupt(); // A handle may outlive its solver.
    }
}

#[test]
fn the_progress_callback_stops_the_search() {
    for mut solver in solvers(&pigeons()) {
        solver.set_progress(|statistics| match statistics.conflicts {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        assert_stops(&mut solver, Stop::Callback);
    }
}

#[test]
fn solvers_and_their_results_cross_threads() {
    fn send<T: Send + 'static>() {}
    fn share<T: Clone + Send + Sync>() {}
    send::<(Solver, Outcome<AnswerSet>, Error)>();
    share::<(Program, Interrupt)>();
    let spec = Spec::of_rules(2, [RuleSpec::new(&[0, 1], &[])]);
    let mut solver = Solver::new(&spec.program());
    for _ in 0..3 {
        let found;
        (found, solver) =
            std::thread::spawn(move || (enumerate(&mut solver), solver)).join().unwrap();
        assert_eq!(found, spec.answer_sets());
    }
}

#[test]
fn a_forgotten_iterator_leaves_nothing_behind() {
    let spec = Spec::of_rules(3, [RuleSpec::choice(&[0, 1, 2], &[])]);
    for mut solver in solvers(&spec) {
        let mut answers = std::mem::ManuallyDrop::new(solver.answer_sets());
        assert_eq!(answers.by_ref().take(3).count(), 3);
        assert_eq!(enumerate(&mut solver), spec.answer_sets());
    }
}

#[test]
fn many_queries_do_not_pile_up_variables() {
    let g = &mut generator();
    let is_rich = |spec: &Spec| {
        let costs: std::collections::BTreeSet<_> =
            spec.answer_sets().iter().map(|m| spec.cost(m)).collect();
        spec.has_head_cycle() && costs.len() > 4
    };
    let spec = std::iter::repeat_with(|| Spec::arbitrary(g)).find(is_rich).unwrap();
    let (all, mut solver) = (spec.answer_sets(), Solver::new(&spec.program()));
    let mut most_variables = |queries: usize| {
        let counts = (0..queries).map(|_| {
            judge(&mut solver, &spec, &all, &Question::arbitrary(g));
            solver.statistics().variables
        });
        counts.max().unwrap()
    };
    let (early, late) = (most_variables(15_000), most_variables(15_000));
    assert!(late <= early + early / 4, "{early} variables grew to {late}");
}

#[test]
fn a_cycle_across_two_additions_is_unfounded_and_restarts_at_most_once() {
    for strategy in STRATEGIES {
        let program: Program = "#external a. [free] b :- a. {c}.".parse().unwrap();
        let options = Setup { strategy, threads: 1, verify: true, hurry: Some(27) }.options();
        let mut solver = Solver::with_options(program, options);
        assert_eq!(enumerate(&mut solver).len(), 4);
        solver.program_mut().add_text("a :- b. a :- c.").unwrap();
        assert_eq!(shown(&mut solver), ["", "a b c"]);
        assert!(solver.statistics().restarts <= 1);
    }
}

fn shown(solver: &mut Solver) -> Vec<String> {
    let text = |answer: AnswerSet| {
        let mut names: Vec<&str> = answer.shown().collect();
        names.sort();
        names.join(" ")
    };
    let mut all: Vec<String> = solver.answer_sets().map(|answer| text(answer.unwrap())).collect();
    all.sort();
    all
}

#[test]
fn a_new_rule_for_a_closed_atom_revives_a_refuted_program() {
    let mut solver = Solver::new(&":- not a.".parse().unwrap());
    assert!(shown(&mut solver).is_empty());
    let a = solver.program().find("a").unwrap();
    solver.program_mut().add_rule(Rule::fact(a)).unwrap();
    assert_eq!(shown(&mut solver), ["a"]);
    assert_eq!(solver.statistics().restarts, 1);
}

#[test]
fn aspif_steps_extend_the_program_without_a_restart() {
    let aspif = "asp 1 0 0 incremental\n1 0 2 1 2 0 0\n4 1 a 1 1\n4 1 b 1 2\n6 1 1\n0\n\
                 1 1 1 3 0 1 2\n4 1 c 1 3\n0\n";
    let mut reader = Reader::new(aspif.as_bytes()).unwrap();
    let (mut solver, mut steps) = (Solver::new(&Program::new()), Vec::new());
    while reader.read_step(solver.program_mut()).unwrap() {
        steps.push(shown(&mut solver));
    }
    assert_eq!(steps, [vec!["a"], vec!["a", "b", "b c"]]);
    assert_eq!(solver.statistics().restarts, 0);
}

#[test]
fn eager_refuses_a_large_backdoor_and_the_solver_lives_on() {
    let mut spec = Spec::of_rules(1, []);
    for _ in 0..60 {
        let pair = [spec.new_atom(), spec.new_atom()];
        spec.push(RuleSpec::new(&pair, &[]));
        spec.push(RuleSpec::new(&[0], &pair.map(pos)));
        pair.iter().for_each(|&atom| spec.push(RuleSpec::new(&[atom], &[pos(0)])));
    }
    let mut solver =
        Setup { strategy: Strategy::Eager, threads: 1, verify: false, hurry: Some(27) }
            .solver(&spec);
    for _ in 0..2 {
        assert!(matches!(solver.solve(), Err(Error::TooLarge(_))));
    }
    *solver.program_mut() = "a ; b.".parse().unwrap();
    assert_eq!(shown(&mut solver), ["a", "b"]);
}

#[test]
fn a_waiting_interrupt_stops_the_call_before_any_thread_answers() {
    let mut options = lazyasp::Options::default();
    options.threads = 8;
    let mut solver = Solver::with_options("a ; b.".parse().unwrap(), options);
    for _ in 0..2000 {
        solver.interrupt_handle().interrupt();
        let outcome = solver.solve().unwrap();
        assert!(matches!(outcome, Outcome::Stopped { reason: Stop::Interrupted, .. }));
    }
    assert!(matches!(solver.solve().unwrap(), Outcome::Found(_)));
}
