//! The answer sets of a program, ready for many questions.

use super::compilation::{Onto, Trace};
use super::diagram::Evaluation;
use super::number::{Number, Weight, random_below};
use crate::encode::{AtomSet, ByNode, Lit};
use crate::error::Error;
use crate::limits::without_pauses;
use crate::program::{Atom, Literal, NameId, NameTable, Program};
use crate::solve::AnswerSet;
use crate::symbol::{Held, Symbol};
use hashbrown::HashSet;
use num_bigint::BigUint;
use std::fmt;
use std::sync::Arc;

/// All answer sets of a [query](crate::Query::compile), in a form over which each question is one or
/// two passes. It does not change with the program.
///
/// Each question takes assumptions, and is about the answer sets in which those hold. It fails on an
/// unknown atom, and with a projection on an atom outside that.
///
/// ```
/// use lazyasp::{Program, Solver};
///
/// let mut program: Program = "{ rain ; sprinkler }.  wet :- rain.  wet :- sprinkler.".parse()?;
/// let [rain, wet] = ["rain", "wet"].map(|name| program.atom(name));
/// let compiled = Solver::new(&program).query().compile()?;
/// assert_eq!(compiled.count(&[wet.into()])?, 3u32.into());
/// assert_eq!(compiled.marginals(&[wet.into()])?.of(rain), Some(&2u32.into()));
/// assert!(compiled.samples(&[wet.into()], 7)?.take(10).all(|answer| answer.contains(wet)));
/// # Ok::<(), lazyasp::Error>(())
/// ```
pub struct Compiled {
    pub(super) form: Form,
    /// For each atom, whether it tells the answer sets apart.
    is_projected: Vec<bool>,
    /// The shown names that do so.
    names: Vec<NameId>,
    table: Arc<NameTable>,
}

pub(super) enum Form {
    Diagram(Box<Trace>),
    /// What enumeration has found, where that was the faster way.
    List(Vec<AnswerSet>),
}

/// A count or a probability for each atom and each shown name.
#[derive(Clone)]
pub struct Marginals<T> {
    total: T,
    atoms: Vec<Option<T>>,
    names: Vec<(NameId, T)>,
    table: Arc<NameTable>,
}

/// Answer sets without end, drawn independently and uniformly. It is empty if there are none.
#[must_use]
pub struct Samples<'a> {
    urn: Urn<'a>,
    table: &'a Arc<NameTable>,
    state: u64,
}

