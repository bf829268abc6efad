//! What a propagator can do before the search.

use super::assignment::Assignment;
use super::ledger::{Constraint, CostTerm, Ledger, SumConstraint};
use super::literal::SolverLiteral;
use super::watches::{CheckMode, UndoMode, Watches};
use crate::control::atoms::View;
use crate::control::theory::TheoryAtoms;
use crate::error::Error;
use crate::ground::GroundAtom;
use crate::native::{Lit, Search};
use crate::program::Literal;
use crate::solve::Solver;
use crate::symbol::Symbol;
use std::fmt;

/// What the literal of a [weight constraint](PropagateInit::add_weight_constraint) is to its sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// It holds exactly if the sum is within the bounds.
    Equivalent,
    /// If it holds, the sum is within the bounds.
    Implies,
    /// It holds if the sum is within the bounds.
    IsImplied,
}

/// The step, as [`init`](crate::Propagator::init) has it. All that is added here stays for later
/// steps.
///
/// Each method that takes a [`SolverLiteral`] fails with [`Error::Invalid`] if the search lacks it.
pub struct PropagateInit<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) ledger: &'a mut Ledger,
    pub(super) watches: &'a mut Watches,
    pub(super) theory: &'a TheoryAtoms,
    pub(super) view: &'a View,
}

impl PropagateInit<'_> {
    fn search(&self) -> &Search {
        self.solver.portfolio().native_search()
    }

    /// What holds in every model, as far as that is known. Externals are still free.
    pub fn assignment(&self) -> Assignment<'_> {
        Assignment::new(self.search(), &[])
    }

    /// The theory atoms of the step.
    pub fn theory_atoms(&self) -> TheoryAtoms {
        self.theory.clone()
    }

    /// The solver literal for a literal of the program. An atom that the program lacks is false.
    pub fn solver_literal(&mut self, literal: impl Into<Literal>) -> SolverLiteral {
        self.condition(&[literal.into()])
    }

    /// The solver literal that holds when all these do, as in the condition of a theory element.
    pub fn condition(&mut self, literals: &[Literal]) -> SolverLiteral {
        let (count, mut open) = (self.solver.program().atoms().len(), Vec::new());
        for &literal in literals {
            if literal.atom().index() < count {
                open.push(literal);
            } else if self.view.is_fact(literal.atom()) != literal.is_positive() {
                return !SolverLiteral::TRUE;
            }
        }
        SolverLiteral(self.ledger.condition(&mut self.solver.portfolio_mut().host(), &open))
    }

    fn literal_of(&mut self, entry: GroundAtom) -> SolverLiteral {
        entry.atom.map_or(SolverLiteral::TRUE, |atom| self.solver_literal(atom))
    }

    /// The solver literal for a symbol. For one that is not derivable, it never holds.
    pub fn find(&mut self, symbol: Symbol) -> SolverLiteral {
        self.view.find(symbol).map_or(!SolverLiteral::TRUE, |entry| self.literal_of(entry))
    }

    /// The derivable atoms of one predicate, with their solver literals. A minus sign is part of
    /// the name.
    pub fn atoms_of(&mut self, name: &str, arity: usize) -> Vec<(Symbol, SolverLiteral)> {
        let mut atoms = self.view.snapshot().atoms();
        atoms.retain(|entry| entry.symbol.has_signature(name, arity));
        let lease = &self.view.lease;
        atoms.into_iter().map(|e| (lease.hand_out(e.symbol), self.literal_of(e))).collect()
    }

    /// Has this propagator told whenever the literal becomes true, or if it is already.
    pub fn add_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        literal.within(self.search()).map(|lit| self.watches.set(lit, true))
    }

    /// Ends a watch, if there is one.
    pub fn remove_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        literal.within(self.search()).map(|lit| self.watches.set(lit, false))
    }

    /// A new, free variable. Models that differ only in it are two, unless they are projected.
    pub fn add_literal(&mut self) -> SolverLiteral {
        SolverLiteral(self.ledger.add_lasting(&mut self.solver.portfolio_mut().host()))
    }

    fn add(&mut self, constraint: Constraint) -> bool {
        constraint.add_to(&mut self.solver.portfolio_mut().host());
        self.ledger.constraints.push(constraint);
        !self.search().is_refuted()
    }

    /// Requires one of the literals, which gives no atom support. Returns false if that is known
    /// to leave no model.
    pub fn add_clause(&mut self, clause: &[SolverLiteral]) -> Result<bool, Error> {
        let literals = clause.iter().map(|literal| literal.within(self.search()));
        let literals = literals.collect::<Result<Box<[Lit]>, Error>>()?;
        Ok(self.add(Constraint::Clause(literals)))
    }

    /// Ties a literal to whether the weights of the true terms add up to at least `lower`, and to
    /// at most `upper`. Weights may be negative. Returns false if that is known to leave no model.
    pub fn add_weight_constraint(
        &mut self,
        literal: SolverLiteral,
        relation: Relation,
        terms: &[(SolverLiteral, i32)],
        lower: i32,
        upper: Option<i32>,
    ) -> Result<bool, Error> {
        let search = self.search();
        let terms = terms.iter().map(|&(term, weight)| Ok((term.within(search)?, weight.into())));
        let sum = SumConstraint {
            literal: literal.within(search)?,
            terms: terms.collect::<Result<_, Error>>()?,
            lower: lower.into(),
            upper: upper.map(Into::into),
            implies: relation != Relation::IsImplied,
            is_implied: relation != Relation::Implies,
        };
        Ok(self.add(Constraint::Sum(Box::new(sum))))
    }

    /// Adds a weight to the cost at a priority whenever the literal holds.
    pub fn add_minimize(
        &mut self,
        literal: SolverLiteral,
        weight: i32,
        priority: i32,
    ) -> Result<(), Error> {
        let literal = literal.within(self.search())?;
        self.solver.program_mut().levels.entry(priority).or_default();
        self.ledger.costs.push(CostTerm { priority, literal, weight: weight.into() });
        Ok(())
    }

    /// Brings the [assignment](Self::assignment) up to what was added. Returns false if that shows
    /// that there is no model.
    pub fn propagate(&mut self) -> bool {
        // A stop only leaves the assignment smaller, and ends the call once `init` has returned.
        _ = self.solver.load_native();
        !self.search().is_refuted()
    }

    /// When this propagator checks.
    pub fn check_mode(&self) -> CheckMode {
        self.watches.check_mode
    }

    /// Sets when this propagator checks.
    pub fn set_check_mode(&mut self, mode: CheckMode) {
        self.watches.check_mode = mode;
    }

    /// Which levels this propagator undoes.
    pub fn undo_mode(&self) -> UndoMode {
        self.watches.undo_mode
    }

    /// Sets which levels this propagator undoes.
    pub fn set_undo_mode(&mut self, mode: UndoMode) {
        self.watches.undo_mode = mode;
    }
}

impl fmt::Debug for PropagateInit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PropagateInit").finish_non_exhaustive()
    }
}
