"""Estimates of infinite sums and products.

Acceleration gives a finite answer for many a divergent series, so terms far out are looked at first. The error is
the disagreement between two accelerations that start at different terms.
"""

from collections.abc import Callable
from typing import Any

import mpmath
from flint import acb, arb, ctx, fmpq

from derive.judge.numbers.enclosure import Diverges, Enclosure, Unsettled, Values
from derive.judge.numbers.functions import Value
from derive.judge.numbers.sequences import common_sign, never_fall, resolved, widened
from numerics.grammar.question import infinity_sign
from numerics.grammar.tree import Ranged

_DIRECT_TERMS = 400
_FAR = (3**20, 3**40, 3**80)
_RUN = 6


def estimate_series(node: Ranged, values: Values, evaluator: Enclosure) -> acb:
    """The sum or product, or `Diverges` or `Unsettled`."""
    below, above = infinity_sign(node.lower), infinity_sign(node.upper)
    if below > 0 or above < 0:
        raise Unsettled(node, "runs backwards, and conventions differ on what that means")

    def one_way(first: int, step: int) -> acb:
        def term(offset: Value) -> acb:
            at = {**values, node.variable: first + step * offset}
            value = resolved(lambda: evaluator.ball(node.body, at), 0)
            return value if node.head == "Sum" else value.log()

        try:
            return _sum(node, term)
        except Diverges as divergence:
            if node.head == "Sum" and not (below and above) and divergence.node is node:
                raise
            raise Diverges(node, 0) from None

    if below and above:
        total = one_way(0, 1) + one_way(-1, -1)
    else:
        total = one_way(evaluator.index(node, node.lower if above else node.upper, values), above or below)
    return total if node.head == "Sum" else total.exp()


def _sum(node: Ranged, term: Callable[[Value], acb]) -> acb:
    """The sum of term(n) over n ≥ 0."""
    terms = [term(fmpq(n)) for n in range(_DIRECT_TERMS)]
    if not all(value.is_finite() for value in terms):
        raise Unsettled(node, "has a term with no value")
    with ctx.workprec(ctx.prec + 256):
        runs = [[term(fmpq(far + k)) for k in range(_RUN)] for far in _FAR]
    peaks = [acb(max(value.abs_upper() for value in run)) for run in runs]
    sign = common_sign([value for run in runs for value in run])
    if never_fall([peak * far if sign else peak for peak, far in zip(peaks, _FAR, strict=True)]):
        raise Diverges(node, sign)
    scale = max(value.abs_upper() for value in terms)
    if not abs(peaks[-1]) <= scale / 10**6:
        raise Unsettled(node, "does not settle numerically")
    remainder = sum(value.abs_upper() for value in terms[-40:]) * _DIRECT_TERMS + abs(peaks[0]) * _FAR[0]
    if remainder <= scale / 2**60:
        return widened(sum(terms, acb(0)), remainder)
    for method in ("richardson+shanks", "levin", "euler-maclaurin"):
        first, second = (sum(terms[:head], acb(0)) + _accelerated(term, head, method) for head in (12, 25))
        error = (first - second).abs_upper()
        if error <= scale / 2**36:
            return widened(second, 100 * error + scale / 2**60)
    raise Unsettled(node, "does not settle numerically")


def _accelerated(term: Callable[[Value], acb], head: int, method: str) -> acb:
    def as_mpmath(n: Any) -> Any:
        with ctx.workprec(mpmath.mp.prec):
            value = term(fmpq(int(n)) if n == int(n) else acb(n)).mid()
        if not value.is_finite():
            raise ValueError
        return mpmath.mpf(value.real) if value.imag.is_zero() else mpmath.mpc(value.real, value.imag)

    try:
        with mpmath.workprec(70):
            return acb(mpmath.nsum(as_mpmath, [head, mpmath.inf], method=method, maxterms=120))
    except (ValueError, ArithmeticError):
        return acb(arb.nan())
