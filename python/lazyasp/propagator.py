"""Propagators are not implemented. The names exist so that programs can import them."""

from ._unsupported import Unsupported
from .core import OrderedEnum

__all__ = [
    "Assignment", "PropagateControl", "PropagateInit", "Propagator", "PropagatorCheckMode",
    "PropagatorUndoMode", "Trail",
]  # fmt: skip


class PropagatorCheckMode(OrderedEnum):
    Off = 0
    Total = 1
    Fixpoint = 2
    Both = 3


class PropagatorUndoMode(OrderedEnum):
    Default = 0
    Always = 1


class Propagator:
    """A base class. It is `Control.register_propagator` that raises."""


class Assignment(Unsupported): ...


class PropagateControl(Unsupported): ...


class PropagateInit(Unsupported): ...


class Trail(Unsupported): ...
