"""Spreads the search of one program over a Dask cluster.

Each function takes the text of a program, and a client or the address of a scheduler. Without one,
it starts a local cluster for the length of the call.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager

try:
    from distributed import Client
except ImportError as _error:
    raise ImportError("lazyasp.distributed needs Dask: pip install 'lazyasp[dask]'") from _error

from .._native import Symbol
from ..control import Control
from ._job import Job, connect

__all__ = ["answer_sets", "count", "optimize", "solve"]


def _ground(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError("a cluster takes the text of a program, and no Control or propagator")
    control = Control()
    control.add(text)
    if any(script.callable("main") for script in control._scripts):
        raise RuntimeError("a cluster cannot run a script's main, or a propagator that it registers")
    control.ground()
    return control._engine.aspif()


@contextmanager
def _started(aspif: bytes, client: Client | str | None) -> Iterator[Job]:
    with connect(client) as connected, Job(aspif, connected) as job:
        yield job


def count(text: str, client: Client | str | None = None) -> int:
    """The number of answer sets, whatever their cost."""
    with _started(_ground(text), client) as job:
        return job.count()


def answer_sets(text: str, client: Client | str | None = None) -> Iterator[list[Symbol]]:
    """The shown symbols of each answer set. Closing or dropping the iterator stops the workers."""
    aspif = _ground(text)

    def stream() -> Iterator[list[Symbol]]:
        with _started(aspif, client) as job, closing(job.answer_sets([])) as answers:
            for answer, _ in answers:
                yield answer

    return stream()


def solve(text: str, client: Client | str | None = None) -> list[Symbol] | None:
    """The shown symbols of some answer set, if there is one."""
    with _started(_ground(text), client) as job, closing(job.answer_sets([], 1)) as answers:
        return next((answer for answer, _ in answers), None)


def optimize(
    text: str, client: Client | str | None = None
) -> tuple[list[Symbol], list[int]] | None:
    """An answer set of least cost, if there is one, and its cost from the highest priority."""
    with _started(_ground(text), client) as job:
        best = None
        for improvement in job.improvements([]):
            best = improvement
        return best
