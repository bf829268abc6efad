#!/usr/bin/env python3
"""Show how time and memory grow with about ten times the rules, for lazyasp and for clingo.

Times are CPU seconds, the least of three runs. Each side's cost for the empty program is left in.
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
    "knapsack": (4000, 40000, ["--opt-mode=ignore"]),
    "orientation": (4000, 40000, []),
    "preferences": (5000, 50000, ["--opt-mode=ignore"]),
    "queens": (100, 316, []),
}


def measure(commands: list[list[str]], text: str, limit: int) -> list[Run]:
    with tempfile.NamedTemporaryFile() as aspif:
        grounder = [*CLINGO, "--mode=gringo"]
        subprocess.run(grounder, input=text.encode(), stdout=aspif, check=True, timeout=60)

        def best(command: list[str]) -> Run:
            runs = [run(command, aspif.name, limit, 1)]
            runs += [run(command, aspif.name, limit, 1) for _ in range(2 * runs[0].solved)]
            return min(runs, key=lambda result: result.seconds)

        return [best(command) for command in commands]


def growth(small: Run, large: Run) -> str:
    if not (small.solved and large.solved):
        return f"{small.seconds:5.2f} s to {large.verdict}"
    time = f"{small.seconds:5.2f} to {large.seconds:5.2f} s ({large.seconds / small.seconds:5.1f})"
    factor = large.megabytes / small.megabytes
    return f"{time} {small.megabytes:4.0f} to {large.megabytes:4.0f} MB ({factor:4.1f})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=int, default=20, metavar="SECONDS")
    parser.add_argument("solver", nargs="*", default=[str(TARGET / "release" / "lazyasp")])
    options = parser.parse_args()
    os.environ.pop("PYTHONUNBUFFERED", None)  # It slows down clingo's output.
    for family, (*sizes, flags) in SIZES.items():
        commands = [[*options.solver, *flags], [*CLINGO, "--mode=clasp", *flags]]
        texts = (generate.program(family, size, options.seed) for size in sizes)
        small, large = (measure(commands, text, options.limit) for text in texts)
        ours, peer = map(growth, small, large)
        print(f"{family:12} {ours:52} | clingo {peer}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
