"""The rules for integrals, on derivations that are not the paper's. A false line must never hold."""

import pytest
from sympy import (
    E,
    Eq,
    Ge,
    Gt,
    Integral,
    Le,
    Lt,
    Ne,
    Rational,
    Symbol,
    atan,
    cos,
    exp,
    log,
    oo,
    pi,
    sign,
    sin,
    sqrt,
    symbols,
    tan,
)

from derive.calculus import All, At, Average, D, Decays, Field, For, Within, interval, x, y
from derive.methods import (
    argmax,
    argmin,
    by_differentiation,
    by_parts,
    by_reflection,
    by_signs,
    by_substitution,
    extremum,
    maximum,
    minimum,
    period,
)

t, s, k = symbols("t s k", real=True)
a, L = symbols("a L", positive=True)
f, g, T = Field("f", (x,)), Field("g", (x,)), Field("T", (x, t))
LINE, UNIT, ROD = (x, -oo, oo), (x, 0, 1), (x, 0, L)
HEAT = Eq(D(T, t), D(T, x, 2))
COLD = All(Eq(T(0, t), 0), Eq(T(L, t), 0))
KDV = Eq(D(T, t) + 6 * T * D(T, x) + D(T, x, 3), 0)
mean = Average(x)


def eq(left, right):
    return Eq(left, right, evaluate=False)


# The rule, the left side, its true value, and then the lines used.
EQUATIONS = {
    "parts": (by_parts, Integral(f * D(g, x) + g * D(f, x), UNIT), f(1) * g(1) - f(0) * g(0)),
    "self-adjoint": (
        by_parts, Integral(f * D(g, x, 2), UNIT), Integral(g * D(f, x, 2), UNIT),
        All(*(Eq(h(end), 0) for h in (f, g) for end in (0, 1))),
    ),
    "energy of a rod": (by_parts, D(Integral(T**2, ROD), t), -2 * Integral(D(T, x) ** 2, ROD), HEAT, COLD),
    "momentum of KdV": (by_parts, D(Integral(T**2, LINE), t) + 1, 1, KDV, Decays(T, x)),
    "spreading": (by_parts, D(Integral(x**2 * T, LINE), t), 2 * Integral(T, LINE), HEAT, Decays(T, x)),
    "Leibniz": (by_parts, D(Integral(T, (x, 0, t)), t), T(t, t) + Integral(D(T, t), (x, 0, t))),
    "Taylor's remainder": (by_parts, Integral((1 - x) * D(f, x, 2), UNIT), f(1) - f(0) - At(D(f, x), (x,), (0,))),
    "gamma's recurrence": (
        lambda *ids: by_parts(*ids, products=[x ** (a + 1) * exp(-x)]),
        Integral(x ** (a + 1) * exp(-x), (x, 0, oo)), (a + 1) * Integral(x**a * exp(-x), (x, 0, oo)),
    ),
    "a period, shifted": (by_parts, Integral(f, (x, 1, 2)), Integral(f, UNIT), Eq(f(x + 1), f(x))),
    "a shift of the line": (by_parts, Integral(x * f(x - 1), LINE), Integral(x * f, LINE) + Integral(f, LINE)),
    "a difference that dies out": (
        by_parts, Integral(f(x + 1) - f(x), (x, 0, oo)), -Integral(f, UNIT), Decays(f, x),
    ),
    "the order of integration": (
        by_parts, Integral(x * T, UNIT, (t, 0, 2)), Integral(x * T, (t, 0, 2), UNIT),
    ),
    "square": (
        lambda: by_substitution(Eq(x, t**2)), Integral(f, (x, 0, 4)), Integral(2 * t * f(t**2), (t, 0, 2)),
    ),
    "tangent": (
        lambda: by_substitution(Eq(x, tan(t))),
        Integral(f / (1 + x**2), (x, 0, oo)), Integral(f(tan(t)), (t, 0, pi / 2)),
    ),
    "into itself": (
        lambda: by_substitution(Eq(x, pi - x)),
        Integral(x * f(sin(x)), (x, 0, pi)), pi / 2 * Integral(f(sin(x)), (x, 0, pi)),
    ),
    "scaling": (
        lambda: by_substitution(Eq(x, t / a)), Integral(f(a * x), (x, 0, oo)), Integral(f(t), (t, 0, oo)) / a,
    ),
    "Feynman's trick": (lambda: by_differentiation(a, at=0), Integral((x**a - 1) / log(x), UNIT), log(1 + a)),
    "Frullani": (lambda: by_differentiation(a, at=1), Integral((exp(-x) - exp(-a * x)) / x, (x, 0, oo)), log(a)),
    "two arctangents": (lambda: by_differentiation(a, at=1), atan(a) + atan(1 / a), pi / 2),
    "integrating factor": (
        lambda *ids: by_differentiation(x, *ids, at=0, factor=exp(x**2)),
        f, 3 * exp(-(x**2)), Eq(D(f, x), -2 * x * f), Eq(f(0), 3),
    ),
    "even": (by_reflection, Integral(x**2 * f, LINE), 2 * Integral(x**2 * f, (x, 0, oo)), Eq(f(-x), f(x))),
    "odd": (by_reflection, mean(f * g + 1), 1, Eq(f(-x), f(x)), Eq(g(-x), -g(x))),
    "maximum": (extremum, maximum(x * exp(-x), (x, 0, oo)), 1 / E),
    "minimum": (extremum, minimum(x**2 - x * y + 2, (x, 0, 1), (y, 1, 2)), 1),
    "argmax": (extremum, argmax(x * (a - x), (x, 0, a)), a / 2),
    "argmin": (extremum, argmin(x + 4 / x, (x, 1, 5)), 2),
    "period": (extremum, period(sin(2 * x) ** 2 + cos(6 * x), x), pi),
}  # fmt: skip


