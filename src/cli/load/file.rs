//! Opens a file or standard input, and undoes gzip or xz compression, told from the content.

use crate::Reader;
use crate::cli::exit::Failure;
use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const XZ_MAGIC: &[u8] = b"\xfd7zXZ\0";

pub type Stream = Reader<Box<dyn Read>>;

/// An opened input, of which nothing has been read.
pub struct Input {
    pub origin: Origin,
    bytes: Box<dyn Read>,
}

/// Where an input comes from.
pub struct Origin {
    /// For messages.
    pub name: String,
    /// Absent for standard input.
    pub path: Option<PathBuf>,
}

impl Input {
    /// Opens the files, where `-` and an empty list stand for standard input.
    pub fn open_all(paths: &[PathBuf]) -> Result<Vec<Input>, Failure> {
        match paths {
            [] => Ok(vec![Input::open(Path::new("-"))?]),
            _ => paths.iter().map(|path| Input::open(path)).collect(),
        }
    }

    pub fn open(path: &Path) -> Result<Input, Failure> {
        if path == Path::new("-") {
            let origin = Origin { name: "stdin".into(), path: None };
            return Ok(Input { origin, bytes: Box::new(io::stdin()) });
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Failure::reading(&name, error))?;
        Ok(Input { origin: Origin { name, path: Some(path.into()) }, bytes: Box::new(file) })
    }

    /// The uncompressed content, or nothing if it is empty. This waits for the first bytes.
    pub fn content(self) -> Result<(Origin, Option<Box<dyn Read>>), Failure> {
        match uncompressed(self.bytes) {
            Ok(content) => Ok((self.origin, content)),
            Err(error) => Err(Failure::reading(&self.origin.name, error)),
        }
    }
}

/// The decoded content of a file of text.
pub struct Text {
    pub origin: Origin,
    pub bytes: Vec<u8>,
}

impl Text {
    /// Gives up at the first NUL byte, so that a large binary file is not read to its end.
    pub fn read(origin: Origin, stream: Reader<impl Read>) -> Result<Text, Failure> {
        let mut bytes = Vec::new();
        let read = stream.into_decoded().read_until(0, &mut bytes);
        read.map_err(|error| Failure::reading(&origin.name, error))?;
        if bytes.ends_with(&[0]) {
            let line = bytes.split(|&byte| byte == b'\n').count();
            let cause = "a NUL byte: this is binary data, not a program";
            return Err(Failure::new(format!("{}: line {line}: {cause}", origin.name)));
        }
        Ok(Text { origin, bytes })
    }
}

/// The uncompressed content of a file that `#include` names.
pub fn open_included(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(uncompressed(Box::new(File::open(path)?))?.unwrap_or_else(|| Box::new(io::empty())))
}

impl Origin {
    pub fn is_regular_file(&self) -> bool {
        self.path.as_deref().is_some_and(Path::is_file)
    }

    /// The path, if another process that opens it will find exactly `text` there.
    pub fn path_holding(&self, text: &[u8]) -> Option<&Path> {
        let path = self.path.as_deref()?;
        let per_process = path.starts_with("/dev") || path.starts_with("/proc");
        // Python's clingo takes only Unicode paths.
        let usable = !per_process && path.is_file() && path.to_str().is_some();
        (usable && fs::read(path).is_ok_and(|bytes| bytes == text)).then_some(path)
    }
}

fn uncompressed(bytes: Box<dyn Read>) -> io::Result<Option<Box<dyn Read>>> {
    let (mut start, mut bytes) = peek(bytes)?;
    if start.starts_with(GZIP_MAGIC) {
        let decoder = MultiGzDecoder::new(bytes);
        (start, bytes) = peek(Box::new(Decompressed { format: "gzip", decoder }))?;
    } else if start == XZ_MAGIC {
        let decoder = XzReader::new(BufReader::new(bytes), true);
        (start, bytes) = peek(Box::new(Decompressed { format: "xz", decoder }))?;
    }
    let only_mark = matches!(&start[..], b"\xef\xbb\xbf" | b"\xff\xfe" | b"\xfe\xff");
    Ok((!start.is_empty() && !only_mark).then_some(bytes))
}

/// The first few bytes, and a reader that still has them all.
fn peek(mut bytes: Box<dyn Read>) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut start = Vec::new();
    bytes.by_ref().take(XZ_MAGIC.len() as u64).read_to_end(&mut start)?;
    let replay = Cursor::new(start.clone());
    // A terminal that has signalled the end would wait for more if it were asked again.
    let ended = start.len() < XZ_MAGIC.len();
    Ok((start, if ended { Box::new(replay) } else { Box::new(replay.chain(bytes)) }))
}

/// A decoder whose errors say that the compression is at fault.
struct Decompressed<R> {
    format: &'static str,
    decoder: R,
}

impl<R: Read> Read for Decompressed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => {
                io::Error::other(format!("the {} data is cut off or damaged: {error}", self.format))
            }
        })
    }
}
