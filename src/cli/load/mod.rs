//! Puts the files on the command line into a `Control`, step by step.

mod builtin;
mod file;
mod outside;

pub use builtin::Purpose;
pub use file::{Input, open_included};

use super::exit::{self, Failure};
use super::{console, host};
use crate::config::{Config, Mode};
use crate::control::Control;
use crate::error::{Error, InputErrorKind};
use crate::input::{Format, Reader};
use crate::program::{Program, TheoryData};
use builtin::Reading;
use file::{Origin, Stream, Text};
use std::io::{Read, Write};
use std::mem::ManuallyDrop;
use std::path::Path;

/// aspif or smodels, with its name for messages.
struct Named {
    name: String,
    stream: Stream,
}

impl Named {
    fn read_step(&mut self, control: &mut Control) -> Result<bool, Failure> {
        control.read_step(&mut self.stream).map_err(|error| Failure::reading(&self.name, error))
    }
}

/// The input, as far as it can be read without grounding.
pub enum Loaded {
    Steps(Box<Steps>),
    /// It has scripts, and the program around the command takes it from here.
    Scripts(Box<Control>),
}

pub struct Steps {
    pub control: Control,
    /// Where the steps come from, if not from the grounder.
    stream: Option<Named>,
    /// Whether the first step is in the program already.
    is_ahead: bool,
    /// For `analyze`: the rules as they are written, if none of them needs grounding.
    as_written: Option<Program>,
}

/// A program with all its steps.
pub struct Whole {
    has_propagators: bool,
    pub program: Program,
    /// It still has the texts, if they were ground here.
    pub control: Option<Control>,
}

pub fn load(inputs: Vec<Input>, config: Config, purpose: Purpose) -> Result<Loaded, Failure> {
    let (mut streams, texts) = sort(inputs, purpose)?;
    let values = &config.values;
    if texts.is_empty() && !values.constants.is_empty() {
        console::message("Warn", "-c has no effect on aspif or smodels input");
    }
    let steps = |control, stream, is_ahead, as_written| {
        Ok(Loaded::Steps(Box::new(Steps { control, stream, is_ahead, as_written })))
    };
    if texts.is_empty() && streams.len() == 1 {
        return steps(builtin::without_grounder(config)?, streams.pop(), false, None);
    }
    // `--grounder` is only started for text that has something to ground.
    let need = match &values.grounder {
        None => None,
        Some(_) if values.constants.is_empty() => need_for_grounder(&texts)?,
        Some(_) => Some("-c needs a grounder".into()),
    };
    let reading = builtin::read(&texts, &config, purpose, need.is_some())?;
    let (mut control, has_scripts) = match reading {
        Reading::Ready(control) => (control, false),
        Reading::Hosted(control) => (control, true),
        Reading::Outside(_) if !streams.is_empty() => {
            let cause = "with an outside grounder, aspif or smodels must be the only input";
            return Err(Failure::new(format!("{}: {cause}", streams[0].name)));
        }
        Reading::Outside(script) => {
            let mut control = builtin::without_grounder(config.clone())?;
            let need = need.unwrap_or_default();
            let (name, stream) = outside::ground(&texts, values, script, &need, &mut control)?;
            return steps(control, Some(Named { name, stream }), true, None);
        }
    };
    for stream in &mut streams {
        while stream.read_step(&mut control)? {}
    }
    if has_scripts {
        return Ok(Loaded::Scripts(control));
    }
    let as_written = match purpose {
        Purpose::Analyze if values.constants.is_empty() => {
            add_as_written(&texts, control.program()?.clone()).ok()
        }
        _ => None,
    };
    steps(*control, None, false, as_written)
}

impl Steps {
    /// Adds the next step to the program, and tells whether there was one.
    pub fn next(&mut self) -> Result<bool, Failure> {
        if std::mem::take(&mut self.is_ahead) {
            return Ok(true);
        } else if let Some(stream) = &mut self.stream {
            return stream.read_step(&mut self.control);
        } else if self.control.has_ground_last_step() {
            return Ok(false);
        }
        let has_step = builtin::ground(&mut self.control, Control::ground_next_step)?;
        if self.control.has_ground_last_step() {
            self.control.drop_grounder();
        }
        Ok(has_step)
    }
}

