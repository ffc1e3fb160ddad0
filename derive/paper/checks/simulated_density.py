"""The histogram of |ψ| over simulated particles, against the invariant density."""

from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from derive.calculus import Field, components
from derive.kernel import Evidence, Given, Outcome, all_of, holds, refuted, remembered, undecided
from derive.paper.checks.simulated import LEVEL, numerically
from derive.paper.checks.simulated_runs import BINS, Setting, binned_levels
from derive.paper.notation import Z, alpha, c, density_0, level

histogram = Field("histogram", (level,), latex="p")

# At larger |α| the emptiest bin has too few visits for its error to be normal.
SETTINGS = (Setting(1000, 0.005), Setting(1000, 0.005, 2))
PARTICLES = 4096
# Standard errors for which all ten bins together have the stated level.
DEVIATIONS = 4.5
# The relative error granted for finite Pe and the time step.
ALLOWANCE = 0.01

# A Gauss rule for the mean over each bin, graded toward the bin's lower end for the logarithm in c(ψ).
_nodes, _weights = np.polynomial.legendre.leggauss(16)
_LEVELS = (np.arange(BINS)[:, None] + ((1 + _nodes) / 2) ** 2) / BINS
_WEIGHTS = _weights * (1 + _nodes) / 2


@remembered
def _profiles(given: Given, at: float) -> list[NDArray[np.float64]]:
    """c and the density on `_LEVELS`, from the earlier lines."""
    meanings = given.definitions("4.8", "4.11a", "4.11b", "4.11c")
    normalisation = numerically(components(given["4.9"].rhs, meanings), alpha)(at)
    formulas = (components(name, meanings | {Z: sp.Float(normalisation)}) for name in (c, density_0))
    return [np.vectorize(numerically(formula, level, alpha))(_LEVELS, at) for formula in formulas]


def _compared(statement: Any, given: Given, setting: Setting) -> Outcome:
    names = {name: sp.Dummy() for name in (histogram, c, density_0)}
    left, right = (sp.lambdify(list(names.values()), components(side, names)) for side in statement.args)
    heights, deviations = np.transpose(binned_levels(setting, PARTICLES * (4 if given.full else 1)))
    half_widths = DEVIATIONS * deviations + ALLOWANCE * heights
    period, density = _profiles(given, setting.alpha)

    def misses(density: Any) -> NDArray[np.float64]:
        values = (heights[:, None] + 0 * _LEVELS, period, density)
        return np.abs((left(*values) - right(*values)) @ _WEIGHTS) / half_widths

    stated, control = misses(density), misses(1.0)
    widths = f"±{np.min(half_widths / heights):.0%} to ±{np.max(half_widths / heights):.0%}"
    intervals = f"its interval ({widths}: {LEVEL} jointly, plus {ALLOWANCE:.0%} for finite Pe and the step)"
    if not np.isfinite([stated, control]).all():
        return undecided("a value is not finite")
    if stated.max() > 1:
        worst = int(stated.argmax())
        where = f"{worst / BINS:g} < |ψ| < {(worst + 1) / BINS:g}"
        return refuted(f"at {setting}, the bin {where} misses by {stated[worst]:.3g} times {intervals}", "statistical")
    if control.max() <= 1:
        return undecided(f"at {setting}, the intervals are too wide to reject the control")
    found = f"at {setting}, each bin is inside {intervals}; the control is outside in {np.sum(control > 1)} bins"
    return holds(Evidence.STATISTICAL, found)


def fills_the_bins(statement: Any, given: Given) -> Outcome:
    outcome = all_of(_compared(statement, given, setting) for setting in SETTINGS)
    return outcome.after("The control is an even density, as without inertia.")
