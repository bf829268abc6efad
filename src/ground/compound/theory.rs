//! The rule that grounds the elements of a theory atom, once all other rules of the call are ground.
//!
//! Until then each instance is an auxiliary atom, so a condition may depend on its own theory atom.
//! The first instance with some content becomes the theory atom. A later one with the same content
//! derives that atom if it is a head, and is derived from it if it is in a body.

use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::join::query::Query;
use crate::ground::join::question::{Question, Use};
use crate::ground::rule::{Rule, slots_of};
use crate::ground::term::Term;
use crate::ground::theory_atom::{Operation, Place, TheoryAtom, leaves};
use crate::message::{Diagnostic, MessageKind};
use crate::program::{
    self, Batch, Literal, SymbolCache, TheoryData, TheoryElement, TheoryElementId, TheoryGuard,
    TheoryTerm, TheoryTermId,
};
use crate::symbol::Symbol;
use crate::theory::Translator;
use std::borrow::Cow;

pub(in crate::ground) struct TheoryJob<'r> {
    atom: &'r TheoryAtom,
    /// One for each element.
    queries: Vec<Query<'r>>,
    operator: Option<String>,
    builder: TermBuilder,
    /// The reserved name of a built-in atom, once an instance has needed it.
    reserved_name: Option<TheoryTermId>,
    translator: Translator,
    /// Room for one instance.
    elements: Vec<TheoryElementId>,
    condition: Vec<Literal>,
}

#[derive(Default)]
struct TermBuilder {
    values: SymbolCache,
    /// The names of functions and operators.
    names: SymbolCache,
    stack: Vec<TheoryTermId>,
}

fn value(leaf: &Term, values: &[Symbol]) -> Symbol {
    leaf.evaluate(values).expect("a value or a variable is defined")
}

impl TermBuilder {
    /// Adds the terms that some operations make.
    fn build(
        &mut self,
        operations: &[Operation],
        values: &[Symbol],
        data: &mut TheoryData,
    ) -> Result<&[TheoryTermId], Error> {
        self.stack.clear();
        for operation in operations {
            let first = match operation {
                Operation::Value(_) => self.stack.len(),
                Operation::Function(_, arity) | Operation::Sequence(_, arity) => {
                    self.stack.len() - arity
                }
            };
            let id = match operation {
                Operation::Value(leaf) => data.add_symbol(value(leaf, values), &mut self.values)?,
                Operation::Function(name, _) => {
                    let name = self.name(*name, data)?;
                    data.add_function(name, &self.stack[first..])?
                }
                Operation::Sequence(kind, _) => {
                    data.add_term(TheoryTerm::Sequence(*kind, &self.stack[first..]))?
                }
            };
            self.stack.truncate(first);
            self.stack.push(id);
        }
        Ok(&self.stack)
    }

    fn name(&mut self, name: Symbol, data: &mut TheoryData) -> Result<TheoryTermId, Error> {
        if let Some(&known) = self.names.get(&name) {
            return Ok(known);
        }
        let id = data.add_term(TheoryTerm::Symbol(&text_of(name)))?;
        self.names.insert(name, id);
        Ok(id)
    }
}

fn text_of(name: Symbol) -> String {
    name.with_text(str::to_owned).unwrap_or_default()
}

impl<'r> TheoryJob<'r> {
    pub fn new(rule: &Rule, atom: &'r TheoryAtom, parameters: usize) -> Self {
        let queries = atom.elements.iter().map(|element| {
            Query::new(Question {
                goals: Cow::Borrowed(&element.condition),
                parameters,
                given: rule.globals,
                slots: rule.slots,
                outputs: slots_of([], leaves(&element.tuple)),
                recursive: Vec::new(),
                purpose: Use::Constraint,
            })
        });
        TheoryJob {
            atom,
            queries: queries.collect(),
            operator: atom.guard.as_ref().map(|guard| text_of(guard.operator)),
            builder: TermBuilder::default(),
            reserved_name: None,
            translator: Translator::default(),
            elements: Vec::new(),
            condition: Vec::new(),
        }
    }

