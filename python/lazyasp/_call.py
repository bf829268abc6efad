"""What happens behind a handle: the steps of a search, its callbacks, and its thread."""

from collections.abc import Callable, Sequence
from queue import SimpleQueue
from threading import Event, RLock, Thread, current_thread
from time import perf_counter
from typing import NamedTuple

from ._ledger import Ledger
from ._native import Model, Search
from ._output import Output
from .statistics import StatisticsMap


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

    def __init__(
        self,
        search: Search,
        nogoods: list[list[int]],
        callbacks: Callbacks,
        ledger: Ledger,
        output: Output | None,
    ) -> None:
        self.result: SolveResult | None = None
        self.core: list[int] = []
        self.last: Model | None = None
        self._search = search
        self._nogoods = nogoods
        self._callbacks = callbacks
        self._ledger = ledger
        self._output = output
        self._start = self._first = self._latest = perf_counter()
        self._has_model = self._has_enough = self._is_stepping = self._is_cancelled = False
        self._lock = RLock()
        if output:
            output.start_call(search)

    def step(self) -> Model | None:
        """The next model, or `None` once the call has ended."""
        with self._lock:
            if self.result:
                return None
            if self._is_stepping:
                raise RuntimeError("a callback cannot go on with its own search")
            self._is_stepping = True
            try:
                model = self._next_model()
            except BaseException:
                self._end(is_cut_short=True)
                raise
            finally:
                self._is_stepping = False
            if model is None:
                self._finish()
            return model

    def run(self) -> SolveResult:
        while not self.result:
            self.step()
        return self.result

    def stop(self) -> None:
        """Makes the running step, or else the next, end the call."""
        self._is_cancelled = True
        self._search.stop()

    def cancel(self) -> None:
        self.stop()
        with self._lock:
            # Inside a callback or a signal handler, the step that is under way ends the call.
            if not self._is_stepping:
                self.step()

    def _next_model(self) -> Model | None:
        while self._nogoods:
            self._search.forbid(self._nogoods.pop())
        while not (self._has_enough or self._is_cancelled):
            found = self._search.next()
            if isinstance(found, Model):
                self._latest = perf_counter()
                if not self._has_model:
                    self._first, self._has_model = self._latest, True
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
        return None

    def _end(self, is_cut_short: bool) -> SolveResult:
        try:
            summary = self._search.summary()
            interrupted = summary.interrupted or is_cut_short and not summary.exhausted
            self.result = result = SolveResult(summary.found > 0, summary.exhausted, interrupted)
            self.core, self.last = summary.core, summary.last
            self._ledger.record(summary, self._start, self._first, self._latest)
            if self._output:
                self._output.end_call(summary)
        finally:
            self._search.close()
        return result

    def _finish(self) -> None:
        result, callbacks = self._end(self._is_cancelled and not self._has_enough), self._callbacks
        if callbacks.on_statistics:
            callbacks.on_statistics(self._ledger.user_step, self._ledger.user_accu)
        if callbacks.on_finish:
            callbacks.on_finish(result)
        if callbacks.on_core and result.unsatisfiable:
            callbacks.on_core(list(self.core))
        if callbacks.on_last and self.last:
            callbacks.on_last(self.last)


class Background:
    """A thread that makes one step of a call for each request, or else all steps at once."""

    def __init__(self, call: Call, yields: bool) -> None:
        self.model: Model | None = None
        self.error: BaseException | None = None
        self._call = call
        self._ready = Event()
        self._requests: SimpleQueue[None] = SimpleQueue()
        self._thread = Thread(target=self._serve, args=(yields,), name="lazyasp", daemon=True)
        self._thread.start()

    def _serve(self, yields: bool) -> None:
        try:
            while yields and (model := self._call.step()) is not None:
                self.model = model
                self._ready.set()
                self._requests.get()
            self._call.run()
        except BaseException as error:  # noqa: BLE001 - the handle raises it
            self.error = error
        finally:
            self._ready.set()

    def request(self) -> None:
        self._ready.clear()
        self._requests.put(None)
        # Another thread may have cancelled the call just before.
        if self._call.result:
            self.cancel()
            self._ready.set()

    def wait(self, timeout: float | None) -> bool:
        if self._thread is current_thread():
            raise RuntimeError("a callback cannot wait for its own search")
        return self._ready.wait(timeout)

    def cancel(self) -> None:
        self._call.stop()
        self._requests.put(None)
        if self._thread is not current_thread():
            self._thread.join()
