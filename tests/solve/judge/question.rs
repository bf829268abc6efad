//! Descriptions of calls to a solver.
//!
//! A question fits any program: its atoms count modulo the number of atoms, and its cost bound is
//! relative to the cost of an answer set. So the two can shrink independently.

use crate::common::{Lit, Model, Random, Spec, random_literal, random_literals};
use lazyasp::{Formula, Program, Projection};
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;

/// Atoms are drawn below this number.
const ATOMS: usize = 240;

/// A Boolean formula.
#[derive(Clone, Debug, PartialEq)]
pub enum Prop {
    Literal(Lit),
    Not(Box<Prop>),
    All(Vec<Prop>),
    Any(Vec<Prop>),
}

pub(super) fn fit(literal: Lit, spec: &Spec) -> Lit {
    Lit { atom: literal.atom % spec.atoms, ..literal }
}

impl Prop {
    pub fn random(g: &mut Gen, depth: usize) -> Prop {
        let parts = |g: &mut Gen| {
            let fewest = if g.percent(10) { 0 } else { 2 };
            g.list(fewest..=3, |g| Prop::random(g, depth - 1))
        };
        match if depth == 0 { 0 } else { g.below(6) } {
            0 | 1 => Prop::Literal(random_literal(g, ATOMS)),
            2 => Prop::Not(Box::new(Prop::random(g, depth - 1))),
            3 => Prop::All(parts(g)),
            _ => Prop::Any(parts(g)),
        }
    }

    pub fn holds(&self, spec: &Spec, model: &Model) -> bool {
        match self {
            Prop::Literal(literal) => fit(*literal, spec).holds(model),
            Prop::Not(inner) => !inner.holds(spec, model),
            Prop::All(parts) => parts.iter().all(|part| part.holds(spec, model)),
            Prop::Any(parts) => parts.iter().any(|part| part.holds(spec, model)),
        }
    }

    pub fn of(&self, spec: &Spec, program: &Program) -> Formula {
        match self {
            Prop::Literal(literal) => fit(*literal, spec).of(program).into(),
            Prop::Not(inner) => !inner.of(spec, program),
            Prop::All(parts) => Formula::all(parts.iter().map(|part| part.of(spec, program))),
            Prop::Any(parts) => Formula::any(parts.iter().map(|part| part.of(spec, program))),
        }
    }
}

/// What to project on. Names are given by their place among all names.
#[derive(Clone, Debug, PartialEq)]
pub enum Onto {
    Atoms(Vec<usize>),
    Names(Vec<usize>),
    Shown,
}

fn chosen_names(places: &[usize], spec: &Spec) -> Vec<String> {
    let names: Vec<String> = spec.names().into_iter().collect();
    places.iter().filter_map(|place| Some(names[place.checked_rem(names.len())?].clone())).collect()
}

impl Onto {
    pub fn random(g: &mut Gen) -> Onto {
        let places = g.list(0..=8, |g| g.below(ATOMS));
        g.pick(&[Onto::Atoms(places.clone()), Onto::Names(places), Onto::Shown])
    }

    pub fn of(&self, spec: &Spec, program: &Program) -> Projection {
        match self {
            Onto::Atoms(atoms) => {
                let atom = |index: &usize| program.atoms().nth(index % spec.atoms).unwrap();
                Projection::Atoms(atoms.iter().map(atom).collect())
            }
            Onto::Names(places) => Projection::Names(chosen_names(places, spec)),
            Onto::Shown => Projection::Shown,
        }
    }

    /// The function from an answer set to its projection.
    pub fn image<'a>(&'a self, spec: &'a Spec) -> impl Fn(&Model) -> BTreeSet<String> + 'a {
        let names =
            if let Onto::Names(places) = self { chosen_names(places, spec) } else { vec![] };
        move |model| match self {
            Onto::Atoms(atoms) => {
                let atoms = atoms.iter().map(|atom| atom % spec.atoms);
                atoms.filter(|atom| model.contains(atom)).map(|atom| atom.to_string()).collect()
            }
            Onto::Names(_) => spec.shown(model).into_iter().filter(|n| names.contains(n)).collect(),
            Onto::Shown => spec.shown(model),
        }
    }
}

