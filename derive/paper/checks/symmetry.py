"""§4.2: what the symmetries of the cellular flow imply for the corrector."""

from itertools import product
from typing import Any

import sympy as sp

from derive.calculus import components, x, y
from derive.calculus.statements import parts
from derive.kernel import Given, Outcome, all_of, identity, refuted, remembered, residual, undecided, vanishes
from derive.paper.checks.cellular import cell_side, symmetry_group, the_flow
from derive.paper.notation import D_bar, D_e, Theta, drift, varphi


@remembered
def _invariants(given: Given) -> dict[Any, Any]:
    """The most general vector and tensor that every symmetry of uₑ leaves alone. D̄ is the tensor's first entry."""
    vector, tensor = sp.Matrix(components(drift)), sp.Matrix(components(D_e))
    changes = [m for turn in symmetry_group(given) for m in (turn * vector - vector, turn * tensor * turn.T - tensor)]
    equations = [tensor[0, 0] - components(D_bar), *(entry for change in changes for entry in change)]
    (solution,) = sp.solve(equations, [*vector, *tensor], dict=True)
    return {drift: list(vector.subs(solution)), D_e: tensor.subs(solution).tolist()}


def isotropy(statement: Any, given: Given) -> Outcome:
    count = len(symmetry_group(given))
    step = f"uₑ is carried into itself by {count} of the 8 motions of a square, and so c and Dₑ must be too."
    return identity(statement, _invariants(given)).after(step)


def _moved(function: sp.Expr, image: Any) -> sp.Expr:
    return function.subs({x: image[0], y: image[1]}, simultaneous=True)


def _read(symmetry: Any) -> tuple[Any, Any]:
    """Where (x, y) goes, and the factor on φ."""
    value = sp.Symbol("varphi", real=True)
    start, end = (sp.Matrix(components(side, {varphi: value})) for side in symmetry.args)
    names = sp.Matrix([x, y, value])
    if start != start.jacobian(names) * names:
        raise ValueError("the left side of a map is not linear in x, y and φ")
    *image, new_value = end.subs(dict(zip(names, start.jacobian(names).inv() * names, strict=True)), simultaneous=True)
    return image, new_value / value


def of_the_corrector(statement: Any, given: Given) -> Outcome:
    """The equation is linear, so it is enough to try it on zero, and on a wave of any wavevector."""
    k, m = sp.symbols("k m", real=True)
    maps, side = [_read(symmetry) for symmetry in parts(statement)], cell_side(given)

    def change(trial: sp.Expr, image: Any, factor: sp.Expr) -> sp.Expr:
        before, after = (
            residual(given["4.13"], the_flow(given) | {varphi: f}) for f in (trial, factor * _moved(trial, image))
        )
        return after - factor * _moved(before, image)

    if not all(factor.is_number for _, factor in maps):
        return undecided("only a map of the plane, with a constant factor on φ, is judged")
    outcome = all_of(vanishes(change(trial, *found)) for trial in (sp.S.Zero, sp.exp(k * x + m * y)) for found in maps)
    turns = [_moved(sp.Tuple(*image), (side / 2, side / 2)) == (side / 2, side / 2) for image, _ in maps]
    mirrors = {tuple(image) for image, _ in maps} & {(-x, y), (x, -y)}
    if outcome and not (any(turns) and len(mirrors) == 2):
        return undecided("they are symmetries, but not a map of the quarter-cell to itself and the two reflections")
    return outcome.after("Each map is applied to (4.13), which must come back multiplied by the factor on φ.")


@remembered
def _fourier_mode(given: Given) -> sp.Expr:
    """The general term of the Fourier series of a periodic function that has the reflections among the symmetries."""
    k, m = sp.symbols("k m", integer=True)
    unit = sp.pi / cell_side(given)
    reflections = [_read(symmetry) for symmetry in parts(given["symmetries"])]
    reflections = [(image, factor) for image, factor in reflections if _moved(sp.Tuple(*image), (0, 0)) == (0, 0)]
    modes = (first(k * unit * x) * second(m * unit * y) for first, second in product((sp.sin, sp.cos), repeat=2))
    kept = [mode for mode in modes if all(factor * _moved(mode, image) == mode for image, factor in reflections)]
    return sp.Add(*(sp.Symbol(f"A_{n}", real=True) * mode for n, mode in enumerate(kept, start=1)))


def on_the_sides(statement: Any, given: Given) -> Outcome:
    mode = _fourier_mode(given)
    if mode == 0:
        return refuted("no periodic function has these symmetries")
    meanings = {varphi: mode} | (given.definitions("theta") if statement.has(Theta) else {})
    return identity(statement, meanings).after(
        "The reflections leave only these terms in the Fourier series of φ:", mode
    )
