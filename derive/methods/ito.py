"""Itô's formula: the differential of a function of a diffusion, and the solution of a stochastic equation."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import Chain, Tends, d
from derive.calculus.evaluation import put
from derive.calculus.statements import parts
from derive.calculus.tensors import entries
from derive.judge.verdict import Outcome
from derive.kernel import Rule
from derive.methods.diffusions import Diffusion
from derive.methods.power_series import limit_at
from derive.methods.reading import Reading, Refusal, equation, rule


def ito(*lines: str, at: Mapping[Any, Any] | None = None) -> Rule:
    """The statement follows from these stochastic equations: its terms in dt and in each dW balance.

    `at={X: position}` says that fields of those coordinates are taken on the path X. A range such as `Tends(m, 0)`
    takes that limit in the coefficients.
    """

    def step(reading: Reading) -> Outcome:
        process = Diffusion(reading, at)
        goals = []
        for part in parts(reading.statement):
            if not part.has(d):
                goals += reading.relations(part)
            elif isinstance(part, sp.Eq | Chain):
                goals += [equation(c) for r in reading.relations(part) for c in process.coefficients(r.lhs)]
            else:
                raise Refusal("differentials can only be set equal")
        reading.require_readable(reading.statement)
        limits = [condition for condition in reading.conditions if isinstance(condition, Tends)]
        for condition in limits:
            goals = [goal.func(limit_at(goal.lhs, *condition.args), 0, evaluate=False) for goal in goals]
        outcome = reading.conclude(goals, process.constraints, process.premises())
        outcome = outcome.after("Each differential is written in dt and dW by Itô's formula, with dW² = dt.")
        return replace(outcome, formal=bool(limits))

    return rule("Itô's formula", lines, step)


def ito_solution(*lines: str, at: Mapping[Any, Any] | None = None) -> Rule:
    """The statement, `process = formula` in t and W, satisfies these stochastic equations and initial values."""

    def step(reading: Reading) -> Outcome:
        process = Diffusion(reading, at)
        solution: dict[Any, Any] = {}
        for part in parts(reading.statement):
            if not isinstance(part, sp.Eq) or part.has(d):
                raise Refusal("a solution is stated as process = formula")
            solution |= zip(*(entries(reading.value(side)) for side in part.args), strict=True)
        if set(solution) != set(process.state) or any(value.has(*process.state) for value in solution.values()):
            raise Refusal("a solution gives every process of the lines named, in terms of t and W")
        gaps = [process.differential(value) - put(process.changes[name], solution) for name, value in solution.items()]
        goals = [equation(c) for gap in gaps for c in process.coefficients(gap)]
        origin = dict.fromkeys([process.time, *process.kicks], sp.S.Zero)
        start = {initial: put(solution[name], origin) for name, initial in process.initial.items()}
        premises = process.premises()
        fixing = [p for p in premises if p.id in reading.named and p.statement.has(*start)]
        goals += [p.statement.func(p.statement.lhs.xreplace(start), 0, evaluate=False) for p in fixing]
        outcome = reading.conclude(goals, (), [premise for premise in premises if premise not in fixing])
        return outcome.after("Itô's formula is applied to the solution, and the result compared with the equations.")

    return rule("solves, by Itô's formula", lines, step, chooses=True)
