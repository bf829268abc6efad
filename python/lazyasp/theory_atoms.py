"""Ground theory atoms, as `Control.theory_atoms` gives them. They stay valid after their step."""

from ._native import TheoryAtom, TheoryElement, TheoryTerm
from .core import OrderedEnum

__all__ = ["TheoryAtom", "TheoryElement", "TheoryTerm", "TheoryTermType"]


class TheoryTermType(OrderedEnum):
    """The sorts of theory terms. An operation is a function, and a string is a symbol."""

    Tuple = 0
    List = 1
    Set = 2
    Function = 3
    Number = 4
    Symbol = 5
