"""The number in a typed quantity, and where one quantity ends and the next begins.

A quantity is one number and one unit. The number may be a product, a quotient or a power, as in `2pi`, `1/50` or
`1.8×10⁻⁵`, and never a sum. Text from a PDF loses its superscripts: that is mended where it has one reading, and
refused where it has two.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from numerics.errors import InputError
from numerics.grammar import read_float
from numerics.grammar.names import quoted

MAX_LENGTH = 200

_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_NUMBER = re.compile(
    r"(?:[-+0-9.,*/^()\s⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺π]|pi(?![a-z])|(?<=[0-9.])[eE](?=[-+]?[0-9])|[×·⋅∙]|[xX](?=\s*10))*"
)
_FULL_WIDTH = {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}
_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | {"{": "(", "}": ")"} | _FULL_WIDTH)
_TIMES = re.compile(r"\s*[×·⋅∙xX]\s*")
_FLATTENED = re.compile(r"(?<=[0-9.])\s*\*\s*10\s*(?=[-+]\s*[0-9]+$)")
_DOUBTS = (
    (r"\*\s*10(?!00?$)[0-9]{1,2}$", "may have lost a superscript: write a power of ten as in 1.8e5 or 1.8×10^5"),
    (r"\*\s*10[eE]", "has both ×10 and e: write a power of ten as in 1.8e-5 or 1.8×10^-5"),
    (r"[0-9.]\s*\([0-9.\s]+\)", "seems to carry an uncertainty in brackets: give the value alone"),
    (r"^\([0-9.,\s]+\)$", "is in brackets, which may mean that it is negative: write a sign, or leave them out"),
    (r"^10\s*-\s*[0-9]+$", "may be a power of ten or a range: write a power as in 1e-9, and give one value"),
    (r"[^-+eE^*/(\s]\s*[-+]", "is a sum or a range, but a quantity is one number and one unit"),
)


@lru_cache(maxsize=256)
def split_quantity(text: str) -> tuple[str, str]:
    """The text of the number and of the unit. Either may be empty."""
    text = (text if text.isascii() and "{" not in text else text.translate(_SIGNS)).strip()
    cut = _NUMBER.match(text).end()  # type: ignore[union-attr]
    return text[:cut].rstrip().rstrip("*×·⋅∙(").rstrip(), text[cut:]


def read_numeral(number: str, name: str) -> float:
    """The first part of `split_quantity`, as a float.

    >>> read_numeral("1.8×10-5", "viscosity")
    1.8e-05
    """
    if _PLAIN.fullmatch(number):
        return float(number)
    mended = _FLATTENED.sub("*10^", _TIMES.sub("*", number))
    for pattern, doubt in _DOUBTS:
        if re.search(pattern, mended):
            raise InputError(f"{name}: {quoted(number)} {doubt}")
    return read_float(mended, name)


def quantities_in(words: Sequence[str], name: str) -> list[str]:
    """The quantities in the words that follow an option. Plain numbers share the unit that comes after them.

    >>> quantities_in(["1um", "2", "5", "mm", "1", "x", "10^-6", "m"], "radius")
    ['1um', '2 mm', '5 mm', '1 x 10^-6 m']
    """
    groups: list[list[str]] = []
    for word in words:
        if not groups or (split_quantity(word)[0].strip("*/^()×·⋅∙") and _unit_of(groups[-1])):
            groups.append([])
        groups[-1].append(word)
    return [quantity for group in groups for quantity in _sharing_a_unit(group, name)]


def _unit_of(words: Sequence[str]) -> str:
    unit = split_quantity(" ".join(words))[1]
    return "" if unit in ("x", "X") else unit


def _sharing_a_unit(words: Sequence[str], name: str) -> list[str]:
    text = " ".join(words)
    number, unit = split_quantity(text)
    numbers = number.split()
    # What was quoted as one argument is one quantity.
    if len(numbers) < 2 or len(numbers) > len(words) or not all(map(_PLAIN.fullmatch, numbers)):
        return [text]
    if any(re.fullmatch(r"[0-9]{1,3} [0-9]{3}(\.[0-9]*)?", " ".join(pair)) for pair in pairwise(numbers)) or any(
        each[0] in "+-" and before[0] != "-" for before, each in pairwise(numbers)
    ):
        raise InputError(f"{name}: {quoted(text)} may be one number or several: give each value its unit")
    return [f"{each} {unit}" for each in numbers]
