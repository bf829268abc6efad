//! Turns a lack of memory into an orderly end of the run.
//!
//! Usually the library's budget stops a call in time. Under a limit on the address space, the
//! binary's allocator lets the run have all that there is instead. A thread whose allocation fails
//! then frees a reserve and waits, while the watching thread prints the ending. If the process is
//! still there after that, the ending needs a lock that this thread holds, so it tries again.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{process, thread};

/// The exit code of a run that was short of memory. This is clasp's.
pub const EXIT_CODE: u8 = 33;

/// The reserve takes a quarter of the address space, up to this size.
const MAX_RESERVE_BYTES: u64 = 16 << 20;

/// How long a thread waits for the ending after its first failure, and after its second.
const PATIENCE: [Duration; 2] = [Duration::from_millis(300), Duration::from_secs(3)];

/// It is never written to, and so only takes address space.
static RESERVE: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static EXHAUSTED: AtomicBool = AtomicBool::new(false);
static IS_GUARDED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static HAS_FAILED: Cell<bool> = const { Cell::new(false) };
}

/// Says that the address space is limited to so many bytes, and that failures come to
/// [`on_failed_allocation`].
pub fn rely_on_allocator(address_space: u64) {
    IS_GUARDED.store(true, Ordering::Relaxed);
    let bytes = MAX_RESERVE_BYTES.min(address_space / 4);
    *super::shared::lock(&RESERVE) = Vec::with_capacity(bytes as usize);
}

/// The memory budget if the user gives none.
pub fn default_limit() -> Option<usize> {
    IS_GUARDED.load(Ordering::Relaxed).then_some(usize::MAX)
}

/// Whether an allocation has failed.
pub fn is_exhausted() -> bool {
    EXHAUSTED.load(Ordering::Relaxed)
}

/// Frees the reserve for the ending, which is then due.
pub fn declare_exhausted() {
    if let Ok(mut reserve) = RESERVE.try_lock() {
        *reserve = Vec::new();
    }
    EXHAUSTED.store(true, Ordering::Relaxed);
}

/// Returns if the allocation is to be tried again. It allocates nothing.
#[cold]
pub extern "C" fn on_failed_allocation() {
    declare_exhausted();
    let is_second = HAS_FAILED.replace(true);
    thread::sleep(PATIENCE[usize::from(is_second)]);
    if is_second {
        let _ = io::stderr().write_all(b"*** ERROR: (lazyasp): out of memory\n");
        process::exit(EXIT_CODE.into())
    }
}
