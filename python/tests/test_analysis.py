from support import grounded, words

from lazyasp import parse_term
from lazyasp.analysis import Analysis

CYCLE = "f.  x ; y.  w :- x, y.  x :- w.  y :- w.  #show x/0."


def atoms(text):
    return [parse_term(word) for word in text.split()]


def test_shape_and_backdoor():
    analysis = Analysis(grounded(CYCLE))
    assert not analysis.shape().head_cycle_free and Analysis(grounded("a ; b.")).shape().tight
    backdoor = analysis.backdoor()
    assert backdoor.is_smallest and words(backdoor.atoms) in ("x", "y")


def test_formulas_see_hidden_atoms():
    analysis = Analysis(grounded(CYCLE))
    assert analysis.skeptical("f & (x <-> not y)") and not analysis.brave(parse_term("w"))
    assert words(analysis.brave("y").example) == words(analysis.skeptical("x").example) == "f y"
    vacuous = Analysis(grounded("{ a }.  :- a.  :- not a.")).skeptical("a")
    assert vacuous.holds and vacuous.example is None


def test_why_not():
    analysis = Analysis(grounded(CYCLE))
    assert analysis.why_not(atoms("x")) is None and analysis.why_not(atoms("y f")) is None
    assert str(analysis.why_not(atoms("x y"))) == "The set violates the rule: w :- x, y."
    assert parse_term("w") in analysis.why_not(atoms("x y w")).unfounded
    assert str(analysis.why_not(atoms("x z"))) == "No answer set satisfies: z"
    objection = Analysis(grounded("{ a ; b ; c } 1.  { d }.")).why_not(atoms("a c d"))
    assert sorted(objection.core) == [(atom, True) for atom in atoms("a c")]
