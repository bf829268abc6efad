import copy
import pickle
import random

import pytest
from support import python

from lazyasp import Function, Infimum, Number, String, SymbolType, Tuple_, parse_term

ORDERED = '#inf -2 1 () a b -a "B" "a" (1,) f(1) f(a) z(1) (1,2) a(1,2) -b(0) -f(1) #sup'
SYMBOLS = [parse_term(text) for text in ORDERED.split()]


def test_order_and_text():
    shuffled = random.Random(1).sample(SYMBOLS, len(SYMBOLS))
    assert " ".join(map(str, sorted(shuffled))) == ORDERED
    assert str(String('a"\\\n\té')) == '"a\\"\\\\\\n\té"'
    assert parse_term("f(1+2)") == Function("f", (Number(3),))


def test_repr_builds_the_symbol_again():
    assert repr(parse_term("-f(1,g(a))")) == (
        "Function('f', [Number(1), Function('g', [Function('a', [], True)], True)], False)"
    )
    names = vars(__import__("lazyasp"))
    assert [eval(repr(symbol), dict(names)) for symbol in SYMBOLS] == SYMBOLS


def test_accessors():
    term = Function("f", [Number(True), String("x")], False)
    assert (term.name, term.negative, term.positive) == ("f", True, False)
    assert [term.arguments[0].number, term.arguments[1].string] == [1, "x"]
    assert term.match("f", 2, False) and not term.match("f", 2) and not Number(1).match("", 0)
    types = [s.type for s in (Infimum, Number(0), String(""), Tuple_([]), SYMBOLS[-1])]
    assert types == sorted(SymbolType) and str(types[1]) == "SymbolType.Number"
    assert Number(1).__eq__(1) is NotImplemented and Number(1).__lt__(1) is NotImplemented


@pytest.mark.parametrize(
    ("error", "misuse"),
    [
        (RuntimeError, lambda: Number(1).name),
        (RuntimeError, lambda: String("a").arguments),
        (RuntimeError, lambda: Infimum.number),
        (RuntimeError, lambda: parse_term("f(X)")),
        (RuntimeError, lambda: parse_term("a.")),
        (OverflowError, lambda: Number(2**31)),
        (TypeError, lambda: Number(1.0)),
        (TypeError, lambda: Function("f", [1])),
        (UnicodeError, lambda: String("\ud800")),
    ],
)
def test_misuse(error, misuse):
    with pytest.raises(error):
        misuse()


def test_hashes_and_pickles_hold_in_another_process():
    code = (
        "import lazyasp, pickle, sys; lazyasp.parse_term('other(z(1),b,\"a\")');"
        "print([(str(s), hash(s)) for s in pickle.loads(bytes.fromhex(sys.argv[1]))])"
    )
    seen = python("-c", code, pickle.dumps(SYMBOLS).hex()).stdout
    assert seen.strip() == str([(str(s), hash(s)) for s in SYMBOLS])
    assert len(set(map(hash, SYMBOLS))) == len(SYMBOLS)


def test_deep_terms_need_no_stack():
    deep = Number(0)
    for _ in range(100_000):
        deep = Function("s", [deep])
    assert len(str(deep)) == 300_001 and repr(deep).count("Function") == 100_000
    assert {copy.deepcopy(deep), pickle.loads(pickle.dumps(deep))} == {deep}
    assert deep.arguments[0] < deep
