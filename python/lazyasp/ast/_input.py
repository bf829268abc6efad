"""Trees from text, and into a Control."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from .._native import AST, Reading, add_node, seal_nodes
from ..core import Logger, MessageCode

if TYPE_CHECKING:
    from ..control import Control

_ASPIF = re.compile(rb"asp \d+ \d+ \d+")


class _Parser:
    """Passes statements to a callback, messages to a logger, and aspif to a Control."""

    def __init__(self, control: "Control | None", logger: Logger | None, limit: int) -> None:
        self._reading = Reading()
        self._control = control
        self._logger = logger
        self._messages_left = limit
        self._has_failed = False

    def _report(self, is_error: bool, text: str) -> None:
        self._has_failed |= is_error
        self._messages_left -= 1
        if self._messages_left < 0:
            return
        if self._logger:
            self._logger(MessageCode.RuntimeError if is_error else MessageCode.FileIncluded, text)
        else:
            print(text, file=sys.stderr)

    def push_text(self, name: str, text: bytes) -> None:
        if self._control is not None and _ASPIF.match(text):
            self._control.add(text.decode())
            text = b""
        self._reading.push_text(name, text)

    def push_file(self, path: str) -> None:
        try:
            if self._control is not None and _is_aspif(path):
                self._control.load(path)
                self._reading.push_text(path, b"")
                return
            is_new = self._reading.push_file(path)
        except (OSError, RuntimeError) as error:
            self._report(True, f"<cmd>: error: file could not be opened:\n  {path}: {error}\n")
            return
        if not is_new:
            self._report(False, f"<cmd>: warning: already included file:\n  {path}\n")

    def run(self, callback: Callable[[AST], object]) -> None:
        for item in self._reading:
            if isinstance(item, AST):
                callback(item)
            else:
                self._report(*item)
        if self._has_failed:
            raise RuntimeError("syntax error")


def _is_aspif(path: str) -> bool:
    """A pipe can be read only once, and is taken for text."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return bool(_ASPIF.match(file.read(64)))


def parse_string(
    program: str,
    callback: Callable[[AST], object],
    control: "Control | None" = None,
    logger: Logger | None = None,
    message_limit: int = 20,
) -> None:
    """Calls `callback` with each statement and comment, after an opening `#program base.`

    An error goes to `logger`, and parsing goes on. At the end it raises `RuntimeError`. A program
    in aspif has no tree, and is added to `control`.
    """
    parser = _Parser(control, logger, message_limit)
    parser.push_text("<string>", program.encode())
    parser.run(callback)


def parse_files(
    files: Sequence[str],
    callback: Callable[[AST], object],
    control: "Control | None" = None,
    logger: Logger | None = None,
    message_limit: int = 20,
) -> None:
    """As `parse_string` for files, of which the last comes first. `-` or none is standard input."""
    parser = _Parser(control, logger, message_limit)
    for path in [os.fspath(file) for file in files] or ["-"]:
        if path == "-":
            parser.push_text("-", sys.stdin.buffer.read())
        else:
            parser.push_file(path)
    parser.run(callback)


class ProgramBuilder:
    """Adds statements to a Control, in a `with` block. They start in the part last opened."""

    def __init__(self, control: "Control") -> None:
        self._control = control

    def __enter__(self) -> "ProgramBuilder":
        return self

    def __exit__(self, *exception: object) -> None:
        self._control._read(seal_nodes, self._control._engine)

    def add(self, statement: AST) -> None:
        """Reads a statement at once. One of a wrong shape raises `RuntimeError`."""
        self._control._read(add_node, self._control._engine, statement)
