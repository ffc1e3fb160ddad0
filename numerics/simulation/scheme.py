"""The coefficients of one time step h, for each of the paper's three dynamics. All have weak order 2.

With the terminal velocity W, f = −St (1 − β) u·∇u − St W·∇u, σ² = 2/Pe, a Brownian motion B and the slip
P = St (V − u(X) − W), the Langevin model (1.4) splits into

    advection:   dX = (u + W) dt,   P fixed;
    the rest:    dX = P/St dt,      dP = (f − P/St) dt + σ dB − St du(X).

In the rest, d(X + P) = f dt + σ dB − St du, and P is an Ornstein–Uhlenbeck process. Both are integrated exactly for f
and u that change linearly over the step, with the weights φ₁ = (1 − e⁻ᶻ)/z and φ₂ = (1 − φ₁)/z at z = h/St. As St → 0
at fixed h the weights vanish, which leaves Heun's method for dX = f dt + σ dB: the step of the effective Brownian model
(2.11), and with f = 0 that of passive particles (1.3).

Advection is a symmetric sequence of exact shears, which is cheap and preserves area, but follows the streamlines of a
flow that differs from u by O(h²). At very large Pe that can outweigh diffusion, so `along_streamlines` preserves the
stream function instead, at several times the cost.

Alternating the two parts is Strang's splitting seen half an advection step early. That shift is bounded, so it does
not change D; `trajectories` and `spread` undo it.
"""

import math
from typing import NamedTuple

import mpmath
import numpy as np

from numerics.simulation import waves
from numerics.simulation.model import Model
from numerics.simulation.waves import NO_WAVES, Floats

# Where the speed is below this share of its mean, rounding would decide the way back to a streamline.
_STAGNANT = 1e-5


class Scheme(NamedTuple):
    shears: Floats  # The displacements of advection, in the order in which they are applied.
    drift: Floats  # h f/2
    carried: Floats  # St u
    deviation: float  # σ √h
    drag: tuple[float, float, float, float]  # e⁻ᶻ, φ₁, φ₂, and the deviation of P's noise given the increment of B.
    has_slip: bool
    has_normal_noise: bool = False  # Otherwise only its first five moments are right, as weak order 2 requires.
    # In place of `shears`, for advection along streamlines: u, ψ and W times its duration, and a least |u + W|² for it.
    velocity: Floats = NO_WAVES
    stream: Floats = NO_WAVES
    fall: tuple[float, float] = (0.0, 0.0)
    floor: float = 0.0

    @property
    def sines(self) -> int:
        """The number of waves evaluated in a step, which measures its cost."""
        advection = len(self.shears) + 5 * len(self.velocity) + 3 * len(self.stream)
        return advection + 2 * len(self.drift) + 3 * len(self.carried)


def shears(model: Model, step: float) -> Floats:
    """Advection over `step`: half a step of each wave, a whole step of the last, and back again."""
    parts = np.concatenate([waves.uniform(model.settling), model.velocity])
    half = waves.scaled(parts[:-1], step / 2)
    return np.concatenate([half, waves.scaled(parts[-1:], step), half[::-1]])


def scheme(model: Model, step: float) -> Scheme:
    deviation = math.sqrt(2 * step / model.pe)
    carried = waves.scaled(model.velocity, model.st if model.has_slip else 0)
    drag = _drag(step, model.st, deviation) if model.has_slip else (0.0, 0.0, 0.0, 0.0)
    drift = waves.scaled(model.inertial_drift, step / 2)
    return Scheme(shears(model, step), drift, carried, deviation, drag, model.has_slip)


def along_streamlines(model: Model, duration: float, rest: Scheme) -> Scheme:
    """Advection for `duration` that never leaves its streamline, followed by the rest of another scheme."""
    return rest._replace(
        shears=NO_WAVES,
        velocity=waves.scaled(model.velocity, duration),
        stream=waves.scaled(waves.stream_function(model.modes), duration),
        fall=(duration * model.settling[0], duration * model.settling[1]),
        floor=max((_STAGNANT * duration * model.moment(1)) ** 2, 1e-300),
    )


def _drag(step: float, st: float, deviation: float) -> tuple[float, float, float, float]:
    context = mpmath.mp.clone()
    context.dps = 80
    z = context.mpf(step) / st
    lost = -context.expm1(-z)
    phi_1 = lost / z
    variance = phi_1 * (1 - lost / 2 - phi_1)  # It cancels to z²/12 when z is small.
    return float(1 - lost), float(phi_1), float((1 - phi_1) / z), deviation * math.sqrt(max(variance, 0))
