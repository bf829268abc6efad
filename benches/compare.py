#!/usr/bin/env python3
"""Time lazyasp beside clingo. With no arguments: build it, generate and ground a suite, compare.

With one thread, times are CPU seconds. With more, both sides get -t N and times are wall-clock.
Speed-up is the geometric mean of peer time over solver time. An unsolved run counts as twice the
limit, a time under 0.1 s counts as 0.1 s, and an instance that neither side solves is left out.
With --preset, the peer also runs with those flags, and a second summary takes its better run.
INSTANCE.args, where it exists, holds flags for both sides, whose numbers of answers must agree.
Peak memory has a floor: the size of the Python process that starts the run.
The exit code is 1 if a run fails or the two sides disagree.
"""

import argparse
import functools
import lzma
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import generate

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
CLINGO = [sys.executable, "-m", "clingo"]
SUFFIX = ".aspif.xz"

SIZES = {
    "small-backdoor/circuit-repair": [10, 14, 24, 40],
    "small-backdoor/robust-routes": [70, 100, 140],
    "small-backdoor/sortnet": [7, 8, 9],
    "head-cycles/mus": [80, 100, 120],
    "head-cycles/preferred": [400, 500],
    "head-cycles/qbf": [160, 200],
    "head-cycles/stratcomp": [700, 1000],
    "heuristic/blocks-world": [30, 50],
    "heuristic/hitting-sets": [60, 300],
    "normal/colouring": [170],
    "normal/hamilton": [2000],
    "plain/bin-packing": [100, 240],
    "plain/grid-reach": [30, 60],
    "plain/knapsack": [32, 40],
    "plain/orientation": [1000, 4000],
    "plain/preferences": [300, 5000],
    "plain/queens": [100, 160],
}

# For both sides.
FLAGS = {
    "blocks-world": "--heuristic=Domain",
    "hitting-sets": "--heuristic=Domain --enum-mode=domRec 10000",
}


class Run(NamedTuple):
    verdict: str  # A status, an optimum, a number of answers, "timeout" or "FAILED".
    seconds: float
    megabytes: float

    @property
    def solved(self) -> bool:
        return self.verdict not in ("timeout", "FAILED")

    def __str__(self) -> str:
        return f"{self.verdict:16}{self.seconds:6.2f} s{self.megabytes:6.0f} MB"


Pair = tuple[Run, Run]  # The solver's run, and the peer's.


def ground(suite: Path, name: str) -> None:
    """Write the instance GROUP/FAMILY/SIZE-SEED into the suite."""
    _, family, instance = name.split("/")
    size, seed = map(int, instance.split("-"))
    text = generate.program(family, size, seed).encode()
    grounder = [*CLINGO, "--mode=gringo"]
    result = subprocess.run(grounder, input=text, capture_output=True, check=False)
    # The grounder's exit code is 0 even when it fails, so look for the end of the step.
    if not result.stdout.endswith(b"\n0\n"):
        sys.exit(f"cannot ground {name}: {result.stderr.decode(errors='replace')}")
    path = suite / (name + SUFFIX)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(lzma.compress(result.stdout, preset=0))
    (suite / f"{name}.args").write_text(FLAGS.get(family, ""))