impl Loaded {
    /// Adds all steps to the program, without solving any.
    pub fn finish(self) -> Result<Whole, Failure> {
        let mut steps = match self {
            Loaded::Steps(steps) => steps,
            Loaded::Scripts(control) => {
                let host::Scripted { program, has_propagators } =
                    host::run_scripts(*control, None)?;
                return Ok(Whole { program, control: None, has_propagators });
            }
        };
        if let Some(program) = steps.as_written.take() {
            return Ok(Whole { program, control: None, has_propagators: false });
        } else if steps.stream.is_some() {
            while steps.next()? {}
        } else {
            builtin::ground(&mut steps.control, Control::ground_all_steps)?;
        }
        Ok(Whole {
            program: steps.control.take_program()?,
            control: Some(steps.control),
            has_propagators: false,
        })
    }

    /// Writes all steps as aspif. What is ground here is not kept in memory.
    pub fn write_aspif(self, out: impl Write + Send + 'static) -> Result<(), Failure> {
        match self {
            Loaded::Steps(steps) if steps.stream.is_none() => {
                let control = &mut ManuallyDrop::new(steps).control;
                control.stream_to(out)?;
                builtin::ground(control, Control::ground_all_steps)
            }
            other => Ok(ManuallyDrop::new(other.finish()?).program.write_aspif(out)?),
        }
    }

    /// Writes all steps as reified facts. What scripts make of the program is one step.
    pub fn write_reified(self, out: impl Write + Send + 'static) -> Result<(), Failure> {
        let mut steps = match self {
            Loaded::Steps(steps) => ManuallyDrop::new(steps),
            Loaded::Scripts(control) => {
                let options = control.config().values.reify;
                return Ok(host::run_scripts(*control, None)?
                    .program
                    .write_reified(out, options)?);
            }
        };
        steps.control.reify_to(out);
        while steps.next()? {
            steps.control.skip_search()?;
        }
        Ok(())
    }
}

/// Reads the whole input of a subcommand.
pub fn whole_program(config: &Config, purpose: Purpose) -> Result<Whole, Failure> {
    let whole = whole_with_integers(config, purpose)?;
    if whole.program.has_integers() {
        return Err(Failure::new("this command does not support constraints on integers"));
    }
    Ok(whole)
}

/// The same for a subcommand that supports constraints on integers.
pub fn whole_with_integers(config: &Config, purpose: Purpose) -> Result<Whole, Failure> {
    let mut config = config.clone();
    // The watching thread keeps the time.
    config.values.time_limit = None;
    let whole = load(Input::open_all(&config.values.files)?, config, purpose)?.finish()?;
    if whole.has_propagators {
        return Err(Failure::new(
            "a script registers a propagator, which this command would ignore",
        ));
    }
    if whole.program.theory_steps().any(TheoryData::has_foreign_atoms) {
        warn_of_theory_atoms();
    }
    Ok(whole)
}

/// The models of a program that was written for a propagator would mislead without this.
pub fn warn_of_theory_atoms() {
    let text = "nothing checks the theory atoms: each is free, unless it is the head of a rule";
    console::message("Warn", text);
}

/// Tells aspif and smodels from text. An empty file is an empty text, but an empty pipe is more
/// likely a grounder that has died.
fn sort(inputs: Vec<Input>, purpose: Purpose) -> Result<(Vec<Named>, Vec<Text>), Failure> {
    let first_name = inputs[0].origin.name.clone();
    let takes_empty = matches!(purpose, Purpose::Run(mode) if mode != Mode::Clasp);
    let (mut streams, mut texts) = (Vec::new(), Vec::new());
    let mut blank: Option<Origin> = None;
    for input in inputs {
        match input.content()? {
            (origin, Some(content)) => {
                let stream =
                    Reader::new(content).map_err(|error| Failure::reading(&origin.name, error))?;
                match stream.format() {
                    Format::Text => texts.push(Text::read(origin, stream)?),
                    _ => streams.push(Named { name: origin.name, stream }),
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

/// The program with ground texts added just as they stand, or the first that cannot be.
fn add_as_written(texts: &[Text], mut program: Program) -> Result<Program, (&str, Error)> {
    for Text { origin, bytes } in texts {
        let read = Reader::new(&bytes[..]).and_then(|mut reader| reader.read_step(&mut program));
        read.map_err(|error| (origin.name.as_str(), error))?;
    }
    Ok(program)
}

/// The first construct in the texts that has to be ground, if there is one.
fn need_for_grounder(texts: &[Text]) -> Result<Option<String>, Failure> {
    match add_as_written(texts, Program::new()) {
        Ok(_) => Ok(None),
        Err((name, Error::Input(error))) if error.kind == InputErrorKind::NeedsGrounder => {
            Ok(Some(format!("{name}: {error}")))
        }
        Err((name, error)) => Err(Failure::reading(name, error)),
    }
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
