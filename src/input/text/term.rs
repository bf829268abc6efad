//! Ground terms, spelled as gringo prints them.
//!
//! Two terms are equal exactly when their spellings are, so a term is never more than a string.
//! Open parentheses are kept on a stack, and any depth takes linear time.

use super::lexer::{Kind, Lexer};
use crate::Error;
use std::fmt::Write;

/// Stands in for a parenthesis that turned out to be redundant. No term has it otherwise.
const ERASED: &str = "\n";

/// What a term is at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Number(i32),
    /// A constant or function, perhaps with a minus sign. Only these can be atoms.
    Function {
        arity: usize,
    },
    Other,
}

/// An open parenthesis.
struct Group {
    /// Its offset in the output.
    at: usize,
    function: bool,
    negative: bool,
    arguments: usize,
    comma: bool,
}

/// The spelling and shape of a text that is exactly one ground term.
pub(crate) fn normalise(text: &str) -> Option<(String, Shape)> {
    let (mut lexer, mut name) = (Lexer::new(text.as_bytes()).ok()?, String::new());
    let shape = lexer.leading_term(&mut name).ok()?;
    (lexer.kind == Kind::End).then_some((name, shape))
}

/// The predicate of an atom, with its sign.
pub(crate) fn predicate(atom: &str) -> &str {
    atom.split_once('(').map_or(atom, |(name, _)| name)
}

impl Lexer<'_> {
    /// Appends the next term to `out`.
    pub fn term(&mut self, out: &mut String) -> Result<Shape, Error> {
        let shape = self.leading_term(out)?;
        self.refuse_operator()?;
        Ok(shape)
    }

    /// As [`term`](Self::term), but whatever follows is left to the caller.
    pub fn leading_term(&mut self, out: &mut String) -> Result<Shape, Error> {
        let (start, mut open, mut erased) = (out.len(), Vec::<Group>::new(), false);
        loop {
            let mut shape = self.operand(out, &mut open)?;
            // Close groups, until one of them goes on with another argument.
            while let Some(group) = open.last_mut() {
                if shape.is_some() {
                    group.arguments += 1;
                    self.refuse_operator()?;
                }
                if (shape.is_some() || !group.function) && self.eat(",")? {
                    group.comma = true;
                    if group.arguments > 0 && (group.function || !matches!(self.text, ")" | ";")) {
                        out.push(',');
                        break;
                    }
                } else if shape.is_none() && !matches!(self.text, ")" | ";") {
                    break;
                }
                match self.text {
                    ")" => {}
                    ";" => return Err(self.needs_grounder("the pool `;`")),
                    _ => return Err(self.expected("`,` or `)`")),
                }
                match (group.function, group.arguments, group.comma) {
                    (true, 0, _) => _ = out.pop(),
                    (false, 1, false) if group.negative => {
                        return Err(self.needs_grounder("arithmetic with `-`"));
                    }
                    (false, 1, false) => {
                        out.replace_range(group.at..=group.at, ERASED);
                        erased = true;
                    }
                    (false, 1, true) => out.push_str(",)"),
                    _ => out.push(')'),
                }
                let function = Shape::Function { arity: group.arguments };
                shape = Some(if group.function { function } else { Shape::Other });
                open.pop();
                self.advance()?;
            }
            if let Some(shape) = shape.filter(|_| open.is_empty()) {
                if erased {
                    let term = out.split_off(start);
                    out.extend(term.split(ERASED));
                }
                return Ok(shape);
            }
        }
    }

    /// Reads a term without parts, or else up to the parenthesis that opens its parts.
    fn operand(&mut self, out: &mut String, open: &mut Vec<Group>) -> Result<Option<Shape>, Error> {
        let negative = self.eat("-")?;
        let function = self.kind == Kind::Name;
        let spelling = match (self.kind, self.text) {
            (Kind::Number, _) => {
                let value = self.number(negative)?;
                _ = write!(out, "{value}");
                return Ok(Some(Shape::Number(value)));
            }
            (Kind::Name, _) | (_, "(") => {
                out.extend(negative.then_some('-'));
                if function {
                    out.push_str(self.text);
                    self.advance()?;
                }
                if !self.eat("(")? {
                    return Ok(Some(Shape::Function { arity: 0 }));
                }
                open.push(Group { at: out.len(), function, negative, arguments: 0, comma: false });
                out.push('(');
                return Ok(None);
            }
            (Kind::String, text) => text,
            (_, "#inf" | "#infimum") => "#inf",
            (_, "#sup" | "#supremum") => "#sup",
            (Kind::Variable, name) => {
                return Err(self.needs_grounder(&format!("the variable `{name:.40}`")));
            }
            (_, "@") => return Err(self.needs_grounder("the external function `@`")),
            (_, "-" | "~" | "|") => return Err(self.arithmetic()),
            _ => {
                return Err(self.expected(if open.is_empty() {
                    "an atom or a term"
                } else {
                    "a term"
                }));
            }
        };
        if negative {
            return Err(self.needs_grounder("arithmetic with `-`"));
        }
        out.push_str(spelling);
        self.advance()?;
        Ok(Some(Shape::Other))
    }

    /// Reads a number token. gringo would let one beyond 32 bits wrap around.
    pub fn number(&mut self, negative: bool) -> Result<i32, Error> {
        let (digits, radix) = match self.text.split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0o", digits)) => (digits, 8),
            Some(("0b", digits)) => (digits, 2),
            _ => (self.text, 10),
        };
        let value = i64::from_str_radix(digits, radix).ok();
        let value = value.and_then(|n| i32::try_from(if negative { -n } else { n }).ok());
        let overflow = || self.malformed(format!("the number {:.40} overflows 32 bits", self.text));
        let value = value.ok_or_else(overflow)?;
        self.advance()?;
        Ok(value)
    }

    fn refuse_operator(&self) -> Result<(), Error> {
        match self.text {
            ".." => Err(self.needs_grounder("the interval `..`")),
            "+" | "-" | "*" | "/" | "\\" | "^" | "?" | "&" => Err(self.arithmetic()),
            _ => Ok(()),
        }
    }

    fn arithmetic(&self) -> Error {
        self.needs_grounder(&format!("arithmetic with `{}`", self.text))
    }
}
