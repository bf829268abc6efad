"""A propagator as the native module calls it."""

from collections.abc import Callable
from typing import Any

from ._native import Engine
from .propagator import Propagator
from .symbolic_atoms import SymbolicAtoms


def _method(propagator: object, name: str) -> Callable[..., Any] | None:
    """The method, unless it is missing or is the base class's, which does nothing."""
    method = getattr(propagator, name, None)
    return None if getattr(method, "__func__", None) is getattr(Propagator, name) else method


class Registration:
    """The native module refers to this weakly, so a `Control` and its open call keep it."""

    def __init__(self, engine: Engine, propagator: object) -> None:
        self.symbolic_atoms = SymbolicAtoms(engine)
        self.init = _method(propagator, "init")
        self.propagate = _method(propagator, "propagate")
        self.undo = _method(propagator, "undo")
        self.check = _method(propagator, "check")
        self.decide = _method(propagator, "decide")
