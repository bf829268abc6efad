"""What the command does with a Control: run a script's `main`, or else ground and solve."""

from . import _native
from ._native import Engine, Settings
from ._output import Output
from .control import Control
from .core import Logger


def control_for(
    engine: Engine,
    settings: Settings,
    output: Output | None,
    logger: Logger | None = None,
    message_limit: int = 20,
) -> Control:
    """Without an output, its solve calls only end a step."""
    control = object.__new__(Control)
    control._set_up(engine, settings, logger, message_limit)
    control._output, control._only_grounds = output, output is None
    return control


def drive(control: Control) -> None:
    script = next((script for script in control._scripts if script.callable("main")), None)
    if script:
        script.main(control)
    elif control._engine.is_incremental():
        _drive_in_steps(control)
    else:
        control.ground()
        control.solve()


def _drive_in_steps(control: Control) -> None:
    """For `#include <incmode>.`"""
    least, most, stop = (control.get_const(name) for name in ("imin", "imax", "istop"))
    if control._only_grounds and not most:
        raise RuntimeError("#include <incmode> has no end unless it is solved: set -c imax=N")
    control.add("check", ["__t"], "#external query(__t).")
    step = 0
    while not most or step < most.number:
        time = [_native.Number(step)]
        control.release_external(_native.Function("query", [_native.Number(step - 1)]))
        control.ground([("step", time) if step else ("base", []), ("check", time)])
        control.assign_external(_native.Function("query", time), True)
        result = control.solve()
        step += 1
        is_wanted = str(result) == (stop.string if stop else "SAT")
        if result.interrupted or is_wanted and step >= (least.number if least else 0):
            break
