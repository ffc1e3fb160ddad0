"""Compute the verdicts of a derivation."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from derive.judge.verdict import Evidence, Outcome, Step, Suggestion, Verdict, Witness, undecided, weakest
from derive.kernel.claim import Claim
from derive.kernel.derivation import Derivation
from derive.kernel.examination import examine
from derive.kernel.rule import Rule
from derive.kernel.workers import Failure, Job, Progress, run_all

FULL_RUN_FACTOR = 20  # a full run multiplies every time limit by this


@dataclass(frozen=True)
class Result:
    """The verdict on one claim, and what it rests on.

    `step_verdict` is what the claim's own check found, taking its ancestors for granted. `verdict` is the same, except
    that nothing follows from a refuted or undecided line, and nothing is refuted by a refuted one.
    `choices` are the ancestors that pick one solution where there may be others.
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
    formal: bool = False
    suggestion: Suggestion | None = None
    choices: tuple[str, ...] = ()

    @property
    def chooses(self) -> bool:
        """Whether the line picks one solution of its equations, where there may be others."""
        return isinstance(self.claim.check, Rule) and self.claim.check.chooses

    def __str__(self) -> str:
        evidence = f" ({self.evidence})" if self.evidence else ""
        notes = [str(note) for note in (self.witness, self.detail) if note]
        notes += [f"suggestion: {self.suggestion.text}"] if self.suggestion else []
        return ": ".join([self.claim.id, f"{self.verdict}{evidence}", *notes])

    def __repr__(self) -> str:
        return f"<Result {self}>"


def _examine_both(derivation: Derivation, id: str, full: bool) -> list[Outcome]:
    claim = derivation[id]
    forms = [claim.statement] if claim.correction is None else [claim.statement, claim.correction]
    return [examine(derivation, id, form, full, explain=True).printed() for form in forms]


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
    result = Result(claim, verdict, verdict, found.evidence, found.witness, found.detail, found.steps)
    suggestion = printed.suggestion if verdict is Verdict.REFUTED else None
    return replace(result, formal=found.formal and verdict.stands, suggestion=suggestion)


def _with_ancestry(own: Mapping[str, Result], derivation: Derivation) -> Iterator[Result]:
    """Each result with what it rests on, and no verdict that it owes to a line that does not stand."""

    def those(test: Callable[[Result], Any]) -> Callable[[list[str]], Iterator[str]]:
        return partial(filter, {id for id, result in own.items() if test(result)}.__contains__)

    assumed = those(lambda result: result.claim.is_assumed)
    choosing = those(lambda result: result.chooses)
    fallen = those(lambda result: not result.verdict.stands)
    false = those(lambda result: result.verdict is Verdict.REFUTED)
    evidence = {id: result.evidence for id, result in own.items()}
    for id, result in own.items():
        above = derivation.ancestors(id)
        result = replace(result, assumptions=tuple(assumed(above)), choices=tuple(choosing(above)))
        if result.verdict in (Verdict.HOLDS, Verdict.CORRECTED) and (cause := next(fallen(above), None)):
            detail = f"its own step is sound, but it rests on {cause}, which is {own[cause].verdict}"
        elif not result.claim.is_assumed and (cause := next(false(above), None)):
            detail = f"it was not shown to follow, but it rests on {cause}, which is refuted: mend that first"
        else:
            yield replace(result, weakest_evidence=weakest({result.evidence, *map(evidence.get, above)}))
            continue
        result = replace(result, evidence=None, witness=None, suggestion=None, formal=False)
        yield replace(result, verdict=Verdict.UNDECIDED, detail=detail)


class Checks:
    """The `jobs` that judge every claim, or those named in `only` and all that they use."""

    def __init__(self, derivation: Derivation, only: Iterable[str] = (), full: bool = False) -> None:
        named = derivation.named(only) or [claim for claim in derivation if full or not claim.only_full]
        ids = [claim.id for claim in named]
        wanted = {*ids, *derivation.ancestors(*ids)} if ids else set()
        self._derivation = derivation
        self._claims = [claim for claim in derivation if claim.id in wanted]
        self.jobs = {
            claim.id: Job(partial(_examine_both, derivation, claim.id, full), time_limit(claim.seconds, full))
            for claim in self._claims
            if not claim.is_assumed
        }

    def results(self, found: Mapping[Any, Any]) -> dict[str, Result]:
        """The verdicts, from what each job returned."""
        own = {}
        for claim in self._claims:
            if claim.is_assumed:
                own[claim.id] = Result(claim, Verdict.ASSUMED, Verdict.ASSUMED, detail=claim.reason)
            elif isinstance(outcomes := found[claim.id], Failure):
                own[claim.id] = _judge(claim, undecided(f"the check did not finish: {outcomes.reason}"))
            else:
                own[claim.id] = _judge(claim, *outcomes)
        return {result.claim.id: result for result in _with_ancestry(own, self._derivation)}


def time_limit(seconds: float, full: bool) -> float:
    return float(seconds) * (FULL_RUN_FACTOR if full else 1)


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
    checks = Checks(derivation, [only] if isinstance(only, str) else only, full)
    return checks.results(run_all(checks.jobs, workers, progress))


def exit_status(results: Iterable[Result]) -> int:
    """0 if everything stands, 1 if something is refuted, and otherwise 3."""
    verdicts = {result.verdict for result in results}
    return 1 if Verdict.REFUTED in verdicts else 3 if Verdict.UNDECIDED in verdicts else 0
