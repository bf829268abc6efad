//! From a conflict to a learnt clause of literals and bounds: the first unique implication point
//! over both trails, and then minimisation.

use super::bounds::{Cause, Time};
use super::clauses::Predicate;
use super::explanation::Premises;
use super::propagator::Integers;
use crate::bound::{Bound, ByView};
use crate::native::analysis::{Analysis, Mark};
use crate::native::constraints::Constraints;
use crate::native::literal::{ByVar, Lit};
use crate::native::trail::{Origin, Reason, Trail};
use std::collections::BinaryHeap;

/// Minimisation follows reasons no deeper than this.
const MAX_DEPTH: u32 = 20;

/// In place of the value of a bound that nothing asks for.
const UNNEEDED: i64 = i64::MIN;

/// A literal or an event, by its place in the one order of both trails.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// The literals before it.
    literals: u32,
    /// The event. A literal has the greatest number, since it follows the events at its position.
    time: Time,
}

impl Place {
    const END: Place = Place { literals: u32::MAX, time: Time::MAX };

    fn of_literal(lit: Lit, trail: &Trail) -> Place {
        Place { literals: trail.position(lit), time: Time::MAX }
    }

    /// The reason of a literal.
    fn reason(self, trail: &Trail) -> Option<Reason> {
        (self.time == Time::MAX).then(|| trail.reason(trail.literals()[self.literals as usize]))
    }

    fn event(self) -> Option<Time> {
        (self.time != Time::MAX).then_some(self.time)
    }
}

#[derive(Clone, Copy)]
struct EventMark {
    /// The strongest bound that the conflict needs of the event.
    needed: i64,
    /// Whether minimisation has failed on it.
    has_failed: bool,
}

const UNMARKED: EventMark = EventMark { needed: UNNEEDED, has_failed: false };

#[derive(Default)]
pub(in crate::native) struct IntegerAnalysis {
    /// The conflict on entry.
    pub(super) premises: Premises,
    /// The learnt clause: the asserting predicate, and then one of the highest other level.
    pub(super) clause: Vec<Predicate>,
    /// That level, and the number of levels beside the conflict's.
    pub(super) jump: u32,
    pub(super) glue: u32,
    /// The literals that took part in the conflict.
    pub(super) involved: Vec<Lit>,
    marks: ByVar<Mark>,
    event_marks: Vec<EventMark>,
    /// The other literals that have a mark, and all such events.
    marked: Vec<Lit>,
    marked_events: Vec<Time>,
    /// What may yet be resolved, and what stays in the clause from lower levels.
    pending: BinaryHeap<Place>,
    earlier: Vec<Place>,
    /// The bound of each view that the part of the clause read so far implies.
    covered: ByView<i64>,
    covered_bounds: Vec<Bound>,
    /// Whether the clause has each level.
    has_level: Vec<bool>,
    ticks: u64,
}

impl IntegerAnalysis {
    /// The highest level among the premises.
    pub(super) fn conflict_level(&self, constraints: &Constraints) -> u32 {
        let (trail, bounds) = (&constraints.trail, &constraints.propagators.integers.bounds);
        let events = self.premises.bounds.iter().filter_map(|&bound| bounds.first_event(bound));
        let literals = self.premises.literals.iter().map(|&lit| trail.level_of(lit));
        events.map(|time| bounds.event(time).level).chain(literals).max().unwrap_or(0)
    }

    /// Learns from premises that cannot hold together, and of which one is on the current level.
    /// The `first` assumption, if given, stands for all that follows on its level.
    pub(super) fn learn(
        &mut self,
        all: &mut Constraints,
        usage: &mut Analysis,
        first: Option<Lit>,
    ) {
        let bounds = &all.propagators.integers.bounds;
        self.marks.resize(all.trail.variables(), Mark::None);
        self.covered.resize(bounds.views(), UNNEEDED);
        if self.event_marks.len() < bounds.events.len() {
            self.event_marks.resize(bounds.events.len(), UNMARKED);
        }
        self.involved.clear();
        let point = self.resolve(all, usage, u32::from(first.is_some()));
        self.minimize(all, first);
        self.write_clause(all, point, first);
        for lit in self.marked.drain(..).chain(self.involved.iter().copied()) {
            self.marks[lit.var()] = Mark::None;
        }
        let Integers { bounds, branching, .. } = &mut all.propagators.integers;
        for time in self.marked_events.drain(..) {
            if self.event_marks[time as usize].needed != UNNEEDED {
                branching.bump(bounds.event(time).view);
            }
            self.event_marks[time as usize] = UNMARKED;
        }
        branching.decay();
        all.trail.ticks += std::mem::take(&mut self.ticks);
    }

