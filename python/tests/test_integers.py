"""Integer variables, and the classes that stand in for clingo-dl's and clingcon's."""

import pytest
from support import grounded, python, words

from lazyasp import Control, Function, Number, ast
from lazyasp.clingcon import ClingconTheory
from lazyasp.clingodl import ClingoDLTheory
from lazyasp.theory import Theory

X, Y, Z = map(Function, "xyz")


def registered(theory, text, *arguments):
    control = Control(arguments)
    theory.register(control)
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(text, lambda statement: theory.rewrite_ast(statement, builder.add))
    control.ground([("base", [])])
    theory.prepare(control)
    return control


def assignments(theory, control):
    with control.solve(yield_=True) as models:
        return [dict(theory.assignment(model.thread_id)) for model in models]


def test_a_model_has_values_without_a_theory():
    control = grounded("&dom { 1 } = y.  &dom { 2 } = x.  &show { y }.")
    with control.solve(yield_=True) as models:
        (model,) = models
    assert model.assignment() == [(Y, 1)]
    assert model.assignment(hidden=True) == [(X, 2), (Y, 1)]
    assert (model.value(X), model.value(Z)) == (2, None)
    assert not model.symbols(theory=True)


def test_differences_are_read_by_symbol_and_by_index():
    theory = ClingoDLTheory()
    text = "{ a }.  &diff { y } >= 0.  &diff { x - y } >= 3.  &diff { z } >= 1 :- a."
    control = registered(theory, text)
    assert isinstance(theory, Theory) and theory.lookup_symbol(X) is None
    with control.solve([(Function("a"), False)], theory.on_model, yield_=True) as models:
        model = next(iter(models))
        assert words(model.symbols(theory=True)) == "dl(x,3) dl(y,0)"
        assert list(theory.assignment(model.thread_id)) == [(X, 3), (Y, 0)]
    x, z = theory.lookup_symbol(X), theory.lookup_symbol(Z)
    assert (theory.get_symbol(x), theory.has_value(0, x), theory.get_value(0, x)) == (X, True, 3)
    assert not theory.has_value(0, z) and theory.lookup_symbol(Function("unknown")) is None
    with pytest.raises(RuntimeError, match="z has no value"):
        theory.get_value(0, z)


def test_the_class_decides_whether_values_make_models():
    text = "&diff { x - 0 } <= 1.  &diff { 0 - x } <= 0."
    for theory, values in (ClingoDLTheory(), [0]), (ClingconTheory(), [0, 1]):
        found = assignments(theory, registered(theory, text, "0"))
        assert sorted(assignment[X] for assignment in found) == values


def test_options_are_checked_and_reach_the_control():
    theory = ClingoDLTheory()
    theory.configure("rdl", "yes")
    theory.configure("propagate", "full")
    for key, value in ("no-such-key", "1"), ("min-int", "many"):
        with pytest.raises(RuntimeError):
            theory.configure(key, value)
    control = registered(theory, '&diff { x } >= "1.5".')
    with control.solve(on_model=theory.on_model, yield_=True) as models:
        assert words(next(iter(models)).symbols(theory=True)) == 'dl(x,"1.500000")'
    assert list(theory.assignment(0)) == [(X, 1.5)]


def test_each_step_optimises_afresh():
    theory = ClingconTheory()
    text = "&dom { 0..9 } = x.  &minimize { x; 1 }.  #program floor(k).  &sum { x } >= k."
    control = registered(theory, text)
    for floor in 2, 5:
        control.ground([("floor", [Number(floor)])])
        theory.prepare(control)
        with control.solve(
            on_model=theory.on_model, on_statistics=theory.on_statistics, yield_=True
        ) as models:
            *_, best = models
        assert words(best.symbols(theory=True)) == f'__csp(x,{floor}) __csp_cost("{floor + 1}")'
        assert best.cost == [floor + 1]
        assert control.statistics["user_step"]["Clingcon"]["Cost"] == floor + 1


def test_an_error_has_the_place_of_its_tree():
    messages = []
    control = Control(logger=lambda _, message: messages.append(message))
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string("a.\n&sum { x*y } = 1.", builder.add)
    with pytest.raises(RuntimeError, match="grounding stopped"):
        control.ground()
    assert messages[0].startswith("<string>:2:") and "is not linear" in messages[0]


APPLICATION = """
import sys
import lazyasp
lazyasp.replace_clingo()
from clingo import Application, ast, clingo_main
from clingodl import ClingoDLTheory

class Scheduler(Application):
    def __init__(self):
        self.theory = ClingoDLTheory()

    def register_options(self, options):
        self.theory.register_options(options)

    def validate_options(self):
        self.theory.validate_options()
        return True

    def main(self, control, files):
        self.theory.register(control)
        with ast.ProgramBuilder(control) as builder:
            ast.parse_files(files, lambda s: self.theory.rewrite_ast(s, builder.add))
        control.ground([("base", [])])
        self.theory.prepare(control)
        control.solve(on_model=self.theory.on_model, on_statistics=self.theory.on_statistics)

sys.exit(clingo_main(Scheduler()))
"""


def test_an_application_takes_the_flags_and_prints_each_value_once():
    flags = "--rdl", "--propagate=zero", "-V0", "0"
    ran = python("-c", APPLICATION, *flags, stdin='a.  &diff { x } >= "0.5".')
    assert (ran.stdout, ran.returncode) == ('a dl(x,"0.500000")\nSATISFIABLE\n', 30), ran.stderr
