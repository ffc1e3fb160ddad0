"""The histogram of |ψ| over simulated particles, and the mean of a formula over one of its bins."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from derive.kernel import reused
from derive.methods import Measured, NoValue, Sampled
from derive.paper.notation import alpha, level
from derive.paper.simulated_values import paths

BINS = 10
PE = 1000
STEP = 0.25


@reused
def heights(at: float, particles: int) -> list[Sampled]:
    """The probability density of |ψ| in each bin at this α, over a time 5 Pe that follows a time Pe of relaxation.

    Each particle gives one histogram, so the scatter between particles gives the errors.
    """
    steady = paths(PE, abs(at) / PE, 2 * (at < 0), "brownian", particles, 6 * PE, 300, STEP)[51:]
    bins = np.minimum(BINS * np.abs(np.sin(steady).prod(axis=2)), BINS - 1).astype(int)
    shares = (BINS * np.mean(bins == index, axis=0) for index in range(BINS))
    return [Sampled(float(each.mean()), float(1.96 * each.std(ddof=1) / np.sqrt(particles))) for each in shares]


def bin_of(height: float) -> int:
    if not 0 <= height < 1:
        raise NoValue(f"no bin holds |ψ| = {height:g}")
    return int(BINS * height)


@lru_cache(maxsize=4 * BINS)
def mean_over_bin(formula: sp.Expr, at: float, index: int) -> Measured:
    """By two Gauss rules, graded toward the bin's lower end for the logarithm in the orbital time."""
    function, means = _compiled(formula), []
    for order in (4, 6):
        nodes, weights = np.polynomial.legendre.leggauss(order)
        with np.errstate(all="ignore"):
            values = [function(np.float64(index + node**2) / BINS, at) for node in (1 + nodes) / 2]
        means.append(float(values @ (weights * (1 + nodes) / 2)))
    return Measured(means[1], abs(means[1] - means[0]))


@lru_cache(maxsize=8)
def _compiled(formula: sp.Expr) -> Callable[[Any, float], float]:
    """In floats, since ball arithmetic takes most of a second for each of these integrals of K′ and E′."""
    from scipy import special

    from numerics import Z

    if formula.free_symbols - {level, alpha}:
        raise NoValue("only a formula in ψ and α has a mean over a bin")
    names = {
        "elliptic_k": lambda m: special.ellipkm1(max(1 - m, 1e-16)),
        "elliptic_e": special.ellipe,
        "Z": lru_cache(lambda at: float(Z(at))),
    }
    return sp.lambdify((level, alpha), formula, [names, "scipy", "numpy"])
