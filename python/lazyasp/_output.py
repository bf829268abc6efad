"""The command's output, kept in step with what Python code prints."""

import sys
from collections.abc import Callable
from functools import partial

from ._native import Model, Search, Summary, Transcript

ModelPrinter = Callable[[Model, Callable[[], None]], None]


def flush() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()


class Output:
    def __init__(self, transcript: Transcript, print_model: ModelPrinter | None = None) -> None:
        self._transcript = transcript
        self._print_model = print_model
        self._error: BaseException | None = None

    def start_call(self, search: Search) -> None:
        flush()
        self._transcript.start_call(search)

    def model(self, model: Model) -> None:
        flush()
        printer = self._print_model and partial(self._print, self._print_model, model)
        self._transcript.model(model, printer)
        self._check()

    def lower_bound(self, bound: list[int]) -> None:
        flush()
        self._transcript.lower_bound(bound)

    def end_call(self, summary: Summary) -> None:
        flush()
        self._transcript.end_call(summary)
        self._check()

    def _print(self, print_model: ModelPrinter, model: Model, line: str) -> None:
        try:
            print_model(model, partial(print, line, end=""))
            flush()
        except BaseException as error:  # noqa: BLE001 - it is raised once the report is whole
            self._error = error

    def _check(self) -> None:
        error, self._error = self._error, None
        if error:
            raise error
