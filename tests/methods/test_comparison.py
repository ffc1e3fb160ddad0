"""Statements against computed numbers: both sides and the relation are read, and errors decide."""

import math

import pytest
from flint import arb
from sympy import Eq, Ge, Gt, Integral, Lt, Ne, Rational, Symbol, exp, log, oo, pi, sign, sin, sqrt

from derive.calculus import (
    All,
    Approx,
    Asymptotic,
    Chain,
    Field,
    For,
    Operator,
    Quoted,
    Tends,
    Vector,
    Within,
    big_o,
    interval,
)
from derive.kernel import Derivation, Given, Rule, Section, holds, refuted, undecided
from derive.methods import Measured, Sampled, and_so_on, computed, confirmed, measured_order, simulated, value_of

h, t = Symbol("h", positive=True), Symbol("t", real=True)
f, A, B, v = Field("f", (t,)), Field("A"), Field("B"), Field("v", rank=1)
peak = Operator("peak", r"\max @1")
VALUES = {f: math.sin, A: Measured(2.0, 0.001), B: arb(3), v: [1.0, Measured(2.0, 1e-6)], peak(f): lambda: 1.0}


def judged(statement, check, conditions=(), definition=None):
    section = Section("numbers")
    section.assume("definition", "A definition.", definition, reason="It defines.")
    section.claim("line", "A line.", statement, check=check, conditions=conditions, uses=["definition"])
    return check(statement, Given(Derivation("numbers", section), "line"))


@pytest.mark.parametrize(
    ("statement", "options", "verdict", "evidence"),
    [
        (Approx(pi, Quoted("3.142")), {}, "holds", "interval"),
        (Approx(pi, Quoted("3.141")), {}, "refuted", "interval"),
        (Eq(pi, and_so_on(Quoted("3.141"))), {}, "holds", "interval"),
        (Eq(pi, and_so_on(Quoted("3.140"))), {}, "refuted", "interval"),
        (Eq(pi, Quoted("3.142")), {}, "refuted", "interval"),
        (Approx(-Quoted("3.14") * 10**6, -pi * 10**6), {}, "holds", "interval"),
        (Approx(A * B, Quoted("6.0")), {}, "holds", "numerical"),
        (Approx(B * B, Quoted("6.0")), {}, "refuted", "interval"),
        (Approx(A * B, Quoted("6.000")), {}, "undecided", None),
        (Ne(A * B, Quoted("6.0")), {}, "undecided", None),
        (Ne(A, B), {}, "holds", "numerical"),
        (Lt(A, B), {}, "holds", "numerical"),
        (Gt(A, B), {}, "refuted", "numerical"),
        (Ge(A, 2), {}, "undecided", None),
        (Approx(A, B), {}, "undecided", None),
        (Approx(A, B), {"rtol": 0.4}, "holds", "numerical"),
        (Approx(A, B), {"rtol": 0.3}, "refuted", "numerical"),
        (Asymptotic(A, 2), {"rtol": 0.1}, "undecided", None),
        (Chain(A, 2 * B / 3, 2 * peak(f)), {"rtol": 0.01}, "holds", "numerical"),
        (Chain(A, 2 * B / 3, peak(f)), {"rtol": 0.01}, "refuted", "numerical"),
        (Approx(f(1), Quoted("0.841")), {}, "holds", "numerical"),
        (Approx(f(A), Quoted("0.90930")), {}, "undecided", None),
        (Approx(Field("C"), Quoted("1.0")), {}, "undecided", None),
        (Approx(Integral(f, (t, 0, 1)), Quoted("0.46")), {}, "undecided", None),
        (Approx(Integral(exp(-B * t), (t, 0, 1)), Quoted("0.3167")), {}, "holds", ...),
        (Approx(v, Vector(1, 2)), {"rtol": 1e-4}, "holds", "numerical"),
        (Approx(v, Vector(2, 1)), {"rtol": 1e-4}, "refuted", "numerical"),
        (Eq(f, sin(t)), {"rtol": 1e-9, "at": [{t: 0.3}, {t: 2}]}, "holds", "numerical"),
        (Eq(f, t), {"rtol": 1e-3, "at": [{t: 0.01}, {t: 2}]}, "refuted", "numerical"),
        (All(For(Gt(f, 0), Eq(t, 1)), For(Lt(f, 0), Eq(t, 4))), {}, "holds", "numerical"),
        (For(Eq(sign(f), 1), Within(t, interval(0, B))), {}, "holds", "numerical"),
        (For(Eq(sign(f), 1), Within(t, interval(0, 2 * B))), {}, "refuted", "numerical"),
        (For(Gt(f, 0), Gt(t, 0)), {"at": [{t: -1}, {t: 1}]}, "holds", "numerical"),
        (For(Gt(f, 0), Gt(t, 0)), {"at": {t: -1}}, "undecided", None),
    ],
    ids=str,
)
def test_a_statement_against_computed_values(statement, options, verdict, evidence):
    outcome = judged(statement, computed(VALUES, **options))
    assert outcome.verdict == verdict, outcome
    assert evidence in (..., outcome.evidence)


