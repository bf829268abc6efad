//! The main loop of one thread's search with propagators.
//!
//! Each has read the whole trail before a level opens, so its changes are all of the current level.
//! They hear of backtracking only when the search goes on, and so still stand at a model while
//! that is handed out.

use super::additions::Additions;
use super::assignment::{Assignment, Level};
use super::context::PropagateControl;
use super::contract::{Propagator, PropagatorResult};
use super::literal::SolverLiteral;
use super::watches::{CheckMode, UndoMode, Watches};
use crate::native::{Lit, Postponed, Search, Status};
use crate::search::Host;

/// What a call counts for, so that limits are looked at however little the search does itself.
const CALL_TICKS: u64 = 100;

pub(super) struct Entry {
    pub propagator: Box<dyn Propagator>,
    pub watches: Watches,
}

#[derive(Default)]
pub(super) struct Driver {
    pub entries: Vec<Entry>,
    pub additions: Additions,
    levels: Vec<Level>,
    postponed: Postponed,
    /// Room for the changes of one call.
    changes: Vec<SolverLiteral>,
    /// The number of the search's variables that are sure to be decided.
    pub decided: usize,
}

impl Driver {
    /// As [`Search::solve`].
    pub fn solve(&mut self, host: &mut Host<'_>, limit: u64) -> PropagatorResult<Status> {
        host.search_mut().decide_all_from(self.decided);
        self.decided = host.search().variables();
        loop {
            if let Some(status) = host.search_mut().reach_fixpoint(limit) {
                return Ok(status);
            }
            self.undo(host.search_mut())?;
            // Until the guard holds, a clause of this step implies nothing, and a check that adds
            // one would find the same fault again and again.
            let is_in_step = host.search().value(self.additions.guard()) == Some(true);
            let has_moved =
                self.propagate(host)? || is_in_step && self.check(host, CheckMode::Fixpoint)?;
            if has_moved {
                continue;
            }
            match self.decide(host.search_mut())? {
                None => self.note_level(host.search()),
                Some(Status::Satisfied) => {
                    let has_moved = self.check(host, CheckMode::Total)?;
                    if !has_moved {
                        return Ok(Status::Satisfied);
                    }
                }
                Some(status) => return Ok(status),
            }
        }
    }

    fn note_level(&mut self, search: &Search) {
        let number = search.level();
        if let Some(start) = search.start_of(number) {
            self.levels.push(Level { number, start, decision: search.trail()[start] });
        }
    }

    /// Tells the propagators of the levels that the search has left. An error cuts none of that short.
    #[inline]
    pub fn undo(&mut self, search: &mut Search) -> PropagatorResult {
        let Some(kept) = search.take_kept() else { return Ok(()) };
        let mut result = Ok(());
        while self.levels.last().is_some_and(|level| level.number > kept.level) {
            let assignment = Assignment { len: kept.len, ..Assignment::new(search, &self.levels) };
            for Entry { propagator, watches } in self.entries.iter_mut().rev() {
                if let Some(frame) = watches.frames.pop_if(|f| f.level == self.levels.len()) {
                    let outcome = propagator.undo(assignment, &watches.changes[frame.start..]);
                    watches.changes.truncate(frame.start);
                    result = result.and(outcome);
                }
            }
            self.levels.pop();
        }
        for Entry { watches, .. } in &mut self.entries {
            watches.head = watches.head.min(kept.len);
        }
        result
    }

    /// Calls the first propagator that has changes, and returns whether there was one.
    fn propagate(&mut self, host: &mut Host<'_>) -> PropagatorResult<bool> {
        let level = self.levels.len();
        for at in 0..self.entries.len() {
            let watches = &mut self.entries[at].watches;
            watches.read(host.search().trail(), &mut self.changes);
            if self.changes.is_empty() {
                continue;
            }
            let changes = std::mem::take(&mut self.changes);
            if level > 0 {
                watches.note_changes(level, &changes);
            }
            self.call(host, at, |propagator, control| propagator.propagate(control, &changes))?;
            if level == 0 {
                self.entries[at].watches.note_facts(&changes);
            }
            self.changes = changes;
            return Ok(true);
        }
        Ok(false)
    }

    /// Calls the propagators that check at this `time`, until one changes the assignment. Returns
    /// whether one has.
    fn check(&mut self, host: &mut Host<'_>, time: CheckMode) -> PropagatorResult<bool> {
        let level = self.levels.len();
        for at in 0..self.entries.len() {
            let watches = &mut self.entries[at].watches;
            if watches.check_mode != time && watches.check_mode != CheckMode::Both {
                continue;
            }
            if time == CheckMode::Fixpoint && watches.undo_mode == UndoMode::Always && level > 0 {
                watches.note_changes(level, &[]);
            }
            let has_moved = self.call(host, at, |propagator, control| propagator.check(control))?;
            if has_moved {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Hands a propagator the search, and then makes the backjumps that it has caused, even after
    /// an error. Returns whether the assignment has changed.
    fn call(
        &mut self,
        host: &mut Host<'_>,
        at: usize,
        method: impl FnOnce(&mut dyn Propagator, &mut PropagateControl<'_>) -> PropagatorResult,
    ) -> PropagatorResult<bool> {
        let Driver { entries, additions, levels, postponed, .. } = self;
        let Entry { propagator, watches } = &mut entries[at];
        let size = |search: &Search| [search.trail().len(), search.variables()];
        let before = size(host.search());
        let control =
            &mut PropagateControl { host: host.reborrow(), levels, postponed, additions, watches };
        let result = method(propagator.as_mut(), control);
        let search = host.search_mut();
        let has_moved = !postponed.is_empty() || size(search) != before;
        search.charge(CALL_TICKS);
        search.resume(postponed);
        result.map(|()| has_moved)
    }

    /// Opens a level, unless the search is over.
    fn decide(&mut self, search: &mut Search) -> PropagatorResult<Option<Status>> {
        if let Some(fallback) = search.next_choice() {
            search.charge(CALL_TICKS / 4);
            if let Some(choice) = self.preference(search, fallback)? {
                search.choose(choice);
                return Ok(None);
            }
        }
        Ok(search.open_level())
    }

    /// What the first propagator with an opinion wants decided, if that is free and no `fallback`.
    fn preference(&mut self, search: &Search, fallback: Lit) -> PropagatorResult<Option<Lit>> {
        let assignment = Assignment::new(search, &self.levels);
        for Entry { propagator, .. } in &mut self.entries {
            if let Some(wanted) = propagator.decide(assignment, SolverLiteral(fallback))? {
                let wanted = wanted.within(search)?;
                return Ok((wanted != fallback && search.value(wanted).is_none()).then_some(wanted));
            }
        }
        Ok(None)
    }
}
