"""The order of the errata: what changes a reader's numbers comes first, and an inherited slip goes under its cause."""

from dataclasses import dataclass

from derive.kernel import Result, Verdict
from derive.report.run import Run


@dataclass(frozen=True)
class Erratum:
    """A line that is false as printed, and those that only carry its slip on."""

    result: Result
    heirs: list[Result]


def errata(run: Run) -> list[Erratum]:
    false = {result.claim.id: result for result in run.judged(Verdict.CORRECTED, Verdict.REFUTED)}
    causes = {id: _cause(id, false) for id in false}
    found = {id: Erratum(result, []) for id, result in false.items() if causes[id] == id}
    for id, result in false.items():
        if id not in found:
            found[causes[id]].heirs.append(result)
    return sorted(found.values(), key=lambda e: (not e.result.claim.matters, e.result.verdict is not Verdict.REFUTED))


def _cause(id: str, false: dict[str, Result]) -> str:
    """The line under which this one is listed. One that is refuted, or that changes numbers, is never folded away."""
    trail = [id]
    while True:
        result = false[trail[-1]]
        if result.claim.matters or result.verdict is Verdict.REFUTED or result.claim.inherits not in false:
            return trail[-1]
        if result.claim.inherits in trail:
            return id if result.claim.inherits == id else result.claim.inherits
        trail.append(result.claim.inherits)
