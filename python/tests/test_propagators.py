"""What Python adds to propagators: numbers, loans, exceptions and lifetimes."""

import copy
import gc
import signal
import threading
import time
import weakref
from collections.abc import Sequence
from types import SimpleNamespace

import pytest
from support import answers, command, grounded

from lazyasp import Function, Propagator, PropagatorCheckMode
from lazyasp.analysis import Analysis
from lazyasp.theory import Theory


def propagated(text, *arguments, **methods):
    control = grounded(text, "0", *arguments)
    control.register_propagator(SimpleNamespace(**methods))
    return control


def literal(init, name):
    return init.solver_literal(init.symbolic_atoms[Function(name)].literal)


def watch_all(init):
    for atom in init.symbolic_atoms:
        init.add_watch(init.solver_literal(atom.literal))
        init.add_watch(-init.solver_literal(atom.literal))


def test_kept_objects_raise():
    kept = []

    def init(init):
        kept.extend([init.add_literal, init.assignment.trail.__len__, lambda: init.check_mode])

    def check(control):
        for use in kept:
            with pytest.raises(RuntimeError, match="only valid in the callback"):
                use()
        kept.extend([control.propagate, control.assignment.__len__])

    assert answers(propagated("{ a }.", init=init, check=check)) == ["", "a"]
    with pytest.raises(RuntimeError, match="only valid in the callback"):
        kept[-1]()


def test_the_assignment_and_the_trail_are_whole_sequences():
    def init(init):
        assignment, trail = init.assignment, init.assignment.trail
        assert (assignment.index(2), assignment.count(2), 9 in assignment) == (1, 1, False)
        assert (trail.index(1), trail.count(2), list(reversed(trail))) == (0, 0, [1])
        (atom,) = init.theory_atoms
        assert copy.copy(atom) == atom and copy.deepcopy(atom.elements) == atom.elements

    text = "#theory t { e { }; &d/0 : e, directive }.  &d { 1 }.  { a }."
    assert answers(propagated(text, init=init)) == ["", "a"]


def test_another_thread_cannot_use_them():
    errors = []

    def use(control):
        with pytest.raises(RuntimeError) as error:
            control.add_clause([])
        errors.append(error)

    def check(control):
        thread = threading.Thread(target=use, args=(control,))
        thread.start()
        thread.join()

    assert answers(propagated("a.", check=check)) == ["a"] and len(errors) == 1


def test_each_thread_has_its_own_number_watches_and_literals():
    told, own, first, second = {0: set(), 1: set()}, {}, [], threading.Event()

    def init(init):
        assert init.number_of_threads == 2
        first.extend([literal(init, "a"), literal(init, "b")])
        for thread, watched in enumerate(first):
            init.add_watch(watched, thread)
        init.add_watch(first[0], 5)
        init.check_mode = PropagatorCheckMode.Both

    def propagate(control, changes):
        told[control.thread_id].update(changes)

    def check(control):
        if control.thread_id == 1:
            second.set()
        else:
            # The second thread starts once the first has searched for a while.
            second.wait(0.002)
        if control.thread_id not in own:
            own[control.thread_id] = added = control.add_literal()
            control.add_clause([added, first[0]])
            control.add_clause([-added, -first[0]])

    control = propagated("{ a; b; p(1..60) }.", "-t2", init=init, propagate=propagate, check=check)
    control.configuration.solve.models = 20
    with control.solve([(Function("a"), True), (Function("b"), True)], yield_=True) as handle:
        assert len({str(model) for model in handle}) == 20
    assert second.is_set() and told[0] == {first[0]} and told[1] == {first[1]}


