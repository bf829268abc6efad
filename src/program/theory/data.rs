//! The theory atoms of one step, with each term and element stored once.

use super::interner::Interner;
use super::values::{
    TheoryAtom, TheoryElement, TheoryElementId, TheoryGuard, TheoryTerm, TheoryTermId,
};
use crate::error::Error;
use crate::program::atom::{Atom, Literal};
use crate::program::statements::MAX_SIZE;
use crate::symbol::Symbol;
use crate::syntax::fold::fold;
use crate::syntax::theory::TheorySequenceType;
use hashbrown::HashMap;

/// The most subterms of one term, counted as often as they are printed. Through shared parts, a
/// short input can make a term that would take for ever to print.
const MAX_SUBTERMS: u32 = 1 << 24;

/// The terms that some symbols have become. It is only good for one [`TheoryData`].
pub(crate) type SymbolCache = HashMap<Symbol, TheoryTermId>;

/// A term without its arguments. Names and operators are symbol terms of their own, as in aspif.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum TermHead {
    Number(i32),
    Symbol(Box<str>),
    Function(TheoryTermId),
    Sequence(TheorySequenceType),
}

/// An atom without its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct AtomHead {
    pub name: TheoryTermId,
    /// The operator and the term.
    pub guard: Option<[TheoryTermId; 2]>,
    is_directive: bool,
}

/// The sizes of a [`TheoryData`] at some time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TheoryMark {
    pub terms: u32,
    tuples: u32,
    pub elements: u32,
    pub atoms: u32,
}

/// The theory atoms of one step of a [`Program`](crate::Program), with their elements and terms.
///
/// ```
/// use lazyasp::{Program, TheoryTerm};
///
/// let program = Program::ground(
///     "#theory dl { t { - : 0, binary, left }; &diff/0 : t, {<=}, t, head }.
///      &diff { a-b } <= K :- K = 1+2.",
/// )?;
/// let theory = program.theory();
/// let atom = theory.atoms().next().unwrap();
/// let difference = theory.element(atom.elements[0]).terms[0];
/// let TheoryTerm::Function("-", &[left, _]) = theory.term(difference) else { panic!() };
/// assert_eq!(theory.term(left), TheoryTerm::Symbol("a"));
/// assert_eq!(theory.term(atom.guard.unwrap().term), TheoryTerm::Number(3));
/// # Ok::<(), lazyasp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct TheoryData {
    pub(super) terms: Interner<TermHead, TheoryTermId>,
    /// For each term, the number of its subterms.
    subterms: Vec<u32>,
    tuples: Interner<(), TheoryTermId>,
    /// The head of each is its tuple.
    elements: Interner<u32, Literal>,
    pub(super) atoms: Interner<AtomHead, TheoryElementId>,
    /// For each theory atom, the atom of the program.
    subjects: Vec<Option<Atom>>,
}

