"""The classes in Python of values that the native module hands out."""

from enum import Enum
from functools import total_ordering
from typing import Any


@total_ordering
class OrderedEnum(Enum):
    """An enum whose members are ordered by value."""

    def __lt__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return bool(self.value < other.value)


class SymbolType(OrderedEnum):
    """The sorts of symbol."""

    # The native module relies on this order.
    Infimum = 0
    Number = 1
    String = 4
    Function = 5
    Supremum = 7


class ModelType(OrderedEnum):
    """What a model holds."""

    StableModel = 0
    BraveConsequences = 1
    CautiousConsequences = 2


class SymbolList(list[Any]):
    """The symbols of a model."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"[{', '.join(map(str, self))}]"
