"""Costly evidence, computed once in a run and shared between its worker processes. Nothing outlives the run."""

import hashlib
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from numerics.files import write_atomically

P = ParamSpec("P")
T = TypeVar("T")

_folders: list[Path] = []


@contextmanager
def sharing() -> Iterator[None]:
    """While this is open, `@reused` results pass between this process and those that it forks."""
    if _folders or sys.platform == "win32":
        yield
        return
    with tempfile.TemporaryDirectory(prefix="derive-") as folder:
        _folders.append(Path(folder))
        try:
            yield
        finally:
            _folders.pop()


def reused(function: Callable[P, T]) -> Callable[P, T]:
    """Cache a function whose arguments are plain values, and whose result can be pickled."""

    @wraps(function)
    def fetch(*args: P.args, **kwargs: P.kwargs) -> T:
        if not _folders:
            return function(*args, **kwargs)
        import fcntl

        call = (function.__module__, function.__qualname__, args, sorted(kwargs.items()))
        path = _folders[0] / hashlib.sha256(repr(call).encode()).hexdigest()
        with open(path.with_suffix(".lock"), "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if path.exists():
                return pickle.loads(path.read_bytes())
            value = function(*args, **kwargs)
            write_atomically(path, pickle.dumps(value))
            return value

    return cache(fetch)  # type: ignore[return-value]
