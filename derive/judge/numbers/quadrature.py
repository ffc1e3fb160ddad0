"""Estimates of integrals that Arb cannot enclose: singular ends, infinite ranges, and integrands with calculus in them.

The double-exponential rule here is lopsided on purpose. A symmetric rule would cancel a pair of poles, and return a
principal value for an integral that does not exist.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from derive.judge.numbers.critical_values import kinks_and_peaks
from derive.judge.numbers.enclosure import Continuation, Diverges, Enclosure, Unsettled, Values, enclose_integral
from derive.judge.numbers.sequences import common_sign, never_fall, resolved, widened
from numerics.grammar import parse
from numerics.grammar.question import has_calculus, infinity_sign
from numerics.grammar.tree import Call, Ranged, Variable, free_variables, walk

_REACH = 5  # of the rule's parameter t: the outermost nodes lie e^(−π sinh 5) = 2^(−336) from the ends
_END_BITS = 4000
_LEAST_BITS = 26


def estimate_integral(node: Ranged, values: Values, evaluator: Enclosure) -> acb:
    """The integral, or `Diverges` or `Unsettled`."""
    with ctx.workprec(_END_BITS if not has_calculus(node.lower) and not has_calculus(node.upper) else ctx.prec):
        lower, upper = (
            acb(infinity_sign(end) * arb.pos_inf()) if infinity_sign(end) else evaluator.ball(end, values)
            for end in (node.lower, node.upper)
        )
    if not (lower.imag.is_zero() and upper.imag.is_zero()) or lower.real.is_nan() or upper.real.is_nan():
        raise Unsettled(node, "has an end that is not a real number")
    with suppress(Unsettled):
        enclosed = enclose_integral(node, lower, upper, values, evaluations=1000)
        if enclosed.rad() <= arb(2) ** (20 - ctx.prec) * enclosed.abs_upper():
            return enclosed
    start, stop = lower.real.mid(), upper.real.mid()
    if not start.is_finite() and start == stop:  # the limit of a tail, which is zero if the tail converges
        cuts = _breakpoints(node, arb.neg_inf(), arb.pos_inf(), values)
        tail_start, tail_stop = cuts[-2:] if start > 0 else cuts[:2]
        try:
            return 0 * _piece(node, tail_start, tail_stop, values, evaluator)
        except Diverges:
            raise Diverges(node, 0) from None
    direction = 1 if start <= stop else -1
    total, runaway = acb(0), set()
    for piece in pairwise(_breakpoints(node, min(start, stop), max(start, stop), values)):
        try:
            total += _piece(node, *piece, values, evaluator)
        except Diverges as divergence:
            runaway.add(direction * divergence.sign if divergence.node is node else 0)
    if runaway:
        raise Diverges(node, runaway.pop() if len(runaway) == 1 else 0)
    return direction * total


def _breakpoints(node: Ranged, start: arb, stop: arb, values: Values) -> list[arb]:
    """The ends, and between them the kinks and peaks, and each constant of the integrand where it is not analytic."""
    inside: list[arb] = [] if start.is_finite() or stop.is_finite() else [arb(0)]
    if not has_calculus(node.body):
        fixed = [part for part in walk(node.body) if node.variable not in free_variables(part)]
        with ctx.workprec(_END_BITS):
            sizes = [Enclosure().ball(part, values).real for part in [parse("0"), parse("1"), parse("pi/2"), *fixed]]
            candidates = [(sign * size).mid() for size in sizes if size.is_finite() for sign in (1, -1)]
        for place in candidates:
            if start < place < stop and place not in inside:
                around = acb(arb(place, 1e-20), arb(0, 1e-20))
                if not Continuation(node.variable).ball(node.body, {**values, node.variable: around}).is_finite():
                    inside.append(place)
    with ctx.workprec(_END_BITS):
        for ball in (Enclosure().ball(place, values) for place in kinks_and_peaks(node.body, node.variable)):
            is_new = not any(abs(ball.real - other) < abs(other) / 2**100 for other in (start, *inside, stop))
            if ball.imag.is_zero() and start < ball.real < stop and is_new and ball.real.mid() not in inside:
                inside.append(ball.real.mid())
    return [start, *sorted(inside), stop]


def _piece(node: Ranged, start: arb, stop: arb, values: Values, evaluator: Enclosure) -> acb:
    def density(u: arb) -> acb:
        """The integrand times dx/du, where u runs over the real line as x runs over the piece."""
        spare = 2 * math.ceil(abs(float(u)))
        with ctx.workprec(ctx.prec + spare):
            x, slope = _place(u, start, stop)
        at = {**values, node.variable: acb(x.mid())}
        if has_calculus(node.body):
            return evaluator.ball(node.body, at) * slope
        return resolved(lambda: evaluator.ball(node.body, at), spare, slope) * slope

    if start == stop:
        return acb(0)
    ends = [[density(arb(side * u)) for u in (101, 127, 149, 173, 199, 211, 233)] for side in (-1, 1)]
    if runaway := {common_sign(tail) for tail in ends if never_fall(tail)}:
        raise Diverges(node, runaway.pop() if len(runaway) == 1 else 0)
    tails = 1000 * (ends[0][-1].abs_upper() + ends[1][-1].abs_upper())
    with suppress(Unsettled):
        return _double_exponential(node, density, tails)
    if start.is_finite() == stop.is_finite():
        raise Unsettled(node, "does not settle numerically")
    end, outward = (start, 1) if start.is_finite() else (stop, -1)
    cut = (end + outward).mid()
    return _piece(node, min(end, cut), max(end, cut), values, evaluator) + _oscillating_tail(node, cut, outward, values)


def _place(u: arb, start: arb, stop: arb) -> tuple[arb, arb]:
    grown = u.exp()
    if not start.is_finite() or not stop.is_finite():
        return (start + grown if start.is_finite() else stop - grown), grown
    return start + (stop - start) * grown / (1 + grown), (stop - start) * grown / (1 + grown) ** 2


def _double_exponential(node: Ranged, density: Callable[[arb], acb], tails: arb) -> acb:
    total, size, previous = acb(0), arb(0), acb(arb.nan())
    for level in range(1, 8):
        count = _REACH * 2**level
        for index in range(-count, count + 1) if level == 1 else range(1 - count, count, 2):
            t = arb(fmpq(index, 2**level))
            term = density(arb.pi() * t.sinh() + fmpq(3, 10)) * arb.pi() * t.cosh()
            total, size = total + term, size + term.abs_upper()
        integral, scale = total / 2**level, size / 2**level
        error = (integral.mid() - previous.mid()).abs_upper()
        if not integral.is_finite() or (level > 2 and not tails <= scale / 2**_LEAST_BITS):
            raise Unsettled(node)
        if level > 2 and error <= scale / 2 ** (ctx.prec // 2) + tails + integral.rad():
            break
        previous = integral
    if not error + integral.rad() <= scale / 2**_LEAST_BITS:
        raise Unsettled(node)
    return widened(integral, 4 * error + tails + scale / 2 ** (ctx.prec - 16))


def _oscillating_tail(node: Ranged, end: arb, outward: int, values: Values) -> acb:
    """The integral from `end` to infinity of a decaying wave, cut off ever further out by a smooth window."""
    far = [Enclosure().ball(node.body, {**values, node.variable: fmpq(outward * 7**power)}) for power in (40, 41, 42)]
    if not all(abs(value) < fmpq(1, 10**8) for value in far):
        raise Unsettled(node, "does not settle numerically")
    integrals = []
    for reach in (128, 256, 512):
        # The window is erfc((x − middle)·steepness)/2. The grammar allows no such names, so they cannot clash.
        shift = Call("add", (Variable(node.variable), Call("negate", (Variable("<middle>"),))))
        window = Call("erfc", (Call("multiply", (shift, Variable("<steepness>"))),))
        shape: Values = {"<middle>": acb(end + outward * reach), "<steepness>": fmpq(8 * outward, reach)}
        windowed = replace(node, body=Call("multiply", (node.body, window)))
        with ctx.workprec(64):
            try:
                cut = enclose_integral(windowed, acb(end), acb(end + 2 * outward * reach), {**values, **shape}, 40_000)
            except Unsettled:
                raise Unsettled(node, "does not settle numerically") from None
        integrals.append(outward * cut / 2)
    # A tail that also has a steady part, as sin²x/x² has, leaves an error in 1/reach.
    for estimates in (integrals, [2 * longer - shorter for shorter, longer in pairwise(integrals)]):
        error = (estimates[-1] - estimates[-2]).abs_upper()
        if error <= (1 + estimates[-1].abs_upper()) / 2**20:
            return widened(estimates[-1], 4 * error)
    raise Unsettled(node, "does not settle numerically")
