//! Terms and atoms. What has several values becomes a variable, with a goal that gives them.

use super::{Lowering, Variable};
use crate::ground::load::constants::names_in;
use crate::ground::rule::{Goal, Pattern};
use crate::ground::tables::Predicate;
use crate::ground::term::{Slot, Term};
use crate::message::{Fault, MessageKind, Remark, Span};
use crate::symbol::Symbol;
use crate::syntax::MAX_DEPTH;
use crate::syntax::ast::{self, Signature, TermKind, Unary};

impl Lowering<'_> {
    /// The term itself, or the chosen alternative of a pool.
    pub(super) fn chosen<'t>(&mut self, mut term: &'t ast::Term) -> &'t ast::Term {
        while let TermKind::Pool(alternatives) = &term.kind {
            term = &alternatives[self.picks.pick(alternatives.len())];
        }
        term
    }

    pub(super) fn term(&mut self, term: &ast::Term, goals: &mut Vec<Goal>) -> Result<Term, Fault> {
        let (term, span) = (self.chosen(term), term.span);
        self.size += 1;
        Ok(match &term.kind {
            TermKind::Symbol(symbol) => self.symbol(*symbol, span, 0)?,
            TermKind::Variable(name) => Term::Variable(self.variable(*name, term.span)),
            TermKind::Anonymous => {
                Term::Variable(self.add_variable(Variable { name: None, span: Some(term.span) }))
            }
            TermKind::Function(name, arguments) => {
                Term::Function(*name, self.terms(arguments, goals)?.into()).folded()
            }
            TermKind::Unary(operation, operand) => {
                Term::Unary(*operation, self.term(operand, goals)?.into(), span).folded()
            }
            TermKind::Binary(operation, operands) => {
                Term::Binary(*operation, self.pair(operands, goals)?, span).folded()
            }
            TermKind::Interval(bounds) => {
                let (bounds, slot) = (self.pair(bounds, goals)?, self.fresh());
                goals.push(Goal::Range(slot, bounds, span));
                Term::Variable(slot)
            }
            TermKind::Call(name, arguments) => {
                let (arguments, slot) = (self.terms(arguments, goals)?, self.fresh());
                goals.push(Goal::Call(slot, *name, arguments.into(), span));
                Term::Variable(slot)
            }
            TermKind::Pool(_) => unreachable!("an alternative was chosen"),
        })
    }

    pub(super) fn terms(
        &mut self,
        terms: &[ast::Term],
        goals: &mut Vec<Goal>,
    ) -> Result<Vec<Term>, Fault> {
        let mut lowered = Vec::with_capacity(terms.len());
        for term in terms {
            lowered.push(self.term(term, goals)?);
        }
        Ok(lowered)
    }

    pub(super) fn pair(
        &mut self,
        [left, right]: &[ast::Term; 2],
        goals: &mut Vec<Goal>,
    ) -> Result<Box<[Term; 2]>, Fault> {
        Ok(Box::new([self.term(left, goals)?, self.term(right, goals)?]))
    }

    pub(super) fn variable(&mut self, name: Symbol, span: Span) -> Slot {
        self.slots.get(&name).copied().unwrap_or_else(|| {
            let slot = self.add_variable(Variable { name: Some(name), span: Some(span) });
            self.slots.insert(name, slot);
            slot
        })
    }

    /// The slot of a parameter, unless a constant has its name.
    fn parameter(&self, name: Symbol) -> Option<Slot> {
        self.parameters
            .iter()
            .position(|&known| known == name)
            .filter(|_| !self.constants.has(name))
    }

    /// A ground term, which is taken apart as far as it has parameters.
    fn symbol(&self, symbol: Symbol, span: Span, depth: usize) -> Result<Term, Fault> {
        let is_open = || names_in(symbol).any(|name| self.parameter(name).is_some());
        let parts = symbol.split().filter(|_| !self.parameters.is_empty() && is_open());
        let Some((name, arguments)) = parts else {
            return Ok(self
                .constants
                .substitute(symbol)
                .map_or_else(|| Term::undefined(span), Term::Value));
        };
        if depth > MAX_DEPTH {
            let text = format!("a term with parameters nests over {MAX_DEPTH} deep");
            return Err(Remark::new(MessageKind::Limit, span, text));
        }
        let term = match self.parameter(name.unsigned()) {
            Some(slot) if arguments.len() == 0 => Term::Variable(slot),
            _ => {
                let arguments =
                    arguments.iter().map(|argument| self.symbol(argument, span, depth + 1));
                Term::Function(name.unsigned(), arguments.collect::<Result<_, _>>()?)
            }
        };
        Ok(if name.is_negative() { Term::Unary(Unary::Minus, term.into(), span) } else { term })
    }

    /// The predicate of an atom, and its arguments as they are written.
    pub(super) fn predicate<'t>(&mut self, atom: &'t ast::Term) -> (Predicate, &'t [ast::Term]) {
        let (negative, unsigned) = match &atom.kind {
            TermKind::Unary(Unary::Minus, operand) => (true, &**operand),
            _ => (false, atom),
        };
        let (name, arguments) = self.chosen(unsigned).as_atom().expect("the parser checks atoms");
        let name = name.negated().filter(|_| negative).unwrap_or(name);
        (self.tables.predicate(Signature { name, arity: arguments.len() }), arguments)
    }

    pub(super) fn atom(
        &mut self,
        atom: &ast::Term,
        goals: &mut Vec<Goal>,
    ) -> Result<Pattern, Fault> {
        let (predicate, arguments) = self.predicate(atom);
        Ok(Pattern { predicate, arguments: self.terms(arguments, goals)?.into() })
    }

    /// A value or a variable that is equal to the term.
    pub(super) fn simple(&mut self, term: Term, goals: &mut Vec<Goal>) -> Term {
        if matches!(term, Term::Value(_) | Term::Variable(_)) {
            return term;
        }
        let variable = Term::Variable(self.fresh());
        goals.push(Goal::equation(variable.clone(), term));
        variable
    }

    /// Moves what matching cannot solve into equations. A join is then free to read the atom
    /// before or after it knows the variables of those.
    pub(super) fn make_pattern(&mut self, term: &mut Term, goals: &mut Vec<Goal>) {
        let parameters = self.parameters.len();
        if let Term::Function(_, arguments) = term {
            arguments.iter_mut().for_each(|argument| self.make_pattern(argument, goals));
        } else if !term.is_pattern(&|slot| slot < parameters, true) {
            *term = self.simple(std::mem::replace(term, Term::number(0)), goals);
        }
    }
}
