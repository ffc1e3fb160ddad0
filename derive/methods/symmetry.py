"""Symmetries: maps that carry an equation into itself, and the constants that they leave unchanged."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Average, Chain, Field, MapsTo, Operator, Vector, blank, components
from derive.calculus.evaluation import put
from derive.calculus.nodes import Applied, Apply
from derive.calculus.statements import All, parts
from derive.calculus.tensors import differentiate, each, entries
from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel import Rule
from derive.methods.reading import Reading, Refusal, equation, functions_in, names_in, rule

_COVARIANT = {"dot", "outer", "grad", "div", "laplacian", "norm", "transpose", "det"}


def symmetry(*lines: str) -> Rule:
    """Each map of the statement takes a solution of these equations to a solution.

    A map is `MapsTo(Vector(x, t, u), Vector(-x, t, -u))`: coordinates and unknown functions, and their images.
    """

    def step(reading: Reading) -> Outcome:
        maps = [_read(part, reading) for part in parts(reading.statement)]
        reading.reveal(name for found in maps for name in found if name.is_Symbol)
        residuals = reading.residuals()
        return all_of(_carries(reading, residuals, found) for found in maps)

    return rule("a symmetry of the equations", lines, step)


def _read(part: Any, reading: Reading) -> dict[sp.Expr, sp.Expr]:
    if not isinstance(part, MapsTo) or len(part.args) != 2:
        raise Refusal("a symmetry is stated as MapsTo(Vector(coordinates and unknowns), Vector(their images))")
    names, images = (
        [
            entry
            for item in (side.args if isinstance(side, Vector) else [side])
            for entry in entries(reading.value(item))
        ]
        for side in part.args
    )
    if len(set(names)) != len(images) or not all(isinstance(name, sp.Symbol | AppliedUndef) for name in names):
        raise Refusal("the left side of a map lists different coordinates and unknowns, one for each image")
    if names == images:
        raise Refusal("the map changes nothing")
    return dict(zip(names, images, strict=True))


def _carries(reading: Reading, residuals: list[sp.Expr], found: dict[sp.Expr, sp.Expr]) -> Outcome:
    unknowns = {name: image for name, image in found.items() if not name.is_Symbol}
    if not unknowns or not {call.func for call in unknowns} <= functions_in(*residuals):
        raise Refusal("a map lists the unknown functions of the equations, even those that it leaves as they are")
    moves = {name: image for name, image in found.items() if name.is_Symbol}
    coordinates = list(dict.fromkeys(argument for call in unknowns for argument in call.args))
    reading.require_everywhere(name for name in coordinates if moves.get(name, name) != name)
    if any(
        call.func in functions_in(*unknowns) and call not in unknowns
        for r in residuals
        for call in r.atoms(AppliedUndef)
    ) or any(r.has(sp.Subs, sp.Integral) for r in residuals):
        raise Refusal("a symmetry is checked for differential equations, with no boundary value or integral in them")
    jacobian = sp.Matrix([moves.get(c, c) for c in coordinates]).jacobian(coordinates)
    if sp.simplify(jacobian.det()) == 0:
        raise Refusal("the map has no inverse")
    inverse = jacobian.inv()

    def image(jet: sp.Expr) -> sp.Expr:
        value = unknowns[jet.expr if isinstance(jet, sp.Derivative) else jet]
        for by in getattr(jet, "variables", ()):
            value = sp.Add(
                *(inverse[i, coordinates.index(by)] * differentiate(value, c) for i, c in enumerate(coordinates))
            )
        return value

    goals = []
    for residual in residuals:
        jets = {
            jet: sp.Dummy() for jet in (*unknowns, *(j for j in residual.atoms(sp.Derivative) if j.expr in unknowns))
        }
        moved = put(residual.xreplace(jets), moves)
        goals.append(equation(moved.xreplace({dummy: image(jet) for jet, dummy in jets.items()})))
    outcome = reading.conclude(goals, residuals)
    return outcome.after(
        "The equations are written for the image of a solution, and follow from those for the solution."
    )


def invariance(*lines: str, of: Any, under: Sequence[Any]) -> Rule:
    """The constant vectors and tensors that these lines determine are unchanged by the rigid motions `under`.

    Each motion, `MapsTo(Vector(x, y), Vector(-y, x))`, must carry the fields `of` into themselves. The lines must be
    written without coordinates, and are taken to determine their other names uniquely.
    """
    data = list(of) if isinstance(of, list | tuple) else [of]

    def step(reading: Reading) -> Outcome:
        motions = [_read(motion, reading) for motion in under]
        coordinates = list(motions[0])
        typed = [_readable(part, reading) for part in reading.named_parts()]
        typed += [m for op in sp.Tuple(*typed).atoms(Operator) if isinstance(m := reading.meanings.get(op), sp.Basic)]
        for line in typed:
            _require_covariant(line, coordinates, reading)
        if absent := [field for field in data if not sp.Tuple(*typed).has(field)]:
            raise Refusal(f"{absent[0]} does not appear in the lines named")
        determined = {part.lhs for part in reading.named_parts() if isinstance(part.lhs, Field) and not part.lhs.of}
        fixed = {name for part in reading.named_parts() if part.lhs in determined for name in names_in(part.rhs)}
        if loose := [n for n in fixed - determined if isinstance(n, Field) and n.rank and not n.of and n.value is None]:
            raise Refusal(f"the constant {loose[0]} has a direction, and no line named gives it")
        others = sp.Tuple(*(part for part in reading.named_parts() if part.lhs not in determined))
        if loose := [n for n in fixed if isinstance(n, Field) and n.of and n not in data and not others.has(n)]:
            raise Refusal(f"no line named determines {loose[0]}")
        reading.reveal(coordinates, kept=[*determined, *(n for n in fixed if isinstance(n, Field) and n not in data)])
        checks: list[sp.Eq] = []
        derived = []
        for motion in motions:
            turn = _rotation(motion, coordinates, typed)
            for field in data:
                value = reading.value(field)
                checks += map(
                    equation, entries(each(partial(lambda m, e: put(e, m), motion), value) - _turned(value, turn))
                )
            derived += [e for name in determined for e in entries(components(name) - _turned(components(name), turn))]
        if not (kept := reading.conclude(checks)):
            return undecided(
                f"a motion was not shown to carry the fields into themselves: {kept.witness or kept.detail}"
            )
        outcome = reading.conclude(reading.goals(), [residual for residual in derived if residual != 0])
        if outcome.witness:
            return undecided("these motions do not force it")
        return outcome.after("The motions carry the data into themselves, and so the constants that they determine.")

    return rule("invariance under a symmetry", lines, step)


def _readable(part: Any, reading: Reading) -> Any:
    """A chain without the members whose operator has no definition."""
    if not isinstance(part, Chain):
        return part
    known = [side for side in part.args if all(op.rule or op in reading.meanings for op in side.atoms(Operator))]
    return Chain(*known) if len(known) > 1 else part


def _require_covariant(node: Any, coordinates: list[Any], reading: Reading) -> None:
    """Refuse a line that singles out a direction or a place."""
    inner = node.args
    if isinstance(node, Applied):
        operator, inner = node.operator, node.operands
        is_periodic = (
            isinstance(operator, Average) and operator.periodic and {c[0] for c in operator.cell} == set(coordinates)
        )
        if operator.name in ("grad", "div", "laplacian") and inner[1:]:
            is_fine, inner = True, inner[:1] if set(entries(components(inner[1]))) == set(coordinates) else inner
        else:
            is_fine = (
                operator.name in _COVARIANT or is_periodic or (operator.rule is None and operator in reading.meanings)
            )
    elif isinstance(node, Field):
        value = components(node) if node.value is not None else None
        is_fine = value is None or (node.rank == 2 and (value == np.eye(len(value), dtype=int)).all())
    else:
        is_fine = node not in coordinates and (
            not inner or isinstance(node, sp.Add | sp.Mul | sp.Pow | sp.exp | sp.Eq | Chain | All | Apply)
        )
    if not is_fine and node != blank:
        raise Refusal(f"{node} may single out a direction or a place")
    for part in inner:
        _require_covariant(part, coordinates, reading)


def _rotation(motion: dict[Any, Any], coordinates: list[Any], typed: list[Any]) -> Any:
    if list(motion) != coordinates or not all(name.is_Symbol for name in motion):
        raise Refusal("each motion maps the same coordinates, in the same order")
    turn = sp.Matrix(list(motion.values())).jacobian(coordinates)
    if turn.free_symbols or sp.simplify(turn * turn.T) != sp.eye(len(coordinates)):
        raise Refusal("a motion is a rotation or a reflection, and a shift")
    for average in sp.Tuple(*typed).atoms(Average):
        cell = sp.diag(*({c: high - low for c, low, high in average.cell}[c] for c in coordinates))
        if not all(entry.is_integer for entry in sp.simplify(cell.inv() * turn * cell)):
            raise Refusal("a motion does not keep the lattice of periods")
    return np.array(turn.tolist(), dtype=object)


def _turned(value: Any, turn: Any) -> Any:
    for axis in range(np.ndim(value)):
        value = np.moveaxis(np.tensordot(turn, value, axes=(1, axis)), 0, axis)
    return value
