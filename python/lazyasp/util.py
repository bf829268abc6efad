"""Sequences for code that builds on clingo's own helpers."""

from collections.abc import Iterator, MutableSequence, Sequence
from typing import Any, TypeVar

__all__ = ["Slice", "SlicedMutableSequence", "SlicedSequence"]

_T = TypeVar("_T")


class Slice:
    """A slice, perhaps of the slice `rec`, that can be applied to a sequence of any length."""

    def __init__(self, slc: slice, rec: "Slice | None" = None) -> None:
        self._slice = slc
        self._outer = rec

    def rng(self, size: int) -> range:
        """The positions that it picks of so many."""
        return (self._outer.rng(size) if self._outer else range(size))[self._slice]


class SlicedSequence(Sequence[_T]):
    """A view of a slice of a sequence."""

    def __init__(self, seq: Any, slc: Slice) -> None:
        self._items = seq
        self._slice = slc

    @property
    def _positions(self) -> range:
        return self._slice.rng(len(self._items))

    def __len__(self) -> int:
        return len(self._positions)

    def __iter__(self) -> Iterator[_T]:
        return (self._items[position] for position in self._positions)

    def __getitem__(self, slc: Any) -> Any:
        if isinstance(slc, slice):
            return SlicedSequence(self._items, Slice(slc, self._slice))
        return self._items[self._positions[slc]]

    def __str__(self) -> str:
        return str(list(self))

    __repr__ = __str__


class SlicedMutableSequence(SlicedSequence[_T], MutableSequence[_T]):
    """A view through which the sequence can be changed."""

    def __setitem__(self, index: Any, ast: Any) -> None:
        self._items[self._positions[index]] = ast

    def __delitem__(self, index: Any) -> None:
        del self._items[self._positions[index]]

    def insert(self, index: int, value: _T) -> None:
        self._items.insert(self._positions[index], value)
