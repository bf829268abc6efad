//! The propagators of a `Control`, and how their steps begin and end.

use super::contract::Propagator;
use super::driver::{Driver, Entry};
use super::init::PropagateInit;
use super::ledger::Ledger;
use super::watches::Watches;
use crate::control::atoms::View;
use crate::control::state::Control;
use crate::control::theory::TheoryAtoms;
use crate::error::Error;
use crate::lock::lock;
use crate::native::{Lit, Status};
use crate::search::{Host, Theory};
use crate::solve::Solver;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

/// Shared by a `Control` and its solve call.
#[derive(Clone, Default)]
pub(in crate::control) struct Propagators(Arc<Mutex<Registry>>);

#[derive(Default)]
struct Registry {
    registrations: Vec<Registration>,
    /// One for each thread, shared with its worker so that it outlives any one search. The first
    /// has the propagators that were registered.
    drivers: Vec<Arc<Mutex<Driver>>>,
    ledger: Ledger,
}

/// What the threads have in common of one propagator.
#[derive(Default)]
struct Registration {
    /// The steps whose theory atoms it has not taken in yet.
    steps: VecDeque<TheoryAtoms>,
    /// What `init` has set for all threads.
    first_watches: Watches,
}

impl Control {
    /// Has a propagator take part in all later searches, after those that were registered before.
    ///
    /// From then on only the native search works, and on one thread unless each propagator
    /// [has more](Propagator::for_thread). A solve call fails if the options ask for a
    /// [`Strategy`](crate::Strategy) without that search.
    ///
    /// # Errors
    /// A solve call is still open.
    pub fn register_propagator(
        &mut self,
        propagator: impl Propagator + 'static,
    ) -> Result<(), Error> {
        self.target.program()?;
        let registry = &mut *lock(&self.propagators.get_or_insert_default().0);
        if registry.drivers.is_empty() {
            registry.drivers.push(Arc::default());
        }
        registry.registrations.push(Registration::default());
        let entry = Entry { propagator: Box::new(propagator), watches: Watches::default() };
        lock(&registry.drivers[0]).entries.push(entry);
        Ok(())
    }

    /// Whether a propagator is registered.
    pub fn has_propagators(&self) -> bool {
        self.propagators.is_some()
    }
}

impl Theory for Arc<Mutex<Driver>> {
    fn solve(&mut self, host: &mut Host<'_>, limit: u64) -> Result<Status, Error> {
        let (driver, mut result) = (&mut *lock(self), Ok(Status::Paused));
        match driver.entries.iter().find_map(|entry| entry.propagator.enclosure()) {
            Some(enclosure) => enclosure(&mut || result = driver.solve(host, limit)),
            None => result = driver.solve(host, limit),
        }
        result.map_err(Error::Propagator)
    }
}

fn unwatch(watches: &mut Watches, variables: &[Lit]) {
    variables.iter().flat_map(|&lit| [lit, !lit]).for_each(|lit| watches.set(lit, false));
}

impl Propagators {
    /// Keeps the theory atoms of a step that ends, until each propagator has taken them in.
    pub fn add_step(&self, theory: &TheoryAtoms) {
        if theory.atoms().len() > 0 {
            for registration in &mut lock(&self.0).registrations {
                registration.steps.push_back(theory.clone());
            }
        }
    }

    pub fn clear_costs(&self) {
        lock(&self.0).ledger.costs.clear();
    }

    /// Gives so many threads their propagators, and returns how many can search.
    pub fn prepare_threads(&self, wanted: usize) -> usize {
        let Registry { registrations, drivers, .. } = &mut *lock(&self.0);
        drivers.resize_with(drivers.len().max(wanted), Arc::default);
        let first = lock(&drivers[0]);
        for (thread, driver) in drivers.iter().enumerate().take(wanted).skip(1) {
            let entries = &mut lock(driver).entries;
            for (entry, registration) in
                first.entries.iter().zip(&*registrations).skip(entries.len())
            {
                let Some(propagator) = entry.propagator.for_thread(thread) else { return 1 };
                entries.push(Entry { propagator, watches: registration.first_watches.clone() });
            }
        }
        wanted
    }

