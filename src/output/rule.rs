//! Rules and literals in gringo's syntax.

use crate::program::{Atom, Literal, Program, Rule, RuleRef};
use std::fmt::{self, Display, Formatter};

/// The predicate of the atoms that go by their index.
pub(super) const UNNAMED: &str = "_atom";

/// Decides what each atom is called.
pub(crate) trait Spell: Sized {
    fn spell(&self, atom: Atom, f: &mut Formatter<'_>) -> fmt::Result;

    fn literal(&self, literal: impl Into<Literal>) -> impl Display {
        let literal = literal.into();
        Lazy(move |f: &mut Formatter<'_>| {
            f.write_str(if literal.is_positive() { "" } else { "not " })?;
            self.spell(literal.atom(), f)
        })
    }

    /// The literals, with `opening` before them unless there are none.
    fn list(
        &self,
        opening: &str,
        literals: &[impl Into<Literal> + Copy],
        separator: &str,
    ) -> impl Display {
        Lazy(move |f: &mut Formatter<'_>| {
            literals.iter().enumerate().try_for_each(|(index, &literal)| {
                write!(
                    f,
                    "{}{}",
                    if index == 0 { opening } else { separator },
                    self.literal(literal)
                )
            })
        })
    }

    fn rule(&self, rule: RuleRef<'_>) -> impl Display {
        Lazy(move |f: &mut Formatter<'_>| {
            if rule.choice {
                write!(f, "{{{} }}", self.list(" ", rule.head, " ; "))?;
            } else {
                self.list("", rule.head, " ; ").fmt(f)?;
            }
            let constraint = !rule.choice && rule.head.is_empty();
            let neck = if constraint { ":- " } else { " :- " };
            match rule.bound {
                None if constraint && rule.body.is_empty() => f.write_str(":- #true."),
                None => write!(f, "{}.", self.list(neck, rule.body, ", ")),
                Some(bound) => {
                    // The index keeps terms apart, as gringo counts equal tuples once.
                    write!(f, "{neck}#sum {{")?;
                    for (index, (literal, weight)) in rule.terms().enumerate() {
                        let separator = if index == 0 { "" } else { " ;" };
                        write!(f, "{separator} {weight},{index} : {}", self.literal(literal))?;
                    }
                    write!(f, " }} >= {bound}.")
                }
            }
        })
    }
}

/// Text that is produced when it is displayed.
pub(crate) struct Lazy<F>(pub F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Lazy<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (self.0)(f)
    }
}

/// Calls atoms by their names, whether or not text could.
struct OwnNames<'a>(&'a Program);

impl Spell for OwnNames<'_> {
    fn spell(&self, atom: Atom, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.name(atom) {
            Some(name) => f.write_str(name),
            None => write!(f, "{UNNAMED}({})", atom.index()),
        }
    }
}

impl Program {
    /// A rule as text for people to read, in this program's names. An atom that has no name
    /// appears as `_atom(3)`, with its [index](Atom::index).
    ///
    /// ```
    /// let program: lazyasp::Program = "a|b:-c,not d.".parse()?;
    /// let rule = program.rules().next().unwrap();
    /// assert_eq!(program.display_rule(&rule).to_string(), "a ; b :- c, not d.");
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    pub fn display_rule(&self, rule: &Rule) -> impl Display {
        Lazy(move |f: &mut Formatter<'_>| OwnNames(self).rule(rule.as_ref()).fmt(f))
    }
}
