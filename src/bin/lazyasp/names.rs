//! Finds what the names on the command line stand for in a program.

use crate::{args::Project, exit::Failure};
use lazyasp::{Atom, Program, Projection};
use std::collections::HashSet;

/// Whether clasp takes a name for a helper's.
pub fn is_auxiliary(name: &str) -> bool {
    name.starts_with('_')
}

/// What `--project` projects on, which is no auxiliary name.
pub fn projection(program: &Program, source: Project) -> Projection {
    match (source, program.projection()) {
        (Project::Statements, atoms) | (Project::Auto | Project::No, atoms @ Some(_)) => {
            Projection::Atoms(atoms.unwrap_or_default().to_vec())
        }
        _ if program.shown().any(is_auxiliary) => Projection::Names(
            program.shown().filter(|n| !is_auxiliary(n)).map(Into::into).collect(),
        ),
        _ => Projection::Shown,
    }
}

/// The shown names in `list`, where a signature such as `ab/1` stands for all that have it.
pub fn chosen(program: &Program, list: &str) -> Result<Projection, Failure> {
    let shown: HashSet<&str> = program.shown().collect();
    let mut names = Vec::new();
    for item in program.split_names(list) {
        let before = names.len();
        if shown.contains(item.as_str()) {
            names.push(item.clone());
        } else if let Some((predicate, arity)) = item.rsplit_once('/') {
            let wanted = arity.parse().ok().map(|arity| (predicate, arity));
            let matches = |name: &&str| Some(signature(program, name)) == wanted;
            names.extend(program.shown().filter(matches).map(Into::into));
        }
        if names.len() == before {
            return Err(Failure::new(format!("the program shows no name that matches {item}")));
        }
    }
    Ok(Projection::Names(names))
}

/// The predicate of a name, and the number of its arguments.
fn signature<'a>(program: &Program, name: &'a str) -> (&'a str, usize) {
    match name.strip_suffix(')').and_then(|name| name.split_once('(')) {
        Some((predicate, arguments)) => (predicate, program.split_names(arguments).len()),
        None => (name, 0),
    }
}

/// The name of an atom, or its index if it has none.
pub fn label(program: &Program, atom: Atom) -> String {
    program.name(atom).map_or_else(|| format!("#{}", atom.index()), Into::into)
}
