#!/usr/bin/env python3
"""Measure how well the programs that lazyasp grounds can be solved, beside those of gringo.

Each family scales one translation, such as that of recursive conditions. Both grounders ground it,
and both lazyasp and clasp solve both results. A row shows the rules, the cyclic components and the
largest backdoor that lazyasp finds, and each solver's conflicts and time.

With --programs, it runs a table of programs from text to result instead. The table has a name and
the arguments of a command on each line, separated by a tab. Further columns are ignored.

Times are CPU seconds. A program is slow if it takes over three times the peer's time plus half a
second. The exit code is 1 if a run fails or two results disagree.
"""

import argparse
import csv
import math
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

import generate

HERE = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target"))
# `python3 -m clingo` ignores incmode. An application without a main method runs clingo's own.
MAIN = "import sys, clingo; sys.exit(clingo.clingo_main(type('App', (), {})(), sys.argv[1:]))"
CLINGO = [sys.executable, "-c", MAIN]

# The nodes of the graph that each encoding in `translations/` gets, or the packages of a resolver.
SIZES = {
    "assignment": 30,
    "conditions": 30,
    "convex-count": 30,
    "double-negation": 40,
    "extremes": 40,
    "head-aggregates": 40,
    "head-conditions": 50,
    "mixed-signs": 60,
    "mixed-signs-steps": 24,
    "monotone-sum": 30,
    "recursive-assignment": 30,
    "recursive-extremes": 40,
    "recursive-head-conditions": 40,
    "resolver": 100,
    "resolver-cycles": 100,
    "unequal": 30,
}


class Run(NamedTuple):
    verdict: str  # A status, an optimum, "timeout" or "FAILED".
    seconds: float
    report: str

    @property
    def solved(self) -> bool:
        return self.verdict not in ("timeout", "FAILED")

    def statistic(self, name: str) -> str:
        found = re.search(rf"^{name} *: (\d+)", self.report, re.MULTILINE)
        return found[1] if found else "-"

    def is_slow_beside(self, peer: "Run") -> bool:
        return peer.solved and self.seconds > 3 * peer.seconds + 0.5


def graph(n: int, rng: Random) -> Iterator[str]:
    """Four arcs lead to each node, with weights from 1 to 9."""
    yield f"node(1..{n})."
    for v in range(1, n + 1):
        for u in rng.sample([u for u in range(1, n + 1) if u != v], 4):
            yield f"arc({u},{v},{rng.randint(1, 9)})."


def program(family: str, size: int, seed: int) -> str:
    if family.startswith("resolver"):
        encoding = HERE / "encodings" / "resolver.lp"
        facts = generate.resolver(size, Random(seed), 0.1 if family == "resolver-cycles" else 0)
    else:
        encoding, facts = HERE / "translations" / f"{family}.lp", graph(size, Random(seed))
    return "\n".join([encoding.read_text(), *facts])


