//! What one `Control` holds: a grounder, a solver, and the numbers that Python knows atoms by.
//!
//! The atom with index i has the number i + 1. The grounder gives a fact no atom, so one is
//! promised when its literal is asked for, and added to the program before that next changes.

use crate::errors::{claim, failure, raise};
use hashbrown::{HashMap, HashSet};
use lazyasp::{Atom, External, GroundAtom, Grounder, Literal, Program, Rule, Solver, Symbol};
use pyo3::prelude::*;
use std::mem::take;
use std::sync::{Arc, Mutex, OnceLock};

pub fn number(literal: impl Into<Literal>) -> i32 {
    let literal = literal.into();
    (literal.atom().index() as i32 + 1) * if literal.is_positive() { 1 } else { -1 }
}

pub fn literal(number: i32) -> PyResult<Literal> {
    let atom = (number.unsigned_abs() as usize).checked_sub(1).and_then(Atom::from_index);
    Ok(atom.ok_or_else(|| failure(format_args!("{number} is no literal")))?.is(number > 0))
}

/// The derivable atoms as they were at one solve call.
pub struct Table {
    pub atoms: Vec<GroundAtom>,
    by_symbol: OnceLock<HashMap<Symbol, Option<Atom>>>,
    by_atom: OnceLock<HashMap<Atom, Symbol>>,
    by_text: OnceLock<HashMap<String, Symbol>>,
}

impl Table {
    pub fn new(grounder: &Grounder) -> Table {
        let (by_symbol, by_atom, by_text) = Default::default();
        Table { atoms: grounder.atoms().collect(), by_symbol, by_atom, by_text }
    }

    /// A fact has no atom.
    pub fn find(&self, symbol: Symbol) -> Option<Option<Atom>> {
        let index = || self.atoms.iter().map(|entry| (entry.symbol, entry.atom)).collect();
        self.by_symbol.get_or_init(index).get(&symbol).copied()
    }

    pub fn spelled(&self, text: &str) -> Option<Symbol> {
        let index = || self.atoms.iter().map(|e| (e.symbol.to_string(), e.symbol)).collect();
        self.by_text.get_or_init(index).get(text).copied()
    }

    pub fn symbol(&self, atom: Atom) -> Option<Symbol> {
        let index = || self.atoms.iter().filter_map(|e| Some((e.atom?, e.symbol))).collect();
        self.by_atom.get_or_init(index).get(&atom).copied()
    }
}

/// All that stays at hand while the solver is away on a search.
#[derive(Default)]
pub struct Base {
    pub grounder: Grounder,
    /// Shared with models. It is filled when one needs it, or before the atoms change.
    pub table: Arc<OnceLock<Table>>,
    /// The program's atoms and the promised ones.
    atom_count: usize,
    facts: HashMap<Symbol, Atom>,
    is_fact: Vec<bool>,
    /// Those that are neither released nor defined.
    pub externals: HashSet<Atom>,
    is_head: Vec<bool>,
    heads_seen: usize,
    /// The first rule from a backend or a file that the grounder has not looked at.
    unadopted: Option<usize>,
    /// Whether atoms from a backend have yet to get their names.
    pub lacks_names: bool,
    /// Whether the program has grown since it was last solved.
    pub has_grown: bool,
    pub solved_rules: usize,
    /// Cleaning up changes no answer, so it waits until the atoms are looked at.
    pub is_cleanup_due: bool,
}

impl Base {
    /// The atom of a fact.
    pub fn fact(&mut self, symbol: Symbol) -> PyResult<Atom> {
        if let Some(&atom) = self.facts.get(&symbol) {
            return Ok(atom);
        }
        let atom = Atom::from_index(self.atom_count).ok_or_else(|| failure("too many atoms"))?;
        self.atom_count += 1;
        self.note_fact(symbol, atom);
        Ok(atom)
    }

    fn note_fact(&mut self, symbol: Symbol, atom: Atom) {
        self.facts.insert(symbol, atom);
        self.is_fact.resize(self.is_fact.len().max(atom.index() + 1), false);
        self.is_fact[atom.index()] = true;
    }

    /// Whether this is the atom of a fact.
    pub fn is_fact(&self, atom: Atom) -> bool {
        self.is_fact.get(atom.index()) == Some(&true)
    }

    /// A literal that never holds.
    pub fn falsity(&mut self) -> PyResult<Literal> {
        Ok(self.fact(Symbol::INFIMUM)?.is(false))
    }

