//! The lower bound of each view, and the trail of their changes.
//!
//! Each event knows how long the trail of literals was at its time, so the two trails are one
//! order, in which a cause lies wholly before what it implies. No domain is ever empty: a bound
//! that would make it so is a [`Failure`] and no event.

use crate::bound::{Bound, ByView, View};
use crate::native::literal::Lit;
use crate::native::trail::{Origin, Reason, Trail};

/// A position among the events. As a moment, it stands for the bounds before that event.
pub(super) type Time = u32;

const NO_EVENT: Time = Time::MAX;

/// The constraint that has implied a bound or a literal, by its position among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// It was decided, or it holds on level 0.
    None,
    Order(u32),
    Arc(u32),
    Linear(u32),
    Product(u32),
    /// The member that is fixed.
    Distinct(u32),
    Clause(u32),
}

/// A rise of a lower bound.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub view: View,
    /// The event before it on the same view.
    previous: Time,
    pub old: i64,
    pub value: i64,
    pub cause: Cause,
    pub level: u32,
    /// The length of the trail of literals.
    pub literals: u32,
    /// How often the view had risen before in the same [run](Bounds::start_run).
    repeats: u32,
}

/// A literal that a constraint on integers has implied.
#[derive(Clone, Copy)]
pub(super) struct Implication {
    pub cause: Cause,
    pub time: Time,
    /// Where the literal is on its trail.
    position: u32,
}

/// A conflict, which can be explained until the bounds next change.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Failure {
    /// The cause implies a bound that is false.
    Bound(Bound, Cause),
    Literal(Lit, Cause),
    /// Whoever has failed has written down the premises.
    #[default]
    Explained,
}

#[derive(Default)]
pub(super) struct Bounds {
    lower: ByView<i64>,
    /// The bounds on level 0.
    root: ByView<i64>,
    latest: ByView<Time>,
    pub events: Vec<Event>,
    pub implications: Vec<Implication>,
    run_start: Time,
}

impl Bounds {
    pub fn add_variable(&mut self, min: i64, max: i64) {
        self.lower.extend([min, -max]);
        self.root.extend([min, -max]);
        self.latest.extend([NO_EVENT; 2]);
    }

    pub fn views(&self) -> usize {
        self.lower.len()
    }

    #[inline]
    pub fn lower(&self, view: View) -> i64 {
        self.lower[view]
    }

    #[inline]
    pub fn upper(&self, view: View) -> i64 {
        -self.lower[-view]
    }

    #[inline]
    pub fn root(&self, view: View) -> i64 {
        self.root[view]
    }

    #[inline]
    pub fn holds(&self, bound: Bound) -> bool {
        self.lower[bound.view] >= bound.value
    }

    #[inline]
    pub fn now(&self) -> Time {
        self.events.len() as Time
    }

    #[inline]
    pub fn event(&self, time: Time) -> &Event {
        &self.events[time as usize]
    }

    /// The last event on a view before some time.
    #[inline]
    pub fn event_before(&self, view: View, time: Time) -> Option<Time> {
        let mut at = self.latest[view];
        while at != NO_EVENT && at >= time {
            at = self.event(at).previous;
        }
        (at != NO_EVENT).then_some(at)
    }

    #[inline]
    pub fn lower_at(&self, view: View, time: Time) -> i64 {
        let (mut at, mut value) = (self.latest[view], self.lower[view]);
        while at != NO_EVENT && at >= time {
            (at, value) = (self.event(at).previous, self.event(at).old);
        }
        value
    }

    /// The event that has made a bound hold, unless it holds on level 0.
    #[inline]
    pub fn first_event(&self, bound: Bound) -> Option<Time> {
        debug_assert!(self.holds(bound));
        if self.root[bound.view] >= bound.value {
            return None;
        }
        let mut at = self.latest[bound.view];
        while self.event(at).old >= bound.value {
            at = self.event(at).previous;
        }
        Some(at)
    }

    /// Begins a new run: the events that one decision, backjump or addition leads to.
    #[inline]
    pub fn start_run(&mut self) {
        self.run_start = self.now();
    }

    pub fn run_start(&self) -> Time {
        self.run_start
    }

    /// How often a view has risen in this run.
    #[inline]
    pub fn repeats(&self, view: View) -> u32 {
        match self.latest[view] {
            at if at != NO_EVENT && at >= self.run_start => self.event(at).repeats + 1,
            _ => 0,
        }
    }

    /// Makes a bound hold.
    #[inline]
    pub fn raise(&mut self, bound: Bound, cause: Cause, trail: &Trail) -> Result<(), Failure> {
        let Bound { view, value } = bound;
        let old = self.lower[view];
        if value <= old {
            return Ok(());
        }
        if value > self.upper(view) {
            return Err(Failure::Bound(bound, cause));
        }
        let (level, literals) = (trail.level(), trail.len() as u32);
        let (previous, repeats) = (self.latest[view], self.repeats(view));
        (self.lower[view], self.latest[view]) = (value, self.now());
        self.events.push(Event { view, previous, old, value, cause, level, literals, repeats });
        if level == 0 {
            self.root[view] = value;
        }
        Ok(())
    }

    /// Makes a literal true.
    #[inline]
    pub fn imply(&mut self, lit: Lit, cause: Cause, trail: &mut Trail) -> Result<(), Failure> {
        if trail.is_false(lit) {
            return Err(Failure::Literal(lit, cause));
        }
        if trail.is_open(lit) {
            let token = self.implications.len() as u32;
            let (time, position) = (self.now(), trail.len() as u32);
            self.implications.push(Implication { cause, time, position });
            trail.assign(lit, Reason::Propagator(Origin::Integers, token));
        }
        Ok(())
    }

    /// The literal of an implication.
    #[inline]
    pub fn implied(&self, implication: Implication, trail: &Trail) -> Lit {
        trail.literals()[implication.position as usize]
    }

    /// Undoes the levels that the trail has lost, and shows `undone` the view of each event.
    #[inline]
    pub fn backtrack(&mut self, trail: &Trail, mut undone: impl FnMut(View)) {
        while let Some(event) = self.events.pop_if(|event| event.level > trail.level()) {
            (self.lower[event.view], self.latest[event.view]) = (event.old, event.previous);
            undone(event.view);
        }
        let kept = self.implications.partition_point(|at| (at.position as usize) < trail.len());
        self.implications.truncate(kept);
        self.start_run();
    }
}
