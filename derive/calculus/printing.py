"""LaTeX from the very objects that are checked."""

import re
from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter, greek_letters_set

from derive.calculus.nodes import Applied, Apply, At, Field, Quoted, Vector
from derive.calculus.statements import Statement


def latex(formula: Any, *, as_typed: bool = True) -> str:
    """The formula with its terms in the order typed or, for a computed one, in SymPy's order."""
    return (AsTypedPrinter if as_typed else NotationPrinter)({"inv_trig_style": "full"}).doprint(formula)


def _bracket(text: str) -> str:
    return rf"\left({text}\right)"


def _is_reciprocal(factor: sp.Basic) -> bool:
    return factor.is_Pow and factor.exp == -1


def split_sign(formula: Any) -> tuple[bool, list[Any]]:
    """Whether a product begins with a minus sign, and its factors without that sign and without any 1."""
    if formula.is_Number and formula.is_extended_negative:
        return True, [] if formula == -1 else [abs(formula)]
    if not formula.is_Mul:
        return False, [] if formula == 1 else [formula]
    factors = [factor for factor in formula.args if factor != 1]
    if not factors:
        return False, []
    negative, head = split_sign(factors[0])
    if len(head) > 1:
        head = [sp.Mul(*head, evaluate=False)]
    if negative and not head and len(factors) == 2 and not split_sign(factors[1])[0]:
        return True, split_sign(factors[1])[1]
    return negative, head + factors[1:]


def terms(formula: Any) -> Iterator[Any]:
    """The terms of a sum as it was typed, a + b + c being stored as (a + b) + c."""
    if formula.is_Add:
        for term in formula.args:
            yield from terms(term)
    else:
        yield formula


class NotationPrinter(LatexPrinter):
    """SymPy's printer, taught fields, operators and statements."""

    def _print_Symbol(self, symbol: Any, style: str = "plain") -> str:
        stem, underscore, subscript = symbol.name.partition("_")
        if re.fullmatch(r"[A-Z][a-z]|[A-Za-z]{3,}", stem) and not _is_greek(stem):
            return rf"\mathrm{{{stem}}}" + (f"_{{{subscript}}}" if underscore else "")
        return super()._print_Symbol(symbol, style)

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return self._print_Symbol(symbol)

    def _print_Field(self, field: Field) -> str:
        if field.latex is not None:
            return field.latex
        stem, underscore, subscript = field.name.partition("_")
        if field.rank == 0:
            return self._print(sp.Symbol(field.name))
        return rf"\boldsymbol{{{self._print(sp.Symbol(stem))}}}" + (rf"_{{\mathrm{{{subscript}}}}}" * len(underscore))

    def _print_Quoted(self, number: Quoted) -> str:
        return number.digits

    def _print_Vector(self, vector: Vector) -> str:
        return _bracket(", ".join(map(self._print, vector.args)))

    def _print_At(self, at: At) -> str:
        return self._operand(at.args[0]) + _bracket(", ".join(map(self._print, at.args[2])))

    def _print_Apply(self, apply: Apply) -> str:
        action, operand, times = apply.args
        power = "" if times == 1 else f"^{{{times}}}"
        return f"{_bracket(self._print(action))}{power} {self._operand(operand)}"

    def _print_Applied(self, applied: Applied) -> str:
        styles = {"#": self._print, "&": self._factor, "@": self._operand}
        return re.sub(
            r"([#&@])(\d)", lambda slot: styles[slot[1]](applied.operands[int(slot[2]) - 1]), applied.operator.template
        )

    def _print_Statement(self, statement: Statement) -> str:
        return f" {statement.sign} ".join(map(self._print, statement.args))

    def _print_Pow(self, power: Any) -> str:
        if _is_open_ended(power.base) and power.exp not in (-1, sp.S.Half):
            return f"{_bracket(self._print(power.base))}^{{{self._print(power.exp)}}}"
        return super()._print_Pow(power)

    def _factor(self, formula: Any) -> str:
        text = self._print(formula)
        return _bracket(text) if formula.is_Add or text.startswith("-") else text

    def _operand(self, formula: Any) -> str:
        is_infix = isinstance(formula, Applied) and formula.operator.template[0] in "#&@"
        return _bracket(self._print(formula)) if formula.is_Mul or is_infix else self._factor(formula)


def _is_greek(stem: str) -> bool:
    return re.sub(r"^var|(prime|dagger|bar|hat|tilde|scr|cal)$", "", stem.lower()) in greek_letters_set or bool(
        re.fullmatch(r"[A-Za-z](prime|dagger|bar|hat|tilde|scr|cal)", stem)
    )


def _is_open_ended(formula: sp.Basic) -> bool:
    """Whether the formula ends in an operand, to which an exponent would seem to belong."""
    return isinstance(formula, Apply) or (isinstance(formula, Applied) and formula.operator.template[-2] in "#&@")


class AsTypedPrinter(NotationPrinter):
    """Prints sums and products in the order, and with the grouping, that they were typed in."""

    def _print_Add(self, total: Any, order: Any = None) -> str:
        first, *rest = map(self._print, terms(total))
        return " ".join([first, *(text if text.startswith("-") else f"+ {text}" for text in rest)])

    def _print_Mul(self, product: Any) -> str:
        negative, factors = split_sign(product)
        if len(factors) == 1 and not negative:
            return self._print(factors[0])
        written: list[Any] = []
        for factor in factors:
            if _is_reciprocal(factor) and written:
                above = self._print(written[0]) if len(written) == 1 else self._juxtapose(written)
                written = [_Written(rf"\frac{{{above}}}{{{self._print(factor.base)}}}")]
            else:
                written.append(factor)
        return ("-" if negative else "") + (self._juxtapose(written) or "1")

    def _juxtapose(self, factors: list[Any]) -> str:
        text = ""
        for factor in factors:
            piece = self._factor(factor)
            text += (r" \times " if piece[:1].isdigit() else r"\,") + piece if text and piece else piece
        return text

    def _print__Written(self, written: "_Written") -> str:
        return written.name

    def _print_Pow(self, power: Any) -> str:
        if _is_reciprocal(power):
            return rf"\frac{{1}}{{{self._print(power.base)}}}"
        if power.exp.is_Rational and power.exp != sp.S.Half and not power.base.is_Function:
            base = self._print(power.base)
            bare = (power.base.is_Atom and not power.base.is_Rational) or (power.base.is_Integer and power.base > 0)
            closed = isinstance(power.base, Applied | At) and not _is_open_ended(power.base)
            base = _bracket(base) if not (bare or closed) else f"{{{base}}}" if "^" in base else base
            return f"{base}^{{{power.exp}}}"
        return super()._print_Pow(power)


class _Written(sp.Symbol):
    """LaTeX that is finished, standing among the factors that are not."""
