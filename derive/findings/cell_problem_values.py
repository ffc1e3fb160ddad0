"""What the cell solver finds in sin x sin y, as values for the names in a statement."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import NDArray

import numerics
from derive.calculus import Asymptotic, Field, Operator, components, x, y
from derive.kernel import Given, reused
from derive.methods import Measured, NoValue
from derive.paper.notation import (
    D_bar, Pe, St, Z, alpha, beta, density, epsilon, layer, level, psi, sigma, soward, upsilon, varphi,
)  # fmt: skip
from derive.paper.solved_values import brownian

Array = NDArray[np.float64]
Point = Mapping[Any, float]

LEVELS = (0.2, 0.5, 0.8)
ROUGH = 1e-3  # The true error is usually a thousandth of this tolerance.
_FINE = 1e-7
_ALONG, _ACROSS = np.meshgrid([0.5, 1.0, 1.5], [0.25, 0.5, 1.0, 2.0, 4.0])

over_the_layer = Operator("over_the_layer", r"\max_{\text{layer}} \left| #1 \right|")
D_of_line = {id: Field(f"D_({id})", latex=rf"\overline{{D}}_{{\text{{({id})}}}}") for id in ("1.5", "5.1", "5.2")}


class Sample(NamedTuple):
    diffusivity: Measured
    density: dict[float, float]  # on the streamlines in `LEVELS`
    corrector: Array  # at `_in_the_layer`


def sample(pe: float, alpha: float) -> Sample:
    """One fine solution, which every claim on a limit shares."""
    return _sample(float(pe), float(alpha))


@reused
def _sample(pe: float, alpha: float) -> Sample:
    from numerics.cell import solve_cell

    solution = solve_cell(pe, alpha, rtol=_FINE)
    on_levels = {at: float(solution.density(math.asin(at**0.3), math.asin(at**0.7))) for at in LEVELS}
    return Sample(Measured(solution.value, solution.error), on_levels, solution.corrector(*_in_the_layer(pe)[:2])[0])


def _in_the_layer(pe: float) -> tuple[Array, Array, Array]:
    """x, y and σ of points along all four sides, at fixed ζ."""
    along = np.arccos(1 - _ALONG)
    near = np.arcsin(_ACROSS / math.sqrt(pe) / np.sin(along))
    xs, ys = [near, along, np.pi - near, np.pi - along], [along, np.pi - near, np.pi - along, near]
    return np.array(xs), np.array(ys), np.array([_ALONG + corner for corner in (0, 2, 4, 6)])


def _largest(formula: sp.Expr, at: Point) -> float:
    """The greatest size at those points of a formula in φ and in the solution Θ₀ of the Childress problem."""
    from numerics.cell import ChildressLayer

    xs, ys, along = _in_the_layer(at[Pe])
    corrector = sp.Dummy()
    known = {x: xs, y: ys, sigma: along, epsilon: at[Pe] ** -0.5, corrector: sample(at[Pe], at[alpha]).corrector}
    written = components(formula).xreplace({components(varphi): corrector, components(psi): sp.sin(x) * sp.sin(y)})
    if unknown := written.free_symbols - set(known):
        raise NoValue(f"{unknown.pop()} has no value in the layer")
    try:
        function = sp.lambdify(list(known), written, [{layer.name: ChildressLayer()}, "numpy"])
        return float(np.max(np.abs(function(*known.values()))))
    except (NameError, numerics.InputError) as error:
        raise NoValue(f"the formula has no value in the layer: {error}") from None


def formulas(given: Given) -> dict[Any, Any]:
    """Z, the constants, and the right side of each of the paper's laws for D."""

    def right_side(id: str) -> sp.Expr:
        (law,) = given[id].atoms(Asymptotic)
        return law.rhs

    return {
        Z: lambda value: float(numerics.Z(value)),
        soward: lambda: float(numerics.soward()),
        upsilon: lambda: float(numerics.upsilon()),
        **{name: partial(right_side, id) for id, name in D_of_line.items()},
    }


def finely(given: Given, at: Point) -> dict[Any, Any]:
    return formulas(given) | {
        D_bar: lambda: sample(at[Pe], at[alpha]).diffusivity,
        over_the_layer: lambda formula: _largest(formula, at),
    }


def on_a_streamline(given: Given, at: Point) -> dict[Any, Any]:
    found = sample(at[Pe], at[alpha]).density[at[level]]
    return formulas(given) | given.definitions("4.11a", "4.11b") | {density: found}


def roughly(given: Given, at: Point) -> dict[Any, Any]:
    """Heavy particles have β = 0 and light ones β = 2, which leaves |α| = St Pe."""
    return formulas(given) | {
        D_bar: lambda: brownian(at[Pe], at[alpha], ROUGH),
        St: lambda: abs(at[alpha]) / at[Pe],
        beta: lambda: 0 if at[alpha] > 0 else 2,
    }
