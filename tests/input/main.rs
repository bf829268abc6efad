//! Reading and writing programs.

#[path = "../common/mod.rs"]
mod common;

mod aspif;
mod encodings;
mod formulas;
mod gringo;
mod mutation;
mod round_trip;
mod smodels;
mod text;
mod text_errors;

use lazyasp::{AnswerSet, Error, InputError, Program, Solver};
use std::fmt::Debug;

/// The shown names in order, then the costs if there are any.
fn describe(answer: &AnswerSet) -> String {
    let mut names: Vec<&str> = answer.shown().collect();
    names.sort_unstable();
    let cost = format!("{:?}", answer.cost());
    names.extend((!answer.cost().is_empty()).then_some(cost.as_str()));
    names.join(" ")
}

/// All answer sets, described and in order.
fn answers(program: &Program) -> Vec<String> {
    let mut solver = Solver::new(program);
    let mut all: Vec<_> = solver.answer_sets().map(|answer| describe(&answer.unwrap())).collect();
    all.sort();
    all
}

#[track_caller]
fn read(input: impl AsRef<[u8]>) -> Program {
    Program::read(input.as_ref()).unwrap()
}

#[track_caller]
fn solve(input: impl AsRef<[u8]>) -> Vec<String> {
    answers(&read(input))
}

#[track_caller]
fn input_error(result: Result<impl Debug, Error>) -> InputError {
    match result {
        Err(Error::Input(error)) => error,
        other => panic!("expected an input error, but got {other:?}"),
    }
}

/// Asserts that the input is refused on this line, with these words.
#[track_caller]
fn refused(input: impl AsRef<[u8]>, line: usize, words: &str) -> InputError {
    let error = input_error(Program::read(input.as_ref()));
    let input = input.as_ref().escape_ascii();
    assert!(error.line == line && error.message.contains(words), "{input}: {error}");
    error
}

/// Everything about a program that aspif can say, and all its names.
fn contents(program: &Program) -> (String, Vec<Option<String>>) {
    let mut aspif = Vec::new();
    program.write_aspif(&mut aspif).unwrap();
    let names = program.atoms().map(|atom| program.name(atom).map(String::from));
    (String::from_utf8(aspif).unwrap(), names.collect())
}
