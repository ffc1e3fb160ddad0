"""Prove an equation by differentiating it, under the integral sign if need be, and checking it at one place."""

from dataclasses import replace
from typing import Any

import sympy as sp

from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.convergence import is_proper
from derive.methods.analysis.explicit import limit_at, tidied
from derive.methods.analysis.jets import Jet, Over, ordinary, terms
from derive.methods.analysis.reading import Case, Reading, by_cases, confirmed_zero, shown_zero
from derive.methods.analysis.region import Region
from derive.methods.analysis.signs import NONZERO, POSITIVE

__all__ = ["by_differentiation"]


def by_differentiation(variable: sp.Symbol, *lines: str, at: Any, factor: Any = 1, products: Any = ()) -> Rule:
    """The two sides agree where the variable is `at`, and `factor` times their difference does not change with it.

    `at` lies in the variable's range or at one end of it, which may be infinite. `factor` is an integrating factor,
    and must not vanish. `products` are candidates for a primitive of the differentiated integrand.
    """
    if not isinstance(variable, sp.Symbol) or variable.is_integer:
        raise ValueError("an equation is differentiated by a symbol that is free to vary")

    def check(statement: Any, given: Given) -> Outcome:
        def argument(case: Case) -> Outcome:
            reading = Reading(given, case)
            region, weight, place = reading.region, reading.value(factor), reading.value(at)
            if not region.signs(weight) <= NONZERO:
                return undecided("the integrating factor was not shown to differ from zero")
            residuals = reading.residuals(case[0])
            stated = {part for residual in residuals for part in sp.Tuple(*terms(residual)).atoms(Over)}
            if not all(p in stated or is_proper(p, region) for p in sp.Tuple(*terms(weight)).atoms(Over)):
                return undecided("an integral in the integrating factor was not shown to converge")
            names = {integral.args[1].name for residual in residuals for integral in residual.atoms(Over)}
            hints = [sp.Lambda(s, p) for p in map(reading.value, products) for s in p.free_symbols if s.name in names]
            return all_of(
                confirmed_zero(r, reading, lambda r=r: _constant(weight * r, variable, place, region, hints))  # type: ignore[misc]
                for r in residuals
            )

        return by_cases(statement, given, argument)

    return Rule("differentiation, and one value", check, lines)


def _constant(value: sp.Expr, variable: sp.Symbol, place: sp.Expr, region: Region, hints: list[sp.Lambda]) -> Outcome:
    (low, from_low), (high, from_high) = region.bounds(variable)
    # Only the range of the variable is kept: any other condition on it may fail on the way to the place.
    outside, free = region.without(variable), sp.Dummy(variable.name, real=True)
    closed = outside.where((free - low, from_low), (high - free, from_high))
    if any(end != place and outside.signs(gap) != POSITIVE for end, gap in ((low, place - low), (high, high - place))):
        return undecided(f"{place} was not shown to lie in the range of {variable}")
    if any(fact.value.has(variable) and variable not in fact.variables for fact in region.facts):
        return undecided(f"a line that is used may hold for only one value of {variable}")
    value = value.xreplace({variable: free})
    inside = closed.where(*((gap, POSITIVE) for end, gap in ((low, free - low), (high, high - free)) if end == place))
    if not inside.is_smooth(value, free):
        return undecided(f"the two sides were not shown to be smooth in {variable}")
    start = limit_at(value, free, place, "-" if place == high else "+", outside)
    if start is None or start.is_infinite:
        return undecided(f"the two sides were not evaluated at {variable} = {place}")
    slope = tidied(value.diff(free), inside)
    hints = [hint.xreplace({variable: free}) for hint in hints]
    if not (outcome := shown_zero(start, outside)):
        return undecided(f"the two sides were not shown to agree at {variable} = {place}")
    outcome = all_of(outcome, shown_zero(slope, inside, hints))
    if not outcome:
        return undecided(f"the derivatives of the two sides in {variable} were not shown to agree")
    outcome = outcome.after(f"The sides agree at {variable} = {place}, and this derivative is zero:", ordinary(slope))
    return replace(outcome, formal=any(_is_improper(part, free, inside) for part in value.atoms(Over)))


def _is_improper(integral: Over, parameter: sp.Symbol, region: Region) -> bool:
    """Whether Leibniz's rule needs a bound on this explicit integral that is not supplied."""
    return integral.args[0].has(parameter) and not integral.has(Jet) and not is_proper(integral, region)
