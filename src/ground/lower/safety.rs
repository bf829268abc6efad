//! Which variables a conjunction binds.

use super::Lowering;
use super::bounds::implied_ranges;
use crate::ground::rule::Goal;
use crate::ground::term::Slot;
use crate::message::{Diagnostic, Fault, MessageKind};

/// Marks the variables that the goals bind, given those that are marked.
pub(super) fn close(goals: &[Goal], bound: &mut [bool]) {
    let mut waiting: Vec<&Goal> = goals.iter().collect();
    loop {
        let before = waiting.len();
        waiting.retain(|goal| {
            let ready = goal.is_ready(&|slot| bound[slot], true);
            if ready {
                goal.visit_slots(&mut |slot| bound[slot] = true);
            }
            !ready
        });
        if waiting.len() == before {
            return;
        }
        // A chain of equations is then done in two passes, whichever way it runs.
        waiting.reverse();
    }
}

impl Lowering<'_> {
    /// The variables that are written in the statement, and not bound.
    pub(super) fn unbound(&self, bound: &[bool]) -> Vec<Slot> {
        (0..bound.len())
            .filter(|&slot| !bound[slot] && self.variables[slot].span.is_some())
            .collect()
    }

    /// Adds a range for each unbound variable that inequalities confine, here or `outside`, and
    /// says whether there was one.
    pub(super) fn confine(&self, goals: &mut Vec<Goal>, outside: &[Goal], bound: &[bool]) -> bool {
        let before = goals.len();
        let ranges =
            implied_ranges(goals.iter().chain(outside), &self.unbound(bound), self.statement);
        goals.extend(ranges);
        goals.len() > before
    }

    /// Makes sure that the goals of an element bind all variables from `first` on.
    pub(super) fn secure(
        &self,
        goals: &mut Vec<Goal>,
        first: Slot,
        outside: &[Goal],
    ) -> Result<(), Fault> {
        if first == self.variables.len() {
            return Ok(());
        }
        let mut bound: Vec<bool> = (0..self.variables.len()).map(|slot| slot < first).collect();
        close(goals, &mut bound);
        if !self.unbound(&bound).is_empty() && self.confine(goals, outside, &bound) {
            close(goals, &mut bound);
        }
        self.require_bound(&bound, "in the condition of its element")
    }

    pub(super) fn require_bound(&self, bound: &[bool], place: &str) -> Result<(), Fault> {
        const LISTED: usize = 10;
        let unbound = self.unbound(bound);
        let Some(mut span) = unbound.first().and_then(|&slot| self.variables[slot].span) else {
            return Ok(());
        };
        let name =
            |slot: Slot| self.variables[slot].name.map_or("_".into(), |name| name.to_string());
        let names: Vec<_> =
            unbound.iter().take(LISTED).map(|&slot| format!("`{}`", name(slot))).collect();
        let plural = if names.len() > 1 { "s" } else { "" };
        let heading = format!("unsafe variable{plural} {} in", names.join(", "));
        let hint = match name(unbound[0]).as_str() {
            "_" => {
                "`_` is a new variable each time: it can only be a whole argument of an atom in \
                    a body, and under `not` only if that atom has no minus sign"
                    .into()
            }
            x => format!(
                "bind `{x}` {place}: by an atom without `not` such as `dom({x})`, by an equation \
                 such as `{x} = 1..9`, or by two constant bounds. Arithmetic such as `{x}*{x}` \
                 binds nothing"
            ),
        };
        let mut text = self.host.messages.quoting(&heading, self.statement);
        // The variables of a tree tend to have made-up locations, so its statement is cited.
        if self.host.messages.place(span).location().is_some() {
            let quote = self.host.messages.quoting("unsafe variables in", self.statement);
            (span, text) = (self.statement, format!("{quote}\n  unsafe: {}", names.join(", ")));
        }
        Err(Diagnostic::new(MessageKind::Unsafe, span, text).with_hint(Some(hint)))
    }
}
