//! A program: its statements, and the calls that add and read them.

use super::atom::{Atom, Literal};
use super::external::{External, ExternalLog};
use super::heuristic::Heuristic;
use super::integer::Integers;
use super::labels::Labels;
use super::rule::{Rule, RuleRef, Rules};
use super::symbols::Symbols;
use super::theory::{Notation, TheorySteps};
use crate::error::Error;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most occurrences of atoms in the rules of one program, so that 32-bit indices suffice.
pub(super) const MAX_SIZE: usize = 1 << 30;

/// The most that the weights of one body or one priority level may add up to, signs aside.
/// Sums and differences of two such totals fit 64 bits.
const MAX_WEIGHT: i64 = 1 << 61;

/// The minimize terms of one priority.
#[derive(Clone, Debug, Default)]
pub(crate) struct Level {
    pub terms: Vec<(Literal, i64)>,
    pub(super) total: i64,
}

/// An edge of the graph that answer sets must leave acyclic.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub condition: Vec<Literal>,
}

/// Tells a program from all others, its clones too, so that a solver notices a swap.
#[derive(Debug)]
pub(crate) struct Identity(pub u64);

impl Default for Identity {
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Identity(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for Identity {
    fn clone(&self) -> Self {
        Identity::default()
    }
}

/// A ground disjunctive program, with what to show, minimise and project on.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) identity: Identity,
    pub(super) atom_count: usize,
    pub(crate) rules: Rules,
    /// Shared with the clones of the program, until one of them changes a name.
    pub(crate) symbols: Arc<Symbols>,
    pub(crate) levels: BTreeMap<i32, Level>,
    pub(crate) externals: BTreeMap<Atom, External>,
    pub(super) external_log: ExternalLog,
    pub(crate) edges: Vec<Edge>,
    pub(crate) integers: Integers,
    pub(super) heuristics: Vec<Heuristic>,
    pub(super) projection: Option<Vec<Atom>>,
    pub(super) assumptions: Vec<Literal>,
    pub(super) labels: Labels,
    pub(super) theory: TheorySteps,
    pub(crate) notation: Notation,
    /// How often these were cleared, for a bookmark to notice.
    pub(crate) cleared_costs: u64,
    pub(super) cleared_projections: u64,
}

impl Program {
    /// The empty program.
    pub fn new() -> Program {
        Program::default()
    }

    /// The atom with this name. If there is none, it is created and shown in answer sets.
    ///
    /// gringo writes a fact as a name without an atom. The atom for such a name is a fact.
    pub fn atom(&mut self, name: &str) -> Atom {
        self.find(name).unwrap_or_else(|| {
            let atom = self.hidden_atom();
            let symbols = Arc::make_mut(&mut self.symbols);
            let name = symbols.intern(name);
            symbols.bind(name, atom, false);
            if symbols.literal(name) == Some(Literal::TRUE) {
                self.rules.push(RuleRef::plain(&[atom], &[]));
            }
            atom
        })
    }

    /// A new atom that has no name and is not shown.
    pub fn hidden_atom(&mut self) -> Atom {
        self.atom_count += 1;
        Atom::new(self.atom_count - 1)
    }

    /// The atom with this name, if there is one.
    pub fn find(&self, name: &str) -> Option<Atom> {
        self.symbols.atom(self.symbols.find(name)?)
    }

    /// The name of an atom, if it has one.
    pub fn name(&self, atom: Atom) -> Option<&str> {
        Some(self.symbols.name(self.symbols.of_atom(atom)?))
    }

    /// All atoms, in the order of creation.
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = Atom> + Clone + use<> {
        (0..self.atom_count).map(Atom::new)
    }

    /// All rules, as they were added.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule> {
        self.rules.iter().map(RuleRef::to_rule)
    }

    /// The head atoms of all rules, rule after rule.
    pub fn heads(&self) -> &[Atom] {
        self.rules.heads()
    }

    /// The atoms that were made external, each with its value. Some may have rules by now. A
    /// [theory atom](Self::add_theory_atom) that came without a rule is a free one.
    pub fn externals(&self) -> impl ExactSizeIterator<Item = (Atom, External)> {
        self.externals.iter().map(|(&atom, &value)| (atom, value))
    }

    /// The value of one of the [externals](Self::externals).
    pub fn external(&self, atom: Atom) -> Option<External> {
        self.externals.get(&atom).copied()
    }

    /// Every name that an answer set can show, once.
    pub fn shown(&self) -> impl Iterator<Item = &str> {
        self.symbols.shown().map(|name| self.symbols.name(name))
    }

    /// The priorities that have a minimize statement, highest first, as costs are listed.
    pub fn priorities(&self) -> impl ExactSizeIterator<Item = i32> {
        self.levels.keys().rev().copied()
    }

    /// The atoms of the projection statements, if there are such statements.
    pub fn projection(&self) -> Option<&[Atom]> {
        self.projection.as_deref()
    }

    /// The assumptions of the latest aspif step. A solver applies them to every call.
    pub fn assumptions(&self) -> &[Literal] {
        &self.assumptions
    }

    /// Adds a rule.
    ///
    /// # Errors
    /// An unknown atom, a negative weight, or weights that add up to more than 2^61.
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Error> {
        self.push_rule(rule.as_ref())?;
        self.note_heads();
        Ok(())
    }

