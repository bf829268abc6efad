"""The `lazyasp` command, which here also runs `#script (python)` and takes `--cluster`."""

import gc
import signal
import sys
import traceback
from contextlib import closing, redirect_stdout
from itertools import islice
from types import ModuleType

from . import replace_clingo
from ._driver import control_for, drive
from ._native import Engine, Settings, Symbol, Transcript, run_command
from ._output import Output, flush
from .script import enable_python


def _run_scripts(
    engine: Engine,
    settings: Settings,
    texts: list[tuple[str, bytes]],
    transcript: Transcript | None,
) -> None:
    if transcript:
        settings = Settings(sys.argv[1:])
    if "cluster" in dict(settings.given):
        raise RuntimeError("--cluster cannot be combined with a script")
    # This process is ours, so the modules that a script imports may have `clingo` too.
    replace_clingo()
    enable_python()
    sys.modules["__main__"] = namespace = ModuleType("__main__")
    control = control_for(engine, settings, transcript and Output(transcript))
    # The command may end the process at any moment.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(line_buffering=True)
    try:
        # Without a transcript, standard output is for the ground program or a verdict.
        with redirect_stdout(sys.stdout if transcript else sys.stderr):
            for path, content in texts:
                control._read(engine.load, path, content)
            drive(control)
    except SystemExit as request:
        if request.code:
            raise RuntimeError(f"a script has exited with {request.code!r}") from request
    except Exception as error:
        frames = traceback.walk_tb(error.__traceback__)
        if any(frame.f_globals is vars(namespace) for frame, _ in frames):
            traceback.print_exc()
        raise
    finally:
        # Python is not shut down afterwards, so this is what closes a script's files.
        vars(namespace).clear()
        gc.collect()
        flush()


def _spread(
    address: str, aspif: bytes, wishes: tuple[bool, bool, list[int], int], transcript: Transcript
) -> bool:
    """Returns whether the search was exhausted."""
    from .distributed._job import Job, connect

    def tell(answer: list[Symbol], cost: list[int], is_improvement: bool) -> None:
        transcript.answer(list(dict.fromkeys(map(str, answer))), cost, is_improvement)

    optimises, lists, bound, limit = wishes
    with connect(address) as client, Job(aspif, client) as job:
        if optimises:
            number = 0
            with closing(job.improvements(bound)) as improvements:
                for number, (answer, cost) in enumerate(improvements, 1):
                    tell(answer, cost, True)
                    bound = cost
                    if number == limit and not lists:
                        return False
            if not (lists and number):
                return True
        if not (optimises or job.levels or transcript.prints_names) and limit > sys.maxsize:
            for count in job.counts(bound):
                transcript.count(count)
            return True
        found = 0
        with closing(job.answer_sets(bound, limit)) as answers:
            for answer, cost in islice(answers, min(limit, sys.maxsize)):
                tell(answer, cost, False)
                found += 1
        return found < limit


def main() -> None:
    """Ends the process."""
    # The command watches signals itself, unless the parent has had them ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGXFSZ"):
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    run_command(sys.argv[1:], _run_scripts, _spread)


if __name__ == "__main__":
    main()
