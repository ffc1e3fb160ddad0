"""Where blocks are moved: on threads of this process, or on a Dask cluster.

A task is a pure function of its arguments, random state included. So neither the order of the tasks nor the repeat of
one whose worker was lost can change the answer.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple

from numerics.errors import InputError
from numerics.simulation.cluster import connected
from numerics.simulation.kernel import advanced
from numerics.simulation.model import read_count
from numerics.simulation.particles import Blocks

MAX_THREADS = 4096

Tasks = Sequence[tuple[Any, ...]]


class Workers(NamedTuple):
    run: Callable[[Tasks], list[Blocks]]  # Applies `advanced` to each tuple of arguments.
    round_seconds: float  # How long a round of tasks should last, for its overhead to be small.


def workers(threads: object, scheduler: str | None) -> AbstractContextManager[Workers]:
    if scheduler is not None:
        if threads is not None:
            raise InputError("give threads or a scheduler, not both: a cluster's workers have their own threads")
        return _cluster(scheduler)
    return _threads(thread_count(threads))


def thread_count(threads: object) -> int:
    """The number asked for, or else that of the cores."""
    if threads is not None:
        return read_count(threads, "threads", 1, MAX_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _task(arguments: tuple[Any, ...]) -> Blocks:
    return advanced(*arguments)


@contextmanager
def _threads(count: int) -> Iterator[Workers]:
    pool = ThreadPoolExecutor(count)

    def run(tasks: Tasks) -> list[Blocks]:
        return list(pool.map(_task, tasks) if min(count, len(tasks)) > 1 else map(_task, tasks))

    try:
        yield Workers(run, round_seconds=0.2)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    with connected(address) as run:
        yield Workers(run, round_seconds=2.0)
