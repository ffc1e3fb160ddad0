"""Measure the order at which two sides approach one another.

A few points cannot prove a limit, so the evidence is never better than numerical. A gap that closes at another rate
than the one expected is undecided. It is refuted only if it settles away from zero, or grows steadily.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import arb

from derive.calculus import Asymptotic, components
from derive.judge.verdict import Evidence, Outcome, Witness, holds, refuted, undecided
from derive.kernel import Given, Rule
from derive.methods.cases import cases
from derive.methods.comparison import gathered, shown
from derive.methods.remainders import Proportional, estimate_in, limits_in, with_its_definitions
from derive.methods.values import NoValue, Valuation, Values, exact

__all__ = ["measured_order"]


Path = Mapping[Any, Sequence[Any]]


def measured_order(
    values: Values | None = None,
    *,
    along: Path | Sequence[Path],
    error: Any = None,
    at: Any = None,
    tolerance: float = 0.1,
) -> Rule:
    """Along these points, a/b − 1 falls like `error` for a ~ b, and a − b does for a → b or a = b + O(error).

    Each slope of log gap against log error must be within `tolerance` of 1, and for O(·) it may be steeper. With no
    `error`, the gap must fall at every step and end under `tolerance`. Of several paths, every one that goes towards
    the limits in the conditions must pass.
    """
    paths = [
        [exact(dict(zip(path, point, strict=True))) for point in zip(*path.values(), strict=True)]
        for path in ([along] if isinstance(along, Mapping) else along)
    ]
    if not paths or min(map(len, paths)) < 3:
        raise ValueError("an order needs three points or more")

    def each(statement: Any, given: Given) -> Iterator[Outcome]:
        statement, local = with_its_definitions(statement)
        for relation, conditions, point, _ in cases(statement, values, given, at):
            if any(set(point) & set(path[0]) for path in paths):
                raise NoValue("a variable is both held fixed and varied")
            limits = limits_in(conditions, relation)
            walks = [[Valuation(values, given, point | step, local) for step in path] for path in paths]
            walks = [steps for steps in walks if all(_approaches(*limit, steps) for limit in limits.items())]
            walks = [steps for steps in walks if all(step.satisfies(c) for step in steps for c in conditions)]
            if not walks:
                raise NoValue("the points do not go towards the limit that is named, within the conditions")
            yield from (_measured(relation, steps, error, tolerance) for steps in walks)

    return Rule("measured order", lambda statement, given: gathered(each(statement, given)))


def _approaches(quantity: sp.Expr, end: sp.Expr, steps: list[Valuation]) -> bool:
    """A quantity that the points leave unset is no hindrance."""
    if not any(map(quantity.has, steps[0].point)):
        try:
            steps[0].ball(quantity)
        except NoValue:
            return True
    end = components(end)
    distances = [step.ball(-sp.sign(end) * quantity if end.is_infinite else abs(quantity - end)) for step in steps]
    return distances[-1] < distances[0] and not any(later > earlier for earlier, later in pairwise(distances))


def _measured(relation: Any, steps: list[Valuation], error: Any, tolerance: float) -> Outcome:
    read = estimate_in(relation)
    if read is None or isinstance(relation, Proportional):
        raise NoValue(f"an order is measured for ~, → and = with O(·), and this is {type(relation).__name__}")
    is_ratio = isinstance(relation, Asymptotic)
    gap = read.left / read.right - 1 if is_ratio else read.left - read.right
    error = read.gauge if read.bounded else error
    for step in steps:
        step.inexact()
    gaps = [step.ball(gap) for step in steps]
    what = f"{'the ratio of the sides, less 1,' if is_ratio else 'the difference of the sides'} is"
    found = f"{what} {', '.join(shown(gap, 3) for gap in gaps)}, from{steps[0].where[3:]} to{steps[-1].where[3:]}"
    if not all(gap.rad() < abs(gap.mid()) / 2 for gap in gaps):
        return undecided(f"{found}, which the errors of the values swamp")
    scaled = [gap / step.ball(1 if read.gauge is None else read.gauge) for gap, step in zip(gaps, steps, strict=True)]
    if error is None:
        is_met = all(abs(later) < abs(earlier) for earlier, later in pairwise(scaled)) and abs(scaled[-1]) < tolerance
    else:
        logs = [(_log(step.ball(error)), _log(gap)) for step, gap in zip(steps, gaps, strict=True)]
        slopes = [(g1 - g0) / (e1 - e0) if e1 != e0 else math.nan for (e0, g0), (e1, g1) in pairwise(logs)]
        found += f", and goes as the power {', '.join(f'{slope:.2f}' for slope in slopes)} of {error}"
        if read.bounded:  # the gap over the gauge may not grow, whether the gauge itself rises or falls
            rises = [(g1 - g0 - e1 + e0, abs(e1 - e0)) for (e0, g0), (e1, g1) in pairwise(logs)]
            is_met = all(rise <= tolerance * (span or 1) for rise, span in rises)
        else:
            falls = all(abs(later) < abs(earlier) for earlier, later in pairwise(scaled))
            is_met = falls and all(abs(slope - 1) <= tolerance for slope in slopes)
    if is_met:
        return holds(Evidence.NUMERICAL, found)
    if _grows(scaled) or (not read.bounded and _settles(scaled)):
        return refuted(Witness(found, value=shown(gaps[-1])), Evidence.NUMERICAL)
    return undecided(f"{found}: that is not the approach expected")


def _log(ball: arb) -> float:
    return float(abs(ball.mid()).log())


def _grows(gaps: list[arb]) -> bool:
    return all(abs(later) > 1.5 * abs(earlier) for earlier, later in pairwise(gaps))


def _settles(gaps: list[arb]) -> bool:
    """Whether the changes, summed as a geometric series, leave nine tenths of the gap."""
    before, last = (abs(later.mid() - earlier.mid()) for earlier, later in pairwise(gaps[-3:]))
    if before + last <= 2 * sum(gap.rad() for gap in gaps[-3:]):
        return True
    return last < 0.8 * before and 10 * last * before / (before - last) < abs(gaps[-1])
