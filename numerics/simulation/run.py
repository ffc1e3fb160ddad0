"""A simulation from start to finish.

Blocks move in rounds, sized by the wall clock so that progress, checkpoints and Ctrl-C are prompt. The rounds do not
affect the answer: the estimate is judged only at the looks that the plan fixes.
"""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from numerics.errors import AccuracyError, InputError
from numerics.flow import Flow
from numerics.simulation import control
from numerics.simulation.checkpoint import Checkpoint
from numerics.simulation.estimate import Entry, Estimate, drift, estimate, weight_of_y
from numerics.simulation.model import MAX_SEED, Model, read_count, read_model, read_rtol
from numerics.simulation.particles import LANES, Blocks, scattered
from numerics.simulation.plan import Plan, first_plan, steps_per_tick
from numerics.simulation.scheme import scheme
from numerics.simulation.workers import Workers, workers

MIN_RTOL = 1e-4
SAVE_SECONDS = 2.0
# A large checkpoint or a slow disk is saved less often, so that saving takes at most this share of the time.
_SAVING_SHARE = 0.05
_ENTRIES: tuple[Entry, ...] = ("xx", "xy", "yy")

Pair = tuple[float, float]
_UNKNOWN = (math.nan, math.nan)


@dataclass(frozen=True)
class Simulation:
    """An estimate of the diffusivity. During the burn-in, `progress` sees NaN for every value and error."""

    value: float  # D_xx
    error: float  # The half-width of a 95% interval: the root of the sum of the squares of the next three.
    sampling_error: float
    step_error: float
    lag_error: float
    particles: int
    step: float  # A quarter of the particles take twice this step.
    lag: float
    duration: float  # The time over which each particle was measured, after its burn-in.
    particle_steps: int
    fraction_done: float  # A forecast, which falls if the run finds that it needs a longer lag or a shorter step.
    tensor: tuple[Pair, Pair] = (_UNKNOWN, _UNKNOWN)  # Its symmetric part.
    tensor_error: tuple[Pair, Pair] = (_UNKNOWN, _UNKNOWN)  # 95% half-widths, each made as `error` is.
    drift: Pair = _UNKNOWN  # The mean velocity.
    drift_error: Pair = _UNKNOWN


def simulate(
    pe: float,
    st: float = 0.0,
    beta: float = 0.0,
    flow: Flow | str | None = None,
    *,
    settling: ArrayLike = (0.0, 0.0),
    dynamics: str = "brownian",
    rtol: float = 0.01,
    seed: int = 0,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: Callable[[Simulation], object] | None = None,
) -> Simulation:
    """The effective diffusivity D_xx from particles, with a 95% half-width of at most `rtol` times the value.

    `settling` is the terminal velocity (Wx, Wy) in still fluid. With it, the tolerance binds D_yy too.
    `dynamics` is "brownian" for (2.11) or "langevin" for (1.4); with St = 0 both are the passive (1.3). The answer
    depends on `seed`, and not on `threads`, `scheduler` (the address of a Dask cluster) or interruptions. A run with
    a `checkpoint` resumes from that file if it exists. `progress` is called with the running estimate.

    Raises `InputError` for a bad request, and `AccuracyError` when the budget of particle-steps cannot suffice.
    """
    model, rtol = read_model(pe, st, beta, flow, dynamics, settling), read_rtol(rtol, MIN_RTOL)
    seed, hired = read_count(seed, "seed", 0, MAX_SEED), workers(threads, scheduler)
    file = None if checkpoint is None else Checkpoint(checkpoint, model, rtol, seed)
    state = (file and file.load()) or _start(model, rtol, seed)
    with hired as pool:
        return _Run(model, rtol, state, file).finish(pool, progress)


def simulation_refusal(
    pe: float,
    st: float = 0.0,
    beta: float = 0.0,
    flow: Flow | str | None = None,
    *,
    settling: ArrayLike = (0.0, 0.0),
    dynamics: str = "brownian",
    rtol: float = 0.01,
) -> str | None:
    """Why `simulate` would refuse, or None. It is a quick forecast, which may be wrong near the budget."""
    try:
        model, rtol = read_model(pe, st, beta, flow, dynamics, settling), read_rtol(rtol, MIN_RTOL)
        control.require_crossings(model, rtol, _affordable_plan(model, rtol))
    except (InputError, AccuracyError) as error:
        return str(error)
    return None


