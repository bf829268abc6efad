//! Leases, which let code that copies symbols freely have its terms freed in the end.
//!
//! A term that is made while its thread is inside a lease is held by that lease. Any other is kept
//! for good. The owner of a lease keeps three rules, so that no symbol outlives its term:
//!
//! 1. A symbol that leaves passes through [`Lease::hand_out`].
//! 2. A symbol that comes in and is stored passes through [`Lease::hold`].
//! 3. The code of callers runs outside, under [`Lease::leave`].

use super::Symbol;
use super::store::{self, Holder, LeaseId};
use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::Arc;

/// A lease that ends gives other threads a turn at the store after this many terms.
const RELEASED_AT_ONCE: usize = 1 << 12;

thread_local! {
    /// Who holds the terms that this thread makes.
    static HOLDER: Cell<Holder> = const { Cell::new(Holder::Process) };
}

#[inline]
pub(super) fn current_holder() -> Holder {
    HOLDER.get()
}

/// Holds terms until it and all its clones are dropped.
#[derive(Clone, Debug)]
pub struct Lease(Option<Arc<Shared>>);

#[derive(Debug)]
struct Shared {
    id: LeaseId,
    is_for_binding: bool,
}

/// Keeps its thread inside a lease, or outside all. Guards are dropped in the reverse order of
/// their making, as local variables are.
#[must_use]
pub struct Entered {
    previous: Holder,
    _lease: Option<Lease>,
    _same_thread: PhantomData<*const ()>,
}

impl Lease {
    /// A lease whose symbols go to Rust callers, who may keep them for good.
    pub fn new() -> Lease {
        Lease::open(false)
    }

    /// A lease whose symbols go to a caller who wraps each at once in a [`Held`](super::Held).
    pub fn for_binding() -> Lease {
        Lease::open(true)
    }

    /// A lease that never ends, and so costs nothing, for a process that exits after its work.
    pub fn for_good() -> Lease {
        Lease(None)
    }

    fn open(is_for_binding: bool) -> Lease {
        let id = store::lock().open_lease();
        Lease(Some(Arc::new(Shared { id, is_for_binding })))
    }

    #[inline]
    fn holder(&self) -> Holder {
        self.0.as_ref().map_or(Holder::Process, |shared| Holder::Lease(shared.id))
    }

    /// Until the guard is dropped, this lease holds the terms that the thread makes.
    pub fn enter(&self) -> Entered {
        let previous = HOLDER.replace(self.holder());
        Entered { previous, _lease: Some(self.clone()), _same_thread: PhantomData }
    }

    /// Until the guard is dropped, the terms that the thread makes are kept for good.
    pub fn leave() -> Entered {
        let previous = HOLDER.replace(Holder::Process);
        Entered { previous, _lease: None, _same_thread: PhantomData }
    }

    /// Keeps a symbol, which is valid now, valid for as long as this lease.
    #[inline]
    pub fn hold(&self, symbol: Symbol) -> Symbol {
        symbol.held_by(self.holder())
    }

    /// Keeps a symbol valid for the caller who gets it: for good, or for a binding as long as
    /// this lease.
    #[inline]
    pub fn hand_out(&self, symbol: Symbol) -> Symbol {
        let is_for_binding = self.0.as_ref().is_some_and(|shared| shared.is_for_binding);
        if is_for_binding { self.hold(symbol) } else { symbol.held_by(Holder::Process) }
    }
}

impl Default for Lease {
    fn default() -> Lease {
        Lease::new()
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        let mut offsets = store::lock().close_lease(self.id).peekable();
        while offsets.peek().is_some() {
            let mut store = store::lock();
            offsets.by_ref().take(RELEASED_AT_ONCE).for_each(|offset| store.release(offset));
        }
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        HOLDER.set(self.previous);
    }
}

impl Symbol {
    #[inline]
    fn held_by(self, holder: Holder) -> Symbol {
        let (Some(offset), Some(node)) = (self.offset(), self.node()) else { return self };
        match holder {
            _ if node.is_permanent() => {}
            Holder::Process => node.make_permanent(),
            _ => store::lock().hold(offset, holder),
        }
        self
    }

    /// Keeps this symbol valid for as long as one that the thread made now: for the lease that
    /// it is in, or else for good.
    #[inline]
    pub(crate) fn pinned(self) -> Symbol {
        self.held_by(current_holder())
    }
}
