"""LaTeX from the very objects that are checked, in the notation of a physics paper.

An integral opens with its differential, and an elliptic integral shows its modulus k, where SymPy holds m = k².
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction, TrigonometricFunction
from sympy.printing.latex import LatexPrinter, greek_letters_set

from derive.calculus.nodes import Applied, Apply, At, Field, Quoted, Vector, blank
from derive.calculus.statements import Statement

_ELEMENTARY = (TrigonometricFunction, HyperbolicFunction, sp.log, sp.asin, sp.acos, sp.atan)
_ACCENTS = "prime|dagger|bar|hat|tilde|scr|cal"
_LONG_NUMERATOR = 120  # characters of LaTeX, past which a computed product stands beside its fraction, not on it


def latex(formula: Any, *, as_typed: bool = True) -> str:
    """The formula with its terms in the order typed or, for a computed one, in SymPy's order."""
    printer = (AsTypedPrinter if as_typed else NotationPrinter)({"inv_trig_style": "full"})
    printer.understood = set() if as_typed else understood_calls(formula)
    return printer.doprint(formula)


def understood_calls(formula: Any) -> set[Any]:
    """The calls such as ψ(x, y) whose arguments go without saying: several coordinates, and always the same."""
    if not isinstance(formula, sp.Basic) or isinstance(formula, AppliedUndef) or formula.has(sp.Subs):
        return set()
    calls = formula.atoms(AppliedUndef)
    uses = Counter(call.name for call in calls)
    return {
        call
        for call in calls
        if uses[call.name] == 1 and len(set(call.args)) == len(call.args) > 1 and all(a.is_Symbol for a in call.args)
    }


def _bracket(text: str) -> str:
    return rf"\left({text}\right)"


def is_reciprocal(factor: sp.Basic) -> bool:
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


def joined(printed_terms: Iterable[str]) -> str:
    first, *rest = printed_terms
    return " ".join([first, *(f"- {text[1:]}" if text.startswith("-") else f"+ {text}" for text in rest)])


def _is_infix(formula: Any) -> bool:
    return isinstance(formula, Applied) and bool(re.match(r"[#&@]\d.*[#&@]\d$", formula.operator.template))


def _is_open_ended(formula: Any) -> bool:
    """Whether the formula ends in an operand, to which an exponent would seem to belong."""
    if isinstance(formula, Applied):
        return bool(re.search(r"[#&@]\d\s*$", formula.operator.template))
    return isinstance(formula, Apply | sp.Derivative) or _takes_in_the_rest(formula)


def _takes_in_the_rest(formula: Any) -> bool:
    """Whether a factor written after the formula would seem to be part of it, as after an integral."""
    if isinstance(formula, Applied):
        return bool(re.match(r"\\(o?i+nt|sum|prod|lim)", formula.operator.template))
    return isinstance(formula, sp.Integral | sp.Sum | sp.Product | sp.Limit)


def _is_elementary(formula: Any) -> bool:
    """Whether it is sin x, say, or a power of that."""
    is_power = formula.is_Pow and formula.exp.is_Integer and formula.exp > 0
    return isinstance(formula.base if is_power else formula, _ELEMENTARY)


def _last_factor(formula: Any) -> Any:
    return _last_factor(formula.args[-1]) if formula.is_Mul else formula


def _is_word(stem: str) -> bool:
    is_greek = re.sub(f"^var|({_ACCENTS})$", "", stem.lower()) in greek_letters_set
    is_accented = re.fullmatch(f"[A-Za-z]({_ACCENTS})", stem)
    return bool(re.fullmatch(r"[A-Z][a-z]|[A-Za-z]{3,}", stem)) and not is_greek and not is_accented


class NotationPrinter(LatexPrinter):
    """SymPy's printer, taught fields, operators and statements."""

    understood: set[Any]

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

    def _print_EulerGamma(self, constant: Any) -> str:
        return r"\gamma_{\mathrm{E}}"

    def _print_Exp1(self, constant: Any) -> str:
        return r"\mathrm{e}"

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
            if slot[1] == "&" and _is_infix(applied) and _is_infix(operand):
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
        return self._elementary(call) if isinstance(call, _ELEMENTARY) else super()._print_Function(call)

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
        if _is_elementary(power):
            return self._elementary(base, exponent)
        text = self._print(base)
        is_letter = base.is_Atom and (not base.is_Number or (base.is_Integer and base >= 0))
        is_closed = isinstance(base, Applied | At | AppliedUndef | sp.Abs) and not _is_open_ended(base)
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
        for factor in sorted(factors, key=_place_in_product):
            if factor.is_Rational:
                above += [sp.Integer(factor.p)] * (factor.p != 1)
                below += [sp.Integer(factor.q)] * (factor.q != 1)
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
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
        factors = list(_flat(factors))
        for index, factor in enumerate(factors, start=1):
            piece, rest = self._factor(factor), factors[index:]
            if rest and _takes_in_the_rest(_last_factor(factor)):
                piece = _bracket(piece)
            elif rest and _is_elementary(factor) and not _is_elementary(rest[0]):
                call, power = factor.args if factor.is_Pow else (factor, None)
                piece = self._elementary(call, power, closed=True)
            is_root = before.is_Pow and before.exp == sp.S.Half
            text += _gap(text, piece, is_root or (_is_open_ended(before) and not _takes_in_the_rest(before))) + piece
            before = factor
        return text

    def _factor(self, formula: Any) -> str:
        text = self._print(formula)
        is_sum = formula.is_Add or (formula.is_Mul and any(f.is_Add for f in _sole_factor(formula)))
        return _bracket(text) if is_sum or text.startswith("-") else text

    def _operand(self, formula: Any) -> str:
        is_compound = formula.is_Mul or _is_infix(formula) or _takes_in_the_rest(formula)
        return _bracket(self._print(formula)) if is_compound else self._factor(formula)

    def _print__Written(self, written: "_Written") -> str:
        return written.name


def _sole_factor(product: Any) -> list[Any]:
    """[f] for a product that is only 1 × f, and otherwise nothing."""
    negative, factors = split_sign(product)
    return factors if len(factors) == 1 and not negative else []


def _flat(factors: list[Any]) -> Iterator[Any]:
    """The factors, with those of a product among them set free, unless it has a sign or is a fraction."""
    for factor in factors:
        negative, inner = split_sign(factor)
        yield from _flat(inner) if factor.is_Mul and not negative and not any(map(is_reciprocal, inner)) else [factor]


def _place_in_product(factor: Any) -> tuple[Any, ...]:
    base = factor.base if factor.is_Pow else factor
    kinds = (base.is_Number, base.is_Symbol or base.is_NumberSymbol, base.is_Add, not _is_open_ended(base), True)
    return factor.has(blank), _takes_in_the_rest(factor), kinds.index(True), sp.default_sort_key(factor)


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
