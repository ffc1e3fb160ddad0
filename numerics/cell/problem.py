"""What a cell problem is posed on, and the checks on its numbers.

The terminal velocity W is a vector in units of U. The effective velocity is u + W − (α/Pe) u·∇u − St W·∇u.
"""

import math
from dataclasses import dataclass
from numbers import Real

from numerics.errors import InputError
from numerics.flow import Flow

Pair = tuple[float, float]

MIN_PE, MAX_PE = 1e-12, 1e10
MAX_ALPHA = 1e9
MAX_ST = 1e9
MAX_SETTLING = 1e6
MIN_RTOL = 1e-12


@dataclass(frozen=True)
class Problem:
    flow: Flow
    pe: float
    alpha: float
    settling: Pair = (0.0, 0.0)
    st: float = 0.0

    @classmethod
    def checked(cls, flow: Flow | str | None, pe: float, alpha: float, settling: Pair, st: float) -> "Problem":
        pe, st = within(pe, "Pe", MIN_PE, MAX_PE), within(st, "St", 0, MAX_ST)
        alpha = within(alpha, "alpha", -MAX_ALPHA, MAX_ALPHA)
        try:
            along_x, along_y = settling
        except (TypeError, ValueError):
            raise InputError(f"settling must be a pair of numbers (Wx, Wy), not {settling!r}") from None
        along_x, along_y = (within(part, "settling", -MAX_SETTLING, MAX_SETTLING) for part in (along_x, along_y))
        # The sine of a right angle's multiple is not quite 0, and would hide a mirror symmetry.
        noise = 1e-15 * math.hypot(along_x, along_y)
        settling = (along_x * (abs(along_x) > noise), along_y * (abs(along_y) > noise))
        return cls(Flow.canonical() if flow is None else Flow(flow), pe, alpha, settling, st)

    @property
    def fall(self) -> float:
        """The terminal speed |W|."""
        return math.hypot(*self.settling)

    @property
    def strain(self) -> float:
        """The size of the velocity gradient, which is √2 for sin x sin y."""
        return math.hypot(*(math.hypot(cos, sin) * (kx * kx + ky * ky) for kx, ky, cos, sin in self.flow.modes))

    @property
    def energy(self) -> float:
        """The mean of |u|², which is 1/2 for sin x sin y."""
        return sum((cos * cos + sin * sin) * (kx * kx + ky * ky) for kx, ky, cos, sin in self.flow.modes) / 2

    @property
    def is_parallel(self) -> bool:
        modes = self.flow.modes
        return all(mode.kx * modes[0].ky == mode.ky * modes[0].kx for mode in modes)

    @property
    def has_layers(self) -> bool:
        """Whether there may be separatrices. A parallel flow has none, nor one that settling outruns everywhere."""
        fastest = sum(math.hypot(cos, sin) * math.hypot(kx, ky) for kx, ky, cos, sin in self.flow.modes)
        return self.fall <= fastest and not self.is_parallel

    @property
    def barrier(self) -> float:
        """A low estimate of the logarithm of the time to escape from a well, for a sine series; 0 for other flows.

        Vortices always hold light particles, and corners hold heavy ones once α/Pe times the strain is well above 1.
        Settling tilts the wells, and empties them when it is as fast as the flow.
        """
        if not (self.flow.sine_series and self.energy):
            return 0.0
        level = max(1 - self.fall / math.sqrt(2 * self.energy), 0.0) ** 2
        return level * self.energy * max(-self.alpha, self.alpha - 4 * self.pe / math.sqrt(self.energy))


def within(value: float, name: str, lowest: float, highest: float) -> float:
    if not isinstance(value, Real) or isinstance(value, bool):
        raise InputError(f"{name} must be a real number, not {value!r}")
    if not lowest <= value <= highest:
        raise InputError(f"{name} must lie between {lowest:g} and {highest:g} for the cell problem, not {value}")
    return float(value)
