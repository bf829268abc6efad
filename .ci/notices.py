"""Prints the licence texts of all that a build of one package contains.

usage: notices.py PACKAGE TARGET
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE|UNLICENSE)", re.IGNORECASE)

INTRODUCTION = """\
lazyasp is built with the following software, whose licences are reproduced here. It also contains
parts of the standard libraries of Rust (MIT or Apache-2.0, copyright The Rust Project Developers)
and of LLVM's libc++ (Apache-2.0 with LLVM exception)."""


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates(package: str, target: str) -> set[str]:
    """Each as `name vVERSION`. Macros and build scripts leave none of their own code behind."""
    edges = ["--edges", "normal,no-proc-macro", "--prefix", "none"]
    tree = cargo("tree", "--locked", "--package", package, "--target", target, *edges)
    return {" ".join(line.split()[:2]) for line in tree.splitlines()}


def licence_files(crate: Path) -> list[Path]:
    """A crate that bundles a library has that one's licence in a folder of its own."""
    files = [*crate.glob("*"), *crate.glob("*/*")]
    return sorted(file for file in files if file.is_file() and LICENCE_FILE.match(file.name))


def main(package: str, target: str) -> None:
    linked = linked_crates(package, target)
    metadata = cargo("metadata", "--locked", "--format-version=1", "--filter-platform", target)
    users: dict[str, list[str]] = defaultdict(list)
    for crate in json.loads(metadata)["packages"]:
        name = f"{crate['name']} v{crate['version']}"
        if name not in linked or crate["source"] is None:
            continue
        folder = Path(crate["manifest_path"]).parent
        files = licence_files(folder)
        for file in files:
            users[file.read_text().strip()].append(f"{name}: {file.relative_to(folder)}")
        if not files:
            authors = ", ".join(crate["authors"]) or "its authors"
            users[f"Published by {authors} under the licence {crate['license']}."].append(name)
    print(INTRODUCTION)
    for text, names in users.items():
        print("", "=" * 80, *names, "-" * 80, text, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
