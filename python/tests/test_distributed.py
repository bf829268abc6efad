"""Real clusters of two worker processes, on the loopback address."""

import logging
import os
import signal
import subprocess
import sys
from itertools import compress, islice
from math import comb

import pytest
from distributed import Client, LocalCluster
from support import ENDLESS, answers, command, eventually, grounded, queens, words

from lazyasp import distributed, script

SATURATION = """{ p(1..9) }.  x(I) ; y(I) :- p(I).  w(I) :- x(I), y(I).
                x(I) :- w(I).  y(I) :- w(I).  w(I) :- x(I), p(I+1).  #show p/1."""
COSTS = "#minimize { I*J*J\\17@1,I,J : q(I,J) ; -J,J : q(1,J) }."


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as own,
    ):
        yield own


@pytest.fixture
def hasty(monkeypatch):
    """Has even small programs split many times."""
    monkeypatch.setattr("lazyasp.distributed._job.budget", lambda elapsed: 0.001 + elapsed / 200)


def activity(client):
    """For each worker, the jobs that it has, and the tasks that it runs or has cancelled."""

    def look(dask_worker):
        jobs = [name for name in dask_worker.plugins if name.startswith("lazyasp")]
        return len(jobs), len(dask_worker.state.executing)

    return list(client.run(look).values())


@pytest.mark.parametrize("is_hasty", [False, True])
def test_counts_beyond_enumeration(client, request, is_hasty):
    if is_hasty:
        # The first tasks are too short for the counter, so it gets cubes that were partly listed.
        request.getfixturevalue("hasty")
    text = "{ p(1..80) }.  :- #sum { X \\ 2 + 1, X : p(X) } < 61.  { q(1..9) }."
    ways = [comb(40, ones) * comb(40, twos) for ones in range(41) for twos in range(41)]
    enough = [ones + 2 * twos >= 61 for ones in range(41) for twos in range(41)]
    assert distributed.count(text, client) == 2**9 * sum(compress(ways, enough))


def is_idle(client):
    return set(activity(client)) == {(0, 0)}


@pytest.mark.parametrize("text", [queens(9), SATURATION, "a.", ":- not a.", ""])
def test_the_results_of_one_solver(client, hasty, text):
    expected = answers(grounded(text, "0"))
    assert distributed.count(text, client) == len(expected)
    assert sorted(map(words, distributed.answer_sets(text, client))) == expected
    found = distributed.solve(text, client)
    assert words(found) in expected if expected else found is None
    assert eventually(lambda: is_idle(client))


def test_a_refutation_in_parts(client, hasty):
    assert distributed.solve(ENDLESS.replace("30", "7").replace("31", "8"), client) is None


@pytest.mark.parametrize("has_lead", [True, False])
def test_optimize(client, hasty, monkeypatch, has_lead):
    if not has_lead:
        harvests = distributed.Job._harvests
        monkeypatch.setattr(
            distributed.Job, "_harvests", lambda job, order, lead: harvests(job, order)
        )
    text = queens(11) + COSTS
    control = grounded(text, "--opt-mode=optN")
    optima = {
        words(m.symbols(shown=True)) for m in control.solve(yield_=True) if m.optimality_proven
    }
    answer, cost = distributed.optimize(text, client)
    assert words(answer) in optima and cost == control.statistics["summary"]["costs"]
    assert distributed.optimize(queens(3) + COSTS, client) is None


def test_without_a_client():
    assert distributed.count(queens(6)) == 4
    answer, cost = distributed.optimize("a.")
    assert (words(answer), cost) == ("a", [])
    with pytest.raises(RuntimeError, match="parsing failed"):
        distributed.answer_sets("a b.")


def test_propagators_and_integers_are_refused_by_name(client, monkeypatch):
    monkeypatch.setattr("lazyasp.script._LANGUAGES", {})
    script.enable_python()
    scripted = "#script (python)\ndef main(control): control.register_propagator(None)\n#end."
    integers = "&dom { 1..3 } = x."
    with pytest.raises(TypeError, match="propagator"):
        distributed.count(grounded("a."), client)
    for text, name, flag_name in [
        (scripted, "propagator", "script"),
        (integers, "integers", "integers"),
    ]:
        with pytest.raises(RuntimeError, match=name):
            distributed.count(text, client)
        ended = command("--cluster", client.scheduler.address, stdin=text)
        assert ended.returncode == 65 and flag_name in ended.stderr


def test_an_endless_stream_stops_with_its_caller(client):
    stream = distributed.answer_sets("{ p(1..200) }.", client)
    assert len(set(map(tuple, islice(stream, 20_000)))) == 20_000
    # The workers wait for the caller, with the program still there.
    assert eventually(lambda: set(activity(client)) == {(1, 0)})
    del stream
    assert eventually(lambda: is_idle(client))


def test_ctrl_c_stops_tasks_that_have_time_left(client, monkeypatch):
    budgets = iter([0.05])
    monkeypatch.setattr("lazyasp.distributed._job.budget", lambda elapsed: next(budgets, 1e6))
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 1)
            distributed.solve(ENDLESS, client)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert eventually(lambda: is_idle(client))


def test_the_command(client):
    def run(text, *flags):
        ended = command("--cluster", client.scheduler.address, *flags, stdin=text)
        return ended.returncode, ended.stdout

    code, out = run(queens(8), "0", "-q")
    assert code == 30 and "Models       : 92\n" in out
    code, out = run(queens(8), "3")
    assert code == 10 and out.count("Answer:") == 3
    code, out = run("1 { a ; b ; c }.  #minimize { 1,a : a ; 1,b : b ; 2 : c }.", "--opt-mode=optN")
    assert code == 30 and "Optimal    : 2\nOptimization : 1\n" in out
    assert run(queens(3))[0] == 20 and run("a.", "-e", "brave")[0] == 65


def test_the_workers_stop_when_the_command_is_killed(client):
    arguments = [sys.executable, "-m", "lazyasp", "--cluster", client.scheduler.address]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        try:
            process.stdin.write(ENDLESS.encode())
            process.stdin.close()
            assert eventually(lambda: (1, 1) in activity(client))
        finally:
            process.kill()
    assert eventually(lambda: is_idle(client))


def test_a_worker_is_killed_in_the_middle(client, hasty):
    text, found = queens(10), []
    workers = client.run(os.getpid)
    for answer in distributed.answer_sets(text, client):
        found.append(words(answer))
        if len(found) in (100, 400):
            os.kill(workers.popitem()[1], signal.SIGKILL)
    assert not workers and sorted(found) == answers(grounded(text, "0"))
