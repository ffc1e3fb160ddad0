"""The effective diffusivity D (the variance of x grows like 2 D t), from Pe, St and β or from physical quantities.

methods:
  asymptotic  the formula for large Pe, 2S Pe^(-1/2)/Z(α) with α = St Pe (1 − β); its error is not known
  cell        the cell problem, solved at this Pe to --rtol (default 1e-8), with the tensor and the drift
  brownian    a simulation of the effective Brownian dynamics, to a 95% half-width of --rtol (default 0.01)
  langevin    the same for the full Langevin dynamics, the one method that does not need St to be small
"""

import argparse
import math
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import product

from numerics.cli import bench
from numerics.cli.frame import BAD_INPUT, FINE, INTERRUPTED, Parser, print_json, report_error, warn
from numerics.dispersion import sweep, text
from numerics.dispersion.methods import Progress, compute
from numerics.dispersion.request import METHODS, SIMULATIONS, Settings, read_point, read_settings
from numerics.dispersion.result import Diffusivity
from numerics.errors import InputError, NumericsError
from numerics.files import write_atomically
from numerics.grammar import read_float

EXAMPLES = (
    "python -m numerics diffusivity --pe 1000 --st 0.01 --beta 0",
    'python -m numerics diffusivity --pe 100 --method cell --flow "sin x sin y + 0.3 cos x cos y"',
    "python -m numerics diffusivity --pe 1000 --st 0.1 --beta 0 --method langevin --checkpoint run.ckpt",
    "python -m numerics diffusivity --pe 1e2 1e3 1e4 --st 0.001 --beta 0 1 2 --csv sweep.csv --plot sweep.png",
    bench.EXAMPLE,
)


def configure(parser: Parser) -> None:
    parser.add_argument("--method", default="asymptotic", choices=METHODS, help="default asymptotic")
    parser.add_argument("--flow", metavar="PSI", help="a 2π-periodic stream function (default sin x sin y)")
    parser.add_argument("--rtol", metavar="R", help="the relative error to reach")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each point")
    parser.add_argument("--csv", metavar="FILE", help="also write a row for each point")
    parser.add_argument("--plot", metavar="FILE", help="also draw a sweep, as .png, .svg or .pdf")
    point = parser.add_argument_group("parameters", "several values give a sweep over every combination")
    point.add_argument("--pe", nargs="+", action="extend", help="the Péclet number, above 0")
    point.add_argument("--st", nargs="+", action="extend", help="the Stokes number (default 0)")
    point.add_argument("--beta", nargs="+", action="extend", help="from 0 (heavy; the default) to 3 (a bubble)")
    bench.configure(parser)
    simulation = parser.add_argument_group("simulations")
    simulation.add_argument("--seed", metavar="S", help="the same seed gives the same answer (default 0)")
    simulation.add_argument("--threads", metavar="N", help="default: one for each core")
    simulation.add_argument("--checkpoint", metavar="FILE", help="save here, and resume; a sweep uses FILE.1, ...")
    simulation.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def run(arguments: argparse.Namespace) -> int:
    is_physical = bench.is_used(arguments)
    typed = {} if is_physical else _typed_values(arguments)
    points = list(product(*typed.values()))
    options = {name: getattr(arguments, name) for name in ("rtol", "seed", "threads", "checkpoint", "scheduler")}
    settings = read_settings(arguments.method, arguments.flow, **options)
    across = _checked_outputs(arguments, typed)
    outcomes: list[sweep.Outcome] = []
    status = FINE
    try:
        if len(points) > 1:
            status = _sweep(points, settings, arguments.json, outcomes)
        else:
            with _progress(settings, "") as progress:
                if is_physical:
                    experiment = bench.experiment(arguments)
                    result = experiment.diffusivity(
                        flow=settings.flow, method=settings.method, progress=progress, **options
                    )
                else:
                    result = compute(read_point(*points[0]), settings, progress)
                    result = replace(result, warnings=(*settings.idle(), *result.warnings))
            outcomes.append(result)
            _print(result, arguments.json)
    except KeyboardInterrupt:
        can_resume = settings.checkpoint is not None and settings.method in SIMULATIONS
        print("interrupted" + "; the same command resumes from the checkpoint" * can_resume, file=sys.stderr)
        status = INTERRUPTED
    results = [outcome for outcome in outcomes if isinstance(outcome, Diffusivity)]
    if arguments.st and not arguments.beta and any(result.st for result in results):
        warn("--beta was not given, so β = 0: particles far denser than the fluid")
    if arguments.csv is not None and results:
        write_atomically(arguments.csv, sweep.csv_text(outcomes))
    if arguments.plot is not None and results:
        from numerics.plotting import save

        save(sweep.figure(results, across), arguments.plot)
    return status


