"""A function that makes each type of node. None checks a name, or the types of children."""

from collections.abc import Sequence

from .._native import AST, Symbol, make_node
from ._values import Location


def Id(location: Location, name: str) -> AST:
    """A parameter of a `Program` part."""
    return make_node("Id", location, name)


def Variable(location: Location, name: str) -> AST:
    """`X`, or the anonymous `_`."""
    return make_node("Variable", location, name)


def SymbolicTerm(location: Location, symbol: Symbol) -> AST:
    """Any symbol. The parser makes one of a number, a string, a constant, `#inf` and `#sup`."""
    return make_node("SymbolicTerm", location, symbol)


def UnaryOperation(location: Location, operator_type: int, argument: AST) -> AST:
    """`-argument`, `~argument` or `|argument|`"""
    return make_node("UnaryOperation", location, operator_type, argument)


def BinaryOperation(location: Location, operator_type: int, left: AST, right: AST) -> AST:
    """`left + right`, or another operator."""
    return make_node("BinaryOperation", location, operator_type, left, right)


def Interval(location: Location, left: AST, right: AST) -> AST:
    """`left..right`"""
    return make_node("Interval", location, left, right)


def Function(location: Location, name: str, arguments: Sequence[AST], external: int) -> AST:
    """`name(arguments)`, or if it is external `@name(arguments)`. A tuple has the empty name."""
    return make_node("Function", location, name, arguments, external)


def Pool(location: Location, arguments: Sequence[AST]) -> AST:
    """`(a;b)`. `f(1;2)` is a pool of two functions."""
    return make_node("Pool", location, arguments)


def BooleanConstant(value: int) -> AST:
    """`#true` or `#false`"""
    return make_node("BooleanConstant", value)


def SymbolicAtom(symbol: AST) -> AST:
    """A function, a pool of functions or a symbol, perhaps under a minus sign."""
    return make_node("SymbolicAtom", symbol)


def Comparison(term: AST, guards: Sequence[AST]) -> AST:
    """`term < X < Y`, with at least one guard."""
    return make_node("Comparison", term, guards)


def Guard(comparison: int, term: AST) -> AST:
    """`< term`, or on the left of an aggregate `term <`."""
    return make_node("Guard", comparison, term)


def ConditionalLiteral(location: Location, literal: AST, condition: Sequence[AST]) -> AST:
    """`literal : condition`"""
    return make_node("ConditionalLiteral", location, literal, condition)


def Aggregate(
    location: Location, left_guard: AST | None, elements: Sequence[AST], right_guard: AST | None
) -> AST:
    """`left_guard { elements } right_guard`. The parser moves a lone guard to the left."""
    return make_node("Aggregate", location, left_guard, elements, right_guard)


def BodyAggregateElement(terms: Sequence[AST], condition: Sequence[AST]) -> AST:
    """`terms : condition`"""
    return make_node("BodyAggregateElement", terms, condition)


def BodyAggregate(
    location: Location,
    left_guard: AST | None,
    function: int,
    elements: Sequence[AST],
    right_guard: AST | None,
) -> AST:
    """`left_guard #sum { elements } right_guard` in a body, or another function."""
    return make_node("BodyAggregate", location, left_guard, function, elements, right_guard)


def HeadAggregateElement(terms: Sequence[AST], condition: AST) -> AST:
    """`terms : literal : condition`"""
    return make_node("HeadAggregateElement", terms, condition)


def HeadAggregate(
    location: Location,
    left_guard: AST | None,
    function: int,
    elements: Sequence[AST],
    right_guard: AST | None,
) -> AST:
    """`left_guard #sum { elements } right_guard` in a head, or another function."""
    return make_node("HeadAggregate", location, left_guard, function, elements, right_guard)


def Disjunction(location: Location, elements: Sequence[AST]) -> AST:
    """`a; b : c` in a head."""
    return make_node("Disjunction", location, elements)


def TheorySequence(location: Location, sequence_type: int, terms: Sequence[AST]) -> AST:
    """`(terms)`, `{terms}` or `[terms]` in a theory atom."""
    return make_node("TheorySequence", location, sequence_type, terms)


def TheoryFunction(location: Location, name: str, arguments: Sequence[AST]) -> AST:
    """`name(arguments)` in a theory atom. The name may be an operator."""
    return make_node("TheoryFunction", location, name, arguments)


def TheoryUnparsedTermElement(operators: Sequence[str], term: AST) -> AST:
    """An operand, with the operators that stand before it."""
    return make_node("TheoryUnparsedTermElement", operators, term)


def TheoryUnparsedTerm(location: Location, elements: Sequence[AST]) -> AST:
    """`- x + y`. It stays flat, since only a `TheoryDefinition` says what binds tighter."""
    return make_node("TheoryUnparsedTerm", location, elements)


