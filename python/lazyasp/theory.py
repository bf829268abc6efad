"""clingo's interface to theories, for the constraints on integers that are built in."""

from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from ._native import Engine, Model, Symbol
from .application import ApplicationOptions
from .ast import AST
from .control import Control
from .statistics import StatisticsMap

__all__ = ["Theory", "ValueType"]

ValueType = int | float


class Theory:
    """The base of `clingodl.ClingoDLTheory` and `clingcon.ClingconTheory`.

    Any other theory is a C library that cannot run here, so making one raises `RuntimeError`.
    """

    _IS_CLINGCON: ClassVar[bool]
    _VERSION: ClassVar[tuple[int, int, int]]
    # Its key in the statistics.
    _TITLE: ClassVar[str]

    def __init__(self, prefix: str, lib: Any, ffi: Any) -> None:
        raise RuntimeError(
            f"the theory {prefix} links against clingo's C library, and so cannot run on lazyasp;"
            " propagators in Python and Rust can, and the constraints of clingo-dl and clingcon"
            " are built in: see lazyasp.clingodl and lazyasp.clingcon"
        )

    def _set_up(self) -> None:
        # Until there is a Control, an empty engine checks the options.
        self._engine = Engine([])
        self._options: list[tuple[str, str]] = []
        self._model: Model | None = None
        self._cost: int | None = None
        self._indices: dict[Symbol, int] = {}
        self._symbols: dict[int, Symbol] = {}

    def _note(self, model: Model) -> None:
        self._model, self._cost = model, model._objective()

    def version(self) -> tuple[int, int, int]:
        """The release of the tool whose behaviour this follows."""
        return self._VERSION

    def configure(self, key: str, value: str) -> None:
        """Sets an option, such as `rdl` or `min-int`. Those that tune a search have no effect."""
        self._engine.settings.set(key, value)
        self._options.append((key, value))

    def register(self, control: Control) -> None:
        """Gives a Control the options, and has this object follow its models."""
        for key, value in self._options:
            control._engine.settings.set(key, value)
        control._engine.register_theory(self._IS_CLINGCON)
        control._model_listeners.append(self._note)
        self._engine = control._engine

    def register_options(self, options: ApplicationOptions) -> None:
        """Adds nothing, since every application takes the theory's flags."""

    def validate_options(self) -> None:
        """Does nothing, since options are checked when they are set."""

    def rewrite_ast(self, stm: AST, add: Callable[[AST], None]) -> None:
        """Passes the statement on as it is, since the grounder knows the atoms."""
        add(stm)

    def prepare(self, control: Control) -> None:
        """Does nothing, since grounding has added the constraints."""

    def on_model(self, model: Model) -> None:
        """Adds `dl/2` or `__csp/2` for each shown variable to `model.symbols(theory=True)`."""
        model._extend_by_assignment()

    def on_statistics(self, step: StatisticsMap, accu: StatisticsMap) -> None:
        """Adds the numbers of variables and constraints, and the value of any `&minimize`."""
        variables, constraints = self._engine.integer_counts()
        figures = {"Variables": variables, "Constraints": constraints}
        if self._cost is not None:
            figures["Cost"], self._cost = self._cost, None
        step[self._TITLE] = accu[self._TITLE] = figures

    def assignment(self, thread_id: int) -> Iterator[tuple[Symbol, ValueType]]:
        """Each variable that has a value in the latest model, shown or not, with that value."""
        return iter(self._model.assignment(hidden=True) if self._model else ())

    def lookup_symbol(self, symbol: Symbol) -> int | None:
        """The index of a variable, if the program had it at the time of the latest model."""
        if symbol not in self._indices and self._model and self._model._has_variable(symbol):
            self._indices[symbol] = index = len(self._indices) + 1
            self._symbols[index] = symbol
        return self._indices.get(symbol)

    def get_symbol(self, index: int) -> Symbol:
        """The variable with an index from `lookup_symbol`."""
        if index not in self._symbols:
            raise RuntimeError(f"no variable has the index {index}")
        return self._symbols[index]

    def _value(self, index: int) -> ValueType | None:
        return self._model.value(self.get_symbol(index)) if self._model else None

    def has_value(self, thread_id: int, index: int) -> bool:
        """Whether a variable has a value in the latest model."""
        return index in self._symbols and self._value(index) is not None

    def get_value(self, thread_id: int, index: int) -> ValueType:
        """The value of a variable in the latest model, which it must have."""
        if (value := self._value(index)) is None:
            raise RuntimeError(f"{self.get_symbol(index)} has no value")
        return value
