"""`lazyasp.ast`: nodes as values, hostile trees, the builder, and clingo as the standard."""

import copy
import inspect
import pickle
import threading
from pathlib import Path

import pytest

import lazyasp
from lazyasp import Control, Function, Number, ast

HERE = ast.Location(ast.Position("mine", 7, 1), ast.Position("mine", 7, 9))
SAMPLES = sorted((Path(__file__).parents[2] / "tests" / "ast").glob("*.lp"))
MORE = """
#script (python)  x = '%'
  #end.
p((1;2;3),f(a;b;c),(1;2)+(3;4)) :- (1;2) < (3;4;5) < (6;7).
a(1;2) : c(3;4); b(5;6) :- d(1;2) : e(3;4).
(1;2) #max { (3;4),(a;b) : h(x;y) : b(5;6) } (5;6).
#heuristic a(1;2) : b(3;4). [(1;2)@(3;4),(a;b)]  :~ a(1;2). [(3;4)@(5;6),(7;8)]
#minimize { 1; % between
2 % last
}.
"""


def parse(text, module=ast):
    found = []
    module.parse_string(text, found.append)
    return found


def one(text):
    return parse(text)[1]


def everything(module=ast):
    return parse("".join(path.read_text() for path in SAMPLES) + MORE, module)


def walk(node):
    yield node
    for value in (getattr(node, key) for key in node.child_keys):
        for child in [value] if hasattr(value, "ast_type") else value or []:
            yield from walk(child)


def shown(control):
    control.ground()
    with control.solve(yield_=True) as models:
        return [sorted(map(str, model.symbols(shown=True))) for model in models]


def test_trees_are_clingos():
    peer = pytest.importorskip("clingo.ast")
    ours, theirs = everything(), everything(peer)
    assert list(map(str, ours)) == list(map(str, theirs))
    pairs = [pair for a, b in zip(ours, theirs) for pair in zip(walk(a), walk(b), strict=True)]
    assert {node.ast_type for node, _ in pairs} == set(ast.ASTType)
    for node, other in pairs:
        assert (node.ast_type.value, str(node)) == (other.ast_type.value, str(other))
        assert (node.keys(), node.child_keys) == (other.keys(), other.child_keys)
        # After `not`, clingo's aggregates end before they begin.
        if all(n.location.begin <= n.location.end for n in walk(other) if hasattr(n, "location")):
            assert repr(node) == repr(other)
        for flags in [(True, True), (True, False), (False, True), (False, False)]:
            assert list(map(str, node.unpool(*flags))) == list(map(str, other.unpool(*flags)))
    ours, theirs = zip(*pairs)
    assert list(map(str, sorted(ours))) == list(map(str, sorted(theirs)))


@pytest.mark.parametrize("statement", ["a.", "#show a/0.", "#const n = 1.", ":~ a. [1@0]"])
@pytest.mark.parametrize("fault", ['"open', "é.", "%* open", "007."])
def test_a_fault_in_a_first_token_spares_the_statement_before(statement, fault):
    found, errors = [], []
    with pytest.raises(RuntimeError, match="syntax error"):
        ast.parse_string(f"{statement} {fault}", found.append, logger=lambda *m: errors.append(m))
    assert list(map(str, found[1:])) == [statement] and len(errors) == 1


def test_each_node_is_rebuilt_by_its_function_its_repr_and_pickle():
    names = {**vars(lazyasp), "Location": ast.Location, "Position": ast.Position}
    for node in (node for statement in everything() for node in walk(statement)):
        function = getattr(ast, node.ast_type.name)
        assert list(inspect.signature(function).parameters) == node.keys()
        for twin in function(**dict(node.items())), pickle.loads(pickle.dumps(node)):
            assert (twin, hash(twin), repr(twin)) == (node, hash(node), repr(node))
        assert eval(repr(node), names) == node


def test_copies_share_children_unless_they_are_deep():
    rule = one("p :- a.")
    copies = [copy.copy(rule), rule.update(location=HERE), copy.deepcopy(rule)]
    rule.body[0].sign = ast.Sign.Negation
    rule.body.clear()
    assert list(map(str, [rule, *copies])) == ["p.", "p :- not a.", "p :- not a.", "p :- a."]


def test_a_hash_follows_changes_at_any_depth():
    rule = one("p :- a.")
    assert hash(rule) == hash(one("p :- a."))
    rule.head.atom.symbol.name = "q"
    assert hash(rule) == hash(one("q :- a."))
    rule.body[0].atom.symbol.arguments.append(ast.SymbolicTerm(HERE, Number(1)))
    assert hash(rule) == hash(one("q :- a(1)."))


