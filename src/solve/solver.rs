//! The solver that callers hold: a program, and an engine kept in step with it.

use super::control::Control;
use super::engine::Engine;
use super::oracle::Oracle;
use super::{AnswerSet, AnswerSets, Interrupt, Options, Outcome, Query, Statistics};
use crate::program::{Atom, Literal, Program};
use crate::{Class, Error};
use hashbrown::HashSet;
use std::fmt;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// Answers questions about a program, which may grow between them.
///
/// Each call keeps what earlier calls have learnt, and gives what a new solver would give.
pub struct Solver {
    program: Program,
    options: Options,
    backdoor: HashSet<Atom>,
    engine: Option<Engine>,
    control: Control,
    statistics: Statistics,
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
            program,
            options,
            backdoor: HashSet::new(),
            engine: None,
            control: Control::default(),
            statistics: Statistics::default(),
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
        let backdoor: HashSet<Atom> = backdoor.iter().copied().collect();
        Ok(Solver { backdoor, ..Solver::with_options(program, options) })
    }

    /// The program, with all that was added to it.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The program, to add atoms, rules and text to it, or to set its externals.
    ///
    /// The SAT instance is kept, unless an atom that earlier rules mention gets a new rule or
    /// becomes external, or a positive cycle spans two additions. An open external may get rules.
    pub fn program_mut(&mut self) -> &mut Program {
        &mut self.program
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
        self.control.time_limit = limit;
    }

    /// A handle that stops this solver from any thread.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.control.interrupt.clone()
    }

    /// Calls `report` about ten times a second during search. It stops the call by breaking.
    pub fn set_progress(
        &mut self,
        report: impl FnMut(&Statistics) -> ControlFlow<()> + Send + 'static,
    ) {
        self.control.progress = Some(Box::new(report));
    }

    /// What the solver has done so far.
    pub fn statistics(&self) -> Statistics {
        self.statistics.clone()
    }

    /// The components with positive cycles, which are the ones that need checking.
    pub fn components(&mut self) -> Vec<Component> {
        let engine = current(
            &mut self.engine,
            &self.program,
            &self.options,
            &self.backdoor,
            &mut self.statistics,
        );
        let components = engine.component_sizes().zip(&engine.backdoors);
        components
            .map(|(atoms, backdoor)| Component { atoms, backdoor: backdoor.clone() })
            .collect()
    }

    /// Starts a call.
    pub(super) fn oracle(&mut self) -> Result<Oracle<'_>, Error> {
        self.control.start_call();
        let Solver { program, options, backdoor, engine, control, statistics } = self;
        let engine = current(engine, program, options, backdoor, statistics);
        let start = Instant::now();
        engine.load(options.strategy, statistics)?;
        statistics.setup_time += start.elapsed();
        Ok(Oracle::new(program, engine, control, statistics, options.verify))
    }
}

/// The engine, extended or built anew so that it holds the whole program.
fn current<'a>(
    slot: &'a mut Option<Engine>,
    program: &Program,
    options: &Options,
    backdoor: &HashSet<Atom>,
    statistics: &mut Statistics,
) -> &'a mut Engine {
    let is_outdated = |engine: &mut Engine| {
        engine.program_identity != program.identity.0
            || !engine.encoding.can_extend(program)
            || engine.is_cluttered()
    };
    if slot.take_if(is_outdated).is_some() {
        log::debug!("restarting the SAT instance");
        statistics.restarts += 1;
        (statistics.components, statistics.backdoor) = (0, 0);
        (statistics.blocks, statistics.possible_blocks) = (0, 0.0);
    }
    let engine = slot.get_or_insert_with(|| Engine::new(program, options));
    if !engine.encoding.is_current(program) {
        let start = Instant::now();
        engine.extend(program, backdoor, statistics);
        statistics.setup_time += start.elapsed();
    }
    engine
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("options", &self.options)
            .field("statistics", &self.statistics)
            .finish_non_exhaustive()
    }
}
