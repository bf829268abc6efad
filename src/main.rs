//! The `lazyasp` command. Only here does a failed allocation end the process in good order: a
//! library must not choose the allocator of its host.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use lazyasp::cli;
use std::alloc::{GlobalAlloc, Layout, System};
use std::process::ExitCode;

/// The system's allocator, except that it never fails.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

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
        cli::on_failed_allocation();
    }
}

/// Has CaDiCaL, which allocates through C++, report its failures in the same way.
#[cfg(unix)]
fn guard_allocations() {
    use rustix::process::{Resource, getrlimit};
    unsafe extern "C" {
        #[link_name = "_ZSt15set_new_handlerPFvvE"]
        safe fn set_new_handler(handler: extern "C" fn()) -> Option<extern "C" fn()>;
    }
    set_new_handler(cli::on_failed_allocation);
    if let Some(bytes) = getrlimit(Resource::As).current {
        cli::rely_on_allocator(bytes);
        // Each thread's own arena would take 64 MB of the limited address space.
        // SAFETY: no other thread is running yet.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        let _ = unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

fn main() -> ExitCode {
    #[cfg(unix)]
    guard_allocations();
    cli::run(std::env::args_os().skip(1).collect(), None).into()
}
