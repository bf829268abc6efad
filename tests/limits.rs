//! Interrupts, time limits and the memory budget stop a call in any phase, and lose nothing.

use lazyasp::{Options, Outcome, Program, Rule, Solver, Stop, Strategy};
use std::time::Duration;

const PIGEONS: &str = "1 { h(P,1..11) } 1 :- P = 1..12.  :- h(P,H), h(Q,H), P < Q.";

/// Programs that stress other tables: clauses, a long loop, sums, head cycles, costs and edges.
fn large_program(kind: usize, n: usize) -> String {
    let rest = [
        "q(X) :- p(X), p(X+1).  :- q(X), q(X+2), not p(X+5).",
        "r(X) :- p(X).  r(X+1) :- r(X), X < n.  r(1) :- r(n).  :- not r(n).",
        ":- X = 1..n/10, not 3 { p(X..X+11) } 7.",
        "a(X) ; b(X) :- p(X).  a(X) :- w, p(X).  b(X) :- w, p(X).  w :- a(X), b(X+1).",
        ":- X = 1..n-1, not p(X), not p(X+1).  #minimize { X\\7,X : p(X) }.",
        "#edge (X,X\\n+1) : p(X).",
    ];
    format!("#const n = {n}.  {{ p(1..n) }}.  {}", rest[kind])
}

const KINDS: usize = 6;

fn solver(text: &str, strategy: Strategy, threads: usize) -> Solver {
    let mut options = Options::default();
    (options.strategy, options.threads) = (strategy, threads);
    Solver::with_options(Program::ground(text).unwrap(), options)
}

fn reason<T>(outcome: Outcome<T>) -> Option<Stop> {
    match outcome {
        Outcome::Stopped { reason, .. } => Some(reason),
        _ => None,
    }
}

#[test]
fn an_interrupt_comes_before_encoding_and_the_program_may_grow_meanwhile() {
    let mut solver = solver(&large_program(0, 20_000), Strategy::Auto, 1);
    solver.interrupt_handle().interrupt();
    assert_eq!(reason(solver.solve().unwrap()), Some(Stop::Interrupted));
    assert_eq!(solver.statistics().variables, 0);
    let atom = solver.program().find("q(7)").unwrap();
    solver.program_mut().add_rule(Rule::constraint([!atom])).unwrap();
    assert!(solver.solve().unwrap().found().unwrap().unwrap().contains(atom));
}

#[test]
fn short_calls_add_up_to_an_answer() {
    for (kind, strategy) in (0..KINDS).flat_map(|k| [(k, Strategy::Native), (k, Strategy::Blocks)])
    {
        let mut solver = solver(&large_program(kind, 12_000), strategy, 1);
        let (mut limit, mut stops) = (Duration::from_micros(100), 0);
        let answer = loop {
            solver.set_time_limit(Some(limit));
            match solver.solve().unwrap() {
                Outcome::Found(answer) => break answer,
                other => assert_eq!(reason(other), Some(Stop::TimeLimit)),
            }
            // CaDiCaL starts each call afresh, so its search does need longer ones.
            if solver.statistics().variables > 0 {
                limit += limit / 16;
            }
            stops += 1;
        };
        let atoms = Vec::from_iter(answer.atoms());
        assert_eq!(solver.program().check(&atoms).unwrap(), lazyasp::Stability::Stable);
        assert!(stops > 1 && solver.statistics().restarts == 0, "{kind} {strategy:?}");
    }
}

#[cfg(target_os = "linux")]
mod memory {
    use super::*;
    use std::process::Command;

    #[test]
    fn a_budget_stops_a_call_and_the_solver_goes_on_without_it() {
        let mut solver = solver("{ a ; b }.", Strategy::Auto, 1);
        solver.set_memory_limit(Some(1 << 10));
        assert_eq!(reason(solver.solve().unwrap()), Some(Stop::MemoryLimit));
        assert_eq!(reason(solver.solve().unwrap()), Some(Stop::MemoryLimit));
        solver.set_memory_limit(None);
        assert_eq!(solver.answer_sets().try_count().unwrap(), 4);
    }

    /// Sets the soft limit on the address space of this process.
    fn limit_address_space(bytes: &str) {
        let arguments = [format!("--pid={}", std::process::id()), format!("--as={bytes}:")];
        assert!(Command::new("prlimit").args(arguments).status().unwrap().success());
    }

    fn address_space() -> usize {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmSize:")).unwrap();
        line.split_whitespace().next().unwrap().parse::<usize>().unwrap() << 10
    }

    /// One solver's life, with more and more megabytes to spare.
    fn run_child(case: usize) {
        let strategy = [Strategy::Auto, Strategy::Blocks][case / KINDS];
        let text = format!("{} {PIGEONS}", large_program(case % KINDS, 20_000));
        let mut solver = solver(&text, strategy, 1 + case % 3);
        solver.set_conflict_limit(Some(150));
        let mut reasons = Vec::new();
        for spare in [5, 12, 30, 65, 1500] {
            limit_address_space(&(address_space() + (spare << 20)).to_string());
            reasons.push(reason(solver.query().optimize().unwrap()).unwrap());
        }
        assert_eq!([reasons[0], reasons[4]], [Stop::MemoryLimit, Stop::ConflictLimit]);
    }

    /// A failed allocation would abort, so each case runs in a process of its own.
    #[test]
    fn a_limit_on_the_address_space_ends_in_a_stop() {
        const CASE: &str = "LAZYASP_TEST_MEMORY_CASE";
        if let Ok(case) = std::env::var(CASE) {
            return run_child(case.parse().unwrap());
        }
        for case in 0..2 * KINDS {
            let mut child = Command::new(std::env::current_exe().unwrap());
            child.args(["--exact", "memory::a_limit_on_the_address_space_ends_in_a_stop"]);
            let output = child.env(CASE, case.to_string()).output().unwrap();
            let text = String::from_utf8_lossy(&output.stdout);
            assert!(text.contains("1 passed"), "case {case}: {output:?}");
        }
    }
}
