//! The `Control`: its steps, options, backend, observers, propagators and limits.

mod calls;
#[path = "../common/mod.rs"]
mod common;
mod laws;
mod options;
mod propagators;
mod theory;
#[cfg(feature = "serde")]
mod typed;

use lazyasp::{Config, Control, Literal, Symbol};

const BASE: &[(&str, &[Symbol])] = &[("base", &[])];

fn term(text: &str) -> Symbol {
    text.parse().unwrap()
}

fn control(flags: &[&str]) -> Control {
    Control::with_config(Config::from_args(flags).unwrap()).unwrap()
}

fn grounded(text: &str, flags: &[&str]) -> Control {
    let mut control = control(flags);
    control.add_text(text).unwrap();
    control.ground(BASE).unwrap();
    control
}

fn words(symbols: impl IntoIterator<Item = Symbol>) -> String {
    let mut names: Vec<String> = symbols.into_iter().map(|symbol| symbol.to_string()).collect();
    names.sort();
    names.join(" ")
}

/// The shown symbols of each model of one call, sorted.
fn models(control: &mut Control, assumptions: &[Literal]) -> Vec<String> {
    let handle = control.solve(assumptions).unwrap();
    let mut all: Vec<String> = handle.map(|model| words(model.unwrap().symbols())).collect();
    all.sort();
    all
}

fn atoms(control: &mut Control) -> String {
    words(control.atoms().unwrap().into_iter().map(|atom| atom.symbol))
}
