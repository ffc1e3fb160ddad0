"""Moving blocks on a Dask cluster, whose every failure is told in one line."""

import hashlib
import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from importlib import resources
from typing import Any

from numerics.errors import AccuracyError, InputError
from numerics.grammar.names import quoted
from numerics.simulation.particles import Blocks

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 300.0
_WHAT_A_WORKER_RUNS = ("elementary.py", "kernel.py", "lanes.py", "particles.py", "scheme.py")


@cache
def release() -> str:
    """A digest of the code that moves a block. Two installs may differ in it although their versions are equal."""
    sources = (resources.files(__package__).joinpath(name).read_text("utf-8") for name in _WHAT_A_WORKER_RUNS)
    return hashlib.sha256("".join(sources).encode()).hexdigest()


@contextmanager
def connected(address: str) -> Iterator[Callable[[Sequence[tuple[Any, ...]]], list[Blocks]]]:
    """A function that applies `advanced` to each tuple of arguments, on the workers of this scheduler."""
    try:
        import distributed
    except ImportError as error:
        raise InputError("a scheduler needs Dask: install this package with its extra, [cluster]") from error
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler must be an address such as tcp://HOST:8786, not {quoted(address)}")
    with _silenced("distributed.client", "distributed.batched"):
        try:
            with warnings.catch_warnings(action="ignore", category=distributed.versions.VersionMismatchWarning):
                client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {quoted(address)}: {_one_line(error)}") from error
        with client:
            yield partial(_run, client, address)


def _run(client: Any, address: str, tasks: Sequence[tuple[Any, ...]]) -> list[Blocks]:
    # Being local, this is sent whole, and its arguments as bytes: so a worker of any release, or none, can answer.
    def move(ours: str, arguments: bytes) -> "Blocks | None":
        try:
            from numerics.simulation import cluster, kernel
        except ImportError:
            return None
        return kernel.advanced(*pickle.loads(arguments)) if cluster.release() == ours else None

    try:
        moved = _gathered(client, [client.submit(move, release(), pickle.dumps(task), pure=False) for task in tasks])
    except AccuracyError:
        raise
    except Exception as error:  # Dask has many kinds.
        if isinstance(error, OSError) or client.status != "running" or "scheduler-connection-lost" in str(error):
            raise AccuracyError(f"the connection to the Dask scheduler at {quoted(address)} was lost") from error
        raise AccuracyError(f"the cluster failed: {type(error).__name__}: {_one_line(error)}") from error
    if any(blocks is None for blocks in moved):
        raise InputError("a worker of the cluster has another release of this package, or none: install this one there")
    return moved


def _gathered(client: Any, futures: list[Any]) -> list[Blocks]:
    import distributed

    staffed = time.monotonic()
    while time.monotonic() - staffed <= NO_WORKER_SECONDS:
        try:
            with client.as_current():
                distributed.wait(futures, timeout=1)
            return client.gather(futures)
        except TimeoutError:
            if client.nthreads():
                staffed = time.monotonic()
    raise AccuracyError(f"the cluster has had no worker for {NO_WORKER_SECONDS:g} s")


@contextmanager
def _silenced(*names: str) -> Iterator[None]:
    """Keep these loggers from printing the tracebacks of a failure that is raised anyway."""

    def is_debugging(record: logging.LogRecord) -> bool:
        return record.levelno <= logging.DEBUG

    for name in names:
        logging.getLogger(name).addFilter(is_debugging)
    try:
        yield
    finally:
        for name in names:
            logging.getLogger(name).removeFilter(is_debugging)


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())[:300]
