"""The grammar's operators and functions on exact rationals and on Arb balls.

Branches are principal, as in SymPy. A value that does not exist, or that the precision cannot settle, is a ball that
is not finite. Rationals stay exact as long as they can, so that floor(3x) and 1/(3x − 1) are settled at x = 1/3.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

from flint import acb, arb, fmpq

from numerics.grammar import names
from numerics.grammar.tree import CHOICES

Value = fmpq | acb
NO_VALUE = acb(arb.nan(), arb.nan())
# These are analytic in no complex neighbourhood, though on the real line they are so piecewise.
PIECEWISE = ("abs", "sign", "floor", "ceiling", "min", "max", "cbrt", "re", "im", "arg", "conjugate", "atan2", *CHOICES)
_EXACT_BITS = 400_000


def apply(head: str, arguments: list[Value]) -> Value:
    """The value of an operator or function of the grammar."""
    if head in CHOICES:
        return _chosen(head, *arguments)
    rationals = [argument for argument in arguments if isinstance(argument, fmpq)]
    if len(rationals) == len(arguments) and (exact := _exactly(head, rationals)) is not None:
        return exact
    balls = [acb(argument) for argument in arguments]
    if not all(ball.is_finite() for ball in balls):
        return NO_VALUE
    return _RULES[head](*balls) if head in _RULES else getattr(balls[-1], _METHODS.get(head, head))(*balls[:-1])


def _chosen(head: str, margin: Value, yes: Value, no: Value) -> Value:
    """Where the margin's ball leaves the choice open, the value lies in a ball round both."""
    ball = acb(margin)
    if not ball.is_finite() or (head == "if_positive" and not ball.imag.is_zero()):
        return NO_VALUE
    if ball.real > 0 if head == "if_positive" else ball.is_zero():
        return yes
    if ball.real <= 0 if head == "if_positive" else not ball.contains(0):
        return no
    return acb(yes).union(acb(no))


def _exactly(head: str, values: list[fmpq]) -> Value | None:
    first, last = values[0], values[-1]
    if sum(value.height_bits() for value in values) > _EXACT_BITS:
        return None
    match head:
        case "add":
            return sum(values, fmpq(0))
        case "multiply":
            return math.prod(values, start=fmpq(1))
        case "negate":
            return -first
        case "invert":
            return 1 / first if first else NO_VALUE
        case "power" if last.q == 1 and first.height_bits() * abs(last.p) <= _EXACT_BITS:
            return first ** int(last.p) if first or last >= 0 else NO_VALUE
        case "abs" | "min" | "max":
            return abs(first) if head == "abs" else min(values) if head == "min" else max(values)
        case "floor" | "ceiling":
            return fmpq(first.floor() if head == "floor" else first.ceil())
    return None


def _power(base: acb, exponent: acb) -> acb:
    if base.contains(0) and exponent.imag.is_zero() and exponent.real > 0 and not exponent.real.is_integer():
        reach = arb(0, base.abs_upper() ** exponent.real) if not base.is_zero() else arb(0)
        return acb(reach, reach)
    return base**exponent


def _binomial(top: acb, bottom: acb) -> acb:
    count = bottom.unique_fmpz() if bottom.is_exact() else None
    if count is not None and count <= 10_000:
        return (top - count + 1).rising(count) * (bottom + 1).rgamma() if count >= 0 else acb(0)
    return (top + 1).gamma() * (bottom + 1).rgamma() * (top - bottom + 1).rgamma()


def _lambert(argument: acb, branch: acb | None = None) -> acb:
    index = 0 if branch is None else branch.unique_fmpz() if branch.is_exact() else None
    return NO_VALUE if index is None else argument.lambertw(int(index))


def _real(rule: Callable[..., Any]) -> Callable[..., acb]:
    """A rule that has a value only for real arguments."""
    return lambda *balls: acb(rule(*(b.real for b in balls))) if all(b.imag.is_zero() for b in balls) else NO_VALUE


def _extreme(pick: Callable[[arb, arb], arb]) -> Callable[..., acb]:
    return _real(lambda *balls: reduce(pick, balls))


