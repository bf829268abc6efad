//! Writing programs back, as aspif, as text or as reified facts.
//!
//! All forms are for other tools too, so they keep to 32-bit numbers, and leave out the externals
//! that a rule overrides: not every tool counts a rule that can never apply.

mod aspif;
mod lines;
mod reify;
mod rule;
mod spelling;
mod steps;
mod text;
mod theory;
mod theory_text;

pub use aspif::AspifWriter;
pub(crate) use lines::Stream;
pub(crate) use reify::Reifier;
pub use reify::ReifyOptions;
pub(crate) use rule::{Lazy, Spell};
pub(crate) use steps::StepWriter;

use crate::error::Error;
use crate::program::Program;

impl Program {
    /// Fails if the program has integers that no theory atom tells of, which `format` would lose.
    fn require_written_integers(&self, format: &str) -> Result<(), Error> {
        if self.has_only_written_integers() {
            return Ok(());
        }
        Err(Error::Invalid(format!("{format} has no form for integers that were added typed")))
    }

    /// Fails unless every weight and bound fits the 32 bits that `format` has for it.
    fn require_32_bits(&self, format: &str) -> Result<(), Error> {
        let bodies = self.rules.iter().flat_map(|r| r.weights.iter().copied().chain(r.bound));
        let costs = self.levels.values().flat_map(|level| level.terms.iter().map(|term| term.1));
        lines::require_32_bits(bodies.chain(costs), format)
    }
}
