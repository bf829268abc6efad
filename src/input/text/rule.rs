//! Rules: their heads, bodies and literals.

use super::Parser;
use super::aggregate::{Aggregate, Range, is_relation, starts_aggregate};
use super::term::Shape;
use crate::program::RuleRef;
use crate::{Atom, Error, Literal};

/// What can stand under `not`.
enum Element {
    Atom(Atom),
    Constant(bool),
    /// An aggregate, of which only the guard on its left has been read.
    Aggregate(Range),
}

impl Parser<'_> {
    pub fn rule(&mut self) -> Result<(), Error> {
        let (mut head, mut body) = (Vec::new(), Vec::new());
        let choice = if self.lexer.text == ":-" { None } else { self.head(&mut head, &mut body)? };
        let weighted = if self.lexer.eat(":-")? {
            let plain_head = choice.as_ref().is_none_or(|choice| choice.range == Range::ALL);
            self.body(plain_head && body.is_empty(), &mut body)?
        } else if self.lexer.eat(".")? {
            None
        } else {
            return Err(self.lexer.expected("`.` or `:-`"));
        };
        self.builder.batch.rule(match &weighted {
            Some(Aggregate { sum, range }) => sum.rule(choice.is_some(), &head, range.low),
            None => RuleRef { choice: choice.is_some(), ..RuleRef::plain(&head, &body) },
        })?;
        if let Some(choice) = choice {
            for within in self.bounds(&choice)? {
                body.push(!within);
                self.builder.batch.rule(RuleRef::plain(&[], &body))?;
                body.pop();
            }
        }
        Ok(())
    }

    /// Reads a disjunction, or a choice, which is returned for its bounds. A literal that is not
    /// an atom derives nothing, so its opposite goes to the body.
    fn head(
        &mut self,
        head: &mut Vec<Atom>,
        body: &mut Vec<Literal>,
    ) -> Result<Option<Aggregate>, Error> {
        let start = self.lexer.start;
        loop {
            let first = self.lexer.start == start;
            match self.element()? {
                (0, Element::Atom(atom)) => head.push(atom),
                (nots, Element::Atom(atom)) => body.push(self.builder.negated(atom, 3 - nots)?),
                (_, Element::Constant(false)) => {}
                (_, Element::Constant(true)) => body.push(self.builder.constant(false)),
                (0, Element::Aggregate(range)) if first => {
                    return self.choice(range, head).map(Some);
                }
                _ => return Err(self.lexer.malformed("a choice must be the whole head")),
            }
            self.refuse_condition()?;
            // `v` is DLV's disjunction. For gringo no name can follow an atom.
            if !matches!(self.lexer.text, ";" | "|" | "," | "v") {
                return Ok(None);
            }
            self.lexer.advance()?;
        }
    }

    /// Reads a body and its full stop into `literals`. If `weighted` allows it, a body that is
    /// one aggregate with only a lower bound is returned instead.
    pub fn body(
        &mut self,
        mut weighted: bool,
        literals: &mut Vec<Literal>,
    ) -> Result<Option<Aggregate>, Error> {
        if self.lexer.eat(".")? {
            return Ok(None);
        }
        loop {
            match self.element()? {
                (nots, Element::Atom(atom)) => literals.push(self.builder.negated(atom, nots)?),
                (_, Element::Constant(true)) => {}
                (_, Element::Constant(false)) => literals.push(self.builder.constant(false)),
                (nots, Element::Aggregate(range)) => {
                    let aggregate = self.aggregate(range)?;
                    let monotone = nots == 0 && aggregate.range.high == Range::ALL.high;
                    if weighted && monotone && self.lexer.eat(".")? {
                        return Ok(Some(aggregate));
                    }
                    let bounds = self.bounds(&aggregate)?;
                    if nots == 0 {
                        literals.extend(bounds);
                    } else {
                        let holds = self.builder.define(&[bounds])?;
                        literals.push(self.builder.negated(holds, nots)?);
                    }
                }
            }
            self.refuse_condition()?;
            match self.lexer.text {
                "." => return self.lexer.advance().map(|()| None),
                "," | ";" => self.lexer.advance()?,
                _ => return Err(self.lexer.expected("`,` or `.`")),
            }
            weighted = false;
        }
    }

    /// Reads what may follow the tuple of an element: `:` and a list of literals.
    pub fn condition(&mut self) -> Result<Vec<Literal>, Error> {
        let mut literals = Vec::new();
        let mut more = self.lexer.eat(":")? && !matches!(self.lexer.text, ";" | "}");
        while more {
            literals.push(self.literal()?.0);
            more = self.lexer.eat(",")?;
        }
        Ok(literals)
    }

    /// Reads a literal, and says whether it is `#true` or `#false`.
    pub fn literal(&mut self) -> Result<(Literal, bool), Error> {
        match self.element()? {
            (nots, Element::Atom(atom)) => Ok((self.builder.negated(atom, nots)?, false)),
            (_, Element::Constant(value)) => Ok((self.builder.constant(value), true)),
            (_, Element::Aggregate(_)) => Err(self.lexer.malformed("aggregates cannot be nested")),
        }
    }

    pub fn refuse_condition(&self) -> Result<(), Error> {
        if self.lexer.text == ":" {
            return Err(self.lexer.needs_grounder("the conditional literal `:`"));
        }
        Ok(())
    }

    /// Reads up to two `not`, and what they apply to. A constant has them applied already.
    fn element(&mut self) -> Result<(usize, Element), Error> {
        let lexer = &mut self.lexer;
        let nots = if lexer.eat("not")? { 1 + usize::from(lexer.eat("not")?) } else { 0 };
        match lexer.text {
            "&" => return Err(lexer.needs_grounder("the theory atom `&`")),
            text @ ("#true" | "#false") => {
                lexer.advance()?;
                return Ok((nots, Element::Constant((text == "#true") != (nots == 1))));
            }
            text if starts_aggregate(text) => return Ok((nots, Element::Aggregate(Range::ALL))),
            _ => {}
        }
        let start = *lexer;
        self.name.clear();
        let shape = lexer.term(&mut self.name)?;
        if is_relation(lexer.text) || starts_aggregate(lexer.text) {
            return Ok((nots, Element::Aggregate(self.left_guard(shape)?)));
        }
        let Shape::Function { arity } = shape else { return Err(start.expected("an atom")) };
        Ok((nots, Element::Atom(self.builder.atom(&self.name, arity)?)))
    }
}
