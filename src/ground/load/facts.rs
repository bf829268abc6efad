//! Facts that wait for their part to be ground, stored back to back.

use crate::symbol::Symbol;
use crate::syntax::ast::{Conditional, Head, Literal, LiteralKind, Rule, Sign, Signature};

#[derive(Default)]
pub(in crate::ground) struct Facts {
    /// Consecutive facts of one predicate, and how many there are.
    runs: Vec<(Signature, usize)>,
    arguments: Vec<Symbol>,
}

impl Facts {
    pub fn push(&mut self, name: Symbol, arguments: impl ExactSizeIterator<Item = Symbol>) {
        let signature = Signature { name, arity: arguments.len() };
        match self.runs.last_mut() {
            Some((last, count)) if *last == signature => *count += 1,
            _ => self.runs.push((signature, 1)),
        }
        self.arguments.extend(arguments);
    }

    pub fn append(&mut self, mut other: Facts) {
        self.runs.append(&mut other.runs);
        self.arguments.append(&mut other.arguments);
    }

    /// Adds the rule if it is a fact that has nothing to evaluate, and says whether it is.
    pub fn take(&mut self, rule: &Rule) -> bool {
        if let (Head::Disjunction(head), []) = (&rule.head, &rule.body[..])
            && let [Conditional { literal, condition: None }] = &head[..]
            && let Literal { sign: Sign::Plain, kind: LiteralKind::Atom(atom), .. } = literal
            && let Some((name, arguments)) = atom.as_atom()
            && arguments.iter().all(|term| term.as_symbol().is_some())
        {
            self.push(name, arguments.iter().map(|term| term.as_symbol().unwrap_or(name)));
            return true;
        }
        false
    }

    /// The runs of facts, each with its signature.
    pub fn runs(&self) -> impl Iterator<Item = (Signature, impl Iterator<Item = &[Symbol]>)> {
        let mut rest = &self.arguments[..];
        self.runs.iter().map(move |&(signature, count)| {
            let (run, after) = rest.split_at(signature.arity * count);
            rest = after;
            (signature, (0..count).map(move |at| &run[at * signature.arity..][..signature.arity]))
        })
    }

    /// The facts with each argument replaced. One with an argument that has no value is dropped.
    pub fn mapped(&self, replace: impl Fn(Symbol) -> Option<Symbol>) -> Facts {
        let (mut facts, mut row) = (Facts::default(), Vec::new());
        for (signature, run) in self.runs() {
            for arguments in run {
                row.clear();
                row.extend(arguments.iter().map_while(|&argument| replace(argument)));
                if row.len() == signature.arity {
                    facts.push(signature.name, row.iter().copied());
                }
            }
        }
        facts
    }
}
