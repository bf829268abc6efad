//! Which variable to decide next, and to which value.
//!
//! Variables of recent conflicts come first (VSIDS). The others follow in the order of their
//! creation, and need no heap, so that a search without conflicts is linear. All this orders
//! variables within a level only, and one with a level other than 0 has a heap of its own.

use super::heap::{Entry, Heap};
use super::literal::{ByVar, Lit, Var};
use super::restarts::Mode;
use super::trail::Trail;
use crate::index::{Key, keys};
use crate::program::Score;
use std::hint::select_unpredictable;

/// What a bump is worth one conflict later. A refutation gains from staying with the latest
/// conflicts, so the focused mode forgets faster.
const STABLE_DECAY: f32 = 0.92;
const FOCUSED_DECAY: f32 = 0.8;

/// Activities are scaled down when the increment passes this.
const MAX_INCREMENT: f32 = 1e30;

/// How early a variable is decided: by the level that a domain heuristic gives it, and then by
/// activity.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Priority {
    level: i32,
    pub activity: f32,
}

#[derive(Clone, Copy)]
struct Variable {
    activity: f32,
    /// What a domain heuristic says.
    level: i32,
    sign: Option<bool>,
    factor: u8,
    /// The value in the longest trail without a conflict, unless another was preferred since.
    target: Option<bool>,
    /// A model may leave a variable open that is not to be decided.
    is_decided: bool,
}

/// How a variable that loses its value comes up for a decision again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Return {
    /// It is still in its heap.
    Queued,
    /// It has no activity and no level, so the cursor finds it.
    ByCursor,
    /// Its priority has to be looked up.
    ByPriority,
}

/// All that backtracking needs of most variables, apart from the rest so that it stays in the cache.
#[derive(Clone, Copy)]
struct Brief {
    /// The value that the variable had last.
    saved: bool,
    way_back: Return,
}

pub(super) struct Decisions {
    variables: ByVar<Variable>,
    briefs: ByVar<Brief>,
    /// Holds every open variable of level 0 that has some activity.
    heap: Heap<f32>,
    /// Holds every open variable of another level.
    ranked: Heap<Priority>,
    /// Every other open variable is here or later.
    cursor: usize,
    increment: f32,
    /// The length of the trail that the targets come from.
    target_len: usize,
    /// How much of the trail is as it was then.
    on_target: usize,
}

impl Default for Decisions {
    fn default() -> Self {
        let (variables, briefs, heap, ranked) = Default::default();
        Decisions {
            variables,
            briefs,
            heap,
            ranked,
            cursor: 0,
            increment: 1.0,
            target_len: 0,
            on_target: 0,
        }
    }
}

impl Decisions {
    pub fn add_variable(&mut self, phase: bool, is_decided: bool) {
        let (level, sign, factor, target) = (0, None, 1, None);
        self.variables.push(Variable { activity: 0.0, level, sign, factor, target, is_decided });
        self.briefs.push(Brief { saved: phase, way_back: Return::ByCursor });
    }

    pub fn reserve(&mut self, variables: usize) {
        self.variables.reserve(variables);
        self.briefs.reserve(variables);
    }

    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    /// Gives a variable the score of one of its literals.
    pub fn set_score(&mut self, lit: Lit, score: Score) {
        let variable = &mut self.variables[lit.var()];
        variable.sign = score.sign().map(|sign| sign == lit.is_positive());
        variable.factor = score.factor();
        if variable.activity == 0.0 {
            variable.activity = f32::from(score.init()) * self.increment;
            self.heap.raise(lit.var(), variable.activity);
        }
        if variable.level != score.level() {
            variable.level = score.level();
            self.heap.remove(lit.var());
            self.ranked.remove(lit.var());
        }
        self.reopen(lit.var());
    }

    pub fn make_decided(&mut self, var: Var) {
        self.variables[var].is_decided = true;
        self.reopen(var);
    }

    pub fn is_decided(&self, var: Var) -> bool {
        self.variables[var].is_decided
    }

    /// Decides the variables that are `eliminated` no more, until they are made decided again.
    pub fn suspend(&mut self, eliminated: impl Fn(Var) -> bool) {
        for (var, variable) in self.variables.iter_mut_enumerated() {
            variable.is_decided &= !eliminated(var);
        }
    }

    /// Has a literal tried first from now on.
    #[inline]
    pub fn prefer(&mut self, lit: Lit) {
        self.briefs[lit.var()].saved = lit.is_positive();
        self.variables[lit.var()].target = Some(lit.is_positive());
    }

    /// Takes note that a literal has left the trail.
    #[inline]
    pub fn undo(&mut self, lit: Lit) {
        let Brief { saved, way_back } = &mut self.briefs[lit.var()];
        *saved = lit.is_positive();
        let is_plain = *way_back == Return::ByCursor;
        self.cursor =
            self.cursor.min(select_unpredictable(is_plain, lit.var().position(), usize::MAX));
        if *way_back == Return::ByPriority {
            self.reopen(lit.var());
        }
    }

