"""`#script` statements. A language that is registered here counts for every Control."""

import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._native import Symbol
from .ast import Location, Position

if TYPE_CHECKING:
    from .control import Control

__all__ = ["Script", "enable_python", "register_script"]

_STATEMENT = r"(?s)#script\s*\(\s*(\w+)\s*\)(.*)#end\s*\."

# The grounder does not say where a function is called.
_NOWHERE = Location(Position("<unknown>", 0, 0), Position("<unknown>", 0, 0))


class Script:
    """A language for `#script` statements and `@` functions."""

    def execute(self, location: Location, code: str) -> None:
        """Runs the code of one statement."""

    def call(
        self, location: Location, name: str, arguments: Iterable[Symbol]
    ) -> Iterable[Symbol] | Symbol:
        """The value or the values of `@name(arguments)`."""
        raise RuntimeError(f"{type(self).__name__} has no method `call` for @{name}")

    def callable(self, name: str) -> bool:
        """Whether there is a function of this name."""
        return False

    def main(self, control: "Control") -> None:
        """Grounds and solves in place of the command, if `main` is callable."""


class _Python(Script):
    """Runs scripts in the namespace of `__main__`."""

    def execute(self, location: Location, code: str) -> None:
        # Few programs have a script, and the import takes longer than a small solve call.
        from ._compile import compile_script

        file, line, _ = location.begin
        exec(compile_script(code, file, line), vars(sys.modules["__main__"]))  # noqa: S102

    def call(self, location: Location, name: str, arguments: Iterable[Symbol]) -> Any:
        return getattr(sys.modules["__main__"], name)(*arguments)

    def callable(self, name: str) -> bool:
        return callable(getattr(sys.modules["__main__"], name, None))

    def main(self, control: "Control") -> None:
        sys.modules["__main__"].main(control)


_LANGUAGES: dict[str, Script] = {}


def register_script(name: str, script: Script, version: str = "1.0.0") -> None:
    """Lets programs use `#script (name)`."""
    _LANGUAGES[name] = script


def enable_python() -> None:
    """Lets programs use `#script (python)`, and call the functions of `__main__`."""
    register_script("python", _Python())


def execute(file: str, begin: tuple[int, int], end: tuple[int, int], text: str) -> Script:
    """Runs a whole `#script` statement, and returns its language."""
    file = "<block>" if file == "<text>" else file
    parts = re.match(_STATEMENT, text)
    language = parts[1] if parts else "this"
    if not parts or language not in _LANGUAGES:
        hint = ": call lazyasp.script.enable_python() first" if language == "python" else ""
        raise RuntimeError(f"{file}:{begin[0]}: error: {language} support not available{hint}")
    _LANGUAGES[language].execute(Location(Position(file, *begin), Position(file, *end)), parts[2])
    return _LANGUAGES[language]


def call(context: object, name: str, arguments: list[Symbol]) -> Iterable[Symbol] | None:
    """The values of `@name(arguments)`, or `None` if there is no such function."""
    if context is not None:
        values = getattr(context, name)(*arguments)
    elif script := next((s for s in _LANGUAGES.values() if s.callable(name)), None):
        values = script.call(_NOWHERE, name, arguments)
    else:
        return None
    return [values] if isinstance(values, Symbol) else list(values)
