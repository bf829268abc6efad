//! The solver that callers hold: a program, and its searches kept in step with it.

use super::answer::{AnswerSet, Outcome};
use super::answer_sets::AnswerSets;
use super::options::Options;
use super::query::Query;
use super::scope::Scope;
use super::snapshot::Snapshot;
use super::upkeep::new_portfolio;
use crate::analysis::Class;
use crate::error::Error;
use crate::limits::Interrupt;
use crate::program::{Atom, Literal, Program};
use crate::search::{CompactionSchedule, Monitor, Portfolio, Statistics};
use hashbrown::HashSet;
use std::fmt;
use std::ops::ControlFlow;
use std::time::Duration;

/// Answers questions about a program, which may grow between them.
///
/// Each call keeps what earlier calls have learnt, and gives what a new solver would give.
pub struct Solver {
    pub(super) program: Program,
    pub(super) options: Options,
    /// The atoms that the caller wants in the backdoors.
    pub(super) backdoor: HashSet<Atom>,
    pub(super) portfolio: Portfolio,
    pub(super) schedule: CompactionSchedule,
    pub(super) monitor: Monitor,
    pub(super) statistics: Statistics,
    /// The scope and the snapshot belong to the latest call, and the next one starts them anew.
    pub(super) scope: Scope,
    pub(super) snapshot: Snapshot,
}

/// A part of the simplified program in which every atom depends positively on every other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// The number of its atoms.
    pub atoms: usize,
    /// The backdoor that the solver uses for it. Empty if it has no head cycle.
    pub backdoor: Vec<Atom>,
}

impl Solver {
    /// A solver for a copy of the program, with the default options.
    pub fn new(program: &Program) -> Solver {
        Solver::with_options(program.clone(), Options::default())
    }

    /// A solver that owns the program.
    pub fn with_options(program: Program, options: Options) -> Solver {
        Solver {
            portfolio: new_portfolio(&program, &options),
            schedule: CompactionSchedule::new(options.tuning, &Statistics::default()),
            program,
            options,
            backdoor: HashSet::new(),
            monitor: Monitor::default(),
            statistics: Statistics::default(),
            scope: Scope::default(),
            snapshot: Snapshot::default(),
        }
    }

    /// A solver that uses the given backdoor to normality in each component with a head cycle. It
    /// is completed if later rules need more.
    ///
    /// # Errors
    /// An unknown atom, or [`Error::Invalid`] if the atoms are not a backdoor.
    pub fn with_backdoor(
        program: Program,
        options: Options,
        backdoor: &[Atom],
    ) -> Result<Solver, Error> {
        if !program.is_deletion_backdoor(Class::Normal, backdoor)? {
            let cause =
                "the atoms are no backdoor to normality: a rule has two head atoms outside them";
            return Err(Error::Invalid(cause.into()));
        }
        let backdoor = backdoor.iter().copied().collect();
        Ok(Solver { backdoor, ..Solver::with_options(program, options) })
    }

    /// The program, with all that was added to it.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The program, to add atoms, rules and text to it, or to set its externals.
    ///
    /// What the searches have learnt is kept, unless an atom that earlier rules mention gets a new
    /// rule or becomes external, or a positive cycle spans two additions. An open external may get
    /// rules. The searches also start anew without the parts that are false or satisfied for good,
    /// once those have cost more time than the learning did.
    pub fn program_mut(&mut self) -> &mut Program {
        &mut self.program
    }

    #[allow(dead_code)]
    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// Replaces the options. What the searches have learnt is lost.
    pub fn set_options(&mut self, options: Options) {
        self.options = options;
        self.rebuild();
    }

    /// Finds one answer set, whatever its cost.
    ///
    /// # Errors
    /// Those of [`Query`].
    pub fn solve(&mut self) -> Result<Outcome<AnswerSet>, Error> {
        self.query().solve()
    }

    /// All answer sets, each found when it is asked for.
    pub fn answer_sets(&mut self) -> AnswerSets<'_> {
        self.query().answer_sets()
    }

    /// Starts a question about all answer sets.
    pub fn query(&mut self) -> Query<'_> {
        Query::new(self)
    }

    /// Starts a question about the answer sets in which the literals hold.
    pub fn assuming(
        &mut self,
        literals: impl IntoIterator<Item = impl Into<Literal>>,
    ) -> Query<'_> {
        self.query().assuming(literals)
    }

    /// Limits the wall-clock time of each later call. A whole iteration counts as one call.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.monitor.limits.time_limit = limit;
    }

    /// Limits the conflicts of each later call, which may overshoot by a few dozen. With one
    /// thread, such a call ends in the same way in every run.
    pub fn set_conflict_limit(&mut self, limit: Option<u64>) {
        self.monitor.conflict_limit = limit;
    }

    /// Stops a call with [`Stop::MemoryLimit`](crate::Stop) when the whole process has more than
    /// this many bytes resident, or is about to. The solver stays usable.
    ///
    /// With or without such a limit, a call stops before it would pass a limit that the system has
    /// on the address space, the data or the cgroup of the process. `Some(usize::MAX)` turns that
    /// off. Memory is measured on Linux only, and elsewhere no call is stopped for it.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.monitor.limits.set_memory_limit(bytes);
    }

    /// A handle that stops this solver from any thread.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.monitor.limits.interrupt.clone()
    }

    /// Calls `report` about ten times a second during a call. It stops the call by breaking.
    pub fn set_progress(
        &mut self,
        report: impl FnMut(&Statistics) -> ControlFlow<()> + Send + 'static,
    ) {
        self.monitor.progress = Some(Box::new(report));
    }

    /// What the solver has done so far.
    pub fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }

    /// The components with positive cycles, which are the ones that need checking.
    pub fn components(&mut self) -> Vec<Component> {
        // This method has no way to tell of a stop.
        let mut unlimited = Monitor::default();
        unlimited.limits.set_memory_limit(Some(usize::MAX));
        let monitor = std::mem::replace(&mut self.monitor, unlimited);
        self.update().expect("nothing stops it");
        self.monitor = monitor;
        let portfolio = &self.portfolio;
        let components = portfolio.component_sizes().zip(portfolio.backdoors.rows());
        components
            .map(|(atoms, backdoor)| Component { atoms, backdoor: backdoor.to_vec() })
            .collect()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("options", &self.options)
            .field("statistics", &self.statistics)
            .finish_non_exhaustive()
    }
}
