//! From files as they are saved to UTF-8 with line feeds.
//!
//! Bytes that are not UTF-8 pass through: they are harmless in a comment, and only a parser can
//! tell where they are.

use super::errors::{malformed, unsupported};
use crate::error::Error;
use std::fmt;
use std::io::{self, BufRead, Read};

/// How compressed files start.
const ARCHIVES: [(&[u8], &str); 5] = [
    (b"\x1f\x8b", "gzip"),
    (b"\xfd7zXZ\0", "xz"),
    (b"BZh91A", "bzip2"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"PK\x03\x04", "zip"),
];

/// Enough bytes to recognise any encoding or archive.
const SIGNATURE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
}

/// The first line break decides how the others are treated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LineBreaks {
    Unknown,
    Feeds,
    Returns { just_seen: bool },
}

/// The payload of an [`io::Error`] that is the fault of the content.
#[derive(Debug)]
pub(crate) struct BrokenUtf16;

impl fmt::Display for BrokenUtf16 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the input starts as UTF-16, but has an incomplete character")
    }
}

impl std::error::Error for BrokenUtf16 {}

/// All of a text, decoded. This gives up at the first NUL byte, so that a large binary file is not
/// read to its end. `count` hears the length of each piece, and may stop the reading.
pub(crate) fn decoded(
    input: impl Read,
    count: &mut dyn FnMut(usize) -> Result<(), Error>,
) -> Result<Vec<u8>, Error> {
    const PIECE: usize = 1 << 16;
    let (mut reader, mut bytes) =
        (io::BufReader::with_capacity(PIECE, Decoder::new(input)?), vec![]);
    loop {
        let length = reader.by_ref().take(PIECE as u64).read_until(0, &mut bytes)?;
        if bytes.ends_with(&[0]) {
            let line = bytes.split(|&byte| byte == b'\n').count();
            return Err(malformed(line, "a NUL byte: this is binary data, not a program"));
        }
        count(length)?;
        if length < PIECE {
            return Ok(bytes);
        }
    }
}

pub(crate) struct Decoder<R> {
    input: R,
    encoding: Encoding,
    line_breaks: LineBreaks,
    /// Read, but not yet decoded.
    raw: Vec<u8>,
    /// Decoded, but not yet handed out.
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Decoder<R> {
    pub fn new(mut input: R) -> Result<Self, Error> {
        let mut raw = Vec::new();
        input.by_ref().take(SIGNATURE as u64).read_to_end(&mut raw)?;
        if let Some((_, name)) = ARCHIVES.iter().find(|(magic, _)| raw.starts_with(magic)) {
            let message = format!("the input is compressed with {name}: unpack it first");
            return Err(unsupported(1, message));
        }
        // Every format starts with an ASCII character, so a zero byte gives UTF-16 away.
        let (encoding, mark) = match raw[..] {
            [0xff, 0xfe, 0, 0, ..]
            | [0, 0, 0xfe, 0xff, ..]
            | [1..=255, 0, 0, 0, ..]
            | [0, 0, 0, 1..=255, ..] => {
                return Err(malformed(1, "the input is UTF-32 or binary: save it as UTF-8"));
            }
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16 { big_endian: false }, 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16 { big_endian: true }, 2),
            [b'\t'..=b'~', 0, ..] => (Encoding::Utf16 { big_endian: false }, 0),
            [0, b'\t'..=b'~', ..] => (Encoding::Utf16 { big_endian: true }, 0),
            _ => (Encoding::Utf8, 0),
        };
        raw.drain(..mark);
        let ready = if encoding == Encoding::Utf8 { std::mem::take(&mut raw) } else { Vec::new() };
        let ready = io::Cursor::new(ready);
        Ok(Decoder { input, encoding, line_breaks: LineBreaks::Unknown, raw, ready })
    }

    fn read_utf8(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Encoding::Utf16 { big_endian } = self.encoding else {
                return self.input.read(buffer);
            };
            if self.transcode(big_endian) {
                continue;
            }
            // Four bytes hold any character, so if that many are left, more will not help.
            let count = if self.raw.len() < 4 { self.input.read(buffer)? } else { 0 };
            match count {
                0 if self.raw.is_empty() => return Ok(0),
                0 => return Err(io::Error::new(io::ErrorKind::InvalidData, BrokenUtf16)),
                _ => self.raw.extend(&buffer[..count]),
            }
        }
    }

    /// Moves the leading whole characters from `raw` to `ready`, and says if there were any.
    fn transcode(&mut self, big_endian: bool) -> bool {
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let units = self.raw.as_chunks().0.iter().map(|&pair| unit(pair));
        let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
        let used = 2 * text.encode_utf16().count();
        self.raw.drain(..used);
        self.ready = io::Cursor::new(text.into_bytes());
        used > 0
    }

    /// Turns CR LF and CR into LF, and returns the new length.
    fn unify_line_breaks(&mut self, bytes: &mut [u8]) -> usize {
        if self.line_breaks == LineBreaks::Unknown {
            self.line_breaks = match bytes.iter().find(|byte| matches!(byte, b'\n' | b'\r')) {
                Some(b'\n') => LineBreaks::Feeds,
                Some(_) => LineBreaks::Returns { just_seen: false },
                None => LineBreaks::Unknown,
            };
        }
        let LineBreaks::Returns { just_seen } = &mut self.line_breaks else {
            return bytes.len();
        };
        let mut length = 0;
        for index in 0..bytes.len() {
            let byte = bytes[index];
            if !(*just_seen && byte == b'\n') {
                bytes[length] = if byte == b'\r' { b'\n' } else { byte };
                length += 1;
            }
            *just_seen = byte == b'\r';
        }
        length
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.read_utf8(buffer)?;
            let length = self.unify_line_breaks(&mut buffer[..count]);
            if length > 0 || count == 0 {
                return Ok(length);
            }
        }
    }
}
