"""Scripts, the installed command, and applications."""

import json

import pytest
from support import ENDLESS, answers, command, grounded, python

from lazyasp import Application, Control, Flag, Function, Number, clingo_main, script

FUNCTION = """#script (python)
import clingo
from clingo.symbol import Number
def double(x):
    return clingo.Function("d", [Number(2 * x.number)])
#end.
#const k=1.
p(@double(k)).
"""

MAIN = """#script (python)
from clingo import Number
def main(control):
    for step in (1, 2):
        control.ground([("step", [Number(step)])])
        print("result", control.solve())
#end.
#program step(t).
p(t).  :- t = 2.
"""

STEPS = "#include <incmode>.  #program step(t).  p(t).  #program check(t).  :- query(t), t < 2."


def test_the_command_is_the_usual_one():
    ended = command("0", "-V0", stdin="a ; b.")
    assert (ended.returncode, sorted(ended.stdout.split())) == (30, ["SATISFIABLE", "a", "b"])
    assert command("--unknown").returncode == 1


def test_the_command_heeds_the_name_that_it_is_called_by(tmp_path):
    (gringo := tmp_path / "gringo").write_text("from lazyasp.__main__ import main\nmain()\n")
    assert python(gringo, stdin="a.").stdout.startswith("asp 1 0 0")


def test_functions_in_every_mode():
    assert command("-V0", "-c", "k=3", stdin=FUNCTION).stdout == "p(d(6))\nSATISFIABLE\n"
    assert command(stdin=FUNCTION).returncode == 30
    assert "p(d(4))." in command("--text", "-c", "k=2", stdin=FUNCTION).stdout
    assert command("query", "--brave", "p(d(2))", stdin=FUNCTION).returncode == 0
    steps = command("-V0", stdin=FUNCTION + STEPS)
    assert sorted(steps.stdout.split()) == ["SATISFIABLE", "p(1)", "p(2)", "p(d(2))", "query(2)"]


def test_main_prints_in_step_with_the_report():
    ended = command(stdin=MAIN)
    assert ended.returncode == 20 and "Calls        : 2" in ended.stdout
    assert "Answer: 1\np(1)\nresult SAT\nSolving...\nresult UNSAT\nUNSATISFIABLE" in ended.stdout


@pytest.mark.parametrize(
    "flags", [["--opt-mode=optN"], ["-q1"], ["-e", "cautious"], ["-e", "brave"]]
)
def test_a_script_changes_nothing_in_the_report(flags):
    text = "c.  1 { a ; b ; d }.  #minimize { 1,a : a ; 1,b : b ; 3 : d }."
    reports = []
    for extra in ("", "#script (python)\n#end."):
        ended = command("--outf=2", *flags, stdin=text + extra)
        report = json.loads(ended.stdout)
        values = [sorted(witness["Value"]) for witness in report["Call"][0]["Witnesses"]]
        reports.append((ended.returncode, report["Result"], report["Models"], values))
    assert reports[0] == reports[1]


def test_a_failing_script_names_its_line():
    ended = command(stdin="a.\n#script (python)\n\n1 / 0\n#end.")
    assert ended.returncode == 65 and '"stdin", line 4' in ended.stderr
    assert command(stdin=FUNCTION + "a b.").returncode == 65


def test_a_time_limit_ends_a_script():
    ended = command("--time-limit=0.3", stdin=FUNCTION + ENDLESS)
    assert ended.returncode == 1 and "TIME LIMIT" in ended.stdout


def test_scripts_run_only_once_enabled():
    with pytest.raises(RuntimeError, match="enable_python"):
        Control().add(FUNCTION)
    code = f"""
import lazyasp, sys
lazyasp.script.enable_python()
control = lazyasp.Control()
control.add({FUNCTION!r})
control.ground()
control.solve(on_model=print)
print("clingo" in sys.modules)
"""
    assert python("-c", code).stdout == "p(d(2))\nFalse\n"


def test_a_language_of_ones_own():
    class Words(script.Script):
        def execute(self, location, code):
            self.words = code.split()

        def callable(self, name):
            return name == "listed_words"

        def call(self, location, name, arguments):
            return map(Function, self.words)

    script.register_script("words", Words())
    assert answers(grounded("#script (words) x y #end.  p(@listed_words()).")) == ["p(x) p(y)"]


class Counter(Application):
    program_name, version = "counter", "2.0"

    def __init__(self):
        self.size, self.loud = 1, Flag()

    def register_options(self, options):
        options.add("Mine", "size,z", "How many", self.parse, argument="<n>")
        options.add_flag("Mine", "loud", "Say more", self.loud)

    def parse(self, value):
        self.size = int(value) if value.isdigit() else None
        return value.isdigit()

    def validate_options(self):
        return self.size > 0

    def main(self, control, files):
        control.add(f"p(1..{self.size}).")
        control.ground()
        control.solve(on_model=lambda model: model.extend([Number(len(files))]))

    def print_model(self, model, printer):
        if self.loud:
            print("behold")
        printer()


def test_an_application(capfd):
    assert clingo_main(Counter(), ["-z", "2", "--loud", "x.lp"]) == 30
    expected = (
        "counter version 2.0\nReading from x.lp\nSolving...\nAnswer: 1\nbehold\np(1) p(2) 1\n"
    )
    assert capfd.readouterr().out.startswith(expected + "SATISFIABLE")
    assert clingo_main(Counter(), ["--help"]) == 0
    assert "-z, --size <n>" in capfd.readouterr().out
    for words in (["--size=x"], ["--size=0"], ["--size"], ["-z1", "-z1"], ["--unknown"]):
        assert clingo_main(Counter(), words) == 1


def test_the_default_application(tmp_path, capfd):
    path = tmp_path / "program.lp"
    path.write_text(STEPS)
    assert clingo_main(object(), [str(path), "-V0"]) == 10
    assert "query(2)" in capfd.readouterr().out
    path.write_text(ENDLESS)
    assert clingo_main(Application(), [str(path), "--time-limit=0.2"]) == 1
    assert "TIME LIMIT" in capfd.readouterr().out
    path.write_text("a b.")
    assert clingo_main(Application(), [str(path)]) == 65
