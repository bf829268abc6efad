"""What the attributes of nodes hold, beside nodes, numbers, strings and symbols."""

from collections.abc import MutableSequence, Sequence
from functools import total_ordering
from typing import Any, NamedTuple, TypeAlias

from .._native import AST, Children, Symbol


class Position(NamedTuple):
    """A place in a file. Lines and columns count from 1, and columns in bytes."""

    filename: str
    line: int
    column: int


class Location(NamedTuple):
    """A stretch of a file. `end` is one past its last byte."""

    begin: Position
    end: Position


class _View(Children):
    """A list in a node. It sees changes to the node, and changes to it change the node."""

    __slots__ = ()

    def __repr__(self) -> str:
        return repr(list(self))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy belongs to no node, and so is a plain list."""
        return list, (list(self),)


@total_ordering
class ASTSequence(_View, MutableSequence[AST]):
    """The children in one attribute of a node. It equals any sequence of equal nodes."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __lt__(self, other: Sequence[AST]) -> bool:
        return list(self) < list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))


class StrSequence(_View, MutableSequence[str]):
    """The operators in one attribute of a node."""

    __slots__ = ()


ASTValue: TypeAlias = str | int | Symbol | Location | AST | Sequence[str] | Sequence[AST] | None
