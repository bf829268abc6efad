//! Which statements are propositional.
//!
//! Those have symbols for terms, no conditional literal, and only counts and sums with numeric
//! bounds and no negative weight. Such an aggregate is convex, so it is the conjunction of "the
//! lower bound is reached" and "the upper bound is not passed", also inside a positive cycle.

use crate::ground::load::constants::Constants;
use crate::message::Span;
use crate::program::External;
use crate::symbol::Symbol;
use crate::syntax::ast::{
    Aggregate, BodyItem, Comparison, Conditional, Cost, Element, Function, Head, Literal,
    LiteralKind, Rule, Term,
};
use crate::syntax::name::{symbol_of, unground_part};

/// The first thing in a statement that takes a join.
pub(in crate::ground) enum Obstacle<'t> {
    /// A term that is no symbol.
    Term(&'t Term),
    Construct(Span, &'static str),
    /// A weight to maximise whose opposite is no 32-bit number.
    Overflow(Span),
}

type Verdict<'t, T = ()> = Result<T, Obstacle<'t>>;

const CONDITIONAL: &str = "the conditional literal `:`";
const THEORY_ATOM: &str = "the theory atom";

/// Judges statements under the values of some constants.
#[derive(Clone, Copy)]
pub(in crate::ground) struct Screen<'c>(pub &'c Constants);

