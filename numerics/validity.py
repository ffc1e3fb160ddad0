"""Where the formula (1.5) and the effective Brownian model can be trusted. Here α = St Pe (1 − β).

The error of (1.5) for sin x sin y is bounded by a few terms in L = log(Pe + 3) and s = |α|/Pe. Their coefficients are
the least that cover the cell solver's errors on a grid, with a margin of 10%: `benchmarks/validity.py` fits them. The
bound is empirical, and is an extrapolation below α = −45 and above Pe = 10⁸.

The error of the effective Brownian model is bounded in the same way, against the Kramers solver, by
`benchmarks/stokes_limit.py`. That bound is an extrapolation below α = −30 and above Pe = 10⁴.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from numerics.flow import Flow

__all__ = ["asymptotic_error", "asymptotic_warning", "stokes_error", "stokes_warning"]

PASSIVE = 0.125  # times L/Pe
HEAVY = (0.029, 0.46, 0.14)  # times sL, s/L and s³L², for α > 0
LIGHT = (0.029, 0.066)  # times sL and |α|s², for α < 0
MEANINGLESS = 0.5  # Past this the sum bounds nothing.
TOLERABLE = 0.1

# Times St Pe/(1 + Pe²), and St² times 1, log(1 + α₊), (β − 1)₊, (−α)₊, √|W|, W² and |W| α₊, where x₊ = max(x, 0).
STOKES = (0.67, 0.17, 0.49, 0.17, 0.12, 2.1, 4.2, 0.27)
LARGEST_STOKES = 0.3  # the end of the fit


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


def stokes_terms(st: float, beta: float, pe: float, flow: Flow | None = None, fall: float = 0.0) -> tuple[float, ...]:
    """What `STOKES` multiplies."""
    speed, gradient = _scales(flow)
    stokes, alpha, settling = st * gradient, st * pe * (1 - beta) * speed * speed, abs(fall) / speed
    inertial = math.log1p(max(alpha, 0)), max(beta - 1, 0), max(-alpha, 0)
    falling = math.sqrt(settling), settling * settling, settling * max(alpha, 0)
    return stokes / (pe + 1 / pe), *(stokes * stokes * factor for factor in (1, *inertial, *falling))


def stokes_error(st: float, beta: float, pe: float, flow: Flow | None = None, fall: float = 0.0) -> float:
    """An upper estimate of the relative error in D of the effective Brownian model, against the Langevin model.

    It is infinite where that may reach a half. `fall` is the terminal speed |W|. In another flow, St is measured
    against the largest velocity gradient and α against the largest speed, and the estimate is only a guide.

    >>> [stokes_error(st, 0, 1000) < 0.03 for st in (0.01, 0.1, 0.2)]
    [True, True, False]
    """
    if _scaled_stokes(st, flow, fall) > LARGEST_STOKES:
        return math.inf
    terms = zip(STOKES, stokes_terms(st, beta, pe, flow, fall), strict=True)
    error = sum(coefficient * term for coefficient, term in terms)
    return error if error < MEANINGLESS else math.inf


def stokes_warning(st: float, beta: float, pe: float, flow: Flow | None = None, fall: float = 0.0) -> str | None:
    """One line if the effective Brownian model may be more than 10% off the Langevin model."""
    error = stokes_error(st, beta, pe, flow, fall)
    if error <= TOLERABLE:
        return None
    doubt = f"may be off by up to {math.ceil(100 * error)}%" if error < MEANINGLESS else "may be off by 50% or more"
    if (stokes := _scaled_stokes(st, flow, fall)) > LARGEST_STOKES:
        doubt = f"needs St ≤ {st * LARGEST_STOKES / stokes:.2g} here"
    elif beta > 1 and error >= MEANINGLESS:
        doubt = "gives only the order of log D for particles that are trapped so deeply"
    return f"St = {st:g} is too large for the effective Brownian model, which {doubt}: use --method kramers"


def _scaled_stokes(st: float, flow: Flow | None, fall: float) -> float:
    """St times the rate at which the fluid's velocity changes round a particle, as it turns and as it falls."""
    speed, gradient = _scales(flow)
    return st * gradient * math.hypot(1, fall / speed)


def _scales(flow: Flow | None) -> tuple[float, float]:
    """The largest speed and velocity gradient. A fluid at rest is given the speed 1."""
    return (1.0, 1.0) if flow is None else (_derivative_bound(flow, 1) or 1.0, _derivative_bound(flow, 2))


def _derivative_bound(flow: Flow, order: int) -> float:
    """A bound on every partial derivative of ψ of one order, which is exact for sin x sin y."""
    return sum(math.hypot(mode.cos, mode.sin) * max(abs(mode.kx), abs(mode.ky)) ** order for mode in flow.modes)
