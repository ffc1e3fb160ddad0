"""Which integrals may be taken to converge.

An integral is split term by term, and its pieces may diverge where the whole does not, as in ∫ [f(x + 1) − f(x)] dx.
Linearity and the fundamental theorem are still right if all the pieces are cut off at one place. A law that moves the
cut-off, such as a shift of the variable, is right only for a piece that converges.
"""

import sympy as sp

from derive.methods.analysis.explicit import decays
from derive.methods.analysis.jets import Jet, Over, terms
from derive.methods.analysis.region import Region
from derive.methods.analysis.signs import NONNEGATIVE


def is_proper(integral: Over, region: Region) -> bool:
    return not any(end.is_infinite for end in integral.ends) and _is_smooth_to_its_ends(integral, region)


def converges(value: sp.Expr, region: Region) -> bool:
    """Whether each piece is proper, or dies out, or is part of an integral that the claim states on its own."""
    return all(
        is_proper(piece, region)
        or (decays(piece.args[0], piece.args[1], region) and _is_smooth_to_its_ends(piece, region))
        or any(_is_part(piece, whole, region) for whole in region.convergent)
        for piece in pieces(value)
    )


def pieces(value: sp.Expr) -> list[Over]:
    """The outermost integrals of its expansion."""
    return [factor for product in terms(value) for factor in sp.Mul.make_args(product) if isinstance(factor, Over)]


def may_exchange(outer: Over, inner: Over, region: Region) -> bool:
    """Whether Fubini's theorem applies. Out to infinity, generic functions are taken to be absolutely integrable."""
    closed = region.between(outer.args[1], *outer.ends, NONNEGATIVE).between(inner.args[1], *inner.ends, NONNEGATIVE)
    body = outer.args[0] / inner * inner.args[0]
    is_finite = not any(end.is_infinite for end in (*outer.ends, *inner.ends))
    return (is_finite or body.has(Jet)) and all(closed.is_smooth(body, each.args[1]) for each in (outer, inner))


def _is_smooth_to_its_ends(integral: Over, region: Region) -> bool:
    body, variable, low, high = integral.args
    return region.between(variable, low, high, NONNEGATIVE).is_smooth(body, variable)


def _is_part(piece: Over, whole: Over, region: Region) -> bool:
    low, high = whole.ends
    return piece.at(whole.args[1]) == whole.args[0] and all(
        end in whole.ends or region.signs(end - low) | region.signs(high - end) <= NONNEGATIVE for end in piece.ends
    )
