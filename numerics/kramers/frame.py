"""The Gaussian about which velocities are expanded. It changes the speed of convergence, and never the limit.

A particle that keeps up with the fluid has a velocity close to u + W, with the thermal variance 1/(St Pe). One that
lags follows only a share of u, and the stretching near stagnation points widens its distribution.
"""

import math
from dataclasses import dataclass

from numerics.cell.problem import Problem


@dataclass(frozen=True)
class Frame:
    lag: float  # St times the rate at which the fluid's velocity changes round a particle
    share: float  # θ: the Gaussian is centred on θu + W
    warmth: float  # its variance, over the thermal variance
    offset: float  # roughly how many thermal widths lie between its centre and the true velocities

    @classmethod
    def of(cls, problem: Problem) -> "Frame":
        speed = math.sqrt(2 * problem.energy)
        turning = 0.0 if problem.is_parallel else 1.0
        lag = problem.st * problem.strain / math.sqrt(2) * math.hypot(turning, problem.fall / speed) if speed else 0.0
        share = 1 / (1 + max(2 * lag - 1, 0) ** 2)
        inertia = abs(problem.alpha) / (problem.st * problem.pe)  # |1 − β|
        slip = speed * min(lag * math.hypot(turning * inertia / 2, min(problem.fall / (speed or 1), 1)) + 1 - share, 1)
        return cls(lag, share, 1 + 0.7 * min(lag, 1) ** 2, slip * math.sqrt(problem.st * problem.pe))
