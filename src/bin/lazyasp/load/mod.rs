//! Turns the files on the command line into a program, step by step.

mod builtin;
mod file;
mod incremental;
mod outside;

pub use builtin::Purpose;
pub use file::{Input, open_included};

use crate::args::{InputArgs, Mode};
use crate::exit::{self, Failure};
use crate::{console, host};
use file::{Origin, Stream, Text};
use incremental::Incremental;
use lazyasp::{AspifWriter, Error, Format, Grounder, InputErrorKind, Program, Reader};
use std::io::{Read, Write};
use std::path::Path;

/// Where the steps of a program come from.
enum Source {
    /// Nowhere: the one step is there already.
    Done,
    Stream(String, Box<Stream>),
    Grounder(Box<Grounder>),
    Incremental(Box<Incremental>),
}

pub struct Steps {
    source: Source,
    /// Whether the program came with its first step in it.
    ahead: bool,
    single_shot: bool,
}

impl Steps {
    /// Reads the input as far as that takes no grounding. The program is not yet a step.
    pub fn open(
        inputs: Vec<Input>,
        args: &InputArgs,
        purpose: Purpose,
    ) -> Result<(Program, Steps), Failure> {
        let (mut streams, texts) = sort(inputs, purpose)?;
        let steps = |source, ahead| Steps { source, ahead, single_shot: args.single_shot };
        if texts.is_empty() && !args.constants.is_empty() {
            console::message("Warn", "-c has no effect on aspif or smodels input");
        }
        let mut program = Program::new();
        if texts.is_empty() && streams.len() == 1 {
            let (name, stream) = streams.remove(0);
            return Ok((program, steps(Source::Stream(name, stream.into()), false)));
        }
        for (name, stream) in &mut streams {
            while stream.read_step(&mut program).map_err(|error| Failure::reading(name, error))? {}
        }
        let as_it_stands = args.grounder.is_some()
            || match purpose {
                Purpose::Inspect => true,
                Purpose::Run(Mode::Clingo | Mode::Clasp) => has_many_rules(&texts),
                Purpose::Run(Mode::Gringo | Mode::Text) => false,
            };
        let mut need = "-c needs a grounder".to_owned();
        if as_it_stands && args.constants.is_empty() {
            match plain(&texts, program.clone()) {
                Ok(program) => return Ok((program, steps(Source::Done, true))),
                Err((name, Error::Input(error))) if error.kind == InputErrorKind::NeedsGrounder => {
                    need = format!("{name}: {error}");
                }
                Err((name, error)) if args.grounder.is_some() => {
                    return Err(Failure::reading(name, error));
                }
                Err(_) => {}
            }
        }
        match builtin::read(&texts, args, purpose)? {
            builtin::Reading::Ready(grounder) => {
                Ok((program, steps(Source::Grounder(grounder), false)))
            }
            builtin::Reading::Hosted => {
                let texts = texts.into_iter().map(|Text { origin, bytes }| {
                    (origin.path.unwrap_or(origin.name.into()), bytes)
                });
                let keeps_hidden = matches!(purpose, Purpose::Inspect | Purpose::Run(Mode::Text));
                let program = host::run_scripts(program, texts.collect(), args, keeps_hidden)?;
                Ok((program, steps(Source::Done, true)))
            }
            builtin::Reading::Outside(script) => {
                if let Some((name, _)) = streams.first() {
                    let cause = "with an outside grounder, aspif or smodels must be the only input";
                    return Err(Failure::new(format!("{name}: {cause}")));
                }
                let (name, stream) = outside::ground(&texts, args, script, &need, &mut program)?;
                Ok((program, steps(Source::Stream(name, stream.into()), true)))
            }
        }
    }

    /// Adds the next step to the program, and tells whether there was one. `satisfiable` is what
    /// is known of the step before.
    pub fn next(
        &mut self,
        program: &mut Program,
        satisfiable: Option<bool>,
    ) -> Result<bool, Failure> {
        self.advance(&mut builtin::Target::<Vec<u8>>::Program(program), satisfiable)
    }

