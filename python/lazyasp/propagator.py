"""Code that takes part in the search, with constraints of its own."""

from collections.abc import Sequence

from ._native import Assignment, PropagateControl, PropagateInit, Trail
from .core import OrderedEnum

__all__ = [
    "Assignment", "PropagateControl", "PropagateInit", "Propagator", "PropagatorCheckMode",
    "PropagatorUndoMode", "Trail",
]  # fmt: skip

# A native class cannot inherit from `Sequence`, and registering it lends it no methods.
for _class in (Assignment, Trail):
    Sequence.register(_class)
    for _name in ("index", "count", "__contains__", "__reversed__"):
        setattr(_class, _name, getattr(Sequence, _name))


class PropagatorCheckMode(OrderedEnum):
    """When `check` is called: never, for total assignments, whenever propagation rests, or both."""

    # The native module relies on these values.
    Off = 0
    Total = 1
    Fixpoint = 2
    Both = 3


class PropagatorUndoMode(OrderedEnum):
    """Whether `undo` is also called for levels on which only a fixpoint was checked."""

    Default = 0
    Always = 1


class Propagator:
    """The methods that `Control.register_propagator` looks for. Any object with some will do.

    The objects that a method gets raise `RuntimeError` once it has returned.
    """

    def init(self, init: PropagateInit) -> None:
        """Comes at the start of each solve call."""

    def propagate(self, control: PropagateControl, changes: Sequence[int]) -> None:
        """Tells of watched literals that have become true."""

    def undo(self, thread_id: int, assignment: Assignment, changes: Sequence[int]) -> None:
        """Takes back the changes of the level `assignment.decision_level`."""

    def check(self, control: PropagateControl) -> None:
        """Comes for each total assignment, or as `PropagateInit.check_mode` says."""

    def decide(self, thread_id: int, assignment: Assignment, fallback: int) -> int:
        """The free literal to decide, or 0 to ask the next propagator."""
        return 0
