"""Turn a formula into components: carry out its operators, and give its names their meanings.

Derivatives are taken. Integrals, sums and limits are left as they are, since SymPy's answers to those need a second
witness. A name that is bound, differentiated by, or set to a point is free of its meaning inside that operation.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import tensors
from derive.calculus.nodes import Applied, Apply, At, Field, Node, Quoted, Vector, blank, looks_variable
from derive.calculus.tensors import NotationError

Meanings = Mapping[Any, Any]
BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit)


def components(formula: Any, meanings: Meanings | None = None) -> Any:
    """The formula as a SymPy expression if it is a scalar, and as a NumPy array of them if not.

    `meanings` maps a field, a symbol or any subformula to the formula that it stands for, an undefined function to a
    `Lambda`, and an operator to a Python function of components or to a formula in `blank`. A meaning may use another.
    """
    return Evaluator(meanings or {}).value(formula)


def evaluate(formula: Any, meanings: Meanings | None = None) -> Any:
    """As `components`, with a SymPy array for a vector or a tensor."""
    value = components(formula, meanings)
    return sp.ImmutableDenseNDimArray(value.tolist()) if isinstance(value, np.ndarray) else value


def put(entry: sp.Expr, moves: Mapping[sp.Symbol, Any]) -> sp.Expr:
    """Set symbols to values, all at once, and with no value captured by an integral or a sum."""
    incoming = set().union(*(value.free_symbols for value in moves.values()))

    def renamed(binder: Any) -> Any:
        if isinstance(binder, sp.Limit):
            names = {binder.args[1]: binder.args[1].as_dummy()} if binder.args[1] in incoming else {}
            return sp.Limit(*(part.xreplace(names) for part in binder.args[:2]), *binder.args[2:])
        body = binder.function
        for variable, *ends in binder.limits:
            fresh = sp.Dummy(variable.name, **variable.assumptions0) if ends and variable in incoming else variable
            body = binder.func(body.xreplace({variable: fresh}), (fresh, *ends))
        return body

    if incoming and entry.has(*BINDERS):
        entry = entry.replace(lambda part: isinstance(part, BINDERS) and part.free_symbols & set(moves), renamed)
    # In two passes, so that (x, y) may go to (y, x), and a derivative is taken before its variable is set.
    stand_ins = {old: sp.Dummy(old.name, **old.assumptions0) for old in moves}
    return entry.subs(stand_ins).subs({stand_ins[old]: new for old, new in moves.items()})


class Evaluator:
    """`renamed` gives a bound variable a symbol that assumes no more than its range does."""

    def __init__(self, meanings: Meanings, operand: Any = None, renamed: Meanings | None = None) -> None:
        self._meanings = meanings
        self._operand = operand
        self._renamed = renamed or {}
        self._known: dict[sp.Basic, Any] = {}

    def value(self, formula: Any) -> Any:
        if isinstance(formula, np.ndarray | sp.NDimArray | list):
            return tensors.stack(self.value(part) for part in formula)
        formula = sp.sympify(formula, strict=True)
        if formula not in self._known:
            self._known[formula] = self._compute(formula)
        return self._known[formula]

    def _without(self, names: Iterable[Any], renamed: Meanings | None = None) -> "Evaluator":
        """An evaluator in which these names are generic again."""
        names = set(names)
        if not renamed and not any(name in self._meanings for name in names):
            return self
        meanings = {name: meaning for name, meaning in self._meanings.items() if name not in names}
        return Evaluator(meanings, self._operand, {**self._renamed, **(renamed or {})})

    def _compute(self, formula: sp.Basic) -> Any:
        if formula == blank and self._operand is not None:
            return self._operand
        if formula in self._meanings:
            return self._without([formula]).value(self._meanings[formula])
        match formula:
            case sp.Symbol():
                return self._renamed.get(formula, formula)
            case Field():
                return self._generic(formula) if formula.value is None else self.value(formula.value)
            case Quoted():
                return sp.Rational(formula.digits)
            case At() | sp.Subs():
                return self._at(*formula.args)
            case Apply():
                return self._apply(*formula.args)
            case Applied():
                return self._applied(formula)
            case AppliedUndef() if formula.func in self._meanings:
                function = self._meanings[formula.func]
                inside = self._without([formula.func, *function.variables])
                return self._put(inside.value(function.expr), function.variables, formula.args)
            case sp.Derivative():
                body = formula.expr
                for variable, order in formula.variable_count[:-1]:
                    body = sp.Derivative(body, (variable, order))
                return self._derivative(body, *formula.variable_count[-1])
            case sp.Integral() | sp.Sum() | sp.Product():
                return self._ranged(formula)
            case sp.Limit():
                return self._limit(*formula.args)
        return self._combine(formula, [self.value(argument) for argument in formula.args]) if formula.args else formula

    def _generic(self, field: Field, index: str = "") -> Any:
        if len(index) < field.rank:
            return tensors.stack(self._generic(field, f"{index}{i + 1}") for i in range(field.dimension))
        name = f"{field.name}_{index}" if index else field.name
        kind = {"complex" if field.complex else "real": True}
        return sp.Function(name, **kind)(*map(self.value, field.of)) if field.of else sp.Symbol(name, **kind)

    @staticmethod
    def _combine(formula: sp.Basic, values: list[Any]) -> Any:
        if formula.is_Add:
            return tensors.add(*values)
        if formula.is_Mul:
            return tensors.multiply(*values)
        if isinstance(formula, Vector) and len({np.ndim(value) for value in values}) == 1:
            return tensors.stack(values)
        if isinstance(formula, sp.conjugate | sp.re | sp.im):
            return tensors.each(formula.func, values[0])
        for value in values:
            if isinstance(value, np.ndarray):
                raise tensors.RankError(f"{tensors.kind(value)} stands where a scalar is needed")
        return formula.func(*values)

    def _derivative(self, body: Any, variable: Any, order: Any = 1) -> Any:
        """By a coordinate, a field or a field's derivative. Its meaning, if it has one, is put in afterwards."""
        keys = [variable, *variable.atoms(Field), *(call.func for call in variable.atoms(AppliedUndef))]
        defined = [key for key in dict.fromkeys(keys) if key in self._meanings]
        inside = self._without(defined)
        value, by = inside.value(body), inside.value(variable)
        derivative = tensors.differentiate(value, by, self.value(order))
        if not defined:
            return derivative
        if not by.is_Symbol:
            generic = {call.func: call for call in by.atoms(AppliedUndef)}
            functions = {f: sp.Lambda(call.args, self.value(defined[0])) for f, call in generic.items()}
            return components(derivative, functions if isinstance(defined[0], Field) else self._meanings)
        meaning = self.value(variable)
        present = set().union(*(entry.free_symbols for entry in tensors.entries(value)))
        shared = present & meaning.free_symbols
        if any(map(looks_variable, shared)) or (shared and by not in present):
            other = min(shared, key=str)
            raise NotationError(f"{variable} is defined by {other}, so a derivative by it must say what is held fixed")
        return tensors.each(lambda entry: put(entry, {by: meaning}), derivative)

    def _ranged(self, formula: Any) -> Any:
        *inner, (variable, *ends) = formula.limits
        ends = [self.value(end) for end in ends]
        bound = _within(variable, ends, whole=not isinstance(formula, sp.Integral)) if ends else variable
        inside = self._without([variable], {variable: bound} if bound != self.value(variable) else None)
        body = inside.value(formula.func(formula.function, *inner) if inner else formula.function)
        if isinstance(formula, sp.Product) and isinstance(body, np.ndarray):
            raise tensors.RankError(f"{tensors.kind(body)} stands where a scalar is needed")
        return tensors.each(lambda entry: formula.func(entry, (bound, *ends)), body)

    def _limit(self, body: Any, variable: Any, point: Any, side: Any) -> Any:
        point = self.value(point)
        approach = [point, sp.oo] if str(side) == "+" and point != -sp.oo else [point]
        bound = _within(variable, approach, whole=bool(variable.is_integer and point.is_infinite), is_open=True)
        if str(side) != "+" and not point.is_extended_positive and not point.is_extended_negative:
            bound = _within(variable, [-sp.oo, sp.oo], whole=False)
        inside = self._without([variable], {variable: bound} if bound != self.value(variable) else None)
        return tensors.each(lambda entry: sp.Limit(entry, bound, point, side), inside.value(body))

    def _at(self, formula: sp.Expr, coordinates: sp.Tuple, point: sp.Tuple) -> Any:
        return self._put(self._without(coordinates).value(formula), coordinates, point)

    def _put(self, value: Any, coordinates: Any, point: Any) -> Any:
        pairs = zip((self._renamed.get(old, old) for old in coordinates), map(self.value, point), strict=True)
        moves = {old: new for old, new in pairs if old != new}
        return tensors.each(lambda entry: put(entry, moves), value) if moves else value

    def _apply(self, action: sp.Expr, operand: sp.Expr, times: int) -> Any:
        value = self.value(operand)
        for _ in range(times):
            value = Evaluator(self._meanings, value, self._renamed).value(action)
        return value

    def _applied(self, formula: Applied) -> Any:
        rule = self._meanings.get(formula.operator, formula.operator.rule)
        if rule is tensors.differentiate:
            return self._derivative(*formula.operands)
        if isinstance(rule, sp.Expr) and rule.has(blank):
            return self._apply(rule, formula.operands[0], 1)
        values = [self.value(operand) for operand in formula.operands]
        if rule is not None:
            result = sp.sympify(found, strict=True) if isinstance(found := rule(*values), int) else found
            is_typed = any(isinstance(entry, sp.Basic) and entry.has(Node) for entry in tensors.entries(result))
            return self.value(result) if is_typed else result
        opaque = sp.Function(formula.operator.name, real=True)
        others = [entry for value in values[1:] for entry in tensors.entries(value)]
        return tensors.each(lambda entry: opaque(entry, *others), values[0])


def _within(variable: Any, ends: list[Any], whole: bool, is_open: bool = False) -> Any:
    """The variable, or one of the same name that is assumed to be no more than its range makes it."""
    if not variable.is_Symbol:
        raise NotationError(f"an integral, sum or limit runs over {variable}, which is not a symbol")
    ends = ends[:1] if whole and not is_open else ends
    sign = 1 if variable.is_nonnegative else -1 if variable.is_nonpositive else 0
    strict = whole and not is_open and variable.is_zero is False
    fits = all((sign * end).is_extended_positive if strict else (sign * end).is_extended_nonnegative for end in ends)
    if (fits or not (sign or strict)) and (whole or not variable.is_integer):
        return variable
    return sp.Symbol(variable.name, **{"integer" if whole else "real": True})