@pytest.mark.parametrize("name", EQUATIONS)
def test_a_true_equation_holds(name, judge):
    rule, left, right, *lines = EQUATIONS[name]
    outcome = judge(eq(left, right), rule, *lines)
    assert (outcome.verdict, outcome.evidence) == ("holds", "exact"), outcome.detail


@pytest.mark.slow
@pytest.mark.parametrize("name", EQUATIONS)
def test_a_slip_does_not(name, judge):
    rule, left, right, *lines = EQUATIONS[name]
    assert not judge(eq(left, 2 * right), rule, *lines)
    assert not judge(Ne(left, right, evaluate=False), rule, *lines)
    if lines:
        assert not judge(eq(left, right), rule, *lines[:-1])


INEQUALITIES = {
    "a square": (Ge(Integral(f**2, UNIT), 0),),
    "a positive integrand": (Gt(Integral(exp(f) * x, UNIT), 0),),
    "by a line": (Lt(Integral(f * (x - 1), UNIT), 0), For(Gt(f, 0), Within(x, interval(0, 1)))),
    "a derivative": (Lt(D(Integral(exp(-a * x) / (1 + x), (x, 0, oo)), a), 0),),
    "monotony": (Gt(a, log(1 + a)),),
    "twice over": (Gt(exp(a), 1 + a + a**2 / 2),),
    "a sign": (eq(sign(Integral(-exp(f), UNIT), evaluate=False), -1),),
}


@pytest.mark.parametrize("name", INEQUALITIES)
def test_an_inequality_holds_and_its_opposite_does_not(name, judge):
    statement, *lines = INEQUALITIES[name]
    assert judge(statement, by_signs, *lines)
    opposite = eq(statement.lhs, 1) if isinstance(statement, Eq) else statement.reversed.func(*statement.args)
    assert not judge(opposite, by_signs, *lines)


