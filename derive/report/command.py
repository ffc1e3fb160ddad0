"""Check every line of a derivation or a manuscript, and write derivation.html and derivation.json.

Exit status: 0 if every line stands; 1 if one is refuted; 2 for bad input; 3 if one is undecided. A manuscript's
undecided steps count only with --strict.
"""

import argparse
import json
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from derive.report.output import LEDGER, PAGE, writable_folder, write_report
from numerics.cli.console import Parser, run_command, warn
from numerics.errors import InputError

if TYPE_CHECKING:
    from derive.report.run import Run

MANUSCRIPTS = (".tex", ".ltx", ".latex", ".md", ".markdown")
LONGEST_NOTE = 1000  # characters printed; the ledger has the rest
EXAMPLES = (
    "python -m derive.report",
    "python -m derive.report --only 4.2 --out rerun",
    "python -m derive.report my_derivation.py --out my_report",
    "python -m derive.report paper.tex --macros defs.sty --out my_report",
)


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser("python -m derive.report", __doc__, EXAMPLES)
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="your own derivation (.py), which is run as Python, or a manuscript (.tex or .md); by default, the paper",
    )
    parser.add_argument("--out", default="reports", metavar="DIR", help="the folder to write to (default: reports)")
    parser.add_argument(
        "--only",
        nargs="+",
        action="extend",
        default=[],
        metavar="EQUATION",
        help="check only these equations or claims, and what they use; the report is marked as partial",
    )
    parser.add_argument(
        "--full", action="store_true", help="add the claims and simulations that are too slow for the default run"
    )
    parser.add_argument(
        "--macros",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="files that define a manuscript's macros",
    )
    parser.add_argument("--strict", action="store_true", help="exit with 3 if a step of a manuscript is undecided")
    return run_command(lambda: _run(parser.read(argv)))


def _run(arguments: argparse.Namespace) -> int:
    if Path(arguments.file or "").suffix.lower() in MANUSCRIPTS:
        if arguments.only or arguments.full:
            raise InputError(f"{'--only' if arguments.only else '--full'} is for a derivation, not for a manuscript")
        from derive.report.manuscript import check_manuscript

        return check_manuscript(arguments.file, arguments.macros, arguments.strict, writable_folder(arguments.out))
    if arguments.macros:
        raise InputError("--macros is for a manuscript: name a .tex or .md file before it")
    from derive.kernel.workers import long_integers

    with long_integers():
        return _check_derivation(arguments)


def _check_derivation(arguments: argparse.Namespace) -> int:
    from derive.kernel.reuse import sharing
    from derive.kernel.runner import Checks, exit_status
    from derive.kernel.workers import run_all
    from derive.loading import load
    from derive.progress import progress_bar
    from derive.report.exhibits import Drawn, drawing_jobs, drawn
    from derive.report.ledger import ledger
    from derive.report.page import page
    from derive.report.run import Run

    derivation = load(arguments.file)
    only = tuple(claim.id for claim in derivation.named(arguments.only))
    folder = writable_folder(arguments.out)
    checks = Checks(derivation, only, arguments.full)
    exhibits = derivation.exhibits() if derivation.exhibits and not only else None
    # The figures go in one pool with the checks, so that they share evidence and no worker waits between the two.
    jobs: dict[Any, Any] = checks.jobs | (drawing_jobs(derivation, exhibits, arguments.full) if exhibits else {})
    with sharing():
        with progress_bar("checking") as progress:
            found = run_all(jobs, progress=progress)
        run = Run(derivation, checks.results(found), Path(arguments.file or "").name, only, arguments.full)
        pictures = drawn(exhibits, found) if exhibits else Drawn()
        for problem in pictures.problems:
            warn(problem)
        with progress_bar("typesetting") as progress:
            html = page(run, pictures, progress)
    if run.is_partial and _holds_whole_report(folder):
        warn(f"the whole report in {folder} is replaced by a partial one; give --out to keep both")
    write_report(folder, html, ledger(run))
    _show(run, folder)
    return exit_status(run)


def _holds_whole_report(folder: Path) -> bool:
    try:
        return json.loads((folder / LEDGER).read_bytes())["partial"] is False
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _show(run: "Run", folder: Path) -> None:
    """Every verdict of a partial run; of a whole one, those that do not stand. The lines asked for come last."""
    from derive.kernel import Verdict
    from derive.report.run import printed
    from derive.report.sources import has_own_check
    from derive.report.summary import headline, tally
    from derive.report.words import counted

    for result in sorted(run, key=lambda result: result.claim.id in run.only):
        claim = result.claim
        notes: dict[str, object] = {"witness": result.witness}
        if claim.id in run.only or not result.verdict.stands:
            is_corrected = result.verdict is Verdict.CORRECTED
            notes = {
                "statement": printed(claim.sentence if claim.statement is None else claim.statement).text,
                **notes,
                "suggestion": result.suggestion and f"{result.suggestion.text}: {result.suggestion.statement.text}",
                "correction": is_corrected and printed(claim.correction).text,
                "reaches": is_corrected and claim.reaches,
                "reason" if claim.is_assumed else "detail": result.detail,
                "limit": result.formal and "it is taken formally, with no bound on the remainder",
                "check": has_own_check(claim) and "the author's own",
                "note": claim.note,
            }
        elif not run.is_partial:
            continue
        print(f"{claim.id}: {result.verdict}" + f" ({result.evidence})" * bool(result.evidence))
        for name, note in notes.items():
            if note:
                print(f"  {name}: {textwrap.shorten(str(note), LONGEST_NOTE, placeholder=' …')}")
    print(f"{headline(run).title}.")
    print(f"{counted(len(run.results), 'line')}: {tally(list(run))}.")
    print(f"Wrote {'a partial report to ' * run.is_partial}{folder / PAGE} and {folder / LEDGER}")
