"""Where particles go: single paths and clouds, for figures and for statistics other than D."""

import math

import numpy as np
from numpy.typing import ArrayLike

from numerics.errors import InputError
from numerics.flow import Flow
from numerics.grammar import read_float
from numerics.simulation import waves
from numerics.simulation.model import MAX_SEED, read_count, read_model
from numerics.simulation.particles import LANES, place, positions, scattered
from numerics.simulation.plan import budget
from numerics.simulation.scheme import scheme, shears
from numerics.simulation.waves import Floats
from numerics.simulation.workers import workers

MAX_POSITIONS = 10**7
MAX_PARTICLES = 10**6
_MAX_COORDINATE = 1e9
# Waves evaluated in one round of tasks: about a quarter of a second, so that Ctrl-C is prompt.
_ROUND = 3e8


def trajectories(
    pe: float,
    st: float = 0.0,
    beta: float = 0.0,
    flow: Flow | str | None = None,
    *,
    start: ArrayLike,
    duration: float,
    samples: int = 1,
    settling: ArrayLike = (0.0, 0.0),
    dynamics: str = "brownian",
    step: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Floats:
    """Positions at `samples` + 1 evenly spaced times from 0 to `duration`, with shape (samples + 1, particles, 2).

    `start` holds one point (x, y) for each particle, which leaves it with the velocity of the fluid plus `settling`.
    Positions are not wrapped into one period. The step is the largest that divides the time between samples and is at
    most `step`, which by default is a tenth of the flow's time scale. The error of averages is of second order in it.
    """
    model, points = read_model(pe, st, beta, flow, dynamics, settling), _points(start)
    duration = read_float(duration, "duration")
    step = 0.1 / model.rate if step is None else read_float(step, "step")
    if duration <= 0 or step <= 0:
        raise InputError(f"{'duration' if duration <= 0 else 'step'} must be positive")
    samples = read_count(samples, "samples", 1, MAX_POSITIONS // max(len(points), LANES))
    blocks = scattered(math.ceil(len(points) / LANES), read_count(seed, "seed", 0, MAX_SEED))
    sines = scheme(model, 1.0).sines
    if max(duration / step, samples) * len(blocks) * LANES > budget(1, sines):
        raise InputError(f"these paths need more than the budget of {budget(1, sines):.2g} particle-steps")
    steps = max(1, math.ceil(duration / samples / step - 1e-9))
    step = duration / samples / steps
    stepper, half_step = scheme(model, step)._replace(has_normal_noise=True), shears(model, step / 2)
    # The kernel's positions lag by half a step of advection: see `scheme`.
    place(blocks, _advected(points, waves.scaled(half_step, -1)))
    stride = max(1, int(_ROUND / (sines * LANES * len(blocks))))
    recorded = []
    with workers(threads, None) as pool:
        for _ in range(samples):
            for done in range(0, steps, stride):
                stretch = min(stride, steps - done)
                blocks = np.concatenate(pool.run([(block, stepper, 0, stretch) for block in blocks[:, None]]))
            recorded.append(positions(blocks)[: len(points)].copy())
    return np.concatenate([points[None], _advected(np.array(recorded), half_step)])


def _points(start: ArrayLike) -> Floats:
    try:
        points = np.atleast_2d(np.asarray(start, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError("start must be an array of points (x, y)") from error
    if points.ndim != 2 or points.shape[1] != 2 or not 1 <= len(points) <= MAX_PARTICLES:
        raise InputError(f"start must hold from 1 to {MAX_PARTICLES} points (x, y), but has shape {points.shape}")
    if not np.all(np.abs(points) <= _MAX_COORDINATE):
        raise InputError(f"start must hold finite coordinates, of size at most {_MAX_COORDINATE:g}")
    return points


def _advected(points: Floats, sequence: Floats) -> Floats:
    for wave in sequence:
        points = points + waves.evaluate(wave[None], points)
    return points
