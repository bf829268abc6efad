"""The client's side of one program on a cluster."""

import logging
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from itertools import count
from time import monotonic
from uuid import uuid4

from distributed import Client, LocalCluster

from .._native import Share, Symbol
from ._cubes import NO_LIMIT, WHOLE, Order, Outcome, budget, successors
from ._plugins import Keeper, ask, lazyasp_end
from ._tasks import Task, Tasks

Answer = tuple[list[Symbol], list[int]]


@contextmanager
def connect(client: Client | str | None) -> Iterator[Client]:
    if isinstance(client, Client):
        yield client
    elif client is not None:
        with Client(client, set_as_default=False) as own:
            yield own
    else:
        # The search does not hold Python's lock, so threads will do, and need no `__main__` guard.
        cluster = LocalCluster(
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address=None,
            # Even without a dashboard, the scheduler's HTTP server would take its port.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            memory_limit=0,
            silence_logs=logging.ERROR,
        )
        with cluster, Client(cluster, set_as_default=False) as own:
            yield own


class Job:
    """A program that the workers have for the length of a `with` block."""

    def __init__(self, aspif: bytes, client: Client) -> None:
        self._aspif = aspif
        self._client = client
        self._name = f"lazyasp-{uuid4().hex}"
        self._numbers = count()
        share = Share(aspif)
        self._outputs = share.outputs()
        self.levels = share.levels

    def __enter__(self) -> "Job":
        keeper = Keeper(self._name, self._client.id, self._aspif)
        try:
            self._client.register_plugin(keeper, name=self._name)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        if self._client.status == "running":
            with suppress(OSError, ValueError):
                ask(self._client, lazyasp_end, self._name)

    def _harvests(
        self, order: Callable[[], Order], lead: Order | None = None
    ) -> Generator[Outcome, None, None]:
        """Works through all cubes. A new task starts only when an outcome is asked for.

        Beside them, a task with the order `lead` tries the whole program, for ever longer times.
        """
        start, tasks = monotonic(), Tasks(self._client, self._name, self._numbers)

        def submit(cube: bytes, is_lead: bool) -> None:
            elapsed = monotonic() - start
            if lead and is_lead:
                timed = replace(lead, seconds=10 * budget(elapsed))
            else:
                timed = replace(order(), seconds=budget(elapsed))
            tasks.submit(Task(cube, timed, is_lead))

        with closing(tasks):
            if lead:
                submit(WHOLE, True)
            submit(WHOLE, False)
            while not all(task.is_lead for task in tasks):
                task, outcome = tasks.wait()
                yield outcome
                if not task.is_lead:
                    others = sum(not other.is_lead for other in tasks)
                    for cube in successors(outcome, others, tasks.workers.threads):
                        submit(cube, False)
                elif outcome.rest is None:
                    return
                else:
                    submit(WHOLE, True)

    def _answers(self, outcome: Outcome) -> Iterator[Answer]:
        for at, answer in enumerate(Share.unpack(outcome.answers, self._outputs)):
            yield answer, outcome.costs[at * self.levels : (at + 1) * self.levels]

    def counts(self, bound: list[int]) -> Iterator[int]:
        """Numbers that add up to that of the answer sets within a bound on the cost."""
        return (outcome.count for outcome in self._harvests(lambda: Order(bound, lists=False)))

    def count(self) -> int:
        """The number of all answer sets, of which the counter takes the cubes that it can."""
        outcomes = self._harvests(lambda: Order([], lists=False, counts=True))
        return sum(outcome.count + outcome.counted for outcome in outcomes)

    def answer_sets(self, bound: list[int], limit: int = NO_LIMIT) -> Generator[Answer, None, None]:
        """All within the bound. A task that has found `limit` of them returns at once."""
        with closing(self._harvests(lambda: Order(bound, limit=limit))) as outcomes:
            for outcome in outcomes:
                yield from self._answers(outcome)

    def improvements(self, bound: list[int]) -> Generator[Answer, None, None]:
        """Ever cheaper answer sets, of which the last is optimal.

        Each cube only looks for what beats the best so far. That leaves no room for core-guided
        search, which some optima need, so the lead goes without that bound.
        """
        if not self.levels:
            with closing(self.answer_sets(bound, 1)) as answers:
                first = next(answers, None)
            yield from filter(None, [first])
            return
        best: list[int] | None = None

        def order() -> Order:
            return Order([*best[:-1], best[-1] - 1] if best else bound, optimal=True)

        with closing(
            self._harvests(order, Order(bound, optimal=True, is_urgent=False))
        ) as outcomes:
            for outcome in outcomes:
                for answer, cost in self._answers(outcome):
                    if best is None or cost < best:
                        best = cost
                        yield answer, cost
