"""§4.2: the four sides of the quarter-cell, in the boundary layer's coordinates.

Each check works out some lines from the ones that its claim uses, and the judge decides the claim from those alone.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp

from derive.calculus import At, D, For, Within, big_o, components, definitions, dot, grad, interval, norm, x, y
from derive.judge import Premise, decide
from derive.kernel import Given, Outcome, residual, undecided
from derive.paper.notation import Theta, along_path, circulation, epsilon, layer, sigma, u, zeta

CORNERS = [sp.Matrix(corner) * sp.pi for corner in [(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)]]
WALL_VALUES = (layer(sigma, 0), At(D(layer, zeta), (sigma, zeta), (sigma, 0)))
run = sp.Symbol("l", positive=True)


class Side(NamedTuple):
    """`points` gives x and y in terms of the distance `run` from its first corner, and σ goes from `start` to `end`."""

    points: dict[sp.Symbol, sp.Expr]
    start: sp.Expr
    end: sp.Expr


def _from(lines: Any, statement: Any, step: str) -> Outcome:
    lines = list(lines)
    return decide(statement, [Premise("derived", line) for line in lines]).after(step, tuple(lines))


def rate_of_sigma(statement: Any, given: Given) -> Outcome:
    """Along the flow, ∫ dl f changes at the rate |u| f."""
    formula, letter = definitions(given["4.19"])[sigma], sp.Dummy()
    slope = components(formula, {along_path: lambda _: letter}) / letter
    if not slope.is_number:
        return undecided("σ is not a multiple of one integral along the path")
    rate = components(formula, {along_path: lambda integrand: integrand * components(norm(u))})
    return _from([sp.Eq(dot(u, grad(circulation)), rate, evaluate=False)], statement, "The integral is differentiated:")


def sides(given: Given) -> Iterator[Side]:
    """Clockwise from the origin, where σ is 0. The flow must run along each, so that its rate of σ gives the slope."""
    flow, along, start = definitions(given["4.1"]), components(circulation), sp.S.Zero
    law, slopes = residual(given["sigma-rate"], flow), sp.Matrix(sp.symbols("p q", cls=sp.Dummy))
    law = law.xreplace({along.diff(x): slopes[0], along.diff(y): slopes[1]})
    for first, last in pairwise(CORNERS):
        direction = (last - first) / sp.pi
        points = dict(zip((x, y), first + run * direction, strict=True))
        (slope,) = sp.solve(law.subs(points), abs(direction).dot(slopes))
        gain = sp.integrate(sum(direction) * slope, run)
        if gain.free_symbols != {run} or sp.expand(gain.diff(run) - sum(direction) * slope) != 0:
            raise ValueError("a side of the square is not a streamline")
        yield Side(points, start, start := start + gain.subs(run, sp.pi) - gain.subs(run, 0))


def corners(statement: Any, given: Given) -> Outcome:
    ends = zip(CORNERS[1:-1], sides(given), strict=False)
    lines = (sp.Eq(circulation(*corner), side.end, evaluate=False) for corner, side in ends)
    return _from(lines, statement, "The slope of σ is integrated along each side:")


def on_the_walls(statement: Any, given: Given) -> Outcome:
    step = "The ansatz is put into (4.16). On each side, the terms of leading order in ε are a multiple of"
    return _from(_walls(given), statement, step)


def _walls(given: Given) -> Iterator[For]:
    ansatz = definitions(given["layer-expansion"])[Theta].xreplace({big_o(epsilon): 0})
    flow = definitions(given["4.1"]) | {Theta: ansatz}
    for side in sides(given):
        for condition in given["4.16"].args:
            formula, coordinates, point = condition.lhs.args
            fixed = {z: place for z, place in zip(coordinates, point, strict=True) if z != place}
            if isinstance(condition, sp.Eq) and len(fixed) == 1 and fixed.items() <= side.points.items():
                on_it = components(At(formula - condition.rhs, coordinates, point), flow)
                on_it = sp.expand(on_it.xreplace({components(circulation(*point)): sigma}))
                leading = (
                    on_it.coeff(epsilon, -1).as_independent(sigma, as_Add=False)[1] if on_it.has(epsilon) else on_it
                )
                leading = leading.xreplace({components(value): value for value in WALL_VALUES})
                yield For(sp.Eq(leading, 0, evaluate=False), Within(sigma, interval(side.start, side.end)))
