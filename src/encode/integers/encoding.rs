//! The integer variables and primitive constraints of a program that grows.

use super::costs::IntegerCost;
use super::lowering::Lowering;
use crate::bound::{Aim, Bound, ByView, Multiple, Shifted, UNBOUNDED, View};
use crate::encode::assignment::Assignment;
use crate::encode::circuit::Circuit;
use crate::encode::literal::Lit;
use crate::encode::program::{Encoding, Status};
use crate::program::{
    Comparison, Condition, Constraint, IntegerOptions, IntegerVariable, Program, Solutions,
};
use hashbrown::HashMap;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// A constraint as the search takes it. Each holds where its condition does.
pub(crate) enum Primitive {
    Bound {
        condition: Lit,
        bound: Bound,
    },
    /// `to ≥ from + weight`.
    Difference {
        condition: Lit,
        from: View,
        to: View,
        weight: i64,
    },
    /// The terms add up to at most the limit.
    Inequality {
        condition: Lit,
        terms: Box<[Multiple]>,
        limit: i128,
    },
    Distinct {
        condition: Lit,
        terms: Box<[Shifted]>,
    },
    Product {
        factors: [View; 2],
        result: View,
    },
    /// The variable's lower bound need not be a value of a solution, so the search has to fix it.
    Branch {
        variable: View,
        aim: Aim,
    },
}

/// What has been done for a variable.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    /// Whether it has a gate for each of its bounds.
    pub is_unfolded: bool,
    pub is_branched: bool,
    /// Whether it is a sum or product of others.
    pub is_derived: bool,
}

/// A variable for how far some terms are above a value.
#[derive(Clone, Copy)]
pub(super) struct NamedSum {
    pub excess: View,
    pub base: i128,
}

/// A constraint that gives a variable a value under [`Solutions::Least`].
struct Occurrence {
    condition: Lit,
    variable: IntegerVariable,
}

#[derive(Default)]
pub(crate) struct IntegerEncoding {
    /// Those that it was begun with.
    pub(super) options: Option<IntegerOptions>,
    /// What holds in all answer sets.
    pub(super) lower: ByView<i64>,
    pub(super) traits: Vec<Traits>,
    /// The search's variable for each of the program's. The others are functions of these, or costs.
    pub views: Vec<View>,
    pub primitives: Vec<Primitive>,
    /// How many of the program's constraints are encoded.
    constraints: usize,
    /// The gates for bounds that unfolding has made.
    pub(super) unfolded: usize,
    pub(super) products: HashMap<[View; 2], View>,
    /// A variable for each sum that has needed one, by its terms.
    pub(super) sums: HashMap<Vec<Multiple>, NamedSum>,
    pub(super) costs: BTreeMap<i32, IntegerCost>,
    /// How often the program's costs had been cleared when one of them last bounded a variable.
    pub(super) bounded_by_costs: Option<u64>,
    always_occurs: Vec<bool>,
    occurrences: Vec<Occurrence>,
}

impl IntegerEncoding {
    pub fn variables(&self) -> usize {
        self.traits.len()
    }

    pub fn range(&self, view: View) -> RangeInclusive<i64> {
        self.lower[view]..=-self.lower[-view]
    }

    pub(super) fn add_variable(&mut self, range: RangeInclusive<i64>) -> View {
        self.lower.extend([*range.start(), -range.end()]);
        self.traits.push(Traits::default());
        View::of(self.traits.len() - 1)
    }

    /// Whether answer sets that differ only in their values are two.
    #[inline]
    pub fn tells_values_apart(&self) -> bool {
        !self.views.is_empty() && self.options.is_some_and(|o| o.solutions == Solutions::All)
    }

    /// Whether what is encoded still holds for the program.
    pub fn fits(&self, program: &Program) -> bool {
        self.options.is_none_or(|options| options == program.integer_options())
            && self.bounded_by_costs.is_none_or(|cleared| cleared == program.cleared_costs)
    }

    /// Whether the program has variables or constraints that are not encoded.
    pub fn is_behind(&self, program: &Program) -> bool {
        (self.views.len(), self.constraints)
            != (program.integers().len(), program.constraints().len())
    }

    /// The value of each of the program's variables that has one.
    #[inline]
    pub fn values(&self, program: &Program, assignment: &Assignment) -> Vec<Option<i64>> {
        if self.views.is_empty() {
            return Vec::new();
        }
        let mut values = vec![None; self.views.len()];
        let mut give = |index: usize| values[index] = Some(assignment.value(self.views[index]));
        (0..self.views.len()).filter(|&index| self.always_occurs[index]).for_each(&mut give);
        let active = self.occurrences.iter().filter(|at| assignment.holds(at.condition));
        active.for_each(|occurrence| give(occurrence.variable.index()));
        let costs = program.integers.costs.values().flat_map(|cost| &cost.terms);
        costs.for_each(|term| give(term.1.index()));
        values
    }

    fn note_occurrences(&mut self, condition: Lit, constraint: &Constraint) {
        for variable in constraint.variables() {
            if condition == Lit::TRUE {
                self.always_occurs[variable.index()] = true;
            } else if !self.always_occurs[variable.index()] {
                self.occurrences.push(Occurrence { condition, variable });
            }
        }
    }
}

impl Encoding {
    /// Encodes the integer variables and constraints that a program has gained. Its rules must be
    /// encoded.
    pub fn add_integers(&mut self, circuit: &mut Circuit, program: &Program) {
        let options = *self.integers.options.insert(program.integer_options());
        let has_all = options.solutions == Solutions::All;
        while self.integers.views.len() < program.integers().len() {
            let range = if has_all { options.min..=options.max } else { -UNBOUNDED..=UNBOUNDED };
            let view = self.integers.add_variable(range);
            self.integers.views.push(view);
            self.integers.always_occurs.push(has_all);
        }
        let mut new = Vec::new();
        for (condition, constraint) in &program.integers.constraints[self.integers.constraints..] {
            let gate = condition.literal().map_or(Lit::TRUE, |literal| {
                if self.status(literal.atom()) == Status::Unused {
                    self.set_status(literal.atom(), Status::Closed);
                }
                self.gate(literal)
            });
            new.push((gate, matches!(condition, Condition::Iff(_)), constraint));
        }
        self.integers.constraints += new.len();
        new.sort_by_cached_key(|&(gate, _, constraint)| stage(gate, constraint));
        let mut lowering = Lowering { integers: &mut self.integers, circuit, options };
        for &(gate, is_strict, constraint) in &new {
            lowering.impose(gate, is_strict, constraint);
        }
        for (gate, is_strict, constraint) in new {
            self.integers.note_occurrences(if is_strict { Lit::TRUE } else { gate }, constraint);
        }
    }
}

/// Domains come first, since they decide which variables are unfolded. The other constraints on one
/// variable come last, since they are clauses on those.
fn stage(condition: Lit, constraint: &Constraint) -> u8 {
    let is_unary = match constraint {
        Constraint::Domain(..) => true,
        Constraint::Linear(sum, comparison) if *comparison != Comparison::Unequal => {
            sum.terms.len() == 1
        }
        Constraint::Linear(..) => return 2,
        _ => false,
    };
    match (is_unary, condition) {
        (true, Lit::TRUE) => 0,
        (false, _) => 1,
        (true, _) => 2,
    }
}
