"""The pool, under each way of starting a worker."""

import functools
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from dataclasses import dataclass

import numpy as np
import psutil
import pytest
import sympy as sp

from derive.calculus import Average, D, Field, Operator, Quoted, x, y
from derive.judge.time_limit import within
from derive.kernel import Derivation, Section, holds, identity, reused, verify
from derive.kernel.fingerprint import fingerprint
from derive.kernel.transport import pack, pack_for_newcomer
from derive.kernel.workers import Failure, Job, run_all, start_method
from numerics.balls import working_bits
from numerics.errors import InputError

a = sp.Symbol("a", real=True)
TRUE = sp.Eq((a + 1) ** 2, a**2 + 2 * a + 1)
LOCK = threading.Lock()


@pytest.fixture(params=["fork", pytest.param("spawn", marks=pytest.mark.slow)])
def method(request, monkeypatch):
    if request.param == "fork" and sys.platform != "linux":
        pytest.skip("only Linux forks safely")
    monkeypatch.setenv("DERIVE_START_METHOD", request.param)
    return request.param


def results(*work, seconds=60, workers=1):
    return list(run_all({n: Job(task, seconds) for n, task in enumerate(work)}, workers).values())


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def soon(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


@pytest.mark.parametrize(("platform", "chosen"), [("darwin", "spawn"), ("win32", "spawn"), ("linux", "fork")])
def test_only_linux_forks(monkeypatch, platform, chosen):
    monkeypatch.delenv("DERIVE_START_METHOD", raising=False)
    monkeypatch.setattr(sys, "platform", platform)
    assert start_method() == (chosen if hasattr(os, "fork") else "spawn")
    monkeypatch.setenv("DERIVE_START_METHOD", "thread")
    with pytest.raises(InputError, match="must be spawn"):
        start_method()


def test_a_job_that_passes_its_limit_leaves_no_lock_and_no_process(method, tmp_path):
    def hang():
        sleep = [sys.executable, "-S", "-c", "import time; time.sleep(100)"]
        started = [subprocess.Popen(sleep, start_new_session=apart).pid for apart in (False, True)]
        (tmp_path / "pids").write_text(" ".join(map(str, [os.getpid(), *started])))
        with working_bits(200):
            return 7**10**9  # one long C call

    def after():
        with working_bits(100):
            return "done"

    assert results(hang, after, seconds=1) == [Failure("it passed its time limit of 1 s", timed_out=True), "done"]
    assert soon(lambda: all(has_ended(int(pid)) for pid in (tmp_path / "pids").read_text().split()), 5)


def test_one_step_is_given_up_even_where_the_system_has_no_interval_timer():
    def spin():
        while True:
            pass

    def steps():
        vars(signal).pop("setitimer", None)
        return (
            within(0.05, spin),
            within(30, lambda: [within(0.05, spin), "went on"]),
            within(0.1, lambda: within(99, spin)),
        )

    assert results(steps, seconds=20) == [(None, [None, "went on"], None)]


def test_a_job_that_runs_out_of_memory_costs_only_itself(method):
    def exhaust():
        os.environ["EXHAUSTED"] = "yes"  # stands for whatever it leaves broken
        raise MemoryError

    failure, later = results(exhaust, lambda: os.environ.get("EXHAUSTED"))
    place = " (test_workers.py" * (method == "fork")  # a copy that was sent to a worker has no file
    assert failure.reason.startswith("MemoryError" + place)
    assert later is None


HANGING = """
import os, pathlib, subprocess, sys
from derive.kernel.workers import Job, run_jobs

def hang():
    child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(100)"])
    pathlib.Path("draft").write_text(f"{os.getpid()} {child.pid}")
    os.replace("draft", "pids")
    return 7**10**9

list(run_jobs([Job(hang, 100)]))
"""


@pytest.mark.parametrize("how", ["terminate", pytest.param("kill", marks=pytest.mark.slow)])
def test_a_run_that_is_killed_leaves_no_process_and_no_folder(method, tmp_path, how):
    (tmp_path / "script.py").write_text(HANGING)
    (temporary := tmp_path / "temporary").mkdir()
    with subprocess.Popen(
        [sys.executable, "script.py"], cwd=tmp_path, env=os.environ | {"TMPDIR": str(temporary)}
    ) as run:
        assert soon((tmp_path / "pids").exists)
        family = [process.pid for process in psutil.Process(run.pid).children(recursive=True)]
        assert set(map(int, (tmp_path / "pids").read_text().split())) < set(family)
        assert any(temporary.iterdir())
        getattr(run, how)()
    assert soon(lambda: all(map(has_ended, family)), 20)
    assert list(temporary.iterdir()) == []


@pytest.fixture
def interruptible():
    """A shell starts its background jobs with SIGINT ignored, and Python then leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_an_interrupted_run_stops_its_workers(interruptible):
    def interrupt(parent):
        os.kill(parent, signal.SIGINT)
        time.sleep(60)

    before = set(psutil.Process().children())
    with pytest.raises(KeyboardInterrupt):
        results(functools.partial(interrupt, os.getpid()))
    assert [p for p in set(psutil.Process().children()) - before if "resource_tracker" not in str(p.cmdline())] == []


def test_a_formula_travels_exactly_as_it_was_typed():
    f = Field("f", (x, y), rank=1, latex=r"\mathbf f")
    twice = Operator("twice", "2 @1", lambda value: 2 * value)
    with sp.evaluate(False):
        typed = [
            sp.Eq(a, a),
            sp.Eq(y + x + x, sp.sqrt(4) * sp.Rational(1, 2) * sp.sin(sp.pi)),
            twice(D(f, x)) + Quoted("0.50") * sp.Function("g", positive=True)(x) + Average(x, y)(f),
            sp.Integral(sp.Max(1, 2, x), (x, 0, sp.oo)) + sp.Derivative(x**2, x) + sp.Piecewise((1, x > 0), (1, True)),
        ]
    for formula in [*typed, sp.O(x**2), sp.ImmutableMatrix([a, 1]), sp.Poly(x**2, x), sp.Dummy("k") + 1]:
        for packer in (pack, pack_for_newcomer):
            copy = pickle.loads(packer(formula))
            assert (copy, sp.srepr(copy, order="none")) == (formula, sp.srepr(formula, order="none"))
    assert pickle.loads(pack(twice(x))).doit() == 2 * x


@dataclass
class Reading:
    value: int


@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def test_checks_written_in_a_test_run_and_share_their_own_classes(method, tmp_path):
    @dataclass
    class Local:
        reading: Reading

    @reused
    def evidence():
        with open(tmp_path / "calls", "a") as calls:
            calls.write("x")
        time.sleep(0.2)
        return Local(Reading(fibonacci(10)))

    def check(statement, given):
        assert evidence() == Local(Reading(55))
        return identity(statement)

    def locked(statement, given):
        with LOCK:
            return holds("exact")

    section = Section("Test")
    for n, each in enumerate([check, check, locked, check, check]):
        section.claim(str(n), "A line.", TRUE, check=each)
    found = verify(Derivation("Test", [section]), workers=2)
    assert [str(found[id]) for id in "0134" if found[id].verdict != "holds"] == []
    assert (tmp_path / "calls").read_text() == "x"
    assert found["2"].verdict == "holds" if method == "fork" else "make it inside the check" in found["2"].detail


def test_a_worker_does_other_jobs_while_its_evidence_is_being_computed(tmp_path):
    @reused
    def evidence():
        (tmp_path / "begun").touch()
        return soon((tmp_path / "other").exists, 20)

    def later():
        return soon((tmp_path / "begun").exists) and evidence()

    assert results(evidence, (tmp_path / "other").touch, later, workers=2) == [True, None, True]


def test_reused_tells_apart_closures_and_arguments_that_print_alike():
    def times(factor):
        return reused(lambda n: factor * n)

    root = reused(lambda symbol: sp.sqrt(symbol**2))
    total = reused(lambda values: float(np.sum(values)))
    kind = reused(lambda value: type(value).__name__)
    plain, positive, spike = sp.Symbol("p"), sp.Symbol("p", positive=True), np.eye(1, 2001, 1000)
    work = [
        lambda: [times(2)(5), times(3)(5)],
        lambda: [root(positive), root(plain)],
        lambda: [total(0 * spike), total(spike)],
        lambda: [kind(1), kind(1.0), kind(True), kind([1]), kind((1,))],
    ]
    assert results(*work) == [
        [10, 15],
        [positive, sp.sqrt(plain**2)],
        [0, 1],
        ["int", "float", "bool", "list", "tuple"],
    ]


def test_a_fingerprint_follows_what_a_value_is_and_not_where_it_lives():
    def values(n):
        return [
            Reading(n),
            {"a": {n, "b"}},
            Operator("L", "L", lambda f: n * f)(x),
            Field("f", (x, y)[:n]),
            sp.Function("g", positive=n > 1)(x),
            functools.partial(pow, n),
            10**5000 + n,
        ]

    assert list(map(fingerprint, values(1))) == list(map(fingerprint, values(1)))
    assert len(set(map(fingerprint, values(1) + values(2)))) == 2 * len(values(1))


def test_an_interruption_in_a_finaliser_prints_nothing_and_is_repeated(monkeypatch):
    def spin():
        while True:
            pass

    class Slow:
        def __del__(self):
            spin()

    class Faulty:
        def __del__(self):
            raise ValueError

    def step():
        Faulty()
        Slow()
        spin()

    printed = []
    monkeypatch.setattr("sys.unraisablehook", lambda ignored: printed.append(ignored.exc_type))
    assert within(0.2, step) is None
    assert printed == [ValueError]
