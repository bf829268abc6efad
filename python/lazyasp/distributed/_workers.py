"""Which workers a job can count on, and when it gives up.

Dask leaves a task with a worker that is paused, and for minutes with one that does not answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from time import monotonic

from dask.utils import format_bytes
from distributed import Client

from ._plugins import ask, lazyasp_survey

Key = tuple[str, int]

SURVEY_INTERVAL = 1.0

SILENCE = 3.0
"""A worker whose heartbeat is so many seconds late gets no tasks."""

PATIENCE = 20.0
"""A job fails when it has workers, but none of them could work for so many seconds."""


@dataclass(frozen=True)
class Report:
    """What the scheduler knows of a worker."""

    address: str
    threads: int
    silence: float
    is_paused: bool
    memory_limit: int
    running: Sequence[Key]
    waiting: Sequence[Key]

    @property
    def is_silent(self) -> bool:
        return self.silence > SILENCE


class Workers:
    """The workers of a cluster, as of the last survey."""

    def __init__(self, client: Client, job: str) -> None:
        self._client = client
        self._job = job
        self._reports: list[Report] = []
        self._is_delivering = True
        # When each worker was last found to be without the program.
        self._lacking: dict[str, float] = {}
        self._waiting_on_paused: set[Key] = set()
        self._surveyed = float("-inf")
        self._stuck_since: float | None = None
        self.usable: frozenset[str] = frozenset()
        self.threads = 1
        # The tasks that their worker is not going to finish.
        self.stranded: set[Key] = set()

    @property
    def is_survey_due(self) -> bool:
        return monotonic() - self._surveyed >= SURVEY_INTERVAL

    @property
    def restriction(self) -> frozenset[str] | None:
        """The workers for a new task, unless Dask can choose. It avoids paused ones by itself."""
        has_unfit = any(r.is_silent or self._lacks_program(r) for r in self._reports)
        return self.usable if has_unfit and self.usable else None

    def note_lacking(self, address: str) -> None:
        if not self._is_delivering:
            self._lacking[address] = monotonic()

    def note_outcome(self) -> None:
        self._stuck_since = None

    def _lacks_program(self, report: Report) -> bool:
        # It is tried again after a while, since the program may only have been late.
        return monotonic() - self._lacking.get(report.address, float("-inf")) < 3 * PATIENCE

    def survey(self) -> None:
        """Asks the scheduler, and raises `RuntimeError` if the job has been stuck for too long."""
        found = ask(self._client, lazyasp_survey, self._job)
        self._surveyed, self._is_delivering = monotonic(), found["is_delivering"]
        self._reports = reports = [Report(**fields) for fields in found["workers"]]
        usable = [r for r in reports if not (r.is_silent or r.is_paused or self._lacks_program(r))]
        self.usable = frozenset(report.address for report in usable)
        self.threads = max(1, sum(report.threads for report in usable))

        # Only a heartbeat tells that a task has started, so one survey does not show that it waits.
        waiting = {key for report in reports if report.is_paused for key in report.waiting}
        self.stranded = waiting & self._waiting_on_paused
        self.stranded.update(
            key for r in reports if r.is_silent for key in (*r.running, *r.waiting)
        )
        self._waiting_on_paused = waiting

        # A cluster without workers may be starting or scaling up, so it is waited for.
        if usable or not reports or any(r.running and not r.is_silent for r in reports):
            self._stuck_since = None
        elif self._stuck_since is None:
            self._stuck_since = self._surveyed
        elif self._surveyed - self._stuck_since > PATIENCE:
            faults = "; ".join(f"{report.address} {_fault(report)}" for report in reports[:5])
            raise RuntimeError(f"no worker could search for {PATIENCE:g} seconds: {faults}")


def _fault(report: Report) -> str:
    if report.is_silent:
        return "does not answer"
    if report.is_paused:
        return f"is paused near its memory limit of {format_bytes(report.memory_limit)}"
    return "has lost the program"
