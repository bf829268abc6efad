//! Rules: their heads, bodies, literals and aggregates.

use super::ast::{
    Aggregate, BodyItem, Comparison, Conditional, Element, Function, Head, Literal, LiteralKind,
    Rule, Sign, Term, TermKind, Unary,
};
use super::lexer::{Kind, Lexer};
use super::parser::Parser;
use crate::message::{Diagnostic, Fault, MessageKind, Span};

/// What can stand under `not`.
enum Item {
    Literal(Literal),
    /// An aggregate, of which only the guard on its left has been read.
    Aggregate(Sign, Option<(Comparison, Term)>, Span),
    /// A theory atom, of which nothing has been read.
    Theory(Sign, Span),
}

fn comparison(token: &str) -> Option<Comparison> {
    Some(match token {
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        "=" | "==" => Comparison::Equal,
        "!=" | "<>" => Comparison::Unequal,
        _ => return None,
    })
}

fn starts_aggregate(token: &str) -> bool {
    matches!(token, "{" | "#count" | "#sum" | "#min" | "#max")
}

/// Checks that a term, which started at `start`, is an atom.
fn require_atom(term: Term, start: Lexer<'_>) -> Result<Term, Fault> {
    let mut first = start;
    first.eat("-")?;
    let unsigned = match &term.kind {
        TermKind::Unary(Unary::Minus, operand) => &operand.kind,
        other => other,
    };
    let compound = matches!(unsigned, TermKind::Binary(..) | TermKind::Interval(_));
    if first.kind == Kind::Name && !compound {
        return Ok(term);
    }
    let hint = "a name that starts with a capital letter is a variable";
    let hint = (first.kind == Kind::Variable).then(|| hint.into());
    Err(if compound {
        Diagnostic::new(MessageKind::Syntax, term.span, "expected an atom, but found arithmetic")
    } else {
        start.expected("an atom").with_hint(hint)
    })
}

