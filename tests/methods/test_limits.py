"""Limits and Laplace's method, on true statements and on false ones. The expansions are those of the DLMF."""

import pytest
import sympy as sp
from sympy import (
    Eq,
    EulerGamma,
    Gt,
    Integral,
    LambertW,
    Lt,
    Ne,
    Rational,
    besseli,
    besselk,
    cos,
    cosh,
    elliptic_e,
    elliptic_k,
    erfc,
    exp,
    factorial,
    gamma,
    log,
    oo,
    pi,
    sin,
    sqrt,
)  # fmt: skip

from derive.calculus import All, Asymptotic, At, D, Field, For, Tends, big_o, little_o
from derive.kernel import Derivation, Given, Section
from derive.methods import Proportional, laplace, limit, localised

n, x, p = sp.symbols("n x p", positive=True)
t, a = sp.symbols("t a", real=True)
f, g, B = Field("f", (x,)), Field("g", (t,)), Field("B")
FAR, NEAR, ORIGIN = [Tends(x, oo)], [Tends(x, 0)], [Tends(t, 0)]


def judged(rule, statement, conditions, line=None, its_conditions=()):
    section = Section("limits")
    section.assume("line", "A line.", line, conditions=its_conditions, reason="It is given.")
    check = rule() if line is None else rule("line")
    section.claim("claim", "A claim.", statement, check=check, conditions=conditions)
    return check(statement, Given(Derivation("limits", section), "claim"))


@pytest.mark.parametrize(
    ("statement", "conditions", "verdict"),
    [
        (Tends(sin(t) / t, 1), ORIGIN, "holds"),
        (Tends(sin(t) / t, 0), ORIGIN, "refuted"),
        (Tends(abs(t) / t, 1), ORIGIN, "refuted"),
        (Tends(abs(t) / t, 1), [*ORIGIN, Gt(t, 0)], "holds"),
        (Tends(sin(t) / t, 1), [], "undecided"),
        (Ne(sin(t) / t, 1), ORIGIN, "undecided"),
        (Tends((1 + a / x) ** x, exp(a)), FAR, "holds"),
        (Tends((a * x + 1) / (a * x + 2), 1), FAR, "undecided"),
        (Tends(exp(-a * x), 0), FAR, "undecided"),
        (Asymptotic(a * x + 1, a * x), FAR, "undecided"),
        (Asymptotic(a * x + 1, a * x), [*FAR, Ne(a, 0)], "holds"),
        (Asymptotic((a - 1) * x + 1, (a - 1) * x), [*FAR, Gt(a, 1)], "holds"),
        (Asymptotic(sin(a * x), a * x), NEAR, "holds"),
        (Eq(x, big_o(a * x)), FAR, "undecided"),
        (Tends(exp(-(a - 1) * x), 0), [*FAR, Gt(a, 1)], "holds"),
        (Tends(exp(-(a - 1) * x), 0), [*FAR, Lt(a, 1)], "refuted"),
        (Tends(log(log(x)), oo), FAR, "holds"),
        (Tends(log(x), oo), NEAR, "refuted"),
        (Tends(sin(x), 0), FAR, "undecided"),
        (Tends(sin(x) / x, 0), FAR, "holds"),
        (Tends(p / x, 0), [*FAR, Tends(p, oo)], "undecided"),
        (Tends(f, 0), FAR, "undecided"),
        (Tends(abs(t) / t, 1), ["t → 0", "from above"], "undecided"),
        (Tends(abs(t) / t, 1), ["t → 0", "t > 0"], "holds"),
        (Asymptotic(cos(t), 1 - t**2 / 2 + t**4 / 24), ORIGIN, "holds"),
        (Asymptotic(cos(t), 1 - t**2 / 2 + t**4 / 12), ORIGIN, "refuted"),
        (Asymptotic(log(x), x - 1), [Tends(x, 1)], "holds"),
        (Asymptotic(2 * log(x), x - 1), [Tends(x, 1)], "refuted"),
        (Asymptotic(cosh(x), exp(x) / 2), FAR, "holds"),
        (Asymptotic(erfc(x), exp(-(x**2)) / (x * sqrt(pi))), FAR, "holds"),
        (Asymptotic(elliptic_k(1 - x**2), log(4 / x) + x**2 * (log(4 / x) - 1) / 4), NEAR, "holds"),
        (Asymptotic(elliptic_e(1 - x**2), 1 + x**2 * (log(4 / x) - Rational(1, 2)) / 2), NEAR, "holds"),
        (Asymptotic(elliptic_e(1 - x**2), 1 + x**2 * (log(4 / x) - 1) / 2), NEAR, "refuted"),
        (Asymptotic(LambertW(x), log(x) - log(log(x)) + log(log(x)) / log(x)), FAR, "holds"),
        (Asymptotic(LambertW(x), log(x) + log(log(x))), FAR, "refuted"),
        (Asymptotic(Integral(log(t) / (1 + t), (t, 0, x)), x * log(x) - x), NEAR, "holds"),
        (Eq(exp(t), 1 + t + big_o(t**2)), ORIGIN, "holds"),
        (Eq(exp(t), 1 + t + little_o(t**2)), ORIGIN, "refuted"),
        (Eq(exp(t), 1 + t + big_o(t**3)), ORIGIN, "refuted"),
        (Eq(sin(t), t * (1 + big_o(t**2))), ORIGIN, "holds"),
        (Proportional(sqrt(p * x + 1), sqrt(x)), FAR, "holds"),
        (Proportional(sqrt(p * x + 1), x), FAR, "refuted"),
        (All(Asymptotic(sqrt(x + 1), sqrt(x) * (1 + B / x)), Eq(B, Rational(1, 2))), FAR, "holds"),
        (All(For(Tends(exp(t), 0), Tends(t, -oo)), For(Tends(exp(t), 0), Tends(t, oo))), [], "refuted"),
    ],
    ids=str,
)
def test_a_limit(statement, conditions, verdict):
    outcome = judged(limit, statement, conditions)
    assert (outcome.verdict, outcome.formal) == (verdict, False), outcome


