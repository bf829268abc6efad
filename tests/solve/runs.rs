//! Runs, cubes and a program's additions, held against the oracle.

use crate::common::{Model, Random, Spec, check, generator, random_literals};
use crate::judge::{Setup, model_of};
use lazyasp::{Addition, Bookmark, Cube, Error, Event, External, Grounder, Listing, Plan, Program};
use lazyasp::{Rule, Solver, Symbol};

fn plan(listing: Listing) -> Plan {
    let mut plan = Plan::default();
    plan.listing = listing;
    plan
}

/// Works through cubes on two solvers, which stop and split at random.
fn by_cubes(program: &Program, setup: Setup, most: usize) -> Vec<Model> {
    let mut solvers =
        (0..2).map(|_| Solver::with_options(program.clone(), setup.options())).collect::<Vec<_>>();
    let (mut g, mut cubes, mut found) = (generator(), vec![Cube::default()], Vec::new());
    while let Some(cube) = cubes.pop() {
        let solver = solvers.swap_remove(g.below(2));
        let (interrupt, mut run) =
            (solver.interrupt_handle(), solver.into_run(plan(Listing::Within(cube))));
        let (wanted, interrupts) = (g.within(0..=most), g.percent(50));
        for step in 0..wanted {
            if interrupts && step + 1 == wanted {
                interrupt.interrupt();
            }
            match run.next() {
                Some(Ok(Event::Answer(answer))) => found.push(model_of(&answer)),
                None | Some(Err(Error::Stopped(_))) => break,
                other => panic!("{other:?}"),
            }
        }
        let (rest, mut solver) = (run.rest(), run.into_solver());
        if let Some(mut rest) = rest {
            if g.percent(50) {
                cubes.extend(solver.split(&mut rest).unwrap());
            }
            cubes.push(rest);
        }
        solvers.push(solver);
    }
    found.sort();
    found
}

#[test]
fn cubes_have_each_answer_set_once() {
    fn property(spec: Spec, setup: Setup) {
        let mut all = spec.answer_sets();
        all.sort();
        assert_eq!(by_cubes(&spec.program(), setup, 3), all);
    }
    check(600, property as fn(_, _));
}

#[test]
fn cubes_of_a_long_enumeration_do_too() {
    let text = "{ p(1..7) }.  x(I) ; y(I) :- p(I), I < 5.  w(I) :- x(I), y(I).
                x(I) :- w(I).  y(I) :- w(I).  w(I) :- x(I), p(I+1).  :- 6 { p(I) }.";
    let program = Program::ground(text).unwrap();
    let all = crate::judge::enumerate(&mut Solver::new(&program));
    assert!(all.len() > 200);
    for setup in Setup::all() {
        assert_eq!(by_cubes(&program, setup, 40), all, "{setup:?}");
    }
}

#[test]
fn a_run_goes_down_to_the_optimum_and_lists_what_has_it() {
    fn property(spec: Spec, setup: Setup) {
        let (mut all, mut plan) = (spec.answer_sets(), Plan::default());
        let least = all.iter().map(|model| spec.cost(model)).min();
        all.retain(|model| Some(spec.cost(model)) == least);
        plan.optimal = true;
        let (mut listed, mut costs) = (Vec::new(), Vec::<Vec<i64>>::new());
        for event in setup.solver(&spec).into_run(plan) {
            match event.unwrap() {
                Event::Improvement(answer) => costs.push(answer.cost().into()),
                Event::LowerBound(bound) => assert!(Some(bound) <= least),
                Event::Answer(answer) => listed.push(model_of(&answer)),
                other => panic!("{other:?}"),
            }
        }
        assert!(costs.is_sorted_by(|earlier, later| earlier > later));
        assert_eq!(costs.pop(), least.filter(|cost| !cost.is_empty()));
        listed.sort();
        all.sort();
        assert_eq!(listed, all);
    }
    check(400, property as fn(_, _));
}

#[test]
fn a_nogood_binds_the_rest_of_its_run_and_no_more() {
    fn property(spec: Spec, setup: Setup, after: u8) {
        if spec.atoms == 0 {
            return;
        }
        let mut g = quickcheck::Gen::from_size_and_seed(10, after.into());
        let (nogood, after) = (random_literals(&mut g, spec.atoms, 2), usize::from(after % 4));
        let mut run = setup.solver(&spec).into_run(Plan::default());
        let model = |event: Result<Event, Error>| match event {
            Ok(Event::Answer(answer)) => model_of(&answer),
            other => panic!("{other:?}"),
        };
        let before: Vec<Model> = run.by_ref().take(after).map(model).collect();
        let literals: Vec<_> = nogood.iter().map(|literal| literal.of(run.program())).collect();
        run.forbid(&literals).unwrap();
        let (mut rest, mut all): (Vec<Model>, _) =
            (run.by_ref().map(model).collect(), spec.answer_sets());
        rest.sort();
        all.sort();
        assert_eq!(crate::judge::enumerate(&mut run.into_solver()), all);
        all.retain(|model| !before.contains(model) && !nogood.iter().all(|l| l.holds(model)));
        assert_eq!(rest, all);
    }
    check(600, property as fn(_, _, _));
}

#[test]
fn additions_come_once_and_again_after_clearing() {
    let (mut program, mut seen) = (Program::new(), Bookmark::default());
    let a = program.hidden_atom();
    program.set_external(a, External::Free).unwrap();
    program.add_minimize(1, [(a, 2)]).unwrap();
    let cost = |weight| Addition::Minimize(1, vec![(a.into(), weight)]);
    assert_eq!(program.additions(&mut seen), [Addition::External(a, External::Free), cost(2)]);
    assert_eq!(program.additions(&mut seen), []);

    program.clear_minimize();
    program.add_minimize(1, [(a, 3)]).unwrap();
    program.set_external(a, External::True).unwrap();
    assert_eq!(program.additions(&mut seen), [Addition::External(a, External::True), cost(3)]);
}

#[test]
fn a_grounder_learns_facts_from_the_program_and_from_ended_steps() {
    let (mut grounder, mut program) = (Grounder::new(), Program::new());
    let [a, b, c, d] = ["a", "b", "c", "d"].map(Symbol::constant);
    grounder.add_text("{ a ; b ; c }.  :- a.  :- not b.").unwrap();
    grounder.ground(&mut program, &[("base", &[])]).unwrap();
    grounder.end_whole_step(&program);
    let ended = program.rules().len();

    let [open, fact] = [c, d].map(|symbol| grounder.add_atom(&mut program, symbol).unwrap());
    program.add_rule(Rule::fact(fact)).unwrap();
    program.add_rule(Rule::constraint([open])).unwrap();
    assert_eq!(grounder.adopt(&program, ended).unwrap().len(), 1);
    grounder.clean_up(&mut program, ended).unwrap();
    let known = [a, b, c, d].map(|symbol| grounder.find(symbol).map(|entry| entry.atom));
    assert_eq!(known, [None, Some(None), Some(Some(open)), Some(None)]);

    assert!(!grounder.finds_conflict(&program));
    program.add_rule(Rule::constraint([fact])).unwrap();
    assert!(grounder.finds_conflict(&program));
}
