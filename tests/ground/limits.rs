//! Limits act while a long text is read and ground, and lose nothing that was there.

use super::answers_of;
use lazyasp::{Error, Grounder, Program, Solver, Stop};
use std::time::Duration;

type Limit = fn(&mut Grounder, bool);

const LIMITS: [(Limit, Stop); 2] = [
    (|grounder, is_on| grounder.set_time_limit(is_on.then_some(Duration::ZERO)), Stop::TimeLimit),
    (|grounder, is_on| grounder.set_memory_limit(is_on.then_some(1)), Stop::MemoryLimit),
];

fn long_text() -> String {
    (0..10_000).map(|n| format!("p({}) :- p({n}).\n", n + 1)).collect()
}

fn is_stopped(outcome: Result<(), Error>, reason: Stop) -> bool {
    matches!(outcome, Err(Error::Stopped(found)) if found == reason)
}

#[test]
fn a_stopped_text_is_dropped_and_a_stopped_call_can_be_made_again() {
    for (limit, reason) in LIMITS {
        let (mut grounder, mut program) = (Grounder::new(), Program::new());
        grounder.add_text("{ p(0) }. #show end/0. end :- p(10000).").unwrap();
        limit(&mut grounder, true);
        assert!(is_stopped(grounder.add_text(&format!("end. {}", long_text())), reason));
        limit(&mut grounder, false);
        grounder.add_text(&long_text()).unwrap();
        limit(&mut grounder, true);
        assert!(is_stopped(grounder.ground(&mut program, &[("base", &[])]), reason));
        assert_eq!(program.rules().len(), 0);
        limit(&mut grounder, false);
        grounder.ground(&mut program, &[("base", &[])]).unwrap();
        assert_eq!(answers_of(&mut Solver::new(&program)), ["", "end"]);
    }
}

#[test]
fn an_interrupt_stops_the_reading_of_a_long_text() {
    let mut grounder = Grounder::new();
    let handle = grounder.interrupt_handle();
    grounder.set_opener(move |_| {
        handle.interrupt();
        Ok(Box::new(std::io::Cursor::new(long_text())))
    });
    assert!(is_stopped(grounder.add_file("long.lp"), Stop::Interrupted));
    grounder.add_text("p(0).").unwrap();
    assert_eq!(super::solve_base(&mut grounder), ["p(0)"]);
}
