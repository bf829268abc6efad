//! What the statements of one text add to a program.
//!
//! Constructs that a program lacks become rules for new hidden atoms. These are defined by the
//! other atoms, so answer sets correspond one to one.

use super::term::predicate;
use crate::error::Error;
use crate::program::{Atom, Batch, Literal, Names, Program, RuleRef};
use crate::syntax::ast::Sign;
use crate::table::Table;
use hashbrown::HashMap;
use std::fmt::Write;
use std::sync::Arc;

/// A set of tuples, each of which counts once if any of its conditions holds.
#[derive(Default)]
pub(super) struct Tuples {
    keys: Names,
    entries: Vec<Tuple>,
}

struct Tuple {
    weight: i32,
    priority: i32,
    conditions: Vec<Vec<Literal>>,
}

impl Tuples {
    pub fn insert(&mut self, key: &str, weight: i32, priority: i32, condition: Vec<Literal>) {
        match self.entries.get_mut(self.keys.intern(key) as usize) {
            Some(tuple) => tuple.conditions.push(condition),
            None => self.entries.push(Tuple { weight, priority, conditions: vec![condition] }),
        }
    }
}

/// A weight body.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub literals: Vec<Literal>,
    pub weights: Vec<i64>,
}

impl Sum {
    pub fn rule<'a>(&'a self, choice: bool, head: &'a [Atom], bound: i64) -> RuleRef<'a> {
        RuleRef { choice, head, body: &self.literals, weights: &self.weights, bound: Some(bound) }
    }
}

/// What a program has to remember of a text, beyond what a [`Batch`] holds.
#[derive(Default)]
pub(super) struct Declarations {
    /// The names of new atoms, and for each the atom and its arity.
    names: Names,
    atoms: Vec<(Atom, usize)>,
    terms: Vec<String>,
    conditions: Table<Literal>,
    /// The signatures to show, if a `#show` hides the others.
    signatures: Option<Vec<String>>,
}

impl Declarations {
    pub fn apply(self, program: &mut Program) {
        // Answer sets share the symbols, so writing to them may cost a copy.
        if self.atoms.is_empty() && self.terms.is_empty() && self.signatures.is_none() {
            return;
        }
        let symbols = Arc::make_mut(&mut program.symbols);
        symbols.reserve(self.atoms.len());
        let mut signature = String::new();
        for (name, (atom, arity)) in self.names.iter().zip(self.atoms) {
            signature.clear();
            _ = write!(signature, "{}/{arity}", predicate(name));
            let symbol = symbols.intern(name);
            let predicate = symbols.predicate(&signature);
            symbols.bind(symbol, atom, Some(predicate));
        }
        for (term, condition) in self.terms.iter().zip(self.conditions.rows()) {
            let symbol = symbols.intern(term);
            symbols.add_condition(symbol, condition);
        }
        if let Some(signatures) = &self.signatures {
            symbols.select(signatures.iter().map(String::as_str));
        }
    }
}

