//! `lazyasp._native`: what the Python package needs to be fast, or cannot do in Python.
//!
//! Two rules keep it from hanging. No thread waits for a lock that is held across Python code or
//! a long call: it raises instead. And long calls release the interpreter, but look for signals.

mod analysis;
mod arguments;
mod ast;
mod backend;
mod command;
mod counting;
mod engine;
mod errors;
mod events;
mod model;
mod numbers;
mod owner;
mod propagator;
mod search;
mod settings;
mod share;
mod shutdown;
mod signals;
mod statistics;
mod symbol;
mod theory;
mod transcript;

#[pyo3::pymodule(name = "_native", gil_used = true)]
mod native {
    #[pymodule_export]
    use crate::{
        analysis::Analysis,
        ast::{Ast, Children, Reading, add_node, descend, make_node, rebuild_tree, seal_nodes},
        backend::Backend,
        command::{Run, run_command, stop_signals},
        counting::{Compiled, Counter},
        engine::Engine,
        model::Model,
        owner::Owner,
        propagator::{Assignment, PropagateControl, PropagateInit, Trail},
        search::{Scoped, Search, Summary},
        settings::Settings,
        share::Share,
        shutdown::refuse_callbacks,
        symbol::{
            _count_terms, _limit_terms, PySymbol, function, number, parse, rebuild, string, tuple,
        },
        theory::{TheoryAtom, TheoryAtomIterator, TheoryElement, TheoryTerm},
        transcript::Transcript,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
