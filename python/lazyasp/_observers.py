"""Passes a Control's ground statements on to its observers, one of which may write aspif."""

from collections.abc import Iterable, Sequence
from typing import Any

from ._native import Engine, Symbol
from .backend import HeuristicType, Observer
from .core import TruthValue


class Observers:
    def __init__(self, engine: Engine, is_incremental: bool) -> None:
        self.all: list[object] = []
        self.replace_solver = False
        self._engine = engine
        self._is_incremental = is_incremental
        self._new: list[object] = []
        self._waiting: list[object] = []

    def register(self, observer: object, replace: bool) -> None:
        if not self.all:
            # An observer hears nothing of what came before it.
            self._engine.statements()
        if replace:
            self.all, self._new, self._waiting, self.replace_solver = [], [], [], True
        for observers in (self.all, self._new, self._waiting):
            observers.append(observer)

    def catch_up(self) -> None:
        if not self.all:
            return
        new, waiting, self._new, self._waiting = self._new, self._waiting, [], []
        _tell(new, "init_program", self._is_incremental)
        _tell(waiting, "begin_step")
        for name, *arguments in self._engine.statements():
            if name == "external":
                arguments[1] = TruthValue(arguments[1])
            elif name == "heuristic":
                arguments[1] = HeuristicType(arguments[1])
            _tell(self.all, name, *arguments)

    def end_step(self, assumptions: list[int]) -> None:
        self._waiting = list(self.all)
        if assumptions:
            _tell(self.all, "assume", assumptions)
        _tell(self.all, "end_step")


def _tell(observers: list[object], name: str, *arguments: Any) -> None:
    for observer in observers:
        if method := getattr(observer, name, None):
            method(*arguments)


def _counted(items: Sequence[int]) -> list[int]:
    return [len(items), *items]


def _weighted(terms: Sequence[tuple[int, int]]) -> list[int]:
    return [len(terms), *(number for term in terms for number in term)]


class AspifFile(Observer):
    """Appends each step to a file when the step ends."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._lines: list[str] = []
        self._write("w")

    def _write(self, mode: str) -> None:
        with open(self._path, mode, encoding="utf-8") as file:
            file.writelines(self._lines)
        self._lines.clear()

    def _line(self, words: Iterable[object]) -> None:
        self._lines.append(" ".join(map(str, words)) + "\n")

    def init_program(self, incremental: bool) -> None:
        self._line(["asp 1 0 0", "incremental"][: 1 + incremental])

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self._line([1, int(choice), *_counted(head), 0, *_counted(body)])

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        self._line([1, int(choice), *_counted(head), 1, lower_bound, *_weighted(body)])

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        self._line([2, priority, *_weighted(literals)])

    def project(self, atoms: Sequence[int]) -> None:
        self._line([3, *_counted(atoms)])

    def output_atom(self, symbol: Symbol, atom: int) -> None:
        self.output_term(symbol, [atom] if atom else [])

    def output_term(self, symbol: Symbol, condition: Sequence[int]) -> None:
        self._line([4, len(str(symbol).encode()), symbol, *_counted(condition)])

    def external(self, atom: int, value: TruthValue) -> None:
        self._line([5, atom, value.value])

    def assume(self, literals: Sequence[int]) -> None:
        self._line([6, *_counted(literals)])

    def heuristic(
        self, atom: int, type_: HeuristicType, bias: int, priority: int, condition: Sequence[int]
    ) -> None:
        self._line([7, type_.value, atom, bias, priority, *_counted(condition)])

    def acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        self._line([8, node_u, node_v, *_counted(condition)])

    def end_step(self) -> None:
        self._line([0])
        self._write("a")
