"""What happens behind a handle: the steps of a search, its callbacks, and its thread."""

import _thread
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import RLock
from time import monotonic
from typing import NamedTuple

from ._native import Model, Search, Summary
from ._output import Output
from ._registration import Registration
from ._statistics_tree import StatisticsTree
from .statistics import StatisticsMap

# A signal that comes just before a wait does not end it, so no single wait is longer than this.
_LONGEST_WAIT = 0.05


class SolveResult:
    """How a solve call has ended."""

    def __init__(self, found: bool, exhausted: bool, interrupted: bool) -> None:
        self._found = found
        self._exhausted = exhausted
        self._interrupted = interrupted

    @property
    def satisfiable(self) -> bool | None:
        """Whether there is a model, or `None` if that is unknown."""
        return None if self.unknown else self._found

    @property
    def unsatisfiable(self) -> bool | None:
        """Whether there is no model, or `None` if that is unknown."""
        return None if self.unknown else not self._found

    @property
    def unknown(self) -> bool:
        """Whether the search ended before it knew."""
        return not (self._found or self._exhausted)

    @property
    def exhausted(self) -> bool:
        """Whether nothing was left to search."""
        return self._exhausted

    @property
    def interrupted(self) -> bool:
        """Whether the search was interrupted or cancelled."""
        return self._interrupted

    def __str__(self) -> str:
        return "UNKNOWN" if self.unknown else "SAT" if self._found else "UNSAT"

    def __repr__(self) -> str:
        status = 0 if self.unknown else 1 if self._found else 2
        return f"SolveResult({status + 4 * self._exhausted + 8 * self._interrupted})"


OnModel = Callable[[Model], bool | None] | None
OnNumbers = Callable[[Sequence[int]], None] | None
OnStatistics = Callable[[StatisticsMap, StatisticsMap], None] | None
OnFinish = Callable[[SolveResult], None] | None
OnLast = Callable[[Model], None] | None


class Callbacks(NamedTuple):
    on_model: OnModel
    on_unsat: OnNumbers
    on_statistics: OnStatistics
    on_finish: OnFinish
    on_core: OnNumbers
    on_last: OnLast


