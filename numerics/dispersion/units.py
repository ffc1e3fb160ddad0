"""A typed physical quantity, such as `20um`, `5 cm/s` or `1.0×10⁻⁶ m² s⁻¹`, as a number in SI units.

Pint's own parser computes powers such as 9**9**9 in full, so it never sees the text. The number goes through the
project's grammar, the unit is cut into names with small whole powers here, and Pint is asked about one name at a time.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any

import pint

from numerics.errors import InputError
from numerics.grammar import read_float
from numerics.grammar.names import quoted, suggestion

MAX_LENGTH = 200
SMALLEST, LARGEST = 1e-30, 1e30  # in SI units

# Each kind of quantity, with its SI unit and then other usual ones.
KINDS = {
    "length": ("m", "um", "mm", "cm", "nm", "micron", "inch"),
    "density": ("kg/m^3", "g/cm^3", "g/mL"),
    "speed": ("m/s", "cm/s", "mm/s"),
    "kinematic viscosity": ("m^2/s", "cSt", "mm^2/s"),
    "dynamic viscosity": ("Pa s", "mPa s", "cP"),
    "temperature": ("K", "degC", "degF"),
    "diffusivity": ("m^2/s", "um^2/s", "cm^2/s"),
}
_SPELLED_OUT = (
    *("meter", "metre", "micrometer", "micron", "millimeter", "centimeter", "second", "minute", "gram", "kilogram"),
    *("liter", "pascal", "poise", "centipoise", "stokes", "centistokes", "kelvin", "celsius", "fahrenheit"),
)
_NUMBER = re.compile(r"(?:[-+−–0-9.,*/^×·⋅()\s⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺π]|pi(?![a-z])|(?<=[0-9.])[eE](?=[-+−–]?[0-9]))*")
_FACTOR = re.compile(
    r"""(?P<joint>[\s*·⋅×./(]*) (?P<name>[A-Za-zμÅ_]+)
    (?: (?:\s*(?:\^|\*\*)\s*)? (?:(?P<power>[-+]?[0-9]) | \((?P<bracketed>[-+]?[0-9])\)) )? \)?""",
    re.VERBOSE,
)
_DEGREES = re.compile(r"(?:[°º˚]|deg(?:rees?)?)\s*([CFK]|[Cc]elsius|[Ff]ahrenheit|[Kk]elvin)$")
_RESPELLED = {"mPas": "mPa s", "Pas": "Pa s", "cps": "cP", "cp": "cP", "cst": "cSt"}


def read_quantity(value: object, name: str, *kinds: str) -> tuple[float, str]:
    """The size in SI units of a text or a Pint quantity, and which of the `kinds` its unit shows it to be.

    >>> read_quantity("1.5 cP", "viscosity", "kinematic viscosity", "dynamic viscosity")
    (0.0015, 'dynamic viscosity')
    """
    usual = ", ".join(unit for kind in kinds for unit in KINDS[kind][:3])
    quantity = value if isinstance(value, pint.Quantity) else _typed(value, name, usual)
    for kind in kinds:
        try:
            size = float(quantity.m_as(KINDS[kind][0]))
        except (pint.PintError, TypeError, ValueError, OverflowError):
            continue
        if not math.isfinite(size) or (size and not SMALLEST <= abs(size) <= LARGEST):
            raise InputError(f"{name} must be between {SMALLEST:g} and {LARGEST:g} {KINDS[kind][0]}")
        return float(f"{size:.15g}"), kind  # Pint's factors carry rounding, which would make 1 g/cm³ ≠ 1000 kg/m³.
    raise InputError(f"{name}: {quoted(value)} is not a {' or a '.join(kinds)}; use a unit such as {usual}")


@cache
def _registry() -> Any:
    return pint.UnitRegistry()


def _typed(value: object, name: str, usual: str) -> Any:
    text = str(value).strip()
    if len(text) > MAX_LENGTH:
        raise InputError(f"{name}: the text has {len(text)} characters; the limit is {MAX_LENGTH}")
    cut = _NUMBER.match(text).end()  # type: ignore[union-attr]
    number, unit = text[:cut].rstrip().rstrip("*×·⋅("), text[cut:]
    if not number.strip():
        raise InputError(f"{name}: {quoted(text)} must be a finite number followed by a unit, such as {usual}")
    if not unit:
        raise InputError(f"{name}: {quoted(text)} has no unit; add one such as {usual}")
    size = read_float(number, name)
    try:
        factors = [(_unit(word), power) for word, power in _factors(unit)]
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    whole = math.prod((part**power for part, power in factors), start=_registry().dimensionless)
    return _registry().Quantity(size, whole)


def _factors(unit: str) -> Iterator[tuple[str, int]]:
    """The names in a unit, each with its power. All that follows a slash divides, as in kg/m s."""
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")).replace("−", "-").replace("–", "-")
    text = _DEGREES.sub(lambda found: f"deg{found[1][0].upper()}", _RESPELLED.get(text, text)).replace(" per ", "/")
    position, sign = 0, 1
    while position < len(text):
        factor = _FACTOR.match(text, position)
        if factor is None:
            raise InputError(f"cannot read the unit {quoted(unit)}: write names with one-digit powers, as in kg/m^3")
        sign = -1 if "/" in factor["joint"] else sign
        yield factor["name"], sign * int(factor["power"] or factor["bracketed"] or 1)
        position = factor.end()


def _unit(word: str) -> Any:
    registry = _registry()
    for spelling in (word, word.lower()) if len(word) > 4 else (word,):  # Kelvin is kelvin, but Mm is not mm.
        try:
            name = registry.get_name(spelling)
        except pint.PintError:
            continue
        unit = registry.Unit(registry.UnitsContainer({name: 1})) if name else registry.dimensionless
        if not unit.dimensionless and not name.startswith("delta_"):
            return unit
    known = [part for units in KINDS.values() for unit in units for part in re.findall("[A-Za-z]+", unit)]
    raise InputError(f"unknown unit {quoted(word)}{suggestion(word, [*known, *_SPELLED_OUT])}")
