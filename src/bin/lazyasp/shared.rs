//! Small things that several parts of the command need.

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub const VERSION: &str = concat!("version ", env!("CARGO_PKG_VERSION"));

/// Locks even after a panic elsewhere: the run must still be able to end.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The items, with a space between each two.
pub fn spaced(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}
