"""Averages of equations, over a period or over Gaussian variables, and the solvability conditions that they give.

Every generic function under a periodic average is taken to be smooth and periodic. Under a Gaussian one, it is taken to
grow no faster than a power.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Average, Field, GaussianAverage, big_o, components, definitions
from derive.calculus.averages import GaussianMean, Mean
from derive.calculus.nodes import Applied
from derive.calculus.statements import parts
from derive.calculus.tensors import entries
from derive.judge import Premise, decide
from derive.judge.verdict import Outcome, undecided
from derive.kernel import Rule
from derive.methods.matching import at_point, point_of
from derive.methods.mean_laws import Laws, in_waves
from derive.methods.orders import Hierarchy, checked_order
from derive.methods.reading import (
    Reading,
    Refusal,
    equation,
    first_derivative,
    functions_in,
    only_if_about,
    rule,
    with_side,
)

SECONDS = 3  # to try an instance

Averaging = Average | GaussianAverage


def coordinates_of(over: Averaging) -> list[sp.Symbol]:
    if isinstance(over, GaussianAverage) or (isinstance(over, Average) and over.periodic):
        return [limit[0] for limit in (over.law if isinstance(over, GaussianAverage) else over.cell)]
    raise TypeError("`over` must be a periodic Average or a GaussianAverage")


def averages(*lines: str) -> Rule:
    """The statement follows from the lines by the laws of the averages in them: by parts, and by their equations."""

    def step(reading: Reading) -> Outcome:
        typed = sp.Tuple(reading.statement, *reading.direct.values())
        operators = [op for op in typed.atoms(Average, GaussianAverage) if getattr(op, "periodic", True)]
        if not operators:
            raise Refusal("there is no periodic or Gaussian average in the statement or the lines used")
        reading.reveal(c for operator in operators for c in coordinates_of(operator))
        constants = [c for operator in operators for c in _constants(reading, operator)]
        premises = [*reading.premises(reading.direct), *constants]
        return by_laws(reading, reading.goals(), [], premises)

    return rule("the laws of averages", lines, step)


def _constants(reading: Reading, over: Averaging) -> list[Premise]:
    """For each line ∂F = 0 in the one coordinate of an average, that F equals its average."""
    found = []
    for id, line in reading.direct.items():
        for part in parts(line):
            derivative = first_derivative(part.lhs) if isinstance(part, sp.Eq) and part.rhs == 0 else None
            if derivative and coordinates_of(over) == [derivative[1]]:
                found += reading.premises({id: sp.Eq(derivative[0], over(derivative[0]), evaluate=False)})
    return found


def averaged(*lines: str, over: Averaging, weight: Any = 1) -> Rule:
    """The statement follows from these equations times `weight`, averaged. A list gives several weights.

    A remainder `big_o(g)` in the one equation may be carried to the statement.
    """
    coordinates = coordinates_of(over)

    def step(reading: Reading) -> Outcome:
        reading.reveal(coordinates, kept=definitions(*reading.named.values()))
        remainders = {node for node in sp.Tuple(*reading.named.values()).atoms(Applied) if node.operator == big_o}
        if not remainders:
            return _averaged(reading, reading.residuals(), reading.premises(), over, weight)
        if len(remainders) > 1 or isinstance(weight, list | tuple):
            raise Refusal("one remainder can be carried through an average, with one weight")
        (remainder,), rest, statement = remainders, Field("remainder", coordinates), reading.statement
        size = remainder.operands[0] * rest
        residuals = reading.residuals(part.xreplace({remainder: size}) for part in reading.named_parts())
        for sign in (1, -1):
            reading.statement = statement.xreplace({remainder: sign * over(weight * size)})
            if outcome := _averaged(reading, residuals, reading.premises(), over, weight):
                return replace(outcome, formal=True)
        return undecided("the statement is not the average of the line, with the same remainder")

    return rule("an average of the equation", lines, step)


def _averaged(
    reading: Reading, residuals: Sequence[sp.Expr], premises: list[Premise], over: Averaging, weight: Any
) -> Outcome:
    weights = [
        w for each in (weight if isinstance(weight, list | tuple) else [weight]) for w in entries(reading.value(each))
    ]
    derived = [components(over(w * residual)) for w in weights for residual in residuals]
    outcome = by_laws(reading, reading.goals(), derived, premises)
    return outcome.after("The equation is multiplied by its weight and averaged, and derivatives are moved by parts.")


def solvability(
    power: Any, parameter: sp.Symbol, *lines: str, over: Averaging | Mapping[Any, Any], weight: Any = 1
) -> Rule:
    """The statement is a solvability condition of the terms in `parameter**power`, as `order` finds them.

    They are multiplied by each `weight`, a null function of the adjoint, and averaged `over` the fast variables, which
    removes the secular terms. If the adjoint's null function is a point mass, `over` is that point, such as {p: 0}.
    """
    power = checked_order(power, parameter)
    coordinates = [] if isinstance(over, Mapping) else coordinates_of(over)

    def step(reading: Reading) -> Outcome:
        reading.reveal(coordinates)
        hierarchy = Hierarchy(reading, parameter)
        own, _ = hierarchy.equations(power)
        if not own:
            raise Refusal(f"the equations have no term in {parameter**power}")
        if isinstance(over, Mapping):
            return at_point(reading, own, hierarchy.premises, point_of(reading, over))
        return _averaged(reading, own, hierarchy.premises, over, weight)

    return rule("a solvability condition", lines, step)


def by_laws(reading: Reading, goals: list[Any], derived: list[sp.Expr], premises: list[Premise]) -> Outcome:
    """Conclude, once every average is in its simplest form and has become an unknown of the judge's."""
    goals = [with_side(goal, in_waves) for goal in goals]
    premises = [Premise(premise.id, with_side(premise.statement, in_waves)) for premise in premises]
    derived = [in_waves(residual) for residual in derived]
    everything = sp.Tuple(*goals, *derived, *(premise.statement for premise in premises))
    coordinates = {c for mean in everything.atoms(Mean) for c in mean.coordinates}
    reading.require_everywhere(coordinates)
    conditions = [Premise("", r) for c in reading.conditions if isinstance(c, sp.Rel) for r in reading.relations(c)]
    equations = [p.statement.lhs for p in (*premises, *conditions) if isinstance(p.statement, sp.Eq)]
    signs = [p for p in (*premises, *conditions) if not isinstance(p.statement, sp.Eq) and not p.statement.has(Mean)]
    pointwise = [residual for residual in equations if residual.free_symbols & coordinates]

    @cache
    def is_nonzero(formula: sp.Expr) -> bool:
        if formula.is_zero is False:
            return True
        return bool(signs) and not formula.has(Mean) and bool(decide(sp.Ne(formula, 0, evaluate=False), signs))

    laws = Laws([*(goal.lhs for goal in goals), *derived, *equations], pointwise, is_nonzero)
    for residual in equations:
        if residual not in pointwise and residual.has(Mean):
            laws.add_formula(residual)
    if not any(goal.free_symbols & coordinates for goal in goals):
        premises = [p for p in premises if not (isinstance(p.statement, sp.Eq) and p.statement.lhs in pointwise)]
    premises = [Premise(p.id, with_side(p.statement, laws)) for p in premises]
    premises += [Premise("the laws of averages", equation(laws(residual))) for residual in laws.unsolved]
    goals, derived = [with_side(goal, laws) for goal in goals], [laws(residual) for residual in derived]
    outcome = reading.conclude(goals, derived, premises, _Unknowns())
    if derived:
        outcome = only_if_about(outcome, goals, derived)
    left = sp.Tuple(*goals, *derived, *(premise.statement for premise in premises)).atoms(Mean)
    if not outcome.witness:
        return outcome
    free = {f for mean in left for f in functions_in(mean)} | functions_in(*goals, *derived)
    if _may_constrain([r for r in equations if r in pointwise or r.has(Mean)], free):
        return undecided("the laws of averages do not give it, and no functions were found that satisfy the lines used")
    if left and (instance := reading.conclude(goals, derived, premises, _in_an_instance, seconds=SECONDS)).witness:
        return instance.after("Each generic function under an average is taken to be a few waves, or a few powers.")
    return undecided("the laws of averages do not give it, and no instance breaks it") if left else outcome


