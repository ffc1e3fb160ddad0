"""Look for a point, and for functions to stand in for the generic ones, at which a residual is not zero."""

import random
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import components
from derive.kernel.balls import NotEnclosable, nonzero_value, shown
from derive.kernel.sampling import points
from derive.kernel.verdict import Evidence, Outcome, Witness, refuted

TRANSCENDENTAL_STEPS = (sp.Integral, sp.Sum, sp.Product, sp.Limit)
POINTS = 40
QUADRATURE_POINTS = 3
QUADRATURE_DIGITS = 8


def counterexample(residual: sp.Expr, conditions: Iterable[Any] = ()) -> Outcome | None:
    """A refutation of `residual = 0`, or None if none was found, which proves nothing."""
    by_quadrature = residual.has(*TRANSCENDENTAL_STEPS)
    for functions in _stand_ins(residual):
        concrete = components(residual, functions) if functions else residual
        count = QUADRATURE_POINTS if by_quadrature or functions else POINTS
        for point in islice(points(concrete.free_symbols, conditions), count):
            value = _estimated_nonzero(concrete, point) if by_quadrature else _proved_nonzero(concrete, point)
            if value:
                choices = {f(*chosen.variables): chosen.expr for f, chosen in functions.items()} | point
                evidence = Evidence.NUMERICAL if by_quadrature else Evidence.EXACT
                return refuted(Witness("the two sides differ", residual, choices, value), evidence)
    return None


def _stand_ins(residual: sp.Expr) -> Iterator[dict[Any, sp.Lambda]]:
    """Ever less special choices for the generic functions: sums of one, two, then three exponentials."""
    calls = {call.func: call.args for call in sorted(residual.atoms(AppliedUndef), key=sp.default_sort_key)}
    if not calls:
        yield {}
        return
    chooser = random.Random(0)
    for length in (1, 2, 3):
        functions = {}
        for function, arguments in calls.items():
            plain = all(argument.is_Symbol for argument in arguments) and len(set(arguments)) == len(arguments)
            variables = arguments if plain else sp.symbols(f"s_1:{len(arguments) + 1}", real=True)
            waves = [sp.exp(sum(chooser.choice((-2, -1, 1, 2, 3)) * v for v in variables)) for _ in range(length)]
            body = sum(waves) * (-1 if function(*variables).is_negative else 1)
            functions[function] = sp.Lambda(tuple(variables), body)
        yield functions


def _proved_nonzero(expression: sp.Expr, point: dict[Any, Any]) -> str | None:
    try:
        ball = nonzero_value(expression, point)
    except NotEnclosable:
        return None
    return None if ball is None else shown(ball)


def _estimated_nonzero(expression: sp.Expr, point: dict[Any, Any]) -> str | None:
    estimated = estimate(expression, point)
    if estimated is None:
        return None
    value, error = estimated
    return mpmath.nstr(value, 6) if abs(value) * 10.0**-QUADRATURE_DIGITS > max(error, 1e-20) else None


def estimate(expression: sp.Expr, point: dict[Any, Any]) -> tuple[Any, Any] | None:
    """The value of an expression with integrals or sums in it, and its change between two precisions.

    The second pass also cuts each finite range at its golden section, so that the two share no nodes.
    """
    values = []
    for digits, cut in ((24, False), (36, True)):
        with mpmath.workdps(digits):
            try:
                values.append(_number(expression, {k: _number(v, {}, cut) for k, v in point.items()}, cut))
            except (ArithmeticError, ValueError, TypeError, NameError, NotImplementedError, mpmath.libmp.NoConvergence):
                return None
    return (mpmath.chop(values[1], 1e-17), abs(values[1] - values[0])) if all(map(mpmath.isfinite, values)) else None


def _number(expression: sp.Expr, point: dict[Any, Any], cut: bool) -> Any:
    if expression.has(sp.Limit, sp.Product):
        raise NotImplementedError

    def quad(function: Any, *ranges: Any) -> Any:
        finite = cut and all(mpmath.isfinite(end) for ends in ranges for end in ends)
        return mpmath.quad(function, *([a, a + (b - a) / mpmath.phi, b] if finite else [a, b] for a, b in ranges))

    exact = {symbol: sp.Float(value, mpmath.mp.dps) for symbol, value in point.items()}
    sums = {total: total.subs(exact).evalf(mpmath.mp.dps) for total in expression.atoms(sp.Sum)}
    function = sp.lambdify(list(point), expression.xreplace(sums), [{"quad": quad}, "mpmath"])
    return mpmath.mpmathify(function(*point.values()))
