"""A syntax tree in SymPy, with its derivatives, integrals, sums and limits carried out where SymPy can.

Each is carried out in a variable of its own, so that what is assumed of x at the point (that it is whole, or zero)
does not leak into the neighbourhood that a derivative looks at. Nothing here is believed until it is confirmed.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

import sympy as sp

from derive.judge.algebra.region import common_signs
from derive.judge.algebra.signs import NONNEGATIVE, POSITIVE, REAL, Signs
from derive.judge.comparison.domain import Domain, sign_assumption
from derive.judge.time_limit import attempt
from numerics.grammar import symbolic
from numerics.grammar.question import WHOLE, infinity_sign
from numerics.grammar.tree import Call, Derivative, Generic, Limit, Node, Ranged

Scope = Mapping[str, sp.Symbol]
SECONDS = 6
_OPERATORS = {"integrate": sp.Integral, "Sum": sp.Sum, "Product": sp.Product}


class ClosedForms:
    """Builds the closed forms of one domain, each once."""

    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self.symbols = domain.symbols
        self._done: dict[Any, sp.Expr] = {}
        self._bound: dict[Any, sp.Dummy] = {}

    def of(self, node: Node, scope: Scope | None = None) -> sp.Expr:
        scope = self.symbols if scope is None else scope
        key = (node, tuple(scope.items()))
        if key not in self._done:
            self._done[key] = self._build(node, scope)
        return self._done[key]

    def _build(self, node: Node, scope: Scope) -> sp.Expr:
        match node:
            case Call(_, arguments):
                return symbolic.apply(node, [self.of(argument, scope) for argument in arguments])
            case Generic(name, arguments):
                built = [self.of(argument, scope) for argument in arguments]
                return sp.Function(name, real=True)(*built)
            case Derivative():
                return self._derivative(node, scope)
            case Ranged():
                return self._ranged(node, scope)
            case Limit():
                return self._limit(node, scope)
        return symbolic.build(node, scope)

    def _variable(self, scope: Scope, **assumptions: bool) -> sp.Dummy:
        """The same variable for the same depth and assumptions, so that equal integrals left undone still cancel."""
        depth = sum(symbol.is_Dummy for symbol in scope.values())
        key = (depth, *sorted(assumptions))
        variable = self._bound.setdefault(key, sp.Dummy(f"t{depth}", **assumptions))
        return sp.Dummy("t", **assumptions) if variable in scope.values() else variable

    def _signs(self, expression: sp.Expr) -> Signs:
        if expression in (sp.oo, -sp.oo):
            return frozenset({int(sp.sign(expression))})
        return common_signs(self._domain.conditioned, expression)

    def _derivative(self, node: Derivative, scope: Scope) -> sp.Expr:
        if node.variable not in scope:
            return self.of(node.body, scope) * int(node.order == 0)
        at = scope[node.variable]
        side = "positive" if at.is_positive else "negative" if at.is_negative else "real" if at.is_real else "complex"
        moving = self._variable(scope, **{side: True})
        body = self.of(node.body, {**scope, node.variable: moving})
        return sp.diff(body, moving, node.order).subs(moving, at)

    def _ranged(self, node: Ranged, scope: Scope) -> sp.Expr:
        lower, upper = self.of(node.lower, scope), self.of(node.upper, scope)
        if node.head == "integrate":
            is_positive = self._signs(lower) | self._signs(upper) <= NONNEGATIVE
            variable = self._variable(scope, real=True, **sign_assumption(POSITIVE if is_positive else frozenset()))
        else:
            first = self._signs(lower)
            variable = self._variable(
                scope, integer=True, **sign_assumption(first if first <= POSITIVE else first | POSITIVE)
            )
        undone = _OPERATORS[node.head](self.of(node.body, {**scope, node.variable: variable}), (variable, lower, upper))
        return _usable(attempt(SECONDS, lambda: self._carried_out(undone)), undone)

    def _carried_out(self, undone: sp.Expr) -> sp.Expr:
        """By SymPy, with help for two forms that are common in physics and that it misses."""
        body, ((x, lower, upper),) = undone.function, undone.limits[-1:]
        if len(undone.limits) > 1:
            return undone.doit(deep=False)
        if isinstance(undone, sp.Integral) and (lower, upper) == (0, sp.oo):
            known = self._bose_or_fermi(body, x)
            return undone.doit(deep=False) if known is None else known
        if isinstance(undone, sp.Sum) and len(powers := [power for power in body.atoms(sp.exp) if power.has(x)]) == 1:
            rate, ratio = powers[0].exp.diff(x), sp.Dummy("q", positive=True)
            if not rate.has(x) and self._signs(rate) <= REAL:
                geometric = body.xreplace({powers[0]: powers[0].subs(x, 0) * ratio**x})
                return sp.Sum(geometric, (x, lower, upper)).doit(deep=False).subs(ratio, sp.exp(rate))
        return undone.doit(deep=False)

    def _bose_or_fermi(self, body: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
        """The integral of c x^p/(e^(a x) ∓ 1) over x > 0, for a > 0 and p > 0."""
        for growth, sign in product(body.atoms(sp.exp), (-1, 1)):
            rate = growth.exp / x
            scale, power = sp.cancel(body * (growth + sign)).as_coeff_exponent(x)
            if not (rate.has(x) or scale.has(x)) and self._signs(rate) | self._signs(power) <= POSITIVE:
                alternation = 1 if sign < 0 else 1 - 2**-power
                return scale * alternation * sp.gamma(power + 1) * sp.zeta(power + 1) / rate ** (power + 1)
        return None

    def _limit(self, node: Limit, scope: Scope) -> sp.Expr:
        direction, kind = infinity_sign(node.point), self._domain.question.kinds.get(node.variable)
        assumptions = {kind if direction and kind in WHOLE else "real": True} | sign_assumption(frozenset({direction}))
        variable = self._variable(scope, **assumptions)
        body, point = self.of(node.body, {**scope, node.variable: variable}), self.of(node.point, scope)
        sides = "+" if direction else node.side
        found = {attempt(SECONDS, sp.Limit(body, variable, point, side).doit) for side in sides}
        return _usable(found.pop() if len(found) == 1 else None, sp.Limit(body, variable, point, node.side))


def _usable(found: sp.Expr | None, undone: sp.Expr) -> sp.Expr:
    return undone if found is None or found.has(sp.nan, sp.zoo, sp.AccumBounds) else found
