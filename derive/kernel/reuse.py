"""Costly evidence, computed once in a run and shared between its worker processes. Nothing outlives the run."""

import os
import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from derive.kernel.fingerprint import fingerprint
from derive.kernel.janitor import Janitor
from derive.kernel.transport import pack

P = ParamSpec("P")
T = TypeVar("T")


class Busy(BaseException):
    """Another worker is computing this evidence, and there is other work to do meanwhile. No check should catch it."""


@dataclass
class Shared:
    """What the processes of a run have in common. Only the process that began the run has its janitor."""

    folder: str = ""
    janitor: Janitor | None = None
    users: int = 0
    may_postpone: bool = False


shared = Shared()
_turn = threading.Lock()


@contextmanager
def sharing() -> Iterator[None]:
    """While this is open, `@reused` results pass between this process and its workers."""
    with _turn:
        if not shared.users:
            shared.janitor = Janitor()
            shared.folder = shared.janitor.folder
        shared.users += 1
    try:
        yield
    finally:
        with _turn:
            shared.users -= 1
            if not shared.users and shared.janitor:
                shared.janitor.dismiss()
                shared.folder, shared.janitor = "", None


def join(folder: str) -> None:
    """Take part in a run, as a new worker."""
    if shared.janitor:
        shared.janitor.let_go()
    shared.folder, shared.janitor, shared.users = folder, None, 1


def reused(function: Callable[P, T]) -> Callable[P, T]:
    """Compute a function once in a run for the same arguments, whichever workers call it.

    A result that cannot be pickled is computed once in each worker.
    """
    results = _Results(function)

    @wraps(function)
    def fetch(*args: P.args, **kwargs: P.kwargs) -> T:
        return results.of(args, kwargs)

    return fetch


class _Results:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._name = function, ""
        self._known: dict[str, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _Results, (self._function,)

    def of(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        self._name = self._name or fingerprint(self._function)
        key = fingerprint((self._name, args, dict(sorted(kwargs.items()))))
        if key not in self._known:
            self._known[key] = _computed_once(key, lambda: self._function(*args, **kwargs))
        return self._known[key]


def _computed_once(key: str, compute: Callable[[], T]) -> T:
    if not shared.folder:
        return compute()
    from filelock import FileLock, Timeout

    path = Path(shared.folder, key)
    if not path.exists():
        lock = FileLock(path.with_suffix(".lock"))
        try:
            lock.acquire(timeout=0 if shared.may_postpone else -1, poll_interval=0.01)
        except Timeout:
            raise Busy from None
        try:
            if not path.exists():
                return _stored(path, compute)
        finally:
            lock.release()
    try:
        return pickle.loads(path.read_bytes())
    except Exception:
        return compute()


def _stored(path: Path, compute: Callable[[], T]) -> T:
    may_postpone, shared.may_postpone = shared.may_postpone, False  # costly work, once begun, is not thrown away
    try:
        value = compute()
    finally:
        shared.may_postpone = may_postpone
    with suppress(Exception):  # it cannot be pickled, or the disk is full: it is then not shared
        path.with_suffix(".draft").write_bytes(pack(value))
        os.replace(path.with_suffix(".draft"), path)
    return value
