//! The tokens of gringo's language.
//!
//! The lexer works on bytes, so that comments may be in any encoding. Tokens keep only their
//! offset: lines and columns are counted when there is an error to report.

use crate::input::NOT_UTF8;
use crate::{Error, InputError, InputErrorKind};

/// Files that were joined keep their byte-order marks in the middle.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Variable,
    Number,
    String,
    /// Punctuation, an operator, `not`, or a word after `#`.
    Mark,
    End,
}

/// A position in a text, with the token that stands there.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    source: &'a [u8],
    pub kind: Kind,
    pub text: &'a str,
    /// The offset of the token.
    pub start: usize,
    /// Where the token before it ended.
    pub previous_end: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8]) -> Result<Self, Error> {
        let mut lexer = Lexer { source, kind: Kind::End, text: "", start: 0, previous_end: 0 };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn advance(&mut self) -> Result<(), Error> {
        self.previous_end = self.start + self.text.len();
        self.start = self.skip_blanks(self.previous_end)?;
        let rest = &self.source[self.start..];
        let run = |from: usize, test: fn(&u8) -> bool| {
            from + rest[from..].iter().take_while(|byte| test(byte)).count()
        };
        let word = |from| run(from, |b| b.is_ascii_alphanumeric() || matches!(b, b'_' | b'\''));
        let (kind, length) = match rest {
            [] => (Kind::End, 0),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'\'', ..] => {
                match rest.get(run(0, |byte| matches!(byte, b'_' | b'\''))) {
                    Some(b'a'..=b'z') if &rest[..word(0)] == b"not" => (Kind::Mark, 3),
                    Some(b'a'..=b'z') => (Kind::Name, word(0)),
                    Some(b'A'..=b'Z') => (Kind::Variable, word(0)),
                    _ if rest[0] == b'_' => (Kind::Variable, 1),
                    _ => return Err(self.stray_character()),
                }
            }
            [b'0', b'x', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..] => {
                (Kind::Number, run(2, u8::is_ascii_hexdigit))
            }
            [b'0', b'o', b'0'..=b'7', ..] => (Kind::Number, run(2, |b| matches!(b, b'0'..=b'7'))),
            [b'0', b'b', b'0' | b'1', ..] => (Kind::Number, run(2, |b| matches!(b, b'0' | b'1'))),
            [b'0', b'0'..=b'9', ..] => return Err(self.malformed("a number has a leading zero")),
            [b'0'..=b'9', ..] => (Kind::Number, run(0, u8::is_ascii_digit)),
            [b'"', ..] => (Kind::String, self.string_length(rest)?),
            [b'#', ..] => (Kind::Mark, word(1)),
            [b'<', b'-', b'>', ..] => (Kind::Mark, 3),
            [b':', b'-' | b'~', ..]
            | [b'.', b'.', ..]
            | [b'-' | b'<', b'>', ..]
            | [b'<' | b'>' | b'=' | b'!', b'=', ..] => (Kind::Mark, 2),
            [byte, ..] if byte.is_ascii_punctuation() => (Kind::Mark, 1),
            _ => return Err(self.stray_character()),
        };
        let text = str::from_utf8(&rest[..length]);
        self.text = text.map_err(|_| self.malformed(format!("a string {NOT_UTF8}")))?;
        self.kind = kind;
        Ok(())
    }

    /// The first offset from `at` on that is outside white space and comments.
    fn skip_blanks(&self, mut at: usize) -> Result<usize, Error> {
        let (mut depth, mut opening) = (0usize, 0);
        loop {
            let rest = &self.source[at..];
            at += match rest {
                [b' ' | b'\n' | b'\t' | b'\r' | b'\x0c', ..] => 1,
                [b'%', b'*', ..] => {
                    opening = if depth == 0 { at } else { opening };
                    depth += 1;
                    2
                }
                [b'*', b'%', ..] if depth > 0 => {
                    depth -= 1;
                    2
                }
                // For gringo, this hides a `*%` inside a block comment too.
                [b'%', ..] => line_length(rest),
                [] if depth > 0 => {
                    let message = "the comment has no closing `*%`";
                    return Err(self.error_at(opening, InputErrorKind::Malformed, message));
                }
                _ if depth > 0 => 1,
                [b'#', b'!', ..] => line_length(rest),
                [0xef, ..] if rest.starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len(),
                _ => return Ok(at),
            };
        }
    }

    fn string_length(&self, rest: &[u8]) -> Result<usize, Error> {
        let mut at = 1;
        loop {
            at += match rest[at..] {
                [b'"', ..] => return Ok(at + 1),
                [] | [b'\n', ..] | [b'\\'] => {
                    return Err(self.malformed("the string is not closed on its line"));
                }
                [b'\\', b'"' | b'\\' | b'n', ..] => 2,
                [b'\\', ..] => {
                    return Err(
                        self.malformed(r#"a string may only have the escapes \", \\ and \n"#)
                    );
                }
                [0, ..] => return Err(self.malformed("a string holds a zero byte")),
                _ => 1,
            };
        }
    }

    fn stray_character(&self) -> Error {
        let chunk = self.source[self.start..].utf8_chunks().next();
        self.malformed(match chunk.and_then(|chunk| chunk.valid().chars().next()) {
            Some(found) => format!("unexpected character {found:?} (U+{:04X})", u32::from(found)),
            None => format!("the input {NOT_UTF8}"),
        })
    }

    /// Whether there was a comment since the offset, given that there was no string.
    pub fn passed_comment(&self, since: usize) -> bool {
        self.source[since..self.previous_end].iter().any(|byte| matches!(byte, b'%' | b'#'))
    }

    /// Moves on if the token is this one, and says whether it was.
    pub fn eat(&mut self, text: &str) -> Result<bool, Error> {
        let found = self.text == text;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Error> {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expected(&self, what: &str) -> Error {
        if self.kind == Kind::End {
            let message = format!("the input is cut off: expected {what}");
            return self.error_at(self.previous_end, InputErrorKind::Malformed, message);
        }
        self.malformed(format!("expected {what}, but found `{:.40}`", self.text))
    }

    pub fn malformed(&self, message: impl Into<String>) -> Error {
        self.error_at(self.start, InputErrorKind::Malformed, message)
    }

    pub fn needs_grounder(&self, construct: &str) -> Error {
        let message = format!("{construct} needs a grounder");
        self.error_at(self.start, InputErrorKind::NeedsGrounder, message)
    }

    pub fn error_at(&self, at: usize, kind: InputErrorKind, message: impl Into<String>) -> Error {
        let mut lines = self.source[..at].rsplit(|&byte| byte == b'\n');
        let column = lines.next().map(|line| String::from_utf8_lossy(line).chars().count() + 1);
        InputError { line: lines.count() + 1, column, kind, message: message.into() }.into()
    }
}

fn line_length(text: &[u8]) -> usize {
    text.iter().position(|&byte| byte == b'\n').unwrap_or(text.len())
}
