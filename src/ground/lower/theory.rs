//! Theory atoms: their checks against the definitions, their operators, and their rules.
//!
//! In its statement, a theory atom becomes an atom of an auxiliary predicate over its global
//! variables. A rule of its own then grounds the elements for each of those atoms.

use super::Lowering;
use crate::ground::rule::{Goal, Head, Pattern, slots_of};
use crate::ground::term::Term;
use crate::ground::theories::{Declared, Operators};
use crate::ground::theory_atom::{Element, Guard, Operation, Place, Postfix, TheoryAtom};
use crate::message::{Diagnostic, Fault, MessageKind, Span};
use crate::symbol::Symbol;
use crate::syntax::ast::{self, BodyItem, Sign, Signature, TermKind};
use crate::syntax::fold::fold;
use crate::syntax::theory::{
    self as written, OperatorDefinition, TheoryAtomType, TheoryOperatorType, TheoryTerm,
    TheoryTermKind,
};
use crate::theory::{BuiltIn, Kind};

/// A theory atom whose global terms are lowered, and whose elements are not yet.
pub(super) struct Opened<'a> {
    operators: Operators<'a>,
    atom: TheoryAtom,
    /// Whether it is built in only so that older programs are read, and has no effect.
    is_ignored: bool,
}

fn fault(span: Span, heading: &str, subject: impl std::fmt::Display) -> Fault {
    Diagnostic::new(MessageKind::Theory, span, format!("{heading}:\n  {subject}"))
}

/// Fails for what a `#theory` cannot rule out, but a built-in atom has no meaning for.
fn check_built_in(kind: Kind, written: &written::TheoryAtom) -> Result<(), Fault> {
    let name = format!("&{}", kind.name());
    if let (Some(relations), None) = (kind.relations(), &written.guard) {
        let hint = format!("after the braces comes one of {relations} and a term");
        return Err(fault(written.span, "missing guard", name).with_hint(Some(hint)));
    }
    if written.elements.iter().any(|element| element.tuple.len() != 1) {
        let hint = "`;` separates elements, and equal ones count each time".to_string();
        let heading = "each element must be one term";
        return Err(fault(written.span, heading, name).with_hint(Some(hint)));
    }
    Ok(())
}

