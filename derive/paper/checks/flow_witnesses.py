"""Second witnesses for streamlines, which share no code with `numerics.flow`.

Both work in the quarter-cell [0, π]², for a flow with one maximum, at its centre.
"""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from numpy.polynomial.chebyshev import Chebyshev, chebpts1
from numpy.typing import NDArray

from derive.calculus import components, x, y
from derive.kernel import Given, reused
from derive.paper.notation import a, along_dl, b, psi

Array = NDArray[np.float64]
Integrands = tuple[sp.Expr, sp.Expr]

CENTRE = np.pi / 2
_RAYS = 1024


def integrands(given: Given, stream: sp.Expr) -> Integrands:
    """What (4.6) integrates over arclength to give a and b."""
    meanings = given.definitions("velocity", "4.6") | {along_dl: lambda integrand: integrand, psi: stream}
    return components(a, meanings), components(b, meanings)


def by_rays(stream: sp.Expr, parts: Integrands, levels: Any) -> Array:
    """The rows a and b, by the trapezoidal rule in the polar angle. Each ray must cross a streamline once."""
    height, values = _compiled(stream, parts)
    even = (np.arange(_RAYS) + 0.5) * 2 * np.pi / _RAYS
    angle, crowding = even + 0.9 * np.sin(4 * even) / 4, 1 + 0.9 * np.cos(4 * even)  # dense towards the corners
    cos, sin, level = np.cos(angle), np.sin(angle), np.reshape(levels, (-1, 1))
    radius, step = np.zeros((len(level), _RAYS)), CENTRE / np.maximum(abs(cos), abs(sin))
    for _ in range(36):
        step = step / 2
        radius += step * (height(CENTRE + (radius + step) * cos, CENTRE + (radius + step) * sin) > level)
    in_x, in_y, *found = values(CENTRE + radius * cos, CENTRE + radius * sin)
    descent = -(in_x * cos + in_y * sin)
    if not (descent > 0).all():
        raise ArithmeticError("a streamline is not star-shaped")
    return 2 * np.pi * np.mean(np.array(found) * radius * np.hypot(in_x, in_y) / descent * crowding, axis=2)


@reused
def potential_by_rays(stream: sp.Expr, parts: Integrands) -> tuple[Array, Array]:
    """Levels from the separatrix to the centre, and F = ∫ b/a dψ on them."""
    edges = float(stream.subs({x: sp.pi / 2, y: sp.pi / 2})) * np.r_[0, 1e-3, 4e-3, 0.016, np.arange(1, 17) / 16]
    levels, potential = [np.zeros(1)], [np.zeros(1)]
    for low, high in pairwise(edges):
        nodes = low + (high - low) * (chebpts1(9) + 1) / 2
        circulation, flux = by_rays(stream, parts, nodes)
        rise = Chebyshev.fit(nodes, flux / circulation, 8, domain=[low, high]).integ(lbnd=low)
        levels.append(np.linspace(low, high, 201)[1:])
        potential.append(potential[-1][-1] + rise(levels[-1]))
    return np.concatenate(levels), np.concatenate(potential)


@reused
def shift_per_orbit(stream: sp.Expr, field: tuple[sp.Expr, sp.Expr], level: float) -> float:
    """The change of ψ in one anticlockwise orbit of dx/dt = field, from the line x = π/2 back to it."""
    from scipy.integrate import solve_ivp
    from scipy.optimize import brentq

    height, velocity = _compiled(stream, field, "math")
    point = [CENTRE, brentq(lambda at: height(CENTRE, at) - level, 0, CENTRE, xtol=1e-15)]
    for direction in (-1, 1):

        def crossing(time: float, at: Array) -> float:
            return at[0] - CENTRE

        crossing.terminal, crossing.direction = True, direction  # type: ignore[attr-defined]
        half = solve_ivp(
            lambda time, at: velocity(*at)[2:], (0, 1e3), point, "DOP853", events=crossing, rtol=1e-12, atol=1e-13
        )
        (point,) = half.y_events[0]
    return height(*point) - level


@cache
def _compiled(stream: sp.Expr, formulas: tuple[sp.Expr, ...], module: str = "numpy") -> tuple[Any, Any]:
    """Functions for ψ, and for its gradient followed by the formulas."""
    rest = [stream.diff(x), stream.diff(y), *formulas]
    return sp.lambdify((x, y), stream, module, cse=True), sp.lambdify((x, y), rest, module, cse=True)
