"""The `lazyasp` command, which here also runs `#script (python)` and takes `--cluster`."""

import gc
import os
import sys
import traceback
from contextlib import closing, redirect_stdout
from itertools import islice
from types import ModuleType

from . import replace_clingo
from ._native import Engine, Symbol, Transcript, run_command
from ._output import Output, flush
from ._process import lend_signals_to_command
from .control import control_around, drive
from .script import enable_python, execute


def _run_scripts(engine: Engine, transcript: Transcript | None) -> None:
    # This process is ours, so the modules that a script imports may have `clingo` too.
    replace_clingo()
    enable_python()
    sys.modules["__main__"] = namespace = ModuleType("__main__")
    control = control_around(engine, transcript and Output(transcript))
    # The command may end the process at any moment.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(line_buffering=True)
    try:
        # Without a transcript, standard output is for the ground program or a verdict.
        with redirect_stdout(sys.stdout if transcript else sys.stderr):
            control._scripts += [execute(*statement) for statement in engine.scripts()]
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
    address: str,
    aspif: bytes,
    optimises: bool,
    lists: bool,
    bound: list[int],
    limit: int,
    transcript: Transcript,
) -> bool:
    """Returns whether the search was exhausted."""
    from .distributed._job import Job, connect

    def tell(answer: list[Symbol], cost: list[int], number: int, is_optimal: bool) -> None:
        transcript.answer(list(dict.fromkeys(map(str, answer))), cost, number, is_optimal)

    with connect(address) as client, Job(aspif, client) as job:
        if optimises:
            number = 0
            with closing(job.improvements(bound)) as improvements:
                for number, (answer, cost) in enumerate(improvements, 1):
                    tell(answer, cost, number, False)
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
                found += 1
                tell(answer, cost, found, optimises)
        return found < limit


def main() -> None:
    """Ends the process."""
    lend_signals_to_command()
    # Shutting Python down would free what the run has built, and wait for a script's threads.
    os._exit(run_command(sys.argv[0], sys.argv[1:], _run_scripts, _spread))


if __name__ == "__main__":
    main()
