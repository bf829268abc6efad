//! The choices that the pools of a statement offer, and what they do to its variables.

use super::Lowering;
use crate::ground::term::Slot;
use crate::message::{MessageKind, Span};
use crate::symbol::Symbol;
use hashbrown::HashSet;

/// The alternatives chosen from the pools met so far, which count up like an odometer.
#[derive(Default)]
pub(super) struct Picks {
    digits: Vec<Digit>,
    used: usize,
}

struct Digit {
    chosen: usize,
    alternatives: usize,
}

impl Picks {
    pub fn pick(&mut self, alternatives: usize) -> usize {
        if alternatives == 1 {
            return 0;
        } else if self.used == self.digits.len() {
            self.digits.push(Digit { chosen: 0, alternatives });
        }
        self.used += 1;
        self.digits[self.used - 1].chosen
    }

    /// Whether a pool has been met.
    fn has_pools(&self) -> bool {
        !self.digits.is_empty()
    }

    /// Moves on to the next combination, if there is one.
    pub fn advance(&mut self) -> bool {
        self.used = 0;
        while self.digits.pop_if(|digit| digit.chosen + 1 == digit.alternatives).is_some() {}
        let Some(digit) = self.digits.last_mut() else { return false };
        digit.chosen += 1;
        true
    }
}

/// Where the names of variables occur, over all choices from the global pools of a rule.
///
/// Each choice is a rule of its own, so a name can be global in one and local in another. clingo
/// takes it to be global in all, and finds it unsafe where it only occurs in elements.
#[derive(Default)]
pub(super) struct Scopes {
    globals: HashSet<Symbol>,
    pub locals: Vec<(Symbol, Span)>,
    /// The names that clingo binds through the head of the current choice: it moves the condition
    /// of a lone element without guards into the body.
    pub bound_by_head: Vec<Symbol>,
}

impl Lowering<'_> {
    /// Notes the variables of an element that has been lowered, which are those from `first` on.
    pub(super) fn note_locals(&mut self, first: Slot) {
        let named = self.variables[first..].iter().filter_map(|v| v.name.zip(v.span));
        self.scopes.locals.extend(named);
    }

    /// Ends one choice from the global pools, before which `known` locals had been noted.
    pub(super) fn close_scopes(&mut self, known: usize) {
        let Scopes { globals, locals, bound_by_head } = &mut self.scopes;
        if self.picks.has_pools() {
            globals.extend(self.variables.iter().filter_map(|variable| variable.name));
            locals.extract_if(known.., |local| bound_by_head.contains(&local.0)).for_each(drop);
        }
        bound_by_head.clear();
    }

    /// Warns of each variable that clingo finds unsafe because of a pool.
    pub(super) fn report_mixed_scopes(&mut self) {
        let Scopes { globals, locals, .. } = &mut self.scopes;
        for (name, span) in locals.drain(..) {
            if globals.remove(&name) {
                let heading = "variable is global in one branch of a pool and local in another, \
                               which clingo refuses as unsafe";
                let hint = || Some(format!("give the `{name}` of this element a name of its own"));
                self.host.messages.info_with_hint(MessageKind::GlobalVariable, span, heading, hint);
            }
        }
    }
}
