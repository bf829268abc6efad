//! Each call of a `Control`, on small programs.

use crate::{BASE, atoms, control, grounded, models, term, words};
use lazyasp::{Addition, Body, Control, Error, External, Literal, Observer, Program, Progress};
use lazyasp::{Reasoning, Rule, Stop, Symbol};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// No search ends on this within a test, once `hard` holds.
const PIGEONS: &str =
    "#external hard.  1 { p(I,1..30) } 1 :- I = 1..31, hard.  :- p(I,H), p(J,H), I < J.  #show.";

#[test]
fn externals_are_set_freed_and_released() {
    let mut control = grounded("#external go.  p :- go.", &["0"]);
    for (value, expected) in [
        (External::False, &[""][..]),
        (External::True, &["go p"]),
        (External::Free, &["", "go p"]),
        (External::Released, &[""]),
        (External::True, &[""]),
    ] {
        control.set_external(term("go"), value).unwrap();
        control.set_external(term("p"), External::True).unwrap();
        assert_eq!(models(&mut control, &[]), expected, "{value:?}");
    }
}

#[test]
fn the_next_step_starts_with_a_cleanup() {
    for (cleans_up, left) in [(true, "b c"), (false, "a b c q")] {
        let mut control = grounded("{ a; b; c }.  :- a.  :- not b.  #external q.", &["0"]);
        control.set_clean_up(cleans_up);
        control.set_external(term("q"), External::Released).unwrap();
        let before = control.literal(term("b")).unwrap();
        models(&mut control, &[]);
        assert_eq!(atoms(&mut control), "a b c q");
        control.ground(&[]).unwrap();
        assert_eq!(atoms(&mut control), left);
        assert_eq!(control.find(term("b")).unwrap().unwrap().atom.is_none(), cleans_up);
        assert_eq!(control.literal(term("b")).unwrap(), before);
    }
}

#[test]
fn a_released_external_may_be_declared_again() {
    let mut control = grounded("#external q.  #program two.  #external q.  r :- q.", &["0"]);
    control.set_external(term("q"), External::Released).unwrap();
    models(&mut control, &[]);
    control.ground(&[("two", &[])]).unwrap();
    control.set_external(term("q"), External::True).unwrap();
    assert_eq!(models(&mut control, &[]), ["q r"]);
}

#[test]
fn assumptions_are_blamed_as_they_were_given() {
    let mut control = grounded("f.  { a; b; c }.  :- a, b.", &["0"]);
    let [f, a, b, c, z] =
        ["f", "a", "b", "c", "z"].map(|name| control.literal(term(name)).unwrap());
    assert_eq!(models(&mut control, &[f, a, !c, !z]), ["a f"]);
    for (assumptions, core) in [(&[c, a, b][..], &[a, b][..]), (&[a, z], &[z]), (&[!f], &[!f])] {
        let result = control.solve(assumptions).unwrap().finish().unwrap();
        assert_eq!((result.satisfiable(), &result.core[..]), (Some(false), core));
    }
}

#[test]
fn optimal_models_are_numbered_anew() {
    let mut control =
        grounded("1 { a; b; c }.  #minimize { 2,a : a; 1,b : b; 1,c : c }.", &["--opt-mode=optN"]);
    let all: Vec<_> = control.solve(&[]).unwrap().map(Result::unwrap).collect();
    let optimal = all.iter().filter(|model| model.is_optimal());
    assert_eq!(Vec::from_iter(optimal.map(|m| (m.number(), m.cost()[0]))), [(1, 1), (2, 1)]);
    assert!(!all[0].is_optimal() && all[0].priorities() == [0]);
    let statistics = control.statistics();
    assert_eq!((statistics.step.optimal_models, &statistics.lower_bound[..]), (2, &[1][..]));

    control.config_mut().set("opt_mode", "opt").unwrap();
    assert!(control.solve(&[]).unwrap().finish().unwrap().last.unwrap().is_optimal());
    control.clear_minimize().unwrap();
    let result = control.solve(&[]).unwrap().finish().unwrap();
    assert_eq!((result.models, result.is_exhausted, control.statistics().calls), (1, false, 3));
}

#[test]
fn the_last_consequences_are_final() {
    for (mode, reasoning, expected) in
        [("brave", Reasoning::Brave, "a b c"), ("cautious", Reasoning::Skeptical, "c")]
    {
        let mut control = grounded("a ; b.  c :- a.  c :- b.", &["-e", mode]);
        let a = control.literal(term("a")).unwrap();
        let last = control.solve(&[]).unwrap().finish().unwrap().last.unwrap();
        assert_eq!((last.reasoning(), &*words(last.symbols())), (Some(reasoning), expected));
        assert_eq!(last.is_consequence(a), Some(reasoning == Reasoning::Brave));
    }
}

