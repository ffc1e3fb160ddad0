"""Rewrite an expression by rules that are true throughout a region: |x| = x where x ≥ 0, and the like."""

from collections.abc import Callable

import sympy as sp

from derive.judge.algebra import signs
from derive.judge.algebra.polynomials import in_factors
from derive.judge.algebra.region import Region
from derive.judge.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, REAL, ZERO, Signs

Split = tuple[sp.Expr, tuple[Signs, ...]]
_OF_RECIPROCAL = {sp.acot: sp.atan, sp.asec: sp.acos, sp.acsc: sp.asin}
_OF_RECIPROCAL |= {sp.acoth: sp.atanh, sp.asech: sp.acosh, sp.acsch: sp.asinh}


class Rewriter:
    """`splits` collects the questions of sign whose answers would let more rules apply."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.splits: list[Split] = []

    def rewritten(self, expression: sp.Expr) -> sp.Expr:
        if isinstance(expression, sp.Piecewise):
            return self._piece(expression)
        if not expression.args or isinstance(
            expression, sp.Derivative | sp.Subs | sp.Limit | sp.Integral | sp.Sum | sp.Product
        ):
            return expression
        node = expression.func(*map(self.rewritten, expression.args))
        if node.is_Pow and node.base == 0 and self.region.signs(node.exp) <= POSITIVE:
            return sp.S.Zero
        if node.is_Pow and not node.exp.is_integer and not node.base.is_Rational:
            return self._power(node.base, node.exp)
        if isinstance(node, sp.Max | sp.Min):
            return self._extreme(node)
        return self._function(node, node.args[0]) if isinstance(node, sp.Function) and node.args else node

    def _case(self, expression: sp.Expr, *cases: Signs) -> Signs | None:
        """The case that holds throughout, if one does. The cases are to cover every sign that is possible."""
        known = self.region.signs(expression)
        found = next((case for case in cases if known <= case), None)
        is_outside = not any(symbol.is_Dummy for symbol in expression.free_symbols)
        if found is None and known <= frozenset().union(*cases) and is_outside and expression.free_symbols:
            self.splits.append((expression, cases))
        return found

    def _function(self, node: sp.Expr, argument: sp.Expr) -> sp.Expr:
        if node.func is sp.Abs:
            if self.region.signs(argument) <= NONPOSITIVE:
                return -argument
            return argument if self._case(argument, NONNEGATIVE, NEGATIVE) else node
        if node.func in (sp.sign, sp.arg, sp.Heaviside, sp.DiracDelta):
            case = self._case(argument, POSITIVE, ZERO, NEGATIVE)
            return node.func(min(case), *node.args[1:]) if case else node
        if node.func in (sp.re, sp.im, sp.conjugate) and self.region.signs(argument) <= REAL:
            return sp.S.Zero if node.func is sp.im else argument
        if node.func in (sp.floor, sp.ceiling):
            return self._step(node, argument)
        if node.func is sp.LambertW and len(node.args) == 1:
            return self._lambert(node, argument)
        if node.func is sp.log and argument.func is sp.LambertW and self.region.signs(argument) <= POSITIVE:
            return self.rewritten(sp.log(argument.args[0])) - argument
        if node.func is sp.log:
            pulled, rest = self._positive_factors(argument)
            return sp.Add(*(power * sp.log(base) for base, power in pulled)) + sp.log(rest)
        if node.func in _OF_RECIPROCAL and 0 not in self.region.signs(argument):
            return self.rewritten(_OF_RECIPROCAL[node.func](1 / argument))
        if node.func is sp.acos:
            return sp.pi / 2 - self.rewritten(sp.asin(argument))
        if node.func is sp.atan2 and self.region.signs(node.args[1]) <= POSITIVE:
            return sp.atan(argument / node.args[1])
        if (node.func, argument.func) in ((sp.asin, sp.sin), (sp.asin, sp.cos), (sp.atan, sp.tan)):
            angle = sp.pi / 2 - argument.args[0] if argument.func is sp.cos else argument.args[0]
            if self.region.signs(sp.pi / 2 - angle) | self.region.signs(sp.pi / 2 + angle) <= NONNEGATIVE:
                return angle
        return node

    def _lambert(self, node: sp.Expr, argument: sp.Expr) -> sp.Expr:
        """W(w e^w) = w on the principal branch, for w ≥ −1."""
        for w in (power.exp for power in argument.atoms(sp.exp)):
            if sp.expand(argument - w * sp.exp(w)) == 0 and self.region.signs(w + 1) <= NONNEGATIVE:
                return w
        return node

    def _step(self, node: sp.Expr, argument: sp.Expr) -> sp.Expr:
        toward = 1 if node.func is sp.floor else -1
        for step in map(sp.Integer, (0, 1, -1, 2, -2)):
            past = toward * (argument - step)
            if self.region.signs(past) <= NONNEGATIVE and self.region.signs(1 - past) <= POSITIVE:
                return step
        return node

    def _extreme(self, node: sp.Expr) -> sp.Expr:
        first, second, *others = node.args
        case = self._case(first - second, NONNEGATIVE, NONPOSITIVE)
        if case is None:
            return node
        kept = first if (case == NONNEGATIVE) == isinstance(node, sp.Max) else second
        return self.rewritten(node.func(kept, *others))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        pulled, rest = self._positive_factors(base)
        return sp.Mul(*(factor ** (power * exponent) for factor, power in pulled)) * rest**exponent

    def _positive_factors(self, expression: sp.Expr) -> tuple[list[tuple[sp.Expr, sp.Expr]], sp.Expr]:
        """Real powers of nonnegative factors, which may leave a root or a logarithm, and what has to stay inside."""
        if expression.is_Add and expression.has(sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh):
            expression = sp.trigsimp(expression)
        pulled, rest = [], sp.S.One
        for factor in sp.Mul.make_args(expression if expression.is_number else in_factors(expression)):
            base, power = (factor, sp.S.One) if factor.is_Rational else factor.as_base_exp()
            case = self._case(base, NONNEGATIVE, NONPOSITIVE) if self.region.signs(power) <= REAL else None
            is_safe = power.is_number or 0 not in self.region.signs(base)  # 0^0 is 1, but 0·log 0 is nothing
            if case == NONNEGATIVE and is_safe:
                pulled.append((base, power))
            elif case == NONPOSITIVE and power.is_Integer:
                pulled.append((-base, power))
                rest *= (-1) ** power
            else:
                rest *= factor
        return pulled, rest

    def _piece(self, piecewise: sp.Piecewise) -> sp.Expr:
        for value, condition in piecewise.args:
            truth = self._truth(condition)
            if truth is None:
                return piecewise
            if truth:
                return self.rewritten(value)
        return sp.nan

    def _truth(self, condition: sp.Basic) -> bool | None:
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            answers = [self._truth(part) for part in condition.args]
            decisive = isinstance(condition, sp.Or)
            return decisive if decisive in answers else None if None in answers else not decisive
        if not isinstance(condition, sp.Rel):
            return None
        if condition.has(sp.oo, -sp.oo) and (condition.lhs - condition.rhs).as_coeff_Add()[0].is_infinite:
            return _compared_with_infinity(condition, self.region.signs)
        allowed = signs.OF_RELATION[condition.rel_op]
        opposite = NONZERO if allowed == ZERO else ZERO if allowed == NONZERO else REAL - allowed
        case = self._case(self.rewritten(condition.lhs) - self.rewritten(condition.rhs), allowed, opposite)
        return None if case is None else case == allowed


def _compared_with_infinity(condition: sp.Rel, signs_of: Callable[[sp.Expr], Signs]) -> bool | None:
    """SymPy writes a ≠ 0 as −∞ < a < ∞ and a ≠ 0."""
    finite = condition.rhs if condition.lhs.is_infinite else condition.lhs
    return bool(condition.xreplace({finite: sp.S.Zero})) if signs_of(finite) <= REAL else None
