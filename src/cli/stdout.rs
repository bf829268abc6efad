//! Standard output, which may share a terminal with the progress line.

use crate::cli::console::clear_progress;
use crate::cli::exit;
use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

static STDOUT_IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

/// Standard output. It holds back an unfinished line until it is flushed, and an error in
/// writing ends the process.
pub struct Stdout;

impl Stdout {
    pub fn print(bytes: impl AsRef<[u8]>) {
        let no_progress = STDOUT_IS_TERMINAL.then(clear_progress);
        let result = io::stdout().write_all(bytes.as_ref());
        drop(no_progress);
        result.unwrap_or_else(|error| exit::on_write_error(&error));
    }

    /// Writes what is held back.
    pub fn flush_or_exit() {
        io::stdout().flush().unwrap_or_else(|error| exit::on_write_error(&error));
    }

    /// Likewise, and ends the process.
    pub fn close(code: u8) -> ! {
        Stdout::flush_or_exit();
        exit::with(code)
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Stdout::print(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
