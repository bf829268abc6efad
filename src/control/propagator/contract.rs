//! What a propagator implements.

use super::assignment::Assignment;
use super::context::PropagateControl;
use super::init::PropagateInit;
use super::literal::SolverLiteral;

/// What a [`Propagator`] returns. An error ends the call as
/// [`Error::Propagator`](crate::Error::Propagator).
pub type PropagatorResult<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// A function that calls its argument once.
type Enclosure = fn(&mut (dyn FnMut() + Send));

/// Code that takes part in the search of a [`Control`](crate::Control), once it is
/// [registered](crate::Control::register_propagator). Each method does nothing by default.
///
/// When a solve call hands out a model, the propagator of [its thread](crate::Model::thread) has
/// seen that assignment last.
#[expect(unused_variables, reason = "the names are documentation")]
pub trait Propagator: Send {
    /// Comes before each search, even if the program is known to have no model. If a step's theory
    /// atoms were missed because of an error or a stop, it first comes once more, with those.
    fn init(&mut self, init: &mut PropagateInit<'_>) -> PropagatorResult {
        Ok(())
    }

    /// Tells of watched literals that have become true, once nothing else propagates. There is at
    /// least one. Those of level 0 come once in all steps, and are never undone.
    fn propagate(
        &mut self,
        control: &mut PropagateControl<'_>,
        changes: &[SolverLiteral],
    ) -> PropagatorResult {
        Ok(())
    }

    /// Takes back all `changes` of one decision level, which is the level of `assignment`.
    fn undo(&mut self, assignment: Assignment<'_>, changes: &[SolverLiteral]) -> PropagatorResult {
        Ok(())
    }

    /// Comes for each total assignment, or as the [`CheckMode`](crate::CheckMode) says. A clause
    /// that the assignment violates refuses it.
    fn check(&mut self, control: &mut PropagateControl<'_>) -> PropagatorResult {
        Ok(())
    }

    /// The literal to decide in place of `fallback`, or `None` to ask the next propagator. One that
    /// has a value counts as `fallback`.
    fn decide(
        &mut self,
        assignment: Assignment<'_>,
        fallback: SolverLiteral,
    ) -> PropagatorResult<Option<SolverLiteral>> {
        Ok(None)
    }

    /// The propagator for the search of a further thread, whose number is 1 or more. If there is
    /// none, as by default, the whole call uses one thread.
    ///
    /// It is asked for before `init`, and kept until a call has fewer threads. It gets all calls
    /// from its thread, and never `init`: what that finds out has to reach it through shared state.
    fn for_thread(&self, thread: usize) -> Option<Box<dyn Propagator>> {
        None
    }

    /// What runs each stretch of its thread's search, for a binding to prepare that thread.
    #[doc(hidden)]
    fn enclosure(&self) -> Option<Enclosure> {
        None
    }
}
