//! The grounder's atoms, kept in step with a program that has other sources too.
//!
//! The grounder gives a fact no atom. One is promised when the literal of a fact is asked for,
//! which may be during a search, and is added to the program before that next changes.

use crate::error::Error;
use crate::ground::{AtomSnapshot, GroundAtom, Grounder};
use crate::lock::lock;
use crate::program::{Atom, Literal, Program, Rule};
use crate::symbol::{Lease, Symbol};
use bitvec::vec::BitVec;
use hashbrown::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

/// The atoms as the models of some solve calls see them.
pub(super) struct View {
    /// Owns the terms that the grounder makes.
    pub lease: Lease,
    /// Until the snapshot is taken, it still has exactly these atoms.
    grounder: Arc<Mutex<Grounder>>,
    snapshot: OnceLock<AtomSnapshot>,
    /// Which atoms stand for facts. It grows with the promises, also after a model was found.
    is_fact: Arc<Mutex<BitVec>>,
}

impl View {
    pub fn snapshot(&self) -> &AtomSnapshot {
        self.snapshot.get_or_init(|| {
            let _entered = self.lease.enter();
            lock(&self.grounder).snapshot()
        })
    }

    /// A single look-up takes no snapshot.
    pub fn find(&self, symbol: Symbol) -> Option<GroundAtom> {
        let _entered = self.lease.enter();
        if self.snapshot.get().is_none()
            && let Ok(grounder) = self.grounder.try_lock()
            && self.snapshot.get().is_none()
        {
            return grounder.find(symbol);
        }
        self.snapshot().find(symbol)
    }

    pub fn is_fact(&self, atom: Atom) -> bool {
        lock(&self.is_fact).get(atom.index()).is_some_and(|bit| *bit)
    }
}

pub(super) struct SymbolicAtoms {
    pub view: Arc<View>,
    /// The atoms that facts have or were promised.
    facts: HashMap<Symbol, Atom>,
    /// The program's atoms and the promised ones.
    atom_count: usize,
    /// The first rule from a backend or a file that the grounder has not looked at.
    first_foreign_rule: Option<usize>,
    /// Whether atoms from a backend have yet to get their names.
    lacks_names: bool,
}

impl SymbolicAtoms {
    pub fn new(grounder: Grounder, lease: Lease) -> SymbolicAtoms {
        let (grounder, snapshot) = (Arc::new(Mutex::new(grounder)), OnceLock::new());
        SymbolicAtoms {
            view: Arc::new(View { lease, grounder, snapshot, is_fact: Arc::default() }),
            facts: HashMap::new(),
            atom_count: 0,
            first_foreign_rule: None,
            lacks_names: false,
        }
    }

    pub fn lease(&self) -> &Lease {
        &self.view.lease
    }

    /// Makes a short call that leaves the atoms as they are, and runs none of the caller's code.
    #[inline]
    pub fn read<T>(&self, call: impl FnOnce(&mut Grounder) -> T) -> T {
        let _entered = self.view.lease.enter();
        call(&mut lock(&self.view.grounder))
    }

    /// Makes any other call. The models that are still around keep the atoms as they were.
    #[inline]
    pub fn change<T>(&mut self, call: impl FnOnce(&mut Grounder) -> T) -> T {
        match Arc::get_mut(&mut self.view) {
            Some(view) => drop(view.snapshot.take()),
            None => {
                let View { lease, grounder, is_fact, .. } = &*self.view;
                self.view.snapshot();
                self.view = Arc::new(View {
                    lease: lease.clone(),
                    grounder: Arc::clone(grounder),
                    snapshot: OnceLock::new(),
                    is_fact: Arc::clone(is_fact),
                });
            }
        }
        self.read(call)
    }

    /// The literal of a symbol. For one that is not derivable, it never holds.
    pub fn literal(&mut self, symbol: Symbol) -> Result<Literal, Error> {
        match self.read(|grounder| grounder.find(symbol)) {
            Some(entry) => self.atom_of(entry).map(Literal::from),
            None => self.falsity(),
        }
    }