def _may_constrain(equations: list[sp.Expr], functions: set[Any]) -> bool:
    """False if each equation has an unknown of its own, outside these functions, that it can be taken to determine."""
    taken = set(functions)
    for own in sorted((functions_in(residual) - functions for residual in equations), key=len):
        if not own - taken:
            return True
        taken.add(min(own - taken, key=str))
    return False


class _Unknowns:
    """Writes each average as a symbol, or as a generic function of the variables that it still depends on."""

    def __init__(self) -> None:
        self._names: dict[Mean, sp.Expr] = {}

    def __call__(self, formula: sp.Expr) -> sp.Expr:
        for mean in sorted(formula.atoms(Mean) - set(self._names), key=sp.default_sort_key):
            kind = {"positive": True} if mean.is_positive else {"real" if _is_real(mean) else "complex": True}
            name, variables = f"mean_{len(self._names) + 1}", sorted(mean.free_symbols, key=str)
            self._names[mean] = sp.Function(name, **kind)(*variables) if variables else sp.Symbol(name, **kind)
        return formula.xreplace(self._names)


def _is_real(mean: Mean) -> bool:
    product = mean.args[0]
    return bool(
        product.xreplace({j: sp.Dummy(real=True) for j in product.atoms(sp.Derivative) if j.expr.is_real}).is_real
    )


def _in_an_instance(formula: sp.Expr) -> sp.Expr:
    """The formula with a definite function for each generic one that is averaged, and integrals for its averages."""
    means = formula.atoms(Mean)
    if any(mean.args[0].has(Mean) for mean in means):
        raise Refusal("an average of an average is not tried in an instance")

    def integral(mean: Mean) -> sp.Expr:
        return mean.of(
            mean.args[0].replace(lambda node: isinstance(node, AppliedUndef), lambda call: _instance(call, mean)).doit()
        )

    return in_waves(formula.xreplace({mean: integral(mean) for mean in means}))


def _instance(call: sp.Expr, mean: Mean) -> sp.Expr:
    if not set(call.args) <= set(mean.coordinates):
        raise Refusal(f"the laws of averages do not give it, and no instance is tried for {call}")
    seed, total = sum(map(ord, call.name)), sp.S(2)
    for place, (coordinate, *rest) in enumerate(limit for limit in mean.args[1:] if limit[0] in call.args):
        first, second = (sp.Rational(1 + (seed * n + place) % 5, 14) for n in (1, 3))
        if isinstance(mean, GaussianMean):
            total *= 1 + first * coordinate + second * coordinate**2
        else:
            phase = 2 * sp.pi * coordinate / (rest[1] - rest[0])
            total *= 1 + first * sp.cos(phase) + second * sp.sin(phase + (seed % 2) * phase)
    return total
