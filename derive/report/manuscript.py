"""The report on a manuscript: lines for an editor to follow, a page, and a ledger."""

import json
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from derive.manuscript.checking import Checked, check_steps
from derive.manuscript.reading.printing import latex, plain
from derive.manuscript.steps import Manuscript, read_manuscript
from derive.manuscript.store import Store
from derive.progress import progress_bar
from derive.report.manuscript_page import page, witness_words
from derive.report.output import LEDGER, PAGE, write_report
from numerics.cli.console import FINE, REFUTED, UNDECIDED, warn

__all__ = ["check_manuscript"]

FORMAT = 1  # that of a derivation's ledger, with more keys
VERDICTS = ("holds", "corrected", "refuted", "undecided", "assumed")
MOST_WARNINGS = 20
MOST_MACROS = 8  # named in the advice on commands that are not known


def check_manuscript(file: str, macros: Sequence[str], strict: bool, folder: Path) -> int:
    """Check the manuscript, write its report into the folder, and return the exit status."""
    manuscript = read_manuscript(Path(file), [Path(name) for name in macros])
    for warning in manuscript.warnings[:MOST_WARNINGS]:
        warn(_printable(warning))
    if len(manuscript.warnings) > MOST_WARNINGS:
        warn(f"{len(manuscript.warnings) - MOST_WARNINGS} more warnings are on the page")
    with progress_bar("checking") as progress:
        checked = check_steps(manuscript, Store(folder), progress)
    counts = {verdict: sum(one.ruling.verdict == verdict for one in checked) for verdict in VERDICTS}
    write_report(folder, page(manuscript, checked, counts), ledger(manuscript, checked, counts))
    for one in checked:
        if one.ruling.verdict == "refuted" or one.is_suspect or (strict and one.ruling.verdict == "undecided"):
            _show(one, os.path.dirname(file))
    _summarise(checked, counts)
    print(f"wrote {folder / PAGE} and {folder / LEDGER}")
    return REFUTED if counts["refuted"] else UNDECIDED if strict and (counts["undecided"] or not checked) else FINE


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _show(one: Checked, folder: str) -> None:
    step, ruling = one.step, one.ruling
    said = ruling.suggestion["slip"] if ruling.suggestion else ruling.detail
    lines = [f"{os.path.join(folder, step.file)}:{step.line}: {ruling.verdict}: {said}"]
    if ruling.verdict == "refuted":
        notes = {
            "written": step.source,
            "perhaps": ruling.suggestion and ruling.suggestion["latex"],
            "using": ", ".join(one.uses),
            "witness": witness_words(ruling),
        }
        lines += [f"    {label + ':':9}{text}" for label, text in notes.items() if text]
    print(*map(_printable, lines), sep="\n")


def _summarise(checked: list[Checked], counts: dict[str, int]) -> None:
    if not checked:
        print("no steps were found: only equations in displays are checked")
        return
    unread = sum(bool(one.step.unread) and one.ruling.verdict == "undecided" for one in checked)
    print(
        f"{len(checked)} step{'s' * (len(checked) > 1)}: {sum(bool(one.step.sides) for one in checked)} read, "
        f"{counts['holds']} held, {counts['refuted']} refuted, {counts['assumed']} assumed, "
        f"{counts['undecided']} undecided ({unread} unread)"
    )
    unknown = Counter(
        one.step.unread.token for one in checked if one.step.unread and "--macros" in str(one.step.unread)
    )
    if unknown:
        named = " ".join(name for name, _ in unknown.most_common(MOST_MACROS)) + " ..." * (len(unknown) > MOST_MACROS)
        print(_printable(f"commands that are not known: {named}; if they are macros, give their file with --macros"))


def ledger(manuscript: Manuscript, checked: list[Checked], counts: dict[str, int]) -> str:
    record = {
        "format": FORMAT,
        "title": manuscript.name,
        "source": manuscript.name,
        "conclusion": None,
        "partial": False,
        "only": [],
        "full": False,
        "counts": counts,
        "steps": len(checked),
        "read": sum(bool(one.step.sides) for one in checked),
        "warnings": manuscript.warnings,
        "claims": [_claim(one) for one in checked],
    }
    return json.dumps(record, indent=1, ensure_ascii=False) + "\n"


def _claim(one: Checked) -> dict[str, object]:
    step, ruling = one.step, one.ruling
    return {
        "id": one.id,
        "file": step.file,
        "line": step.line,
        "label": step.label or None,
        "verdict": ruling.verdict,
        "evidence": ruling.evidence,
        "uses": one.uses,
        "written": step.source,
        "statement": step.sides
        and {"text": " = ".join(map(plain, step.sides)), "latex": " = ".join(map(latex, step.sides))},
        "unread": step.unread and step.unread.token,
        "conditions": ruling.conditions,
        "witness": ruling.witness,
        "suggestion": ruling.suggestion,
        "detail": ruling.detail,
    }
