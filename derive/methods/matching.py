"""Use that an equation holds for all values: put other lines into it, take it at a point, or match coefficients."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import d
from derive.calculus.evaluation import put
from derive.calculus.tensors import entries
from derive.judge import Premise
from derive.judge.verdict import Outcome
from derive.kernel import Rule
from derive.methods.diffusions import Diffusion
from derive.methods.reading import Reading, Refusal, functions_in, only_if_about, rule


def rewritten(*lines: str) -> Rule:
    """The statement follows from these equations, with the other lines in `uses` put in. No earlier line is read."""

    def step(reading: Reading) -> Outcome:
        goals, derived = reading.goals(), reading.residuals()
        outcome = reading.conclude(goals, derived, is_local=True)
        if outcome.witness and not functions_in(*derived) <= functions_in(*goals) | functions_in(
            *(p.statement for p in reading.premises())
        ):
            raise Refusal("the statement leaves out an unknown of the equations, and another step may give it")
        return outcome

    return rule("the equation, rewritten", lines, step)


def evaluated(*lines: str, at: Mapping[Any, Any]) -> Rule:
    """The statement follows from these equations at one value of some coordinates, where every function is smooth."""

    def step(reading: Reading) -> Outcome:
        point = point_of(reading, at)
        reading.reveal(point)
        return at_point(reading, reading.residuals(), reading.premises(), point)

    return rule("the equation at one point", lines, step)


def point_of(reading: Reading, at: Mapping[Any, Any]) -> dict[sp.Symbol, sp.Expr]:
    point: dict[sp.Symbol, sp.Expr] = {}
    for name, value in at.items():
        point |= zip(*map(np.ravel, np.broadcast_arrays(reading.value(name), reading.value(value))), strict=True)
    for name, value in point.items():
        if not isinstance(name, sp.Symbol):
            raise Refusal(f"an equation is taken at a value of a coordinate, and {name} is not one")
        if any(
            getattr(value, f"is_{kind}") is False
            for kind in ("real", "integer", "nonnegative", "nonpositive")
            if getattr(name, f"is_{kind}")
        ):
            raise Refusal(f"{name} cannot be {value}")
    return point


def at_point(reading: Reading, residuals: Sequence[sp.Expr], premises: list[Premise], point: dict[Any, Any]) -> Outcome:
    reading.require_everywhere(point)
    if not set(point) <= {a for residual in residuals for call in residual.atoms(AppliedUndef) for a in call.args}:
        raise Refusal("the equations are taken at a point only in a coordinate of their generic functions")
    derived = [put(sp.expand(residual), point) for residual in residuals]
    if any(residual.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for residual in derived):
        raise Refusal("the equation is singular at that point")
    goals = reading.goals()
    outcome = only_if_about(reading.conclude(goals, derived, premises), goals, derived)
    return outcome.after(
        "The equation is taken where " + ", ".join(f"{name} = {at}" for name, at in point.items()) + "."
    )


def matching(*lines: str, of: Any) -> Rule:
    """These equations hold whatever the quantities `of` are, so the coefficient of each product of those vanishes.

    Two stochastic equations for one process are compared in the same way.
    """

    def step(reading: Reading) -> Outcome:
        if any(line.has(d) for line in reading.named.values()):
            process = Diffusion(reading)
            residuals, premises = process.constraints, process.premises()
        else:
            reading.reveal(s for name in _listed(of) for s in name.free_symbols)
            residuals, premises = reading.residuals(), reading.premises()
        free = {entry: sp.Dummy() for name in _listed(of) for entry in entries(reading.value(name))}
        if not all(isinstance(entry, sp.Symbol | AppliedUndef | sp.Derivative) for entry in free):
            raise Refusal("coefficients are matched in symbols, generic functions and their derivatives")
        reading.require_everywhere(entry for entry in free if entry.is_Symbol)
        owners = {(entry.expr if isinstance(entry, sp.Derivative) else entry) for entry in free}
        owners = {owner.func if owner.args else owner for owner in owners}
        if bound := next(
            (p for p in premises if (functions_in(p.statement) | p.statement.free_symbols) & owners), None
        ):
            raise Refusal(f"line {bound.id} constrains what is taken to be arbitrary")
        derived = []
        for residual in residuals:
            flat = residual.xreplace(free)
            if (functions_in(flat) | flat.free_symbols) & owners or not flat.is_polynomial(*free.values()):
                raise Refusal(
                    "the equation is not a polynomial in the arbitrary quantities, with coefficients free of them"
                )
            derived += sp.Poly(flat, *free.values(), domain="EX").coeffs()
        outcome = reading.conclude(reading.goals(), derived, premises)
        return outcome.after(
            "The equation holds for every value of these, so each coefficient vanishes:", tuple(_listed(of))
        )

    return rule("matching coefficients", lines, step)


def _listed(names: Any) -> list[Any]:
    return list(names) if isinstance(names, list | tuple) else [names]
