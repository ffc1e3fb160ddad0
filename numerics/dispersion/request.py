"""What is asked for, read and checked: a point (Pe, St, β, gravity), and the settings that points share."""

import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from numerics.errors import InputError
from numerics.flow import Flow
from numerics.grammar import read_float, read_integer
from numerics.grammar.names import quoted, suggestion
from numerics.parameters import read_parameters

METHODS = ("asymptotic", "cell", "kramers", "brownian", "langevin")
SIMULATIONS = ("brownian", "langevin")
MAX_ALPHA = 10**30
MAX_SETTLING = 1e12
TILT_NEEDS_GRAVITY = "a tilt needs gravity in the plane of the flow: give --settling or --plane vertical"
_EXACT = Context(prec=400)
_QUARTERS = ((0.0, -1.0), (1.0, 0.0), (0.0, 1.0), (-1.0, 0.0))


@dataclass(frozen=True)
class Point:
    """`settling` is the terminal velocity W in units of U, and `tilt` is in degrees. Both are None without gravity."""

    pe: float
    st: float
    beta: float
    alpha: float
    settling: float | None = None
    tilt: float | None = None

    @property
    def terminal_velocity(self) -> tuple[float, float]:
        """W (sin θ, −cos θ), with an exact zero where gravity lies along an axis."""
        quarter, rest = divmod(self.tilt or 0.0, 90)
        angle = math.radians((self.tilt or 0.0) % 360)
        x, y = (math.sin(angle), -math.cos(angle)) if rest else _QUARTERS[int(quarter) % 4]
        return (self.settling or 0.0) * x + 0.0, (self.settling or 0.0) * y + 0.0


def read_point(pe: object, st: object = 0, beta: object = 0, settling: object = None, tilt: object = None) -> Point:
    """The parameters, or `InputError` naming the one at fault. α is formed exactly, and rounded once."""
    pe, st, beta, alpha = _with_alpha(pe, st, beta)
    if not -MAX_ALPHA <= alpha <= MAX_ALPHA:
        raise InputError("alpha = St Pe (1 - beta) must lie between -1e30 and 1e30")
    if settling is None:
        if tilt is not None:
            raise InputError(TILT_NEEDS_GRAVITY)
        return Point(pe, st, beta, float(alpha))
    if abs(speed := _float(settling, "settling")) > MAX_SETTLING:
        raise InputError(f"settling must lie between -{MAX_SETTLING:g} and {MAX_SETTLING:g}, not {speed:g}")
    return Point(pe, st, beta, float(alpha), speed, 0.0 if tilt is None else read_tilt(tilt))


def _with_alpha(pe: Any, st: Any, beta: Any) -> tuple[float, float, float, Decimal | Fraction]:
    """Floats that are plainly in range skip the grammar, which would take most of the time of a large table."""
    if _is_ordinary(pe) and _is_ordinary(st) and _is_ordinary(beta) and pe > 0 and st >= 0 and 0 <= beta <= 3:
        product = _EXACT.multiply(Decimal(repr(st)), Decimal(repr(pe)))
        alpha = _EXACT.multiply(product, _EXACT.subtract(1, Decimal(repr(beta)))) or Decimal(0)
        return float(pe), float(st), float(beta), alpha
    pe, st, beta = read_parameters(pe, st, beta)
    return float(pe), float(st), float(beta), st * pe * (1 - beta)


def _float(value: Any, name: str) -> float:
    return value + 0.0 if _is_ordinary(value) else read_float(value, name)


def _is_ordinary(value: Any) -> bool:
    return type(value) in (float, int) and (not value or 1e-100 < abs(value) < 1e100)


def read_tilt(tilt: object) -> float:
    """An angle in degrees, which may be followed by ° or deg."""
    if isinstance(tilt, str):
        tilt = re.sub(r"\s*([°º]|deg(rees?)?)\s*$", "", tilt, flags=re.IGNORECASE)
        if "pi" in tilt or "π" in tilt:
            raise InputError(f"tilt is in degrees, but {quoted(tilt)} looks like radians")
    if abs(degrees := _float(tilt, "tilt")) > 360:
        raise InputError(f"tilt must lie between -360 and 360 degrees, not {degrees:g}")
    return degrees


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
            yield "rtol has no effect on the asymptotic formula, whose error cannot be chosen"
        for name in ("seed", "threads", "checkpoint", "scheduler"):
            if self.method not in SIMULATIONS and getattr(self, name) is not None:
                yield f"{name} has no effect on the method {self.method}, which is not a simulation"

    def numbered(self, number: int) -> "Settings":
        """The settings for one of several points, each of which has its own checkpoint."""
        return self if self.checkpoint is None else replace(self, checkpoint=f"{os.fspath(self.checkpoint)}.{number}")


def read_settings(
    method: str,
    flow: Flow | str | None = None,
    rtol: object = None,
    seed: object = None,
    threads: object = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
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
