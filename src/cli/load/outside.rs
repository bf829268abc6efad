//! Finds an outside grounder and starts it on the user's text.
//!
//! A file that the grounder can read as it is goes by its path. All other text (standard input,
//! UTF-16, compressed files) goes decoded through one pipe, so there are no temporary files.

use super::file::{Stream, Text};
use crate::cli::exit::Failure;
use crate::cli::process::{Process, pass_on};
use crate::config::Values;
use crate::{Control, Place, Reader};
use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, str};

const DEFAULTS: [&[&str]; 3] = [&["gringo"], &["clingo"], &["python3", "-m", "clingo"]];

/// Between piped files. Each file starts in the base part, as it would on its own.
const SEPARATOR: &[u8] = b"\n#program base.\n";

/// Set for a grounder. If that turns out to be a copy of this program, it starts no other.
const NESTED: &str = "LAZYASP_IS_GROUNDER";

/// Why a script that solves is refused.
pub const SOLVING_SCRIPT: &str = "a script that solves is not supported";
pub const NO_RESULTS: &str = "a grounder runs it without a solver, so it would get no results";

/// What the grounder is given, whichever it is.
#[derive(Default)]
struct Job {
    arguments: Vec<OsString>,
    piped: Vec<u8>,
    /// The name of each piped file, and the number of lines before it.
    parts: Vec<(String, usize)>,
    /// The folders of the piped files, for their `#include` statements.
    folders: Vec<PathBuf>,
}

/// Reads the first step into `control` while the grounder writes it, but returns only when the
/// grounder has ended well: what a failed one wrote may look complete and still lack rules.
pub fn ground(
    texts: &[Text],
    values: &Values,
    script: Option<Place>,
    need: &str,
    control: &mut Control,
) -> Result<(String, Stream), Failure> {
    let need = script.as_ref().map_or(need.into(), |place| {
        format!(
            "{}: line {}: `#script` needs clingo as the grounder",
            place.file(),
            place.start().0
        )
    });
    if env::var_os(NESTED).is_some() {
        return Err(Failure::new(format!("{need}, but the grounder is lazyasp itself")));
    }
    log::info!("{need}");
    let (name, process) = start(values, texts, &need)?;
    let label = format!("the output of '{name}'");
    let stream = Reader::new(Box::new(process.output()) as Box<dyn Read>);
    let mut solves = false;
    let result = stream.and_then(|mut stream| {
        control.read_step(&mut stream)?;
        // Only a call to solve ends a step before the script has ended.
        solves = script.is_some() && control.read_step(&mut stream)?;
        Ok(stream)
    });
    if solves && let Some(place) = &script {
        process.abandon();
        let (file, line) = (place.file(), place.start().0);
        return Err(Failure::new(format!("{file}: line {line}: {SOLVING_SCRIPT}: {NO_RESULTS}")));
    }
    if result.is_err() && !process.output_ended() {
        process.abandon();
    } else {
        process.finish().map_err(|how| failed(&name, &how))?;
    }
    let label = match script {
        Some(_) => format!("{label} (a script may not print to it)"),
        None => label,
    };
    result.map_err(|error| Failure::reading(&label, error)).map(|stream| (label, stream))
}

/// Starts a grounder, and returns its name with it once it has output. `need` says why the
/// text cannot be read without one.
fn start(values: &Values, texts: &[Text], need: &str) -> Result<(String, Process), Failure> {
    let job = Job::new(values, texts);
    if let Some(command) = &values.grounder {
        let process = job.start(&split_command(command)?).map_err(|error| {
            Failure::new(format!("cannot start the grounder '{command}': {error}"))
        })?;
        return match process.has_output() {
            true => Ok((command.clone(), process)),
            false => Err(failed_silently(command, process.finish())),
        };
    }
    for words in DEFAULTS.into_iter().filter(|words| !is_self(words[0])) {
        let Ok(process) = job.start(words) else { continue };
        let name = words.join(" ");
        if process.has_output() {
            return Ok((name, process));
        }
        // Either the program is wrong or the grounder is broken. Asking only now spares every
        // good run a second start-up.
        let ending = process.finish();
        if works(words) {
            return Err(failed_silently(&name, ending));
        }
    }
    Err(Failure::new(format!(
        "{need}\nNo grounder was found: gringo, clingo and python3 -m clingo were tried. Install \
         one with `pip install clingo` or `apt install gringo`, or name one with --grounder."
    )))
}

