"""Where to cut the domain into elements: a first guess from the parameters, then from a solution's own tails."""

import math
from itertools import pairwise

import numpy as np

from numerics.cell.axis import Array
from numerics.cell.discrete import GridSolution
from numerics.cell.grid import Domain, Grid, wavevectors
from numerics.cell.problem import Problem
from numerics.flow import Flow

Breaks = tuple[Array, Array]

_GRADING = 2.5  # growth of the distance from a wall, from one break to the next
_MAX_FIRST_ELEMENTS = 24
_WELL = 4.0
_WEAK_SETTLING = 0.15  # of the root mean square speed
_WALL_SAMPLES, _MAX_FOCI = 3600, 4
_MAX_SPLIT = 2.0
_DENSITY_WEIGHT, _DUAL_MARGIN = 0.2, 3.0


def first_breaks(domain: Domain, problem: Problem) -> Breaks:
    """Elements that resolve the flow and the wells, graded toward any walls down to the width of the boundary layer.

    Weak settling leaves the layers near the sides of a sine series' squares, so the square's breaks are mirrored.
    """
    flow, pe, alpha = problem.flow, problem.pe, problem.alpha
    if flow.sine_series and not domain.walled and problem.fall < _WEAK_SETTLING * math.sqrt(problem.energy):
        in_x, in_y = (np.append(cuts, 2 * cuts[-1] - cuts[-2::-1]) for cuts in first_breaks(Domain.of(flow), problem))
        return in_x, in_y
    k = np.abs(np.array(wavevectors(flow), dtype=float).reshape(-1, 2))
    speeds = np.array([math.hypot(mode.cos, mode.sin) for mode in flow.modes]) * np.hypot(*k.T)
    strain = problem.strain
    layer = 1.5 / math.sqrt(1 + pe * strain + abs(alpha) * strain**2)
    # Light particles gather in the vortices. The larger Pe, the more closely the density must follow the streamlines.
    well = _WELL / math.sqrt(1 + max(-alpha, 0) * float(speeds @ speeds) * math.log10(1 + pe))

    def cut(index: int) -> Array:
        length = domain.lengths[index]
        wavenumber = k[speeds >= 1e-3 * speeds.max(initial=0), index].max(initial=0)
        if not k[:, index].any():
            return np.array([0, length])
        widest = max(min(length / 2, 2 / max(wavenumber, 1)), length / _MAX_FIRST_ELEMENTS)
        if not domain.walled:
            return np.linspace(0, length, math.ceil(length / widest) + 1)
        widest = min(widest, length / 5, max(well, length / _MAX_FIRST_ELEMENTS))
        foci = [(0.0, layer), *_stagnant(domain, flow, pe, index, widest), (length, layer)]
        breaks = [0.0]
        for (start, first), (end, last) in pairwise(foci):
            breaks.extend(start + _graded((end - start) / 2, first, widest)[1:])
            breaks.extend(end - _graded((end - start) / 2, last, widest)[-2::-1])
        return np.array(breaks)

    return (cut(0),) * 2 if domain.quarter_turn else (cut(0), cut(1))


def _graded(length: float, first: float, widest: float) -> Array:
    breaks = [0.0, min(first, widest)]
    while breaks[-1] < length:
        breaks.append(breaks[-1] + min((_GRADING - 1) * breaks[-1], widest))
    return np.array(breaks) * (length / breaks[-1])


def _stagnant(domain: Domain, flow: Flow, pe: float, index: int, widest: float) -> list[tuple[float, float]]:
    """Places along an axis where the flow on a wall nearly stops, each with the radius within which diffusion wins."""

    def at(along: Array, across: Array | float) -> tuple[Array | float, Array | float]:
        return (across, along) if index else (along, across)

    along = np.linspace(0, domain.lengths[index], _WALL_SAMPLES + 1)
    radii, angles = np.geomspace(1e-5, widest, 60)[:, None], np.pi * np.arange(1, 6) / 6
    found: dict[int, float] = {}
    for wall in (0.0, domain.lengths[1 - index]):
        speed = np.abs(flow.velocity(*at(along, wall))[index])
        dips = (speed[1:-1] < np.minimum(speed[:-2], speed[2:])) & (speed[1:-1] < speed.max() / 20)
        for i in (np.flatnonzero(dips) + 1).tolist():
            around = flow.psi(*at(along[i] + radii * np.cos(angles), wall + radii * np.sin(angles))) - flow.mean
            reach = radii[pe * np.abs(around).max(axis=1) < 8].max(initial=1e-5)
            if reach < widest / 2:
                found[i] = min(reach, found.get(i, math.inf))
    if len(found) > _MAX_FOCI:
        return []
    if domain.quarter_turn:  # The breaks must be symmetric, whatever the rounding.
        found = {i: min(found.values()) for i in found if _WALL_SAMPLES - i in found}
    return [(float(along[i]), float(found[i])) for i in sorted(found)]


def roughness(solution: GridSolution) -> tuple[Array, Array]:
    """For each strip of elements, roughly the relative error in D that lack of resolution across it causes.

    It multiplies the gradients in the two highest Legendre degrees of each field and of its dual.
    """
    grid, p = solution.grid, solution.grid.degree
    local_density = np.minimum(grid.by_element(np.abs(solution.density)).mean(axis=(2, 3)), solution.background)
    aspect = grid.y.widths / grid.x.widths[:, None]

    def tails(field: Array) -> Array:
        squares, norms = grid.legendre_coefficients(field) ** 2, 1 / (2 * np.arange(p + 1) + 1)
        return np.array([(squares[:, :, -2:] @ norms).sum(axis=2), (norms @ squares[..., -2:]).sum(axis=2)])

    stiffness = 2 * p**2 * np.array([aspect, 1 / aspect])
    doubt = _DENSITY_WEIGHT * stiffness * np.sqrt(tails(solution.density) * tails(solution.density_dual))
    for index, field in enumerate(solution.corrector):
        own = tails(field)
        product = own * local_density
        if solution.corrector_duals:  # This is far smaller in a void, where the corrector may stay unresolved.
            product = np.minimum(product, _DUAL_MARGIN * np.sqrt(own * tails(solution.corrector_duals[index])))
        scale = abs(solution.tensor[index, index]) * solution.pe * math.prod(grid.domain.lengths)
        doubt += product * stiffness / scale
    across_x, across_y = doubt[0].sum(axis=1), doubt[1].sum(axis=0)
    if grid.domain.quarter_turn:
        across_x = across_y = np.maximum.reduce([across_x, across_x[::-1], across_y, across_y[::-1]])
    return across_x, across_y


def refined_breaks(grid: Grid, rough: tuple[Array, Array], goal: float) -> Breaks:
    """Breaks that should bring the roughness of every strip down to the goal. No part of the domain gets coarser."""

    def cut(breaks: Array, strips: Array) -> Array:
        if strips.max() <= goal:
            return breaks
        pieces = np.clip((4 * strips / goal) ** (1 / grid.degree), 1, _MAX_SPLIT)
        running = np.concatenate([[0], np.cumsum(pieces)])
        return np.interp(np.linspace(0, running[-1], math.ceil(running[-1]) + 1), running, breaks)

    return cut(grid.breaks[0], rough[0]), cut(grid.breaks[1], rough[1])
