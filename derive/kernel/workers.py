"""Run jobs side by side, each under a time limit, so that one which hangs or crashes costs only itself.

Workers are forked, so a job may be any callable; only its result is pickled. Where there is no fork (Windows), jobs
run one at a time in threads, and one that passes its limit is abandoned rather than stopped.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any

from derive.kernel.reuse import sharing

MOST_WORKERS = 8


@dataclass(frozen=True)
class Job:
    work: Callable[[], Any]
    seconds: float


@dataclass(frozen=True)
class Failure:
    """Stands for the result of a job that raised, crashed or ran out of time."""

    reason: str


def run_jobs(jobs: Sequence[Job], workers: int | None = None) -> Iterator[tuple[int, Any]]:
    """Yield each job's index with its result or `Failure`, as it finishes."""
    if "fork" not in multiprocessing.get_all_start_methods():
        yield from enumerate(map(_in_thread, jobs))
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    waiting = deque(range(len(jobs)))
    # Workers start from both ends of the list, since neighbouring jobs tend to need the same evidence.
    ends = (waiting.popleft, waiting.pop)
    pool = [_Worker(jobs, ends[i % 2]) for i in range(min(workers or min(cores, MOST_WORKERS), len(jobs)))]
    with sharing():
        try:
            while True:
                for worker in pool:
                    if worker.index is None and waiting:
                        worker.start_next()
                busy = [worker for worker in pool if worker.index is not None]
                if not busy:
                    return
                patience = min(worker.deadline for worker in busy) - time.monotonic()
                wait([worker.pipe for worker in busy], max(patience, 0))
                for worker in busy:
                    if worker.pipe.poll() or time.monotonic() >= worker.deadline:
                        yield worker.collect()
        finally:
            for worker in pool:
                worker.stop()


def _attempt(job: Job) -> Any:
    try:
        return job.work()
    except (Exception, SystemExit) as error:
        return Failure(describe(error))


def describe(error: BaseException) -> str:
    """One line on an exception, naming the last place outside the libraries and the kernel that it passed through."""
    ours = os.path.dirname(os.path.dirname(__file__))
    machinery = (sys.prefix, sys.base_prefix, "<", os.path.join(ours, "kernel"), os.path.join(ours, "calculus"))
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(machinery)]
    place = f" ({os.path.basename(frames[-1].filename)}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}{place}"


def _timed_out(job: Job) -> Failure:
    return Failure(f"it passed its time limit of {job.seconds:g} s")


def _in_thread(job: Job) -> Any:
    results: list[Any] = []
    thread = threading.Thread(target=lambda: results.append(_attempt(job)), daemon=True)
    thread.start()
    thread.join(job.seconds)
    return results[0] if results else _timed_out(job)


def _serve(jobs: Sequence[Job], pipe: Connection, parent: int) -> None:
    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr  # whatever a job prints is not a result
    threading.Thread(target=leave_with_parent, daemon=True).start()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if "numpy" in sys.modules:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)
    while True:
        result = _attempt(jobs[pipe.recv()])
        try:
            pipe.send(result)
        except Exception as error:
            pipe.send(Failure(describe(error)))


class _Worker:
    """One process, started when it is first needed and replaced when it is lost."""

    pipe: Connection

    def __init__(self, jobs: Sequence[Job], take: Callable[[], int]) -> None:
        self._jobs, self._take = jobs, take
        self._process: Any = None
        self.index: int | None = None
        self.deadline = 0.0

    def start_next(self) -> None:
        if self._process is None:
            context = multiprocessing.get_context("fork")
            self.pipe, far_end = context.Pipe()
            self._process = context.Process(target=_serve, args=(self._jobs, far_end, os.getpid()), daemon=True)
            self._process.start()
            far_end.close()
        self.index = self._take()
        self.deadline = time.monotonic() + self._jobs[self.index].seconds
        self.pipe.send(self.index)

    def collect(self) -> tuple[int, Any]:
        index, self.index = self.index, None
        assert index is not None
        try:
            if self.pipe.poll():
                return index, self.pipe.recv()
            failure = _timed_out(self._jobs[index])
        except (EOFError, OSError):
            failure = Failure("its process died")
        self.stop()
        return index, failure

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self.pipe.close()
            self._process = None