impl Screen<'_> {
    pub fn rule(self, Rule { head, body, span }: &Rule) -> Verdict<'_> {
        match head {
            Head::Disjunction(disjuncts) => {
                disjuncts.iter().try_for_each(|disjunct| self.unconditional(disjunct))?;
                self.body(body)
            }
            Head::Aggregate(Aggregate { function: Some(_), span, .. }) => {
                Err(Obstacle::Construct(*span, "an aggregate function in a head"))
            }
            Head::Aggregate(choice) => {
                self.aggregate(choice)?;
                self.body(body)
            }
            Head::Theory(atom) => Err(Obstacle::Construct(atom.span, THEORY_ATOM)),
            Head::Cost(cost) => {
                self.body(body)?;
                self.cost(cost)
            }
            Head::Show(term) => {
                self.term(term)?;
                self.body(body)
            }
            Head::External(atom, value) => {
                self.lone_atom(atom, body, "`#external` with a condition")?;
                value.iter().try_for_each(|value| match external_value(self.term(value)?) {
                    Some(_) => Ok(()),
                    None => Err(Obstacle::Construct(value.span, "this value of an `#external`")),
                })
            }
            Head::Project(atom) => self.lone_atom(atom, body, "`#project` with a condition"),
            Head::Edges(pairs) => {
                self.body(body)?;
                self.terms(pairs.as_flattened())
            }
            Head::Heuristic(_) => Err(Obstacle::Construct(*span, "`#heuristic`")),
        }
    }

    /// The value of a term.
    pub fn term(self, term: &Term) -> Verdict<'_, Symbol> {
        let value = symbol_of(term).and_then(|symbol| self.0.substitute(symbol));
        value.ok_or_else(|| Obstacle::Term(unground_part(term).unwrap_or(term)))
    }

    fn terms(self, terms: &[Term]) -> Verdict<'_> {
        terms.iter().try_for_each(|term| self.term(term).map(drop))
    }

    fn integer<'t>(self, term: &'t Term, otherwise: &'static str) -> Verdict<'t, i32> {
        self.term(term)?.as_number().ok_or(Obstacle::Construct(term.span, otherwise))
    }

    fn atom(self, atom: &Term) -> Verdict<'_> {
        if let Some(part) = unground_part(atom) {
            return Err(Obstacle::Term(part));
        }
        match atom.as_atom() {
            // Only a constant can leave a symbol without a value.
            Some((_, arguments)) if !self.0.is_empty() => self.terms(arguments),
            _ => Ok(()),
        }
    }

    /// A body only tells whether such a directive is kept.
    fn lone_atom<'t>(
        self,
        atom: &'t Term,
        body: &[BodyItem],
        otherwise: &'static str,
    ) -> Verdict<'t> {
        self.atom(atom)?;
        if body.is_empty() { Ok(()) } else { Err(Obstacle::Construct(atom.span, otherwise)) }
    }

    fn cost(self, cost: &Cost) -> Verdict<'_> {
        let weight = self.integer(&cost.weight, "a weight that is not a number")?;
        if cost.maximize && weight == i32::MIN {
            return Err(Obstacle::Overflow(cost.weight.span));
        }
        if let Some(priority) = &cost.priority {
            self.integer(priority, "a priority that is not a number")?;
        }
        self.terms(&cost.terms)
    }

    fn body(self, body: &[BodyItem]) -> Verdict<'_> {
        body.iter().try_for_each(|item| match item {
            BodyItem::Literal(conditional) => self.unconditional(conditional),
            BodyItem::Aggregate(_, aggregate) => self.aggregate(aggregate),
            BodyItem::Theory(_, atom) => Err(Obstacle::Construct(atom.span, THEORY_ATOM)),
        })
    }

    fn unconditional(self, Conditional { literal, condition }: &Conditional) -> Verdict<'_> {
        match condition {
            None => self.literal(literal),
            Some(_) => Err(Obstacle::Construct(literal.span, CONDITIONAL)),
        }
    }

    fn literal(self, literal: &Literal) -> Verdict<'_> {
        match &literal.kind {
            LiteralKind::Atom(atom) => self.atom(atom),
            LiteralKind::Boolean(_) => Ok(()),
            LiteralKind::Chain(first, _) => Err(match unground_part(first) {
                Some(part) => Obstacle::Term(part),
                None => Obstacle::Construct(literal.span, "the comparison"),
            }),
        }
    }

    fn aggregate(self, Aggregate { function, guards, elements, span }: &Aggregate) -> Verdict<'_> {
        let refuse = |construct| Err(Obstacle::Construct(*span, construct));
        match function {
            None => elements.iter().try_for_each(|element| self.bare_element(element))?,
            Some(Function::Count) => elements.iter().try_for_each(|e| self.element(e, false))?,
            Some(Function::Sum) => elements.iter().try_for_each(|e| self.element(e, true))?,
            Some(Function::SumPlus) => return refuse("the aggregate `#sum+`"),
            Some(Function::Min) => return refuse("the aggregate `#min`"),
            Some(Function::Max) => return refuse("the aggregate `#max`"),
        }
        for (comparison, bound) in guards {
            self.integer(bound, "a bound that is not a number")?;
            if *comparison == Comparison::Unequal {
                return refuse("an aggregate with `!=`");
            }
        }
        Ok(())
    }

    fn bare_element(self, Element { literal, condition, span, .. }: &Element) -> Verdict<'_> {
        let Some(literal) = literal else { return Ok(()) };
        if matches!(literal.kind, LiteralKind::Boolean(_)) {
            return Err(Obstacle::Construct(*span, "`#true` or `#false` between braces"));
        }
        self.literal(literal)?;
        if condition.is_empty() { Ok(()) } else { Err(Obstacle::Construct(*span, CONDITIONAL)) }
    }

    fn element(self, element: &Element, weighted: bool) -> Verdict<'_> {
        self.terms(&element.tuple)?;
        let weight = element.tuple.first().and_then(|term| self.term(term).ok()?.as_number());
        if weighted && !matches!(weight, Some(0..)) {
            return Err(Obstacle::Construct(element.span, "a weight that is not a natural number"));
        }
        element.condition.iter().try_for_each(|literal| self.literal(literal))
    }
}

/// The value that a term in `#external a. [term]` stands for.
pub(in crate::ground) fn external_value(word: Symbol) -> Option<External> {
    word.with_text(|text| word.has_signature(text, 0).then(|| External::from_word(text)))??
}
