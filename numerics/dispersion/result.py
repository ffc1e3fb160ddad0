"""An effective diffusivity, with its error and the reasons to doubt it."""

import math
import sys
from dataclasses import dataclass, field
from typing import Any

from numerics.dispersion import text

Pair = tuple[float, float]
Tensor = tuple[Pair, Pair]

ENTRIES = ("d_xy", "d_yy", "drift_x", "drift_y")
_ALWAYS = ("error", "relaxation_time")


class _Record:
    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints: the fields that apply, and always `error` and `relaxation_time`."""
        kept = {name: value for name, value in vars(self).items() if value is not None or name in _ALWAYS}
        return {name: value.as_dict() if isinstance(value, _Record) else value for name, value in kept.items()}


class _Number(_Record):
    value: float

    def __float__(self) -> float:
        return self.value

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else str(self)


@dataclass(frozen=True)
class Sampling(_Record):
    """What a simulation chose. `duration` is the time over which each particle was measured."""

    seed: int
    particles: int
    step: float
    duration: float
    particle_steps: int


@dataclass(frozen=True)
class Dimensional(_Number):
    """The result and the scales of the experiment in SI units. `inputs` repeats the quantities as they were read.

    `settling_speed` is the terminal velocity in still fluid, downwards. In a horizontal `plane`, `fall` is how far the
    particle sinks in one relaxation time.
    """

    value: float
    error: float | None
    log10_value: float
    length: float
    speed: float
    stokes_time: float
    molecular_diffusivity: float
    tensor: Tensor | None = None
    tensor_error: Tensor | None = None
    drift: Pair | None = None
    drift_error: Pair | None = None
    relaxation_time: float | None = None
    log10_relaxation_time: float | None = None
    settling_speed: float | None = None
    slip_correction: float | None = None
    plane: str | None = None
    fall: float | None = None
    inputs: dict[str, float] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, kw_only=True)
class Diffusivity(_Number):
    """`value` is D_xx, such that the variance of x grows like 2 D_xx t. Where it underflows to 0, use `log10_value`.

    `error` is a 95% half-width for a simulation, an estimated bound for "cell" and "kramers", and None for
    "asymptotic", whose `formula_error` is a fitted bound on the relative error. Both leave out the error of the model
    itself, which `warnings` speak of. `tensor` is the symmetric part. D applies after a few times `relaxation_time`,
    which is None where it overflows. Only a simulation gives `sampling`, and only an `Experiment` gives `si`.
    """

    value: float
    error: float | None
    log10_value: float
    method: str
    pe: float
    st: float
    beta: float
    alpha: float
    flow: str
    warnings: tuple[str, ...] = ()
    formula_error: float | None = None
    settling: float | None = None
    tilt: float | None = None
    tensor: Tensor | None = None
    tensor_error: Tensor | None = None
    drift: Pair | None = None
    drift_error: Pair | None = None
    relaxation_time: float | None = None
    log10_relaxation_time: float | None = None
    sampling: Sampling | None = None
    si: Dimensional | None = None

    def __str__(self) -> str:
        return "\n".join([*text.described(self), *(f"warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        return text.as_html(self)


def entries(tensor: Any, drift: Any, pattern: str = "{}") -> dict[str, float]:
    """What a tensor and a drift hold besides D_xx, by the names of `ENTRIES` put into the pattern."""
    return dict(zip(map(pattern.format, ENTRIES), (tensor[0][1], tensor[1][1], *drift), strict=True)) if tensor else {}


def from_log10(log10_value: float) -> float:
    """The number, or 0 where float64 could hold only some of its digits."""
    return 10.0**log10_value if log10_value > math.log10(sys.float_info.min) else 0.0


def unless_huge(log10_value: float) -> float | None:
    """The number, or None where it overflows float64."""
    return from_log10(log10_value) if log10_value < 308 else None


def scaled(numbers: Any, factor: float) -> Any:
    """A number, a pair or a tensor times a factor, as floats in tuples. What is None or NaN gives None."""
    if hasattr(numbers, "__len__"):
        return tuple([scaled(each, factor) for each in numbers])
    return None if numbers is None or math.isnan(numbers) else float(numbers) * factor
