//! When to restart.
//!
//! Two modes take turns. The focused one restarts as soon as learnt clauses get worse than usual,
//! which suits refutations. The stable one restarts by the Luby sequence and aims at the longest
//! trail so far, which suits finding models.

/// The first turn lasts this many units of conflicts. Later ones take 4, 4, 9, 9 and so on times
/// its ticks.
const FIRST_TURN: u64 = 10;

/// The focused mode restarts when the recent glue is this much above the usual one, but only after
/// a few conflicts, and in any case after many.
const MARGIN: f32 = 1.1;
const GAPS: std::ops::Range<u64> = 8..512;

/// A restart waits for one conflict for so many literals that it undoes. Otherwise a large program
/// with many small conflicts would take quadratic time.
const UNDONE_PER_CONFLICT: u64 = 2_000;

/// The conflicts that the two averages span.
const RECENT: f32 = 32.0;
const USUAL: f32 = 10_000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    Focused,
    #[default]
    Stable,
}

/// The Luby sequence 1, 1, 2, 1, 1, 2, 4 and so on, by Knuth's reluctant doubling.
struct Luby {
    /// The number of the current series of doublings.
    series: u64,
    value: u64,
}

impl Default for Luby {
    fn default() -> Luby {
        Luby { series: 1, value: 1 }
    }
}

impl Luby {
    fn advance(&mut self) {
        if self.value == 1 << self.series.trailing_zeros() {
            *self = Luby { series: self.series + 1, value: 1 };
        } else {
            self.value *= 2;
        }
    }
}

#[derive(Default)]
pub(super) struct Restarts {
    pub mode: Mode,
    /// The conflicts in one unit of the Luby sequence.
    unit: u64,
    conflicts: u64,
    since_restart: u64,
    /// Moving averages of the glue.
    recent: f32,
    usual: f32,
    luby: Luby,
    /// The ticks at which this turn began, and how many the first one took.
    start: u64,
    first_turn: Option<u64>,
    turns: u64,
}

impl Restarts {
    pub fn new(mode: Mode, unit: u64) -> Restarts {
        Restarts { mode, unit, ..Restarts::default() }
    }

    pub fn count_conflict(&mut self, glue: u32) {
        (self.conflicts, self.since_restart) = (self.conflicts + 1, self.since_restart + 1);
        self.recent += (glue as f32 - self.recent) / RECENT.min(self.conflicts as f32);
        self.usual += (glue as f32 - self.usual) / USUAL.min(self.conflicts as f32);
    }

    /// Whether to give up a trail of this length.
    #[inline]
    pub fn is_due(&self, trail: usize) -> bool {
        let gap = match self.mode {
            Mode::Focused if self.recent > MARGIN * self.usual => GAPS.start,
            Mode::Focused => GAPS.end,
            Mode::Stable => self.unit * self.luby.value,
        };
        self.since_restart >= gap.max(trail as u64 / UNDONE_PER_CONFLICT)
    }

    /// Counts a restart. Returns whether the mode has changed.
    pub fn restart(&mut self, ticks: u64) -> bool {
        self.since_restart = 0;
        self.luby.advance();
        let other = match self.mode {
            Mode::Stable => Mode::Focused,
            Mode::Focused => Mode::Stable,
        };
        let is_over = match self.first_turn {
            None => self.conflicts >= FIRST_TURN * self.unit,
            Some(first) => (ticks - self.start) / (self.turns.div_ceil(2) + 1).pow(2) >= first,
        };
        if is_over {
            self.first_turn.get_or_insert(ticks);
            (self.mode, self.start, self.luby, self.turns) =
                (other, ticks, Luby::default(), self.turns + 1);
        }
        is_over
    }
}
