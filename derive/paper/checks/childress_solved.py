"""Appendix B, put to the solved Childress problem. The solver knows nothing of Soward's series."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import At, For, Within, components, interval
from derive.calculus.nodes import Applied
from derive.calculus.statements import equalities, parts
from derive.kernel import Evidence, Given, Outcome, Witness, all_of, holds, refuted, remembered, undecided
from derive.paper.checks.layer_values import COARSE, FINE, Diverges, OutOfReach, Solved, value
from derive.paper.notation import dissipation, layer, sigma, soward, zeta

DIGITS = 12
_PLACES = np.array([0.07, 0.31, 0.58, 0.96])  # where a range is sampled, as fractions of it
_RANGES = {sigma: [(0, 2), (2, 4), (4, 6), (6, 8)], zeta: [(0, 4)]}


def soward_integral(statement: Any, given: Given) -> Outcome:
    """Both the solver's integral and the series must give the S that `numerics.soward` encloses."""
    return _on_the_solution(statement, given, {})


def step(statement: Any, given: Given) -> Outcome:
    """A formula for 𝒦, against its definition as a double integral."""
    return _on_the_solution(statement, given, {dissipation: given.definitions("B1")[dissipation]})


def _on_the_solution(statement: Any, given: Given, meanings: dict[Any, Any]) -> Outcome:
    if not _solves_the_problem(given):
        return undecided("the solver's field does not satisfy (4.20) as it stands")
    outcome = all_of(_compared(statement, meanings))
    # ∫Θ₀ dζ is the same all along an insulated side, so agreement cannot tell its corner from its middle.
    for place in (node.args[2][0] for node in statement.atoms(At)):
        if outcome and place.is_number and place % 2:
            return undecided(f"the sides agree, but σ = {place} is no corner, so this is not the appendix's step")
    return outcome.after(
        "Image heat kernels carry a profile along two sides. The solution is the fixed point that changes its sign; "
        f"it satisfies (4.20) to {DIGITS} digits at the points tried."
    )


@remembered
def _solves_the_problem(given: Given) -> bool:
    return bool(all_of(*(_compared(given[id], {}) for id in ("4.20a", "4.20b", "4.20c"))))


def _compared(statement: Any, meanings: dict[Any, Any], ranges: Any = _RANGES) -> Iterator[Outcome]:
    for part in parts(statement):
        if isinstance(part, For) and isinstance(part.rhs, Within):
            spans = [node.operands for node in part.rhs.atoms(Applied) if node.operator == interval]
            yield from _compared(part.lhs, meanings, {**ranges, part.rhs.lhs: sorted(spans)})
        else:
            for sides in equalities(part):
                solved = [components(side, {**meanings, layer: Solved(sigma, zeta, 0, 0)}) for side in sides]
                yield _same_number(solved, ranges)


def _same_number(sides: list[sp.Expr], ranges: Any) -> Outcome:
    import numerics

    free = [name for name in ranges if any(name in side.free_symbols for side in sides)]
    samples = [
        np.concatenate([float(low) + float(high - low) * _PLACES for low, high in ranges[name]]) for name in free
    ]
    places = dict(zip(free, np.meshgrid(*samples), strict=True))
    point = {**places, components(soward): float(numerics.soward(20))}
    try:
        with np.errstate(all="ignore"):
            rough, fine = (
                np.array(np.broadcast_arrays(*(value(side, point, resolution) for side in sides)))
                for resolution in (COARSE, FINE)
            )
    except Diverges as reason:
        return refuted(str(reason), Evidence.NUMERICAL)
    except OutOfReach as reason:
        return undecided(str(reason))

    # Θ₀ is of order one, which sets the scale where both sides vanish.
    tolerance = 10.0**-DIGITS * (np.abs(fine).max() if np.abs(fine).max() > 0.1 else 1.0)
    doubt, gap = np.abs(fine - rough).max(), np.abs(fine[0] - fine[1])
    if gap.max() <= tolerance and doubt <= tolerance:
        return holds(Evidence.NUMERICAL, f"the sides agree to {DIGITS} digits, at each of two resolutions")
    if not gap.max() > tolerance + 4 * doubt:
        return undecided(f"the two resolutions differ by {doubt:.1e}")
    worst = gap.argmax()
    left, right = (side.flat[worst] for side in fine)
    where = {name: sp.Float(place.flat[worst], 3) for name, place in places.items()}
    return refuted(
        Witness(f"the sides are {left:.13g} and {right:.13g}", None, where, f"{left - right:.3g}"), "numerical"
    )
