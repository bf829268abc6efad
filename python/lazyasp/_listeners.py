"""Passes a Control's messages on to its logger, and its ground statements to its observers."""

import sys
from typing import Any

from ._native import Engine
from .backend import HeuristicType
from .core import Logger, MessageCode, TruthValue


class Listeners:
    def __init__(self, engine: Engine, logger: Logger | None, message_limit: int) -> None:
        self.observers: list[object] = []
        self._engine = engine
        self._logger = logger
        self._messages_left = message_limit
        self._started = 0

    def deliver(self) -> None:
        """Comes after each call of the engine, also after one that has failed."""
        if not self._engine.has_events:
            return
        for code, text in self._engine.messages()[: max(self._messages_left, 0)]:
            self._messages_left -= 1
            if self._logger:
                self._logger(MessageCode(code), text)
            else:
                print(text, file=sys.stderr)
        for position, (name, *arguments) in self._engine.events():
            if position >= self._started:
                self._started = position + 1
                is_incremental = self._engine.settings.get("single_shot") != "1"
                self._tell(position, "init_program", is_incremental)
            if name == "external":
                arguments[1] = TruthValue(arguments[1])
            elif name == "heuristic":
                arguments[1] = HeuristicType(arguments[1])
            self._tell(position, name, *arguments)

    def _tell(self, position: int, name: str, *arguments: Any) -> None:
        if method := getattr(self.observers[position], name, None):
            method(*arguments)
