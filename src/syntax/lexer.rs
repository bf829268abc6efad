//! The tokens of gringo's language.
//!
//! The lexer works on bytes, so that comments may be in any encoding. Tokens keep only their
//! offset: lines and columns are counted when there is an error to report.

use super::{NOT_UTF8, UNEXPECTED};
use crate::message::{Diagnostic, Fault, MessageKind, Span};

/// Files that were joined keep their byte-order marks in the middle.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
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
pub(crate) struct Lexer<'a> {
    source: &'a [u8],
    pub kind: Kind,
    pub text: &'a str,
    /// The offset of the token.
    pub start: usize,
    /// Where the token before it ended.
    pub previous_end: usize,
    /// What spans add to offsets.
    base: u32,
}

impl<'a> Lexer<'a> {
    /// A lexer that has yet to [`advance`](Self::advance) to the first token from `offset` on.
    pub fn before(source: &'a [u8], base: u32, offset: usize) -> Self {
        Lexer { source, kind: Kind::Mark, text: "", start: offset, previous_end: offset, base }
    }

    /// After a fault the lexer stands on no token, past the bytes that it could not read.
    pub fn advance(&mut self) -> Result<(), Fault> {
        self.previous_end = self.start + self.text.len();
        self.read().inspect_err(|fault| {
            let unclosed = self.source[self.offset(fault.span.start)..].starts_with(b"%*");
            self.start = if unclosed { self.source.len() } else { self.offset(fault.span.end) };
            (self.kind, self.text) = (Kind::Mark, "");
        })
    }

