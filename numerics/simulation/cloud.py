"""The mean and variance of the displacement against time, for a cloud that starts evenly spread over a period.

Advection keeps to its streamline, so the step need not shrink as Pe grows. Particles move in independent batches, and
the scatter between batches gives the sampling error. One batch in four takes twice the step, and half of the difference
that this makes is the allowance for the step. Batches are added until every variance meets the tolerance.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from numerics.errors import AccuracyError, InputError
from numerics.flow import Flow
from numerics.grammar import read_float
from numerics.simulation.kernel import advanced
from numerics.simulation.model import MAX_SEED, Model, read_count, read_model, read_rtol
from numerics.simulation.particles import LANES, Blocks, place, positions, scattered
from numerics.simulation.plan import steps_per_tick
from numerics.simulation.scheme import Scheme, along_streamlines, scheme
from numerics.simulation.seeding import Seeding
from numerics.simulation.waves import NO_WAVES, Floats
from numerics.simulation.workers import thread_count

MAX_PE = 1e16
MAX_TIMES = 1000
MIN_TIME = 1e-30
MIN_RTOL = 0.002
# Waves evaluated: some ten minutes of one core.
BUDGET = 5e11
# Positions are good to about 1e-15, so a narrower cloud than this cannot be measured.
_ROUNDING = 1e-12
_BATCHES = 64
# The 97.5% point of Student's distribution for the 48 batches at the fine step.
_COVERAGE_FACTOR = 2.01
# Particles times rtol², as a smooth cloud in sin x sin y needs.
_TYPICAL_NEED = 24
_MOST_BLOCKS_AT_ONCE = 32
_WAVES_AT_ONCE = 2e8  # So that Ctrl-C is prompt.
_STILL = Scheme(NO_WAVES, NO_WAVES, NO_WAVES, 0.0, (0.0, 0.0, 0.0, 0.0), False)


@dataclass(frozen=True, eq=False)
class Spread:
    """One row for each time, and the columns x and y. Errors are half-widths of 95% intervals, each for its own row."""

    time: Floats
    mean: Floats
    mean_error: Floats
    variance: Floats
    variance_error: Floats
    particles: int
    step: float  # No longer step was taken by the particles that the values come from.
    particle_steps: int


def spread(
    pe: float,
    st: float = 0.0,
    beta: float = 0.0,
    flow: Flow | str | None = None,
    *,
    times: ArrayLike,
    settling: ArrayLike = (0.0, 0.0),
    dynamics: str = "brownian",
    rtol: float = 0.02,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Spread:
    """The displacement's mean and variance at `times`, which are sorted. Each variance is found to within `rtol`.

    Particles start with the velocity of the fluid plus `settling`, the terminal velocity (Wx, Wy). The answer depends
    on `seed` and not on `threads`. `progress` is called with a forecast of the fraction done.

    Raises `InputError` for a bad request, and `AccuracyError` when the budget of work cannot suffice.
    """
    model, rtol = read_model(pe, st, beta, flow, dynamics, settling, MAX_PE), read_rtol(rtol, MIN_RTOL)
    times, seed, threads = _read_times(times), read_count(seed, "seed", 0, MAX_SEED), thread_count(threads)
    if times[-1] > (longest := _longest_time(model, rtol)):
        raise AccuracyError(
            f"the time {times[-1]:.3g} is too long to simulate: ±{100 * rtol:g}% reaches {longest:.3g}, in units of a/U"
        )
    cloud = _Cloud(model, times, _first_step(model, rtol), Seeding.of(model, times[-1]), seed)
    needed = more = _first_blocks(rtol)
    while True:
        cloud.add(more, needed, threads, progress)
        found, step_is_too_long = cloud.summary(rtol)
        variance, error = found.variance[times > 0], found.variance_error[times > 0]
        if not variance.min() > _ROUNDING**2:
            raise InputError(f"the time {times[times > 0][0]:.3g} is too short: the displacement is lost in rounding")
        shortfall = float(np.max(error / variance) / rtol) ** 2
        if step_is_too_long:
            cloud = _Cloud(model, times, cloud.step / 2, cloud.seeding, seed, spent=cloud.spent)
        elif shortfall <= 1:
            return found
        else:
            needed = math.ceil(cloud.blocks * max(1.1 * shortfall, 1.25))
        more = min(needed - cloud.blocks, 3 * cloud.blocks or needed)
        # A forecast from few particles is often too gloomy, so only half of it need fit.
        if (cloud.spent + max(more, needed / 2 - cloud.blocks) * cloud.cost) * _sines(model) > BUDGET:
            raise AccuracyError(
                f"the variance, so far known to ±{100 * rtol * shortfall**0.5:.2g}%, converges too slowly: "
                f"±{100 * rtol:g}% needs more than the budget of work; ask for a shorter time or a looser tolerance"
            )


def longest_time(
    pe: float,
    st: float = 0.0,
    beta: float = 0.0,
    flow: Flow | str | None = None,
    *,
    settling: ArrayLike = (0.0, 0.0),
    dynamics: str = "brownian",
    rtol: float = 0.02,
) -> float:
    """The time past which `spread` refuses at once."""
    return _longest_time(read_model(pe, st, beta, flow, dynamics, settling, MAX_PE), read_rtol(rtol, MIN_RTOL))


def _read_times(times: ArrayLike) -> Floats:
    given = np.atleast_1d(np.asarray(times, dtype=object))
    if given.ndim != 1 or not 1 <= len(given) <= MAX_TIMES:
        raise InputError(f"times must be a list of 1 to {MAX_TIMES} numbers, but has shape {given.shape}")
    read = np.unique([read_float(time, "a time") for time in given])
    if (first := read[1] if read[0] == 0 and len(read) > 1 else read[0]) < MIN_TIME:
        raise InputError(f"a time must be positive, and at least {MIN_TIME:g}, not {first:g}")
    return read


def _first_step(model: Model, rtol: float) -> float:
    return 0.3 * min(1, rtol / 0.02) ** 0.5 / model.rate


def _first_blocks(rtol: float) -> int:
    """In each batch."""
    return math.ceil(_TYPICAL_NEED / 3 / rtol**2 / (_BATCHES * LANES))


def _sines(model: Model) -> int:
    return along_streamlines(model, 1.0, scheme(model, 1.0)).sines


def _longest_time(model: Model, rtol: float) -> float:
    particles = max(_TYPICAL_NEED / rtol**2, 2 * _BATCHES * LANES)
    return BUDGET / (particles * _sines(model)) * _first_step(model, rtol)


@dataclass
class _Cloud:
    """The batches of one step size. Each has the same number of blocks."""

    model: Model
    times: Floats
    step: float
    seeding: Seeding
    seed: int
    spent: int = 0  # Particle-steps, those of abandoned steps included.
    blocks: int = 0
    _stop: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        gaps = np.diff(self.times, prepend=0)
        ticks = np.ceil(gaps / (2 * self.step)).astype(int).tolist()
        pairs = list(zip(gaps.tolist(), ticks, strict=True))
        self.routes = {n: [_leg(self.model, gap, n * count) for gap, count in pairs] for n in (1, 2)}
        self.cost = LANES * sum(ticks) * sum(map(steps_per_tick, range(_BATCHES)))  # Of one more block in each batch.
        # The weighted sums of the powers 0, 1 and 2 of the displacement less W t.
        self.sums = np.zeros((_BATCHES, 3, len(self.times), 2))

    def add(self, blocks: int, needed: int, threads: int, progress: Callable[[float], object] | None) -> None:
        """Add so many blocks to every batch, of the `needed` that are forecast in all."""
        total, moved = self.spent + (needed - self.blocks) * self.cost, [self.spent] + [0] * _BATCHES

        def fill(batch: int) -> None:
            for first in range(self.blocks, self.blocks + blocks, _MOST_BLOCKS_AT_ONCE):
                self._move(batch, first, min(_MOST_BLOCKS_AT_ONCE, self.blocks + blocks - first), moved)

        with ThreadPoolExecutor(threads) as pool:
            try:
                tasks = [pool.submit(fill, batch) for batch in range(_BATCHES)]
                while True:
                    waiting = wait(tasks, timeout=0.2).not_done
                    if progress:
                        progress(sum(moved) / total)
                    if not waiting:
                        break
            except BaseException:
                self._stop.set()
                raise
        for task in tasks:
            task.result()
        self.blocks, self.spent = self.blocks + blocks, sum(moved)

    def _move(self, batch: int, first: int, count: int, moved: list[int]) -> None:
        if self._stop.is_set():
            return
        key = [batch, first, self.spent, self.seed]
        start, weights = self.seeding.draw(count * LANES, np.random.default_rng([0, *key]))
        blocks: Blocks = scattered(count, [1, *key])
        place(blocks, start)
        for row, leg in enumerate(self.routes[steps_per_tick(batch)]):
            for stepper, steps in leg:
                stride = math.ceil(_WAVES_AT_ONCE / (stepper.sines * len(start)))
                for done in range(0, steps, stride):
                    if self._stop.is_set():
                        return
                    blocks = advanced(blocks, stepper, done, min(done + stride, steps))
                    moved[1 + batch] += min(stride, steps - done) * len(start) * (stepper.deviation > 0)
            away = positions(blocks) - start - self.times[row] * np.array(self.model.settling)
            weighted = weights[:, None] * away
            self.sums[batch, :, row] += [[weights.sum()] * 2, weighted.sum(axis=0), (weighted * away).sum(axis=0)]

    def summary(self, rtol: float) -> tuple[Spread, bool]:
        """The result so far, and whether the step plainly spoils it."""
        is_fine = np.array([steps_per_tick(batch) == 2 for batch in range(_BATCHES)])
        (fine, deviation), (coarse, coarse_deviation) = _moments(self.sums[is_fine]), _moments(self.sums[~is_fine])
        errors = np.hypot(_COVERAGE_FACTOR * deviation, (coarse - fine) / 2)
        surely = np.abs(coarse - fine) - 4 * np.hypot(deviation, coarse_deviation)
        mean = fine[0] + np.outer(self.times, self.model.settling)
        particles = self.blocks * _BATCHES * LANES
        found = Spread(self.times, mean, errors[0], fine[1], errors[1], particles, self.step, self.spent)
        return found, bool(np.any(surely[1] > rtol * fine[1]))


def _leg(model: Model, duration: float, steps: int) -> list[tuple[Scheme, int]]:
    """Strang's splitting from one time to the next, as schemes and their numbers of steps."""
    if not steps:
        return []
    step = duration / steps
    rest = scheme(model, step)
    parts = ((step / 2, rest, 1), (step, rest, steps - 1), (step / 2, _STILL, 1))
    return [(along_streamlines(model, advection, then), count) for advection, then, count in parts]


def _moments(sums: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance, and their standard errors, from the sums of independent batches."""
    weight, first, second = sums.swapaxes(0, 1) / sums[:, 0].mean(axis=0)
    mean = first.mean(axis=0)
    centred = second - 2 * mean * first + mean**2 * weight
    variance = centred.mean(axis=0)
    influence = np.array([first - mean * weight, centred - variance * weight])
    deviations = influence.std(axis=1, ddof=1) / math.sqrt(len(sums))
    return np.array([mean, variance + deviations[0] ** 2]), deviations
