"""Where blocks are moved: on threads of this process, or on a Dask cluster.

A task is a pure function of its arguments, random state included. So neither the order of the tasks nor the repeat of
one whose worker was lost can change the answer.
"""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple

from numerics.errors import AccuracyError, InputError
from numerics.grammar.names import quoted
from numerics.simulation.kernel import advanced
from numerics.simulation.model import read_count
from numerics.simulation.particles import Blocks

MAX_THREADS = 4096
CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 300.0

Tasks = Sequence[tuple[Any, ...]]


class Workers(NamedTuple):
    run: Callable[[Tasks], list[Blocks]]  # Applies `advanced` to each tuple of arguments.
    round_seconds: float  # How long a round of tasks should last, for its overhead to be small.


def workers(threads: object, scheduler: str | None) -> AbstractContextManager[Workers]:
    if scheduler is not None:
        if threads is not None:
            raise InputError("give threads or a scheduler, not both: a cluster's workers have their own threads")
        return _cluster(scheduler)
    return _threads(_cores() if threads is None else read_count(threads, "threads", 1, MAX_THREADS))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _task(arguments: tuple[Any, ...]) -> Blocks:
    return advanced(*arguments)


@contextmanager
def _threads(count: int) -> Iterator[Workers]:
    pool = ThreadPoolExecutor(count)
    try:
        yield Workers(lambda tasks: list(pool.map(_task, tasks)), round_seconds=0.2)
    finally:
        pool.shutdown(cancel_futures=True)


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())[:300]


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError as error:
        raise InputError("a scheduler needs Dask: install this package with its extra, [cluster]") from error
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler must be an address such as tcp://HOST:8786, not {quoted(address)}")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quoted(address)}: {_one_line(error)}") from error

    def run(tasks: Tasks) -> list[Blocks]:
        try:
            futures = [client.submit(advanced, *task, pure=False) for task in tasks]
            staffed = time.monotonic()
            while True:
                try:
                    with client.as_current():
                        distributed.wait(futures, timeout=1)
                    return client.gather(futures)
                except TimeoutError:
                    if client.nthreads():
                        staffed = time.monotonic()
                if time.monotonic() - staffed > NO_WORKER_SECONDS:
                    raise AccuracyError(f"the cluster has had no worker for {NO_WORKER_SECONDS:g} s")
        except AccuracyError:
            raise
        except Exception as error:  # A lost scheduler, or workers without this package, fail in many ways.
            raise AccuracyError(f"the cluster failed: {type(error).__name__}: {_one_line(error)}") from error

    with client:
        yield Workers(run, round_seconds=2.0)
