"""The object that grounds and solves."""

import os
import sys
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar, overload

from . import script
from ._call import Call, Callbacks, OnFinish, OnLast, OnModel, OnNumbers, OnStatistics, SolveResult
from ._ledger import Ledger
from ._native import Engine, Search, Settings, Symbol
from ._observers import AspifFile, Observers
from ._options import Options
from ._output import Output
from ._unsupported import refuse
from .backend import Backend, Observer
from .configuration import Configuration
from .core import Logger, MessageCode, TruthValue
from .propagator import Propagator
from .solving import SolveControl, SolveHandle
from .symbolic_atoms import SymbolicAtoms, program_literals

__all__ = ["BackendType", "Control"]

_T = TypeVar("_T")
_Assumptions = Sequence[tuple[Symbol, bool] | int]


class BackendType(IntEnum):
    """The formats of `Control.register_backend`, of which lazyasp writes aspif."""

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
        settings = Settings(arguments)
        if settings.files:
            raise RuntimeError(f"unknown option: '{settings.files[0]}'")
        self._set_up(Engine(settings), settings, logger, message_limit)

    def _set_up(
        self, engine: Engine, settings: Settings, logger: Logger | None, message_limit: int
    ) -> None:
        self._engine = engine
        self._options = Options(settings)
        self._logger = logger
        self._messages_left = message_limit
        self._is_single_shot = self._options.is_on("single_shot")
        self._observers = Observers(engine, not self._is_single_shot)
        self._ledger = Ledger()
        self._sizes: tuple[int, list[tuple[str, int]]] | None = None
        self._scripts: list[script.Script] = []
        self._output: Output | None = None
        self._only_grounds = self._has_solved = self._is_step_over = False
        self._cleans_up = self._assumes_for_enumeration = True

    def _logged(self, call: Callable[..., _T], *arguments: Any) -> _T:
        """Makes a call of the grounder, and then passes on its messages."""
        try:
            return call(*arguments)
        finally:
            for code, text in self._engine.messages()[: max(self._messages_left, 0)]:
                self._messages_left -= 1
                if self._logger:
                    self._logger(MessageCode(code), text)
                else:
                    print(text, file=sys.stderr)

    def _read(self, call: Callable[..., None], *arguments: Any) -> None:
        try:
            self._logged(call, *arguments)
        finally:
            scripts = self._engine.scripts()
        self._scripts += [script.execute(*statement) for statement in scripts]

    def _grow(self) -> None:
        if self._has_solved and self._is_single_shot:
            raise RuntimeError("--single-shot allows nothing after the first solve call")
        if self._is_step_over and self._cleans_up:
            self._engine.clean_up()
        self._is_step_over = False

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
        self._read(self._engine.add, name, list(parameters), program)

    def load(self, path: str | os.PathLike[str]) -> None:
        """Adds a file of text, aspif or smodels, which may be compressed. `-` is standard input."""
        self._read(self._engine.load, path, sys.stdin.buffer.read() if path == "-" else None)

    def load_aspif(self, files: Sequence[str]) -> None:
        """Adds a program in aspif. Of several files, only the first has a header."""
        try:
            content = b"\n".join(Path(file).read_bytes().strip() for file in files)
        except OSError as error:
            raise RuntimeError(f"parsing failed: {error}") from error
        if files and not content.startswith(b"asp "):
            raise RuntimeError(f"parsing failed: {files[0]} is not in aspif")
        if files:
            # Each file ends with a line that would end the step.
            self._read(self._engine.load, files[0], content.replace(b"\n0\n", b"\n") + b"\n")
            self._observers.catch_up()

    def ground(
        self,
        parts: Sequence[tuple[str, Sequence[Symbol]]] = (("base", ()),),
        context: Any = None,
    ) -> None:
        """Grounds parts, each with its arguments. `@f(X)` calls the method `f` of `context`."""
        self._grow()
        requests = [(name, arguments) for name, arguments in parts]
        self._logged(self._engine.ground, requests, partial(script.call, context))
        self._observers.catch_up()

    def backend(self) -> Backend:
        """The way to add ground statements, in a `with` block."""
        self._grow()
        return Backend(self._engine, self._observers.catch_up)

    def get_const(self, name: str) -> Symbol | None:
        """The value of a constant, if it has one."""
        return self._logged(self._engine.constant, name)

    def _set_external(self, external: Symbol | int, value: TruthValue) -> None:
        atom = self._engine.external(external) if isinstance(external, Symbol) else external
        if atom is not None:
            self._engine.set_external(atom, value.value)
            self._observers.catch_up()

    def assign_external(self, external: Symbol | int, truth: bool | None) -> None:
        """Sets an external, or frees it with `None`. Any other atom stays as it is."""
        if truth is None:
            self._set_external(external, TruthValue.Free)
        else:
            is_negated = not isinstance(external, Symbol) and external < 0
            is_true = bool(truth) != is_negated
            self._set_external(external, TruthValue.True_ if is_true else TruthValue.False_)

    def release_external(self, external: Symbol | int) -> None:
        """Makes an external false for good. Any other atom stays as it is."""
        self._set_external(external, TruthValue.Release)

    def cleanup(self) -> None:
        """Turns solved atoms that have to be true into facts, and forgets those that cannot be."""
        self._engine.clean_up()
        # The engine only does it when the atoms are looked at.
        self._engine.atom_count()

    def remove_minimize(self) -> None:
        """Removes all minimize statements."""
        self._engine.remove_minimize()

    def _project(self, atoms: Sequence[Symbol | int], replace: bool) -> None:
        known = [a for a in atoms if not isinstance(a, Symbol) or a in self.symbolic_atoms]
        numbers = [self._engine.literal(a) if isinstance(a, Symbol) else a for a in known]
        self._engine.project(numbers, replace)

    def add_project(self, atoms: Sequence[Symbol | int]) -> None:
        """Adds atoms to the projection."""
        self._project(atoms, replace=False)

    def replace_project(self, atoms: Sequence[Symbol | int]) -> None:
        """Projects on these atoms alone."""
        self._project(atoms, replace=True)

    def remove_project(self) -> None:
        """Removes all projection statements."""
        self._engine.project(None, True)

    def register_observer(self, observer: Observer, replace: bool = False) -> None:
        """Tells an observer of all further statements. With `replace`, nothing is solved."""
        self._observers.register(observer, replace)

    def register_backend(
        self,
        type: BackendType,
        file: str,
        replace: bool = False,
        reify_sccs: bool = False,
        reify_steps: bool = False,
    ) -> None:
        """Writes all further statements to a file, at each solve call."""
        if type != BackendType.Aspif:
            refuse(f"BackendType.{BackendType(type).name}")
        self.register_observer(AspifFile(file), replace)

    def register_propagator(self, propagator: Propagator) -> None:
        """Not implemented."""
        refuse("Control.register_propagator")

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
        if self._has_solved and self._is_single_shot:
            raise RuntimeError("--single-shot allows one solve call")
        literals, context = program_literals(self._engine, assumptions), SolveControl(self._engine)
        self._observers.catch_up()
        search = self._logged(Search, self._engine, self._options.settings, literals, context)
        self._has_solved = self._is_step_over = True
        try:
            self._observers.end_step(search.assumptions)
            if self._only_grounds or self._observers.replace_solver:
                search.skip()
            callbacks = Callbacks(on_model, on_unsat, on_statistics, on_finish, on_core, on_last)
            call = Call(search, context._nogoods, callbacks, self._ledger, self._output)
        except BaseException:
            search.close()
            raise
        if yield_ or async_:
            return SolveHandle(call, yield_, async_)
        return call.run()

    @property
    def configuration(self) -> Configuration:
        """The options."""
        return Configuration(self._options)

    @property
    def enable_cleanup(self) -> bool:
        """Whether each step after the first starts with `cleanup`."""
        return self._cleans_up

    @enable_cleanup.setter
    def enable_cleanup(self, value: bool) -> None:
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
        if self._sizes is None or self._sizes[0] != self._ledger.calls:
            self._sizes = (self._ledger.calls, self._engine.sizes())
        threads, accumulates = self._options.settings.threads, self._options.is_on("stats")
        return dict(self._ledger.as_dict(self._sizes[1], threads, accumulates))

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The derivable atoms."""
        return SymbolicAtoms(self._engine)

    @property
    def theory_atoms(self) -> Any:
        """Not implemented."""
        refuse("Control.theory_atoms")
