"""Grounding, atoms, the backend, observers and options."""

import gzip

import pytest
from support import ENDLESS, answers, grounded, python, words

import lazyasp
from lazyasp import (
    BackendType,
    Control,
    Function,
    HeuristicType,
    MessageCode,
    Number,
    TruthValue,
    parse_term,
)

a, b, c = map(Function, "abc")


def test_parts_constants_and_externals():
    control = Control(["0", "-c k=2"])
    control.add(program="#external go.  p(0).")
    control.add("step", ["t"], "p(t*k) :- go.")
    control.ground([("base", []), ("step", [Number(3)]), ("unknown", [])])
    assert (control.get_const("k"), control.get_const("t")) == (Number(2), None)
    go = control.symbolic_atoms[Function("go")]
    assert go.is_external and answers(control) == ["p(0)"]
    control.assign_external(-go.literal, False)
    assert answers(control) == ["go p(0) p(6)"]
    control.assign_external(go.symbol, None)
    control.assign_external(parse_term("p(6)"), True)
    control.assign_external(a, True)
    assert answers(control) == ["go p(0) p(6)", "p(0)"]
    control.release_external(go.symbol)
    control.assign_external(go.symbol, True)
    assert not go.is_external and answers(control) == ["p(0)"]


def test_functions_of_a_context():
    class Context:
        def both(self, x):
            return (x, Number(-x.number))

        def fail(self):
            raise KeyError("mine")

        def meddle(self):
            control.add("a.")

    control = Control()
    control.add("p(@both(2)).  #program x.  q(@fail()).  #program y.  q(@meddle()).")
    with pytest.raises(KeyError, match="mine"):
        control.ground([("x", [])], Context())
    with pytest.raises(RuntimeError, match="in use"):
        control.ground([("y", [])], Context())
    control.ground(context=Context())
    assert answers(control) == ["p(-2) p(2)"]


def test_messages_and_errors(capsys):
    heard = []
    control = Control(logger=lambda *message: heard.append(message), message_limit=3)
    control.add("a :- b0.")
    control.ground()
    assert heard[0][0] is MessageCode.AtomUndefined and heard[0][1].startswith(
        "<block>:1:6-8: info"
    )
    for call, argument in [(control.add, "a b."), (control.load, "missing.lp")]:
        with pytest.raises(RuntimeError, match="^parsing failed$"):
            call(argument)
    control.add("p(X).")
    with pytest.raises(RuntimeError, match="^grounding stopped because of errors$"):
        control.ground()
    assert [code for code, _ in heard[1:]] == [MessageCode.RuntimeError] * 2
    grounded("a :- b0.", "-W", "no-atom-undefined")
    assert capsys.readouterr().err == ""
    grounded("a :- b0.")
    assert "b0" in capsys.readouterr().err


def test_a_logger_may_raise():
    control = Control(logger=lambda code, text: 1 / 0)
    control.add("c.  a :- b.")
    with pytest.raises(ZeroDivisionError):
        control.ground()
    assert answers(control) == ["c"]


def test_redefinition_and_single_shot():
    control = grounded("{ a }.")
    control.solve()
    control.add("again", [], "a :- not b.")
    with pytest.raises(RuntimeError, match="redefinition"):
        control.ground([("again", [])])
    control = grounded("a.", "--single-shot")
    control.solve()
    with pytest.raises(RuntimeError):
        control.solve()


def test_symbolic_atoms_and_cleanup():
    control = grounded("f(1;2).  -g.  { a ; b ; c }.  :- a.  :- not b.  #show.")
    atoms = control.symbolic_atoms
    assert len(atoms) == len({atom.literal for atom in atoms}) == 6
    assert {("f", 1, True), ("g", 0, False)} < set(atoms.signatures)
    assert words(atom.symbol for atom in atoms.by_signature("g", 0, False)) == "-g"
    assert Function("z") not in atoms and atoms[Function("z")] is None
    control.solve()
    assert a in atoms and not atoms[b].is_fact
    control.add("next", [], ":- c.")
    control.ground([("next", [])])
    assert a not in atoms and atoms[b].is_fact and c in atoms
    assert not control.is_conflicting and grounded("a.  :- a.").is_conflicting


def test_backend():
    control = Control(["0", "--opt-mode=optN"])
    with control.backend() as backend:
        x, y, z, fact = map(backend.add_atom, [a, b, c, parse_term("f(1)")])
        assert backend.add_atom(a) == x
        two = backend.add_atom()
        backend.add_rule([x, y, z], choice=True)
        backend.add_weight_rule([two], 2, [(x, 1), (y, 1), (z, 1)])
        backend.add_rule([], [-two])
        backend.add_rule([fact])
        backend.add_acyc_edge(0, 1, [x])
        backend.add_acyc_edge(1, 0, [y])
        backend.add_assume([x])
    control.add("g(X) :- f(X).")
    control.ground()
    assert control.symbolic_atoms[parse_term("g(1)")].is_fact
    assert control.symbolic_atoms[parse_term("f(1)")].literal == fact
    assert answers(control) == ["a c f(1) g(1)"]
    assert answers(control) == ["a c f(1) g(1)", "b c f(1) g(1)"]
    with control.backend() as backend:
        backend.add_minimize(0, [(x, 1)])
    with control.solve(yield_=True) as handle:
        assert [str(m) for m in handle if m.optimality_proven] == ["b c f(1) g(1)"]


