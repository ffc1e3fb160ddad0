"""A change of the variable of integration."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import sympy as sp

from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.explicit import limit_at, vanishes
from derive.methods.analysis.jets import Over, ordinary
from derive.methods.analysis.reading import Case, Reading, by_cases, confirmed_zero, shown_zero
from derive.methods.analysis.region import Region, rewritten
from derive.methods.analysis.signs import NONNEGATIVE, NONPOSITIVE

__all__ = ["by_substitution"]


def by_substitution(change: sp.Eq, *lines: str) -> Rule:
    """An equation between integrals follows when `change`, such as `Eq(x, sin(t))`, is put into the integrals over x.

    The formula must be smooth and monotonic in the new variable, and carry the new range onto the old. With
    `Eq(x, pi - x)` the new variable has the old name.
    """
    if not isinstance(change, sp.Eq) or not change.lhs.is_Symbol:
        raise ValueError("a substitution is written Eq(old variable, formula in the new one)")

    def check(statement: Any, given: Given) -> Outcome:
        def argument(case: Case) -> Outcome:
            reading = Reading(given, case)
            formula = reading.value(change.rhs)
            return all_of(_zero(r, change.lhs.name, formula, reading) for r in reading.residuals(case[0]))

        return by_cases(statement, given, argument)

    return Rule("substitution in an integral", check, lines)


def _zero(residual: sp.Expr, old: str, formula: sp.Expr, reading: Reading) -> Outcome:
    region = reading.region

    def argument() -> Outcome:
        changes = _changes(residual, old, formula, region)
        if not changes:
            return undecided(f"the substitution does not map a range smoothly, and one to one, onto that of {old}")
        # An integral that is carried into itself is equal to the mean of its two forms.
        choices = [changes, *({before: after} for before, after in changes.items() if len(changes) > 1)]
        choices += [{before: (before + after) / 2 for before, after in choice.items()} for choice in choices]
        for choice in choices:
            if outcome := shown_zero(residual.xreplace(choice), region):
                return outcome.after("The substitution gives", ordinary(changes[next(iter(choice))]))
        return outcome

    return confirmed_zero(residual, reading, argument)


def _changes(residual: sp.Expr, old: str, formula: sp.Expr, region: Region) -> dict[Over, sp.Expr]:
    """Each integral over the old variable, and the same in the new one."""
    integrals = sorted(residual.atoms(Over), key=sp.default_sort_key)
    names = {integral.args[1].name for integral in integrals}
    symbols = sorted(formula.free_symbols, key=str)
    new = [s for s in symbols if s.name in names] or [s for s in symbols if s not in residual.free_symbols]
    changes: dict[Over, sp.Expr] = {}

    def note(part: Any, here: Region) -> sp.Expr:
        if isinstance(part, Over) and part.args[1].name == old and len(new) == 1:
            variable = sp.Dummy(new[0].name, real=True)
            others = [integral.ends for integral in integrals if integral.args[1].name == new[0].name]
            image = formula.xreplace({new[0]: variable})
            found = (_changed(part, image, variable, ends, here) for ends in _ranges(part, image, variable, others))
            if (after := next((after for after in found if after is not None), None)) is not None:
                changes[part] = after
        return part

    rewritten(residual, region, note)
    return changes


def _ranges(integral: Over, image: sp.Expr, variable: sp.Symbol, others: list[Any]) -> Iterator[tuple[Any, Any]]:
    """Ranges that the new variable might have. None of them is trusted."""
    yield from others
    try:
        ends: list[Any] = [[] if end.is_infinite else sp.solve(image - end, variable) for end in integral.ends]
    except NotImplementedError:
        return
    yield from product(*([*found, sp.S.Zero, sp.oo, -sp.oo, sp.pi / 2, -sp.pi / 2, sp.S.One] for found in ends))


def _changed(integral: Over, image: sp.Expr, variable: sp.Symbol, ends: Any, region: Region) -> sp.Expr | None:
    low, high = ends if region.signs(ends[1] - ends[0]) <= NONNEGATIVE else ends[::-1]
    if low == high or not region.signs(high - low) <= NONNEGATIVE:
        return None
    inside, slope = region.between(variable, low, high), image.diff(variable)
    if not (inside.signs(slope) <= NONNEGATIVE or inside.signs(slope) <= NONPOSITIVE):
        return None
    if not inside.is_smooth(image, variable):
        return None
    reached = [limit_at(image, variable, low, "+", region), limit_at(image, variable, high, "-", region)]
    for sign in (1, -1) if None not in reached else ():
        pairs = zip(reached[::sign], integral.ends, strict=True)
        if all(a == b or (not sp.Tuple(a, b).has(sp.oo, -sp.oo) and vanishes(a - b, region)) for a, b in pairs):
            return sign * Over(integral.at(image) * slope, variable, low, high)
    return None
