"""The cellular flow's streamline integrals, reduced to elliptic ones by explicit substitutions."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from derive.calculus import Field, components, x, y
from derive.kernel import Given, Outcome, all_of, equal, holds, remembered, undecided
from derive.kernel.claim import Check
from derive.kernel.crosscheck import cross_checked, same_integrands, shown_zero
from derive.paper.checks.cellular import cell_side, stream_function, the_flow
from derive.paper.checks.streamlines import of_cell, speed
from derive.paper.notation import along_dl, along_ds, b, level, t, u

PARAMETER = 1 - level**2
_LETTERS = dict(zip((sp.sin(x), sp.sin(y), sp.cos(x), sp.cos(y)), sp.symbols("s_x s_y c_x c_y"), strict=True))


@dataclass(frozen=True)
class Reduction:
    """∮ds F = 4∫ (constant + slope cos²x) dx/√(sin²x − ψ²), over a quarter of the streamline."""

    constant: sp.Expr
    slope: sp.Expr
    proof: Outcome

    def over_x(self) -> sp.Expr:
        integrand = (self.constant + self.slope * sp.cos(x) ** 2) / sp.sqrt(sp.sin(x) ** 2 - level**2)
        return 4 * sp.Integral(integrand, (x, sp.asin(level), sp.pi / 2))

    def over_t(self) -> sp.Expr:
        numerator = self.constant + self.slope * PARAMETER * t**2
        return 4 * sp.Integral(numerator / (sp.sqrt(1 - t**2) * sp.sqrt(1 - PARAMETER * t**2)), (t, 0, 1))

    def closed(self) -> sp.Expr:
        """By definition, the numerator 1 gives K, and the numerator 1 − m t² gives E."""
        return 4 * ((self.constant + self.slope) * sp.elliptic_k(PARAMETER) - self.slope * sp.elliptic_e(PARAMETER))


@remembered
def reduction(given: Given, name: Field, definition: str) -> Reduction:
    flow, stream = the_flow(given), stream_function(given)
    pointwise = {along_ds: lambda value: value, along_dl: lambda value: value * speed(given, flow)}
    integrand = sp.cancel(components(given.definitions(definition)[name], flow | pointwise))

    sx, sy, cx, cy = _LETTERS.values()
    relations = [sx**2 + cx**2 - 1, sy**2 + cy**2 - 1, sp.expand_trig(stream).xreplace(_LETTERS) - level]
    basis = sp.groebner(relations, sx, sy, cx, cy, order="grevlex", domain=sp.QQ.frac_field(level))

    def on_streamline(formula: sp.Expr) -> sp.Expr:
        return basis.reduce(sp.expand(sp.expand_trig(formula).xreplace(_LETTERS)))[1]

    reduced = sp.Poly(on_streamline(integrand), sx, sy, cx, cy)
    constant, share = reduced.coeff_monomial(1), reduced.coeff_monomial(cx**2)
    linear = constant + share * (sp.cos(x) ** 2 + sp.cos(y) ** 2)
    images = ({x: y, y: x}, {x: sp.pi - x}, {y: sp.pi - y})
    proof = all_of(
        shown_zero(on_streamline(integrand - linear), "On a streamline, the integrand with respect to s is", linear),
        (shown_zero(stream.subs(image, simultaneous=True) - stream) for image in images),
        shown_zero(
            on_streamline(components(u, flow)[0] ** 2 - sp.sin(x) ** 2 + level**2),
            "By symmetry cos²y may be replaced by cos²x, and the streamline has four like quarters, on which dx/ds is",
            sp.sqrt(sp.sin(x) ** 2 - level**2),
        ),
    )
    return Reduction(constant, 2 * share, proof)


def _substitution() -> Outcome:
    """cos x = t√m takes dx/√(sin²x − ψ²) to Legendre's measure. Both are positive, so their squares are compared."""
    angle = sp.acos(sp.sqrt(PARAMETER) * t)
    measure = angle.diff(t) ** 2 / (sp.sin(angle) ** 2 - level**2)
    return all_of(
        shown_zero(angle.subs(t, 0) - sp.pi / 2),
        shown_zero(sp.sin(angle.subs(t, 1)) - level),
        shown_zero(measure * (1 - t**2) * (1 - PARAMETER * t**2) - 1, "x is replaced by", angle),
    )


def _along_real_streamlines(statement: Any, given: Given, definition: str) -> Outcome:
    return all_of(
        lines.agree(statement.rhs, statement.lhs, lines.meanings(given) | given.definitions(definition))
        for lines in of_cell(stream_function(given), cell_side(given))
    )


def over_x(statement: Any, given: Given) -> Outcome:
    def argument() -> Iterator[Outcome]:
        found = reduction(given, b, "A5")
        yield from (equal(statement.lhs, b), found.proof, same_integrands(components(statement.rhs), found.over_x()))

    return cross_checked(_along_real_streamlines(statement, given, "A5"), argument())


def over_t(statement: Any, given: Given) -> Outcome:
    def argument() -> Iterator[Outcome]:
        found = reduction(given, b, "A5")
        yield from (equal(statement.lhs, b), found.proof, _substitution())
        yield same_integrands(components(statement.rhs), found.over_t())

    return cross_checked(_along_real_streamlines(statement, given, "A5"), argument())


def closed_form(name: Field, definition: str) -> Check:
    def check(statement: Any, given: Given) -> Outcome:
        def argument() -> Iterator[Outcome]:
            found = reduction(given, name, definition)
            yield from (equal(statement.lhs, name), found.proof, _substitution())
            step = "The result is a sum of the integrals that define K and E:"
            yield shown_zero(components(statement.rhs) - found.closed(), step, found.over_t())

        return cross_checked(_along_real_streamlines(statement, given, definition), argument())

    return check


def positive_inside(given: Given, name: Field, definition: str) -> Outcome:
    """For 0 < ψ < 1, by the sign of the numerator of Legendre's form, which is linear in t² between 0 and 1."""
    found, gap = reduction(given, name, definition), sp.Symbol("gap", positive=True)
    ends = [sp.factor((found.constant + found.slope * PARAMETER * end).subs(level, 1 / (1 + gap))) for end in (0, 1)]
    if not (all(end.is_nonnegative for end in ends) and any(end.is_positive for end in ends)):
        return undecided(f"{name} was not shown to be positive")
    return found.proof and holds("exact").after(f"{name} is positive, as its integrand is:", found.over_t())
