//! The tokens of the numeric formats, aspif and smodels.
//!
//! The scanner asks for more input only when it needs a byte that it does not have, so a step
//! that has arrived through a pipe is read without waiting for the next.

use super::errors::malformed;
use crate::error::Error;
use crate::limits::Limits;
use crate::symbol::require_room;
use crate::syntax::NOT_UTF8;
use crate::syntax::decode::{BrokenUtf16, Decoder};
use std::io::{self, BufRead, Read};
use std::ops::RangeInclusive;

const CHUNK: usize = 1 << 16;

/// The largest number in either format.
pub(super) const MAX: i64 = i32::MAX as i64;

pub(super) struct Scanner<R> {
    input: Decoder<R>,
    /// The unread bytes are `buffer[start..end]`.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    exhausted: bool,
    /// The line of the latest token.
    pub line: usize,
    /// What ends the reading early, if anything does.
    pub limits: Option<Box<Limits>>,
}

fn poll(limits: &mut Option<Box<Limits>>) -> Result<(), Error> {
    require_room()?;
    limits.as_deref_mut().map_or(Ok(()), Limits::poll).map_err(Error::Stopped)
}

impl<R: Read> Scanner<R> {
    pub fn new(input: R) -> Result<Self, Error> {
        let input = Decoder::new(input)?;
        let buffer = vec![0; CHUNK];
        Ok(Scanner { input, buffer, start: 0, end: 0, exhausted: false, line: 1, limits: None })
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        malformed(self.line, message)
    }

    /// Fails if the reading has to stop. Each refill asks, so only a parser that does much work on
    /// little input has to.
    pub fn poll(&mut self) -> Result<(), Error> {
        poll(&mut self.limits)
    }

    /// Adds to the unread bytes, unless the input has ended.
    #[cold]
    fn refill(&mut self) -> Result<bool, Error> {
        self.poll()?;
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(self.end + CHUNK, 0);
        }
        while !self.exhausted {
            match self.input.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => {
                    self.end += count;
                    return Ok(true);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.get_ref().is_some_and(|inner| inner.is::<BrokenUtf16>()) => {
                    let ahead = self.buffer[..self.end].iter().filter(|&&b| b == b'\n').count();
                    return Err(malformed(self.line + ahead, error.to_string()));
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(false)
    }

    /// The unread byte at this offset.
    pub fn peek(&mut self, offset: usize) -> Result<Option<u8>, Error> {
        while self.start + offset >= self.end {
            if !self.refill()? {
                return Ok(None);
            }
        }
        Ok(Some(self.buffer[self.start + offset]))
    }

    /// The offset at which a run of bytes ends.
    pub fn span(&mut self, mut offset: usize, test: impl Fn(u8) -> bool) -> Result<usize, Error> {
        while self.peek(offset)?.is_some_and(&test) {
            offset += 1;
        }
        Ok(offset)
    }

    fn take(&mut self, count: usize) -> &[u8] {
        self.start += count;
        &self.buffer[self.start - count..self.start]
    }

    /// Skips white space, and says whether a token follows.
    pub fn has_token(&mut self) -> Result<bool, Error> {
        let mut lines = 0;
        while let Some(byte) = self.peek(0)? {
            if !byte.is_ascii_whitespace() {
                self.line += lines;
                return Ok(true);
            }
            lines += usize::from(byte == b'\n');
            self.start += 1;
        }
        Ok(false)
    }

    /// The next token, which must be a number in the range. `what` names it in messages.
    #[inline(always)]
    pub fn number(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64, Error> {
        // Nearly every token is one separator, then a short number, well inside the buffer.
        if let Some(window) = self.buffer[self.start..self.end].first_chunk::<16>()
            && matches!(window[0], b' ' | b'\n')
        {
            let negative = window[1] == b'-';
            let first = 1 + usize::from(negative);
            let (mut at, mut value) = (first, 0);
            while at < 15 && window[at].is_ascii_digit() {
                value = 10 * value + i64::from(window[at] - b'0');
                at += 1;
            }
            let value = if negative { -value } else { value };
            if at > first && matches!(window[at], b' ' | b'\n') && range.contains(&value) {
                self.line += usize::from(window[0] == b'\n');
                self.start += at;
                return Ok(value);
            }
        }
        self.unusual_number(what, range)
    }

    #[cold]
    fn unusual_number(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64, Error> {
        let word = self.word(what)?;
        let digits = word.strip_prefix(['-', '+']).unwrap_or(&word);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.error(format!("expected {what}, but found `{word}`")));
        }
        word.parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
            let (low, high) = range.into_inner();
            self.error(format!("expected {what} from {low} to {high}, but found {word}"))
        })
    }

