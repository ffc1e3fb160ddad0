"""The options of `diffusivity` that take physical quantities. Pint is imported only when they are used."""

import argparse
from typing import TYPE_CHECKING

from numerics.cli.frame import Parser
from numerics.errors import InputError

if TYPE_CHECKING:
    from numerics.dispersion.experiment import Experiment

EXAMPLE = (
    'python -m numerics diffusivity --radius 20um --particle-density "1.05 g/cm3" --fluid-density "998 kg/m3" \\\n'
    '      --viscosity 1cP --speed "5 cm/s" --cell-size 4cm --temperature 20°C'
)
_NEEDED = {
    "--radius": "of the particle, such as 20um",
    "--particle-density": 'such as "2.5 g/cm3"',
    "--fluid-density": 'such as "998 kg/m3"',
    "--viscosity": 'kinematic or dynamic, such as "1e-6 m2/s" or "1 mPa s"',
    "--speed": 'the greatest speed U of the flow, such as "5 cm/s"',
    "--cell-size": "the period 2πa of the flow, which is two vortices wide",
}
_EITHER = {
    "--temperature": "for thermal noise, such as 293K or 20°C",
    "--diffusivity": 'in place of a temperature, such as "1e-9 m2/s"',
}


def configure(parser: Parser) -> None:
    group = parser.add_argument_group("physical quantities", "in place of the parameters; each is a number and a unit")
    for option, meaning in (_NEEDED | _EITHER).items():
        # Several words are joined, so that 5 cm/s needs no quotes.
        group.add_argument(option, nargs="+", metavar="Q", help=meaning)


def is_used(arguments: argparse.Namespace) -> bool:
    """Whether physical quantities are given. If so, they must be all there, and alone."""
    given = [option for option in _NEEDED | _EITHER if _typed(arguments, option) is not None]
    if not given:
        return False
    for name in ("pe", "st", "beta"):
        if getattr(arguments, name) is not None:
            raise InputError(f"--{name} cannot be given with {given[0]}: physical quantities determine Pe, St and beta")
    missing = [option for option in _NEEDED if option not in given]
    missing += [" or ".join(_EITHER)] * (not set(_EITHER) & set(given))
    if missing:
        raise InputError(f"physical quantities are missing: {', '.join(missing)}")
    return True


def experiment(arguments: argparse.Namespace) -> "Experiment":
    from numerics.dispersion.experiment import Experiment

    quantities = {_keyword(option): _typed(arguments, option) for option in _NEEDED | _EITHER}
    quantities["molecular_diffusivity"] = quantities.pop("diffusivity")
    return Experiment(**quantities)


def _keyword(option: str) -> str:
    return option.removeprefix("--").replace("-", "_")


def _typed(arguments: argparse.Namespace, option: str) -> str | None:
    words = getattr(arguments, _keyword(option))
    return None if words is None else " ".join(words)
