"""What the closed streamlines of sin x sin y add to the dispersion along gravity.

A particle in a vortex stands still while the cloud falls, for a time of order Pe. That adds Pe (W/Z)² T(α) to D, with

    T = π⁻² ∫₀¹ M²/(a φ†) dψ,        M(ψ) = ∫_ψ¹ c φ† dψ.

M/π² is the fraction m of the particles that lie inside a streamline, and φ† = exp(−αF)/Z. So T/Z = π² ∫ m² exp(αF)/a,
which stays in the range of float64 for every α.
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from numerics.normalisation.floats import Array, streamlines
from numerics.piecewise import Piecewise

# Where αF is larger than this, m² exp(αF) ≈ exp(−αF) is negligible, but its rounding error would not be.
_VOID = 25.0
# For particles lighter than this, m is 1 wherever exp(αF) is not negligible.
_GATHERED = -200.0


def holding_over_z(alpha: float) -> float:
    """T(α)/Z(α), interpolated to about 1e-7, for |α| up to 1e30.

    >>> round(holding_over_z(0), 5)
    0.34511
    """
    return _table(-1 if alpha < 0 else 1).at(math.asinh(abs(alpha)))


@cache
def _table(sign: int) -> Piecewise:
    return Piecewise(lambda points: [_integral(sign * math.sinh(point)) for point in points], 1, 1e-7)


def _integral(alpha: float) -> float:
    rule = streamlines()
    exponent = alpha * rule.from_edge
    density = np.exp(-exponent if alpha >= 0 else max(alpha, _GATHERED) * rule.from_centre)
    mass = rule.weights * rule.period * density
    panels = mass.sum(axis=1, keepdims=True)
    inside = (np.cumsum(panels, axis=0) - panels + mass @ _partial_sums(mass.shape[1])) / panels.sum()
    integrand = np.where(exponent < _VOID, inside**2 * np.exp(np.minimum(exponent, _VOID)), 0) / rule.circulation
    return float(np.pi**2 * (rule.weights * integrand).sum())


@cache
def _partial_sums(count: int) -> Array:
    """The matrix that takes the terms of a Gauss rule to the integrals up to each of its nodes."""
    nodes, weights = legendre.leggauss(count)
    series = np.linalg.inv(legendre.legvander(nodes, count - 1))
    return legendre.legval(nodes, legendre.legint(series, lbnd=-1)) / weights[:, None]