_RULES: dict[str, Any] = {
    "add": lambda *balls: sum(balls, acb(0)),
    "multiply": lambda *balls: math.prod(balls, start=acb(1)),
    "negate": lambda z: -z,
    "invert": lambda z: 1 / z,
    "power": _power,
    "log": lambda z, base=None: (
        z.log() if base is None else apply("multiply", [z.log(), apply("invert", [base.log()])])
    ),
    "log2": lambda z: z.log() / arb.const_log2(),
    "log10": lambda z: z.log() / arb.const_log10(),
    "acot": lambda z: acb.pi() / 2 if z.is_zero() else (1 / z).atan(),
    "cbrt": lambda z: z.sgn() * _power(acb(abs(z)), acb(1) / 3),
    "abs": lambda z: acb(abs(z)),
    "sign": lambda z: z.sgn(),
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "arg": lambda z: NO_VALUE if z.contains(0) else acb(z.arg()),
    "atan2": _real(lambda y, x: arb.nan() if x.contains(0) and y.contains(0) else arb.atan2(y, x)),
    "floor": lambda z: acb(z.real.floor(), z.imag.floor()),
    "ceiling": lambda z: acb(z.real.ceil(), z.imag.ceil()),
    "min": _extreme(arb.min),
    "max": _extreme(arb.max),
    "factorial": lambda z: (z + 1).gamma(),
    "binomial": _binomial,
    "LambertW": _lambert,
    "asec": lambda z: (1 / z).acos(),
    "acsc": lambda z: (1 / z).asin(),
    "acoth": lambda z: acb(0, arb.pi() / 2) if z.is_zero() else (1 / z).atanh(),
    "asech": lambda z: (1 / z).acosh(),
    "acsch": lambda z: (1 / z).asinh(),
    "zeta": acb.zeta,
    "elliptic_e": lambda z, m=None: z.elliptic_e() if m is None else acb.elliptic_e_inc(z, m),
    "elliptic_f": acb.elliptic_f,
    "beta": lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    "trigamma": lambda z: z.polygamma(1),
    "airyaiprime": lambda z: z.airy_ai(derivative=1),
    "airybiprime": lambda z: z.airy_bi(derivative=1),
    "hankel1": lambda n, z: z.bessel_j(n) + 1j * z.bessel_y(n),
    "hankel2": lambda n, z: z.bessel_j(n) - 1j * z.bessel_y(n),
    "jn": lambda n, z: (acb.pi() / 2).sqrt() / z.sqrt() * z.bessel_j(n + 0.5),
    "yn": lambda n, z: (acb.pi() / 2).sqrt() / z.sqrt() * z.bessel_y(n + 0.5),
}
# Arb makes the last argument the object, and has its own names.
_METHODS = {
    **{name: name.lower() for name in ("Ei", "Si", "Ci", "Shi", "Chi", "polygamma", "polylog", "expint")},
    **{f"bessel{kind}": f"bessel_{kind}" for kind in "jyik"},
    **{"airyai": "airy_ai", "airybi": "airy_bi", "fresnels": "fresnel_s", "fresnelc": "fresnel_c"},
    **{"loggamma": "lgamma", "uppergamma": "gamma_upper", "lowergamma": "gamma_lower"},
    **{"legendre": "legendre_p", "assoc_legendre": "legendre_p", "laguerre": "laguerre_l", "hermite": "hermite_h"},
    **{"assoc_laguerre": "laguerre_l", "chebyshevt": "chebyshev_t", "chebyshevu": "chebyshev_u"},
    **{"gegenbauer": "gegenbauer_c", "jacobi": "jacobi_p"},
}
MEROMORPHIC = {
    *("add", "multiply", "negate", "invert", "exp", "gamma", "factorial", "binomial", "beta", "digamma", "trigamma"),
    *("erf", "erfc", "erfi", "Si", "Shi", "sinc", "fresnels", "fresnelc", "hermite"),
    *("airyai", "airybi", "airyaiprime", "airybiprime", *names.TRIGONOMETRIC, *names.HYPERBOLIC),
}


def avoids_cuts(head: str, arguments: list[Value]) -> bool:
    """Whether the function is analytic all over the balls, poles apart. Arb's quadrature relies on this."""
    first, last = arguments[0], arguments[-1]
    z = acb(last if head in names.SPECIAL else first)
    off_real, off_imaginary = not z.imag.contains(0), not z.real.contains(0)
    is_whole = isinstance(first, fmpq) and first.q == 1 and len(arguments) > 1
    match head:
        case "besselj" | "besseli" | "polygamma" if is_whole:
            return True
        case "zeta":
            return len(arguments) == 1 or acb(last).real > 0
        case _ if head in names.POLYNOMIALS and head != "assoc_legendre" and is_whole and acb(first).real >= 0:
            return True
        case _ if head in (*names.BESSEL, "Ei", "Ci", "Chi", "loggamma", "expint", "uppergamma", "lowergamma"):
            return off_real or z.real > 0
        case "legendre" | "assoc_legendre" | "chebyshevt" | "chebyshevu":
            return off_real or abs(z.real) < 1
        case "polylog":
            return off_real or z.real < 1
        case "asec" | "acsc" | "acoth" | "asech" | "acsch":
            inner = {"asec": "acos", "acsc": "asin", "acoth": "atanh", "asech": "acosh", "acsch": "asinh"}[head]
            return not z.contains(0) and avoids_cuts(inner, [1 / z])
        case "power":
            return (isinstance(last, fmpq) and last.q == 1) or off_real or z.real > 0
        case "log" | "log2" | "log10" | "sqrt":
            return all(not ball.imag.contains(0) or ball.real > 0 for ball in map(acb, arguments))
        case "asin" | "acos" | "atanh":
            return off_real or abs(z.real) < 1
        case "atan" | "asinh":
            return off_imaginary or abs(z.imag) < 1
        case "acot":
            return off_imaginary
        case "acosh":
            return off_real or z.real > 1
        case "elliptic_k" | "elliptic_e":
            return len(arguments) == 1 and (off_real or z.real < 1)
        case "LambertW":
            return len(arguments) == 1 and (off_real or z.real > -arb(-1).exp())
    return head in MEROMORPHIC


def continued(head: str, arguments: list[Value]) -> Value:
    """The analytic continuation of a `PIECEWISE` function from real arguments, if they lie within one piece."""
    balls = [acb(argument) for argument in arguments]
    z = balls[0]
    sign = 1 if z.real > 0 else -1 if z.real < 0 else 0
    if head in ("abs", "sign") and sign:
        return sign * (z if head == "abs" else acb(1))
    if head in CHOICES and sign:
        return balls[1] if head == "if_positive" and sign > 0 else balls[2]
    if head in ("floor", "ceiling") and (step := z.real.floor() if head == "floor" else z.real.ceil()).is_exact():
        return acb(step)
    if head in ("min", "max"):
        order = 1 if head == "max" else -1
        for ball in balls:
            if all(other is ball or order * (ball.real - other.real) > 0 for other in balls):
                return ball
    return NO_VALUE