#[test]
fn a_nogood_and_a_dropped_handle_last_for_one_call() {
    let mut control = grounded("{ a; b; c }.", &["0"]);
    let mut handle = control.solve(&[]).unwrap();
    let (first, a) = (handle.next().unwrap().unwrap(), handle.literal(term("a")).unwrap());
    handle.forbid(&[if first.is_true(a) { a } else { !a }]).unwrap();
    assert_eq!(handle.count(), 4);
    control.solve(&[]).unwrap().next();
    assert_eq!(models(&mut control, &[]).len(), 8);
}

#[test]
fn models_and_symbols_outlive_their_step_and_their_control() {
    let mut control = grounded("f(\"only here\").  { a }.  :- not a.  #external e.  #show.", &[]);
    let model = control.solve(&[]).unwrap().next().unwrap().unwrap();
    control.add_part("more", &[], "g.").unwrap();
    control.ground(&[("more", &[])]).unwrap();
    let fact = control.atoms_of("f", 1).unwrap()[0].symbol;
    drop(control);
    assert_eq!(words(model.atoms()), "a f(\"only here\")");
    assert!(model.contains(fact) && !model.contains(term("g")) && !model.contains(term("e")));
    drop(model);
    drop(grounded("p(f(1..500, \"other\")).", &[]));
    assert_eq!(fact.to_string(), "f(\"only here\")");
}

#[test]
fn the_backend_and_text_share_their_atoms() {
    let mut control = grounded("{ a }.", &["0"]);
    let mut backend = control.backend().unwrap();
    let [a, not_a, f, h] = ["a", "-a", "f(1)", "h"].map(|name| backend.atom(term(name)).unwrap());
    backend.add_rule(Rule::choice([not_a], Body::default())).unwrap();
    backend.add_rule(Rule::fact(f)).unwrap();
    backend.add_rule(Rule::normal(h, Body::at_least(0, [(a, -1)]))).unwrap();
    assert!(backend.atom(Symbol::from(1)).is_err());
    control.add_part("more", &[], "g(X) :- f(X).").unwrap();
    control.ground(&[("more", &[])]).unwrap();
    assert_eq!(control.find(term("g(1)")).unwrap().unwrap().atom, None);
    assert_eq!(models(&mut control, &[]), ["-a f(1) g(1) h", "a f(1) g(1)", "f(1) g(1) h"]);
}

#[test]
fn an_atom_that_was_cleaned_away_gets_no_rule() {
    let mut control = control(&["0"]);
    let mut backend = control.backend().unwrap();
    let (gone, unused) = (backend.atom(term("gone")).unwrap(), backend.hidden_atom().unwrap());
    models(&mut control, &[]);
    let mut backend = control.backend().unwrap();
    let error = backend.add_rule(Rule::fact(gone)).unwrap_err();
    assert!(error.to_string().contains("redefinition"), "{error}");
    backend.add_rule(Rule::fact(unused)).unwrap();
    assert_eq!(models(&mut control, &[unused.into()]), [""]);
}

#[test]
fn aspif_is_text_too() {
    let mut control = control(&["0"]);
    control.add_text("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n0\n").unwrap();
    control.add_text("asp :- a.").unwrap();
    control.ground(BASE).unwrap();
    assert_eq!(models(&mut control, &[]), ["", "a asp"]);
}

/// A log that a test and an observer share.
#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Shared {
    fn take(&self) -> String {
        String::from_utf8(std::mem::take(&mut self.0.lock().unwrap())).unwrap()
    }
}

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Observer for Shared {
    fn begin_step(&mut self) -> Result<(), Error> {
        Ok(write!(self, "(")?)
    }

    fn statements(&mut self, statements: &[Addition]) -> Result<(), Error> {
        let rules = statements.iter().filter(|statement| matches!(statement, Addition::Rule(_)));
        Ok(write!(self, "{}", "r".repeat(rules.count()))?)
    }

    fn end_step(&mut self, assumptions: &[Literal]) -> Result<(), Error> {
        Ok(write!(self, "{})", assumptions.len())?)
    }
}

