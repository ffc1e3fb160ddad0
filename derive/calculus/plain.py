"""A formula as one line of plain text, for a terminal or a ledger, with the names that a derivation is written in."""

import re
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from derive.calculus.nodes import Apply, Vector
from derive.calculus.statements import Statement
from derive.calculus.structure import is_loose, is_reciprocal, joined, split_sign, terms, understood_calls

_SIGNS = {r"\sim": "~", r"\approx": "≈", r"\mapsto": "↦", r"\quad": " ", r"\text": ""}


def plain(formula: Any, *, as_typed: bool = True) -> str:
    """The formula with its terms in the order typed or, for a computed one, in SymPy's order.

    >>> x = sp.Symbol("x")
    >>> plain(sp.Eq(sp.Function("f")(x).diff(x), 1 / x))
    'D(f(x), x) = 1/x'
    """
    printer = (_AsTypedPrinter if as_typed else _PlainPrinter)()
    printer.understood = set() if as_typed else understood_calls(formula)
    return printer.doprint(formula).replace("\n", " ")


class _PlainPrinter(StrPrinter):
    understood: set[Any]

    def _print_Relational(self, relation: Any) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op.replace('==', '=')} {self._print(relation.rhs)}"

    def _print_Statement(self, statement: Statement) -> str:
        sign = re.sub(r"\\[a-zA-Z]+|[{}]", lambda word: _SIGNS.get(word[0], word[0][1:]), statement.sign).strip()
        return (", " if sign == "," else f" {sign} ").join(map(self._print, statement.args))

    def _print_Vector(self, vector: Vector) -> str:
        return f"({self.stringify(vector.args, ', ')})"

    def _print_Apply(self, apply: Apply) -> str:
        action, operand, times = apply.args
        return f"[{self._print(action)}]{f'**{times}' * (times != 1)}({self._print(operand)})"

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return symbol.name

    def _print_Function(self, call: Any) -> str:
        return (
            call.name if isinstance(call, AppliedUndef) and call in self.understood else super()._print_Function(call)
        )

    def _print_Derivative(self, derivative: Any) -> str:
        text = self._print(derivative.expr)
        for variable, order in derivative.variable_count:
            text = f"D({text}, {self._print(variable)}{f', {order}' * (order != 1)})"
        return text


class _AsTypedPrinter(_PlainPrinter):
    def _print_Add(self, total: Any, order: Any = None) -> str:
        return joined(map(self._print, terms(total)))

    def _print_Mul(self, product: Any) -> str:
        negative, factors = split_sign(product)
        text = ""
        for factor in factors:
            if is_reciprocal(factor):
                text = f"{text or 1}/{self._enclosed(factor.base, in_denominator=True)}"
            else:
                text += "*" * bool(text) + self._enclosed(factor)
        return "-" * negative + (text or "1")

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        if is_reciprocal(power):
            return f"1/{self._enclosed(power.base, in_denominator=True)}"
        if power.exp == sp.S.Half:
            return f"sqrt({self._print(power.base)})"
        base, exponent = (
            f"({self._print(side)})" if side.is_Pow else self._enclosed(side, in_denominator=True)
            for side in power.args
        )
        return f"{base}**{exponent}"

    def _enclosed(self, formula: Any, in_denominator: bool = False) -> str:
        text = self._print(formula)
        is_product = formula.is_Mul or is_reciprocal(formula) or (formula.is_Rational and not formula.is_Integer)
        return f"({text})" if is_loose(formula) or text.startswith("-") or (in_denominator and is_product) else text
