"""What clingo cannot ask: backdoors, formulas over answer sets, and why a set is no answer set."""

from collections.abc import Iterable
from dataclasses import dataclass

from . import _native
from ._native import Symbol
from .control import Control

__all__ = ["Analysis", "Backdoor", "Objection", "Shape", "Verdict"]


@dataclass(frozen=True)
class Shape:
    """The size and the class of a ground program."""

    atoms: int
    rules: int
    normal: bool
    tight: bool
    head_cycle_free: bool


@dataclass(frozen=True)
class Backdoor:
    """A backdoor, in which an auxiliary atom is its number. None is smaller than `lower_bound`."""

    atoms: list[Symbol | int]
    lower_bound: int

    @property
    def is_smallest(self) -> bool:
        """Whether it is proven that no backdoor is smaller."""
        return len(self.atoms) == self.lower_bound


@dataclass(frozen=True)
class Verdict:
    """A yes or a no, with the atoms of a witness, a counterexample or else some answer set."""

    holds: bool
    example: list[Symbol] | None
    """`None` if the program has no answer set."""

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True)
class Objection:
    """Why a set is no answer set. It prints as a sentence."""

    core: list[tuple[Symbol, bool]]
    """A minimal part of the set's truth values that no answer set has."""
    rule: str | None
    """A ground rule that the set violates, if one is known."""
    unfounded: list[Symbol]
    """Atoms that a smaller model of the reduct lacks, if one is known."""

    def __str__(self) -> str:
        if self.rule:
            return f"The set violates the rule: {self.rule}"
        if self.unfounded:
            return f"The set is not minimal. Unfounded: {' '.join(map(str, self.unfounded))}"
        if not self.core:
            return "The program has no answer set."
        literals = (f"{atom}" if value else f"not {atom}" for atom, value in self.core)
        return f"No answer set satisfies: {', '.join(literals)}"


class Analysis:
    """Questions about a Control's ground program as it is now, with its externals' values."""

    def __init__(self, control: Control) -> None:
        self._native = _native.Analysis(control._engine)

    def shape(self) -> Shape:
        """Measures and classifies the program."""
        return Shape(*self._native.shape())

    def backdoor(self, horn: bool = False, time_limit: float = 5.0) -> Backdoor:
        """The smallest backdoor to normal or Horn programs that is found in so many seconds."""
        return Backdoor(*self._native.backdoor(horn, time_limit))

    def brave(self, formula: str | Symbol) -> Verdict:
        """Whether some answer set satisfies a formula such as `a & not b -> c`."""
        return Verdict(*(self._native.query(str(formula), False) or (False, None)))

    def skeptical(self, formula: str | Symbol) -> Verdict:
        """Whether every answer set satisfies a formula, which holds if there is none."""
        return Verdict(*(self._native.query(str(formula), True) or (True, None)))

    def why_not(self, atoms: Iterable[Symbol]) -> Objection | None:
        """`None` if these atoms, hidden ones included, and the facts are an answer set."""
        atoms = list(atoms)
        core = self._native.core(atoms)
        return None if core is None else Objection(core, *self._native.fault(atoms))
