//! How many rows match an atom, and how many values they give each variable, from a sample.

use super::matcher::Matcher;
use crate::ground::rule::Pattern;
use crate::ground::tables::Tables;
use crate::ground::term::Slot;
use crate::symbol::Symbol;

/// A relation of this size is read whole.
const SMALL: usize = 48;
const MAX_SAMPLE: usize = 2048;

#[derive(Default)]
pub(super) struct Estimate {
    pub rows: f64,
    /// For each variable of the atom, in the order of their slots.
    pub distinct: Vec<f64>,
}

/// Room for sampling. The parameters are bound, and nothing else is.
pub(super) struct Sampler {
    bound: Vec<bool>,
    values: Vec<Symbol>,
}

impl Sampler {
    pub fn new(parameters: usize, values: &[Symbol]) -> Sampler {
        let bound = (0..values.len()).map(|slot| slot < parameters).collect();
        Sampler { bound, values: values.to_vec() }
    }

    /// `slots` are the variables of the atom, parameters aside.
    pub fn estimate(&mut self, atom: &Pattern, slots: &[Slot], tables: &Tables) -> Estimate {
        let rows = &tables[atom.predicate].rows;
        let total = rows.len() as usize;
        if total == 0
            || !atom.arguments.iter().all(|t| t.is_pattern(&|slot| self.bound[slot], false))
        {
            let rows = total.max(1) as f64;
            return Estimate { rows, distinct: vec![rows.sqrt(); slots.len()] };
        }
        let matchers: Vec<_> =
            atom.arguments.iter().map(|t| Matcher::new(t, &mut self.bound)).collect();
        slots.iter().for_each(|&slot| self.bound[slot] = false);

        // The birthday bound: this many rows hold a few equal pairs even if all values differ.
        let size =
            if total <= SMALL { total } else { (3 * total.isqrt()).clamp(SMALL, MAX_SAMPLE) };
        let (mut columns, mut matches) = (vec![Vec::with_capacity(size); slots.len()], 0.0);
        let mut random = 0x9e37_79b9_7f4a_7c15_u64;
        for draw in 0..size {
            random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let position = if total <= SMALL { draw } else { (random >> 32) as usize % total };
            let mut arguments = matchers.iter().zip(rows.get(position as u32));
            if arguments.all(|(matcher, &symbol)| matcher.matches(symbol, &mut self.values)) {
                matches += 1.0;
                columns
                    .iter_mut()
                    .zip(slots)
                    .for_each(|(c, &slot)| c.push(self.values[slot].bits()));
            }
        }
        let rows = (f64::max(matches, 0.5) * total as f64 / size as f64).max(1.0);
        // One over the chance that two rows agree, which gives frequent values their due weight.
        let distinct = |mut column: Vec<u32>| {
            column.sort_unstable();
            let runs = column.chunk_by(|a, b| a == b).map(|run| (run.len() * run.len()) as f64);
            let own = if total <= SMALL { 0.0 } else { matches };
            ((matches * matches - own + 0.5) / (runs.sum::<f64>() - own + 0.5 / rows))
                .clamp(1.0, rows)
        };
        Estimate { rows, distinct: columns.into_iter().map(distinct).collect() }
    }
}
