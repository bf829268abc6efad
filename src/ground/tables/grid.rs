//! A cell for each row within a box, so that finding one takes no hash and one miss of the cache.
//!
//! Many relations fill much of a box: the cells of a board, the steps of a plan, or names that were
//! read one after another, whose handles are evenly spaced too.

use crate::symbol::Symbol;

/// Fewer rows than this stay in the cache anyway.
const MIN_ROWS: usize = 32;

/// The most cells for each row that is there, and with room for those to come.
const MAX_CELLS: usize = 8;
const MAX_CELLS_AHEAD: usize = 12;

/// The handles `low + (i << shift)`, for each `i` below `extent`.
#[derive(Clone, Debug)]
struct Axis {
    low: u32,
    shift: u32,
    extent: usize,
}

impl Axis {
    fn around(column: impl Iterator<Item = Symbol>) -> Option<Axis> {
        let mut handles = column.map(|symbol| symbol.bits().cast_signed());
        let first = handles.next()?;
        let (low, high, differences) = handles
            .fold((first, first, 0), |(low, high, bits), next| {
                (next.min(low), next.max(high), bits | (next ^ first))
            });
        let shift = differences.trailing_zeros() % u32::BITS;
        let extent = ((high.abs_diff(low) >> shift) as usize).checked_add(1)?;
        Some(Axis { low: low.cast_unsigned(), shift, extent })
    }

    /// Different symbols get different coordinates, whether or not they are on the axis.
    #[inline]
    fn coordinate(&self, symbol: Symbol) -> usize {
        symbol.bits().wrapping_sub(self.low).rotate_right(self.shift) as usize
    }
}

#[derive(Clone, Debug)]
pub(super) struct Grid {
    axes: Vec<Axis>,
    /// The position of each row plus one, or 0.
    pub cells: Vec<u32>,
}

impl Grid {
    /// An empty grid with a cell for each of these rows, if they are dense enough.
    pub fn around(symbols: &[Symbol], width: usize) -> Option<Grid> {
        let rows = symbols.len().checked_div(width).filter(|&rows| rows >= MIN_ROWS)?;
        let column = |number: usize| symbols[number..].iter().copied().step_by(width);
        let (mut axes, mut size) = (Vec::new(), 1usize);
        for number in 0..width {
            let axis = Axis::around(column(number))?;
            size = size.checked_mul(axis.extent).filter(|&size| size <= MAX_CELLS * rows)?;
            axes.push(axis);
        }
        for (number, axis) in axes.iter_mut().enumerate() {
            let is_last = |symbol| axis.coordinate(symbol) + 1 == axis.extent;
            if 2 * size <= MAX_CELLS_AHEAD * rows && !column(number).take(rows / 2).any(is_last) {
                (axis.extent, size) = (2 * axis.extent, 2 * size);
            }
        }
        Some(Grid { axes, cells: vec![0; size] })
    }

    #[inline]
    pub fn cell(&self, row: &[Symbol]) -> Option<usize> {
        self.axes.iter().zip(row).try_fold(0, |cell, (axis, &symbol)| {
            let coordinate = axis.coordinate(symbol);
            (coordinate < axis.extent).then(|| cell * axis.extent + coordinate)
        })
    }
}
