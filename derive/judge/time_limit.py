"""Give up on one step, so that a step that SymPy never finishes does not cost the steps after it.

Time is processor time, so a busy machine reaches the same verdict. Only the main thread can be interrupted: in any
other, a step runs until the limit on the whole check.
"""

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_AGAIN = 0.1  # seconds after which an interruption that was swallowed is repeated

if sys.platform == "win32":
    _SIGNAL = signal.SIGBREAK
else:
    _SIGNAL = signal.SIGVTALRM


class _TimeUp(BaseException):
    """Not an `Exception`, which SymPy would catch and carry on from."""


class _Timer:
    """An interval timer on processor time. Where the system has none, as on Windows, a thread watches the clock."""

    def __init__(self) -> None:
        self._deadline = 0.0
        self._turn = threading.Lock()
        self._watcher: threading.Thread | None = None

    def left(self) -> float:
        """Seconds to go, or 0 if it is not running. The system's own count would gain a tick each time it is set."""
        return self._deadline and max(self._deadline - time.process_time(), 1e-3)

    def set(self, seconds: float) -> None:
        if hasattr(signal, "setitimer"):
            self._deadline = seconds and time.process_time() + seconds
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds, _AGAIN)
            return
        with self._turn:
            self._deadline = seconds and time.process_time() + seconds
        if self._watcher is None:
            self._watcher = threading.Thread(target=self._watch, daemon=True)
            self._watcher.start()

    def _watch(self) -> None:
        while True:
            time.sleep(0.02)
            with self._turn:
                if 0 < self._deadline <= time.process_time():
                    self._deadline = time.process_time() + _AGAIN
                    _thread.interrupt_main(_SIGNAL)


_timer = _Timer()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _timer.set(0))  # a child inherits no timer


def within(seconds: float, step: Callable[[], Result]) -> Result | None:
    """The result of the step, or None if it takes longer. Calls may nest."""
    outer = _timer.left()
    if threading.current_thread() is not threading.main_thread() or 0 < outer <= seconds:
        return step()
    running, is_late, start = True, False, time.process_time()

    def interrupt(*_: object) -> None:
        nonlocal is_late
        if running:
            is_late = True
            raise _TimeUp

    def report_others(ignored: "sys.UnraisableHookArgs") -> None:
        """Python prints a traceback for an interruption that lands in a finaliser. It will be repeated."""
        if ignored.exc_type is not _TimeUp:
            report(ignored)

    previous = signal.signal(_SIGNAL, interrupt)
    report, sys.unraisablehook = sys.unraisablehook, report_others
    try:
        try:
            _timer.set(seconds)
            result = step()
        finally:
            running = False
        # Arb's quadrature may swallow the interruption and go on with a wrong value, or turn it into another error.
        return None if is_late else result
    except (_TimeUp, Exception):
        if is_late:
            return None
        raise
    finally:
        _timer.set(0)
        signal.signal(_SIGNAL, previous)
        sys.unraisablehook = report
        if outer:
            _timer.set(max(outer - (time.process_time() - start), 1e-3))


def attempt(seconds: float, step: Callable[[], Result]) -> Result | None:
    """As `within`, for a call into SymPy, which has many kinds of exception for "I cannot"."""
    try:
        return within(seconds, step)
    except MemoryError:
        raise
    except Exception:
        return None
