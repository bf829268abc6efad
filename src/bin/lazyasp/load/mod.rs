//! Turns the files on the command line into a program, step by step, with a grounder if needed.

mod file;
mod grounder;
mod process;

pub use file::Input;
pub use process::kill_grounder;

use crate::exit::{self, Failure};
use crate::{args::InputArgs, console};
use file::Origin;
use lazyasp::{Error, Format, InputErrorKind, Program, Reader};
use std::io::{BufRead, Read};
use std::path::Path;

type Stream = Reader<Box<dyn Read>>;
type FirstStep = (Program, LaterSteps);

/// The steps after the first. Only aspif has any.
pub struct LaterSteps(Option<(String, Stream)>);

/// The decoded content of a file of text.
struct Text {
    origin: Origin,
    bytes: Vec<u8>,
}

impl Text {
    /// Gives up at the first NUL byte, so that a large binary file is not read to its end.
    fn read(origin: Origin, stream: Stream) -> Result<Text, Failure> {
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

impl LaterSteps {
    /// Adds the next step to the program, and tells whether there was one.
    pub fn read(&mut self, program: &mut Program) -> Result<bool, Failure> {
        let Some((name, stream)) = &mut self.0 else { return Ok(false) };
        stream.read_step(program).map_err(|error| Failure::reading(name, error))
    }
}

/// Reads the whole input, with all its steps.
pub fn whole_program(args: &InputArgs) -> Result<Program, Failure> {
    let (mut program, mut steps) = first_step(Input::open_all(&args.files)?, args)?;
    while steps.read(&mut program)? {}
    Ok(program)
}

pub fn first_step(inputs: Vec<Input>, args: &InputArgs) -> Result<FirstStep, Failure> {
    let (count, first_name) = (inputs.len(), inputs[0].origin.name.clone());
    let mut texts = Vec::new();
    for input in inputs {
        let (origin, Some(content)) = input.content()? else { continue };
        let stream = Reader::new(content).map_err(|error| Failure::reading(&origin.name, error))?;
        if stream.format() == Format::Text {
            texts.push(Text::read(origin, stream)?);
        } else if count > 1 {
            let cause =
                "aspif and smodels number their atoms, so such a file must be the only input";
            return Err(Failure::new(format!("{}: {cause}", origin.name)));
        } else {
            if !args.constants.is_empty() {
                console::message("Warn", "-c has no effect on aspif or smodels input");
            }
            return read_stream(origin.name, Ok(stream));
        }
    }
    if texts.is_empty() {
        return Err(empty(&first_name));
    }
    read_texts(&texts, args)
}

/// A flag's value, or for `@FILE` the text of that file: a large answer set or formula does not
/// fit on a command line.
pub fn flag_text(value: &str) -> Result<String, Failure> {
    let Some(path) = value.strip_prefix('@') else { return Ok(value.into()) };
    let mut text = String::new();
    if let (origin, Some(content)) = Input::open(Path::new(path))?.content()? {
        Reader::new(content)
            .and_then(|reader| Ok(reader.into_decoded().read_to_string(&mut text)?))
            .map_err(|error| Failure::reading(&origin.name, error))?;
    }
    Ok(text)
}

pub fn empty(name: &str) -> Failure {
    Failure { code: exit::NO_INPUT, message: format!("{name}: the input is empty") }
}

fn read_stream(name: String, stream: Result<Stream, Error>) -> Result<FirstStep, Failure> {
    let stream = stream.map_err(|error| Failure::reading(&name, error))?;
    let (mut program, mut steps) = (Program::new(), LaterSteps(Some((name, stream))));
    steps.read(&mut program)?;
    Ok((program, steps))
}

fn read_texts(texts: &[Text], args: &InputArgs) -> Result<FirstStep, Failure> {
    if !args.constants.is_empty() {
        return ground(texts, args, "-c needs a grounder");
    }
    let mut program = Program::new();
    for Text { origin, bytes } in texts {
        match Reader::new(&bytes[..]).and_then(|mut reader| reader.read_step(&mut program)) {
            Ok(_) => {}
            Err(_) if is_dimacs(bytes) => {
                let cause = "this is DIMACS or QDIMACS, not a program: use `lazyasp qbf`";
                return Err(Failure::new(format!("{}: {cause}", origin.name)));
            }
            Err(Error::Input(error)) if error.kind == InputErrorKind::NeedsGrounder => {
                drop(program);
                return ground(texts, args, &format!("{}: {error}", origin.name));
            }
            Err(error) => return Err(Failure::reading(&origin.name, error)),
        }
    }
    Ok((program, LaterSteps(None)))
}

fn is_dimacs(text: &[u8]) -> bool {
    let mut lines = text.split(|&byte| byte == b'\n');
    let header = lines.find(|line| !line.is_empty() && !line.starts_with(b"c"));
    header.is_some_and(|line| line.starts_with(b"p cnf "))
}

/// Reads the first step while the grounder writes it, but returns only when the grounder has
/// ended well: what a failed one wrote may look complete and still lack rules.
fn ground(texts: &[Text], args: &InputArgs, need: &str) -> Result<FirstStep, Failure> {
    log::info!("{need}");
    let (name, process) = grounder::start(args, texts, need)?;
    let stream = Reader::new(Box::new(process.output()) as Box<dyn Read>);
    let result = read_stream(format!("the output of '{name}'"), stream);
    if result.is_err() && !process.output_ended() {
        process.abandon();
    } else {
        process.finish().map_err(|how| grounder::failed(&name, &how))?;
    }
    result
}
