"""The effective diffusivity D (the variance of x grows like 2 D t), from Pe, St and β or from physical quantities.

methods:
  asymptotic  the formula for large Pe, 2S Pe^(-1/2)/Z(α) with α = St Pe (1 − β), or the laws for weak settling
  cell        the cell problem of the effective Brownian dynamics, solved at this Pe to --rtol (default 1e-8)
  kramers     the same for the full Langevin dynamics, which does not need St to be small (default 1e-6)
  brownian    a simulation of the effective Brownian dynamics, to a 95% half-width of --rtol (default 0.01)
  langevin    the same for the full Langevin dynamics
"""

import argparse
import io
import math
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import product

from numerics.cli import options
from numerics.cli.console import (
    BAD_INPUT,
    FINE,
    UNDECIDED,
    Parser,
    print_json,
    report_error,
    report_interruption,
    spelled,
    warn,
)
from numerics.cli.process import libraries_silenced, progress_bar
from numerics.dispersion import cases, sweep, text
from numerics.dispersion.cases import Case, Failure, Outcome
from numerics.dispersion.catalogue import GRAVITY, PARAMETERS, PHYSICAL, as_option, is_physical
from numerics.dispersion.listing import Listing, place
from numerics.dispersion.methods import Progress, with_idle
from numerics.dispersion.request import METHODS, SIMULATIONS, Settings, read_settings
from numerics.dispersion.result import Diffusivity
from numerics.errors import InputError
from numerics.files import write_atomically

EXAMPLES = (
    "python -m numerics diffusivity --pe 1000 --st 0.01 --beta 0",
    "python -m numerics diffusivity --pe 1000 --st 0.005 --beta 0 --settling 0.03 --method cell",
    'python -m numerics diffusivity --pe 100 --method cell --flow "sin x sin y + 0.3 cos x cos y"',
    "python -m numerics diffusivity --pe 1000 --st 0.1 --beta 0 --method langevin --checkpoint run.ckpt",
    "python -m numerics diffusivity --pe 1e2 1e3 1e4 --st 0.001 --beta 0 1 2 --csv sweep.csv --plot sweep.png",
    f"python -m numerics diffusivity {options.BEADS} --plane vertical",
    'python -m numerics diffusivity --table particles.csv --speed "5 cm/s" --cell-size 4cm --csv results.csv',
)
_SHOWN_FAILURES = 10
_Values = dict[str, list[str]]


def configure(parser: Parser) -> None:
    parser.add_argument("--method", default="asymptotic", choices=METHODS, help="default asymptotic")
    parser.add_argument("--rtol", metavar="R", help="the relative error to reach")
    parser.add_argument("--table", metavar="FILE", help="a CSV file with one case a row; options fill in what it lacks")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each point")
    parser.add_argument("--csv", metavar="FILE", help="write a row for each point")
    parser.add_argument("--plot", metavar="FILE", help="also draw a sweep, as .png, .svg or .pdf")
    options.configure(parser, "several values, here or of a physical quantity, give a sweep over every combination")
    simulation = parser.add_argument_group("simulations")
    simulation.add_argument("--seed", metavar="S", help="the same seed gives the same answer (default 0)")
    simulation.add_argument("--threads", metavar="N", help="default: one for each core")
    simulation.add_argument("--checkpoint", metavar="FILE", help="save here, and resume; a sweep uses FILE.1, ...")
    simulation.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def run(arguments: argparse.Namespace) -> int:
    given = options.option_values(arguments)
    names = ("flow", "rtol", "seed", "threads", "checkpoint", "scheduler")
    settings = read_settings(arguments.method, *(getattr(arguments, name) for name in names))
    options.require_outputs(arguments)
    try:
        return (_run_sweep if arguments.table is None else _run_table)(arguments, given, settings)
    except KeyboardInterrupt as stop:
        can_resume = settings.checkpoint is not None and settings.method in SIMULATIONS
        return report_interruption(stop, "; the same command resumes from the checkpoint" * can_resume)


def _run_sweep(arguments: argparse.Namespace, given: _Values, settings: Settings) -> int:
    """One point, or every combination of the values."""
    if not (physical := is_physical(given, as_option)):
        given = {name: ["0"] for name in PARAMETERS} | given
    if (count := math.prod(map(len, given.values()))) > sweep.MAX_POINTS:
        raise InputError(f"the sweep has {count} points; the limit is {sweep.MAX_POINTS}")
    counts = _counts(given, physical)
    across = _across(counts) if arguments.plot is not None else ""
    has_gravity = "settling" in given or given.get("plane") == ["vertical"]
    version = 2 if has_gravity or "plane" in given or (physical and count > 1) else 1
    points = [dict(zip(given, values, strict=True)) for values in product(*given.values())]
    outcomes: list[Outcome] = []
    try:
        with _saving(arguments.csv, outcomes, lambda: sweep.csv_text(outcomes, version)) as keep:
            if count == 1:
                with _working(settings, "") as progress:
                    result = with_idle(cases.solve(points[0], settings, progress), settings)
                keep(result)
                _print_one(result, arguments.json)
            else:
                shown = [*counts, *["settling"] * (has_gravity and "settling" not in counts)]
                _print_each(
                    points, settings, keep, None if arguments.json else Listing(shown, physical, spelled), shown
                )
    finally:
        results = [outcome for outcome in outcomes if isinstance(outcome, Diffusivity)]
        if arguments.plot is not None and results:
            from numerics.plotting import save

            save(sweep.figure(results, across, list(counts)), arguments.plot)
    if arguments.st and not arguments.beta and any(result.st for result in results):
        warn(options.NO_BETA)
    return _status(outcomes)