def TheoryGuard(operator_name: str, term: AST) -> AST:
    """`<= term` after a theory atom, or another operator."""
    return make_node("TheoryGuard", operator_name, term)


def TheoryAtomElement(terms: Sequence[AST], condition: Sequence[AST]) -> AST:
    """`terms : condition`"""
    return make_node("TheoryAtomElement", terms, condition)


def TheoryAtom(location: Location, term: AST, elements: Sequence[AST], guard: AST | None) -> AST:
    """`&term { elements } guard`"""
    return make_node("TheoryAtom", location, term, elements, guard)


def Literal(location: Location, sign: int, atom: AST) -> AST:
    """`not atom`, with up to two `not`."""
    return make_node("Literal", location, sign, atom)


def TheoryOperatorDefinition(
    location: Location, name: str, priority: int, operator_type: int
) -> AST:
    """`name : priority, binary, left`"""
    return make_node("TheoryOperatorDefinition", location, name, priority, operator_type)


def TheoryTermDefinition(location: Location, name: str, operators: Sequence[AST]) -> AST:
    """`name { operators }`"""
    return make_node("TheoryTermDefinition", location, name, operators)


def TheoryGuardDefinition(operators: Sequence[str], term: str) -> AST:
    """`{ operators }, term`"""
    return make_node("TheoryGuardDefinition", operators, term)


def TheoryAtomDefinition(
    location: Location, atom_type: int, name: str, arity: int, term: str, guard: AST | None
) -> AST:
    """`&name/arity : term, guard, atom_type`"""
    return make_node("TheoryAtomDefinition", location, atom_type, name, arity, term, guard)


def Rule(location: Location, head: AST, body: Sequence[AST]) -> AST:
    """`head :- body.` The head of a constraint is `#false`."""
    return make_node("Rule", location, head, body)


def Definition(location: Location, name: str, value: AST, is_default: int) -> AST:
    """`#const name = value.`, which unless it is a default ends in `[override]`."""
    return make_node("Definition", location, name, value, is_default)


def ShowSignature(location: Location, name: str, arity: int, positive: int) -> AST:
    """`#show name/arity.`, or with the empty name `#show.`"""
    return make_node("ShowSignature", location, name, arity, positive)


def ShowTerm(location: Location, term: AST, body: Sequence[AST]) -> AST:
    """`#show term : body.`"""
    return make_node("ShowTerm", location, term, body)


def Minimize(
    location: Location, weight: AST, priority: AST, terms: Sequence[AST], body: Sequence[AST]
) -> AST:
    """`:~ body. [weight@priority, terms]`, or one element of `#minimize` or `#maximize`."""
    return make_node("Minimize", location, weight, priority, terms, body)


def Script(location: Location, name: str, code: str) -> AST:
    """`#script (name) code #end.`"""
    return make_node("Script", location, name, code)


def Program(location: Location, name: str, parameters: Sequence[AST]) -> AST:
    """`#program name(parameters).`"""
    return make_node("Program", location, name, parameters)


def External(location: Location, atom: AST, body: Sequence[AST], external_type: AST) -> AST:
    """`#external atom : body. [external_type]`"""
    return make_node("External", location, atom, body, external_type)


def Edge(location: Location, node_u: AST, node_v: AST, body: Sequence[AST]) -> AST:
    """`#edge (node_u, node_v) : body.`"""
    return make_node("Edge", location, node_u, node_v, body)


def Heuristic(
    location: Location, atom: AST, body: Sequence[AST], bias: AST, priority: AST, modifier: AST
) -> AST:
    """`#heuristic atom : body. [bias@priority, modifier]`"""
    return make_node("Heuristic", location, atom, body, bias, priority, modifier)


def ProjectAtom(location: Location, atom: AST, body: Sequence[AST]) -> AST:
    """`#project atom : body.`"""
    return make_node("ProjectAtom", location, atom, body)


def ProjectSignature(location: Location, name: str, arity: int, positive: int) -> AST:
    """`#project name/arity.`"""
    return make_node("ProjectSignature", location, name, arity, positive)


def Defined(location: Location, name: str, arity: int, positive: int) -> AST:
    """`#defined name/arity.`"""
    return make_node("Defined", location, name, arity, positive)


def TheoryDefinition(
    location: Location, name: str, terms: Sequence[AST], atoms: Sequence[AST]
) -> AST:
    """`#theory name { terms; atoms }.`"""
    return make_node("TheoryDefinition", location, name, terms, atoms)


def Comment(location: Location, value: str, comment_type: int) -> AST:
    """A comment, with its `%` or `%* *%`. One inside a statement comes before that statement."""
    return make_node("Comment", location, value, comment_type)
