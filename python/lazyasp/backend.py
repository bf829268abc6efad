"""Adding ground statements, and watching them."""

from collections.abc import Callable, Sequence

from . import _native
from ._native import Symbol
from ._unsupported import function as _unsupported
from .core import OrderedEnum, TruthValue

__all__ = ["Backend", "HeuristicType", "Observer", "TheorySequenceType"]


class HeuristicType(OrderedEnum):
    """What a heuristic statement changes."""

    Level = 0
    Sign = 1
    Factor = 2
    Init = 3
    True_ = 4
    False_ = 5


class TheorySequenceType(OrderedEnum):
    """The brackets of a theory term, which lazyasp does not support."""

    Tuple = 0
    Set = 1
    List = 2


class Backend(_native.Backend):
    """Adds ground statements in a `with` block. Atoms are numbers from 1, and `-a` is `not a`."""

    def __init__(self, engine: _native.Engine, deliver: Callable[[], None]) -> None:
        self._deliver = deliver

    def __enter__(self) -> "Backend":
        self._open()
        return self

    def __exit__(self, exc_type: object, exc_val: object, exc_tb: object) -> None:
        self._close()
        self._deliver()

    add_theory_term_number = _unsupported("Backend.add_theory_term_number")
    add_theory_term_string = _unsupported("Backend.add_theory_term_string")
    add_theory_term_function = _unsupported("Backend.add_theory_term_function")
    add_theory_term_sequence = _unsupported("Backend.add_theory_term_sequence")
    add_theory_term_symbol = _unsupported("Backend.add_theory_term_symbol")
    add_theory_element = _unsupported("Backend.add_theory_element")
    add_theory_atom = _unsupported("Backend.add_theory_atom")
    add_theory_atom_with_guard = _unsupported("Backend.add_theory_atom_with_guard")


class Observer:
    """Is told of the ground program after each call that adds to it. Any method may be left out."""

    def init_program(self, incremental: bool) -> None:
        """Comes first, and says whether there may be several steps."""

    def begin_step(self) -> None:
        """Comes before the statements of each solve call."""

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """A rule whose body is a conjunction."""

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        """A rule whose body is a sum."""

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        """Weighted literals that cost."""

    def project(self, atoms: Sequence[int]) -> None:
        """Atoms to project on."""

    def output_atom(self, symbol: Symbol, atom: int) -> None:
        """A shown atom, whose number is 0 if it is a fact."""

    def output_term(self, symbol: Symbol, condition: Sequence[int]) -> None:
        """A term that is shown under a condition."""

    def external(self, atom: int, value: TruthValue) -> None:
        """A new external, or a new value for one."""

    def assume(self, literals: Sequence[int]) -> None:
        """The assumptions of the step."""

    def heuristic(
        self, atom: int, type_: HeuristicType, bias: int, priority: int, condition: Sequence[int]
    ) -> None:
        """A heuristic statement."""

    def acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        """An edge under a condition."""

    def end_step(self) -> None:
        """Comes right before the search."""
