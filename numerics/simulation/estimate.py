"""The tensor D, the drift and their errors, from the tallies of independent particles.

Once the velocity is forgotten, the mean squared displacement is M(t) = 2 D t + constant + (c t)², with c the drift.
So D is taken from a slope, (M(2τ) − M(τ))/2τ less the drift's part, which the constant does not bias. It is found for
the lag τ and for half and twice that, at two steps, and extrapolated to zero step. Each particle gives one sample of
every such quantity, so the standard errors need no model of the correlations in time. D_xy and D_yy come likewise from
the means of Δx Δy and Δy².
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from numerics.simulation.model import Model
from numerics.simulation.particles import SPANS, Blocks
from numerics.simulation.plan import Plan, forgets_quickly, steps_per_tick
from numerics.simulation.waves import Floats

# The 97.5% point of Student's distribution for 500 samples, rounded up.
COVERAGE_FACTOR = 1.97

Entry = Literal["xx", "xy", "yy"]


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
    """The share of Δy² in the tally for D_xx. Where D_yy = D_xx by symmetry, using both halves the variance."""
    return 0.5 if model.is_isotropic else 0.0


def estimate(model: Model, plan: Plan, blocks: Blocks, entry: Entry = "xx") -> Estimate:
    """One entry of the tensor, from every window completed so far, of which there must be one at least."""
    fine, coarse = (_slopes(model, plan, part, entry) for part in _by_step(blocks))

    def combined(of_lags: list[int], of_fine: float, of_coarse: float) -> Measured:
        return _sum_of_means(of_fine * (of_lags @ fine), of_coarse * (of_lags @ coarse))

    return Estimate(
        diffusivity=combined([0, 1, 0], 4 / 3, -1 / 3),
        step_correction=combined([0, 1, 0], 1 / 3, -1 / 3),
        from_shorter_lag=combined([-1, 1, 0], 3 / 4, 1 / 4),
        to_longer_lag=combined([0, -1, 1], 3 / 4, 1 / 4),
        may_remember=not forgets_quickly(model),
    )


def drift(plan: Plan, blocks: Blocks, axis: int) -> tuple[float, float]:
    """The mean velocity along an axis, and its 95% half-width with the same allowance for the step as D has."""
    fine, coarse = (np.hstack(list(part["sums"][:, 0, axis])) / plan.duration for part in _by_step(blocks))
    found, correction = _sum_of_means(4 / 3 * fine, -coarse / 3), (fine.mean() - coarse.mean()) / 3
    return found.value, math.hypot(COVERAGE_FACTOR * found.deviation, correction / 2)


def _by_step(blocks: Blocks) -> tuple[Blocks, Blocks]:
    is_fine = np.array([steps_per_tick(index) == 2 for index in range(len(blocks))])
    return blocks[is_fine], blocks[~is_fine]


def _sum_of_means(*samples: Floats) -> Measured:
    variance = sum(sample.var(ddof=1) / len(sample) for sample in samples)
    return Measured(float(sum(sample.mean() for sample in samples)), math.sqrt(variance))


def _slopes(model: Model, plan: Plan, blocks: Blocks, entry: Entry) -> Floats:
    """Each particle's sample of the entry at the lags τ/2, τ and 2τ, with shape (3, particles)."""
    x, y, xx, xy, yy = np.concatenate(list(blocks["sums"]), axis=2).swapaxes(0, 1)
    x, y, weight = x / plan.windows, y / plan.windows, weight_of_y(model)
    if entry == "xx" or (entry == "yy" and model.is_isotropic):
        spread = xx / plan.windows - (1 - weight) * _product_of_means(x, x) - weight * _product_of_means(y, y)
    else:
        products, first = (xy, x) if entry == "xy" else (yy, y)
        spread = products / (plan.windows - plan.inherited or math.nan) - _product_of_means(first, y)
    return np.diff(spread, axis=0) / (np.diff(SPANS)[:, None] * plan.lag)


def _product_of_means(first: Floats, second: Floats) -> Floats:
    """The product of two means over particles, without its bias, and linear in each so that its error counts."""
    one, other, count = first.mean(axis=1, keepdims=True), second.mean(axis=1, keepdims=True), first.shape[1]
    covariance = ((first - one) * (second - other)).sum(axis=1, keepdims=True) / (count - 1)
    return one * second + other * first - one * other - covariance / count
