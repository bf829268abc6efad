//! Puts a question to a solver, and holds the reply against the list of all answer sets.

#![allow(dead_code, unused_imports, reason = "each test crate uses its own part of this module")]

mod question;
mod reply;

pub use question::{Brake, Call, Onto, Prop, Question};
pub use reply::judge;

use crate::common::{Model, Random, Spec};
use lazyasp::{AnswerSet, Atom, Options, Solver, Strategy};
use quickcheck::{Arbitrary, Gen};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub const STRATEGIES: [Strategy; 5] =
    [Strategy::Auto, Strategy::Native, Strategy::Blocks, Strategy::Nogoods, Strategy::Eager];

/// The options of a solver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    pub strategy: Strategy,
    pub threads: usize,
    pub verify: bool,
    /// Which lowered thresholds to use, in place of the shipped ones.
    pub hurry: Option<u8>,
}

impl Setup {
    pub fn all() -> impl Iterator<Item = Setup> {
        let rest = [
            (1, false, None),
            (1, true, Some(0)),
            (1, false, Some(229)),
            (2, false, Some(27)),
            (2, true, None),
        ];
        let with = move |strategy| {
            rest.map(|(threads, verify, hurry)| Setup { strategy, threads, verify, hurry })
        };
        STRATEGIES.into_iter().flat_map(with)
    }

    pub fn options(self) -> Options {
        let mut options = Options::default();
        options.strategy = self.strategy;
        options.threads = self.threads;
        options.verify = self.verify;
        self.hurry.into_iter().for_each(|variant| options.hurry(variant));
        options
    }

    pub fn solver(self, spec: &Spec) -> Solver {
        Solver::with_options(spec.program(), self.options())
    }

    /// Puts the questions to one fresh solver. A failure names the options and the question.
    pub fn judge(self, spec: &Spec, all: &[Model], questions: &[Question]) {
        let mut solver = self.solver(spec);
        for question in questions {
            let ask = AssertUnwindSafe(|| judge(&mut solver, spec, all, question));
            if let Err(panic) = catch_unwind(ask) {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
                panic!("{text} ({self:?}, {question:?})");
            }
        }
    }
}

impl Arbitrary for Setup {
    fn arbitrary(g: &mut Gen) -> Setup {
        let hurry = g.percent(80).then(|| g.below(256) as u8);
        Setup {
            strategy: g.pick(&STRATEGIES),
            threads: g.pick(&[1, 1, 2]),
            verify: g.percent(30),
            hurry,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Setup>> {
        let this = *self;
        let simpler = [Setup { threads: 1, ..this }, Setup { verify: false, ..this }];
        Box::new(simpler.into_iter().filter(move |setup| *setup != this))
    }
}

pub fn model_of(answer: &AnswerSet) -> Model {
    answer.atoms().map(Atom::index).collect()
}

/// All that the solver enumerates, in ascending order and with any repetitions.
pub fn enumerate(solver: &mut Solver) -> Vec<Model> {
    let mut models: Vec<Model> = solver.answer_sets().map(|a| model_of(&a.unwrap())).collect();
    models.sort();
    models
}
