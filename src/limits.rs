//! What ends a call early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops a solver from any thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(pub(crate) Arc<AtomicBool>);

impl Interrupt {
    /// Stops the call that is running or, if there is none, the next one. Later calls run as usual.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn withdraw(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}
