//! How callers get other answer sets first: by signs, and by chance.

use crate::encode::{Circuit, Guidance};
use crate::random::random;

/// The value that a guessed atom is tried with first, unless a heuristic statement gives one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sign {
    /// Whichever suits the search.
    #[default]
    Auto,
    /// True.
    True,
    /// False.
    False,
    /// One that depends on the seed.
    Random,
}

pub(crate) struct Variation {
    pub sign: Sign,
    /// The chance of each decision to be on a random atom.
    pub frequency: f64,
    /// The state of the random numbers.
    pub seed: u64,
}

impl Variation {
    /// Changes how both searches start on a layer.
    pub(super) fn apply(&mut self, circuit: &Circuit, guidance: &mut Guidance) {
        match self.sign {
            Sign::Auto => {}
            Sign::Random => guidance.set_signs(circuit, || random(&mut self.seed) & 1 == 1),
            fixed => guidance.set_signs(circuit, || fixed == Sign::True),
        }
        let order = &mut guidance.order;
        let places = if self.frequency > 0.0 { order.len() } else { 0 };
        for place in 0..places {
            if random(&mut self.seed) as f64 <= self.frequency * u64::MAX as f64 {
                let ahead = random(&mut self.seed) % (order.len() - place) as u64;
                order.swap(place, place + ahead as usize);
            }
        }
    }
}
