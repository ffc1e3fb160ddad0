"""Inequalities from the signs of factors, of integrands and of derivatives."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from derive.calculus import All, For, components, x, y
from derive.calculus.nodes import Applied
from derive.calculus.streamlines import Contour
from derive.calculus.tensors import each
from derive.judge import decide
from derive.judge.verdict import Evidence, Outcome, holds, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.explicit import judged
from derive.methods.analysis.jets import Jet, Over, Unreadable, in_jets, ordinary
from derive.methods.analysis.reading import Case, Reading, by_cases, contours_in
from derive.methods.analysis.region import Region, rewritten
from derive.methods.analysis.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, Signs

__all__ = ["by_signs"]

_ASSUMPTIONS = {POSITIVE: "positive", NEGATIVE: "negative", NONNEGATIVE: "nonnegative", NONPOSITIVE: "nonpositive"}


def by_signs(*lines: str) -> Rule:
    """An inequality, ≠, or `sign(f) = ±1` follows from the signs that these lines and the conditions give.

    A product has the sign of its factors, and an integral or an average that of its integrand. A function that rises
    with a variable lies between its values at the ends of that variable's range.
    """

    def check(statement: Any, given: Given) -> Outcome:
        contours = [op for op in contours_in(statement, given) if op != op.family.below]

        def argument(case: Case) -> Outcome:
            relation, known = _as_inequality(case[0]), Reading(given, case)
            reading = Reading(given, case, {op: _signed(op, known) for op in contours}) if contours else known
            ((margin, allowed),) = reading.margins(relation)
            region = reading.region
            if region.signs(margin) <= allowed or _with_integrands_judged(margin, region).signs(margin) <= allowed:
                return holds(Evidence.EXACT).after("The left side less the right has that sign:", ordinary(margin))
            if not region.signs(margin) & allowed:  # the lines named exclude it, so the earlier ones cannot mend it
                whole = For(case[0], All(*case[1])) if case[1] else case[0]
                return decide(whole, given.premises(), given.all_conditions)
            return undecided("the sign does not follow from those of its factors, integrands and derivatives")

        return by_cases(statement, given, argument)

    return Rule("signs", check, lines)


def _as_inequality(relation: Any) -> Any:
    if not isinstance(relation, sp.Eq):
        return relation
    left, right = relation.args
    is_sign = isinstance(left, sp.sign) or (isinstance(left, Applied) and left.operator.rule is sp.sign)
    if not is_sign or components(right) not in (1, -1):
        raise Unreadable("of equations, this rule reads only sign(f) = 1 and sign(f) = −1")
    return (sp.Gt if components(right) == 1 else sp.Lt)(left.args[-1], 0, evaluate=False)


def _signed(contour: Contour, reading: Reading) -> Callable[..., Any]:
    """An integral round a streamline or inside it, as a function of the level that has the sign of its integrand."""
    stream = reading.value(contour.family.stream)
    region = reading.region.without(x).without(y)
    if contour != contour.family.inside:
        region = region.where((stream.diff(x) ** 2 + stream.diff(y) ** 2, POSITIVE))

    def one(integrand: sp.Expr, level: sp.Expr) -> sp.Expr:
        signs = region.signs(in_jets(integrand))
        parameters = sorted(integrand.free_symbols - {x, y}, key=str)
        declared = {_ASSUMPTIONS.get(signs, "real"): True}
        return sp.Function(f"{contour.name}({integrand})", **declared)(level, *parameters)

    return lambda value, level: each(lambda integrand: one(integrand, level), value)


def _with_integrands_judged(margin: sp.Expr, region: Region) -> Region:
    """With the sign of each explicit integral whose integrand the judge can show to keep one."""
    found: list[tuple[sp.Expr, Signs]] = []

    def note(part: Any, here: Region) -> sp.Expr:
        if isinstance(part, Over) and here == region and not part.args[0].has(Jet, Over):
            body, variable, low, high = part.args
            inside = region.between(variable, low, high)
            relations = (sp.Gt, POSITIVE), (sp.Lt, NEGATIVE), (sp.Ge, NONNEGATIVE), (sp.Le, NONPOSITIVE)
            if region.signs(high - low) == POSITIVE:
                proved = (signs for kind, signs in relations if judged(kind(body, 0, evaluate=False), inside))
                found.extend((part, signs) for signs in [next(proved, None)] if signs)
        return part

    rewritten(margin, region, note)
    return region.where(*found)
