"""Verdicts, kinds of evidence, and what a check returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

import sympy as sp

from derive.calculus import latex
from derive.calculus.plain import plain

LONGEST_FORMULA = 900  # characters of LaTeX; a longer computed formula is left off the record


class Verdict(StrEnum):
    HOLDS = "holds"
    CORRECTED = "corrected"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    ASSUMED = "assumed"

    @property
    def stands(self) -> bool:
        """Whether later lines may build on a line with this verdict."""
        return self not in (Verdict.REFUTED, Verdict.UNDECIDED)


class Evidence(StrEnum):
    """From the strongest to the weakest."""

    EXACT = "exact"
    INTERVAL = "interval"
    NUMERICAL = "numerical"
    STATISTICAL = "statistical"


def weakest(kinds: Iterable[Evidence | None]) -> Evidence | None:
    return max((kind for kind in kinds if kind), key=list(Evidence).index, default=None)


@dataclass(frozen=True)
class Formula:
    """A SymPy object once printed, as plain text and as LaTeX. `latex` is empty where it would fill a page."""

    text: str
    latex: str

    @classmethod
    def of(cls, formula: Any) -> "Formula":
        if isinstance(formula, Formula):
            return formula
        formula = sp.Tuple(*formula) if isinstance(formula, tuple) else formula
        typeset = latex(formula, as_typed=False)
        return cls(sp.sstr(formula), typeset if len(typeset) <= LONGEST_FORMULA else "")

    @classmethod
    def as_typed(cls, statement: Any) -> "Formula":
        return statement if isinstance(statement, Formula) else cls(plain(statement), latex(statement))


def _tidied(residual: Any) -> Any:
    """A short residual with sines and cosines, in fewer terms if it has such a form."""
    if not isinstance(residual, sp.Expr) or not residual.has(sp.sin, sp.cos) or sp.count_ops(residual) > 100:
        return residual
    return min(residual, sp.trigsimp(residual), key=sp.count_ops)


@dataclass(frozen=True)
class Witness:
    """Why a statement is false: in words, and where there is one, a residual and its value at a point.

    `residual`, and the keys and values of `point`, are SymPy objects as a check makes them, and `Formula`s in a result.
    """

    reason: str
    residual: Any = None
    point: Mapping[Any, Any] = field(default_factory=dict)
    value: str = ""

    def printed(self) -> "Witness":
        residual = None if self.residual is None else Formula.of(_tidied(self.residual))
        return replace(self, residual=residual, point={Formula.of(k): Formula.of(v) for k, v in self.point.items()})

    def __str__(self) -> str:
        shown = self.printed()
        pieces = [self.reason]
        if shown.residual:
            pieces.append(f"residual {shown.residual.text}")
        if shown.point:
            pieces.append("at " + ", ".join(f"{name.text} = {value.text}" for name, value in shown.point.items()))
        if self.value:
            pieces.append(f"value {self.value}")
        return "; ".join(pieces)


@dataclass(frozen=True)
class Step:
    """One thing that a check worked out on the way."""

    text: str
    formula: Any = None


@dataclass(frozen=True)
class Suggestion:
    """One slip that explains a refuted line, in words, and the mended line, which has been proved."""

    text: str
    statement: Any


@dataclass(frozen=True)
class Outcome:
    """What one check found about one statement. Make it with `holds`, `refuted` or `undecided`.

    `formal` says that the algebra has this evidence, but that a limit was taken with no bound on the remainder.
    `used` are the ids of the premises that the judge's proof needed.
    """

    verdict: Verdict
    evidence: Evidence | None = None
    witness: Witness | None = None
    detail: str = ""
    steps: tuple[Step, ...] = ()
    formal: bool = False
    suggestion: Suggestion | None = None
    used: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict is Verdict.HOLDS

    def after(self, text: str, formula: Any = None) -> "Outcome":
        """The same outcome, with a step recorded before those it has."""
        return replace(self, steps=(Step(text, formula), *self.steps))

    def printed(self) -> "Outcome":
        steps = tuple(Step(s.text, None if s.formula is None else Formula.of(s.formula)) for s in self.steps)
        suggestion = self.suggestion and replace(self.suggestion, statement=Formula.as_typed(self.suggestion.statement))
        return replace(self, witness=self.witness and self.witness.printed(), steps=steps, suggestion=suggestion)


def holds(evidence: Evidence | str, detail: str = "") -> Outcome:
    return Outcome(Verdict.HOLDS, Evidence(evidence), detail=detail)


def refuted(witness: Witness | str, evidence: Evidence | str = Evidence.EXACT) -> Outcome:
    witness = Witness(witness) if isinstance(witness, str) else witness
    return Outcome(Verdict.REFUTED, Evidence(evidence), witness)


def undecided(reason: str) -> Outcome:
    return Outcome(Verdict.UNDECIDED, detail=reason)


def all_of(*outcomes: Outcome | Iterable[Outcome]) -> Outcome:
    """Holds, on the weakest of the evidence, when every outcome does. A generator is left at its first refutation."""
    seen = []
    for group in outcomes:
        for outcome in [group] if isinstance(group, Outcome) else group:
            if outcome.verdict is Verdict.REFUTED:
                return outcome
            seen.append(outcome)
    if not seen:
        return undecided("there was nothing to check")
    for outcome in seen:
        if not outcome:
            return outcome
    detail = "; ".join(dict.fromkeys(outcome.detail for outcome in seen if outcome.detail))
    steps = tuple(step for outcome in seen for step in outcome.steps)
    evidence = weakest(outcome.evidence for outcome in seen)
    used = tuple(dict.fromkeys(id for outcome in seen for id in outcome.used))
    return Outcome(Verdict.HOLDS, evidence, detail=detail, steps=steps, formal=any(o.formal for o in seen), used=used)
