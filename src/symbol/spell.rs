//! Symbols as gringo prints them. Open parentheses are kept on a stack, so depth costs no recursion.

use super::Symbol;
use super::text::Text;
use crate::error::Error;
use std::fmt::{self, Write};

/// The most bytes in a name. Shared subterms let a short program describe terms of astronomical
/// length.
const MAX_NAME: usize = 1 << 24;

/// A writer that only counts down the bytes that it may take.
struct Countdown(usize);

impl Write for Countdown {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
        Ok(())
    }
}

/// A string that refuses to grow past a length.
struct Capped<'a>(&'a mut String, usize);

impl Write for Capped<'_> {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() + text.len() > self.1 { Err(fmt::Error) } else { self.0.write_str(text) }
    }

    #[inline]
    fn write_char(&mut self, character: char) -> fmt::Result {
        if self.0.len() >= self.1 { Err(fmt::Error) } else { self.0.write_char(character) }
    }
}

fn spell_functor(name: Symbol, out: &mut impl Write) -> fmt::Result {
    if name.is_negative() {
        out.write_char('-')?;
    }
    name.text().map_or(Ok(()), |text| text.try_for_each_char(|character| out.write_char(character)))
}

fn closing(name: Symbol, arity: usize) -> &'static str {
    match (name.unsigned() == Symbol::EMPTY, arity) {
        (true, 0) => "()",
        (true, 1) => ",)",
        (false, 0) => "",
        _ => ")",
    }
}

fn spell_string(text: Text, out: &mut impl Write) -> fmt::Result {
    out.write_char('"')?;
    text.try_for_each_char(|character| match character {
        '"' => out.write_str("\\\""),
        '\\' => out.write_str(r"\\"),
        '\n' => out.write_str(r"\n"),
        _ => out.write_char(character),
    })?;
    out.write_char('"')
}

impl Symbol {
    /// Appends the function of this name with these arguments, which need not be stored, or without
    /// arguments this symbol. Fails if that takes more than `limit` bytes.
    #[doc(hidden)]
    pub fn spell_within(self, arguments: &[Symbol], limit: usize, out: &mut String) -> fmt::Result {
        let end = out.len() + limit;
        let out = &mut Capped(out, end);
        if arguments.is_empty() {
            return self.spell(out);
        }
        spell_functor(self, out)?;
        for (position, &argument) in arguments.iter().enumerate() {
            out.write_char(if position == 0 { '(' } else { ',' })?;
            argument.spell(out)?;
        }
        out.write_str(closing(self, arguments.len()))
    }

    /// As [`spell_within`](Self::spell_within), with the limit on the length of a name.
    pub(crate) fn spell_name(self, arguments: &[Symbol], out: &mut String) -> Result<(), Error> {
        self.spell_within(arguments, MAX_NAME, out).map_err(|_| self.apply(arguments).too_long())
    }

    /// Fails if the text is too long for a name. Otherwise gives an upper bound on its length.
    pub(crate) fn require_short(self) -> Result<usize, Error> {
        if let Some(bound) = self.length_bound() {
            return Ok(bound);
        }
        let mut room = Countdown(MAX_NAME);
        self.spell(&mut room).map_err(|_| self.too_long())?;
        Ok(MAX_NAME - room.0)
    }

    /// A bound on the length that reads no text, if it is within the limit on a name.
    fn length_bound(self) -> Option<usize> {
        // Enough for a number, or for a sign, quotes and parentheses, with a comma after it.
        const PUNCTUATION: usize = 12;
        let (mut bound, mut next, mut pending) = (PUNCTUATION, Some(self), Vec::new());
        while let Some(term) = next {
            // Each byte of a string may need an escape.
            bound += term.text().map_or(0, |text| 2 * text.len());
            for argument in term.arguments() {
                bound += PUNCTUATION;
                if argument.arguments().len() > 0 {
                    pending.push(argument);
                } else {
                    bound += argument.text().map_or(0, |text| 2 * text.len());
                }
            }
            if bound > MAX_NAME {
                return None;
            }
            next = pending.pop();
        }
        Some(bound)
    }

    fn too_long(self) -> Error {
        Error::TooLarge(format!("a name has at most 16 MiB, and `{}` is longer", self.abridged()))
    }

    /// The text, or for a message its start.
    pub(crate) fn abridged(self) -> String {
        let mut text = String::new();
        if self.spell_within(&[], 100, &mut text).is_err() {
            text.push_str("...");
        }
        text
    }

    /// Shared subterms can make the text astronomically long. A writer that fails ends it.
    pub(crate) fn spell(self, out: &mut impl Write) -> fmt::Result {
        // The innermost open function is kept off the stack, so a flat term allocates nothing.
        let (mut innermost, mut outer) = (None, Vec::new());
        let mut next = self;
        loop {
            if let Some(value) = next.as_number() {
                out.write_str(itoa::Buffer::new().format(value))?;
            } else if let Some((name, arguments)) = next.split() {
                spell_functor(name, out)?;
                let (end, mut rest) = (closing(name, arguments.len()), arguments.iter());
                if let Some(first) = rest.next() {
                    out.write_char('(')?;
                    outer.extend(innermost.replace((rest, end)));
                    next = first;
                    continue;
                }
                out.write_str(end)?;
            } else if let Some(content) = next.text() {
                spell_string(content, out)?;
            } else {
                out.write_str(if next == Symbol::INFIMUM { "#inf" } else { "#sup" })?;
            }
            next = loop {
                let Some((rest, end)) = &mut innermost else { return Ok(()) };
                if let Some(argument) = rest.next() {
                    break argument;
                }
                out.write_str(end)?;
                innermost = outer.pop();
            };
            out.write_char(',')?;
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.width().is_some() || f.precision().is_some() {
            let mut text = String::new();
            return self.spell(&mut text).and_then(|()| f.pad(&text));
        }
        self.spell(f)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spell(f)
    }
}
