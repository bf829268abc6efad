"""Solve calls, their handles and models, and the ways to stop them."""

import gc
import signal
import threading

import pytest
from support import ENDLESS, answers, eventually, grounded, python, queens, words

from lazyasp import Control, Function, ModelType, Number
from lazyasp.analysis import Analysis

a, b, c = map(Function, "abc")


def test_callbacks_come_in_order():
    calls = []
    control = grounded("{ a }.", "0")
    result = control.solve(
        on_model=lambda model: calls.append(model.number),
        on_statistics=lambda step, accu: calls.append("statistics"),
        on_finish=lambda result: calls.append(str(result)),
        on_core=calls.append,
        on_last=lambda model: calls.append(-model.number),
    )
    assert calls == [1, 2, "statistics", "SAT", -2]
    assert (result.satisfiable, result.exhausted, result.interrupted) == (True, True, False)
    for verdict, count in [(False, 1), ([], 1), (True, 2)]:
        result = control.solve(on_model=lambda model, verdict=verdict: verdict)
        assert control.statistics["summary"]["models"]["enumerated"] == count
        assert not result.interrupted


def test_what_a_model_holds():
    control = grounded("f.  { a ; b }.  :- not a.  :- b.  #show b/0.  #show f/0.  #show 1 : a.")
    with control.solve(yield_=True) as handle:
        model = handle.model()
        fact = model.context.symbolic_atoms[Function("f")].literal
    model.extend([c])
    assert model.symbols() == [] and words(model.symbols(True)) == "a f"
    assert str(model) == "f 1" and str(model.symbols(shown=True)) == "[f, 1]"
    assert model.symbols(terms=True, theory=True) == [Number(1), c]
    assert model.symbols(atoms=True, shown=True, complement=True) == [b, b]
    assert model.contains(a) and not model.contains(b) and not model.contains(c)
    assert model.is_true(fact) and not model.is_true(-fact) and not model.is_true(99)
    assert model.type is ModelType.StableModel


def test_models_outlive_their_step_and_their_control():
    control = grounded("{ p(1..6) }.", "0")
    models = list(control.solve(yield_=True))
    control.add("more", [], "a.  #show.")
    control.ground([("more", [])])
    del control
    gc.collect()
    assert len({words(model.symbols(shown=True)) for model in models}) == 64
    assert all(m.symbols(shown=True) == m.symbols(atoms=True) for m in models)
    assert all(len(m.symbols(shown=True, complement=True) + m.symbols(True)) == 6 for m in models)
    assert not models[0].contains(a)


def test_assumptions_and_cores():
    control = grounded("f.  { a ; b ; c }.  :- a, b.", "0")
    x, y, z = (control.symbolic_atoms[atom].literal for atom in (a, b, c))
    assert answers(control, assumptions=[(a, True), -z, (Function("z"), False), -99]) == ["a f"]
    with control.solve([z, x, (b, True)], yield_=True) as handle:
        assert handle.get().unsatisfiable and handle.core() == [x, y] and handle.last() is None
    for impossible in [(Function("z"), True), (Function("f"), False), 99]:
        cores = []
        assert control.solve([x, impossible], on_core=cores.append).unsatisfiable
        assert len(cores[0]) == 1 and control.solve(cores[0]).unsatisfiable


def test_clauses_last_for_one_call():
    control, seen = grounded("f.  { a ; b ; c }.", "0"), []

    def on_model(model):
        seen.append(model.contains(a))
        model.context.add_clause([(a, not seen[-1]), (Function("f"), False)])
        model.context.add_nogood([(Function("z"), True)])

    assert control.solve(on_model=on_model).exhausted
    assert sorted(seen) == [False, True] and len(answers(control)) == 8


