"""Check every line of a derivation, and write derivation.html and derivation.json.

Exit status: 0 if every line stands; 1 if one is refuted; 2 for bad input; 3 if one is undecided.
"""

import argparse
import json
import os
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from numerics.cli.frame import Parser, run_command, warn
from numerics.errors import InputError
from numerics.files import write_atomically

if TYPE_CHECKING:
    from derive.report.run import Run

PAGE, LEDGER = "derivation.html", "derivation.json"
LONGEST_NOTE = 1000  # characters printed; the ledger has the rest
EXAMPLES = (
    "python -m derive.report",
    "python -m derive.report --only 4.2 --out rerun",
    "python -m derive.report my_derivation.py --out my_report",
)


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser("python -m derive.report", __doc__, EXAMPLES)
    parser.add_argument("file", nargs="?", metavar="FILE.py", help="your own derivation, which is run as Python")
    parser.add_argument("--out", default="reports", metavar="DIR", help="the folder to write to (default: reports)")
    parser.add_argument(
        "--only",
        nargs="+",
        action="extend",
        default=[],
        metavar="EQUATION",
        help="check only these equations or claims, and what they use; the report is marked as partial",
    )
    parser.add_argument("--full", action="store_true", help="add the long simulations, over the paper's whole ranges")
    return run_command(lambda: _run(parser.read(argv)))


def _run(arguments: argparse.Namespace) -> int:
    from derive.kernel import verify
    from derive.kernel.reuse import sharing
    from derive.kernel.runner import exit_status
    from derive.loading import load
    from derive.progress import progress_bar
    from derive.report.exhibits import Exhibits, make_exhibits
    from derive.report.ledger import ledger
    from derive.report.page import page
    from derive.report.run import Run

    derivation = load(arguments.file)
    only = tuple(claim.id for claim in derivation.named(arguments.only))
    folder = _writable_folder(arguments.out)
    with sharing():
        with progress_bar("checking") as progress:
            results = verify(derivation, only, full=arguments.full, progress=progress)
        run = Run(derivation, results, Path(arguments.file or "").name, only, arguments.full)
        exhibits = Exhibits()
        if not run.file and not run.is_partial:
            with progress_bar("drawing") as progress:
                exhibits = make_exhibits(run.full, progress)
    for problem in exhibits.problems:
        warn(problem)
    with progress_bar("typesetting") as progress:
        files = {PAGE: page(run, exhibits, progress), LEDGER: ledger(run)}
    if run.is_partial and _holds_whole_report(folder):
        warn(f"the whole report in {folder} is replaced by a partial one; give --out to keep both")
    for name, text in files.items():
        write_atomically(folder / name, text.encode(errors="replace"))
    _show(run, folder)
    return exit_status(run)


def _writable_folder(name: str) -> Path:
    """Make the folder now, so that a bad one is refused before the checks are run."""
    folder = Path(name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to {name}: {cause}") from error
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"cannot write to {name}: permission denied")
    for path in (folder / PAGE, folder / LEDGER):
        if path.exists() and not path.is_file():
            raise InputError(f"cannot write {path}: it exists and is not a regular file")
    return folder


def _holds_whole_report(folder: Path) -> bool:
    try:
        return json.loads((folder / LEDGER).read_bytes())["partial"] is False
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _show(run: "Run", folder: Path) -> None:
    """Every verdict of a partial run; of a whole one, those that do not stand. The lines asked for come last."""
    from derive.kernel import Verdict
    from derive.report.run import printed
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
                "correction": is_corrected and printed(claim.correction).text,
                "reaches": is_corrected and claim.reaches,
                "reason" if claim.is_assumed else "detail": result.detail,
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
