"""Theory atoms and reified output, by themselves and beside clingo."""

import os
import random
from collections import Counter

import pytest
from support import answers, command, grounded

import lazyasp
from lazyasp import BackendType, Control, Function, Number, TheorySequenceType, TheoryTermType

THEORY = """#theory t {
  e { - : 3, unary; ** : 2, binary, right; * : 2, binary, left; ! : 1, unary;
      + : 1, binary, left; - : 1, binary, left; ^ : 1, binary, right; not : 0, unary };
  &any/0 : e, {<=,=}, e, any; &any/1 : e, any; &note/0 : e, directive }.
"""

# Has the answer sets of the program that it gets as facts.
METAPROGRAM = """
holds(B) :- literal_tuple(B); true(A) : literal_tuple(B,A), A > 0;
            not true(-L) : literal_tuple(B,L), L < 0.
fires(H) :- rule(H,normal(B)), holds(B).
fires(H) :- rule(H,sum(B,K)), #sum { W,A : weighted_literal_tuple(B,A,W), A > 0, true(A);
            W,L : weighted_literal_tuple(B,L,W), L < 0, not true(-L) } >= K.
true(A) : atom_tuple(H,A) :- fires(disjunction(H)).
{ true(A) : atom_tuple(H,A) } :- fires(choice(H)).
#show. #show T : output(T,B), holds(B).
#defined literal_tuple/2. #defined weighted_literal_tuple/3.
"""

SCALE = int(os.environ.get("LAZYASP_TEST_SCALE", "1"))


def test_atoms_can_be_read_and_outlive_their_step():
    control = grounded(THEORY + '{ p; q }. &any { -1, "s", [a] : p, not q } <= f(2). &note { x }.')
    atom, note = sorted(control.theory_atoms, key=str)
    [element] = atom.elements
    p, q = (control.symbolic_atoms[Function(name)].literal for name in "pq")
    control.solve()
    assert list(control.theory_atoms) == []
    assert str(atom) == '&any{(-1),"s",[a]: p,not q}<=f(2)'
    assert (atom.literal > 0, note.literal, note.guard, atom.guard[0]) == (True, 0, None, "<=")
    assert (element.condition, note.elements[0].condition_id) == ([p, -q], 0)
    negative, string, listed = element.terms
    assert (negative.name, negative.arguments[0].number, string.name) == ("-", 1, '"s"')
    kinds = TheoryTermType.Function, TheoryTermType.Symbol, TheoryTermType.List
    assert tuple(term.type for term in element.terms) == kinds
    assert atom.elements[0] == element and len({*element.terms, *element.terms}) == 3
    with pytest.raises(RuntimeError):
        _ = listed.name


class Copier:
    """An observer that repeats rules and theory atoms in a backend."""

    def __init__(self, backend):
        self.backend, self.terms, self.names, self.elements = backend, {}, {}, {}

    def rule(self, choice, head, body):
        self.backend.add_rule(head, body, choice)

    def theory_term_number(self, term, number):
        self.terms[term] = self.backend.add_theory_term_number(number)

    def theory_term_string(self, term, name):
        self.terms[term], self.names[term] = self.backend.add_theory_term_string(name), name

    def theory_term_compound(self, term, name, arguments):
        arguments = [self.terms[argument] for argument in arguments]
        if name < 0:
            kind = TheorySequenceType(-1 - name)
            self.terms[term] = self.backend.add_theory_term_sequence(kind, arguments)
        else:
            self.terms[term] = self.backend.add_theory_term_function(self.names[name], arguments)

    def theory_element(self, element, terms, condition):
        terms = [self.terms[term] for term in terms]
        self.elements[element] = self.backend.add_theory_element(terms, condition)

    def theory_atom(self, atom, name, elements):
        elements = [self.elements[element] for element in elements]
        assert self.backend.add_theory_atom(self.terms[name], elements, atom) == atom

    def theory_atom_with_guard(self, atom, name, elements, operator, term):
        elements = [self.elements[element] for element in elements]
        guard = self.names[operator], self.terms[term]
        self.backend.add_theory_atom_with_guard(self.terms[name], elements, *guard, atom)


def test_a_backend_takes_what_an_observer_hears():
    original, copy = Control(["0"]), Control(["0"])
    with copy.backend() as backend:
        original.register_observer(Copier(backend))
        original.add(THEORY + "&any { (1,),{a},[b+1] } = 2 :- &any(1) { }. &note { f(x) }.")
        original.ground()
        symbol = backend.add_theory_term_symbol(Function("f", [Number(-1)]))
        with pytest.raises(RuntimeError, match="no theory term"):
            backend.add_theory_element([symbol + 1], [])
    assert list(map(str, copy.theory_atoms)) == list(map(str, original.theory_atoms))
    assert answers(copy) == answers(original) == ["", ""]


def test_the_command_says_once_that_nothing_checks_them():
    text = THEORY + "#include <incmode>. #program check(t). &any(t) { }. :- query(t), t < 2."
    assert command(stdin=text).stderr.count("nothing checks the theory atoms") == 1


def term(rng, variables, depth=2):
    if depth == 0 or rng.random() < 0.4:
        return rng.choice(["1", "a", '"s"', "n", "#sup", *variables, *variables])
    parts = [term(rng, variables, depth - 1) for _ in range(rng.randint(1, 3))]
    if rng.random() < 0.6:
        signed = [rng.choice(["", "", "- ", "! ", "not "]) + part for part in parts]
        return "".join(f"{part} {rng.choice(['+', '-', '*', '**', '^'])} " for part in signed) + "2"
    return rng.choice(["f({})", "({},())", "[{}]", "{{{}}}"]).format(", ".join(parts))


