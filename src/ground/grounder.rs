//! The grounder that callers hold.

use super::call::{Request, State};
use super::host::{FunctionResult, GroundingInterrupt, Host};
use super::load::files::read_text;
use super::load::{Header, Text, Unit, load};
use super::preserved::PreserveFacts;
use super::profile::RuleCost;
use crate::error::Error;
use crate::limits::Interrupt;
use crate::message::{Message, Place};
use crate::output::AspifWriter;
use crate::program::Program;
use crate::symbol::Symbol;
use crate::syntax::ast::{Definition, Signature};
use crate::syntax::lexer::Kind;
use crate::syntax::parser::Parser;
use hashbrown::HashSet;
use std::fmt;
use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Turns text with variables, in clingo's language, into a ground [`Program`].
///
/// It keeps its texts and the atoms that they have derived, so a program can be ground part by
/// part, also between the calls of a [`Solver`](crate::Solver). Give every call the same program,
/// or a clone of it. A call that fails changes nothing in the program, and a text that has an
/// error is dropped whole.
///
/// ```
/// use lazyasp::{Grounder, Program, Solver};
///
/// let mut grounder = Grounder::new();
/// grounder.add_text("at(0,0).  #program step(t).  1 { at(X+1..X+2,t) } 1 :- at(X,t-1).")?;
/// let mut solver = Solver::new(&Program::new());
/// grounder.ground(solver.program_mut(), &[("base", &[])])?;
/// for t in 1..=3 {
///     grounder.ground(solver.program_mut(), &[("step", &[t.into()])])?;
///     assert_eq!(solver.answer_sets().collect::<Result<Vec<_>, _>>()?.len(), 1 << t);
/// }
/// # Ok::<(), lazyasp::Error>(())
/// ```
#[derive(Default)]
pub struct Grounder {
    pub(super) state: State,
}

impl Program {
    /// Grounds the `base` part of a text with variables. For more, use a [`Grounder`].
    ///
    /// ```
    /// let program = lazyasp::Program::ground("{ p(1..3) }.  q(X*X) :- p(X), X > 1.  #show q/1.")?;
    /// assert_eq!(program.shown().collect::<Vec<_>>(), ["q(4)", "q(9)"]);
    /// # Ok::<(), lazyasp::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Grounder::add_text`] and [`Grounder::ground`].
    pub fn ground(text: &str) -> Result<Program, Error> {
        let (mut grounder, mut program) = (Grounder::new(), Program::new());
        grounder.add_text(text)?;
        grounder.ground(&mut program, &[("base", &[])])?;
        Ok(program)
    }
}

fn requests<'a>(parts: &[(&str, &'a [Symbol])]) -> Vec<Request<'a>> {
    let request = |&(name, arguments): &(&str, &'a [Symbol])| {
        (Signature { name: Symbol::constant(name), arity: arguments.len() }, arguments)
    };
    let mut seen = HashSet::new();
    parts.iter().map(request).filter(|&request| seen.insert(request)).collect()
}

impl Grounder {
    /// A grounder without statements.
    pub fn new() -> Grounder {
        Grounder::default()
    }

    /// Adds a text, which starts in the part `base`, and the files that it includes.
    ///
    /// # Errors
    /// [`Error::Grounding`], with up to 20 errors. Those that depend on constants, such as an
    /// unsafe variable, only show when the next call grounds. [`Error::Stopped`], if a limit ends
    /// the reading of a long text.
    pub fn add_text(&mut self, text: &str) -> Result<(), Error> {
        self.add_part("base", &[], text)
    }

    /// As [`add_text`](Self::add_text), after `#program name(parameters).`
    ///
    /// # Errors
    /// As for [`add_text`](Self::add_text).
    pub fn add_part(&mut self, name: &str, parameters: &[&str], text: &str) -> Result<(), Error> {
        self.state.host.start_reading();
        let parameters = parameters.iter().map(|name| Symbol::constant(name)).collect();
        let header = Header { name: Symbol::constant(name), parameters };
        self.add(Text { name: "<text>".into(), path: None, bytes: text.into(), header })
    }