impl TheoryData {
    /// The atoms and directives, in the order in which they were added.
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = TheoryAtom<'_>> + Clone {
        (0..self.subjects.len()).map(|position| self.atom(position))
    }

    /// One of the [atoms](Self::atoms).
    ///
    /// # Panics
    /// There are not so many.
    pub fn atom(&self, position: usize) -> TheoryAtom<'_> {
        let (atom, id) = (self.subjects[position], position as u32);
        let AtomHead { name, guard, .. } = *self.atoms.head(id);
        let guard = guard.map(|[symbol, term]| TheoryGuard { operator: self.text(symbol), term });
        TheoryAtom { atom, name, elements: self.atoms.items(id), guard }
    }

    /// The number of elements, which is above all their ids.
    #[doc(hidden)]
    pub fn element_count(&self) -> u32 {
        self.elements.len()
    }

    /// The element with this id.
    ///
    /// # Panics
    /// The id is not from this step.
    pub fn element(&self, id: TheoryElementId) -> TheoryElement<'_> {
        let terms = self.tuples.items(*self.elements.head(id.0));
        TheoryElement { terms, condition: self.elements.items(id.0) }
    }

    /// The term with this id.
    ///
    /// # Panics
    /// The id is not from this step.
    pub fn term(&self, id: TheoryTermId) -> TheoryTerm<'_> {
        match self.terms.head(id.0) {
            TermHead::Number(number) => TheoryTerm::Number(*number),
            TermHead::Symbol(text) => TheoryTerm::Symbol(text),
            TermHead::Function(name) => {
                TheoryTerm::Function(self.text(*name), self.terms.items(id.0))
            }
            TermHead::Sequence(kind) => TheoryTerm::Sequence(*kind, self.terms.items(id.0)),
        }
    }

    fn text(&self, symbol: TheoryTermId) -> &str {
        match self.terms.head(symbol.0) {
            TermHead::Symbol(text) => text,
            _ => unreachable!("names and operators are symbols"),
        }
    }

    pub(crate) fn mark(&self) -> TheoryMark {
        TheoryMark {
            terms: self.terms.len(),
            tuples: self.tuples.len(),
            elements: self.elements.len(),
            atoms: self.atoms.len(),
        }
    }

    /// Removes all that was added after the mark.
    pub(in crate::program) fn truncate(&mut self, mark: TheoryMark) {
        self.terms.truncate(mark.terms);
        self.subterms.truncate(mark.terms as usize);
        self.tuples.truncate(mark.tuples);
        self.elements.truncate(mark.elements);
        self.atoms.truncate(mark.atoms);
        self.subjects.truncate(mark.atoms as usize);
    }

    fn require_room(&self, wanted: usize) -> Result<(), Error> {
        let sizes =
            [self.terms.size(), self.tuples.size(), self.elements.size(), self.atoms.size()];
        if sizes.iter().sum::<usize>() + wanted < MAX_SIZE {
            return Ok(());
        }
        Err(Error::TooLarge("the theory atoms of a step have at most 2^30 parts".into()))
    }

    fn require_terms(&self, ids: &[TheoryTermId]) -> Result<(), Error> {
        match ids.iter().find(|id| id.0 >= self.terms.len()) {
            Some(id) => Err(Error::Invalid(format!("this step has no theory term {}", id.0))),
            None => Ok(()),
        }
    }

    pub(crate) fn add_term(&mut self, term: TheoryTerm<'_>) -> Result<TheoryTermId, Error> {
        self.require_terms(term.arguments())?;
        let head = match term {
            TheoryTerm::Number(number) => TermHead::Number(number),
            TheoryTerm::Symbol(text) => TermHead::Symbol(text.into()),
            TheoryTerm::Function(name, _) => {
                TermHead::Function(self.add_term(TheoryTerm::Symbol(name))?)
            }
            TheoryTerm::Sequence(kind, _) => TermHead::Sequence(kind),
        };
        self.intern_term(head, term.arguments())
    }

    /// A function whose name is a term already. All these ids must be of this step.
    pub(crate) fn add_function(
        &mut self,
        name: TheoryTermId,
        arguments: &[TheoryTermId],
    ) -> Result<TheoryTermId, Error> {
        if !matches!(self.terms.head(name.0), TermHead::Symbol(_)) {
            return Err(Error::Invalid("the name of a theory function is no symbol".into()));
        }
        self.intern_term(TermHead::Function(name), arguments)
    }

    fn intern_term(
        &mut self,
        head: TermHead,
        arguments: &[TheoryTermId],
    ) -> Result<TheoryTermId, Error> {
        self.require_room(arguments.len())?;
        let counts = arguments.iter().map(|argument| self.subterms[argument.0 as usize]);
        let subterms = counts.fold(1, u32::saturating_add);
        if subterms > MAX_SUBTERMS {
            return Err(Error::TooLarge("a theory term has at most 2^24 subterms".into()));
        }
        let id = self.terms.intern(head, arguments);
        self.subterms.resize(self.terms.len() as usize, subterms);
        Ok(TheoryTermId(id))
    }

    /// The term for a value. A minus sign becomes the function `-`.
    pub(crate) fn add_symbol(
        &mut self,
        symbol: Symbol,
        cache: &mut SymbolCache,
    ) -> Result<TheoryTermId, Error> {
        if let Some(&known) = cache.get(&symbol) {
            return Ok(known);
        }
        fold(
            &mut (self, cache),
            symbol,
            |(_, cache), symbol, position| {
                if cache.contains_key(&symbol) { None } else { symbol.argument(position) }
            },
            |(data, cache), symbol, arguments| {
                if let Some(&known) = cache.get(&symbol) {
                    return Ok(known);
                }
                let id = data.add_outermost(symbol, arguments.as_slice())?;
                cache.insert(symbol, id);
                Ok(id)
            },
        )
    }

    /// The term for a value whose arguments are terms already.
    fn add_outermost(
        &mut self,
        symbol: Symbol,
        arguments: &[TheoryTermId],
    ) -> Result<TheoryTermId, Error> {
        let (is_negative, unsigned) = match (symbol.as_number(), symbol.split()) {
            // The least number has no opposite.
            (Some(i32::MIN), _) => (false, TermHead::Number(i32::MIN)),
            (Some(number), _) => (number < 0, TermHead::Number(number.abs())),
            (_, Some((name, _))) => {
                let text = name.with_text(|text| Box::<str>::from(text)).unwrap_or_default();
                let head = if text.is_empty() {
                    TermHead::Sequence(TheorySequenceType::Tuple)
                } else if arguments.is_empty() {
                    TermHead::Symbol(text)
                } else {
                    TermHead::Function(self.intern_term(TermHead::Symbol(text), &[])?)
                };
                (symbol.is_negative(), head)
            }
            _ => (false, TermHead::Symbol(symbol.to_string().into())),
        };
        let id = self.intern_term(unsigned, arguments)?;
        if is_negative { self.add_term(TheoryTerm::Function("-", &[id])) } else { Ok(id) }
    }

    /// The literals of the condition must be the program's.
    pub(crate) fn add_element(
        &mut self,
        TheoryElement { terms, condition }: TheoryElement<'_>,
    ) -> Result<TheoryElementId, Error> {
        self.require_terms(terms)?;
        self.require_room(terms.len() + condition.len())?;
        let tuple = self.tuples.intern((), terms);
        Ok(TheoryElementId(self.elements.intern(tuple, condition)))
    }

    fn head_of(&mut self, atom: TheoryAtom<'_>) -> Result<AtomHead, Error> {
        self.require_terms(&[atom.name, atom.guard.map_or(atom.name, |guard| guard.term)])?;
        if let Some(id) = atom.elements.iter().find(|id| id.0 >= self.elements.len()) {
            return Err(Error::Invalid(format!("this step has no theory element {}", id.0)));
        }
        self.require_room(atom.elements.len())?;
        let guard = match atom.guard {
            Some(guard) => Some([self.add_term(TheoryTerm::Symbol(guard.operator))?, guard.term]),
            None => None,
        };
        Ok(AtomHead { name: atom.name, guard, is_directive: atom.atom.is_none() })
    }

    /// Adds a theory atom unless an equal one is there, and returns the program's atom for it.
    pub(crate) fn add_atom(&mut self, atom: TheoryAtom<'_>) -> Result<Option<Atom>, Error> {
        let head = self.head_of(atom)?;
        let id = self.atoms.intern(head, atom.elements);
        self.subjects.resize(self.atoms.len() as usize, atom.atom);
        Ok(self.subjects[id as usize])
    }

    /// Adds a theory atom, even if an equal one stands for another atom of the program.
    pub(crate) fn add_distinct_atom(&mut self, atom: TheoryAtom<'_>) -> Result<(), Error> {
        if self.add_atom(atom)? == atom.atom { Ok(()) } else { self.repeat_atom(atom) }
    }

    /// Adds a theory atom that is equal to an earlier one.
    pub(crate) fn repeat_atom(&mut self, atom: TheoryAtom<'_>) -> Result<(), Error> {
        let head = self.head_of(atom)?;
        self.atoms.push_repeat(head, atom.elements);
        self.subjects.push(atom.atom);
        Ok(())
    }
}
