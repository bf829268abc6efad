//! A grounder's atoms, as symbols.

use super::grounder::Grounder;
use super::tables::{Location, Relation, Tables};
use crate::error::Error;
use crate::message::Span;
use crate::program::{Atom, Literal, Program, Rule};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;

/// An atom that a [`Grounder`] has found to be derivable, shown or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroundAtom {
    /// What it is.
    pub symbol: Symbol,
    /// What stands for it in the program, or `None` for a fact.
    pub atom: Option<Atom>,
}

pub(super) fn ground_atom(symbol: Symbol, value: Literal) -> GroundAtom {
    GroundAtom { symbol, atom: value.is_open().then(|| value.atom()) }
}

pub(super) fn located(tables: &Tables, location: Location) -> GroundAtom {
    ground_atom(tables[location.predicate].symbol(location.position), location.atom.into())
}

/// The signature and the arguments of a symbol that can be an atom.
fn as_atom(symbol: Symbol) -> Result<(Signature, Vec<Symbol>), Error> {
    match symbol.split().filter(|(name, _)| name.unsigned() != Symbol::EMPTY) {
        Some((name, arguments)) => {
            Ok((Signature { name, arity: arguments.len() }, arguments.iter().collect()))
        }
        None => Err(Error::Invalid(format!("`{}` is no atom", symbol.abridged()))),
    }
}

fn atoms_in(relation: &Relation) -> impl Iterator<Item = GroundAtom> {
    relation.alive(0).map(|(position, value)| ground_atom(relation.symbol(position), value))
}

impl Grounder {
    /// Adds a fact for the next call that grounds, whatever its parts. Constants are not replaced.
    /// If one [redefines](Self::end_step) an atom, that call fails and drops them all.
    ///
    /// # Errors
    /// [`Error::Invalid`], if the symbol is no function with a name.
    pub fn add_fact(&mut self, fact: Symbol) -> Result<(), Error> {
        let (signature, arguments) = as_atom(fact)?;
        self.state.tables.declare(signature);
        self.state.facts.push(signature.name, arguments.into_iter(), Span::default());
        Ok(())
    }

    /// The atom for a symbol, to build rules with. If it is not derivable, it now is, and the next
    /// call that grounds names it if it is shown. For a fact, the result is a new atom that is true.
    /// As in a text, an atom and its classical negation exclude each other.
    ///
    /// # Errors
    /// [`Error::Invalid`], if the symbol is no function with a name.
    pub fn add_atom(&mut self, program: &mut Program, symbol: Symbol) -> Result<Atom, Error> {
        let (signature, row) = as_atom(symbol)?;
        self.state.adopt(program)?;
        self.state.tables.declare(signature);
        let predicate = self.state.tables.predicate(signature);
        let tables = &mut self.state.tables;
        let known = tables[predicate].value_of(&row);
        let atom = if known.is_open() { known.atom() } else { program.hidden_atom() };
        if known == Literal::TRUE {
            program.add_rule(Rule::fact(atom))?;
        } else if known == Literal::FALSE {
            let twin = tables.complement(predicate).map(|other| tables[other].value_of(&row));
            if let Some(twin) = twin.filter(|&twin| twin != Literal::FALSE) {
                let body = [atom.into(), twin].into_iter().filter(|l: &Literal| l.is_open());
                program.add_rule(Rule::constraint(body.collect::<Vec<_>>()))?;
            }
            tables.add(predicate, &row, atom.into());
            tables.commit();
            self.state.inputs.insert(atom);
        }
        self.state.note_sizes(program);
        Ok(atom)
    }

    /// What is known of a symbol, unless it is no derivable atom.
    pub fn find(&self, symbol: Symbol) -> Option<GroundAtom> {
        let (tables, (signature, row)) = (&self.state.tables, as_atom(symbol).ok()?);
        let value = tables[tables.find(signature)?].value_of(&row);
        (value != Literal::FALSE).then(|| ground_atom(symbol, value))
    }

    /// All derivable atoms, predicate by predicate.
    pub fn atoms(&self) -> impl Iterator<Item = GroundAtom> {
        let tables = &self.state.tables;
        tables.signatures().flat_map(|(predicate, _)| atoms_in(&tables[predicate]))
    }

    /// The derivable atoms of one predicate. A minus sign is part of the name.
    pub fn atoms_of(&self, name: &str, arity: usize) -> impl Iterator<Item = GroundAtom> + use<'_> {
        let negative = name.strip_prefix('-').and_then(|name| Symbol::constant(name).negated());
        let signature =
            Signature { name: negative.unwrap_or_else(|| Symbol::constant(name)), arity };
        let tables = &self.state.tables;
        tables.find(signature).into_iter().flat_map(|predicate| atoms_in(&tables[predicate]))
    }

    /// The name and arity of each predicate that has been ground or mentioned.
    pub fn signatures(&self) -> impl Iterator<Item = (String, usize)> {
        self.state
            .tables
            .signatures()
            .map(|(_, signature)| (signature.name.to_string(), signature.arity))
    }
}