    /// Undoes all levels, and ends what was added for one step. This comes before anything that
    /// may build the search anew, and can be repeated.
    pub fn end_step(&self, solver: &mut Solver) -> Result<(), Error> {
        let portfolio = solver.portfolio_mut();
        if !portfolio.has_theory() {
            return Ok(());
        }
        let Registry { drivers, ledger, .. } = &mut *lock(&self.0);
        portfolio.setup().end_step();
        let (threads, mut result) = (portfolio.threads(), Ok(()));
        for (thread, driver) in drivers[..threads].iter().enumerate() {
            let (driver, search) = (&mut *lock(driver), portfolio.native_search_mut(thread));
            search.give_up_trail();
            result = result.and(driver.undo(search));
            let retired = driver.additions.retire(search);
            driver.entries.iter_mut().for_each(|entry| unwatch(&mut entry.watches, &retired));
            ledger.note_retired(&portfolio.setup(), &retired);
            ledger.locked.append(&mut driver.additions.locked);
        }
        ledger.record((0..threads).map(|thread| portfolio.native_search(thread)));
        result.map_err(Error::Propagator)
    }

    /// Brings the searches up to the program, and lets each propagator prepare for one call.
    pub fn start_step(&self, solver: &mut Solver, view: &Arc<View>) -> Result<(), Error> {
        let registry = &mut *lock(&self.0);
        solver.encode()?;
        registry.drivers.truncate(solver.portfolio().threads());
        if !solver.portfolio().has_theory() {
            registry.join_new_searches(solver);
        }
        solver.load_native()?;
        let Registry { registrations, drivers, ledger } = registry;
        ledger.replay(&mut solver.portfolio_mut().setup())?;
        let mut drivers: Vec<_> = drivers.iter().map(|driver| lock(driver)).collect();
        for (at, registration) in registrations.iter_mut().enumerate() {
            registration.init(at, &mut drivers, solver, ledger, view)?;
        }
        solver.load_native()?;
        let mut setup = solver.portfolio_mut().setup();
        let guard = setup.add_variable(false);
        setup.start_step(guard, ledger.costs.iter().map(|t| (t.priority, t.literal, t.weight)));
        drivers.iter_mut().for_each(|driver| driver.additions.guard = Some(guard));
        Ok(())
    }
}

impl Registry {
    fn join_new_searches(&mut self, solver: &mut Solver) {
        let portfolio = solver.portfolio_mut();
        portfolio.set_theory(|thread| Box::new(Arc::clone(&self.drivers[thread])));
        let lost = self.ledger.restore_variables(&mut portfolio.setup());
        for registration in &mut self.registrations {
            unwatch(&mut registration.first_watches, &lost);
        }
        for driver in &self.drivers {
            let driver = &mut *lock(driver);
            driver.entries.iter_mut().for_each(|entry| unwatch(&mut entry.watches, &lost));
            driver.decided = 0;
        }
    }
}

impl Registration {
    /// Calls `init` of the propagator `at` this position for each step with theory atoms that it
    /// has not taken in, and at least once.
    fn init(
        &mut self,
        at: usize,
        drivers: &mut [MutexGuard<'_, Driver>],
        solver: &mut Solver,
        ledger: &mut Ledger,
        view: &Arc<View>,
    ) -> Result<(), Error> {
        let Registration { steps, first_watches } = self;
        let none = TheoryAtoms { data: Arc::default(), view: Arc::clone(view) };
        for _ in 0..steps.len().max(1) {
            solver.load_native()?;
            let entries = drivers.iter_mut().map(|driver| &mut driver.entries[at]);
            let (mut propagators, mut watches): (Vec<_>, Vec<_>) =
                entries.map(|entry| (&mut entry.propagator, &mut entry.watches)).unzip();
            // A literal that is watched from now on may be true already.
            watches.iter_mut().for_each(|watches| watches.head = 0);
            let theory = steps.front().unwrap_or(&none);
            let init = &mut PropagateInit { solver, ledger, first_watches, watches, theory, view };
            propagators[0].init(init).map_err(Error::Propagator)?;
            steps.pop_front();
        }
        Ok(())
    }
}
