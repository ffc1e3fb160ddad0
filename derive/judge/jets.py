"""A generic function and each of its derivatives as a function of its own, a *jet*, which algebra takes for an unknown.

SymPy writes f′(0) and f′(g(x)) with `Subs` and dummies, so that equal things differ. Jets have one form.
"""

from collections.abc import Collection, Mapping
from functools import cache, lru_cache
from typing import Any, ClassVar, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus.averages import Mean
from derive.calculus.evaluation import BINDERS, put
from derive.calculus.tensors import differentiate
from derive.judge.translation import is_plain


class Particular(NamedTuple):
    """A function, by its formula. SymPy's `Lambda` would forget the variable of x ↦ x."""

    variables: tuple[sp.Symbol, ...]
    expr: sp.Expr


Functions = Mapping[str, Particular]


class Jet(sp.Function):
    """The real function `name`, differentiated `orders` times by each of its arguments."""

    name: ClassVar[str]
    orders: ClassVar[tuple[int, ...]]
    is_real = True
    is_number = False

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return jet(self.name, tuple(n + (slot == argindex) for slot, n in enumerate(self.orders, 1)))(*self.args)

    def _eval_evalf(self, prec: int) -> None:
        return None

    @classmethod
    def _should_evalf(cls, argument: Any) -> int:
        return -1


@cache
def jet(name: str, orders: tuple[int, ...]) -> Any:
    return type(f"{name}^{orders}", (Jet,), {"name": name, "orders": orders})


def jets_in(*formulas: sp.Basic) -> list[Jet]:
    """In an order that is the same on every run."""
    return sorted(set().union(*(formula.atoms(Jet) for formula in formulas)), key=sp.default_sort_key)


def with_jets(formula: sp.Expr, complex_names: Collection[str] = ()) -> sp.Expr:
    """An evaluated scalar in jets. A complex function becomes two real ones, its real and imaginary parts."""

    @cache
    def of(part: Any) -> Any:
        if not part.args:
            return part
        if isinstance(part, sp.Subs):
            return put(of(part.expr), dict(zip(part.variables, map(of, part.point), strict=True)))
        if isinstance(part, sp.Derivative) and part.has(AppliedUndef):
            value = of(part.expr)
            for variable, order in part.variable_count:
                value = (
                    differentiate(value, variable, order) if variable.is_Symbol else _by_jet(value, of(variable), order)
                )
            return value
        arguments = tuple(map(of, part.args))
        if not isinstance(part, AppliedUndef):
            return part if arguments == part.args else part.func(*arguments)
        none = (0,) * len(arguments)
        if part.name in complex_names or (part.is_complex and not part.is_real):
            return jet(f"Re {part.name}", none)(*arguments) + sp.I * jet(f"Im {part.name}", none)(*arguments)
        return jet(part.name, none)(*arguments)

    return of(formula)


def _by_jet(formula: sp.Expr, unknown: sp.Expr, order: int) -> sp.Expr:
    name = sp.Dummy(real=True)
    return differentiate(formula.xreplace({unknown: name}), name, order).xreplace({name: unknown})


def slots(count: int) -> tuple[sp.Symbol, ...]:
    """Names for the arguments of a function."""
    return sp.symbols(f"s_1:{count + 1}", real=True) if count > 1 else (sp.Symbol("s", real=True),)


def has_plain_arguments(call: sp.Expr) -> bool:
    return all(argument.is_Symbol for argument in call.args) and len(set(call.args)) == len(call.args)


def from_jets(formula: sp.Expr) -> sp.Expr:
    """The formula in SymPy's own notation, for printing."""

    def written(call: Jet) -> sp.Expr:
        function = sp.Function(call.name, real=True)
        if not any(call.orders):
            return function(*call.args)
        names = call.args if has_plain_arguments(call) else slots(len(call.args))
        derivative = sp.Derivative(function(*names), *((v, n) for v, n in zip(names, call.orders, strict=True) if n))
        return derivative if names == call.args else sp.Subs(derivative, names, call.args)

    return formula.replace(lambda part: isinstance(part, Jet), written)


def value_of(call: Jet, function: Particular) -> sp.Expr:
    body = function.expr
    for variable, order in zip(function.variables, call.orders, strict=True):
        body = sp.diff(body, variable, order) if order else body
    moves = {old: new for old, new in zip(function.variables, call.args, strict=True) if old != new}
    return put(body, moves) if body.has(*BINDERS, Mean) else body.xreplace(moves)


def with_functions(formula: sp.Expr, functions: Functions) -> sp.Expr:
    """The formula with these particular functions in place of the generic ones."""
    return formula.replace(
        lambda part: isinstance(part, Jet) and part.name in functions, lambda call: value_of(call, functions[call.name])
    )


@lru_cache(maxsize=8192)
def flat(formula: sp.Expr) -> sp.Expr:
    """The formula with a symbol for each jet, integral, average or unknown function. That can only lose a proof."""
    if not formula.args:
        return formula
    if isinstance(formula, sp.Expr) and not (formula.is_Add or formula.is_Mul or formula.is_Pow):
        is_opaque = isinstance(formula, (Jet, Mean, *BINDERS)) or not isinstance(formula, sp.Function | sp.Max | sp.Min)
        if is_opaque or not is_plain(_shape(formula)):
            normal = formula.func(*map(sp.expand, formula.args)) if isinstance(formula, Jet) else formula
            is_real = isinstance(formula, Jet) or (isinstance(formula, (Mean, *BINDERS)) and not formula.has(sp.I))
            return sp.Symbol(f"<{normal}>", **{"real" if is_real else "complex": True})
    arguments = tuple(map(flat, formula.args))
    return formula if arguments == formula.args else formula.func(*arguments)


def _shape(call: sp.Expr) -> sp.Expr:
    """The same function of plain symbols."""
    if isinstance(call, sp.Piecewise) or not all(isinstance(argument, sp.Expr) for argument in call.args):
        return sp.S.One if isinstance(call, sp.Piecewise) else call
    return call.func(*slots(len(call.args)), evaluate=False)
