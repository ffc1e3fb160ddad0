"""Where the formula (1.5) and the effective Brownian model can be trusted. Here α = St Pe (1 − β).

The error of (1.5) for sin x sin y is bounded by a sum of a few terms in L = log(Pe + 3) and s = |α|/Pe. Their
coefficients are the tightest that cover the cell solver's errors on a grid, with a margin; `benchmarks/validity.py`
fits them. The bound is empirical: it is no theorem.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from numerics.flow import Flow

__all__ = ["asymptotic_error", "asymptotic_warning", "stokes_warning"]

PASSIVE = 0.13  # times L/Pe
HEAVY = (0.25, 0.0, 0.7)  # times s, s² and s³L², for α > 0
LIGHT = (0.03, 0.3, 0.07)  # times sL, s² and |α|s², for α < 0
MEANINGLESS = 0.5  # Past this the sum bounds nothing.
TOLERABLE = 0.1

LARGEST_STOKES = 0.2


def asymptotic_error(pe: float, alpha: float) -> float:
    """An upper estimate of |(1.5)/D − 1| for sin x sin y, or infinity where the formula may be off by half or more."""
    log, s = math.log(pe + 3), min(abs(alpha) / pe, 10.0)
    if alpha >= 0:
        inertial = HEAVY[0] * s + HEAVY[1] * s**2 + HEAVY[2] * s**3 * log**2
    else:
        inertial = LIGHT[0] * s * log + LIGHT[1] * s**2 - LIGHT[2] * alpha * s**2
    error = PASSIVE * log / pe + inertial
    return error if error < MEANINGLESS else math.inf


def asymptotic_warning(pe: float, alpha: float) -> str | None:
    """One line if (1.5) may be off by more than 10% for sin x sin y."""
    error = asymptotic_error(pe, alpha)
    if error <= TOLERABLE:
        return None
    size = f"up to {math.ceil(100 * error)}%" if error < MEANINGLESS else "50% or more"
    return f"at Pe = {pe:g}, alpha = {alpha:g} the asymptotic formula may be off by {size}: use --method cell"


def stokes_warning(st: float, beta: float, pe: float, flow: Flow | None = None) -> str | None:
    """One line if St is too large for the effective Brownian model to stand for the Langevin dynamics."""
    if st <= LARGEST_STOKES:
        return None
    return f"St = {st:g} is too large for the effective Brownian model to be trusted: use --method langevin"
