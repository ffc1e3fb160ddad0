"""That the problems which the Langevin model gives are the paper's own."""

from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import All, big_o, components, dot
from derive.kernel import Given, Outcome, all_of, equal, residual, undecided
from derive.paper.notation import D_L, D_e, c_L, corrector, direction, drift, varphi_L


def same_cell_problem(statement: Any, given: Given) -> Outcome:
    """Each part is a line of the other route and, but for its remainder, (3.8) or (3.10) contracted with e."""
    if not isinstance(statement, All) or [type(part) for part in statement.args] != [sp.Eq, sp.Eq]:
        return undecided("the line must state the cell problem and the diffusivity, as equations")
    ours = [given["commuted-cell"], given["commuted-diffusivity"]]
    operators, e = given.definitions("3.3c"), components(direction)
    along = {varphi_L: dot(direction, corrector), c_L: dot(direction, drift), D_L: dot(direction, dot(D_e, direction))}
    papers = [e @ residual(given["3.8"], operators), e @ residual(given["3.10"]) @ e]
    exactly = operators | along | {big_o: lambda size: 0}
    outcome = all_of(
        (
            equal(residual(part, operators), residual(line, operators))
            for part, line in zip(statement.args, ours, strict=True)
        ),
        (equal(residual(part, exactly), paper) for part, paper in zip(statement.args, papers, strict=True)),
    )
    if not outcome:
        return undecided("the two routes were not shown to give these problems")
    return replace(outcome, formal=True).after(
        "With φ_L = e·φ, c_L = e·c and D_L = e·Dₑ·e, these are (3.8) and (3.10)."
    )
