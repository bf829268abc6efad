//! Choices and aggregates with numeric bounds and no negative weight.
//!
//! Such an aggregate is convex, so it is the conjunction of "the lower bound is reached" and "it
//! is not the case that the upper bound is passed", also inside a positive cycle.

use super::Parser;
use super::builder::{Sum, Tuples};
use super::term::Shape;
use crate::{Atom, Error, Literal};

/// The values that the guards of an aggregate allow, ends included.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ALL: Range = Range { low: 0, high: i64::MAX };
}

pub(super) struct Aggregate {
    pub sum: Sum,
    pub range: Range,
}

pub(super) fn is_relation(token: &str) -> bool {
    matches!(token, "<" | "<=" | ">" | ">=" | "=" | "==" | "!=" | "<>")
}

pub(super) fn starts_aggregate(token: &str) -> bool {
    matches!(token, "{" | "#count" | "#sum" | "#min" | "#max")
}

impl<'a> Parser<'a> {
    /// Reads on from a term that is followed by a relation or an aggregate.
    pub fn left_guard(&mut self, bound: Shape) -> Result<Range, Error> {
        let start = self.lexer;
        let relation = self.relation()?;
        if !starts_aggregate(self.lexer.text) {
            return Err(start.needs_grounder(&format!("the comparison `{relation}`")));
        }
        let mirrored = match relation {
            "<" => ">",
            "<=" => ">=",
            ">" => "<",
            ">=" => "<=",
            other => other,
        };
        self.narrow(Range::ALL, mirrored, bound)
    }

    fn right_guard(&mut self, range: Range) -> Result<Range, Error> {
        if matches!(self.lexer.text, "." | "," | ";" | ":-" | "") {
            return Ok(range);
        }
        let relation = self.relation()?;
        let bound = self.lexer.term(&mut String::new())?;
        self.narrow(range, relation, bound)
    }

    /// Reads the relation of a guard, which is `<=` if it is left out.
    fn relation(&mut self) -> Result<&'a str, Error> {
        let text = self.lexer.text;
        if is_relation(text) { self.lexer.advance().map(|()| text) } else { Ok("<=") }
    }

    /// Keeps the values that stand in the relation to the bound.
    fn narrow(&self, range: Range, relation: &str, bound: Shape) -> Result<Range, Error> {
        let Shape::Number(bound) = bound else {
            return Err(self.lexer.needs_grounder("a bound that is not a number"));
        };
        let bound = i64::from(bound);
        let (low, high) = match relation {
            "<" => (0, bound - 1),
            "<=" => (0, bound),
            ">" => (bound + 1, i64::MAX),
            ">=" => (bound, i64::MAX),
            "=" | "==" => (bound, bound),
            _ => return Err(self.lexer.needs_grounder(&format!("an aggregate with `{relation}`"))),
        };
        Ok(Range { low: range.low.max(low), high: range.high.min(high) })
    }

    /// The literals that together say that an aggregate is within its range.
    pub fn bounds(&mut self, Aggregate { sum, range }: &Aggregate) -> Result<Vec<Literal>, Error> {
        let mut literals = Vec::new();
        if range.low > Range::ALL.low {
            literals.push(self.builder.reaches(sum, range.low)?.into());
        }
        if range.high < Range::ALL.high {
            literals.push(!self.builder.reaches(sum, range.high + 1)?);
        }
        Ok(literals)
    }

    /// Reads `{ a ; b }` and its right guard as a head.
    pub fn choice(&mut self, range: Range, head: &mut Vec<Atom>) -> Result<Aggregate, Error> {
        if self.lexer.text != "{" {
            return Err(self.lexer.needs_grounder(&format!("`{}` in a head", self.lexer.text)));
        }
        let literals = self.literal_set()?;
        head.extend(literals.iter().filter(|l| l.is_positive()).map(|l| l.atom()));
        Ok(Aggregate { sum: count(literals), range: self.right_guard(range)? })
    }

    /// Reads an aggregate and its right guard as part of a body.
    pub fn aggregate(&mut self, range: Range) -> Result<Aggregate, Error> {
        let sum = match self.lexer.text {
            "{" => count(self.literal_set()?),
            "#count" => self.tuple_set(false)?,
            "#sum" => self.tuple_set(true)?,
            other => return Err(self.lexer.needs_grounder(&format!("the aggregate `{other}`"))),
        };
        Ok(Aggregate { sum, range: self.right_guard(range)? })
    }

    /// Reads `{`, elements with `;` between them, and `}`.
    pub fn elements(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.lexer.expect("{")?;
        let mut more = self.lexer.text != "}";
        while more {
            element(self)?;
            more = self.lexer.eat(";")?;
        }
        if self.lexer.eat("}")? { Ok(()) } else { Err(self.lexer.expected("`;` or `}`")) }
    }

    /// Appends `,` and a term to `key` for as long as they follow.
    pub fn rest_of_tuple(&mut self, key: &mut String) -> Result<(), Error> {
        while self.lexer.eat(",")? {
            key.push(',');
            self.lexer.term(key)?;
        }
        Ok(())
    }

    fn literal_set(&mut self) -> Result<Vec<Literal>, Error> {
        let mut literals = Vec::new();
        self.elements(|parser| {
            let start = parser.lexer;
            let (literal, constant) = parser.literal()?;
            if constant {
                return Err(start.needs_grounder("`#true` or `#false` between braces"));
            }
            literals.push(literal);
            parser.refuse_condition()
        })?;
        Ok(literals)
    }

    fn tuple_set(&mut self, weighted: bool) -> Result<Sum, Error> {
        self.lexer.advance()?;
        if weighted && self.lexer.text == "+" {
            return Err(self.lexer.needs_grounder("the aggregate `#sum+`"));
        }
        let mut tuples = Tuples::default();
        self.elements(|parser| {
            let (start, mut key, mut first) = (parser.lexer, String::new(), Shape::Other);
            if start.text != ":" {
                first = parser.lexer.term(&mut key)?;
                parser.rest_of_tuple(&mut key)?;
            }
            let weight = match first {
                _ if !weighted => 1,
                Shape::Number(weight @ 0..) => weight,
                _ => return Err(start.needs_grounder("a weight that is not a natural number")),
            };
            tuples.insert(&key, weight, 0, parser.condition()?);
            Ok(())
        })?;
        self.builder.sum(&tuples)
    }
}

/// Counts each literal once, however often it is listed.
fn count(mut literals: Vec<Literal>) -> Sum {
    literals.sort_unstable();
    literals.dedup();
    Sum { weights: vec![1; literals.len()], literals }
}