    /// A number that is not negative, such as a length.
    #[inline(always)]
    pub fn natural(&mut self, what: &str) -> Result<u32, Error> {
        Ok(self.number(what, 0..=MAX)? as u32)
    }

    /// Any 32-bit number.
    #[inline(always)]
    pub fn integer(&mut self, what: &str) -> Result<i32, Error> {
        Ok(self.number(what, -MAX - 1..=MAX)? as i32)
    }

    /// The next token, made printable, and shortened if it is longer than any valid one.
    pub fn word(&mut self, what: &str) -> Result<String, Error> {
        const LONGEST: usize = 32;
        if !self.has_token()? {
            return Err(self.error(format!("the input is cut off: expected {what}")));
        }
        let mut length = 0;
        while length < LONGEST && self.peek(length)?.is_some_and(|b| !b.is_ascii_whitespace()) {
            length += 1;
        }
        let more = if length == LONGEST { "..." } else { "" };
        Ok(format!("{}{more}", self.take(length).escape_ascii()))
    }

    /// The rest of the line, without the white space around it.
    pub fn rest_of_line(&mut self) -> Result<&[u8], Error> {
        let length = self.span(0, |byte| byte != b'\n')?;
        Ok(self.take(length).trim_ascii())
    }

    /// Replaces `name` by the next name, which comes as its length in bytes, a space and itself.
    pub fn counted_name(&mut self, name: &mut String) -> Result<(), Error> {
        name.clear();
        let length = self.natural("the length of a name")? as usize;
        if length == 0 {
            return Ok(());
        }
        // The buffer grows with the bytes that really come, not with the declared length.
        let Some(after) = self.peek(length + 1)? else {
            return Err(self.error(format!("the input is cut off in a name of {length} bytes")));
        };
        let line = self.line;
        let text = str::from_utf8(&self.take(length + 1)[1..]);
        match text {
            Err(error) if after.is_ascii_whitespace() || error.error_len().is_some() => {
                return Err(malformed(line, format!("a name {NOT_UTF8}")));
            }
            Ok(text) if after.is_ascii_whitespace() => name.push_str(text),
            _ => return Err(self.error(format!("the name does not end after its {length} bytes"))),
        }
        self.line += name.bytes().filter(|&byte| byte == b'\n').count();
        Ok(())
    }

    /// Gives all that is left of the input to `parse`, with a way to [poll](Self::poll).
    pub fn parse_rest(
        &mut self,
        parse: impl FnOnce(&[u8], &mut dyn FnMut() -> Result<(), Error>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        while self.refill()? {}
        let start = std::mem::replace(&mut self.start, self.end);
        parse(&self.buffer[start..self.end], &mut || poll(&mut self.limits))
    }

    /// The unread input, as a stream.
    pub fn into_stream(mut self) -> impl BufRead {
        self.buffer.truncate(self.end);
        self.buffer.drain(..self.start);
        // A terminal that has signalled the end once would wait for it again.
        let rest = self.input.take(if self.exhausted { 0 } else { u64::MAX });
        io::Cursor::new(self.buffer).chain(io::BufReader::with_capacity(CHUNK, rest))
    }
}
