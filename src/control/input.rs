//! Adding texts and files to a `Control`, and grounding them.

use super::state::{Control, Target};
use crate::error::Error;
use crate::ground::{FunctionResult, Grounder};
use crate::input::{Format, Reader};
use crate::limits::Limits;
use crate::message::{Message, Place};
use crate::symbol::{Lease, Symbol};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

/// Runs a caller's function, which gets arguments and makes terms that outlive the `Control`.
fn call_outside<T>(lease: &Lease, arguments: &[Symbol], call: impl FnOnce(&[Symbol]) -> T) -> T {
    let arguments: Vec<Symbol> = arguments.iter().map(|&symbol| lease.hand_out(symbol)).collect();
    let _outside = Lease::leave();
    call(&arguments)
}

impl Control {
    /// Makes a call of the grounder that may take long.
    pub(super) fn limited<T>(&mut self, call: impl FnOnce(&mut Grounder) -> T) -> T {
        self.pass_on_limits();
        self.atoms.change(call)
    }

    fn pass_on_limits(&self) {
        self.atoms.read(|grounder| {
            grounder.set_time_limit(self.time_limit());
            grounder.set_memory_limit(self.config.values.memory_limit);
        });
    }

    /// Adds a text that starts in the part `base`, or a program in aspif.
    ///
    /// # Errors
    /// As for [`Grounder::add_text`], or for aspif [`Reader::read_step`].
    pub fn add_text(&mut self, text: &str) -> Result<(), Error> {
        self.add_part("base", &[], text)
    }

    /// As [`add_text`](Self::add_text), after `#program name(parameters).`
    ///
    /// # Errors
    /// As for [`add_text`](Self::add_text).
    pub fn add_part(&mut self, name: &str, parameters: &[&str], text: &str) -> Result<(), Error> {
        if text.trim_start().starts_with("asp") {
            let reader = Reader::new(text.as_bytes())?;
            if reader.format() == Format::Aspif {
                return self.add_steps(reader);
            }
        }
        self.limited(|grounder| grounder.add_part(name, parameters, text))
    }

