//! Tells when some variables all have values, so that they can be checked before the others do.

use super::literal::Var;
use super::trail::Trail;

#[derive(Default)]
pub(super) struct PartialCheck {
    variables: Vec<Var>,
    /// The position of the variable that was last seen open.
    watch: usize,
    /// The level on which the last variable got its value, until backtracking undoes that level.
    level: Option<u32>,
}

impl PartialCheck {
    pub fn add(&mut self, var: Var) {
        self.variables.push(var);
        self.level = None;
    }

    /// Whether the last of the variables has got its value since the call before.
    #[inline]
    pub fn is_newly_due(&mut self, trail: &Trail) -> bool {
        if self.variables.is_empty() || self.level.is_some() {
            return false;
        }
        let mut circle = (self.watch..self.variables.len()).chain(0..self.watch);
        match circle.find(|&at| trail.is_open(self.variables[at].is(true))) {
            Some(open) => self.watch = open,
            None => self.level = Some(trail.level()),
        }
        self.level.is_some()
    }

    #[inline]
    pub fn backtrack(&mut self, level: u32) {
        self.level.take_if(|reached| *reached > level);
    }
}
