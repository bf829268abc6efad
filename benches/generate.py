#!/usr/bin/env python3
"""Print a seeded, non-ground benchmark program: generate.py FAMILY SIZE SEED | gringo."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random


def qbf(n: int, rng: Random) -> Iterator[str]:
    """Chen-Interian model: one existential and three universal literals a term."""
    yield f"exists(1..{n}). forall({n + 1}..{2 * n})."
    for t in range(int(n * 8.4)):
        yield f"term({t})."
        for v in rng.sample(range(1, n + 1), 1) + rng.sample(range(n + 1, 2 * n + 1), 3):
            yield f"lit({t},{v},{rng.randrange(2)})."


def stratcomp(n: int, rng: Random) -> Iterator[str]:
    firms = range(1, n + 1)
    for p in range(3 * n):
        yield f"product({p})."
        yield from (f"makes({c},{p})." for c in rng.sample(firms, 4))
    for c in firms:
        for _ in range(rng.randint(1, 5)):
            a, b, d = rng.sample(firms, 3)
            yield f"owners({c},{a},{b},{d})."
    yield "wanted(1;2)."


def sortnet(n: int, rng: Random) -> Iterator[str]:
    """The seed picks the optimal depth or, for small networks, one less, which has no solution."""
    depth = {4: 3, 5: 5, 6: 5, 7: 6, 8: 6, 9: 7, 10: 7}[n] - (rng.random() < 0.5 and n < 9)
    yield f"wire(1..{n}). layer(1..{depth}). depth({depth})."


def circuit_repair(n: int, rng: Random) -> Iterator[str]:
    """n inputs, 12n gates of which 2n are broken."""
    tables = [(0, 0, 0, 1), (0, 1, 1, 1), (1, 1, 1, 0), (1, 0, 0, 0), (0, 1, 1, 0), (1, 0, 0, 1)]
    gates = range(n, 13 * n)
    broken = set(rng.sample(gates, 2 * n))
    unread = set(gates)
    yield f"input(0..{n - 1})."
    for g in gates:
        left, right = rng.sample(range(max(0, g - 3 * n), g), 2)
        unread -= {left, right}
        table = rng.choice(tables)
        for side in "sc":
            name = {v: v if v < n else f"{side}({v})" for v in (g, left, right)}
            yield f"gate({name[g]},{name[left]},{name[right]})."
            if side == "c" and g in broken:
                yield f"broken({name[g]})."
            else:
                yield from (f"out({name[g]},{i // 2},{i % 2},{v})." for i, v in enumerate(table))
    yield from (f"match(s({g}),c({g}))." for g in sorted(unread))


def mus(n: int, rng: Random) -> Iterator[str]:
    clauses = int(n * 4.8)
    yield f"var(1..{n}). clause(1..{clauses}). query(1)."
    for c in range(1, clauses + 1):
        yield from (f"lit({c},{v},{rng.randrange(2)})." for v in rng.sample(range(1, n + 1), 3))


def preferred(n: int, rng: Random) -> Iterator[str]:
    yield f"arg(1..{n}). query(1)."
    for _ in range(4 * n):
        a, b = rng.sample(range(1, n + 1), 2)
        yield f"att({a},{b})."
        if rng.random() < 0.25:
            yield f"att({b},{a})."


def robust_routes(n: int, rng: Random) -> Iterator[str]:
    yield f"site(1..{n}). supplier(1..8). budget(3)."
    links = {
        tuple(sorted((a, b)))
        for a in range(1, n + 1)
        for b in rng.sample(range(1, n + 1), 4)
        if a != b
    }
    for a, b in sorted(links):
        yield f"link({a},{b})."
        yield from (f"runs({s},{a},{b})." for s in rng.sample(range(1, 9), 2))


def hamilton(n: int, rng: Random) -> Iterator[str]:
    """A sparse graph around a hidden cycle."""
    order = rng.sample(range(1, n + 1), n)
    yield f"node(1..{n})."
    for i, a in enumerate(order):
        near = [order[(i + rng.randint(-12, 12)) % n] for _ in range(3)]
        yield from (f"arc({a},{b})." for b in [order[(i + 1) % n], *near] if a != b)


def colouring(n: int, rng: Random) -> Iterator[str]:
    yield f"node(1..{n}). colour(1..4)."
    for _ in range(int(n * 4.3)):
        a, b = rng.sample(range(1, n + 1), 2)
        yield f"edge({a},{b})."


def grid_reach(n: int, rng: Random) -> Iterator[str]:
    yield f"cell((1..{n},1..{n})). start((1,1))."
    inner = range(2, n, 2)
    yield from (f"clue(({x},{y}))." for x in inner for y in inner if rng.random() < 0.8)


def bin_packing(n: int, rng: Random) -> Iterator[str]:
    weights = [rng.randint(10, 90) for _ in range(n)]
    bins = n // 8
    yield f"bin(1..{bins}). capacity({int(1.1 * sum(weights) / bins)})."
    yield from (f"item({i},{w})." for i, w in enumerate(weights))


def knapsack(n: int, rng: Random) -> Iterator[str]:
    items = [(rng.randint(10, 999), rng.randint(10, 999)) for _ in range(n)]
    yield f"capacity({sum(w for w, _ in items) // 2})."
    yield from (f"item({i},{w},{v})." for i, (w, v) in enumerate(items))


def queens(n: int, _: Random) -> Iterator[str]:
    yield f"size({n})."


def orientation(n: int, rng: Random) -> Iterator[str]:
    yield f"node(1..{n}). sink(1..{n // 10})."
    links = {(rng.randrange(1, b), b) for b in range(2, n + 1) for _ in range(3)}
    yield from (f"link({a},{b})." for a, b in sorted(links))


def preferences(n: int, rng: Random) -> Iterator[str]:
    yield f"slot(1..{n})."
    yield from (f"cost({s},{o},{rng.randint(1, 20)})." for s in range(1, n + 1) for o in range(3))


def blocks_world(n: int, rng: Random) -> Iterator[str]:
    yield f"block(1..{n}). horizon({2 * n}). step(1..{2 * n})."
    for state in ("start", "goal"):
        below = "table"
        for block in rng.sample(range(1, n + 1), n):
            yield f"{state}({block},{below})."
            below = str(block) if rng.random() < 0.8 else "table"


def hitting_sets(n: int, rng: Random) -> Iterator[str]:
    for s in range(2 * n):
        yield from (f"member({e},{s})." for e in rng.sample(range(n), 4))


def resolver(n: int, rng: Random, upward: float = 0) -> Iterator[str]:
    """n packages with 40 clauses each. Few of them are needed, as in a package repository.

    A share `upward` of the dependencies may point to any package, and so close cycles.
    """
    yield "root(0)."
    for p in range(n):
        yield f"release({p},0..9). option({p},0..5)."
        below = [rng.randint(p + 1, n - 1) for _ in range(4)] if p < n - 1 else []
        if upward:
            below = [rng.randrange(n) if rng.random() < upward else q for q in below]
        for c in range(40 * p, 40 * p + 40):
            yield f"clause({c},{p}). needs({c},{p},release({p},{rng.randrange(10)}))."
            yield f"needs({c},{p},option({p},{rng.randrange(6)}))."
            if below and rng.random() < 0.8:
                q = rng.choice(below)
                yield f"gives({c},uses({p},{q}))."
                if rng.random() < 0.3:
                    yield f"gives({c},option({q},{rng.randrange(6)}))."
            elif below:
                q = rng.choice(below)
                yield f"needs({c},{q},release({q},{rng.randrange(10)})). forbidden({c})."


FAMILIES: dict[str, Callable[[int, Random], Iterator[str]]] = {
    "bin-packing": bin_packing,
    "blocks-world": blocks_world,
    "circuit-repair": circuit_repair,
    "colouring": colouring,
    "grid-reach": grid_reach,
    "hamilton": hamilton,
    "hitting-sets": hitting_sets,
    "knapsack": knapsack,
    "mus": mus,
    "orientation": orientation,
    "preferences": preferences,
    "preferred": preferred,
    "qbf": qbf,
    "queens": queens,
    "resolver": resolver,
    "robust-routes": robust_routes,
    "sortnet": sortnet,
    "stratcomp": stratcomp,
}


def program(family: str, size: int, seed: int) -> str:
    """The family's encoding, followed by the facts of one instance."""
    encoding = (Path(__file__).parent / "encodings" / f"{family}.lp").read_text()
    return "\n".join([encoding, *FAMILIES[family](size, Random(seed))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("size", type=int)
    parser.add_argument("seed", type=int)
    options = parser.parse_args()
    try:
        text = program(options.family, options.size, options.seed)
    except (KeyError, ValueError):
        parser.error(f"{options.family} has no instance of size {options.size}")
    print(text)


if __name__ == "__main__":
    main()