@pytest.mark.parametrize(
    ("line", "statement", "conditions", "verdict"),
    [
        (Asymptotic(f, x), Asymptotic(f**2 + x, x**2), FAR, "holds"),
        (Asymptotic(f, x), Asymptotic(f, 2 * x), FAR, "refuted"),
        (Asymptotic(f, x), Asymptotic(log(f), log(x)), FAR, "holds"),
        (Asymptotic(f, x), Asymptotic(exp(f), exp(x)), FAR, "undecided"),
        (Asymptotic(f, x), Tends(exp((f - x) ** 2), 1), FAR, "undecided"),
        (Asymptotic(f, x), Tends(f - x, 0), FAR, "undecided"),
        (Asymptotic(f, x), Tends(f - x, 1), FAR, "undecided"),
        (Asymptotic(f, x), Asymptotic(f, x), NEAR, "undecided"),
        (Asymptotic(f, x), Asymptotic(f(1 / x), 1 / x), NEAR, "holds"),
        (Asymptotic(f, x), Asymptotic(f(x + 1), x + 1), FAR, "undecided"),
        (Asymptotic(f, x + 1), Asymptotic(exp(f), exp(x + 1)), FAR, "holds"),
        (Eq(f, x + big_o(1)), Tends(f - x, 0), FAR, "undecided"),
        (Eq(f, x + big_o(1)), Eq(f**2, x**2 + big_o(x)), FAR, "holds"),
        (For(Eq(f, x), Gt(x, 1)), Tends(f, 0), NEAR, "undecided"),
        (For(Eq(f, x), Gt(x, 1)), Tends(1 / f, 0), FAR, "holds"),
    ],
    ids=str,
)
def test_no_more_is_drawn_from_a_line_than_it_says(line, statement, conditions, verdict):
    outcome = judged(limit, statement, conditions, line, FAR)
    assert outcome.verdict == verdict, outcome


def test_a_condition_in_words_binds_a_line_until_an_assumption_extends_it():
    def verdict(check, conditions):
        section = Section("limits")
        section.assume("line", "A line.", Asymptotic(f, x), conditions=["x → ∞", "in calm weather"], reason="Given.")
        section.assume("storms", "It holds in storms too.", reason="It is hoped.", formal=True)
        section.claim("claim", "A claim.", Tends(1 / f, 0), check=check, conditions=conditions)
        return check(Tends(1 / f, 0), Given(Derivation("limits", section), "claim")).verdict

    assert verdict(limit("line"), FAR) == "undecided"
    assert verdict(limit("line"), [*FAR, "in calm weather"]) == "holds"
    assert verdict(limit("line", extended={"line": "storms"}), FAR) == "holds"
    assert verdict(limit("line", extended={"line": "line"}), FAR) == "undecided"


def test_a_wrong_limit_from_sympy_is_not_believed(monkeypatch):
    monkeypatch.setattr(sp, "limit", lambda *_: sp.S.Zero)
    assert judged(limit, Tends(sp.atan(3 * x), 1), FAR).verdict == "undecided"


def half_line(integrand):
    return Integral(integrand, (t, 0, oo))


