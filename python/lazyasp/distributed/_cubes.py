"""What a task is asked and what it returns, and when a cube is split. Nothing here needs Dask.

A task's outcome has what it found, and a cube with exactly what is left. So the answer sets stay
complete and distinct as long as one outcome of each task is used, however often Dask runs it.
"""

from dataclasses import dataclass

WHOLE = b""
"""The cube that has all answer sets."""

NO_LIMIT = 2**64 - 1


@dataclass(frozen=True)
class Order:
    """The native module documents the fields."""

    bound: list[int]
    optimal: bool = False
    lists: bool = True
    is_urgent: bool = True
    counts: bool = False
    limit: int = NO_LIMIT
    seconds: float = 0.0


@dataclass(frozen=True)
class Outcome:
    count: int
    counted: int
    answers: bytes
    costs: list[int]
    rest: bytes | None
    halves: tuple[bytes, bytes] | None


def budget(elapsed: float) -> float:
    """The seconds for a task. It grows, so that any single step of a search fits in the end."""
    return max(0.05, elapsed / 10)


def successors(outcome: Outcome, others: int, threads: int) -> list[bytes]:
    """The cubes to go on with, while so many other cubes are open.

    Two for each thread hide the trip to the client. More would only repeat work in the halves.
    """
    if outcome.halves and others + 2 <= 2 * threads:
        return list(outcome.halves)
    return [] if outcome.rest is None else [outcome.rest]