    /// Resolves along the trails until one predicate of the current level is left. On the other
    /// levels above `floor`, a bound that a path of differences has led to gives way to the literals
    /// of that path. Such clauses are longer, but propagate faster and guide the decisions better.
    fn resolve(&mut self, all: &mut Constraints, usage: &mut Analysis, floor: u32) -> Place {
        self.earlier.clear();
        self.take_premises(all, Place::END);
        let mut point = Place::END;
        while let Some(pivot) = self.pending.pop() {
            let (level, cause) = (Self::level(all, pivot), Self::cause(all, pivot));
            if level < all.trail.level() {
                if level <= floor || !matches!(cause, Cause::Arc(_) | Cause::Order(_)) {
                    self.earlier.push(pivot);
                    continue;
                }
            } else if self.pending.peek().is_none_or(|&next| Self::level(all, next) < level) {
                point = pivot;
                continue;
            }
            if let Cause::Clause(clause) = cause {
                all.propagators.integers.clauses.note_use(clause);
            } else if let Some(Reason::Clause(clause)) = pivot.reason(&all.trail) {
                usage.note_use(all, clause);
            }
            self.explain(all, pivot);
            self.take_premises(all, pivot);
        }
        point
    }

    /// The constraint on integers that has implied what is at a place, if one has.
    fn cause(all: &Constraints, place: Place) -> Cause {
        let bounds = &all.propagators.integers.bounds;
        match place.reason(&all.trail) {
            None => bounds.event(place.time).cause,
            Some(Reason::Propagator(Origin::Integers, token)) => {
                bounds.implications[token as usize].cause
            }
            Some(_) => Cause::None,
        }
    }

    /// Adds the premises of what the conflict needs at a place. Returns false for a decision.
    #[inline]
    fn explain(&mut self, all: &Constraints, place: Place) -> bool {
        match place.event() {
            Some(time) => self.explain_event(all, time, self.event_marks[time as usize].needed),
            None => self.explain_literal(all, all.trail.literals()[place.literals as usize]),
        }
    }

    #[inline]
    fn explain_event(&mut self, all: &Constraints, time: Time, value: i64) -> bool {
        let integers = &all.propagators.integers;
        let event = integers.bounds.event(time);
        if event.cause != Cause::None {
            integers.explain_bound(
                event.view.at_least(value),
                event.cause,
                time,
                &mut self.premises,
            );
        }
        event.cause != Cause::None
    }

    #[inline]
    fn explain_literal(&mut self, all: &Constraints, lit: Lit) -> bool {
        match all.trail.reason(lit) {
            Reason::None => return false,
            Reason::Propagator(Origin::Integers, token) => {
                all.propagators.integers.explain_token(token, &mut self.premises);
            }
            reason => all.explain(reason, &mut self.premises.literals),
        }
        true
    }

    /// Marks the premises of the pivot. A bound that has a literal is taken as that.
    #[inline]
    fn take_premises(&mut self, all: &Constraints, pivot: Place) {
        let (trail, integers) = (&all.trail, &all.propagators.integers);
        self.ticks += 4 + (self.premises.literals.len() + 3 * self.premises.bounds.len()) as u64;
        while let Some(bound) = self.premises.bounds.pop() {
            let Some(time) = integers.bounds.first_event(bound) else { continue };
            if let Some(lit) = integers.order.literal_of(bound)
                && trail.is_true(lit)
                && Place::of_literal(lit, trail) < pivot
            {
                self.premises.literals.push(!lit);
                continue;
            }
            let (event, mark) = (integers.bounds.event(time), &mut self.event_marks[time as usize]);
            if mark.needed == UNNEEDED {
                self.marked_events.push(time);
                self.pending.push(Place { literals: event.literals, time });
            }
            mark.needed = mark.needed.max(bound.value);
        }
        for lit in self.premises.literals.drain(..) {
            debug_assert!(trail.is_false(lit));
            if self.marks[lit.var()] == Mark::None && trail.level_of(lit) > 0 {
                self.marks[lit.var()] = Mark::Covered;
                self.involved.push(lit);
                match trail.level_of(lit) == trail.level() {
                    true => self.pending.push(Place::of_literal(lit, trail)),
                    false => self.earlier.push(Place::of_literal(lit, trail)),
                }
            }
        }
    }

    fn level(all: &Constraints, place: Place) -> u32 {
        match place.event() {
            Some(time) => all.propagators.integers.bounds.event(time).level,
            None => all.trail.level_of(all.trail.literals()[place.literals as usize]),
        }
    }

    /// The bound that the conflict needs at a place, if that is an event.
    fn bound(&self, all: &Constraints, place: Place) -> Option<Bound> {
        let time = place.event()?;
        let view = all.propagators.integers.bounds.event(time).view;
        Some(view.at_least(self.event_marks[time as usize].needed))
    }

    fn cover(&mut self, bound: Bound) {
        self.covered[bound.view] = self.covered[bound.view].max(bound.value);
        self.covered_bounds.push(bound);
    }

