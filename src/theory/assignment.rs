//! The integer variables of a program as one solve call sees them, to name the values that it finds.

use crate::program::{
    IntegerVariable, Language, Linear, OBJECTIVE_PRIORITY, Program, Selector, Solutions,
};
use crate::symbol::{Held, Symbol};
use hashbrown::HashSet;

pub(crate) struct Named {
    pub name: Held,
    pub variable: IntegerVariable,
    pub is_shown: bool,
}

pub(crate) struct Variables {
    /// In the order of their names.
    all: Vec<Named>,
    outline: Outline,
    /// What `&minimize` and `&maximize` add up to.
    objective: Option<Linear>,
}

/// Enough of a program to notice any change that bears on its [`Variables`].
#[derive(PartialEq, Eq)]
struct Outline {
    variables: usize,
    selectors: Option<usize>,
    solutions: Solutions,
    is_real: bool,
    /// The number of terms, and the constant.
    objective: Option<(usize, i64)>,
    cleared_costs: u64,
    has_other_costs: bool,
}

impl Outline {
    fn of(program: &Program) -> Outline {
        let objective = program.integer_minimize(OBJECTIVE_PRIORITY);
        let mut levels = program.levels.iter();
        Outline {
            variables: program.integers().len(),
            selectors: program.notation.shown.as_ref().map(Vec::len),
            solutions: program.integer_options().solutions,
            is_real: program.notation.is_real,
            objective: objective.map(|sum| (sum.terms.len(), sum.constant)),
            cleared_costs: program.cleared_costs,
            has_other_costs: levels.any(|(&priority, level)| {
                priority != OBJECTIVE_PRIORITY || !level.terms.is_empty()
            }),
        }
    }
}

impl Variables {
    /// Absent if the program says nothing about integers.
    pub fn of(program: &Program) -> Option<Variables> {
        let notation = &program.notation;
        if notation.language.is_none() && program.integers().len() == 0 {
            return None;
        }
        let (mut signatures, mut chosen) = (HashSet::new(), HashSet::new());
        for selector in notation.shown.iter().flatten() {
            match selector {
                Selector::Signature(name, arity) => signatures.insert((&**name, *arity)),
                Selector::Variable(variable) => chosen.insert(*variable),
            };
        }
        let named = program.integers().filter_map(|variable| {
            let name = program.integer_name(variable)?;
            let is_shown = notation.shown.is_none()
                || chosen.contains(&variable)
                || signatures.iter().any(|&(text, arity)| name.has_signature(text, arity));
            Some(Named { name: name.into(), variable, is_shown })
        });
        let mut all: Vec<Named> = named.collect();
        all.sort_by(|a, b| a.name.cmp(&b.name));
        let objective = program.integer_minimize(OBJECTIVE_PRIORITY).cloned();
        Some(Variables { all, outline: Outline::of(program), objective })
    }

    /// Whether they are still those of the program that they were taken from.
    pub fn are_current(&self, program: &Program) -> bool {
        self.outline == Outline::of(program)
    }

    /// The tool whose output to follow.
    pub fn language(&self) -> Language {
        match self.outline.solutions {
            Solutions::Least => Language::Difference,
            Solutions::All => Language::Linear,
        }
    }

    /// Whether the program has costs beside its [objective](Self::objective).
    #[cfg(feature = "cli")]
    pub fn has_other_costs(&self) -> bool {
        self.outline.has_other_costs
    }

    pub fn iter(&self) -> impl Iterator<Item = &Named> {
        self.all.iter()
    }

    pub fn find(&self, name: Symbol) -> Option<IntegerVariable> {
        let position = self.all.binary_search_by(|named| named.name.symbol().cmp(&name));
        Some(self.all[position.ok()?].variable)
    }

    /// Whether values count in millionths.
    pub fn is_real(&self) -> bool {
        self.outline.is_real
    }

    /// The value of `&minimize` and `&maximize`, if there are such statements.
    pub fn objective(&self, value: impl Fn(IntegerVariable) -> Option<i64>) -> Option<i128> {
        let Linear { terms, constant } = self.objective.as_ref()?;
        let weigh = |&(factor, variable): &(i64, IntegerVariable)| {
            i128::from(factor) * i128::from(value(variable).unwrap_or(0))
        };
        Some(terms.iter().map(weigh).sum::<i128>() + i128::from(*constant))
    }
}
