"""The package's dealings with its process: signals, forks, and the interpreter's shutdown."""

import atexit
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ._native import refuse_callbacks, stop_signals

# The signals that a run catches, each with the handler that a forked child gets back.
_caught: dict[int, Any] = {}
_masks = threading.local()


def lend_signals_to_command() -> None:
    """The command watches signals itself, unless the parent has had them ignored."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGXFSZ"):
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    _caught.update(dict.fromkeys(stop_signals(), signal.SIG_DFL))


@contextmanager
def signals_as_interrupts() -> Iterator[None]:
    """Makes the signals that would end the process raise `KeyboardInterrupt` instead."""
    is_main = threading.current_thread() is threading.main_thread()
    fatal = [n for n in stop_signals() if is_main and signal.getsignal(n) is signal.SIG_DFL]
    own = [number for number in fatal if number not in _caught]
    try:
        for number in own:
            _caught[number] = signal.signal(number, signal.default_int_handler)
        yield
    finally:
        for number in own:
            signal.signal(number, _caught.pop(number, signal.SIG_DFL))


def _before_fork() -> None:
    # A signal that is sent at once waits until the child has its usual handlers.
    _masks.former = signal.pthread_sigmask(signal.SIG_BLOCK, _caught) if _caught else None


def _after_fork() -> None:
    if _masks.former is not None:
        signal.pthread_sigmask(signal.SIG_SETMASK, _masks.former)


def _in_child() -> None:
    for number, handler in _caught.items():
        if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
            signal.signal(number, handler)
    _caught.clear()
    _after_fork()


def _threads_in_callbacks(patience: float) -> list[int]:
    deadline = time.monotonic() + patience
    while True:
        # After a fork, the native module still lists the parent's threads.
        others = sys._current_frames().keys() - {threading.get_ident()}
        inside = [ident for ident in refuse_callbacks() if ident in others]
        if not inside or time.monotonic() > deadline:
            return inside
        time.sleep(0.002)


@atexit.register
def _end_callbacks() -> None:
    """Gets daemon threads out of the callbacks that native code has made, where they would abort."""
    if stuck := _threads_in_callbacks(0.1):
        import ctypes

        for ident in stuck:
            request = ctypes.py_object(SystemExit)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(ident), request)
        _threads_in_callbacks(1.0)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_after_fork, after_in_child=_in_child)
