"""The clingo side of queries.rs, without the time for start-up and grounding.

Standard input holds a ground program, an empty line, and a line of assumed atoms for each query.
It prints the seconds, and then a 1 for each query that has an answer set and a 0 for the others.
"""

import sys
import time

import clingo


def main() -> None:
    program, _, lines = sys.stdin.read().rpartition("\n\n")
    control = clingo.Control()
    control.add(program)
    control.ground([("base", [])])
    literals = {str(atom.symbol): atom.literal for atom in control.symbolic_atoms}
    queries = [[literals[name] for name in line.split()] for line in lines.splitlines()]
    start = time.perf_counter()
    verdicts = [control.solve(assumptions=query).satisfiable for query in queries]
    print(time.perf_counter() - start, "".join("1" if verdict else "0" for verdict in verdicts))


if __name__ == "__main__":
    main()
