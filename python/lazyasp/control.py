"""The object that grounds and solves."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from functools import partial
from typing import Any, Literal, TypeVar, overload

from . import script
from ._call import Call, Callbacks, OnFinish, OnLast, OnModel, OnNumbers, OnStatistics, SolveResult
from ._listeners import Listeners
from ._native import Engine, Model, Owner, Search, Symbol
from ._output import Output
from ._registration import Registration
from ._statistics_tree import StatisticsTree
from .backend import Backend, Observer
from .configuration import Configuration
from .core import Logger, TruthValue
from .propagator import Propagator
from .solving import SolveControl, SolveHandle
from .symbolic_atoms import SymbolicAtoms
from .theory_atoms import TheoryAtom

__all__ = ["BackendType", "Control"]

_FREE, _TRUE, _FALSE = TruthValue.Free, TruthValue.True_, TruthValue.False_

_T = TypeVar("_T")
_Assumptions = Sequence[tuple[Symbol, bool] | int]


def _read_bytes(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def _pass_on(
    listeners: Sequence[Callable[[Model], None]], on_model: OnModel, model: Model
) -> bool | None:
    for listener in listeners:
        listener(model)
    return on_model(model) if on_model else None


class BackendType(IntEnum):
    """The formats of `Control.register_backend`, of which lazyasp does not write smodels."""

    Reify = 0
    Aspif = 4
    Smodels = 5


class Control:
    """A program that is ground and solved in any number of steps.

    `arguments` are flags of the command, without files. `logger` gets the grounder's first
    `message_limit` messages, which otherwise go to standard error.
    """

    def __init__(
        self, arguments: Sequence[str] = (), logger: Logger | None = None, message_limit: int = 20
    ) -> None:
        self._set_up(Engine(arguments), None, logger, message_limit)

    def _set_up(
        self, engine: Engine, output: Output | None, logger: Logger | None, message_limit: int
    ) -> None:
        self._engine = engine
        self._output = output
        self._listeners = Listeners(engine, logger, message_limit)
        self._statistics = StatisticsTree()
        self._owner = Owner()
        self._propagators: list[Registration] = []
        self._model_listeners: list[Callable[[Model], None]] = []
        self._scripts: list[script.Script] = []
        self._cleans_up = self._assumes_for_enumeration = True
        self._listeners.deliver()

    def _call(self, method: Callable[..., _T], *arguments: Any) -> _T:
        """Makes a call of the engine, and then passes on its messages and statements."""
        try:
            return method(*arguments)
        finally:
            self._listeners.deliver()

    def _read(self, method: Callable[..., None], *arguments: Any) -> None:
        try:
            self._call(method, *arguments)
        finally:
            scripts = self._engine.scripts()
        self._scripts += [script.execute(*statement) for statement in scripts]

    @overload
    def add(self, name: str, parameters: Sequence[str], program: str) -> None: ...
    @overload
    def add(self, program: str) -> None: ...
    def add(self, *args: Any, **kwargs: Any) -> None:
        """Adds text to a part with parameters, or given only `program`, to `base`."""
        if len(args) + len(kwargs) == 1:
            args = ("base", (), *args)
        self._add(*args, **kwargs)

    def _add(self, name: str, parameters: Sequence[str], program: str) -> None:
        self._read(self._engine.add, name, parameters, program)

    def load(self, path: str | os.PathLike[str]) -> None:
        """Adds a file of text, aspif or smodels, which may be compressed. `-` is standard input."""
        self._read(self._engine.load, path, sys.stdin.buffer.read() if path == "-" else None)

    def load_aspif(self, files: Sequence[str]) -> None:
        """Adds a program in aspif. Of several files, only the first has a header."""
        try:
            content = b"\n".join(_read_bytes(file).strip() for file in files)
        except OSError as error:
            raise RuntimeError(f"parsing failed: {error}") from error
        if files and not content.startswith(b"asp "):
            raise RuntimeError(f"parsing failed: {files[0]} is not in aspif")
        if files:
            # Each file ends with a line that would end the step.
            self._read(self._engine.load, files[0], content.replace(b"\n0\n", b"\n") + b"\n")

    def ground(
        self,
        parts: Sequence[tuple[str, Sequence[Symbol]]] = (("base", ()),),
        context: Any = None,
    ) -> None:
        """Grounds parts, each with its arguments. `@f(X)` calls the method `f` of `context`."""
        requests = [(name, arguments) for name, arguments in parts]
        self._call(self._engine.ground, requests, partial(script.call, context))

    def backend(self) -> Backend:
        """The way to add ground statements, in a `with` block."""
        return Backend(self._engine, self._listeners.deliver)

    def get_const(self, name: str) -> Symbol | None:
        """The value of a constant, if it has one."""
        return self._call(self._engine.constant, name)

    def assign_external(self, external: Symbol | int, truth: bool | None) -> None:
        """Sets an external, or frees it with `None`. Any other atom stays as it is."""
        is_negated = not isinstance(external, Symbol) and external < 0
        value = _FREE if truth is None else _TRUE if bool(truth) != is_negated else _FALSE
        self._call(self._engine.set_external, external, value)

    def release_external(self, external: Symbol | int) -> None:
        """Makes an external false for good. Any other atom stays as it is."""
        self._call(self._engine.set_external, external, TruthValue.Release)

    def cleanup(self) -> None:
        """Turns solved atoms that have to be true into facts, and forgets those that cannot be."""
        self._engine.clean_up()

    def remove_minimize(self) -> None:
        """Removes all minimize statements."""
        self._engine.remove_minimize()

    def add_project(self, atoms: Sequence[Symbol | int]) -> None:
        """Adds atoms to the projection."""
        known = [a for a in atoms if not isinstance(a, Symbol) or a in self.symbolic_atoms]
        numbers = self._engine.literals((a, True) if isinstance(a, Symbol) else a for a in known)
        self._call(self._engine.add_project, numbers)

    def replace_project(self, atoms: Sequence[Symbol | int]) -> None:
        """Projects on these atoms alone."""
        self.remove_project()
        self.add_project(atoms)

    def remove_project(self) -> None:
        """Removes all projection statements."""
        self._engine.remove_project()

    def register_observer(self, observer: Observer, replace: bool = False) -> None:
        """Tells an observer of all further statements. With `replace`, nothing is solved."""
        if replace:
            self._engine.replace_solver()
        self._listeners.observers.append(observer)
        self._call(self._engine.observe, len(self._listeners.observers) - 1)

    def register_backend(
        self,
        type: BackendType,
        file: str,
        replace: bool = False,
        reify_sccs: bool = False,
        reify_steps: bool = False,
    ) -> None:
        """Writes all further statements to a file."""
        if type not in (BackendType.Aspif, BackendType.Reify):
            name = BackendType(type).name
            raise NotImplementedError(f"lazyasp does not implement BackendType.{name}")
        if replace:
            self._engine.replace_solver()
        if type == BackendType.Reify:
            self._call(self._engine.observe_as_facts, file, bool(reify_sccs), bool(reify_steps))
        else:
            self._call(self._engine.observe_as_aspif, file)

    def register_propagator(self, propagator: Propagator) -> None:
        """Has a propagator take part in all later searches, which then use one thread."""
        registration = Registration(self._engine, propagator)
        self._propagators.append(registration)
        self._engine.add_propagator(registration)

    def interrupt(self) -> None:
        """Stops the running search or, if there is none, the next. Any thread may call this."""
        self._engine.interrupt()

    @overload
    def solve(
        self,
        assumptions: _Assumptions = ...,
        on_model: OnModel = ...,
        on_unsat: OnNumbers = ...,
        on_statistics: OnStatistics = ...,
        on_finish: OnFinish = ...,
        on_core: OnNumbers = ...,
        on_last: OnLast = ...,
        yield_: Literal[False] = ...,
        async_: Literal[False] = ...,
    ) -> SolveResult: ...
    @overload
    def solve(
        self,
        assumptions: _Assumptions = ...,
        on_model: OnModel = ...,
        on_unsat: OnNumbers = ...,
        on_statistics: OnStatistics = ...,
        on_finish: OnFinish = ...,
        on_core: OnNumbers = ...,
        on_last: OnLast = ...,
        yield_: bool = ...,
        async_: bool = ...,
    ) -> SolveHandle: ...
    def solve(
        self,
        assumptions: _Assumptions = (),
        on_model: OnModel = None,
        on_unsat: OnNumbers = None,
        on_statistics: OnStatistics = None,
        on_finish: OnFinish = None,
        on_core: OnNumbers = None,
        on_last: OnLast = None,
        yield_: bool = False,
        async_: bool = False,
    ) -> SolveHandle | SolveResult:
        """Searches under assumptions, which are literals or pairs of a symbol and a truth value.

        `on_model` ends the search by returning a false value other than `None`. `on_unsat` gets
        lower bounds on the cost. The other callbacks come at the end, in their order here. With
        `yield_` the result is a handle that gives the models one by one, and with `async_` one
        whose search runs on another thread.
        """
        if self._model_listeners:
            on_model = partial(_pass_on, self._model_listeners, on_model)
        callbacks = Callbacks(on_model, on_unsat, on_statistics, on_finish, on_core, on_last)
        call, context = Call(callbacks, self._statistics, self._output), SolveControl(self._engine)
        try:
            search = Search(self._engine, assumptions, context)
            call.start(search, context._nogoods, self._propagators)
            self._listeners.deliver()
            if yield_ or async_:
                return SolveHandle(call, search, yield_, async_, self._owner)
            return call.run()
        except BaseException:
            call.abandon()
            raise

    @property
    def configuration(self) -> Configuration:
        """The options."""
        return Configuration(self._engine.settings)

    @property
    def enable_cleanup(self) -> bool:
        """Whether each step after the first starts with `cleanup`."""
        return self._cleans_up

    @enable_cleanup.setter
    def enable_cleanup(self, value: bool) -> None:
        self._engine.set_clean_up(bool(value))
        self._cleans_up = bool(value)

    @property
    def enable_enumeration_assumption(self) -> bool:
        """Has no effect: what narrows one search never binds the next."""
        return self._assumes_for_enumeration

    @enable_enumeration_assumption.setter
    def enable_enumeration_assumption(self, value: bool) -> None:
        self._assumes_for_enumeration = bool(value)

    @property
    def is_conflicting(self) -> bool:
        """Whether propagation alone shows that there is no model."""
        return self._engine.is_conflicting()

    @property
    def statistics(self) -> dict[str, Any]:
        """Nested counts and times of the latest solve call."""
        return self._statistics.as_dict(self._engine)

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The derivable atoms."""
        return SymbolicAtoms(self._engine)

    @property
    def theory_atoms(self) -> Iterator[TheoryAtom]:
        """The theory atoms that have been added since the last solve call."""
        return self._engine.theory_atoms()


def control_around(
    engine: Engine, output: Output | None, logger: Logger | None = None, message_limit: int = 20
) -> Control:
    """The Control of the command or of an application."""
    control = object.__new__(Control)
    control._set_up(engine, output, logger, message_limit)
    return control


def drive(control: Control) -> None:
    """Runs a script's `main`, or else grounds and solves as the command does."""
    if main := next((known for known in control._scripts if known.callable("main")), None):
        main.main(control)
        return
    while control._call(control._engine.ground_next_step, partial(script.call, None)):
        control.solve()
