"""Balls for Z(α), Υ and the moments of the potential F.

Z(α) = ⟨exp(−αF)⟩, where ⟨h⟩ = (4/π²) ∫ K′(ψ) h dψ is the mean over a cell. On each panel the mean is either bounded
outright, where it is too small to matter, or summed with a bound on the error of the rule; a panel on which neither is
good enough is halved. That finds the spike at either end for any α. The estimates that steer the halving affect only
the width of the result, never whether it contains the true value.
"""

from collections.abc import Callable

from flint import arb

from numerics.balls import Quantity, floor, working_bits
from numerics.normalisation.panels import Panel, Table, table_for

_MAX_HALVINGS = 40


def upsilon_ball(bits: int) -> arb:
    return table_for(bits).upsilon


def z_ball(alpha: Quantity, bits: int) -> arb:
    """Z(α) to about `bits` bits. The caller keeps α in range."""
    # An error in F is multiplied by α, and for α > 0 the tail counts for √α more. A table has 16 bits of slack.
    with working_bits(64):
        value = alpha(64)
        size = -int(floor(-(1 + abs(value)).log_base(2) * (1.5 if value > 0 else 1)))
    table = table_for(bits + (max(0, size - 16) + 31) // 32 * 32)
    with working_bits(table.bits):
        rate = -alpha(table.bits)
        rough = (rate * table.upsilon).exp() / (1 + rate) if rate > 0 else (1 + abs(rate)).rsqrt()
        return _mean(
            table,
            function=lambda potential: (rate * potential).exp(),
            bound=lambda potential: (rate * potential).upper().exp(),
            tolerance=rough / arb(2) ** (bits + 6),
        )


def log_z_ball(alpha: Quantity, bits: int) -> arb:
    """log Z(α) to about `bits` significant bits, also near its zero at α = 0."""
    with working_bits(bits + 16):
        value = alpha(bits + 16)
        if abs(value) * arb(2) ** bits < 1:
            # The second derivative of log Z is a variance of F, and 0 ≤ F < 1.
            return -value * moment_ball(1, bits) + arb(0, value * value)
        lost = 0 if abs(value) > 1 / 64 or value.contains(0) else -int(float(abs(value).log_base(2)))
        z = z_ball(alpha, bits + lost)
    with working_bits(bits + lost + 16):
        return z.log()


def moment_ball(order: int, bits: int) -> arb:
    """⟨Fⁿ⟩, which is (−1)ⁿ times the n-th derivative of Z at 0."""
    table = table_for(bits)
    with working_bits(table.bits):
        rough = table.upsilon**order / (order + 1)
        return _mean(
            table,
            function=lambda potential: potential**order,
            bound=lambda potential: potential.abs_upper() ** order,
            tolerance=rough / arb(2) ** (bits + 6),
        )


def _mean(table: Table, function: Callable[[arb], arb], bound: Callable[[arb], arb], tolerance: arb) -> arb:
    """⟨function(F)⟩ for an entire function. `bound(ball)` bounds its modulus on the disc with that diameter."""

    def over(panel: Panel, halvings: int) -> arb:
        whole = panel.mass * bound(panel.potential_at_end.union(panel.potential_at_start))
        if whole < tolerance:
            return arb(0, whole)
        error = panel.error * bound(panel.disc)
        if not error < tolerance and halvings < _MAX_HALVINGS:
            return sum((over(half, halvings + 1) for half in panel.halves), arb(0))
        terms = (
            weight * function(potential) for weight, potential in zip(panel.weights, panel.potentials, strict=True)
        )
        return sum(terms, arb(0, error))

    tail = table.tail.mass * function(arb(0).union(table.tail.slope))
    return sum((over(panel, 0) for panel in table.panels), tail) * 4 / arb.pi() ** 2