def _counts(given: _Values, physical: bool) -> dict[str, int]:
    """How many values each coordinate of the sweep has, by the name under which a result repeats it."""
    if not physical:
        return {name: len(values) for name, values in given.items()}
    from numerics.dispersion.inputs import read_size

    several = {name: values for name, values in given.items() if len(values) > 1 or name in GRAVITY}
    return {read_size(name, each[0])[0] if name in PHYSICAL else name: len(each) for name, each in several.items()}


def _across(counts: dict[str, int]) -> str:
    """The coordinate that a plot runs across."""
    if math.prod(counts.values()) == 1:
        raise InputError("--plot draws a sweep: give several values for --pe, --st, --beta or a quantity")
    across = max(counts, key=counts.__getitem__)
    if (curves := math.prod(counts.values()) // counts[across]) > sweep.MAX_CURVES:
        raise InputError(f"the plot would have {curves} curves; the limit is {sweep.MAX_CURVES}, but --csv has none")
    return across


def _print_one(result: Diffusivity, as_json: bool) -> None:
    if as_json:
        print_json(result.as_dict())
    else:
        print("\n".join(text.described(result)), flush=True)
    for warning in result.warnings:
        warn(warning)


def _print_each(
    points: Sequence[Case],
    settings: Settings,
    keep: Callable[[Outcome], None],
    listing: Listing | None,
    names: list[str],
) -> None:
    """Print each point as it is done, in the listing or else as JSON."""
    for warning in settings.idle():
        warn(warning)
    for number, point in enumerate(points, 1):
        with _working(settings, f"point {number} of {len(points)}: ") as progress:
            outcome = cases.attempt(point, settings.numbered(number), progress)
        keep(outcome)
        if listing is None:
            print_json(outcome.as_dict())
        else:
            print(*[listing.heading()] * (number == 1), listing.row(outcome), sep="\n", flush=True)
        where = f"{place(outcome, names) or f'point {number}'}: "
        if isinstance(outcome, Failure):
            report_error(outcome.error, where)
        for warning in getattr(outcome, "warnings", ()):
            warn(where + warning)


def _run_table(arguments: argparse.Namespace, given: _Values, settings: Settings) -> int:
    """The rows go to --csv, or else to standard output. Their warnings stand in the rows, and are only counted here."""
    from numerics.dispersion.table import read_table

    if arguments.plot is not None:
        raise InputError("--plot draws a sweep, and cannot be given with --table")
    if several := [name for name, values in given.items() if len(values) > 1]:
        raise InputError(f"with --table, {as_option(several[0])} takes one value: put the others in rows of the table")
    table = read_table(arguments.table, {name: value for name, (value,) in given.items()}, as_option)
    for warning in (*settings.idle(), *table.warnings):
        warn(warning)
    if is_printed := arguments.csv is None and not arguments.json:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        print(table.heading(), end="")
    outcomes: list[Outcome] = []
    lines, tally = [table.heading()], Counter[str]()
    with _saving(arguments.csv, outcomes, lambda: "".join(lines)) as keep:
        for number, record in enumerate(table.records, 1):
            with _working(settings, f"row {number} of {len(table.records)}: ") as progress:
                row = table.row(record, settings.numbered(number), progress)
            if is_printed or arguments.csv is not None:
                lines.append(table.line(row))
            keep(row.outcome)
            if arguments.json:
                print_json(row.as_dict())
            elif is_printed:
                print(lines.pop(), end="", flush=settings.method != "asymptotic")
            tally.update(failed=isinstance(row.outcome, Failure), warned=bool(getattr(row.outcome, "warnings", ())))
            if isinstance(row.outcome, Failure) and tally["failed"] <= _SHOWN_FAILURES:
                report_error(row.outcome.error, f"{arguments.table}, line {row.line}: ")
    if tally["failed"] > _SHOWN_FAILURES:
        warn(f'{tally["failed"]} of {len(outcomes)} rows failed: each gives its reason under "failure"')
    if tally["warned"]:
        warn(f'{tally["warned"]} of {len(outcomes)} rows have something under "warnings"')
    if arguments.csv is not None and not arguments.json:
        print(f"Wrote {len(outcomes)} row{'s' * (len(outcomes) > 1)} to {arguments.csv}")
    return _status(outcomes)


def _status(outcomes: Sequence[Outcome]) -> int:
    errors = [outcome.error for outcome in outcomes if isinstance(outcome, Failure)]
    return BAD_INPUT if any(isinstance(error, InputError) for error in errors) else UNDECIDED if errors else FINE


@contextmanager
def _saving(path: str | None, outcomes: list[Outcome], contents: Callable[[], str]) -> Iterator[Callable[..., None]]:
    """A function that keeps an outcome. The file is written however the block ends.

    Since the system may kill a process that is short of memory, it is also written along the way, in 5% of the time.
    """
    due = 0.0

    def keep(outcome: Outcome) -> None:
        nonlocal due
        outcomes.append(outcome)
        if path is not None and (began := time.monotonic()) >= due:
            write_atomically(path, contents())
            due = began + 20 * (time.monotonic() - began)

    try:
        yield keep
    finally:
        if path is not None and outcomes:
            write_atomically(path, contents())


@contextmanager
def _working(settings: Settings, label: str) -> Iterator[Progress | None]:
    """Around the work on one point. A simulation shows its running estimate on a terminal."""
    if settings.method not in SIMULATIONS:
        with nullcontext() if settings.method == "asymptotic" and settings.flow.is_canonical else libraries_silenced():
            yield None
        return
    with progress_bar(label) as show:

        def progress(fraction: float, value: float, error: float) -> None:
            if show:
                is_known = math.isfinite(value + error)
                show(fraction, "D = " + " ± ".join(text.with_error(value, error)) if is_known else "settling in")

        yield progress
