"""What the tests share."""

import subprocess
import sys
import time

from lazyasp import Control

QUEENS = """
1 { q(I,1..n) } 1 :- I = 1..n.
1 { q(1..n,J) } 1 :- J = 1..n.
:- 2 { q(D-J,J) }, D = 2..2*n.
:- 2 { q(D+J,J) }, D = 1-n..n-1.
"""

# No search ends on this within a test.
ENDLESS = "1 { p(I,1..30) } 1 :- I = 1..31.  :- p(I,H), p(J,H), I < J."


def queens(size):
    return f"#const n={size}. {QUEENS}"


def grounded(text, *arguments):
    control = Control(arguments)
    control.add(text)
    control.ground()
    return control


def words(symbols):
    return " ".join(sorted(map(str, symbols)))


def answers(control, **options):
    with control.solve(yield_=True, **options) as handle:
        return sorted(words(model.symbols(shown=True)) for model in handle)


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def python(*arguments, stdin=""):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, input=stdin, capture_output=True, text=True, timeout=120, check=False
    )


def command(*arguments, stdin=""):
    return python("-m", "lazyasp", *arguments, stdin=stdin)
