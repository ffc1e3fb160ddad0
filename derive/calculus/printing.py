"""LaTeX from the very objects that are checked, in the notation of a physics paper.

An integral opens with its differential, and an elliptic integral shows its modulus k, where SymPy holds m = k².
"""

import re
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction
from sympy.printing.latex import LatexPrinter, greek_letters_set, other_symbols

from derive.calculus.nodes import Applied, Apply, At, Field, Quoted, Vector, blank
from derive.calculus.statements import Statement
from derive.calculus.structure import (
    ELEMENTARY,
    flattened,
    is_elementary,
    is_infix,
    is_loose,
    is_open_ended,
    is_reciprocal,
    joined,
    last_factor,
    place_in_product,
    split_sign,
    takes_in_the_rest,
    terms,
    understood_calls,
)

_CONSTANTS = {type(sp.E): r"\mathrm{e}", type(sp.EulerGamma): r"\gamma_{\mathrm{E}}"}
_ACCENTS = "prime|dagger|bar|hat|tilde|scr|cal|d?dot|vec"
_LONG_NUMERATOR = 120  # characters of LaTeX, past which a computed product stands beside its fraction, not on it


def latex(formula: Any, *, as_typed: bool = True) -> str:
    """The formula with its terms in the order typed or, for a computed one, in SymPy's order."""
    printer = (AsTypedPrinter if as_typed else NotationPrinter)({"inv_trig_style": "full"})
    printer.understood = set() if as_typed else understood_calls(formula)
    return printer.doprint(formula)


def _bracket(text: str) -> str:
    return rf"\left({text}\right)"


def _is_word(stem: str) -> bool:
    is_greek = re.sub(f"^var|({_ACCENTS})$", "", stem.lower()) in greek_letters_set | other_symbols
    is_accented = re.fullmatch(f"[A-Za-z]({_ACCENTS})", stem)
    return bool(re.fullmatch(r"[A-Z][a-z]|[A-Za-z]{3,}", stem)) and not is_greek and not is_accented


