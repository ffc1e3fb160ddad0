"""Run jobs side by side, each under a hard time limit, so that one which hangs or crashes costs only itself.

A job may be any callable. On Linux the workers are forked, and inherit their jobs. Elsewhere forking is unsafe or
impossible, so they are spawned, and the jobs are sent to them. DERIVE_START_METHOD chooses either way.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
import time
import traceback
import types
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, TypeVar

from derive.kernel.janitor import end_family
from derive.kernel.reuse import Busy, join, shared, sharing
from derive.kernel.transport import pack, pack_for_newcomer
from numerics.errors import InputError, NumericsError

MOST_WORKERS = 8
START_LIMIT = 600.0  # seconds for a worker to start, which do not count against its first job
MOST_DIGITS = 100_000  # of an integer that is printed; Python's own limit is 4300

Key = TypeVar("Key")
Progress = Callable[[int, int, str], None]  # done, total, and the name of the last

_PACKAGE = Path(__file__).parents[1]
_POSTPONED = b""


@dataclass(frozen=True)
class Job:
    work: Callable[[], Any]
    seconds: float


@dataclass(frozen=True)
class Failure:
    """Stands for the result of a job that raised, crashed or ran out of time."""

    reason: str
    timed_out: bool = False


def start_method() -> str:
    method = os.environ.get("DERIVE_START_METHOD") or ("fork" if sys.platform == "linux" and _can_fork() else "spawn")
    if method != "spawn" and not (method == "fork" and _can_fork()):
        raise InputError(f"DERIVE_START_METHOD is {method!r}, and must be spawn{' or fork' * _can_fork()}")
    return method


def _can_fork() -> bool:
    return hasattr(os, "fork") and "fork" in multiprocessing.get_all_start_methods()


def run_jobs(jobs: Sequence[Job], workers: int | None = None) -> Generator[tuple[int, Any], None, None]:
    """Yield each job's index with its result or `Failure`, as it finishes."""
    if not jobs:
        return
    if workers is not None and not (isinstance(workers, int) and workers >= 0):
        raise InputError(f"workers must be a positive whole number, and is {workers!r}")
    method = start_method()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(workers or min(cores, MOST_WORKERS), len(jobs))
    queue = _Queue(len(jobs), count)
    with sharing():
        source = jobs if method == "fork" else _written(jobs)
        pool = [_Worker(method, source) for _ in range(count)]
        try:
            while True:
                for place, worker in enumerate(pool):
                    if worker.index is None and (index := queue.take(place)) is not None:
                        worker.begin(index, jobs[index].seconds, may_postpone=queue.has_untried)
                busy = {worker: worker.index for worker in pool if worker.index is not None}
                if not busy:
                    return
                time_left = min(worker.deadline for worker in busy) - time.monotonic()
                ready = wait([worker.pipe for worker in busy], min(max(time_left, 0), 60))
                for worker, index in busy.items():
                    if worker.pipe in ready or time.monotonic() >= worker.deadline:
                        yield from ((index, result) for result in worker.collect(queue.postponed))
        finally:
            for worker in pool:
                worker.stop()


def run_all(jobs: Mapping[Key, Job], workers: int | None = None, progress: Progress | None = None) -> dict[Key, Any]:
    """Each job's result or `Failure`, in the order of the jobs. `progress` is told of each key that is a text."""
    keys, found = list(jobs), {}
    with closing(run_jobs(list(jobs.values()), workers)) as results:
        for index, result in results:
            found[index] = result
            if progress:
                progress(len(found), len(keys), key if isinstance(key := keys[index], str) else "")
    return {key: found[index] for index, key in enumerate(keys)}


def describe(error: BaseException) -> str:
    """One line on an exception, naming the last place outside the libraries and the kernel that it passed through."""
    machinery = (sys.prefix, sys.base_prefix, "<", *(str(_PACKAGE / part) for part in ("kernel", "judge", "calculus")))
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(machinery)]
    place = f" ({os.path.basename(frames[-1].filename)}, line {frames[-1].lineno})" if frames else ""
    if isinstance(error, ValueError) and "integer string conversion" in str(error):
        return f"it would print a number of more than {MOST_DIGITS} digits, which is the limit{place}"
    return ": ".join(filter(None, [type(error).__name__, " ".join(str(error).split())[:300]])) + place


