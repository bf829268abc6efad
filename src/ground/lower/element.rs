//! The elements of aggregates, and conditional literals.
//!
//! These are lowered after all global parts of their statement, so any new variable is local.

use super::Lowering;
use super::goal::Anonymous;
use crate::ground::rule::{Aggregate, Case, Conditional, Element, Goal, Pattern, slots_of};
use crate::ground::term::Term;
use crate::message::{Fault, MessageKind};
use crate::symbol::Symbol;
use crate::syntax::ast::{self, Comparison, Function, LiteralKind, Sign, TermKind};

/// An atom of a head aggregate, and when it may be chosen.
pub(super) type Choice = (Pattern, Vec<Goal>);

impl Lowering<'_> {
    /// Lowers an aggregate whose guards are done. For one in a head, `choices` is filled.
    pub(super) fn aggregate(
        &mut self,
        (sign, aggregate): (Sign, &ast::Aggregate),
        guards: Vec<(Comparison, Term)>,
        body: &[Goal],
        mut choices: Option<&mut Vec<Choice>>,
    ) -> Result<Aggregate, Fault> {
        let (function, mut elements) = (aggregate.function.unwrap_or(Function::Count), Vec::new());
        let known_locals = self.scopes.locals.len();
        for written in &aggregate.elements {
            if choices.is_none() {
                written.tuple.iter().for_each(|term| self.report_globals(term));
            }
            self.each_pick(&mut |this| {
                let element = match choices.as_deref_mut() {
                    Some(choices) => {
                        this.head_element(written, aggregate, elements.len(), body, choices)?
                    }
                    None => this.body_element(written, elements.len(), body)?,
                };
                this.note_locals(this.globals);
                if function == Function::Count || !element.tuple.is_empty() {
                    elements.push(element);
                }
                Ok(())
            })?;
        }
        // clingo rewrites these aggregates before it checks their safety.
        if guards.is_empty() && (choices.is_none() || elements.len() == 1) {
            let locals = self.scopes.locals.drain(known_locals..);
            if choices.is_some() {
                self.scopes.bound_by_head.extend(locals.map(|local| local.0));
            }
        }
        let width = elements.iter().map(|element| element.tuple.len()).max().unwrap_or(0);
        if elements.iter().any(|element| element.tuple.len() < width) {
            self.size += width.saturating_mul(elements.len());
            self.check_size()?;
            for Element { tuple, .. } in &mut elements {
                tuple.resize(width + 1, Term::number(tuple.len() as i32));
            }
        }
        Ok(Aggregate { sign, function, guards, target: None, elements })
    }

    fn report_globals(&mut self, term: &ast::Term) {
        for term in term.subterms() {
            if matches!(&term.kind, TermKind::Variable(name) if self.slots.contains_key(name)) {
                let heading = "global variable in tuple of aggregate element";
                self.host.messages.info(MessageKind::GlobalVariable, term.span, heading);
            }
        }
    }

    fn body_element(
        &mut self,
        written: &ast::Element,
        number: usize,
        body: &[Goal],
    ) -> Result<Element, Fault> {
        let mut condition = Vec::new();
        let mut tuple = self.terms(&written.tuple, &mut condition)?;
        if let Some(literal) = &written.literal {
            self.literal(literal, literal.sign, Anonymous::Negated, &mut condition)?;
            tuple = identity(literal, &condition, number);
        }
        self.condition(&written.condition, &mut condition)?;
        self.secure(&mut condition, self.globals, body)?;
        Ok(Element { tuple, condition })
    }

    /// The literal of an element in a head binds nothing, but counts only if it holds.
    fn head_element(
        &mut self,
        written: &ast::Element,
        aggregate: &ast::Aggregate,
        number: usize,
        body: &[Goal],
        choices: &mut Vec<Choice>,
    ) -> Result<Element, Fault> {
        let (mut condition, mut own) = (Vec::new(), Vec::new());
        let mut tuple = self.terms(&written.tuple, &mut condition)?;
        let literal = written.literal.as_ref().expect("an element in a head has a literal");
        match &literal.kind {
            LiteralKind::Atom(atom) => {
                let atom = self.atom(atom, &mut condition)?;
                own.push(Goal::Atom(literal.sign, atom));
            }
            _ => self.literal(literal, literal.sign, Anonymous::Kept, &mut own)?,
        }
        let defined: Vec<Goal> = tuple_is_valid(&tuple, aggregate.function).collect();
        if aggregate.function.is_none() {
            tuple = identity(literal, &own, number);
        }
        condition
            .extend(own.extract_if(.., |goal| matches!(goal, Goal::Range(..) | Goal::Call(..))));
        self.condition(&written.condition, &mut condition)?;
        self.secure(&mut condition, self.globals, body)?;
        if let [Goal::Atom(Sign::Plain, atom)] = &own[..] {
            choices.push((atom.clone(), [&condition[..], &defined].concat()));
        }
        condition.append(&mut own);
        Ok(Element { tuple, condition })
    }

    /// Appends one conditional for each choice from the pools of the condition.
    pub(super) fn conditional(
        &mut self,
        written: &ast::Conditional,
        in_head: bool,
        body: &[Goal],
        conditionals: &mut Vec<Conditional>,
    ) -> Result<(), Fault> {
        self.each_pick(&mut |this| {
            let (mut condition, mut cases) = (Vec::new(), Vec::new());
            this.condition(written.condition.as_deref().unwrap_or_default(), &mut condition)?;
            this.secure(&mut condition, this.globals, body)?;
            let slots = this.variables.len();
            this.each_pick(&mut |this| {
                let mut case = this.case(&written.literal, in_head)?;
                this.secure(&mut case.goals, slots, body)?;
                this.note_locals(this.globals);
                cases.push(case);
                Ok(())
            })?;
            conditionals.push(Conditional { condition, slots, cases });
            Ok(())
        })
    }

    fn case(&mut self, literal: &ast::Literal, in_head: bool) -> Result<Case, Fault> {
        let (mut goals, mut atom) = (Vec::new(), None);
        match (&literal.kind, literal.sign) {
            _ if !in_head => self.literal(literal, literal.sign, Anonymous::Negated, &mut goals)?,
            (LiteralKind::Atom(term), Sign::Plain) => atom = Some(self.atom(term, &mut goals)?),
            (_, sign) => self.literal(literal, sign.opposite(), Anonymous::Kept, &mut goals)?,
        }
        Ok(Case { goals, atom })
    }
}

