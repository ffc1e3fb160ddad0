"""Formulas as quotients of polynomials, in FLINT, whose unknowns are whatever is not a sum, a product or a power.

Taking sin x or eˣ for an unknown can only lose a proof. `laws` restore the commonest relations between such unknowns.
"""

import math
from collections.abc import Iterable
from functools import cached_property

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Polynomial = fmpq_mpoly
Quotient = tuple[Polynomial, Polynomial]
LARGEST_POWER = 200  # a higher one is an unknown of its own


def total(first: Quotient, second: Quotient) -> Quotient:
    (a, b), (c, d) = first, second
    if b == d:
        return a + c, b
    common = b.gcd(d)
    return a * (d / common) + c * (b / common), b * (d / common)


def lowest_terms(top: Polynomial, bottom: Polynomial) -> Quotient:
    common = top.gcd(bottom)
    return top / common, bottom / common


def leading(polynomial: Polynomial, index: int) -> tuple[int, Polynomial]:
    """The degree in one unknown, and the coefficient of that power."""
    degree = int(polynomial.degrees()[index])
    for order in range(1, degree + 1):
        polynomial = polynomial.derivative(index) / order
    return degree, polynomial


def _powers(node: sp.Expr) -> list[tuple[tuple[sp.Expr, sp.Expr], sp.Rational]]:
    """A power as a product of rational powers of base**tail. Anything else is its own base, with no tail."""
    if isinstance(node, sp.Pow | sp.exp):
        base, exponent = node.as_base_exp() if isinstance(node, sp.exp) else node.args
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(exponent))]
        is_modest = all(size.is_Rational and max(abs(size.p), size.q) <= LARGEST_POWER for size, _ in terms)
        if is_modest and base != 0 and (len(terms) == 1 or base.is_positive):
            return [((base, tail), size) for size, tail in terms]
    elif node.args and isinstance(node, sp.Function) and not isinstance(node, sp.Piecewise):
        node = node.func(*map(sp.expand, node.args), evaluate=False)
    return [((node, sp.S.Zero), sp.S.One)]


def _is_arithmetic(node: sp.Expr) -> bool:
    return bool(node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer and abs(node.exp) <= LARGEST_POWER))


class Ring:
    """The polynomials in the unknowns of some formulas. `divisors` are what those formulas divide by."""

    def __init__(self, formulas: Iterable[sp.Expr]) -> None:
        self.divisors: set[sp.Expr] = set()
        self._roots: dict[tuple[sp.Expr, sp.Expr], int] = {}
        self._seen: set[sp.Expr] = set()
        for formula in formulas:
            self._collect(formula)
        self._index = {key: index for index, key in enumerate(self._roots)}
        self.unknowns = [base ** (tail / root) if tail else base for (base, tail), root in self._roots.items()]
        self.context = fmpq_mpoly_ctx.get(("v", max(len(self.unknowns), 1)), "degrevlex")
        self.one = self.context.constant(1)
        self._known: dict[sp.Expr, Quotient] = {}

    def _collect(self, node: sp.Expr) -> None:
        if node.is_Rational or node in self._seen:
            return
        self._seen.add(node)
        if node.is_Pow and node.exp.is_negative:
            self.divisors.add(node.base)
        if _is_arithmetic(node):
            for argument in node.args:
                self._collect(argument)
            return
        for (base, tail), size in _powers(node):
            if tail == 1 and base != sp.E:
                self._collect(base)
            self._roots[base, tail] = math.lcm(self._roots.get((base, tail), 1), size.q)

    def __contains__(self, formula: sp.Expr) -> bool:
        return formula in self._seen

    def quotient(self, node: sp.Expr) -> Quotient:
        """The numerator and denominator. It raises `ZeroDivisionError` if the formula divides by zero."""
        if node not in self._known:
            self._known[node] = self._convert(node)
        return self._known[node]

    def _convert(self, node: sp.Expr) -> Quotient:
        if node.is_Rational:
            return self.one * fmpq(node.p, node.q), self.one
        if node.is_Add:
            found = (self.one * 0, self.one)
            for term in node.args:
                found = total(found, self.quotient(term))
            return found
        if node.is_Mul:
            factors = [(self.quotient(factor), 1) for factor in node.args]
        elif _is_arithmetic(node):
            factors = [(self.quotient(node.base), int(node.exp))]
        else:
            factors = [
                ((self.context.gen(self._index[key]), self.one), int(size * self._roots[key]))
                for key, size in _powers(node)
            ]
        top = bottom = self.one
        for (above, below), power in factors:
            above, below = (above, below) if power > 0 else (below, above)
            top, bottom = top * above ** abs(power), bottom * below ** abs(power)
        if bottom.is_zero():
            raise ZeroDivisionError
        return top, bottom

    def formula(self, polynomial: Polynomial) -> sp.Expr:
        def term(exponents: Iterable[int], size: fmpq) -> sp.Expr:
            powers = (self.unknowns[index] ** int(power) for index, power in enumerate(exponents) if power)
            return sp.Mul(sp.Rational(int(size.p), int(size.q)), *powers)

        return sp.Add(*(term(exponents, size) for exponents, size in polynomial.terms()))

    def factored(self, top: Polynomial, bottom: Polynomial) -> sp.Expr:
        def product(polynomial: Polynomial, sign: int) -> list[sp.Expr]:
            size, factors = polynomial.factor()
            powers = [self.formula(factor) ** (sign * power) for factor, power in factors]
            return [sp.Rational(int(size.p), int(size.q)) ** sign, *powers]

        top, bottom = lowest_terms(top, bottom)
        return sp.Mul(*product(top, 1), *product(bottom, -1))

    @cached_property
    def laws(self) -> list[tuple[int, Polynomial]]:
        """Polynomials that vanish identically, outermost first, each with the unknown whose power it lowers."""
        found = []
        for (base, tail), index in self._index.items():
            unknown = self.context.gen(index)
            if tail == 1 and base != sp.E:
                top, bottom = self.quotient(base)
                found.append((index, unknown ** self._roots[base, tail] * bottom - top))
            elif tail == 0 and base == sp.I:
                found.append((index, unknown**2 + 1))
            elif tail == 0 and base.func in (sp.cos, sp.cosh):
                partner, sign = (sp.sin, 1) if base.func is sp.cos else (sp.sinh, -1)
                if (other := self._index.get((partner(*base.args, evaluate=False), tail))) is not None:
                    found.append((index, unknown**2 + sign * self.context.gen(other) ** 2 - 1))
        return found[::-1]


def in_factors(formula: sp.Expr) -> sp.Expr:
    """SymPy's `factor`, unless the degree is huge, as in exp(10⁶x) − 1. FLINT could not then be interrupted."""
    exponents = [power.exp for power in formula.atoms(sp.Pow, sp.exp)]
    sizes = (abs(term.as_coeff_Mul(rational=True)[0].p) for part in exponents for term in sp.Add.make_args(part))
    return formula if max(sizes, default=0) > LARGEST_POWER else sp.factor(formula)


def factored(formula: sp.Expr) -> sp.Expr:
    """The formula over one denominator, in factors."""
    ring = Ring([formula])
    return ring.factored(*ring.quotient(formula))


def numerator(formula: sp.Expr) -> sp.Expr:
    """The numerator of the formula in lowest terms, expanded."""
    ring = Ring([formula])
    return ring.formula(lowest_terms(*ring.quotient(formula))[0])
