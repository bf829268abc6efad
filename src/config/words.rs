//! The words, numbers and lists from which clasp builds the value of a flag.

pub type Parsed<T> = Result<T, String>;

/// What an unsigned flag of clasp is at most. As a limit it means none.
pub const UMAX: u64 = u32::MAX as u64;

/// Looks a word up, in any case.
pub fn one_of<T: Copy>(word: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
    let expected = || format!("expected one of {}", names(choices).join(", "));
    found.map(|choice| choice.1).ok_or_else(expected)
}

pub fn names<'a, T>(choices: &[(&'a str, T)]) -> Vec<&'a str> {
    choices.iter().map(|choice| choice.0).collect()
}

/// Looks a word up by name, or by its position among choices that are numbered from `first` on.
pub fn by_name_or_number<T: Copy>(word: &str, choices: &[(&str, T)], first: u64) -> Parsed<T> {
    let numbered = choices.iter().zip(first..).find(|choice| unsigned(word) == Ok(choice.1));
    numbered.map_or_else(|| one_of(word, choices), |(choice, _)| Ok(choice.1))
}

/// Whether a word means on or off, if it means either.
pub fn switch(word: &str) -> Option<bool> {
    let is_among = |words: [&str; 4]| words.iter().any(|other| other.eq_ignore_ascii_case(word));
    let on = is_among(["1", "yes", "on", "true"]);
    (on || is_among(["0", "no", "off", "false"])).then_some(on)
}

/// The value of a switch.
pub fn on_or_off(word: &str) -> Parsed<bool> {
    let value = if word == "none" { Some(false) } else { switch(word) };
    value.ok_or_else(|| "expected yes or no".into())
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
