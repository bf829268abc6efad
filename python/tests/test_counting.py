"""Counts, marginals, probabilities and samples of a Control."""

import gc
import signal

import pytest
from support import ENDLESS, answers, command, grounded, words

from lazyasp import Function, Number, Propagator, parse_term
from lazyasp.counting import Compiled, count

CHAIN = "{ on(1..n) }.  :- on(X), on(X+1).  lit."


def on(number):
    return Function("on", [Number(number)])


def fibonacci(index):
    low, high = 0, 1
    for _ in range(index):
        low, high = high, low + high
    return low


@pytest.mark.parametrize("size", [5, 300])
def test_questions_under_assumptions(size):
    control = grounded(CHAIN, "-c", f"n={size}")
    compiled = Compiled(control)
    assert count(control) == compiled.count() == fibonacci(size + 2)
    first = [(on(1), True)]
    assert count(control, first) == compiled.count(first) == fibonacci(size)
    assert compiled.count([-control.symbolic_atoms[on(1)].literal]) == fibonacci(size + 1)
    marginals = compiled.marginals(first)
    assert (marginals[on(2)], marginals[on(3)]) == (0, fibonacci(size - 2))
    assert marginals[Function("lit")] == fibonacci(size)
    samples = compiled.sample(20, 3, first)
    assert len(samples) == 20 and all(on(1) in s and on(2) not in s for s in samples)
    assert samples == Compiled(control).sample(20, 3, first) != compiled.sample(20, 4, first)


def test_facts_and_underivable_atoms_are_constants():
    compiled = Compiled(grounded(CHAIN, "-c", "n=3"))
    gc.collect()
    assert compiled.count([(Function("lit"), True), (on(9), False)]) == 5
    for false in [(Function("lit"), False), (on(9), True)]:
        assert compiled.count([false]) == 0 and compiled.sample(2, assumptions=[false]) == []
        assert set(compiled.marginals([false]).values()) == {0}
        with pytest.raises(ValueError, match="no answer set"):
            compiled.probabilities({}, [false])


def test_probabilities():
    compiled = Compiled(grounded(CHAIN, "-c", "n=2"))
    found = compiled.probabilities({(on(1), True): 3.0}, [(on(2), False)])
    assert (found.evidence, found.shown[on(1)]) == (pytest.approx(0.8), pytest.approx(0.75))
    with pytest.raises(ValueError, match="negative"):
        compiled.probabilities({(on(1), True): -1.0})


def test_steps_externals_costs_and_projection():
    text = "#external e.  { p(1..70) } :- e.  { q(1..2) }.  #show p/1.  #minimize { 1 : q(1) }."
    control = grounded(text)
    before = Compiled(control)
    control.assign_external(Function("e"), True)
    assert (count(control), count(control, optimal=True), before.count()) == (2**72, 2**71, 4)
    control.configuration.solve.project = "show"
    assert count(control) == 2**70
    with pytest.raises(ValueError, match="outside the projection"):
        Compiled(control).count([(parse_term("q(1)"), True)])
    assert control.solve().satisfiable


class Even(Propagator):
    def init(self, init):
        atoms = init.symbolic_atoms.by_signature("p", 1)
        self.literals = [init.solver_literal(atom.literal) for atom in atoms]

    def check(self, control):
        held = [lit if control.assignment.is_true(lit) else -lit for lit in self.literals]
        if sum(map(control.assignment.is_true, self.literals)) % 2:
            control.add_nogood(held)


def test_a_propagator_has_its_say():
    control = grounded("{ p(1..9) }.", "0")
    control.register_propagator(Even())
    listed = answers(control)
    assert count(control) == len(listed) == 256
    assert {words(sample) for sample in Compiled(control).sample(30)} <= set(listed)


def test_stops_leave_the_control_usable():
    control = grounded("#external hard. " + ENDLESS.replace(":- I = ", ":- hard, I = "))
    control.assign_external(Function("hard"), True)
    control.interrupt()
    with pytest.raises(RuntimeError, match="interrupted"):
        count(control)
    # A job in the background ignores SIGINT, so another signal stands in for it.
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            Compiled(control)
    finally:
        signal.signal(signal.SIGALRM, previous)
    control.assign_external(Function("hard"), False)
    assert count(control) == 1


def test_the_command_runs_scripts():
    text = (
        "#script (python)\nimport clingo\ndef n(): return clingo.Number(70)\n#end. { p(1..@n()) }."
    )
    assert command("count", stdin=text).stdout == f"{2**70}\n"
