"""The atoms that grounding has found to be derivable."""

from collections.abc import Collection, Iterator

from ._native import Engine, Symbol

__all__ = ["SymbolicAtom", "SymbolicAtoms"]


class SymbolicAtom:
    """A derivable atom. Its properties follow the program as it changes."""

    __slots__ = ("_engine", "_symbol")

    def __init__(self, engine: Engine, symbol: Symbol) -> None:
        self._engine = engine
        self._symbol = symbol

    def __repr__(self) -> str:
        return f"<SymbolicAtom {self._symbol}>"

    def match(self, name: str, arity: int, positive: bool = True) -> bool:
        """Whether it has this name, arity and sign."""
        return self._symbol.match(name, arity, positive)

    @property
    def symbol(self) -> Symbol:
        """What it is."""
        return self._symbol

    @property
    def literal(self) -> int:
        """Its number in the ground program."""
        return self._engine.literals([(self._symbol, True)])[0]

    @property
    def is_fact(self) -> bool:
        """Whether the grounder knows it to be true."""
        return self._engine.describe(self._symbol) == (True, False)

    @property
    def is_external(self) -> bool:
        """Whether it is external, and neither released nor defined."""
        return self._engine.describe(self._symbol) == (False, True)


class SymbolicAtoms(Collection[SymbolicAtom]):
    """All derivable atoms, to be looked up by symbol."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __len__(self) -> int:
        return self._engine.atom_count()

    def __iter__(self) -> Iterator[SymbolicAtom]:
        return (SymbolicAtom(self._engine, symbol) for symbol in self._engine.atoms(None))

    def __contains__(self, symbol: object) -> bool:
        return isinstance(symbol, Symbol) and self._engine.describe(symbol) is not None

    def __getitem__(self, symbol: Symbol) -> SymbolicAtom | None:
        is_known = self._engine.describe(symbol) is not None
        return SymbolicAtom(self._engine, symbol) if is_known else None

    def by_signature(self, name: str, arity: int, positive: bool = True) -> Iterator[SymbolicAtom]:
        """The atoms with this name, arity and sign."""
        symbols = self._engine.atoms((name if positive else f"-{name}", arity))
        return (SymbolicAtom(self._engine, symbol) for symbol in symbols)

    @property
    def signatures(self) -> list[tuple[str, int, bool]]:
        """The name, arity and sign of each predicate."""
        found = self._engine.signatures()
        return [(name.removeprefix("-"), arity, name[:1] != "-") for name, arity in found]
