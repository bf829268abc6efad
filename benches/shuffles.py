#!/usr/bin/env python3
"""Time lazyasp beside clingo on copies of each program with the atoms and rules shuffled.

It takes the flags of compare.py, but the peer runs only once, with --preset if that is given. The
first copy is the program as it is. For each side it reports the median time, and the spread: the
slowest copy's time over the fastest one's. A search that does not depend on the order of its input
has a spread near 1. An unsolved run counts as twice the limit, and a time under 0.1 s as 0.1 s. The
exit code is 1 if a run fails or two verdicts differ.
"""

import argparse
import functools
import lzma
import os
import random
import shlex
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from statistics import geometric_mean, median
from typing import NamedTuple

import compare

# The types of aspif statements.
RULE, MINIMIZE, PROJECT, OUTPUT, EXTERNAL, ASSUME, HEURISTIC, EDGE = range(1, 9)


class Summary(NamedTuple):
    """One side's runs on the copies of a program."""

    median: float
    spread: float
    unsolved: int

    def __str__(self) -> str:
        return f"median {self.median:6.2f} s, spread {self.spread:5.1f}, unsolved {self.unsolved}"


class Statement(NamedTuple):
    start: bytes  # What comes before the numbers: the type and name of an output statement.
    numbers: list[int]


def parse(line: bytes) -> Statement:
    kind, _, rest = line.partition(b" ")
    if int(kind) != OUTPUT:
        return Statement(b"", [*map(int, line.split())])
    length = rest.partition(b" ")[0]
    end = len(kind) + len(length) + int(length) + 3
    return Statement(line[:end], [*map(int, line[end:].split())])


def literal_positions(statement: Statement) -> Iterator[int]:
    """Where a statement has its atoms and literals."""
    numbers = statement.numbers
    kind, end = OUTPUT if statement.start else numbers[0], len(numbers)
    if kind == RULE:
        body = 3 + numbers[2]
        yield from range(3, body)
        yield from range(body + 3, end, 2) if numbers[body] else range(body + 2, end)
    elif kind == MINIMIZE:
        yield from range(3, end, 2)
    elif kind in (PROJECT, ASSUME):
        yield from range(2, end)
    elif kind == OUTPUT:
        yield from range(1, end)
    elif kind == EXTERNAL:
        yield 1
    elif kind == HEURISTIC:
        yield from (2, *range(6, end))
    elif kind == EDGE:
        yield from range(4, end)
    else:
        sys.exit(f"cannot shuffle a statement of type {kind}")


def shuffled(aspif: bytes, seed: int) -> bytes:
    """The same program of one step, with other numbers for its atoms and its rules reordered."""
    header, *lines, end = aspif.splitlines()
    statements = [parse(line) for line in lines]
    atoms = sorted({abs(s.numbers[at]) for s in statements for at in literal_positions(s)})
    chance = random.Random(seed)
    renamed = dict(zip(atoms, chance.sample(atoms, len(atoms)), strict=True))
    rules: list[bytes] = []
    others: list[bytes] = []  # Of two on the same atom, the later may count.
    for statement in statements:
        start, numbers = statement
        for at in literal_positions(statement):
            numbers[at] = renamed[numbers[at]] if numbers[at] > 0 else -renamed[-numbers[at]]
        is_rule = not start and numbers[0] == RULE
        (rules if is_rule else others).append(start + " ".join(map(str, numbers)).encode())
    chance.shuffle(rules)
    return b"\n".join([header, *rules, *others, end, b""])


def measure(options: argparse.Namespace, name: str) -> list[compare.Pair]:
    args = options.suite / f"{name}.args"
    flags = shlex.split(args.read_text()) if args.exists() else []
    peer = shlex.split(f"{options.peer} {options.preset or ''}")
    aspif = lzma.decompress((options.suite / (name + compare.SUFFIX)).read_bytes())
    pairs = []
    for seed in range(options.copies):
        with tempfile.NamedTemporaryFile() as copy:
            copy.write(shuffled(aspif, seed) if seed else aspif)
            copy.flush()
            ours, theirs = (
                compare.run([*command, *flags], copy.name, options.limit, options.threads)
                for command in (options.solver, peer)
            )
            pairs.append((ours, theirs))
    return pairs


def summarize(runs: list[compare.Run], limit: int) -> Summary:
    times = [max(run.seconds, 0.1) if run.solved else 2 * limit for run in runs]
    return Summary(median(times), max(times) / min(times), sum(not run.solved for run in runs))


def main() -> int:
    parser = compare.parser(__doc__)
    parser.add_argument("--copies", type=int, default=5, help="of each program (5)")
    options = parser.parse_args()
    os.environ.pop("PYTHONUNBUFFERED", None)  # It slows down clingo's output.
    names = compare.instances(options)
    options.solver = options.solver or compare.build()
    sides: tuple[list[Summary], list[Summary]] = ([], [])
    faults = 0
    with ProcessPoolExecutor(options.jobs) as pool:
        results = pool.map(functools.partial(measure, options), names)
        for name, pairs in zip(names, results, strict=True):
            for side, summaries in enumerate(sides):
                summaries.append(summarize([pair[side] for pair in pairs], options.limit))
            verdicts = {run.verdict for pair in pairs for run in pair} - {"timeout"}
            is_fault = len(verdicts) > 1 or "FAILED" in verdicts
            faults += is_fault
            remark = "  FAULT" * is_fault
            print(f"{name[:50]:50} {sides[0][-1]} | peer {sides[1][-1]}{remark}", flush=True)
    ours, peer = (
        Summary(
            geometric_mean(summary.median for summary in summaries),
            geometric_mean(summary.spread for summary in summaries),
            sum(summary.unsolved for summary in summaries),
        )
        for summaries in sides
    )
    print(f"{'geometric means':50} {ours} | peer {peer}")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
