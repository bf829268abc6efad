//! The JSON values that the command prints.
//!
//! `serde_json` cannot be used: it lets numbers be compared with its own values, and once it is
//! linked into the library, that leaves types ambiguous in programs that depend on lazyasp.

use std::fmt::{self, Display, Formatter, Write};

/// It displays on one line, and with `{:#}` indented.
pub enum Json {
    /// A number, a string, a Boolean or `null`, as it is written.
    Scalar(String),
    Array(Vec<Json>),
    Object(Vec<(&'static str, Json)>),
}

/// An object with these fields, in this order.
macro_rules! object {
    ($($key:literal: $value:expr),* $(,)?) => {
        $crate::cli::json::Json::Object(vec![$(($key, $value.into())),*])
    };
}
pub(super) use object;

impl Json {
    /// Adds a field, if this is an object.
    pub fn insert(&mut self, key: &'static str, value: impl Into<Json>) {
        if let Json::Object(fields) = self {
            fields.push((key, value.into()));
        }
    }

    fn write(&self, f: &mut Formatter<'_>, depth: usize) -> fmt::Result {
        let (brackets, members): (_, Vec<(Option<&str>, &Json)>) = match self {
            Json::Scalar(text) => return f.write_str(text),
            Json::Array(items) => (['[', ']'], items.iter().map(|item| (None, item)).collect()),
            Json::Object(fields) => {
                (['{', '}'], fields.iter().map(|f| (Some(f.0), &f.1)).collect())
            }
        };
        let is_indented = f.alternate() && !members.is_empty();
        let new_line = |f: &mut Formatter<'_>, depth: usize| match is_indented {
            true => write!(f, "\n{}", "  ".repeat(depth)),
            false => Ok(()),
        };
        f.write_char(brackets[0])?;
        for (position, (key, value)) in members.into_iter().enumerate() {
            f.write_str(if position > 0 { "," } else { "" })?;
            new_line(f, depth + 1)?;
            if let Some(key) = key {
                write!(f, "\"{key}\":{}", if is_indented { " " } else { "" })?;
            }
            value.write(f, depth + 1)?;
        }
        new_line(f, depth)?;
        f.write_char(brackets[1])
    }
}

impl Display for Json {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}

/// Appends a string in quotes.
pub fn quote(text: &str, out: &mut String) {
    out.push('"');
    let mut rest = text;
    while let Some(at) = rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..b' ')) {
        out.push_str(&rest[..at]);
        match rest.as_bytes()[at] {
            b'\n' => out.push_str("\\n"),
            b'\t' => out.push_str("\\t"),
            byte @ (b'"' | b'\\') => out.extend(['\\', byte.into()]),
            byte => out.push_str(&format!("\\u{byte:04x}")),
        }
        rest = &rest[at + 1..];
    }
    out.extend([rest, "\""]);
}

impl From<&str> for Json {
    fn from(text: &str) -> Json {
        let mut quoted = String::new();
        quote(text, &mut quoted);
        Json::Scalar(quoted)
    }
}

impl From<String> for Json {
    fn from(text: String) -> Json {
        text.as_str().into()
    }
}

/// For numbers and Booleans, whose `Debug` form is JSON's. A float has to be finite.
macro_rules! scalars {
    ($($kind:ty),*) => {$(
        impl From<$kind> for Json {
            fn from(value: $kind) -> Json {
                Json::Scalar(format!("{value:?}"))
            }
        }
    )*};
}
scalars!(bool, usize, u64, i64, f64);

impl<T: Into<Json>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Json {
        value.map_or_else(|| Json::Scalar("null".into()), Into::into)
    }
}

impl<T: Into<Json> + Clone> From<&[T]> for Json {
    fn from(items: &[T]) -> Json {
        items.iter().cloned().collect()
    }
}

impl<T: Into<Json>> FromIterator<T> for Json {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Json {
        Json::Array(items.into_iter().map(Into::into).collect())
    }
}
