"""Simulated diffusivities against the predictions.

Paths are chaotic, so a processor that rounds differently draws, in effect, another sample. Each interval has the level
99.99%, and each run is long enough for its control to lie about four more standard errors outside, so that a verdict
does not hang on the sample. A full run halves every error.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import Field, components
from derive.kernel import Evidence, Given, Outcome, all_of, equal, holds, refuted, remembered, undecided
from derive.kernel import within_interval
from derive.paper.checks.simulated_runs import Reading, Setting, simulated, solved
from derive.paper.notation import Pe, Z, alpha, soward

D_passive = Field("D_passive", latex=r"\overline{D}_{\text{passive}}")
D_brownian = Field("D_brownian", latex=r"\overline{D}_{\text{Brownian}}")
D_langevin = Field("D_langevin", latex=r"\overline{D}_{\text{Langevin}}")

LEVEL = "99.99%"
DEVIATIONS = 3.9

# Each setting, with the 95% half-width to which it is simulated.
PASSIVE = {Setting(100): 0.01, Setting(1000): 0.01}
HEAVY = {Setting(1000, 0.01): 0.01, Setting(1000, 0.1): 0.01}
LIGHT = {Setting(1000, 0.003, 2): 0.03, Setting(100, 0.1, 2): 0.03}
FALLING = {Setting(1000, st, 0, "langevin"): rtol for st, rtol in ((0.2, 0.01), (0.1, 0.0045), (0.02, 0.01))}
ISODENSE = {Setting(1000, 0.1, 1, "langevin"): 0.02}
_RTOL = PASSIVE | HEAVY | LIGHT | FALLING | ISODENSE


def finite_pe_allowance(setting: Setting) -> float:
    """The relative error granted to the asymptotic formula, whose next terms are of order 1/Pe and α/Pe."""
    return (1 + abs(setting.alpha) / 10) / setting.pe


def numerically(formula: sp.Expr, *variables: sp.Symbol) -> Callable[..., float]:
    """A formula with integrals of K′ and E′, as a function of floats. It is good to six digits or more."""
    from scipy import special

    elliptic = {"elliptic_k": lambda m: special.ellipkm1(max(1 - m, 1e-16)), "elliptic_e": special.ellipe}
    return sp.lambdify(variables, formula, [elliptic, "scipy", "numpy"])


@remembered
def _z(given: Given, at: float) -> float:
    with np.errstate(over="ignore"):
        return float(numerically(components(given["4.12"].rhs), alpha)(at))


def _run(given: Given, setting: Setting) -> Reading:
    return simulated(setting, _RTOL[setting] / (2 if given.full else 1))


def _read(side: Any, readings: Mapping[Field, Reading]) -> Reading:
    """A formula at the measured values, with the error that theirs give it to first order."""
    values = {name: sp.Float(reading.value) for name, reading in readings.items()}
    value = float(components(side, values))
    moved = (components(side, values | {name: sp.Float(sum(reading))}) for name, reading in readings.items())
    return Reading(value, math.hypot(*(float(other) - value for other in moved)))


def _predicted(side: Any, given: Given, setting: Setting) -> complex:
    from numerics import soward as soward_constant

    z = sp.Function("z")
    formula = components(side, {soward: sp.Float(soward_constant()), Z: z(alpha)})
    formula = formula.subs({Pe: setting.pe, alpha: setting.alpha})
    return complex(formula.replace(z, lambda at: sp.Float(_z(given, float(at)))))


def _at(place: object, outcome: Outcome) -> Outcome:
    if outcome.witness:
        return replace(outcome, witness=replace(outcome.witness, reason=f"at {place}, {outcome.witness.reason}"))
    return replace(outcome, detail=f"at {place}, {outcome.detail}")


def _against_formula(
    statement: Any, given: Given, line: str, name: Field, settings: Mapping[Setting, float], control: Any
) -> Outcome:
    def comparisons() -> Iterator[Outcome]:
        for setting in settings:
            found = _read(statement.lhs, {name: _run(given, setting)})
            allowance = finite_pe_allowance(setting)
            half_width = DEVIATIONS * found.deviation + allowance * abs(found.value)
            predicted, wrong = (_predicted(side, given, setting) for side in (statement.rhs, control))
            if predicted.imag:
                yield refuted(f"at {setting}, the prediction is not real", Evidence.NUMERICAL)
            level = f"{LEVEL}, plus {allowance:.2%} for finite Pe"
            outcome = within_interval(predicted.real, found.value, half_width, control=wrong.real, level=level)
            yield _at(setting, outcome)
        yield equal(statement.rhs, given[line].rhs)

    return all_of(comparisons())


def passive(statement: Any, given: Given) -> Outcome:
    control = components(given["1.2"].rhs, {soward: sp.S.Half})
    outcome = _against_formula(statement, given, "1.2", D_passive, PASSIVE, control)
    return outcome.after("The control has ½ in place of Soward's constant:", control)


def _with_inertia(statement: Any, given: Given, settings: Mapping[Setting, float]) -> Outcome:
    control = given["1.5"].rhs.xreplace({Z(alpha): 1})
    outcome = _against_formula(statement, given, "1.5", D_brownian, settings, control)
    return outcome.after("The control is the formula without 1/Z:", control)


def heavy(statement: Any, given: Given) -> Outcome:
    return _with_inertia(statement, given, HEAVY)


def light(statement: Any, given: Given) -> Outcome:
    return _with_inertia(statement, given, LIGHT)


def _both_models(given: Given, setting: Setting) -> dict[Field, Reading]:
    return {D_langevin: _run(given, setting), D_brownian: solved(setting)}


_FROM_THE_CELL_PROBLEM = (
    "The Langevin model is simulated. The Brownian value comes from its cell problem, with no noise."
)


def gap(statement: Any, given: Given) -> Outcome:
    readings = _both_models(given, list(FALLING)[1])
    found, stated = (_read(side, readings).value for side in statement.args)
    half_width = DEVIATIONS * _read(statement.lhs - statement.rhs, readings).deviation
    outcome = within_interval(stated, found, half_width, control=0, level=LEVEL)
    return outcome.after("The control is that there is no gap.").after(_FROM_THE_CELL_PROBLEM)


def closing_gap(statement: Any, given: Given) -> Outcome:
    """The gap must be plain at the largest St, plainly smaller at the next, never grow, and end consistent with 0."""
    gaps = {each.st: _read(statement.lhs / statement.rhs - 1, _both_models(given, each)) for each in FALLING}
    found = ", ".join(f"{gap.value:.1%} ± {DEVIATIONS * gap.deviation:.1%} at St = {st:g}" for st, gap in gaps.items())
    found = f"the gap is {found} ({LEVEL})"
    falls = [(abs(a.value) - abs(b.value)) / math.hypot(a.deviation, b.deviation) for a, b in pairwise(gaps.values())]
    first, *_, last = (abs(gap.value) / gap.deviation for gap in gaps.values())
    if last > DEVIATIONS or min(falls) < -DEVIATIONS:
        return refuted(found, Evidence.STATISTICAL)
    if min(first, falls[0]) <= DEVIATIONS:
        return undecided(f"{found}, which is too uncertain to reject the control")
    outcome = holds(Evidence.STATISTICAL, f"{found}; the control is rejected")
    return outcome.after("The control is a gap that does not change with St.").after(_FROM_THE_CELL_PROBLEM)


def isodense(statement: Any, given: Given) -> Outcome:
    (setting,) = ISODENSE
    readings = {D_langevin: _run(given, setting), D_passive: _run(given, Setting(setting.pe))}
    found, stated = (_read(side, readings).value for side in statement.args)
    allowance = setting.st**2  # The order of the first terms that tell the two apart.
    half_width = DEVIATIONS * _read(statement.lhs - statement.rhs, readings).deviation + allowance * abs(found)
    control = readings[D_passive].value / _z(given, setting._replace(beta=0.99).alpha)
    level = f"{LEVEL}, plus {allowance:.0%} for terms in St²"
    outcome = within_interval(stated, found, half_width, control=control, level=level)
    return outcome.after("The control is what 1/Z predicts for β = 0.99.")
