"""Give up on one step, so that a step that SymPy never finishes does not cost the steps after it.

Time is processor time, so a busy machine reaches the same verdict. Without interval timers (Windows, or any thread
but the main one) a step runs until the limit on the whole check.
"""

import signal
import threading
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


class _TimeUp(BaseException):
    """Not an `Exception`, which SymPy would catch and carry on from."""


def within(seconds: float, step: Callable[[], Result]) -> Result | None:
    """The result of the step, or None if it takes longer. Calls do not nest: only the outermost limit counts."""
    can_time = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not can_time or signal.getitimer(signal.ITIMER_VIRTUAL)[0]:
        return step()
    running, is_late = True, False

    def interrupt(*_: object) -> None:
        nonlocal is_late
        if running:
            is_late = True
            raise _TimeUp

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.1)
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
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def attempt(seconds: float, step: Callable[[], Result]) -> Result | None:
    """As `within`, for a call into SymPy, which has many kinds of exception for "I cannot"."""
    try:
        return within(seconds, step)
    except Exception:
        return None
