"""Drives the binary that the first argument names through clyngor."""

import sys

import clyngor
from clyngor.utils import ASPSyntaxError, ASPWarning, opt_models_from_clyngor_answers


def solve(text, **options):
    return clyngor.solve(inline=text, clingo_bin_path=sys.argv[1], use_clingo_module=False, **options)


def raises(kind, text):
    try:
        list(solve(text, error_on_warning=True))
    except kind as error:
        return error.payload
    raise AssertionError(f"no {kind.__name__} for {text}")


answers = solve("1 { p(1..n) } 1.", constants={"n": 3}, time_limit=60)
assert set(answers) == {frozenset({("p", (number,))}) for number in (1, 2, 3)}
assert answers.statistics["Models"] == "3", answers.statistics

COSTS = "1 { p(1..4) } 1. #minimize { X\\2@1 : p(X); 1@2 : p(4) }."
model, cost, is_optimal = list(solve(COSTS).with_optimality)[-1]
assert (model, cost, is_optimal) == ({("p", (2,))}, (0, 0), True)
optimal = opt_models_from_clyngor_answers(solve(COSTS, options="--opt-mode=optN"))
assert list(optimal) == [model]

nothing = solve("a. :- a.")
assert list(nothing) == [] and nothing.is_unsatisfiable

assert raises(ASPSyntaxError, "a.\nb :- a c.")["lineno"] == 2
assert raises(ASPWarning, "a :- typo.")["atom"] == "typo"

solver = clyngor.Solver(backend="binary", binary_path=sys.argv[1])
assert solver.version()["clingo version"] == "5.8.3"
