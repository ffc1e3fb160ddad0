"""Normal modes: linear equations have a solution of a given form only where a determinant vanishes."""

from collections.abc import Sequence
from itertools import combinations
from math import comb
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Field
from derive.calculus.nodes import looks_variable
from derive.calculus.tensors import entries
from derive.judge.verdict import Outcome
from derive.kernel import Rule
from derive.methods.power_series import without_exponentials
from derive.methods.reading import Reading, Refusal, equation, rule

MOST_MINORS = 200


def normal_modes(*lines: str, amplitudes: Sequence[Any]) -> Rule:
    """The statement follows if these linear equations have a solution in which not all the `amplitudes` are zero.

    One of the lines gives the form of the mode, such as `Eq(u, A * exp(I * (k * x - omega * t)))`.
    """

    def step(reading: Reading) -> Outcome:
        unknowns = [entry for amplitude in amplitudes for entry in entries(reading.value(amplitude))]
        if not unknowns or not all(unknown.is_Symbol for unknown in unknowns):
            raise Refusal("the amplitudes must be constants with no definition")
        typed = sp.Tuple(*reading.named.values())
        coordinates = {a for name in typed.atoms(Field, AppliedUndef) for a in name.free_symbols if looks_variable(a)}
        rows = []
        for residual in reading.residuals():
            row = [residual.diff(unknown) for unknown in unknowns]
            if sp.Tuple(*row).has(*unknowns) or sp.expand(residual.xreplace(dict.fromkeys(unknowns, sp.S.Zero))) != 0:
                raise Refusal("the equations are not linear and homogeneous in the amplitudes: linearise them first")
            if any(row := _without_waves(without_exponentials(row), coordinates, reading)):
                rows.append(row)
        if not len(unknowns) <= len(rows) or comb(len(rows), len(unknowns)) > MOST_MINORS:
            raise Refusal(f"there are {len(rows)} equations for {len(unknowns)} amplitudes")
        minors = (sp.Matrix(chosen).det(method="berkowitz") for chosen in combinations(rows, len(unknowns)))
        derived = [minor for minor in (without_exponentials([minor])[0] for minor in minors) if minor != 0]
        if not derived:
            raise Refusal("the equations have such a solution whatever the parameters are")
        goals = reading.goals()
        if any(goal.has(*unknowns) for goal in goals):
            raise Refusal("the statement must be free of the amplitudes")
        outcome = reading.conclude(goals, derived)
        varying = {s for minor in derived for s in minor.free_symbols if looks_variable(s)}
        if outcome.witness and (left := varying - sp.Tuple(*goals).free_symbols):
            raise Refusal(f"the determinant still depends on {min(left, key=str)}: write the mode with exponentials")
        return outcome.after("The determinant of the equations for the amplitudes must vanish:", equation(derived[0]))

    return rule("normal modes", lines, step)


def _without_waves(row: list[sp.Expr], coordinates: set[sp.Symbol], reading: Reading) -> list[sp.Expr]:
    """A row divided by each sine or cosine that all its terms share, and that is shown to vary with a coordinate."""
    for wave in sp.Tuple(*row).atoms(sp.sin, sp.cos):
        divided = [sp.expand(entry / wave) for entry in row]
        slopes = [wave.args[0].diff(coordinate) for coordinate in coordinates & wave.free_symbols]
        slopes = [] if sp.Tuple(*divided).has(wave) else [slope for slope in slopes if not slope.has(*coordinates)]
        if any(reading.conclude([sp.Ne(slope, 0, evaluate=False)]) for slope in slopes):
            row = divided
    return row
