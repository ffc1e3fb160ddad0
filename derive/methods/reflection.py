"""Integrals and periodic averages of functions that are even or odd."""

from typing import Any

import sympy as sp

from derive.calculus import Average
from derive.judge.verdict import Outcome, all_of
from derive.kernel import Given, Rule
from derive.methods.analysis.convergence import pieces
from derive.methods.analysis.explicit import vanishes
from derive.methods.analysis.jets import Jet, Over, explicit_symbols, in_jets, terms, total
from derive.methods.analysis.reading import Case, Reading, by_cases, confirmed_zero, shown_zero, typed
from derive.methods.analysis.region import Region, instances
from derive.methods.analysis.signs import REAL, ZERO

__all__ = ["by_reflection"]


def by_reflection(*lines: str) -> Rule:
    """An equation follows once each integral of an even function is taken over half its range, and of an odd one is 0.

    An integral is reflected in the middle of its range, and an average over a period in the origin. The lines give the
    parities of the generic functions, as in `Eq(f(-x), f(x))`.
    """

    def check(statement: Any, given: Given) -> Outcome:
        averages = [average for average in typed(statement, given).atoms(Average) if average.periodic]

        def argument(case: Case) -> Outcome:
            reading = Reading(given, case, {average: _centred(average) for average in averages})
            return all_of(_zero(residual, reading) for residual in reading.residuals(case[0]))

        return by_cases(statement, given, argument)

    return Rule("even and odd integrands", check, lines)


def _centred(average: Average) -> Any:
    """The average, as an integral over the period whose middle is the origin."""
    limits = [(coordinate, -high / 2, high / 2) for coordinate, _, high in average.cell]
    volume = sp.Mul(*(high for _, _, high in average.cell))

    def meaning(value: Any) -> sp.Expr:
        if not isinstance(value, sp.Expr) or explicit_symbols(in_jets(value)) & {limit[0] for limit in limits}:
            return average.rule(value)  # type: ignore[misc]
        return sp.Integral(value, *limits) / volume

    return meaning


def _zero(residual: sp.Expr, reading: Reading) -> Outcome:
    return confirmed_zero(residual, reading, lambda: shown_zero(_folded(residual, reading.region), reading.region))


def _folded(value: sp.Expr, region: Region) -> sp.Expr:
    """Term by term, from the outermost integral inwards."""
    return total(terms(value)).xreplace({integral: _halved(integral, region) for integral in pieces(value)})


def _halved(integral: Over, region: Region) -> sp.Expr:
    variable, (low, high) = sp.Dummy(real=True), integral.ends
    middle = sp.S.Zero if (low, high) == (-sp.oo, sp.oo) else (low + high) / 2
    inside = region.between(variable, low, high)
    body = _folded(integral.at(variable), inside)
    if not middle.is_infinite:
        mirror = {variable: 2 * middle - variable}
        calls = (call for call in body.atoms(Jet) if call.has(variable))
        image = body.xreplace(mirror | {call: _image(call, call.xreplace(mirror), inside) for call in calls})
        if vanishes(body - image, inside):
            return 2 * Over(body, variable, middle, high)
        if vanishes(body + image, inside) and _has_no_pole(body, variable, inside):
            return sp.S.Zero
    return Over(body, variable, low, high)


def _has_no_pole(body: sp.Expr, variable: sp.Symbol, region: Region) -> bool:
    """Across a pole, only the principal value is zero."""
    return all(region.is_smooth(part, variable) or region.signs(part, 1) <= REAL for part in sp.Mul.make_args(body))


def _image(call: Jet, reflected: Jet, region: Region) -> sp.Expr:
    """The reflected function, as plus or minus itself if a line says so."""
    for found in (
        instance for fact in region.facts if fact.signs == ZERO for instance in instances(fact, reflected, region)
    ):
        for sign in (1, -1):
            if any(terms(found) == terms(side * (reflected - sign * call)) for side in (1, -1)):
                return sign * call
    return reflected
