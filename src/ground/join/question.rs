//! What a join is asked for, and who takes its solutions.

use crate::error::Error;
use crate::ground::context::Context;
use crate::ground::rule::Goal;
use crate::ground::term::Slot;
use crate::program::Literal;
use crate::symbol::Symbol;
use std::borrow::Cow;

/// Takes a substitution and the open literals of its goals, and says whether to go on.
pub(in crate::ground) type Visitor<'v, 'c> =
    dyn FnMut(&mut Context<'c>, &mut [Symbol], &[Literal]) -> Result<bool, Error> + 'v;

/// What the literals of a solution are needed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ground) enum Use {
    /// Nothing: it only counts that they can hold.
    Domain,
    /// A body that supports no atom, so that `not not a` may be `a`.
    Constraint,
    Body,
    /// A body in which facts [stay](crate::ground::preserved).
    BodyWithFacts,
}

/// What is asked, whatever the plan.
pub(in crate::ground) struct Question<'r> {
    pub goals: Cow<'r, [Goal]>,
    /// The number of parameters, of variables that are bound beforehand, and of all variables.
    pub parameters: usize,
    pub given: usize,
    pub slots: usize,
    /// The variables that the visitor reads. It may be spared solutions that repeat their values.
    pub outputs: Vec<Slot>,
    /// The goals whose atoms the current component may still derive, in order.
    pub recursive: Vec<usize>,
    pub purpose: Use,
}

impl Question<'_> {
    pub fn is_recursive(&self, goal: usize) -> bool {
        self.recursive.binary_search(&goal).is_ok()
    }
}
