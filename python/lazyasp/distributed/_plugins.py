"""What runs on the cluster.

The program travels as a worker plugin, which the scheduler gives to each worker once, also to
those that come later. Scattered data would be lost with its last worker. Dask's own calls for that
wait for every worker, so the scheduler makes them in the background.
"""

import asyncio
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from threading import Lock
from types import MethodType
from typing import Any

from distributed import Client, Scheduler, SchedulerPlugin, Worker, WorkerPlugin, get_worker
from distributed.core import Status
from distributed.metrics import time as dask_time
from distributed.scheduler import WorkerState, heartbeat_interval

from .._native import Share
from ._cubes import Order, Outcome

# The seconds that anything here waits for a worker, or for a program that is on its way.
_SHORT_WAIT = 1.0


class Resident(WorkerPlugin):
    """A program on a worker, with its solvers."""

    def __init__(self, job: str, aspif: bytes) -> None:
        self._job = job
        self._aspif = aspif
        self._share: Share | None = None
        self._is_stopped = False
        self.is_set_up = False

    def setup(self, worker: Worker) -> None:
        # This runs on the worker's event loop, so the first task reads the program.
        self._lock = Lock()
        self._watching = asyncio.ensure_future(self._watch(worker))
        self.is_set_up = True

    def teardown(self, worker: Worker) -> None:
        self._is_stopped = True
        self._watching.cancel()
        if self._share:
            self._share.stop()

    async def _watch(self, worker: Worker) -> None:
        for tenths in count(1):
            await asyncio.sleep(0.1)
            # Dask cannot spill a solver, and starts no task until the memory is back.
            if worker.status == Status.paused and self._share:
                self._share.free_solvers()
            # A worker that was out of reach has missed the end of the job.
            if tenths % 100 == 0:
                with suppress(OSError):
                    if not await worker.scheduler.lazyasp_has_job(job=self._job):
                        await worker.plugin_remove(self._job)

    def work(self, cube: bytes, order: Order) -> Outcome | None:
        with self._lock:
            if self._share is None:
                self._share, self._aspif = Share(self._aspif), b""
        return None if self._is_stopped else Outcome(**self._share.work(cube, order))


def work(job: str, cube: bytes, order: Order) -> Outcome | str:
    """The task. If its worker does not have the program, it returns that worker's address."""
    worker, deadline = get_worker(), time.monotonic() + _SHORT_WAIT
    while time.monotonic() < deadline:
        resident = worker.plugins.get(job)
        if isinstance(resident, Resident) and resident.is_set_up:
            return resident.work(cube, order) or worker.address
        time.sleep(0.002)
    return worker.address


class Keeper(SchedulerPlugin):
    """A job on the scheduler. It also ends when its client is gone, since no task would stop."""

    def __init__(self, job: str, client: str, aspif: bytes) -> None:
        self._job = job
        self._client = client
        self._resident = pickle.dumps(Resident(job, aspif))
        self._ending: asyncio.Future[None] | None = None

    def start(self, scheduler: Scheduler) -> None:  # type: ignore[override]
        for handler in (lazyasp_has_job, lazyasp_survey, lazyasp_end):
            scheduler.handlers[handler.__name__] = MethodType(handler, scheduler)
        self.delivery = asyncio.ensure_future(self._deliver(scheduler))

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self._client:
            self.end(scheduler)

    def end(self, scheduler: Scheduler) -> "asyncio.Future[None]":
        self._ending = self._ending or asyncio.ensure_future(self._withdraw(scheduler))
        return self._ending

    async def _deliver(self, scheduler: Scheduler) -> None:
        # Dask raises if a worker has just died, but the others get the plugin.
        with suppress(OSError):
            await scheduler.register_worker_plugin(
                None, self._resident, self._job, idempotent=False
            )

    async def _withdraw(self, scheduler: Scheduler) -> None:
        await asyncio.wait([self.delivery], timeout=_SHORT_WAIT)
        with suppress(ValueError):
            scheduler.remove_plugin(self._job)
        with suppress(ValueError, OSError):
            await scheduler.unregister_worker_plugin(None, self._job)


def ask(client: Client, handler: Callable[[Scheduler, str], Any], job: str) -> Any:
    """Has the scheduler call one of the functions below, which a `Keeper` has made known to it."""
    return client.sync(getattr(client.scheduler, handler.__name__), job=job)


def lazyasp_has_job(scheduler: Scheduler, job: str) -> bool:
    return job in scheduler.plugins


async def lazyasp_end(scheduler: Scheduler, job: str) -> None:
    if isinstance(keeper := scheduler.plugins.get(job), Keeper):
        await asyncio.wait([keeper.end(scheduler)], timeout=_SHORT_WAIT)


def lazyasp_survey(scheduler: Scheduler, job: str) -> dict[str, Any]:
    """Whether the program is still on its way, and the fields of a `Report` for each worker."""
    heard_by = dask_time() - heartbeat_interval(len(scheduler.workers))

    def report(worker: WorkerState) -> dict[str, Any]:
        own = [t for t in worker.processing if isinstance(t.key, tuple) and t.key[0] == job]
        return {
            "address": worker.address,
            "threads": worker.nthreads,
            "silence": heard_by - worker.last_seen,
            "is_paused": worker.status == Status.paused,
            "memory_limit": worker.memory_limit,
            "running": [task.key for task in own if task in worker.executing],
            "waiting": [task.key for task in own if task not in worker.executing],
        }

    keeper = scheduler.plugins.get(job)
    return {
        "is_delivering": isinstance(keeper, Keeper) and not keeper.delivery.done(),
        "workers": [report(worker) for worker in scheduler.workers.values()],
    }
