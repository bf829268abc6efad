//! MinCheck for up to 2,048 subsets at once.
//!
//! Each atom has a wide word with one lane for each subset X_1 of the backdoor. A pass of AND and
//! OR over the rules then advances all the least models together. Rules should come in dependency
//! order: a pass is repeated only if it has changed an atom after reading it.

use super::reduct::Reduct;
use crate::random::random;
use crate::truth::TRUTH_TABLES;
use multiversion::multiversion;
use std::array::from_fn;

/// With more atoms than this, the widest words would take more than a megabyte of cache.
const MAX_CACHED_ATOMS: usize = 4_096;

/// Words start at the start of a cache line, since a load that spans two lines takes twice as long.
const LINE_BYTES: usize = 64;

/// How many subsets one pass covers.
///
/// The widest words fill several vector registers, so that reading a rule costs little beside
/// applying it. The width does not depend on the processor, and so neither does the witness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Lanes256 = 256,
    Lanes512 = 512,
    Lanes2048 = 2048,
}

impl Width {
    /// The widest that the subsets can fill.
    pub fn best(reduct: &Reduct, subsets: Subsets) -> Width {
        match subsets.words(reduct) {
            ..=4 => Width::Lanes256,
            32.. if reduct.atoms <= MAX_CACHED_ATOMS => Width::Lanes2048,
            _ => Width::Lanes512,
        }
    }
}

/// The subsets of the backdoor to try.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subsets {
    All,
    /// This many, at random. Finding nothing then proves nothing.
    Sample(usize),
}

impl Subsets {
    /// How many 64-bit words have a lane for each.
    fn words(self, reduct: &Reduct) -> usize {
        match self {
            Subsets::All => 1 << reduct.k.saturating_sub(6),
            Subsets::Sample(count) => count.div_ceil(64),
        }
    }
}

/// Buffers that are kept between checks, so that a check allocates nothing.
#[derive(Default)]
pub(crate) struct MinCheck {
    words: Vec<u64>,
    /// The derived atoms that a pass reads before their last rule.
    feedback: Vec<u32>,
    is_read: Vec<bool>,
    seed: u64,
}

impl MinCheck {
    /// Whether one of the subsets gives a smaller model. If so, the best of the first pass that
    /// has any is left in `model`.
    pub fn smaller_model(
        &mut self,
        reduct: &Reduct,
        subsets: Subsets,
        width: Width,
        model: &mut Vec<bool>,
    ) -> bool {
        self.find_feedback(reduct);
        dispatch(self, reduct, subsets, width, model)
    }

    fn find_feedback(&mut self, reduct: &Reduct) {
        self.feedback.clear();
        self.is_read.clear();
        self.is_read.resize(reduct.atoms, false);
        for (heads, premises) in reduct.heads.rows().zip(reduct.premises.rows()) {
            premises.iter().for_each(|&atom| self.is_read[atom as usize] = true);
            let is_late = |&&atom: &&u32| atom as usize >= reduct.k && self.is_read[atom as usize];
            self.feedback.extend(heads.iter().filter(is_late));
        }
        self.feedback.sort_unstable();
        self.feedback.dedup();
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
        Width::Lanes256 => search::<4>(state, reduct, subsets, model),
        Width::Lanes512 => search::<8>(state, reduct, subsets, model),
        Width::Lanes2048 => search::<32>(state, reduct, subsets, model),
    }
}

type Lanes<const W: usize> = [u64; W];

/// Combines `other` into `lanes`, word by word.
#[inline(always)]
fn update<const W: usize>(lanes: &mut Lanes<W>, other: &Lanes<W>, by: impl Fn(u64, u64) -> u64) {
    for word in 0..W {
        lanes[word] = by(lanes[word], other[word]);
    }
}

#[inline(always)]
fn all<const W: usize>(lanes: &Lanes<W>) -> bool {
    lanes.iter().fold(u64::MAX, |all, word| all & word) == u64::MAX
}

#[inline(always)]
fn search<const W: usize>(
    MinCheck { words, feedback, seed, .. }: &mut MinCheck,
    reduct: &Reduct,
    subsets: Subsets,
    model: &mut Vec<bool>,
) -> bool {
    // After the atoms comes one more, which the lanes derive that violate a constraint.
    let (violated, padding) = (reduct.atoms, LINE_BYTES / size_of::<u64>());
    let largest_count = reduct.sums.items().iter().fold(1, |most, &number| number.max(most));
    let digits = 1 + largest_count.max(reduct.disabled_heads.len() as i64).ilog2() as usize;
    words.resize((reduct.atoms + 1 + feedback.len() + digits) * W + padding, 0);
    let start = words.as_ptr().align_offset(LINE_BYTES).min(padding);
    let (values, rest) = words[start..].as_chunks_mut::<W>().0.split_at_mut(reduct.atoms + 1);
    let (previous, counter) = rest.split_at_mut(feedback.len());
    for first_word in (0..subsets.words(reduct)).step_by(W) {
        choose_subsets(&mut values[..reduct.k], subsets, first_word, seed);
        values[reduct.k..].fill([0; W]);
        previous.fill([0; W]);
        loop {
            apply_rules(reduct, values, counter);
            let mut settled = [u64::MAX; W];
            for (&atom, previous) in feedback.iter().zip(previous.iter_mut()) {
                update(previous, &values[atom as usize], |old, new| old ^ new);
                update(&mut settled, previous, |settled, changed| settled & !changed);
                *previous = values[atom as usize];
            }
            update(&mut settled, &values[violated], |settled, violated| settled | violated);
            if all(&settled) {
                break;
            }
        }
        if all(&values[violated]) {
            continue;
        }
        // A lane is no witness if it has all atoms, or violates a constraint.
        let mut useless = [u64::MAX; W];
        values[..violated].iter().for_each(|lanes| update(&mut useless, lanes, |a, b| a & b));
        update(&mut useless, &values[violated], |a, b| a | b);
        if reduct.disabled_heads.len() > 0 && !all(&useless) {
            keep_best(reduct, values, counter, &mut useless);
        }
        if let Some(word) = useless.iter().position(|&word| word != u64::MAX) {
            let lane = useless[word].trailing_ones();
            model.clear();
            model.extend(values[..violated].iter().map(|lanes| lanes[word] >> lane & 1 == 1));
            return true;
        }
    }
    false
}

