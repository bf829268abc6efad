//! Ground text.

use crate::program::Batch;
use crate::{Error, Program};
use std::str::FromStr;

pub(super) fn read(text: &[u8], _: &mut Batch<'_>) -> Result<(), Error> {
    if text.trim_ascii().is_empty() {
        return Ok(());
    }
    Err(super::unsupported(1, "ground text cannot be read yet"))
}

impl Program {
    /// Adds the statements of a ground text.
    pub fn add_text(&mut self, text: &str) -> Result<(), Error> {
        let mut batch = Batch::new(self);
        read(text.as_bytes(), &mut batch)?;
        batch.commit();
        Ok(())
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Program, Error> {
        let mut program = Program::new();
        program.add_text(text)?;
        Ok(program)
    }
}
