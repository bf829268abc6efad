//! Terms, by operator precedence and without recursion.

use super::ast::{Binary, Term, TermKind, Unary};
use super::lexer::Kind;
use super::parser::Parser;
use super::stacks::{Bracket, Group, Operator};
use crate::message::Fault;
use crate::symbol::Symbol;

fn infix(token: &str) -> Option<(Option<Binary>, u8)> {
    Some(match token {
        ".." => (None, 1),
        "^" => (Some(Binary::Xor), 2),
        "?" => (Some(Binary::Or), 3),
        "&" => (Some(Binary::And), 4),
        "+" => (Some(Binary::Add), 5),
        "-" => (Some(Binary::Subtract), 5),
        "*" => (Some(Binary::Multiply), 6),
        "/" => (Some(Binary::Divide), 6),
        "\\" => (Some(Binary::Remainder), 6),
        "**" => (Some(Binary::Power), 7),
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn term(&mut self) -> Result<Term, Fault> {
        self.term_with(true)
    }

    /// As [`term`](Self::term), but an operator after its first operand is left to the caller.
    pub fn leading_term(&mut self) -> Result<Term, Fault> {
        self.term_with(false)
    }

    fn term_with(&mut self, operators: bool) -> Result<Term, Fault> {
        self.stacks.operands.clear();
        self.stacks.operators.clear();
        self.stacks.groups.clear();
        loop {
            self.operand()?;
            loop {
                let nested = !self.stacks.groups.is_empty();
                if let Some((operation, strength)) = infix(self.lexer.text)
                    && (operators || nested)
                {
                    self.stacks.reduce(strength + u8::from(operation == Some(Binary::Power)))?;
                    self.stacks.operators.push(Operator::Infix(operation, strength));
                    self.lexer.advance()?;
                    break;
                }
                self.stacks.reduce(0)?;
                let Some(group) = self.stacks.groups.pop() else { return Ok(self.stacks.pop().0) };
                if self.punctuation(group)? {
                    break;
                }
            }
        }
    }

    /// Reads what follows an argument, and says whether an operand is due.
    fn punctuation(&mut self, mut group: Group) -> Result<bool, Fault> {
        let (token, end) = (self.lexer.text, self.lexer.span());
        let absolute = group.bracket == Bracket::Absolute;
        match (token, absolute) {
            (",", false) => group.comma = true,
            (";", _) | (")", false) | ("|", true) => match self.stacks.is_faithful {
                true => self.stacks.keep_alternative(&group, self.lexer.since(end).end, end)?,
                false => self.stacks.close_alternative(&group, end)?,
            },
            _ => return Err(self.lexer.expected(if absolute { "`|`" } else { "`,` or `)`" })),
        }
        self.lexer.advance()?;
        let count = self.stacks.operands.len();
        if token == ";" {
            (group.arguments, group.comma) = (count, false);
        } else if token != "," {
            if count - group.alternatives > 1 {
                let (alternatives, depth) = self.stacks.take(group.alternatives);
                self.stacks.push(TermKind::Pool(alternatives), group.start.to(end), depth)?;
            }
            return Ok(false);
        }
        // Only a tuple may end in a comma, and `(,)` has nothing else.
        let ends = token == "," && group.bracket == Bracket::Parenthesis;
        let ends = ends && matches!(self.lexer.text, ")" | ";");
        if token == "," && !ends && count == group.arguments {
            return Err(self.lexer.expected("`)`"));
        }
        self.stacks.groups.push(group);
        Ok(!ends)
    }

    /// Whether the innermost group has no arguments, and may have none.
    fn at_empty_arguments(&self) -> bool {
        self.stacks.groups.last().is_some_and(|group| {
            let ends = matches!(self.lexer.text, ")" | ";")
                || self.lexer.text == "," && group.bracket == Bracket::Parenthesis;
            ends && group.bracket != Bracket::Absolute
                && group.arguments == self.stacks.operands.len()
                && group.operators == self.stacks.operators.len()
        })
    }

    /// Whether a minus sign becomes part of this number. The least has no opposite to stand for it.
    fn takes_sign(&self) -> bool {
        !self.stacks.is_faithful || self.lexer.number(false).is_err()
    }

    /// Reads prefixes and opening brackets, up to a term without parts or an empty list.
    fn operand(&mut self) -> Result<(), Fault> {
        loop {
            let start = self.lexer.span();
            let kind = match (self.lexer.kind, self.lexer.text) {
                (Kind::Number, _) => TermKind::Symbol(self.lexer.number(false)?.into()),
                (Kind::String, _) => TermKind::Symbol(Symbol::string(&self.lexer.string())),
                (Kind::Variable, "_") => TermKind::Anonymous,
                (Kind::Variable, name) => TermKind::Variable(Symbol::constant(name)),
                (_, "#inf" | "#infimum") => TermKind::Symbol(Symbol::INFIMUM),
                (_, "#sup" | "#supremum") => TermKind::Symbol(Symbol::SUPREMUM),
                (Kind::Name, _) | (_, "@") => {
                    let call = self.lexer.eat("@")?;
                    let name = self.name()?;
                    if self.lexer.eat("(")? {
                        let bracket = if call { Bracket::Call } else { Bracket::Function };
                        self.stacks.open(bracket(name), start);
                        continue;
                    }
                    let kind =
                        if call { TermKind::Call(name, vec![]) } else { TermKind::Symbol(name) };
                    return self.stacks.push(kind, self.lexer.since(start), 0);
                }
                (_, mark @ ("-" | "~" | "(" | "|")) => {
                    self.lexer.advance()?;
                    if mark == "-" && self.lexer.kind == Kind::Number && self.takes_sign() {
                        TermKind::Symbol(self.lexer.number(true)?.into())
                    } else {
                        match mark {
                            "-" => {
                                self.stacks.operators.push(Operator::Prefix(Unary::Minus, start))
                            }
                            "~" => self
                                .stacks
                                .operators
                                .push(Operator::Prefix(Unary::Complement, start)),
                            "(" => self.stacks.open(Bracket::Parenthesis, start),
                            _ => self.stacks.open(Bracket::Absolute, start),
                        }
                        continue;
                    }
                }
                _ if self.at_empty_arguments() => return Ok(()),
                _ if self.stacks.groups.is_empty() => {
                    return Err(self.lexer.expected("an atom or a term"));
                }
                _ => return Err(self.lexer.expected("a term")),
            };
            self.stacks.push(kind, start.to(self.lexer.span()), 0)?;
            return self.lexer.advance();
        }
    }

    pub(super) fn name(&mut self) -> Result<Symbol, Fault> {
        if self.lexer.kind != Kind::Name {
            return Err(self.lexer.expected("a name"));
        }
        let name = Symbol::constant(self.lexer.text);
        self.lexer.advance().map(|()| name)
    }
}