pub(super) struct Builder<'a> {
    pub batch: Batch<'a>,
    /// The elements of all minimize statements and weak constraints.
    pub costs: Tuples,
    declarations: Declarations,
    /// For an atom `a`, the atom that is defined as `not a`.
    negations: HashMap<Atom, Atom>,
    falsum: Option<Atom>,
    complement: String,
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a mut Program) -> Self {
        let (costs, declarations, negations, falsum, complement) = Default::default();
        Builder { batch: Batch::new(program), costs, declarations, negations, falsum, complement }
    }

    fn find(&self, name: &str) -> Option<Atom> {
        let Declarations { names, atoms, .. } = &self.declarations;
        let new = names.find(name).map(|index| atoms[index as usize].0);
        new.or_else(|| self.batch.program().find(name))
    }

    /// The atom with this name. The second of `a` and `-a` brings the constraint against both.
    pub fn atom(&mut self, name: &str, arity: usize) -> Result<Atom, Error> {
        if let Some(atom) = self.find(name) {
            return Ok(atom);
        }
        let atom = self.batch.hidden_atom();
        self.declarations.names.intern(name);
        self.declarations.atoms.push((atom, arity));
        if self.batch.program().symbols.is_fact(name) {
            self.batch.rule(RuleRef::plain(&[atom], &[]))?;
        }
        self.complement.clear();
        self.complement.extend(name.strip_prefix('-').map_or(["-", name], |rest| ["", rest]));
        if let Some(other) = self.find(&self.complement) {
            self.batch.rule(RuleRef::plain(&[], &[other.into(), atom.into()]))?;
        } else if self.batch.program().symbols.is_fact(&self.complement) {
            self.batch.rule(RuleRef::plain(&[], &[atom.into()]))?;
        }
        Ok(atom)
    }

    /// The atom under `not` zero, one or two times.
    pub fn negated(&mut self, atom: Atom, sign: Sign) -> Result<Literal, Error> {
        if sign != Sign::NotNot {
            return Ok(atom.is(sign == Sign::Plain));
        }
        if let Some(&negation) = self.negations.get(&atom) {
            return Ok(!negation);
        }
        let negation = self.define(&[[!atom]])?;
        self.negations.insert(atom, negation);
        Ok(!negation)
    }

    /// A literal that always has this value.
    pub fn constant(&mut self, value: bool) -> Literal {
        self.falsum.get_or_insert_with(|| self.batch.hidden_atom()).is(!value)
    }

    /// A new atom that is derived by each of the conditions.
    pub fn define(&mut self, conditions: &[impl AsRef<[Literal]>]) -> Result<Atom, Error> {
        let atom = self.batch.hidden_atom();
        for condition in conditions {
            self.batch.rule(RuleRef::plain(&[atom], condition.as_ref()))?;
        }
        Ok(atom)
    }

    /// A new atom that is derived when the sum reaches the bound.
    pub fn reaches(&mut self, sum: &Sum, bound: i64) -> Result<Atom, Error> {
        let atom = self.batch.hidden_atom();
        self.batch.rule(sum.rule(false, &[atom], bound))?;
        Ok(atom)
    }

    fn any(&mut self, conditions: &[Vec<Literal>]) -> Result<Literal, Error> {
        match conditions {
            [only] if only.len() == 1 => Ok(only[0]),
            _ => Ok(self.define(conditions)?.into()),
        }
    }

    pub fn sum(&mut self, tuples: &Tuples) -> Result<Sum, Error> {
        let mut sum = Sum::default();
        for tuple in &tuples.entries {
            sum.literals.push(self.any(&tuple.conditions)?);
            sum.weights.push(tuple.weight.into());
        }
        Ok(sum)
    }

    pub fn show_term(&mut self, term: String, condition: Vec<Literal>) {
        self.declarations.terms.push(term);
        self.declarations.conditions.push(condition);
    }

    /// `#show p/1.`, or without a signature `#show.`
    pub fn show_signature(&mut self, signature: Option<String>) {
        self.declarations.signatures.get_or_insert_default().extend(signature);
    }

    /// Adds the costs and commits the batch. The rest is for the caller to apply.
    pub fn finish(mut self) -> Result<Declarations, Error> {
        let costs = std::mem::take(&mut self.costs);
        for (key, tuple) in costs.keys.iter().zip(&costs.entries) {
            if tuple.weight == 0 {
                self.batch.minimize(tuple.priority, &[], &[])?;
                continue;
            }
            let mut charged = self.any(&tuple.conditions)?;
            let mut covered = charged;
            // Where an earlier text has the same tuple, it still counts only once.
            if let Some(earlier) = self.batch.counted(key) {
                covered = self.define(&[[earlier], [charged]])?.into();
                charged = self.define(&[[!earlier, charged]])?.into();
            }
            self.batch.minimize(tuple.priority, &[charged], &[tuple.weight.into()])?;
            self.batch.count(key, covered);
        }
        self.batch.commit();
        Ok(self.declarations)
    }
}
