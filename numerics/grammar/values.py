"""Numbers, from text or from Python, read exactly.

Rational arithmetic is done in fractions. Anything else, such as π or √2, is enclosed with Arb, which is imported only
then. A Python float is read as the shortest decimal that names it, so 0.1 is one tenth.
"""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from numerics.errors import InputError
from numerics.grammar import limits, names
from numerics.grammar.names import quoted
from numerics.grammar.parser import parse
from numerics.grammar.tree import Call, Constant, Node, Number, written

if TYPE_CHECKING:
    from flint import arb

_EXACT_BITS = math.ceil(limits.EXACT_DIGITS * math.log2(10))
_ARB_METHODS = {*names.TRIGONOMETRIC, *names.HYPERBOLIC, "exp", "log", "sqrt", "gamma", "erf", "erfc"}
_ARB_METHODS |= {"asin", "acos", "atan", "asinh", "acosh", "atanh"}


def read_number(value: object, name: str, digits: int = 50) -> Fraction:
    """A finite real number: exact if it is rational arithmetic, and otherwise good to `digits` significant digits.

    `name` opens the message of the `InputError` raised for anything else.

    >>> read_number("−1.5e3/7", "alpha")
    Fraction(-1500, 7)
    """
    try:
        read = _read(value)
        return read if isinstance(read, Fraction) else _approximate(read, digits)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_ball(value: object, name: str) -> "arb":
    """A rigorous enclosure of the number, at python-flint's current precision."""
    read_number(value, name)
    read = _read(value)
    return _ball(Number(read, "") if isinstance(read, Fraction) else read)


def read_float(value: object, name: str) -> float:
    """The nearest float64. A number that would overflow, or underflow to zero, is refused."""
    return float(read_in_float_range(value, name))


def read_in_float_range(value: object, name: str) -> Fraction:
    """As `read_float`, but not yet rounded."""
    number = read_number(value, name)
    if number and not Fraction(1, 10**307) <= abs(number) <= 10**308:
        raise InputError(f"{name}: the size of the number is outside the range from 1e-307 to 1e308")
    return number


def read_integer(value: object, name: str) -> int:
    """A whole number of at most 100 digits, which may be written as 1e3."""
    number = read_number(value, name, digits=200)
    if abs(number) >= 10**100:
        raise InputError(f"{name}: the number has more than 100 digits")
    if number.denominator != 1:
        raise InputError(f"{name} must be a whole number, not {float(number):.15g}")
    return number.numerator


def exact_value(node: Node) -> Fraction | None:
    """The value of a tree of rational arithmetic, or None for any other tree."""
    if isinstance(node, Number):
        return node.value
    if not isinstance(node, Call):
        return None
    values = [value for argument in node.arguments if (value := exact_value(argument)) is not None]
    if len(values) < len(node.arguments):
        return None
    match node.head, values:
        case "add" | "multiply", [total, *rest]:
            for value in rest:
                total = total + value if node.head == "add" else total * value
                check_size(_bits(total), node)
            return total
        case "negate", [value]:
            return -value
        case "invert", [value]:
            return _power(value, -1, node.arguments[0])
        case "power", [base, exponent] if exponent.denominator == 1:
            return _power(base, exponent.numerator, node)
    return None


def check_size(bits: int, node: Node) -> None:
    """Refuse to form a number of this many bits if it is past the limit."""
    if bits > _EXACT_BITS:
        raise InputError(f"{quoted(written(node))} needs more than {limits.EXACT_DIGITS} digits, which is the limit")


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length()) - 1


def _power(base: Fraction, exponent: int, node: Node) -> Fraction:
    if base == 0 and exponent < 0:
        raise InputError("division by zero")
    check_size(_bits(base) * abs(exponent), node)
    return base**exponent


def _read(value: Any) -> Fraction | Node:
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        if not mantissa and exponent:
            raise InputError(f"{value} is not a finite number")
        if abs(exponent) > _EXACT_BITS:
            raise InputError(f"the number needs more than {limits.EXACT_DIGITS} digits, which is the limit")
        return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise InputError(f"expected a real number or text, not {type(value).__name__}")
    text = str(value)
    if text.strip().lstrip("+-−").lower() in ("nan", "inf", "infinity", "oo", "∞"):
        raise InputError(f"{text.strip()[-9:]} is not a finite number")
    tree = parse(text, variables=())
    exact = exact_value(tree)
    return tree if exact is None else exact


def _approximate(tree: Node, digits: int) -> Fraction:
    from flint import ctx

    wanted = math.ceil(digits * math.log2(10)) + 4
    for spare in (64, 512, 4096):
        with ctx.workprec(wanted + spare):
            ball = _ball(tree)
            if ball.is_finite() and ball.rel_accuracy_bits() >= wanted:
                mantissa, exponent = map(int, ball.mid().man_exp())
                check_size(abs(exponent), tree)
                return mantissa * Fraction(2) ** exponent
    if ball.is_finite() and ball.contains(0):
        raise InputError(f"{quoted(written(tree))} cannot be told from zero")
    raise InputError(f"{quoted(written(tree))} is not a finite real number, or is too large to evaluate")


def _ball(node: Node) -> "arb":
    from flint import arb, fmpq

    if (exact := exact_value(node)) is not None:
        return arb(fmpq(exact.numerator, exact.denominator))
    if isinstance(node, Constant):
        constants = {"pi": arb.pi, "e": arb.const_e, "EulerGamma": arb.const_euler, "Catalan": arb.const_catalan}
        return constants.get(node.name, arb.nan)()
    if not isinstance(node, Call):
        raise InputError(f"{quoted(written(node))} cannot be used in a number")
    match node.head, [_ball(argument) for argument in node.arguments]:
        case "add", balls:
            return sum(balls, arb(0))
        case "multiply", balls:
            return math.prod(balls, start=arb(1))
        case "negate", [ball]:
            return -ball
        case "invert", [ball]:
            return 1 / ball
        case "power", [base, exponent]:
            return base**exponent
        case "abs", [ball]:
            return abs(ball)
        case "log2" | "log10", [ball]:
            return ball.log() / arb(int(node.head[3:])).log()
        case head, [ball] if head in _ARB_METHODS:
            return getattr(ball, head)()
    raise InputError(f"{quoted(written(node))} cannot be used in a number")