@contextmanager
def long_integers() -> Iterator[None]:
    """While this is open, integers of up to `MOST_DIGITS` digits can be printed."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(limit and max(limit, MOST_DIGITS))
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


class _Queue:
    """Neighbouring jobs tend to need the same evidence, so each pair of workers takes a stretch from its two ends."""

    def __init__(self, jobs: int, workers: int) -> None:
        count = (workers + 1) // 2
        self._stretches = [deque(range(jobs * i // count, jobs * (i + 1) // count)) for i in range(count)]
        self.postponed: deque[int] = deque()

    @property
    def has_untried(self) -> bool:
        return any(self._stretches)

    def take(self, worker: int) -> int | None:
        stretch = self._stretches[worker // 2] or max(self._stretches, key=len) or self.postponed
        return (stretch.pop() if worker % 2 else stretch.popleft()) if stretch else None


class _Worker:
    """One process, started when it is first needed. After a failure it is replaced, since it may be damaged."""

    pipe: Connection

    def __init__(self, method: str, jobs: Sequence[Job] | Path) -> None:
        self._method, self._jobs = method, jobs
        self._process: Any = None
        self._is_starting = False
        self._seconds = self.deadline = 0.0
        self.index: int | None = None

    def begin(self, index: int, seconds: float, may_postpone: bool) -> None:
        if self._process is None:
            self._start()
        self.index, self._seconds = index, seconds
        self.deadline = time.monotonic() + (START_LIMIT if self._is_starting else seconds)
        with suppress(OSError):  # `collect` finds out that it has died
            self.pipe.send((index, may_postpone))

    def _start(self) -> None:
        context: Any = multiprocessing.get_context(self._method)
        self.pipe, far_end = context.Pipe()
        arguments = (self._jobs, far_end, shared.folder, list(sys.path))
        process = context.Process(target=_serve, args=arguments, daemon=True)
        if self._method == "fork":
            process.start()
        else:
            with _clean_start():
                process.start()
        self._process, self._is_starting = process, True
        far_end.close()
        if shared.janitor:
            shared.janitor.toggle(process.pid)

    def collect(self, postponed: deque[int]) -> list[Any]:
        """The result of its job, in a list that is empty if there is none yet."""
        assert self.index is not None
        result: Any = Failure(f"it passed its time limit of {self._seconds:g} s", timed_out=True)
        try:
            if self.pipe.poll():
                if (message := self.pipe.recv_bytes()) == _POSTPONED:
                    postponed.append(self.index)
                    self.index = None
                    return []
                result = pickle.loads(message)
        except (EOFError, OSError):
            result = Failure("its process died")
        except Exception as error:
            result = Failure(describe(error))
        if self._is_starting:
            if isinstance(result, Failure):
                raise NumericsError(f"a worker could not start: {'it hung' if result.timed_out else result.reason}")
            self._is_starting, self.deadline = False, time.monotonic() + self._seconds
            return []
        self.index = None
        if isinstance(result, Failure):
            self.stop()
        return [result]

    def stop(self) -> None:
        if self._process is not None:
            end_family(self._process.pid)
            if shared.janitor:
                shared.janitor.toggle(self._process.pid)
            self._process.join()
            self.pipe.close()
            self._process = None


def _written(jobs: Sequence[Job]) -> Path:
    with tempfile.NamedTemporaryFile(dir=shared.folder, delete=False) as file, long_integers():
        file.write(pack_for_newcomer(list(jobs)))
    return Path(file.name)


@contextmanager
def _clean_start() -> Iterator[None]:
    """Keep a spawned process from running the user's script again, and from taking their files for our modules."""
    main, path, setting = sys.modules["__main__"], sys.path, os.environ.get("PYTHONSAFEPATH")
    sys.modules["__main__"] = types.ModuleType("__main__")
    sys.path = standard_library_first([str(_PACKAGE.parent), *path])
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        sys.modules["__main__"], sys.path = main, path
        os.environ.pop("PYTHONSAFEPATH")
        os.environ.update({} if setting is None else {"PYTHONSAFEPATH": setting})


def standard_library_first(path: Sequence[str]) -> list[str]:
    """The same search path, reordered so that no file of the user's hides one of Python's."""
    standard = os.path.dirname(os.__file__)
    first = [entry for entry in path if str(entry).startswith(standard) and "-packages" not in str(entry)]
    return list(dict.fromkeys([*first, *path]))


def _serve(jobs: Sequence[Job] | Path, pipe: Connection, folder: str, path: list[str]) -> None:
    """The life of a worker."""
    join(folder)
    sys.path = path
    _settle_in()
    with long_integers(), suppress(EOFError, OSError):
        try:
            loaded = pickle.loads(jobs.read_bytes()) if isinstance(jobs, Path) else jobs
        except Exception as error:
            pipe.send_bytes(pack(Failure(describe(error))))
            return
        gc.freeze()  # what was inherited or imported is never garbage, so it need not be scanned
        pipe.send_bytes(pack("ready"))
        while True:
            index, shared.may_postpone = pipe.recv()
            pipe.send_bytes(_attempt(loaded[index]))


def _settle_in() -> None:
    if sys.platform != "win32":
        os.setsid()  # so that whatever a job starts can be ended with it
    multiprocessing.current_process().daemon = False  # a job may have workers of its own
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    sys.stdout = sys.stderr  # whatever a job prints is not a result
    with suppress(OSError):
        os.dup2(2, 1)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if "numpy" in sys.modules:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)


def _attempt(job: Job) -> bytes:
    try:
        return pack(job.work())
    except Busy:
        return _POSTPONED
    except BaseException as error:
        traceback.clear_frames(error.__traceback__)  # they may hold all the memory that there is
        return pack(Failure(describe(error)))
    finally:
        with suppress(Exception):
            sys.stderr.flush()
