//! The `Control` itself: what it holds, and how its steps begin and end.

use super::atoms::SymbolicAtoms;
use super::incremental::Steps;
use super::integers::{Integers, set_real};
use super::observer::Observers;
use super::propagator::Propagators;
use super::statistics::Counters;
use crate::config::Config;
use crate::error::Error;
use crate::ground::{GroundAtom, Grounder};
use crate::limits::Interrupt;
use crate::message::Place;
use crate::output::AspifWriter;
use crate::program::{Atom, External, Literal, Program};
use crate::search::Statistics;
use crate::solve::Solver;
use crate::symbol::{Lease, Symbol};
use crate::syntax::include::search_path;
use std::fmt;
use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(super) type Opener = Arc<dyn Fn(&Path) -> io::Result<Box<dyn Read>> + Send + Sync>;

/// Grounds and solves a program in any number of steps, as clingo's `Control` does.
///
/// A step adds text, grounds parts and sets externals, and ends with a solve call. What the search
/// has learnt is kept from step to step. A call that fails or is stopped leaves the `Control`
/// usable.
///
/// ```
/// use lazyasp::{Control, External, Symbol};
///
/// let mut control = Control::new();
/// control.add_text("#program day(d).  #external rain(d).  walk(d) :- not rain(d).")?;
/// for (day, weather) in [(1, External::False), (2, External::True)] {
///     control.ground(&[("day", &[day.into()])])?;
///     control.set_external(Symbol::function("rain", [day]), weather)?;
/// }
/// let model = control.solve(&[])?.finish()?.last.unwrap();
/// assert!(model.contains("walk(1)".parse()?) && !model.contains("walk(2)".parse()?));
/// # Ok::<(), lazyasp::Error>(())
/// ```
pub struct Control {
    pub(super) config: Config,
    pub(super) atoms: SymbolicAtoms,
    pub(super) target: Target,
    pub(super) observers: Observers,
    pub(super) propagators: Option<Propagators>,
    /// For the project's own tests: what each call passes to `Options::hurry`.
    #[doc(hidden)]
    pub hurried: Option<u8>,
    pub(super) integers: Integers,
    pub(super) counters: Counters,
    pub(super) steps: Steps,
    pub(super) opener: Option<Opener>,
    pub(super) interrupt: Interrupt,
    /// The end of all calls, beside the time limit of each.
    pub(super) deadline: Option<Instant>,
    pub(super) phase: Phase,
    pub(super) cleans_up: bool,
    /// Whether a solve call searches, rather than only ends the step.
    pub(super) solves: bool,
    /// False once nothing will be ground or looked up any more.
    pub(super) has_grounder: bool,
}

/// Where the ground program is.
pub(super) enum Target {
    Solver(Box<Solver>),
    /// An open solve call has the solver.
    Away,
    /// Rules are written as they are found.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command streams"))]
    Writer(Box<AspifWriter<Box<dyn Write + Send>>>),
}

impl Target {
    #[inline]
    pub fn program(&mut self) -> Result<&mut Program, Error> {
        match self {
            Target::Solver(solver) => Ok(solver.program_mut()),
            Target::Writer(writer) => Ok(writer.program_mut()),
            Target::Away => Err(Error::Invalid("a solve call is still open".into())),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// The program may have changed since the last solve call.
    Open,
    /// Nothing has changed since then.
    Solved,
    /// Likewise, and the cleanup is done.
    Clean,
}

/// What a [`Control`] is busy with.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// It reads or grounds this statement.
    Grounding(&'a Place),
    /// It searches, and has done this much.
    Solving(&'a Statistics),
}

impl Default for Control {
    fn default() -> Control {
        Control::assemble(Config::default(), Lease::new())
    }
}

impl Control {
    /// An empty program, with the default options.
    pub fn new() -> Control {
        Control::default()
    }

    /// An empty program, with these options. Their [warnings](Config::warnings) go to the log.
    ///
    /// # Errors
    /// [`Error::Grounding`], if a value of `--const` is malformed.
    pub fn with_config(config: Config) -> Result<Control, Error> {
        config.warnings().for_each(|warning| log::warn!("{warning}"));
        Control::with_lease(config, Lease::new())
    }

    /// Likewise, with the lease that says how long terms live.
    #[doc(hidden)]
    pub fn with_lease(config: Config, lease: Lease) -> Result<Control, Error> {
        let constants = config.values.constants.clone();
        let mut control = Control::assemble(config, lease);
        let mut errors = Vec::new();
        for definition in &constants {
            match control.atoms.change(|grounder| grounder.define(definition)) {
                Err(Error::Grounding(found)) => errors.extend(found),
                other => other?,
            }
        }
        if errors.is_empty() { Ok(control) } else { Err(Error::Grounding(errors)) }
    }

    fn assemble(config: Config, lease: Lease) -> Control {
        let solver = Solver::with_options(Program::new(), config.values.solver_options());
        let (mut grounder, interrupt) = (Grounder::new(), solver.interrupt_handle());
        grounder.share_interrupt(interrupt.clone());
        grounder.set_preserve_facts(config.values.preserved_facts);
        search_path().into_iter().for_each(|folder| grounder.add_include_folder(folder));
        Control {
            config,
            atoms: SymbolicAtoms::new(grounder, lease),
            target: Target::Solver(Box::new(solver)),
            observers: Observers::default(),
            propagators: None,
            hurried: None,
            integers: Integers::default(),
            counters: Counters::new(),
            steps: Steps::Start,
            opener: None,
            interrupt,
            deadline: None,
            phase: Phase::Open,
            cleans_up: true,
            solves: true,
            has_grounder: true,
        }
    }

    /// The lease that owns the terms.
    #[doc(hidden)]
    pub fn lease(&self) -> &Lease {
        self.atoms.lease()
    }

    /// The options.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The options, to change them for later calls.
    pub fn config_mut(&mut self) -> &mut Config {
        &mut self.config
    }

    /// Limits the wall-clock time of each later call that reads, grounds or solves.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.config.set_time_limit(limit);
    }

    /// Stops each later call before the process has more than this many bytes. See
    /// [`Solver::set_memory_limit`], also for the default.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.config.set_memory_limit(bytes);
    }

    /// A handle that stops reading, grounding and search from any thread.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.interrupt.clone()
    }

