//! The paper's backdoors and translations, as the library offers them.

#[path = "../common/mod.rs"]
mod common;

mod backdoors;
mod qbf;
