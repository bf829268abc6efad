//! Indices with types, so that one kind of number cannot pass for another.

/// What the rows of a table, or the vertices of a graph, are numbered by.
pub(crate) trait Key: Copy + Default {
    fn from_position(position: usize) -> Self;
    fn position(self) -> usize;
}

impl Key for usize {
    #[inline]
    fn from_position(position: usize) -> usize {
        position
    }

    #[inline]
    fn position(self) -> usize {
        self
    }
}

impl Key for u32 {
    #[inline]
    fn from_position(position: usize) -> u32 {
        debug_assert!(u32::try_from(position).is_ok());
        position as u32
    }

    #[inline]
    fn position(self) -> usize {
        self as usize
    }
}

/// The keys at these positions.
#[inline]
pub(crate) fn keys<K: Key>(
    positions: std::ops::Range<usize>,
) -> impl DoubleEndedIterator<Item = K> + ExactSizeIterator + Clone + use<K> {
    positions.map(K::from_position)
}

/// Declares a 32-bit [`Key`] that also indexes an `IndexVec`, or makes one of `struct Name(u32)`.
macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        $crate::index::index_type!(impl $name);
    };
    (impl $name:ident) => {
        impl $crate::index::Key for $name {
            #[inline]
            fn from_position(position: usize) -> $name {
                $name($crate::index::Key::from_position(position))
            }

            #[inline]
            fn position(self) -> usize {
                self.0 as usize
            }
        }

        impl index_vec::Idx for $name {
            #[inline]
            fn from_usize(position: usize) -> $name {
                $crate::index::Key::from_position(position)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use index_type;
