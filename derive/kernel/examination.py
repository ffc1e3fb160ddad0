"""Run one claim's check on one statement."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import NotationError
from derive.calculus.tensors import RankError
from derive.judge import repairs
from derive.judge.decision import is_possible
from derive.judge.repair import repairs_by
from derive.judge.verdict import Evidence, Outcome, Suggestion, Verdict, refuted, undecided
from derive.kernel.ambient import examining
from derive.kernel.claim import Claim
from derive.kernel.derivation import Derivation
from derive.kernel.given import Given
from derive.kernel.rank import require_consistent_ranks
from derive.kernel.rule import Rule, follows


def examine(derivation: Derivation, id: str, statement: Any, full: bool = False, *, explain: bool = False) -> Outcome:
    """Run a claim's check on a statement: the printed one, its correction, or a mutant.

    With `explain`, a refutation gets its simplest witness, and a suggestion if one slip accounts for it.
    """
    claim, given = derivation[id], Given(derivation, id, full, explain)
    if given.conditions and claim.check is not follows and not is_possible(given.conditions):
        return undecided("no point was found that satisfies the conditions")
    outcome = _checked(claim, statement, given, explain)
    if not explain or outcome.verdict is not Verdict.REFUTED or claim.correction is not None:
        return outcome
    if not isinstance(claim.check, Rule) and claim.uses and (doubt := _doubt(statement, outcome, given)):
        return undecided(doubt)
    is_cheap = outcome.evidence is Evidence.EXACT or claim.check is follows
    suggestion = (
        _suggestion(claim, given, lambda mended: bool(_checked(claim, mended, given, False))) if is_cheap else None
    )
    return replace(outcome, suggestion=outcome.suggestion or suggestion)


def _checked(claim: Claim, statement: Any, given: Given, explain: bool) -> Outcome:
    assert claim.check is not None
    try:
        require_consistent_ranks(statement)
    except RankError as mismatch:
        return refuted(f"the ranks do not match: {mismatch}")
    except NotationError:
        pass  # the lines that it uses may yet give it a meaning
    try:
        with examining(given.all_conditions, explain):
            outcome = claim.check(statement, given)
    except NotationError as error:
        return undecided(str(error))
    if not isinstance(outcome, Outcome):
        return undecided(f"the check returned {type(outcome).__name__}, not an outcome")
    return outcome


def _doubt(statement: Any, outcome: Outcome, given: Given) -> str:
    """An author's own check may refute a line by a witness that a line which it never read excludes."""
    if outcome.witness is None or not outcome.witness.point or not isinstance(statement, sp.Basic):
        return ""
    if given.decide(statement):
        return f"its own check finds that {outcome.witness.reason}, but it follows from the lines that it uses"
    return ""


def _suggestion(claim: Claim, given: Given, stands: Callable[[Any], bool]) -> Suggestion | None:
    if claim.check is follows:
        return next(repairs(claim.statement, given.premises(), given.all_conditions, background=given.background), None)
    return next(repairs_by(claim.statement, stands), None)
