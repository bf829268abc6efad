//! The names that a call gives to its program.
//!
//! Only what is shown gets one, and externals, unless the caller wants all. A name can be too long, so
//! the names wait here until the call is sure to succeed.

use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::tables::Predicate;
use crate::ground::tables::rows::Row;
use crate::program::{Literal, Program};
use crate::symbol::{Held, Symbol};
use crate::syntax::ast::Signature;
use crate::table::Table;
use hashbrown::HashSet;
use std::sync::Arc;

/// This many bytes of a name count as one step of work.
const BYTES_PER_STEP: usize = 8;

struct NamedAtom {
    symbol: Held,
    literal: Literal,
}

#[derive(Default)]
pub(in crate::ground) struct Names {
    atoms: Vec<NamedAtom>,
    /// The shown terms, and the condition of each.
    terms: Vec<Symbol>,
    conditions: Table<Literal>,
    /// Room to spell a name for a stream.
    text: String,
    /// The predicates whose rows all have names now.
    pub complete: Vec<Predicate>,
}

impl Names {
    /// Names what the call has added. A stream gets the names at once.
    pub fn collect(
        context: &mut Context<'_>,
        selected: Option<&[Signature]>,
        keep_hidden: bool,
    ) -> Result<Names, Error> {
        let mut names = Names::default();
        let selected: Option<HashSet<&Signature>> = selected.map(HashSet::from_iter);
        let names_all = keep_hidden && context.circuit.stream.is_none();
        let signatures: Vec<_> = context.tables.signatures().collect();
        for (predicate, signature) in signatures {
            let relation = &context.tables[predicate];
            let new = relation.named..relation.rows.len();
            let is_shown = || match context.circuit.batch.program().symbols.is_selected(signature) {
                Some(true) => true,
                earlier => selected.as_ref().map_or(earlier.is_none(), |s| s.contains(&signature)),
            };
            if !new.is_empty() && (names_all || is_shown()) {
                for row in new {
                    names.add_atom(context, predicate, row, names_all)?;
                }
                names.complete.push(predicate);
            }
        }
        if context.circuit.stream.is_none() {
            for (predicate, row) in std::mem::take(&mut context.directives.externals) {
                names.add_atom(context, predicate, row, false)?;
            }
        }
        names.add_terms(context)?;
        Ok(names)
    }

    fn add_terms(&mut self, context: &mut Context<'_>) -> Result<(), Error> {
        let terms = std::mem::take(&mut context.directives.shown_terms);
        self.conditions = std::mem::take(&mut context.directives.shown_conditions);
        for (term, condition) in terms.into_iter().zip(self.conditions.rows()) {
            let length = if let Some(stream) = &mut context.circuit.stream {
                self.text.clear();
                term.spell_name(&[], &mut self.text)?;
                stream.output(&self.text, condition)?;
                self.text.len()
            } else {
                self.terms.push(term);
                term.require_short()?
            };
            context.host.work(1 + length / BYTES_PER_STEP).map_err(Error::Stopped)?;
        }
        Ok(())
    }

    fn add_atom(
        &mut self,
        context: &mut Context<'_>,
        predicate: Predicate,
        row: Row,
        needs_atom: bool,
    ) -> Result<(), Error> {
        let (relation, circuit) = (&context.tables[predicate], &mut context.circuit);
        let name = relation.signature.expect("an auxiliary atom has no name").name;
        let (arguments, mut literal) = (relation.rows.get(row), relation.value(row));
        let symbols = &circuit.batch.program().symbols;
        let is_known = |symbol: &Held| {
            let known = symbols.find_held(symbol).and_then(|name| symbols.literal(name));
            known.is_some_and(|known| known == literal || literal == Literal::TRUE)
        };
        let length = if let Some(stream) = &mut circuit.stream {
            // A stream needs the text, and the term only to look among the program's own names.
            self.text.clear();
            name.spell_name(arguments, &mut self.text)?;
            if symbols.len() == 0 || !is_known(&Held::apply(name, arguments)?) {
                stream.output(&self.text, literal.is_open().then_some(literal).as_slice())?;
            }
            self.text.len()
        } else {
            let symbol = Held::apply(name, arguments)?;
            let length = symbol.symbol().require_short()?;
            if !is_known(&symbol) {
                if needs_atom && literal == Literal::TRUE {
                    literal = circuit.atom().into();
                    circuit.rule(&[literal.atom()], &[]);
                }
                self.atoms.push(NamedAtom { symbol, literal });
            }
            length
        };
        context.host.work(1 + length / BYTES_PER_STEP).map_err(Error::Stopped)
    }

    /// Moves the names into the program.
    pub fn apply(&mut self, selected: Option<&[Signature]>, program: &mut Program) {
        // The clones of a program share its names, so writing to them may cost a copy.
        if self.atoms.is_empty() && self.terms.is_empty() && selected.is_none() {
            return;
        }
        let symbols = Arc::make_mut(&mut program.symbols);
        if let Some(selected) = selected {
            symbols.select_signatures(selected);
        }
        for NamedAtom { symbol, literal } in std::mem::take(&mut self.atoms) {
            symbols.add_atom(symbol, literal);
        }
        for (&term, condition) in self.terms.iter().zip(self.conditions.rows()) {
            symbols.add_term(term, condition);
        }
    }
}
