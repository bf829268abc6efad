//! What calls return.

use crate::encode::AtomSet;
use crate::error::{Error, Stop};
use crate::program::{Atom, IntegerVariable, Literal, Name, NameId, NameTable};
use std::fmt;
use std::sync::Arc;

/// How a call ended.
#[derive(Clone, Debug)]
#[must_use]
pub enum Outcome<T> {
    /// The result.
    Found(T),
    /// No answer set meets the query.
    NoAnswerSet {
        /// Assumptions that are enough to rule out every answer set. Empty if none is needed.
        core: Vec<Literal>,
    },
    /// The search ended early. Nothing follows about whether there are answer sets.
    Stopped {
        /// What ended it.
        reason: Stop,
        /// The best answer set of an optimisation, or the bounds on consequences, so far.
        best: Option<T>,
    },
}

impl<T> Outcome<T> {
    /// The result, or `None` if there is no answer set.
    ///
    /// # Errors
    /// [`Error::Stopped`] if the search ended early.
    pub fn found(self) -> Result<Option<T>, Error> {
        match self {
            Outcome::Found(result) => Ok(Some(result)),
            Outcome::NoAnswerSet { .. } => Ok(None),
            Outcome::Stopped { reason, .. } => Err(Error::Stopped(reason)),
        }
    }
}

/// An answer set. It displays as its shown names, separated by spaces.
#[derive(Clone)]
pub struct AnswerSet {
    pub(super) atoms: AtomSet,
    pub(super) cost: Vec<i64>,
    /// For each integer variable.
    pub(super) values: Vec<Option<i64>>,
    pub(super) names: Arc<NameTable>,
}

impl AnswerSet {
    /// Whether an atom is in the set, or a literal holds in it. Atoms added later are not in it.
    #[inline]
    pub fn contains(&self, literal: impl Into<Literal>) -> bool {
        let literal = literal.into();
        self.atoms.contains(literal.atom()) == literal.is_positive()
    }

    /// The true atoms, shown or not.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.atoms.iter()
    }

    /// The shown names, each once.
    pub fn shown(&self) -> impl Iterator<Item = &str> {
        self.shown_names().map(Name::text)
    }

    /// Appends the shown names, separated by spaces. This is the fastest way to print them.
    #[doc(hidden)]
    pub fn write_shown(&self, out: &mut Vec<u8>) {
        let start = out.len();
        for name in self.shown() {
            out.extend_from_slice(name.as_bytes());
            out.push(b' ');
        }
        if out.len() > start {
            out.pop();
        }
    }

    #[inline]
    pub(super) fn shown_names(&self) -> impl Iterator<Item = Name<'_>> {
        self.names.shown_where(|literal| self.contains(literal))
    }

    /// The value of an integer variable. It has none if it was added later, or if
    /// [`Solutions::Least`](crate::Solutions::Least) leaves it out.
    pub fn value(&self, variable: IntegerVariable) -> Option<i64> {
        self.values.get(variable.index()).copied().flatten()
    }

    /// The integer variables that have a [value](Self::value), in the order of their creation.
    pub fn assignment(&self) -> impl Iterator<Item = (IntegerVariable, i64)> {
        let values = self.values.iter().zip(0..);
        values.filter_map(|(&value, index)| Some((IntegerVariable(index), value?)))
    }

    /// The cost at each of the program's [priorities](crate::Program::priorities), highest first.
    pub fn cost(&self) -> &[i64] {
        &self.cost
    }
}

impl fmt::Display for AnswerSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shown()
            .enumerate()
            .try_for_each(|(i, name)| write!(f, "{}{name}", if i > 0 { " " } else { "" }))
    }
}

impl fmt::Debug for AnswerSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<&str> = self.shown().collect();
        f.debug_struct("AnswerSet")
            .field("shown", &shown)
            .field("cost", &self.cost)
            .finish_non_exhaustive()
    }
}

/// The answer to a brave or skeptical question.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Yes or no.
    pub holds: bool,
    /// The witness of a brave yes, or the counterexample of a skeptical no. Otherwise some answer
    /// set, which shows that the verdict is not vacuous.
    pub example: AnswerSet,
}

/// Which names count as consequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reasoning {
    /// Those that some answer set shows.
    Brave,
    /// Those that every answer set shows. clasp calls them cautious.
    Skeptical,
}

/// Bounds on the consequences among the shown names. They meet when the search is complete.
#[derive(Clone, Debug)]
pub struct Consequences {
    pub(super) certain: Vec<NameId>,
    pub(super) open: Vec<NameId>,
    pub(super) example: AnswerSet,
}

impl Consequences {
    /// The names known to be consequences: all of them, in [`Outcome::Found`].
    pub fn certain(&self) -> impl Iterator<Item = &str> {
        self.certain.iter().map(|&name| self.example.names.name(name))
    }

    /// The names not yet decided: none, in [`Outcome::Found`].
    pub fn open(&self) -> impl Iterator<Item = &str> {
        self.open.iter().map(|&name| self.example.names.name(name))
    }

    /// The answer set that last tightened the bounds.
    pub fn example(&self) -> &AnswerSet {
        &self.example
    }
}

/// Inside the solver a stop travels as an error. This makes it an outcome again.
pub(super) fn outcome<T>(
    result: Result<Outcome<T>, Error>,
    best: Option<T>,
) -> Result<Outcome<T>, Error> {
    match result {
        Err(Error::Stopped(reason)) => Ok(Outcome::Stopped { reason, best }),
        other => other,
    }
}
