"""Run each claim's real check on each of its mutants, and on its own statement with each used line corrupted."""

import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from itertools import zip_longest
from typing import Any

import sympy as sp

from derive.calculus import Operator
from derive.calculus.tensors import RankError
from derive.judge.decision import CONTRADICTION
from derive.judge.time_limit import attempt, within
from derive.judge.verdict import Evidence, Outcome, Verdict, undecided
from derive.kernel.claim import Claim
from derive.kernel.derivation import Derivation
from derive.kernel.examination import examine
from derive.kernel.given import Given
from derive.kernel.rank import require_consistent_ranks
from derive.kernel.reuse import sharing
from derive.kernel.rule import Rule
from derive.kernel.workers import Failure, Job, Progress, describe, run_all
from derive.mutation.equivalence import equivalent, has_equal_sides, is_declared, moves_only_a_point, weaker
from derive.mutation.planting import Mutant, mutants

# A check that misses a slip takes as long over it as over the line, so a mutant gets little more processor time.
TIMES_THE_LINE, FURTHER_SECONDS = 3, 0.5
HARD_LIMIT = 60  # further seconds by the clock, after which the worker is stopped
COMPARING_SECONDS = 15  # for each way to show that a mutant which holds is equivalent
WEAKER = "it follows from the line itself"
DECLARED = "its author says that it is true as well"
ELSEWHERE = "it is a measurement at another point, where the check reports what it found"
UNFINISHED = "the check did not finish: "

Edge = tuple[str, str]  # a claim, and a line that it uses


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
    """`unsound` holds the claims that did not hold to begin with: catching their mutants would show nothing.

    `edges` says, of each used line that is a formula, whether the claim stops holding when it is corrupted.
    """

    trials: list[Trial]
    edges: dict[Edge, bool]
    unsound: dict[str, Verdict]
    unmutated: list[str]

    def count(self, *fates: Fate) -> int:
        return sum(trial.fate in fates for trial in self.trials)

    @property
    def idle(self) -> list[Edge]:
        return [edge for edge, is_needed in self.edges.items() if not is_needed]


@dataclass(frozen=True)
class _Baseline:
    verdict: Verdict
    is_exact: bool
    seconds: float
    detail: str


def mutate(derivation: Derivation, only: Iterable[str] = (), progress: Progress | None = None) -> Campaign:
    """Try every mutant of every checked claim, or of those named, and every line that they use."""
    named = derivation.named(only) or [claim for claim in derivation if not claim.only_full]
    jobs = {c.id: Job(partial(_baseline, derivation, c.id), c.seconds) for c in named if not c.is_assumed}
    with sharing():
        baselines = run_all(jobs, progress=progress)
        verdicts = {id: Verdict.UNDECIDED if isinstance(b, Failure) else b.verdict for id, b in baselines.items()}
        sound = {id: baseline for id, baseline in baselines.items() if verdicts[id] is Verdict.HOLDS}
        trials, edges = _try_all(derivation, sound, progress)
    unsound = {id: verdict for id, verdict in verdicts.items() if id not in sound}
    mutated = {trial.claim.id for trial in trials}
    return Campaign(trials, edges, unsound, [id for id in sound if id not in mutated])


def _baseline(derivation: Derivation, id: str) -> _Baseline:
    start = time.process_time()
    outcome = examine(derivation, id, derivation[id].accepted)
    return _Baseline(outcome.verdict, outcome.evidence is Evidence.EXACT, time.process_time() - start, outcome.detail)


def _try_all(
    derivation: Derivation, sound: dict[str, _Baseline], progress: Progress | None
) -> tuple[list[Trial], dict[Edge, bool]]:
    jobs: dict[tuple[str, int | str], Job] = {}  # by claim, and by the number of a mutant or the id of a used line
    for id, baseline in sound.items():
        seconds = TIMES_THE_LINE * baseline.seconds + FURTHER_SECONDS
        limit = 2 * seconds + HARD_LIMIT
        for number in range(len(_mutants(derivation, id, baseline.is_exact))):
            jobs[id, number] = Job(partial(_fate, derivation, id, baseline.is_exact, number, seconds), limit)
        for used in derivation[id].uses:
            if not derivation[used].formal and (count := len(_mutants(derivation, used, False))):
                jobs[id, used] = Job(partial(_is_needed, derivation, id, used, seconds), count * limit)
    trials, edges, held = {}, {}, {}
    for (id, which), found in run_all(jobs, progress=progress).items():
        if isinstance(which, str):
            edges[id, which] = found is not False
            continue
        fate, detail = (Fate.UNDECIDED, UNFINISHED + found.reason) if isinstance(found, Failure) else found
        trials[id, which] = Trial(derivation[id], _mutants(derivation, id, sound[id].is_exact)[which], fate, detail)
        is_measured_again = fate is Fate.SURVIVED and not sound[id].is_exact and detail != sound[id].detail
        if is_measured_again and moves_only_a_point(derivation[id].accepted, trials[id, which].mutant.statement):
            trials[id, which] = replace(trials[id, which], fate=Fate.EQUIVALENT, detail=ELSEWHERE)
        elif fate is Fate.SURVIVED:
            held[id, which] = Job(partial(_why_true, derivation, id, sound[id].is_exact, which), 10 * COMPARING_SECONDS)
    for key, reason in run_all(held).items():
        if isinstance(reason, str):  # a comparison that fails clears nothing
            trials[key] = replace(trials[key], fate=Fate.EQUIVALENT, detail=reason)
    return list(trials.values()), edges


