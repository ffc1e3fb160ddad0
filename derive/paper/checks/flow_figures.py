"""The numbers behind two figures: the paper's figure 5, and the flow that traps heavy particles.

A row of "cell" is (Pe, α, D(Pe, α)/D(Pe, 0)), and a row of "simulated" adds the ratio's 95% half-width.
"""

from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import components
from derive.kernel import Section, reused
from derive.paper import open_question, second_flow
from derive.paper.checks.flow_evidence import (
    LARGE_PE, QUARTER, flow_of, potential, roots_of_b, simulated_ratio, solved, solved_ratio,
)  # fmt: skip
from derive.paper.checks.second_flow import simulation_rtol
from derive.paper.checks.trapping import simulation_settings


@reused
def second_flow_figure(full: bool) -> dict[str, Any]:
    from numerics.flow.portrait import portrait
    from numerics.flow.profile import integrals

    stream, line = _stream(second_flow.section, "D1"), np.linspace(0, 2 * np.pi, 241)
    found = portrait(flow_of(stream).modes)
    shares = (1 - np.cos(np.linspace(0.01, np.pi - 0.01, 80))) / 2
    bands = [family.bands[0] for family in found.families]
    cases = [(1e3, 5.0), (LARGE_PE, -5.0), (LARGE_PE, 5.0)]
    if full:
        cases = [(pe, alpha) for pe in (1e3, LARGE_PE) for alpha in (-5.0, -2.0, 2.0, 5.0, 10.0, 15.0)]
    return {
        **_field(stream, line),
        "levels": np.concatenate([abs(band.start) + band.depth * shares for band in bands]),
        "b": np.concatenate([integrals(found.field, band, band.depth * shares)[1] for band in bands]),
        "roots": tuple(roots_of_b(stream)),
        **_law(stream, np.linspace(-6, 16, 111), cases),
        "simulated": [(1e3, 5.0, *simulated_ratio(stream, 1e3, 5.0, "brownian", simulation_rtol(full)))],
    }


@reused
def trapping_figure(full: bool) -> dict[str, Any]:
    """The rows of "langevin" are as those of "simulated", for the full model. Only a full run has any."""
    stream, (pe, rtol) = _stream(open_question.section, "trapping-flow"), simulation_settings(full)
    levels, values = potential(stream)
    shown = np.linspace(0, levels[-1], 400)
    cases = [(1e3, alpha) for alpha in ((1.0, 5.0, 10.0, 15.0) if full else (10.0,))]
    return {
        **_field(stream, QUARTER),
        "pe": 1e3,
        "alpha": 10.0,
        "density": solved(stream, 1e3, 10.0).density,
        "levels": shown,
        "F": np.interp(shown, levels, values),
        "attractor": roots_of_b(stream)[-1],
        **_law(stream, np.linspace(0, 20, 101), cases),
        "simulated": [(pe, 10.0, *simulated_ratio(stream, pe, 10.0, "brownian", rtol))],
        "langevin": [(pe, 10.0, *simulated_ratio(stream, pe, 10.0, "langevin", rtol))] if full else [],
    }


def _stream(section: Section, id: str) -> sp.Expr:
    return components(next(claim for claim in section.claims if claim.id == id).statement.rhs)


def _field(stream: sp.Expr, line: Any) -> dict[str, Any]:
    return {"x": line, "y": line, "psi": flow_of(stream).psi(line[None, :], line[:, None])}


def _law(stream: sp.Expr, alphas: Any, cases: list[tuple[float, float]]) -> dict[str, Any]:
    return {
        "alphas": alphas,
        "inverse_Z": np.exp(-flow_of(stream).log_Z(alphas)),
        "cell": [(pe, alpha, solved_ratio(stream, pe, alpha)) for pe, alpha in cases],
    }
