//! Rules: their heads, bodies and literals.

use super::aggregate::{Bounded, Range};
use super::state::Plain;
use crate::error::Error;
use crate::program::{Atom, Literal, RuleRef};
use crate::syntax::ast::{self, BodyItem, Conditional, LiteralKind, Sign};

impl Plain<'_> {
    /// Adds a disjunction. A literal that is not an atom derives nothing, so its opposite goes to
    /// the body.
    pub fn disjunction(&mut self, head: &[Conditional], body: &[BodyItem]) -> Result<(), Error> {
        let (mut atoms, mut opposites) = (Vec::new(), Vec::new());
        for disjunct in head {
            let literal = self.unconditional(disjunct)?;
            match (&literal.kind, literal.sign) {
                (LiteralKind::Atom(atom), Sign::Plain) => atoms.push(self.atom(atom)?),
                (_, sign) => self.push_literal(literal, sign.opposite(), &mut opposites)?,
            }
        }
        self.rule(None, &atoms, opposites, body)
    }

    /// Adds a rule whose body is `literals` and `body`.
    pub fn rule(
        &mut self,
        choice: Option<Bounded>,
        head: &[Atom],
        mut literals: Vec<Literal>,
        body: &[BodyItem],
    ) -> Result<(), Error> {
        let free = choice.as_ref().is_none_or(|choice| choice.range == Range::ALL);
        match body {
            [BodyItem::Aggregate(Sign::Plain, only)] if free && literals.is_empty() => {
                let bounded = self.aggregate(only)?;
                if bounded.range.high == Range::ALL.high {
                    let rule = bounded.sum.rule(choice.is_some(), head, bounded.range.low);
                    return self.builder.batch.rule(rule);
                }
                literals = self.bounds(&bounded)?;
            }
            _ => literals.append(&mut self.body(body)?),
        }
        let rule = RuleRef { choice: choice.is_some(), ..RuleRef::plain(head, &literals) };
        self.builder.batch.rule(rule)?;
        if let Some(choice) = choice {
            for within in self.bounds(&choice)? {
                literals.push(!within);
                self.builder.batch.rule(RuleRef::plain(&[], &literals))?;
                literals.pop();
            }
        }
        Ok(())
    }

    pub fn body(&mut self, body: &[BodyItem]) -> Result<Vec<Literal>, Error> {
        let mut literals = Vec::new();
        for item in body {
            match item {
                BodyItem::Literal(conditional) => {
                    let literal = self.unconditional(conditional)?;
                    self.push_literal(literal, literal.sign, &mut literals)?;
                }
                BodyItem::Aggregate(sign, aggregate) => {
                    let bounded = self.aggregate(aggregate)?;
                    let bounds = self.bounds(&bounded)?;
                    if *sign == Sign::Plain {
                        literals.extend(bounds);
                    } else {
                        let holds = self.builder.define(&[bounds])?;
                        literals.push(self.builder.negated(holds, *sign)?);
                    }
                }
            }
        }
        Ok(literals)
    }

    /// Appends a literal under this sign instead of its own, unless it is always true.
    pub fn push_literal(
        &mut self,
        literal: &ast::Literal,
        sign: Sign,
        literals: &mut Vec<Literal>,
    ) -> Result<(), Error> {
        match &literal.kind {
            LiteralKind::Atom(atom) => {
                let atom = self.atom(atom)?;
                literals.push(self.builder.negated(atom, sign)?);
            }
            LiteralKind::Boolean(value) if *value != (sign == Sign::Not) => {}
            LiteralKind::Boolean(_) => literals.push(self.builder.constant(false)),
            LiteralKind::Chain(first, _) => {
                self.term(first, &mut String::new())?;
                return Err(self.needs_grounder(literal.span, "the comparison"));
            }
        }
        Ok(())
    }

    fn unconditional<'c>(&self, conditional: &'c Conditional) -> Result<&'c ast::Literal, Error> {
        match conditional {
            Conditional { literal, condition: None } => Ok(literal),
            _ => Err(self.needs_grounder(conditional.literal.span, "the conditional literal `:`")),
        }
    }
}
