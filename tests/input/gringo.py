"""Ground texts with gringo, for the tests that compare the text reader with it.

Texts come on standard input, each ended by a zero byte. For each, standard output gets its
aspif, or `error`, and a zero byte.
"""

import sys
import tempfile
from pathlib import Path

import clingo


def ground(text: str, scratch: Path) -> bytes:
    control = clingo.Control(["--warn=none"])
    control.register_backend(clingo.BackendType.Aspif, str(scratch), replace=True)
    try:
        control.add(text)
        control.ground()
        control.solve()
    except RuntimeError:
        return b"error"
    del control  # This closes the file.
    return scratch.read_bytes()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for text in sys.stdin.buffer.read().split(b"\0")[:-1]:
            aspif = ground(text.decode(), Path(folder) / "out.aspif")
            sys.stdout.buffer.write(aspif + b"\0")


if __name__ == "__main__":
    main()