/// Marks as `useless` all but the witnesses that violate the fewest disabled rules.
#[inline(always)]
fn keep_best<const W: usize>(
    reduct: &Reduct,
    values: &[Lanes<W>],
    counter: &mut [Lanes<W>],
    useless: &mut Lanes<W>,
) {
    let counter = &mut counter[..=reduct.disabled_heads.len().ilog2() as usize];
    counter.fill([0; W]);
    for (heads, premises) in reduct.disabled_heads.rows().zip(reduct.disabled_premises.rows()) {
        let mut carry = [u64::MAX; W];
        premises.iter().for_each(|&atom| update(&mut carry, &values[atom as usize], |a, b| a & b));
        heads.iter().for_each(|&atom| update(&mut carry, &values[atom as usize], |a, b| a & !b));
        for digit in counter.iter_mut() {
            update(digit, &carry, |digit, carry| digit ^ carry);
            update(&mut carry, digit, |carry, sum| carry & !sum);
        }
    }
    // From the highest digit down, a lane with a one loses to any that has a zero.
    for digit in counter.iter_mut().rev() {
        update(digit, useless, |a, b| a | b);
        if !all(digit) {
            *useless = *digit;
        }
    }
}

/// Gives the backdoor atoms their values in the subsets from `64 * first_word` on.
#[inline(always)]
fn choose_subsets<const W: usize>(
    backdoor: &mut [Lanes<W>],
    subsets: Subsets,
    first_word: usize,
    seed: &mut u64,
) {
    for (atom, lanes) in backdoor.iter_mut().enumerate() {
        let bit = |word: usize| u64::MAX * (word >> (atom - 6) & 1) as u64;
        match (subsets, TRUTH_TABLES.get(atom)) {
            (Subsets::Sample(_), _) => lanes.fill_with(|| random(seed)),
            (Subsets::All, Some(&pattern)) => lanes.fill(pattern),
            (Subsets::All, None) => *lanes = from_fn(|word| bit(first_word + word)),
        }
    }
}

/// One pass. A rule without a head atom outside the backdoor derives the last of the `values`.
#[inline(always)]
fn apply_rules<const W: usize>(reduct: &Reduct, values: &mut [Lanes<W>], counter: &mut [Lanes<W>]) {
    // Zipped iterators are not always inlined here, which would cost a call for each rule.
    for rule in 0..reduct.heads.len() {
        let (heads, premises) = (&reduct.heads[rule], &reduct.premises[rule]);
        let mut fires = [u64::MAX; W];
        if let Some((&bound, weights)) = reduct.sums[rule].split_first() {
            let lanes = premises.iter().map(|&atom| &values[atom as usize]);
            fires = reaches(bound, lanes.zip(weights), counter);
        } else {
            for &atom in premises {
                update(&mut fires, &values[atom as usize], |a, b| a & b);
            }
        }
        let mut target = reduct.atoms;
        for atom in heads.iter().map(|&atom| atom as usize) {
            if atom < reduct.k {
                update(&mut fires, &values[atom], |fires, satisfied| fires & !satisfied);
            } else {
                target = atom;
            }
        }
        update(&mut values[target], &fires, |a, b| a | b);
    }
}

/// The lanes whose weights add up to a positive bound. A bit-sliced counter starts that far below
/// a power of two, and overflows in just those lanes.
#[inline(always)]
fn reaches<'a, const W: usize>(
    bound: i64,
    terms: impl Iterator<Item = (&'a Lanes<W>, &'a i64)>,
    counter: &mut [Lanes<W>],
) -> Lanes<W> {
    let counter = &mut counter[..=bound.ilog2() as usize];
    for (bit, digit) in counter.iter_mut().enumerate() {
        digit.fill(u64::MAX * (-bound >> bit & 1) as u64);
    }
    let mut overflow = [0; W];
    for (lanes, &weight) in terms {
        let mut carry = [0; W];
        for (bit, digit) in counter.iter_mut().enumerate() {
            let mask = u64::MAX * (weight.min(bound) >> bit & 1) as u64;
            for word in 0..W {
                let (old, added) = (digit[word], lanes[word] & mask);
                digit[word] = old ^ added ^ carry[word];
                carry[word] = old & added | (old ^ added) & carry[word];
            }
        }
        update(&mut overflow, &carry, |a, b| a | b);
    }
    overflow
}