    /// Drops the predicates of lower levels that earlier ones imply, and sorts the others.
    fn minimize(&mut self, all: &Constraints, first: Option<Lit>) {
        let mut earlier = std::mem::take(&mut self.earlier);
        earlier.sort_unstable();
        self.has_level.clear();
        self.has_level.resize(all.trail.level() as usize + 1, false);
        earlier.iter().for_each(|&place| self.has_level[Self::level(all, place) as usize] = true);
        let floor = u32::from(first.is_some());
        earlier.retain(|&place| {
            if Self::level(all, place) <= floor {
                return false;
            }
            let is_implied = self.explain(all, place) && self.are_covered(all, 0, 0, 0, floor);
            if let Some(bound) = self.bound(all, place) {
                self.cover(bound);
            }
            !is_implied
        });
        self.earlier = earlier;
        self.covered_bounds.drain(..).for_each(|bound| self.covered[bound.view] = UNNEEDED);
    }

    /// Whether the premises from these positions on are covered. They are dropped in any case.
    fn are_covered(
        &mut self,
        all: &Constraints,
        literals: usize,
        bounds: usize,
        depth: u32,
        floor: u32,
    ) -> bool {
        let (literals, bounds) =
            (literals..self.premises.literals.len(), bounds..self.premises.bounds.len());
        self.ticks += 2 + (literals.len() + 2 * bounds.len()) as u64;
        let are_covered = literals
            .clone()
            .all(|at| self.is_literal_covered(all, self.premises.literals[at], depth, floor))
            && bounds
                .clone()
                .all(|at| self.is_bound_covered(all, self.premises.bounds[at], depth, floor));
        self.premises.literals.truncate(literals.start);
        self.premises.bounds.truncate(bounds.start);
        are_covered
    }

    fn is_literal_covered(&mut self, all: &Constraints, lit: Lit, depth: u32, floor: u32) -> bool {
        let level = all.trail.level_of(lit);
        if level <= floor {
            self.has_level[level as usize] = true;
            return true;
        }
        match self.marks[lit.var()] {
            Mark::None if depth < MAX_DEPTH && self.has_level[level as usize] => {}
            mark => return mark == Mark::Covered,
        }
        let (literals, bounds) = (self.premises.literals.len(), self.premises.bounds.len());
        let is_covered = self.explain_literal(all, lit)
            && self.are_covered(all, literals, bounds, depth + 1, floor);
        self.marks[lit.var()] = if is_covered { Mark::Covered } else { Mark::Needed };
        self.marked.push(lit);
        is_covered
    }

    fn is_bound_covered(
        &mut self,
        all: &Constraints,
        bound: Bound,
        depth: u32,
        floor: u32,
    ) -> bool {
        if self.covered[bound.view] >= bound.value {
            return true;
        }
        let integers = &all.propagators.integers;
        let Some(time) = integers.bounds.first_event(bound) else { return true };
        let level = integers.bounds.event(time).level;
        if level <= floor {
            self.has_level[level as usize] = true;
            return true;
        }
        if self.event_marks[time as usize].has_failed
            || depth >= MAX_DEPTH
            || !self.has_level[level as usize]
        {
            return false;
        }
        let (literals, bounds) = (self.premises.literals.len(), self.premises.bounds.len());
        let is_covered = self.explain_event(all, time, bound.value)
            && self.are_covered(all, literals, bounds, depth + 1, floor);
        if is_covered {
            self.cover(bound);
        } else {
            self.event_marks[time as usize].has_failed = true;
            self.marked_events.push(time);
        }
        is_covered
    }

    /// Writes the latest predicates first. Of the bounds on one view, the strongest says all.
    fn write_clause(&mut self, all: &Constraints, point: Place, first: Option<Lit>) {
        self.clause.clear();
        (self.jump, self.glue) = (0, 0);
        let mut last_level = all.trail.level();
        let mut earlier = std::mem::take(&mut self.earlier);
        for place in earlier.drain(..).chain([point]).rev() {
            let bound = self.bound(all, place);
            let predicate = match bound {
                Some(bound) if self.covered[bound.view] != UNNEEDED => continue,
                Some(bound) => {
                    self.cover(bound);
                    (!bound).into()
                }
                None => Predicate::Literal(!all.trail.literals()[place.literals as usize]),
            };
            self.clause.push(predicate);
            let level = Self::level(all, place);
            self.glue += u32::from(level != last_level);
            (self.jump, last_level) =
                (if self.clause.len() == 2 { level } else { self.jump }, level);
        }
        self.earlier = earlier;
        if let Some(lit) = first
            && self.has_level[1]
        {
            self.clause.push(Predicate::Literal(!lit));
            (self.jump, self.glue) = (self.jump.max(1), self.glue + 1);
        }
        self.covered_bounds.drain(..).for_each(|bound| self.covered[bound.view] = UNNEEDED);
    }
}
