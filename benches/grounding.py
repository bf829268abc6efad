#!/usr/bin/env python3
"""Time lazyasp's grounder beside gringo's, as clingo's Python module has it.

Both write aspif to a file. Times are CPU seconds, the least of several runs that take turns.
Speed-up is the geometric mean of gringo's time over lazyasp's. GNU time measures peak memory.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target"))
GRINGO = [sys.executable, "-m", "clingo", "--single-shot"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    kilobytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s{self.megabytes:6.0f} MB{self.kilobytes:8.0f} kB"


def ground(command: list[str], program: Path) -> Run:
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    timed = ["time", "-f", "%U %S %M", *command, "--mode=gringo", "-Wnone", str(program)]
    with tempfile.TemporaryFile() as out:
        result = subprocess.run(timed, stdout=out, stderr=subprocess.PIPE, env=environment, check=False)
        size = out.seek(0, os.SEEK_END)
        out.seek(max(size - 3, 0))
        # Python's clingo exits with 0 even when it fails, so look for the end of the step.
        if result.returncode or out.read() != b"\n0\n":
            sys.exit(f"cannot ground {program}: {result.stderr.decode(errors='replace')}")
    user, system, peak = map(float, result.stderr.split()[-3:])
    return Run(max(user + system, 0.01), peak / 1024, size / 1000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*", type=Path, default=sorted(HERE.glob("grounding/*.lp")))
    parser.add_argument("--solver", default=str(TARGET / "release" / "lazyasp"))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    print(f"{'':20}{'gringo':^29} |{'lazyasp':^29} | speed-up")
    ratios = []
    for program in options.programs:
        pairs = [(ground(GRINGO, program), ground([options.solver], program)) for _ in range(options.runs)]
        theirs, ours = min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)
        ratios.append(theirs.seconds / ours.seconds)
        print(f"{program.stem:20}{theirs} |{ours} |{ratios[-1]:8.1f}", flush=True)
    print(f"speed-up {geometric_mean(ratios):.1f}")


if __name__ == "__main__":
    main()
