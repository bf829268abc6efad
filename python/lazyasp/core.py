"""Messages, truth values and the version."""

from collections.abc import Callable

from ._values import OrderedEnum

__all__ = ["Logger", "MessageCode", "OrderedEnum", "TruthValue", "version"]


class MessageCode(OrderedEnum):
    """What a message is about."""

    OperationUndefined = 0
    RuntimeError = 1
    AtomUndefined = 2
    FileIncluded = 3
    VariableUnbounded = 4
    GlobalVariable = 5
    Other = 6


class TruthValue(OrderedEnum):
    """The value of an external atom."""

    Free = 0
    True_ = 1
    False_ = 2
    Release = 3


Logger = Callable[[MessageCode, str], None]


def version() -> tuple[int, int, int]:
    """The release of clingo whose API this is. lazyasp's own is `lazyasp.lazyasp_version`."""
    return (5, 8, 3)
