"""The simulations behind the statistical claims and their figures, each run once in a report."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from derive.kernel import reused

SEED = 2001
BINS = 10


class Reading(NamedTuple):
    value: float
    deviation: float  # One standard error, with the simulation's allowances for its step and its lag.


class Setting(NamedTuple):
    pe: float
    st: float = 0
    beta: float = 0
    dynamics: str = "brownian"

    @property
    def alpha(self) -> float:
        return self.st * self.pe * (1 - self.beta)

    def __str__(self) -> str:
        return f"Pe = {self.pe:g}" + (f", St = {self.st:g}, β = {self.beta:g}" if self.st else "")


@reused
def simulated(setting: Setting, rtol: float) -> Reading:
    """D, with a 95% half-width of at most `rtol` times itself."""
    from numerics.simulation import simulate
    from numerics.simulation.estimate import COVERAGE_FACTOR

    found = simulate(setting.pe, setting.st, setting.beta, dynamics=setting.dynamics, rtol=rtol, seed=SEED)
    return Reading(found.value, found.error / COVERAGE_FACTOR)


@reused
def solved(setting: Setting) -> Reading:
    """D of the effective Brownian dynamics, from its cell problem."""
    from numerics.cell import solve_cell

    found = solve_cell(setting.pe, setting.alpha, rtol=1e-5)
    return Reading(found.value, found.error)


def paths(setting: Setting, particles: int, duration: float, samples: int) -> NDArray[np.float64]:
    """Paths that start evenly spread over one quarter-cell, with shape (samples + 1, particles, 2)."""
    from numerics.simulation import trajectories

    start = np.random.default_rng(SEED).uniform(0, np.pi, (particles, 2))
    pe, st, beta, dynamics = setting
    return trajectories(pe, st, beta, start=start, duration=duration, samples=samples, dynamics=dynamics, seed=SEED)


@reused
def binned_levels(setting: Setting, particles: int) -> list[Reading]:
    """The probability density of |ψ| in each bin, over a time 5 Pe that follows a time Pe of settling.

    Each particle gives one histogram, so the scatter between particles gives the errors.
    """
    settled = paths(setting, particles, duration=6 * setting.pe, samples=300)[51:]
    bins = np.minimum(BINS * np.abs(np.sin(settled).prod(axis=2)), BINS - 1).astype(int)
    heights = [BINS * np.mean(bins == index, axis=0) for index in range(BINS)]
    return [Reading(float(each.mean()), float(each.std(ddof=1) / np.sqrt(particles))) for each in heights]
