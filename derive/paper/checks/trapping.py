"""The flow that traps heavy particles: an interval proof of its shape, and three confirmations of its effect."""

from typing import Any

import numpy as np
import sympy as sp
from flint import arb, fmpq

from derive.calculus import components, x, y
from derive.kernel import (
    Evidence,
    Given,
    Outcome,
    Witness,
    all_of,
    equal,
    holds,
    refuted,
    remembered,
    reused,
    undecided,
)
from derive.paper.checks.flow_evidence import (
    CELL_RTOL,
    QUARTER,
    at_finite_peclet,
    factor,
    flow_of,
    law_by_simulation,
    measured,
    parameters,
    potential,
    roots_of_b,
    rounds_to,
    solved,
    stream_of,
)
from derive.paper.checks.flow_witnesses import Array, integrands, potential_by_rays
from derive.paper.notation import Z, alpha, density, level, psi
from derive.paper.notation_of_flows import lowest, slope
from derive.paper.notation_of_limits import F

GATHERING_TOLERANCE = 0.1
_MAX_BOXES = 20_000
_s, _t = sp.symbols("s t", positive=True)


def simulation_settings(full: bool) -> tuple[float, float]:
    """Pe, and the relative half-width asked of each run."""
    return (1000.0, 0.05) if full else (300.0, 0.1)


def one_vortex(statement: Any, given: Given) -> Outcome:
    at_rest, place = statement.args
    stream, point = stream_of(given, "trapping-flow"), components(place.rhs)
    centre = {x: sp.pi / 2, y: sp.pi / 2}
    return all_of(
        equal(components(at_rest.lhs, {psi: stream}).subs(centre), at_rest.rhs),
        equal(components(place.lhs), [x, y]),
        (equal(found, centre[name]) for name, found in zip((x, y), point, strict=True)),
        no_other_stagnation(stream),
    )


@reused
def no_other_stagnation(stream: sp.Expr) -> Outcome:
    """With ψ = P(s, t), s = sin x and t = sin y, the gradient is (t A cos x, s B cos y) for polynomials A and B.

    Inside the quarter-cell s and t lie in (0, 1], and cos x vanishes only where s = 1. So the centre is the only
    stagnation point if A and B have no common zero in the unit square, B has none on s = 1, and A has none on t = 1.
    """
    sines = {call: sp.chebyshevt(call.args[0] / z, z) for z in (x, y) for call in _sines(stream, z)}
    signed = {call: (-1) ** (sp.degree(value) // 2) * value for call, value in sines.items()}
    polynomial = sp.expand(stream.xreplace(signed).xreplace({x: _s, y: _t}))
    restored = equal(polynomial.xreplace({_s: sp.sin(x), _t: sp.sin(y)}), stream)
    if not restored:
        return undecided("ψ is not a polynomial in sin x and sin y")
    A, B = (sp.Poly(sp.expand(polynomial.diff(own) / other), _s, _t) for own, other in ((_s, _t), (_t, _s)))
    if not (A(1, 1) > 0 and B(1, 1) > 0):
        return refuted("the centre is not a maximum with a definite Hessian")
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


@remembered
def _potentials(given: Given, id: str) -> list[tuple[Array, Array]]:
    """Tables of F, by following level sets and over rays from the centre."""
    stream = stream_of(given, id)
    return [potential(stream), potential_by_rays(stream, integrands(given, stream))]


def relabelled_second_flow(statement: Any, given: Given) -> Outcome:
    rate = components(given["relabelled-potential"].rhs, {slope: sp.sqrt(components(given["narrow-slope"].rhs))}).diff(
        level
    )
    weight = sp.lambdify(level, rate / components(given["inertial-potential"].rhs).diff(level))

    def found(levels: Array, values: Array) -> float:
        relabelled = np.cumsum(weight((levels[1:] + levels[:-1]) / 2) * np.diff(values))
        known = {
            "psi_2": roots_of_b(stream_of(given, "D1"))[1],
            "new_F": lambda at: np.interp(at, levels[1:], relabelled),
        }
        return measured(statement.lhs, known)

    return rounds_to(statement.rhs, *(found(*table) for table in _potentials(given, "D1")))


def least_potential(statement: Any, given: Given) -> Outcome:
    tables = _potentials(given, "trapping-flow")
    found = (components(statement.lhs, {lowest(F(level)): sp.Float(values.min())}) for _, values in tables)
    return rounds_to(statement.rhs, *map(float, found))


def inertial_factor(statement: Any, given: Given) -> Outcome:
    stream, table = stream_of(given, "trapping-flow"), _potentials(given, "trapping-flow")[1]
    line = (np.arange(400) + 0.5) * np.pi / 400
    heights = sp.lambdify((x, y), stream)(line[:, None], line[None, :])
    weight = sp.lambdify((alpha, level), components(given["z-as-average"].rhs.operands[0], {F: level}))
    traced = measured(statement.lhs, {"Z": lambda at: factor(stream, at)})
    averaged = measured(statement.lhs, {"Z": lambda at: weight(at, np.interp(heights, *table)).mean()})
    outcome = rounds_to(statement.rhs, traced, averaged)
    return outcome.after("Z comes from (4.9) along level sets, and again as an average over a grid, with F from rays.")


def cell_problem(statement: Any, given: Given) -> Outcome:
    stream, (pe, value) = stream_of(given, "trapping-flow"), parameters(given)
    known = at_finite_peclet(stream, pe, value)
    return all_of(rounds_to(part.rhs, measured(part.lhs, known), error=2 * CELL_RTOL) for part in statement.args)


def gathering(statement: Any, given: Given) -> Outcome:
    stream, (pe, value) = stream_of(given, "trapping-flow"), parameters(given)
    found, heights = solved(stream, pe, value).density, flow_of(stream).psi(QUARTER[None, :], QUARTER[:, None])
    levels, values = potential(stream)
    names = sp.symbols("found potential factor", real=True)
    meanings = dict(zip((density(x, y), F(psi), Z(alpha)), names, strict=True))
    sides = [components(side, meanings).subs(alpha, value) for side in statement.args]
    if any(side.atoms(sp.Function) - side.atoms(sp.exp) for side in sides):
        return refuted("it is not a formula for the density in F(ψ) and Z(α)")
    left, right = sp.lambdify(names, sides)(found, np.interp(heights, levels, values), factor(stream, value))
    gap, peak = float(np.abs(left - right).mean()), float(heights.flat[found.argmax()])
    if gap > GATHERING_TOLERANCE:
        return refuted(
            Witness("the mean distance from the cell problem's density is large", value=f"{gap:.3g}"), "numerical"
        )
    detail = (
        f"the cell problem's density, of mean 1, differs from this by {gap:.3f} on average; "
        f"it peaks at ψ = {peak:.2f}, and F is least at ψ = {levels[values.argmin()]:.2f}"
    )
    return holds(Evidence.NUMERICAL, detail)


def brownian_particles(statement: Any, given: Given) -> Outcome:
    (condition,), (pe, rtol) = given.conditions, simulation_settings(given.full)
    return law_by_simulation(statement, stream_of(given, "trapping-flow"), pe, float(condition.rhs), "brownian", rtol)


def langevin_particles(statement: Any, given: Given) -> Outcome:
    stream, rtol = stream_of(given, "trapping-flow"), simulation_settings(True)[1]
    return law_by_simulation(statement, stream, *parameters(given), "langevin", rtol)
