"""An effective diffusivity, with its error and the reasons to doubt it."""

import math
import sys
from dataclasses import asdict, dataclass
from typing import Any

Pair = tuple[float, float]


@dataclass(frozen=True)
class Sampling:
    """What a simulation chose. `duration` is the time over which each particle was measured."""

    seed: int
    particles: int
    step: float
    duration: float
    particle_steps: int


@dataclass(frozen=True)
class Dimensional:
    """D_xx in m²/s, and the scales of the experiment in SI units. Multiply a tensor by U a, and a drift by U."""

    value: float
    error: float | None
    log10_value: float
    length: float
    speed: float
    stokes_time: float
    molecular_diffusivity: float


@dataclass(frozen=True, kw_only=True)
class Diffusivity:
    """`value` is D_xx, such that the variance of x grows like 2 D_xx t. Where it underflows to 0, use `log10_value`.

    `error` is a 95% half-width for a simulation, an estimated bound for "cell", and None for "asymptotic". It leaves
    out the error of the model itself, which `warnings` speak of. Only "cell" gives `tensor` (the symmetric part) and
    `drift`, only a simulation `sampling`, and only an `Experiment` gives `si`.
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
    tensor: tuple[Pair, Pair] | None = None
    drift: Pair | None = None
    sampling: Sampling | None = None
    si: Dimensional | None = None

    def __float__(self) -> float:
        return self.value

    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints: the fields that this method gives, and always `error`."""
        return {name: field for name, field in asdict(self).items() if field is not None or name == "error"}


def from_log10(log10_value: float) -> float:
    """The number, or 0 where float64 could hold only some of its digits."""
    return 10.0**log10_value if log10_value > math.log10(sys.float_info.min) else 0.0