def test_an_exception_in_a_later_thread_leaves_solve():
    control = propagated("{ p(1..200) }.", "-t2", decide=lambda thread, *_: 0 // (1 - thread))
    control.register_propagator(SimpleNamespace(decide=lambda *_: time.sleep(0.001) or 0))
    with pytest.raises(ZeroDivisionError):
        control.solve()
    control.configuration.solve.parallel_mode = control.configuration.solve.models = 1
    assert control.solve().satisfiable


def test_a_callback_can_solve_with_another_propagator():
    def check(control):
        inner = propagated("{ b }.", init=lambda init: init.add_clause([literal(init, "b")]))
        assert answers(inner) == ["b"] and control.assignment.is_total

    assert answers(propagated("{ a }.", check=check)) == ["", "a"]


@pytest.mark.parametrize("number", [0, 99, -99, 2**31 - 1, -(2**31)])
def test_unknown_literals(number):
    def init(init):
        assert not init.assignment.has_literal(number)
        for use in (init.add_watch, init.assignment.value, lambda n: init.add_minimize(n, 1)):
            with pytest.raises(RuntimeError, match="no solver literal"):
                use(number)

    def check(control):
        with pytest.raises(RuntimeError, match="no solver literal"):
            control.add_clause([1, number])

    assert answers(propagated("{ a }.", init=init, check=check)) == ["", "a"]


def test_the_assignment_and_the_trail_are_sequences():
    def check(control):
        for sequence in (control.assignment, control.assignment.trail):
            items = list(sequence)
            assert isinstance(sequence, Sequence) and sequence[-1] == items[-1]
            assert sequence[::-2] == items[::-2] and list(reversed(sequence)) == items[::-1]
            with pytest.raises(IndexError):
                sequence[len(items)]

    assert len(answers(propagated("{ a; b }.", check=check))) == 4


def test_no_clause_follows_a_conflict():
    def check(control):
        assert not control.add_clause([-1]) and control.assignment.has_conflict
        with pytest.raises(RuntimeError, match="conflict"):
            control.add_clause([1])

    assert answers(propagated("{ a }.", check=check)) == []


@pytest.mark.parametrize("method", ["init", "propagate", "undo", "check", "decide"])
@pytest.mark.parametrize("error", [KeyError, KeyboardInterrupt])
def test_an_exception_leaves_the_control_usable(method, error):
    errors = [error]

    def fail_once(*arguments):
        if errors:
            raise errors.pop()
        return 0

    control = propagated("{ a; b }.", init=watch_all, **{method: fail_once} if method != "init" else {})
    control.register_propagator(SimpleNamespace(**{method: fail_once}))
    with pytest.raises(error):
        control.solve()
    assert len(answers(control)) == 4


def test_ctrl_c_stops_a_propagator_that_runs_no_bytecode():
    control = propagated("{ p(1..60) }.", check=id)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            control.solve()
    finally:
        signal.signal(signal.SIGALRM, previous)
    control.configuration.solve.models = 1
    assert control.solve().satisfiable


def test_a_time_limit_stops_a_check_that_never_rests():
    def init(init):
        init.check_mode = PropagatorCheckMode.Fixpoint

    control = propagated("a.", init=init, check=lambda control: control.add_literal())
    control.configuration.solve.time_limit = 0.05
    assert control.solve().interrupted


@pytest.mark.parametrize("asynchronous", [False, True])
def test_a_handle_that_ends_early_undoes_all_levels(asynchronous):
    true = set()
    control = propagated(
        "{ a; b; c }.",
        init=watch_all,
        propagate=lambda control, changes: true.update(changes),
        undo=lambda thread, assignment, changes: true.difference_update(changes),
    )
    with control.solve(yield_=True, async_=asynchronous) as handle:
        next(iter(handle))
        assert len(true) == 3
    assert not true


def test_a_propagator_that_knows_its_control_is_freed():
    propagator = Propagator()
    propagator.control = grounded("{ a }.")
    propagator.check = lambda control, keeps=propagator: None
    propagator.control.register_propagator(propagator)
    assert propagator.control.solve().satisfiable
    alive = weakref.ref(propagator)
    del propagator
    gc.collect()
    assert alive() is None


def test_an_open_call_keeps_the_propagator():
    checks = []
    handle = propagated("{ a }.", check=checks.append).solve(yield_=True)
    gc.collect()
    assert len(list(handle)) == len(checks) == 2


SCRIPT = """
#script (python)
class Insist:
    def init(self, init):
        for atom in init.symbolic_atoms:
            init.add_clause([init.solver_literal(atom.literal)])
            init.add_minimize(init.solver_literal(atom.literal), 7)

def main(control):
    control.register_propagator(Insist())
    control.ground([("base", [])])
    control.solve()
#end.
{ a }.
"""


def test_a_script_can_register_one():
    assert "a\nOptimization: 7\nOPTIMUM FOUND" in command(stdin=SCRIPT).stdout


def test_what_would_ignore_a_propagator_is_an_error():
    with pytest.raises(RuntimeError, match="ignore propagators"):
        Analysis(propagated("a."))
    with pytest.raises(RuntimeError, match="native search"):
        propagated("a.", "--strategy=blocks").solve()
    assert "registers a propagator" in command("analyze", stdin=SCRIPT).stderr


def test_a_theory_in_c_says_why_it_cannot_run():
    with pytest.raises(RuntimeError, match="C library"):
        Theory("clingodl", None, None)
