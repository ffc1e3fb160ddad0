"""The mean and variance of the displacement against time, for a cloud that starts evenly spread over a period.

The effective diffusivity D applies only after the relaxation time, which can be years. This command simulates the
time that you have, at a cost that does not grow with Pe, and shows 2Dt beside the result.
"""

import argparse

from numerics.cli import options
from numerics.cli.console import FINE, Parser, print_json, spelled, warn
from numerics.cli.process import progress_bar
from numerics.dispersion import cloud_files
from numerics.dispersion.cases import read_case
from numerics.dispersion.catalogue import as_option
from numerics.dispersion.cloud import RTOL, STEPS, follow
from numerics.dispersion.request import SIMULATIONS
from numerics.errors import InputError
from numerics.files import write_atomically

EXAMPLES = (
    "python -m numerics spread --pe 1e6 --st 0.001 --beta 0 --time 100",
    f'python -m numerics spread {options.BEADS} --plane horizontal --time "1 min" --plot spread.png',
)


def configure(parser: Parser) -> None:
    meaning = f'in units of a/U, or such as "10 min" with physical quantities; one time gives {STEPS} steps up to it'
    parser.add_argument("--time", metavar="T", nargs="+", action="append", required=True, help=meaning)
    parser.add_argument("--method", choices=SIMULATIONS, help="default: langevin, unless St is very small")
    parser.add_argument("--rtol", metavar="R", help=f"the relative error of each variance (default {RTOL})")
    parser.add_argument("--seed", metavar="S", help="the same seed gives the same answer (default 0)")
    parser.add_argument("--threads", metavar="N", help="default: one for each core")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each time")
    parser.add_argument("--csv", metavar="FILE", help="also write a row for each time")
    parser.add_argument("--plot", metavar="FILE", help="also draw the variance and the mean, as .png, .svg or .pdf")
    options.configure(parser)


def run(arguments: argparse.Namespace) -> int:
    given = options.option_values(arguments)
    if several := [name for name, values in given.items() if len(values) > 1]:
        raise InputError(f"spread follows one kind of particle, so {as_option(several[0])} takes one value")
    case = read_case({name: value for name, (value,) in given.items()}, as_option)
    times = [time for words in arguments.time for time in options.values_in(words, "time")]
    options.require_outputs(arguments)
    settings = {name: getattr(arguments, name) for name in ("flow", "method", "rtol", "seed", "threads")}
    with progress_bar("") as show:
        cloud = follow(case, times, progress=lambda fraction: show and show(fraction, ""), **settings)
    if arguments.csv is not None:
        write_atomically(arguments.csv, cloud_files.csv_text(cloud))
    if arguments.plot is not None:
        from numerics.plotting import save

        save(cloud_files.figure(cloud), arguments.plot)
    if arguments.json:
        for record in cloud.as_dicts():
            print_json(record)
    else:
        print("\n".join(cloud.described(spelled)), flush=True)
    for warning in (*cloud.warnings, *[options.NO_BETA] * bool(cloud.point.st and arguments.st and not arguments.beta)):
        warn(warning)
    return FINE
