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
    blocks: int
    step: float  # The fine step.
    window: int  # In ticks.
    clock: int
    look: int  # The estimate is next judged after this many windows.
    spent: int = 0  # Particle-steps so far, those of abandoned tallies included.
    earlier: tuple[float, float] | None = None  # The value and its standard error at the last look.
    inherited: int = 0  # Windows that came from a checkpoint of format 1, which holds nothing of D_xy and D_yy.

    @property
    def lag(self) -> float:
        return 4 * self.window * self.step

    @property
    def windows(self) -> int:
        """How many have been tallied."""
        return max(0, self.clock // self.window)

    @property
    def duration(self) -> float:
        return self.windows * self.lag / 2

    @property
    def ticks_to_look(self) -> int:
        return self.look * self.window - self.clock

    @property
    def tick_cost(self) -> int:
        """Particle-steps in one tick."""
        return LANES * self.blocks // GROUP * (2 * GROUP - 1)


def steps_per_tick(block: int) -> int:
    return 1 if block % GROUP == GROUP - 1 else 2


def budget(rtol: float, sines: int) -> float:
    return BUDGET * max(1, 0.01 / rtol) ** 2 * min(1, _SINES_IN_BUDGET / sines)


def forgets_quickly(model: Model) -> bool:
    """Whether the velocity is known to have no memory as long as the time Pe of diffusion across a cell.

    The slow variables are a particle's cell and its streamline. In sin x sin y, a half turn about the centre of any
    vortex keeps both and reverses the velocity, so the two are uncorrelated. Past St = 1/4, inertia can carry a
    particle through the corners of cell after cell. With settling, it falls or not according to its streamline.
    """
    return model.is_canonical and not model.settles and not (model.has_slip and model.st > 0.2)


def first_plan(model: Model, rtol: float) -> Plan:
    """Few particles that run for long, so that the burn-in is a small part of the cost.

    The error left by extrapolation is of fourth order in the step, so the step shrinks as rtol^(1/4).
    """
    blocks = GROUP * math.ceil(0.04 / rtol - 1e-9)
    step = (0.25 if model.has_slip else 0.35) * min(1, rtol / 0.01) ** 0.25 / model.rate
    return fresh_plan(model, blocks, step, _first_lag(model), spent=0)


def fresh_plan(model: Model, blocks: int, step: float, lag: float, spent: int) -> Plan:
    """A new tally. It waits for the density in a cell to settle, and four lags more while the history fills."""
    window = max(1, round(lag / (4 * step)))
    burn_in = math.ceil(_relaxation_time(model) / (2 * step)) + MEMORY * window
    return Plan(blocks, step, window, clock=-burn_in, look=_FIRST_LOOK, spent=spent)


def _first_lag(model: Model) -> float:
    """A time in which the velocity should be forgotten. If it is not, `control` lengthens the lag.

    Shear and noise scramble the phase round a vortex in a time of order Pe^(1/3), but of order √Pe at its centre,
    where light particles gather. At small Pe, diffusion alone is quicker.
    """
    if not forgets_quickly(model):
        lag = max(model.pe, 10 * math.sqrt(model.pe / (2 * model.moment(0))))
    else:
        lag = 10 * math.sqrt(model.pe) if model.inertia < 0 else 14 * model.pe ** (1 / 3)
    return max(min(lag, 4 * model.pe), 16 * model.st if model.has_slip else 0)


def _relaxation_time(model: Model) -> float:
    """How long particles that start evenly spread take to reach their steady density."""
    if not (len(model.inertial_drift) or model.has_slip):
        return 0.0  # The even density is already steady, for the scheme too.
    if forgets_quickly(model) and model.inertia > 0:
        return min(2 * model.pe, 6 / model.inertia)  # A vortex empties at the rate 2 St (1 − β).
    return 2 * model.pe