def run(command: list[str], aspif: str, limit: int, threads: int) -> Run:
    limit_cpu = ["sh", "-c", f'ulimit -t {limit * threads} && exec "$@"', "sh"]
    start = time.monotonic()
    with open(aspif, "rb") as stdin:
        process = subprocess.Popen(
            [*limit_cpu, *command, "-q", *(["-t", str(threads)] if threads > 1 else [])],
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
    assert process.stdout is not None
    # Popen.kill may collect the process, and its resource usage would be lost.
    timer = threading.Timer(limit, os.kill, (process.pid, signal.SIGKILL))
    if threads > 1:
        timer.start()
    output = process.stdout.read().decode(errors="replace")
    timer.cancel()
    usage = os.wait4(process.pid, 0)[2]
    seconds = time.monotonic() - start if threads > 1 else usage.ru_utime + usage.ru_stime
    status = re.search(r"^(UNSATISFIABLE|SATISFIABLE|OPTIMUM FOUND)$", output, re.MULTILINE)
    cost = re.search(r"^Optimization *: (.*)$", output, re.MULTILINE)
    models = re.search(r"^Models *: (\d+)", output, re.MULTILINE)
    if status is None or (cost and status[1] == "SATISFIABLE"):
        verdict = "timeout" if seconds > 0.9 * limit else "FAILED"
    elif cost:
        verdict = f"OPTIMUM {cost[1].strip()}"
    else:
        verdict = f"{models[1]} MODELS" if models and int(models[1]) > 1 else status[1]
    return Run(verdict, seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def measure(options: argparse.Namespace, name: str) -> tuple[Run, Run, Run]:
    """The solver's run, the peer's, and the peer's better one."""
    args = options.suite / f"{name}.args"
    flags = shlex.split(args.read_text()) if args.exists() else []
    with tempfile.NamedTemporaryFile() as aspif:
        with lzma.open(options.suite / (name + SUFFIX)) as packed:
            shutil.copyfileobj(packed, aspif)
        aspif.flush()
        command = [*shlex.split(options.peer), *flags]
        ours = run([*options.solver, *flags], aspif.name, options.limit, options.threads)
        best = peer = run(command, aspif.name, options.limit, options.threads)
        if options.preset:
            # Only the better run counts, so this one need not outlast the first.
            limit = min(options.limit, math.ceil(peer.seconds))
            other = run(command + shlex.split(options.preset), aspif.name, limit, options.threads)
            if other.solved and (other.seconds < peer.seconds or not peer.solved):
                best = other
        return ours, peer, best


def is_fault(ours: Run, peer: Run) -> bool:
    disagree = ours.solved and peer.solved and ours.verdict != peer.verdict
    return disagree or "FAILED" in (ours.verdict, peer.verdict)


def summary(label: str, pairs: list[Pair], limit: int) -> str:
    def score(result: Run) -> float:
        return max(result.seconds, 0.1) if result.solved else 2 * limit

    ratios = [score(peer) / score(ours) for ours, peer in pairs if ours.solved or peer.solved]
    ours, peer = (sum(pair[side].solved for pair in pairs) for side in (0, 1))
    speed_up = geometric_mean(ratios or [1])
    return f"{label}: solved {ours} (peer {peer}) of {len(pairs)}, speed-up {speed_up:.2f}"


def parser(description: str | None) -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    flags = argparse.ArgumentParser(description=description, formatter_class=layout)
    add = flags.add_argument
    add("--suite", type=Path, metavar="DIR", help=f"run DIR/GROUP/FAMILY/*{SUFFIX} instead")
    add("--seeds", type=int, nargs="+", default=[1, 2], help="of the generated suite (1 2)")
    add("--only", default="", metavar="REGEX", help="must match in GROUP/FAMILY/INSTANCE")
    add("--limit", type=int, default=20, metavar="SECONDS", help="for each run (20)")
    add("--jobs", type=int, default=1, help="instances at a time (1)")
    add("--threads", type=int, default=1, help="for each run (1)")
    add("--peer", default=shlex.join([*CLINGO, "--mode=clasp"]), metavar="COMMAND")
    add("--preset", metavar="FLAGS", help="for a second run of the peer")
    add("solver", nargs="*", help="a command, after -- (a release build of this checkout)")
    return flags


def build() -> list[str]:
    """Build this checkout, and return its command."""
    subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    return [str(TARGET / "release" / "lazyasp")]


def instances(options: argparse.Namespace) -> list[str]:
    """The names of the instances to run. Without a given suite, it generates one."""
    if options.suite:
        paths = options.suite.glob(f"*/*/*{SUFFIX}")
        names = [str(path.relative_to(options.suite)).removesuffix(SUFFIX) for path in paths]
    else:
        seeds = options.seeds
        names = [
            f"{family}/{n}-{seed}" for family in SIZES for n in SIZES[family] for seed in seeds
        ]
    names = sorted(name for name in names if re.search(options.only, name))
    if not names:
        sys.exit("no instance matches")
    if not options.suite:
        options.suite = TARGET / "bench-suite"
        with ProcessPoolExecutor(options.jobs) as pool:
            list(pool.map(functools.partial(ground, options.suite), names))
    return names


def main() -> int:
    options = parser(__doc__).parse_args()
    os.environ.pop("PYTHONUNBUFFERED", None)  # It slows down clingo's output.
    names = instances(options)
    options.solver = options.solver or build()

    families: dict[str, list[Pair]] = defaultdict(list)
    groups: dict[str, list[Pair]] = defaultdict(list)
    against_best: dict[str, list[Pair]] = defaultdict(list)
    with ProcessPoolExecutor(options.jobs) as pool:
        results = pool.map(functools.partial(measure, options), names)
        for name, (ours, peer, best) in zip(names, results, strict=True):
            remarks = f" | best {best}" * bool(options.preset) + "  FAULT" * is_fault(ours, best)
            print(f"{name[:70]:70} {ours} | peer {peer}{remarks}", flush=True)
            against_best[name.split("/")[0]].append((ours, best))
            families[name.rsplit("/", 1)[0]].append((ours, peer))
            groups[name.split("/")[0]].append((ours, peer))
    for label, pairs in (*families.items(), *groups.items()):
        print(summary(label, pairs, options.limit))
    for label, pairs in against_best.items() if options.preset else ():
        print(summary(f"{label}, against the better run", pairs, options.limit))
    everything = [pair for pairs in groups.values() for pair in pairs]
    faults = sum(is_fault(*pair) for pairs in against_best.values() for pair in pairs)
    print(f"{summary('all', everything, options.limit)}, {faults} faults")
    memory = [ours.megabytes / peer.megabytes for ours, peer in everything]
    print(f"peak memory over the peer's, geometric mean: {geometric_mean(memory):.2f}")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
