"""From a sphere or a dye, a fluid and a flow to Pe, St, β and W, and from the result back to SI units."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from numerics.dispersion import text
from numerics.dispersion.arrays import Diffusivities, at_each, common_shape
from numerics.dispersion.catalogue import ALTERNATIVES, ECHOED, PHYSICAL, require_enough
from numerics.dispersion.cloud import Spread, follow
from numerics.dispersion.inputs import read_physical, read_plane, read_settling, read_tilts
from numerics.dispersion.methods import Progress, compute, too_slow, with_idle
from numerics.dispersion.request import TILT_NEEDS_GRAVITY, Point, Settings, read_point, read_settings
from numerics.dispersion.result import Diffusivity, Dimensional, from_log10, scaled, unless_huge
from numerics.errors import InputError

BOLTZMANN = 1.380649e-23  # J/K
GRAVITY = 9.80665  # m/s²
SMALL = 0.1  # A ratio that the model neglects draws a warning above this.
LONG = 30 * 86_400  # s; a longer relaxation time draws a warning
DENSEST_GAS = 50  # kg/m³
MOLECULAR_SPEED = 463  # m/s, the mean in air at 20 °C


class Experiment:
    """A rigid sphere, or a dye, in the flow with stream function U a sin(x/a) sin(y/a).

    Each argument is text such as "20 um", or a Pint quantity. Lists and Pint arrays broadcast, and an index then picks
    one experiment. `speed` is U, and `cell_size` is the period 2πa, which is two vortices wide. `viscosity` is
    kinematic or dynamic, as its unit shows. Give either a `temperature`, for thermal noise, or a
    `molecular_diffusivity`; a dye has only that, and no size. A `mean_free_path` brings in Cunningham's correction.

    In a "vertical" `plane` the particle settles at its terminal velocity, with gravity turned by `tilt` degrees.
    `settling` gives that velocity in place of `plane`, as a speed or in units of U. The attributes are in SI units.

    >>> bead = Experiment(radius="1 um", particle_density="2 g/cm^3", fluid_density="1000 kg/m^3", viscosity="1 cP",
    ...                   speed="1 mm/s", cell_size="2pi mm", temperature="20 °C")
    >>> f"{bead.beta:.1f} {bead.st:.3g} {bead.pe:.3g} {bead.diffusivity().si:.3g}"
    '0.6 5.56e-07 4.66e+06 5.95e-10'
    """

    # What an experiment may lack is None.
    radius: Any = None
    diameter: Any = None
    particle_density: Any = None
    fluid_density: Any = None
    dynamic_viscosity: Any = None
    kinematic_viscosity: Any = None
    temperature: Any = None
    mean_free_path: Any = None
    slip_correction: Any = None
    plane: str | None = None
    settling: Any = None
    tilt: Any = None

    def __init__(
        self,
        *,
        radius: object = None,
        particle_density: object = None,
        fluid_density: object = None,
        viscosity: object = None,
        speed: object = None,
        cell_size: object = None,
        temperature: object = None,
        molecular_diffusivity: object = None,
        diameter: object = None,
        mean_free_path: object = None,
        plane: str | None = None,
        settling: object = None,
        tilt: object = None,
    ) -> None:
        typed = (radius, diameter, particle_density, fluid_density, viscosity, speed, cell_size, temperature)
        named = zip(PHYSICAL, (*typed, molecular_diffusivity, mean_free_path), strict=True)
        given = {name: value for name, value in named if value is not None}
        for one, other in ALTERNATIVES:
            if one in given and other in given:
                raise InputError(f"give either a {one} or a {other}, not both")
        require_enough(given)
        sizes: dict[str, Any] = dict(read_physical(name, value) for name, value in given.items())
        common_shape(sizes)

        self.speed, self.cell_size = sizes.pop("speed"), sizes.pop("cell_size")
        self.molecular_diffusivity = sizes.pop("diffusivity", None)
        vars(self).update(sizes | _other_viscosity(sizes))
        self.length = self.cell_size / (2 * math.pi)
        if diameter is not None:
            self.radius = self.diameter / 2
        if mean_free_path is not None:
            self.slip_correction = cunningham(self.mean_free_path / self.radius)
        self.beta, self.stokes_time = 1.0, 0.0
        if self.radius is not None:
            slip = 1 if self.slip_correction is None else self.slip_correction
            self.beta = 3 / (1 + 2 * (self.particle_density / self.fluid_density))
            # The effective mass over Stokes' drag coefficient. The paper prints 9 for this 3.
            self.stokes_time = slip * self.radius**2 / (3 * self.beta * self.kinematic_viscosity)
            if self.temperature is not None:
                drag = 6 * math.pi * self.fluid_density * self.kinematic_viscosity * self.radius / slip
                self.molecular_diffusivity = BOLTZMANN * self.temperature / drag
        self.st = self.stokes_time * self.speed / self.length
        self.pe = self.speed * self.length / self.molecular_diffusivity
        self._set_gravity(plane, settling, tilt)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the arrays, or () for one experiment."""
        return getattr(self.pe, "shape", ())

    @property
    def inputs(self) -> dict[str, Any]:
        """The quantities as they were read, in SI units. The viscosity is given in both its forms."""
        sizes = vars(self) | {"diffusivity": self.molecular_diffusivity if self.temperature is None else None}
        return {name: sizes[name] for name in ECHOED if sizes.get(name) is not None}

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the equations of motion neglect, and is not small here. The method adds its own, on St and Pe."""
        cases = (self[index] for index in np.ndindex(self.shape)) if self.shape else [self]
        return tuple(dict.fromkeys(doubt for case in cases for doubt in case._doubts()))

    @property
    def point(self) -> Point:
        """The parameters of one experiment."""
        return read_point(self.pe, self.st, self.beta, self.settling, self.tilt)

    def diffusivity(self, *, method: str = "asymptotic", progress: Progress | None = None, **options: Any) -> Any:
        """As `numerics.diffusivity` with these keywords, and with SI units under `si`. A flow is in units of U a."""
        experiment = self._under(options)
        settings, numbers = read_settings(method, **options), count(1)

        def one(case: Experiment, own: Settings) -> Diffusivity:
            return with_idle(case.compute(own, progress), settings)

        if not experiment.shape:
            return one(experiment, settings)
        return Diffusivities(
            at_each(experiment.shape, lambda at: one(experiment[at], settings.numbered(next(numbers))))
        )

    def spread(self, time: object, **options: Any) -> Spread:
        """As `numerics.spread` with these keywords, for a time such as "10 min". The result is in SI units."""
        experiment = self._under(options)
        return follow(experiment, time, **options)

    def compute(self, settings: Settings, progress: Progress | None = None) -> Diffusivity:
        """The result of one experiment, for settings that have been read."""
        result = compute(self.point, settings, progress, timed=True)
        area = self.speed * self.length
        log10_value = result.log10_value + math.log10(area)
        log10_time = (result.log10_relaxation_time or 0) + math.log10(self.length / self.speed)
        time = unless_huge(log10_time)
        si = Dimensional(
            value=from_log10(log10_value) and (result.value * area or from_log10(log10_value)),
            error=scaled(result.error, area),
            log10_value=log10_value,
            length=self.length,
            speed=self.speed,
            stokes_time=self.stokes_time,
            molecular_diffusivity=self.molecular_diffusivity,
            tensor=scaled(result.tensor, area),
            tensor_error=scaled(result.tensor_error, area),
            drift=scaled(result.drift, self.speed),
            drift_error=scaled(result.drift_error, self.speed),
            relaxation_time=time,
            log10_relaxation_time=log10_time,
            settling_speed=self.settling_speed,
            slip_correction=self.slip_correction,
            plane=self.plane,
            fall=self.fall(time) if time is not None and log10_time < 200 else None,
            inputs=self.inputs,
        )
        slow = [too_slow(log10_time, "s")] if log10_time > math.log10(LONG) else []
        warnings = (*self.warnings, *self.leaving(si.fall, "before D applies"), *result.warnings, *slow)
        return replace(result, si=si, warnings=warnings)

    def fall(self, time: Any) -> Any:
        """How far the particle sinks out of a horizontal plane in a time, or None in any other."""
        return self.settling_speed * time if self.plane == "horizontal" else None

    def leaving(self, fall: float | None, when: str) -> Iterator[str]:
        """A warning if the fall is more than a layer of cellular flow is likely to be deep."""
        if fall is not None and abs(fall) > self.cell_size:
            verb = "sink" if fall > 0 else "rise"
            yield f"particles {verb} {abs(fall):.2g} m out of the plane {when}, which is more than the cell size"

    def __getitem__(self, index: Any) -> Experiment:
        if not self.shape:
            raise TypeError("one experiment cannot be indexed")
        picked = copy.copy(self)
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(picked, name, part if (part := value[index]).shape else float(part))
        return picked

    def __repr__(self) -> str:
        sizes = self.inputs
        viscosity = "kinematic_viscosity" if "kinematic_viscosity" in sizes else "dynamic_viscosity"
        keywords = {viscosity: "viscosity", "diffusivity": "molecular_diffusivity"}
        shown = {
            keywords.get(name, name): _shown(size, ECHOED[name])
            for name, size in sizes.items()
            if (name == viscosity or "viscosity" not in name) and not (name == "radius" and "diameter" in sizes)
        }
        gravity = {"plane": self.plane, "settling": None if self.plane else self.settling, "tilt": self.tilt}
        shown |= {name: repr(value) for name, value in gravity.items() if value is not None}
        return f"Experiment({', '.join(f'{name}={value}' for name, value in shown.items())})"

    def __str__(self) -> str:
        if self.shape:
            return f"{self!r}\nof shape {self.shape}"
        lines = [text.parameters(self.point), *text.quantities(self.inputs, self)]
        return "\n".join([*lines, *(f"warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        return text.as_html(self)

    def _under(self, options: dict[str, Any]) -> Experiment:
        """The experiment under the gravity that the options name. Those options are taken out."""
        plane, settling, tilt = (options.pop(name, None) for name in ("plane", "settling", "tilt"))
        if plane is None and settling is None:
            if tilt is None:
                return self
            plane, settling = self.plane, None if self.plane else self.settling
        changed = copy.copy(self)
        changed._set_gravity(plane, settling, self.tilt if tilt is None and plane != "horizontal" else tilt)
        return changed

    def _set_gravity(self, plane: str | None, settling: object, tilt: object) -> None:
        """Set the terminal velocity, and give every array the same shape."""
        for name in ("plane", "settling", "tilt"):
            vars(self).pop(name, None)
        if plane is not None and settling is not None:
            raise InputError("give either a plane, from which settling is computed, or the settling itself, not both")
        self.settling_speed = (1 - self.beta) * self.stokes_time * GRAVITY
        if plane is not None:
            self.plane = read_plane(plane)
        if self.plane == "vertical":
            self.settling = self.settling_speed / self.speed
        if settling is not None:
            size, is_speed = read_settling(settling)
            common_shape({"settling": size, "speed": self.speed})
            self.settling = size / self.speed if is_speed else size
            self.settling_speed = self.settling * self.speed
        if tilt is not None:
            if self.settling is None:
                raise InputError(TILT_NEEDS_GRAVITY)
            self.tilt = read_tilts(tilt)
        if shape := common_shape(vars(self)):
            for name, value in list(vars(self).items()):
                if isinstance(value, float | np.ndarray):
                    setattr(self, name, np.broadcast_to(value, shape))

    def _doubts(self) -> Iterator[str]:
        if self.radius is None:
            return
        settling = abs(self.settling_speed)
        slip = math.hypot(settling, abs(1 - self.beta) * min(self.st, 1) * self.speed)
        # Of the slip past the particle, or of the shear across it, whichever is larger.
        reynolds = self.radius * max(2 * slip, self.radius * self.speed / self.length) / self.kinematic_viscosity
        if reynolds > SMALL:
            yield f"the particle Reynolds number is about {reynolds:.2g}, and Stokes drag needs it to be small"
        if self.radius > SMALL * self.length:
            yield f"the radius is {self.radius / self.length:.2g} times the length a, and the model needs it small"
        if self.mean_free_path is None and self.fluid_density < DENSEST_GAS:
            path = 2 * self.kinematic_viscosity / MOLECULAR_SPEED
            if (factor := cunningham(path / self.radius)) > 1 + SMALL:
                yield (
                    f"in a gas, slip divides the drag on so small a particle by about {factor:.2g}: "
                    f"give --mean-free-path, which is about {path:.2g} m if the gas is air"
                )
        # Particles change cell through layers of relative width Pe^(-1/2), so that is what settling competes with.
        crossing = self.speed / math.sqrt(max(self.pe, 1))
        if self.plane is None and self.settling is None and settling > SMALL * crossing:
            yield (
                f"settling is not negligible if gravity lies in the plane of the flow: particles "
                f"{'sink' if self.beta < 1 else 'rise'} at {settling:.2g} m/s, and diffuse between cells at about "
                f"{crossing:.2g} m/s; give --plane vertical or --plane horizontal"
            )


def cunningham(knudsen: Any) -> Any:
    """The factor by which slip divides Stokes' drag, with Davies' coefficients. The Knudsen number is λ/r."""
    factor = 1 + knudsen * (1.257 + 0.4 * np.exp(-1.1 / knudsen))
    return factor if factor.shape else float(factor)


def _other_viscosity(sizes: dict[str, Any]) -> dict[str, Any]:
    """The kinematic viscosity from the dynamic one, or the other way round, if the density is known."""
    match sizes:
        case {"dynamic_viscosity": dynamic, "fluid_density": density}:
            return {"kinematic_viscosity": dynamic / density}
        case {"kinematic_viscosity": kinematic, "fluid_density": density}:
            return {"dynamic_viscosity": kinematic * density}
    return {}


def _shown(size: Any, unit: str) -> str:
    if not isinstance(size, np.ndarray):
        return repr(f"{size:.15g} {unit}")
    if size.size and (size == size.flat[0]).all():
        return _shown(float(size.flat[0]), unit)
    return f"{' '.join(np.array2string(size, separator=', ', threshold=8, edgeitems=2).split())} {unit}"
