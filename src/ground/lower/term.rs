//! Terms and atoms. What has several values becomes a variable, with a goal that gives them.
//!
//! So does a subterm of [`MAX_HEIGHT`], with an equation. All later passes may then recurse over
//! terms, which is fastest, on however small a stack.

use super::{Lowering, Variable};
use crate::ground::load::constants::names_in;
use crate::ground::rule::{Goal, Pattern};
use crate::ground::tables::Predicate;
use crate::ground::term::{Slot, Term};
use crate::message::{Diagnostic, Fault, MessageKind, Span};
use crate::symbol::Symbol;
use crate::syntax::MAX_DEPTH;
use crate::syntax::ast::{self, Signature, TermKind, Unary};
use crate::syntax::fold::fold;
use std::vec::Drain;

/// A lowered term nests at most about this deep.
const MAX_HEIGHT: usize = 32;

/// A lowered term, and how deep it nests.
struct Subterm {
    term: Term,
    height: usize,
}

/// A written term that is no pool. Its span is that of the pool that it was chosen from, if any.
#[derive(Clone, Copy)]
struct Chosen<'t> {
    term: &'t ast::Term,
    span: Span,
}

fn height_over(operands: &[Subterm]) -> usize {
    operands.iter().map(|operand| operand.height + 1).max().unwrap_or(0)
}

impl Lowering<'_> {
    /// The term itself, or the chosen alternative of a pool.
    pub(super) fn chosen<'t>(&mut self, mut term: &'t ast::Term) -> &'t ast::Term {
        while let TermKind::Pool(alternatives) = &term.kind {
            term = &alternatives[self.picks.pick(alternatives.len())];
        }
        term
    }

    pub(super) fn term(&mut self, term: &ast::Term, goals: &mut Vec<Goal>) -> Result<Term, Fault> {
        let root = Chosen { term: self.chosen(term), span: term.span };
        let lowered = fold(
            &mut (self, goals),
            root,
            |(this, _), parent, position| {
                let child = parent.term.children().get(position)?;
                Some(Chosen { term: this.chosen(child), span: child.span })
            },
            |(this, goals), written, operands| this.subterm(written, operands, goals),
        );
        Ok(lowered?.term)
    }

    /// Lowers a term whose operands are done.
    fn subterm(
        &mut self,
        Chosen { term: written, span }: Chosen<'_>,
        operands: Drain<'_, Subterm>,
        goals: &mut Vec<Goal>,
    ) -> Result<Subterm, Fault> {
        self.size += 1;
        let height = height_over(operands.as_slice());
        let mut operands = operands.map(|operand| operand.term);
        let mut operand = || operands.next().expect("an operator has its operands");
        let term = match &written.kind {
            TermKind::Symbol(symbol) => return self.symbol(*symbol, span, goals),
            TermKind::Variable(name) => Term::Variable(self.variable(*name, written.span)),
            TermKind::Anonymous => {
                let span = Some(written.span);
                Term::Variable(self.add_variable(Variable { span, ..Variable::default() }))
            }
            TermKind::Function(name, _) => Term::Function(*name, operands.collect()).folded(),
            TermKind::Unary(operation, _) => {
                Term::Unary(*operation, operand().into(), span).folded()
            }
            TermKind::Binary(operation, _) => {
                Term::Binary(*operation, [operand(), operand()].into(), span).folded()
            }
            TermKind::Interval(_) => {
                let slot = self.fresh();
                goals.push(Goal::Range(slot, [operand(), operand()].into(), span));
                Term::Variable(slot)
            }
            TermKind::Call(name, _) => {
                let slot = self.fresh();
                goals.push(Goal::Call(slot, *name, operands.collect(), span));
                Term::Variable(slot)
            }
            TermKind::Pool(_) => unreachable!("an alternative was chosen"),
        };
        Ok(self.shallow(term, height, goals))
    }

    /// A term that nests up to `height` deep, or if that is too much, one that stands for it.
    fn shallow(&mut self, term: Term, height: usize, goals: &mut Vec<Goal>) -> Subterm {
        if term.children().is_empty() {
            return Subterm { term, height: 0 };
        } else if height < MAX_HEIGHT {
            return Subterm { term, height };
        } else if term.is_known(&|_| false)
            && let Err(span) = term.evaluate(&[])
        {
            return Subterm { term: Term::undefined(span), height: 1 };
        }
        let wraps_anonymous = self.has_anonymous(&term);
        let slot = self.add_variable(Variable { wraps_anonymous, ..Variable::default() });
        goals.push(Goal::equation(Term::Variable(slot), term));
        Subterm { term: Term::Variable(slot), height: 0 }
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
            let slot = self.add_variable(Variable {
                name: Some(name),
                span: Some(span),
                wraps_anonymous: false,
            });
            self.slots.insert(name, slot);
            slot
        })
    }

    /// The slot of a parameter, unless a constant has its name.
    fn parameter(&self, name: Symbol) -> Option<Slot> {
        let slot = self.parameters.iter().position(|&known| known == name)?;
        if self.constants.has(name) { None } else { Some(slot) }
    }

    /// A ground term, which is taken apart if it has parameters.
    fn symbol(
        &mut self,
        symbol: Symbol,
        span: Span,
        goals: &mut Vec<Goal>,
    ) -> Result<Subterm, Fault> {
        let is_parameter = |name| self.parameter(name).is_some();
        if self.parameters.is_empty() || !names_in(symbol).any(is_parameter) {
            return Ok(Subterm { term: self.value(symbol, span), height: 0 });
        }
        fold(
            &mut (self, goals),
            (symbol, 0),
            |_, (symbol, depth), position| Some((symbol.argument(position)?, depth + 1)),
            |(this, goals), (symbol, depth), arguments| {
                let height = height_over(arguments.as_slice()) + usize::from(symbol.is_negative());
                let term = this.part_of_symbol(symbol, arguments, span);
                if depth > MAX_DEPTH && !matches!(term, Term::Value(_)) {
                    let text = format!("a term with parameters nests over {MAX_DEPTH} deep");
                    return Err(Diagnostic::new(MessageKind::Limit, span, text));
                }
                Ok(this.shallow(term, height, goals))
            },
        )
    }

    /// The term for a symbol whose arguments are done.
    fn part_of_symbol(&self, symbol: Symbol, arguments: Drain<'_, Subterm>, span: Span) -> Term {
        let unsigned = match (symbol.split(), self.parameter(symbol.unsigned())) {
            (_, Some(slot)) => Term::Variable(slot),
            (Some((name, _)), _) if arguments.len() > 0 => {
                Term::Function(name.unsigned(), arguments.map(|a| a.term).collect()).folded()
            }
            _ => return self.value(symbol, span),
        };
        if symbol.is_negative() {
            return Term::Unary(Unary::Minus, unsigned.into(), span).folded();
        }
        unsigned
    }

    /// A symbol without parameters, with its constants replaced.
    fn value(&self, symbol: Symbol, span: Span) -> Term {
        self.constants.substitute(symbol).map_or_else(|| Term::undefined(span), Term::Value)
    }

    /// The predicate of an atom, and its arguments as they are written.
    pub(super) fn predicate<'t>(&mut self, atom: &'t ast::Term) -> (Predicate, &'t [ast::Term]) {
        let (negative, unsigned) = match &atom.kind {
            TermKind::Unary(Unary::Minus, operand) => (true, &**operand),
            _ => (false, atom),
        };
        let (name, arguments) = self.chosen(unsigned).as_atom().expect("the parser checks atoms");
        let name = if negative { name.negated().unwrap_or(name) } else { name };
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