impl Parser<'_> {
    pub(super) fn rule(&mut self) -> Result<Rule, Fault> {
        let start = self.lexer.span();
        let head = if self.lexer.text == ":-" { Head::Disjunction(vec![]) } else { self.head()? };
        let body = if self.lexer.eat(":-")? {
            self.body()?
        } else if self.lexer.eat(".")? {
            Vec::new()
        } else {
            return Err(self.lexer.expected("`.` or `:-`"));
        };
        Ok(Rule { head, body, span: self.lexer.since(start) })
    }

    fn head(&mut self) -> Result<Head, Fault> {
        let mut disjuncts = Vec::with_capacity(1);
        loop {
            match self.item()? {
                Item::Literal(literal) => disjuncts.push(self.conditional(literal)?),
                Item::Aggregate(Sign::Plain, guard, start) if disjuncts.is_empty() => {
                    return self.aggregate(guard, start, true).map(Head::Aggregate);
                }
                Item::Theory(Sign::Plain, start) if disjuncts.is_empty() => {
                    return Ok(Head::Theory(self.theory_atom(start)?.into()));
                }
                Item::Theory(..) => {
                    return Err(self.lexer.malformed("a theory atom must be the whole head"));
                }
                Item::Aggregate(..) => {
                    return Err(self.lexer.malformed("a choice must be the whole head"));
                }
            }
            // `v` is DLV's disjunction. For gringo no name can follow a literal.
            if !matches!(self.lexer.text, ";" | "|" | "," | "v") {
                return Ok(Head::Disjunction(disjuncts));
            }
            self.lexer.advance()?;
        }
    }

    /// Reads a body and its full stop.
    pub(super) fn body(&mut self) -> Result<Vec<BodyItem>, Fault> {
        let mut body = Vec::new();
        let mut more = self.lexer.text != ".";
        while more {
            body.push(match self.item()? {
                Item::Literal(literal) => BodyItem::Literal(self.conditional(literal)?),
                Item::Aggregate(sign, guard, start) => {
                    BodyItem::Aggregate(sign, self.aggregate(guard, start, false)?)
                }
                Item::Theory(sign, start) => {
                    BodyItem::Theory(sign, self.theory_atom(start)?.into())
                }
            });
            more = self.lexer.eat(",")? || self.lexer.eat(";")?;
        }
        if self.lexer.eat(".")? { Ok(body) } else { Err(self.lexer.expected("`,` or `.`")) }
    }

    fn conditional(&mut self, literal: Literal) -> Result<Conditional, Fault> {
        let condition = if self.lexer.text == ":" { Some(self.condition()?) } else { None };
        Ok(Conditional { literal, condition })
    }

    /// Reads `:` and a list of literals, if that is what follows.
    pub(super) fn condition(&mut self) -> Result<Vec<Literal>, Fault> {
        if !self.lexer.eat(":")? || matches!(self.lexer.text, ";" | "}" | "." | ":-") {
            return Ok(Vec::new());
        }
        self.list(",", Self::literal)
    }

    fn literal(&mut self) -> Result<Literal, Fault> {
        match self.item()? {
            Item::Literal(literal) => Ok(literal),
            Item::Aggregate(..) => Err(self.lexer.malformed("aggregates cannot be nested")),
            Item::Theory(..) => Err(self.lexer.malformed("theory atoms cannot be nested")),
        }
    }

    pub(super) fn atom(&mut self) -> Result<Term, Fault> {
        let start = self.lexer;
        require_atom(self.term()?, start)
    }

    fn item(&mut self) -> Result<Item, Fault> {
        let (start, mut sign) = (self.lexer.span(), Sign::Plain);
        while sign != Sign::NotNot && self.lexer.eat("not")? {
            sign = sign.opposite();
        }
        let first = self.lexer;
        let kind = match first.text {
            "&" => return Ok(Item::Theory(sign, start)),
            "#true" | "#false" => {
                self.lexer.advance()?;
                LiteralKind::Boolean(first.text == "#true")
            }
            token if starts_aggregate(token) => return Ok(Item::Aggregate(sign, None, start)),
            _ => {
                let (term, mut links) = (self.term()?, Vec::new());
                loop {
                    let comparison = self.comparison()?;
                    if links.is_empty() && starts_aggregate(self.lexer.text) {
                        let comparison = comparison.unwrap_or(Comparison::LessOrEqual).mirrored();
                        return Ok(Item::Aggregate(sign, Some((comparison, term)), start));
                    }
                    let Some(comparison) = comparison else { break };
                    links.push((comparison, self.term()?));
                }
                match links.len() {
                    0 => LiteralKind::Atom(require_atom(term, first)?),
                    _ => LiteralKind::Chain(term, links),
                }
            }
        };
        Ok(Item::Literal(Literal { sign, kind, span: self.lexer.since(start) }))
    }

    fn comparison(&mut self) -> Result<Option<Comparison>, Fault> {
        let found = comparison(self.lexer.text);
        if found.is_some() {
            self.lexer.advance()?;
        }
        Ok(found)
    }

    fn aggregate(
        &mut self,
        left: Option<(Comparison, Term)>,
        start: Span,
        in_head: bool,
    ) -> Result<Aggregate, Fault> {
        let word = self.lexer.text;
        if word != "{" {
            self.lexer.advance()?;
        }
        let function = match word {
            "#count" => Some(Function::Count),
            "#sum" if self.lexer.eat("+")? => Some(Function::SumPlus),
            "#sum" => Some(Function::Sum),
            "#min" => Some(Function::Min),
            "#max" => Some(Function::Max),
            _ => None,
        };
        let elements = self.braces(|parser| parser.element(function.is_some(), in_head))?;
        let mut guards = Vec::from_iter(left);
        if !matches!(self.lexer.text, "." | "," | ";" | ":-" | "") {
            guards.push((self.comparison()?.unwrap_or(Comparison::LessOrEqual), self.term()?));
        }
        Ok(Aggregate { function, guards, elements, span: self.lexer.since(start) })
    }

    fn element(&mut self, has_tuple: bool, in_head: bool) -> Result<Element, Fault> {
        let (start, mut tuple) = (self.lexer.span(), Vec::new());
        if has_tuple && self.lexer.text != ":" {
            tuple = self.list(",", Self::term)?;
        }
        if has_tuple && in_head {
            self.lexer.expect(":")?;
        }
        let literal = if in_head || !has_tuple { Some(self.literal()?) } else { None };
        let condition = self.condition()?;
        Ok(Element { tuple, literal, condition, span: self.lexer.since(start) })
    }
}
