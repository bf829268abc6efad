"""Random sequences of calls: against clingo, and against the same with reads in between."""

import os
import random

import pytest

import lazyasp

SEED = int(os.environ.get("LAZYASP_TEST_SEED", "0"))
CASES = 400 * int(os.environ.get("LAZYASP_TEST_SCALE", "1"))


def atom(rng, step):
    return f"{rng.choice(['e', 'e', 'p', 'q', '-q', 'b'])}({rng.randint(max(step - 2, 0), step)})"


def statement(rng, step):
    """Each predicate of a step depends only on those before it, so no grounder has a choice."""
    old = [f"{rng.choice(['', '', 'not '])}{atom(rng, step - 1)}" for _ in range(step and 2)]
    body = rng.sample([*old, f"e({step})", f"not e({step})"][: -rng.randint(0, 1) or None], 1)
    body += rng.sample(old, rng.randint(0, len(old) // 2))
    head, body = f"{rng.choice(['p', 'q', '-q'])}({step})", ", ".join(body)
    return rng.choice([
        f"#external x(X,{step}) : e(X). [free]",
        f"{{ {head} }} :- {body}.",
        f"{{ {head} }}.",
        f"{head} :- {body}.",
        f"{head} :- {body}.",
        f"f({step}).  g(X,{step}) :- f(X).",
        f":- {head}, {body}.",
        f"#show t({step}) : {body}.",
    ])  # fmt: skip


def sequence(rng):
    calls = []
    for step in range(rng.randint(2, 4)):
        text = [f"#external e({step}). [{rng.choice(['true', 'false', 'free'])}]"]
        text += [statement(rng, step) for _ in range(rng.randint(1, 3))]
        calls.append(("ground", f"part{step}", " ".join(text)))
        if rng.random() < 0.3:
            calls.append(("backend", f"b({step})", rng.random() < 0.5))
        for _ in range(rng.randint(1, 2)):
            for _ in range(rng.randint(0, 2)):
                external = f"e({rng.randint(0, step)})"
                value = rng.choice([True, False, None])
                calls.append(rng.choice([("assign", external, value), ("release", external)]))
            calls.append(("solve", [(atom(rng, step), rng.random() < 0.5)][: rng.randint(0, 1)]))
            calls += rng.choice([[], [], [("cleanup",)], [("enable", rng.random() < 0.7)]])
    return calls


def play(asp, calls, between=lambda control: None):
    """Yields the Control after each call, with the models if it has solved."""
    control = asp.Control(["0", "--warn=none"])
    for name, *arguments in calls:
        between(control)
        models = None
        if name == "ground":
            control.add(arguments[0], [], arguments[1])
            control.ground([(arguments[0], [])])
        elif name == "backend":
            with control.backend() as backend:
                backend.add_rule([backend.add_atom(asp.parse_term(arguments[0]))], [], arguments[1])
        elif name == "assign":
            control.assign_external(asp.parse_term(arguments[0]), arguments[1])
        elif name == "release":
            control.release_external(asp.parse_term(arguments[0]))
        elif name == "cleanup":
            control.cleanup()
        elif name == "enable":
            control.enable_cleanup = arguments[0]
        else:
            assumptions = [(asp.parse_term(text), value) for text, value in arguments[0]]
            with control.solve(assumptions, yield_=True) as handle:
                shown = (model.symbols(shown=True, atoms=True) for model in handle)
                models = sorted(sorted(set(map(str, symbols))) for symbols in shown)
        yield control, models


def atoms(control):
    return {str(a.symbol): (a.is_fact, a.is_external) for a in control.symbolic_atoms}


def is_less_settled(ours, theirs):
    """Whether we only keep atoms open that they have forgotten or made facts."""
    our_facts = [name for name, (is_fact, _) in ours.items() if is_fact]
    return ours.keys() >= theirs.keys() and all(theirs.get(name) == ours[name] for name in our_facts)


def test_models_and_symbolic_atoms_are_clingos():
    clingo = pytest.importorskip("clingo")
    compared, diverged = 0, set()
    for seed in range(SEED * CASES, (SEED + 1) * CASES):
        calls = sequence(random.Random(seed))
        steps = zip(play(lazyasp, calls), play(clingo, calls))
        for count, ((ours, our_models), (theirs, their_models)) in enumerate(steps, 1):
            # Once there is no model at all, clingo stops grounding.
            if theirs.is_conflicting:
                assert not our_models, calls[:count]
                break
            assert our_models == their_models, calls[:count]
            if atoms(ours) != atoms(theirs):
                # clasp merges equivalent atoms before it propagates, so its cleanup can do more.
                assert is_less_settled(atoms(ours), atoms(theirs)), calls[:count]
                diverged.add(seed)
                break
            compared += 1
    assert compared > 8 * CASES and len(diverged) < CASES / 40


def test_calls_that_only_read_change_no_later_result():
    reads = [
        atoms,
        lambda control: len(control.symbolic_atoms),
        lambda control: [a.literal for a in control.symbolic_atoms],
        lambda control: control.symbolic_atoms.signatures,
        lambda control: control.statistics,
        lambda control: control.is_conflicting,
        lambda control: control.get_const("k"),
        lambda control: control.register_observer(object()),
    ]
    for seed in range(SEED * CASES, (SEED + 1) * CASES):
        rng = random.Random(seed)
        calls = sequence(rng)
        unread = list(play(lazyasp, calls))
        read = list(play(lazyasp, calls, lambda control, rng=rng: rng.choice(reads)(control)))
        assert [step[1] for step in read] == [step[1] for step in unread], calls
        assert atoms(read[-1][0]) == atoms(unread[-1][0]), calls
