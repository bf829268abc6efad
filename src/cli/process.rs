//! One run of a grounder: its pipes, its messages, and whether it really succeeded.
//!
//! The child lives in a static, so that whichever thread ends the run can kill it.

use crate::cli::shared::lock;
use crate::cli::{console, system};
use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// How often a child that has closed its output is asked whether it has ended.
const POLL: Duration = Duration::from_micros(500);

/// How gringo and clingo begin a fatal message. After some of these they still exit with 0.
const FATAL: [&[u8]; 2] = [b"*** ERROR", b"<cmd>: error:"];

static CHILD: Mutex<Option<Child>> = Mutex::new(None);

/// Kills the running grounder, if any. No other starts while the guard lives.
pub fn kill_grounder() -> MutexGuard<'static, Option<Child>> {
    let mut slot = lock(&CHILD);
    if let Some(mut child) = slot.take() {
        system::kill(&mut child);
        let _ = child.wait();
    }
    slot
}

/// A running grounder.
pub struct Process {
    output: Output,
    /// Ends with whether a message was fatal.
    messages: JoinHandle<bool>,
}

/// The grounder's standard output. Clones share one position.
#[derive(Clone)]
pub struct Output(Rc<RefCell<Pipe>>);

struct Pipe {
    read_ahead: Cursor<Vec<u8>>,
    stdout: ChildStdout,
    ended: bool,
}

impl Read for Output {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let pipe = &mut *self.0.borrow_mut();
        let count = (&mut pipe.read_ahead).chain(&mut pipe.stdout).read(buffer)?;
        pipe.ended |= count == 0 && !buffer.is_empty();
        Ok(count)
    }
}

impl Process {
    /// Starts the command on `input`. Each line of its messages goes to `on_message`.
    pub fn start(
        mut command: Command,
        input: Vec<u8>,
        on_message: impl Fn(&[u8]) + Send + 'static,
    ) -> io::Result<Process> {
        // Python would make one system call for every few bytes of the program.
        command.env_remove("PYTHONUNBUFFERED");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        system::isolate(&mut command);
        let mut slot = kill_grounder();
        let child = slot.insert(command.spawn()?);
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            unreachable!("all three streams are piped")
        };
        // A grounder that stops reading says why itself.
        thread::Builder::new().spawn(move || stdin.write_all(&input))?;
        let messages = thread::Builder::new().spawn(move || relay(stderr, on_message))?;
        let pipe = Pipe { read_ahead: Cursor::default(), stdout, ended: false };
        Ok(Process { output: Output(Rc::new(RefCell::new(pipe))), messages })
    }

    pub fn output(&self) -> Output {
        self.output.clone()
    }

    /// Waits for the first output, and tells whether there is any.
    pub fn has_output(&self) -> bool {
        let pipe = &mut *self.output.0.borrow_mut();
        (&mut pipe.stdout).take(1).read_to_end(pipe.read_ahead.get_mut()).is_ok_and(|n| n > 0)
    }

    /// Whether the output has been read to its end.
    pub fn output_ended(&self) -> bool {
        self.output.0.borrow().ended
    }

    /// Waits for the grounder to end, and says how it failed if it did. Output that has not
    /// been read stays readable.
    pub fn finish(self) -> Result<(), String> {
        let pipe = &mut *self.output.0.borrow_mut();
        let status = pipe.stdout.read_to_end(pipe.read_ahead.get_mut()).and_then(|_| wait());
        // Whatever it left running would keep the pipe of messages open.
        drop(kill_grounder());
        let fatal = self.messages.join().unwrap_or(true);
        match status {
            Err(error) => Err(error.to_string()),
            Ok(status) if !status.success() => Err(status.to_string()),
            Ok(_) if fatal => Err("it reported an error".into()),
            Ok(_) => Ok(()),
        }
    }

    /// Ends the grounder now, and lets its last messages through.
    pub fn abandon(self) {
        drop(kill_grounder());
        let _ = self.messages.join();
    }
}

/// Polls, because a blocking wait would keep the child from a thread that has to kill it.
fn wait() -> io::Result<ExitStatus> {
    loop {
        let status = lock(&CHILD).as_mut().ok_or(io::ErrorKind::NotFound)?.try_wait()?;
        match status {
            Some(status) => return Ok(status),
            None => thread::sleep(POLL),
        }
    }
}

fn relay(stderr: ChildStderr, on_message: impl Fn(&[u8])) -> bool {
    let mut fatal = false;
    for line in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
        fatal |= FATAL.iter().any(|start| line.starts_with(start));
        on_message(&line);
    }
    fatal
}

/// Passes a line of a grounder's messages on.
pub fn pass_on(line: &[u8]) {
    console::print_to_stderr(&[line, b"\n"].concat());
}
