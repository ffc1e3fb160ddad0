"""A syntax tree as a SymPy expression.

SymPy computes 9**9**9 or gamma(10**9) in full as soon as it is written, so sizes are checked before each node is
built. Functions keep SymPy's conventions: principal branches, and the parameter m = k² in the elliptic integrals.
Only `cbrt` differs: it is the real cube root.
"""

from collections.abc import Callable, Mapping

import sympy

from numerics.errors import InputError
from numerics.grammar import limits, names
from numerics.grammar.names import quoted
from numerics.grammar.tree import Call, Constant, Generic, Node, Number, Variable, written
from numerics.grammar.values import check_size, exact_value

_CONSTANTS = {name: getattr(sympy, "E" if name == "e" else name) for name in (*names.CONSTANTS, "nan")}
_RENAMED: dict[str, Callable[..., sympy.Expr]] = {
    "add": sympy.Add,
    "multiply": sympy.Mul,
    "power": sympy.Pow,
    "negate": lambda value: -value,
    "invert": lambda value: 1 / value,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "log2": lambda value: sympy.log(value, 2),
    "log10": lambda value: sympy.log(value, 10),
    "cbrt": lambda value: sympy.sign(value) * sympy.cbrt(sympy.Abs(value)),
    "if_positive": lambda margin, yes, no: sympy.Piecewise((yes, margin > 0), (no, True)),
    "if_zero": lambda margin, yes, no: sympy.Piecewise((yes, sympy.Eq(margin, 0)), (no, True)),
}
_LARGEST_ARGUMENT = {
    **dict.fromkeys(("exp", "erfc", *names.HYPERBOLIC), limits.EXPONENT),
    **dict.fromkeys(("gamma", "factorial", "binomial", "zeta", "polygamma", "beta"), limits.FACTORIAL),
    **dict.fromkeys((*names.POLYNOMIALS, "loggamma", "digamma", "trigamma"), limits.FACTORIAL),
}
_UNEVALUATED = (sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit, sympy.Derivative)


def build(node: Node, symbols: Mapping[str, sympy.Symbol]) -> sympy.Expr:
    """A formula without derivatives, integrals, sums or limits, with each variable taken from `symbols`."""
    match node:
        case Number(value, _):
            return sympy.Rational(value.numerator, value.denominator)
        case Constant(name):
            return _CONSTANTS[name]
        case Variable(name):
            return symbols[name]
        case Generic(name, arguments):
            return sympy.Function(name, real=True)(*(build(argument, symbols) for argument in arguments))
    if not isinstance(node, Call):
        raise InputError(f"{quoted(written(node))} is not read here: write out its result")
    if (exact := exact_value(node)) is not None:
        return sympy.Rational(exact.numerator, exact.denominator)
    return apply(node, [build(argument, symbols) for argument in node.arguments])


def apply(node: Call, arguments: list[sympy.Expr]) -> sympy.Expr:
    """The node's operator or function, applied to arguments that are already built."""
    _check_sizes(node, arguments)
    try:
        return (_RENAMED.get(node.head) or getattr(sympy, node.head))(*arguments)
    except (ValueError, TypeError, ArithmeticError) as error:
        raise InputError(f"{quoted(written(node))} has no value") from error


def _check_sizes(node: Call, arguments: list[sympy.Expr]) -> None:
    if node.head == "power":
        base, exponent = arguments
        size = _constant_size(exponent)
        _refuse_above(limits.EXPONENT, size, "exponent", node)
        check_size(int(size * max(_bits(base), _constant_size(base).ceiling().p.bit_length() - 1)), node)
        for inner in base.atoms(sympy.Pow, sympy.exp):
            _refuse_above(limits.EXPONENT, size * _constant_size(inner.exp), "exponent", node)
    elif node.head in _LARGEST_ARGUMENT:
        for argument in arguments:
            _refuse_above(_LARGEST_ARGUMENT[node.head], _constant_size(argument), "argument", node)
            if node.head == "exp" and argument.has(sympy.log):
                check_size(int(_constant_size(argument) * _bits(argument)), node)


def _bits(expression: sympy.Expr) -> int:
    return max(
        (max(abs(number.p), number.q).bit_length() - 1 for number in expression.atoms(sympy.Rational)), default=0
    )


def _constant_size(expression: sympy.Expr) -> sympy.Rational:
    """Roughly the size of the part of a sum that is a plain number, and 0 if there is none."""
    terms = [term for term in sympy.Add.make_args(expression) if term.is_number and not term.has(*_UNEVALUATED)]
    sizes = [abs(term if term.is_Rational else term.evalf(5)) for term in terms]
    return sum((sympy.Rational(size) for size in sizes if size.is_Rational or size.is_Float), sympy.S.Zero)


def _refuse_above(limit: int, size: sympy.Rational, what: str, node: Node) -> None:
    if size > limit:
        raise InputError(f"the {what} in {quoted(written(node))} is past the limit of {limit} in size")
