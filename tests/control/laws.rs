//! Laws over random sequences of calls.

use crate::common::{Random, cases, generator};
use crate::{atoms, control, models, term};
use lazyasp::{Body, Control, External, Observer, Rule, Symbol};

#[derive(Clone, Debug)]
enum Call {
    Ground(String),
    Set(Symbol, External),
    /// A rule from the backend: whether it is a choice, its head, and its body.
    Backend(bool, Symbol, Vec<Symbol>),
    Solve(Vec<(Symbol, bool)>),
    CleanUp,
}

/// An atom of this step or an earlier one.
fn atom(random: &mut impl Random, step: usize) -> String {
    format!(
        "{}({})",
        random.pick(&["e", "p", "q", "-q"]),
        random.within(step.saturating_sub(2)..=step)
    )
}

fn statement(random: &mut impl Random, step: usize) -> String {
    let body = random.list(0..=2, |r| format!("{}{}", r.pick(&["", "", "not "]), atom(r, step)));
    let (head, body) = (format!("{}({step})", random.pick(&["p", "q", "-q"])), body.join(", "));
    match random.below(8) {
        0 | 1 => format!("#external e({step}). [{}]", random.pick(&["true", "false", "free"])),
        2 => format!("#external x(X,{step}) : e(X). [free]"),
        3 | 4 => format!("{{ {head} }} :- {body}."),
        5 => format!(":- {}, not {}.", atom(random, step), atom(random, step)),
        _ => format!("{head} :- {body}."),
    }
}

fn sequence(random: &mut impl Random) -> Vec<Call> {
    let mut calls = Vec::new();
    for step in 0..random.within(2..=4) {
        calls.push(Call::Ground(random.list(2..=4, |random| statement(random, step)).join(" ")));
        for _ in 0..random.within(0..=3) {
            let external = Symbol::function("e", [random.within(0..=step) as i32]);
            let body = random.list(0..=1, |random| term(&atom(random, step)));
            calls.push(match random.below(6) {
                0 => Call::Backend(random.percent(50), Symbol::function("b", [step as i32]), body),
                1 => Call::CleanUp,
                2 => Call::Set(external, random.pick(&[External::True, External::Free])),
                _ => Call::Set(external, External::Released),
            });
        }
        calls.push(Call::Solve(random.list(0..=1, |r| (term(&atom(r, step)), r.percent(50)))));
    }
    calls
}

/// What each call gives, where `between` runs before each. The atoms at the end come last.
fn results(calls: &[Call], mut between: impl FnMut(&mut Control)) -> Vec<Vec<String>> {
    let (mut control, mut results) = (control(&["0"]), Vec::new());
    for (number, call) in calls.iter().enumerate() {
        between(&mut control);
        match call {
            Call::Ground(text) => {
                let part = format!("part{number}");
                control.add_part(&part, &[], text).unwrap();
                between(&mut control);
                control.ground(&[(&part, &[])]).unwrap();
            }
            Call::Set(symbol, value) => control.set_external(*symbol, *value).unwrap(),
            Call::Backend(is_choice, head, body) => {
                let body = Body::all(
                    body.iter().map(|&atom| control.literal(atom).unwrap()).collect::<Vec<_>>(),
                );
                let head = [control.backend().unwrap().atom(*head).unwrap()];
                between(&mut control);
                let rule = if *is_choice {
                    Rule::choice(head, body)
                } else {
                    Rule::disjunction(head, body)
                };
                control.backend().unwrap().add_rule(rule).unwrap();
            }
            Call::Solve(assumed) => {
                let literal = |&(symbol, value): &(Symbol, bool)| {
                    control
                        .literal(symbol)
                        .map(|literal| if value { literal } else { !literal })
                        .unwrap()
                };
                let assumptions: Vec<_> = assumed.iter().map(literal).collect();
                results.push(models(&mut control, &assumptions));
            }
            Call::CleanUp => control.clean_up().unwrap(),
        }
    }
    results.push(vec![atoms(&mut control)]);
    results
}

struct Deaf;

impl Observer for Deaf {}

fn read(control: &mut Control, random: &mut impl Random) {
    match random.below(8) {
        0 => drop(control.program().unwrap()),
        1 => _ = control.is_conflicting(),
        2 => drop(control.constant("k").unwrap()),
        3 => control.add_observer(Deaf).unwrap(),
        4 => {
            for atom in control.atoms().unwrap() {
                control.literal(atom.symbol).unwrap();
            }
        }
        _ => drop(control.find(term(&atom(random, 2))).unwrap()),
    }
}

#[test]
fn calls_that_only_read_change_no_later_result() {
    let (mut random, mut with_models) = (generator(), 0);
    for _ in 0..cases(400) {
        let calls = sequence(&mut random);
        let unread = results(&calls, |_| ());
        assert_eq!(results(&calls, |control| read(control, &mut random)), unread, "{calls:#?}");
        with_models += u64::from(unread[unread.len() - 2].len() > 1);
    }
    assert!(with_models > cases(400) / 4, "only {with_models} sequences end with several models");
}

/// Only an external whose condition was cleaned away tells the difference.
#[test]
fn the_cleanup_changes_no_model() {
    let mut random = generator();
    for _ in 0..cases(400) {
        let mut calls = sequence(&mut random);
        for call in &mut calls {
            if let Call::Ground(text) = call {
                *text = text.replace(": e(X)", ": X = 0");
            }
        }
        let [mut with, mut without] =
            [true, false].map(|on| results(&calls, |c| c.set_clean_up(on)));
        with.pop();
        without.pop();
        assert_eq!(with, without, "{calls:#?}");
    }
}
