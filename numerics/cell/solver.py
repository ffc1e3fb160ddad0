"""The effective diffusivity of the effective Brownian dynamics at finite Pe, from its cell problem.

With uₑ = u + W − (α/Pe) u·∇u − St W·∇u and 𝓛₀ = uₑ·∇ + ∇²/Pe, the density solves −∇·(uₑφ†) + ∇²φ†/Pe = 0 with mean 1,
the drift is c = ⟨φ† uₑ⟩, and the corrector solves 𝓛₀φ + uₑ − c = 0 with mean 0. The variance of x grows like 2 D_xx t.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from numerics.cell.axis import Array
from numerics.cell.discrete import GridSolution
from numerics.cell.problem import MIN_RTOL, Pair, Problem, within
from numerics.cell.refinement import refinements
from numerics.errors import AccuracyError, InputError
from numerics.flow import Flow

_HIGHEST_BARRIER = 75.0  # Rounding error wins from about 35 on.
_THICK_LAYERS, _THINNEST_CURVED_LAYERS = 2e3, 2.83e4  # of Pe times the strain
_WIDEST_OFFSET = 8.41  # of W √(Pe/strain): how far settling moves a separatrix, over the width of its layer


@dataclass(frozen=True, eq=False)
class CellSolution:
    """The drift and the symmetric part of the diffusivity tensor, with the fields that give them.

    `value` is D_xx and `error` bounds its error. With r = error/value, each entry of `tensor` is good to r √(Dᵢᵢ Dⱼⱼ),
    and each of `drift` to r (|cᵢ| + Dᵢᵢ). The fields have about half as many correct digits.
    """

    value: float
    error: float
    tensor: Array
    drift: Array
    _fields: GridSolution = field(repr=False)

    def density(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The invariant density φ†, of mean 1."""
        return np.maximum(self._fields.grid.interpolate(self._fields.density, x, y), 0.0)

    def corrector(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The corrector φ, of mean 0. The first index picks its x or y component."""
        grid, components = self._fields.grid, self._fields.corrector
        return np.array([grid.interpolate(components[index], x, y, odd_in=index) for index in (0, 1)])


def solve_cell(
    pe: float,
    alpha: float,
    flow: Flow | str | None = None,
    rtol: float | None = None,
    *,
    settling: Pair = (0.0, 0.0),
    st: float = 0.0,
) -> CellSolution:
    """Solve the cell problem at α = St Pe (1 − β), for sin x sin y unless another flow is given.

    `settling` is the terminal velocity W, and `st` enters only through the term −St W·∇u. The relative tolerance is
    1e-8 by default. With settling it is 1e-6 up to Pe ≈ 1400 in sin x sin y, and 1e-4 beyond.

    Raises `AccuracyError` at once for what `cell_refusal` refuses, or if no grid of about 3 GB reaches `rtol`.

    >>> round(solve_cell(100, 10).value, 8)
    0.2717952
    """
    problem = Problem.checked(flow, pe, alpha, settling, st)
    if rtol is None:
        rtol = 1e-8 if not problem.fall else 1e-6 if problem.pe * problem.strain <= _THICK_LAYERS else 1e-4
    rtol = within(rtol, "rtol", MIN_RTOL, 1.0)
    name = f"the cell problem at Pe = {pe:g}, alpha = {alpha:g}" + f", W = {problem.fall:g}" * bool(problem.fall)
    if reason := _obstacle(problem):
        raise AccuracyError(f"{name} cannot be solved: {reason}")

    best = math.inf
    # The factorisation works on small blocks, where BLAS threads only wait for each other. A grid that is too coarse
    # may overflow: its solution then fails the test of convergence.
    with threadpool_limits(1), np.errstate(all="ignore"):
        for solution, relative_error in refinements(problem, rtol):
            if relative_error <= min(rtol, 1e-3):
                value = float(solution.tensor[0, 0])
                return CellSolution(value, relative_error * value, solution.tensor, solution.drift, solution)
            best = min(best, relative_error)
    advice = f"the best relative error was {best:.1e}, so ask for less"
    if best > 1e-3:
        advice = "no grid resolved it, as its layers are too thin or its wells too deep"
    raise AccuracyError(f"{name} did not reach rtol = {rtol:g}: {advice}")


def cell_refusal(
    pe: float, alpha: float, flow: Flow | str | None = None, *, settling: Pair = (0.0, 0.0), st: float = 0.0
) -> str | None:
    """Why `solve_cell` would refuse at once, or None if it would try. Nothing is solved."""
    try:
        return _obstacle(Problem.checked(flow, pe, alpha, settling, st))
    except InputError as error:
        return str(error)


def _obstacle(problem: Problem) -> str | None:
    if problem.barrier > _HIGHEST_BARRIER:
        return "particles are trapped too deeply for floating-point numbers"
    if not (problem.fall and problem.has_layers) or problem.pe * problem.strain <= _THINNEST_CURVED_LAYERS:
        return None
    reach = f"Pe ≤ {_THINNEST_CURVED_LAYERS / problem.strain:.2g}"
    if problem.flow.sine_series:
        if problem.fall * math.sqrt(problem.pe / problem.strain) <= _WIDEST_OFFSET:
            return None
        reach += f" or W √Pe ≤ {_WIDEST_OFFSET * math.sqrt(problem.strain):.2g}"
    return f"settling bends its thin layers away from the mesh, and in this flow it needs {reach}"
