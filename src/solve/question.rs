//! The steps that all questions share: setting the scope, and finding a first answer set in it.

use super::answer::{AnswerSet, Outcome, Verdict, outcome};
use super::call::Call;
use super::optimize::{Descent, Gain};
use super::preferred::prefer;
use super::state::State;
use crate::encode::{Circuit, Lit, Sum};
use crate::error::{Error, Stop};
use crate::program::{Atom, Formula, Literal};
use crate::search::Purpose;
use hashbrown::HashSet;
use std::ops::ControlFlow;

/// What tells answer sets apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// These atoms.
    Atoms(Vec<Atom>),
    /// These shown names.
    Names(Vec<String>),
    /// All shown names.
    Shown,
}

/// A caller's function that is told of interim results, and may stop the call.
pub(super) type Callback<'a, T> = Box<dyn FnMut(&T) -> ControlFlow<()> + 'a>;

/// Which answer sets count.
#[derive(Default)]
pub(super) struct Filter<'a> {
    pub assumptions: Vec<Literal>,
    pub formulas: Vec<Formula>,
    pub bounds: Vec<Vec<i64>>,
    pub nogoods: Vec<Vec<Literal>>,
    pub optimal: bool,
    pub on_improvement: Option<Callback<'a, AnswerSet>>,
}

/// A query under way.
pub(super) struct Question<'a> {
    pub call: Call<'a>,
    filter: Filter<'a>,
    /// Where the caller's assumptions begin in the scope.
    first_assumption: usize,
    /// The best answer set of an optimisation so far.
    best: Option<AnswerSet>,
}

impl<'a> Question<'a> {
    pub fn new(state: &'a mut State, mut filter: Filter<'a>) -> Result<Self, Error> {
        let mentioned = filter.formulas.iter().flat_map(Formula::literals);
        state.program.require(mentioned.chain(filter.assumptions.iter().copied()))?;
        let mut call = state.start_call()?;
        let program = call.program;
        filter.nogoods.iter().for_each(|nogood| call.forbid(nogood));
        for formula in &filter.formulas {
            let gate = call.build(|circuit, encoding| encoding.formula(circuit, formula));
            call.scope.assume([gate]);
        }
        for bound in &filter.bounds {
            let gate =
                call.build(|circuit, encoding| at_most(circuit, &encoding.costs(program), bound));
            call.scope.assume([gate]);
        }
        // Of several assumptions with the same gate, the first stands for all.
        let (first_assumption, mut gates) = (call.scope.depth(), HashSet::new());
        filter.assumptions.retain(|&literal| {
            let gate = call.encoding().gate(literal);
            let is_new = gates.insert(gate);
            call.scope.assume(is_new.then_some(gate));
            is_new
        });
        Ok(Question { call, filter, first_assumption, best: None })
    }

    /// Reported gates for a projection.
    pub fn gates(&mut self, projection: &Projection) -> Result<Vec<Lit>, Error> {
        let program = self.call.program;
        let symbols: Vec<_> = match projection {
            Projection::Atoms(atoms) => {
                program.require(atoms.iter().copied())?;
                return Ok(atoms
                    .iter()
                    .map(|&atom| self.call.encoding().gate(atom.into()))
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
        Ok(self.call.shown(&symbols))
    }

    /// Makes the call find an answer set, and narrows the scope to the optimal ones if only those
    /// count.
    pub fn first(&mut self) -> Result<Outcome<()>, Error> {
        outcome(self.find_first(), None)
    }

    /// Makes the call find any answer set. If there is none, returns the assumptions to blame.
    pub fn refutation(&mut self) -> Result<Option<Vec<Literal>>, Error> {
        let is_refuted = !self.call.exists(&[], None)?;
        Ok(is_refuted.then(|| self.call.blame(self.first_assumption, &self.filter.assumptions)))
    }

    fn find_first(&mut self) -> Result<Outcome<()>, Error> {
        if let Some(core) = self.refutation()? {
            return Ok(Outcome::NoAnswerSet { core });
        } else if self.filter.optimal && !self.call.program.levels.is_empty() {
            self.optimize()?;
        } else {
            prefer(&mut self.call)?;
        }
        Ok(Outcome::Found(()))
    }

    fn optimize(&mut self) -> Result<(), Error> {
        let mut descent = Descent::new(&mut self.call)?;
        while let Some(gain) = descent.advance(&mut self.call)? {
            if let Gain::Better(answer) = gain {
                let best = self.best.insert(answer);
                if self.filter.on_improvement.as_mut().is_some_and(|tell| tell(best).is_break()) {
                    return Err(Error::Stopped(Stop::Callback));
                }
            }
        }
        descent.settle(&mut self.call).map(drop)
    }

    pub fn solve(&mut self) -> Result<Outcome<AnswerSet>, Error> {
        match self.first()? {
            Outcome::Found(()) => outcome(self.call.answer_set().map(Outcome::Found), None),
            Outcome::NoAnswerSet { core } => Ok(Outcome::NoAnswerSet { core }),
            Outcome::Stopped { reason, .. } => {
                Ok(Outcome::Stopped { reason, best: self.best.take() })
            }
        }
    }

    /// The verdict is `if_satisfied` if some answer set satisfies the formula, else the opposite.
    pub fn decide(
        &mut self,
        formula: &Formula,
        if_satisfied: bool,
    ) -> Result<Outcome<Verdict>, Error> {
        self.call.program.require(formula.literals())?;
        let gate = self.call.build(|circuit, encoding| encoding.formula(circuit, formula));
        let mut decide = || {
            let mut satisfied = !self.filter.optimal && self.call.exists(&[gate], None)?;
            if !satisfied && let Outcome::NoAnswerSet { core } = self.find_first()? {
                return Ok(Outcome::NoAnswerSet { core });
            }
            let mut example = self.call.answer_set()?;
            if self.filter.optimal && self.call.exists(&[gate], None)? {
                (satisfied, example) = (true, self.call.answer_set()?);
            }
            Ok(Outcome::Found(Verdict { holds: satisfied == if_satisfied, example }))
        };
        outcome(decide(), None)
    }

    /// A minimal part of a core.
    pub fn shrink(&mut self, core: Vec<Literal>) -> Result<Vec<Literal>, Error> {
        self.call.scope.retract(self.first_assumption);
        let core = core.into_iter().map(|l| (l, self.call.encoding().gate(l))).collect();
        self.call.shrink(Purpose::Any, core, u64::MAX)
    }
}

/// The gate that holds when the costs are lexicographically at most `bound`.
fn at_most(circuit: &mut Circuit, costs: &[Sum], bound: &[i64]) -> Lit {
    costs.iter().zip(bound).rev().fold(Lit::TRUE, |lower_levels, (cost, &bound)| {
        let within = !cost.cost_bound(circuit, bound.saturating_add(1));
        let below =
            if lower_levels == Lit::TRUE { Lit::TRUE } else { !cost.cost_bound(circuit, bound) };
        let decided = circuit.or([below, lower_levels]);
        circuit.and([within, decided])
    })
}
