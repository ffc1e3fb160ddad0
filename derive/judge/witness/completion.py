"""Solve differential equations for their highest derivatives, until the other jets at one point may be chosen freely.

Riquier's theorem then gives analytic functions that have those jets, and satisfy the equations near the point. The
ranking is by total order, and every pair of equations for one function is made compatible.
"""

from collections.abc import Collection, Sequence
from typing import Any

import sympy as sp

from derive.calculus.tensors import differentiate
from derive.judge.algebra.polynomials import numerator
from derive.judge.algebra.signs import NONZERO, ZERO
from derive.judge.constraints import Constraint, coefficients
from derive.judge.jets import Jet, has_plain_arguments, jet, jets_in

MAX_STEPS = 60


class Incomplete(Exception):
    """The equations are of a kind for which no solution is known to exist."""


class Completion:
    """Each function must stand at one point in all the equations. `constraints` are what the free jets must meet."""

    def __init__(self, equations: Sequence[sp.Expr], variables: Collection[sp.Symbol]) -> None:
        self._variables = sorted(variables, key=sp.default_sort_key)
        self.rules: dict[Jet, sp.Expr] = {}
        self.constraints: list[Constraint] = []
        self._values: dict[Jet, sp.Expr] = {}
        waiting = list(equations)
        for _ in range(MAX_STEPS):
            if not waiting:
                return
            waiting += self._added(numerator(self.reduced(waiting.pop(0))))
        raise Incomplete

    def _rank(self, call: Jet) -> tuple[Any, ...]:
        orders = dict(zip(call.args, call.orders, strict=True))
        return sum(call.orders), [orders.get(variable, 0) for variable in self._variables], call.name

    def _added(self, equation: sp.Expr) -> list[sp.Expr]:
        """Take in one reduced equation, and give those that have then to be taken in."""
        present = [variable for variable in self._variables if equation.has(variable)]
        calls = jets_in(equation)
        solvable = [call for call in calls if has_plain_arguments(call) and set(call.args) & set(self._variables)]
        if not solvable:
            if any(call.has(*self._variables) for call in calls):
                raise Incomplete
            self.constraints += [Constraint(part, ZERO) for part in coefficients(equation, present)]
            return []
        leader, name = max(solvable, key=self._rank), sp.Dummy(real=True)
        slope = equation.xreplace({leader: name}).diff(name)
        if slope.has(name):
            self.constraints.append(Constraint(equation, ZERO))
            return [differentiate(equation, variable) for variable in present]
        value = -equation.xreplace({leader: 0}) / slope
        self.constraints += [Constraint(slope, NONZERO)] * (not slope.is_Rational)
        further = [differentiate(value, variable) for variable in present if variable not in leader.args]
        for other in [other for other in self.rules if other.name == leader.name]:
            common = jet(leader.name, tuple(map(max, leader.orders, other.orders)))(*leader.args)
            further.append(_prolonged(leader, value, common) - _prolonged(other, self.rules[other], common))
            if common == other:
                del self.rules[other]
        self.rules[leader], self._values = value, {}
        return further

    def reduced(self, formula: sp.Expr) -> sp.Expr:
        """The formula in the free jets alone."""
        return formula.replace(lambda part: isinstance(part, Jet), self._value) if self.rules else formula

    def _value(self, call: Jet) -> sp.Expr:
        if call not in self._values:
            self._values[call] = call
            for leader, value in self.rules.items():
                if leader.name == call.name and all(a <= b for a, b in zip(leader.orders, call.orders, strict=True)):
                    self._values[call] = self.reduced(_prolonged(leader, value, call))
                    break
        return self._values[call]


def _prolonged(leader: Jet, value: sp.Expr, call: Jet) -> sp.Expr:
    for variable, had, needed in zip(leader.args, leader.orders, call.orders, strict=True):
        value = differentiate(value, variable, needed - had) if needed > had else value
    return value
