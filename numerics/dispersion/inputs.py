"""Each input of an experiment, read and checked. One value gives a float, and several give an array."""

from collections.abc import Callable
from typing import Any

import numpy as np

from numerics.dispersion.arrays import plain
from numerics.dispersion.catalogue import PHYSICAL, PLANES, in_words
from numerics.dispersion.numerals import split_quantity
from numerics.dispersion.request import read_tilt
from numerics.dispersion.units import KINDS, read_quantity
from numerics.errors import InputError
from numerics.grammar import read_float
from numerics.grammar.names import quoted, suggestion


def read_size(name: str, value: object) -> tuple[str, Any]:
    """The name under which a result repeats the quantity, and its size in SI units, of either sign."""
    size, kind = read_quantity(value, in_words(name), *PHYSICAL[name].kinds)
    return (kind.replace(" ", "_") if name == "viscosity" else name), size


def read_physical(name: str, value: object) -> tuple[str, Any]:
    """The same, for a size that is possible. Only the density of the particle may be 0."""
    echoed, size = read_size(name, value)
    least = size if isinstance(size, float) else size.min(initial=np.inf)
    if least < 0 or (least == 0 and name != "particle_density"):
        unit = KINDS[in_words(echoed) if name == "viscosity" else PHYSICAL[name].kinds[0]][0]
        demand = "not be negative" if name == "particle_density" else f"be above 0 {unit}"
        raise InputError(f"{in_words(name)} must {demand}, but is {least:g} {unit}")
    return echoed, size


def read_plane(plane: object) -> str:
    if (word := str(plane).strip().lower()) not in PLANES:
        raise InputError(f"plane is vertical or horizontal, not {quoted(plane)}{suggestion(word, PLANES)}")
    return word


def read_settling(value: Any) -> tuple[Any, bool]:
    """The terminal velocity, and whether it is a speed in m/s. If not, it is in units of U."""
    if _has_unit(value):
        return read_quantity(value, "settling", "speed")[0], True
    return _floats(plain(value, "settling"), lambda each: read_float(each, "settling")), False


def read_tilts(value: Any) -> Any:
    return _floats(plain(value, "tilt"), read_tilt)


def _has_unit(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_has_unit, value))
    return all(split_quantity(value)) if isinstance(value, str) else not getattr(value, "dimensionless", True)


def _floats(value: Any, read: Callable[[object], float]) -> Any:
    return np.vectorize(read, otypes=[float])(value) if isinstance(value, np.ndarray) else read(value)