    /// Calls `report` ten to twenty times a second during a long call, which it stops by breaking.
    pub fn set_progress(
        &mut self,
        report: impl Fn(Progress<'_>) -> ControlFlow<()> + Send + Sync + 'static,
    ) {
        let grounding = Arc::new(move |progress: Progress<'_>| {
            let _outside = Lease::leave();
            report(progress)
        });
        let solving = Arc::clone(&grounding);
        self.atoms.change(|g| g.set_progress(move |place| grounding(Progress::Grounding(place))));
        if let Target::Solver(solver) = &mut self.target {
            solver.set_progress(move |statistics| solving(Progress::Solving(statistics)));
        }
    }

    /// The time that the next call may take.
    pub(super) fn time_limit(&self) -> Option<Duration> {
        let left = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        [self.config.values.time_limit, left].into_iter().flatten().min()
    }

    /// Whether the step after a solve call starts with [`clean_up`](Self::clean_up), as it does by
    /// default.
    pub fn set_clean_up(&mut self, is_on: bool) {
        self.cleans_up = is_on;
    }

    /// Turns the atoms that propagation makes true into facts, and forgets those that it makes
    /// false, so that later steps are smaller. This only acts directly after a solve call.
    ///
    /// # Errors
    /// A solve call is still open.
    pub fn clean_up(&mut self) -> Result<(), Error> {
        let program = self.target.program()?;
        if self.phase == Phase::Solved && self.solves && self.has_grounder {
            self.atoms.clean_up(program)?;
            self.phase = Phase::Clean;
        }
        Ok(())
    }

    /// Comes before each change to the program, and returns the program.
    #[inline]
    pub(super) fn open_step(&mut self) -> Result<&mut Program, Error> {
        if self.phase == Phase::Solved && self.cleans_up {
            self.clean_up()?;
        }
        let program = self.target.program()?;
        if program.notation.is_real != self.config.values.integers.is_real {
            set_real(program, self.config.values.integers.is_real)?;
        }
        self.phase = Phase::Open;
        self.atoms.keep_promises(program)?;
        Ok(program)
    }

    /// Fails if `--single-shot` forbids what a later step would do.
    pub(super) fn require_multi_shot(&self, what: &str) -> Result<(), Error> {
        if self.config.values.single_shot && self.counters.statistics.calls > 0 {
            return Err(Error::Invalid(format!("--single-shot allows {what}")));
        }
        Ok(())
    }

    /// Makes the program whole: with the promised atoms, and names for those from backends.
    pub(super) fn complete(&mut self) -> Result<(), Error> {
        self.atoms.keep_promises(self.target.program()?)?;
        if self.has_grounder && self.atoms.lacks_names() {
            self.ground_parts(&[])?;
        }
        self.catch_up_atoms()
    }

    /// From now on, only open externals may get further rules from text.
    pub(super) fn seal_step(&mut self) -> Result<(), Error> {
        if self.phase == Phase::Open && self.has_grounder {
            let program = self.target.program()?;
            self.atoms.read(|grounder| grounder.end_whole_step(program));
        }
        self.phase = Phase::Solved;
        Ok(())
    }

    /// The ground program.
    ///
    /// # Errors
    /// Naming the atoms of a backend passes a limit.
    pub fn program(&mut self) -> Result<&Program, Error> {
        self.complete()?;
        Ok(self.target.program()?)
    }

    /// Whether propagation alone shows that there is no model, whatever the externals are.
    pub fn is_conflicting(&mut self) -> bool {
        let program = self.target.program();
        program.is_ok_and(|program| self.atoms.read(|grounder| grounder.finds_conflict(program)))
    }

