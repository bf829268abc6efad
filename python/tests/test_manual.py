"""Runs the Python and the shell sessions of the manual."""

import doctest
import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest
from support import python

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page, re.DOTALL | re.MULTILINE)


def lay_out(page):
    """A block of rules that starts with `% NAME.lp` is that file."""
    for text in blocks(page, "prolog"):
        if name := re.match(r"% (\w+\.lp)\n", text):
            Path(name[1]).write_text(text)


WITH_PYTHON = ["counting", "python", "clusters", "extending", "tutorial", "compatibility", "integers"]
SHELL_ONLY = ["command", "backdoors", "heuristics", "../README"]


@pytest.mark.parametrize("name", WITH_PYTHON + SHELL_ONLY)
def test_page(name, tmp_path, monkeypatch):
    page = (ROOT / "docs" / f"{name}.md").read_text()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    lay_out(page)
    for session in blocks(page, "console"):
        for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
            line, expected = step.split("\n", 1)
            ran = subprocess.run(
                line, shell=True, capture_output=True, text=True, timeout=60, check=False
            )
            assert doctest.OutputChecker().check_output(expected, ran.stdout, doctest.ELLIPSIS), ran
    if name in SHELL_ONLY:
        assert blocks(page, "console")
        return

    # The blocks are one script. A comment after `print(...)` is what it prints.
    script = "\n".join(blocks(page, "python"))
    Path("page.py").write_text(script)
    ran = python("page.py")
    assert ran.returncode == 0, ran.stderr
    expected = re.findall(r"print\(.*\)  # (.*)", script)
    assert expected and ran.stdout.splitlines() == expected


def test_the_tutorial_has_the_files_that_its_rust_reads():
    page = (ROOT / "docs" / "tutorial.md").read_text()
    files = {text.split()[1]: text for text in blocks(page, "prolog")}
    assert files == {path.name: path.read_text() for path in ROOT.glob("examples/exams/*.lp")}
