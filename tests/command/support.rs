//! Runs the command, and reads what it printed.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, thread};

/// The paper's running example. Its answer sets are {a, c, g} and {b, c, g}.
pub const PAPER: &str = "a ; c :- b.  b :- c, not g.  c :- a.  b ; c :- e.
    h ; i :- g, not c.  a ; b.  g :- not i.  c.";

/// Five answer sets: `a` and `b` cost 1, `c` costs 2, `a b` 2 and `b c` 3.
pub const COSTS: &str = "asp 1 0 0\n1 1 3 1 2 3 0 0\n1 0 0 0 3 -1 -2 -3\n1 0 0 0 2 1 3
2 0 3 1 1 2 1 3 2\n4 1 a 1 1\n4 1 b 1 2\n4 1 c 1 3\n0\n";

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Under `nohup` or `&` the command would inherit that these signals are ignored. A handler, unlike
/// that, is not inherited.
#[cfg(unix)]
fn restore_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT};
    static RESTORED: std::sync::Once = std::sync::Once::new();
    RESTORED.call_once(|| {
        for signal in [SIGHUP, SIGINT, SIGQUIT] {
            let always = std::sync::Arc::new(true.into());
            signal_hook::flag::register_conditional_default(signal, always).unwrap();
        }
    });
}

pub fn lazyasp(args: &[&str]) -> Command {
    #[cfg(unix)]
    restore_signals();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lazyasp"));
    command.args(args).env_remove("RUST_LOG");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    feed(&mut lazyasp(args), input)
}

/// Runs a command whose standard input is piped.
pub fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // A command that refuses its input may leave the rest unread.
    thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    let code = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
    Run { code, stdout: String::from_utf8(output.stdout).unwrap(), stderr }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// The answers of a text report in the order printed, each with its names sorted.
    pub fn printed(&self) -> Vec<String> {
        let lines = self.stdout.lines();
        let pairs = lines.clone().zip(lines.skip(1));
        let names = |line: &str| sorted(line.split(' ')).join(" ");
        pairs.filter(|pair| pair.0.starts_with("Answer: ")).map(|pair| names(pair.1)).collect()
    }

    pub fn answers(&self) -> Vec<String> {
        sorted(self.printed())
    }

    /// The lines of a report without the version and the times.
    pub fn steady_lines(&self) -> Vec<&str> {
        self.stdout.lines().filter(|l| !l.contains("version") && !l.contains("Time ")).collect()
    }

    #[track_caller]
    pub fn exits(&self, code: i32) -> &Run {
        assert_eq!(self.code, code, "{self:?}");
        self
    }

    #[track_caller]
    pub fn prints(&self, text: &str) -> &Run {
        assert!(self.stdout.contains(text), "no {text:?} in {self:?}");
        self
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Run {
        assert!(self.stderr.contains(text), "no {text:?} in {self:?}");
        self
    }

    /// Asserts an error with this cause, and no answer.
    #[track_caller]
    pub fn refuses(&self, cause: &str) {
        self.exits(65).says(cause);
        assert!(self.printed().is_empty() && !self.stdout.contains("SATISFIABLE"), "{self:?}");
    }
}

pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}

pub fn cases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")
}

/// A folder for the files of one test, emptied of its last run.
pub struct Folder(pub PathBuf);

impl Folder {
    pub fn new(test: &str) -> Folder {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(test);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Folder(path)
    }

    /// Writes a file, and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.0.join(name);
        fs::write(&path, content).unwrap();
        path.to_str().unwrap().into()
    }
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Rules that, once `hard` holds, put more pigeons than holes into holes. No solver that works
/// by resolution refutes this in any time that matters.
pub fn pigeons() -> String {
    const HOLES: usize = 30;
    let mut text = String::new();
    for pigeon in 0..=HOLES {
        let places: Vec<String> = (0..HOLES).map(|hole| format!("in({pigeon},{hole})")).collect();
        text += &format!("{} :- hard.\n", places.join(" ; "));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..HOLES).map(move |h| (other, h))) {
            text += &format!(":- in({pigeon},{hole}), in({other},{hole}).\n");
        }
    }
    text
}
