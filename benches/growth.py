#!/usr/bin/env python3
"""Show how time and memory grow with about ten times the rules, for lazyasp and for clingo.

Times are CPU seconds, the least of three runs. What each side takes for the empty program is
subtracted. It needs GNU time, since a child of this process would inherit its peak memory.
"""

import argparse
import os
import subprocess
import sys
import tempfile

import generate
from compare import CLINGO, TARGET, Run, run

# Each family with two sizes. Knapsack and preferences are asked for any one answer set, since
# clingo proves no optimum at these sizes.
SIZES: dict[str, tuple[int, int, list[str]]] = {
    "bin-packing": (240, 760, []),
    "grid-reach": (25, 80, []),
    "knapsack": (10000, 100000, ["--opt-mode=ignore"]),
    "orientation": (2000, 20000, []),
    "preferences": (5000, 50000, ["--opt-mode=ignore"]),
    "queens": (100, 316, []),
}


def best_run(command: list[str], aspif: str, limit: int) -> Run:
    with tempfile.NamedTemporaryFile("r") as peak:
        timed = ["time", "--quiet", "--format=%M", f"--output={peak.name}", *command]
        runs = [run(timed, aspif, limit, 1)]
        runs += [run(timed, aspif, limit, 1) for _ in range(2 * runs[0].solved)]
        return min(runs, key=lambda one: one.seconds)._replace(megabytes=int(peak.read()) / 1024)


def measure(commands: list[list[str]], text: str, limit: int) -> list[Run]:
    with tempfile.NamedTemporaryFile() as aspif:
        grounder = [*CLINGO, "--mode=gringo"]
        subprocess.run(grounder, input=text.encode(), stdout=aspif, check=True, timeout=60)
        return [best_run(command, aspif.name, limit) for command in commands]


def beyond(base: Run, result: Run) -> Run:
    seconds, megabytes = result.seconds - base.seconds, result.megabytes - base.megabytes
    return Run(result.verdict, max(seconds, 0.001), max(megabytes, 0.1))


def growth(small: Run, large: Run) -> str:
    if not (small.solved and large.solved):
        return f"{small.seconds:5.2f} s to {large.verdict}"
    time = f"{small.seconds:5.3f} to {large.seconds:5.3f} s ({large.seconds / small.seconds:5.1f})"
    factor = large.megabytes / small.megabytes
    return f"{time} {small.megabytes:4.0f} to {large.megabytes:4.0f} MB ({factor:4.1f})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=int, default=20, metavar="SECONDS")
    parser.add_argument("solver", nargs="*", default=[str(TARGET / "release" / "lazyasp")])
    options = parser.parse_args()
    os.environ.pop("PYTHONUNBUFFERED", None)  # It slows down clingo's output.
    solvers = [options.solver, [*CLINGO, "--mode=clasp"]]
    empty = measure(solvers, "", options.limit)
    for family, (*sizes, flags) in SIZES.items():
        commands = [[*solver, *flags] for solver in solvers]
        texts = (generate.program(family, size, options.seed) for size in sizes)
        small, large = (map(beyond, empty, measure(commands, t, options.limit)) for t in texts)
        ours, peer = map(growth, small, large)
        print(f"{family:12} {ours:52} | clingo {peer}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
