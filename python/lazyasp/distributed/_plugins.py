"""What runs on the cluster.

The program travels as a worker plugin, which the scheduler gives to each worker once, also to
those that come later. Scattered data would be lost with its last worker.
"""

import asyncio
from contextlib import suppress
from threading import Lock

from distributed import Scheduler, SchedulerPlugin, Worker, WorkerPlugin, get_worker

from .._native import Share
from ._cubes import Order, Outcome


class Resident(WorkerPlugin):
    """A program on a worker, with its solvers."""

    def __init__(self, aspif: bytes) -> None:
        self._aspif = aspif
        self._share: Share | None = None
        self._is_stopped = False

    def setup(self, worker: Worker) -> None:
        # This runs on the worker's event loop, so the first task reads the program.
        self._lock = Lock()

    def teardown(self, worker: Worker) -> None:
        self._is_stopped = True
        if self._share:
            self._share.stop()

    def work(self, cube: bytes, order: Order) -> Outcome | None:
        with self._lock:
            if self._share is None:
                self._share, self._aspif = Share(self._aspif), b""
        return None if self._is_stopped else Outcome(**self._share.work(cube, order))


def work(job: str, cube: bytes, order: Order) -> Outcome | None:
    """The task. It has no outcome once its job has ended."""
    resident = get_worker().plugins.get(job)
    return resident.work(cube, order) if isinstance(resident, Resident) else None


class Janitor(SchedulerPlugin):
    """Ends a job whose client is gone, since Dask does not stop a task that is running."""

    def __init__(self, job: str, client: str) -> None:
        self._job = job
        self._client = client

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self._client:
            self._sweeping = asyncio.ensure_future(self._sweep(scheduler))

    async def _sweep(self, scheduler: Scheduler) -> None:
        with suppress(ValueError, OSError):
            await scheduler.unregister_worker_plugin(None, self._job)
        with suppress(ValueError):
            scheduler.remove_plugin(self._job)
