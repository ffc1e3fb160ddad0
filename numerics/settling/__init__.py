"""Weak settling along an axis of sin x sin y, as Pe → ∞ at fixed α and w = W √Pe.

    mean speed          W/Z
    D across gravity    F(w) Pe^(−1/2)/Z
    D along gravity     Pe (W/Z)² T(α) + G(w) Pe^(−1/2)/Z

F and G are the shares of the boundary layer (`layer`), and both are 2S at w = 0. T comes from the closed streamlines
(`interior`). Each law is 1/Z times a number of moderate size, so that number is what is returned.
"""

import math
from typing import NamedTuple

from numerics.errors import AccuracyError
from numerics.settling.interior import holding_over_z
from numerics.settling.layer import share_across, share_along
from numerics.validity import MEANINGLESS, asymptotic_error

__all__ = ["Laws", "holding_over_z", "settling_error", "settling_laws", "share_across", "share_along"]

# The coefficients of `settling_error`. They cover the cell solver's errors on a grid: see `benchmarks/settling.py`.
CORNERS, HEAVY, LIGHT, DRIFT = 0.25, 0.3, 1.5, 0.016
_WIDEST = 1e50


class Laws(NamedTuple):
    """Z times the diffusivities across and along gravity."""

    across: float
    along: float


def settling_laws(pe: float, alpha: float, settling: float) -> Laws:
    """A negative share of the layer is taken as a divisor, which changes no term of the law and keeps D positive."""
    root = math.sqrt(pe)
    if (w := abs(settling) * root) > _WIDEST:
        raise AccuracyError("the laws for weak settling have no value in the range of float64 here")
    held, layer = w * w * holding_over_z(alpha), share_along(w) / root
    return Laws(share_across(w) / root, held + layer if layer > 0 else held / (1 - layer / held))


def settling_error(pe: float, alpha: float, settling: float) -> float:
    """An upper estimate of the relative error of all three laws, or infinity where one may be off by half or more.

    Settling moves the separatrix by about W, which changes the time at a corner by W L, with L = log(3 + 1/W), and the
    density there by αW²L. However weak the settling is, the drift has a relative error of order α log² Pe / Pe.
    """
    size = abs(settling)
    inertia = HEAVY * math.log(2 + alpha) * alpha if alpha >= 0 else -LIGHT * alpha
    error = asymptotic_error(pe, alpha) + DRIFT * abs(alpha) * math.log(pe + 3) ** 2 / pe
    error += size * math.log(3 + 1 / size) * (CORNERS + inertia * size) if size else 0
    return error if error < MEANINGLESS else math.inf
