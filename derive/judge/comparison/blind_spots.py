"""Where SymPy's calculus can be wrong and a numerical estimate would not notice. Each keeps a check from `holds`."""

import math
from collections.abc import Iterator

import sympy as sp
from flint import acb, arb, ctx

from derive.judge.algebra.polynomials import in_factors
from derive.judge.algebra.region import common_signs
from derive.judge.comparison.closed_form import ClosedForms
from derive.judge.comparison.domain import Domain, divisors
from derive.judge.comparison.points import Point, as_values
from derive.judge.numbers.critical_values import formulas_in, zeros
from derive.judge.numbers.enclosure import Enclosure, Unsettled
from numerics.grammar.question import has_calculus, infinity_sign
from numerics.grammar.tree import Call, Generic, Limit, Node, Ranged, free_variables, walk, written

_SOLVED = (sp.exp, sp.log, sp.Abs, sp.sinh, sp.cosh, sp.tanh, sp.atan)
_PERIODIC = (sp.sin, sp.cos, sp.tan)


def hidden_digits(node: Node, point: Point) -> int:
    """How many digits down a small term inside an integral, sum or limit may lie, to judge by its coefficients."""
    values, most = as_values(point), 0.0
    for inner in (part for part in walk(node) if isinstance(part, Ranged | Limit)):
        known = set(point) - {part.variable for part in walk(inner) if isinstance(part, Ranged | Limit)}
        for addition in (part for part in walk(inner.body) if isinstance(part, Call) and part.head == "add"):
            sizes = []
            for term in addition.arguments:
                with ctx.workprec(256):
                    balls = [Enclosure().ball(factor, values) for factor in _fixed_factors(term, known)]
                    size = abs(math.prod(balls, start=acb(1))).log() / arb.const_log10()
                sizes += [float(size)] if size.is_finite() else []
            most = max(most, max(sizes, default=0) - min(sizes, default=0))
    return int(min(most, 1e9))


def _fixed_factors(term: Node, known: set[str]) -> Iterator[Node]:
    if free_variables(term) <= known and not has_calculus(term):
        yield term
    elif isinstance(term, Call) and term.head in ("multiply", "negate"):
        for factor in term.arguments:
            yield from _fixed_factors(factor, known)


def refuse_distant_poles(node: Node, point: Point) -> None:
    """Raise `Unsettled` if an infinite sum or product has a term with no value, however far out."""
    values = as_values(point)
    for series in (part for part in walk(node) if isinstance(part, Ranged) and part.head != "integrate"):
        is_infinite = infinity_sign(series.lower) or infinity_sign(series.upper)
        if not is_infinite or not free_variables(series) <= set(point) or has_calculus(series.body):
            continue
        first, last = (
            infinity_sign(end) * math.inf if infinity_sign(end) else Enclosure().index(series, end, values)
            for end in (series.lower, series.upper)
        )
        index = sp.Dummy(real=True)
        formulas = formulas_in(series.body, point | {series.variable: index})
        for zero in {zero for formula in formulas if formula.free_symbols for zero in zeros(formula)}:
            if zero.is_Integer and first <= int(zero) <= last:
                with ctx.workprec(256):
                    term = Enclosure().ball(series.body, as_values(point | {series.variable: zero}))
                if not term.is_finite():
                    raise Unsettled(series, f"has no term at {series.variable} = {zero}")


def unlocated_exception(domain: Domain) -> str:
    """SymPy takes a limit for generic parameters. Name a special case that no sample point is sure to have met."""
    question = domain.question
    limited = {
        name for link in question.comparisons() for side in (link.left, link.right) for name in free_variables(side)
    }
    for limit in (node for node in question.nodes() if isinstance(node, Limit)):
        if not free_variables(limit) <= set(domain.symbols):
            continue
        for formula in formulas_in(limit, domain.symbols):
            for factor in sp.Mul.make_args(in_factors(sp.numer(sp.together(formula)))):
                base = factor.base if factor.is_Pow else factor
                if not _is_located(base, limited) and 0 in common_signs(domain.regions, base):
                    return f"{written(limit)} was not tried where {base} = 0".replace("**", "^")
    return ""


def unseen_pole(domain: Domain, forms: ClosedForms) -> str:
    """SymPy integrates f′/f² for any f, and the functions that stand in for f need not cross zero."""
    for integral in (node for node in domain.question.nodes() if isinstance(node, Ranged) and node.head == "integrate"):
        scope = {name: sp.Dummy(name, real=True) for name in free_variables(integral) | {integral.variable}}
        scope |= domain.symbols
        for divisor in divisors(integral.body):
            generic = (part for part in walk(divisor) if isinstance(part, Generic))
            if (
                any(integral.variable in free_variables(part) for part in generic)
                and 0 in common_signs(domain.conditioned, forms.of(divisor, scope))
                and not isinstance(forms.of(integral, scope), sp.Integral)
            ):
                return f"the integral may diverge where {written(divisor)} = 0"
    return ""


def _is_located(formula: sp.Expr, limited: set[str]) -> bool:
    """Whether `zeros` solves the formula exactly for some variable. Of periodic zeros it finds only the first."""
    if not formula.free_symbols or formula.atoms(sp.core.function.AppliedUndef):
        return True
    for symbol in formula.free_symbols:
        polynomial = formula.as_poly(symbol)
        functions = {part.func for part in formula.atoms(sp.Function) if part.has(symbol)}
        undone = {*_SOLVED, *(() if symbol.name in limited else _PERIODIC)}
        if (polynomial is not None and polynomial.degree() <= 2) or (
            formula.count(symbol) == 1 and functions <= undone
        ):
            return True
    return False
