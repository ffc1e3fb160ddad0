"""The effective diffusivity of any cellular flow at large Pe: D(Pe, α) ~ D(Pe, 0)/Z(α), which is (5.4).

Where the cells are the four squares of sin x sin y, with the same circulation along every side, the boundary layer
is Childress's with σ running to a(0) in place of 8, and D(Pe, 0) ~ 2S (a(0)/8)^½ Pe^−½. Otherwise D(Pe, 0) comes from
the cell problem.
"""

import math
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from numerics.constants import soward
from numerics.errors import InputError
from numerics.flow.flow import Flow
from numerics.flow.portrait import portrait
from numerics.flow.tree import outermost
from numerics.grammar import read_float

_PASSIVE_RTOL = 1e-6


class Asymptote(NamedTuple):
    """log D_xx, log Z, the `law` that gave D(Pe, 0), and the tensor divided by D_xx."""

    log_value: float
    log_Z: float
    law: Literal["boundary layer", "cell problem"]
    shape: tuple[tuple[float, float], tuple[float, float]] = ((1.0, 0.0), (0.0, 1.0))


def asymptotic_diffusivity(flow: Flow, pe: float, alpha: float) -> Asymptote:
    """Raises `InputError` for a flow with open streamlines, and `AccuracyError` where Z is not established."""
    pe = read_float(pe, "Pe")
    if pe <= 0:
        raise InputError(f"Pe must be positive, not {pe:g}")
    log_Z = float(flow.log_Z(read_float(alpha, "alpha")))
    if (circulation := square_circulation(flow)) is not None:
        passive = math.log(_prefactor()) + (math.log(circulation / 8) - math.log(pe)) / 2
        return Asymptote(passive - log_Z, log_Z, "boundary layer")
    (xx, xy), (_, yy) = _passive_tensor(flow, pe)
    return Asymptote(math.log(xx) - log_Z, log_Z, "cell problem", ((1.0, xy / xx), (xy / xx, yy / xx)))


@cache
def _prefactor() -> float:
    """2S."""
    return 2 * float(soward(17))


@lru_cache(maxsize=256)
def _passive_tensor(flow: Flow, pe: float) -> list[list[float]]:
    from numerics.cell import solve_cell

    return solve_cell(pe, 0.0, flow, _PASSIVE_RTOL).tensor.tolist()


@lru_cache(maxsize=32)
def square_circulation(flow: Flow) -> float | None:
    """a(0), from the Fourier series, or None if the flow is not one to which the boundary-layer formula applies."""
    series = flow.sine_series
    if series is None or len(outermost(portrait(flow.modes).bands)) != 4:
        return None
    # The integral of the normal derivative of ψ along y = 0, y = π, x = 0 and x = π.
    sides = [
        sum(2 * c * n / m * (-1) ** (far * (n + 1)) for (m, n), c in waves if m % 2)
        for waves in (list(series.items()), [((n, m), c) for (m, n), c in series.items()])
        for far in (0, 1)
    ]
    rounding = 1e-12 * sum(abs(c) * max(k) for k, c in series.items())
    if max(sides) - min(sides) > rounding or abs(sides[0]) < 1e3 * rounding:
        return None
    return abs(sum(sides))