def test_backend_externals_heuristics_and_misuse():
    control = Control(["--heuristic=Domain"])
    with control.backend() as backend:
        x, y = backend.add_atom(a), backend.add_atom(b)
        backend.add_external(x, TruthValue.True_)
        backend.add_rule([y], [], True)
        backend.add_heuristic(y, HeuristicType.True_, 1, 0, [x])
        for head in (0, -1, 2**31 - 1):
            with pytest.raises(RuntimeError):
                backend.add_rule([head])
        with pytest.raises(RuntimeError):
            backend.add_atom(Number(1))
    with pytest.raises(RuntimeError):
        backend.add_atom()
    assert control.symbolic_atoms[a].is_external and answers(control) == ["a b"]


def test_an_atom_whose_name_is_no_identifier():
    control, odd = Control(), Function("p", [Function("Two words")])
    with control.backend() as backend:
        backend.add_rule([backend.add_atom(odd)])
    assert [model.symbols(shown=True) for model in control.solve(yield_=True)] == [[odd]]


class Recorder:
    def __init__(self):
        self.calls = []

    def __getattr__(self, name):
        return lambda *arguments: self.calls.append((name, *arguments))


def test_observer():
    control, observer = Control(), Recorder()
    control.register_observer(observer)
    control.add("a.  #external b.  c :- not b.  #show 1 : c.")
    control.ground()
    x, y, z = (control.symbolic_atoms[atom].literal for atom in (a, b, c))
    assert observer.calls[:2] == [("init_program", True), ("begin_step",)]
    assert sorted(observer.calls[2:]) == sorted([
        ("rule", False, [x], []), ("rule", False, [z], [-y]), ("external", y, TruthValue.False_),
        ("output_atom", a, 0), ("output_atom", b, y), ("output_atom", c, z),
        ("output_term", Number(1), [z]),
    ])  # fmt: skip
    observer.calls.clear()
    control.solve([z])
    control.assign_external(b, True)
    assert observer.calls == [
        ("assume", [z]), ("end_step",), ("begin_step",), ("external", y, TruthValue.True_),
    ]  # fmt: skip


def test_aspif_goes_out_and_comes_back(tmp_path):
    text = """f("é").  { a ; b ; c }.  :- 3 { a ; b ; c }.  #edge (1,2) : a.  #edge (2,1) : b.
              #project a.  #project b.  #heuristic a. [1,sign]  #minimize { 1 : c }."""
    control, path = Control(), tmp_path / "out.aspif"
    control.register_backend(BackendType.Aspif, str(path), replace=True)
    control.add(text)
    control.ground()
    assert control.solve().unknown
    for load in (Control.load, lambda control, file: control.load_aspif([file])):
        control = Control(["0", "--opt-mode=ignore"])
        load(control, str(path))
        assert answers(control) == answers(grounded(text, "0", "--opt-mode=ignore"))
        assert a in control.symbolic_atoms


def test_files(tmp_path):
    (tmp_path / "a.aspif").write_text("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n0\n")
    (tmp_path / "b.aspif").write_text("1 0 1 2 0 1 1\n4 1 b 1 2\n0\n")
    (tmp_path / "c.lp.gz").write_bytes(gzip.compress(b"c :- b."))
    control = Control(["0"])
    control.load_aspif([str(tmp_path / "a.aspif"), str(tmp_path / "b.aspif")])
    control.load(tmp_path / "c.lp.gz")
    control.ground()
    assert answers(control) == ["", "a b c"]


def test_configuration():
    control = grounded("{ a ; b }.  :- not a, not b.", "-n 1", "--opt-strategy=usc")
    solve, solver = control.configuration.solve, control.configuration.solver
    assert (solve.models, solver.opt_strategy, Control().configuration.solve.models) == (
        "1", "usc,oll", "-1",
    )  # fmt: skip
    solve.models, solve.enum_mode, solver[0].heuristic, solver.dom_mod = (
        0,
        "domrec",
        "Domain",
        "5,16",
    )
    assert (solve.enum_mode, solver.heuristic) == ("domRec", "domain,0")
    assert solver.dom_mod == "level,neg,show" and answers(control) == ["a", "b"]
    solver.dom_mod = solver.dom_mod.replace("neg", "pos")
    assert answers(control) == ["a b"]
    assert "models" in solve.keys and solve.description("models") and len(list(solver)) == 1
    with pytest.raises(AttributeError):
        solve.unknown = 1
    for group, name in [(solve, "models"), (solver, "heuristic"), (solver, "opt_strategy")]:
        with pytest.raises(RuntimeError):
            setattr(group, name, "bad")
    assert answers(control) == ["a b"]


