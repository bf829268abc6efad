//! The words, numbers and lists from which clasp builds the value of a flag.

use clap::builder::{PossibleValue, TypedValueParser};
use std::ffi::OsStr;

pub type Parsed<T> = Result<T, String>;

/// What an unsigned flag of clasp is at most. As a limit it means none.
pub const UMAX: u64 = u32::MAX as u64;

/// Looks a word up, in any case.
pub fn one_of<T: Copy>(word: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        format!("expected one of {}", names.join(", "))
    })
}

/// Whether a word means on or off, if it means either.
pub fn switch(word: &str) -> Option<bool> {
    let is_among = |words: [&str; 4]| words.iter().any(|other| other.eq_ignore_ascii_case(word));
    let on = is_among(["1", "yes", "on", "true"]);
    (on || is_among(["0", "no", "off", "false"])).then_some(on)
}

/// The items between commas. A list, or its tail, may stand in brackets.
pub fn list(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(|item| item.trim_matches([' ', '[', ']', '(', ')']))
}

pub fn signed(text: &str) -> Parsed<i64> {
    let number = match text {
        "imax" => Some(i64::MAX),
        "imin" => Some(i64::MIN),
        _ => match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            Some(digits) => i64::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        },
    };
    number.ok_or_else(|| format!("'{text}' is not a 64-bit number"))
}

pub fn unsigned(text: &str) -> Parsed<u64> {
    match text {
        "umax" | "-1" => Ok(UMAX),
        "imax" => Ok(UMAX / 2),
        _ => text
            .parse()
            .or_else(|_| u64::try_from(signed(text)?).map_err(|_| format!("'{text}' is negative"))),
    }
}

/// A parser that also tells shell completion its main words.
#[derive(Clone)]
pub struct Offering<T, W: 'static>(pub fn(&str) -> Parsed<T>, pub &'static [(&'static str, W)]);

impl<T, W> TypedValueParser for Offering<T, W>
where
    T: Clone + Send + Sync + 'static,
    W: Clone + Sync,
{
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        self.0.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.1.iter().map(|word| PossibleValue::new(word.0))))
    }
}
