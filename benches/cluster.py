#!/usr/bin/env python3
"""Time `lazyasp.distributed` on one worker and on two, or estimate larger clusters.

An estimate runs every task here, one after another, on one solver for each imagined worker. It
lays their CPU times out as that cluster would, with the same budgets and the same splitting.
"""

import argparse
import heapq
import logging
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from random import Random

import generate
from distributed import Client, LocalCluster

import lazyasp
from lazyasp import distributed
from lazyasp._native import Share
from lazyasp.distributed._cubes import WHOLE, Order, Outcome, budget, successors

# What a task costs the client and the scheduler of a local cluster. They handle one at a time.
SECONDS_PER_TASK = 0.007

PIGEONS = "1 { in(P,1..9) } 1 :- P = 1..10.  :- in(P,H), in(Q,H), P < Q."


def three_sat(size: int) -> str:
    """Random clauses, a few more than can be satisfied."""
    rng = Random(1)
    clauses = (rng.sample(range(1, size + 1), 3) for _ in range(int(size * 4.5)))
    bodies = (", ".join(f"{rng.choice(['', 'not '])}x({v})" for v in c) for c in clauses)
    return f"{{ x(1..{size}) }}." + "".join(f":- {body}." for body in bodies)


def programs() -> dict[str, str]:
    queens = generate.program("queens", 13, 1)
    return {"13 queens": queens, "10 pigeons": PIGEONS, "random 3-SAT": three_sat(280)}


def timed(call: Callable[[], int]) -> tuple[float, int]:
    start = time.perf_counter()
    count = call()
    return time.perf_counter() - start, count


def alone(text: str) -> int:
    """All of it as one task without a budget, which is what a single solver does."""
    order = Order([], lists=False, seconds=float("inf"))
    return Share(distributed._ground(text)).work(WHOLE, order)["count"]


def measure(text: str, workers: int) -> tuple[float, int]:
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.ERROR,
    )
    with cluster, Client(cluster) as client:
        distributed.count("a.", client)
        return timed(partial(distributed.count, text, client))


def estimate(text: str, workers: int) -> tuple[float, int]:
    aspif = distributed._ground(text)
    idle = deque(Share(aspif) for _ in range(workers))
    waiting = deque([(WHOLE, budget(0))])
    running: list[tuple[float, int, Share, Outcome]] = []
    now, count = 0.0, 0
    while waiting or running:
        while waiting and idle:
            (cube, seconds), share = waiting.popleft(), idle.pop()
            start = time.process_time()
            harvest = Outcome(**share.work(cube, Order([], lists=False, seconds=seconds)))
            heapq.heappush(running, (now + time.process_time() - start, id(share), share, harvest))
        end, _, share, harvest = heapq.heappop(running)
        now, count = max(now, end) + SECONDS_PER_TASK, count + harvest.count
        idle.append(share)
        cubes = successors(harvest, len(waiting) + len(running), workers)
        waiting.extend((cube, budget(now)) for cube in cubes)
    return now, count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=argparse.FileType(), help="other programs")
    parser.add_argument("--estimate", type=int, nargs="+", metavar="WORKERS")
    args = parser.parse_args()
    print(f"lazyasp {lazyasp.lazyasp_version}: seconds of wall time, and answer sets")
    for name, text in ({file.name: file.read() for file in args.files} or programs()).items():
        runs = {f"{n} workers, estimated": partial(estimate, text, n) for n in args.estimate or []}
        runs = runs or {
            "no cluster": partial(timed, partial(alone, text)),
            "1 worker": partial(measure, text, 1),
            "2 workers": partial(measure, text, 2),
        }
        for label, run in runs.items():
            seconds, count = run()
            print(f"{name:<14} {label:<23} {seconds:7.2f} {count:>10}", flush=True)


if __name__ == "__main__":
    main()
