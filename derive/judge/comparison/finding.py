"""What a check found."""

from dataclasses import dataclass
from typing import Any

from derive.judge.verdict import Evidence, Verdict


@dataclass(frozen=True)
class Counterexample:
    """`point` gives exact values of the variables, and any choice of generic function or side of a limit, as text.

    `values` has the same values of the variables in SymPy.
    """

    point: dict[str, str]
    left: str
    right: str
    difference: str
    values: dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """`digits` is the least agreement seen at sample points, for an identity that is neither proved nor refuted."""

    verdict: Verdict
    detail: str
    evidence: Evidence | None = None
    witness: Counterexample | None = None
    digits: int | None = None
    excluded: tuple[str, ...] = ()
