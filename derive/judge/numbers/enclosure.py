"""Rigorous evaluation of a formula as typed, at python-flint's current precision.

SymPy has no part in it, so neither its simplifications nor its mistakes can enter. Finite sums and products,
derivatives of analytic formulas, and integrals of bounded functions over finite ranges are enclosed; other calculus
raises `Unsettled`.
"""

import math
from collections.abc import Callable, Mapping

from flint import acb, arb, ctx, fmpq

from derive.judge.numbers import functions
from derive.judge.numbers.functions import NO_VALUE, Value
from derive.judge.numbers.sequences import widened
from numerics.grammar.question import infinity_sign
from numerics.grammar.tree import (
    CHOICES,
    Call,
    Constant,
    Derivative,
    Node,
    Number,
    Ranged,
    Variable,
    free_variables,
    walk,
    written,
)

Values = Mapping[str, Value]
MAX_TERMS = 20_000
_RADIUS_BITS = 16  # Cauchy's estimate of a derivative is made on a disc of radius 2^(−16)
_CONSTANTS: dict[str, Callable[[], arb | acb]] = {
    "pi": arb.pi,
    "e": arb.const_e,
    "I": lambda: acb(0, 1),
    "oo": arb.nan,
    "nan": arb.nan,
    "EulerGamma": arb.const_euler,
    "Catalan": arb.const_catalan,
}


class Unsettled(Exception):
    """No value could be found for a derivative, integral, sum or limit. It may or may not have one."""

    def __init__(self, node: Node, reason: str = "could not be evaluated numerically") -> None:
        super().__init__(f"{written(node)} {reason}")
        self.node = node


class Diverges(Unsettled):
    """The evaluation runs away: to `sign`·∞, or, when `sign` is 0, in no one direction."""

    def __init__(self, node: Node, sign: int) -> None:
        super().__init__(node, "appears to diverge" if sign else "appears to diverge, or to oscillate without decay")
        self.sign = sign


class Enclosure:
    """Evaluates trees to balls that are certain to contain the true value."""

    def value(self, node: Node, values: Values) -> Value:
        match node:
            case Number(number, _):
                return fmpq(number.numerator, number.denominator)
            case Constant(name):
                return acb(_CONSTANTS[name]())
            case Variable(name):
                return values[name]
            case Call(_, arguments):
                return self.call(node, [self.value(argument, values) for argument in arguments], values)
            case Ranged("Sum" | "Product") if not infinity_sign(node.lower) and not infinity_sign(node.upper):
                return self._finite_series(node, values)
        return self.calculus(node, values)

    def ball(self, node: Node, values: Values) -> acb:
        return acb(self.value(node, values))

    def call(self, node: Call, arguments: list[Value], values: Values) -> Value:
        return functions.apply(node.head, arguments)

    def calculus(self, node: Node, values: Values) -> Value:
        if isinstance(node, Ranged) and node.head == "integrate":
            return enclose_integral(node, self.ball(node.lower, values), self.ball(node.upper, values), values)
        if isinstance(node, Derivative):
            return self._derivative(node, values)
        raise Unsettled(node)

    def _derivative(self, node: Derivative, values: Values) -> Value:
        """A forward difference is a mean of the derivative, so it errs by at most order × step × the next one."""
        if node.variable not in values:
            return functions.apply("multiply", [fmpq(int(node.order == 0)), self.value(node.body, values)])
        order, centre = node.order, values[node.variable]
        bound = Continuation().bound(Derivative(node.body, node.variable, order + 1), values)
        bits = ctx.prec + _RADIUS_BITS * (order + 2)
        step = fmpq(1, 2**bits)
        with ctx.workprec(ctx.prec + (bits + 2) * order):
            places = [functions.apply("add", [centre, k * step]) for k in range(order + 1)]
            samples = [self.ball(node.body, {**values, node.variable: place}) for place in places]
            difference = sum(((-1) ** (order - k) * math.comb(order, k) * s for k, s in enumerate(samples)), acb(0))
            derivative = widened(difference / step**order, order * step * bound)
        if not derivative.is_finite():
            raise Unsettled(node)
        return derivative

    def index(self, series: Ranged, end: Node, values: Values) -> int:
        """An end of the range of a sum or product."""
        value = self.value(end, values)
        if isinstance(value, fmpq) and value.q == 1:
            return int(value.p)
        if isinstance(value, acb) and value.is_exact() and abs(value) < 2**50 and value.contains_integer():
            return int(float(value.real))
        raise Unsettled(series, "has an end that is not a whole number")

    def _finite_series(self, node: Ranged, values: Values) -> Value:
        first, last = self.index(node, node.lower, values), self.index(node, node.upper, values)
        if last < first - 1:
            raise Unsettled(node, "runs backwards, and conventions differ on what that means")
        if last - first >= MAX_TERMS:
            raise Unsettled(node, f"has more than {MAX_TERMS} terms")
        head = "add" if node.head == "Sum" else "multiply"
        total: Value = fmpq(int(node.head == "Product"))
        for index in range(first, last + 1):
            total = functions.apply(head, [total, self.value(node.body, {**values, node.variable: fmpq(index)})])
        return total


