"""What the header of a table says: which row it is, and the quantity and the unit of each column."""

import re
import unicodedata
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from numerics.dispersion.catalogue import GRAVITY, PARAMETERS, PHYSICAL, in_words
from numerics.errors import InputError
from numerics.grammar.names import quoted
from numerics.spreadsheet import DELIMITERS, records

MAX_TITLE_ROWS = 50
MAX_COLUMNS = 1000
NAMES = {
    **{in_words(name): name for name in (*PARAMETERS, *GRAVITY, *PHYSICAL, "plane")},
    **dict.fromkeys(("peclet", "péclet", "peclet number", "péclet number"), "pe"),
    **dict.fromkeys(("stokes", "stokes number"), "st"),
    **dict.fromkeys(("settling speed", "settling velocity", "terminal velocity"), "settling"),
    **dict.fromkeys(("dynamic viscosity", "kinematic viscosity"), "viscosity"),
    **{"particle radius": "radius", "particle diameter": "diameter", "flow speed": "speed", "temp": "temperature"},
    **{"β": "beta", "molecular diffusivity": "diffusivity"},
}
_SPELLINGS = sorted(NAMES, key=len, reverse=True)
_NAME = re.compile(
    "|".join(f"({spelling.replace(' ', '[ _.-]*')})(?![a-z0-9])" for spelling in _SPELLINGS), re.IGNORECASE
)
_BRACKETED = re.compile(r"[\[({](.*)[\])}]")
_NO_UNIT = ("", "-", "–", "1", "dimensionless")


class Column(NamedTuple):
    """A column that is read. Its `unit` is empty if the header gives none."""

    name: str
    unit: str


def find_header(text: str) -> tuple[str, int]:
    """The delimiter, and the number of rows above the header, which is the row that names the most quantities."""
    candidates = []
    for delimiter in DELIMITERS:
        with suppress(InputError):
            for index, (_, cells) in enumerate(islice(records(text, delimiter), MAX_TITLE_ROWS + 1)):
                named = sum(map(_is_column, cells[:MAX_COLUMNS]))
                # In a table of one column, a comma can only be a decimal mark.
                rank = named, sum(map(bool, cells)), len(cells), -index
                candidates.append((rank, ";" if len(cells) == 1 else delimiter, index))
    if not candidates:
        raise InputError("the table is empty")
    (named, *_), delimiter, index = max(candidates)
    if not named:
        raise InputError('no row names a quantity: the table needs a header, with names such as "radius [um]" or "Pe"')
    return delimiter, index


def read_column(heading: str) -> Column | None:
    """None for a column that is only carried along. A unit in brackets must be one that suits the name.

    >>> read_column("Particle density (g/cm³)"), read_column("radius_um"), read_column("radius error")
    (Column(name='particle_density', unit='g/cm³'), Column(name='radius', unit='um'), None)
    """
    heading = " ".join(unicodedata.normalize("NFC", heading).split()).lstrip("#\ufeff ")
    if not (match := _NAME.match(heading)):
        return None
    name = NAMES[_SPELLINGS[(match.lastindex or 1) - 1]]
    rest = re.sub(r"^[ _,/:.]*(in (?=.))?", "", heading[match.end() :], flags=re.IGNORECASE)
    if bracketed := _BRACKETED.fullmatch(rest):
        return Column(name, checked_unit(bracketed[1], name))
    for unit in (rest, rest.replace("_per_", "/").replace("_", "/"), rest.replace("_", " ")):
        with suppress(InputError):
            return Column(name, checked_unit(unit, name))
    return None


def checked_unit(unit: str, name: str) -> str:
    """The unit of a column, or an `InputError` if it does not suit the quantity."""
    unit = unit.strip()
    if unit.lower() in _NO_UNIT or (name, unit) == ("settling", "U"):
        return ""
    if name == "tilt" and re.fullmatch("°|deg(rees?)?", unit, re.IGNORECASE):
        return ""
    if name not in PHYSICAL and name != "settling":
        demand = "is in degrees" if name == "tilt" else "has no unit"
        raise InputError(f"{name} {demand}, but its column says {quoted(unit)}")
    from numerics.dispersion.units import read_unit

    read_unit(unit, in_words(name), *(PHYSICAL[name].kinds if name in PHYSICAL else ("speed",)))
    return unit


def resembles_input(heading: str) -> bool:
    """Whether a reader might expect a column with this heading to be read."""
    words = r"radi|diam|densi|visc|speed|veloc|\btemp|diffus|cell.?size|^\s*(flow|method|pe|st|beta|tilt)\b"
    return bool(re.search(words, heading, re.IGNORECASE))


def _is_column(heading: str) -> bool:
    try:
        return read_column(heading) is not None
    except InputError:
        return True
