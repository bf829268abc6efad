//! Theory terms, elements and atoms, as clingo prints them.
//!
//! Each operation stands in brackets, so the text reads back alike under any priorities.

use super::rule::{Lazy, Spell};
use crate::program::{TheoryAtom, TheoryData, TheoryElementId, TheoryTerm, TheoryTermId};
use crate::syntax::lexer::OPERATOR_MARKS;
use crate::syntax::theory::TheorySequenceType;
use std::fmt::{self, Display, Formatter};

/// Whether a function with this name is written as an operation.
pub(super) fn is_operator(name: &str) -> bool {
    name == "not" || name.bytes().next().is_some_and(|first| OPERATOR_MARKS.contains(&first))
}

/// What has yet to be written of a term.
enum Piece<'a> {
    Text(&'a str),
    Term(TheoryTermId),
}

/// The operator as it stands between two operands.
fn infix(operator: &str) -> &str {
    if operator == "not" { " not " } else { operator }
}

impl TheoryData {
    /// A term as text, such as `f((x+1))`. Printing panics if the id is not from this step.
    pub fn display_term(&self, id: TheoryTermId) -> impl Display {
        Lazy(move |f: &mut Formatter<'_>| {
            let mut waiting = Vec::new();
            self.open_term(id, &mut waiting, f)?;
            while let Some(piece) = waiting.pop() {
                match piece {
                    Piece::Text(text) => f.write_str(text)?,
                    Piece::Term(id) => self.open_term(id, &mut waiting, f)?,
                }
            }
            Ok(())
        })
    }

    /// Writes a term up to its first argument, and stacks up the rest.
    fn open_term<'a>(
        &'a self,
        id: TheoryTermId,
        waiting: &mut Vec<Piece<'a>>,
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        let (term, mut separator) = (self.term(id), ",");
        let (opening, closing) = match term {
            TheoryTerm::Number(number @ 0..) => return write!(f, "{number}"),
            TheoryTerm::Number(number) => return write!(f, "({number})"),
            TheoryTerm::Symbol(text) => return f.write_str(text),
            TheoryTerm::Function("not", [_]) => (["(", "not "], ")"),
            TheoryTerm::Function(name, [] | [_]) if is_operator(name) => (["(", name], ")"),
            TheoryTerm::Function(name, [_, _]) if is_operator(name) => {
                separator = infix(name);
                (["(", ""], ")")
            }
            TheoryTerm::Function(name, _) => ([name, "("], ")"),
            TheoryTerm::Sequence(TheorySequenceType::Tuple, [_]) => (["(", ""], ",)"),
            TheoryTerm::Sequence(TheorySequenceType::Tuple, _) => (["(", ""], ")"),
            TheoryTerm::Sequence(TheorySequenceType::Set, _) => (["{", ""], "}"),
            TheoryTerm::Sequence(TheorySequenceType::List, _) => (["[", ""], "]"),
        };
        waiting.push(Piece::Text(closing));
        for (position, &argument) in term.arguments().iter().enumerate().rev() {
            waiting.push(Piece::Term(argument));
            if position > 0 {
                waiting.push(Piece::Text(separator));
            }
        }
        opening.into_iter().try_for_each(|text| f.write_str(text))
    }

    /// `x,1: p,not q`
    pub(crate) fn spell_element(
        &self,
        id: TheoryElementId,
        names: &impl Spell,
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        let element = self.element(id);
        for (position, &term) in element.terms.iter().enumerate() {
            write!(f, "{}{}", if position == 0 { "" } else { "," }, self.display_term(term))?;
        }
        if element.terms.is_empty() && element.condition.is_empty() {
            return f.write_str(": ");
        }
        names.list(": ", element.condition, ",").fmt(f)
    }

    /// `&a{x: p;y}<=2`
    pub(crate) fn spell_atom(
        &self,
        atom: TheoryAtom<'_>,
        names: &impl Spell,
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        write!(f, "&{}{{", self.display_term(atom.name))?;
        let mut separator = "";
        for &id in atom.elements {
            f.write_str(separator)?;
            // A colon that touches a semicolon would read as one operator.
            let element = self.element(id);
            if element.terms.is_empty() && !separator.is_empty() {
                f.write_str(" ")?;
            }
            self.spell_element(id, names, f)?;
            separator = ";";
        }
        f.write_str("}")?;
        let Some(guard) = atom.guard else { return Ok(()) };
        write!(f, "{}{}", infix(guard.operator), self.display_term(guard.term))
    }
}
