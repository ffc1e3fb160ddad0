"""Between SymPy's expressions and the grammar's syntax trees, which are what the evaluator reads."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import fmpz
from sympy.core.function import AppliedUndef

from derive.calculus import At, Quoted, big_o
from numerics.grammar import names
from numerics.grammar.tree import Call, Constant, Derivative, Generic, Limit, Node, Number, Ranged, Variable

_CONSTANTS = {getattr(sp, "E" if name == "e" else name): name for name in (*names.CONSTANTS, "nan")}
_RANGED = {sp.Integral: "integrate", sp.Sum: "Sum", sp.Product: "Product"}
_HEADS = {sp.Add: "add", sp.Mul: "multiply", sp.Abs: "abs", sp.Min: "min", sp.Max: "max"}
_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq, "!=": sp.Ne, "and": sp.And}
# Functions that the grammar lacks, in terms of those that it has.
_REWRITTEN: dict[Any, Any] = {
    sp.Heaviside: lambda x, at_zero: sp.Piecewise((1, x > 0), (at_zero, sp.Eq(x, 0)), (0, True)),
    sp.KroneckerDelta: lambda i, j: sp.Piecewise((1, sp.Eq(i, j)), (0, True)),
    sp.Mod: lambda a, b: a - b * sp.floor(a / b),
    sp.frac: lambda a: a - sp.floor(a),
    sp.RisingFactorial: lambda a, n: sp.binomial(a + n - 1, n) * sp.factorial(n),
    sp.FallingFactorial: lambda a, n: sp.binomial(a, n) * sp.factorial(n),
    sp.harmonic: lambda n, m=1: sp.digamma(n + 1) + sp.EulerGamma if m == 1 else sp.zeta(m) - sp.zeta(m, n + 1),
    sp.fibonacci: lambda n: (sp.GoldenRatio**n - sp.cos(sp.pi * n) * sp.GoldenRatio**-n) / sp.sqrt(5),
    sp.dirichlet_eta: lambda s: -sp.polylog(s, -1, evaluate=False),
    sp.UnevaluatedExpr: lambda inside: inside,
    type(sp.GoldenRatio): lambda: (1 + sp.sqrt(5)) / 2,
}


class Untranslatable(Exception):
    """The expression holds something that the judge does not know. The message names it."""


def name_of(symbol: sp.Symbol) -> str:
    return f"{symbol.name}_{symbol.dummy_index}" if symbol.is_Dummy else symbol.name


def tree(expression: Any, known: Mapping[Any, str] | None = None) -> Node:
    """The tree of an evaluated scalar. `known` gives the variable that stands for a subexpression."""
    known = known or {}

    def of(part: Any) -> Node:
        return tree(part, known)

    def within(body: Any, bound: sp.Symbol) -> tuple[Node, str]:
        """The body, and a name for its variable that no other symbol in it has."""
        outside = {key: name for key, name in known.items() if bound not in key.free_symbols}
        taken = {name_of(symbol) for symbol in body.free_symbols - {bound}} | set(outside.values())
        name = next(name for primes in range(len(taken) + 1) if (name := bound.name + "'" * primes) not in taken)
        return tree(body, outside | {bound: name}), name

    if expression in known:
        return Variable(known[expression])
    if expression in _CONSTANTS:
        return Constant(_CONSTANTS[expression])
    match expression:
        case sp.Symbol():
            return Variable(name_of(expression))
        case sp.Number() if expression.is_extended_negative:
            return Call("negate", (of(-expression),))
        case sp.Integer():
            return Number(Fraction(expression.p), str(fmpz(expression.p)))
        case sp.Rational() | sp.Float():
            top, bottom = sp.Rational(expression).as_numer_denom()
            return Call("multiply", (of(top), Call("invert", (of(bottom),))))
        case sp.exp():
            return Call("exp", (of(expression.exp),))
        case sp.Pow():
            base, exponent = expression.args
            return Call("invert", (of(base),)) if exponent == -1 else Call("power", (of(base), of(exponent)))
        case sp.Piecewise():
            node: Node = Constant("nan")
            for value, condition in reversed(expression.args):
                node = _choice(condition, of(value), node, known)
            return node
        case sp.Integral() | sp.Sum() | sp.Product() if len(expression.limits[-1]) == 3:
            *inner, (variable, lower, upper) = expression.limits
            body = expression.func(expression.function, *inner) if inner else expression.function
            return Ranged(_RANGED[expression.func], *within(body, variable), of(lower), of(upper))
        case sp.Limit():
            body, variable, point, side = expression.args
            return Limit(*within(body, variable), of(point), str(side))
        case sp.Derivative() if all(v.is_Symbol and n.is_Integer for v, n in expression.variable_count):
            node = of(expression.expr)
            for variable, order in expression.variable_count:
                node = Derivative(node, known.get(variable) or name_of(variable), int(order))
            return node
        case AppliedUndef():
            return Generic(expression.name, tuple(map(of, expression.args)))
    if expression.func in _REWRITTEN:
        try:
            return of(_REWRITTEN[expression.func](*expression.args))
        except TypeError:
            raise Untranslatable(expression.func.__name__) from None
    head = _HEADS.get(expression.func, expression.func.__name__)
    least, most = names.FUNCTIONS.get(head, (1, 0))
    is_known = least <= len(expression.args) <= most and getattr(sp, head, None) is expression.func
    if expression.func in _HEADS or (is_known and head not in names.CALCULUS):
        return Call(head, tuple(map(of, expression.args)))
    raise Untranslatable(head)


def _choice(condition: Any, yes: Node, no: Node, known: Mapping[Any, str]) -> Node:
    match condition:
        case sp.true | sp.false:
            return yes if condition else no
        case sp.Not():
            return _choice(condition.args[0], no, yes, known)
        case sp.And():
            return _choice(condition.args[0], _choice(sp.And(*condition.args[1:]), yes, no, known), no, known)
        case sp.Or():
            return _choice(condition.args[0], yes, _choice(sp.Or(*condition.args[1:]), yes, no, known), known)
        case sp.Rel() if condition.has(sp.oo, -sp.oo):
            pass
        case sp.Eq():
            return Call("if_zero", (tree(condition.lhs - condition.rhs, known), yes, no))
        case sp.Gt() | sp.Lt():
            return Call("if_positive", (tree(condition.gts - condition.lts, known), yes, no))
        case sp.Rel():
            return _choice(condition.negated, no, yes, known)
    raise Untranslatable(str(condition))


def is_plain(expression: sp.Expr) -> bool:
    """Whether it is made of known functions alone, with no calculus left to do."""
    try:
        tree(expression)
    except Untranslatable:
        return False
    return not expression.has(*_RANGED, sp.Limit, sp.Derivative, AppliedUndef)


def expression(node: Node, symbols: Mapping[str, Any] | None = None) -> Any:
    """The tree as a formula of a claim, with nothing worked out. A name that `symbols` lacks is real.

    A decimal is `Quoted`. Beyond the grammar, a call may be Subs(body, variable, point), O(scale), or
    Piecewise(value, condition, ...), whose conditions are calls of a relation or of "and", or the constant "true".
    """
    symbols = symbols or {}

    def of(part: Node) -> Any:
        match part:
            case Number(value, text):
                return Quoted(text) if "." in text else sp.Rational(value.numerator, value.denominator)
            case Constant(name):
                return getattr(sp, "E" if name == "e" else name)
            case Variable(name):
                return symbols[name] if name in symbols else sp.Symbol(name, real=True)
            case Derivative(body, variable, order):
                return sp.Derivative(of(body), (of(Variable(variable)), order), evaluate=False) if order else of(body)
            case Ranged(head, body, variable, lower, upper):
                operator = next(kind for kind, name in _RANGED.items() if name == head)
                return operator(of(body), (of(Variable(variable)), of(lower), of(upper)))
            case Limit(body, variable, point, side):
                return sp.Limit(of(body), of(Variable(variable)), of(point), side)
            case Generic(name, arguments):
                return sp.Function(name, real=True)(*map(of, arguments))
        return _call(part.head, [of(argument) for argument in part.arguments])

    with sp.evaluate(False):
        return of(node)


def _call(head: str, arguments: list[Any]) -> Any:
    first = arguments[0]
    match head:
        case "negate":
            return sp.S.NegativeInfinity if first == sp.oo else sp.Mul(-1, first)
        case "invert" | "power":
            return sp.Pow(first, arguments[1] if head == "power" else -1)
        case "log" | "log2" | "log10" if len(arguments) > 1 or head != "log":
            return sp.log(first) / sp.log(arguments[1] if head == "log" else sp.Integer(head[3:]))
        case "cbrt":
            return sp.sign(first) * sp.Abs(first) ** sp.Rational(1, 3)
        case "Subs":
            return At(first, arguments[1:2], arguments[2:])
        case "O":
            return big_o(first)
        case "Piecewise":
            pieces = zip(arguments[::2], arguments[1::2], strict=True)
            return sp.Piecewise(*pieces, evaluate=False)
    known = _RELATIONS | {name: kind for kind, name in _HEADS.items()}
    return (known.get(head) or (getattr(sp, head) if head in names.FUNCTIONS else sp.Function(head)))(*arguments)
