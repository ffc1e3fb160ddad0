"""Rigorous evaluation of a formula as typed, at python-flint's current precision.

SymPy has no part in it, so neither its simplifications nor its mistakes can enter. Finite sums and products, and
integrals of bounded functions over finite ranges, are enclosed; other calculus raises `Unsettled`.
"""

from collections.abc import Callable, Mapping

from flint import acb, arb, fmpq

from derive.typed import functions
from derive.typed.functions import NO_VALUE, Value
from derive.typed.question import infinity_sign
from numerics.grammar.tree import Call, Constant, Node, Number, Ranged, Variable, free_variables, walk, written

Values = Mapping[str, Value]
MAX_TERMS = 20_000
_CONSTANTS: dict[str, Callable[[], arb | acb]] = {
    "pi": arb.pi,
    "e": arb.const_e,
    "I": lambda: acb(0, 1),
    "oo": arb.nan,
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
        raise Unsettled(node)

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
    """Evaluates on a complex ball of one real variable, and gives no value unless the formula is analytic there."""

    def __init__(self, variable: str) -> None:
        self.variable = variable

    def call(self, node: Call, arguments: list[Value], values: Values) -> Value:
        if node.head in functions.PIECEWISE and not self._is_fixed(node, values):
            on_line = {**values, self.variable: acb(acb(values[self.variable]).real)}
            are_real = all(Enclosure().ball(argument, on_line).imag.is_zero() for argument in node.arguments)
            are_finite = all(acb(argument).is_finite() for argument in arguments)
            return functions.continued(node.head, arguments) if are_real and are_finite else NO_VALUE
        if functions.avoids_cuts(node.head, arguments) or self._is_fixed(node, values):
            return functions.apply(node.head, arguments)
        return NO_VALUE

    def _is_fixed(self, node: Call, values: Values) -> bool:
        varying = node.arguments[0] if node.head == "power" else node
        return self.variable not in free_variables(varying)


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

    integral = acb.integral(integrand, lower, upper, eval_limit=evaluations)
    if not integral.is_finite():
        raise Unsettled(node)
    return integral
