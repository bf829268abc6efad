//! The native half of a `Control`. It calls no Python but `@` functions: messages, scripts and
//! new statements wait here until they are fetched.

use crate::errors::{claim, failure, lock, raise};
use crate::settings::Settings;
use crate::signals::Signals;
use crate::statements::{self, EXTERNALS};
use crate::store::{Base, Store, literal, number};
use crate::symbol::{Term, Terms};
use lazyasp::{Bookmark, Error, External, Format, FunctionResult, GroundAtom};
use lazyasp::{GroundingInterrupt, Interrupt, Message, MessageKind, Options, Program, Reader};
use lazyasp::{Solver, Symbol};
use lazyasp_command::embed;
use pyo3::exceptions::{PyNotImplementedError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::borrow::Cow;
use std::env;
use std::io::Read;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// The value of a `MessageCode`, and the text.
type Note = (u8, String);

/// A script's file, its first and last line and column, and its text.
type Script = (String, (usize, usize), (usize, usize), String);

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Engine {
    pub store: Arc<Store>,
    pub interrupt: Interrupt,
    /// Those that the solver has.
    pub options: Mutex<Options>,
    stop_grounding: GroundingInterrupt,
    signals: Signals,
    notes: Arc<Mutex<Vec<Note>>>,
    observed: Mutex<Bookmark>,
}

fn note(message: &Message) -> Note {
    let code = match message.kind {
        kind if kind.is_error() => 1,
        MessageKind::OperationUndefined => 0,
        MessageKind::AtomUndefined => 2,
        MessageKind::FileIncluded => 3,
        MessageKind::GlobalVariable => 5,
        _ => 6,
    };
    let text = format!("{message}\n");
    (code, text.strip_prefix("<text>").map_or(text.clone(), |rest| format!("<block>{rest}")))
}

fn call_function(
    functions: &Py<PyAny>,
    name: &str,
    arguments: &[Symbol],
) -> Option<FunctionResult> {
    // A daemon thread may still be grounding while Python shuts down, when `attach` would panic.
    let result = Python::try_attach(|py| {
        let arguments: Vec<Term> = arguments.iter().copied().map(Term).collect();
        functions.bind(py).call1((name, arguments))?.extract::<Option<Terms>>()
    })?;
    result.map(|values| values.map(|values| values.0)).map_err(Into::into).transpose()
}

impl Engine {
    pub fn with_program(settings: &Settings, program: Program) -> PyResult<Engine> {
        let (mut base, options) = (Base::default(), settings.0.options().clone());
        let (signals, notes) = (Signals::default(), Arc::<Mutex<Vec<Note>>>::default());
        let (polled, heard, flags) = (signals.clone(), Arc::clone(&notes), Arc::clone(&settings.0));
        let grounder = &mut base.grounder;
        grounder.take_scripts();
        grounder.set_opener(embed::open);
        grounder.set_progress(move |_| polled.poll());
        grounder.on_message(move |message| {
            lock(&heard).extend(flags.warns_of(message.kind).then(|| note(message)));
        });
        let folders = env::var_os("CLINGOPATH").unwrap_or_default();
        env::split_paths(&folders).for_each(|folder| grounder.add_include_folder(folder));
        settings.0.constants().iter().try_for_each(|c| grounder.define(c)).map_err(raise)?;

        base.note_growth(&program, Some(0));
        let solver = Solver::with_options(program, options.clone());
        let (interrupt, stop_grounding) =
            (solver.interrupt_handle(), base.grounder.interrupt_handle());
        let store = Arc::new(Store { base: Mutex::new(base), solver: Mutex::new(Some(solver)) });
        store.grow(|_, _| Ok(()))?;
        let (options, observed) = (Mutex::new(options), Mutex::default());
        Ok(Engine { store, interrupt, options, stop_grounding, signals, notes, observed })
    }

    /// The whole program, for other uses than this engine's.
    pub fn copy_program(&self) -> PyResult<Program> {
        self.store.with(|base, solver| {
            base.complete(solver.program_mut())?;
            Ok(solver.program().clone())
        })
    }

    /// Errors in a text become messages, and the exception only sums them up.
    fn report<T>(&self, summary: &str, result: Result<T, Error>) -> PyResult<T> {
        self.signals.check()?;
        let Err(Error::Grounding(errors)) = result else { return result.map_err(raise) };
        let first = |kind| errors.iter().find(|error| error.kind == kind);
        if let Some(theory) = first(MessageKind::Theory) {
            return Err(PyNotImplementedError::new_err(format!("theory atoms: {theory}")));
        }
        lock(&self.notes).extend(errors.iter().map(note));
        Err(match first(MessageKind::Redefinition) {
            Some(error) => failure(&error.text),
            None => failure(summary),
        })
    }

    fn read(&self, path: &Path, content: impl Read) -> PyResult<()> {
        let unreadable = |error| failure(format_args!("{}: {error}", path.display()));
        let mut reader = Reader::new(content).map_err(unreadable)?;
        if reader.format() == Format::Text {
            let result = claim(&self.store.base)?.grounder.add_reader(path, reader.into_decoded());
            return self.report("parsing failed", result);
        }
        self.store.grow(|base, program| {
            let (first, mut step) = (program.rules().len(), Ok(true));
            while let Ok(true) = step {
                step = reader.read_step(program);
            }
            base.note_growth(program, Some(first));
            step.map(drop).map_err(unreadable)
        })
    }
}

fn listed(atoms: impl Iterator<Item = GroundAtom>) -> Vec<Term> {
    atoms.map(|entry| Term(entry.symbol)).collect()
}

#[pymethods]
impl Engine {
    #[new]
    fn new(settings: &Settings) -> PyResult<Engine> {
        Engine::with_program(settings, Program::new())
    }

    fn add(&self, py: Python<'_>, name: &str, parameters: Vec<String>, text: &str) -> PyResult<()> {
        let parameters: Vec<&str> = parameters.iter().map(String::as_str).collect();
        py.detach(|| {
            let result = claim(&self.store.base)?.grounder.add_part(name, &parameters, text);
            self.report("parsing failed", result)
        })
    }

    /// Reads text, aspif or smodels: the content if it is given, or else the file.
    fn load(&self, py: Python<'_>, path: PathBuf, content: Option<&[u8]>) -> PyResult<()> {
        py.detach(|| match content.ok_or_else(|| embed::open(&path)) {
            Ok(content) => self.read(&path, content),
            Err(Ok(file)) => self.read(&path, file),
            Err(Err(cause)) => {
                let text = format!(
                    "<cmd>: error: file could not be opened:\n  {}: {cause}\n",
                    path.display()
                );
                lock(&self.notes).push((1, text));
                Err(failure("parsing failed"))
            }
        })
    }

    /// `functions(name, arguments)` gives the values of an `@` term, or `None` for an unknown name.
    fn ground(
        &self,
        py: Python<'_>,
        parts: Vec<(String, Terms)>,
        functions: Py<PyAny>,
    ) -> PyResult<()> {
        let parts: Vec<_> =
            parts.iter().map(|(name, terms)| (name.as_str(), &terms.0[..])).collect();
        // Dropped here, where Python's lock is held and ours are not.
        let functions = Arc::new(functions);
        py.detach(|| {
            self.store.grow(|base, program| {
                base.adopt(program)?;
                let functions = Arc::clone(&functions);
                base.grounder
                    .set_fallback(move |name, terms| call_function(&functions, name, terms));
                let result = base.grounder.ground(program, &parts);
                base.grounder.set_fallback(|_, _| None);
                base.lacks_names &= result.is_err();
                base.note_growth(program, None);
                self.report("grounding stopped because of errors", result)
            })
        })
    }

    fn messages(&self) -> Vec<Note> {
        take(&mut lock(&self.notes))
    }

    fn scripts(&self) -> PyResult<Vec<Script>> {
        let scripts = claim(&self.store.base)?.grounder.take_scripts().into_iter();
        Ok(scripts.map(|at| (at.file().into(), at.start(), at.end(), at.text().into())).collect())
    }

    /// The statements since the last call. As in clingo, each fact comes as a rule.
    fn statements<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        self.store.with(|base, solver| base.complete(solver.program_mut()))?;
        let additions = self.store.with(|base, solver| {
            let facts: Vec<_> =
                base.grounder.atoms().filter(|entry| entry.atom.is_none()).collect();
            facts.into_iter().try_for_each(|fact| base.atom_of(fact).map(drop))?;
            base.keep_promises(solver.program_mut())?;
            Ok(solver.program().additions(&mut lock(&self.observed)))
        })?;
        additions.into_iter().filter_map(|new| statements::call(py, new).transpose()).collect()
    }

    fn write(&self, as_text: bool) -> PyResult<Cow<'static, [u8]>> {
        let (program, mut out) = (self.copy_program()?, Vec::new());
        let written = match as_text {
            true => program.write_text_with_heuristics(&mut out),
            false => program.write_aspif(&mut out),
        };
        written.map(|()| out.into()).map_err(raise)
    }

    fn constant(&self, name: &str) -> PyResult<Option<Term>> {
        let value = claim(&self.store.base)?.grounder.constant(name);
        Ok(self.report("parsing failed", value)?.map(Term))
    }

    fn is_incremental(&self) -> PyResult<bool> {
        Ok(claim(&self.store.base)?.grounder.is_incremental())
    }

    fn interrupt(&self) {
        self.interrupt.interrupt();
    }

    fn stop_grounding(&self) {
        self.stop_grounding.interrupt();
    }

    /// Nothing happens unless the atom is external. The value is that of a `TruthValue`.
    fn set_external(&self, atom: i32, value: usize) -> PyResult<()> {
        let atom = literal(atom)?.atom();
        let value = *EXTERNALS.get(value).ok_or_else(|| PyValueError::new_err("no truth value"))?;
        self.store.with(|base, solver| {
            if base.externals.contains(&atom) {
                solver.program_mut().set_external(atom, value).map_err(raise)?;
                if value == External::Released {
                    base.externals.remove(&atom);
                }
            }
            Ok(())
        })
    }

    /// Atoms that the program lacks are left out.
    fn project(&self, atoms: Option<Vec<i32>>, replace: bool) -> PyResult<()> {
        let given = atoms.iter().flatten().map(|&atom| Ok(literal(atom)?.atom()));
        let mut known = given.collect::<PyResult<Vec<_>>>()?;
        self.store.with(|_, solver| {
            let program = solver.program_mut();
            known.retain(|atom| atom.index() < program.atoms().len());
            if replace {
                program.clear_projection();
            }
            if atoms.is_some() { program.add_projection(&known).map_err(raise) } else { Ok(()) }
        })
    }

    fn remove_minimize(&self) -> PyResult<()> {
        self.store.with(|base, solver| {
            base.grounder.clear_minimize(solver.program_mut());
            Ok(())
        })
    }

    fn clean_up(&self) -> PyResult<()> {
        self.store.with(|base, _| {
            base.is_cleanup_due = true;
            Ok(())
        })
    }

    fn is_conflicting(&self) -> PyResult<bool> {
        let (base, solver) = (claim(&self.store.base)?, claim(&self.store.solver)?);
        Ok(solver.as_ref().is_some_and(|solver| base.grounder.finds_conflict(solver.program())))
    }

    /// Sizes of the program, by name.
    fn sizes(&self) -> PyResult<Vec<(&'static str, usize)>> {
        self.store.with(|_, solver| Ok(sizes(solver.program())))
    }

    fn atom_count(&self) -> PyResult<usize> {
        self.store.look(|base| Ok(base.grounder.atom_count()))
    }

    /// The derivable atoms, or those with a name, which may have a minus sign, and an arity.
    fn atoms(&self, signature: Option<(String, usize)>) -> PyResult<Vec<Term>> {
        self.store.look(|Base { grounder, .. }| match signature {
            Some((name, arity)) => Ok(listed(grounder.atoms_of(&name, arity))),
            None => Ok(listed(grounder.atoms())),
        })
    }

    fn signatures(&self) -> PyResult<Vec<(String, usize)>> {
        self.store.look(|base| Ok(base.grounder.signatures().collect()))
    }

    /// Whether a derivable atom is a fact, and whether it is external.
    fn describe(&self, symbol: Term) -> PyResult<Option<(bool, bool)>> {
        self.store.look(|base| {
            let atom = base.grounder.find(symbol.0).map(|entry| entry.atom);
            Ok(atom.map(|atom| (atom.is_none(), atom.is_some_and(|a| base.externals.contains(&a)))))
        })
    }

    /// The atom of a symbol, if it is external.
    fn external(&self, symbol: Term) -> PyResult<Option<i32>> {
        self.store.with(|base, solver| {
            base.adopt(solver.program())?;
            let atom = base.grounder.find(symbol.0).and_then(|entry| entry.atom);
            Ok(atom.filter(|atom| base.externals.contains(atom)).map(number))
        })
    }

    /// For a symbol that is not derivable, this is a negative literal that never holds.
    fn literal(&self, symbol: Term) -> PyResult<i32> {
        let mut base = claim(&self.store.base)?;
        if let Some(solver) = claim(&self.store.solver)?.as_ref() {
            base.adopt(solver.program())?;
        }
        match base.grounder.find(symbol.0) {
            Some(entry) => base.atom_of(entry).map(number),
            None => base.falsity().map(number),
        }
    }
}

fn sizes(program: &Program) -> Vec<(&'static str, usize)> {
    let shape = program.shape();
    vec![
        ("atoms", shape.atoms),
        ("rules", shape.rules),
        ("rules_normal", shape.rules - shape.choice_rules),
        ("rules_choice", shape.choice_rules),
        ("rules_minimize", program.priorities().len()),
        ("rules_heuristic", program.heuristics().len()),
        ("disjunctions", shape.disjunctive_rules),
        ("sum_bodies", shape.weight_rules),
    ]
}
