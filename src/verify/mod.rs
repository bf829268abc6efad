//! An independent check of an answer set, from the definition.
//!
//! It reads the program as it was written and shares no code with the search but CaDiCaL, so that
//! a fault in simplification, encoding or the minimality check cannot vouch for itself.

mod clauses;
mod integers;
mod minimal;
mod model;
#[cfg(test)]
mod tests;

use crate::error::Error;
use crate::program::{Atom, IntegerVariable, Program};
use minimal::Minimality;
use model::{Model, fail};

/// Checks that the true atoms are an answer set of `program` with these values and this cost.
/// Gives `false` if `stop` ended the check first.
///
/// # Errors
/// [`Error::Verification`] with the cause, if they are not.
pub(crate) fn verify(
    program: &Program,
    is_true: impl Fn(Atom) -> bool,
    value: impl Fn(IntegerVariable) -> Option<i64>,
    cost: &[i64],
    stop: &dyn Fn() -> bool,
) -> Result<bool, Error> {
    let integers = program.integers().map(value).collect();
    let model = Model { program, values: program.atoms().map(is_true).collect(), integers };
    model.check_rules()?;
    model.check_assumptions()?;
    model.check_edges()?;
    model.check_bounds()?;
    model.check_constraints()?;
    model.check_cost(cost)?;
    let inputs = model.check_externals()?;
    match minimal::decide(&model, &inputs, stop) {
        Minimality::Minimal => Ok(true),
        Minimality::Stopped => Ok(false),
        Minimality::CanDrop(atom) => {
            fail(format!("the reduct has a smaller model, without {}", model.describe(atom)))
        }
    }
}
