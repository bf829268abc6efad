//! Turns a failed allocation, in Rust or in CaDiCaL, into an orderly end of the run.
//!
//! The thread that fails frees a reserve and waits, while the watching thread prints the ending.
//! If the process is still there after that, the ending needs a lock that this thread holds, so
//! it tries again and goes on.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{self, Write};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::time::Duration;
use std::{process, thread};

/// The exit code of a run that was short of memory. This is clasp's.
pub const EXIT_CODE: u8 = 33;

/// It is never written to, and so only takes address space.
const RESERVE_LAYOUT: Layout = Layout::new::<[u8; 16 << 20]>();

/// How long a thread waits for the ending after its first failure, and after its second.
const PATIENCE: [Duration; 2] = [Duration::from_millis(300), Duration::from_secs(3)];

static RESERVE: AtomicPtr<u8> = AtomicPtr::new(null_mut());
static EXHAUSTED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static HAS_FAILED: Cell<bool> = const { Cell::new(false) };
}

/// The system's allocator, except that it never fails.
pub struct Allocator;

// SAFETY: each call goes to `System` unchanged, and one that has failed has had no effect.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        insist(|| unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        insist(|| unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        insist(|| unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn insist(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    loop {
        let block = allocate();
        if !block.is_null() {
            return block;
        }
        on_failure();
    }
}

/// Sets the reserve aside, and has C++ report its failures here too.
pub fn prepare() {
    // SAFETY: the layout is not empty.
    RESERVE.store(unsafe { System.alloc(RESERVE_LAYOUT) }, Ordering::Release);
    #[cfg(unix)]
    {
        unsafe extern "C" {
            #[link_name = "_ZSt15set_new_handlerPFvvE"]
            safe fn set_new_handler(handler: extern "C" fn()) -> Option<extern "C" fn()>;
        }
        set_new_handler(on_failure);
    }
    // Each thread's own arena would take 64 MB of a limited address space.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        // SAFETY: no other thread is running yet.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// Whether an allocation has failed.
pub fn is_exhausted() -> bool {
    EXHAUSTED.load(Ordering::Relaxed)
}

/// Frees the reserve for the ending, which is then due.
pub fn declare_exhausted() {
    let reserve = RESERVE.swap(null_mut(), Ordering::Acquire);
    if !reserve.is_null() {
        // SAFETY: it came from `prepare`, and the swap gave it to this thread alone.
        unsafe { System.dealloc(reserve, RESERVE_LAYOUT) };
    }
    EXHAUSTED.store(true, Ordering::Relaxed);
}

/// Returns if the allocation is to be tried again. It allocates nothing.
#[cold]
extern "C" fn on_failure() {
    declare_exhausted();
    let is_second = HAS_FAILED.replace(true);
    thread::sleep(PATIENCE[usize::from(is_second)]);
    if is_second {
        let _ = io::stderr().write_all(b"*** ERROR: (lazyasp): out of memory\n");
        process::exit(EXIT_CODE.into())
    }
}
