//! The values of `#const` names.

use crate::error::Error;
use crate::ground::host::Host;
use crate::ground::term::Term;
use crate::message::{Diagnostic, Fault, MessageKind, Span};
use crate::structure::strongly_connected;
use crate::symbol::Symbol;
use crate::syntax::ast::{self, Definition, TermKind};
use crate::syntax::fold::fold;
use crate::table::Table;
use hashbrown::HashMap;
use std::ops::Range;

#[derive(Default)]
pub(in crate::ground) struct Constants {
    /// By name, and by whether they override.
    definitions: HashMap<(Symbol, bool), (ast::Term, Span)>,
    /// What the caller has set, which beats all definitions.
    fixed: HashMap<Symbol, Symbol>,
    /// A constant such as `1/0` has no value.
    values: HashMap<Symbol, Option<Symbol>>,
    outdated: bool,
}

/// The names in a symbol that stand without arguments, signs aside.
pub(in crate::ground) fn names_in(symbol: Symbol) -> impl Iterator<Item = Symbol> {
    let (mut next, mut waiting) = (Some(symbol), Vec::new());
    std::iter::from_fn(move || {
        loop {
            match next.take().or_else(|| waiting.pop())?.split() {
                Some((name, arguments)) if arguments.len() == 0 => return Some(name.unsigned()),
                Some((_, arguments)) => waiting.extend(arguments.iter()),
                None => {}
            }
        }
    })
}

impl Constants {
    pub fn fix(&mut self, name: Symbol, value: Symbol) {
        self.fixed.insert(name, value);
        self.outdated = true;
    }

    /// Adds definitions. Those that clash with one of their rank come back as faults.
    pub fn define(&mut self, definitions: Vec<(Definition, Span)>, host: &Host) -> Vec<Fault> {
        let mut faults = Vec::new();
        for (Definition { name, value, overrides }, span) in definitions {
            self.outdated = true;
            if let Err(clash) = self.definitions.try_insert((name, overrides), (value, span)) {
                let hint =
                    format!("it is also defined at {}", host.messages.place(clash.entry.get().1));
                let text = format!("redefinition of constant `{name}`");
                faults
                    .push(Diagnostic::new(MessageKind::Constant, span, text).with_hint(Some(hint)));
            }
        }
        faults
    }

    /// Takes back the definitions at these offsets.
    pub fn forget(&mut self, extent: &Range<u32>) {
        self.definitions.retain(|_, (_, span)| !extent.contains(&span.start));
        self.outdated = true;
    }

    /// Works out all values. Each cycle comes back as a fault at its latest definition.
    pub fn resolve(&mut self, host: &mut Host) -> Result<Vec<Fault>, Error> {
        if !self.outdated {
            return Ok(Vec::new());
        }
        let beaten = |name, overrides: bool| {
            self.fixed.contains_key(&name)
                || !overrides && self.definitions.contains_key(&(name, true))
        };
        let winners = self.definitions.iter().filter(|(key, _)| !beaten(key.0, key.1));
        let mut winners: Vec<_> = winners.map(|(key, (term, span))| (*span, key.0, term)).collect();
        winners.sort_unstable_by_key(|winner| winner.0);
        let numbers: HashMap<Symbol, u32> =
            winners.iter().map(|winner| winner.1).zip(0..).collect();
        let mut uses = Table::default();
        for (.., term) in &winners {
            let names = term.subterms().filter_map(ast::Term::as_symbol).flat_map(names_in);
            uses.push(names.filter_map(|name| numbers.get(&name).copied()));
        }
        let mut known = Constants::default();
        known.values.extend(self.fixed.iter().map(|(&name, &value)| (name, Some(value))));
        let mut faults = Vec::new();
        for component in strongly_connected(&uses).rows() {
            let last = component.iter().copied().max().unwrap_or_default();
            let (span, name, term) = winners[last as usize];
            if component.len() > 1 || uses[last as usize].contains(&last) {
                let text = format!("cyclic constant definition: `{name}` depends on itself");
                faults.push(Diagnostic::new(MessageKind::Constant, span, text));
            } else {
                let value = known.evaluate(term, host)?;
                known.values.insert(name, value);
            }
        }
        (self.values, self.outdated) = (known.values, !faults.is_empty());
        Ok(faults)
    }

    /// The value of a term without variables, intervals and pools.
    pub fn evaluate(&self, term: &ast::Term, host: &mut Host) -> Result<Option<Symbol>, Error> {
        // A term without a value ends the work as an error does, but with `None`.
        let value = fold(
            host,
            term,
            |_, term, position| term.children().get(position),
            |host, term, values| self.apply(term, values.as_slice(), host)?.ok_or(None),
        );
        value.map(Some).or_else(|error: Option<Error>| error.map_or(Ok(None), Err))
    }

    /// The value of a term, given those of its children.
    fn apply(
        &self,
        term: &ast::Term,
        values: &[Symbol],
        host: &mut Host,
    ) -> Result<Option<Symbol>, Error> {
        let operand = |position: usize| Term::Value(values[position]);
        let value = match term.kind {
            TermKind::Symbol(symbol) => self.substitute(symbol),
            TermKind::Function(name, _) => Some(name.apply(values)),
            TermKind::Call(name, _) => {
                let results = host.call(name, values, term.span)?;
                (results.len() == 1).then(|| host.results[results.start])
            }
            TermKind::Unary(operation, _) => {
                Term::Unary(operation, operand(0).into(), term.span).evaluate(&[]).ok()
            }
            TermKind::Binary(operation, _) => {
                Term::Binary(operation, [operand(0), operand(1)].into(), term.span)
                    .evaluate(&[])
                    .ok()
            }
            _ => None,
        };
        if value.is_none() {
            host.messages.undefined(term.span);
        }
        Ok(value)
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn has(&self, name: Symbol) -> bool {
        self.values.contains_key(&name)
    }

    pub fn value(&self, name: Symbol) -> Option<Symbol> {
        *self.values.get(&name)?
    }

    /// The symbol with its constants replaced, if that has a value. Depth costs no recursion.
    pub fn substitute(&self, symbol: Symbol) -> Option<Symbol> {
        if self.is_empty() || !names_in(symbol).any(|name| self.has(name)) {
            return Some(symbol);
        }
        let (mut waiting, mut done) = (vec![(symbol, false)], Vec::new());
        while let Some((symbol, expanded)) = waiting.pop() {
            match symbol.split() {
                Some((name, arguments)) if expanded => {
                    let arguments = done.split_off(done.len() - arguments.len());
                    done.push(name.apply(&arguments));
                }
                Some((_, arguments)) if arguments.len() > 0 => {
                    waiting.push((symbol, true));
                    waiting.extend(arguments.iter().rev().map(|argument| (argument, false)));
                }
                Some((name, _)) if self.has(name.unsigned()) => {
                    let value = self.value(name.unsigned())?;
                    done.push(if name.is_negative() { value.negated()? } else { value });
                }
                _ => done.push(symbol),
            }
        }
        done.pop()
    }
}