/// The call that ends a query.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Call {
    #[default]
    Solve,
    Optimize,
    MinimalCore,
    Brave(Prop),
    Skeptical(Prop),
    Consequences {
        brave: bool,
    },
    AnswerSets,
    Projected(Onto),
    Extremal {
        over: Onto,
        maximal: bool,
        distinct: bool,
    },
}

impl Call {
    pub fn random(g: &mut Gen) -> Call {
        match g.below(13) {
            0 => Call::Solve,
            1 => Call::Optimize,
            2 => Call::MinimalCore,
            3 => Call::Brave(Prop::random(g, 2)),
            4 => Call::Skeptical(Prop::random(g, 2)),
            5 | 6 => Call::Consequences { brave: g.percent(50) },
            7..10 => Call::AnswerSets,
            10 => Call::Projected(Onto::random(g)),
            _ => Call::Extremal {
                over: Onto::random(g),
                maximal: g.percent(50),
                distinct: g.percent(50),
            },
        }
    }
}

/// A way to cut a call short.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Brake {
    /// Drop the iterator after this many answer sets.
    Drop(usize),
    /// Interrupt before the call.
    InterruptBefore,
    /// Interrupt after this many answer sets or callbacks, which is at least one.
    InterruptAfter(usize),
    /// Return `Break` from the callback with this number, counted from 1.
    Callback(usize),
    /// Set a time limit of zero.
    NoTime,
}

impl Brake {
    pub fn random(g: &mut Gen) -> Brake {
        let n = g.pick(&[1, 1, 2, 3]);
        let drops = [Brake::Drop(n - 1), Brake::Drop(n)];
        let stops =
            [Brake::InterruptBefore, Brake::InterruptAfter(n), Brake::Callback(n), Brake::NoTime];
        if g.percent(35) { g.pick(&drops) } else { g.pick(&stops) }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Question {
    pub assumed: Vec<Lit>,
    pub such_that: Vec<Prop>,
    /// The place of an answer set, and for each level of the bound its distance from that cost.
    pub bound: Option<(usize, Vec<i64>)>,
    pub optimal: bool,
    pub call: Call,
    pub brake: Option<Brake>,
}

impl From<Call> for Question {
    fn from(call: Call) -> Question {
        Question { call, ..Question::default() }
    }
}

impl Arbitrary for Question {
    fn arbitrary(g: &mut Gen) -> Question {
        let most = g.pick(&[0, 0, 1, 1, 2, 3, 6]);
        let mut assumed = random_literals(g, ATOMS, most);
        if !assumed.is_empty() && g.percent(15) {
            let again = g.pick(&assumed);
            assumed.push(if g.percent(60) { again } else { !again });
        }
        let formulas = g.pick(&[0, 0, 0, 0, 1, 2]);
        let bound = (g.below(1000), g.list(0..=4, |g| g.pick(&[0, 0, 0, -1, 1])));
        Question {
            assumed,
            such_that: g.list(formulas..=formulas, |g| Prop::random(g, 2)),
            bound: g.percent(25).then_some(bound),
            optimal: g.percent(25),
            call: Call::random(g),
            brake: None,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Question>> {
        let this = self.clone();
        let mut simpler = vec![
            Question { brake: None, ..this.clone() },
            Question { such_that: Vec::new(), ..this.clone() },
            Question { bound: None, ..this.clone() },
            Question { optimal: false, ..this.clone() },
            Question { call: Call::Solve, ..this.clone() },
        ];
        for i in 0..this.assumed.len() {
            simpler.push(this.clone());
            simpler.last_mut().unwrap().assumed.remove(i);
        }
        Box::new(simpler.into_iter().filter(move |question| *question != this))
    }
}
