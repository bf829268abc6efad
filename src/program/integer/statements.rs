//! The calls that add integer variables, constraints and costs to a program, and read them.
//!
//! The limits that are checked here are what keeps the search's arithmetic exact: its values fit 64
//! bits and its sums 128.

use super::constraint::{Condition, Constraint, IntegerVariable, Linear};
use crate::error::Error;
use crate::program::statements::Program;
use crate::symbol::{Held, Symbol};
use hashbrown::HashMap;
use std::collections::BTreeMap;

/// The most that the default bounds may be, signs aside.
const MAX_BOUND: i64 = 1 << 31;

/// The most that the coefficients and the constant of one sum may add up to, signs aside.
const MAX_SUM: i64 = 1 << 58;

/// The most that the constants of all differences and the lengths of all intervals may add up to,
/// signs aside. No path through them is longer.
const MAX_PATH: i64 = 1 << 58;

/// The most that the coefficients of the costs at one priority may add up to, signs aside.
const MAX_COST_COEFFICIENTS: i64 = 1 << 29;

const MAX_VARIABLES: usize = 1 << 28;

/// Which values of its integer variables an answer set comes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solutions {
    /// Every variable has a value, and an answer set is listed once for each solution of its
    /// constraints. This is what clingcon does.
    All,
    /// An answer set is listed once, as by clingo-dl. A variable has no value unless it has a cost,
    /// or occurs in a constraint whose condition is `Always`, `Iff` or an `If` that holds.
    ///
    /// Variables that occur only in differences, `x - y` or `x` compared to a number, are not held
    /// to the default bounds, unless they are in a cost that is more than `x` or `-x` and a constant.
    /// If there are only differences, and they keep every variable at 0 or more, the values are their
    /// least solution, with one side chosen for each `!=` and the costs kept as they are.
    Least,
}

/// What the integer variables of a program range over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntegerOptions {
    /// The default is [`Solutions::All`].
    pub solutions: Solutions,
    /// The default lower bound, which a domain can only raise. It is -(2^30 - 1) unless changed.
    pub min: i64,
    /// The default upper bound, which a domain can only lower. It is 2^30 - 1 unless changed.
    pub max: i64,
}

impl Default for IntegerOptions {
    fn default() -> Self {
        IntegerOptions { solutions: Solutions::All, min: 1 - (1 << 30), max: (1 << 30) - 1 }
    }
}

/// All that a program says about integers. Variables and constraints are only ever appended.
#[derive(Clone, Debug, Default)]
pub(crate) struct Integers {
    pub options: IntegerOptions,
    pub names: Vec<Held>,
    by_name: HashMap<Held, IntegerVariable>,
    pub constraints: Vec<(Condition, Constraint)>,
    /// The costs of each priority that has some.
    pub costs: BTreeMap<i32, Linear>,
    /// What counts towards `MAX_PATH`.
    path: i64,
}

/// The variables and constraints of a program at some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IntegerMark {
    pub variables: usize,
    constraints: usize,
    path: i64,
}

impl IntegerMark {
    /// The number of variables and constraints together.
    pub fn statements(self) -> usize {
        self.variables + self.constraints
    }
}

/// What the limits on the cost at one priority are about, signs aside.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CostSize {
    coefficients: i64,
    constant: i64,
}

impl CostSize {
    fn of(sum: &Linear) -> CostSize {
        let coefficients = magnitude(sum.terms.iter().map(|term| term.0));
        CostSize { coefficients, constant: sum.constant.saturating_abs() }
    }

    /// The size with one more sum, unless that passes a limit.
    pub fn plus(self, sum: &Linear) -> Result<CostSize, Error> {
        let added = CostSize::of(sum);
        let coefficients = self.coefficients.saturating_add(added.coefficients);
        let constant = self.constant.saturating_add(added.constant);
        if coefficients > MAX_COST_COEFFICIENTS {
            let cause = "the coefficients of an objective may add up to at most 2^29";
            return Err(Error::TooLarge(cause.into()));
        }
        if constant > MAX_SUM {
            return Err(Error::TooLarge("the constant of an objective may be at most 2^58".into()));
        }
        Ok(CostSize { coefficients, constant })
    }
}

impl Integers {
    pub fn mark(&self) -> IntegerMark {
        let (variables, constraints) = (self.names.len(), self.constraints.len());
        IntegerMark { variables, constraints, path: self.path }
    }

    /// Removes the variables and constraints that were added after the mark.
    pub fn truncate(&mut self, mark: IntegerMark) {
        for name in self.names.drain(mark.variables..) {
            self.by_name.remove(&name);
        }
        self.constraints.truncate(mark.constraints);
        self.path = mark.path;
    }

    /// The size of the cost at a priority.
    pub fn cost_size(&self, priority: i32) -> CostSize {
        self.costs.get(&priority).map_or_else(CostSize::default, CostSize::of)
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty() && self.constraints.is_empty() && self.costs.is_empty()
    }

    fn require(&self, variables: impl IntoIterator<Item = IntegerVariable>) -> Result<(), Error> {
        match variables.into_iter().find(|variable| variable.index() >= self.names.len()) {
            Some(unknown) => Err(Error::Invalid(format!(
                "the program has no integer variable with index {}",
                unknown.index()
            ))),
            None => Ok(()),
        }
    }
}

/// The total of some numbers, signs aside, or `i64::MAX` if that is less.
fn magnitude(numbers: impl IntoIterator<Item = i64>) -> i64 {
    numbers.into_iter().fold(0, |total, number| total.saturating_add(number.saturating_abs()))
}

fn numbers(sum: &Linear) -> impl Iterator<Item = i64> {
    sum.terms.iter().map(|term| term.0).chain([sum.constant])
}

