"""The inner integral of (4.12), tabulated once for each precision and shared by every α.

The variable is t = −log ψ, which sends the logarithm at the separatrix to infinity and leaves both integrands analytic
on t ≥ 0. The inner integral is called the potential: F(t) = ∫₀^ψ b/a = ∫_t^∞ slope, falling from Υ at the centre of
the cell, t = 0, to 0 at the separatrix. Every value is a ball that includes the error of interpolation.
"""

import math
from functools import cached_property, lru_cache

from flint import arb

from numerics.balls import working_bits
from numerics.normalisation import bounds
from numerics.normalisation.chebyshev import SEMI_MAJOR, SEMI_MINOR, ChebyshevRule
from numerics.normalisation.integrands import tabulate


class Panel:
    """The stretch start ≤ t ≤ end. Its nodes run from `end` down to `start`, the way the potential accumulates."""

    def __init__(self, table: "Table", start: arb, end: arb, potential_at_end: arb) -> None:
        self.table, self.start, self.end, self.potential_at_end = table, start, end, potential_at_end
        rule = table.rule
        centre, half = (start + end) / 2, (end - start) / 2
        masses, slopes = tabulate(centre, half, rule.nodes, table.bits)

        left, reach = centre - SEMI_MAJOR * half, SEMI_MAJOR * half
        far = bounds.in_half_plane(left, centre + reach)
        ellipse = bounds.in_strip(left, SEMI_MINOR * half) or far
        assert ellipse is not None, "panels are laid out so that one of the two bounds applies"

        offset = potential_at_end + arb(0, half * rule.error * ellipse.slope)
        *self.potentials, self.potential_at_start = (offset + half * rise for rise in rule.integrals_to_end(slopes))
        self.weights = [half * weight * mass for weight, mass in zip(rule.weights, masses, strict=True)]
        #: Bounds the integral of the mass over the panel.
        self.mass = 2 * half * bounds.on_real_axis(start).mass
        #: Times a bound for |h(F)| on the ellipse, this bounds the error of Σ weight·h(potential).
        self.error = half * rule.error * ellipse.mass
        #: The diameter of a disc, centred on the real axis, that holds the potential all over the ellipse.
        self.disc = self.potentials[rule.order // 2 - 1] + arb(0, reach * ellipse.slope)
        if far is not None and far.slope < self.disc.rad():
            self.disc = arb(0, far.slope)

    @cached_property
    def halves(self) -> tuple["Panel", "Panel"]:
        centre = (self.start + self.end) / 2
        outer = Panel(self.table, centre, self.end, self.potential_at_end)
        return outer, Panel(self.table, self.start, centre, outer.potential_at_start)


class Table:
    """Panels that cover 0 ≤ t ≤ `end`, and the integrals over the rest. Use it under `working_bits(table.bits)`."""

    def __init__(self, order: int) -> None:
        self.bits = 2 * order + 16
        with working_bits(self.bits):
            self.rule = ChebyshevRule(order)
            edges = [0, 1, 2, 3, 4]
            last = max(4, math.ceil(2 * order * math.log(2) / 3) + 1)  # the tail is known to within about ψ³
            while edges[-1] < last:
                edges.append(last if last <= 2 * edges[-1] + 3 * (edges[-1] // 8) else 2 * edges[-1])
            self.tail = bounds.beyond(arb(last))
            self.panels: list[Panel] = []
            potential = self.tail.slope
            for start, end in zip(edges[-2::-1], edges[:0:-1], strict=True):
                self.panels.append(Panel(self, arb(start), arb(end), potential))
                potential = self.panels[-1].potential_at_start
        self.upsilon = potential


def table_for(bits: int) -> Table:
    """A table good for `bits` bits, with slack for the growth of the integrands off the real axis."""
    order = bits * 17 // 32 + 16
    step = max(16, 1 << (order.bit_length() - 3))  # few distinct orders, each with small factors for the transform
    return _table(-(-order // step) * step)


@lru_cache(maxsize=8)
def _table(order: int) -> Table:
    return Table(order)
