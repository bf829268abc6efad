//! A unary counter that grows one output at a time, for core-guided optimisation.

use super::circuit::Circuit;
use super::literal::Lit;

/// Counts true literals. Output `i` is forced to be true when more than `i` of them are.
pub(crate) struct Totalizer {
    leaves: usize,
    outputs: Vec<Lit>,
    halves: Option<Box<[Totalizer; 2]>>,
}

impl Totalizer {
    pub fn new(literals: &[Lit]) -> Totalizer {
        if literals.len() < 2 {
            return Totalizer { leaves: literals.len(), outputs: literals.to_vec(), halves: None };
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let halves = Some(Box::new([Totalizer::new(left), Totalizer::new(right)]));
        Totalizer { leaves: literals.len(), outputs: Vec::new(), halves }
    }

    /// A literal that holds if `count` or more of the literals do.
    pub fn at_least(&mut self, circuit: &mut Circuit, count: usize) -> Lit {
        if count == 0 || count > self.leaves {
            return Lit::TRUE.is(count == 0);
        }
        while self.outputs.len() < count
            && let Some([left, right]) = self.halves.as_deref_mut()
        {
            let (output, total) = (circuit.input(), self.outputs.len() + 1);
            for on_left in total.saturating_sub(right.leaves)..=total.min(left.leaves) {
                let parts =
                    [left.at_least(circuit, on_left), right.at_least(circuit, total - on_left)];
                circuit.require([!parts[0], !parts[1], output]);
            }
            self.outputs.push(output);
        }
        self.outputs[count - 1]
    }
}
