//! What the options of a `Control` say about its integer variables, and their values in a model.

use super::model::Model;
use super::state::Control;
use crate::config::MinimizedVariable;
use crate::error::Error;
use crate::program::{Comparison, Condition, Constraint, Language, Linear, Program};
use crate::symbol::{Held, Symbol};
use crate::theory::{Variables, decimal};
use std::sync::Arc;

/// The priority of `--minimize-variable`, which counts before all other costs.
const VARIABLE_PRIORITY: i32 = i32::MAX;

#[derive(Default)]
pub(super) struct Integers {
    /// The value of `--minimize-variable` that the program has been given.
    minimized: Option<MinimizedVariable>,
    /// As the latest solve call saw them.
    variables: Option<Arc<Variables>>,
    /// Whether the caller adds the values to each model's extension, so that no report has to.
    pub extends_models: bool,
}

impl Integers {
    pub fn variables(&mut self, program: &Program) -> Option<Arc<Variables>> {
        if !self.variables.as_ref().is_some_and(|variables| variables.are_current(program)) {
            self.variables = Variables::of(program).map(Arc::new);
        }
        self.variables.clone()
    }

    /// The program's costs have been cleared.
    pub fn clear_minimize(&mut self) {
        self.minimized = None;
    }
}

/// Gives the program the value of `--rdl`.
#[cold]
pub(super) fn set_real(program: &mut Program, is_real: bool) -> Result<(), Error> {
    if program.constraints().len() > 0 {
        return Err(Error::Invalid("--rdl cannot change once there are constraints".into()));
    }
    program.notation.is_real = is_real;
    Ok(())
}

impl Control {
    /// Gives the program the bounds and the objective of the options. This comes before a search.
    pub(super) fn apply_integer_options(&mut self) -> Result<(), Error> {
        let (values, program) = (&self.config.values.integers, self.target.program()?);
        let options = values.applied_to(program.integer_options());
        if options != program.integer_options() {
            program.set_integer_options(options)?;
        }
        let MinimizedVariable { name, bound } = match (&values.minimized, &self.integers.minimized)
        {
            (Some(wanted), None) => wanted,
            (wanted, applied) if wanted == applied => return Ok(()),
            _ => {
                let cause = "--minimize-variable can only change after the costs are cleared";
                return Err(Error::Invalid(cause.into()));
            }
        };
        let unknown = || format!("--minimize-variable: the program has no variable {name}");
        let variable = program.find_integer(name.symbol());
        let variable = variable.ok_or_else(|| Error::Invalid(unknown()))?;
        if let Some(bound) = *bound {
            let excess = Linear::new([(1, variable)], -i64::from(bound));
            let constraint = Constraint::Linear(excess, Comparison::AtMost);
            program.add_constraint(Condition::Always, constraint)?;
        }
        program.add_integer_minimize(VARIABLE_PRIORITY, &variable.into())?;
        self.integers.minimized.clone_from(&values.minimized);
        Ok(())
    }

    /// Has the program follow clingcon or clingo-dl whatever atoms it uses, and leaves it to the
    /// caller to [extend](Model::extension) models by their values.
    #[doc(hidden)]
    pub fn register_theory(&mut self, is_clingcon: bool) -> Result<(), Error> {
        let language = if is_clingcon { Language::Linear } else { Language::Difference };
        let program = self.target.program()?;
        program.use_language(language, program.integers().len() == 0);
        self.integers.extends_models = true;
        Ok(())
    }
}

impl Model {
    /// The value of an integer variable, shown or not. With only `&diff`, a variable has none
    /// unless a constraint on it is active. Under `--rdl` it counts in millionths.
    pub fn value(&self, name: Symbol) -> Option<i64> {
        self.answer_set().value(self.variables()?.find(name)?)
    }

    /// The [values](Self::value) of the shown integer variables, in the order of their names.
    pub fn assignment(&self) -> Vec<(Symbol, i64)> {
        let lease = self.lease();
        self.held_values(true).map(|(name, value)| (lease.hand_out(name.symbol()), value)).collect()
    }

    /// The variables that have values, all or only the shown ones.
    #[doc(hidden)]
    pub fn held_values(&self, only_shown: bool) -> impl Iterator<Item = (&Held, i64)> {
        let all = self.variables().into_iter().flat_map(Variables::iter);
        all.filter(move |named| named.is_shown || !only_shown)
            .filter_map(|named| Some((&named.name, self.answer_set().value(named.variable)?)))
    }

    #[doc(hidden)]
    pub fn has_variable(&self, name: Symbol) -> bool {
        self.variables().is_some_and(|variables| variables.find(name).is_some())
    }

    /// What a value stands for, if `--rdl` is set.
    #[doc(hidden)]
    pub fn as_real(&self, value: i64) -> Option<f64> {
        self.variables()?.is_real().then(|| decimal::to_float(value))
    }

    /// The value of `&minimize` and `&maximize`, if there are such statements.
    #[doc(hidden)]
    pub fn objective(&self) -> Option<i128> {
        self.variables()?.objective(|variable| self.answer_set().value(variable))
    }

    /// The atoms by which clingo-dl or clingcon tell the values and the objective, such as
    /// `dl(x,3)` or `__csp(x,3)`. A real number is a string there.
    pub(crate) fn assignment_atoms(&self) -> Vec<String> {
        let Some(variables) = self.variables() else { return Vec::new() };
        let predicate = if variables.language() == Language::Linear { "__csp" } else { "dl" };
        let spell = |(name, value)| match variables.is_real() {
            true => format!("{predicate}({name},\"{}\")", decimal::spell(value)),
            false => format!("{predicate}({name},{value})"),
        };
        let cost = self.objective().map(|cost| format!("__csp_cost(\"{cost}\")"));
        self.held_values(true).map(spell).chain(cost).collect()
    }

    /// Adds the atoms that tell the values to the [extension](Self::extension).
    ///
    /// # Errors
    /// A value does not fit the 32 bits of a symbol.
    #[doc(hidden)]
    pub fn extend_by_assignment(&self) -> Result<(), Error> {
        // One term for all is read much faster than each on its own.
        let all = Held::parse(&format!("all({})", self.assignment_atoms().join(",")));
        let all = all.map_err(|_| Error::TooLarge("a value does not fit 32 bits".into()))?;
        self.extension().extend(all.symbol().arguments().map(Held::new));
        Ok(())
    }
}
