"""D and its error, from the tallies of independent particles.

Once the velocity is forgotten, the mean squared displacement is M(t) = 2 D t + constant + (c t)², with c the drift.
So D is taken from a slope, (M(2τ) − M(τ))/2τ less the drift's part, which the constant does not bias. It is found for
the lag τ and for half and twice that, at two steps, and extrapolated to zero step. Each particle gives one sample of
every such quantity, so the standard errors need no model of the correlations in time.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from numerics.simulation.model import Model
from numerics.simulation.particles import SPANS, Blocks
from numerics.simulation.plan import Plan, forgets_quickly, steps_per_tick
from numerics.simulation.waves import Floats

# The 97.5% point of Student's distribution for 500 samples, rounded up.
COVERAGE_FACTOR = 1.97


class Measured(NamedTuple):
    value: float
    deviation: float  # One standard error.

    def exceeds(self, size: float) -> bool:
        """Whether the true magnitude is above `size` beyond reasonable doubt."""
        return abs(self.value) - 3 * self.deviation > size


@dataclass(frozen=True)
class Estimate:
    diffusivity: Measured
    step_correction: Measured  # What extrapolation added to the value at the fine step.
    from_shorter_lag: Measured  # D(τ) − D(τ/2)
    to_longer_lag: Measured  # D(2τ) − D(τ)
    may_remember: bool  # Whether the velocity may have a weak memory far longer than the lag.

    @property
    def value(self) -> float:
        return self.diffusivity.value

    @property
    def sampling_error(self) -> float:
        return COVERAGE_FACTOR * self.diffusivity.deviation

    @property
    def step_error(self) -> float:
        """An allowance for the bias that extrapolation leaves: half of what it removed."""
        return abs(self.step_correction.value) / 2

    @property
    def lag_error(self) -> float:
        """An allowance for memory longer than the lag: the change from τ/2 to 2τ, or a third where memory is short."""
        return abs(self.from_shorter_lag.value + self.to_longer_lag.value) / (1 if self.may_remember else 3)

    @property
    def error(self) -> float:
        return math.hypot(self.sampling_error, self.step_error, self.lag_error)


def weight_of_y(model: Model) -> float:
    """The share of Δy² in the tally. Where D_yy = D_xx by symmetry, using both halves the variance."""
    return 0.5 if model.is_isotropic else 0.0


def estimate(model: Model, plan: Plan, blocks: Blocks) -> Estimate:
    """The estimate from every window completed so far, of which there must be one at least."""
    is_fine = np.array([steps_per_tick(index) == 2 for index in range(len(blocks))])
    fine, coarse = (slopes(blocks[which], plan, weight_of_y(model)) for which in (is_fine, ~is_fine))

    def combined(of_lags: list[int], of_fine: float, of_coarse: float) -> Measured:
        samples = [of_fine * (of_lags @ fine), of_coarse * (of_lags @ coarse)]
        variance = sum(sample.var(ddof=1) / len(sample) for sample in samples)
        return Measured(float(sum(sample.mean() for sample in samples)), math.sqrt(variance))

    return Estimate(
        diffusivity=combined([0, 1, 0], 4 / 3, -1 / 3),
        step_correction=combined([0, 1, 0], 1 / 3, -1 / 3),
        from_shorter_lag=combined([-1, 1, 0], 3 / 4, 1 / 4),
        to_longer_lag=combined([0, -1, 1], 3 / 4, 1 / 4),
        may_remember=not forgets_quickly(model),
    )


def slopes(blocks: Blocks, plan: Plan, weight: float) -> Floats:
    """Each particle's sample of D at the lags τ/2, τ and 2τ, with shape (3, particles)."""
    windows = plan.clock // plan.window
    spans = np.array(SPANS)[:, None]
    squares = np.hstack(list(blocks["squares"])) / windows
    drifts = np.hstack(list(blocks["history"][:, windows % SPANS[-1]] - blocks["origin"])) / windows
    mean = drifts.mean(axis=1, keepdims=True)
    # The square of the mean drift, without its bias, and linear in each particle's drift so that its error counts.
    squared_drifts = mean * (2 * drifts - mean) - drifts.var(axis=1, ddof=1, keepdims=True) / drifts.shape[1]
    spread = squares - spans**2 * ([1 - weight, weight] @ squared_drifts)
    return np.diff(spread, axis=0) / (np.diff(spans, axis=0) * plan.lag)
