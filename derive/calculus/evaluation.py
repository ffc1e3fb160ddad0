"""Turn a formula into components: carry out its operators, and give its names their meanings.

Derivatives are taken. Integrals, sums and limits are left as they are, since SymPy's answers to those need a second
witness.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import tensors
from derive.calculus.nodes import Applied, Apply, At, Field, Quoted, Vector, blank

Meanings = Mapping[Any, Any]
DIMENSION = 2


def components(formula: Any, meanings: Meanings | None = None) -> Any:
    """The formula as a SymPy expression if it is a scalar, and as a NumPy array of them if not.

    `meanings` maps a field, a symbol or any subformula to the formula that it stands for, an undefined function to a
    `Lambda`, and an operator to a Python function of components. One meaning may use another.
    """
    return _Evaluator(meanings or {}).value(formula)


def evaluate(formula: Any, meanings: Meanings | None = None) -> Any:
    """As `components`, with a SymPy array for a vector or a tensor."""
    value = components(formula, meanings)
    return sp.ImmutableDenseNDimArray(value.tolist()) if isinstance(value, np.ndarray) else value


def _generic(field: Field, index: str = "") -> Any:
    if len(index) < field.rank:
        return tensors.stack(_generic(field, f"{index}{i + 1}") for i in range(DIMENSION))
    name = f"{field.name}_{index}" if index else field.name
    return sp.Function(name, real=True)(*field.of) if field.of else sp.Symbol(name, real=True)


class _Evaluator:
    def __init__(self, meanings: Meanings, operand: Any = None) -> None:
        self._meanings = meanings
        self._operand = operand
        self._known: dict[sp.Basic, Any] = {}

    def value(self, formula: Any) -> Any:
        if isinstance(formula, np.ndarray | sp.NDimArray | list):
            return tensors.stack(self.value(part) for part in formula)
        formula = sp.sympify(formula, strict=True)
        if formula not in self._known:
            self._known[formula] = self._compute(formula)
        return self._known[formula]

    def _meaning(self, key: Any, formula: Any) -> Any:
        """Evaluate what `key` means. Inside its own meaning, a name is generic again."""
        return _Evaluator({k: v for k, v in self._meanings.items() if k != key}).value(formula)

    def _compute(self, formula: sp.Basic) -> Any:
        if formula == blank and self._operand is not None:
            return self._operand
        if formula in self._meanings:
            return self._meaning(formula, self._meanings[formula])
        match formula:
            case Field():
                return _generic(formula) if formula.value is None else self.value(formula.value)
            case Quoted():
                return sp.Rational(formula.digits)
            case At():
                return self._at(*formula.args)
            case Apply():
                return self._apply(*formula.args)
            case Applied():
                return self._applied(formula)
            case AppliedUndef() if formula.func in self._meanings:
                function = self._meanings[formula.func]
                return self._put(self._meaning(formula.func, function.expr), function.variables, formula.args)
            case sp.Derivative():
                value = self.value(formula.expr)
                for variable, order in formula.variable_count:
                    value = tensors.differentiate(value, variable, order)
                return value
            case sp.Subs():
                return self._at(*formula.args)
        return self._combine(formula, [self.value(argument) for argument in formula.args]) if formula.args else formula

    @staticmethod
    def _combine(formula: sp.Basic, values: list[Any]) -> Any:
        if formula.is_Add:
            return tensors.add(*values)
        if formula.is_Mul:
            return tensors.multiply(*values)
        if isinstance(formula, Vector) and len({np.ndim(value) for value in values}) == 1:
            return tensors.stack(values)
        if isinstance(formula, sp.Integral | sp.Sum):
            return tensors.each(lambda entry: formula.func(entry, *values[1:]), values[0])
        for value in values:
            if isinstance(value, np.ndarray):
                raise tensors.RankError(f"{tensors.kind(value)} stands where a scalar is needed")
        return formula.func(*values)

    def _at(self, formula: sp.Expr, coordinates: sp.Tuple, point: sp.Tuple) -> Any:
        return self._put(self.value(formula), coordinates, point)

    def _put(self, value: Any, coordinates: Any, point: Any) -> Any:
        moves = {old: new for old, new in zip(coordinates, map(self.value, point), strict=True) if old != new}
        if not moves:
            return value
        # In two passes, so that (x, y) may go to (y, x), and a derivative is taken before its variable is set.
        stand_ins = {old: sp.Dummy(old.name, **old.assumptions0) for old in moves}
        return tensors.each(
            lambda entry: entry.subs(stand_ins).subs({stand_ins[old]: new for old, new in moves.items()}), value
        )

    def _apply(self, action: sp.Expr, operand: sp.Expr, times: int) -> Any:
        value = self.value(operand)
        for _ in range(times):
            value = _Evaluator(self._meanings, value).value(action)
        return value

    def _applied(self, formula: Applied) -> Any:
        values = [self.value(operand) for operand in formula.operands]
        rule = self._meanings.get(formula.operator, formula.operator.rule)
        if rule is not None:
            return rule(*values)
        opaque = sp.Function(formula.operator.name, real=True)
        others = [entry for value in values[1:] for entry in tensors.entries(value)]
        return tensors.each(lambda entry: opaque(entry, *others), values[0])
