//! The numbers in which a diagram is evaluated: exact counts, and weights of any magnitude.

use crate::random::random;
use num_bigint::BigUint;

pub(super) trait Number: Clone {
    fn of(count: u64) -> Self;
    fn add(&mut self, other: &Self);
    fn times(&self, other: &Self) -> Self;
}

impl Number for BigUint {
    fn of(count: u64) -> BigUint {
        count.into()
    }

    fn add(&mut self, other: &BigUint) {
        *self += other;
    }

    fn times(&self, other: &BigUint) -> BigUint {
        self * other
    }
}

/// A number below a positive bound, each with the same probability.
pub(super) fn random_below(bound: &BigUint, state: &mut u64) -> BigUint {
    let (words, bits) = (bound.bits().div_ceil(32), bound.bits());
    loop {
        let digits = (0..words).map(|_| random(state) as u32).collect();
        let number = BigUint::new(digits) >> (32 * words - bits);
        if number < *bound {
            return number;
        }
    }
}

/// A float that is not negative, with an exponent that a product of many weights cannot exceed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weight {
    /// Zero, or within a factor of `STRIDE` of 1.
    mantissa: f64,
    /// The number of further factors of `STRIDE`.
    strides: i64,
}

const STRIDE: f64 = (1u128 << 127) as f64;

impl Weight {
    /// For a finite number that is not negative.
    pub fn new(value: f64) -> Weight {
        Weight { mantissa: value, strides: 0 }.normalised()
    }

    fn normalised(mut self) -> Weight {
        while self.mantissa > STRIDE {
            self = Weight { mantissa: self.mantissa / STRIDE, strides: self.strides + 1 };
        }
        while self.mantissa < 1.0 / STRIDE && !self.is_zero() {
            self = Weight { mantissa: self.mantissa * STRIDE, strides: self.strides - 1 };
        }
        self
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// This part of a whole that is not zero, from 0 to 1.
    pub fn share_of(self, whole: Weight) -> f64 {
        (self.in_strides(whole.strides) / whole.mantissa).min(1.0)
    }

    /// The mantissa that it would have with so many strides.
    fn in_strides(self, strides: i64) -> f64 {
        if self.is_zero() {
            return 0.0;
        }
        self.mantissa * STRIDE.powi((self.strides - strides).clamp(-16, 16) as i32)
    }
}

impl Number for Weight {
    fn of(count: u64) -> Weight {
        Weight::new(count as f64)
    }

    fn add(&mut self, other: &Weight) {
        if self.is_zero() {
            *self = *other;
        } else if !other.is_zero() {
            let strides = self.strides.max(other.strides);
            let mantissa = self.in_strides(strides) + other.in_strides(strides);
            *self = Weight { mantissa, strides }.normalised();
        }
    }

    fn times(&self, other: &Weight) -> Weight {
        let (mantissa, strides) = (self.mantissa * other.mantissa, self.strides + other.strides);
        Weight { mantissa, strides }.normalised()
    }
}
