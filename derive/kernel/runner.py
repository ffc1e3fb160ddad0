"""Compute the verdicts of a derivation."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from derive.calculus.tensors import RankError
from derive.kernel.claim import Claim
from derive.kernel.derivation import Derivation
from derive.kernel.given import Given
from derive.kernel.rank import require_consistent_ranks
from derive.kernel.sampling import points
from derive.kernel.verdict import Evidence, Outcome, Step, Verdict, Witness, refuted, undecided, weakest
from derive.kernel.workers import Failure, Job, run_jobs

FULL_RUN_PATIENCE = 20  # a full run multiplies every time limit by this

Progress = Callable[[int, int, str], None]


@dataclass(frozen=True)
class Result:
    """The verdict on one claim, and what it rests on.

    `step_verdict` is what the claim's own check found, taking its ancestors for granted. `verdict` is the same, except
    that nothing follows from a refuted or undecided line, and nothing is refuted by a refuted one.
    """

    claim: Claim
    verdict: Verdict
    step_verdict: Verdict
    evidence: Evidence | None = None
    witness: Witness | None = None
    detail: str = ""
    steps: tuple[Step, ...] = ()
    assumptions: tuple[str, ...] = ()
    weakest_evidence: Evidence | None = None

    def __str__(self) -> str:
        evidence = f" ({self.evidence})" if self.evidence else ""
        notes = [str(note) for note in (self.witness, self.detail) if note]
        return ": ".join([self.claim.id, f"{self.verdict}{evidence}", *notes])


def examine(derivation: Derivation, id: str, statement: Any, full: bool = False) -> Outcome:
    """Run a claim's check on a statement: the printed one, its correction, or a mutant."""
    claim, given = derivation[id], Given(derivation, id, full)
    assert claim.check is not None
    if given.conditions and next(points(set(), given.conditions), None) is None:
        return undecided("no point was found that satisfies the conditions")
    try:
        require_consistent_ranks(statement)
    except RankError as mismatch:
        return refuted(f"the ranks do not match: {mismatch}")
    outcome = claim.check(statement, given)
    if not isinstance(outcome, Outcome):
        return undecided(f"the check returned {type(outcome).__name__}, not an outcome")
    return outcome


def _examine_both(derivation: Derivation, claim: Claim, full: bool) -> list[Outcome]:
    forms = [claim.statement] if claim.correction is None else [claim.statement, claim.correction]
    return [examine(derivation, claim.id, form, full).printed() for form in forms]


def _judge(claim: Claim, printed: Outcome, correction: Outcome | None = None) -> Result:
    verdict, found = printed.verdict, printed
    if correction is not None and printed:
        verdict, found = Verdict.UNDECIDED, undecided("a correction is offered for a line that holds as printed")
    elif correction is not None and verdict is Verdict.REFUTED:
        if correction:
            evidence = weakest([printed.evidence, correction.evidence])
            verdict, found = Verdict.CORRECTED, replace(correction, witness=printed.witness, evidence=evidence)
        else:
            why = correction.witness or correction.detail
            found = replace(printed, detail=f"the correction offered is {correction.verdict}: {why}")
    return Result(claim, verdict, verdict, found.evidence, found.witness, found.detail, found.steps)


def _with_ancestry(result: Result, derivation: Derivation, own: Mapping[str, Result]) -> Result:
    ancestors = [own[id] for id in derivation.ancestors(result.claim.id)]
    result = replace(
        result,
        assumptions=tuple(ancestor.claim.id for ancestor in ancestors if ancestor.claim.is_assumed),
        weakest_evidence=weakest([result.evidence, *(ancestor.evidence for ancestor in ancestors)]),
    )
    fallen = next((ancestor for ancestor in ancestors if not ancestor.verdict.stands), None)
    false = next((ancestor for ancestor in ancestors if ancestor.verdict is Verdict.REFUTED), None)
    if fallen and result.verdict in (Verdict.HOLDS, Verdict.CORRECTED):
        detail = f"its own step is sound, but it rests on {fallen.claim.id}, which is {fallen.verdict}"
    elif false and not result.claim.is_assumed:
        detail = f"it was not shown to follow, but it rests on {false.claim.id}, which is refuted: mend that first"
    else:
        return result
    return replace(result, verdict=Verdict.UNDECIDED, evidence=None, weakest_evidence=None, witness=None, detail=detail)


def verify(
    derivation: Derivation,
    only: Iterable[str] = (),
    *,
    full: bool = False,
    workers: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Result]:
    """Judge every claim, or those named in `only` and all that they use. Results come by id, in reading order.

    `progress(done, total, id)` is called as each check ends.
    """
    named = derivation.named(only) or [claim for claim in derivation if full or not claim.only_full]
    wanted = {id for claim in named for id in (claim.id, *derivation.ancestors(claim.id))}
    claims = [claim for claim in derivation if claim.id in wanted]
    own = {c.id: Result(c, Verdict.ASSUMED, Verdict.ASSUMED, detail=c.reason) for c in claims if c.is_assumed}
    checked = [claim for claim in claims if not claim.is_assumed]
    patience = FULL_RUN_PATIENCE if full else 1
    jobs = [Job(partial(_examine_both, derivation, claim, full), claim.seconds * patience) for claim in checked]
    for done, (index, outcomes) in enumerate(run_jobs(jobs, workers), start=1):
        claim = checked[index]
        if isinstance(outcomes, Failure):
            outcomes = [undecided(f"the check did not finish: {outcomes.reason}")]
        own[claim.id] = _judge(claim, *outcomes)
        if progress:
            progress(done, len(jobs), claim.id)
    return {claim.id: _with_ancestry(own[claim.id], derivation, own) for claim in claims}


def exit_status(results: Iterable[Result]) -> int:
    """0 if everything stands, 1 if something is refuted, and otherwise 3."""
    verdicts = {result.verdict for result in results}
    return 1 if Verdict.REFUTED in verdicts else 3 if Verdict.UNDECIDED in verdicts else 0
