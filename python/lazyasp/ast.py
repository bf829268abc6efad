"""The AST is not implemented. The names exist so that programs can import them."""

from typing import Any, NamedTuple

from . import _unsupported
from ._unsupported import Unsupported
from .core import OrderedEnum


class Position(NamedTuple):
    """A place in a file."""

    filename: str
    line: int
    column: int


class Location(NamedTuple):
    """A stretch of a file."""

    begin: Position
    end: Position


def _enum(name: str, members: str) -> Any:
    return OrderedEnum(name, members, module=__name__, start=0)  # type: ignore[call-arg]


ASTType = _enum(
    "ASTType",
    "Id Variable SymbolicTerm UnaryOperation BinaryOperation Interval Function Pool "
    "BooleanConstant SymbolicAtom Comparison Guard ConditionalLiteral Aggregate "
    "BodyAggregateElement BodyAggregate HeadAggregateElement HeadAggregate Disjunction "
    "TheorySequence TheoryFunction TheoryUnparsedTermElement TheoryUnparsedTerm TheoryGuard "
    "TheoryAtomElement TheoryAtom Literal TheoryOperatorDefinition TheoryTermDefinition "
    "TheoryGuardDefinition TheoryAtomDefinition Rule Definition ShowSignature ShowTerm Minimize "
    "Script Program External Edge Heuristic ProjectAtom ProjectSignature Defined TheoryDefinition "
    "Comment",
)
AggregateFunction = _enum("AggregateFunction", "Count Sum SumPlus Min Max")
BinaryOperator = _enum(
    "BinaryOperator", "XOr Or And Plus Minus Multiplication Division Modulo Power"
)
CommentType = _enum("CommentType", "Line Block")
ComparisonOperator = _enum(
    "ComparisonOperator", "GreaterThan LessThan LessEqual GreaterEqual NotEqual Equal"
)
Sign = _enum("Sign", "NoSign Negation DoubleNegation")
TheoryAtomType = _enum("TheoryAtomType", "Head Body Any Directive")
TheoryOperatorType = _enum("TheoryOperatorType", "Unary BinaryLeft BinaryRight")
TheorySequenceType = _enum("TheorySequenceType", "Tuple Set List")
UnaryOperator = _enum("UnaryOperator", "Minus Negation Absolute")
ASTValue = Any


class AST(Unsupported): ...


class ASTSequence(Unsupported): ...


class StrSequence(Unsupported): ...


class ProgramBuilder(Unsupported): ...


class Transformer(Unsupported): ...


parse_files = _unsupported.function("ast.parse_files")
parse_string = _unsupported.function("ast.parse_string")

# Each sort of node has a function that would build one.
globals().update({name: _unsupported.function(f"ast.{name}") for name in ASTType.__members__})
