#!/usr/bin/env python3
"""Draw instances solved against time from what compare.py prints: plot.py < results > plot.svg."""

import argparse
import re
import sys

import matplotlib
from matplotlib.figure import Figure

RUN = r"(\S.*?) *(\d{1,3}\.\d\d) s *\d+ MB"
LINE = re.compile(rf"^\S+ +{RUN} \| peer {RUN}", re.MULTILINE)
FLOOR = 0.1  # As in the comparison, shorter times are not told apart.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=20, help="where the time axis ends (20)")
    parser.add_argument("--peer", default="clingo", help="the peer's name in the legend")
    parser.add_argument("--axis", default="CPU seconds", help="the label of the time axis")
    options = parser.parse_args()
    rows: list[tuple[str, ...]] = LINE.findall(sys.stdin.read())
    if not rows:
        parser.error("standard input has no line of compare.py")

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "lazyasp"})
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, column, style in (("lazyasp", 0, "-"), (options.peer, 2, "--")):
        solved = (row for row in rows if row[column] not in ("timeout", "FAILED"))
        seconds = (max(float(row[column + 1]), FLOOR) for row in solved)
        times = sorted(time for time in seconds if time <= options.limit)
        counts = [*range(len(times) + 1), len(times)]
        label = f"{name}: {len(times)} solved"
        axes.step([FLOOR, *times, options.limit], counts, style, where="post", label=label)
    axes.set(xscale="log", xlim=(FLOOR, options.limit), ylim=(0, len(rows)))
    axes.set(xlabel=f"{options.axis} for each instance", ylabel=f"instances solved, of {len(rows)}")
    ticks = [t for t in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500) if t <= options.limit]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(sys.stdout.buffer, format="svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
