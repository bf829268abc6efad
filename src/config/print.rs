//! How the value of an option reads back. Clients compare these texts with clingo's.

use super::parse::{self, DomMod, MODIFIER_BITS, PICK_BITS, PROJECTIONS};
use super::values::Project;
use super::words::{list, one_of, unsigned};

/// For a list whose second item may be left out.
pub fn padded(text: &str, second: &str) -> String {
    let mut items: Vec<&str> = list(text).collect();
    if items.len() == 1 {
        items.push(second);
    }
    items.join(",").to_lowercase()
}

/// For a list that starts with one of the choices, in any case.
pub fn word<T>(text: &str, choices: &[(&str, T)]) -> String {
    let mut items: Vec<&str> = list(text).collect();
    if let Some(choice) = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(items[0])) {
        items[0] = choice.0;
    }
    items.join(",")
}

pub fn project(text: &str) -> String {
    let is_named = list(text).next().is_some_and(|first| one_of(first, PROJECTIONS).is_ok());
    match parse::project(text) {
        Ok(Project::No) => "no".into(),
        _ => padded(if is_named { text } else { "auto" }, "0"),
    }
}

pub fn dom_mod(text: &str) -> String {
    let Ok(DomMod { modifier: modifier @ 1.., picks }) = parse::dom_mod(text) else {
        return "no".into();
    };
    let modifiers = MODIFIER_BITS.iter().filter(|bit| modifier & bit.1 != 0);
    let bits = modifiers.chain(PICK_BITS.iter().filter(|bit| picks & bit.1 != 0));
    bits.map(|bit| bit.0).collect::<Vec<_>>().join(",")
}

pub fn opt_strategy(text: &str) -> String {
    let first = list(text).next().unwrap_or_default();
    if unsigned(first).is_ok() {
        return text.into();
    }
    padded(text, if first.eq_ignore_ascii_case("bb") { "lin" } else { "oll" })
}