    /// Gives an open external a value, or releases it. Any other atom stays as it is.
    ///
    /// # Errors
    /// An observer fails.
    pub fn set_external(&mut self, symbol: Symbol, value: External) -> Result<(), Error> {
        self.open_step()?;
        match self.find(symbol)?.and_then(|entry| entry.atom) {
            Some(atom) => self.set_external_atom(atom, value),
            None => Ok(()),
        }
    }

    /// As [`set_external`](Self::set_external), for an atom that need not have a symbol.
    ///
    /// # Errors
    /// An observer fails.
    pub fn set_external_atom(&mut self, atom: Atom, value: External) -> Result<(), Error> {
        let program = self.open_step()?;
        if program.is_open_external(atom) {
            program.set_external(atom, value)?;
        }
        self.notify_observers()
    }

    /// Whether an atom is external, and neither released nor defined by a rule.
    pub fn is_external(&mut self, atom: Atom) -> bool {
        match self.target.program() {
            Ok(program) => program.is_open_external(atom),
            Err(_) => self.atoms.read(|grounder| grounder.is_input(atom)),
        }
    }

    /// Removes all minimize statements.
    ///
    /// # Errors
    /// A solve call is still open.
    pub fn clear_minimize(&mut self) -> Result<(), Error> {
        let program = self.target.program()?;
        self.atoms.read(|grounder| grounder.clear_minimize(program));
        self.propagators.iter().for_each(Propagators::clear_costs);
        self.integers.clear_minimize();
        Ok(())
    }

    /// Removes all projection statements.
    ///
    /// # Errors
    /// A solve call is still open.
    pub fn clear_projection(&mut self) -> Result<(), Error> {
        self.open_step().map(Program::clear_projection)
    }

    /// During a search there is nothing to catch up with, since the step has ended.
    #[inline]
    fn catch_up_atoms(&mut self) -> Result<(), Error> {
        match self.target.program() {
            Ok(program) if self.has_grounder => self.atoms.adopt(program),
            _ => Ok(()),
        }
    }

    /// Makes a call that only looks at the derivable atoms.
    #[doc(hidden)]
    #[inline]
    pub fn inspect<T>(&mut self, call: impl FnOnce(&Grounder) -> T) -> Result<T, Error> {
        self.catch_up_atoms()?;
        Ok(self.atoms.read(|grounder| call(grounder)))
    }

    fn hand_out(&self, mut atoms: Vec<GroundAtom>) -> Vec<GroundAtom> {
        atoms.iter_mut().for_each(|entry| entry.symbol = self.atoms.lease().hand_out(entry.symbol));
        atoms
    }

    /// What is known of a symbol, unless it is no derivable atom.
    ///
    /// # Errors
    /// Taking in the atoms of a backend or a file passes a limit. The same holds of the next three.
    pub fn find(&mut self, symbol: Symbol) -> Result<Option<GroundAtom>, Error> {
        self.inspect(|grounder| grounder.find(symbol))
    }

    /// All derivable atoms, predicate by predicate: clingo's symbolic atoms.
    pub fn atoms(&mut self) -> Result<Vec<GroundAtom>, Error> {
        self.inspect(|grounder| grounder.atoms().collect()).map(|atoms| self.hand_out(atoms))
    }

    /// The derivable atoms of one predicate. A minus sign is part of the name.
    pub fn atoms_of(&mut self, name: &str, arity: usize) -> Result<Vec<GroundAtom>, Error> {
        let atoms = self.inspect(|grounder| grounder.atoms_of(name, arity).collect())?;
        Ok(self.hand_out(atoms))
    }

    /// The literal for a symbol, to assume or to build rules with. That of a fact always holds,
    /// and that of a symbol which is not derivable never does.
    pub fn literal(&mut self, symbol: Symbol) -> Result<Literal, Error> {
        self.catch_up_atoms()?;
        self.atoms.literal(symbol)
    }
}

/// What only the command needs.
#[cfg(feature = "cli")]
impl Control {
    /// Makes the time limit one for all calls together, and returns its end.
    pub(crate) fn start_clock(&mut self) -> Option<Instant> {
        let limit = self.config.values.time_limit.take();
        self.deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        self.deadline
    }

    /// See [`Grounder::set_keep_hidden`].
    pub(crate) fn keep_hidden(&mut self) {
        self.atoms.read(|grounder| grounder.set_keep_hidden(true));
    }

    /// See [`Grounder::writes_out`].
    pub(crate) fn writes_out(&self, atom: Symbol) -> bool {
        self.atoms.read(|grounder| grounder.writes_out(atom))
    }

    /// Frees the grounder's memory for the search. Nothing can be ground or looked up afterwards.
    pub(crate) fn drop_grounder(&mut self) {
        self.atoms.change(|grounder| *grounder = Grounder::new());
        self.has_grounder = false;
    }

    /// The program, which is no longer the `Control`'s.
    pub(crate) fn take_program(&mut self) -> Result<Program, Error> {
        self.complete()?;
        Ok(std::mem::take(self.target.program()?))
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("statistics", self.statistics()).finish_non_exhaustive()
    }
}