    fn read(&mut self) -> Result<(), Fault> {
        self.start = self.skip_blanks(self.previous_end, |_, _| ())?;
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
            [b'0', b'0'..=b'9', ..] => {
                return Err(self.unreadable(word(0), "a number has a leading zero"));
            }
            [b'0'..=b'9', ..] => (Kind::Number, run(0, u8::is_ascii_digit)),
            [b'"', ..] => (Kind::String, self.string_length(rest)?),
            [b'#', ..] if rest.starts_with(b"#show") => (Kind::Mark, "#show".len()),
            [b'#', ..] => (Kind::Mark, word(1)),
            [b'<', b'-', b'>', ..] => (Kind::Mark, 3),
            [b':', b'-' | b'~', ..]
            | [b'.', b'.', ..]
            | [b'*', b'*', ..]
            | [b'-' | b'<', b'>', ..]
            | [b'<' | b'>' | b'=' | b'!', b'=', ..] => (Kind::Mark, 2),
            [byte, ..] if byte.is_ascii_punctuation() => (Kind::Mark, 1),
            _ => return Err(self.stray_character()),
        };
        let text = str::from_utf8(&rest[..length]);
        self.text = text.map_err(|_| self.unreadable(length, format!("a string {NOT_UTF8}")))?;
        self.kind = kind;
        Ok(())
    }

    /// The first offset from `at` on that is outside white space and comments. `comment` hears
    /// where each of those starts and ends.
    #[inline]
    fn skip_blanks(
        &self,
        mut at: usize,
        mut comment: impl FnMut(usize, usize),
    ) -> Result<usize, Fault> {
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
                    if depth == 0 {
                        comment(opening, at + 2);
                    }
                    2
                }
                // For gringo, this hides a `*%` inside a block comment too.
                [b'%', ..] if depth > 0 => line_length(rest),
                [] if depth > 0 => {
                    return Err(self.fault(
                        opening,
                        opening + 2,
                        "the comment has no closing `*%`",
                    ));
                }
                _ if depth > 0 => 1,
                [b'%', ..] | [b'#', b'!', ..] => {
                    let length = line_length(rest);
                    comment(at, at + length);
                    length
                }
                [0xef, ..] if rest.starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len(),
                _ => return Ok(at),
            };
        }
    }

    /// The comments before the tokens from the next up to the one at the offset `end`.
    pub fn comments(mut self, end: usize) -> Vec<Span> {
        let mut comments = Vec::new();
        let stretch = self.source.get(self.start..end).unwrap_or_default();
        let mut goes_on = stretch.iter().any(|byte| matches!(byte, b'%' | b'!'));
        while goes_on && self.start + self.text.len() < end {
            let note = |start, end| comments.push(self.between(start, end));
            let is_read = self.skip_blanks(self.start + self.text.len(), note).is_ok();
            goes_on = is_read && self.advance().is_ok();
        }
        comments
    }

    fn string_length(&self, rest: &[u8]) -> Result<usize, Fault> {
        let (mut at, mut flaw) = (1, None);
        loop {
            at += match rest[at..] {
                [b'"', ..] => return flaw.map_or(Ok(at + 1), |f| Err(self.unreadable(at + 1, f))),
                [] | [b'\n', ..] | [b'\\'] => {
                    return Err(self.unreadable(at, "the string is not closed on its line"));
                }
                [b'\\', b'"' | b'\\' | b'n', ..] => 2,
                [b'\\', ..] => {
                    flaw = Some(r#"a string may only have the escapes \", \\ and \n"#);
                    1
                }
                [0, ..] => {
                    flaw = Some("a string holds a zero byte");
                    1
                }
                _ => 1,
            };
        }
    }

    fn stray_character(&self) -> Fault {
        let bytes = &self.source[self.start..self.source.len().min(self.start + 4)];
        let Some(found) = bytes.utf8_chunks().next().and_then(|c| c.valid().chars().next()) else {
            return self.unreadable(1, format!("the input {NOT_UTF8}"));
        };
        let what = match found {
            '“' | '”' | '„' => ", a curly quote: write \" instead",
            '‘' | '’' => ", a curly quote: write ' instead, or \" around a string",
            '\u{a0}' | '\u{202f}' | '\u{2007}' => ", a non-breaking space: write a plain space",
            '\u{200b}' => ", a zero-width space: delete it",
            '–' | '—' | '−' => ", a typographic dash: write - instead",
            '…' => ", an ellipsis: write .. instead",
            _ if found.is_alphabetic() => ": outside strings, names are ASCII",
            _ => "",
        };
        let message =
            format!("{UNEXPECTED} character {found:?} (U+{:04X}){what}", u32::from(found));
        self.unreadable(found.len_utf8(), message)
    }

    /// Moves past the next occurrence of `end`, whatever stands before it, if there is one.
    pub fn skip_past(&mut self, end: &'a str) -> Result<bool, Fault> {
        let mut windows = self.source[self.start..].windows(end.len());
        let found = windows.position(|window| window == end.as_bytes());
        (self.start, self.text) =
            found.map_or((self.source.len(), ""), |at| (self.start + at, end));
        self.advance().map(|()| found.is_some())
    }

    /// Takes the token as theories do, where any run of these marks is one operator, and says
    /// whether it is an operator there.
    pub fn widen_operator(&mut self) -> bool {
        let rest = &self.source[self.start..];
        let length = rest.iter().take_while(|byte| OPERATOR_MARKS.contains(byte)).count();
        if length == 0 {
            return self.text == "not";
        }
        self.text = str::from_utf8(&rest[..length]).expect("the marks are ASCII");
        is_theory_operator(self.text)
    }

    /// The value of a number token. gringo would let one beyond 32 bits wrap around.
    pub fn number(&self, negative: bool) -> Result<i32, Fault> {
        let (digits, radix) = match self.text.split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0o", digits)) => (digits, 8),
            Some(("0b", digits)) => (digits, 2),
            _ => (self.text, 10),
        };
        let value = i64::from_str_radix(digits, radix).ok();
        let value = value.and_then(|n| i32::try_from(if negative { -n } else { n }).ok());
        value.ok_or_else(|| {
            self.malformed(format!("the number {:.40} overflows 32 bits", self.text))
        })
    }

    /// The content of a string token.
    pub fn string(&self) -> String {
        let mut characters = self.text[1..self.text.len() - 1].chars();
        let unescaped = std::iter::from_fn(|| match characters.next()? {
            '\\' => characters.next().map(|escaped| if escaped == 'n' { '\n' } else { escaped }),
            plain => Some(plain),
        });
        unescaped.collect()
    }

    /// Moves on if the token is this one, and says whether it was.
    #[inline]
    pub fn eat(&mut self, text: &str) -> Result<bool, Fault> {
        let found = self.text == text;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let mut fault = if self.kind == Kind::End {
            let message = format!("the input is cut off: expected {what}");
            self.fault(self.previous_end, self.previous_end, message)
        } else {
            self.malformed(format!("expected {what}, but found `{:.40}`", self.text))
        };
        fault.expected = Some(what.into());
        fault
    }

    /// A syntax error at the token.
    pub fn malformed(&self, message: impl Into<String>) -> Fault {
        self.unreadable(self.text.len(), message)
    }

    fn unreadable(&self, length: usize, message: impl Into<String>) -> Fault {
        self.fault(self.start, self.start + length, message)
    }

    fn fault(&self, start: usize, end: usize, message: impl Into<String>) -> Fault {
        Diagnostic::new(MessageKind::Syntax, self.between(start, end), message)
    }

    fn between(&self, start: usize, end: usize) -> Span {
        Span { start: self.base + start as u32, end: self.base + end as u32 }
    }

    fn offset(&self, position: u32) -> usize {
        (position - self.base) as usize
    }

    /// The span of the token.
    pub fn span(&self) -> Span {
        self.between(self.start, self.start + self.text.len())
    }

    /// The span from `first` to the end of the token before this one.
    pub fn since(&self, first: Span) -> Span {
        first.to(self.between(self.previous_end, self.previous_end))
    }
}

fn line_length(text: &[u8]) -> usize {
    text.iter().position(|&byte| byte == b'\n').unwrap_or(text.len())
}

/// What the operators of theories are made of.
pub(crate) const OPERATOR_MARKS: &[u8] = b"/!<=>+-*\\?&@|:;~^.";

/// Whether a theory can have this operator.
pub(crate) fn is_theory_operator(text: &str) -> bool {
    let is_run = text.bytes().all(|byte| OPERATOR_MARKS.contains(&byte));
    text == "not" || is_run && !matches!(text, "" | "." | ":" | ";" | ":-")
}
