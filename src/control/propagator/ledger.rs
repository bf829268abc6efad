//! What the propagators' literals mean, and what they have added for good.
//!
//! Other options or rules can make the solver build its search anew. The new one then gets a
//! variable for each old one, so that all literals keep their numbers, and the ledger is replayed.

use crate::error::Error;
use crate::index::{Key, keys};
use crate::native::{Lit, Search, Var};
use crate::program::Literal;
use crate::search::Host;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    /// The search's own, which a new search knows nothing of.
    #[default]
    Internal,
    /// It stands for a condition, or was added in `init`.
    Lasting,
    /// It ends with its step, and so does each clause that has it.
    Volatile,
}

pub(super) enum Constraint {
    Clause(Box<[Lit]>),
    Sum(Box<SumConstraint>),
}

/// A literal, and how it depends on whether a weighted sum is within bounds.
pub(super) struct SumConstraint {
    pub literal: Lit,
    pub terms: Vec<(Lit, i64)>,
    pub lower: i64,
    pub upper: Option<i64>,
    pub implies: bool,
    pub is_implied: bool,
}

impl Constraint {
    fn literals(&self) -> Vec<Lit> {
        match self {
            Constraint::Clause(literals) => literals.to_vec(),
            Constraint::Sum(sum) => sum.terms.iter().map(|t| t.0).chain([sum.literal]).collect(),
        }
    }

    /// Gives up the trail.
    pub fn add_to(&self, host: &mut Host<'_>) {
        let sum = match self {
            Constraint::Clause(literals) => return add_clause(host, literals),
            Constraint::Sum(sum) => sum,
        };
        let reaches = host.at_least(&sum.terms, sum.lower);
        let exceeds = sum.upper.map_or(Lit::FALSE, |upper| host.at_least(&sum.terms, upper + 1));
        if sum.implies {
            add_clause(host, &[!sum.literal, reaches]);
            add_clause(host, &[!sum.literal, !exceeds]);
        }
        if sum.is_implied {
            add_clause(host, &[sum.literal, !reaches, exceeds]);
        }
    }
}

fn add_clause(host: &mut Host<'_>, literals: &[Lit]) {
    host.search_mut().constraints().add_clause(literals.iter().copied());
}

pub(super) struct CostTerm {
    pub priority: i32,
    pub literal: Lit,
    pub weight: i64,
}

#[derive(Default)]
pub(super) struct Ledger {
    /// By the position of a variable.
    kinds: Vec<Kind>,
    /// The literals that were handed out for conditions, most of which are one atom.
    conditions: BTreeMap<Box<[Literal]>, Lit>,
    pub constraints: Vec<Constraint>,
    pub costs: Vec<CostTerm>,
    /// The variables of the present step alone. The first is its guard.
    volatile: Vec<Lit>,
    /// These two are as the search was when it was last [recorded](Self::record).
    variables: usize,
    facts: Vec<Lit>,
    /// Whether the search has the old variables, but not yet what they mean.
    awaits_replay: bool,
}

impl Ledger {
    fn kind(&self, lit: Lit) -> Kind {
        let kind = self.kinds.get(lit.var().position()).copied().unwrap_or_default();
        if lit.var() == Lit::TRUE.var() { Kind::Lasting } else { kind }
    }

    fn set_kind(&mut self, lit: Lit, kind: Kind) {
        let position = lit.var().position();
        self.kinds.resize(self.kinds.len().max(position + 1), Kind::Internal);
        self.kinds[position] = kind;
    }

    /// Whether a literal is one of the present step alone.
    pub fn is_volatile(&self, lit: Lit) -> bool {
        self.kind(lit) == Kind::Volatile
    }

    /// What the present step assumes, and its own clauses depend on.
    pub fn guard(&self) -> Lit {
        self.volatile.first().copied().unwrap_or(Lit::TRUE)
    }

    /// The literal that holds when all these do, which the program has.
    pub fn condition(&mut self, host: &mut Host<'_>, literals: &[Literal]) -> Lit {
        if let [only] = *literals
            && !only.is_positive()
        {
            return !self.condition(host, &[!only]);
        }
        if let Some(&known) = self.conditions.get(literals) {
            return known;
        }
        let lit = host.conjunction(literals);
        // An atom that is false for lack of rules may yet get some.
        if lit.var() != Lit::TRUE.var() {
            self.set_kind(lit, Kind::Lasting);
            self.conditions.insert(literals.into(), lit);
        }
        lit
    }

    pub fn add_lasting(&mut self, host: &mut Host<'_>) -> Lit {
        let lit = host.add_variable(true);
        self.set_kind(lit, Kind::Lasting);
        lit
    }

    /// The first of a step is its guard, and tells no answer sets apart.
    pub fn add_volatile(&mut self, host: &mut Host<'_>) -> Lit {
        let lit = host.add_variable(!self.volatile.is_empty());
        self.set_kind(lit, Kind::Volatile);
        self.volatile.push(lit);
        lit
    }

    /// Makes the step's variables false, and returns them. A false guard satisfies all clauses that
    /// have any of them, and all that were learnt from those.
    pub fn retire_step(&mut self, host: &mut Host<'_>) -> Vec<Lit> {
        let volatile = std::mem::take(&mut self.volatile);
        for &lit in &volatile {
            self.set_kind(lit, Kind::Lasting);
            add_clause(host, &[!lit]);
        }
        volatile
    }

    /// Takes down what a new search would need of this one. Propagators rely on what was fixed.
    pub fn record(&mut self, search: &Search) {
        if !self.awaits_replay {
            let is_lasting = |lit: &&Lit| self.kind(**lit) == Kind::Lasting;
            self.facts = search.facts().iter().filter(is_lasting).copied().collect();
            self.facts.extend(search.is_refuted().then_some(Lit::FALSE));
            self.variables = search.variables();
        }
    }

    /// Gives an empty search the old variables. Returns those that have lost their meaning.
    pub fn restore_variables(&mut self, host: &mut Host<'_>) -> Vec<Lit> {
        let mut lost = Vec::new();
        for lit in keys(1..self.variables.max(1)).map(|var: Var| var.is(true)) {
            let is_lasting = self.kind(lit) == Kind::Lasting;
            host.add_variable(is_lasting);
            if !is_lasting {
                add_clause(host, &[!lit]);
                lost.push(lit);
            }
        }
        self.awaits_replay = true;
        lost
    }

    /// Once a new search has the program, ties the old variables to it.
    pub fn replay(&mut self, host: &mut Host<'_>) -> Result<(), Error> {
        if !self.awaits_replay {
            return Ok(());
        }
        let constrained = self.constraints.iter().flat_map(Constraint::literals);
        let mut used = constrained.chain(self.costs.iter().map(|term| term.literal));
        if used.any(|lit| self.kind(lit) != Kind::Lasting) {
            let cause = "the search was built anew, but a propagator has added a lasting \
                constraint on a literal that came from neither `solver_literal` nor `add_literal`";
            return Err(Error::Invalid(cause.into()));
        }
        for (literals, &old) in &self.conditions {
            let new = host.conjunction(literals);
            add_clause(host, &[!old, new]);
            add_clause(host, &[old, !new]);
        }
        self.facts.iter().for_each(|&fact| add_clause(host, &[fact]));
        self.constraints.iter().for_each(|constraint| constraint.add_to(host));
        self.awaits_replay = false;
        Ok(())
    }
}
