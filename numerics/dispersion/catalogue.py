"""What describes a case: each parameter and physical quantity, and which of them must be given together.

The options, the columns of a table and the keywords of `Experiment` all come from here. Pint is not imported.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

from numerics.errors import InputError


class Physical(NamedTuple):
    kinds: tuple[str, ...]
    meaning: str


PARAMETERS = {"pe": "Pe", "st": "St", "beta": "β"}
GRAVITY = {"settling": "W", "tilt": "tilt"}
PLANES = ("vertical", "horizontal")
PHYSICAL = {
    "radius": Physical(("length",), "of the particle, such as 20um; a dye has none"),
    "diameter": Physical(("length",), "in place of the radius"),
    "particle_density": Physical(("density",), 'such as "2.5 g/cm3"'),
    "fluid_density": Physical(("density",), 'such as "998 kg/m3"'),
    "viscosity": Physical(
        ("kinematic viscosity", "dynamic viscosity"), 'kinematic or dynamic, such as "1e-6 m2/s" or "1 mPa s"'
    ),
    "speed": Physical(("speed",), 'the greatest speed U of the flow, such as "5 cm/s"'),
    "cell_size": Physical(("length",), "the period 2πa of the flow, which is two vortices wide"),
    "temperature": Physical(("temperature",), "for thermal noise, such as 293K or 20°C"),
    "diffusivity": Physical(("diffusivity",), 'in place of a temperature, such as "1e-9 m2/s"'),
    "mean_free_path": Physical(("length",), "of a gas, for Cunningham's slip correction; about 68nm in air"),
}
ALTERNATIVES = (("radius", "diameter"), ("temperature", "diffusivity"))
# The inputs as a result repeats them, with their SI units.
ECHOED = {
    **{"radius": "m", "diameter": "m", "particle_density": "kg/m³", "fluid_density": "kg/m³"},
    **{"dynamic_viscosity": "Pa s", "kinematic_viscosity": "m²/s", "speed": "m/s", "cell_size": "m"},
    **{"temperature": "K", "diffusivity": "m²/s", "mean_free_path": "m"},
}
_OF_A_SPHERE = {"radius", "diameter", "particle_density", "mean_free_path", "temperature"}


def in_words(name: str) -> str:
    return name.replace("_", " ")


def as_option(name: str) -> str:
    return "--" + name.replace("_", "-")


def is_physical(given: Collection[str], spelled: Callable[[str], str] = in_words) -> bool:
    """Whether the names are those of physical quantities. They must then stand alone, and be enough."""
    physical = [name for name in (*PHYSICAL, "plane") if name in given]
    if not physical:
        if "pe" not in given:
            raise InputError(f"give {spelled('pe')}, or physical quantities such as {spelled('radius')} (see --help)")
        return False
    for name in PARAMETERS:
        if name in given:
            reason = "physical quantities determine Pe, St and beta"
            if physical[0] == "plane":
                reason = f"it needs physical quantities; with Pe, St and beta, give {spelled('settling')}"
            raise InputError(f"{spelled(name)} cannot be given with {spelled(physical[0])}: {reason}")
    require_enough(given, spelled)
    return True


def require_enough(given: Collection[str], spelled: Callable[[str], str] = in_words) -> None:
    """A sphere needs its size, both densities and the viscosity. A dye needs only its diffusivity."""
    needed: list[tuple[str, ...]] = [("speed",), ("cell_size",), ALTERNATIVES[1]]
    if _OF_A_SPHERE & set(given):
        needed[:0] = [ALTERNATIVES[0], ("particle_density",), ("fluid_density",), ("viscosity",)]
    if missing := [" or ".join(map(spelled, names)) for names in needed if not any(name in given for name in names)]:
        has_size = "radius" in given or "diameter" in given
        hint = f" (a dye needs only {spelled('diffusivity')}, {spelled('speed')} and {spelled('cell_size')})"
        raise InputError(f"physical quantities are missing: {', '.join(missing)}{hint * (not has_size)}")
