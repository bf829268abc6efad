//! Terms, by operator precedence.
//!
//! What waits for operands is kept on a stack, and ground arguments become symbols as soon as
//! they are closed. So a ground term of any depth takes linear time and no recursion.

use super::MAX_DEPTH;
use super::ast::{Binary, Term, TermKind, Unary};
use super::lexer::Kind;
use super::parser::Parser;
use crate::message::{Fault, MessageKind, Remark, Span};
use crate::symbol::{Symbol, SymbolKind};

/// A term and its depth.
type Operand = (Term, usize);

#[derive(Default)]
pub(super) struct Stacks {
    operands: Vec<Operand>,
    operators: Vec<Operator>,
    groups: Vec<Group>,
    symbols: Vec<Symbol>,
}

#[derive(Clone, Copy)]
enum Operator {
    Prefix(Unary, Span),
    /// With its strength. Without an operation it is `..`.
    Infix(Option<Binary>, u8),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Function(Symbol),
    Call(Symbol),
    Parenthesis,
    Absolute,
}

/// An open bracket.
struct Group {
    bracket: Bracket,
    start: Span,
    /// How many operators wait outside it.
    operators: usize,
    /// Where on the stack of operands its finished alternatives start, and its open arguments.
    alternatives: usize,
    arguments: usize,
    comma: bool,
}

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

impl Stacks {
    fn push(&mut self, kind: TermKind, span: Span, depth: usize) -> Result<(), Fault> {
        if depth > MAX_DEPTH {
            let text = format!("a term with variables or operators nests over {MAX_DEPTH} deep");
            return Err(Remark::new(MessageKind::Limit, span, text));
        }
        self.operands.push((Term { kind, span }, depth));
        Ok(())
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("an operator has its operands")
    }

    /// Takes the operands from `first` on, and gives the depth of a term over them.
    fn take(&mut self, first: usize) -> (Vec<Term>, usize) {
        let depth = self.operands[first..].iter().map(|operand| operand.1).max().unwrap_or(0);
        (self.operands.drain(first..).map(|operand| operand.0).collect(), depth + 1)
    }

    /// Applies the operators of the innermost group that are at least this strong.
    fn reduce(&mut self, least: u8) -> Result<(), Fault> {
        let outside = self.groups.last().map_or(0, |group| group.operators);
        let due = |top: &mut Operator| !matches!(*top, Operator::Infix(_, own) if own < least);
        while self.operators.len() > outside
            && let Some(operator) = self.operators.pop_if(due)
        {
            let (right, depth) = self.pop();
            match operator {
                Operator::Prefix(operation, start) => {
                    let span = start.to(right.span);
                    let signable =
                        |s: &Symbol| s.kind() == SymbolKind::Function && !s.is_negative();
                    let name =
                        right.as_symbol().filter(|s| operation == Unary::Minus && signable(s));
                    match name.and_then(Symbol::negated) {
                        Some(negated) => self.push(TermKind::Symbol(negated), span, 0)?,
                        None => {
                            self.push(TermKind::Unary(operation, right.into()), span, depth + 1)?
                        }
                    }
                }
                Operator::Infix(operation, _) => {
                    let (left, left_depth) = self.pop();
                    let (span, pair) = (left.span.to(right.span), Box::new([left, right]));
                    let kind = match operation {
                        Some(operation) => TermKind::Binary(operation, pair),
                        None => TermKind::Interval(pair),
                    };
                    self.push(kind, span, depth.max(left_depth) + 1)?;
                }
            }
        }
        Ok(())
    }

    fn open(&mut self, bracket: Bracket, start: Span) {
        let (operators, at) = (self.operators.len(), self.operands.len());
        let group =
            Group { bracket, start, operators, alternatives: at, arguments: at, comma: false };
        self.groups.push(group);
    }

    /// Makes one term of the arguments of a group that was just taken off the stack.
    fn close_alternative(&mut self, group: &Group, end: Span) -> Result<(), Fault> {
        let (span, arguments) = (group.start.to(end), &self.operands[group.arguments..]);
        let name = match group.bracket {
            Bracket::Parenthesis if arguments.len() == 1 && !group.comma => {
                // A message about `(A+B)*C` has to quote the parenthesis too.
                self.operands[group.arguments].0.span = span;
                return Ok(());
            }
            Bracket::Parenthesis => Symbol::EMPTY,
            Bracket::Function(name) => name,
            Bracket::Call(name) => {
                let (arguments, depth) = self.take(group.arguments);
                return self.push(TermKind::Call(name, arguments), span, depth);
            }
            Bracket::Absolute => {
                let (operand, depth) = self.pop();
                return self.push(
                    TermKind::Unary(Unary::Absolute, operand.into()),
                    span,
                    depth + 1,
                );
            }
        };
        if name == Symbol::EMPTY || arguments.is_empty() || !self.groups.is_empty() {
            self.symbols.clear();
            self.symbols.extend(arguments.iter().map_while(|operand| operand.0.as_symbol()));
            if self.symbols.len() == arguments.len() {
                self.operands.truncate(group.arguments);
                return self.push(TermKind::Symbol(name.apply(&self.symbols)), span, 0);
            }
        }
        let (arguments, depth) = self.take(group.arguments);
        self.push(TermKind::Function(name, arguments), span, depth)
    }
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
            (";", _) | (")", false) | ("|", true) => self.stacks.close_alternative(&group, end)?,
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
                    if mark == "-" && self.lexer.kind == Kind::Number {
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
