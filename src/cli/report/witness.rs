//! The results that a report lists.

use super::summary::Bounds;
use crate::control::Model;
use crate::program::Language;
use std::fmt::Write;

/// It gets the line of names that the text format would print, and prints what it likes instead.
pub type LinePrinter = Box<dyn Fn(&str) + Send>;

/// What clasp calls a model.
pub struct Witness {
    pub(super) content: Content,
    pub(super) number: u64,
    pub(super) is_optimal: bool,
    /// What prints it, if not the report.
    pub(super) print: Option<LinePrinter>,
}

pub(super) enum Content {
    Model(Model),
    /// An answer set from a cluster.
    Names {
        names: Vec<String>,
        cost: Vec<i64>,
    },
}

pub(super) struct LinearModel<'a> {
    pub model: &'a Model,
    /// Whether it has costs beside those of `&minimize` and `&maximize`.
    pub has_other_costs: bool,
}

impl LinearModel<'_> {
    /// `x=3 y=0`
    pub fn assignment(&self) -> String {
        let mut line = String::new();
        for (name, value) in self.model.held_values(true) {
            _ = write!(line, "{}{name}={value}", if line.is_empty() { "" } else { " " });
        }
        line
    }
}

impl Witness {
    pub fn of_model(model: Model, print: Option<LinePrinter>) -> Witness {
        let (number, is_optimal) = (model.number(), model.is_optimal());
        Witness { content: Content::Model(model), number, is_optimal, print }
    }

    pub fn of_names(names: Vec<String>, cost: Vec<i64>, number: u64, is_optimal: bool) -> Witness {
        Witness { content: Content::Names { names, cost }, number, is_optimal, print: None }
    }

    /// Whether this is one of the optimal answer sets that are listed after a descent.
    pub(super) fn is_listed_optimum(&self) -> bool {
        self.is_optimal && !matches!(&self.content, Content::Model(m) if m.reasoning().is_some())
    }

    pub(super) fn names(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        match &self.content {
            Content::Model(model) => model.names(),
            Content::Names { names, .. } => Box::new(names.iter().map(String::as_str)),
        }
    }

    /// What an application has added to the names, and if wanted the atoms for the integers.
    pub(super) fn extension(&self, with_values: bool) -> Vec<String> {
        let Content::Model(model) = &self.content else { return Vec::new() };
        let mut names: Vec<String> = model.extension().iter().map(ToString::to_string).collect();
        if with_values && model.reported_variables().is_some() {
            names.extend(model.assignment_atoms());
        }
        names
    }

    /// The model, if its values are to be printed as clingcon does.
    pub(super) fn linear_model(&self) -> Option<LinearModel<'_>> {
        let Content::Model(model) = &self.content else { return None };
        let variables = model.reported_variables()?;
        let has_other_costs = variables.has_other_costs();
        (variables.language() == Language::Linear).then_some(LinearModel { model, has_other_costs })
    }

    pub(super) fn cost(&self) -> &[i64] {
        match &self.content {
            Content::Model(model) => model.cost(),
            Content::Names { cost, .. } => cost,
        }
    }

    pub(super) fn bounds(&self) -> Option<Bounds> {
        let Content::Model(model) = &self.content else { return None };
        model.consequence_counts().map(|(certain, open)| Bounds { certain, open })
    }
}