class NotationPrinter(LatexPrinter):
    """SymPy's printer, taught fields, operators and statements."""

    understood: set[Any]

    def _print(self, formula: Any, **settings: Any) -> str:
        return _CONSTANTS.get(type(formula)) or super()._print(formula, **settings)

    def _print_Symbol(self, symbol: Any, style: str = "plain") -> str:
        stem, *subscripts = symbol.name.split("_")
        if not re.fullmatch(r"[^\W_]+(_[^\W_]+)*", symbol.name) or not (subscripts or _is_word(stem)):
            return super()._print_Symbol(symbol, style)
        head = rf"\mathrm{{{stem}}}" if _is_word(stem) else super()._print_Symbol(sp.Symbol(stem), style)
        if not subscripts:
            return head
        tail = ",".join(self._print_Symbol(sp.Symbol(part)) for part in subscripts)
        return (f"{{{head}}}" if "_" in head else head) + f"_{{{tail}}}"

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

    def _print_Vector(self, vector: Vector | sp.Tuple) -> str:
        return _bracket(", ".join(map(self._print, vector.args)))

    def _print_At(self, at: At) -> str:
        return self._operand(at.args[0]) + _bracket(", ".join(map(self._print, at.args[2])))

    def _print_Apply(self, apply: Apply) -> str:
        action, operand, times = apply.args
        power = "" if times == 1 else f"^{{{times}}}"
        return f"{_bracket(self._print(action))}{power} {self._operand(operand)}"

    def _print_Applied(self, applied: Applied) -> str:
        def filled(slot: re.Match[str]) -> str:
            operand = applied.operands[int(slot[2]) - 1]
            if slot[1] == "&" and is_infix(applied) and is_infix(operand):
                return _bracket(self._print(operand))
            return {"#": self._print, "&": self._factor, "@": self._operand}[slot[1]](operand)

        template, first = applied.operator.template, applied.operands[:1]
        if first and isinstance(first[0], Field | sp.Symbol) and first[0] != blank:  # df/dx, not d/dx f
            template = re.sub(r"^(\\frac\{\\mathrm\{d\})(\}.*\}) @1$", r"\1#1\2", template)
        return re.sub(r"([#&@])(\d)", filled, template)

    def _print_Statement(self, statement: Statement) -> str:
        return f" {statement.sign} ".join(map(self._print, statement.args))

    def _print_Function(self, call: Any) -> str:
        if isinstance(call, AppliedUndef):
            name = self._print(sp.Symbol(call.name))
            return name if call in self.understood else name + self._print_Vector(call)
        return self._elementary(call) if isinstance(call, ELEMENTARY) else super()._print_Function(call)

    def _print_log(self, call: Any) -> str:
        return self._elementary(call)

    def _elementary(self, call: Any, exp: Any = None, closed: bool = False) -> str:
        """sin x needs no bracket, unless it is `closed` against what follows."""
        name = type(call).__name__
        name = f"arc{name[1:]}" if isinstance(call, InverseTrigonometricFunction) else name
        head = rf"\operatorname{{{name}}}" if name in ("sech", "csch", "sinc") else f"\\{name}"
        head += f"_{{{self._print(call.args[1])}}}" if len(call.args) > 1 else ""
        head += f"^{{{exp}}}" if exp is not None else ""
        argument = call.args[0]
        is_bare = argument.is_Symbol or (argument.is_Integer and argument >= 0) or isinstance(argument, sp.log)
        return f"{head} {self._print(argument)}" if is_bare and not closed else head + _bracket(self._print(argument))

    def _print_ExpBase(self, call: Any) -> str:
        argument = self._print(call.args[0])
        is_tall = re.search(r"\\(frac|o?int|sum)", argument)
        return rf"\exp{_bracket(argument)}" if is_tall else rf"\mathrm{{e}}^{{{argument}}}"

    def _print_elliptic_k(self, call: Any) -> str:
        if len(call.args) > 1:
            return super()._print_elliptic_e(call).replace(r"\middle|", r"\mid")
        name, parameter = type(call).__name__[-1].upper(), call.args[0]
        with sp.evaluate(True):
            squares = {"": parameter, "'": 1 - parameter.doit(deep=True)}
            mark, modulus = next(
                ((mark, m.base) for mark, m in squares.items() if m.is_Pow and m.exp == 2),
                ("", sp.Pow(parameter, sp.S.Half, evaluate=False)),
            )
        return name + mark + _bracket(self._print(modulus))

    _print_elliptic_e = _print_elliptic_k

    def _print_Derivative(self, derivative: Any) -> str:
        signs = [
            rf"\partial_{{{self._print(variable)}}}" + f"^{{{self._print(order)}}}" * (order != 1)
            for variable, order in derivative.variable_count
        ]
        return " ".join([*signs, self._operand(derivative.expr)])

    def _print_Subs(self, subs: Any) -> str:
        formula, variables, point = subs.args
        values = ", ".join(f"{self._print(v)} = {self._print(p)}" for v, p in zip(variables, point, strict=True))
        return rf"\left.{self._factor(formula)}\right|_{{{values}}}"

    def _print_Integral(self, integral: Any) -> str:
        signs = []
        for variable, *ends in reversed(integral.limits):
            limits = "".join(f"{at}{{{self._print(end)}}}" for at, end in zip("_^"[2 - len(ends) :], ends, strict=True))
            signs.append(rf"\int{limits} \mathrm{{d}}{self._print(variable)}")
        return " ".join(signs) + (rf"\, {self._factor(integral.function)}" if integral.function != 1 else "")

    def _print_Sum(self, total: Any) -> str:
        signs = [r"\sum_{{{} = {}}}^{{{}}}".format(*map(self._print, limit)) for limit in reversed(total.limits)]
        return " ".join([*signs, self._factor(total.function)])

    def _print_Pow(self, power: Any) -> str:
        base, exponent = power.args
        if exponent == -1:
            return rf"\frac{{1}}{{{self._print(base)}}}"
        if exponent == sp.S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        if is_elementary(power):
            return self._elementary(base, exponent)
        text = self._print(base)
        is_letter = base.is_Atom and (not base.is_Number or (base.is_Integer and base >= 0))
        is_closed = isinstance(base, Applied | At | AppliedUndef | sp.Abs) and not is_open_ended(base)
        if not (is_letter or is_closed) or text.startswith("-"):
            text = _bracket(text)
        elif "^" in text or text.endswith("'"):
            text = f"{{{text}}}"
        raised = self._print(exponent)
        return text + "^{" + re.sub(r"^(-?) ?\\frac\{(\w+)\}\{(\w+)\}$", r"\1\2/\3", raised) + "}"

    def _print_Add(self, total: Any, order: Any = None) -> str:
        printed = [self._print(term) for part in self._as_ordered_terms(total, order) for term in terms(part)]
        first = next((index for index, text in enumerate(printed) if not text.startswith("-")), 0)
        return joined([printed.pop(0 if total.getO() else first), *printed])

    def _print_Mul(self, product: Any) -> str:
        negative, factors = split_sign(product)
        above, below = [], []
        for factor in sorted(factors, key=place_in_product) if product.is_commutative else factors:
            if factor.is_Rational:
                above += [sp.Integer(factor.p)] * (factor.p != 1)
                below += [sp.Integer(factor.q)] * (factor.q != 1)
            elif factor.is_Pow and factor.is_commutative and factor.exp.is_Rational and factor.exp < 0:
                below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
            else:
                above.append(factor)
        text = self._juxtapose(above) or "1"
        if below and (len(text) > _LONG_NUMERATOR or product.has(blank, sp.Integral, sp.Sum)):
            text = self._juxtapose([_Written(rf"\frac{{1}}{{{self._whole(below)}}}"), *above])
        elif below:
            text = rf"\frac{{{self._whole(above)}}}{{{self._whole(below)}}}"
        return "-" * negative + text

    def _whole(self, factors: list[Any]) -> str:
        """A product that stands alone, as above or below a fraction bar."""
        return self._print(factors[0]) if len(factors) == 1 else self._juxtapose(factors) or "1"

    def _juxtapose(self, factors: list[Any]) -> str:
        text, before = "", sp.S.One
        factors = list(flattened(factors))
        for index, factor in enumerate(factors, start=1):
            piece, rest = self._factor(factor), factors[index:]
            if rest and takes_in_the_rest(last_factor(factor)):
                piece = _bracket(piece)
            elif rest and is_elementary(factor) and not is_elementary(rest[0]):
                call, power = factor.args if factor.is_Pow else (factor, None)
                piece = self._elementary(call, power, closed=True)
            is_root = before.is_Pow and before.exp == sp.S.Half
            text += _gap(text, piece, is_root or (is_open_ended(before) and not takes_in_the_rest(before))) + piece
            before = factor
        return text

    def _factor(self, formula: Any) -> str:
        text = self._print(formula)
        return _bracket(text) if is_loose(formula) or text.startswith("-") else text

    def _operand(self, formula: Any) -> str:
        is_compound = formula.is_Mul or is_infix(formula) or takes_in_the_rest(formula)
        return _bracket(self._print(formula)) if is_compound else self._factor(formula)

    def _print__Written(self, written: "_Written") -> str:
        return written.name


