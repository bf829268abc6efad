//! The statements of a program that still matter once its settled atoms are constants.

use crate::program::Literal;
use std::collections::BTreeMap;

/// Positions in a list that only grows: those that were kept, and all from some point on.
#[derive(Clone, Default)]
pub(super) struct Positions {
    kept: Vec<u32>,
    from: usize,
}

impl Positions {
    /// Those among the first `len`, in order.
    pub fn positions(&self, len: usize) -> impl Iterator<Item = usize> + Clone + use<'_> {
        self.kept.iter().map(|&at| at as usize).chain(self.from..len)
    }

    /// How many there are among the first `len`.
    pub fn count(&self, len: usize) -> usize {
        self.kept.len() + len - self.from
    }

    /// The same, but without those among the first `len` that `keep` refuses.
    pub fn filtered(&self, len: usize, mut keep: impl FnMut(usize) -> bool) -> Positions {
        let kept = self.positions(len).filter(|&at| keep(at)).map(|at| at as u32).collect();
        Positions { kept, from: len }
    }
}

/// The cost at one priority.
#[derive(Default)]
pub(super) struct Costs {
    pub terms: Positions,
    /// The weight of the other terms that hold.
    pub constant: i64,
}

impl Costs {
    pub const ALL: Costs = Costs { terms: Positions { kept: Vec::new(), from: 0 }, constant: 0 };
}

#[derive(Default)]
pub(super) struct Remainder {
    pub rules: Positions,
    /// Literals of atoms that are not settled, which hold in every answer set. The rules that made
    /// them hold may be gone.
    pub units: Vec<Literal>,
    pub edges: Positions,
    pub heuristics: Positions,
    pub costs: BTreeMap<i32, Costs>,
    /// How often the program's costs had been cleared. Once more, and `costs` means nothing.
    pub cleared_costs: u64,
}
