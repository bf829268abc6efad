"""Counts and samples the answer sets of a Control without listing them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ._native import Counter, Search, Symbol
from .control import Control
from .solving import SolveControl

__all__ = ["Compiled", "Probabilities", "count"]

_T = TypeVar("_T")
_Literal = tuple[Symbol, bool] | int


def _ask(control: Control, assumptions: Sequence[_Literal], question: Callable[[Search], _T]) -> _T:
    """Ends the step as a solve call does, and has the question answered in its place."""
    search = Search(control._engine, assumptions, SolveControl(control._engine))
    try:
        search.start_propagators()
        control._listeners.deliver()
        answer = question(search)
        search.end_propagators()
        return answer
    finally:
        search.close(False)
        control._statistics.end_step()


def count(control: Control, assumptions: Sequence[_Literal] = (), optimal: bool = False) -> int:
    """The number of answer sets, or with `--project` that of their projections.

    Costs play no part, unless only the `optimal` ones are to count. A stop raises `RuntimeError`.
    """
    return _ask(control, assumptions, Counter(control._engine, bool(optimal)).count)


@dataclass(frozen=True)
class Probabilities:
    """The result of `Compiled.probabilities`."""

    evidence: float
    """The probability of the assumptions."""
    shown: dict[Symbol, float]
    """That of each shown symbol, given the assumptions."""


class Compiled:
    """The answer sets that `count` counts, in a form over which each question is one or two passes.

    It does not change with the Control. Each method is about the answer sets that meet its own
    assumptions too, and raises `ValueError` for an atom outside the projection.
    """

    def __init__(
        self, control: Control, assumptions: Sequence[_Literal] = (), optimal: bool = False
    ) -> None:
        engine = control._engine
        counter = Counter(engine, bool(optimal))
        self._native = _ask(control, assumptions, lambda search: counter.compile(engine, search))

    def count(self, assumptions: Sequence[_Literal] = ()) -> int:
        """The number of answer sets."""
        return self._native.count(assumptions)

    def marginals(self, assumptions: Sequence[_Literal] = ()) -> dict[Symbol, int]:
        """For each symbol that can be shown, the number of answer sets that show it."""
        return dict(self._native.marginals(assumptions))

    def probabilities(
        self, weights: Mapping[_Literal, float], assumptions: Sequence[_Literal] = ()
    ) -> Probabilities:
        """An answer set is as likely as the product of the weights of the literals that hold in it.

        A choice `{ a }` with the probability p has the weights `{(a, True): p, (a, False): 1 - p}`.
        Assumptions with the probability 0 raise `ValueError`.
        """
        evidence, shown = self._native.probabilities(weights.items(), assumptions)
        return Probabilities(evidence, dict(shown))

    def sample(
        self, number: int = 1, seed: int = 1, assumptions: Sequence[_Literal] = ()
    ) -> list[list[Symbol]]:
        """The shown symbols of answer sets that are drawn independently and uniformly.

        The same seed gives the same ones, also in another run of the same calls with one thread.
        The list is empty if there is no answer set.
        """
        return self._native.sample(number, seed, assumptions)
