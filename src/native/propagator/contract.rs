//! What the search asks of a propagator.

use crate::native::literal::Lit;
use crate::native::trail::{Conflict, Trail};

/// All constraints of one kind. Constraints are added on level 0 only.
pub(in crate::native) trait Propagator {
    /// Reads the literals that the trail has gained, which are all on its current level, and
    /// implies what follows. It may return once it has implied something, and is then called
    /// again. If it implies nothing and no variable is open, its constraints hold.
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict>;

    /// Appends the literals whose being false made it imply a literal with this token.
    fn explain(&self, token: u32, trail: &Trail, reason: &mut Vec<Lit>);

    /// Forgets what the trail has just lost.
    fn backtrack(&mut self, trail: &Trail);
}
