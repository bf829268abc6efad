"""Theory atoms are not implemented. The names exist so that programs can import them."""

from ._unsupported import Unsupported
from .core import OrderedEnum

__all__ = ["TheoryAtom", "TheoryElement", "TheoryTerm", "TheoryTermType"]


class TheoryTermType(OrderedEnum):
    Tuple = 0
    List = 1
    Set = 2
    Function = 3
    Number = 4
    Symbol = 5


class TheoryAtom(Unsupported): ...


class TheoryElement(Unsupported): ...


class TheoryTerm(Unsupported): ...