    fn reopen(&mut self, var: Var) {
        self.briefs[var].way_back = Return::Queued;
        match self.priority(var.is(true)) {
            Priority { level: 0, activity: 0.0 } => {
                self.briefs[var].way_back = Return::ByCursor;
                self.cursor = self.cursor.min(var.position());
            }
            Priority { level: 0, activity } => self.heap.insert(var, activity),
            priority => self.ranked.insert(var, priority),
        }
    }

    #[inline]
    pub fn priority(&self, lit: Lit) -> Priority {
        let variable = &self.variables[lit.var()];
        Priority { level: variable.level, activity: variable.activity }
    }

    /// Rewards a variable that has a value.
    #[inline]
    pub fn bump(&mut self, var: Var) {
        let Variable { activity, level, factor, .. } = &mut self.variables[var];
        *activity += self.increment * f32::from(*factor);
        let way_back = &mut self.briefs[var].way_back;
        if *way_back != Return::Queued {
            *way_back = Return::ByPriority;
            return;
        }
        match *level {
            0 => self.heap.raise(var, *activity),
            level => self.ranked.raise(var, Priority { level, activity: *activity }),
        }
    }

    /// Makes all bumps so far count for less.
    pub fn decay(&mut self, mode: Mode) {
        self.increment /= match mode {
            Mode::Stable => STABLE_DECAY,
            Mode::Focused => FOCUSED_DECAY,
        };
        if self.increment > MAX_INCREMENT {
            let scale = 1.0 / self.increment;
            self.variables.iter_mut().for_each(|variable| variable.activity *= scale);
            self.heap.rescale(|activity| *activity *= scale);
            self.ranked.rescale(|priority| priority.activity *= scale);
            self.increment = 1.0;
        }
    }

    /// Forgets all bumps. Each variable starts anew with this part of one.
    pub fn reorder(&mut self, mut activity: impl FnMut() -> f32) {
        (self.heap, self.ranked) = Default::default();
        self.increment = 1.0;
        for var in keys::<Var>(0..self.variables()) {
            self.variables[var].activity = activity();
            self.reopen(var);
        }
    }

    /// Aims at these literals, unless more have been consistent before.
    pub fn offer_target(&mut self, consistent: &[Lit]) {
        if consistent.len() > self.target_len {
            self.target_len = consistent.len();
            let old = std::mem::replace(&mut self.on_target, consistent.len());
            for lit in &consistent[old..] {
                self.variables[lit.var()].target = Some(lit.is_positive());
            }
        }
    }

    /// Lets the next trail become the target, however short.
    pub fn reset_target(&mut self) {
        (self.target_len, self.on_target) = (0, 0);
    }

    /// Takes note that the trail was cut to this length.
    #[inline]
    pub fn backtrack(&mut self, len: usize) {
        self.on_target = self.on_target.min(len);
    }

    /// The open variable to decide next.
    #[inline]
    pub fn next_variable(&mut self, trail: &mut Trail) -> Option<Var> {
        if trail.len() == trail.variables() {
            return None;
        }
        let is_open =
            |trail: &Trail, var: Var| trail.is_open(var.is(true)) && self.variables[var].is_decided;
        let ranked = open_top(&mut self.ranked, &mut self.briefs, trail, is_open);
        if let Some(Entry { key: Priority { level: 1.., .. }, var }) = ranked {
            return Some(var);
        }
        if let Some(Entry { var, .. }) = open_top(&mut self.heap, &mut self.briefs, trail, is_open)
        {
            return Some(var);
        }
        let (start, end) = (self.cursor, self.variables.len());
        let is_plain = |&var: &Var| is_open(trail, var) && self.variables[var].level == 0;
        let found = keys(start..end).find(is_plain);
        self.cursor = found.map_or(end, Var::position);
        trail.ticks += (self.cursor - start) as u64 / 8;
        found.or(ranked.map(|top| top.var))
    }

    /// Whether a domain heuristic says which value of a variable to try first.
    #[inline]
    pub fn has_sign(&self, var: Var) -> bool {
        self.variables[var].sign.is_some()
    }

    /// The literal to try first.
    #[inline]
    pub fn phase(&self, var: Var, follows_target: bool) -> Lit {
        let variable = self.variables[var];
        let target = if follows_target { variable.target } else { None };
        var.is(variable.sign.or(target).unwrap_or(self.briefs[var].saved))
    }
}

/// The top of a heap, once the variables with a value are off it.
#[inline]
fn open_top<K: Copy + PartialOrd>(
    heap: &mut Heap<K>,
    briefs: &mut ByVar<Brief>,
    trail: &mut Trail,
    is_open: impl Fn(&Trail, Var) -> bool,
) -> Option<Entry<K>> {
    while let Some(Entry { var, .. }) = heap.top()
        && !is_open(trail, var)
    {
        trail.ticks += 6;
        heap.remove(var);
        briefs[var].way_back = Return::ByPriority;
    }
    heap.top()
}