def _typed_values(arguments: argparse.Namespace) -> dict[str, list[str]]:
    if arguments.pe is None:
        raise InputError("give --pe, or physical quantities such as --radius (see --help)")
    typed = {name: getattr(arguments, name) or ["0"] for name in sweep.SYMBOLS}
    if (count := math.prod(map(len, typed.values()))) > sweep.MAX_POINTS:
        raise InputError(f"the sweep has {count} points; the limit is {sweep.MAX_POINTS}")
    for values, name in zip(typed.values(), ("Pe", "St", "beta"), strict=True):
        for value in values:
            read_float(value, name)
    return typed


def _checked_outputs(arguments: argparse.Namespace, typed: dict[str, list[str]]) -> str:
    """Refuse now a file that could not be written later, and return the parameter that a plot runs across."""
    paths = [path for path in (arguments.csv, arguments.plot, arguments.checkpoint) if path is not None]
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("--csv, --plot and --checkpoint must name different files")
    for path in paths:
        target = os.path.realpath(path)
        if os.path.isdir(target):
            raise InputError(f"cannot write {path!r}: it is a directory")
        if not os.path.isdir(folder := os.path.dirname(target)) or not os.access(folder, os.W_OK):
            raise InputError(f"cannot write {path}: its directory does not exist, or is not writable")
    if arguments.plot is None:
        return ""
    from numerics.plotting import figure_format

    figure_format(arguments.plot)
    counts = {name: len(values) for name, values in typed.items()}
    if math.prod(counts.values()) == 1:
        raise InputError("--plot draws a sweep: give several values for --pe, --st or --beta")
    across = max(counts, key=counts.__getitem__)
    if (curves := math.prod(counts.values()) // counts[across]) > sweep.MAX_CURVES:
        raise InputError(f"the plot would have {curves} curves; the limit is {sweep.MAX_CURVES}, but --csv has none")
    return across


def _print(result: Diffusivity, as_json: bool) -> None:
    if as_json:
        print_json(result.as_dict())
    else:
        print("\n".join(text.described(result)), flush=True)
    for warning in result.warnings:
        warn(warning)


def _sweep(points: Sequence[tuple[str, ...]], settings: Settings, as_json: bool, outcomes: list[sweep.Outcome]) -> int:
    """Print each point as it is done, and add it to `outcomes`, which outlive an interruption."""
    for warning in settings.idle():
        warn(warning)
    if not as_json:
        print(sweep.HEADING, flush=True)
    statuses = {FINE}
    for number, typed in enumerate(points, 1):
        pe, st, beta = (read_float(value, "") for value in typed)
        where = f"Pe = {pe:g}, St = {st:g}, β = {beta:g}: "
        own = replace(settings, checkpoint=f"{settings.checkpoint}.{number}" if settings.checkpoint else None)
        outcome: sweep.Outcome
        try:
            with _progress(settings, f"point {number} of {len(points)}: ") as progress:
                outcome = compute(read_point(*typed), own, progress)
        except NumericsError as error:
            statuses.add(report_error(error, where))
            flow = str(settings.flow)
            outcome = sweep.Failure(method=settings.method, pe=pe, st=st, beta=beta, flow=flow, failure=str(error))
        outcomes.append(outcome)
        if as_json:
            print_json(outcome.as_dict())
        else:
            print(sweep.table_row(outcome), flush=True)
        for warning in outcome.warnings if isinstance(outcome, Diffusivity) else ():
            warn(where + warning)
    return BAD_INPUT if BAD_INPUT in statuses else max(statuses)


@contextmanager
def _progress(settings: Settings, label: str) -> Iterator[Progress | None]:
    """A bar with the running estimate of a simulation, drawn only on a terminal."""
    if settings.method not in SIMULATIONS or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar:20}| {elapsed} {desc}"
    with tqdm(total=1.0, desc=label + "starting", bar_format=layout, leave=False) as bar:

        def show(fraction: float, value: float, error: float) -> None:
            bar.n = min(max(fraction, 0), 1)
            is_known = math.isfinite(value + error)
            bar.set_description_str(
                label + ("D = " + " ± ".join(text.with_error(value, error)) if is_known else "settling")
            )

        yield show
