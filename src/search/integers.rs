//! What a portfolio does for a program with integers. Its workers search natively only.

use super::portfolio::Portfolio;
use crate::encode::Lit;
use crate::native::Var;
use crate::program::Program;

/// A value further than this from what is known gets a bound halfway too. An enumeration would
/// otherwise assume one more bound for each value of a variable that it has listed.
const LONG_GAP: i64 = 32;

impl Portfolio {
    /// Whether what it has of a program's integers is still true, and it can take the rest.
    pub fn fits_integers(&self, program: &Program) -> bool {
        (self.is_native || !program.has_integers()) && self.encoding().integers.fits(program)
    }

    /// Encodes the integers that a program has gained. Its rules must be encoded.
    pub fn add_integers(&mut self, program: &Program) {
        if self.encoding().integers.is_behind(program) {
            let (circuit, encoding) = self.problem.open();
            encoding.add_integers(circuit, program);
        }
    }

    /// The same for the costs, which a theory may add to until a call starts.
    pub fn add_integer_costs(&mut self, program: &Program) {
        if program.has_integers() {
            let (circuit, encoding) = self.problem.open();
            encoding.add_integer_costs(circuit, program);
        }
    }

    /// Appends gates for bounds that fix the values of the last answer set. Those are left out that
    /// follow from the assumptions and its first decisions that `matter`, if that is given.
    pub fn value_literals(
        &mut self,
        matters: Option<impl Fn(Lit) -> bool>,
        literals: &mut Vec<Lit>,
    ) {
        let loader = &self.workers[self.winner].proposers.native.loader;
        let level = matters.map_or(0, |matters| {
            loader.search.last_level_that(|var: Var| matters(loader.meaning(var.is(true))))
        });
        let views = self.encoding().integers.views.iter().flat_map(|&view| [view, -view]);
        let mut open = Vec::new();
        for view in views {
            let (known, value) =
                (loader.search.lower_bound_on(level, view), loader.assignment.value(view));
            if value - known > LONG_GAP {
                open.push(view.at_least(known.midpoint(value)));
            }
            if value > known {
                open.push(view.at_least(value));
            }
        }
        if !open.is_empty() {
            self.build(|circuit, _| {
                literals.extend(open.into_iter().map(|bound| circuit.order(bound)))
            });
        }
    }
}
