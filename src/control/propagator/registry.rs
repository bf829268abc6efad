//! The propagators of a `Control`, and how their steps begin and end.

use super::contract::Propagator;
use super::driver::{Driver, Entry};
use super::init::PropagateInit;
use super::ledger::Ledger;
use crate::control::atoms::View;
use crate::control::lock;
use crate::control::state::Control;
use crate::control::theory::TheoryAtoms;
use crate::error::Error;
use crate::native::{Lit, Status};
use crate::search::{Host, Theory};
use crate::solve::Solver;
use std::sync::{Arc, Mutex};

/// Shared by a `Control` and its solver, so that they outlive any one search.
#[derive(Clone, Default)]
pub(in crate::control) struct Propagators(Arc<Mutex<Driver>>);

impl Control {
    /// Has a propagator take part in all later searches, after those that were registered before.
    ///
    /// From then on the native search works alone, on one thread. A solve call fails if the options
    /// ask for a [`Strategy`](crate::Strategy) without it.
    ///
    /// # Errors
    /// A solve call is still open.
    pub fn register_propagator(
        &mut self,
        propagator: impl Propagator + 'static,
    ) -> Result<(), Error> {
        self.target.program()?;
        let (watches, steps) = Default::default();
        let entry = Entry { propagator: Box::new(propagator), watches, steps };
        lock(&self.propagators.get_or_insert_default().0).entries.push(entry);
        Ok(())
    }

    /// The threads that the options ask for, of which a search with propagators uses the first.
    #[doc(hidden)]
    pub fn configured_threads(&self) -> usize {
        self.config.values.threads
    }

    /// Whether a propagator is registered.
    pub fn has_propagators(&self) -> bool {
        self.propagators.is_some()
    }
}

impl Theory for Propagators {
    fn solve(&mut self, host: &mut Host<'_>, limit: u64) -> Result<Status, Error> {
        lock(&self.0).solve(host, limit).map_err(Error::Propagator)
    }
}

fn unwatch(entries: &mut [Entry], variables: &[Lit]) {
    for Entry { watches, .. } in entries {
        variables.iter().flat_map(|&lit| [lit, !lit]).for_each(|lit| watches.set(lit, false));
    }
}

impl Propagators {
    /// Keeps the theory atoms of a step that ends, until each propagator has taken them in.
    pub fn add_step(&self, theory: &TheoryAtoms) {
        if theory.atoms().len() > 0 {
            lock(&self.0)
                .entries
                .iter_mut()
                .for_each(|entry| entry.steps.push_back(theory.clone()));
        }
    }

    pub fn clear_costs(&self) {
        lock(&self.0).ledger.costs.clear();
    }

    /// Undoes all levels, and ends what was added for one step. This comes before anything that
    /// may build the search anew, and can be repeated.
    pub fn end_step(&self, solver: &mut Solver) -> Result<(), Error> {
        if !solver.portfolio().has_theory() {
            return Ok(());
        }
        let (driver, mut host) = (&mut *lock(&self.0), solver.portfolio_mut().host());
        host.search_mut().give_up_trail();
        let result = driver.undo(host.search_mut());
        let retired = driver.ledger.retire_step(&mut host);
        unwatch(&mut driver.entries, &retired);
        driver.ledger.record(host.search());
        result.map_err(Error::Propagator)
    }

    /// Brings the search up to the program, and lets each propagator prepare for one call.
    pub fn start_step(&self, solver: &mut Solver, view: &Arc<View>) -> Result<(), Error> {
        let driver = &mut *lock(&self.0);
        solver.encode()?;
        if !solver.portfolio().has_theory() {
            solver.portfolio_mut().set_theory(Box::new(self.clone()));
            let lost = driver.ledger.restore_variables(&mut solver.portfolio_mut().host());
            unwatch(&mut driver.entries, &lost);
            driver.decided = 0;
        }
        solver.load_native()?;
        driver.ledger.replay(&mut solver.portfolio_mut().host())?;
        for entry in &mut driver.entries {
            entry.init(solver, &mut driver.ledger, view)?;
        }
        solver.load_native()?;
        let guard = driver.ledger.add_volatile(&mut solver.portfolio_mut().host());
        let costs = driver.ledger.costs.iter().map(|t| (t.priority, t.literal, t.weight));
        solver.portfolio_mut().set_theory_step(guard, costs);
        Ok(())
    }
}

impl Entry {
    /// Calls `init` for each step with theory atoms that it has not taken in, and at least once.
    fn init(
        &mut self,
        solver: &mut Solver,
        ledger: &mut Ledger,
        view: &Arc<View>,
    ) -> Result<(), Error> {
        let Entry { propagator, watches, steps } = self;
        let none = TheoryAtoms { data: Arc::default(), view: Arc::clone(view) };
        // A literal that is watched from now on may be true already.
        watches.head = 0;
        for _ in 0..steps.len().max(1) {
            solver.load_native()?;
            let theory = steps.front().unwrap_or(&none);
            let init = &mut PropagateInit { solver, ledger, watches, theory, view };
            propagator.init(init).map_err(Error::Propagator)?;
            steps.pop_front();
        }
        Ok(())
    }
}
