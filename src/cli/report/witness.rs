//! The results that a report lists.

use super::summary::Bounds;
use crate::control::Model;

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

    /// What an application has added to the names.
    pub(super) fn extension(&self) -> Vec<String> {
        let Content::Model(model) = &self.content else { return Vec::new() };
        model.extension().iter().map(ToString::to_string).collect()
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