def _affordable_plan(model: Model, rtol: float) -> Plan:
    plan = first_plan(model, rtol)
    control.require_budget(model, rtol, plan, plan.ticks_to_look * plan.tick_cost)
    return plan


def _start(model: Model, rtol: float, seed: int) -> tuple[Plan, Blocks]:
    plan = _affordable_plan(model, rtol)
    return plan, scattered(plan.blocks, seed)


@dataclass
class _Run:
    model: Model
    rtol: float
    state: tuple[Plan, Blocks]  # Replaced in one assignment, so that an interruption always finds it whole.
    file: Checkpoint | None

    def finish(self, pool: Workers, progress: Callable[[Simulation], object] | None) -> Simulation:
        due, ticks = self._save(), 1
        try:
            while self.state[0].ticks_to_look or self._look():
                began = time.monotonic()
                moved = self._move(pool, ticks)
                speed = moved / max(time.monotonic() - began, 1e-6)
                ticks = max(1, min(16 * ticks, round(speed * pool.round_seconds)))
                if time.monotonic() >= due:
                    due = self._save()
                if progress:
                    progress(self._summary())
        finally:
            self._save()
        return replace(self._summary(), fraction_done=1.0)

    def _save(self) -> float:
        """Write the checkpoint, and say when the next is due."""
        began = time.monotonic()
        if self.file:
            self.file.save(*self.state)
        return began + max(SAVE_SECONDS, (time.monotonic() - began) / _SAVING_SHARE)

    def _move(self, pool: Workers, ticks: int) -> int:
        """Move every block by `ticks`, or to the next look if that comes first, and say how far."""
        plan, blocks = self.state
        ticks = min(ticks, plan.ticks_to_look)
        schemes = {steps: scheme(self.model, 2 * plan.step / steps) for steps in (1, 2)}
        weight = weight_of_y(self.model)
        tasks = []
        for index in range(len(blocks)):
            steps = steps_per_tick(index)
            stretch = (steps * plan.clock, steps * (plan.clock + ticks), steps * plan.window)
            tasks.append((blocks[index : index + 1], schemes[steps], *stretch, weight))
        later = replace(plan, clock=plan.clock + ticks, spent=plan.spent + ticks * plan.tick_cost)
        self.state = later, np.concatenate(pool.run(tasks))
        return ticks

    def _look(self) -> bool:
        """Judge the estimate, and say whether the run goes on."""
        plan, blocks = self.state
        following = control.next_plan(self.model, self.rtol, plan, *self._bound_entries())
        if following is None:
            return False
        if following.clock < 0:
            blocks = blocks.copy()
            blocks["sums"] = 0
        self.state = following, blocks
        return True

    def _bound_entries(self) -> list[Estimate]:
        """The estimates that must meet the tolerance."""
        entries: tuple[Entry, ...] = ("xx", "yy") if self.model.settles else ("xx",)
        return [estimate(self.model, *self.state, entry) for entry in entries]

    def _summary(self) -> Simulation:
        plan, blocks = self.state
        ticks_left = 4.0 * plan.ticks_to_look
        if plan.windows:
            shortfall = max(control.shortfall(self.rtol, found) for found in self._bound_entries())
            ticks_left = max(plan.ticks_to_look, plan.clock * (shortfall - 1))
        done = plan.spent / (plan.spent + ticks_left * plan.tick_cost)
        chosen = (LANES * len(blocks), plan.step, plan.lag, plan.duration, plan.spent, done)
        if not plan.windows:
            return Simulation(math.nan, math.nan, math.nan, math.nan, math.nan, *chosen)
        xx, xy, yy = (estimate(self.model, plan, blocks, entry) for entry in _ENTRIES)
        (along_x, error_x), (along_y, error_y) = (drift(plan, blocks, axis) for axis in range(2))
        fields = (xx.value, xx.error, xx.sampling_error, xx.step_error, xx.lag_error, *chosen)
        return Simulation(
            *fields,
            tensor=((xx.value, xy.value), (xy.value, yy.value)),
            tensor_error=((xx.error, xy.error), (xy.error, yy.error)),
            drift=(along_x, along_y),
            drift_error=(error_x, error_y),
        )
