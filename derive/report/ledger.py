"""The ledger: every result as JSON. The same derivation and verdicts give the same bytes."""

import json
from dataclasses import asdict
from typing import Any

from derive.kernel import Result, Section, Witness
from derive.report.run import Run, printed
from derive.report.sources import has_own_check

FORMAT = 1  # keys may be added within a format; none changes its meaning


def ledger(run: Run) -> str:
    record = {
        "format": FORMAT,
        "title": run.derivation.title,
        "source": run.derivation.source,
        "conclusion": run.derivation.conclusion or None,
        "partial": run.is_partial,
        "only": run.only,
        "full": run.full,
        "counts": run.counts,
        "claims": [_claim(result, section) for section, results in run.sections() for result in results],
    }
    return json.dumps(record, indent=1, ensure_ascii=False, default=str) + "\n"


def _claim(result: Result, section: Section) -> dict[str, Any]:
    claim, suggestion = result.claim, result.suggestion
    return {
        "id": claim.id,
        "equations": [str(number) for number in claim.equations],
        "near": str(claim.near) or None,
        "verdict": result.verdict,
        "evidence": result.evidence,
        "uses": claim.uses,
        "section": section.title,
        "novel": section.novel,
        "sentence": claim.sentence,
        "statement": _formula(claim.statement),
        "conditions": [printed(condition).text for condition in claim.conditions],
        "correction": _formula(claim.correction),
        "witness": _witness(result.witness),
        "reaches": claim.reaches or None,
        "matters": claim.matters,
        "detail": result.detail or None,
        "assumptions": result.assumptions,
        "weakest_evidence": result.weakest_evidence,
        "rule": claim.rule,
        "own_check": has_own_check(claim),
        "formal": result.formal or claim.formal,
        "chooses": result.chooses,
        "choices": result.choices,
        "suggestion": suggestion and asdict(suggestion.statement) | {"slip": suggestion.text},
        "steps": [{"text": step.text, "formula": step.formula and asdict(step.formula)} for step in result.steps],
        "note": claim.note or None,
        "inherits": claim.inherits or None,
        "measured_by": claim.measured_by,
    }


def _formula(statement: Any) -> dict[str, str] | None:
    return None if statement is None else asdict(printed(statement))


def _witness(witness: Witness | None) -> dict[str, Any] | None:
    if witness is None:
        return None
    return {
        "reason": witness.reason,
        "residual": witness.residual and asdict(witness.residual),
        "point": {name.text: value.text for name, value in witness.point.items()},
        "value": witness.value or None,
    }
