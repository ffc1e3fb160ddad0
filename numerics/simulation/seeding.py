"""Starting points that stand for an even cloud, with more of them where the rare long journeys begin.

At large Pe only the few particles near a separatrix ever leave their cell, yet they may carry most of the variance. So
an evenly drawn point is kept with the chance ε/(ε + d), where d is the distance of its ψ from the nearest level of a
saddle, and then weighs the inverse of that chance. Any ε and any levels give the right means: they affect only the
noise.
"""

import math
from dataclasses import dataclass

import numpy as np

from numerics.simulation import waves
from numerics.simulation.model import Model
from numerics.simulation.waves import Floats

_GUESSES = 256
_NEWTON_STEPS = 20
# Waves evaluated at once, which bounds the memory.
_WAVES_AT_ONCE = 2**17


@dataclass(frozen=True)
class Seeding:
    stream: Floats
    levels: Floats  # Of ψ at its saddles, in increasing order.
    reach: float  # ε

    @classmethod
    def of(cls, model: Model, duration: float) -> "Seeding":
        """ε is the range of ψ that diffusion or settling brings to a separatrix in that time.

        Inertia widens it exponentially, and it is kept wide enough that choosing a particle costs less than moving it.
        """
        carried = model.moment(1) * math.sqrt(duration / model.pe) + math.hypot(*model.settling)
        reach = max(carried, model.moment(0) / (1 + duration * model.rate))
        reach *= math.exp(min(abs(model.inertia) * model.moment(2) ** 2 * duration, 50))
        return cls(waves.stream_function(model.modes), _saddle_levels(model), reach)

    def draw(self, count: int, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Independent points in one period, and their weights."""
        points, weights = np.empty((0, 2)), np.empty(0)
        while len(points) < count:
            offered = random.uniform(0, 2 * np.pi, (min(16 * count, _WAVES_AT_ONCE // len(self.stream)), 2))
            weight = 1 + self._distance(offered) / self.reach
            kept = weight * random.random(len(offered)) < 1
            points, weights = np.concatenate([points, offered[kept]]), np.concatenate([weights, weight[kept]])
        return points[:count], weights[:count]

    def _distance(self, points: Floats) -> Floats:
        if not len(self.levels):
            return np.zeros(len(points))
        psi = waves.evaluate(self.stream, points)[:, 0]
        return np.abs(psi - self.levels[np.searchsorted((self.levels[1:] + self.levels[:-1]) / 2, psi)])


def _saddle_levels(model: Model) -> Floats:
    """ψ at the saddles that Newton's method finds from scattered guesses."""
    gradients = [waves.derivative(model.velocity, along) for along in ((1, 0), (0, 1))]
    points = np.random.default_rng(0).uniform(0, 2 * np.pi, (_GUESSES, 2))
    for _ in range(_NEWTON_STEPS):
        speed = waves.evaluate(model.velocity, points)
        jacobian = np.stack([waves.evaluate(gradient, points) for gradient in gradients], axis=2)
        points = (points - (np.linalg.pinv(jacobian) @ speed[:, :, None])[:, :, 0]) % (2 * np.pi)
    is_still = np.hypot(*speed.T) < 1e-9 * model.moment(1)
    is_saddle = is_still & (np.linalg.det(jacobian) < -1e-9 * model.moment(2) ** 2)
    return np.sort(waves.evaluate(waves.stream_function(model.modes), points[is_saddle])[:, 0])
