"""Run each claim's real check on each of its mutants."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import Any

from derive.kernel.claim import Claim
from derive.kernel.derivation import Derivation
from derive.kernel.reuse import sharing
from derive.kernel.runner import Progress, examine
from derive.kernel.verdict import Verdict
from derive.kernel.workers import Failure, Job, run_jobs
from derive.mutation.equivalence import equivalent
from derive.mutation.planting import Mutant, mutants

LEAST_SECONDS = 30  # a mutant has this long, or five times what its original took


class Fate(StrEnum):
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    EQUIVALENT = "equivalent"
    SURVIVED = "survived"


@dataclass(frozen=True)
class Trial:
    claim: Claim
    mutant: Mutant
    fate: Fate
    detail: str


@dataclass(frozen=True)
class Campaign:
    """`unsound` holds the claims that did not hold to begin with: catching their mutants would show nothing."""

    trials: list[Trial]
    unsound: dict[str, Verdict]
    unmutated: list[str]

    def count(self, *fates: Fate) -> int:
        return sum(trial.fate in fates for trial in self.trials)


def _baseline(derivation: Derivation, claim: Claim) -> tuple[Verdict, float]:
    start = time.monotonic()
    return examine(derivation, claim.id, claim.accepted).verdict, time.monotonic() - start


def _fate(derivation: Derivation, claim: Claim, statement: Any) -> tuple[Fate, str]:
    outcome = examine(derivation, claim.id, statement)
    return Fate.SURVIVED if outcome else Fate(outcome.verdict), outcome.detail


def _cleared(trials: dict[int, Trial]) -> dict[int, Trial]:
    """The survivors that are shown equivalent. A comparison that fails, or does not end, clears nothing."""
    held = [index for index, trial in trials.items() if trial.fate is Fate.SURVIVED]
    jobs = [Job(partial(equivalent, trials[i].claim.accepted, trials[i].mutant.statement), LEAST_SECONDS) for i in held]
    same = [held[position] for position, found in run_jobs(jobs) if found is True]
    return {index: replace(trials[index], fate=Fate.EQUIVALENT, detail="") for index in same}


def mutate(derivation: Derivation, only: Iterable[str] = (), progress: Progress | None = None) -> Campaign:
    """Try every mutant of every checked claim, or of those named."""
    named = derivation.named(only) or [claim for claim in derivation if not claim.only_full]
    claims = [claim for claim in named if not claim.is_assumed]
    with sharing():
        baselines = {}
        for index, found in run_jobs([Job(partial(_baseline, derivation, claim), claim.seconds) for claim in claims]):
            baselines[claims[index].id] = (Verdict.UNDECIDED, 0.0) if isinstance(found, Failure) else found
            if progress:
                progress(len(baselines), len(claims), claims[index].id)
        sound = [claim for claim in claims if baselines[claim.id][0] is Verdict.HOLDS]
        planted = [(claim, mutant) for claim in sound for mutant in mutants(claim.accepted)]
        jobs = [
            Job(partial(_fate, derivation, claim, mutant.statement), max(LEAST_SECONDS, 5 * baselines[claim.id][1]))
            for claim, mutant in planted
        ]
        trials = {}
        for index, found in run_jobs(jobs):
            fate = (Fate.UNDECIDED, found.reason) if isinstance(found, Failure) else found
            trials[index] = Trial(*planted[index], *fate)
            if progress:
                progress(len(trials), len(jobs), planted[index][0].id)
        trials |= _cleared(trials)
    mutated = {claim.id for claim, _ in planted}
    return Campaign(
        [trials[index] for index in sorted(trials)],
        {claim.id: baselines[claim.id][0] for claim in claims if baselines[claim.id][0] is not Verdict.HOLDS},
        [claim.id for claim in sound if claim.id not in mutated],
    )
