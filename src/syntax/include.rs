//! Finding the file that an `#include` names.

use crate::error::Error;
use crate::message::{Diagnostic, Fault, MessageKind, Span};
use std::env;
use std::path::{Path, PathBuf};

/// The folders of `CLINGOPATH`.
pub(crate) fn search_path() -> Vec<PathBuf> {
    env::split_paths(&env::var_os("CLINGOPATH").unwrap_or_default()).collect()
}

/// Looks in the working folder, beside the including file, and in the listed folders.
pub(crate) fn locate(name: &str, including: Option<&Path>, folders: &[PathBuf]) -> PathBuf {
    let beside = including.and_then(Path::parent);
    let folders = beside.into_iter().chain(folders.iter().map(PathBuf::as_path));
    let mut candidates = [name.into()].into_iter().chain(folders.map(|f| f.join(name)));
    candidates.find(|path: &PathBuf| path.exists() && !path.is_dir()).unwrap_or(name.into())
}

pub(crate) fn unreadable(name: &str, statement: Span, cause: &Error) -> Fault {
    let text = format!("the file \"{name}\" could not be opened or read: {cause}");
    Diagnostic::new(MessageKind::Include, statement, text)
}
