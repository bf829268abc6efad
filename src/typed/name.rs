//! The names of types and variants, as a program spells them.

use super::misfit::Misfit;
use crate::symbol::Symbol;

/// `HTTPServer2` becomes `http_server2`.
fn snake_case(name: &str) -> impl Iterator<Item = u8> {
    let bytes = name.as_bytes();
    bytes.iter().enumerate().flat_map(move |(at, byte)| {
        let ends_acronym = || bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        let starts_word = byte.is_ascii_uppercase()
            && bytes[..at].last().is_some_and(|before| {
                before.is_ascii_alphanumeric() && (!before.is_ascii_uppercase() || ends_acronym())
            });
        starts_word.then_some(b'_').into_iter().chain([byte.to_ascii_lowercase()])
    })
}

/// The name with its sign, in snake case.
pub(super) fn spelling(name: &str) -> String {
    String::from_utf8_lossy(&snake_case(name).collect::<Vec<_>>()).into_owned()
}

/// The constant for a name. A leading minus is classical negation.
pub(super) fn constant(name: &str) -> Result<Symbol, Misfit> {
    let signed = spelling(name);
    let bare = signed.strip_prefix('-').unwrap_or(&signed);
    let is_name =
        bare.trim_start_matches(['_', '\'']).starts_with(|c: char| c.is_ascii_lowercase())
            && bare.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(&byte))
            && bare != "not";
    if !is_name {
        return Err(Misfit::Invalid(format!(
            "a program cannot use `{signed}` as a name: choose another with `#[serde(rename)]`"
        )));
    }
    let constant = Symbol::constant(bare);
    Ok(if name.starts_with('-') { constant.negated().unwrap_or(constant) } else { constant })
}

/// Whether a symbol is a function that has the [`constant`] for this name as its own.
pub(super) fn has_name(symbol: Symbol, name: &str) -> bool {
    let bare = if symbol.is_negative() { name.strip_prefix('-') } else { Some(name) };
    let (Some(bare), Some((own, _))) = (bare, symbol.split()) else { return false };
    own.with_text(|text| text.bytes().eq(snake_case(bare))) == Some(true)
}
