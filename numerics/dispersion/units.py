"""A typed physical quantity, such as `20um`, `5 cm/s` or `1.0×10⁻⁶ m² s⁻¹`, as a number in SI units.

Pint's own parser computes powers such as 9**9**9 in full, so it never sees the text. The number is read by `numerals`,
the unit is cut into names with small whole powers here, and Pint is asked about one name at a time.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pint

from numerics.dispersion.numerals import MAX_LENGTH, read_numeral, split_quantity
from numerics.errors import InputError
from numerics.grammar.names import quoted, suggestion

SMALLEST, LARGEST = 1e-30, 1e30  # in SI units

# Each kind of quantity, with its SI unit and then other usual ones.
KINDS = {
    "length": ("m", "um", "mm", "cm", "nm", "micron", "inch"),
    "density": ("kg/m^3", "g/cm^3", "g/mL", "g/cc", "g/L", "kg/L"),
    "speed": ("m/s", "cm/s", "mm/s", "um/s"),
    "kinematic viscosity": ("m^2/s", "cSt", "mm^2/s", "cm^2/s"),
    "dynamic viscosity": ("Pa s", "mPa s", "cP", "N s/m^2"),
    "temperature": ("K", "degC", "degF"),
    "diffusivity": ("m^2/s", "um^2/s", "cm^2/s", "mm^2/s"),
    "time": ("s", "min", "h", "ms", "day"),
}
_SPELLED_OUT = (
    *("meter", "metre", "micrometer", "micron", "millimeter", "centimeter", "second", "minute", "gram", "kilogram"),
    *("liter", "pascal", "poise", "centipoise", "stokes", "centistokes", "kelvin", "celsius", "fahrenheit", "hour"),
)
_FACTOR = re.compile(
    r"""(?P<joint>[\s*·⋅∙×./(]*|-) (?P<name>[A-Za-zμÅ_]+)
    (?: (?:\s*(?:\^|\*\*)\s*)? (?:(?P<power>[-+]?[0-9]) | \((?P<bracketed>[-+]?[0-9])\)) )? \)?""",
    re.VERBOSE,
)
_DEGREES = re.compile(
    r"^(?:(?:[°o]|deg(?:rees?)?)\s*)?(c|f|celsius|centigrade|fahrenheit)$|^(?:°|deg\w*)\s*k\w*$", re.I
)
# Names as people write them, which Pint does not know or takes for something else: its "gr" is the grain.
_RESPELLED = {
    **dict.fromkeys(("gr", "grs", "gm", "gms"), "g"),
    **{"Kg": "kg", "cps": "cP", "cp": "cP", "cst": "cSt"},
    **{"mPas": "mPa s", "Pas": "Pa s", "Ns": "N s", "Nsm": "N s m", "kgm": "kg m", "gcm": "g cm"},
    **{"cms": "cm s", "mms": "mm s", "Ml": "mL", "ML": "mL"},
}


class Unit(NamedTuple):
    """A number n in this unit is n·scale + offset in the SI unit of its kind."""

    kind: str
    scale: float
    offset: float


def read_quantity(value: object, name: str, *kinds: str) -> tuple[Any, str]:
    """The size in SI units, and which of the `kinds` the unit shows it to be.

    Text or a Pint quantity gives a float. A Pint array, or a list or an array of quantities, gives an array.

    >>> read_quantity("1.5 cP", "viscosity", "kinematic viscosity", "dynamic viscosity")
    (0.0015, 'dynamic viscosity')
    """
    if isinstance(value, str) or not (isinstance(value, pint.Quantity) or np.iterable(value)):
        return _from_text(str(value), name, kinds)
    if isinstance(value, pint.Quantity):
        return _from_pint(value, name, kinds)
    read = [read_quantity(each, name, *kinds) for each in value]
    if len({(np.shape(size), kind) for size, kind in read}) != 1:
        raise InputError(f"{name}: a list must hold at least one quantity, and all of one kind and shape")
    return np.array([size for size, _ in read]), read[0][1]


@lru_cache(maxsize=256)
def read_unit(text: str, name: str, *kinds: str) -> Unit:
    """A unit of one of the `kinds`. Letter case is passed over only where the unit as typed is not of these kinds."""
    usual, respelled = _in_usual_case(text, kinds), None
    with suppress(InputError):
        respelled = _unit(usual, kinds)
    try:
        unit = _unit(text, kinds)
    except InputError as error:
        if respelled:
            return respelled
        raise InputError(f"{name}: {error}") from None
    if respelled and unit.scale > 1e8 * respelled.scale:
        raise InputError(f"{name}: the M in {quoted(text)} means mega; write {quoted(usual)} for milli")
    return unit


def _unit(text: str, kinds: tuple[str, ...]) -> Unit:
    whole = math.prod((_named(word) ** power for word, power in _factors(text)), start=_registry().dimensionless)
    for kind in kinds:
        with suppress(pint.PintError, TypeError, ValueError, OverflowError):
            offset, far = (float(_registry().Quantity(n, whole).m_as(KINDS[kind][0])) for n in (0.0, 2.0**30))
            return Unit(kind, (far - offset) / 2**30, offset)
    raise InputError(f"{quoted(text)} is not a {' or a '.join(kinds)}; use a unit such as {_usual(kinds)}")


@lru_cache(maxsize=256)
def _from_text(text: str, name: str, kinds: tuple[str, ...]) -> tuple[float, str]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"{name}: the text has {len(text)} characters; the limit is {MAX_LENGTH}")
    number, unit_text = split_quantity(text)
    if not number:
        raise InputError(f"{name}: {quoted(text)} must be a finite number followed by a unit, such as {_usual(kinds)}")
    if not unit_text:
        raise InputError(f"{name}: {quoted(text)} has no unit; add one such as {_usual(kinds)}")
    if unit_text.startswith("±") or "+/-" in number:
        raise InputError(f"{name}: {quoted(text)} carries an uncertainty: give the value alone")
    size, unit = read_numeral(number, name), read_unit(unit_text, name, *kinds)
    return _in_range(size * unit.scale + unit.offset, name, unit.kind), unit.kind


def _from_pint(quantity: Any, name: str, kinds: tuple[str, ...]) -> tuple[Any, str]:
    for kind in kinds:
        try:
            sizes = np.asarray(quantity.m_as(KINDS[kind][0])).astype(float, casting="same_kind")
        except pint.PintError:
            continue
        except (TypeError, ValueError, OverflowError):
            try:  # an exact magnitude, such as a Fraction
                sizes = np.asarray(float(quantity.m_as(KINDS[kind][0])))
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"{name} must have a real magnitude that fits float64") from None
        read = np.array([_in_range(size, name, kind) for size in sizes.ravel().tolist()]).reshape(sizes.shape)
        return (read if read.ndim else float(read)), kind
    raise InputError(f"{name}: {quoted(quantity)} is not a {' or a '.join(kinds)}; use a unit such as {_usual(kinds)}")


def _in_range(size: float, name: str, kind: str) -> float:
    if not math.isfinite(size) or (size and not SMALLEST <= abs(size) <= LARGEST):
        raise InputError(f"{name} must be between {SMALLEST:g} and {LARGEST:g} {KINDS[kind][0]}")
    return float(f"{size:.15g}")  # Pint's factors carry rounding, which would make 1 g/cm³ ≠ 1000 kg/m³.


def _usual(kinds: tuple[str, ...]) -> str:
    return ", ".join(unit for kind in kinds for unit in KINDS[kind][:3])


@cache
def _registry() -> Any:
    return pint.UnitRegistry()


def _normal(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")).strip()
    return text.replace("−", "-").replace("–", "-").replace(" per ", "/")


def _in_usual_case(unit: str, kinds: tuple[str, ...]) -> str:
    """The text with each name in the case that it has among the usual units of these kinds."""
    names = {word.lower(): word for kind in kinds for usual in KINDS[kind] for word in re.findall("[A-Za-z]+", usual)}
    text = _normal(unit).lower().replace("μ", "u")
    return re.sub("[a-z]+", lambda word: names.get(word[0], word[0] if len(word[0]) > 3 else "?"), text)


def _factors(unit: str) -> Iterator[tuple[str, int]]:
    """The names in a unit, each with its power. All that follows a slash divides, as in kg/m s."""
    text = _DEGREES.sub(lambda found: f"deg{found[1][0].upper()}" if found[1] else "K", _normal(unit))
    text = re.sub("[A-Za-z]+", lambda word: _RESPELLED.get(word[0], word[0]), text)
    position, sign = 0, 1
    while position < len(text):
        factor = _FACTOR.match(text, position)
        if factor is None:
            raise InputError(f"cannot read the unit {quoted(unit)}: write names with one-digit powers, as in kg/m^3")
        sign = -1 if "/" in factor["joint"] else sign
        yield factor["name"], sign * int(factor["power"] or factor["bracketed"] or 1)
        position = factor.end()


def _named(word: str) -> Any:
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
