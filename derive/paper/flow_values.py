"""What the solvers find for a flow, computed once in a run, as values for the names in a statement."""

import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray

import numerics
from derive.calculus import components
from derive.kernel import Given, remembered, reused
from derive.methods import Measured, NoValue, Sampled, minimum
from derive.paper.notation import D_bar, Pe, Z, a, alpha, level, psi, soward, upsilon
from derive.paper.notation_of_flows import D_inertial, D_of, D_passive, psi_1, psi_2
from derive.paper.notation_of_limits import F

if TYPE_CHECKING:
    from numerics import Flow

Array = NDArray[np.float64]
Stream: TypeAlias = sp.Expr | str
Values = Callable[[Given, Mapping[Any, float]], dict[Any, Any]]

CANONICAL = "sin x sin y"
CELL_RTOL = 1e-3  # what is asked of the cell solver. A statement is held to the error that it reports.
QUARTER = np.linspace(0, np.pi, 161)
least_potential = minimum(F(level), (level, 0, sp.Symbol("psi_max", positive=True)))


class Solved(NamedTuple):
    """D_xx and its error, and the density on the grid `QUARTER`, indexed [y, x]."""

    value: float
    error: float
    density: Array


@remembered
def stream_of(given: Given, id: str) -> sp.Expr:
    return components(psi, given.definitions(id))


@cache
def flow_of(stream: Stream) -> "Flow":
    return numerics.Flow(stream)


@reused
def factor(stream: Stream, alpha: float) -> float:
    """Z(α), from integrals along the streamlines."""
    return float(numerics.Z(alpha)) if stream == CANONICAL else math.exp(flow_of(stream).log_Z(alpha))


@reused
def roots_of_b(stream: Stream) -> list[float]:
    cell = flow_of(stream).cells[0]
    return sorted(cell.attractors + cell.repellers)


@reused
def potential(stream: Stream) -> tuple[Array, Array]:
    return flow_of(stream).inertial_potential()


@reused
def solved(stream: Stream, pe: float, alpha: float) -> Solved:
    from numerics.cell import solve_cell

    solution = solve_cell(pe, alpha, flow_of(stream), CELL_RTOL)
    return Solved(solution.value, solution.error, solution.density(*np.meshgrid(QUARTER, QUARTER)))


def solved_ratio(stream: Stream, pe: float, alpha: float) -> float:
    return solved(stream, pe, alpha).value / solved(stream, pe, 0.0).value


@reused
def sampled(stream: Stream, pe: float, alpha: float, dynamics: str, rtol: float) -> Sampled:
    """D from particles with β = 0."""
    from numerics.simulation import simulate

    run = simulate(pe, alpha / pe, 0, flow_of(stream), dynamics=dynamics, rtol=rtol, threads=1)
    return Sampled(run.value, run.error)


def simulated_ratio(stream: Stream, pe: float, alpha: float, dynamics: str, rtol: float) -> tuple[float, float]:
    """D(Pe, α) from particles over D(Pe, 0) from the cell problem, and the ratio's 95% half-width."""
    run, passive = sampled(stream, pe, alpha, dynamics, rtol), solved(stream, pe, 0.0).value
    return run.value / passive, run.half_width / passive


def simulation_rtol(full: bool) -> float:
    """The relative half-width asked of a run."""
    return 0.03 if full else 0.1


def tabulated(levels: Array, values: Array) -> dict[Any, Any]:
    """F and its least value, from a table."""

    def at(height: float) -> float:
        if not 0 <= height <= levels[-1]:
            raise NoValue(f"no streamline has ψ = {height:g}")
        return float(np.interp(height, levels, values))

    return {F: at, least_potential: values.min()}


def of_stream(stream: Stream, at: Mapping[Any, float]) -> dict[Any, Any]:
    def diffusivity(pe: float, value: float) -> Measured:
        if pe <= 0:
            raise NoValue("a Péclet number must be positive")
        return Measured(*solved(stream, pe, value)[:2])

    return {
        Z: partial(factor, stream),
        D_of: diffusivity,
        D_bar: lambda: diffusivity(at[Pe], at[alpha]),
        D_inertial: lambda: diffusivity(at[Pe], at[alpha]),
        D_passive: lambda: diffusivity(at[Pe], 0.0),
        a(0): lambda: flow_of(stream).cells[0].circulation,
        soward: lambda: float(numerics.soward()),
        upsilon: lambda: float(numerics.upsilon()),
    }


def in_flow(stream: Stream) -> Values:
    """Z, the constants, and D from the cell problem."""
    return lambda given, at: of_stream(stream, at)


def in_flow_of(id: str) -> Values:
    """The same, for the flow that a line defines."""
    return lambda given, at: of_stream(stream_of(given, id), at)


def by_particles(id: str, dynamics: str = "brownian", *, short: bool = False) -> Values:
    """The same, with a simulation for the inertial particles. A `short` one is no longer in a full run."""

    def values(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
        stream = stream_of(given, id)
        run = partial(sampled, stream, at[Pe], at[alpha], dynamics, simulation_rtol(given.full and not short))
        return of_stream(stream, at) | {D_inertial: run}

    return values


def by_level_sets(id: str) -> Values:
    """Z, F and the roots of b, from following the streamlines of the flow that a line defines."""

    def values(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
        stream = stream_of(given, id)
        roots = dict(zip((psi_1, psi_2), roots_of_b(stream), strict=False))
        return {Z: partial(factor, stream), **roots, **tabulated(*potential(stream))}

    return values
