//! Adding ground statements to a `Control`.

use super::state::Control;
use crate::error::Error;
use crate::program::{
    Atom, Condition, Constraint, External, Heuristic, IntegerVariable, Linear, Literal, Program,
    Rule, TheoryAtom, TheoryElement, TheoryElementId, TheoryGuard, TheoryTerm, TheoryTermId,
};
use crate::symbol::Symbol;

/// Adds typed ground statements to a [`Control`]. Observers hear of each at once, and later
/// grounding takes its atoms as derivable and its facts as facts.
///
/// Each method fails as its namesake in [`Program`] does, or if an observer fails.
///
/// ```
/// use lazyasp::{Body, Control, Rule, Symbol};
///
/// let mut control = Control::new();
/// let mut backend = control.backend()?;
/// let rain = backend.atom(Symbol::constant("rain"))?;
/// backend.add_rule(Rule::choice([rain], Body::default()))?;
/// control.add_text("wet :- rain.")?;
/// control.ground(&[("base", &[])])?;
/// let model = control.solve(&[rain.into()])?.finish()?.last.unwrap();
/// assert!(model.contains(Symbol::constant("wet")));
/// # Ok::<(), lazyasp::Error>(())
/// ```
#[derive(Debug)]
pub struct Backend<'a> {
    control: &'a mut Control,
}

impl Control {
    /// The way to add ground statements.
    ///
    /// # Errors
    /// `--single-shot` is set, and there has been a solve call.
    #[inline]
    pub fn backend(&mut self) -> Result<Backend<'_>, Error> {
        self.require_multi_shot("nothing after the first solve call")?;
        self.open_step()?;
        Ok(Backend { control: self })
    }
}