class Continuation(Enclosure):
    """Evaluates on complex balls of real variables, and gives no value unless the formula is analytic there."""

    def __init__(self, *variables: str) -> None:
        self.variables = set(variables)

    def calculus(self, node: Node, values: Values) -> Value:
        if not isinstance(node, Derivative) or node.variable not in values:
            raise Unsettled(node)
        reach = arb(0, self.bound(node, values))
        return acb(reach, reach)

    def bound(self, node: Derivative, values: Values) -> arb:
        """Cauchy's bound on the size of a derivative, at every point within half the radius."""
        radius, centre = arb(2) ** -_RADIUS_BITS, acb(values[node.variable])
        is_piecewise = any(isinstance(part, Call) and part.head in functions.PIECEWISE for part in walk(node.body))
        if is_piecewise and not centre.imag.contains(0):
            raise Unsettled(node)
        disc = {**values, node.variable: centre + acb(arb(0, radius), arb(0, radius))}
        size = Continuation(node.variable, *self.variables).ball(node.body, disc).abs_upper()
        if not size.is_finite():
            raise Unsettled(node)
        return (size * math.factorial(node.order) * (2 / radius) ** node.order).abs_upper()

    def call(self, node: Call, arguments: list[Value], values: Values) -> Value:
        if node.head in functions.PIECEWISE and not self._is_fixed(node, values):
            on_line = {**values, **{name: acb(acb(values[name]).real) for name in self.variables}}
            deciding = slice(1 if node.head in CHOICES else None)
            are_real = all(Enclosure().ball(part, on_line).imag.is_zero() for part in node.arguments[deciding])
            are_finite = all(acb(argument).is_finite() for argument in arguments[deciding])
            return functions.continued(node.head, arguments) if are_real and are_finite else NO_VALUE
        if functions.avoids_cuts(node.head, arguments) or self._is_fixed(node, values):
            return functions.apply(node.head, arguments)
        return NO_VALUE

    def _is_fixed(self, node: Call, values: Values) -> bool:
        varying = node.arguments[0] if node.head == "power" else node
        return not self.variables & free_variables(varying)


def enclose_integral(node: Ranged, lower: acb, upper: acb, values: Values, evaluations: int = 3000) -> acb:
    """The integral from `lower` to `upper`, by Arb's Gauss–Legendre quadrature. The ball may be wide."""
    is_plain = all(
        isinstance(part, Number | Constant | Variable | Call) or (isinstance(part, Ranged) and part.head != "integrate")
        for part in walk(node.body)
    )
    if not is_plain or not all(end.is_finite() and end.imag.is_zero() for end in (lower, upper)):
        raise Unsettled(node)
    plain, analytic = Enclosure(), Continuation(node.variable)

    def integrand(x: acb, must_be_analytic: bool) -> acb:
        try:
            return (analytic if must_be_analytic else plain).ball(node.body, {**values, node.variable: x})
        except Unsettled:
            return NO_VALUE

    if not all(integrand(end, False).is_finite() for end in (lower, upper)):
        raise Unsettled(node)
    integral = acb.integral(integrand, lower, upper, eval_limit=evaluations)
    if not integral.is_finite():
        raise Unsettled(node)
    return integral
