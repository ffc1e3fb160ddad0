"""Second computations for a flow's streamlines, by rays and by orbits, which share no code with `numerics.flow`.

Both work in the quarter-cell [0, π]², for a flow with one maximum, at its centre.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from numpy.polynomial.chebyshev import Chebyshev, chebpts1

from derive.calculus import components, definitions, x, y
from derive.kernel import Given, remembered, reused
from derive.methods import NoValue
from derive.paper.flow_values import Array, Values, flow_of, roots_of_b, stream_of, tabulated
from derive.paper.notation import Z, a, along_dl, alpha, b, epsilon, psi, u, u_e
from derive.paper.notation_of_flows import fate, psi_1, psi_2, shift, turning

Pair = tuple[sp.Expr, sp.Expr]

CENTRE = np.pi / 2
RAYS = 1024
LEVELS = [float(level) for level in (np.arange(20) + 0.5) / 20]  # between which a change of sign is sought


def by_rays(id: str) -> Values:
    """b and its roots, F, and Z as a mean over a grid, from the integrands of (4.6) in the flow of a line."""

    def values(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
        stream, parts = stream_of(given, id), integrands(given, id)
        flux, table = partial(_flux, stream, parts), potential_by_rays(stream, parts)

        def factor(value: float) -> float:
            line = (np.arange(400) + 0.5) * np.pi / 400
            return np.exp(-value * np.interp(_compiled(stream, parts)[0](line[:, None], line), *table)).mean()

        roots = {psi_1: lambda: _roots(stream, parts)[0], psi_2: lambda: _roots(stream, parts)[1]}
        return {b: flux, Z: factor, **roots, **tabulated(*table)}

    return values


def by_orbits(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    """Orbits of the effective velocity of (D1), with no averaging, give a return map of the line x = π/2."""
    setting = stream_of(given, "D1"), _effective_velocity(given), at[alpha], at[epsilon]
    step = partial(_shift, *setting)

    def end(start: float) -> float:
        cycles = [0.0, *_cycles(*setting), 1.0]
        return min(c for c in cycles if c > start) if step(start) > 0 else max(c for c in cycles if c < start)

    return {shift: step, fate: end}


@remembered
def _effective_velocity(given: Given) -> Pair:
    return tuple(components(u_e, definitions(given["4.1"], given["D1"])))


def with_orbits(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    return by_rays("D1")(given, at) | by_orbits(given, at)


def with_roots(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    return dict(zip((psi_1, psi_2), roots_of_b(stream_of(given, "D1")), strict=True)) | by_orbits(given, at)


def round_the_sides(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    """The circulation round the quarter-cell of a point, by Gauss's rule on its four sides."""
    stream, (nodes, weights) = stream_of(given, "D1"), np.polynomial.legendre.leggauss(20)
    velocity = sp.lambdify((x, y), list(components(u, given.definitions("velocity", "D1"))))

    def circulation(*point: float) -> float:
        left, low = np.pi * (np.array(point) // np.pi)
        across, up = left + CENTRE * (nodes + 1), low + CENTRE * (nodes + 1)
        level_sides = velocity(across, low)[0] - velocity(across, low + np.pi)[0]
        return CENTRE * weights @ (level_sides + velocity(left + np.pi, up)[1] - velocity(left, up)[1])

    return {psi: stream, turning: circulation}


def from_the_cells(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    stream = stream_of(given, "D1")

    def circulation(*point: float) -> float:
        cell = min(
            flow_of(stream).cells, key=lambda cell: np.hypot(cell.centres[0].x - point[0], cell.centres[0].y - point[1])
        )
        return cell.circulation if cell.counterclockwise else -cell.circulation

    return {psi: stream, turning: circulation}


@remembered
def integrands(given: Given, id: str) -> Pair:
    """What (4.6) integrates over arclength to give a and b."""
    meanings = definitions(*given.statements("velocity", "4.6", id)) | {along_dl: lambda integrand, *level: integrand}
    return components(a, meanings), components(b, meanings)


def _integrals(stream: sp.Expr, parts: Pair, levels: Any) -> Array:
    """The rows a and b, by the trapezoidal rule in the polar angle. Each ray must cross a streamline once."""
    height, values = _compiled(stream, parts)
    even = (np.arange(RAYS) + 0.5) * 2 * np.pi / RAYS
    angle, crowding = even + 0.9 * np.sin(4 * even) / 4, 1 + 0.9 * np.cos(4 * even)  # dense towards the corners
    cos, sin, level = np.cos(angle), np.sin(angle), np.reshape(levels, (-1, 1))
    radius, step = np.zeros((len(level), RAYS)), CENTRE / np.maximum(abs(cos), abs(sin))

    def excess(distance: Array) -> Array:
        return height(CENTRE + distance * cos, CENTRE + distance * sin) - level

    for _ in range(18):
        step = step / 2
        radius += step * (excess(radius + step) > 0)
    inner, outer = excess(radius), excess(radius + step)
    radius += step * inner / (inner - outer)
    in_x, in_y, *found = values(CENTRE + radius * cos, CENTRE + radius * sin)
    descent = -(in_x * cos + in_y * sin)
    if not (descent > 0).all() or level.min() <= 0:
        raise NoValue("there is no star-shaped streamline at that level")
    return 2 * np.pi * np.mean(np.array(found) * radius * np.hypot(in_x, in_y) / descent * crowding, axis=2)


@cache
def _flux(stream: sp.Expr, parts: Pair, level: float) -> float:
    return float(_integrals(stream, parts, level)[1, 0])


@reused
def potential_by_rays(stream: sp.Expr, parts: Pair) -> tuple[Array, Array]:
    """Levels from the separatrix to the centre, and F = ∫ b/a dψ on them."""
    edges = float(stream.subs({x: sp.pi / 2, y: sp.pi / 2})) * np.r_[0, 1e-3, 4e-3, 0.016, np.arange(1, 17) / 16]
    levels, potential = [np.zeros(1)], [np.zeros(1)]
    for low, high in pairwise(edges):
        nodes = low + (high - low) * (chebpts1(9) + 1) / 2
        circulation, flux = _integrals(stream, parts, nodes)
        rise = Chebyshev.fit(nodes, flux / circulation, 8, domain=[low, high]).integ(lbnd=low)
        levels.append(np.linspace(low, high, 201)[1:])
        potential.append(potential[-1][-1] + rise(levels[-1]))
    return np.concatenate(levels), np.concatenate(potential)


@cache
def _roots(stream: sp.Expr, parts: Pair) -> list[float]:
    return _sign_changes(partial(_flux, stream, parts))


@cache
def _cycles(*setting: Any) -> list[float]:
    return _sign_changes(partial(_shift, *setting))


def _sign_changes(function: Callable[[float], float]) -> list[float]:
    from scipy.optimize import brentq

    brackets = [ends for ends in pairwise(LEVELS) if function(ends[0]) * function(ends[1]) < 0]
    return [brentq(function, *ends, xtol=1e-7) for ends in brackets]


@cache
def _shift(stream: sp.Expr, field: Pair, strength: float, small: float, level: float) -> float:
    """The change of ψ in one anticlockwise orbit of dx/dt = field, from the line x = π/2 back to it."""
    from scipy.integrate import solve_ivp
    from scipy.optimize import brentq

    if not 0 < level < 1:
        raise NoValue(f"no streamline has ψ = {level:g}")
    height, velocity = _compiled(stream, field, "math", (alpha, epsilon))
    point = [CENTRE, brentq(lambda at: height(CENTRE, at) - level, 0, CENTRE, xtol=1e-15)]
    for direction in (-1, 1):

        def crossing(time: float, at: Array) -> float:
            return at[0] - CENTRE

        crossing.terminal, crossing.direction = True, direction  # type: ignore[attr-defined]
        half = solve_ivp(
            lambda time, at: velocity(*at, strength, small)[2:],
            (0, 1e3), point, "DOP853", events=crossing, rtol=1e-12, atol=1e-13,
        )  # fmt: skip
        (point,) = half.y_events[0]
    return height(*point) - level


@cache
def _compiled(stream: sp.Expr, formulas: Pair, module: str = "numpy", others: Any = ()) -> tuple[Any, Any]:
    """Functions for ψ, and for its gradient followed by the formulas."""
    rest = [stream.diff(x), stream.diff(y), *formulas]
    return sp.lambdify((x, y), stream, module, cse=True), sp.lambdify((x, y, *others), rest, module, cse=True)