enum Urn<'a> {
    Diagram { trace: &'a Trace, counts: Evaluation<BigUint>, values: ByNode<bool> },
    List(Vec<&'a AnswerSet>),
}

/// Factors for the answer sets in which literals hold. An assumption is the factor 0 for its
/// complement.
type Factors<T> = Vec<(Literal, T)>;

impl Compiled {
    /// Has no answer set so far.
    pub(super) fn empty(program: &Program, onto: &Onto) -> Compiled {
        let table = program.symbols.snapshot();
        let mut is_projected = vec![matches!(onto, Onto::Everything); program.atoms().len()];
        let mut names = Vec::from_iter(table.shown());
        match onto {
            Onto::Everything => {}
            Onto::Atoms(atoms) => {
                atoms.iter().for_each(|atom| is_projected[atom.index()] = true);
                let is_inside = |literal: &Literal| is_projected[literal.atom().index()];
                names.retain(|&name| table.conditions(name).flatten().all(is_inside));
            }
            Onto::Names(chosen) => {
                for &name in chosen {
                    let mut conditions = table.conditions(name);
                    if let (Some([only]), None) = (conditions.next(), conditions.next()) {
                        is_projected[only.atom().index()] = true;
                    }
                }
                let chosen: HashSet<NameId> = chosen.iter().copied().collect();
                names.retain(|name| chosen.contains(name));
            }
        }
        Compiled { form: Form::List(Vec::new()), is_projected, names, table }
    }

    pub(super) fn names(&self) -> &[NameId] {
        &self.names
    }

    /// The number of answer sets.
    ///
    /// # Errors
    /// An atom that is unknown or outside the projection.
    pub fn count(&self, assumptions: &[Literal]) -> Result<BigUint, Error> {
        Ok(self.total(&self.factors(assumptions)?))
    }

    /// For each atom and shown name, the number of answer sets that have it.
    ///
    /// # Errors
    /// An atom that is unknown or outside the projection.
    pub fn marginals(&self, assumptions: &[Literal]) -> Result<Marginals<BigUint>, Error> {
        Ok(self.weigh_all(&self.factors(assumptions)?))
    }

    /// For each atom and shown name, its probability given the assumptions. An answer set is as
    /// likely as the product of the weights of the literals that hold in it. The
    /// [total](Marginals::total) is the probability of the assumptions.
    ///
    /// A choice `{ a }` with the probability p has the weights `(a, p)` and `(!a, 1 - p)`.
    ///
    /// # Errors
    /// An atom that is unknown or outside the projection. [`Error::Invalid`] for a weight that is
    /// negative or not finite, and if the assumptions have the probability 0.
    pub fn probabilities(
        &self,
        assumptions: &[Literal],
        weights: &[(Literal, f64)],
    ) -> Result<Marginals<f64>, Error> {
        let mut factors = Factors::new();
        for &(literal, weight) in weights {
            self.require(literal)?;
            if !(0.0..f64::INFINITY).contains(&weight) {
                return Err(Error::Invalid(format!(
                    "the weight {weight} is negative or not finite"
                )));
            }
            factors.push((literal, Weight::new(weight)));
        }
        let whole = self.total(&factors);
        factors.extend(self.factors(assumptions)?);
        let Marginals { total, atoms, names, table } = self.weigh_all(&factors);
        if total.is_zero() {
            let cause = "no answer set with a weight above 0 meets the assumptions";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(Marginals {
            total: total.share_of(whole),
            atoms: atoms.into_iter().map(|weight| Some(weight?.share_of(total))).collect(),
            names: names.into_iter().map(|(name, weight)| (name, weight.share_of(total))).collect(),
            table,
        })
    }

    /// Random answer sets. The same seed gives the same ones, also after the same query was
    /// compiled anew by a new solver with one thread.
    ///
    /// # Errors
    /// An atom that is unknown or outside the projection.
    pub fn samples(&self, assumptions: &[Literal], seed: u64) -> Result<Samples<'_>, Error> {
        let factors = self.factors(assumptions)?;
        let urn = match &self.form {
            Form::Diagram(trace) => {
                let counts = trace.diagram.evaluate(&weigher(trace, &factors));
                Urn::Diagram { trace, counts, values: vec![true; trace.variables].into() }
            }
            Form::List(answers) => {
                let meets = |answer: &&AnswerSet| assumptions.iter().all(|&l| answer.contains(l));
                Urn::List(answers.iter().filter(meets).collect())
            }
        };
        Ok(Samples { urn, table: &self.table, state: crate::random::random(&mut { seed }) })
    }

    fn require(&self, literal: Literal) -> Result<(), Error> {
        let index = literal.atom().index();
        match self.is_projected.get(index) {
            Some(true) => Ok(()),
            Some(false) => Err(Error::Invalid(format!("atom {index} is outside the projection"))),
            None => Err(Error::UnknownAtom(index)),
        }
    }

    fn factors<T: Number>(&self, assumptions: &[Literal]) -> Result<Factors<T>, Error> {
        assumptions.iter().try_for_each(|&literal| self.require(literal))?;
        Ok(assumptions.iter().map(|&literal| (!literal, T::of(0))).collect())
    }

    fn total<T: Number>(&self, factors: &Factors<T>) -> T {
        match &self.form {
            Form::Diagram(trace) => {
                without_pauses(trace.diagram.total(trace.root, weigher(trace, factors)))
            }
            Form::List(answers) => {
                let mut total = T::of(0);
                answers.iter().for_each(|answer| total.add(&weight_of(answer, factors)));
                total
            }
        }
    }

    /// The weight of all answer sets, and of those with each atom and name.
    fn weigh_all<T: Number>(&self, factors: &Factors<T>) -> Marginals<T> {
        let mut all = Marginals {
            total: T::of(0),
            atoms: self.is_projected.iter().map(|is_inside| is_inside.then(|| T::of(0))).collect(),
            names: self.names.iter().map(|&name| (name, T::of(0))).collect(),
            table: Arc::clone(&self.table),
        };
        match &self.form {
            Form::Diagram(trace) => all.read_diagram(trace, factors),
            Form::List(answers) => {
                answers.iter().for_each(|answer| all.add(answer, &weight_of(answer, factors)));
            }
        }
        all
    }
}

fn weight_of<T: Number>(answer: &AnswerSet, factors: &Factors<T>) -> T {
    let held = factors.iter().filter(|factor| answer.contains(factor.0));
    held.fold(T::of(1), |product, factor| product.times(&factor.1))
}

/// The function that multiplies a number by the factors of some of a diagram's literals.
fn weigher<T: Number>(trace: &Trace, factors: &Factors<T>) -> impl Fn(&[Lit], &T) -> T + use<T> {
    let mut weights: ByNode<[Option<T>; 2]> = vec![[None, None]; trace.variables].into();
    for (literal, factor) in factors {
        let gate = trace.encoding.gate(*literal);
        let weight = &mut weights[gate.node()][usize::from(gate.is_negated())];
        *weight = Some(weight.as_ref().map_or_else(|| factor.clone(), |old| old.times(factor)));
    }
    move |literals, number| {
        let weight = |lit: &Lit| weights[lit.node()][usize::from(lit.is_negated())].as_ref();
        literals.iter().filter_map(weight).fold(number.clone(), |product, w| product.times(w))
    }
}

#[expect(private_bounds, reason = "these methods are private too")]
impl<T: Number> Marginals<T> {
    fn read_diagram(&mut self, trace: &Trace, factors: &Factors<T>) {
        let weigh = weigher(trace, factors);
        let values = trace.diagram.evaluate(&weigh);
        let marginals = trace.diagram.marginals(trace.root, trace.variables, &values, &weigh);
        let of = |gate: Lit| marginals[gate.node()][usize::from(gate.is_negated())].clone();
        self.total = values.of(trace.root).into_owned();
        for (index, weight) in self.atoms.iter_mut().enumerate() {
            if let Some(weight) = weight {
                *weight = of(trace.encoding.gate(Atom::new(index).into()));
            }
        }
        self.names.iter_mut().zip(&trace.names).for_each(|(name, &gate)| name.1 = of(gate));
    }

    fn add(&mut self, answer: &AnswerSet, weight: &T) {
        self.total.add(weight);
        for atom in answer.atoms() {
            if let Some(Some(sum)) = self.atoms.get_mut(atom.index()) {
                sum.add(weight);
            }
        }
        for (name, sum) in &mut self.names {
            let holds = |condition: &[Literal]| condition.iter().all(|&l| answer.contains(l));
            if self.table.conditions(*name).any(holds) {
                sum.add(weight);
            }
        }
    }
}

impl<T> Marginals<T> {
    /// The number of the answer sets that meet the assumptions, or their probability.
    pub fn total(&self) -> &T {
        &self.total
    }

    /// That of an atom, unless it is unknown or outside the projection.
    pub fn of(&self, atom: Atom) -> Option<&T> {
        self.atoms.get(atom.index())?.as_ref()
    }

    /// Those of the names that the program can show. With a projection, of those that it fixes.
    pub fn shown(&self) -> impl Iterator<Item = (&str, &T)> {
        self.names.iter().map(|(name, value)| (self.table.name(*name), value))
    }

    /// The same with the names as symbols.
    pub fn symbols(&self) -> impl Iterator<Item = (Symbol, &T)> {
        self.names.iter().map(|(name, value)| (self.table.symbol(*name), value))
    }

    /// As [`symbols`](Self::symbols), but keeps nothing for good.
    #[doc(hidden)]
    pub fn held_symbols(&self) -> impl Iterator<Item = (&Held, &T)> {
        self.names.iter().map(|(name, value)| (self.table.held(*name), value))
    }
}

impl Iterator for Samples<'_> {
    type Item = AnswerSet;

    fn next(&mut self) -> Option<AnswerSet> {
        match &mut self.urn {
            Urn::List(answers) if answers.is_empty() => None,
            Urn::List(answers) => {
                let at = random_below(&answers.len().into(), &mut self.state);
                Some(answers[usize::try_from(at).ok()?].clone())
            }
            Urn::Diagram { trace, counts, .. } if *counts.of(trace.root) == BigUint::ZERO => None,
            Urn::Diagram { trace, counts, values } => {
                let set = |lit: Lit| values[lit.node()] = !lit.is_negated();
                trace.diagram.sample(trace.root, counts, &mut self.state, set);
                let holds = |gate: Lit| values[gate.node()] != gate.is_negated();
                let mut atoms = AtomSet::default();
                trace.encoding.read_atoms(holds, &mut atoms);
                let cost = trace.costs.iter().map(|terms| {
                    terms.iter().filter(|term| holds(term.0)).map(|term| term.1).sum()
                });
                Some(AnswerSet::new(atoms, cost.collect(), Arc::clone(self.table)))
            }
        }
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (field, size) = match &self.form {
            Form::Diagram(trace) => ("nodes", trace.diagram.len()),
            Form::List(answers) => ("listed", answers.len()),
        };
        f.debug_struct("Compiled").field(field, &size).finish_non_exhaustive()
    }
}

impl<T: fmt::Debug> fmt::Debug for Marginals<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.shown()).finish()
    }
}

impl fmt::Debug for Samples<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").finish_non_exhaustive()
    }
}