impl Backend<'_> {
    #[inline]
    fn add<T>(&mut self, add: impl FnOnce(&mut Program) -> Result<T, Error>) -> Result<T, Error> {
        let Control { target, atoms, .. } = self.control;
        let program = target.program()?;
        atoms.expect_foreign(program);
        let added = add(program);
        atoms.note_size(program);
        self.control.pass_on_statements()?;
        added
    }

    /// The atom for a symbol, which is the same each time.
    ///
    /// # Errors
    /// [`Error::Invalid`], if the symbol is no function with a name.
    pub fn atom(&mut self, symbol: Symbol) -> Result<Atom, Error> {
        let Control { target, atoms, .. } = self.control;
        let program = target.program()?;
        let atom = atoms.add_atom(program, symbol);
        atoms.note_size(program);
        atom
    }

    /// A new atom that has no symbol.
    pub fn hidden_atom(&mut self) -> Result<Atom, Error> {
        self.add(|program| Ok(program.hidden_atom()))
    }

    /// Makes an atom, and all before it, part of the program, as using its number does in aspif.
    #[doc(hidden)]
    #[inline]
    pub fn introduce(&mut self, atom: Atom) -> Result<(), Error> {
        /// Each atom in between costs memory.
        const MAX_GAP: usize = 1 << 24;
        let count = self.control.target.program()?.atoms().len();
        match (atom.index() + 1).saturating_sub(count) {
            missing @ ..=MAX_GAP => (0..missing).try_for_each(|_| self.hidden_atom().map(drop)),
            _ => Err(Error::Invalid(format!("{} is far beyond the last atom", atom.index() + 1))),
        }
    }

    /// Adds a rule. The weights of its body may be negative. An atom that a
    /// [cleanup](Control::clean_up) has found false gets no more rules.
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Error> {
        if self.control.statistics().calls > 0 {
            let settled = self.control.atoms.read(|grounder| {
                rule.head().iter().copied().find(|&atom| grounder.is_settled_false(atom))
            });
            if let Some(atom) = settled {
                let number = atom.index() + 1;
                let cause = format!("redefinition of atom {number}: an earlier step made it false");
                return Err(Error::Invalid(cause));
            }
        }
        self.add(|program| program.add_rule(without_negative_weights(rule)?))
    }

    /// Adds weighted literals to the cost at a priority.
    pub fn add_minimize(
        &mut self,
        priority: i32,
        terms: impl IntoIterator<Item = (impl Into<Literal>, i64)>,
    ) -> Result<(), Error> {
        self.add(|program| program.add_minimize(priority, terms))
    }

    /// Adds atoms to the projection.
    pub fn add_projection(&mut self, atoms: &[Atom]) -> Result<(), Error> {
        self.add(|program| program.add_projection(atoms))
    }

    /// Makes an atom external, or changes its value.
    pub fn add_external(&mut self, atom: Atom, value: External) -> Result<(), Error> {
        self.add(|program| program.set_external(atom, value))
    }

    /// Adds a heuristic statement, which counts under `--heuristic=Domain`.
    pub fn add_heuristic(&mut self, heuristic: Heuristic) -> Result<(), Error> {
        self.add(|program| program.add_heuristic(heuristic))
    }

    /// Adds an edge under a condition. Answer sets leave the graph acyclic.
    pub fn add_edge(&mut self, from: u32, to: u32, condition: &[Literal]) -> Result<(), Error> {
        self.add(|program| program.add_edge(from, to, condition))
    }

    /// The integer variable with this name, which is the same each time and the one that texts mean.
    pub fn integer(&mut self, name: Symbol) -> Result<IntegerVariable, Error> {
        self.add(|program| program.integer(name))
    }

    /// Adds a constraint on integer variables. Observers do not hear of it.
    pub fn add_constraint(
        &mut self,
        condition: Condition,
        constraint: Constraint,
    ) -> Result<(), Error> {
        self.add(|program| program.add_constraint(condition, constraint))
    }

    /// Adds a sum of integer variables to the cost at a priority. Observers do not hear of it.
    pub fn add_integer_minimize(&mut self, priority: i32, sum: &Linear) -> Result<(), Error> {
        self.add(|program| program.add_integer_minimize(priority, sum))
    }

    /// Adds a theory term to this step, unless an equal one is there. No `#theory` is needed.
    pub fn add_theory_term(&mut self, term: TheoryTerm<'_>) -> Result<TheoryTermId, Error> {
        self.add(|program| program.add_theory_term(term))
    }

    /// Adds the theory term that the grounder makes of a variable with this value.
    pub fn add_theory_symbol(&mut self, symbol: Symbol) -> Result<TheoryTermId, Error> {
        self.add(|program| program.add_theory_symbol(symbol))
    }

    /// Adds a theory element to this step, unless an equal one is there.
    pub fn add_theory_element(
        &mut self,
        element: TheoryElement<'_>,
    ) -> Result<TheoryElementId, Error> {
        self.add(|program| program.add_theory_element(element))
    }

    /// Adds a theory atom or directive to this step. Returns the atom that stands for it, which is
    /// that of an equal theory atom if there is one already.
    pub fn add_theory_atom(&mut self, atom: TheoryAtom<'_>) -> Result<Option<Atom>, Error> {
        self.add(|program| program.add_theory_atom(atom))
    }

    /// The atom for a theory atom, which is the same each time in one step. It is free until a
    /// rule has it in its head.
    pub fn theory_atom(
        &mut self,
        name: TheoryTermId,
        elements: &[TheoryElementId],
        guard: Option<TheoryGuard<'_>>,
    ) -> Result<Atom, Error> {
        self.add(|program| program.theory_atom(name, elements, guard))
    }

    /// Assumes literals in the next solve call.
    pub fn add_assumptions(&mut self, literals: &[Literal]) -> Result<(), Error> {
        self.add(|program| program.set_assumptions(&[program.assumptions(), literals].concat()))
    }
}

fn without_negative_weights(rule: Rule) -> Result<Rule, Error> {
    if rule.body().weights().is_none_or(|(_, weights)| weights.iter().all(|&weight| weight >= 0)) {
        return Ok(rule);
    }
    let (head, body) =
        (rule.head().iter().copied(), rule.body().clone().without_negative_weights()?);
    Ok(if rule.is_choice() { Rule::choice(head, body) } else { Rule::disjunction(head, body) })
}
