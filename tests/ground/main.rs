//! The grounder, through the library.

#[path = "../common/mod.rs"]
mod common;

mod cleanup;
mod definition;
mod errors;
mod generate;
mod joins;
mod language;
mod limits;
mod many_shot;
mod propositional;
mod symbols;

use lazyasp::{Error, Grounder, Message, Program, Solver};
use std::fmt::Debug;

/// The answer sets in order. Each is its shown names in order, then the costs if there are any.
fn answers_of(solver: &mut Solver) -> Vec<String> {
    let describe = |answer: lazyasp::AnswerSet| {
        let mut names: Vec<String> = answer.shown().map(String::from).collect();
        names.sort_unstable();
        names.extend((!answer.cost().is_empty()).then(|| format!("{:?}", answer.cost())));
        names.join(" ")
    };
    let mut all: Vec<_> = solver.answer_sets().map(|answer| describe(answer.unwrap())).collect();
    all.sort();
    all
}

#[track_caller]
fn solve(text: &str) -> Vec<String> {
    let program = Program::ground(text).unwrap_or_else(|error| panic!("{error}\n{text:.999}"));
    answers_of(&mut Solver::new(&program))
}

/// Grounds `base` into a new program, and solves that.
#[track_caller]
fn solve_base(grounder: &mut Grounder) -> Vec<String> {
    let mut solver = Solver::new(&Program::new());
    grounder.ground(solver.program_mut(), &[("base", &[])]).unwrap();
    answers_of(&mut solver)
}

#[track_caller]
fn errors(result: Result<impl Debug, Error>) -> Vec<Message> {
    match result {
        Err(Error::Grounding(errors)) => errors,
        other => panic!("expected errors in the text, but got {other:?}"),
    }
}
