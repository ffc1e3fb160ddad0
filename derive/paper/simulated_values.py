"""Particles in sin x sin y, simulated once in a report for the claims and the figures that need them."""

import numpy as np
from numpy.typing import NDArray

from derive.kernel import reused
from derive.methods import Sampled

SEED = 2001

# Pe, St, β and the dynamics of the runs that claims rest on, with the relative 95% half-width. A full run halves it.
_TESTED: dict[tuple[float, float, float, str], float] = {
    (100, 0, 0, "brownian"): 0.01,
    (1000, 0, 0, "brownian"): 0.01,
    (1000, 0.01, 0, "brownian"): 0.01,
    (1000, 0.1, 0, "brownian"): 0.01,
    (1000, 0.003, 2, "brownian"): 0.03,
    (100, 0.1, 2, "brownian"): 0.03,
    (1000, 0.1, 1, "langevin"): 0.02,
    (100, 0.2, 0, "langevin"): 0.01,
}


def sampled(full: bool, pe: float, st: float = 0, beta: float = 0, dynamics: str = "brownian") -> Sampled:
    """D, with its 95% half-width."""
    tested = _TESTED.get((pe, st, beta, dynamics))
    rtol = tested / (1 + full) if tested else _for_a_figure(full, pe, st, st * pe * (1 - beta))
    return _simulated(float(pe), float(st), float(beta), dynamics, rtol)


def _for_a_figure(full: bool, pe: float, st: float, alpha: float) -> float:
    """Looser where crossings between cells are rare or memory is long, which makes a run slow."""
    is_slow = alpha < -2 or st > 0.2 or pe > (1e5 if alpha > 0 else 5e3)
    if not full:
        return 0.1 if is_slow else 0.05
    return 0.1 if alpha < -11 else 0.03 if is_slow else 0.01


@reused
def _simulated(pe: float, st: float, beta: float, dynamics: str, rtol: float) -> Sampled:
    from numerics.simulation import simulate

    found = simulate(pe, st, beta, dynamics=dynamics, rtol=rtol, seed=SEED)
    return Sampled(found.value, found.error)


def paths(
    pe: float, st: float, beta: float, dynamics: str, particles: int, duration: float, samples: int, step: float
) -> NDArray[np.float64]:
    """Paths that start evenly spread over one quarter-cell, with shape (samples + 1, particles, 2)."""
    from numerics.simulation import trajectories

    start = np.random.default_rng(SEED).uniform(0, np.pi, (particles, 2))
    return trajectories(
        pe, st, beta, start=start, duration=duration, samples=samples, dynamics=dynamics, step=step, seed=SEED
    )
