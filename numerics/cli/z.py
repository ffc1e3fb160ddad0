"""The inertial factor Z(α), with α = St·Pe·(1 − β): inertia divides the effective diffusivity by Z.

For sin x sin y, α runs from -1e6 to 1e30, and up to 2000 digits are proved and rounded to nearest. For another flow,
the digits are those that its computation establishes, and a request for more is refused.
"""

import argparse
from decimal import Decimal
from typing import Any

from mpmath import nstr

from numerics.balls import checked_digits
from numerics.cli.console import FINE, Parser, print_json, report_error
from numerics.errors import AccuracyError, InputError
from numerics.grammar import read_integer, read_number
from numerics.normalisation import enclose_Z, other_flow, rounded_z
from numerics.normalisation.asymptotic import approximate_Z, forms_at
from numerics.normalisation.limits import CERTIFIED_DIGITS, DEFAULT_DIGITS, MAX_DIGITS, read_alpha

EXAMPLES = (
    "python -m numerics z -10 0 10",
    "python -m numerics z 1/3 --digits 50 --certify",
    "python -m numerics z 1e6 --forms",
    'python -m numerics z 5 --flow "3/4 sin x sin y + 1/4 sin(3x) sin(3y)"',
)


def configure(parser: Parser) -> None:
    parser.add_argument("alphas", metavar="ALPHA", nargs="+", help="one or more numbers, such as -10, 1/3 or 1e6")
    parser.add_argument("--digits", metavar="N", help=f"significant digits (default {DEFAULT_DIGITS})")
    parser.add_argument("--flow", metavar="PSI", help="a 2π-periodic stream function (default sin x sin y)")
    parser.add_argument("--certify", action="store_true", help="also print rigorous bounds (default 30 digits)")
    parser.add_argument("--forms", action="store_true", help="also print the asymptotic forms, with their errors")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each α")


def run(arguments: argparse.Namespace) -> int:
    digits = CERTIFIED_DIGITS if arguments.certify else None
    if arguments.digits is not None:
        digits = checked_digits(read_integer(arguments.digits, "--digits"), MAX_DIGITS)
    for alpha in arguments.alphas:
        read_alpha(alpha)
    flow = other_flow(arguments.flow)
    if flow is not None and (arguments.certify or arguments.forms):
        raise InputError("--certify and --forms are for the flow sin x sin y only")

    status = FINE
    for alpha in arguments.alphas:
        where = f"Z({' '.join(alpha.split())})"
        try:
            value = rounded_z(alpha, digits).text if flow is None else flow.Z_text(read_number(alpha, "alpha"), digits)
            shown = len(Decimal(value).as_tuple().digits)
            record: dict[str, Any] = {"alpha": alpha, "digits": shown, "value": value}
            if flow is not None:
                record["flow"] = str(flow)
            if arguments.certify:
                record |= enclose_Z(alpha, shown).fields()
            if arguments.forms:
                record["forms"] = [_form(alpha, name, shown) for name in forms_at(alpha)]
        except AccuracyError as error:
            status = report_error(error, f"{where}: ")
            continue
        if arguments.json:
            print_json(record)
        else:
            print(_text(record, f"{where} = " if len(arguments.alphas) > 1 else ""), flush=True)
    return status


def _form(alpha: str, name: str, digits: int) -> dict[str, str]:
    form = approximate_Z(alpha, name, digits)
    return {"form": name, "value": form.text, "relative_error": nstr(form.relative_error, 3, min_fixed=-4, max_fixed=4)}


def _text(record: dict[str, Any], label: str) -> str:
    lines = [label + record["value"]]
    if "lower" in record:
        lines.append(f"  certified in [{record['lower']}, {record['upper']}]")
    width = max((len(form["value"]) for form in record.get("forms", ())), default=0)
    for form in record.get("forms", ()):
        lines.append(f"  {form['form']:8} {form['value']:{width}}  relative error {form['relative_error']}")
    return "\n".join(lines)
