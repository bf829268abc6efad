//! The options of clingo-dl and clingcon. Those that only tune their searches are ignored.

use super::declaration::{Argument, Declaration, Effect, Negation, Origin};
use super::words::{Parsed, on_or_off, signed};
use crate::program::IntegerOptions;
use crate::symbol::Held;

/// The value of `--minimize-variable`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MinimizedVariable {
    pub name: Held,
    /// The most that it may be.
    pub bound: Option<i32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct IntegerValues {
    pub minimized: Option<MinimizedVariable>,
    pub is_real: bool,
    min: Option<i64>,
    max: Option<i64>,
    /// Whether a report calls the value of `&minimize` what it calls that of `#minimize`.
    pub translates_objective: bool,
}

impl IntegerValues {
    /// The options with the bounds that were given.
    pub fn applied_to(&self, mut options: IntegerOptions) -> IntegerOptions {
        options.min = self.min.unwrap_or(options.min);
        options.max = self.max.unwrap_or(options.max);
        options
    }

    /// Fails for options that rule each other out.
    pub(super) fn check(&self) -> Result<(), String> {
        let IntegerOptions { min, max, .. } = self.applied_to(IntegerOptions::default());
        if min > max {
            Err(format!("--min-int is {min}, which is above the {max} of --max-int"))
        } else if self.is_real && self.minimized.is_some() {
            Err("--minimize-variable cannot be combined with --rdl".into())
        } else {
            Ok(())
        }
    }
}

fn minimized_variable(text: &str) -> Parsed<MinimizedVariable> {
    let expected = || "expected the name of a variable, and perhaps a comma and a number".into();
    let pair = Held::parse(&format!("({text},)")).map_err(|_| expected())?;
    let (name, bound) = match pair.symbol().arguments().collect::<Vec<_>>()[..] {
        [name] => (name, None),
        [name, bound] => (name, Some(bound.as_number().ok_or_else(expected)?)),
        _ => return Err(expected()),
    };
    Ok(MinimizedVariable { name: name.into(), bound })
}

fn bound(text: &str) -> Parsed<Option<i64>> {
    let number = i32::try_from(signed(text)?).map_err(|_| "expected a 32-bit number")?;
    Ok(Some(number.into()))
}

const NEEDED: Argument = Argument::Required("VALUE");

const fn option(name: &'static str, argument: Argument, help: &'static str) -> Declaration {
    Declaration::new(name, argument, help).origin(Origin::Theory)
}

const fn tuning(name: &'static str, argument: Argument) -> Declaration {
    option(name, argument, "Tunes clingo-dl or clingcon, and has no effect in lazyasp")
        .effect(Effect::Tuning)
        .negation(Negation::Ignored)
}

pub(super) const OPTIONS: &[Declaration] = &[
    option("minimize-variable", Argument::Required("NAME,BOUND"), "Minimise an integer variable")
        .set(|v, s| minimized_variable(s).map(|parsed| v.integers.minimized = Some(parsed))),
    option("rdl", Argument::Switch, "Let the variables of &diff be real numbers")
        .set(|v, s| on_or_off(s).map(|on| v.integers.is_real = on)),
    option("min-int", Argument::Required("N"), "The least value of an integer variable")
        .set(|v, s| bound(s).map(|parsed| v.integers.min = parsed)),
    option("max-int", Argument::Required("N"), "The greatest value of an integer variable")
        .set(|v, s| bound(s).map(|parsed| v.integers.max = parsed)),
    option("translate-opt", NEEDED, "max: report &minimize as #minimize is reported").set(
        |v, s| {
            v.integers.translates_objective = s == "max";
            Ok(())
        },
    ),
    tuning("minimize-factor", NEEDED),
    tuning("propagate", NEEDED),
    tuning("propagate-root", NEEDED),
    tuning("propagate-budget", NEEDED),
    tuning("add-mutexes", NEEDED),
    tuning("sort-edges", NEEDED),
    tuning("dl-heuristic", NEEDED),
    tuning("shift-constraints", Argument::Switch),
    tuning("compute-components", Argument::Switch),
    tuning("sort-constraints", Argument::Switch),
    tuning("translate-clauses", NEEDED),
    tuning("literals-only", Argument::Switch),
    tuning("translate-pb", NEEDED),
    tuning("translate-distinct", NEEDED),
    tuning("add-order-clauses", Argument::Switch),
    tuning("order-heuristic", NEEDED),
    tuning("sign-value", NEEDED),
    tuning("refine-reasons", NEEDED),
    tuning("refine-introduce", NEEDED),
    tuning("propagate-chain", NEEDED),
    tuning("split-all", NEEDED),
    tuning("check-solution", Argument::Switch),
    tuning("check-state", Argument::Switch),
];
