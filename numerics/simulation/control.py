"""What to do at each look at the estimate: stop, go on, start anew with a longer lag or shorter step, or give up.

A new tally keeps the particles, so all the time before it serves as burn-in.
"""

import math
from dataclasses import replace
from functools import partial

from numerics.errors import AccuracyError
from numerics.simulation.estimate import COVERAGE_FACTOR, Estimate
from numerics.simulation.model import Model
from numerics.simulation.plan import Plan, budget, forgets_quickly, fresh_plan
from numerics.simulation.scheme import scheme

# Where slow memory is possible, the mean squared displacement over one lag must be about that across a cell.
_LEAST_SPREAD = 4.0
# The variance of D/D̄ from one lag of one coordinate of a free particle, at best.
_LEAST_VARIANCE = 5.0
_TOO_RARE = "crossings between cells are too rare to measure"


def next_plan(model: Model, rtol: float, plan: Plan, *entries: Estimate) -> Plan | None:
    """The plan that follows a look, or None if it is final. The tolerance binds all the entries, and D_xx is first."""
    found = min(entries, key=_highest)
    spreads_too_little = found.may_remember and 2 * _highest(found) * plan.lag < _LEAST_SPREAD
    if spreads_too_little:
        ticks_per_lag = _LEAST_SPREAD / (4 * _highest(found) * plan.step)
        require_budget(model, rtol, plan, ticks_per_lag * _LEAST_VARIANCE * (COVERAGE_FACTOR / rtol) ** 2, found)
    found = max(entries, key=partial(shortfall, rtol))
    if spreads_too_little or any(map(_changes_with_lag, entries)) or _has_moved(plan, entries[0]):
        following = fresh_plan(model, plan.blocks, plan.step, 2 * plan.lag, plan.spent)
    elif any(entry.step_correction.exceeds(rtol * abs(entry.value)) for entry in entries):
        following = fresh_plan(model, plan.blocks, plan.step / 2, plan.lag, plan.spent)
    elif found.error <= rtol * found.value:
        return None
    else:
        at_best = (found.sampling_error / (rtol * _highest(found))) ** 2
        require_budget(model, rtol, plan, (at_best - 1) * plan.clock * plan.tick_cost, found)
        growth = min(max(1.05 * shortfall(rtol, found), 1.15), 4)
        affordable = plan.look + int((_allowed(model, rtol, plan) - plan.spent) / (plan.tick_cost * plan.window))
        look = max(plan.look + 1, min(math.ceil(growth * plan.look), affordable))
        following = replace(plan, look=look, earlier=entries[0].diffusivity)
    require_budget(model, rtol, following, following.ticks_to_look * plan.tick_cost, found)
    return following


def _highest(found: Estimate) -> float:
    return abs(found.value) + 2 * found.sampling_error


def shortfall(rtol: float, found: Estimate) -> float:
    """How many times longer the tally must be, if its error goes on falling as the square root."""
    return (found.error / (rtol * found.value)) ** 2 if found.value > 0 else math.inf


def _changes_with_lag(found: Estimate) -> bool:
    return found.from_shorter_lag.exceeds(0) or found.to_longer_lag.exceeds(0)


def _has_moved(plan: Plan, found: Estimate) -> bool:
    """Whether the estimate has changed since the last look, as if the density were not yet steady."""
    if plan.earlier is None:
        return False
    value, deviation = plan.earlier
    return abs(found.value - value) > 3 * max(deviation, found.diffusivity.deviation)


def _allowed(model: Model, rtol: float, plan: Plan) -> float:
    return budget(rtol, scheme(model, plan.step).sines)


def require_crossings(model: Model, rtol: float, plan: Plan) -> None:
    """Raise `AccuracyError` if a fit to the cost of runs in sin x sin y, good to a factor of 3, passes the budget."""
    alpha = model.inertia * model.pe
    rarity = (1 + alpha) ** -0.5 if alpha > 0 else math.exp(min(-0.45 * alpha, 100))
    if forgets_quickly(model) and 25 * model.pe * rarity / rtol**2 > _allowed(model, rtol, plan):
        raise AccuracyError(_TOO_RARE)


def require_budget(model: Model, rtol: float, plan: Plan, still_needed: float, found: Estimate | None = None) -> None:
    """Raise `AccuracyError` as soon as it is clear that the budget of particle-steps will not suffice."""
    allowed = _allowed(model, rtol, plan)
    if plan.spent + still_needed <= allowed:
        return
    if found is None:
        cause = "the particles take too many steps to reach a steady state"
    elif 2 * found.value * plan.lag < 1:
        cause = _TOO_RARE
    else:
        cause = f"the estimate, so far about {found.value:.2g}, converges too slowly"
    raise AccuracyError(f"{cause}: ±{100 * rtol:g}% needs more than the budget of {allowed:.2g} particle-steps")