def test_every_option_takes_its_own_value():
    control = grounded("a.")
    root = control.configuration
    for group in (root, root.solve, root.asp, root.solver):
        for name in group.keys:
            if isinstance(value := getattr(group, name), str):
                setattr(group, name, value)
    assert answers(control) == ["a"]


@pytest.mark.parametrize("word", ["--unknown", "file.lp", "--models=x", "--help", "-c"])
def test_bad_arguments(word):
    with pytest.raises(RuntimeError):
        Control([word])


@pytest.mark.parametrize(
    ("name", "use"),
    [
        ("Smodels", lambda: Control().register_backend(lazyasp.BackendType.Smodels, "file")),
    ],
)
def test_what_is_missing_says_so(name, use):
    with pytest.raises(NotImplementedError, match=name):
        use()


def test_replacing_clingo():
    code = """
import importlib.util, sys, lazyasp
assert "clingo" not in sys.modules
lazyasp.replace_clingo()
import clingo.ast, clingo.script
from clingo import *
from clingo.symbol import Symbol as Other
assert Symbol is Other is lazyasp.Symbol and importlib.util.find_spec("clingo")
print(clingo.__version__, version())
"""
    assert python("-c", code).stdout == "5.8.3 (5, 8, 3)\n"


def test_a_dotted_path_names_an_option():
    control = grounded("{ a ; b ; c }.")
    setattr(control.configuration, "solve.models", 3)
    setattr(control.configuration, "solver.0.seed", 7)
    assert len(answers(control)) == 3 and getattr(control.configuration, "solver.seed") == "7"
    assert control.configuration.description("solve.models")
    with pytest.raises(AttributeError):
        setattr(control.configuration, "solve.none.models", 1)


def test_a_flag_is_obeyed_or_draws_a_warning():
    heard = []
    Control(["--outf=2", "--opt-strategy=usc"], logger=lambda *message: heard.append(message))
    assert [(code, "--outf" in text) for code, text in heard] == [(MessageCode.Other, True)]
    assert answers(grounded("_a.  b.", "--out-hide-aux")) == ["b"]
    assert grounded(ENDLESS, "--time-limit=1").solve().interrupted


def test_facts_can_be_preserved():
    for flag, bodies, is_shown_by_atom in [
        ("none", 0, False),
        ("body", 1, False),
        ("all", 1, True),
    ]:
        control, observer = Control([f"--preserve-facts={flag}"]), Recorder()
        control.register_observer(observer)
        control.add("a.  { b } :- a.")
        control.ground()
        assert sum(len(call[3]) for call in observer.calls if call[0] == "rule") == bodies
        assert (("output_atom", a, 0) not in observer.calls) == is_shown_by_atom
        assert len(answers(control)) == 1


def test_backend_atoms_exclude_their_complements():
    control = grounded("{ a }.", "0")
    with control.backend() as backend:
        backend.add_rule([backend.add_atom(parse_term("-a"))])
    assert answers(control) == ["-a"]


def test_symbols_that_print_alike_stay_apart():
    control, atoms = Control(), [Function("p", [x]) for x in (Function("1"), Number(1))]
    with control.backend() as backend:
        for atom in atoms:
            backend.add_rule([backend.add_atom(atom)])
    assert [sorted(m.symbols(shown=True)) for m in control.solve(yield_=True)] == [sorted(atoms)]


def test_observers_and_files_hear_the_backend_at_once(tmp_path):
    control, observer, path = Control(), Recorder(), tmp_path / "out.aspif"
    control.register_observer(observer)
    control.register_backend(BackendType.Aspif, str(path))
    with control.backend() as backend:
        atom = backend.add_atom(a)
        backend.add_weight_rule([atom], 0, [(atom, -1)], True)
        assert observer.calls[-1][0] == "weight_rule"
    assert f"4 1 a 1 {atom}" in path.read_text()


def test_what_clients_look_for():
    for base in (Control, lazyasp.Model, lazyasp.Symbol, lazyasp.SolveHandle):
        assert issubclass(type("Mine", (base,), {}), base)
    view = lazyasp.util.SlicedSequence(range(10), lazyasp.util.Slice(slice(2, None, 2)))
    assert list(view[1:]) == [4, 6, 8]
    seen = []
    grounded("a.").solve(
        on_model=lambda model: model.extend([b]),
        on_last=lambda model: seen.extend(model.symbols(theory=True)),
    )
    assert seen == [b]
