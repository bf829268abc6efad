//! What the built-in theory atoms of a batch add to the program's integers.

use super::notation::{Language, Selector};
use crate::error::Error;
use crate::program::batch::Batch;
use crate::program::integer::{
    Condition, Constraint, CostSize, IntegerMark, IntegerVariable, Linear,
};
use crate::program::statements::Program;
use crate::symbol::Symbol;

/// The priority of `&minimize` and `&maximize`.
pub(crate) const OBJECTIVE_PRIORITY: i32 = 0;

/// Variables and constraints go straight into the program, and the rest waits here.
pub(in crate::program) struct PendingIntegers {
    /// What to go back to.
    mark: IntegerMark,
    language: Option<Language>,
    shown: Option<Vec<Selector>>,
    objective: Option<Objective>,
}

struct Objective {
    added: Linear,
    /// Together with what the program has.
    size: CostSize,
}

impl PendingIntegers {
    pub fn new(program: &Program) -> PendingIntegers {
        let mark = program.integers.mark();
        PendingIntegers { mark, language: None, shown: None, objective: None }
    }

    pub fn commit(&mut self, program: &mut Program) {
        let Some(language) = self.language else { return };
        program.use_language(language, self.mark.variables == 0);
        if let Some(mut shown) = self.shown.take() {
            program.notation.shown.get_or_insert_default().append(&mut shown);
        }
        let end = program.integers.mark();
        program.notation.translated += end.statements() - self.mark.statements();
        self.mark = end;
        if let Some(Objective { added, .. }) = self.objective.take() {
            program.notation.translated += added.terms.len();
            let outcome = program.add_integer_minimize(OBJECTIVE_PRIORITY, &added);
            outcome.expect("the objective was checked on arrival");
        }
    }

    pub fn roll_back(&self, program: &mut Program) {
        program.integers.truncate(self.mark);
    }
}

impl Batch<'_> {
    /// This comes before any of the additions below.
    pub fn use_language(&mut self, language: Language) {
        self.integers.language = self.integers.language.max(Some(language));
    }

    /// The language of the program with this batch.
    pub fn language(&self) -> Option<Language> {
        self.integers.language.max(self.program.notation.language)
    }

    /// As [`Program::integer`].
    pub fn integer(&mut self, name: Symbol) -> Result<IntegerVariable, Error> {
        self.program.integer(name)
    }

    /// As [`Program::add_constraint`].
    pub fn constraint(
        &mut self,
        condition: Condition,
        constraint: Constraint,
    ) -> Result<(), Error> {
        self.program.add_constraint(condition, constraint)
    }

    /// Adds a sum to the objective, within the limits of [`Program::add_integer_minimize`].
    pub fn integer_minimize(&mut self, sum: &Linear) -> Result<(), Error> {
        let Objective { added, size } = self.integers.objective.get_or_insert_with(|| Objective {
            added: Linear::default(),
            size: self.program.integers.cost_size(OBJECTIVE_PRIORITY),
        });
        *size = size.plus(sum)?;
        added.terms.extend(&sum.terms);
        added.constant += sum.constant;
        Ok(())
    }

    pub fn show_integers(&mut self, selectors: Vec<Selector>) {
        self.integers.shown.get_or_insert_default().extend(selectors);
    }
}