def test_optimisation():
    text = "2 { a ; b ; c }.  #minimize { 1@2,x : a ; 1@2,y : b ; 1@2,z : c ; 5 : a ; 4 : not a }."
    control, lower, models = grounded(text), [], []
    control.solve(on_model=models.append, on_unsat=lower.append, on_last=models.append)
    assert [model.optimality_proven for model in models[-2:]] == [False, True]
    assert (models[-1].cost, models[-1].priority) == ([2, 4], [2, 0])
    assert lower == sorted(lower) and lower[-1] == [2, 4]
    summary = control.statistics["summary"]
    assert summary["costs"] == summary["lower"] == [2.0, 4.0]

    control.remove_minimize()
    control.add("other", [], "#minimize { 5 : a ; 5,b : not a }.")
    control.ground([("other", [])])
    control.configuration.solve.opt_mode = "optN"
    proven = [(m.number, m.cost) for m in control.solve(yield_=True) if m.optimality_proven]
    assert proven == [(number, [5]) for number in (1, 2, 3, 4)]
    control.configuration.solve.opt_mode = "enum,4"
    assert control.solve().unsatisfiable


@pytest.mark.parametrize(
    ("mode", "kind", "expected"),
    [
        ("brave", ModelType.BraveConsequences, "a b c"),
        ("cautious", ModelType.CautiousConsequences, "c"),
    ],
)
def test_consequences(mode, kind, expected):
    control = grounded("a ; b.  c :- a.  c :- b.", f"--enum-mode={mode}")
    literals = [control.symbolic_atoms[atom].literal for atom in (a, b)]
    with control.solve(yield_=True) as handle:
        models = list(handle)
        last = handle.last()
    assert None in map(models[0].is_consequence, literals)
    assert words(models[-1].symbols(shown=True)) == words(last.symbols(atoms=True)) == expected
    assert last.type is kind and {last.is_consequence(x) for x in literals} == {mode == "brave"}


def test_changing_the_projection():
    control = grounded("{ a ; b ; c }.  #project a.", "0", "--project")
    counts = [len(answers(control))]
    control.add_project([b, Function("z")])
    counts.append(len(answers(control)))
    control.replace_project([control.symbolic_atoms[c].literal])
    counts.append(len(answers(control)))
    control.remove_project()
    assert [*counts, len(answers(control))] == [2, 4, 2, 8]


def test_minimal_answer_sets():
    assert answers(grounded("1 { a ; b }.", "0", "--minimal")) == ["a", "b"]
    assert answers(grounded("{ a ; b } 1.", "0", "--maximal")) == ["a", "b"]


def test_statistics_can_be_deleted_and_inserted():
    def on_statistics(step, accu):
        accu.update({"gone": 1, "list": [1, [2], 3]})
        del accu["gone"], accu["list"][0]
        accu["list"].insert(1, {"new": 4})
        accu["list"].reverse()

    control = grounded("a.")
    control.solve(on_statistics=on_statistics)
    assert control.statistics["user_accu"] == {"list": [3, {"new": 4}, [2]]}


def test_statistics():
    def on_statistics(step, accu):
        step["list"] = [1, {"x": 2}]
        step["list"].append(3)
        step.update({"list": [lambda old: old + 1]})
        accu["calls"] = lambda old: (old or 0) + 1

    control = grounded(queens(6), "0", "--stats")
    control.solve(on_statistics=on_statistics)
    assert control.statistics["solving"]["solvers"]["conflicts"] > 0
    control.solve(on_statistics=on_statistics)
    statistics = control.statistics
    assert statistics["user_step"] == {"list": [2.0, {"x": 2.0}, 3.0]}
    assert statistics["user_accu"] == {"calls": 2.0}
    assert statistics["summary"]["models"]["enumerated"] == 4.0
    assert statistics["accu"]["models"]["enumerated"] == 8.0
    assert statistics["problem"]["lp"]["atoms"] >= 36


@pytest.mark.parametrize("async_", [False, True])
def test_a_handle_by_hand(async_):
    control, numbers = grounded("{ a ; b }.", "0"), []
    with control.solve(yield_=True, async_=async_) as handle:
        for call in (control.solve, control.ground):
            with pytest.raises(RuntimeError):
                call()
        while True:
            handle.resume()
            assert handle.wait()
            if (model := handle.model()) is None:
                break
            assert handle.model() is model
            numbers.append(model.number)
        assert handle.get().exhausted
    assert numbers == [1, 2, 3, 4]
    assert len(answers(control, async_=async_)) == 4


