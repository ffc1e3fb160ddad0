"""What the solvers say about a flow, computed once, and the means to put those numbers into a statement."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef

from derive.calculus import components
from derive.kernel import Evidence, Given, Outcome, quoted, refuted, reused, within_interval
from derive.paper.checks.flow_witnesses import Array
from derive.paper.notation import Pe, alpha, psi

if TYPE_CHECKING:
    from numerics.flow import Flow

Stream: TypeAlias = sp.Expr | str

SEED = 0
CELL_RTOL = 1e-4
LARGE_PE, LARGE_PE_RTOL = 1e4, 3e-4
QUARTER = np.linspace(0, np.pi, 161)


class Solved(NamedTuple):
    """D_xx, and the density on the grid `QUARTER`, indexed [y, x]."""

    value: float
    density: Array


def stream_of(given: Given, id: str) -> sp.Expr:
    return components(psi, given.definitions(id))


def parameters(given: Given) -> tuple[float, float]:
    """Pe and α, from the claim's conditions."""
    values = {condition.lhs: float(condition.rhs) for condition in given.conditions}
    return values[Pe], values[alpha]


@cache
def flow_of(stream: Stream) -> "Flow":
    from numerics.flow import Flow

    return Flow(stream)


@reused
def factor(stream: Stream, alpha: float) -> float:
    """Z(α), from integrals along the streamlines."""
    return math.exp(flow_of(stream).log_Z(alpha))


@reused
def roots_of_b(stream: Stream) -> list[float]:
    cell = flow_of(stream).cells[0]
    return sorted(cell.attractors + cell.repellers)


@reused
def potential(stream: Stream) -> tuple[Array, Array]:
    """Levels from the separatrix to the one maximum of a quarter-cell, and F on them."""
    from scipy.special import expit

    from numerics.flow.portrait import portrait

    levels, values = [np.zeros(1)], [np.zeros(1)]
    for family in portrait(flow_of(stream).modes).families:
        band = family.bands[0]
        for series in family.potentials:
            t, found = series.linspace(401)
            levels.append(abs(band.start) + band.depth * expit(t[1:]))
            values.append(found[1:].real)
    return np.concatenate(levels), np.concatenate(values)


@reused
def solved(stream: Stream, pe: float, alpha: float) -> Solved:
    from numerics.cell import solve_cell

    solution = solve_cell(pe, alpha, flow_of(stream), CELL_RTOL if pe < LARGE_PE else LARGE_PE_RTOL)
    return Solved(solution.value, solution.density(*np.meshgrid(QUARTER, QUARTER)))


def solved_ratio(stream: Stream, pe: float, alpha: float) -> float:
    return solved(stream, pe, alpha).value / solved(stream, pe, 0.0).value


def at_finite_peclet(stream: Stream, pe: float, alpha: float) -> dict[str, Any]:
    """The names of a statement that sets the cell problem beside Z, for `measured`."""
    inertial, passive = (solved(stream, pe, value).value for value in (alpha, 0.0))
    return {"alpha": alpha, "Z": lambda value: factor(stream, value), "D_inertial": inertial, "D_passive": passive}


@reused
def _simulated(stream: Stream, pe: float, alpha: float, dynamics: str, rtol: float, seed: int) -> tuple[float, float]:
    from numerics.simulation import simulate

    beta = 0 if alpha >= 0 else 2
    run = simulate(pe, abs(alpha) / pe, beta, flow_of(stream), dynamics=dynamics, rtol=rtol, seed=seed, threads=1)
    return run.value, run.error


def simulated_ratio(stream: Stream, pe: float, alpha: float, dynamics: str, rtol: float) -> tuple[float, float]:
    """D(Pe, α)/D(Pe, 0) from two independent runs, and its 95% half-width."""
    inertial, inertial_error = _simulated(stream, pe, alpha, dynamics, rtol, SEED)
    passive, passive_error = _simulated(stream, pe, 0.0, "brownian", rtol, SEED + 1)
    return inertial / passive, inertial / passive * math.hypot(inertial_error / inertial, passive_error / passive)


def law_by_simulation(statement: Any, stream: Stream, pe: float, alpha: float, dynamics: str, rtol: float) -> Outcome:
    """Judge D_α/D_0 ≈ 1/Z(α). The control is a ratio of 1: particles on which inertia has no effect."""
    ratio, error = simulated_ratio(stream, pe, alpha, dynamics, rtol)
    passive = _simulated(stream, pe, 0.0, "brownian", rtol, SEED + 1)[0]
    known = {"alpha": alpha, "Z": lambda value: factor(stream, value), "D_passive": passive}
    left, moved = (measured(statement.lhs, known | {"D_inertial": value * passive}) for value in (ratio, ratio + error))
    predicted = measured(statement.rhs, known)
    outcome = within_interval(predicted, left, 2 * abs(moved - left), control=1.0, level="twice the 95% half-width")
    return outcome.after(f"Two independent runs at Pe = {pe:g} give the ratio {ratio:.3f} ± {error:.3f} (95%).")


def measured(formula: Any, known: Mapping[str, Any]) -> float:
    """The value of a formula whose names are numbers, or functions that compute numbers."""
    value = components(formula)
    value = value.xreplace({symbol: sp.Float(known[symbol.name]) for symbol in value.free_symbols})

    def result(call: Any) -> sp.Float:
        return sp.Float(known[call.name](*map(float, call.args)))

    return float(value.replace(lambda node: isinstance(node, AppliedUndef), result))


def rounds_to(number: Any, *values: float, error: float = 0.0) -> Outcome:
    """Do all the computed values, give or take `error`, round to the quoted decimal?"""
    if not all(map(math.isfinite, values)):
        return refuted("the quantity is not finite", Evidence.NUMERICAL)
    low, high = min(values) - error, max(values) + error
    outcome = quoted(number, arb((low + high) / 2, (high - low) / 2))
    found = " and ".join(f"{value:.6g}" for value in values)
    detail = f"independent computations give {found}" if len(values) > 1 else f"the value is {found}"
    evidence = outcome.evidence and Evidence.NUMERICAL
    return replace(outcome, evidence=evidence, detail=detail if outcome else outcome.detail)
