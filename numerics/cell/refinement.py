"""Refine until D has settled, and say how far it may still be from the truth.

Each step raises the degree of every element by two, and also splits the strips of elements that lag behind. A step
usually gains a factor of 30 to 1000, so the last change is the error of the *previous* grid, and bounds the present one
with room to spare. Near a thin internal layer convergence is erratic, and a change may be small by accident. The
roughness, which looks at one grid alone, guards against that, and so does the change before.
"""

import math
from collections.abc import Iterator

from numerics.cell.discrete import GridSolution, solve_on, transport_change
from numerics.cell.grid import Domain, Grid
from numerics.cell.mesh import first_breaks, refined_breaks, roughness
from numerics.cell.problem import Problem

_FIRST_DEGREE, _PLANNED_DEGREE, _LAST_DEGREE = 6, 12, 20
_FIRST_GOAL = 3e-4
_LAG = 30.0  # A grid this far behind its goal is split again before its degree rises.
_SWAMPED = 1e-2
_ROUNDING = 2e-13
_MAX_FILL = 2.2e8  # entries in one factorisation, of about 10 bytes each
_MAX_GRIDS = 24


def refinements(problem: Problem, rtol: float) -> Iterator[tuple[GridSolution, float]]:
    """Ever finer solutions, each with its relative error, until the next would not fit in memory or could not help."""
    domain = Domain.of(problem.flow, settles=problem.fall > 0)
    grid = Grid(domain, first_breaks(domain, problem), _FIRST_DEGREE)
    solution, lower_degree, earlier_change, earlier_rounding = None, None, 1.0, 0.0
    for _ in range(_MAX_GRIDS):
        solution = solve_on(grid, problem, solution)
        rough = roughness(solution)
        worst = max(strips.max() for strips in rough)
        if not math.isfinite(worst):
            return
        change = transport_change(solution, lower_degree) if lower_degree else math.inf
        yield solution, max(_truncation(change, earlier_change, worst), 4 * solution.rounding, _ROUNDING)
        rounding = solution.rounding if math.isfinite(solution.rounding) else 0.0
        if min(rounding, earlier_rounding) > (rtol if worst < rtol else _SWAMPED):
            return  # The wells are too deep for float64, and a finer grid cannot help.
        earlier_rounding = rounding

        goal = _goal(grid.degree, rtol)
        degree = grid.degree
        if worst <= _LAG * goal:
            lower_degree, earlier_change, degree = solution, min(change, 1.0), degree + 2
        grid = Grid(domain, refined_breaks(grid, rough, goal), degree)
        if degree > _LAST_DEGREE or _fill(grid) > _MAX_FILL:
            return


def _truncation(change: float, earlier_change: float, rough: float) -> float:
    """A bound on the error of a grid. The roughness is seldom below that error, and is often a hundred times it."""
    by_accident = min(3 * rough, max(30 * change, earlier_change / 10))
    return max(2 * change, by_accident, min(30 * rough, earlier_change / 300), rough / 30)


def _goal(degree: int, rtol: float) -> float:
    """The roughness wanted at a degree: it falls geometrically, to reach the tolerance at the planned degree."""
    progress = (degree - _FIRST_DEGREE) / (_PLANNED_DEGREE - _FIRST_DEGREE)
    return _FIRST_GOAL * min(rtol / _FIRST_GOAL, 1e-2) ** progress


def _fill(grid: Grid) -> float:
    """Entries in the LU factors: dense blocks for the elements, and the separators of the nested dissection."""
    p = grid.degree
    return grid.size * (p * (p + 4) + 16 * math.log2(1 + min(grid.shape) / p))
