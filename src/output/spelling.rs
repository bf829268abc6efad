//! What atoms are called in text that has to read back with the same meaning.
//!
//! A program's names are arbitrary strings. An atom keeps its name only if text would take it for
//! exactly that atom, and attach nothing to it that the program lacks.

use super::rule::{Spell, UNNAMED};
use crate::program::{Atom, Program, RuleRef};
use crate::syntax::name::{Shape, normalise, predicate};
use hashbrown::{HashMap, HashSet};
use std::fmt;

pub(super) struct Spelling<'a> {
    program: &'a Program,
    /// For each atom that keeps its name, its arity.
    arities: Vec<Option<usize>>,
    /// The predicate of the other atoms, which no kept name has.
    unnamed: String,
    /// The atoms that are written as their theory atoms.
    pub theory_atoms: HashMap<Atom, String>,
}

impl<'a> Spelling<'a> {
    pub fn new(program: &'a Program) -> Self {
        let arity = |atom| {
            let name = program.name(atom)?;
            match normalise(name)? {
                (normal, Shape::Function { arity }) if normal == name => Some(arity),
                _ => None,
            }
        };
        let arities = program.atoms().map(arity).collect();
        let mut spelling =
            Spelling { program, arities, unnamed: UNNAMED.into(), theory_atoms: HashMap::new() };

        // Text forbids `a` together with `-a`, so `-a` loses its name unless a rule does too.
        let excluded: HashSet<Atom> =
            program.rules.iter().filter_map(|r| spelling.excluded(r)).collect();
        for atom in program.atoms() {
            if spelling.complement(atom).is_some() && !excluded.contains(&atom) {
                spelling.arities[atom.index()] = None;
            }
        }

        let kept = program.atoms().filter_map(|atom| spelling.signature(atom));
        let taken: HashSet<&str> = kept.map(|(name, _)| name.trim_start_matches('-')).collect();
        while taken.contains(spelling.unnamed.as_str()) {
            spelling.unnamed.insert(0, '_');
        }
        spelling
    }

    /// The name of an atom that keeps it.
    pub fn name(&self, atom: Atom) -> Option<&'a str> {
        self.arities.get(atom.index())?.and(self.program.name(atom))
    }

    /// The predicate and arity of an atom that keeps its name.
    pub fn signature(&self, atom: Atom) -> Option<(&'a str, usize)> {
        Some((predicate(self.name(atom)?), self.arities[atom.index()]?))
    }

    /// For the atom written `-a`, the one written `a`.
    fn complement(&self, atom: Atom) -> Option<Atom> {
        let name = self.name(atom)?.strip_prefix('-')?;
        self.program.find(name).filter(|&other| self.name(other) == Some(name))
    }

    /// For the rule `:- a, -a.`, which text implies, the atom `-a`.
    pub fn excluded(&self, rule: RuleRef<'_>) -> Option<Atom> {
        let RuleRef { choice: false, head: [], body: &[a, b], bound: None, .. } = rule else {
            return None;
        };
        let orders = [(a.atom(), b.atom()), (b.atom(), a.atom())];
        let pair = orders.into_iter().find(|&(x, y)| self.complement(x) == Some(y))?;
        (a.is_positive() && b.is_positive()).then_some(pair.0)
    }
}

impl Spell for Spelling<'_> {
    fn spell(&self, atom: Atom, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name(atom).or_else(|| self.theory_atoms.get(&atom).map(String::as_str)) {
            Some(name) => f.write_str(name),
            None => write!(f, "{}({})", self.unnamed, atom.index()),
        }
    }
}
