"""Particles that settle along −y in sin x sin y, solved or simulated once in a report for its claims and its figure."""

import math
from typing import NamedTuple

import numpy as np

from derive.kernel import reused
from derive.methods import Measured, Sampled
from derive.paper.simulated_values import SEED


class Motion(NamedTuple):
    """The mean speed downwards, and D along gravity and across it."""

    fall: Measured | Sampled
    along: Measured | Sampled
    across: Measured | Sampled


def from_cell_problem(pe: float, alpha: float, w: float) -> Motion:
    """For w = W √Pe, and St = |α|/Pe."""
    return _from_cell_problem(float(pe), float(alpha), float(w))


def from_particles(full: bool, pe: float, alpha: float, w: float) -> Motion:
    """The same from the Langevin model, with β = 0 or 2."""
    return _from_particles(float(pe), float(alpha), float(w), 0.03 if full else 0.1)


@reused
def _from_cell_problem(pe: float, alpha: float, w: float) -> Motion:
    from numerics.cell import solve_cell

    solution = solve_cell(pe, alpha, rtol=1e-3, settling=(0, -w / math.sqrt(pe)), st=abs(alpha) / pe)
    relative, fall, along = solution.error / solution.value, -solution.drift[1], solution.tensor[1, 1]
    return Motion(
        Measured(fall, relative * (abs(fall) + along)),
        Measured(along, relative * along),
        Measured(solution.value, solution.error),
    )


@reused
def _from_particles(pe: float, alpha: float, w: float, rtol: float) -> Motion:
    from numerics.simulation import simulate

    model = pe, abs(alpha) / pe, 0 if alpha > 0 else 2
    run = simulate(*model, settling=(0, -w / math.sqrt(pe)), dynamics="langevin", rtol=rtol, seed=SEED)
    return Motion(
        Sampled(-run.drift[1], run.drift_error[1]),
        Sampled(run.tensor[1][1], run.tensor_error[1][1]),
        Sampled(run.value, run.error),
    )


@reused
def lag(pe: float, st: float, speed: float, is_langevin: bool) -> Measured:
    """The mean of sin 2y over particles with β = 0, in either model. The density's error is taken as that of D."""
    from numerics.cell import solve_cell
    from numerics.kramers import solve_kramers

    if is_langevin:
        solution = solve_kramers(pe, st, 0, rtol=1e-4, settling=(0, -speed))
    else:
        solution = solve_cell(pe, st * pe, rtol=1e-5, settling=(0, -speed), st=st)  # type: ignore[assignment]
    line = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    mean = np.mean(solution.density(line[:, None], line) * np.sin(2 * line))
    return Measured(float(mean), solution.error / solution.value)
