//! The `lazyasp` command.

fn main() {}
