"""Numerical values of derivatives, limits, infinite series and improper integrals, with estimated errors.

These radii are not rigorous. An estimate serves only as a second witness to a closed form from SymPy, with which it
shares nothing: alone it neither proves nor refutes.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from derive.judge.numbers.enclosure import Diverges, Enclosure, Unsettled, Values
from derive.judge.numbers.functions import NO_VALUE, Value, apply
from derive.judge.numbers.quadrature import estimate_integral
from derive.judge.numbers.sequences import common_sign, resolved, widened
from derive.judge.numbers.series import estimate_series
from numerics.grammar.question import WHOLE, infinity_sign
from numerics.grammar.tree import Derivative, Limit, Node, Ranged

_STEP_BITS = 48
_APPROACH_BITS = (48, 96, 192, 384, 768)


class Estimate(Enclosure):
    """Evaluates every tree that has no generic function."""

    def __init__(self, kinds: Mapping[str, str] | None = None) -> None:
        self.kinds = kinds or {}

    def calculus(self, node: Node, values: Values) -> Value:
        if isinstance(node, Derivative):
            try:
                return Enclosure().value(node, values)
            except Unsettled:
                return self._differences(node, values)
        if isinstance(node, Limit) and node.side == "+-" and not infinity_sign(node.point):
            above, below = (self.ball(replace(node, side=side), values) for side in "+-")
            if not above.overlaps(below):
                raise Unsettled(node, "differs on the two sides")
            return above.union(below)
        if isinstance(node, Limit):
            return self._limit(node, values)
        assert isinstance(node, Ranged)
        return (estimate_integral if node.head == "integrate" else estimate_series)(node, values, self)

    def _differences(self, node: Derivative, values: Values) -> Value:
        """Forward, central and backward differences. They disagree at a kink or a jump, where there is no value."""
        if node.variable not in values:
            return apply("multiply", [fmpq(int(node.order == 0)), self.value(node.body, values)])
        order, centre = node.order, values[node.variable]
        size = abs(acb(centre))
        smallness = 0 if size.contains(0) else max(0, -math.floor(float(size.log()))) * 3 // 2
        # The step shrinks as the precision grows, so that an inner derivative is good enough to be differenced.
        bits = max(_STEP_BITS, ctx.prec - 80) + smallness
        step = fmpq(1, 2**bits)
        with ctx.workprec(ctx.prec + (bits + 2) * order):
            samples = {
                shift: self.ball(node.body, {**values, node.variable: apply("add", [centre, shift * step])})
                for shift in {*range(-order, order + 1), *range(-2 * order, 2 * order + 1, 2)}
            }

            def difference(first: int, stride: int) -> acb:
                weights = [(-1) ** (order - k) * math.comb(order, k) for k in range(order + 1)]
                terms = (weight * samples[first + k * stride] for k, weight in enumerate(weights))
                return sum(terms, acb(0)) / (stride * step) ** order

            central = difference(-order, 2)
            others = [difference(0, 1), difference(-order, 1), difference(0, 2), difference(-2 * order, 2)]
            spread = sum(((other - central).abs_upper() for other in others), arb(0))
        if not central.is_finite() or not spread < (central.abs_upper() + 1) / 2**20:
            return NO_VALUE
        return widened(central, 4 * spread)

    def _limit(self, node: Limit, values: Values) -> Value:
        approach = [resolved(self._near(node, values, rank), 3 * bits) for rank, bits in enumerate(_APPROACH_BITS)]
        while len(approach) > 3 and not approach[-1].is_finite():
            approach.pop()
        if not all(value.is_finite() for value in approach):
            raise Unsettled(node)
        steps = [later - earlier for earlier, later in pairwise(approach)]
        last = approach[-1]
        if steps[-1].abs_upper() <= (last.abs_upper() + 1) / 2**24:
            return widened(last, 4 * steps[-1].abs_upper())
        if all(abs(later) > abs(earlier) * fmpq(99, 100) for earlier, later in pairwise(steps)):
            raise Diverges(node, common_sign(steps))
        raise Unsettled(node, "does not settle numerically")

    def _near(self, node: Limit, values: Values, rank: int) -> Callable[[], acb]:
        """The body at the `rank`th point of an approach that no period of the body is likely to match."""
        far = fmpq(2 ** _APPROACH_BITS[rank] * (1009 + 31 * rank), 997)
        kind = self.kinds.get(node.variable)
        if kind in WHOLE:
            far = fmpq(2 * far.floor() + {"even": 0, "odd": 1}.get(kind, rank % 2))

        def body() -> acb:
            at: Value = far * infinity_sign(node.point)
            if not infinity_sign(node.point):
                at = apply("add", [self.value(node.point, values), (1 if node.side == "+" else -1) / far])
            return self.ball(node.body, {**values, node.variable: at})

        return body