fn operators_of(declared: Declared<'_>, term: Symbol, span: Span) -> Result<Operators<'_>, Fault> {
    declared.operators(term).ok_or_else(|| fault(span, "missing definition for term", term))
}

fn applied(operator: &OperatorDefinition) -> Operation {
    let arity = if operator.kind == TheoryOperatorType::Unary { 1 } else { 2 };
    Operation::Function(operator.name, arity)
}

/// Orders a flat term by Dijkstra's shunting-yard algorithm. Between equal priorities, the
/// associativity of the operator on the right decides.
fn resolve_operators(
    names: &[Vec<Symbol>],
    operands: impl Iterator<Item = Postfix>,
    operators: Operators<'_>,
    span: Span,
) -> Result<Postfix, Fault> {
    let (mut output, mut waiting) = (Postfix::new(), Vec::<&OperatorDefinition>::new());
    for (number, (names, mut operand)) in names.iter().zip(operands).enumerate() {
        for (position, &name) in names.iter().enumerate() {
            let is_unary = number == 0 || position > 0;
            let operator = operators.find(name, is_unary).ok_or_else(|| {
                let arity = if is_unary { "unary" } else { "binary" };
                let hint = format!(
                    "the `#theory` has no {arity} `{name}` for this term. Marks that \
                                    touch are one operator"
                );
                fault(span, "missing definition for operator", name).with_hint(Some(hint))
            })?;
            let goes_first = |left: &mut &OperatorDefinition| match operator.kind {
                TheoryOperatorType::Unary => false,
                TheoryOperatorType::BinaryLeft => left.priority >= operator.priority,
                TheoryOperatorType::BinaryRight => left.priority > operator.priority,
            };
            while let Some(left) = waiting.pop_if(goes_first) {
                output.push(applied(left));
            }
            waiting.push(operator);
        }
        output.append(&mut operand);
    }
    output.extend(waiting.into_iter().rev().map(applied));
    Ok(output)
}

impl<'a> Lowering<'a> {
    /// A rule whose head is a theory atom or a directive.
    pub(super) fn theory_rule(
        &mut self,
        written: &written::TheoryAtom,
        items: &[BodyItem],
        mut body: Vec<Goal>,
    ) -> Result<(), Fault> {
        let place = if items.is_empty() { Place::Directive } else { Place::Head };
        let opened = self.open_theory_atom(written, place, &mut body)?;
        if opened.is_ignored {
            return Ok(());
        }
        self.body(items, &mut body)?;
        let instance = self.close_theory_atom(written, opened, &body)?;
        self.push(Head::Disjunction(vec![instance]), body);
        Ok(())
    }

    /// The goal for a theory atom in a body, given the other goals, which bind all its variables.
    pub(super) fn theory_literal(
        &mut self,
        sign: Sign,
        written: &written::TheoryAtom,
        opened: Opened<'a>,
        goals: &[Goal],
    ) -> Result<Goal, Fault> {
        let instance = self.close_theory_atom(written, opened, goals)?;
        self.size += goals.len();
        self.check_size()?;
        self.push(Head::Offer(instance.clone()), goals.to_vec());
        Ok(Goal::Atom(sign, instance))
    }

    /// Lowers the name and the guard. `place` is [`Place::Directive`] for any head without a body.
    pub(super) fn open_theory_atom(
        &mut self,
        written: &written::TheoryAtom,
        place: Place,
        goals: &mut Vec<Goal>,
    ) -> Result<Opened<'a>, Fault> {
        let (name, arguments) = self.chosen(&written.name).as_atom().expect("the parser checks");
        let (signature, span) = (Signature { name, arity: arguments.len() }, written.span);
        let declared = self.theories.find(signature).ok_or_else(|| {
            let hint = "a `#theory` has to declare each theory atom".to_string();
            fault(span, "no definition found for theory atom", signature).with_hint(Some(hint))
        })?;
        let place = match (declared.atom.kind, place) {
            (TheoryAtomType::Directive, Place::Directive) => Ok(Place::Directive),
            (TheoryAtomType::Directive, Place::Head) => Err("theory directive used with body"),
            (TheoryAtomType::Directive, Place::Body) => Err("theory directive used in body"),
            (TheoryAtomType::Head, Place::Body) => Err("theory head atom used in body"),
            (_, Place::Body) => Ok(Place::Body),
            (TheoryAtomType::Body, _) => Err("theory body atom used in head"),
            _ => Ok(Place::Head),
        };
        let place = place.map_err(|heading| fault(span, heading, signature))?;
        let operators = operators_of(declared, declared.atom.term, span)?;
        let (mut built_in, mut is_ignored) = (None, false);
        if declared.is_built_in {
            let text = name.to_string();
            let kind = Kind::with_name(&text);
            kind.map_or(Ok(()), |kind| check_built_in(kind, written))?;
            built_in = kind.map(|kind| BuiltIn { kind, is_strict: place == Place::Body });
            is_ignored = kind.is_none() && BuiltIn::with_name(&text).is_none();
        }
        let name = Term::Function(name, self.terms(arguments, goals)?.into()).folded();
        let (name, mut guard) = (self.simple(name, goals), None);
        if let Some(written::TheoryGuard { operator, term }) = &written.guard {
            let Some(definition) = &declared.atom.guard else {
                return Err(fault(span, "unexpected guard", signature));
            };
            if !definition.operators.contains(operator) {
                let known = Vec::from_iter(definition.operators.iter().map(Symbol::to_string));
                let mut hint = format!("the guard of {signature} takes one of {}", known.join(" "));
                if known.iter().any(|known| format!("{known}-") == operator.to_string()) {
                    hint.push_str(". A minus sign after it needs a space");
                }
                return Err(fault(span, "unexpected operator", operator).with_hint(Some(hint)));
            }
            let term =
                self.theory_term(term, operators_of(declared, definition.term, span)?, goals)?;
            guard = Some(Guard { operator: *operator, term });
        }
        let atom = TheoryAtom { place, name, elements: Vec::new(), guard, built_in, span };
        Ok(Opened { operators, atom, is_ignored })
    }

    /// Lowers the elements and adds their rule. Returns the atom that stands for an instance.
    fn close_theory_atom(
        &mut self,
        written: &written::TheoryAtom,
        Opened { operators, mut atom, .. }: Opened<'a>,
        body: &[Goal],
    ) -> Result<Pattern, Fault> {
        let is_multiset = atom.built_in.is_some_and(|built_in| built_in.kind.is_multiset());
        for element in &written.elements {
            self.each_pick(&mut |this| {
                let (mut tuple, mut condition) = (Vec::new(), Vec::new());
                for term in &element.tuple {
                    tuple.append(&mut this.theory_term(term, operators, &mut condition)?);
                }
                this.condition(&element.condition, &mut condition)?;
                this.secure(&mut condition, this.globals, body)?;
                this.note_locals(this.globals);
                if is_multiset {
                    this.distinguish(&mut tuple, atom.elements.len());
                }
                atom.elements.push(Element { tuple, condition });
                Ok(())
            })?;
        }
        let mut inputs = slots_of(atom.goals(), atom.terms());
        inputs.retain(|&slot| slot < self.globals);
        let instance = self.auxiliary(inputs);
        self.push(Head::Theory(atom.into()), vec![Goal::Atom(Sign::Plain, instance.clone())]);
        Ok(instance)
    }

    /// Appends what tells the instances of an element from each other and from those of other
    /// elements: its position and its local variables. A first element without any needs neither.
    fn distinguish(&self, tuple: &mut Postfix, position: usize) {
        let is_named = |&slot: &usize| self.variables[slot].name.is_some();
        let locals = Vec::from_iter((self.globals..self.variables.len()).filter(is_named));
        if position > 0 || !locals.is_empty() {
            tuple.push(Operation::Value(Term::number(position as i32)));
        }
        tuple.extend(locals.into_iter().map(|slot| Operation::Value(Term::Variable(slot))));
    }

    fn theory_term(
        &mut self,
        term: &TheoryTerm,
        operators: Operators<'_>,
        goals: &mut Vec<Goal>,
    ) -> Result<Postfix, Fault> {
        fold(
            &mut (self, goals),
            term,
            |_, parent, position| parent.children().get(position),
            |(this, goals), term, parts: std::vec::Drain<'_, Postfix>| {
                this.size += 1;
                let last = match &term.kind {
                    TheoryTermKind::Symbol(symbol) => {
                        let symbol = ast::Term { kind: TermKind::Symbol(*symbol), span: term.span };
                        let value = this.term(&symbol, goals)?;
                        Operation::Value(this.simple(value, goals))
                    }
                    TheoryTermKind::Variable(name) => {
                        Operation::Value(Term::Variable(this.variable(*name, term.span)))
                    }
                    TheoryTermKind::Function(name, _) => Operation::Function(*name, parts.len()),
                    TheoryTermKind::Sequence(kind, _) => Operation::Sequence(*kind, parts.len()),
                    TheoryTermKind::Unparsed { operators: names, .. } => {
                        return resolve_operators(names, parts, operators, term.span);
                    }
                };
                Ok(parts.flatten().chain([last]).collect())
            },
        )
    }
}
