//! MinCheck for hundreds of subsets at once.
//!
//! Each atom has a wide word with one lane for each subset X_1 of the backdoor. A pass of AND and
//! OR over the rules then advances all the least models together. Rules should come in dependency
//! order; passes repeat until no lane that still matters changes.

use super::reduct::Reduct;
use crate::random::random;
use crate::truth::TRUTH_TABLES;
use multiversion::{multiversion, target::target_cfg_f};
use std::array::from_fn;

/// How many subsets one pass covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    Portable,
    Avx2,
    Avx512,
}

impl Width {
    /// The widest that this processor has, and that 2^k subsets can fill.
    pub fn best(k: usize) -> Width {
        native_width().min(match k {
            ..=6 => Width::Portable,
            7..=8 => Width::Avx2,
            _ => Width::Avx512,
        })
    }

    pub fn lanes(self) -> usize {
        match self {
            Width::Portable => 64,
            Width::Avx2 => 256,
            Width::Avx512 => 512,
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn native_width() -> Width {
    match (target_cfg_f!(target_feature = "avx512f"), target_cfg_f!(target_feature = "avx2")) {
        (true, _) => Width::Avx512,
        (false, true) => Width::Avx2,
        (false, false) => Width::Portable,
    }
}

/// The subsets of the backdoor to try.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subsets {
    All,
    /// This many, at random. Finding nothing then proves nothing.
    Sample(usize),
}

/// The words of all atoms, kept between checks so that a check allocates nothing.
#[derive(Default)]
pub(crate) struct MinCheck {
    words: Vec<u64>,
    seed: u64,
}

impl MinCheck {
    /// Whether one of the subsets gives a smaller model. If so, it is left in `model`.
    pub fn smaller_model(
        &mut self,
        reduct: &Reduct,
        subsets: Subsets,
        width: Width,
        model: &mut Vec<bool>,
    ) -> bool {
        dispatch(self, reduct, subsets, width, model)
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn dispatch(
    state: &mut MinCheck,
    reduct: &Reduct,
    subsets: Subsets,
    width: Width,
    model: &mut Vec<bool>,
) -> bool {
    match width {
        Width::Portable => search::<1>(state, reduct, subsets, model),
        Width::Avx2 => search::<4>(state, reduct, subsets, model),
        Width::Avx512 => search::<8>(state, reduct, subsets, model),
    }
}

type Lanes<const W: usize> = [u64; W];

#[inline(always)]
fn zip<const W: usize>(a: Lanes<W>, b: Lanes<W>, operation: impl Fn(u64, u64) -> u64) -> Lanes<W> {
    from_fn(|i| operation(a[i], b[i]))
}

#[inline(always)]
fn any<const W: usize>(lanes: Lanes<W>) -> bool {
    lanes.iter().fold(0, |all, word| all | word) != 0
}

#[inline(always)]
fn search<const W: usize>(
    MinCheck { words, seed }: &mut MinCheck,
    reduct: &Reduct,
    subsets: Subsets,
    model: &mut Vec<bool>,
) -> bool {
    words.resize(reduct.atoms * W, 0);
    let values = words.as_chunks_mut::<W>().0;
    let word_count = match subsets {
        Subsets::All => 1 << reduct.k.saturating_sub(6),
        Subsets::Sample(count) => count.div_ceil(64),
    };
    for first_word in (0..word_count).step_by(W) {
        values[reduct.k..].fill([0; W]);
        for (atom, lanes) in values[..reduct.k].iter_mut().enumerate() {
            *lanes = from_fn(|word| match TRUTH_TABLES.get(atom) {
                _ if matches!(subsets, Subsets::Sample(_)) => random(seed),
                Some(&pattern) => pattern,
                None => u64::MAX * ((first_word + word) >> (atom - 6) & 1) as u64,
            });
        }
        let consistent = least_models(reduct, values);
        if !any(consistent) {
            continue;
        }
        let whole = values.iter().fold([u64::MAX; W], |all, &lanes| zip(all, lanes, |a, b| a & b));
        let smaller = zip(consistent, whole, |consistent, whole| consistent & !whole);
        if let Some(word) = smaller.iter().position(|&word| word != 0) {
            let lane = smaller[word].trailing_zeros();
            model.clear();
            model.extend(values.iter().map(|lanes| lanes[word] >> lane & 1 == 1));
            return true;
        }
    }
    false
}

/// Derives the atoms outside the backdoor. Returns the lanes that violate no constraint.
#[inline(always)]
fn least_models<const W: usize>(reduct: &Reduct, values: &mut [Lanes<W>]) -> Lanes<W> {
    let mut consistent = [u64::MAX; W];
    loop {
        let mut changed = [0; W];
        for rule in 0..reduct.heads.len() {
            let premises = reduct.premises[rule].iter().map(|&atom| values[atom as usize]);
            let mut fires = match reduct.sums[rule].split_first() {
                None => premises.fold(consistent, |all, lanes| zip(all, lanes, |a, b| a & b)),
                Some((&bound, weights)) => reaches(bound, premises.zip(weights)),
            };
            let mut target = None;
            for atom in reduct.heads[rule].iter().map(|&atom| atom as usize) {
                fires = zip(fires, values[atom], |fires, satisfied| fires & !satisfied);
                target = if atom >= reduct.k { Some(atom) } else { target };
            }
            if let Some(atom) = target {
                values[atom] = zip(values[atom], fires, |a, b| a | b);
                changed = zip(changed, fires, |a, b| a | b);
            } else {
                consistent = zip(consistent, fires, |consistent, violated| consistent & !violated);
            }
        }
        if !any(zip(changed, consistent, |a, b| a & b)) {
            return consistent;
        }
    }
}

/// The lanes whose weights add up to a positive bound. A bit-sliced counter starts that far below
/// a power of two, and overflows in just those lanes.
#[inline(always)]
fn reaches<'a, const W: usize>(
    bound: i64,
    terms: impl Iterator<Item = (Lanes<W>, &'a i64)>,
) -> Lanes<W> {
    let bits = bound.ilog2() as usize + 1;
    let start = (1 << bits) - bound;
    let mut counter: [Lanes<W>; 62] = from_fn(|bit| [u64::MAX * (start >> bit & 1) as u64; W]);
    let mut overflow = [0; W];
    for (lanes, &weight) in terms {
        let mut carry = [0; W];
        for (bit, digit) in counter[..bits].iter_mut().enumerate() {
            let added = if weight.min(bound) >> bit & 1 == 1 { lanes } else { [0; W] };
            let half = zip(*digit, added, |a, b| a ^ b);
            let carried = from_fn(|i| digit[i] & added[i] | half[i] & carry[i]);
            *digit = zip(half, carry, |a, b| a ^ b);
            carry = carried;
        }
        overflow = zip(overflow, carry, |a, b| a | b);
    }
    overflow
}
