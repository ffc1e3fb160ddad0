"""The effective diffusivity of the Langevin model, from its cell problem in position and velocity.

The model is dX = V dt and St dV = (u + W − V) dt + St β u·∇u dt + (2/Pe)^(1/2) dB, which is (1.4) with a terminal
velocity W. Nothing is expanded in St or in 1/Pe. The variance of x grows like 2 D_xx t.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from numerics.cell import cell_refusal, solve_cell
from numerics.cell.axis import Array
from numerics.cell.problem import MAX_PE, MAX_ST, MIN_PE, MIN_RTOL, Pair, Problem, within
from numerics.errors import AccuracyError, InputError
from numerics.flow import Flow
from numerics.kramers.frame import Frame
from numerics.kramers.refinement import first_cutoff, refinements
from numerics.kramers.waves import Symmetry

_UNFELT = 1e-14  # Inertia this weak changes D by less than rounding does.
_LOOSEST = 1e-2
_HIGHEST_BARRIER, _DEEPEST_WITH_LAG = 21.0, 7.0
_MAX_WAVES = 200
_LONGEST_LAG = 2.0
_LARGEST_OFFSET = (3.0, 7.0)  # for a Gaussian that follows the fluid, and for one that follows half of it or less
_MAX_MODES, _MAX_COUPLINGS = 25_000, 1e5  # Fourier modes at the first cutoff, and those times the waves of the flow


@dataclass(frozen=True, eq=False)
class KramersSolution:
    """The drift and the symmetric part of the diffusivity tensor.

    `value` is D_xx and `error` bounds its error. With r = error/value, each entry of `tensor` is good to r √(Dᵢᵢ Dⱼⱼ),
    and each of `drift` to r (|cᵢ| + Dᵢᵢ).
    """

    value: float
    error: float
    tensor: Array
    drift: Array
    _density: Callable[[ArrayLike, ArrayLike], Array] = field(repr=False)

    def density(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The invariant density of the position, of mean 1. It has about half as many correct digits as D."""
        return np.maximum(self._density(x, y), 0.0)


def solve_kramers(
    pe: float,
    st: float,
    beta: float,
    flow: Flow | str | None = None,
    rtol: float | None = None,
    *,
    settling: Pair = (0.0, 0.0),
) -> KramersSolution:
    """Solve the cell problem of the Langevin model, for sin x sin y unless another flow is given.

    `settling` is the terminal velocity W. The relative tolerance is 1e-6 by default, or 1e-4 where that would be slow:
    in sin x sin y, for St > 0.2, Pe > 1400 or α < −20.

    Raises `AccuracyError` at once for what `kramers_refusal` refuses, or if the refinement does not reach `rtol`.

    >>> round(solve_kramers(100, 0.1, 0).value, 6)
    0.275264
    """
    problem = _problem(pe, st, beta, flow, settling)
    if not problem.st:  # A particle has no velocity of its own.
        passive = solve_cell(pe, 0.0, problem.flow, rtol, settling=settling)
        return KramersSolution(passive.value, passive.error, passive.tensor, passive.drift, passive.density)
    if rtol is None:
        is_easy = problem.st * problem.strain <= 0.29 and problem.pe * problem.strain <= 2e3 and problem.barrier <= 10
        rtol = 1e-6 if is_easy else 1e-4
    rtol = min(within(rtol, "rtol", MIN_RTOL, 1.0), _LOOSEST)
    name = f"the Langevin model at Pe = {pe:g}, St = {st:g}, beta = {beta:g}"
    name += f", W = {problem.fall:g}" * bool(problem.fall)
    if reason := _obstacle(problem):
        raise AccuracyError(f"{name} cannot be solved: {reason}")

    best = math.inf
    # A resolution that is too coarse may overflow: its solution then fails the test of convergence.
    with threadpool_limits(1), np.errstate(all="ignore"):
        for solution, relative_error in refinements(problem, rtol):
            if relative_error <= rtol:
                value = float(solution.tensor[0, 0])
                density = partial(solution.waves.values, solution.density[0][:, 0])
                return KramersSolution(value, relative_error * value, solution.tensor, solution.drift, density)
            best = min(best, relative_error)
    advice = f"the best relative error was {best:.1e}, so ask for less"
    if best > _LOOSEST:
        advice = "no resolution settled, as its wells are too deep or its velocities too far from thermal"
    raise AccuracyError(f"{name} did not reach rtol = {rtol:g}: {advice}")


def kramers_refusal(
    pe: float, st: float, beta: float, flow: Flow | str | None = None, *, settling: Pair = (0.0, 0.0)
) -> str | None:
    """Why `solve_kramers` would refuse at once, or None if it would try. Nothing is solved."""
    try:
        problem = _problem(pe, st, beta, flow, settling)
    except InputError as error:
        return str(error)
    return _obstacle(problem) if problem.st else cell_refusal(pe, 0.0, problem.flow, settling=settling)


def _problem(pe: float, st: float, beta: float, flow: Flow | str | None, settling: Pair) -> Problem:
    pe, st, beta = within(pe, "Pe", MIN_PE, MAX_PE), within(st, "St", 0, MAX_ST), within(beta, "beta", 0, 3)
    problem = Problem.checked(flow, pe, st * pe * (1 - beta), settling, st)
    is_felt = st * (1 + pe) * (1 + problem.strain + problem.fall) ** 2 > _UNFELT
    return problem if is_felt else replace(problem, alpha=0.0, st=0.0)


def _obstacle(problem: Problem) -> str | None:
    waves = len(problem.flow.modes)
    if waves > _MAX_WAVES:
        return f"the flow has {waves} waves, and the limit is {_MAX_WAVES}"
    if problem.barrier > _HIGHEST_BARRIER:
        return "particles are trapped too deeply for floating-point numbers"
    frame = Frame.of(problem)
    if frame.lag > _LONGEST_LAG:
        return f"particles lag too far behind the fluid: here it needs St ≤ {problem.st * _LONGEST_LAG / frame.lag:.2g}"
    if frame.lag * problem.barrier > _DEEPEST_WITH_LAG:
        return "particles are trapped too deeply for so large a St"
    largest = np.interp(1 - frame.share, (0, 0.5), _LARGEST_OFFSET)
    if frame.offset > largest:
        return f"particles slip by about {frame.offset:.3g} thermal speeds, and the limit here is {largest:.3g}"
    symmetry = Symmetry(problem)
    modes, most = symmetry.count(first_cutoff(problem, symmetry, 1e-3)), min(_MAX_MODES, _MAX_COUPLINGS / waves)
    if modes > most:
        return f"its layers are too thin: they need about {modes:.1e} Fourier modes, and the limit is {most:.1e}"
    return None
