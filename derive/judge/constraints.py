"""A constraint is an evaluated formula, its *margin*, and the signs that it may have."""

from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from sympy.simplify.fu import TR8, TRpower

from derive.judge.algebra.inequalities import has_sign
from derive.judge.algebra.polynomials import numerator
from derive.judge.algebra.region import Region, common_signs, intersected
from derive.judge.algebra.signs import ANYTHING, REAL, ZERO, Signs, assumed
from derive.judge.jets import flat
from derive.judge.time_limit import attempt


class Constraint(NamedTuple):
    margin: sp.Expr
    signs: Signs

    @property
    def negated(self) -> "Constraint":
        return Constraint(self.margin, (ANYTHING if self.signs in (ZERO, ANYTHING - ZERO) else REAL) - self.signs)

    @property
    def strict(self) -> "Constraint":
        return Constraint(self.margin, self.signs - ZERO or ZERO)


@lru_cache(maxsize=512)
def regions(constraints: tuple[Constraint, ...]) -> list[Region]:
    """Regions of flat formulas that cover the points that meet the constraints. None if there are no such points."""
    facts = [(flat(margin), signs) for margin, signs in constraints if not signs >= REAL]
    symbols = sorted(set().union(*(margin.free_symbols for margin, _ in facts)), key=sp.default_sort_key)
    return intersected([Region((s, assumed(s)) for s in symbols if assumed(s) < REAL)], [facts])


def implied(constraint: Constraint, known: Iterable[Constraint]) -> bool:
    """Whether the known constraints are shown to leave the margin only these signs."""
    known, margin = tuple(known), flat(constraint.margin)
    if constraint in known or assumed(margin) <= constraint.signs:
        return True
    parts = regions(known)
    if common_signs(parts, margin) <= constraint.signs:
        return True
    is_worth_it = constraint.signs != ZERO and not margin.is_polynomial() and not margin.is_number
    return is_worth_it and bool(attempt(0.5, lambda: all(has_sign(margin, constraint.signs, r) for r in parts)))


def may_vanish(formula: sp.Expr) -> bool:
    """False only if its form shows that it cannot. SymPy is slow to find that it does not know."""
    if formula.is_Add and not all(term.is_number or assumed(term) < REAL for term in formula.args):
        return True
    return 0 in assumed(formula)


def real_parts(margin: sp.Expr) -> list[sp.Expr]:
    """The real and imaginary parts of a formula in real unknowns, or the formula itself if they are not plain."""
    if not margin.has(sp.I) or not all(symbol.is_real for symbol in flat(margin).free_symbols):
        return [margin]
    parts = attempt(2, lambda: sp.expand(margin).as_real_imag())
    return [margin] if parts is None or any(part.has(sp.re, sp.im, sp.arg, sp.atan2) for part in parts) else list(parts)


def coefficients(margin: sp.Expr, variables: Collection[sp.Symbol]) -> list[sp.Expr]:
    """Formulas free of the variables, whose vanishing is enough for the margin to vanish for all their values."""
    top = numerator(margin)
    if top.has(sp.sin, sp.cos):
        top = TR8(sp.expand(TRpower(top)))
    found: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(top)):
        constant, varying = term.as_independent(*variables, as_Add=False)
        found[varying] = found.get(varying, sp.S.Zero) + constant
    return [part for constant in found.values() for part in real_parts(constant) if part != 0]
