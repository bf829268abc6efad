//! Telling the format of an input, and reading it step by step.

use super::aspif::Aspif;
use super::scanner::Scanner;
use super::smodels::Smodels;
use crate::error::Error;
use crate::ground::add_verbatim;
use crate::limits::Limits;
use crate::program::{Batch, Program};
use std::{fmt, io, mem};

/// The formats that a [`Reader`] tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// What gringo writes, in version 1 or 2.
    Aspif,
    /// What lparse writes.
    Smodels,
    /// Rules as people write them. Whatever is in no other format counts as text.
    Text,
}

/// What comes next in the input.
enum State {
    Start,
    /// Another step, or the end.
    Between(File),
    End,
    Failed,
}

enum File {
    Aspif(Box<Aspif>),
    Smodels(Smodels),
}

/// Reads a program step by step, telling its encoding and format from the content.
///
/// The reader does its own buffering. To read all steps at once, use [`Program::read`].
///
/// ```
/// use lazyasp::{Program, Reader};
///
/// let input = "asp 1 0 0 incremental\n1 1 1 1 0 0\n0\n1 0 1 2 0 1 1\n0\n";
/// let mut reader = Reader::new(input.as_bytes())?;
/// let mut program = Program::new();
/// let mut sizes = Vec::new();
/// while reader.read_step(&mut program)? {
///     sizes.push(program.rules().len());
/// }
/// assert_eq!(sizes, [1, 2]);
/// # Ok::<(), lazyasp::Error>(())
/// ```
pub struct Reader<R> {
    scanner: Scanner<R>,
    format: Format,
    state: State,
    /// How many atoms the program had after the latest step.
    atom_count: usize,
}

impl<R: io::Read> Reader<R> {
    /// Reads just enough to tell the encoding and the format. Blank input is an empty text.
    ///
    /// # Errors
    /// The input cannot be read, is compressed, or is neither UTF-8 nor UTF-16.
    pub fn new(input: R) -> Result<Self, Error> {
        let mut scanner = Scanner::new(input)?;
        let format = sniff(&mut scanner)?;
        Ok(Reader { scanner, format, state: State::Start, atom_count: 0 })
    }

    /// The format of the input.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Lets limits end each later [step](Self::read_step), like any error. Their time counts from
    /// the start of that step.
    pub(crate) fn set_limits(&mut self, limits: Limits) {
        self.scanner.limits = Some(limits.into());
    }

    /// Adds the next step to `program`, or returns `false` if there is none. Give every step
    /// the same program, or a clone of it.
    ///
    /// Text is one step. A step of an incremental program is returned as soon as its last line
    /// has arrived, and each aspif step replaces the [assumptions](Program::assumptions).
    ///
    /// # Errors
    /// The input cannot be read, is malformed, or is not supported. The program is then as it
    /// was before the call, and all further calls fail.
    pub fn read_step(&mut self, program: &mut Program) -> Result<bool, Error> {
        if program.atoms().len() < self.atom_count {
            return Err(Error::Invalid("the program lacks the steps read before".into()));
        }
        let scanner = &mut self.scanner;
        scanner.limits.iter_mut().for_each(|limits| limits.start_call());
        // Every early return below leaves the reader failed.
        let mut file = match (mem::replace(&mut self.state, State::Failed), self.format) {
            (State::Failed, _) => return Err(Error::Invalid("an earlier step failed".into())),
            (State::Start, Format::Aspif) => File::Aspif(Box::new(Aspif::read_header(scanner)?)),
            (State::Start, Format::Smodels) => File::Smodels(Smodels::default()),
            (State::Start, Format::Text) => {
                scanner.parse_rest(|text, poll| add_verbatim(text, program, poll))?;
                self.state = State::End;
                return Ok(true);
            }
            (State::Between(file), _) if scanner.has_token()? => file,
            (State::Between(_) | State::End, _) => {
                self.state = State::End;
                return Ok(false);
            }
        };
        let mut batch = Batch::new(program);
        let incremental = match &mut file {
            File::Aspif(file) => file.read_step(scanner, &mut batch).map(|()| file.incremental)?,
            File::Smodels(file) => {
                file.read_step(scanner, &mut batch).map(|()| file.incremental)?
            }
        };
        if !incremental && scanner.has_token()? {
            return Err(scanner.error("input follows the end of a program that is not incremental"));
        }
        batch.commit();
        self.state = State::Between(file);
        self.atom_count = program.atoms().len();
        Ok(true)
    }

    /// The input that no step has read, for another parser or a grounder: without a byte-order
    /// mark, with UTF-16 turned into UTF-8, and with CR LF turned into LF.
    ///
    /// Bytes of a legacy code page are left as they are, since comments may hold them.
    pub fn into_decoded(self) -> impl io::BufRead {
        self.scanner.into_stream()
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("format", &self.format).finish_non_exhaustive()
    }
}

/// No text starts with `asp` and a number, or with two numbers. Consumes nothing.
fn sniff(scanner: &mut Scanner<impl io::Read>) -> Result<Format, Error> {
    let first = scanner.span(0, |byte| byte.is_ascii_whitespace())?;
    let mut end = first;
    while end - first < 3 && scanner.peek(end)? == Some(b"asp"[end - first]) {
        end += 1;
    }
    let format = if end - first == 3 { Format::Aspif } else { Format::Smodels };
    if format == Format::Smodels {
        end = scanner.span(first, |byte| byte.is_ascii_digit())?;
    }
    let second = scanner.span(end, |byte| byte.is_ascii_whitespace())?;
    let numeric = second > end && scanner.peek(second)?.is_some_and(|byte| byte.is_ascii_digit());
    Ok(if numeric { format } else { Format::Text })
}

impl Program {
    /// Reads a program in any [`Format`], with all its steps.
    ///
    /// # Errors
    /// As for [`Reader::new`] and [`Reader::read_step`].
    pub fn read(input: impl io::Read) -> Result<Program, Error> {
        let (mut reader, mut program) = (Reader::new(input)?, Program::new());
        while reader.read_step(&mut program)? {}
        Ok(program)
    }
}
