//! The theory statements of aspif.
//!
//! A step may define its terms, elements and atoms in any order, use those of earlier steps, and
//! give their ids a new meaning. So definitions wait here, and the end of a step adds its atoms
//! with the parts that they need.

use super::errors::malformed;
use super::scanner::{MAX, Scanner};
use crate::error::Error;
use crate::program::{
    Atom, Batch, Literal, TheoryAtom, TheoryData, TheoryElement, TheoryElementId, TheoryGuard,
    TheoryTerm, TheoryTermId,
};
use crate::syntax::fold::fold;
use crate::syntax::theory::TheorySequenceType;
use crate::theory::Translator;
use hashbrown::HashMap;
use std::io::Read;

enum Term {
    Number(i32),
    Symbol(String),
    /// The name, and then the arguments.
    Function(Vec<u32>),
    Sequence(TheorySequenceType, Vec<u32>),
}

impl Term {
    fn parts(&self) -> &[u32] {
        match self {
            Term::Number(_) | Term::Symbol(_) => &[],
            Term::Function(parts) | Term::Sequence(_, parts) => parts,
        }
    }
}

struct Element {
    terms: Vec<u32>,
    condition: Vec<Literal>,
}

struct WaitingAtom {
    line: usize,
    atom: Option<Atom>,
    name: u32,
    elements: Vec<u32>,
    /// The operator and the term.
    guard: Option<[u32; 2]>,
}

/// A term or an element, with the number of the step that has defined it.
struct Definition<T> {
    step: usize,
    value: T,
}

/// The theory statements of one file, by the ids that it uses.
#[derive(Default)]
pub(super) struct TheoryStatements {
    step: usize,
    terms: HashMap<u32, Definition<Term>>,
    elements: HashMap<u32, Definition<Element>>,
    atoms: Vec<WaitingAtom>,
}

/// A count, and so many ids.
pub(super) fn read_ids(scanner: &mut Scanner<impl Read>, what: &str) -> Result<Vec<u32>, Error> {
    let mut ids = Vec::new();
    for _ in 0..scanner.natural("a number of ids")? {
        ids.push(scanner.natural(what)?);
    }
    Ok(ids)
}

/// Stores a definition, and says whether its step had none for the id.
fn define<T>(all: &mut HashMap<u32, Definition<T>>, id: u32, step: usize, value: T) -> bool {
    all.insert(id, Definition { step, value }).is_none_or(|former| former.step < step)
}

impl TheoryStatements {
    /// Reads the rest of a statement of type 0, 1 or 2.
    pub fn read_term(&mut self, scanner: &mut Scanner<impl Read>, kind: u32) -> Result<(), Error> {
        use TheorySequenceType::{List, Set, Tuple};
        let id = scanner.natural("a theory term")?;
        let term = match kind {
            0 => Term::Number(scanner.integer("a number")?),
            1 => {
                let mut text = String::new();
                scanner.counted_name(&mut text)?;
                Term::Symbol(text)
            }
            _ => {
                let name = scanner.number("the name of a theory function", -3..=MAX)?;
                let arguments = read_ids(scanner, "a theory term")?;
                match name {
                    -1 => Term::Sequence(Tuple, arguments),
                    -2 => Term::Sequence(Set, arguments),
                    -3 => Term::Sequence(List, arguments),
                    _ => Term::Function([&[name as u32], &arguments[..]].concat()),
                }
            }
        };
        let is_new = define(&mut self.terms, id, self.step, term);
        if is_new {
            Ok(())
        } else {
            Err(scanner.error(format!("redefinition of theory term {id}")))
        }
    }

    pub fn add_element(
        &mut self,
        line: usize,
        id: u32,
        terms: Vec<u32>,
        condition: Vec<Literal>,
    ) -> Result<(), Error> {
        let is_new = define(&mut self.elements, id, self.step, Element { terms, condition });
        if is_new {
            return Ok(());
        }
        Err(malformed(line, format!("redefinition of theory element {id}")))
    }

    /// Reads what follows the program's atom in a statement of type 5, or with a guard of type 6.
    pub fn read_atom(
        &mut self,
        scanner: &mut Scanner<impl Read>,
        atom: Option<Atom>,
        has_guard: bool,
    ) -> Result<(), Error> {
        let name = scanner.natural("a theory term")?;
        let elements = read_ids(scanner, "a theory element")?;
        let mut guard = None;
        if has_guard {
            guard = Some([scanner.natural("an operator")?, scanner.natural("a theory term")?]);
        }
        self.atoms.push(WaitingAtom { line: scanner.line, atom, name, elements, guard });
        Ok(())
    }