#[test]
fn an_observer_hears_each_later_statement_once_and_at_once() {
    let (mut control, log) =
        (grounded("old.  #program new.  f(1..2).  { a }.", &[]), Shared::default());
    control.add_observer(log.clone()).unwrap();
    control.ground(&[("new", &[])]).unwrap();
    assert_eq!(log.take(), "(rrr");
    let a = control.literal(term("a")).unwrap();
    models(&mut control, &[a]);
    let mut backend = control.backend().unwrap();
    backend.add_rule(Rule::constraint([a])).unwrap();
    assert_eq!(log.take(), "1)(r");
    control.ground(&[]).unwrap();
    assert_eq!(log.take(), "");
}

#[test]
fn the_observed_aspif_is_the_program() {
    let (mut control, log) = (control(&["0"]), Shared::default());
    control.add_aspif_observer(log.clone()).unwrap();
    control.add_text("f.  { a; b }.  :- a, b.  #show t : not a.").unwrap();
    control.ground(BASE).unwrap();
    let early = log.take();
    assert!(early.contains("4 1 a"), "{early}");
    let expected = models(&mut control, &[]);
    let aspif = early + &log.take();
    Program::read(aspif.as_bytes()).unwrap();
    assert_eq!(models(&mut grounded(&aspif, &["0"]), &[]), expected);
}

#[test]
fn functions_constants_and_messages() {
    let (mut control, heard) = (control(&["-c", "k=2", "-Wno-atom-undefined"]), Shared::default());
    let mut log = heard.clone();
    control.on_message(move |message| write!(log, "{:?} ", message.kind).unwrap());
    control.set_function("pair", |given| Ok(vec![Symbol::tuple([given[0], given[0]])]));
    control.set_constant("m", 5);
    control.add_fact(term("given")).unwrap();
    control.add_text("p(@pair(f(k,m))).  q(1/0).  r :- unknown.").unwrap();
    control.ground(BASE).unwrap();
    assert_eq!(models(&mut control, &[]), ["given p((f(2,5),f(2,5)))"]);
    assert_eq!(
        (control.constant("k").unwrap(), &*heard.take()),
        (Some(2.into()), "OperationUndefined ")
    );
}

#[test]
fn incmode_stops_where_its_constants_say() {
    let text = "#include <incmode>.  #program check(t).  :- query(t), t < 2.";
    for (flag, calls) in [("-cx=0", 3), ("-cimin=5", 5), ("-cimax=2", 2), ("-cistop=\"UNSAT\"", 1)]
    {
        let mut control = control(&[flag]);
        control.add_text(text).unwrap();
        while control.ground_next_step().unwrap() {
            control.solve(&[]).unwrap().finish().unwrap();
        }
        assert_eq!(control.statistics().calls, calls, "{flag}");
    }
}

#[test]
fn each_kind_of_stop_ends_grounding_and_search_and_loses_nothing() {
    type Switch = fn(&mut Control, bool);
    let progress: Switch = |control, on| {
        let verdict = if on { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        control.set_progress(move |_: Progress<'_>| verdict);
    };
    let stops: &[(Stop, Switch)] = &[
        (Stop::TimeLimit, |control, on| {
            control.set_time_limit(on.then_some(Duration::from_millis(20)))
        }),
        (Stop::Interrupted, |control, on| _ = on.then(|| control.interrupt_handle().interrupt())),
        (Stop::Callback, progress),
        #[cfg(target_os = "linux")]
        (Stop::MemoryLimit, |control, on| control.set_memory_limit(on.then_some(1))),
    ];
    for &(stop, switch) in stops {
        let mut control =
            grounded(&format!("{PIGEONS}  #program endless.  n(0).  n(X+1) :- n(X)."), &[]);
        control.set_external(term("hard"), External::True).unwrap();
        switch(&mut control, true);
        let outcome = control.ground(&[("endless", &[])]);
        assert!(matches!(outcome, Err(Error::Stopped(reason)) if reason == stop), "{outcome:?}");
        switch(&mut control, true);
        let result = control.solve(&[]).unwrap().finish().unwrap();
        assert_eq!((result.stop, result.satisfiable()), (Some(stop), None));
        switch(&mut control, false);
        control.set_external(term("hard"), External::False).unwrap();
        assert_eq!(models(&mut control, &[]), [""]);
    }
}

#[test]
fn restarts_are_those_of_the_search() {
    let text = "1 { at(P,1..7) } 1 :- P = 1..8.  :- at(P,H), at(Q,H), P < Q.";
    let mut control = grounded(text, &["--strategy=native"]);
    models(&mut control, &[]);
    let statistics = control.statistics();
    assert!(statistics.step.restarts > 0 && statistics.solver.restarts == 0, "{statistics:?}");
}
