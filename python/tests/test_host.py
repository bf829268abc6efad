"""The process that hosts the package survives it: signals, forks, threads and memory."""

import gc
import random
import signal
import subprocess
import sys
import threading
import time

import pytest
from support import ENDLESS, answers, command, grounded, python

from lazyasp import Control, Function

linux = pytest.mark.skipif(sys.platform != "linux", reason="memory is only measured on Linux")

SWITCHED = f"{{ on }}.  {ENDLESS.replace(':- p', ':- on, p')}"


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_an_application_its_best_model(name):
    code = f"""
import lazyasp, signal, sys
signal.signal(signal.{name}, signal.SIG_DFL)
class Seating(lazyasp.Application):
    def main(self, control, files):
        control.add({SWITCHED + ":~ not on. [1]"!r})
        control.ground()
        control.solve(on_model=lambda model: print("found", file=sys.stderr, flush=True))
code = lazyasp.clingo_main(Seating(), ["-q1"])
assert signal.getsignal(signal.{name}) is signal.SIG_DFL
sys.exit(code)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as child:
        assert child.stderr.readline() == "found\n"
        time.sleep(0.2)
        child.send_signal(getattr(signal, name))
        output = child.communicate(timeout=60)[0]
    assert child.returncode == 11 and "Optimization: 1\nSATISFIABLE" in output


FORKS = """
import multiprocessing, time
def main(*arguments):
    child = multiprocessing.get_context("fork").Process(target=time.sleep, args=(100,))
    child.start()
    child.terminate()
    child.join(20)
    print("child", child.exitcode)
    child.kill()
"""


def test_a_forked_child_obeys_sigterm():
    assert "child -15" in command(stdin=f"#script (python){FORKS}#end.").stdout
    application = "import lazyasp\nlazyasp.clingo_main(type('A', (), {'main': main})(), [])"
    assert "child -15" in python("-c", FORKS + application).stdout


@pytest.mark.parametrize(
    "work",
    [
        "ground('p(@f(1..100000000)).', lambda x: x)",
        "ground('p(@f(1..100000000)).', lambda x: time.sleep(0.001) or x)",
        "ground('p(@f(1)).', lambda x: [0 for _ in iter(int, 1) if False])",
        "ground('p(0).  p(X+1) :- p(X).', None)",
        "[Function('f', (Number(n) for n in range(1000))).name for _ in iter(int, 1)]",
        "ground('{ p(1..60) }.', None).solve(on_model=lambda model: model.symbols(shown=True))",
    ],
)
def test_the_interpreter_exits_while_a_daemon_thread_is_inside(work):
    code = f"""
import threading, time, types
from lazyasp import *
def ground(text, function):
    control = Control(["0"])
    control.add(text)
    control.ground(context=types.SimpleNamespace(f=function))
    return control
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)
lingering = Slow()
threading.Thread(target=lambda: {work}, daemon=True).start()
time.sleep(0.2)
"""
    ended = python("-c", code)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_a_search_ends_with_its_handle_and_its_control():
    finished = threading.Event()
    control = grounded(ENDLESS)
    control.solve(async_=True, on_finish=lambda result: finished.set())
    assert not finished.wait(0.1)
    del control
    gc.collect()
    assert finished.wait(60)


def test_ctrl_c_at_the_start_of_a_search_in_the_background():
    rng, on = random.Random(0), Function("on")
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    # A finalizer of what other tests have left would swallow the interrupt.
    gc.collect()
    try:
        for _ in range(150):
            control = grounded(SWITCHED.replace("30", "12").replace("31", "13"))
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, 1e-5 + rng.random() * 5e-4)
                with control.solve([(on, True)], async_=True) as handle:
                    handle.get()
            assert control.solve([(on, False)]).satisfiable
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_a_time_limit_is_for_each_call():
    control = grounded(SWITCHED + "#program more.  n(0).  n(X+1) :- n(X).")
    control.configuration.solve.time_limit = 0.05
    assert control.solve([(Function("on"), True)]).interrupted
    with pytest.raises(RuntimeError, match="time limit"):
        control.ground([("more", [])])
    control.configuration.solve.time_limit = 0
    assert control.solve([(Function("on"), False)]).satisfiable


@linux
def test_a_memory_budget_raises_and_loses_nothing():
    control = grounded(SWITCHED + "#show.  #program more.  n(0).  n(X+1) :- n(X).")
    control.configuration.solve.memory_limit = 1
    with pytest.raises(MemoryError):
        control.ground([("more", [])])
    with pytest.raises(MemoryError):
        control.solve([(Function("on"), True)])
    control.configuration.solve.memory_limit = 0
    assert answers(control, assumptions=[(Function("on"), False)]) == [""]


@linux
def test_a_limit_of_the_process_is_a_memory_error():
    code = """
import lazyasp, resource
control = lazyasp.Control()
control.add("a.  #program more.  n(z).  n(s(X,1..2)) :- n(X).")
control.ground()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (100 << 20),) * 2)
try:
    control.ground([("more", [])])
except MemoryError:
    control.solve(on_model=print)
"""
    assert python("-c", code).stdout == "a\n"
    ended = command("--memory-limit=100", stdin="p(1..1000000000).")
    assert ended.returncode == 33 and "out of memory" in ended.stderr


@linux
def test_kept_models_share_the_facts():
    code = """
import lazyasp, resource
control, kept = lazyasp.Control(), []
control.add("f(1..100000).  #program step(t).  { p(t) }.")
control.ground()
for step in range(60):
    control.ground([("step", [lazyasp.Number(step)])])
    control.solve(on_model=kept.append)
    assert kept[-1].contains(lazyasp.parse_term("f(7)"))
    if step in (9, 59):
        print(int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize() >> 20)
assert len(kept[0].symbols(atoms=True, complement=True) + kept[0].symbols(atoms=True)) == 100001
"""
    ended = python("-c", code)
    early, late = map(int, ended.stdout.split())
    assert ended.returncode == 0 and late - early < 10


def test_a_small_stack_takes_deep_terms():
    code = """
import lazyasp, threading
def work():
    for term in "f(" * 900 + "X" + ")" * 900, "X" + "+1" * 900:
        control = lazyasp.Control()
        control.add(f"q(1).  p({term}) :- q(X).")
        control.ground()
        print(control.solve())
threading.stack_size(256 << 10)
threading.Thread(target=work).start()
"""
    assert python("-c", code).stdout == "SAT\nSAT\n"


def test_an_interrupt_waits_for_a_search_and_spares_grounding():
    control = Control()
    control.interrupt()
    control.add("p(1..50000).")
    control.ground()
    assert control.solve().interrupted and control.solve().satisfiable