    /// Adds the atoms of the step.
    pub fn end_step(&mut self, batch: &mut Batch<'_>) -> Result<(), Error> {
        self.step += 1;
        let atoms = std::mem::take(&mut self.atoms);
        if atoms.is_empty() {
            return Ok(());
        }
        let (terms, elements) = Default::default();
        let mut resolver = Resolver { file: self, data: batch.theory(), terms, elements };
        // The atoms that are no repeats, by their lines and their positions in the step.
        let mut added = Vec::new();
        for atom in &atoms {
            let position = resolver.data.atoms().len();
            resolver.atom(atom).map_err(|error| malformed(atom.line, error.to_string()))?;
            if resolver.data.atoms().len() > position {
                added.push((atom.line, position));
            }
        }
        let mut translator = Translator::default();
        added.into_iter().try_for_each(|(line, position)| {
            translator
                .translate(batch, position)
                .map_err(|error| malformed(line, error.to_string()))
        })
    }
}

/// Turns the ids of the file into those of the program.
struct Resolver<'a> {
    file: &'a TheoryStatements,
    data: &'a mut TheoryData,
    /// A term whose parts are still being resolved has `None`.
    terms: HashMap<u32, Option<TheoryTermId>>,
    elements: HashMap<u32, TheoryElementId>,
}

impl Resolver<'_> {
    fn atom(&mut self, waiting: &WaitingAtom) -> Result<(), Error> {
        let name = self.term(waiting.name)?;
        let elements = waiting.elements.iter().map(|&id| self.element(id));
        let elements = &elements.collect::<Result<Vec<_>, _>>()?;
        let mut guard = None;
        if let Some([operator, term]) = waiting.guard {
            let definition = self.file.terms.get(&operator).map(|known| &known.value);
            let Some(Term::Symbol(operator)) = definition else {
                return Err(Error::Invalid(format!("the operator {operator} is no theory symbol")));
            };
            guard = Some(TheoryGuard { operator, term: self.term(term)? });
        }
        let atom = TheoryAtom { atom: waiting.atom, name, elements, guard };
        let known = self.data.atoms().len();
        self.data.add_distinct_atom(atom)?;
        if self.data.atoms().len() == known && self.data.is_objective(atom) {
            self.data.repeat_atom(atom)?;
        }
        Ok(())
    }

    fn element(&mut self, id: u32) -> Result<TheoryElementId, Error> {
        if let Some(&known) = self.elements.get(&id) {
            return Ok(known);
        }
        let undefined = || Error::Invalid(format!("the theory element {id} is not defined"));
        let Element { terms, condition } =
            &self.file.elements.get(&id).ok_or_else(undefined)?.value;
        let terms = &terms.iter().map(|&id| self.term(id)).collect::<Result<Vec<_>, _>>()?;
        let element = self.data.add_element(TheoryElement { terms, condition })?;
        self.elements.insert(id, element);
        Ok(element)
    }

    fn term(&mut self, id: u32) -> Result<TheoryTermId, Error> {
        if let Some(&Some(known)) = self.terms.get(&id) {
            return Ok(known);
        }
        fold(self, id, Self::part, |this, id, parts| this.combine(id, parts.as_slice()))
    }

    /// A term that has been met before is taken to have no parts, which also cuts cycles.
    fn part(&mut self, id: u32, position: usize) -> Option<u32> {
        if position == 0 && self.terms.try_insert(id, None).is_err() {
            return None;
        }
        self.file.terms.get(&id)?.value.parts().get(position).copied()
    }

    fn combine(&mut self, id: u32, parts: &[TheoryTermId]) -> Result<TheoryTermId, Error> {
        if let Some(&Some(known)) = self.terms.get(&id) {
            return Ok(known);
        }
        let invalid = |cause| Error::Invalid(format!("the theory term {id} {cause}"));
        let term = &self.file.terms.get(&id).ok_or_else(|| invalid("is not defined"))?.value;
        let resolved = match term {
            _ if parts.len() < term.parts().len() => Err(invalid("is a part of itself")),
            Term::Number(number) => self.data.add_term(TheoryTerm::Number(*number)),
            Term::Symbol(text) => self.data.add_term(TheoryTerm::Symbol(text)),
            Term::Function(_) => self.data.add_function(parts[0], &parts[1..]),
            Term::Sequence(kind, _) => self.data.add_term(TheoryTerm::Sequence(*kind, parts)),
        }?;
        self.terms.insert(id, Some(resolved));
        Ok(resolved)
    }
}