    /// Adds a rule that may yet be cut off again, and so closes no external.
    pub(crate) fn push_rule(&mut self, rule: RuleRef<'_>) -> Result<(), Error> {
        self.require(rule.head.iter().copied())?;
        self.require(rule.body.iter().copied())?;
        if let Some(weight) = rule.weights.iter().find(|&&weight| weight < 0) {
            return Err(Error::Invalid(format!("the body weight {weight} is negative")));
        }
        add_weights(0, rule.weights.iter().copied())?;
        if self.rules.len() + self.rules.size() + rule.head.len() + rule.body.len() >= MAX_SIZE {
            return Err(Error::TooLarge("a program holds at most 2^30 rules and literals".into()));
        }
        self.rules.push(rule);
        Ok(())
    }

    /// Adds weighted literals to the cost at a priority. Higher priorities count first, and
    /// weights may be negative.
    ///
    /// # Errors
    /// An unknown atom, or weights at this priority that add up to more than 2^61, signs aside.
    pub fn add_minimize(
        &mut self,
        priority: i32,
        terms: impl IntoIterator<Item = (impl Into<Literal>, i64)>,
    ) -> Result<(), Error> {
        let terms: Vec<(Literal, i64)> = terms.into_iter().map(|(l, w)| (l.into(), w)).collect();
        self.require(terms.iter().map(|term| term.0))?;
        let before = self.levels.get(&priority).map_or(0, |level| level.total);
        let total = add_weights(before, terms.iter().map(|term| term.1))?;
        let level = self.levels.entry(priority).or_default();
        level.terms.extend(terms);
        level.total = total;
        Ok(())
    }

    /// Removes all minimize statements. A program that a [`Grounder`](crate::Grounder) adds to
    /// needs [its method](crate::Grounder::clear_minimize) instead.
    pub fn clear_minimize(&mut self) {
        (self.levels, self.labels.costs) = Default::default();
        self.integers.costs.clear();
        self.cleared_costs += 1;
    }

    /// Shows `name` in the answer sets where the whole condition holds. A new name with one
    /// atom as its condition becomes a name of that atom.
    ///
    /// # Errors
    /// An unknown atom.
    pub fn add_output(&mut self, name: &str, condition: &[Literal]) -> Result<(), Error> {
        self.require(condition.iter().copied())?;
        Arc::make_mut(&mut self.symbols).add_output(name, condition);
        Ok(())
    }

    /// Adds atoms to the [projection](Self::projection).
    ///
    /// # Errors
    /// An unknown atom.
    pub fn add_projection(&mut self, atoms: &[Atom]) -> Result<(), Error> {
        self.require(atoms.iter().copied())?;
        self.projection.get_or_insert_default().extend(atoms);
        Ok(())
    }

    /// Removes all projection statements.
    pub fn clear_projection(&mut self) {
        self.projection = None;
        self.cleared_projections += 1;
    }

    /// Adds an edge that is present when the whole condition holds. Answer sets whose edges
    /// form a cycle are dropped.
    ///
    /// # Errors
    /// An unknown atom.
    pub fn add_edge(&mut self, from: u32, to: u32, condition: &[Literal]) -> Result<(), Error> {
        self.require(condition.iter().copied())?;
        self.edges.push(Edge { from, to, condition: condition.to_vec() });
        Ok(())
    }

    /// Adds a heuristic statement. It counts for solvers with a [`Domain`](crate::Domain).
    ///
    /// # Errors
    /// An unknown atom.
    pub fn add_heuristic(&mut self, heuristic: Heuristic) -> Result<(), Error> {
        self.require(heuristic.condition.iter().copied().chain([heuristic.atom.into()]))?;
        self.heuristics.push(heuristic);
        Ok(())
    }

    /// The heuristic statements, as they were added.
    pub fn heuristics(&self) -> &[Heuristic] {
        &self.heuristics
    }

    /// Makes an atom external, or changes its value. This has no effect on an atom that was
    /// released, or that is in the head of a rule, whenever that rule is added.
    ///
    /// # Errors
    /// An unknown atom.
    pub fn set_external(&mut self, atom: Atom, value: External) -> Result<(), Error> {
        self.require([atom])?;
        self.store_external(atom, value);
        Ok(())
    }

    /// Replaces the [assumptions](Self::assumptions).
    ///
    /// # Errors
    /// An unknown atom.
    pub fn set_assumptions(&mut self, literals: &[Literal]) -> Result<(), Error> {
        self.require(literals.iter().copied())?;
        self.assumptions = literals.to_vec();
        Ok(())
    }

    /// Keeps only the atoms, the names, the nodes and the notation of integers.
    pub(crate) fn forget_statements(&mut self) {
        let Program { atom_count, symbols, mut labels, notation, .. } = std::mem::take(self);
        let notation = notation.without_statements();
        labels.costs.clear();
        *self = Program { atom_count, symbols, labels, notation, ..Program::default() };
    }

    /// Fails unless all the atoms belong to this program.
    pub(crate) fn require(
        &self,
        literals: impl IntoIterator<Item = impl Into<Literal>>,
    ) -> Result<(), Error> {
        let mut indices = literals.into_iter().map(|literal| literal.into().atom().index());
        indices
            .find(|&index| index >= self.atom_count)
            .map_or(Ok(()), |i| Err(Error::UnknownAtom(i)))
    }
}

pub(super) fn add_weights(total: i64, weights: impl Iterator<Item = i64>) -> Result<i64, Error> {
    let total = weights.fold(total, |sum, weight| sum.saturating_add(weight.saturating_abs()));
    if total > MAX_WEIGHT {
        return Err(Error::TooLarge("weights may add up to at most 2^61".into()));
    }
    Ok(total)
}
