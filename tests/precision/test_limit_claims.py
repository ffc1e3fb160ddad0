"""The claims about the limits of Z follow from the lines before them, and say what the numerics compute."""

import pytest
import sympy as sp

import numerics
from derive.calculus import definitions
from derive.findings import derivation
from derive.judge import relations
from derive.kernel import Verdict
from derive.kernel.examination import examine
from derive.methods import value_of
from derive.paper.notation import Pe, St, alpha, beta, soward, upsilon
from numerics.normalisation.asymptotic import approximate_diffusivity, approximate_Z


def value(id, point):
    (law, _), *others = relations(derivation[id].accepted)
    names = definitions(*(line for line, _ in others))
    constants = {upsilon: float(numerics.upsilon()), soward: float(numerics.soward())}
    return value_of(law.rhs, names | constants, at=point).value


@pytest.mark.parametrize(
    ("id", "form", "at"), [("C6", "C6", 7), ("heavy-series", "C6+1", 7), ("C7", "C7", -7), ("light-series", "C7+3", -7)]
)
def test_each_computed_form_is_the_one_that_was_checked(id, form, at):
    assert value(id, {alpha: at}) == pytest.approx(float(approximate_Z(at, form).text), rel=1e-14)


@pytest.mark.parametrize(("id", "density"), [("5.1", "1/3"), ("5.2", "5/2")])
def test_each_limiting_diffusivity_is_the_one_that_was_checked(id, density):
    checked = value(id, {Pe: 300, St: sp.Rational(1, 10), beta: sp.Rational(density)})
    assert checked == pytest.approx(float(approximate_diffusivity(300, "1/10", density).text), rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("earlier", "later"), [("4.11a", "inner-integral"), ("C1", "C2"), ("C4", "C6"), ("1.5", "5.1"), ("4.12", "C1")]
)
def test_a_line_no_longer_holds_once_an_earlier_one_is_doubled(earlier, later):
    line = derivation[earlier].accepted
    with sp.evaluate(False):
        changed = derivation.restated(earlier, line.func(line.lhs, 2 * line.rhs))
    assert not examine(changed, later, derivation[later].accepted)


@pytest.mark.slow
def test_c4_does_not_follow_from_c3_as_printed():
    changed = derivation.restated("C3", derivation["C3"].statement)
    assert not examine(changed, "C4", derivation["C4"].statement)


def test_a_true_form_that_is_not_the_derived_one_is_not_refuted():
    printed = derivation["C1"].statement
    (limits,) = (integral.limits[0] for integral in printed.atoms(sp.Integral))
    shorter = printed.xreplace({limits: sp.Tuple(limits[0], 0, sp.S.Half)})
    assert examine(derivation, "C1", shorter).verdict is Verdict.UNDECIDED
