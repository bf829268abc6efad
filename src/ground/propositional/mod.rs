//! Statements without variables, which need no join.
//!
//! Those that pass the `screen` are turned by the `builder` into simple rules over numbered atoms,
//! in a few flat arrays. A grounder gives each such rule its place among the others, and its `job`
//! simplifies it just as a join would. [`Program::add_text`](crate::Program::add_text) copies the
//! same rules as they stand.

pub(super) mod builder;
pub(super) mod job;
pub(super) mod screen;

use super::tables::Predicate;
use crate::message::Span;
use crate::program::{Atom, RuleRef, Rules};
use crate::symbol::Symbol;
use crate::table::Table;

/// What a rule does when its body holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// It derives or chooses its head.
    Derive,
    /// It shows its term.
    Show,
    /// Its terms, which start with a weight and a priority, count.
    Cost,
    /// Its head is external, and its term is the value.
    External,
    /// The one atom of its body is projected on.
    Project,
    /// There is an edge between its two terms.
    Edge,
}

/// A rule whose atoms are numbers within its block.
#[derive(Clone, Copy)]
pub(super) struct GroundRule<'a> {
    pub effect: Effect,
    pub rule: RuleRef<'a>,
    pub terms: &'a [Symbol],
}

/// Rules in the order in which they were written.
#[derive(Default)]
pub(super) struct GroundRules {
    rules: Rules,
    effects: Vec<Effect>,
    terms: Table<Symbol>,
    /// The statement that each came from.
    pub spans: Vec<Span>,
}

impl GroundRules {
    pub fn len(&self) -> usize {
        self.effects.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> GroundRule<'_> {
        let (effect, terms) = (self.effects[index], &self.terms[index]);
        GroundRule { effect, rule: self.rules.get(index), terms }
    }

    fn push(&mut self, GroundRule { effect, rule, terms }: GroundRule<'_>, span: Span) {
        self.rules.push(rule);
        self.effects.push(effect);
        self.terms.push(terms.iter().copied());
        self.spans.push(span);
    }

    pub fn clear(&mut self) {
        self.rules.truncate(0);
        self.effects.clear();
        self.terms.truncate(0);
        self.spans.clear();
    }
}

/// The name with its sign, and the arguments. An auxiliary atom has the empty name, and a number.
#[inline]
pub(super) fn split_atom(tuple: &[Symbol]) -> (Symbol, &[Symbol]) {
    (tuple[0], &tuple[1..])
}

/// A place where a body has an atom.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub atom: Atom,
    pub span: Span,
}

/// The rules that the statements of one block have become.
#[derive(Default)]
pub(super) struct GroundBlock {
    pub rules: GroundRules,
    /// In the order of their first mention. See [`split_atom`].
    pub atoms: Table<Symbol, u32>,
    /// For each atom, once the grounder has lowered the block.
    pub predicates: Vec<Predicate>,
    /// The atoms of bodies that no head of the block has.
    pub doubtful: Vec<Mention>,
    /// The terms in the tuples of aggregates, numbers aside. The rules have no need of them.
    tuple_terms: Vec<Symbol>,
}

impl GroundBlock {
    /// All terms that a constant could stand in.
    pub fn terms(&self) -> impl Iterator<Item = Symbol> {
        let arguments = self.atoms.rows().flat_map(|atom| split_atom(atom).1);
        arguments.chain(self.rules.terms.items()).chain(&self.tuple_terms).copied()
    }
}
