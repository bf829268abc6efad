"""Adding ground statements, and watching them."""

from collections.abc import Callable, Sequence

from . import _native
from ._native import Symbol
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
    """The brackets of a theory term."""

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

    def theory_term_number(self, term_id: int, number: int) -> None:
        """A theory term that is a number. Each term comes before its use, and ids last one step."""

    def theory_term_string(self, term_id: int, name: str) -> None:
        """A theory term that is a symbol, or the name of a function or an operator."""

    def theory_term_compound(
        self, term_id: int, name_id_or_type: int, arguments: Sequence[int]
    ) -> None:
        """A function with the id of its name, or for -1 a tuple, for -2 a set and for -3 a list."""

    def theory_element(
        self, element_id: int, terms: Sequence[int], condition: Sequence[int]
    ) -> None:
        """A tuple of theory terms under a condition."""

    def theory_atom(self, atom_id_or_zero: int, term_id: int, elements: Sequence[int]) -> None:
        """A theory atom, or for 0 a directive."""

    def theory_atom_with_guard(
        self,
        atom_id_or_zero: int,
        term_id: int,
        elements: Sequence[int],
        operator_id: int,
        right_hand_side_id: int,
    ) -> None:
        """Likewise, with an operator and a term after the braces."""

    def end_step(self) -> None:
        """Comes right before the search."""
