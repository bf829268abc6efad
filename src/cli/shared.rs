//! Small things that several parts of the command need.

pub(crate) use crate::lock::lock;
use std::fmt::Display;

pub const VERSION: &str = concat!("version ", env!("CARGO_PKG_VERSION"));

/// For the main thread, once the watching thread has interrupted it: that one ends the process.
pub fn await_ending() -> ! {
    loop {
        std::thread::park();
    }
}

/// The items, with a space between each two.
pub fn spaced(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}
