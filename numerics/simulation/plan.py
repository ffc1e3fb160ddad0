"""The choice of particles, step, burn-in and lag, and where a run stands.

Three blocks in every four move at the fine step, and the fourth at twice that. A tick is one coarse step, a window is
a whole number of ticks, and the lag is two windows. The clock counts ticks, and is negative during the burn-in.
Nothing here depends on the number of threads or on the wall clock.
"""

import math
from dataclasses import dataclass

from numerics.simulation.model import Model
from numerics.simulation.particles import LANES, MEMORY

GROUP = 4
# Particle-steps for rtol ≥ 1%. The budget grows as 1/rtol² below that, and shrinks for flows of many modes.
BUDGET = 5e10
_SINES_IN_BUDGET = 100
_FIRST_LOOK = 16


@dataclass(frozen=True)
class Plan:
    step: float  # The fine step.
    window: int  # In ticks.
    clock: int
    look: int  # The estimate is next judged after this many windows.
    spent: int = 0  # Particle-steps so far, those of abandoned tallies included.
    earlier: tuple[float, float] | None = None  # The value and its standard error at the last look.

    @property
    def lag(self) -> float:
        return 4 * self.window * self.step

    @property
    def ticks_to_look(self) -> int:
        return self.look * self.window - self.clock


def steps_per_tick(block: int) -> int:
    return 1 if block % GROUP == GROUP - 1 else 2


def block_count(rtol: float) -> int:
    """Few particles that run for long, so that the burn-in is a small part of the cost."""
    return GROUP * math.ceil(0.04 / rtol - 1e-9)


def tick_cost(rtol: float) -> int:
    """Particle-steps in one tick."""
    return LANES * block_count(rtol) // GROUP * (2 * GROUP - 1)


def budget(rtol: float, sines: int) -> float:
    return BUDGET * max(1, 0.01 / rtol) ** 2 * min(1, _SINES_IN_BUDGET / sines)


def forgets_quickly(model: Model) -> bool:
    """Whether the velocity is known to have no memory as long as the time Pe of diffusion across a cell.

    The slow variables are a particle's cell and its streamline. In sin x sin y, a half turn about the centre of any
    vortex keeps both and reverses the velocity, so the two are uncorrelated. Past St = 1/4, inertia can carry a
    particle through the corners of cell after cell.
    """
    return model.is_canonical and not (model.has_slip and model.st > 0.2)


def first_plan(model: Model, rtol: float) -> Plan:
    """The error left by extrapolation is of fourth order in the step, so the step shrinks as rtol^(1/4)."""
    step = (0.25 if model.has_slip else 0.35) * min(1, rtol / 0.01) ** 0.25 / model.rate
    # Shear scrambles the phase round a vortex in a time of order √Pe. At small Pe, diffusion is quicker.
    lag = model.pe * min(4, 10 / math.sqrt(2 * model.moment(0) * model.pe))
    if not forgets_quickly(model):
        lag = max(lag, model.pe)
    if model.has_slip:
        lag = max(lag, 16 * model.st)
    return fresh_plan(model, step, lag, spent=0)


def fresh_plan(model: Model, step: float, lag: float, spent: int) -> Plan:
    """A new tally. It waits 2 Pe for the density in a cell to settle, and four lags more while the history fills."""
    window = max(1, round(lag / (4 * step)))
    burn_in = math.ceil(model.pe / step) + MEMORY * window
    return Plan(step, window, clock=-burn_in, look=_FIRST_LOOK, spent=spent)
