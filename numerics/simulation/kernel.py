"""The compiled loop that moves one block of particles.

A step is advection by exact shears, then everything else: the inertial drift f = −St (1 − β) u·∇u, the noise and, in
the Langevin model, the drag. `scheme` derives the coefficients. A vector field is a table of waves, as in `waves`.
"""

from typing import Any

import numpy as np

from numerics.simulation.compilation import cached, inlined
from numerics.simulation.elementary import Floats, direction, random_word, sin_pi, sqrt, squared_radius
from numerics.simulation.particles import BLOCK, LANES, MEMORY, SPANS, Blocks
from numerics.simulation.scheme import Scheme

_VECTORS = ("noise", "slip_noise", "drift", "new_drift", "carried", "new_carried")
_WORKSPACE = np.dtype(
    [
        *((name, BLOCK[name]) for name in BLOCK.names or ()),
        *((name, "f8", (2, LANES)) for name in _VECTORS),
        ("words", "u8", (LANES,)),
        ("radius", "f8", (LANES,)),
    ]
)
_CACHE_LINE = 64


@inlined
def _advect(position: Floats, shears: Floats) -> None:
    """Apply each wave in turn. It moves particles along its own crests, so the move is exact and preserves area."""
    for n in range(len(shears)):
        kx, ky, phase, dx, dy = shears[n, 0], shears[n, 1], shears[n, 2], shears[n, 3], shears[n, 4]
        for i in range(LANES):
            sine = sin_pi(kx * position[0, i] + (ky * position[1, i] + phase))
            position[0, i] += dx * sine
            position[1, i] += dy * sine


@inlined
def _evaluate(field: Floats, position: Floats, waves: Floats) -> None:
    """Sum the waves into `field`. With no waves it is left as the workspace began, at zero."""
    for n in range(len(waves)):
        kx, ky, phase, dx, dy = waves[n, 0], waves[n, 1], waves[n, 2], waves[n, 3], waves[n, 4]
        for i in range(LANES):
            sine = sin_pi(kx * position[0, i] + (ky * position[1, i] + phase))
            field[0, i] = dx * sine + (field[0, i] if n else 0.0)
            field[1, i] = dy * sine + (field[1, i] if n else 0.0)


@inlined
def _draw(noise: Floats, work: Any, deviation: float) -> None:
    """Fill `noise` with normal numbers. Two short loops let the processor overlap more particles than one."""
    generator, words, radius = work.generator, work.words, work.radius
    for i in range(LANES):
        words[i] = random_word(generator, i)
        radius[i] = squared_radius(words[i])
    for i in range(LANES):
        cosine, sine = direction(words[i])
        length = deviation * sqrt(radius[i])
        noise[0, i] = length * cosine
        noise[1, i] = length * sine


@inlined
def _diffuse(work: Any) -> None:
    position, noise = work.position, work.noise
    for axis in range(2):
        for i in range(LANES):
            position[axis, i] += noise[axis, i]


@inlined
def _drift_and_diffuse(work: Any, drift_waves: Floats) -> None:
    """Heun's method, which has weak order 2 for additive noise."""
    position, noise, drift, new_drift = work.position, work.noise, work.drift, work.new_drift
    _evaluate(drift, position, drift_waves)
    for axis in range(2):
        for i in range(LANES):
            position[axis, i] += drift[axis, i] + noise[axis, i]
    _evaluate(new_drift, position, drift_waves)
    for axis in range(2):
        for i in range(LANES):
            position[axis, i] += 0.5 * (new_drift[axis, i] - drift[axis, i])


@inlined
def _relax(work: Any, drift_waves: Floats, carried_waves: Floats, drag: tuple[float, ...]) -> None:
    """Drag and noise solved exactly with the flow frozen, then corrected for the change of the flow along the way."""
    decay, phi_1, phi_2, slip_deviation = drag
    position, slip, noise, slip_noise = work.position, work.slip, work.noise, work.slip_noise
    drift, new_drift, carried, new_carried = work.drift, work.new_drift, work.carried, work.new_carried
    _draw(slip_noise, work, slip_deviation)
    _evaluate(drift, position, drift_waves)
    _evaluate(carried, position, carried_waves)
    for axis in range(2):
        for i in range(LANES):
            push = drift[axis, i] + noise[axis, i]
            new_slip = decay * slip[axis, i] + phi_1 * push + slip_noise[axis, i]
            position[axis, i] += push + slip[axis, i] - new_slip
            slip[axis, i] = new_slip
    _evaluate(new_drift, position, drift_waves)
    _evaluate(new_carried, position, carried_waves)
    for axis in range(2):
        for i in range(LANES):
            change = new_drift[axis, i] - drift[axis, i]
            position[axis, i] += (0.5 - phi_2) * change - (1 - phi_1) * (new_carried[axis, i] - carried[axis, i])
            slip[axis, i] += phi_2 * change
    _evaluate(new_carried, position, carried_waves)
    for axis in range(2):
        for i in range(LANES):
            slip[axis, i] -= phi_1 * (new_carried[axis, i] - carried[axis, i])


@inlined
def _tally(work: Any, window: int, weight_of_y: float) -> None:
    """Note the end of a window. Window 0 ends the burn-in, and those before it only fill the history."""
    position, history, origin, squares = work.position, work.history, work.origin, work.squares
    if window > 0:
        for level in range(len(SPANS)):
            row = (window - SPANS[level]) % MEMORY
            for i in range(LANES):
                dx, dy = position[0, i] - history[row, 0, i], position[1, i] - history[row, 1, i]
                squares[level, i] += (1 - weight_of_y) * dx * dx + weight_of_y * dy * dy
    for axis in range(2):
        for i in range(LANES):
            history[window % MEMORY, axis, i] = position[axis, i]
            if window == 0:
                origin[axis, i] = position[axis, i]


@cached
def _steps(
    workspace: Blocks,
    shears: Floats,
    drift_waves: Floats,
    carried_waves: Floats,
    deviation: float,
    drag: tuple[float, ...],
    has_slip: bool,
    start: int,
    stop: int,
    window: int,
    weight_of_y: float,
) -> None:
    work = workspace[0]
    for step in range(start + 1, stop + 1):
        _advect(work.position, shears)
        _draw(work.noise, work, deviation)
        if has_slip:
            _relax(work, drift_waves, carried_waves, drag)
        elif len(drift_waves):
            _drift_and_diffuse(work, drift_waves)
        else:
            _diffuse(work)
        if window and step % window == 0:
            _tally(work, step // window, weight_of_y)


def advanced(block: Blocks, scheme: Scheme, start: int, stop: int, window: int = 0, weight_of_y: float = 0.0) -> Blocks:
    """A copy of `block` (an array of length 1) moved from step `start` to step `stop`.

    With `window`, displacements are tallied every so many steps from step 0 on, so a burn-in has negative numbers.
    The result does not depend on how a stretch of steps is divided between calls.
    """
    memory = np.zeros(_WORKSPACE.itemsize + _CACHE_LINE, np.uint8)
    aligned = memory[-memory.ctypes.data % _CACHE_LINE :][: _WORKSPACE.itemsize]
    moved = aligned[: BLOCK.itemsize].view(BLOCK)
    moved[:] = block
    _steps(aligned.view(_WORKSPACE), *scheme, start, stop, window, weight_of_y)
    return moved.copy()
