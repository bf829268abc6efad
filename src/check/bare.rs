//! MinCheck with nothing around it, for the benchmark that times it.

use super::mincheck::{MinCheck, Subsets, Width};
use super::reduct::Reduct;
use super::reference;

const WIDTHS: [Width; 3] = [Width::Lanes256, Width::Lanes512, Width::Lanes2048];

/// Checks whether all atoms together are a minimal model of a positive program.
pub struct BareMinCheck {
    reduct: Reduct,
    check: MinCheck,
}

impl BareMinCheck {
    /// A program without rules, whose first `k` atoms are the backdoor.
    pub fn new(atoms: usize, k: usize) -> BareMinCheck {
        BareMinCheck {
            reduct: Reduct { atoms, k, ..Reduct::default() },
            check: MinCheck::default(),
        }
    }

    /// Adds a rule, which has at most one head atom outside the backdoor.
    pub fn add_rule(&mut self, head: &[u32], body: &[u32]) {
        self.reduct.heads.push(head.iter().copied());
        self.reduct.premises.push(body.iter().copied());
        self.reduct.sums.push([]);
    }

    /// The numbers of subsets that can be tried at once.
    pub fn lane_counts() -> impl Iterator<Item = usize> {
        WIDTHS.into_iter().map(|width| width as usize)
    }

    /// Tries one subset at a time.
    pub fn is_minimal_by_reference(&self) -> bool {
        reference::smaller_model(&self.reduct).is_none()
    }

    /// Tries the subsets with the widest of the [lane counts](Self::lane_counts) up to `lanes`.
    pub fn is_minimal(&mut self, lanes: usize) -> bool {
        let width = WIDTHS.into_iter().rfind(|&width| width as usize <= lanes).unwrap_or(WIDTHS[0]);
        !self.check.smaller_model(&self.reduct, Subsets::All, width, &mut Vec::new())
    }
}