fn failed(name: &str, how: &str) -> Failure {
    Failure::new(format!("the grounder '{name}' failed ({how})"))
}

fn failed_silently(name: &str, ending: Result<(), String>) -> Failure {
    failed(name, &ending.err().unwrap_or_else(|| "it wrote no program".into()))
}

/// Whether the command that the search path has under a name is this very program.
fn is_self(name: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path).map(|folder| folder.join(name)).find(|file| file.is_file());
    let own = env::current_exe().and_then(|file| file.canonicalize());
    found
        .and_then(|file| file.canonicalize().ok())
        .is_some_and(|file| own.is_ok_and(|own| own == file))
}

fn split_command(command: &str) -> Result<Vec<String>, Failure> {
    if Path::new(command).is_file() {
        return Ok(vec![command.into()]);
    }
    let words = shlex::split(command).filter(|words| !words.is_empty());
    words.ok_or_else(|| Failure::new(format!("--grounder '{command}' is not a command")))
}

fn works(words: &[&str]) -> bool {
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).arg("--version");
    Process::start(command, Vec::new(), |_| ())
        .is_ok_and(|process| process.has_output() && process.finish().is_ok())
}

impl Job {
    fn new(values: &Values, texts: &[Text]) -> Job {
        let mut job = Job::default();
        for (flag, list) in [("-c", &values.constants), ("-W", &values.warnings)] {
            job.arguments.extend(list.iter().flat_map(|value| [flag.into(), value.into()]));
        }
        let mut has_paths = false;
        for Text { origin, bytes } in texts {
            if let Some(path) = origin.path_holding(bytes) {
                // The grounder would take such a name for a flag or a number.
                let first = path.to_string_lossy().chars().next();
                let misread = first.is_some_and(|first| first == '-' || first.is_ascii_digit());
                job.arguments.push(Path::new(if misread { "." } else { "" }).join(path).into());
                has_paths = true;
                continue;
            }
            if !job.parts.is_empty() {
                job.piped.extend(SEPARATOR);
            }
            let lines_before = job.piped.iter().filter(|&&byte| byte == b'\n').count();
            job.parts.push((origin.name.clone(), lines_before));
            job.piped.extend(bytes);
            job.folders.extend(origin.path.as_deref().and_then(Path::parent).map(PathBuf::from));
        }
        if has_paths && !job.parts.is_empty() {
            job.arguments.push("-".into());
        }
        job
    }

    fn start(&self, words: &[impl AsRef<str>]) -> std::io::Result<Process> {
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).env(NESTED, "1");
        let is_clingo = |word: &&str| Path::new(word).file_stem().is_some_and(|s| s == "clingo");
        if words.iter().any(is_clingo) && !words.iter().any(|word| word.starts_with("--mode")) {
            command.arg("--mode=gringo");
        }
        command.args(&self.arguments);
        if !self.folders.is_empty() {
            let inherited = env::var_os("CLINGOPATH").unwrap_or_default();
            let folders = self.folders.iter().cloned().chain(env::split_paths(&inherited));
            command.envs(env::join_paths(folders).map(|path| ("CLINGOPATH", path)));
        }
        let parts = self.parts.clone();
        Process::start(command, self.piped.clone(), move |line| match relocate(line, &parts) {
            Some(line) => pass_on(line.as_bytes()),
            None => pass_on(line),
        })
    }
}

/// Turns a message that starts with a place in the pipe, `-:LINE:`, into one about the file.
fn relocate(message: &[u8], parts: &[(String, usize)]) -> Option<String> {
    let (line, rest) = str::from_utf8(message).ok()?.strip_prefix("-:")?.split_once(':')?;
    let line: usize = line.parse().ok()?;
    let (name, before) = parts.iter().rfind(|part| part.1 < line)?;
    Some(format!("{name}:{}:{rest}", line - before))
}
