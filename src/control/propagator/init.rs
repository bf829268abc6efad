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
/// With several threads, so does a constraint or cost on a literal that an earlier search has made.
pub struct PropagateInit<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) ledger: &'a mut Ledger,
    /// The watches that a thread starts with, if a later call has more of them.
    pub(super) first_watches: &'a mut Watches,
    /// The watches of each thread.
    pub(super) watches: Vec<&'a mut Watches>,
    pub(super) theory: &'a TheoryAtoms,
    pub(super) view: &'a View,
}

impl PropagateInit<'_> {
    fn search(&self) -> &Search {
        self.solver.portfolio().native_search(0)
    }

    /// Fails unless the literal means the same in all threads.
    fn common(&mut self, literal: SolverLiteral) -> Result<Lit, Error> {
        let lit = literal.within(self.search())?;
        if self.solver.portfolio_mut().setup().is_private(lit) {
            let cause = format!("the solver literal {literal} belongs to one thread's search");
            return Err(Error::Invalid(cause));
        }
        Ok(lit)
    }

    fn change_watches(&mut self, change: impl Fn(&mut Watches)) {
        change(self.first_watches);
        self.watches.iter_mut().for_each(|watches| change(watches));
    }

    fn set_watch(
        &mut self,
        literal: SolverLiteral,
        thread: usize,
        is_on: bool,
    ) -> Result<(), Error> {
        let lit = literal.within(self.search())?;
        if let Some(watches) = self.watches.get_mut(thread) {
            watches.set(lit, is_on);
        }
        Ok(())
    }

    /// The number of threads that search. See [`for_thread`](crate::Propagator::for_thread).
    pub fn threads(&self) -> usize {
        self.watches.len()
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
        SolverLiteral(self.ledger.condition(&mut self.solver.portfolio_mut().setup(), &open))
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

    /// Has this propagator told in each thread whenever the literal becomes true, or if it is
    /// already.
    pub fn add_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        let lit = literal.within(self.search())?;
        self.change_watches(|watches| watches.set(lit, true));
        Ok(())
    }

    /// Ends a watch in each thread that has it.
    pub fn remove_watch(&mut self, literal: SolverLiteral) -> Result<(), Error> {
        let lit = literal.within(self.search())?;
        self.change_watches(|watches| watches.set(lit, false));
        Ok(())
    }

    /// As [`add_watch`](Self::add_watch), in just one [thread](Self::threads), if that searches.
    pub fn add_watch_in(&mut self, literal: SolverLiteral, thread: usize) -> Result<(), Error> {
        self.set_watch(literal, thread, true)
    }

    /// As [`remove_watch`](Self::remove_watch), in just one [thread](Self::threads), if that searches.
    pub fn remove_watch_in(&mut self, literal: SolverLiteral, thread: usize) -> Result<(), Error> {
        self.set_watch(literal, thread, false)
    }

    /// A new, free variable. Models that differ only in it are two, unless they are projected.
    pub fn add_literal(&mut self) -> SolverLiteral {
        SolverLiteral(self.ledger.add_lasting(&mut self.solver.portfolio_mut().setup()))
    }

    fn add(&mut self, constraint: Constraint) -> bool {
        constraint.add_to(&mut self.solver.portfolio_mut().setup());
        self.ledger.constraints.push(constraint);
        !self.search().is_refuted()
    }

    /// Requires one of the literals, which gives no atom support. Returns false if that is known
    /// to leave no model.
    pub fn add_clause(&mut self, clause: &[SolverLiteral]) -> Result<bool, Error> {
        let literals = clause.iter().map(|&literal| self.common(literal));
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
        let literal = self.common(literal)?;
        let terms = terms.iter().map(|&(term, weight)| Ok((self.common(term)?, weight.into())));
        let sum = SumConstraint {
            literal,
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
        let literal = self.common(literal)?;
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
        self.first_watches.check_mode
    }

    /// Sets when this propagator checks.
    pub fn set_check_mode(&mut self, mode: CheckMode) {
        self.change_watches(|watches| watches.check_mode = mode);
    }

    /// Which levels this propagator undoes.
    pub fn undo_mode(&self) -> UndoMode {
        self.first_watches.undo_mode
    }

    /// Sets which levels this propagator undoes.
    pub fn set_undo_mode(&mut self, mode: UndoMode) {
        self.change_watches(|watches| watches.undo_mode = mode);
    }
}

impl fmt::Debug for PropagateInit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PropagateInit").finish_non_exhaustive()
    }
}
