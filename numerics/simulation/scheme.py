"""The coefficients of one time step h, for each of the paper's three dynamics. All have weak order 2.

With f = −St (1 − β) u·∇u, σ² = 2/Pe and the slip P = St (V − u(X)), the Langevin model (1.4) splits into

    advection:   dX = u dt,       P fixed;
    the rest:    dX = P/St dt,    dP = (f − P/St) dt + σ dW − St du(X).

Advection is a symmetric sequence of exact shears. In the rest, d(X + P) = f dt + σ dW − St du, and P is an
Ornstein–Uhlenbeck process. Both are integrated exactly for f and u that change linearly over the step, with the weights
φ₁ = (1 − e⁻ᶻ)/z and φ₂ = (1 − φ₁)/z at z = h/St. As St → 0 at fixed h the weights vanish, which leaves Heun's method
for dX = f dt + σ dW: the step of the effective Brownian model (2.11), and with f = 0 that of passive particles (1.3).

Alternating the two parts is Strang's splitting seen half an advection step early. That shift is bounded, so it does
not change D; `trajectories` undoes it.
"""

import math
from typing import NamedTuple

import mpmath
import numpy as np

from numerics.simulation import waves
from numerics.simulation.model import Model
from numerics.simulation.waves import Floats


class Scheme(NamedTuple):
    shears: Floats  # The displacements of advection, in the order in which they are applied.
    drift: Floats  # h f
    carried: Floats  # St u
    deviation: float  # σ √h
    drag: tuple[float, float, float, float]  # e⁻ᶻ, φ₁, φ₂, and the deviation of P's noise given the increment of W.
    has_slip: bool

    @property
    def sines(self) -> int:
        """The number of waves evaluated in a step, which measures its cost."""
        return len(self.shears) + 2 * len(self.drift) + 3 * len(self.carried)


def shears(model: Model, step: float) -> Floats:
    """Advection over `step`: half a step of each wave, a whole step of the last, and back again."""
    half = waves.scaled(model.velocity[:-1], step / 2)
    return np.concatenate([half, waves.scaled(model.velocity[-1:], step), half[::-1]])


def scheme(model: Model, step: float) -> Scheme:
    deviation = math.sqrt(2 * step / model.pe)
    drift = waves.scaled(model.acceleration, -step * model.inertia) if model.inertia else np.empty((0, 5))
    carried = waves.scaled(model.velocity, model.st if model.has_slip else 0)
    drag = _drag(step, model.st, deviation) if model.has_slip else (0.0, 0.0, 0.0, 0.0)
    return Scheme(shears(model, step), drift, carried, deviation, drag, model.has_slip)


def _drag(step: float, st: float, deviation: float) -> tuple[float, float, float, float]:
    context = mpmath.mp.clone()
    context.dps = 80  # The variance below cancels to z²/12 when z is small.
    z = context.mpf(step) / st
    lost = -context.expm1(-z)
    phi_1 = lost / z
    variance = phi_1 * (1 - lost / 2 - phi_1)
    return float(1 - lost), float(phi_1), float((1 - phi_1) / z), deviation * math.sqrt(variance)
