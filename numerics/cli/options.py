"""The options that `diffusivity` and `spread` share. Pint is imported only when physical quantities are given."""

import argparse
import os
import re
from collections.abc import Sequence
from itertools import pairwise

from numerics.cli.console import Parser
from numerics.dispersion.catalogue import GRAVITY, PARAMETERS, PHYSICAL, PLANES, as_option, in_words
from numerics.dispersion.numerals import quantities_in, split_quantity
from numerics.dispersion.request import read_tilt
from numerics.errors import InputError
from numerics.files import require_writable
from numerics.grammar import read_float
from numerics.grammar.names import quoted

BEADS = (
    '--diameter 10um --particle-density "1.05 g/cm3" --fluid-density "998 kg/m3" \\\n'
    '      --viscosity 1cP --speed "1 cm/s" --cell-size 4cm --temperature 20°C'
)
NO_BETA = "--beta was not given, so β = 0: particles far denser than the fluid"
_MEANINGS = {
    "pe": "the Péclet number, above 0",
    "st": "the Stokes number (default 0)",
    "beta": "from 0 (heavy; the default) to 3 (a bubble)",
    "settling": "the terminal velocity in still fluid, in units of U; a negative one rises",
    "tilt": "the angle θ of gravity, which points along (sin θ, −cos θ) (default 0)",
}


def configure(parser: Parser, remark: str | None = None) -> None:
    """Add the options that describe the particles and the flow. Several words are joined: 5 cm/s needs no quotes."""
    parser.add_argument("--flow", metavar="PSI", help="a 2π-periodic stream function (default sin x sin y)")
    parameters = parser.add_argument_group("parameters", remark)
    physical = parser.add_argument_group("physical quantities", "in place of Pe, St and β; each is a number and a unit")
    for name, meaning in _MEANINGS.items():
        metavar = {"settling": "W", "tilt": "DEGREES"}.get(name)
        parameters.add_argument(as_option(name), nargs="+", action="append", metavar=metavar, help=meaning)
    for name, quantity in PHYSICAL.items():
        physical.add_argument(as_option(name), nargs="+", action="append", metavar="Q", help=quantity.meaning)
    physical.add_argument(
        "--plane", choices=PLANES, action="append", help="of the flow: particles settle in it, or fall out of it"
    )


def option_values(arguments: argparse.Namespace) -> dict[str, list[str]]:
    """The values of each option that was given. One that cannot be read is refused now, before any work."""
    given = {
        name: [value for words in uses for value in values_in(words, name)]
        for name in (*PARAMETERS, *PHYSICAL, *GRAVITY)
        if (uses := getattr(arguments, name))
    }
    if arguments.plane:
        if len(set(arguments.plane)) > 1:
            raise InputError("--plane is either vertical or horizontal: run the command once for each")
        given["plane"] = arguments.plane[:1]
    return given


def values_in(words: Sequence[str], name: str) -> list[str]:
    """The values in the words that follow one use of an option."""
    if name == "tilt":
        return [repr(read_tilt(word)) for word in re.sub(r"\0(?=°|deg)", " ", "\0".join(words)).split("\0")]
    if name in PARAMETERS or (name not in PHYSICAL and not all(split_quantity(" ".join(words)))):
        for word in words:
            read_float(word, "Pe" if name == "pe" else "St" if name == "st" else name)
        return list(words)
    from numerics.dispersion.units import read_quantity

    kinds = PHYSICAL[name].kinds if name in PHYSICAL else ("speed" if name == "settling" else "time",)
    values = quantities_in(words, in_words(name))
    sizes = [read_quantity(value, in_words(name), *kinds)[0] for value in values]
    if len(words) == 2 * len(values) > 2 and all(map(str.isdigit, words[:-2:2])):
        # As in "1 h 30 min", each part is less than one of the unit before it.
        units = [size / int(number) if int(number) else 0 for size, number in zip(sizes, words[:-2:2], strict=False)]
        are_parts = all(0 < size < unit for size, unit in zip(sizes[1:], units, strict=True))
        if are_parts and all(one != other for one, other in pairwise(words[1::2])):
            raise InputError(
                f"{in_words(name)}: cannot read the units of {quoted(' '.join(words))} as one quantity: "
                f"use one unit, or repeat {as_option(name)} for several values"
            )
    return values


def require_outputs(arguments: argparse.Namespace) -> None:
    """Refuse now a file that could not be written later, or that would replace another."""
    paths = {name: getattr(arguments, name, None) for name in ("table", "csv", "plot", "checkpoint")}
    paths = {name: path for name, path in paths.items() if path is not None}
    if len({os.path.realpath(str(path)) for path in paths.values()}) < len(paths):
        raise InputError(f"{' and '.join(map(as_option, paths))} must name different files")
    for name in paths.keys() - {"table"}:
        require_writable(getattr(arguments, name))
    if arguments.plot is not None:
        from numerics.plotting import figure_format

        figure_format(arguments.plot)