/// The tuple that a literal between bare braces counts as. Equal atoms with equal signs count
/// once. Anything else counts for each element, and each value of its variables.
fn identity(literal: &ast::Literal, goals: &[Goal], number: usize) -> Vec<Term> {
    match (&literal.kind, goals.last()) {
        (LiteralKind::Atom(_), Some(Goal::Atom(sign, atom))) => {
            let tag = Term::number(3 * atom.predicate.index() as i32 + *sign as i32);
            [tag].into_iter().chain(atom.arguments.iter().cloned()).collect()
        }
        _ => {
            let variables = slots_of(goals, []).into_iter().map(Term::Variable);
            [Term::number(-1 - number as i32)].into_iter().chain(variables).collect()
        }
    }
}

/// Goals that hold if the tuple has a value and, in a sum, a number as its weight.
fn tuple_is_valid(tuple: &[Term], function: Option<Function>) -> impl Iterator<Item = Goal> {
    let computed = tuple.iter().filter(|term| !term.children().is_empty());
    let weighted = matches!(function, Some(Function::Sum | Function::SumPlus));
    let weight = || tuple.first().cloned().unwrap_or(Term::Value(Symbol::EMPTY));
    let ends =
        weighted.then(|| [[Term::number(i32::MIN), weight()], [weight(), Term::number(i32::MAX)]]);
    let comparisons =
        computed.map(|term| [term.clone(), term.clone()]).chain(ends.into_iter().flatten());
    comparisons.map(|sides| Goal::Compare(Comparison::LessOrEqual, sides))
}
