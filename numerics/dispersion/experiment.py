"""From a sphere, a fluid and a flow to Pe, St and β, and from the result back to m²/s."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from numerics.dispersion.methods import diffusivity
from numerics.dispersion.result import Diffusivity, Dimensional, from_log10
from numerics.dispersion.units import KINDS, read_quantity
from numerics.errors import InputError

BOLTZMANN = 1.380649e-23  # J/K
GRAVITY = 9.80665  # m/s²
SMALL = 0.1  # A ratio that the model neglects draws a warning above this.


class Experiment:
    """A rigid sphere in the flow with stream function U a sin(x/a) sin(y/a).

    Each argument is text such as "20 um", or a Pint quantity. `speed` is U, and `cell_size` is the period 2πa, which
    is two vortices wide. `viscosity` is kinematic or dynamic, as its unit shows. Give either a `temperature`, for
    thermal noise, or a `molecular_diffusivity`. The attributes are numbers in SI units.

    >>> bead = Experiment(radius="1 um", particle_density="2 g/cm^3", fluid_density="1000 kg/m^3", viscosity="1 cP",
    ...                   speed="1 mm/s", cell_size="2pi mm", temperature="20 °C")
    >>> f"{bead.beta:.1f} {bead.st:.3g} {bead.pe:.3g} {bead.diffusivity().si.value:.3g}"
    '0.6 5.56e-07 4.66e+06 5.95e-10'
    """

    def __init__(
        self,
        *,
        radius: object,
        particle_density: object,
        fluid_density: object,
        viscosity: object,
        speed: object,
        cell_size: object,
        temperature: object = None,
        molecular_diffusivity: object = None,
    ) -> None:
        if (temperature is None) == (molecular_diffusivity is None):
            raise InputError("give either a temperature or a diffusivity" + ", not both" * (temperature is not None))
        self._radius, _ = _positive(radius, "radius", "length")
        particle, _ = read_quantity(particle_density, "particle density", "density")
        if particle < 0:
            raise InputError(f"particle density must not be negative, but is {particle:g} kg/m^3")
        fluid, _ = _positive(fluid_density, "fluid density", "density")
        given, kind = _positive(viscosity, "viscosity", "kinematic viscosity", "dynamic viscosity")
        self._viscosity = given if kind == "kinematic viscosity" else given / fluid
        self.speed, _ = _positive(speed, "speed", "speed")
        self.length = _positive(cell_size, "cell size", "length")[0] / (2 * math.pi)
        if temperature is None:
            self.molecular_diffusivity, _ = _positive(molecular_diffusivity, "diffusivity", "diffusivity")
        else:
            drag = 6 * math.pi * fluid * self._viscosity * self._radius
            self.molecular_diffusivity = BOLTZMANN * _positive(temperature, "temperature", "temperature")[0] / drag

        self.beta = 3 / (1 + 2 * (particle / fluid))
        # The effective mass over Stokes' drag coefficient. The paper prints 9 for this 3.
        self.stokes_time = self._radius**2 / (3 * self.beta * self._viscosity)
        self.st = self.stokes_time * self.speed / self.length
        self.pe = self.speed * self.length / self.molecular_diffusivity

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the equations of motion neglect, and is not small here. The method adds its own, on St and Pe."""
        return tuple(self._doubts())

    def diffusivity(self, **options: Any) -> Diffusivity:
        """As `numerics.diffusivity` with these keywords, and with D in m²/s under `si`. A flow is in units of U a."""
        result = diffusivity(self.pe, self.st, self.beta, **options)
        unit = self.speed * self.length
        log10_value = result.log10_value + math.log10(unit)
        si = Dimensional(
            value=from_log10(log10_value),
            error=None if result.error is None else result.error * unit,
            log10_value=log10_value,
            length=self.length,
            speed=self.speed,
            stokes_time=self.stokes_time,
            molecular_diffusivity=self.molecular_diffusivity,
        )
        return replace(result, si=si, warnings=(*self.warnings, *result.warnings))

    def _doubts(self) -> Iterator[str]:
        settling = abs(1 - self.beta) * self.stokes_time * GRAVITY
        slip = math.hypot(settling, abs(1 - self.beta) * min(self.st, 1) * self.speed)
        # Of the slip past the particle, or of the shear across it, whichever is larger.
        reynolds = self._radius * max(2 * slip, self._radius * self.speed / self.length) / self._viscosity
        if reynolds > SMALL:
            yield f"the particle Reynolds number is about {reynolds:.2g}, and Stokes drag needs it to be small"
        if self._radius > SMALL * self.length:
            yield f"the radius is {self._radius / self.length:.2g} times the length a, and the model needs it small"
        # Particles change cell through layers of relative width Pe^(-1/2), so that is what settling competes with.
        crossing = self.speed / math.sqrt(max(self.pe, 1))
        if settling > SMALL * crossing:
            yield (
                f"settling is not negligible if gravity lies in the plane of the flow: particles "
                f"{'sink' if self.beta < 1 else 'rise'} at {settling:.2g} m/s, and diffuse between cells at about "
                f"{crossing:.2g} m/s"
            )


def _positive(value: object, name: str, *kinds: str) -> tuple[float, str]:
    size, kind = read_quantity(value, name, *kinds)
    if size <= 0:
        raise InputError(f"{name} must be above 0 {KINDS[kind][0]}, but is {size:g} {KINDS[kind][0]}")
    return size, kind
