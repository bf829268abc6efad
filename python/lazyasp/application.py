"""Commands of your own, with the flags and the output of `lazyasp`."""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ._native import VERSION, Engine, Model, Run
from ._output import Output, flush
from ._process import signals_as_interrupts
from .control import Control, control_around, drive
from .core import MessageCode, version

__all__ = ["Application", "ApplicationOptions", "Flag", "clingo_main"]

_USAGE_ERROR = 1
_SWITCHES = {"1": True, "yes": True, "on": True, "true": True}
_SWITCHES |= {"0": False, "no": False, "off": False, "false": False}


class Flag:
    """The value of an option that is on or off."""

    def __init__(self, value: bool = False) -> None:
        self.flag = value

    def __bool__(self) -> bool:
        return bool(self.flag)


class _Option(NamedTuple):
    group: str
    name: str
    letter: str | None
    description: str
    parser: Callable[[str], bool]
    multi: bool
    # A flag has none.
    argument: str | None


class ApplicationOptions:
    """Takes an application's own options."""

    def __init__(self) -> None:
        self._options: dict[str, _Option] = {}

    def _add(self, group: str, option: str, *rest: Any) -> None:
        name, *extras = option.split(",")
        if not name or name in self._options:
            raise RuntimeError(f"the option '{option}' has no name, or one that is taken")
        letter = next((extra for extra in extras if len(extra) == 1), None)
        self._options[name] = _Option(group, name, letter, *rest)

    def add(
        self,
        group: str,
        option: str,
        description: str,
        parser: Callable[[str], bool],
        multi: bool = False,
        argument: str | None = None,
    ) -> None:
        """Adds `name` or `name,letter`. `parser` stores a value, and says whether it is valid."""
        self._add(group, option, description, parser, multi, argument or "<arg>")

    def add_flag(self, group: str, option: str, description: str, target: Flag) -> None:
        """Adds an option without a value, which `--no-` switches off."""

        def store(value: str) -> bool:
            target.flag = _SWITCHES.get(value.lower(), target.flag)
            return value.lower() in _SWITCHES

        self._add(group, option, description, store, False, None)

    def _match(self, word: str) -> tuple[_Option, str | None] | None:
        """The option that a word names, and the value that is attached."""
        if word.startswith("--"):
            name, equals, value = word[2:].partition("=")
            if name in self._options:
                return self._options[name], value if equals else None
            negated = self._options.get(name.removeprefix("no-"))
            return (negated, "no") if negated and not negated.argument and not equals else None
        short = (o for o in self._options.values() if word[:2] == f"-{o.letter}")
        return next(((option, word[2:] or None) for option in short), None)

    def _parse(self, arguments: Sequence[str]) -> list[str]:
        """Returns the words that are not for these options."""
        rest: list[str] = []
        seen, words = set(), iter(arguments)
        for word in words:
            if word == "--":
                return [*rest, word, *words]
            if not (match := self._match(word)):
                rest.append(word)
                continue
            option, value = match
            if value is None:
                value = next(words, None) if option.argument else "yes"
            if value is None:
                raise RuntimeError(f"--{option.name} needs a value")
            if option.name in seen and not option.multi:
                raise RuntimeError(f"--{option.name} is given twice")
            if not option.parser(value):
                raise RuntimeError(f"invalid value '{value}' for --{option.name}")
            seen.add(option.name)
        return rest

    def _help(self) -> Iterator[str]:
        for group in dict.fromkeys(option.group for option in self._options.values()):
            yield f"{group}:"
            for option in self._options.values():
                if option.group == group:
                    short = f"-{option.letter}, " if option.letter else "    "
                    usage = f"{short}--{option.name} {option.argument or ''}"
                    yield f"  {usage:<26} {option.description}"
            yield ""


class Application:
    """What `clingo_main` runs. Every member may be left out, and any object will do."""

    program_name: str
    version: str
    message_limit: int

    def main(self, control: Control, files: Sequence[str]) -> None:
        """Loads the files, grounds and solves."""
        for file in files or ["-"]:
            control.load(file)
        drive(control)

    def register_options(self, options: ApplicationOptions) -> None:
        """Adds options of the application's own."""

    def validate_options(self) -> bool:
        """Whether the options are valid together."""
        return True

    def print_model(self, model: Model, printer: Callable[[], None]) -> None:
        """Prints a model in the text format. `printer` prints its usual line."""
        printer()

    def logger(self, code: MessageCode, message: str) -> None:
        """Gets the grounder's messages."""
        print(message, file=sys.stderr)


def _member(application: object, name: str) -> Any:
    return getattr(application if hasattr(application, name) else Application(), name)


def clingo_main(application: Application, arguments: Sequence[str] | None = None) -> int:
    """Runs an application on a command line, by default the process's. Returns the exit code."""
    name = getattr(application, "program_name", "lazyasp")
    title = f"{name} version {getattr(application, 'version', VERSION)}"
    options = ApplicationOptions()
    _member(application, "register_options")(options)
    try:
        words = options._parse(sys.argv[1:] if arguments is None else arguments)
        if any(word == "-h" or word.partition("=")[0] == "--help" for word in words):
            usage = f"Usage: {name} [OPTIONS] [FILE]... [NUMBER]"
            print(title, usage, "", *options._help(), Run.help(), sep="\n", end="")
            return 0
        if "-v" in words or "--version" in words:
            api = ".".join(map(str, version()))
            print(f"{title}\non lazyasp {VERSION}, with the interface of clingo version {api}")
            return 0
        engine = Run.engine(words)
        verdict = _member(application, "validate_options")()
        if verdict is not None and not verdict:
            raise RuntimeError("the options are invalid")
    except RuntimeError as error:
        print(f"*** ERROR: ({name}): {error}", file=sys.stderr)
        return _USAGE_ERROR
    return _run(application, title, engine)


def _run(application: Application, title: str, engine: Engine) -> int:
    flush()
    run = Run(engine, title)
    output = run.transcript and Output(run.transcript, getattr(application, "print_model", None))
    limit = getattr(application, "message_limit", 20)
    control = control_around(engine, output, _member(application, "logger"), limit)
    is_signalled, error = False, None
    try:
        with signals_as_interrupts():
            _member(application, "main")(control, run.files)
    except KeyboardInterrupt:
        is_signalled = True
    except Exception as failure:  # noqa: BLE001 - it becomes the exit code
        if not run.is_overdue:
            sys.__excepthook__(type(failure), failure, failure.__traceback__)
        error = failure
    finally:
        flush()
    return run.conclude(is_signalled, error)