def _gap(left: str, right: str, after_operand: bool) -> str:
    """What stands between two factors: a cross before a number, a thin space beside a word or a differential."""
    if not left or not right:
        return ""
    if right[0].isdigit() or (left[-1].isdigit() and re.match(r"\\frac\{\d+\}\{\d+\}", right)):
        return r" \times "
    after_word = re.search(r"\\(mathrm|text)\{[^{}]{2,}\}([_^]\{[^{}]*\})*$", left)
    before_word = re.match(r"\\(mathrm|text)\{([^{}]{2,}|[dD])\}", right)
    return r"\," if after_operand or after_word or before_word else " "


class AsTypedPrinter(NotationPrinter):
    """Prints sums and products in the order, and with the grouping, that they were typed in."""

    def _print_Add(self, total: Any, order: Any = None) -> str:
        return joined(map(self._print, terms(total)))

    def _print_Mul(self, product: Any) -> str:
        negative, factors = split_sign(product)
        if len(factors) == 1 and not negative:
            return self._print(factors[0])
        written: list[Any] = []
        for factor in factors:
            if is_reciprocal(factor) and written:
                written = [_Written(rf"\frac{{{self._whole(written)}}}{{{self._print(factor.base)}}}")]
            else:
                written.append(factor)
        return "-" * negative + (self._juxtapose(written) or "1")


class _Written(sp.Symbol):
    """LaTeX that is finished, standing among the factors that are not."""
