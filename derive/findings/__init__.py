"""Results that are ours and not the paper's, and the whole derivation: the paper's sections, then these."""

from typing import Any

from derive import paper
from derive.findings import any_layer, criterion, cell_problem, further_terms, langevin, simulations, trapping
from derive.findings import commuting_limits, error_law
from derive.findings import settling, settling_comparisons
from derive.kernel import Derivation

SECTIONS = (
    commuting_limits.section,
    further_terms.section,
    cell_problem.section,
    error_law.section,
    simulations.section,
    any_layer.section,
    criterion.section,
    trapping.section,
    langevin.section,
    settling.section,
    settling_comparisons.section,
)


def _exhibits() -> Any:
    from derive.findings.plates import EXHIBITS  # only a whole report needs Matplotlib

    return EXHIBITS


derivation = Derivation(
    paper.TITLE, [*paper.SECTIONS, *SECTIONS], source=paper.SOURCE, conclusion="1.5", exhibits=_exhibits
)

__all__ = ["derivation"]
