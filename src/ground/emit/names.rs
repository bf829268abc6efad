//! The names that a call gives to its program.
//!
//! Only what is shown gets one, and externals, unless the caller wants all. A name can be too long, so
//! the names wait here until the call is sure to succeed.

use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::tables::rows::Row;
use crate::ground::tables::{Predicate, Tables};
use crate::program::{Atom, Literal, Program};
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
    complete: Vec<Predicate>,
    /// Whether those include the hidden ones.
    has_hidden: bool,
}

/// Which predicates get names. It lasts from call to call.
#[derive(Default)]
pub(in crate::ground) struct Naming {
    pub keep_hidden: bool,
    /// The signatures to show, once a `#show` hides the others.
    selected: Option<HashSet<Signature>>,
    /// Those of them that the program has not been told.
    untold: Vec<Signature>,
    /// The number of signatures that the program selected after the latest call.
    told: Option<usize>,
    /// Whether the latest call named the hidden atoms.
    had_hidden: bool,
}

impl Naming {
    /// Takes the signatures of new `#show` statements.
    pub fn select(&mut self, signatures: &mut Option<Vec<Signature>>) {
        if let Some(signatures) = signatures.take() {
            self.selected.get_or_insert_default().extend(&signatures);
            self.untold.extend(signatures);
        }
    }

    fn is_shown(&self, signature: Signature, program: &Program) -> bool {
        match (program.symbols.is_selected(signature), &self.selected) {
            (Some(true), _) | (None, None) => true,
            (_, selected) => selected.as_ref().is_some_and(|own| own.contains(&signature)),
        }
    }

    /// The predicates that may lack names, in order.
    fn candidates(&self, tables: &Tables, program: &Program, has_hidden: bool) -> Vec<Predicate> {
        if has_hidden && !self.had_hidden || program.symbols.selected_count() != self.told {
            return tables.signatures().map(|(predicate, _)| predicate).collect();
        }
        let mut predicates = [tables.unnamed.predicates(), tables.changed.predicates()].concat();
        predicates.extend(self.untold.iter().filter_map(|&signature| tables.find(signature)));
        predicates.sort_unstable();
        predicates.dedup();
        predicates
    }

    /// Names what the call has added. A stream gets the names at once. The name of an atom that
    /// `is_false` is free for another.
    pub fn collect(
        &self,
        context: &mut Context<'_>,
        is_false: &dyn Fn(Atom) -> bool,
    ) -> Result<Names, Error> {
        let has_hidden = self.keep_hidden && context.circuit.stream.is_none();
        let mut names = Names { has_hidden, ..Names::default() };
        let program = context.circuit.batch.program();
        for predicate in self.candidates(context.tables, program, has_hidden) {
            let (relation, program) = (&context.tables[predicate], context.circuit.batch.program());
            let Some(signature) = relation.signature else { continue };
            let new = relation.named..relation.rows.len();
            if !new.is_empty() && (has_hidden || self.is_shown(signature, program)) {
                let needs_atom = has_hidden || context.preserved.in_names();
                for row in new {
                    names.add_atom(context, predicate, row, needs_atom, is_false)?;
                }
                names.complete.push(predicate);
            }
        }
        if context.circuit.stream.is_none() {
            for (predicate, row) in std::mem::take(&mut context.directives.externals) {
                names.add_atom(context, predicate, row, false, is_false)?;
            }
        }
        names.add_terms(context)?;
        Ok(names)
    }

    /// Moves the names into the program, once the tables are committed.
    pub fn apply(&mut self, names: Names, tables: &mut Tables, program: &mut Program) {
        tables.unnamed.take();
        for &predicate in &names.complete {
            tables[predicate].named = tables[predicate].rows.len();
        }
        let (mut untold, count) =
            (std::mem::take(&mut self.untold), program.symbols.selected_count());
        if let Some(selected) = &self.selected {
            if count != self.told {
                untold = selected.iter().copied().collect();
            }
            if !untold.is_empty() || count.is_none() {
                Arc::make_mut(&mut program.symbols).select_signatures(&untold);
            }
        }
        (self.told, self.had_hidden) = (program.symbols.selected_count(), names.has_hidden);
        names.apply(program);
    }
}

impl Names {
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
        is_false: &dyn Fn(Atom) -> bool,
    ) -> Result<(), Error> {
        let relation = &context.tables[predicate];
        let name = relation.signature.expect("an auxiliary atom has no name").name;
        let (arguments, mut literal) = (relation.rows.get(row), relation.value(row));
        if literal == Literal::FALSE {
            return Ok(());
        }
        let symbols = &context.circuit.batch.program().symbols;
        let is_known = |symbol: &Held| {
            let known = symbols.find_held(symbol).and_then(|name| symbols.literal(name));
            let known = known.filter(|known| !known.is_open() || !is_false(known.atom()));
            known.is_some_and(|known| known == literal || literal == Literal::TRUE)
        };
        // A stream needs the text, and the term only to look among the program's own names.
        let is_streamed = context.circuit.stream.is_some();
        let needs_term = !is_streamed || symbols.len() > 0;
        let symbol = needs_term.then(|| Held::apply(name, arguments)).transpose()?;
        let length = match &symbol {
            Some(symbol) if !is_streamed => symbol.symbol().require_short()?,
            _ => {
                self.text.clear();
                name.spell_name(arguments, &mut self.text)?;
                self.text.len()
            }
        };
        if !symbol.as_ref().is_some_and(is_known) {
            if needs_atom && literal == Literal::TRUE {
                literal = context.fact_atom(predicate, row);
            }
            if let Some(stream) = &mut context.circuit.stream {
                stream.output(&self.text, literal.is_open().then_some(literal).as_slice())?;
            } else if let Some(symbol) = symbol {
                self.atoms.push(NamedAtom { symbol, literal });
            }
        }
        context.host.work(1 + length / BYTES_PER_STEP).map_err(Error::Stopped)
    }

    fn apply(self, program: &mut Program) {
        // The clones of a program share its names, so writing to them may cost a copy.
        if self.atoms.is_empty() && self.terms.is_empty() {
            return;
        }
        let symbols = Arc::make_mut(&mut program.symbols);
        for NamedAtom { symbol, literal } in self.atoms {
            symbols.add_atom(symbol, literal);
        }
        for (&term, condition) in self.terms.iter().zip(self.conditions.rows()) {
            symbols.add_term(term, condition);
        }
    }
}
