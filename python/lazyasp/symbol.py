"""Ground terms."""

from ._native import Function, Number, String, Symbol, Tuple_
from ._native import parse as _parse
from ._values import SymbolType
from .core import Logger

__all__ = [
    "Function", "Infimum", "Number", "String", "Supremum", "Symbol", "SymbolType", "Tuple_",
    "parse_term",
]  # fmt: skip

Infimum: Symbol = _parse("#inf")
Supremum: Symbol = _parse("#sup")


def parse_term(string: str, logger: Logger | None = None, message_limit: int = 20) -> Symbol:
    """Reads one ground term and does its arithmetic. All faults are in the `RuntimeError`."""
    return _parse(string)