/// The greatest [`magnitude`] of the numbers in one of a constraint's sums.
fn largest_sum(constraint: &Constraint) -> i64 {
    match constraint {
        Constraint::Linear(sum, _) => magnitude(numbers(sum)),
        Constraint::Nonlinear(products, sum, _) => {
            magnitude(products.iter().map(|product| product.coefficient).chain(numbers(sum)))
        }
        Constraint::Distinct(sums) => {
            sums.iter().map(|sum| magnitude(numbers(sum))).max().unwrap_or(0)
        }
        Constraint::Domain(..) | Constraint::Disjoint(_) => 0,
    }
}

/// What a constraint adds to the longest path between variables without bounds.
fn path_length(constraint: &Constraint) -> i64 {
    match constraint {
        Constraint::Linear(sum, _) if sum.merged_terms().len() <= 2 => sum.constant.abs() + 1,
        Constraint::Disjoint(intervals) => magnitude(intervals.iter().map(|start| start.1.max(0))),
        _ => 0,
    }
}

impl Program {
    /// The integer variable with this name. If there is none, it is created.
    ///
    /// # Errors
    /// [`Error::TooLarge`] after 2^28 variables.
    pub fn integer(&mut self, name: Symbol) -> Result<IntegerVariable, Error> {
        if let Some(known) = self.find_integer(name) {
            return Ok(known);
        }
        let Integers { names, by_name, .. } = &mut self.integers;
        if names.len() == MAX_VARIABLES {
            return Err(Error::TooLarge("a program holds at most 2^28 integer variables".into()));
        }
        let variable = IntegerVariable(names.len() as u32);
        names.push(Held::new(name));
        by_name.insert(Held::new(name), variable);
        Ok(variable)
    }

    /// The integer variable with this name, if there is one.
    pub fn find_integer(&self, name: Symbol) -> Option<IntegerVariable> {
        self.integers.by_name.get(&name).copied()
    }

    /// The name of an integer variable, if the program has it.
    pub fn integer_name(&self, variable: IntegerVariable) -> Option<Symbol> {
        self.integers.names.get(variable.index()).map(Held::symbol)
    }

    /// All integer variables, in the order of creation.
    pub fn integers(&self) -> impl ExactSizeIterator<Item = IntegerVariable> + Clone + use<> {
        (0..self.integers.names.len() as u32).map(IntegerVariable)
    }

    /// What the integer variables range over.
    pub fn integer_options(&self) -> IntegerOptions {
        self.integers.options
    }

    /// Replaces the [options](Self::integer_options), for old variables too.
    ///
    /// # Errors
    /// `min` is above `max`, or one of them is beyond ±2^31.
    pub fn set_integer_options(&mut self, options: IntegerOptions) -> Result<(), Error> {
        let IntegerOptions { min, max, .. } = options;
        if min > max {
            return Err(Error::Invalid(format!("no integer lies between {min} and {max}")));
        }
        if min < -MAX_BOUND || max > MAX_BOUND {
            return Err(Error::TooLarge("the default bounds may be at most ±2^31".into()));
        }
        self.integers.options = options;
        Ok(())
    }

    /// Adds a constraint on integer variables.
    ///
    /// # Errors
    /// An unknown atom or variable, or [`Condition::Iff`] on a constraint that is not a comparison.
    /// The numbers of one sum may add up to at most 2^58, signs aside, and so may the constants of
    /// all sums of up to two variables together with the lengths of all intervals.
    pub fn add_constraint(
        &mut self,
        condition: Condition,
        constraint: Constraint,
    ) -> Result<(), Error> {
        self.require(condition.literal())?;
        self.integers.require(constraint.variables())?;
        let is_comparison =
            matches!(constraint, Constraint::Linear(..) | Constraint::Nonlinear(..));
        if matches!(condition, Condition::Iff(_)) && !is_comparison {
            return Err(Error::Invalid("only a comparison can be equivalent to a literal".into()));
        }
        if largest_sum(&constraint) > MAX_SUM {
            return Err(Error::TooLarge("the numbers of a sum may add up to at most 2^58".into()));
        }
        let path = self.integers.path.saturating_add(path_length(&constraint));
        if path > MAX_PATH {
            let cause = "the constants of all differences may add up to at most 2^58";
            return Err(Error::TooLarge(cause.into()));
        }
        self.integers.path = path;
        self.integers.constraints.push((condition, constraint));
        Ok(())
    }

    /// The constraints on integer variables, as they were added.
    pub fn constraints(&self) -> impl ExactSizeIterator<Item = (Condition, &Constraint)> {
        self.integers.constraints.iter().map(|(condition, constraint)| (*condition, constraint))
    }

    /// Adds a sum to the cost at a priority, beside what [`add_minimize`](Self::add_minimize) has
    /// put there. An optimisation fails with [`Error::Invalid`] if the cost can sink for ever.
    ///
    /// # Errors
    /// An unknown variable. At one priority, the coefficients may add up to at most 2^29 and the
    /// constants to at most 2^58, signs aside.
    pub fn add_integer_minimize(&mut self, priority: i32, sum: &Linear) -> Result<(), Error> {
        self.integers.require(sum.terms.iter().map(|term| term.1))?;
        self.integers.cost_size(priority).plus(sum)?;
        let cost = self.integers.costs.entry(priority).or_default();
        cost.terms.extend(&sum.terms);
        cost.constant += sum.constant;
        self.levels.entry(priority).or_default();
        Ok(())
    }

    /// What [`add_integer_minimize`](Self::add_integer_minimize) has put at a priority.
    pub fn integer_minimize(&self, priority: i32) -> Option<&Linear> {
        self.integers.costs.get(&priority)
    }
}