@pytest.mark.parametrize(
    ("integral", "form", "verdict"),
    [
        (half_line(exp(-x * t) / (1 + t)), 1 / x - 1 / x**2 + 2 / x**3, "holds"),
        (half_line(exp(-x * t) / (1 + t)), 1 / x - 1 / x**2 + 1 / x**3, "refuted"),
        (half_line(exp(-t) / (1 + t / x)), 1 - 1 / x, "holds"),
        (half_line(exp(-x * t) * log(t) / (1 + t)), -(log(x) + EulerGamma) / x, "holds"),
        (half_line(exp(-x * t) * t ** (p - 1) * cos(t)), gamma(p) / x**p, "holds"),
        (half_line(exp(-x * t) * g), g(0) / x + At(D(g, t), [t], [0]) / x**2, "holds"),
        (half_line(exp(-x * t) * g), g(0) / x + g(0) / x**2, "undecided"),
        (Integral(sin(t) ** x, (t, 0, pi)), sqrt(2 * pi / x) * (1 - 1 / (4 * x)), "holds"),
        (Integral(sin(t) ** x, (t, 0, pi / 2)), sqrt(2 * pi / x), "refuted"),
        (Integral(exp(-x * (t**2 - 1) ** 2), (t, -oo, oo)), sqrt(pi / x), "holds"),
        (Integral(exp(-x * t**4) * cos(t), (t, -1, 2)), gamma(Rational(1, 4)) / (2 * x ** Rational(1, 4)), "holds"),
        (Integral(exp(x * t**2), (t, -1, 2)), exp(4 * x) / (4 * x), "holds"),
        (Integral(exp(x * t**2), (t, -1, 2)), exp(x) / (2 * x), "refuted"),
        (Integral(exp(-x * t) / (1 + t), (t, 0, 1)), half_line(exp(-x * t)), "holds"),
        (Integral(exp(-x * (t - a) ** 2), (t, 0, 1)), sqrt(pi / x), "undecided"),
        (half_line(exp(-x * t + t**2)), 1 / x, "undecided"),
        (half_line(exp(-x * t) / t), 1 / x, "undecided"),
        (half_line(exp(-x * t) / (1 - t) ** 2), 1 / x, "undecided"),
        (half_line(sin(x * t) / (1 + t)), 1 / x, "undecided"),
        (sin(1 / x), 1 / x, "undecided"),
    ],
    ids=str,
)
def test_an_integral_by_laplaces_method(integral, form, verdict):
    outcome = judged(laplace, Asymptotic(integral, form), FAR)
    assert (outcome.verdict, outcome.formal) == (verdict, verdict == "holds"), outcome


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "integral", "form"),
    [
        (besselk(0, x), half_line(exp(-x * cosh(t))), sqrt(pi / (2 * x)) * exp(-x) * (1 - 1 / (8 * x))),
        (besseli(0, x), Integral(exp(x * cos(t)), (t, 0, pi)) / pi, exp(x) / sqrt(2 * pi * x) * (1 + 1 / (8 * x))),
        (gamma(x), half_line(t ** (x - 1) * exp(-t)), sqrt(2 * pi / x) * (x / sp.E) ** x * (1 + 1 / (12 * x))),
        (erfc(x), 2 / sqrt(pi) * Integral(exp(-(t**2)), (t, x, oo)), exp(-(x**2)) / (x * sqrt(pi))),
    ],
    ids=str,
)
def test_a_function_from_its_integral(function, integral, form):
    assert judged(laplace, Asymptotic(function, form), FAR, Eq(function, integral))
    assert judged(laplace, Asymptotic(function, 2 * form), FAR, Eq(function, integral)).verdict == "refuted"


@pytest.mark.slow
def test_a_line_is_used_at_other_arguments():
    line = Eq(factorial(n), half_line(t**n * exp(-t)))
    assert judged(laplace, Asymptotic(factorial(2 * x) / factorial(x) ** 2, 4**x / sqrt(pi * x)), FAR, line)


@pytest.mark.parametrize(
    ("integrand", "verdict"),
    [
        (log(t / 2) * exp(-x * t), "holds"),
        (log(t) * exp(-x * t), "undecided"),
        (log(t / 2) * exp(-2 * x * t), "undecided"),
    ],
    ids=str,
)
def test_an_integrand_is_reduced_at_its_peak(integrand, verdict):
    whole = Integral(log(sin(t) / 2) * exp(-x * sin(t)), (t, 0, 1))
    assert judged(localised, Asymptotic(whole, Integral(integrand, (t, 0, 1))), FAR).verdict == verdict
