"""How a formula is built, as far as printing it needs: its terms, its factors, and where it needs brackets."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from derive.calculus.nodes import Applied, Apply, blank

ELEMENTARY = (TrigonometricFunction, HyperbolicFunction, sp.log, sp.asin, sp.acos, sp.atan)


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


def is_loose(formula: Any) -> bool:
    """Whether the formula needs brackets as a factor, as a sum does. So does 1 × (a + b), whose 1 is not printed."""
    if formula.is_Mul:
        negative, factors = split_sign(formula)
        return len(factors) == 1 and not negative and is_loose(factors[0])
    return formula.is_Add or isinstance(formula, sp.Mod | sp.UnevaluatedExpr)


def is_infix(formula: Any) -> bool:
    return isinstance(formula, Applied) and bool(re.match(r"[#&@]\d.*[#&@]\d$", formula.operator.template))


def is_open_ended(formula: Any) -> bool:
    """Whether the formula ends in an operand, to which an exponent would seem to belong."""
    if isinstance(formula, Applied):
        return bool(re.search(r"[#&@]\d\s*$", formula.operator.template))
    return isinstance(formula, Apply | sp.Derivative) or takes_in_the_rest(formula)


def takes_in_the_rest(formula: Any) -> bool:
    """Whether a factor written after the formula would seem to be part of it, as after an integral."""
    if isinstance(formula, Applied):
        return bool(re.match(r"\\(o?i+nt|sum|prod|lim)", formula.operator.template))
    return isinstance(formula, sp.Integral | sp.Sum | sp.Product | sp.Limit)


def is_elementary(formula: Any) -> bool:
    """Whether it is sin x, say, or a power of that."""
    is_power = formula.is_Pow and formula.exp.is_Integer and formula.exp > 0
    return isinstance(formula.base if is_power else formula, ELEMENTARY)


def last_factor(formula: Any) -> Any:
    return last_factor(formula.args[-1]) if formula.is_Mul else formula


def flattened(factors: list[Any]) -> Iterator[Any]:
    """The factors, with those of a product among them set free, unless it has a sign or is a fraction."""
    for factor in factors:
        negative, inner = split_sign(factor)
        yield from (
            flattened(inner) if factor.is_Mul and not negative and not any(map(is_reciprocal, inner)) else [factor]
        )


def place_in_product(factor: Any) -> tuple[Any, ...]:
    base = factor.base if factor.is_Pow else factor
    kinds = (base.is_Number, base.is_Symbol or base.is_NumberSymbol, base.is_Add, not is_open_ended(base), True)
    return factor.has(blank), takes_in_the_rest(factor), kinds.index(True), sp.default_sort_key(factor)
