"""Checks against computed numbers: enclosures, converged values, orders of convergence and confidence intervals."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import mpmath
from flint import arb

from derive.calculus import Quoted, components
from derive.judge import enclose
from derive.judge.verdict import Evidence, Outcome, Witness, holds, refuted, undecided


def quoted(number: Any, ball: arb, *, truncated: bool = False) -> Outcome:
    """Does the whole ball round to the quoted decimal or, if `truncated`, begin with its digits?"""
    leaves = list(number.atoms(Quoted))
    if len(leaves) != 1:
        return undecided("one quoted decimal is needed")
    digits, place = components(leaves[0]), leaves[0].last_place
    middle = digits + (place / 2 if digits >= 0 else -place / 2) * int(truncated)
    ends = [enclose(components(number, {leaves[0]: middle + step}), bits=1024) for step in (-place / 2, place / 2)]
    if not all(end.is_finite() and end.imag.is_zero() for end in ends):
        return undecided(f"{number} is not a real number")
    past = [ball - end.real for end in ends]
    true = ball.str(len(leaves[0].digits) + 4, radius=False)
    if past[0] * past[1] < 0:
        return holds(Evidence.INTERVAL, f"the value is {true}")
    if past[0] * past[1] > 0:
        return refuted(
            Witness(f"it does not {'begin with' if truncated else 'round to'} {number}", value=true), Evidence.INTERVAL
        )
    return undecided("the enclosure is too wide to settle the last digit")


def agrees(claimed: Any, computed: Any, digits: int, point: Mapping[Any, Any] | None = None) -> Outcome:
    """Do two independent values, each converged beyond `digits`, agree to that many (relative) digits?"""
    claimed, computed = mpmath.mpmathify(claimed), mpmath.mpmathify(computed)
    if not (mpmath.isfinite(claimed) and mpmath.isfinite(computed)):
        return undecided("a value is not finite")
    if (claimed == 0) != (computed == 0) and abs(claimed - computed) <= mpmath.mpf(10) ** -digits:
        return undecided("no number agrees with zero to any digits: compare two values that are not zero")
    if abs(claimed - computed) <= max(abs(claimed), abs(computed)) * mpmath.mpf(10) ** -digits:
        return holds(Evidence.NUMERICAL, f"two independent computations agree to {digits} digits")
    reason = f"the statement gives {mpmath.nstr(claimed, digits + 2)}, against {mpmath.nstr(computed, digits + 2)}"
    return refuted(Witness(reason, None, point or {}, mpmath.nstr(claimed - computed, 6)), Evidence.NUMERICAL)


def converges(scales: Sequence[Any], errors: Sequence[Any], order: float, tolerance: float = 0.1) -> Outcome:
    """Does the error fall like `scale**order` as the scale falls? Every successive slope must be within tolerance."""
    if len(scales) < 3 or not all(mpmath.isfinite(error) and error != 0 for error in errors):
        return undecided("an order needs three errors or more, each finite and not zero")
    logs = [(mpmath.log(scale), mpmath.log(abs(error))) for scale, error in zip(scales, errors, strict=True)]
    slopes = [float((e1 - e0) / (s1 - s0)) for (s0, e0), (s1, e1) in pairwise(logs)]
    found = f"the measured orders are {', '.join(f'{slope:.2f}' for slope in slopes)}, against {order:g}"
    if all(abs(slope - order) <= tolerance for slope in slopes):
        return holds(Evidence.NUMERICAL, found)
    return refuted(Witness(found, value=mpmath.nstr(mpmath.mpmathify(errors[-1]), 6)), Evidence.NUMERICAL)


def within_interval(predicted: float, estimate: float, half_width: float, *, control: float, level: str) -> Outcome:
    """Is a prediction inside a simulation's confidence interval, and a `control` that is known to be wrong outside?"""
    if not all(map(math.isfinite, (predicted, estimate, half_width, control))):
        return undecided("a value is not finite")
    found = f"predicted {predicted:.4g}, simulated {estimate:.4g} ± {half_width:.2g} ({level})"
    if abs(predicted - estimate) > half_width:
        return refuted(Witness(found, value=f"{predicted - estimate:.3g}"), Evidence.STATISTICAL)
    if abs(control - estimate) <= half_width:
        return undecided(f"{found}, but the interval is too wide to reject the control, {control:.4g}")
    return holds(Evidence.STATISTICAL, f"{found}; the control, {control:.4g}, is rejected")
