"""Small tools on balls that the estimates of limits, series and integrals share."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import acb, arb, ctx, fmpq


def widened(ball: acb, error: arb) -> acb:
    """The ball with `error` added to its radius. A real ball stays real."""
    margin = arb(0, error.abs_upper())
    return ball + (acb(margin) if ball.imag.is_zero() else acb(margin, margin))


def resolved(evaluate: Callable[[], acb], spare_bits: int, weight: arb | int = 1) -> acb:
    """Evaluate with spare precision, and with more if cancellation leaves `weight` times the value inaccurate."""
    precision = ctx.prec
    for factor in (1, 3, 9):
        with ctx.workprec(precision + factor * (spare_bits + 32)):
            value = evaluate()
        if value.is_finite() and (value.rel_accuracy_bits() > precision or value.rad() * weight < arb(2) ** -precision):
            break
    return value


def common_sign(values: Sequence[acb]) -> int:
    """+1 or −1 if every value lies along that half of the real axis, and otherwise 0."""
    return next((sign for sign in (1, -1) if all(sign * value.real > 1000 * abs(value.imag) for value in values)), 0)


def never_fall(values: Sequence[acb]) -> bool:
    """Whether no value is smaller in size than the one before, to within 0.1%."""
    return all(abs(later) > abs(earlier) * fmpq(999, 1000) for earlier, later in pairwise(values))
