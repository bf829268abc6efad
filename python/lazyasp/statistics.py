"""The user's own statistics: nested maps and arrays of floats."""

from collections.abc import Iterable, Iterator, Mapping, MutableMapping, MutableSequence, Sequence
from typing import Any, Union, cast

__all__ = ["StatisticsArray", "StatisticsMap", "StatisticsValue"]

StatisticsValue = Union["StatisticsArray", "StatisticsMap", float]


def _merged(old: StatisticsValue | None, new: Any) -> StatisticsValue:
    """A map or an array is updated in place. A callable gets the old number, or `None`."""
    if isinstance(new, str | bytes):
        raise TypeError("a statistic cannot be a string")
    if isinstance(new, Mapping | Sequence):
        kind = StatisticsMap if isinstance(new, Mapping) else StatisticsArray
        container = kind() if old is None else old
        if not isinstance(container, kind):
            raise TypeError("a statistic cannot change its type")
        if container is not new:
            container.update(cast(Any, new))
        return container
    if isinstance(old, StatisticsArray | StatisticsMap):
        raise TypeError("a statistic cannot change its type")
    return float(new(old) if callable(new) else new)


def plain(value: StatisticsValue) -> Any:
    """A copy made of dicts, lists and floats."""
    if isinstance(value, StatisticsMap):
        return {name: plain(item) for name, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, StatisticsArray) else value


class StatisticsArray(MutableSequence[StatisticsValue]):
    """A list of statistics. An item keeps its type, and a map or an array is updated in place."""

    def __init__(self) -> None:
        self._items: list[StatisticsValue] = []

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        self._items[index] = _merged(self._items[index], value)

    def __delitem__(self, index: Any) -> None:
        del self._items[index]

    def insert(self, index: int, value: Any) -> None:
        self._items.insert(index, _merged(None, value))

    def append(self, value: Any) -> None:
        self._items.append(_merged(None, value))

    def reverse(self) -> None:
        self._items.reverse()

    def extend(self, values: Iterable[Any]) -> None:
        for value in list(values):
            self.append(value)

    def update(self, values: Sequence[Any]) -> None:
        """Updates the first items, and appends those that are new."""
        for index, value in enumerate(values):
            if index < len(self):
                self[index] = value
            else:
                self.append(value)


class StatisticsMap(MutableMapping[str, StatisticsValue]):
    """Statistics by name. An item keeps its type, and a map or an array is updated in place."""

    def __init__(self) -> None:
        self._items: dict[str, StatisticsValue] = {}

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __getitem__(self, name: str) -> Any:
        return self._items[name]

    def __setitem__(self, name: str, value: Any) -> None:
        self._items[name] = _merged(self._items.get(name), value)

    def __delitem__(self, name: str) -> None:
        del self._items[name]