@pytest.mark.parametrize("async_", [False, True])
def test_a_dropped_handle_frees_its_control(async_):
    control = grounded("{ a ; b }.", "0")
    for model in control.solve(yield_=True, async_=async_):
        break
    assert len(answers(control)) == 4 and model.number == 1


def test_a_handle_that_an_exception_drops_frees_its_control():
    control, results = grounded(ENDLESS + " #external on.", "0"), []
    with pytest.raises(ZeroDivisionError):
        print(control.solve(yield_=True, async_=True, on_finish=results.append), 1 // 0)
    assert control.solve([(Function("on"), True)]).unsatisfiable
    assert eventually(lambda: results) and results[0].interrupted


def test_a_handle_moves_between_threads():
    models, iterator = [], iter(grounded("{ a ; b }.", "0").solve(yield_=True))
    for _ in range(4):
        thread = threading.Thread(target=lambda: models.append(next(iterator)))
        thread.start()
        thread.join()
    assert len(set(map(str, models))) == 4


def test_exceptions_in_callbacks():
    control = grounded("{ a }.", "0")
    for name in ("on_model", "on_statistics", "on_finish", "on_last"):
        with pytest.raises(ZeroDivisionError):
            control.solve(**{name: lambda *arguments: 1 / 0})
        handle = control.solve(async_=True, **{name: lambda *arguments: 1 / 0})
        with handle, pytest.raises(RuntimeError, match="division"):
            handle.get()
    with pytest.raises(RuntimeError, match="still open"):
        control.solve(on_model=lambda model: control.solve())
    handle = control.solve(yield_=True, on_model=lambda model: handle.get())
    with pytest.raises(RuntimeError, match="callback"):
        handle.model()
    assert len(answers(control)) == 2


@pytest.mark.parametrize("threads", ["1", "2"])
def test_interrupt_and_cancel(threads):
    control = grounded(f"#external on.  {ENDLESS.replace(':- p', ':- on, p')}", "-t", threads)
    control.interrupt()
    assert control.solve().interrupted and control.solve().satisfiable
    control.assign_external(Function("on"), True)
    with control.solve(async_=True) as handle:
        assert not handle.wait(0.05)
        handle.cancel()
        assert handle.get().interrupted and handle.get().satisfiable is None
    threading.Timer(0.05, control.interrupt).start()
    assert control.solve().interrupted
    handle = control.solve(yield_=True)
    threading.Timer(0.05, handle.cancel).start()
    assert list(handle) == [] and handle.get().interrupted
    handle.cancel()
    control.assign_external(Function("on"), False)
    assert control.solve().satisfiable


def test_a_conflict_limit_is_no_interrupt():
    result = grounded(ENDLESS, "--solve-limit=50").solve()
    assert result.unknown and not result.interrupted


@pytest.mark.parametrize(
    "blocking",
    [
        lambda: grounded(ENDLESS).solve,
        lambda: grounded(ENDLESS, "-t2").solve,
        lambda: lambda: answers(grounded(ENDLESS), async_=True),
        lambda: lambda: grounded("p(0).  p(X+1) :- p(X)."),
        lambda: lambda: Analysis(grounded(ENDLESS)).brave("p(1,1)"),
    ],
)
def test_ctrl_c(blocking):
    call = blocking()
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            call()
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_threads_that_share_a_control_only_get_errors():
    control, counts = grounded(queens(6), "0"), []

    def meddle():
        for _ in range(200):
            try:
                control.ground([])
                len(control.symbolic_atoms)
                counts.append(len(answers(control)))
            except RuntimeError:
                pass

    threads = [threading.Thread(target=meddle) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert {*counts, len(answers(control))} == {4}


def test_the_interpreter_exits_during_a_search():
    code = f"""
import lazyasp, time
control = lazyasp.Control()
control.add({ENDLESS!r})
control.ground()
control.solve(async_=True).wait(0.3)
"""
    ended = python("-c", code)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_an_empty_control_has_the_empty_model():
    assert answers(Control()) == [""]
