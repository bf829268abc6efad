//! Stops, eviction, and the programs that only enumeration can count.

use crate::{ROOMY, counter, ground};
use lazyasp::{
    Atom, Control, Error, Options, Projection, PropagateInit, Propagator, PropagatorResult, Solver,
    Stop,
};
use std::ops::ControlFlow;
use std::time::Duration;

/// Nothing splits, and there are far too many answer sets.
const ENDLESS: &str = "1 { q(R,1..20) } 1 :- R = 1..20.  :- C = 1..20, 2 { q(R,C) }.
    :- D = 2..40, 2 { q(R,D-R) }.  :- D = -19..19, 2 { q(R,R+D) }.";

#[test]
fn a_stop_is_an_error_and_leaves_the_solver_usable() {
    let mut solver = Solver::new(&ground(ENDLESS));
    solver.interrupt_handle().interrupt();
    assert!(matches!(solver.query().count(), Err(Error::Stopped(Stop::Interrupted))));
    solver.set_time_limit(Some(Duration::from_millis(20)));
    assert!(matches!(solver.query().compile(), Err(Error::Stopped(Stop::TimeLimit))));
    solver.set_time_limit(None);
    let before = solver.statistics().counted_components;
    solver.set_progress(move |statistics| match statistics.counted_components > before {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    assert!(matches!(solver.query().count(), Err(Error::Stopped(Stop::Callback))));
    solver.set_progress(|_| ControlFlow::Continue(()));
    assert!(solver.solve().unwrap().found().unwrap().is_some());
}

#[test]
fn a_tiny_cache_evicts_and_still_counts() {
    let program = ground("{ p(1..20) }.  :- p(X), p(X+1).  :- p(X), p(X+5).");
    let [tiny, roomy] = [0, ROOMY].map(|variant| {
        let mut solver = counter(&program, variant);
        (solver.query().count().unwrap(), solver.statistics())
    });
    assert_eq!(tiny.0, roomy.0);
    assert!(tiny.1.counted_components > roomy.1.counted_components);
    assert_eq!((tiny.1.candidates, roomy.1.candidates), (0, 0));
}

/// Rules out the assignments in which the first atom holds.
struct Veto;

impl Propagator for Veto {
    fn init(&mut self, init: &mut PropagateInit<'_>) -> PropagatorResult {
        let vetoed = init.solver_literal(Atom::from_index(0).unwrap());
        init.add_clause(&[!vetoed])?;
        Ok(())
    }
}

#[test]
fn a_propagator_has_its_say() {
    let mut control = Control::new();
    control.add_text("{ p(1..17) }.").unwrap();
    control.ground(&[("base", &[])]).unwrap();
    control.register_propagator(Veto).unwrap();
    assert_eq!(control.query().unwrap().count().unwrap(), (1u32 << 16).into());
}

#[test]
fn the_counter_gets_its_turns_beside_several_threads() {
    let mut options = Options::default();
    options.threads = 2;
    let mut solver = Solver::with_options(ground("{ p(1..100) }.  :- p(X), p(X+1)."), options);
    assert_eq!(solver.query().count().unwrap().to_string(), "927372692193078999176");
}

#[test]
fn unknown_atoms_and_names_are_errors() {
    let (mut solver, unknown) = (counter(&ground("{ a }."), ROOMY), Atom::from_index(9).unwrap());
    assert!(matches!(solver.assuming([unknown]).count(), Err(Error::UnknownAtom(9))));
    assert!(solver.query().count_projected(Projection::Atoms(vec![unknown])).is_err());
    assert!(solver.query().compile_projected(Projection::Names(vec!["b".into()])).is_err());
    let compiled = solver.query().compile().unwrap();
    assert!(matches!(compiled.count(&[unknown.into()]), Err(Error::UnknownAtom(9))));
}
