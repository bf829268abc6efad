//! What the propagators' literals mean, and what they have added for good.
//!
//! Other options or rules can make the solver build its search anew. The new one then gets a
//! variable for each old one, so that all literals keep their numbers, and the ledger is replayed.

use crate::error::Error;
use crate::index::{Key, keys};
use crate::native::{Lit, Search, Var};
use crate::program::Literal;
use crate::search::Setup;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    /// The search's own, which a new search knows nothing of.
    #[default]
    Internal,
    /// It stands for a condition, or was added in `init`, or is false since its step has ended.
    Lasting,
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

    pub fn add_to(&self, setup: &mut Setup<'_>) {
        let sum = match self {
            Constraint::Clause(literals) => return setup.add_clause(literals),
            Constraint::Sum(sum) => sum,
        };
        let reaches = setup.at_least(&sum.terms, sum.lower);
        let exceeds = sum.upper.map_or(Lit::FALSE, |upper| setup.at_least(&sum.terms, upper + 1));
        if sum.implies {
            setup.add_clause(&[!sum.literal, reaches]);
            setup.add_clause(&[!sum.literal, !exceeds]);
        }
        if sum.is_implied {
            setup.add_clause(&[sum.literal, !reaches, exceeds]);
        }
    }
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
    /// The locked clauses of the search, which only their own thread has until it is built anew.
    pub locked: Vec<Box<[Lit]>>,
    /// These two are as the searches were when they were last [recorded](Self::record).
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

    /// The literal that holds when all these do, which the program has.
    pub fn condition(&mut self, setup: &mut Setup<'_>, literals: &[Literal]) -> Lit {
        if let [only] = *literals
            && !only.is_positive()
        {
            return !self.condition(setup, &[!only]);
        }
        if let Some(&known) = self.conditions.get(literals) {
            return known;
        }
        let lit = setup.conjunction(literals);
        // An atom that is false for lack of rules may yet get some.
        if lit.var() != Lit::TRUE.var() {
            self.set_kind(lit, Kind::Lasting);
            self.conditions.insert(literals.into(), lit);
        }
        lit
    }

    pub fn add_lasting(&mut self, setup: &mut Setup<'_>) -> Lit {
        let lit = setup.add_variable(true);
        self.set_kind(lit, Kind::Lasting);
        lit
    }

    /// Takes note of variables that are false for good, since their step has ended.
    pub fn note_retired(&mut self, setup: &Setup<'_>, retired: &[Lit]) {
        for &lit in retired.iter().filter(|&&lit| !setup.is_private(lit)) {
            self.set_kind(lit, Kind::Lasting);
        }
    }

    /// Takes down what new searches would need of these. Propagators rely on what was fixed.
    pub fn record<'a>(&mut self, searches: impl Iterator<Item = &'a Search>) {
        if self.awaits_replay {
            return;
        }
        let (mut facts, mut variables) = (Vec::new(), 0);
        for search in searches {
            facts.extend(search.facts().iter().filter(|&&lit| self.kind(lit) == Kind::Lasting));
            facts.extend(search.is_refuted().then_some(Lit::FALSE));
            variables = variables.max(search.variables());
        }
        (self.facts, self.variables) = (facts, variables);
    }

    /// Gives an empty search the old variables. Returns those that have lost their meaning.
    pub fn restore_variables(&mut self, setup: &mut Setup<'_>) -> Vec<Lit> {
        let mut lost = Vec::new();
        for lit in keys(1..self.variables.max(1)).map(|var: Var| var.is(true)) {
            let is_lasting = self.kind(lit) == Kind::Lasting;
            setup.add_variable(is_lasting);
            if !is_lasting {
                setup.add_clause(&[!lit]);
                lost.push(lit);
            }
        }
        self.awaits_replay = true;
        lost
    }

    /// Once a new search has the program, ties the old variables to it.
    pub fn replay(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        if !self.awaits_replay {
            return Ok(());
        }
        self.constraints.extend(self.locked.drain(..).map(Constraint::Clause));
        let constrained = self.constraints.iter().flat_map(Constraint::literals);
        let mut used = constrained.chain(self.costs.iter().map(|term| term.literal));
        if used.any(|lit| self.kind(lit) != Kind::Lasting) {
            let cause = "the search was built anew, but a propagator has added a lasting \
                constraint on a literal that came from neither `solver_literal` nor `add_literal`";
            return Err(Error::Invalid(cause.into()));
        }
        for (literals, &old) in &self.conditions {
            let new = setup.conjunction(literals);
            setup.add_clause(&[!old, new]);
            setup.add_clause(&[old, !new]);
        }
        self.facts.iter().for_each(|&fact| setup.add_clause(&[fact]));
        self.constraints.iter().for_each(|constraint| constraint.add_to(setup));
        self.awaits_replay = false;
        Ok(())
    }
}