TRAPS = {
    "a pole inside the range": (eq(Integral(x**-2, (x, -1, 1)), -2), by_parts),
    "an odd integrand that diverges": (eq(Integral(1 / x, (x, -1, 1)), 0), by_reflection),
    "an odd integrand with a pole": (eq(Integral(f / x, (x, -1, 1)), 0), by_reflection, Eq(f(-x), f(x))),
    "a shift of pieces that diverge": (eq(Integral(f(x + 1) - f(x), LINE), 0), by_parts),  # it is 2 for tanh
    "the same, through a line": (eq(Integral(g, LINE), 0), by_parts, Eq(g, f(x + 1) - f(x))),
    "the same, reflected": (eq(Integral(f(x + 1) - f(x - 1), LINE), 0), by_reflection, Eq(f(-x), -f(x))),
    "Frullani's term, lost at infinity": (eq(Integral((f(2 * x) - f(x)) / x, (x, 0, oo)), 0), by_parts),
    "Frullani's term, lost at a pole": (
        eq(Integral((f(2 * x) - f(x)) / x, UNIT), Integral(f / x, (x, 1, 2))), by_parts,
    ),
    "an order of integration that matters": (  # the sides are ±π/4 for f = 1
        eq(*(Integral(f * (x**2 - y**2) / (x**2 + y**2) ** 2, (u, 0, 1), (v, 0, 1)) for u, v in ((x, y), (y, x)))),
        by_parts,
    ),
    "a substitution that folds": (
        eq(Integral(f, UNIT), Integral(2 * t * f(t**2), (t, -1, 1))), lambda: by_substitution(Eq(x, t**2)),
    ),
    "a substitution with a pole": (
        eq(Integral(1 / (1 + x**2), (x, -1, 1)), -Integral(1 / (1 + t**2), (t, -1, 1))),
        lambda: by_substitution(Eq(x, 1 / t)),
    ),
    "a jump between the place and the point": (
        eq(atan(k) + atan(1 / k), pi / 2), lambda: by_differentiation(k, at=1),
    ),
    "an integrating factor that diverges": (
        For(eq(f, 0), Gt(x, 0)),
        lambda *ids: by_differentiation(x, *ids, at=0, factor=exp(-Integral(1 / s, (s, 0, x)))),
        Eq(x * D(f, x), f), Eq(f(0), 0),
    ),
    "a line outside its range": (eq(Integral(f, (x, 0, 2)), 0), by_parts, For(Eq(f, 0), Within(x, interval(0, 1)))),
    "decay that an exponential outruns": (
        eq(Integral(D(exp(x) * f, x), (x, 0, oo)), -f(0)), by_parts, Decays(f, x),
    ),
    "a square that may vanish": (Gt(Integral(f**2, UNIT), 0), by_signs),
    "a range that may run downwards": (Ge(Integral(f**2, (x, 0, k)), 0), by_signs),
    "a local maximum": (eq(maximum(x**3 - 3 * x, (x, -2, 3)), 2), extremum),
    "a maximum in two places": (eq(argmax(x**2, (x, -1, 1)), 1), extremum),
    "a multiple of the period": (eq(period(sin(x) ** 2, x), 2 * pi), extremum),
    "the least for the greatest": (eq(minimum(sqrt(sin(x) ** 2 + cos(y) ** 2)), sqrt(2)), extremum),
}  # fmt: skip


@pytest.mark.parametrize("name", TRAPS)
def test_a_familiar_fallacy_does_not_hold(name, judge):
    assert not judge(*TRAPS[name])


def test_a_wrong_value_is_refuted(judge):
    assert judge(eq(Integral(x * exp(x), UNIT), Rational(9, 10)), by_parts).verdict == "refuted"
    assert judge(Le(maximum(2 * sin(x) * cos(y)), 1), extremum).verdict == "refuted"


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: by_substitution(x),
        lambda: by_differentiation(Symbol("n", integer=True), at=0),
        lambda: maximum(x, (x, 0)),
    ],
)
def test_a_misused_rule_says_so_at_once(misuse):
    with pytest.raises((ValueError, TypeError)):
        misuse()
