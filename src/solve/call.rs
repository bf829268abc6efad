//! The steps that all questions share: setting the scope, and finding a first answer set in it.

use super::answer::outcome;
use super::optimize::{Improvements, optimize};
use super::oracle::{Oracle, Reply};
use super::{AnswerSet, Outcome, Projection, Solver, Verdict};
use crate::encode::{Circuit, Lit, Sum};
use crate::program::{Formula, Literal};
use crate::{Error, Stop};
use hashbrown::HashSet;
use std::ops::ControlFlow;

/// A caller's function that is told of interim results, and may stop the call.
pub(super) type Callback<'a, T> = Box<dyn FnMut(&T) -> ControlFlow<()> + 'a>;

/// Which answer sets count.
#[derive(Default)]
pub(super) struct Filter<'a> {
    pub assumptions: Vec<Literal>,
    pub formulas: Vec<Formula>,
    pub bounds: Vec<Vec<i64>>,
    pub optimal: bool,
    pub on_improvement: Option<Callback<'a, AnswerSet>>,
}

/// A call under way.
pub(super) struct Started<'a> {
    pub oracle: Oracle<'a>,
    filter: Filter<'a>,
    /// Where the caller's assumptions begin in the scope.
    first_assumption: usize,
}

pub(super) enum Start {
    /// The oracle holds an answer set that counts.
    Found,
    NoAnswerSet(Vec<Literal>),
    /// With the best answer set of an unfinished optimisation.
    Stopped(Stop, Option<AnswerSet>),
}

impl<'a> Started<'a> {
    pub fn new(solver: &'a mut Solver, filter: Filter<'a>) -> Result<Self, Error> {
        let mentioned = filter.formulas.iter().flat_map(Formula::literals);
        solver.program().require(mentioned.chain(filter.assumptions.iter().copied()))?;
        let mut oracle = solver.oracle()?;
        let first_assumption = oracle.engine.build(|circuit, encoding| {
            oracle
                .scope
                .extend(filter.formulas.iter().map(|formula| encoding.formula(circuit, formula)));
            for bound in &filter.bounds {
                oracle.scope.push(at_most(circuit, &encoding.costs(oracle.program), bound));
            }
            let first_assumption = oracle.scope.len();
            oracle.scope.extend(filter.assumptions.iter().map(|&literal| encoding.gate(literal)));
            first_assumption
        });
        Ok(Started { oracle, filter, first_assumption })
    }

    /// Watched gates for a projection.
    pub fn gates(&mut self, projection: &Projection) -> Result<Vec<Lit>, Error> {
        let program = self.oracle.program;
        let symbols: Vec<_> = match projection {
            Projection::Atoms(atoms) => {
                program.require(atoms.iter().copied())?;
                return Ok(atoms
                    .iter()
                    .map(|&atom| self.oracle.engine.encoding.gate(atom.into()))
                    .collect());
            }
            Projection::Names(names) => {
                let unknown = |name| Error::Invalid(format!("the program has no name `{name}`"));
                let symbols = names
                    .iter()
                    .map(|name| program.symbols.find(name).ok_or_else(|| unknown(name)));
                symbols.collect::<Result<_, _>>()?
            }
            Projection::Shown => program.symbols.shown().collect(),
        };
        Ok(self.oracle.shown(&symbols))
    }

    /// Finds an answer set, and narrows the scope to the optimal ones if only those count.
    pub fn first(&mut self) -> Result<Start, Error> {
        let mut best = None;
        match self.find_first(&mut best) {
            Err(Error::Stopped(reason)) => Ok(Start::Stopped(reason, best)),
            other => other,
        }
    }

    fn find_first(&mut self, best: &mut Option<AnswerSet>) -> Result<Start, Error> {
        if let Reply::Exhausted(core) = self.oracle.search(&[], None, u64::MAX)? {
            return Ok(Start::NoAnswerSet(self.blame(&self.filter.assumptions, &core)));
        }
        if self.filter.optimal && !self.oracle.program.levels.is_empty() {
            let mut ignore = |_: &AnswerSet| ControlFlow::Continue(());
            let report = match &mut self.filter.on_improvement {
                Some(report) => &mut **report as &mut dyn FnMut(&AnswerSet) -> ControlFlow<()>,
                None => &mut ignore,
            };
            optimize(&mut self.oracle, Improvements { best, report })?;
        }
        Ok(Start::Found)
    }

    pub fn solve(&mut self) -> Result<Outcome<AnswerSet>, Error> {
        match self.first()? {
            Start::Found => outcome(self.oracle.answer_set().map(Outcome::Found), None),
            Start::NoAnswerSet(core) => Ok(Outcome::NoAnswerSet { core }),
            Start::Stopped(reason, best) => Ok(Outcome::Stopped { reason, best }),
        }
    }

    /// The verdict is `if_satisfied` if some answer set satisfies the formula, else the opposite.
    pub fn decide(
        &mut self,
        formula: &Formula,
        if_satisfied: bool,
    ) -> Result<Outcome<Verdict>, Error> {
        self.oracle.program.require(formula.literals())?;
        let gate = self.oracle.engine.build(|circuit, encoding| encoding.formula(circuit, formula));
        let mut decide = || {
            let mut satisfied = !self.filter.optimal && self.oracle.exists(&[gate], None)?;
            if !satisfied && let Start::NoAnswerSet(core) = self.find_first(&mut None)? {
                return Ok(Outcome::NoAnswerSet { core });
            }
            let mut example = self.oracle.answer_set()?;
            if self.filter.optimal && self.oracle.exists(&[gate], None)? {
                (satisfied, example) = (true, self.oracle.answer_set()?);
            }
            Ok(Outcome::Found(Verdict { holds: satisfied == if_satisfied, example }))
        };
        outcome(decide(), None)
    }

    /// A minimal part of a core, found by leaving out one literal at a time.
    pub fn shrink(&mut self, mut open: Vec<Literal>) -> Result<Vec<Literal>, Error> {
        self.oracle.scope.truncate(self.first_assumption);
        let mut needed = Vec::new();
        while let Some(literal) = open.pop() {
            let rest: Vec<Lit> =
                needed.iter().chain(&open).map(|&l| self.oracle.engine.encoding.gate(l)).collect();
            match self.oracle.search(&rest, None, u64::MAX)? {
                Reply::Exhausted(core) => open = self.blame(&open, &core),
                _ => needed.push(literal),
            }
        }
        needed.reverse();
        Ok(needed)
    }

    /// One of the literals for each of their gates that is in the core.
    fn blame(&self, literals: &[Literal], core: &[Lit]) -> Vec<Literal> {
        let mut core: HashSet<Lit> = core.iter().copied().collect();
        literals
            .iter()
            .copied()
            .filter(|&l| core.remove(&self.oracle.engine.encoding.gate(l)))
            .collect()
    }
}

/// The gate that holds when the costs are lexicographically at most `bound`.
fn at_most(circuit: &mut Circuit, costs: &[Sum], bound: &[i64]) -> Lit {
    costs.iter().zip(bound).rev().fold(Lit::TRUE, |lower_levels, (cost, &bound)| {
        let within = !cost.at_least(circuit, bound.saturating_add(1));
        let below =
            if lower_levels == Lit::TRUE { Lit::TRUE } else { !cost.at_least(circuit, bound) };
        let decided = circuit.or([below, lower_levels]);
        circuit.and([within, decided])
    })
}
