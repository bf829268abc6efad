"""The open tasks of a job, which are moved away from workers that would keep them waiting.

A task that is moved gets a new key, and the old one is dropped, so only one outcome is ever used.
One whose worker dies is left to Dask, which runs it again as often as `allowed-failures` says.
"""

import asyncio
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from queue import Empty, SimpleQueue
from typing import Any

from distributed import Client, Future

from . import _workers
from ._cubes import Order, Outcome
from ._plugins import work
from ._workers import Key, Workers


@dataclass(frozen=True)
class Task:
    cube: bytes
    order: Order
    is_lead: bool


@dataclass(frozen=True)
class _Attempt:
    task: Task
    future: "Future[Any]"
    restriction: frozenset[str] | None


class Tasks:
    def __init__(self, client: Client, job: str, numbers: "count[int]") -> None:
        self._client = client
        self._job = job
        self._numbers = numbers
        self._open: dict[Key, _Attempt] = {}
        self._finished: SimpleQueue[Key] = SimpleQueue()
        self._fetching_time = _workers.SILENCE
        self.workers = Workers(client, job)
        self.workers.survey()

    def __iter__(self) -> Iterator[Task]:
        return (attempt.task for attempt in self._open.values())

    def submit(self, task: Task) -> None:
        key, restriction = (self._job, next(self._numbers)), self.workers.restriction
        future = self._client.submit(
            work, self._job, task.cube, task.order, key=key, workers=restriction and [*restriction]
        )
        self._open[key] = _Attempt(task, future, restriction)
        finished = self._finished
        future.add_done_callback(lambda _: finished.put(key))

    def wait(self) -> tuple[Task, Outcome]:
        """The next task to finish, which is then no longer open."""
        while True:
            if self.workers.is_survey_due:
                self._move_stranded()
            try:
                key = self._finished.get(timeout=_workers.SURVEY_INTERVAL / 4)
            except Empty:
                continue
            if attempt := self._open.pop(key, None):
                if outcome := self._fetch(attempt.future):
                    return attempt.task, outcome
                self.submit(attempt.task)

    def close(self) -> None:
        for attempt in self._open.values():
            attempt.future.release()

    def _fetch(self, future: "Future[Any]") -> Outcome | None:
        """The outcome of a finished task, unless its worker cannot give one."""
        try:
            result = future.result(self._fetching_time)
        except (TimeoutError, asyncio.TimeoutError):
            # A slow network has to get its outcomes through in the end.
            self._fetching_time *= 1.5
            self._move_stranded()
            return None
        finally:
            future.release()
        if isinstance(result, Outcome):
            self.workers.note_outcome()
            return result
        self.workers.note_lacking(result)
        return None

    def _move_stranded(self) -> None:
        self.workers.survey()
        if not (usable := self.workers.usable):
            return
        for key, attempt in list(self._open.items()):
            has_no_worker = attempt.restriction is not None and not attempt.restriction & usable
            if key in self.workers.stranded or has_no_worker and not attempt.future.done():
                self._open.pop(key).future.release()
                self.submit(attempt.task)
