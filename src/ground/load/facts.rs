//! Facts that wait for their part to be ground, stored back to back.

use crate::message::Span;
use crate::symbol::Symbol;
use crate::syntax::ast::{Conditional, Head, Literal, LiteralKind, Sign, Signature, Statement};

#[derive(Default)]
pub(in crate::ground) struct Facts {
    /// Consecutive facts of one predicate, and how many there are.
    runs: Vec<(Signature, usize)>,
    arguments: Vec<Symbol>,
    /// Where each is written. The span of one that came as a symbol is empty.
    spans: Vec<Span>,
}

/// Facts of one predicate that follow each other.
#[derive(Clone, Copy)]
pub(in crate::ground) struct Run<'a> {
    pub signature: Signature,
    /// Those of all the facts, back to back.
    pub arguments: &'a [Symbol],
    spans: &'a [Span],
}

impl<'a> Run<'a> {
    pub fn rows(self) -> impl Iterator<Item = (&'a [Symbol], Span)> {
        let (arguments, arity) = (self.arguments, self.signature.arity);
        self.spans
            .iter()
            .enumerate()
            .map(move |(at, &span)| (&arguments[at * arity..][..arity], span))
    }
}

impl Facts {
    pub fn push(
        &mut self,
        name: Symbol,
        arguments: impl ExactSizeIterator<Item = Symbol>,
        span: Span,
    ) {
        let signature = Signature { name, arity: arguments.len() };
        match self.runs.last_mut() {
            Some((last, count)) if *last == signature => *count += 1,
            _ => self.runs.push((signature, 1)),
        }
        self.arguments.extend(arguments);
        self.spans.push(span);
    }

    pub fn append(&mut self, mut other: Facts) {
        self.runs.append(&mut other.runs);
        self.arguments.append(&mut other.arguments);
        self.spans.append(&mut other.spans);
    }

    /// Adds the statement if it is a fact that has nothing to evaluate, and says whether it is.
    pub fn take(&mut self, statement: &Statement) -> bool {
        if let Statement::Rule(rule) = statement
            && let (Head::Disjunction(head), []) = (&rule.head, &rule.body[..])
            && let [Conditional { literal, condition: None }] = &head[..]
            && let Literal { sign: Sign::Plain, kind: LiteralKind::Atom(atom), .. } = literal
            && let Some((name, arguments)) = atom.as_atom()
            && arguments.iter().all(|term| term.as_symbol().is_some())
        {
            self.push(
                name,
                arguments.iter().map(|term| term.as_symbol().unwrap_or(name)),
                rule.span,
            );
            return true;
        }
        false
    }

    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let (mut arguments, mut spans) = (&self.arguments[..], &self.spans[..]);
        self.runs.iter().map(move |&(signature, count)| Run {
            signature,
            arguments: arguments.split_off(..signature.arity * count).unwrap_or_default(),
            spans: spans.split_off(..count).unwrap_or_default(),
        })
    }

    /// The facts with each argument replaced. One with an argument that has no value is left out,
    /// and its place goes to `undefined`.
    pub fn mapped(
        &self,
        replace: impl Fn(Symbol) -> Option<Symbol>,
        mut undefined: impl FnMut(Span),
    ) -> Facts {
        let (mut facts, mut row) = (Facts::default(), Vec::new());
        for run @ Run { signature, .. } in self.runs() {
            for (arguments, span) in run.rows() {
                row.clear();
                row.extend(arguments.iter().map_while(|&argument| replace(argument)));
                if row.len() == signature.arity {
                    facts.push(signature.name, row.iter().copied(), span);
                } else {
                    undefined(span);
                }
            }
        }
        facts
    }
}