    /// Adds a file of text, in UTF-8 or UTF-16. One that has been added or included is skipped.
    ///
    /// # Errors
    /// The file cannot be read or decoded, or as for [`add_text`](Self::add_text).
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.state.host.start_reading();
        let bytes = self.state.parts.files.content(path.as_ref(), &mut self.state.host)?;
        self.add_content(path.as_ref(), bytes)
    }

    /// As [`add_file`](Self::add_file), for a file that is already open. Messages use the path,
    /// which need not exist, and `#include` looks beside it.
    ///
    /// # Errors
    /// As for [`add_file`](Self::add_file).
    pub fn add_reader(&mut self, path: impl AsRef<Path>, content: impl Read) -> Result<(), Error> {
        self.state.host.start_reading();
        let bytes = read_text(content, &mut self.state.host)?;
        self.add_content(path.as_ref(), bytes)
    }

    fn add_content(&mut self, path: &Path, bytes: Vec<u8>) -> Result<(), Error> {
        let name = path.display().to_string();
        self.add(Text { name, path: Some(path.into()), bytes, header: Header::base() })
    }

    fn add(&mut self, text: Text) -> Result<(), Error> {
        let State { parts, host, .. } = &mut self.state;
        parts.seal_batch(host).map_err(Host::explain)?;
        let unit = load(text, &mut parts.files, host).map_err(Host::explain)?;
        parts.add(unit, host)
    }

    /// Gives a constant a value that beats any `#const`. Constants are put into a text by the
    /// first call that grounds after it was added.
    pub fn set_constant(&mut self, name: &str, value: impl Into<Symbol>) {
        self.state.parts.constants.fix(Symbol::constant(name), value.into());
    }

    /// Takes `name=term` as clingo's `-c` does: like `#const name=term. [override]`, so the term
    /// may use other constants.
    ///
    /// # Errors
    /// [`Error::Grounding`], if it is malformed or the constant is already overridden.
    pub fn define(&mut self, definition: &str) -> Result<(), Error> {
        self.seal_nodes()?;
        let State { parts, host, .. } = &mut self.state;
        let source = host.messages.add_source(format!("<{definition}>"), definition.into())?;
        let mut parser = Parser::new(&source.text, source.base, 0);
        let parsed = parser.start().and_then(|()| {
            let (start, definition) = (parser.lexer.span(), parser.definition()?);
            match parser.lexer.kind {
                Kind::End => {
                    Ok((Definition { overrides: true, ..definition }, parser.lexer.since(start)))
                }
                _ => Err(parser.lexer.expected("the end")),
            }
        });
        let definitions = vec![parsed.map_err(|fault| host.messages.error([fault]))?];
        let extent = source.base..host.messages.next_offset();
        parts.add(Unit { extent, definitions, ..Unit::default() }, host)
    }

    /// The value of a constant, if it has one.
    ///
    /// # Errors
    /// Constants form a cycle, or a function that one calls fails.
    pub fn constant(&mut self, name: &str) -> Result<Option<Symbol>, Error> {
        let State { parts, host, .. } = &mut self.state;
        host.start_call();
        parts.resolve_constants(host)?;
        Ok(parts.constants.value(Symbol::constant(name)))
    }

    /// Lets texts call `function` as `@name(arguments)`. Like a pool, the term then has each of
    /// the returned values. One call that grounds asks for the same arguments only once.
    pub fn set_function(
        &mut self,
        name: &str,
        function: impl FnMut(&[Symbol]) -> FunctionResult + Send + 'static,
    ) {
        self.state.host.functions.insert(Symbol::constant(name), Box::new(function));
    }

    /// Handles the calls of functions that [`set_function`](Self::set_function) has not set. It
    /// gets the name too, and returns `None` if there is no such function.
    pub fn set_fallback(
        &mut self,
        function: impl FnMut(&str, &[Symbol]) -> Option<FunctionResult> + Send + 'static,
    ) {
        self.state.host.fallback = Some(Box::new(function));
    }

    /// Grounds parts together, each with the arguments for its parameters, and adds the result to
    /// `program`. A part that no text has is empty.
    ///
    /// What earlier calls have ground is final: an atom that was not derivable is false for their
    /// rules. The program's own named atoms count as derivable.
    ///
    /// # Errors
    /// [`Error::Grounding`] for errors in the texts, [`Error::Function`], [`Error::Stopped`], or a
    /// limit.
    pub fn ground(
        &mut self,
        program: &mut Program,
        parts: &[(&str, &[Symbol])],
    ) -> Result<(), Error> {
        self.state.ground(program, None, &requests(parts)).map_err(Host::explain)
    }

    /// As [`ground`](Self::ground), but the rules are written as they are found and take no
    /// memory. After an error the output is incomplete.
    ///
    /// # Errors
    /// As for [`ground`](Self::ground), or writing fails.
    pub fn ground_to(
        &mut self,
        writer: &mut AspifWriter<impl Write>,
        parts: &[(&str, &[Symbol])],
    ) -> Result<(), Error> {
        let (program, lines) = writer.parts();
        self.state.ground(program, Some(lines), &requests(parts)).map_err(Host::explain)
    }

    /// Makes it an error for a later call to derive an atom that is open now, unless that atom is
    /// external. clingo does this whenever it solves. Without it, such an atom gets a further
    /// rule, and a solver has to start afresh. Later theory atoms no longer merge with earlier ones.
    pub fn end_step(&mut self) {
        self.state.end_step();
        self.state.ends_theory_step = true;
    }

    /// Whether a text has `#include <incmode>.`, and so asks to be ground and solved step by step.
    pub fn is_incremental(&self) -> bool {
        self.state.parts.is_incremental()
    }

    /// Whether the program also gets atoms for facts, and names for the atoms that are not shown.
    /// That costs time and memory, so by default only shown and external atoms have names.
    pub fn set_keep_hidden(&mut self, keep: bool) {
        self.state.naming.keep_hidden = keep;
    }

    /// Calls `listener` with each message that is no error, once for each place.
    pub fn on_message(&mut self, listener: impl FnMut(&Message) + Send + 'static) {
        self.state.host.messages.listener = Some(Box::new(listener));
    }

    /// Opens files with `open`, which might unpack them, or refuse them all.
    pub fn set_opener(
        &mut self,
        open: impl FnMut(&Path) -> io::Result<Box<dyn Read>> + Send + 'static,
    ) {
        self.state.parts.files.opener = Some(Box::new(open));
    }

    /// Has `#include` look in a folder, after the working one and that of the including file.
    pub fn add_include_folder(&mut self, folder: impl Into<PathBuf>) {
        self.state.parts.files.folders.push(folder.into());
    }

    /// Limits the wall-clock time of each later call that grounds, or that reads a long text.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.state.host.limits.time_limit = limit;
    }

    /// Stops later calls with [`Stop::MemoryLimit`](crate::Stop::MemoryLimit) once the process has
    /// so many bytes resident, as [`Solver::set_memory_limit`](crate::Solver::set_memory_limit)
    /// does. With or without this bound, a call stops short of the system's own limits.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.state.host.limits.set_memory_limit(bytes);
    }

    /// Lets a solver's interrupt stop this grounder too.
    pub(crate) fn share_interrupt(&mut self, interrupt: Interrupt) {
        self.state.host.limits.interrupt = interrupt;
    }

    pub(crate) fn set_preserve_facts(&mut self, preserved: PreserveFacts) {
        self.state.preserved.places = preserved;
    }

    /// A handle that stops this grounder from any thread.
    pub fn interrupt_handle(&self) -> GroundingInterrupt {
        self.state.host.interrupt.clone()
    }

    /// Calls `report` about twenty times a second with the statement that is being ground. It
    /// stops the call by breaking.
    pub fn set_progress(&mut self, report: impl FnMut(&Place) -> ControlFlow<()> + Send + 'static) {
        self.state.host.progress = Some(Box::new(report));
    }

    /// The statement that was being ground when the latest call failed or was stopped.
    pub fn stopped_at(&self) -> Option<Place> {
        self.state.host.statement.map(|span| self.state.host.messages.place(span))
    }

    /// At most `count` statements that have taken the most time, failed calls included.
    pub fn costliest(&self, count: usize) -> Vec<RuleCost> {
        self.state.profile.costliest(count, &self.state.host.messages)
    }
}

impl fmt::Debug for Grounder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grounder").finish_non_exhaustive()
    }
}
