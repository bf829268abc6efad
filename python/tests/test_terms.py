"""Terms live as long as a Control or a Python object holds them, and no longer."""

import gc

from support import grounded, python, words

from lazyasp import Control, Function, Number, String, parse_term
from lazyasp._native import _count_terms


class Names:
    def tag(self, number):
        return String(f"tag-{number}")


class Shown:
    def __init__(self):
        self.symbols = []

    def output_atom(self, symbol, atom):
        self.symbols.append(symbol)


def serve(request):
    """Makes terms in every way, and returns one from each place that gives them out."""
    control, observer = Control(), Shown()
    control.register_observer(observer)
    control.add("part", ["r"], f'job("job-{request}",r,1..20).  {{ on(@tag(r)) }}.  #external e(f(r)).')
    control.ground([("part", [Function("request", [Number(request)])])], Names())
    with control.backend() as backend:
        backend.add_rule([backend.add_atom(parse_term(f'built("atom-{request}")'))])
    control.assign_external(parse_term(f"e(f(request({request})))"), True)
    models = []
    control.solve([(parse_term(f'on("tag-request({request})")'), True)], on_model=models.append)
    atom = next(control.symbolic_atoms.by_signature("on", 1)).symbol
    return models[0], atom, observer.symbols


def churn():
    """Reuses the places of any terms that were freed."""
    gc.collect()
    grounded('p(g(1..5000),"churn").')


def test_a_service_with_new_names_keeps_no_terms():
    def count_after(requests):
        for request in requests:
            serve(request)
        gc.collect()
        return _count_terms()

    before = count_after(range(600))
    assert count_after(range(600, 1200)) - before < 300


def test_what_a_control_gave_out_outlives_it():
    model, atom, shown = serve(-1)
    churn()
    assert str(atom) == 'on("tag-request(-1)")'
    assert words(model.symbols(atoms=True)) == words(shown)
    assert model.contains(parse_term('job("job--1",request(-1),20)'))
    argument = atom.arguments[0]
    del model, atom
    churn()
    assert argument == String("tag-request(-1)")
    assert parse_term('built("atom--1")') in shown


def test_a_control_keeps_the_terms_that_it_was_given():
    control = Control()
    control.add("part", ["x"], "p(x).")
    control.ground([("part", [Function("given", [String("once")])])])
    churn()
    assert words(atom.symbol for atom in control.symbolic_atoms) == 'p(given("once"))'


def test_a_full_store_is_an_error_and_has_room_again():
    code = """
import lazyasp
lazyasp._native._limit_terms(1 << 20)
kept = []
try:
    while True:
        kept.append(lazyasp.String(f"string-{len(kept)}"))
except MemoryError:
    print(kept[0])
kept.clear()
control = lazyasp.Control()
control.add("n(z).  n(s(X,1..2)) :- n(X).")
try:
    control.ground()
except RuntimeError:
    del control
print(lazyasp.parse_term("f(g(1))"))
"""
    assert python("-c", code).stdout == '"string-0"\nf(g(1))\n'
