//! Long computations that can be paused, and go on in a later call.
//!
//! Encoding a large program takes many passes. A stop in the middle must not lose them, or calls
//! under a short time limit would never get as far as the search. So the passes are `async`
//! functions that count their steps on a [`Pace`], and the compiler keeps their state at each
//! pause. Nothing here waits for anything, and there is no runtime.

use std::convert::Infallible;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

/// A step handles one rule, atom or literal. So many take about a millisecond.
pub(crate) const STEPS_PER_PAUSE: usize = 1 << 14;

/// The steps of one pass since its last pause.
#[derive(Default)]
pub(crate) struct Pace(usize);

impl Pace {
    /// Counts steps, and pauses once they are many.
    #[inline]
    pub fn step(&mut self, steps: usize) -> Pause {
        self.0 += steps;
        let is_due = self.0 >= STEPS_PER_PAUSE;
        if is_due {
            self.0 = 0;
        }
        Pause { is_due }
    }
}

#[must_use = "a pause has to be awaited"]
pub(crate) struct Pause {
    is_due: bool,
}

impl Future for Pause {
    type Output = ();

    #[inline]
    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        let was_due = std::mem::take(&mut self.is_due);
        if was_due { Poll::Pending } else { Poll::Ready(()) }
    }
}

/// A computation that owns its data, and so can wait for another call.
pub(crate) type Pausable<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// Runs a computation to its end, unless `poll` fails at one of its pauses.
pub(crate) fn resume<F: Future + ?Sized, E>(
    mut computation: Pin<&mut F>,
    mut poll: impl FnMut() -> Result<(), E>,
) -> Result<F::Output, E> {
    loop {
        match computation.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => return Ok(result),
            Poll::Pending => poll()?,
        }
    }
}

/// Runs a computation to its end.
pub(crate) fn without_pauses<F: Future>(computation: F) -> F::Output {
    let Ok(result) = resume(pin!(computation), || Ok::<(), Infallible>(()));
    result
}
