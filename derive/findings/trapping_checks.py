"""An interval proof that a flow has one vortex in each quarter-cell, and the values that only trapping needs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, fmpq

from derive.calculus import components, grad, norm, x, y
from derive.findings.criterion import new_F, slope
from derive.judge import decide
from derive.kernel import Evidence, Given, Outcome, holds, reused, undecided
from derive.methods import computed
from derive.paper.flow_values import QUARTER, Values, by_level_sets, solved, stream_of
from derive.paper.notation import Pe, a, alpha, b, density, level, position, psi
from derive.paper.notation_of_flows import Iff
from derive.paper.notation_of_limits import F

_MAX_BOXES = 20_000
_s, _t = sp.symbols("s t", positive=True)


def one_vortex(statement: Any, given: Given) -> Outcome:
    match statement:
        case Iff(args=(sp.Eq(args=(speed, 0)), sp.Eq(args=(here, place)))) if speed == norm(grad(psi)):
            if here == position and list(components(place)) == [sp.pi / 2, sp.pi / 2]:
                return no_other_stagnation(stream_of(given, "trapping-flow"))
    return undecided("this check shows only that the speed vanishes at the centre, and nowhere else")


@reused
def no_other_stagnation(stream: sp.Expr) -> Outcome:
    """With ψ = P(s, t), s = sin x and t = sin y, the gradient is (t A cos x, s B cos y) for polynomials A and B.

    Inside the quarter-cell s and t lie in (0, 1], and cos x vanishes only where s = 1. So the centre is the only
    stagnation point if A and B have no common zero in the unit square, B has none on s = 1, and A has none on t = 1.
    """
    sines = {call: sp.chebyshevt(call.args[0] / z, z) for z in (x, y) for call in _sines(stream, z)}
    signed = {call: (-1) ** (sp.degree(value) // 2) * value for call, value in sines.items()}
    polynomial = sp.expand(stream.xreplace(signed).xreplace({x: _s, y: _t}))
    restored = decide(sp.Eq(polynomial.xreplace({_s: sp.sin(x), _t: sp.sin(y)}), stream, evaluate=False))
    if not restored:
        return undecided("ψ is not a polynomial in sin x and sin y")
    A, B = (sp.Poly(sp.expand(polynomial.diff(own) / other), _s, _t) for own, other in ((_s, _t), (_t, _s)))
    if not (A(1, 1) > 0 and B(1, 1) > 0):
        return undecided("the centre is not a maximum with a definite Hessian")
    systems = [(A, B), (sp.Poly(B.as_expr().subs(_s, 1), _s, _t),), (sp.Poly(A.as_expr().subs(_t, 1), _s, _t),)]
    boxes = [_boxes_without_a_common_zero(system) for system in systems]
    if None in boxes:
        return undecided("interval arithmetic could not exclude another stagnation point")
    detail = f"ball arithmetic on {sum(filter(None, boxes))} boxes excludes every other point; the centre is a maximum"
    outcome = holds(Evidence.INTERVAL, detail)
    return outcome.after("With s = sin x and t = sin y, ∂ψ/∂x is t cos x times", A.as_expr())


def _sines(stream: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    return [call for call in stream.atoms(sp.sin) if call.has(variable)]


def _boxes_without_a_common_zero(system: tuple[sp.Poly, ...]) -> int | None:
    """How many boxes cover the unit square, with one polynomial proved non-zero on each; None if that fails."""
    forms = [[_terms(part) for part in (whole, whole.diff(_s), whole.diff(_t))] for whole in system]
    pending, count = [(0.5, 0.5, 0.5)], 0
    while pending:
        s, t, radius = pending.pop()  # Dyadic numbers, so exact in floating point.
        middle, box, reach = (arb(s), arb(t)), (arb(s, radius), arb(t, radius)), arb(0, radius)
        enclosures = (
            _at(value, *middle) + reach * _at(by_s, *box) + reach * _at(by_t, *box) for value, by_s, by_t in forms
        )
        if any(ball > 0 or ball < 0 for ball in enclosures):
            count += 1
        elif radius < 1e-9 or count > _MAX_BOXES:
            return None
        else:
            pending += [(s + i * radius / 2, t + j * radius / 2, radius / 2) for i in (-1, 1) for j in (-1, 1)]
    return count


def _terms(polynomial: sp.Poly) -> list[tuple[int, int, arb]]:
    return [(i, j, arb(fmpq(value.p, value.q))) for (i, j), value in polynomial.terms()]


def _at(terms: list[tuple[int, int, arb]], s: arb, t: arb) -> arb:
    return sum((value * s**i * t**j for i, j, value in terms), arb(0))


def relabelled(original: Values) -> Values:
    """The new potential, by weighing each step of the old one as the lines used say."""

    def values(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
        meanings = given.definitions("relabelled-potential") | {slope: sp.sqrt(components(given["narrow-slope"].rhs))}
        weight = sp.lambdify(level, components(new_F, meanings).diff(level) * components(a / b))
        known = original(given, at)

        def potential(end: float) -> float:
            levels = np.linspace(0, end, 2001)
            return weight((levels[1:] + levels[:-1]) / 2) @ np.diff([known[F](height) for height in levels])

        return known | {new_F: potential}

    return values


def _with_density(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    stream = stream_of(given, "trapping-flow")
    found = solved(stream, at[Pe], at[alpha]).density

    def on_grid(*point: float) -> float:
        return found[tuple(np.abs(QUARTER - place).argmin() for place in point[::-1])]

    return by_level_sets("trapping-flow")(given, at) | {psi: stream, density: on_grid}


_POINTS = [{x: sp.pi * i / 16, y: sp.pi * j / 16} for i in range(1, 8) for j in range(1, i + 1)]
gathering = computed(_with_density, rtol=0.1, atol=0.02, at=_POINTS)
