"""(5.4) against the cell problem and particles, and the streamlines of (D1) against two second witnesses."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import components, x, y
from derive.kernel import (
    Evidence,
    Given,
    Outcome,
    Witness,
    agrees,
    all_of,
    identity,
    holds,
    refuted,
    remembered,
    reused,
    undecided,
)
from derive.paper.checks.flow_evidence import (
    CELL_RTOL,
    LARGE_PE,
    LARGE_PE_RTOL,
    Stream,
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
    solved_ratio,
    stream_of,
)
from derive.paper.checks.flow_witnesses import Integrands, by_rays, integrands, potential_by_rays, shift_per_orbit
from derive.paper.notation import alpha, epsilon, psi, u, u_e
from derive.paper.notation_of_flows import turning

UNEQUAL_SIDES = "sin x sin y (1 + cos(x)/2)"
MORE_FLOWS = ("sin x sin 2y", "sin x sin y + 3/5 sin 3x sin y")  # oblong cells; two vortices in each cell
WEAK = sp.Rational(1, 10**5)  # ε², where orbits are integrated
LEVELS = tuple(float(level) for level in (np.arange(40) + 0.5) / 40)


def simulation_rtol(full: bool) -> float:
    return 0.02 if full else 0.07


def general_law(statement: Any, given: Given) -> Outcome:
    stream = stream_of(given, "D1")
    cases: list[tuple[Stream, float]] = [(stream, -5.0), (stream, 5.0), (UNEQUAL_SIDES, 2.0)]
    cases += [(other, 2.0) for other in MORE_FLOWS if given.full]
    outcome = all_of(_law_at(statement, other, LARGE_PE, value) for other, value in cases)
    if not outcome:
        return outcome
    gaps = [solved_ratio(stream, pe, 5.0) * factor(stream, 5.0) - 1 for pe in (1e2, 1e3, LARGE_PE)]
    noise = 2 * LARGE_PE_RTOL
    if not all(abs(later) < abs(earlier) / 10**0.5 for earlier, later in pairwise(gaps)):
        return undecided("the gap between the two sides does not fall as fast as Pe^(−1/2)")
    shown = ", ".join(f"{abs(gap):.2%}" if abs(gap) > noise else f"under {noise:.2%}" for gap in gaps)
    return outcome.after(f"For (D1) at α = 5 and Pe = 100, 1000 and 10000, the two sides differ by {shown}.")


def _law_at(statement: Any, stream: Stream, pe: float, value: float) -> Outcome:
    known = {
        "Pe": pe,
        "alpha": value,
        "D_of": lambda *at: solved(stream, *at).value,
        "Z": lambda at: factor(stream, at),
    }
    if any(measured(call.args[0], known) <= 0 for side in statement.args for call in _calls(side, "D_of")):
        return refuted(Witness("it asks for D at a Péclet number that is not positive", point={alpha: value}))
    left, right = (measured(side, known) for side in statement.args)
    step = f"For ψ = {flow_of(stream)} at α = {value:g}, Pe = {pe:g}: {left:.5g} against {right:.5g}."
    return agrees(right, left, 3, {alpha: sp.Integer(value)}).after(step)


def _calls(side: Any, name: str) -> list[Any]:
    return [call for call in components(side).atoms(sp.Function) if call.func.__name__ == name]


def finite_peclet(statement: Any, given: Given) -> Outcome:
    known = at_finite_peclet(stream_of(given, "D1"), *parameters(given))
    return rounds_to(statement.rhs, measured(statement.lhs, known), error=2 * CELL_RTOL)


def simulated_law(statement: Any, given: Given) -> Outcome:
    stream = stream_of(given, "D1")
    return law_by_simulation(statement, stream, *parameters(given), "brownian", simulation_rtol(given.full))


@remembered
def _streamlines(given: Given) -> tuple[sp.Expr, Integrands]:
    stream = stream_of(given, "D1")
    return stream, integrands(given, stream)


@reused
def _flux(stream: sp.Expr, parts: Integrands, level: float) -> float:
    return float(by_rays(stream, parts, level)[1, 0])


def _sign_changes(function: Callable[[float], float]) -> list[float]:
    from scipy.optimize import brentq

    return [
        brentq(function, *ends, xtol=1e-8) for ends in pairwise(LEVELS) if function(ends[0]) * function(ends[1]) < 0
    ]


def _named_roots(stream: sp.Expr) -> dict[str, float]:
    return dict(zip(("psi_1", "psi_2"), roots_of_b(stream), strict=True))


def root(statement: Any, given: Given) -> Outcome:
    stream, parts = _streamlines(given)
    traced = _named_roots(stream)
    witnessed = dict(zip(traced, _sign_changes(lambda level: _flux(stream, parts, level)), strict=True))
    outcome = rounds_to(statement.rhs, measured(statement.lhs, traced), measured(statement.lhs, witnessed))
    return outcome.after("b is integrated by following level sets, and again over rays from the centre.")


def _branches(statement: Any, roots: dict[str, float], judge: Callable[[Any, float], Outcome]) -> Iterator[Outcome]:
    """Judge each `For` at the sample levels in its range, which must be a range of streamlines."""
    for branch in statement.args:
        low, high = (measured(end, roots) for end in branch.rhs.rhs.operands)
        if not 0 <= low < high <= 1:
            yield refuted(f"({low:.3g}, {high:.3g}) is not a range of the streamlines of a quarter-cell")
        yield from (judge(branch.lhs, level) for level in LEVELS if low < level < high)


def signs_of_b(statement: Any, given: Given) -> Outcome:
    stream, parts = _streamlines(given)

    def judge(equation: Any, level: float) -> Outcome:
        known = {"psi": level, "b": lambda at: _flux(stream, parts, at)}
        if measured(equation.lhs, known) == measured(equation.rhs, known):
            return holds(Evidence.NUMERICAL, f"rays give these signs on {len(LEVELS)} streamlines")
        return refuted(f"b({level}) = {_flux(stream, parts, level):.4g}", Evidence.NUMERICAL)

    return all_of(_branches(statement, _named_roots(stream), judge))


def sense_of_rotation(statement: Any, given: Given) -> Outcome:
    """The exact circulation round each quarter-cell. Its streamlines are nested, and all turn alike."""
    stream = stream_of(given, "D1")
    across, up = components(u, given.definitions("velocity", "D1"))
    cells = flow_of(stream).cells

    def judged(cell: Any) -> Outcome:
        (centre,) = cell.centres
        left, bottom = (sp.pi * int(place // np.pi) for place in (centre.x, centre.y))
        right, top = left + sp.pi, bottom + sp.pi
        circulation = _integral(across.subs(y, bottom) - across.subs(y, top), x, left, right)
        circulation += _integral(up.subs(x, right) - up.subs(x, left), y, bottom, top)
        height = stream.subs({x: left + sp.pi / 2, y: bottom + sp.pi / 2})
        traced = cell.circulation * (1 if cell.counterclockwise else -1)
        return all_of(identity(statement, {turning: circulation, psi: height}), agrees(traced, float(circulation), 8))

    return all_of(map(judged, cells))


def _integral(waves: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    primitive = sp.Add(*(sp.integrate(term, variable) for term in sp.Add.make_args(sp.expand(waves))))
    return primitive.subs(variable, high) - primitive.subs(variable, low)


@remembered
def _effective_velocity(given: Given, value: int) -> tuple[sp.Expr, ...]:
    field = components(u_e, given.definitions("4.1", "D1"))
    return tuple(part.subs({alpha: value, epsilon: sp.sqrt(WEAK)}) for part in field)


def drift_per_orbit(statement: Any, given: Given) -> Outcome:
    stream, parts = _streamlines(given)

    def judged(value: int, level: float) -> Outcome:
        known = {
            "alpha": value,
            "epsilon": float(WEAK) ** 0.5,
            "psi": level,
            "b": lambda at: _flux(stream, parts, at) if 0 < at < 1 else 0.0,
            "shift": shift_per_orbit(stream, _effective_velocity(given, value), level),
        }
        return agrees(measured(statement.rhs, known), measured(statement.lhs, known), 2, {alpha: value})

    outcome = all_of(judged(value, level) for value in (2, -3) for level in LEVELS[2::8])
    return outcome.after(f"Orbits of the effective velocity are integrated with ε² = {float(WEAK):g}.")


def attracting_streamline(statement: Any, given: Given) -> Outcome:
    stream, field = stream_of(given, "D1"), _effective_velocity(given, 2)
    roots = _named_roots(stream)
    cycles = [0.0, *_sign_changes(lambda level: shift_per_orbit(stream, field, level)), 1.0]

    def judge(limit: Any, level: float) -> Outcome:
        if shift_per_orbit(stream, field, level) > 0:
            fate = min(cycle for cycle in cycles if cycle > level)
        else:
            fate = max(cycle for cycle in cycles if cycle < level)
        if abs(measured(limit.lhs, {"psi": fate}) - measured(limit.rhs, roots)) < 1e-4:
            return holds(Evidence.NUMERICAL, "the return map's fixed points agree with the roots of b to 4 decimals")
        return refuted(f"a particle that starts at ψ = {level} ends at ψ = {fate:.4f}", Evidence.NUMERICAL)

    outcome = all_of(_branches(statement, roots, judge))
    return outcome.after("Orbits of the effective velocity, with no averaging, give a return map of the line x = π/2.")


def still_enhanced(statement: Any, given: Given) -> Outcome:
    stream, parts = _streamlines(given)
    levels, values = potential_by_rays(stream, parts)
    if flow_of(stream).trapping.trapped or values[levels > 0].min() <= 0:
        return refuted("F is negative somewhere, so Z exceeds 1 for large α", Evidence.NUMERICAL)
    for value in (-5.0, -0.1, 0.1, 5.0, 1000.0):
        known = {"alpha": value, "Z": lambda at: factor(stream, at)}
        if measured(statement.lhs, known) != measured(statement.rhs, known):
            return refuted(f"Z({value:g}) = {factor(stream, value):.6g}", Evidence.NUMERICAL)
    return holds(Evidence.NUMERICAL, "two computations find F = ∫ b/a dψ positive throughout, so Z decreases for all α")


def escape_barrier(statement: Any, given: Given) -> Outcome:
    stream, parts = _streamlines(given)

    def barrier(table: Any) -> float:
        return measured(statement.lhs, _named_roots(stream) | {"F": lambda at: np.interp(at, *table)})

    return rounds_to(statement.rhs, barrier(potential(stream)), barrier(potential_by_rays(stream, parts)))