def _mutants(derivation: Derivation, id: str, is_exact: bool) -> list[Mutant]:
    """A job names its mutant by number, so that a spawned worker plants it in its own copy of the derivation."""
    memo = derivation.memo
    if Operator not in memo:
        memo[Operator] = {op for c in derivation if c.accepted is not None for op in c.accepted.atoms(Operator)}
    if (key := (mutants, id, is_exact)) not in memo:
        statement = derivation[id].accepted
        memo[key] = [] if statement is None else mutants(statement, memo[Operator], is_exact)
    return memo[key]


def _checked(derivation: Derivation, id: str, statement: Any, seconds: float) -> Outcome:
    """A check may refuse a mutant by raising, which need not cost a new worker."""
    try:
        outcome = within(seconds, partial(examine, derivation, id, statement))
    except MemoryError:
        raise
    except Exception as error:
        return undecided(describe(error))
    return undecided(f"{UNFINISHED}it took more than {seconds:.2g} s") if outcome is None else outcome


def _fate(derivation: Derivation, id: str, is_exact: bool, number: int, seconds: float) -> tuple[Fate, str]:
    outcome = _checked(derivation, id, _mutants(derivation, id, is_exact)[number].statement, seconds)
    return Fate.SURVIVED if outcome else Fate(outcome.verdict), outcome.detail


def _is_needed(derivation: Derivation, id: str, used: str, seconds: float) -> bool:
    """Whether some slip in the used line stops the claim from holding.

    A slip that makes the line impossible stops any claim, and shows nothing. One part of a line may also stand in for
    another. So after such a slip, or for a rule, the claim is at last tried without the line.
    """

    def given(line: Any) -> Outcome:
        return _checked(derivation.restated(used, line), id, derivation[id].accepted, seconds)

    was_impossible = False
    for mutant in _varied(_mutants(derivation, used, False)):
        outcome = given(mutant.statement) if _has_consistent_ranks(mutant.statement) else CONTRADICTION
        if outcome.detail == CONTRADICTION.detail:
            was_impossible = True
        elif not outcome:
            return True
    return (was_impossible or isinstance(derivation[id].check, Rule)) and not given(sp.Eq(0, 0, evaluate=False))


def _has_consistent_ranks(statement: Any) -> bool:
    try:
        require_consistent_ranks(statement)
    except Exception as error:  # any other trouble is for the claim's check to find
        return not isinstance(error, RankError)
    return True


def _varied(found: list[Mutant]) -> list[Mutant]:
    """One of each kind in turn, from the end of the line, where a slip is likeliest to be noticed."""
    kinds = defaultdict(list)
    for mutant in reversed(found):
        kinds[mutant.kind].append(mutant)
    order = sorted(kinds, key=lambda kind: (kind not in ("sign", "coefficient"), kind))
    return [mutant for turn in zip_longest(*(kinds[kind] for kind in order)) for mutant in turn if mutant]


def _why_true(derivation: Derivation, id: str, is_exact: bool, number: int) -> str | None:
    """Empty if it only says the same in another way, and None if it is not shown to be true."""
    original, mutant = derivation[id].accepted, _mutants(derivation, id, is_exact)[number].statement
    given = Given(derivation, id, explain=False)
    reasons = {
        "": lambda: equivalent(original, mutant),
        WEAKER: lambda: weaker(original, mutant),
        DECLARED: lambda: is_declared(original, mutant, derivation[id].also_true),
        "each side keeps its value, given the lines used": lambda: has_equal_sides(original, mutant, given),
        f"{WEAKER}, once the definitions are put in": lambda: weaker(original, mutant, given.definitions()),
    }
    return next((reason for reason, test in reasons.items() if attempt(COMPARING_SECONDS, test)), None)