def theory_atom(rng, variables):
    """Half of them are so plain that they often meet again."""
    if rng.random() < 0.5:
        return rng.choice(["&any { }", "&any { Y : p(Y) }", "&any { 1 : p(1); 2 : p(2) }"])
    conditions = ["p(Y)", "d(Y), not p(Y)", "Y = (-1;f(a))", "d(Y), q(Y), not not p(1)", "r(Y)"]
    elements = [
        f"{term(rng, [*variables, 'Y'])} : {rng.choice(conditions)}"
        for _ in range(rng.randint(0, 2))
    ]
    if rng.random() < 0.3:
        return f"&any({rng.choice(['1..2', '1;a', *variables])}) {{ {'; '.join(elements)} }}"
    guard = f" <= {term(rng, variables)}" if rng.random() < 0.5 else ""
    return f"&any {{ {'; '.join(elements)} }}{guard}"


def program(seed):
    """No atom of p, q or r is a fact, so it does not matter how much a grounder simplifies."""
    rng = random.Random(seed)
    rules = ["#const n = -3. d(1..2). { p(1..2) }. { q(1) ; r(1) } :- p(2)."]
    for _ in range(rng.randint(1, 3)):
        variables = rng.choice([[], ["X"]])
        body = [f"p({variable})" for variable in variables]
        if rng.random() < 0.6:
            body.append(rng.choice(["", "not ", "not not "]) + theory_atom(rng, variables))
        atom = f"({rng.choice(['1', '2', *variables])})"
        heads = ["", f"q{atom}", f"{{ r{atom} }}", f"q{atom} ; r{atom}"] if body else []
        head = rng.choice([*heads, theory_atom(rng, variables), theory_atom(rng, variables)])
        rules.append(f"{head} :- {', '.join(body)}." if body else f"{head}.")
    rules.append(f"&note {{ {term(rng, ['Y'])} : q(Y) }}.")
    return THEORY + "\n".join(rules)


def behaviour(api, text):
    """For each model, its atoms, and the true theory atoms with the elements that count."""
    control = api.Control(["0", "-Wnone"])
    control.add(text)
    control.ground()
    atoms = [
        (
            atom.literal,
            str(atom.term),
            atom.guard and (atom.guard[0], str(atom.guard[1])),
            [(str(list(map(str, e.terms))), e.condition) for e in atom.elements],
        )
        for atom in control.theory_atoms
    ]
    models = Counter()

    def record(model):
        held = [
            (name, str(guard), *sorted({t for t, c in elements if all(map(model.is_true, c))}))
            for literal, name, guard, elements in atoms
            if literal == 0 or model.is_true(literal)
        ]
        models[(*sorted(map(str, model.symbols(shown=True))), *sorted(held))] += 1

    control.solve(on_model=record)
    return models


def test_random_programs_behave_as_in_clingo():
    clingo = pytest.importorskip("clingo")
    for seed in range(40 * SCALE):
        text = program(seed)
        assert behaviour(lazyasp, text) == behaviour(clingo, text), text


def reified(api, path, aspif, **options):
    control = api.Control()
    control.register_backend(api.BackendType.Reify, str(path), True, **options)
    control.add(aspif)
    control.solve()
    del control
    return path.read_text()


@pytest.mark.parametrize("options", [{}, {"reify_sccs": True, "reify_steps": True}])
def test_reified_facts_are_clingos(tmp_path, options):
    clingo = pytest.importorskip("clingo")
    statements = [
        "1 1 2 1 2 0 0", "1 0 2 3 4 0 2 1 -2", "1 0 1 5 1 2 2 1 1 -3 2", "9 1 0 1 a", "9 0 1 7",
        "9 2 2 0 1 1", "9 2 3 -3 2 2 1", "9 4 0 1 3 1 1", "9 1 4 1 <", "9 6 6 0 1 0 4 1",
        "8 0 1 1 1", "7 1 2 -1 2 1 1", "3 1 1", "5 7 1", "2 3 1 -1 4",
    ]  # fmt: skip
    aspif = "\n".join(["asp 1 0 0", *statements, "0", ""])
    ours, theirs = (reified(api, tmp_path / "facts", aspif, **options) for api in (lazyasp, clingo))
    assert sorted(ours.split()) == sorted(theirs.split())


def test_a_metaprogram_has_the_answer_sets_of_its_facts(tmp_path):
    text = """f. { a; b }. c ; d :- a, not b. c :- d. d :- c. e :- 2 #sum { 1 : a; 2 : not c }.
              :- b, not a. #show t : a, e."""
    control = Control()
    control.register_backend(BackendType.Reify, str(tmp_path / "facts"), reify_sccs=True)
    control.add(text)
    control.ground()
    control.solve()
    facts = (tmp_path / "facts").read_text()
    assert facts.count("scc(0,") == 2
    expected = answers(grounded(text, "0"))
    assert len(expected) == 3
    for reification in facts, command("--output=reify", stdin=text).stdout:
        assert answers(grounded(reification + METAPROGRAM, "0")) == expected


def test_reified_steps_are_numbered():
    text = "#include <incmode>. #program step(t). { p(t) }."
    facts = command("--output=reify", "--reify-steps", "-c", "imax=2", stdin=text).stdout.split()
    assert facts[0] == "tag(incremental)." and "rule(choice(0),normal(0),1)." in facts
    assert {"external(1,true,0).", "external(1,release,1)."} <= set(facts)
