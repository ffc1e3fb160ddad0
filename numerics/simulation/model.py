"""What is simulated: the checked parameters, the flow as waves, and the time scales that follow from them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numerics.errors import InputError
from numerics.flow import Flow
from numerics.grammar import read_float, read_integer
from numerics.grammar.names import quoted
from numerics.parameters import read_parameters
from numerics.simulation import waves
from numerics.simulation.waves import Floats, Modes

DYNAMICS = ("brownian", "langevin")
MAX_MODES = 400
# Pe, St and the amplitude of ψ stay below this, and Pe and the amplitude above its inverse.
MAX_SIZE = 1e12
MAX_SETTLING = 1e6
MAX_SEED = 2**64 - 1
# A looser tolerance is tightened to this: with fewer crossings the interval cannot be trusted.
LOOSEST_RTOL = 0.1


@dataclass(frozen=True)
class Model:
    pe: float
    st: float
    beta: float
    modes: Modes
    dynamics: str
    settling: tuple[float, float] = (0.0, 0.0)  # The terminal velocity W in still fluid.

    @property
    def inertia(self) -> float:
        """St (1 − β), which is α/Pe."""
        return self.st * (1 - self.beta)

    @property
    def has_slip(self) -> bool:
        """Whether a particle has a velocity of its own. At St = 0 the Langevin model is that of passive particles."""
        return self.dynamics == "langevin" and self.st > 0

    @property
    def settles(self) -> bool:
        return any(self.settling)

    @cached_property
    def velocity(self) -> Floats:
        return waves.velocity(self.modes)

    @cached_property
    def acceleration(self) -> Floats:
        return waves.acceleration(self.modes)

    @cached_property
    def inertial_drift(self) -> Floats:
        """f = −St (1 − β) u·∇u − St W·∇u."""
        centrifugal = waves.scaled(self.acceleration, -self.inertia) if self.inertia else waves.NO_WAVES
        return np.concatenate([centrifugal, waves.scaled(waves.derivative(self.velocity, self.settling), -self.st)])

    @cached_property
    def is_isotropic(self) -> bool:
        return not self.settles and waves.exchanges_axes(self.velocity)

    @cached_property
    def is_canonical(self) -> bool:
        return set(self.modes) == set(Flow.canonical().modes)

    def moment(self, power: int) -> float:
        """The root mean square of the derivatives of ψ of that order."""
        kx, ky, cos, sin = np.reshape(self.modes, (-1, 4)).T
        return math.sqrt(np.sum((cos**2 + sin**2) * (kx**2 + ky**2) ** power) / 2)

    @cached_property
    def rate(self) -> float:
        """How fast the velocity that a particle meets can change: about 1 for sin x sin y at large Pe and small St."""
        wavenumber = self.moment(3) / self.moment(2)
        sweeping = self.moment(1) * wavenumber
        falling = math.hypot(*self.settling) * wavenumber
        wandering = wavenumber**2 / self.pe
        drifting = abs(self.inertia) * sweeping**2 + self.st * sweeping * falling
        if self.has_slip:  # However large St is, the particle's own speed bounds the last two.
            wandering = min(wandering, wavenumber / math.sqrt(self.pe * self.st))
            drifting = min(drifting, sweeping * math.sqrt(abs(1 - self.beta)) + min(sweeping, falling))
        return math.hypot(sweeping + falling, wandering, 2 * drifting)


def read_model(
    pe: object,
    st: object,
    beta: object,
    flow: Flow | str | None,
    dynamics: str,
    settling: object = (0, 0),
    largest_pe: float = MAX_SIZE,
) -> Model:
    """The model, or `InputError` naming the parameter at fault."""
    pe, st, beta = map(float, read_parameters(pe, st, beta))
    if dynamics not in DYNAMICS:
        raise InputError(f"dynamics must be 'brownian' or 'langevin', not {quoted(dynamics)}")
    modes = (Flow.canonical() if flow is None else Flow(flow)).modes
    amplitude = max(math.hypot(mode.cos, mode.sin) for mode in modes)
    for name, size, most in (("Pe", pe, largest_pe), ("the amplitude of the flow", amplitude, MAX_SIZE)):
        if not 1 / MAX_SIZE <= size <= most:
            raise InputError(f"{name} must be between {1 / MAX_SIZE:g} and {most:g} for a simulation, not {size:g}")
    if st > MAX_SIZE:
        raise InputError(f"St must be at most {MAX_SIZE:g} for a simulation, not {st:g}")
    kept = waves.significant(modes)
    if len(kept) > MAX_MODES:
        raise InputError(f"the flow has {len(kept)} Fourier modes, and a simulation takes at most {MAX_MODES}")
    return Model(pe, st, beta, kept, dynamics, _read_settling(settling))


def _read_settling(settling: object) -> tuple[float, float]:
    parts = np.asarray(settling, dtype=object)
    if parts.shape != (2,):
        raise InputError(f"settling must be a velocity (Wx, Wy), such as (0, -0.1), not {quoted(settling)}")
    x, y = (read_float(part, "settling") + 0.0 for part in parts)
    if math.hypot(x, y) > MAX_SETTLING:
        raise InputError(f"settling must be at most {MAX_SETTLING:g} for a simulation, not {math.hypot(x, y):g}")
    return x, y


def read_rtol(value: object, least: float) -> float:
    rtol = read_float(value, "rtol")
    if not least <= rtol < 1:
        raise InputError(f"rtol must be at least {least:g} and below 1 for a simulation, not {rtol:g}")
    return min(rtol, LOOSEST_RTOL)


def read_count(value: object, name: str, least: int, most: int) -> int:
    count = read_integer(value, name)
    if not least <= count <= most:
        raise InputError(f"{name} must be between {least} and {most}, not {count}")
    return count
