"""Solve calls: their handles, models and results."""

from collections.abc import Iterator, Sequence

from ._call import Background, Call, SolveResult
from ._native import Engine, Model, Owner, Scoped, Search, Symbol
from ._values import ModelType
from .symbolic_atoms import SymbolicAtoms

__all__ = ["Model", "ModelType", "SolveControl", "SolveHandle", "SolveResult"]


class SolveControl:
    """Narrows the running search, until its solve call ends."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._nogoods: list[list[int]] = []

    def add_clause(self, literals: Sequence[tuple[Symbol, bool] | int]) -> None:
        """Requires one of the literals to hold in all further models."""
        self._nogoods.append([-literal for literal in self._engine.literals(literals)])

    def add_nogood(self, literals: Sequence[tuple[Symbol, bool] | int]) -> None:
        """Rules out the further models in which all the literals hold."""
        self._nogoods.append(self._engine.literals(literals))

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The derivable atoms."""
        return SymbolicAtoms(self._engine)


class SolveHandle(Scoped):
    """A solve call under way. It ends with its `with` block or, if it yields, when dropped."""

    def __init__(self, call: Call, search: Search, yields: bool, is_async: bool, owner: Owner) -> None:
        # A search that yields is of no use without its handle. Another may run on for its Control.
        self._owner = Owner() if yields and is_async else owner
        self._call = call
        self._yields = yields
        self._model: Model | None = None
        # Whether the caller has waited for the current model. Until then, `resume` keeps it.
        self._is_seen = False
        self._background = Background(call, yields) if is_async else None
        if self._background:
            self._owner.own(search, self._background.requests if yields else None)

    # Clients that wrap this class find only its own members.
    __enter__ = Scoped.__enter__

    def __exit__(self, exc_type: object, exc_val: object, exc_tb: object) -> None:
        self.cancel()
        if self._background and exc_type is None and not self._is_seen:
            self.wait()

    def __iter__(self) -> Iterator[Model]:
        if self._background:
            self.resume()
            while (model := self.model()) is not None:
                yield model
                self.resume()
        else:
            while (model := self._call.step()) is not None:
                self._model, self._is_seen = model, True
                yield model

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the next model or the result is there. Only an asynchronous call times out."""
        if background := self._background:
            if not background.wait(None if timeout is None or timeout < 0 else timeout):
                return False
            self._model, self._is_seen = background.model, True
            if background.error:
                raise RuntimeError(str(background.error)) from background.error
        elif not self._is_seen:
            self._model, self._is_seen = self._call.step(), True
        return True

    def resume(self) -> None:
        """Lets go of the current model, and goes on to the next."""
        if self._is_seen and not self._call.result:
            self._model, self._is_seen = None, False
            if self._background:
                self._background.request()

    def model(self) -> Model | None:
        """Waits for the current model, which is `None` at the end."""
        self.wait()
        return None if self._call.result else self._model

    def get(self) -> SolveResult:
        """Waits for the result. A call that yields only goes as far as its current model."""
        self.wait()
        return self._call.result or SolveResult(True, False, False)

    def cancel(self) -> None:
        """Ends the search, from any thread."""
        (self._background or self._call).cancel()

    def core(self) -> list[int]:
        """If there is no model, the failed assumptions."""
        self.wait()
        return self._call.summary.core if self._call.summary else []

    def last(self) -> Model | None:
        """The last model, once the search has ended."""
        return self._call.summary and self._call.summary.last
