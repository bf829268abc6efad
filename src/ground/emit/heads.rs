//! What a head without conditions does with one solution of its body.

use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::rule::{Head, Pattern};
use crate::ground::term::{Term, evaluate_all};
use crate::program::{Atom, Literal};
use crate::symbol::Symbol;

/// Room for the values of a head.
#[derive(Default)]
pub(in crate::ground) struct Emitter {
    row: Vec<Symbol>,
    terms: Vec<Symbol>,
    atoms: Vec<Atom>,
}

/// Fills `row`, or says which term is undefined and returns false.
#[inline]
pub(in crate::ground) fn defined(
    terms: &[Term],
    values: &[Symbol],
    row: &mut Vec<Symbol>,
    context: &mut Context<'_>,
) -> bool {
    evaluate_all(terms, values, row).map_err(|span| context.host.messages.undefined(span)).is_ok()
}

impl Emitter {
    #[inline]
    pub fn emit(
        &mut self,
        head: &Head,
        context: &mut Context<'_>,
        values: &[Symbol],
        body: &[Literal],
    ) -> Result<(), Error> {
        match head {
            Head::Disjunction(atoms) => match &atoms[..] {
                [] => context.circuit.rule(&[], body),
                [atom] if defined(&atom.arguments, values, &mut self.row, context) => {
                    let is_certain = body.len() == context.preserved.in_body;
                    let literal = context.derive(atom.predicate, &self.row, is_certain)?;
                    if literal.is_open() {
                        context.circuit.rule(&[literal.atom()], body);
                    }
                }
                [_] => {}
                _ => self.disjunction(atoms, context, values, body)?,
            },
            Head::Choice(atom) | Head::Offer(atom) => {
                if defined(&atom.arguments, values, &mut self.row, context) {
                    let literal = context.derive(atom.predicate, &self.row, false)?;
                    if literal.is_open() && matches!(head, Head::Choice(_)) {
                        context.circuit.choice(literal.atom(), body);
                    }
                }
            }
            _ => self.directive(head, context, values, body)?,
        }
        context.circuit.check()
    }

    fn disjunction(
        &mut self,
        atoms: &[Pattern],
        context: &mut Context<'_>,
        values: &[Symbol],
        body: &[Literal],
    ) -> Result<(), Error> {
        self.terms.clear();
        for atom in atoms {
            if !defined(&atom.arguments, values, &mut self.row, context)
                || context.tables[atom.predicate].value_of(&self.row) == Literal::TRUE
            {
                return Ok(());
            }
            self.terms.extend(&self.row);
        }
        self.atoms.clear();
        let mut rest = &self.terms[..];
        for atom in atoms {
            let row = rest.split_off(..atom.arguments.len()).unwrap_or_default();
            self.atoms.push(context.derive(atom.predicate, row, false)?.atom());
        }
        self.atoms.sort_unstable();
        self.atoms.dedup();
        context.circuit.rule(&self.atoms, body);
        Ok(())
    }

    fn directive(
        &mut self,
        head: &Head,
        context: &mut Context<'_>,
        values: &[Symbol],
        body: &[Literal],
    ) -> Result<(), Error> {
        let (atom, terms) = head.operands();
        let arguments = atom.map_or(&[][..], |atom| &atom.arguments);
        if !defined(arguments, values, &mut self.row, context)
            || !defined(terms, values, &mut self.terms, context)
        {
            return Ok(());
        }
        context.circuit.note_reads(body);
        let Emitter { row, terms, .. } = self;
        match head {
            Head::Show(_) => context.show(terms[0], body),
            Head::Cost(_) => context.cost(terms, body),
            Head::External(atom, _) => context.external(atom.predicate, row, terms[0])?,
            Head::Project(atom) => context.project(context.tables[atom.predicate].value_of(row)),
            Head::Edge(_) => context.edge(terms[0], terms[1], body)?,
            Head::Heuristic(atom, _) => {
                context.heuristic(context.tables[atom.predicate].value_of(row), terms, body);
            }
            _ => unreachable!("the head is a directive"),
        }
        Ok(())
    }
}