def test_a_name_with_no_value_takes_its_definition():
    assert judged(Approx(A, Quoted("1.414")), computed(), definition=Eq(A, sqrt(2))).evidence == "interval"
    assert judged(Approx(A, Quoted("1.414")), computed(), definition=Eq(A, sqrt(3))).verdict == "refuted"
    assert judged(Approx(h, Quoted("1.414")), computed(), definition=Eq(h, h**2)).verdict == "undecided"


def test_values_see_the_point_of_the_conditions():
    check = computed(lambda given, at: {A: at[h] ** 2})
    assert judged(Approx(A, Quoted("9.0")), check, [Eq(h, 3)])
    assert "h has no value" in judged(Approx(A, Quoted("9.0")), check).detail


def test_computations_that_disagree_decide_nothing():
    assert judged(Approx(A, Quoted("2.0")), computed({A: 2.01}, {A: 1.99}))
    assert judged(Approx(A, Quoted("2.0")), computed({A: 2.01}, {A: 2.2})).verdict == "undecided"


def test_errors_pass_through_a_formula():
    assert value_of(A**2, VALUES) == pytest.approx((4, 0.004), rel=1e-3)


@pytest.mark.parametrize(
    ("statement", "control", "verdict"),
    [
        (Approx(A / B, Rational(1, 2)), 1, "holds"),
        (Approx(A / B, Rational(47, 100)), 1, "holds"),  # 0.05 away: twice the half-width in quadrature is 0.0557
        (Approx(A / B, Rational(46, 100)), 1, "refuted"),
        (Approx(B / A, Rational(1, 2)), 1, "refuted"),
        (Approx(A / B, Rational(1, 2)), 0.55, "undecided"),
        (Ne(A / B, Rational(1, 2)), 1, "undecided"),
        (Approx(pi, 3), 1, "undecided"),
    ],
    ids=str,
)
def test_a_statement_against_a_simulation(statement, control, verdict):
    check = simulated({A: Sampled(1.04, 0.04), B: Sampled(2.0, 0.08)}, control=control)
    assert judged(statement, check).verdict == verdict


def central_difference(given, at):
    return {A: (math.exp(at[h]) - math.exp(-at[h])) / (2 * at[h])}


@pytest.mark.parametrize(
    ("statement", "error", "verdict"),
    [
        (Asymptotic(A, 1), h**2, "holds"),
        (Asymptotic(A, 1), None, "holds"),
        (Asymptotic(A, 1), h, "undecided"),
        (Asymptotic(A, 2), h**2, "refuted"),
        (Asymptotic(A, h), h**2, "refuted"),
        (Asymptotic(1 + 1 / log(h), 1), h, "undecided"),
        (Asymptotic(1 + h, 1 + h), h, "undecided"),
        (Tends(A, 1), h**2, "holds"),
        (Tends(A, 0), None, "refuted"),
        (Eq(A, 1 + h**2 / 6 + big_o(h**4)), None, "holds"),
        (Eq(A, 1 + big_o(h)), None, "holds"),
        (Eq(A, 1 + h**2 / 5 + big_o(h**4)), None, "refuted"),
        (All(Asymptotic(A, 1 + B * h**2), Eq(B, Rational(1, 6))), h**4, "holds"),
        (All(Asymptotic(A, 1 + B * h**2), Eq(B, Rational(1, 5))), h**4, "undecided"),
        (Ne(A, 1), h**2, "undecided"),
    ],
    ids=str,
)
def test_a_measured_order(statement, error, verdict):
    check = measured_order(central_difference, along={h: (0.2, 0.1, 0.05)}, error=error)
    assert judged(statement, check, [Tends(h, 0)]).verdict == verdict


def test_the_points_must_go_towards_the_limit_that_is_named():
    check = measured_order(central_difference, along={h: (0.2, 0.1, 0.05)})
    assert "towards" in judged(Asymptotic(A, 1), check, [Tends(h, oo)]).detail


@pytest.mark.parametrize(
    ("argument", "measurement", "verdict"),
    [
        (holds("exact"), holds("numerical"), "holds"),
        (holds("exact"), refuted("no"), "undecided"),
        (holds("exact"), undecided("unknown"), "undecided"),
        (refuted("no"), holds("numerical"), "undecided"),
        (undecided("unknown"), holds("numerical"), "undecided"),
        (undecided("unknown"), refuted("no"), "refuted"),
        (refuted("no"), refuted("no"), "refuted"),
    ],
)
def test_a_confirmed_verdict_needs_both_checks(argument, measurement, verdict):
    check = confirmed(Rule("one", lambda *_: argument), Rule("other", lambda *_: measurement))
    assert judged(Eq(A, 1), check).verdict == verdict
