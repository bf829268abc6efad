//! Reading `#theory` definitions.

use super::lexer::Kind;
use super::parser::Parser;
use super::theory::{
    AtomDefinition, GuardDefinition, OperatorDefinition, TermDefinition, TheoryAtomType,
    TheoryDefinition, TheoryOperatorType,
};
use crate::message::{Fault, Span};
use crate::symbol::Symbol;

impl Parser<'_> {
    /// Reads what follows `#theory`.
    pub(super) fn theory_definition(&mut self, start: Span) -> Result<TheoryDefinition, Fault> {
        let (name, mut terms, mut atoms) = (self.name()?, Vec::new(), Vec::new());
        self.braces(|parser| {
            match parser.lexer.text {
                "&" => atoms.push(parser.atom_definition()?),
                _ => terms.push(parser.term_definition()?),
            }
            Ok(())
        })?;
        self.lexer.expect(".")?;
        Ok(TheoryDefinition { name, terms, atoms, span: self.lexer.since(start) })
    }

    fn term_definition(&mut self) -> Result<TermDefinition, Fault> {
        let (start, name) = (self.lexer.span(), self.name()?);
        let operators = self.braces(Self::operator_definition)?;
        Ok(TermDefinition { name, operators, span: self.lexer.since(start) })
    }

    fn operator_definition(&mut self) -> Result<OperatorDefinition, Fault> {
        use TheoryOperatorType::{BinaryLeft, BinaryRight, Unary};
        let (start, name) = (self.lexer.span(), self.required_operator()?);
        self.lexer.expect(":")?;
        let priority = self.natural_number()?;
        self.lexer.expect(",")?;
        let is_unary = self.word(&[("unary", true), ("binary", false)], "`unary` or `binary`")?;
        let kind = if is_unary {
            Unary
        } else {
            self.lexer.expect(",")?;
            self.word(&[("left", BinaryLeft), ("right", BinaryRight)], "`left` or `right`")?
        };
        Ok(OperatorDefinition { name, priority, kind, span: self.lexer.since(start) })
    }

    fn atom_definition(&mut self) -> Result<AtomDefinition, Fault> {
        use TheoryAtomType::{Any, Body, Directive, Head};
        let start = self.lexer.span();
        self.lexer.expect("&")?;
        let name = self.name()?;
        self.lexer.expect("/")?;
        let arity = self.natural_number()? as usize;
        self.lexer.expect(":")?;
        let term = self.name()?;
        self.lexer.expect(",")?;
        let guard = if self.lexer.text == "{" { Some(self.guard_definition()?) } else { None };
        let kinds = [("head", Head), ("body", Body), ("any", Any), ("directive", Directive)];
        let kind = self.word(&kinds, "`head`, `body`, `any` or `directive`")?;
        Ok(AtomDefinition { name, arity, term, guard, kind, span: self.lexer.since(start) })
    }

    /// Reads `{ operators }, term,`
    fn guard_definition(&mut self) -> Result<GuardDefinition, Fault> {
        self.lexer.expect("{")?;
        let is_empty = self.lexer.text == "}";
        let operators =
            if is_empty { Vec::new() } else { self.list(",", Self::required_operator)? };
        self.lexer.expect("}")?;
        self.lexer.expect(",")?;
        let term = self.name()?;
        self.lexer.expect(",").map(|()| GuardDefinition { operators, term })
    }

    fn required_operator(&mut self) -> Result<Symbol, Fault> {
        self.theory_operator()?.ok_or_else(|| self.lexer.expected("an operator"))
    }

    fn natural_number(&mut self) -> Result<i32, Fault> {
        if self.lexer.kind != Kind::Number {
            return Err(self.lexer.expected("a number"));
        }
        let number = self.lexer.number(false)?;
        self.lexer.advance().map(|()| number)
    }

    /// Reads one of these words, and returns what it stands for.
    fn word<T: Copy>(&mut self, words: &[(&str, T)], expected: &str) -> Result<T, Fault> {
        let found = words.iter().find(|(word, _)| *word == self.lexer.text);
        let &(_, meaning) = found.ok_or_else(|| self.lexer.expected(expected))?;
        self.lexer.advance().map(|()| meaning)
    }
}