def solve(command: list[str], limit: int, folder: Path | None = None) -> Run:
    # At the soft limit, clasp still prints its statistics.
    limits = f'ulimit -S -t {limit} && ulimit -H -t {limit + 2} && exec "$@"'
    limited = ["sh", "-c", limits, "sh", *command, "-q", "--stats"]
    process = subprocess.Popen(
        limited,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    assert process.stdout is not None
    report = process.stdout.read().decode(errors="replace")
    usage = os.wait4(process.pid, 0)[2]
    seconds = usage.ru_utime + usage.ru_stime
    status = re.search(r"^(UNSATISFIABLE|SATISFIABLE|OPTIMUM FOUND)$", report, re.MULTILINE)
    cost = re.search(r"^Optimization *: (.*)$", report, re.MULTILINE)
    if status is None or (cost and status[1] == "SATISFIABLE"):
        verdict = "timeout" if seconds > 0.85 * limit else "FAILED"
    elif "INTERRUPTED" in report:
        verdict = "timeout"
    elif cost:
        # A grounder may drop a priority that cannot cost anything.
        verdict = " ".join(["OPTIMUM", *(level for level in cost[1].split() if level != "0")])
    else:
        verdict = status[1]
    return Run(verdict, seconds, report)


def is_fault(runs: list[Run]) -> bool:
    failed = any(run.verdict == "FAILED" for run in runs)
    return failed or len({run.verdict for run in runs if run.solved}) > 1


def audit(name: str, text: str, options: argparse.Namespace) -> tuple[bool, bool]:
    """Print a row for each grounder. Say whether our output is slow, and whether there is a fault."""
    runs: dict[str, list[Run]] = {}
    for label, grounder in ("lazyasp", [options.solver]), ("gringo", [*CLINGO, "--single-shot"]):
        with tempfile.NamedTemporaryFile(suffix=".aspif") as aspif:
            command = [*grounder, "--mode=gringo", "-Wnone"]
            subprocess.run(command, input=text.encode(), stdout=aspif, check=True)
            solvers = [options.solver], [*CLINGO, "--mode=clasp"]
            runs[label] = [solve([*solver, aspif.name], options.limit) for solver in solvers]
        sizes = (runs[label][0].statistic(key) for key in ("Rules", "Components", "Backdoor"))
        efforts = (f"{run.statistic('Conflicts'):>9} {run.seconds:6.2f} s" for run in runs[label])
        shape = "".join(f"{size:>11}" for size in sizes)
        print(f"{name:34}{label:8}{shape}", *efforts, sep=" |", flush=True)
    pairs = zip(runs["lazyasp"], runs["gringo"], strict=True)
    slow = any(ours.is_slow_beside(theirs) for ours, theirs in pairs)
    return slow, is_fault(runs["lazyasp"] + runs["gringo"])


def race(name: str, arguments: list[str], options: argparse.Namespace) -> tuple[bool, bool]:
    """Run both from text. Say whether lazyasp is slow, and whether there is a fault."""
    root = options.root or options.programs.with_suffix("")
    peer = solve([*CLINGO, *arguments], options.limit, root)
    if not peer.solved:
        print(f"{name[:60]:60} clingo: {peer.verdict}", flush=True)
        return False, False
    ours = solve([options.solver, *arguments], math.ceil(3 * peer.seconds + 1), root)
    cells = (f"{run.verdict[:24]:25}{run.seconds:6.2f} s" for run in (ours, peer))
    print(f"{name[:60]:60}", " | clingo ".join(cells), flush=True)
    return ours.is_slow_beside(peer), is_fault([ours, peer])


def results(options: argparse.Namespace) -> Iterator[tuple[str, tuple[bool, bool]]]:
    if options.programs:
        with open(options.programs, newline="", encoding="utf-8") as table:
            rows = list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
        for name, arguments, *_ in (row for row in rows if len(row) > 1):
            is_entry = (name, arguments) != ("name", "arguments") and not name.startswith("#")
            if is_entry and re.search(options.only, name):
                yield name, race(name, shlex.split(arguments), options)
        return
    sizes = "".join(f"{heading:>11}" for heading in ("rules", "components", "backdoor"))
    print(f"{'':34}{'grounder':8}{sizes} |{'lazyasp: conflicts':>18} |{'clasp: conflicts':>18}")
    for family, usual_size in SIZES.items():
        size = round(usual_size * options.scale)
        for seed in options.seeds:
            name = f"{family}/{size}-{seed}"
            if re.search(options.only, name):
                yield name, audit(name, program(family, size, seed), options)


def main() -> int:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
    add = parser.add_argument
    add("--solver", type=os.path.abspath, default=str(TARGET / "release" / "lazyasp"))
    add("--only", default="", metavar="REGEX", help="must match in the name")
    add("--limit", type=int, default=10, metavar="SECONDS", help="for each run (10)")
    add("--scale", type=float, default=1, help="of the generated programs (1)")
    add("--seeds", type=int, nargs="+", default=[1], help="of the generated programs (1)")
    add("--programs", type=Path, metavar="TSV", help="run this table instead")
    add("--root", type=Path, metavar="DIR", help="where its arguments start (TSV without .tsv)")
    options = parser.parse_args()
    os.environ.pop("PYTHONUNBUFFERED", None)  # It slows down clingo's output.
    outcomes = dict(results(options))
    if not outcomes:
        sys.exit("no program matches")
    slow = [name for name, (is_slow, _) in outcomes.items() if is_slow]
    faults = [name for name, (_, has_fault) in outcomes.items() if has_fault]
    print(f"{len(outcomes)} programs, {len(slow)} slow, {len(faults)} faults")
    for label, names in ("slow", slow), ("FAULT", faults):
        for name in names:
            print(f"{label}: {name}")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