class Call:
    """Steps through a search and runs its callbacks, on one thread at a time.

    However it ends, the Control gets its solver back. If it is dropped, the search sees to that.
    """

    def __init__(self, callbacks: Callbacks, statistics: StatisticsTree, output: Output | None) -> None:
        self.result: SolveResult | None = None
        self.summary: Summary | None = None
        self._search: Search | None = None
        self._callbacks = callbacks
        self._statistics = statistics
        self._output = output
        self._has_enough = self._is_stepping = self._is_cancelled = False
        self._lock = RLock()

    def start(
        self, search: Search, nogoods: list[list[int]], propagators: Sequence[Registration]
    ) -> None:
        self._nogoods, self._propagators, self._search = nogoods, propagators, search
        try:
            if propagators:
                search.start_propagators()
        finally:
            if self._output:
                self._output.start_call(search)

    def step(self) -> Model | None:
        """The next model, or `None` once the call has ended."""
        with self._lock:
            if self.result or not (search := self._search):
                return None
            if self._is_stepping:
                raise RuntimeError("a callback cannot go on with its own search")
            self._is_stepping = True
            try:
                model = self._next_model(search)
            except BaseException:
                self._end(search, is_cut_short=True)
                raise
            finally:
                self._is_stepping = False
            if model is None:
                self._finish(search)
            return model

    def run(self) -> SolveResult:
        while not self.result:
            self.step()
        return self.result

    def stop(self) -> None:
        """Makes the running step, or else the next, end the call."""
        self._is_cancelled = True
        if search := self._search:
            search.stop()

    def cancel(self) -> None:
        self.stop()
        with self._lock:
            # Inside a callback or a signal handler, the step that is under way ends the call.
            if not self._is_stepping:
                self.step()

    def abandon(self) -> None:
        """Ends the call without its last callbacks, since nobody has a handle on it."""
        self.stop()
        with self._lock:
            if self._search:
                self._end(self._search, is_cut_short=True)

    def _next_model(self, search: Search) -> Model | None:
        while self._nogoods:
            search.forbid(self._nogoods.pop())
        while not (self._has_enough or self._is_cancelled):
            found = search.next()
            if isinstance(found, Model):
                if self._callbacks.on_model:
                    verdict = self._callbacks.on_model(found)
                    self._has_enough = verdict is not None and not verdict
                if self._output:
                    self._output.model(found)
                return found
            if found is None:
                break
            if self._callbacks.on_unsat:
                self._callbacks.on_unsat(found)
            if self._output:
                self._output.lower_bound(found)
        if self._propagators:
            search.end_propagators()
        return None

    def _end(self, search: Search, is_cut_short: bool) -> tuple[SolveResult, Summary]:
        try:
            self.summary = summary = search.close(is_cut_short)
            self.result = SolveResult(*summary.outcome)
        finally:
            # Also after a signal in between, the call has ended.
            self._search = None
            self.result = result = self.result or SolveResult(False, False, True)
        self._statistics.end_step()
        if self._output:
            self._output.end_call(summary)
        return result, summary

    def _finish(self, search: Search) -> None:
        result, summary = self._end(search, self._is_cancelled and not self._has_enough)
        callbacks = self._callbacks
        if callbacks.on_statistics:
            callbacks.on_statistics(self._statistics.user_step, self._statistics.user_accu)
        if callbacks.on_finish:
            callbacks.on_finish(result)
        if callbacks.on_core and result.unsatisfiable:
            callbacks.on_core(summary.core)
        if callbacks.on_last and (last := summary.last):
            callbacks.on_last(last)


class Background:
    """A thread that makes one step of a call for each request, or else all steps at once.

    A signal may come between any two lines. So this uses only what is one call of native code,
    unlike the `Thread` and `Event` of `threading`.
    """

    def __init__(self, call: Call, yields: bool) -> None:
        self.model: Model | None = None
        self.error: BaseException | None = None
        self._call = call
        self._is_ready = self._has_ended = False
        self.requests: SimpleQueue[None] = SimpleQueue()
        self._changes: SimpleQueue[None] = SimpleQueue()
        self._thread: int | None = None
        _thread.start_new_thread(self._serve, (yields,))

    def _serve(self, yields: bool) -> None:
        self._thread = _thread.get_ident()
        try:
            while yields and (model := self._call.step()) is not None:
                self.model, self._is_ready = model, True
                self._changes.put(None)
                # An abandoned call sends no request.
                while not self._call.result and not _take(self.requests, 1.0):
                    pass
            self._call.run()
        except BaseException as error:  # noqa: BLE001 - the handle raises it
            self.error = error
        finally:
            self._thread, self._has_ended = None, True
            self._changes.put(None)

    def request(self) -> None:
        self._is_ready = False
        while _take(self._changes, 0):
            pass
        self.requests.put(None)

    def wait(self, timeout: float | None, until_end: bool = False) -> bool:
        if self._thread == _thread.get_ident():
            raise RuntimeError("a callback cannot wait for its own search")
        deadline = float("inf") if timeout is None else monotonic() + timeout
        while not (self._has_ended or self._is_ready and not until_end):
            if (left := deadline - monotonic()) <= 0:
                return False
            _take(self._changes, min(left, _LONGEST_WAIT))
        return True

    def stop(self) -> None:
        self._call.stop()
        self.requests.put(None)

    def cancel(self) -> None:
        self.stop()
        if self._thread != _thread.get_ident():
            self.wait(None, until_end=True)


def _take(queue: SimpleQueue[None], timeout: float) -> bool:
    """Whether there was something to take in time."""
    if timeout or not queue.empty():
        with suppress(Empty):
            queue.get(timeout=timeout)
            return True
    return False