    pub fn atom_of(&mut self, entry: GroundAtom) -> PyResult<Atom> {
        entry.atom.map_or_else(|| self.fact(entry.symbol), Ok)
    }

    /// The atom for a symbol, which is derivable from now on.
    pub fn add_atom(&mut self, program: &mut Program, symbol: Symbol) -> PyResult<Atom> {
        if let Some(&atom) = self.facts.get(&symbol) {
            return Ok(atom);
        }
        let rules = program.rules().len();
        let atom = self.grounder.add_atom(program, symbol).map_err(raise)?;
        if program.rules().len() > rules {
            self.note_fact(symbol, atom);
        }
        self.lacks_names = true;
        Ok(atom)
    }

    #[inline]
    pub fn keep_promises(&mut self, program: &mut Program) -> PyResult<()> {
        while program.atoms().len() < self.atom_count {
            let atom = program.hidden_atom();
            program.add_rule(Rule::fact(atom)).map_err(raise)?;
        }
        Ok(())
    }

    /// Takes note of new statements, of which the rules from `foreign` on are not the grounder's.
    pub fn note_growth(&mut self, program: &Program, foreign: Option<usize>) {
        self.unadopted = self.unadopted.or(foreign);
        self.is_head.resize(program.atoms().len(), false);
        program.heads()[self.heads_seen..]
            .iter()
            .for_each(|atom| self.is_head[atom.index()] = true);
        self.heads_seen = program.heads().len();
        let open = program.externals().filter(|e| e.1 != External::Released);
        self.externals = open.map(|e| e.0).filter(|atom| !self.is_head[atom.index()]).collect();
    }

    /// Tells the grounder of the names and facts that are not its own.
    pub fn adopt(&mut self, program: &Program) -> PyResult<()> {
        let Some(first) = self.unadopted.take() else { return Ok(()) };
        let adopted = self.grounder.adopt(program, first).map_err(raise)?;
        self.facts.reserve(adopted.len());
        for entry in adopted {
            entry.atom.into_iter().for_each(|atom| self.note_fact(entry.symbol, atom));
        }
        Ok(())
    }

    /// Makes the program ready to be solved or written.
    pub fn complete(&mut self, program: &mut Program) -> PyResult<()> {
        self.adopt(program)?;
        if self.lacks_names {
            self.grounder.ground(program, &[]).map_err(raise)?;
            self.lacks_names = false;
        }
        Ok(())
    }

    /// Leaves the models of earlier calls with the atoms as they are now.
    #[inline]
    pub fn detach_models(&mut self) {
        if Arc::strong_count(&self.table) > 1 {
            self.table.get_or_init(|| Table::new(&self.grounder));
        }
        if self.table.get().is_some() {
            self.table = Arc::default();
        }
    }
}

pub struct Store {
    pub base: Mutex<Base>,
    /// Absent while a search is open.
    pub solver: Mutex<Option<Solver>>,
}

impl Store {
    /// Runs a call that needs the solver, but leaves the derivable atoms as they are.
    #[inline]
    pub fn with<T>(&self, call: impl FnOnce(&mut Base, &mut Solver) -> PyResult<T>) -> PyResult<T> {
        let (mut base, mut solver) = (claim(&self.base)?, claim(&self.solver)?);
        let solver = solver.as_mut().ok_or_else(|| failure("a solve call is still open"))?;
        base.keep_promises(solver.program_mut())?;
        let result = call(&mut base, solver);
        base.atom_count = base.atom_count.max(solver.program().atoms().len());
        result
    }

    /// Runs a call that adds to the program.
    #[inline]
    pub fn grow<T>(
        &self,
        call: impl FnOnce(&mut Base, &mut Program) -> PyResult<T>,
    ) -> PyResult<T> {
        self.with(|base, solver| {
            base.detach_models();
            base.has_grown = true;
            call(base, solver.program_mut())
        })
    }

    /// Runs a call that looks at the atoms, also during a search.
    pub fn look<T>(&self, call: impl FnOnce(&mut Base) -> PyResult<T>) -> PyResult<T> {
        let mut base = claim(&self.base)?;
        if let Some(solver) = claim(&self.solver)?.as_mut() {
            base.adopt(solver.program())?;
            if take(&mut base.is_cleanup_due) {
                base.detach_models();
                let rules = base.solved_rules;
                base.grounder.clean_up(solver.program_mut(), rules).map_err(raise)?;
            }
        }
        call(&mut base)
    }
}
