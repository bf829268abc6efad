//! The names that a call gives to its program.
//!
//! Only what is shown gets one, and externals, unless the caller wants all. Spelling can fail, so
//! the names wait here until the call is sure to succeed.

use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::tables::Predicate;
use crate::ground::tables::rows::Row;
use crate::program::{Literal, Program};
use crate::symbol::Symbol;
use crate::syntax::ast::Signature;
use crate::table::Table;
use std::sync::Arc;

/// Shared subterms let a short program describe names of astronomical length.
const MAX_NAME: usize = 1 << 24;

/// Appends `name(arguments)`, or without arguments any symbol.
pub(super) fn spell(name: Symbol, arguments: &[Symbol], out: &mut String) -> Result<(), Error> {
    name.spell_within(arguments, MAX_NAME, out).map_err(|_| {
        let start = name.apply(arguments).abridged();
        Error::TooLarge(format!("a name has at most 16 MiB, and `{start}` is longer"))
    })
}

#[derive(Default)]
pub(in crate::ground) struct Names {
    /// The names of atoms and then of terms, back to back, and where each ends.
    text: String,
    ends: Vec<usize>,
    /// For each atom its literal. Consecutive ones share a signature.
    literals: Vec<Literal>,
    runs: Vec<(Signature, usize)>,
    conditions: Table<Literal>,
    /// The predicates whose rows all have names now.
    pub complete: Vec<Predicate>,
}

impl Names {
    /// Spells what the call has added. A stream gets the names at once.
    pub fn collect(
        context: &mut Context<'_>,
        selected: Option<&[Signature]>,
        keep_hidden: bool,
    ) -> Result<Names, Error> {
        let mut names = Names::default();
        let signatures: Vec<_> = context.tables.signatures().collect();
        for (predicate, signature) in signatures {
            let relation = &context.tables[predicate];
            let new = relation.named..relation.rows.len();
            let shown = || match context
                .circuit
                .batch
                .program()
                .symbols
                .selection(&signature.to_string())
            {
                Some(true) => true,
                earlier => selected.map_or(earlier.is_none(), |listed| listed.contains(&signature)),
            };
            let all = keep_hidden && context.circuit.stream.is_none();
            if !new.is_empty() && (all || shown()) {
                new.into_iter().try_for_each(|row| names.add_atom(context, predicate, row, all))?;
                names.complete.push(predicate);
            }
        }
        if context.circuit.stream.is_none() {
            for (predicate, row) in std::mem::take(&mut context.directives.externals) {
                names.add_atom(context, predicate, row, false)?;
            }
        }
        names.conditions = std::mem::take(&mut context.directives.shown_conditions);
        for (number, term) in
            std::mem::take(&mut context.directives.shown_terms).into_iter().enumerate()
        {
            let start = names.text.len();
            spell(term, &[], &mut names.text)?;
            context.host.work(1 + (names.text.len() - start) / 8).map_err(Error::Stopped)?;
            match &mut context.circuit.stream {
                Some(stream) => {
                    stream.output(names.text.drain(..).as_str(), &names.conditions[number])?
                }
                None => names.ends.push(names.text.len()),
            }
        }
        Ok(names)
    }

    fn add_atom(
        &mut self,
        context: &mut Context<'_>,
        predicate: Predicate,
        row: Row,
        needs_atom: bool,
    ) -> Result<(), Error> {
        let (relation, start) = (&context.tables[predicate], self.text.len());
        let signature = relation.signature.expect("an auxiliary atom has no name");
        let (mut literal, circuit) = (relation.value(row), &mut context.circuit);
        spell(signature.name, relation.rows.get(row), &mut self.text)?;
        context.host.work(1 + (self.text.len() - start) / 8).map_err(Error::Stopped)?;
        let symbols = &circuit.batch.program().symbols;
        let known = if symbols.len() > 0 { symbols.meaning(&self.text[start..]) } else { None };
        if known.is_some_and(|known| known == literal || literal == Literal::TRUE) {
            self.text.truncate(start);
            return Ok(());
        } else if let Some(stream) = &mut circuit.stream {
            stream.output(&self.text, Some(literal).filter(|l| l.is_open()).as_slice())?;
            self.text.clear();
            return Ok(());
        } else if needs_atom && literal == Literal::TRUE {
            literal = circuit.atom().into();
            circuit.rule(&[literal.atom()], &[]);
        }
        self.ends.push(self.text.len());
        self.literals.push(literal);
        match self.runs.last_mut() {
            Some((last, count)) if *last == signature => *count += 1,
            _ => self.runs.push((signature, 1)),
        }
        Ok(())
    }

    pub fn apply(&self, selected: Option<&[Signature]>, program: &mut Program) {
        // Answer sets share the symbols, so writing to them may cost a copy.
        if self.ends.is_empty() && selected.is_none() {
            return;
        }
        let symbols = Arc::make_mut(&mut program.symbols);
        if let Some(selected) = selected {
            let signatures: Vec<String> = selected.iter().map(Signature::to_string).collect();
            symbols.select(signatures.iter().map(String::as_str));
        }
        symbols.reserve(self.ends.len());
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let mut names = starts.zip(&self.ends).map(|(start, &end)| &self.text[start..end]);
        let mut literals = self.literals.iter();
        for (signature, count) in &self.runs {
            let predicate = symbols.predicate(&signature.to_string());
            for (&literal, name) in literals.by_ref().take(*count).zip(names.by_ref()) {
                let symbol = symbols.intern(name);
                match literal {
                    Literal::TRUE => symbols.bind_fact(symbol, predicate),
                    _ => symbols.bind(symbol, literal.atom(), Some(predicate)),
                }
            }
        }
        for (name, condition) in names.zip(self.conditions.rows()) {
            let symbol = symbols.intern(name);
            symbols.add_condition(symbol, condition);
        }
    }
}
