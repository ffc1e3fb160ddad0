"""The effective diffusivity of the effective Brownian dynamics at finite Pe, from its cell problem.

With uₑ = u − (α/Pe) u·∇u and 𝓛₀ = uₑ·∇ + ∇²/Pe, the density solves −∇·(uₑφ†) + ∇²φ†/Pe = 0 with mean 1, the drift is
c = ⟨φ† uₑ⟩, and the corrector solves 𝓛₀φ + uₑ − c = 0 with mean 0. The variance of x grows like 2 D_xx t.
"""

import math
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from numerics.cell.axis import Array
from numerics.cell.discrete import GridSolution
from numerics.cell.refinement import refinements
from numerics.errors import AccuracyError, InputError
from numerics.flow import Flow

MIN_PE, MAX_PE = 1e-12, 1e10
MAX_ALPHA = 1e9
MIN_RTOL = 1e-12
_HIGHEST_BARRIER = 75.0  # Rounding error wins from about 35 on.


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


def solve_cell(pe: float, alpha: float, flow: Flow | None = None, rtol: float = 1e-8) -> CellSolution:
    """Solve the cell problem at α = St Pe (1 − β), for sin x sin y unless another flow is given.

    Raises `AccuracyError` if no grid that fits in about 3 GB reaches the relative tolerance.

    >>> round(solve_cell(100, 10).value, 8)
    0.2717952
    """
    pe = _within(pe, "Pe", MIN_PE, MAX_PE)
    alpha = _within(alpha, "alpha", -MAX_ALPHA, MAX_ALPHA)
    rtol = _within(rtol, "rtol", MIN_RTOL, 1.0)
    flow = Flow.canonical() if flow is None else Flow(flow)

    problem = f"the cell problem at Pe = {pe:g}, alpha = {alpha:g}"
    if _barrier(flow, pe, alpha) > _HIGHEST_BARRIER:
        raise AccuracyError(f"{problem} cannot be solved: particles are trapped too deeply for floating-point numbers")

    best = math.inf
    # The factorisation works on small blocks, where BLAS threads only wait for each other. A grid that is too coarse
    # may overflow: its solution then fails the test of convergence.
    with threadpool_limits(1), np.errstate(all="ignore"):
        for solution, relative_error in refinements(flow, pe, alpha, rtol):
            if relative_error <= min(rtol, 1e-3):
                value = float(solution.tensor[0, 0])
                return CellSolution(value, relative_error * value, solution.tensor, solution.drift, solution)
            best = min(best, relative_error)
    advice = f"the best relative error was {best:.1e}, so ask for less"
    if best > 1e-3:
        advice = "no grid resolved it, as its layers are too thin or its wells too deep"
    raise AccuracyError(f"{problem} did not reach rtol = {rtol:g}: {advice}")


def _barrier(flow: Flow, pe: float, alpha: float) -> float:
    """A low estimate of the logarithm of the time to escape from a well, for a sine series. It is 0 for other flows.

    Vortices always hold light particles. Corners hold heavy ones once α/Pe times the strain is well above 1.
    """
    if not flow.sine_series:
        return 0.0
    energy = sum(size * size * (m * m + n * n) / 4 for (m, n), size in flow.sine_series.items())
    return energy * max(-alpha, alpha - 4 * pe / math.sqrt(energy)) if energy else 0.0


def _within(value: float, name: str, lowest: float, highest: float) -> float:
    if not isinstance(value, Real) or isinstance(value, bool):
        raise InputError(f"{name} must be a real number, not {value!r}")
    if not lowest <= value <= highest:
        raise InputError(f"{name} must lie between {lowest:g} and {highest:g} for the cell problem, not {value}")
    return float(value)