    /// Adds a file of text, aspif or smodels. A text that has been added or included is skipped.
    ///
    /// # Errors
    /// The file cannot be read or decoded, or as for [`add_text`](Self::add_text).
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        match self.opener.clone() {
            Some(open) => self.add_reader(path, open(path)?),
            None => self.add_reader(path, File::open(path)?),
        }
    }

    /// As [`add_file`](Self::add_file), for a file that is already open. Messages use the path,
    /// which need not exist, and `#include` looks beside it.
    ///
    /// # Errors
    /// As for [`add_file`](Self::add_file).
    pub fn add_reader(&mut self, path: impl AsRef<Path>, content: impl Read) -> Result<(), Error> {
        let (path, reader) = (path.as_ref(), Reader::new(content)?);
        match reader.format() {
            Format::Text => self.add_text_file(path, reader.into_decoded()),
            _ => self.add_steps(reader),
        }
    }

    pub(crate) fn add_text_file(&mut self, path: &Path, content: impl Read) -> Result<(), Error> {
        self.limited(|grounder| grounder.add_reader(path, content))
    }

    fn add_steps(&mut self, mut reader: Reader<impl Read>) -> Result<(), Error> {
        while self.read_step(&mut reader)? {}
        self.notify_observers()
    }

    /// Adds the next step of aspif or smodels, and returns whether there was one.
    pub(crate) fn read_step(&mut self, reader: &mut Reader<impl Read>) -> Result<bool, Error> {
        self.open_step()?;
        let mut limits = Limits::default();
        limits.interrupt = self.interrupt.clone();
        limits.time_limit = self.time_limit();
        limits.set_memory_limit(self.config.values.memory_limit);
        reader.set_limits(limits);
        let program = self.target.program()?;
        self.atoms.expect_foreign(program);
        let has_step = reader.read_step(program);
        self.atoms.note_size(program);
        has_step
    }

    /// Adds a fact for the next call that grounds, whatever its parts.
    ///
    /// # Errors
    /// As for [`Grounder::add_fact`].
    pub fn add_fact(&mut self, fact: Symbol) -> Result<(), Error> {
        let fact = self.atoms.lease().hold(fact);
        self.atoms.read(|grounder| grounder.add_fact(fact))
    }

    /// Adds a struct or an enum as a [fact](Self::add_fact). See [`Symbol::from_value`].
    ///
    /// # Errors
    /// The value has no symbol, or one that is no atom.
    #[cfg(feature = "serde")]
    pub fn add_value(&mut self, value: &impl serde::Serialize) -> Result<(), Error> {
        self.add_fact(Symbol::from_value(value)?)
    }

    /// Gives a constant a value that beats any `#const`.
    pub fn set_constant(&mut self, name: &str, value: impl Into<Symbol>) {
        let value = value.into();
        self.atoms.read(|grounder| grounder.set_constant(name, value));
    }

    /// The value of a constant, if it has one.
    ///
    /// # Errors
    /// As for [`Grounder::constant`].
    pub fn constant(&mut self, name: &str) -> Result<Option<Symbol>, Error> {
        let value = self.limited(|grounder| grounder.constant(name))?;
        Ok(value.map(|value| self.atoms.lease().hand_out(value)))
    }

    /// Lets texts call `function` as `@name(arguments)`. See [`Grounder::set_function`].
    pub fn set_function(
        &mut self,
        name: &str,
        mut function: impl FnMut(&[Symbol]) -> FunctionResult + Send + 'static,
    ) {
        let lease = self.atoms.lease().clone();
        let call = move |arguments: &[Symbol]| call_outside(&lease, arguments, &mut function);
        self.atoms.change(|grounder| grounder.set_function(name, call));
    }

    /// Handles the calls of all other functions. See [`Grounder::set_fallback`].
    pub fn set_fallback(
        &mut self,
        mut function: impl FnMut(&str, &[Symbol]) -> Option<FunctionResult> + Send + 'static,
    ) {
        let lease = self.atoms.lease().clone();
        let call = move |name: &str, arguments: &[Symbol]| {
            call_outside(&lease, arguments, |arguments| function(name, arguments))
        };
        self.atoms.change(|grounder| grounder.set_fallback(call));
    }

    /// Calls `listener` with each message that is no error, and that `--warn` leaves on.
    pub fn on_message(&mut self, mut listener: impl FnMut(&Message) + Send + 'static) {
        let is_on = self.config.values.warning_filter();
        let filtered = move |message: &Message| {
            if is_on(message.kind) {
                let _outside = Lease::leave();
                listener(message);
            }
        };
        self.atoms.change(|grounder| grounder.on_message(filtered));
    }

    /// Opens files with `open`, which might unpack them, or refuse them all.
    pub fn set_opener(
        &mut self,
        open: impl Fn(&Path) -> io::Result<Box<dyn Read>> + Send + Sync + 'static,
    ) {
        let open = Arc::new(move |path: &Path| {
            let _outside = Lease::leave();
            open(path)
        });
        self.opener = Some(open.clone());
        self.atoms.change(|grounder| grounder.set_opener(move |path| open(path)));
    }

    /// The `#script` statements that were added since the last call, for the caller to run. Before
    /// the first call, a script is an error.
    #[doc(hidden)]
    pub fn take_scripts(&mut self) -> Vec<Place> {
        self.atoms.read(Grounder::take_scripts)
    }

    /// Grounds parts together, each with the arguments for its parameters.
    ///
    /// # Errors
    /// As for [`Grounder::ground`]. A rule for an atom that an earlier step has left open is an
    /// error too, unless that atom is external.
    pub fn ground(&mut self, parts: &[(&str, &[Symbol])]) -> Result<(), Error> {
        self.require_multi_shot("nothing after the first solve call")?;
        self.open_step()?;
        for &argument in parts.iter().flat_map(|part| part.1) {
            self.atoms.lease().hold(argument);
        }
        self.ground_parts(parts)?;
        self.notify_observers()
    }

    pub(super) fn ground_parts(&mut self, parts: &[(&str, &[Symbol])]) -> Result<(), Error> {
        self.pass_on_limits();
        self.atoms.adopt(self.target.program()?)?;
        let outcome = self.atoms.ground(|grounder| match &mut self.target {
            Target::Writer(writer) => grounder.ground_to(writer, parts),
            target => grounder.ground(target.program()?, parts),
        });
        self.atoms.note_size(self.target.program()?);
        outcome
    }
}
