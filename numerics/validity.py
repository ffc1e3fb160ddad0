"""Where the formula (1.5) and the effective Brownian model can be trusted. Here α = St Pe (1 − β).

The error of (1.5) for sin x sin y is bounded by a few terms in L = log(Pe + 3) and s = |α|/Pe. Their coefficients are
the least that cover the cell solver's errors on a grid, with a margin of 10%: `benchmarks/validity.py` fits them. The
bound is empirical, and is an extrapolation below α = −45 and above Pe = 10⁸.

The limits on St are where the Brownian model and simulations of the Langevin dynamics differ by about 10%.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from numerics.flow import Flow

__all__ = ["asymptotic_error", "asymptotic_warning", "stokes_warning"]

PASSIVE = 0.125  # times L/Pe
HEAVY = (0.029, 0.46, 0.14)  # times sL, s/L and s³L², for α > 0
LIGHT = (0.029, 0.066)  # times sL and |α|s², for α < 0
MEANINGLESS = 0.5  # Past this the sum bounds nothing.
TOLERABLE = 0.1

LARGEST_STOKES = 0.2
LARGEST_BARRIER_SHIFT = 1.0  # of |α| St² max(1, β − 1), the model's error in the exponent for light particles


def inertial_terms(pe: float, alpha: float) -> tuple[float, ...]:
    """What `HEAVY` or `LIGHT` multiplies."""
    log, s = math.log(pe + 3), min(abs(alpha) / pe, 10.0)
    return (s * log, s / log, s**3 * log**2) if alpha >= 0 else (s * log, -alpha * s**2)


def asymptotic_error(pe: float, alpha: float) -> float:
    """An upper estimate of |(1.5)/D − 1| for sin x sin y, or infinity where the formula may be off by half or more.

    D is that of the effective Brownian model. The estimate is typically twice the true error.

    >>> [asymptotic_error(1000, alpha) < 0.01 for alpha in (-20, 0, 20, 200)]
    [True, True, True, False]
    """
    terms = zip(HEAVY if alpha >= 0 else LIGHT, inertial_terms(pe, alpha), strict=True)
    error = PASSIVE * math.log(pe + 3) / pe + sum(coefficient * term for coefficient, term in terms)
    return error if error < MEANINGLESS else math.inf


def asymptotic_warning(pe: float, alpha: float) -> str | None:
    """One line if (1.5) may be off by more than 10% for sin x sin y."""
    error = asymptotic_error(pe, alpha)
    if error <= TOLERABLE:
        return None
    size = f"up to {math.ceil(100 * error)}%" if error < MEANINGLESS else "50% or more"
    return f"at Pe = {pe:g}, alpha = {alpha:g} the asymptotic formula may be off by {size}: use --method cell"


def stokes_warning(st: float, beta: float, pe: float, flow: Flow | None = None) -> str | None:
    """One line if St is too large for the effective Brownian model to stand for the Langevin dynamics.

    For another flow, St is measured against its largest velocity gradient and α against its largest speed.
    """
    speed, gradient = (1.0, 1.0) if flow is None else (_derivative_bound(flow, 1), _derivative_bound(flow, 2))
    stokes = st * gradient
    if stokes > LARGEST_STOKES:
        return (
            f"St = {st:g} is too large for the effective Brownian model, which needs St ≤ "
            f"{LARGEST_STOKES / gradient:.2g} in this flow: use --method langevin"
        )
    barrier = st * pe * (beta - 1) * speed * speed
    if barrier * stokes**2 * max(1, beta - 1) > LARGEST_BARRIER_SHIFT:
        return (
            f"St = {st:g} is too large for the effective Brownian model to give more than the order of log D "
            "for particles that are trapped so deeply"
        )
    return None


def _derivative_bound(flow: Flow, order: int) -> float:
    """A bound on every partial derivative of ψ of one order, which is exact for sin x sin y."""
    return sum(math.hypot(mode.cos, mode.sin) * max(abs(mode.kx), abs(mode.ky)) ** order for mode in flow.modes)