    fn advance(
        &mut self,
        target: &mut builtin::Target<'_, impl Write>,
        satisfiable: Option<bool>,
    ) -> Result<bool, Failure> {
        if std::mem::take(&mut self.ahead) {
            return Ok(true);
        }
        match std::mem::replace(&mut self.source, Source::Done) {
            Source::Done => Ok(false),
            Source::Stream(name, mut stream) => {
                let more = stream
                    .read_step(target.program())
                    .map_err(|error| Failure::reading(&name, error));
                self.source = Source::Stream(name, stream);
                more
            }
            Source::Grounder(grounder) if grounder.is_incremental() => {
                self.source =
                    Source::Incremental(Box::new(Incremental::new(*grounder, self.single_shot)?));
                self.advance(target, satisfiable)
            }
            Source::Grounder(mut grounder) => {
                target.ground(&mut grounder, &[("base", &[])])?;
                target.release(grounder);
                Ok(true)
            }
            Source::Incremental(mut incremental) => {
                let more = incremental.step(target, satisfiable);
                self.source = Source::Incremental(incremental);
                more
            }
        }
    }

    fn is_incremental(&self) -> bool {
        matches!(&self.source, Source::Grounder(grounder) if grounder.is_incremental())
    }

    /// Adds all steps to the program.
    pub fn finish(mut self, mut program: Program) -> Result<Program, Failure> {
        if let Source::Grounder(grounder) = &mut self.source
            && grounder.is_incremental()
            && incremental::number(grounder, "imax")?.is_none()
        {
            return Err(Failure::new(
                "#include <incmode> has no end unless it is solved: set -c imax=N",
            ));
        }
        while self.next(&mut program, None)? {}
        Ok(program)
    }

    /// Writes all steps as aspif. What is ground here is not kept in memory.
    pub fn write_aspif(mut self, program: Program, out: impl Write) -> Result<(), Failure> {
        if !matches!(self.source, Source::Grounder(_)) {
            return Ok(self.finish(program)?.write_aspif(out)?);
        }
        let mut writer = AspifWriter::new(out, self.is_incremental() && !self.single_shot);
        *writer.program_mut() = program;
        while self.advance(&mut builtin::Target::Writer(&mut writer), None)? {
            writer.end_step()?;
        }
        Ok(())
    }
}

/// Reads the whole input, with all its steps.
pub fn whole_program(args: &InputArgs) -> Result<Program, Failure> {
    let (program, steps) = Steps::open(Input::open_all(&args.files)?, args, Purpose::Inspect)?;
    steps.finish(program)
}

type Sorted = (Vec<(String, Stream)>, Vec<Text>);

/// Tells aspif and smodels from text. An empty file is an empty text, but an empty pipe is more
/// likely a grounder that has died.
fn sort(inputs: Vec<Input>, purpose: Purpose) -> Result<Sorted, Failure> {
    let first_name = inputs[0].origin.name.clone();
    let takes_empty = !matches!(purpose, Purpose::Inspect | Purpose::Run(Mode::Clasp));
    let (mut streams, mut texts) = (Vec::new(), Vec::new());
    let mut blank: Option<Origin> = None;
    for input in inputs {
        match input.content()? {
            (origin, Some(content)) => {
                let stream =
                    Reader::new(content).map_err(|error| Failure::reading(&origin.name, error))?;
                match stream.format() {
                    Format::Text => texts.push(Text::read(origin, stream)?),
                    _ => streams.push((origin.name, stream)),
                }
            }
            (origin, None) if takes_empty && origin.is_regular_file() => blank = Some(origin),
            _ => {}
        }
    }
    if streams.is_empty() && texts.is_empty() {
        texts.push(Text { origin: blank.ok_or_else(|| empty(&first_name))?, bytes: Vec::new() });
    }
    Ok((streams, texts))
}

/// So many rules are mostly a grounder's output, which takes a quarter of the time and memory if
/// it is not ground again.
fn has_many_rules(texts: &[Text]) -> bool {
    const MANY: usize = 20_000;
    let pairs = texts.iter().flat_map(|text| text.bytes.windows(2));
    pairs.filter(|pair| pair == b":-").nth(MANY).is_some()
}

/// The program with ground texts added just as they stand, or the first that cannot be.
fn plain(texts: &[Text], mut program: Program) -> Result<Program, (&str, Error)> {
    for Text { origin, bytes } in texts {
        let read = Reader::new(&bytes[..]).and_then(|mut reader| reader.read_step(&mut program));
        read.map_err(|error| (origin.name.as_str(), error))?;
    }
    Ok(program)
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
