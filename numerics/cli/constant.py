"""The constants of the paper, computed from their definitions and rounded to nearest. Every digit is proved.

With no NAME, list them all. S, 2S, I₀ and I₁ go to 50000 digits; Υ, Z′(0), c₀ and c₁ to 2000.
"""

import argparse

from numerics.balls import checked_digits
from numerics.cli.console import FINE, Parser, print_json, spelled
from numerics.constants import CONSTANTS
from numerics.errors import InputError
from numerics.grammar import read_integer
from numerics.grammar.names import quoted, suggestion
from numerics.normalisation.limits import CERTIFIED_DIGITS, DEFAULT_DIGITS

EXAMPLES = (
    "python -m numerics constant",
    "python -m numerics constant soward --digits 100",
    "python -m numerics constant upsilon --digits 30 --certify",
)


def configure(parser: Parser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help=", ".join(CONSTANTS))
    parser.add_argument("--digits", metavar="N", help=f"significant digits (default {DEFAULT_DIGITS})")
    parser.add_argument("--certify", action="store_true", help="also print rigorous bounds (default 30 digits)")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each constant")


def run(arguments: argparse.Namespace) -> int:
    names = list(CONSTANTS) if arguments.name is None else [_known(arguments.name)]
    default = CERTIFIED_DIGITS if arguments.certify else DEFAULT_DIGITS
    digits = default if arguments.digits is None else read_integer(arguments.digits, "--digits")
    checked_digits(digits, min(CONSTANTS[name].max_digits for name in names))
    width = max(len(spelled(constant.symbol)) for constant in CONSTANTS.values())
    for name in names:
        constant = CONSTANTS[name]
        value = constant.rounded(digits).text
        record = {
            "name": name,
            "symbol": constant.symbol,
            "definition": constant.definition,
            "digits": digits,
            "value": value,
        }
        line = value
        if arguments.name is None:
            line = f"{name:10} {spelled(constant.symbol):{width}} = {value:{digits + 3}}  {constant.definition}"
        if arguments.certify:
            enclosure = constant.enclosure(digits)
            record |= enclosure.fields()
            line += f"\n  certified in {enclosure}"
        if arguments.json:
            print_json(record)
        else:
            print(line, flush=True)
    return FINE


def _known(word: str) -> str:
    """The constant's name, from its name or its symbol in either case."""
    for name, constant in CONSTANTS.items():
        if word.lower().replace("'", "′") in (name, constant.symbol.lower()):
            return name
    hint = suggestion(word, CONSTANTS) or f"; the constants are {', '.join(CONSTANTS)}"
    raise InputError(f"unknown constant {quoted(word)}{hint}")
