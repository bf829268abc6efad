//! What one propagator wants to hear of in one thread, and what it has heard.

use super::literal::SolverLiteral;
use crate::index::Key;
use crate::native::Lit;

/// When [`Propagator::check`](crate::Propagator::check) is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CheckMode {
    /// Never.
    Off,
    /// For each total assignment.
    #[default]
    Total,
    /// Whenever nothing else propagates, whether or not the assignment is total.
    Fixpoint,
    /// At both times, and so twice for a total assignment.
    Both,
}

/// For which decision levels [`Propagator::undo`](crate::Propagator::undo) is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UndoMode {
    /// Those that had changes.
    #[default]
    Changes,
    /// Also those on which only a fixpoint was checked.
    Always,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    is_watched: bool,
    /// Whether the propagator has taken the literal in on level 0.
    is_known_fact: bool,
}

/// A level that the propagator has to undo.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub level: usize,
    /// Where its changes start.
    pub start: usize,
}

#[derive(Clone, Default)]
pub(super) struct Watches {
    pub check_mode: CheckMode,
    pub undo_mode: UndoMode,
    /// By the position of a literal.
    marks: Vec<Mark>,
    /// How much of the trail was looked through.
    pub head: usize,
    /// The changes above level 0, in order.
    pub changes: Vec<SolverLiteral>,
    pub frames: Vec<Frame>,
}

impl Watches {
    #[inline]
    fn mark(&self, lit: Lit) -> Mark {
        self.marks.get(lit.position()).copied().unwrap_or_default()
    }

    pub fn has(&self, lit: Lit) -> bool {
        self.mark(lit).is_watched
    }

    pub fn set(&mut self, lit: Lit, is_watched: bool) {
        if is_watched && self.marks.len() <= lit.position() {
            self.marks.resize(lit.position() + 1, Mark::default());
        }
        if let Some(mark) = self.marks.get_mut(lit.position()) {
            mark.is_watched = is_watched;
        }
    }

    /// Replaces `changes` with the watched literals that the trail has gained.
    #[inline]
    pub fn read(&mut self, trail: &[Lit], changes: &mut Vec<SolverLiteral>) {
        let gained = trail[std::mem::replace(&mut self.head, trail.len())..].iter().copied();
        let is_change = |&lit: &Lit| self.mark(lit).is_watched && !self.mark(lit).is_known_fact;
        changes.clear();
        changes.extend(gained.filter(is_change).map(SolverLiteral));
    }

    /// Takes note of watched literals that need never be told again.
    pub fn note_facts(&mut self, facts: &[SolverLiteral]) {
        facts.iter().for_each(|fact| self.marks[fact.0.position()].is_known_fact = true);
    }

    /// Has these changes undone with their level, which is above 0.
    #[inline]
    pub fn note_changes(&mut self, level: usize, changes: &[SolverLiteral]) {
        if self.frames.last().is_none_or(|frame| frame.level < level) {
            self.frames.push(Frame { level, start: self.changes.len() });
        }
        self.changes.extend(changes);
    }
}
