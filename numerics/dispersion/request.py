"""What is asked for, read and checked: a point (Pe, St, β), and the settings that the points of a sweep share."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

from numerics.errors import InputError
from numerics.flow import Flow
from numerics.grammar import read_float, read_integer
from numerics.grammar.names import quoted, suggestion
from numerics.parameters import read_parameters

METHODS = ("asymptotic", "cell", "brownian", "langevin")
SIMULATIONS = ("brownian", "langevin")
MAX_ALPHA = 10**30


@dataclass(frozen=True)
class Point:
    pe: float
    st: float
    beta: float
    alpha: float


def read_point(pe: object, st: object, beta: object) -> Point:
    """The parameters, or `InputError` naming the one at fault. α is formed exactly, and rounded once."""
    pe, st, beta = read_parameters(pe, st, beta)
    alpha = st * pe * (1 - beta)
    if abs(alpha) > MAX_ALPHA:
        raise InputError("alpha = St Pe (1 - beta) must lie between -1e30 and 1e30")
    return Point(float(pe), float(st), float(beta), float(alpha))


@dataclass(frozen=True)
class Settings:
    """None stands for the method's default. Each method checks the ranges that are its own."""

    method: str
    flow: Flow
    rtol: float | None
    seed: int | None
    threads: int | None
    checkpoint: str | os.PathLike[str] | None
    scheduler: str | None

    def idle(self) -> Iterator[str]:
        """A warning for each setting that the method has no use for."""
        if self.method == "asymptotic" and self.rtol is not None:
            yield "rtol has no effect on the asymptotic formula, whose error is not known; --method cell controls it"
        for name in ("seed", "threads", "checkpoint", "scheduler"):
            if self.method not in SIMULATIONS and getattr(self, name) is not None:
                yield f"{name} has no effect on the method {self.method}, which is not a simulation"


def read_settings(
    method: str,
    flow: Flow | str | None,
    rtol: object,
    seed: object,
    threads: object,
    checkpoint: str | os.PathLike[str] | None,
    scheduler: str | None,
) -> Settings:
    if method not in METHODS:
        hint = suggestion(str(method), METHODS) or f"; the methods are {', '.join(METHODS)}"
        raise InputError(f"unknown method {quoted(method)}{hint}")
    tolerance = None if rtol is None else read_float(rtol, "rtol")
    if tolerance is not None and not 0 < tolerance < 1:
        raise InputError(f"rtol must be above 0 and below 1, not {tolerance:g}; write 0.01 for 1%")
    if checkpoint is not None and not (isinstance(checkpoint, str | os.PathLike) and os.fspath(checkpoint)):
        raise InputError(f"checkpoint must be the name of a file, not {quoted(checkpoint)}")
    counts = _count(seed, "seed", 0), _count(threads, "threads", 1)
    return Settings(method, Flow.canonical() if flow is None else Flow(flow), tolerance, *counts, checkpoint, scheduler)


def _count(value: object, name: str, least: int) -> int | None:
    count = None if value is None else read_integer(value, name)
    if count is not None and count < least:
        raise InputError(f"{name} must be at least {least}, not {count}")
    return count
