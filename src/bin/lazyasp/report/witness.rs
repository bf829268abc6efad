//! The results that a report lists.

use super::summary::Bounds;
use crate::names::is_auxiliary;
use lazyasp::{AnswerSet, Consequences};

/// What clasp calls a model.
pub enum Witness {
    /// An answer set on the way down to the optimum.
    Improvement(AnswerSet),
    Answer(AnswerSet),
    Consequences(Consequences),
    Told(Told),
}

/// It gets the line of names that the text format would print, and prints what it likes instead.
pub type LinePrinter = Box<dyn Fn(&str) + Send>;

/// A result that another program has found.
pub struct Told {
    /// What it shows.
    pub names: Vec<String>,
    /// Its cost.
    pub cost: Vec<i64>,
    /// For consequences, how many names are certain and how many are open.
    pub bounds: Option<(usize, usize)>,
    /// Whether it lies on the way down to the optimum.
    pub is_improvement: bool,
    /// What prints it, if not the report.
    pub print: Option<LinePrinter>,
}

impl Witness {
    pub(super) fn is_improvement(&self) -> bool {
        matches!(self, Witness::Improvement(_) | Witness::Told(Told { is_improvement: true, .. }))
    }

    pub(super) fn is_answer(&self) -> bool {
        match self {
            Witness::Told(told) => !told.is_improvement && told.bounds.is_none(),
            other => matches!(other, Witness::Answer(_)),
        }
    }

    pub(super) fn cost(&self) -> &[i64] {
        match self {
            Witness::Improvement(answer) | Witness::Answer(answer) => answer.cost(),
            Witness::Consequences(consequences) => consequences.example().cost(),
            Witness::Told(told) => &told.cost,
        }
    }

    pub(super) fn bounds(&self, hides_aux: bool) -> Option<Bounds> {
        let is_shown = |name: &&str| !(hides_aux && is_auxiliary(name));
        let (certain, open) = match self {
            Witness::Consequences(so_far) => {
                (so_far.certain().filter(is_shown).count(), so_far.open().filter(is_shown).count())
            }
            Witness::Told(told) => told.bounds?,
            _ => return None,
        };
        Some(Bounds { certain, open })
    }
}