def test_sequences_are_live_and_take_negative_indices():
    rule = one("p :- a, b, c.")
    body = rule.body
    body.insert(-1, rule.head)
    body[-1] = body[0]
    del body[-4]
    body += body[:1]
    assert str(rule) == "p :- b; p; a; b." and body == tuple(body) and body != 1
    operators = one("&a { - + x }.").head.elements[0].terms[0].elements[0].operators
    operators.reverse()
    assert list(operators) == ["+", "-"] and operators != ["+", "-"]
    for use in (lambda: body[4], lambda: body.pop(-5), lambda: operators.pop(2)):
        with pytest.raises(IndexError):
            use()


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [("head", None, TypeError), ("body", [1], TypeError), ("name", "x", AttributeError)],
)
def test_a_value_of_the_wrong_sort_changes_nothing(name, value, error):
    rule = one("p :- a.")
    with pytest.raises(error):
        setattr(rule, name, value)
    assert str(rule) == "p :- a."


def cyclic():
    rule = one("p(f(1)).")
    function = rule.head.atom.symbol
    function.arguments[0].arguments.append(function)
    return rule


def nested(depth):
    rule, term = one("p."), ast.SymbolicTerm(HERE, Number(1))
    for _ in range(depth):
        term = ast.Function(HERE, "f", [term], False)
    rule.head.atom.symbol.arguments = [term]
    return rule


USES = [
    str, repr, hash, copy.deepcopy, pickle.dumps, ast.AST.unpool, ast.Transformer(),
    lambda node: ast.ProgramBuilder(Control()).add(node),
]  # fmt: skip


def test_depth_and_cycles_get_errors_on_a_small_stack():
    outcomes = []

    def use_all():
        for make in (lambda: nested(1000), lambda: nested(50_000), cyclic):
            node, twin = make(), make()
            for use in [*USES, twin.__eq__]:
                try:
                    use(node)
                    outcomes.append("fine")
                except RecursionError:
                    outcomes.append("refused")

    before = threading.stack_size(256 << 10)
    thread = threading.Thread(target=use_all)
    thread.start()
    threading.stack_size(before)
    thread.join()
    assert outcomes == ["fine"] * 9 + ["refused"] * 18


class Rename(ast.Transformer):
    def visit_Variable(self, node, suffix="1"):
        return node.update(name=node.name + suffix)

    def visit_Guard(self, node, suffix="1"):
        return None if node.term.ast_type is ast.ASTType.Variable else node


class Counting(Rename):
    count = 0

    def visit(self, node, *args, **kwargs):
        self.count += 1
        return super().visit(node, *args, **kwargs)


def test_a_transformer_is_the_same_with_and_without_native_code():
    rule, counting = one("p(X,1) :- a, X { q(Y) } 2."), Counting()
    for transformer in Rename(), counting:
        assert str(transformer(rule, suffix="2")) == "p(X2,1) :- a; { q(Y2) } <= 2."
        assert list(transformer.visit_children(rule.body[0])) == []
    assert str(rule) == "p(X,1) :- a; X <= { q(Y) } <= 2." and counting.count == 20
    plain = one("a :- b.")
    assert Rename()(plain) is plain and counting(plain) is plain


def test_the_builder_and_texts_take_turns():
    control = Control()
    with ast.ProgramBuilder(control) as builder:
        builder.add(one("a(n)."))
        control.add("b(n). #program other.")
        builder.add(one("c."))
        builder.add(one("#const n = 1."))
        for wrong in (one("#const n = 2."), ast.Rule(HERE, ast.Variable(HERE, "X"), [])):
            with pytest.raises(RuntimeError, match="redefinition|invalid ast"):
                builder.add(wrong)
        ast.parse_string("d(X) :- a(X).", builder.add)
        assert shown(control) == [["a(1)", "b(1)", "d(1)"]]


def test_the_builder_runs_scripts(monkeypatch):
    class Echo(lazyasp.script.Script):
        def execute(self, location, code):
            heard.append((location, code))

    heard = []
    monkeypatch.setitem(lazyasp.script._LANGUAGES, "echo", Echo())
    with ast.ProgramBuilder(Control()) as builder:
        builder.add(ast.Script(HERE, "echo", "hello"))
    assert heard == [(HERE, "hello")]


def test_symbols_outlive_their_nodes():
    control, rule = Control(), one("p.")
    rule.head.atom.symbol.arguments = [ast.SymbolicTerm(HERE, Function("only", [Function("here")]))]
    ast.ProgramBuilder(control).add(rule)
    del rule
    others = [Function(f"other{i}") for i in range(100)]
    assert shown(control) == [["p(only(here))"]] and others


def test_files_includes_and_aspif(tmp_path):
    (tmp_path / "main.lp").write_text('#program p. #include "part.lp". #include "part.lp". c(. d.')
    (tmp_path / "part.lp").write_text("b.")
    (tmp_path / "ground").write_text("asp 1 0 0\n4 1 g 0\n0\n")
    paths = [tmp_path / name for name in ("ground", "missing", "main.lp")]
    control, found, codes = Control(), [], []
    with pytest.raises(RuntimeError, match="syntax error"):
        ast.parse_files(paths, found.append, control, lambda code, _: codes.append(code.name))
    base = "#program base."
    assert list(map(str, found)) == [base, "#program p.", "b.", base, "d.", base]
    assert codes == ["RuntimeError", "FileIncluded", "RuntimeError"]
    assert shown(control) == [["g"]]