    /// A literal that never holds. No atom can be called `#inf`, so that names the fact.
    pub fn falsity(&mut self) -> Result<Literal, Error> {
        Ok(self.atom_of(GroundAtom { symbol: Symbol::INFIMUM, atom: None })?.is(false))
    }

    pub fn atom_of(&mut self, entry: GroundAtom) -> Result<Atom, Error> {
        if let Some(atom) = entry.atom.or_else(|| self.facts.get(&entry.symbol).copied()) {
            return Ok(atom);
        }
        let too_many = || Error::TooLarge("the program has too many atoms".into());
        let atom = Atom::from_index(self.atom_count).ok_or_else(too_many)?;
        self.atom_count += 1;
        self.note_facts([GroundAtom { atom: Some(atom), ..entry }]);
        Ok(atom)
    }

    fn note_facts(&mut self, facts: impl IntoIterator<Item = GroundAtom>) {
        let mut is_fact = lock(&self.view.is_fact);
        for GroundAtom { symbol, atom } in facts {
            let Some(atom) = atom else { continue };
            self.facts.insert(self.view.lease.hold(symbol), atom);
            if is_fact.len() <= atom.index() {
                is_fact.resize(atom.index() + 1, false);
            }
            is_fact.set(atom.index(), true);
        }
    }

    /// Adds the promised atoms. This comes before anything else adds atoms to the program.
    #[inline]
    pub fn keep_promises(&mut self, program: &mut Program) -> Result<(), Error> {
        while program.atoms().len() < self.atom_count {
            let atom = program.hidden_atom();
            program.add_rule(Rule::fact(atom))?;
        }
        Ok(())
    }

    /// This comes after anything that may have added atoms to the program.
    #[inline]
    pub fn note_size(&mut self, program: &Program) {
        self.atom_count = self.atom_count.max(program.atoms().len());
    }

    /// Notes that the next rules and names of the program are not the grounder's.
    #[inline]
    pub fn expect_foreign(&mut self, program: &Program) {
        self.first_foreign_rule.get_or_insert(program.rules.len());
    }

    /// The atom for a symbol, which is derivable from now on.
    pub fn add_atom(&mut self, program: &mut Program, symbol: Symbol) -> Result<Atom, Error> {
        if symbol != Symbol::INFIMUM
            && let Some(&atom) = self.facts.get(&symbol)
        {
            return Ok(atom);
        }
        let (symbol, rules) = (self.lease().hold(symbol), program.rules.len());
        let atom = self.change(|grounder| grounder.add_atom(program, symbol))?;
        // The grounder adds a rule only for the new atom of a fact.
        if program.rules.len() > rules
            && self.read(|g| g.find(symbol)).is_some_and(|e| e.atom.is_none())
        {
            self.note_facts([GroundAtom { symbol, atom: Some(atom) }]);
        }
        self.lacks_names = true;
        Ok(atom)
    }

    /// Tells the grounder of the names and facts that are not its own. It makes no difference to
    /// any result how often this is done, as long as it is done before the atoms are used.
    #[inline]
    pub fn adopt(&mut self, program: &Program) -> Result<(), Error> {
        let Some(first) = self.first_foreign_rule.take() else { return Ok(()) };
        let facts = self.change(|grounder| grounder.adopt(program, first))?;
        self.note_facts(facts);
        Ok(())
    }

    /// Makes a call that grounds, which also names the atoms from backends.
    pub fn ground(
        &mut self,
        call: impl FnOnce(&mut Grounder) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.change(call)?;
        self.lacks_names = false;
        Ok(())
    }

    pub fn lacks_names(&self) -> bool {
        self.lacks_names
    }

    /// Turns what the program makes true into facts, and forgets what it makes false.
    pub fn clean_up(&mut self, program: &mut Program) -> Result<(), Error> {
        let rules = program.rules.len();
        let facts = self.change(|grounder| grounder.clean_up_facts(program, rules))?;
        self.note_facts(facts);
        Ok(())
    }
}