    /// Takes an instance with its auxiliary atom, which a head that is a fact does not have.
    pub fn emit(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
        instance: &[Literal],
    ) -> Result<(), Error> {
        let (place, own) = (self.atom.place, instance.first().map(|literal| literal.atom()));
        // A theory atom that no ground statement has would be free, and double the answer sets.
        if place == Place::Body && !own.is_some_and(|own| context.circuit.is_read(own)) {
            return Ok(());
        }
        let name = self.name(&mut context.circuit.batch, values)?;
        self.collect_elements(context, values)?;
        let mut guard = None;
        if let (Some(lowered), Some(operator)) = (&self.atom.guard, &self.operator) {
            let term =
                self.builder.build(&lowered.term, values, context.circuit.batch.theory())?[0];
            guard = Some(TheoryGuard { operator, term });
        }
        let atom = match (place, own) {
            (Place::Directive, _) => None,
            (_, Some(own)) => Some(own),
            (_, None) => Some(context.circuit.atom()),
        };
        let content = program::TheoryAtom { atom, name, elements: &self.elements, guard };
        let data = context.circuit.batch.theory();
        let position = data.atoms().len();
        let shared = data.add_atom(content)?;
        if data.atoms().len() > position {
            self.translate(context, position)?;
        }
        match (shared, own) {
            (Some(shared), Some(own)) if shared == own => {}
            (Some(shared), Some(own)) if place == Place::Body => {
                context.circuit.rule(&[own], &[shared.into()]);
            }
            (Some(shared), _) => context.circuit.rule(&[shared], instance),
            (None, _) => {}
        }
        context.circuit.check()
    }

    fn name(&mut self, batch: &mut Batch<'_>, values: &[Symbol]) -> Result<TheoryTermId, Error> {
        match (self.atom.built_in, self.reserved_name) {
            (_, Some(known)) => Ok(known),
            (Some(built_in), None) => {
                let name = TheoryTerm::Symbol(built_in.name(batch.language()));
                Ok(*self.reserved_name.insert(batch.theory().add_term(name)?))
            }
            (None, None) => {
                batch.theory().add_symbol(value(&self.atom.name, values), &mut self.builder.values)
            }
        }
    }

    /// Adds the constraint of a new theory atom, if it is built in. An error gets the atom's place.
    fn translate(&mut self, context: &mut Context<'_>, position: usize) -> Result<(), Error> {
        self.translator.translate(&mut context.circuit.batch, position).map_err(|error| {
            let is_limit = matches!(error, Error::TooLarge(_));
            let kind = if is_limit { MessageKind::Limit } else { MessageKind::Theory };
            let (messages, span) = (&context.host.messages, self.atom.span);
            messages.error([Diagnostic::new(
                kind,
                span,
                messages.quoting(&error.to_string(), span),
            )])
        })
    }

    /// Leaves the set of the instance's elements in `elements`.
    fn collect_elements(
        &mut self,
        context: &mut Context<'_>,
        values: &mut [Symbol],
    ) -> Result<(), Error> {
        let TheoryJob { atom, queries, builder, elements, condition, .. } = self;
        elements.clear();
        for (element, query) in atom.elements.iter().zip(queries) {
            query.run(context, values, &mut |context, values, open| {
                context.host.work(element.tuple.len()).map_err(Error::Stopped)?;
                condition.clear();
                condition.extend(open);
                condition.sort_unstable_by_key(|&literal| (!literal.is_positive(), literal));
                condition.dedup();
                let data = context.circuit.batch.theory();
                let terms = builder.build(&element.tuple, values, data)?;
                elements.push(data.add_element(TheoryElement { terms, condition })?);
                Ok(true)
            })?;
        }
        elements.sort_unstable();
        elements.dedup();
        Ok(())
    }
}
