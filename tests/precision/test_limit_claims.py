"""The claims about the limits of Z follow from the lines before them, and say what the numerics compute."""

import pytest
import sympy as sp
from flint import arb

from derive.calculus import components, definitions
from derive.calculus.statements import parts
from derive.kernel import Verdict, holds, refuted, undecided
from derive.kernel.balls import enclose
from derive.kernel.runner import examine
from derive.paper import derivation
from derive.paper.checks.laplace import barrier, euler_integral
from derive.paper.checks.second_witness import confirmed, tends_to
from derive.paper.notation import Pe, St, alpha, beta, soward
from derive.paper.notation_of_limits import x
from numerics.constants import soward_ball
from numerics.normalisation.asymptotic import approximate_diffusivity, approximate_Z
from numerics.normalisation.integral import upsilon_ball

CONSTANTS = {barrier: upsilon_ball(100), components(soward): soward_ball(100)}


def value_of(id, point):
    statement = derivation[id].accepted
    formula = components(next(parts(statement)).rhs, definitions(statement) if id == "heavy-series" else {})
    return enclose(formula, CONSTANTS | point).real


@pytest.mark.parametrize(
    ("id", "form", "at"), [("C6", "C6", 7), ("heavy-series", "C6+1", 7), ("C7", "C7", -7), ("light-series", "C7+3", -7)]
)
def test_each_computed_form_is_the_one_that_was_checked(id, form, at):
    assert abs(value_of(id, {alpha: at}) / arb(approximate_Z(at, form).text) - 1) < 1e-14


@pytest.mark.parametrize(("id", "density"), [("5.1", "1/3"), ("5.2", "5/2")])
def test_each_limiting_diffusivity_is_the_one_that_was_checked(id, density):
    checked = value_of(id, {Pe: 300, St: sp.Rational(1, 10), beta: sp.Rational(density)})
    assert abs(checked / arb(approximate_diffusivity(300, "1/10", density).text) - 1) < 1e-14


@pytest.mark.parametrize(
    ("earlier", "later"),
    [("4.12", "C1"), ("4.12", "C7"), ("4.11a", "inner-integral"), ("C1", "C2"), ("C4", "C6"), ("1.5", "5.2")],
)
def test_a_line_no_longer_holds_once_an_earlier_one_is_doubled(earlier, later):
    line = derivation[earlier].accepted
    with sp.evaluate(False):
        changed = derivation.restated(earlier, line.func(line.lhs, 2 * line.rhs))
    assert not examine(changed, later, derivation[later].accepted)


def test_c4_does_not_follow_from_c3_as_printed():
    changed = derivation.restated("C3", derivation["C3"].statement)
    assert not examine(changed, "C4", derivation["C4"].statement)


def test_a_true_form_that_is_not_the_derived_one_is_not_refuted():
    printed = derivation["C1"].statement
    (limits,) = (integral.limits[0] for integral in printed.atoms(sp.Integral))
    shorter = printed.xreplace({limits: sp.Tuple(limits[0], 0, sp.S.Half)})
    assert examine(derivation, "C1", shorter).verdict is Verdict.UNDECIDED


@pytest.mark.parametrize(
    ("exact", "measured", "verdict"),
    [
        (holds("exact"), holds("numerical"), Verdict.HOLDS),
        (holds("exact"), refuted("no"), Verdict.UNDECIDED),
        (holds("exact"), undecided("unknown"), Verdict.UNDECIDED),
        (refuted("no"), holds("numerical"), Verdict.UNDECIDED),
        (undecided("unknown"), holds("numerical"), Verdict.UNDECIDED),
        (refuted("no"), refuted("no"), Verdict.REFUTED),
    ],
)
def test_a_verdict_needs_both_witnesses(exact, measured, verdict):
    assert confirmed(exact, measured).verdict is verdict


def test_a_wrong_limit_from_sympy_is_not_believed(monkeypatch):
    monkeypatch.setattr(sp, "limit", lambda *_: sp.S.One)
    assert tends_to(2 + 1 / x, x, sp.S.One).verdict is Verdict.UNDECIDED


@pytest.mark.parametrize(
    ("integrand", "value"),
    [
        (x**2 * sp.exp(-2 * x), sp.Rational(1, 4)),
        (sp.exp(-x) * sp.log(x) ** 2, sp.EulerGamma**2 + sp.pi**2 / 6),
        (sp.exp(-x) / x, sp.oo),
        (sp.sqrt(x), sp.oo),
        (sp.exp(-x) / (1 + x), None),
        (sp.exp(-(x**2)), None),
    ],
)
def test_euler_integrals(integrand, value):
    assert euler_integral(integrand) == value
