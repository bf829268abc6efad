"""An answer-set grounder and solver with clingo's API: `import lazyasp as clingo`."""

import sys as _sys

from . import _process as _process
from . import ast as ast
from . import clingcon as clingcon
from . import clingodl as clingodl
from . import script as script
from . import theory as theory
from . import util as util
from ._native import VERSION as _VERSION
from .application import Application, ApplicationOptions, Flag, clingo_main
from .backend import Backend, HeuristicType, Observer, TheorySequenceType
from .configuration import Configuration
from .control import BackendType, Control
from .core import Logger, MessageCode, OrderedEnum, TruthValue, version
from .propagator import (
    Assignment,
    PropagateControl,
    PropagateInit,
    Propagator,
    PropagatorCheckMode,
    PropagatorUndoMode,
    Trail,
)
from .solving import Model, ModelType, SolveControl, SolveHandle, SolveResult
from .statistics import StatisticsArray, StatisticsMap, StatisticsValue
from .symbol import (
    Function,
    Infimum,
    Number,
    String,
    Supremum,
    Symbol,
    SymbolType,
    Tuple_,
    parse_term,
)
from .symbolic_atoms import SymbolicAtom, SymbolicAtoms
from .theory_atoms import TheoryAtom, TheoryElement, TheoryTerm, TheoryTermType

__all__ = [
    "Application", "ApplicationOptions", "Assignment", "Backend", "BackendType", "Configuration",
    "Control", "Flag", "Function", "HeuristicType", "Infimum", "Logger", "MessageCode", "Model",
    "ModelType", "Number", "Observer", "OrderedEnum", "PropagateControl", "PropagateInit",
    "Propagator", "PropagatorCheckMode", "PropagatorUndoMode", "SolveControl", "SolveHandle",
    "SolveResult", "StatisticsArray", "StatisticsMap", "StatisticsValue", "String", "Supremum",
    "Symbol", "SymbolType", "SymbolicAtom", "SymbolicAtoms", "TheoryAtom", "TheoryElement",
    "TheorySequenceType", "TheoryTerm", "TheoryTermType", "Trail", "TruthValue", "Tuple_",
    "clingo_main", "parse_term", "replace_clingo", "version",
]  # fmt: skip

# Clients compare this with clingo's releases.
__version__ = ".".join(map(str, version()))

lazyasp_version: str = _VERSION


def replace_clingo() -> None:
    """Makes `import clingo` give this package from now on, with its submodules.

    `import clingodl` and `import clingcon` then give the submodules with those names.

    Call it first: a module that has imported the real clingo already keeps it.
    """
    replaced = ("clingo", "clingodl", "clingcon")
    for name in [name for name in _sys.modules if name.partition(".")[0] in replaced]:
        del _sys.modules[name]
    _sys.modules.update(clingodl=clingodl, clingcon=clingcon)
    for name, module in list(_sys.modules.items()):
        if name.partition(".")[0] == __name__:
            _sys.modules["clingo" + name.removeprefix(__name__)] = module
