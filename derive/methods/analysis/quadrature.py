"""Quadrature as a witness beside an argument about explicit integrals, which does not show that they converge."""

from itertools import islice
from typing import Any

import mpmath
import sympy as sp

from derive.judge import estimate
from derive.judge.verdict import Evidence, Outcome, Witness, refuted, undecided
from derive.methods.analysis.explicit import points
from derive.methods.analysis.jets import Jet, Over, ordinary
from derive.methods.analysis.region import Region

TOLERANCE = 1e-7  # of the largest integral


def by_quadrature(value: sp.Expr, region: Region) -> Outcome | None:
    """What stands against a formula with explicit single integrals being zero. None for any other formula too."""
    integrals = sorted(value.atoms(Over), key=sp.default_sort_key)
    if not integrals or value.has(Jet) or any(integral.args[0].has(Over) for integral in integrals):
        return None
    # Whether an integral converges may turn on a parameter in an exponent, or in a tail.
    is_delicate = value.has(sp.oo, -sp.oo) or any(power.exp.free_symbols for power in value.atoms(sp.Pow))
    sample = list(islice(points(value, region), 3 if is_delicate else 1))
    for point in sample:
        found = [estimate(ordinary(integral), point, bits=64) for integral in integrals]
        centres = [sp.sympify(each[0]) for each in found if each is not None]
        if len(centres) < len(found):
            return undecided("an integral could not be evaluated, and may diverge")
        gap = sp.N(value.xreplace(dict(zip(integrals, centres, strict=True))).xreplace(point))
        if not gap.is_number or not abs(gap) <= TOLERANCE * max(map(abs, centres)) + 1e-25:
            return _confirmed(value, gap, point)
    return None if sample else undecided("no point was found that meets the conditions")


def _confirmed(value: sp.Expr, gap: sp.Expr, point: dict[Any, Any]) -> Outcome:
    """mpmath's quadrature, which shares no code with the judge's, must find the same gap."""
    reason = "quadrature finds that the two sides differ"

    def again(integral: Over) -> sp.Expr:
        body, variable, *ends = integral.xreplace(point).args
        return sp.sympify(
            mpmath.quad(sp.lambdify(variable, body, "mpmath"), [sp.lambdify([], e, "mpmath")() for e in ends])
        )

    try:
        found = value.xreplace({integral: again(integral) for integral in value.atoms(Over)}).xreplace(point)
        is_confirmed = abs(complex(found) - complex(gap)) < 1e-4 * abs(complex(gap))
    except (ArithmeticError, NameError, TypeError, ValueError):
        is_confirmed = False
    witness = Witness(reason, ordinary(value), point, str(sp.N(gap, 6)))
    return refuted(witness, Evidence.NUMERICAL) if is_confirmed else undecided(reason)
