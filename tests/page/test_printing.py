"""Formulas print as on paper, and as text they mean what the objects mean."""

import re

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from derive.calculus import All, Apply, Asymptotic, D, Field, For, Vector, blank, d_by_d, dot, grad, latex, x, y
from derive.calculus.plain import plain

a, b, Pe, k = sp.symbols("a b Pe k", positive=True)
u, n = Field("u", (x, y), rank=1), Field("n", (x, y), rank=1)
psi, f = Field("psi", (x, y)), sp.Function("f")

with sp.evaluate(False):
    AS_TYPED = [
        (b - a, "b - a"),
        (a - (b + x), r"a - \left(b + x\right)"),
        (sp.sin(x) * sp.sin(y), r"\sin x \sin y"),
        (sp.sin(x) * y, r"\sin\left(x\right) y"),
        (sp.cos(x) ** 2 * sp.cos(2 * y), r"\cos^{2} x \cos\left(2 y\right)"),
        (2 * a * Pe ** sp.Rational(-1, 2), r"2 a\,\mathrm{Pe}^{-1/2}"),
        (a * 2 * 3, r"a \times 2 \times 3"),
        ((-a) ** 2, r"\left(-a\right)^{2}"),
        ((a**b) ** x, r"\left(a^{b}\right)^{x}"),
        (D(psi, x) ** 2, r"\left(\partial_{x} \psi\right)^{2}"),
        (d_by_d(psi, x), r"\frac{\mathrm{d}\psi}{\mathrm{d}x}"),
        (d_by_d(a * psi, x), r"\frac{\mathrm{d}}{\mathrm{d}x} \left(a \psi\right)"),
        (sp.UnevaluatedExpr(a + b) * x, r"\left(a + b\right) x"),
        (sp.EulerGamma * sp.E * sp.Symbol("xdot"), r"\gamma_{\mathrm{E}} \mathrm{e} \dot{x}"),
        (sp.exp(-x), r"\mathrm{e}^{-x}"),
        (sp.exp(x / a), r"\exp\left(\frac{x}{a}\right)"),
        (sp.Integral(x + a, (x, 0, 1)), r"\int_{0}^{1} \mathrm{d}x\, \left(x + a\right)"),
        (sp.Integral(x, (x, 0, 1)) * a, r"\left(\int_{0}^{1} \mathrm{d}x\, x\right) a"),
        (sp.Integral(x, (x, 0, y), (y, 0, 1)), r"\int_{0}^{1} \mathrm{d}y \int_{0}^{y} \mathrm{d}x\, x"),
        (dot(n, dot(u, grad(u))), r"\boldsymbol{n} \cdot \left(\boldsymbol{u} \cdot \nabla \boldsymbol{u}\right)"),
    ]


@pytest.mark.parametrize(("formula", "expected"), AS_TYPED, ids=[expected for _, expected in AS_TYPED])
def test_a_statement_keeps_its_order_and_gets_the_brackets_it_needs(formula, expected):
    assert latex(formula) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (D(D(psi, x, 2), y).doit(), r"\partial_{x}^{2} \partial_{y} \psi"),
        (2 * u.doit()[0], r"2 u_{1}"),
        (-Field("u_e", (x, y), rank=1).doit()[1], r"-u_{e,2}"),
        (f(x, y), r"f\left(x, y\right)"),
        (f(x, y) - f(y, x), r"f\left(x, y\right) - f\left(y, x\right)"),
        (2 * f(0, y), r"2 f\left(0, y\right)"),
        (-2 * a**2 / (3 * b), r"-\frac{2 a^{2}}{3 b}"),
        (sp.elliptic_k(1 - k**2), r"K'\left(k\right)"),
        (sp.elliptic_e(k**2), r"E\left(k\right)"),
        (sp.elliptic_k(a), r"K\left(\sqrt{a}\right)"),
    ],
)
def test_a_computed_formula_has_no_raw_sympy_names(formula, expected):
    assert latex(formula, as_typed=False) == expected


def test_plain_text_uses_signs_and_the_names_of_the_calculus():
    assert plain(For(All(sp.Eq(u, Vector(a, b)), Asymptotic(a, b)), x > 0)) == "u = (a, b), a ~ b for x > 0"
    assert plain(Apply(dot(n, grad(blank)), psi, 3)) == "[dot(n, grad(_))]**3(psi)"
    assert plain(D(psi, x, 2).doit(), as_typed=False) == "D(psi, x, 2)"


def _typed(operation, left, right):
    with sp.evaluate(False):
        return [left + right, left - right, left * right, left / right, -left, left**2, left**-1][operation]


def _as_python(text):
    """Read LaTeX arithmetic as a person would: side by side means a product."""
    text = re.sub(r"\\left|\\right", "", text).replace(r"\times", "*").replace(r"\,", " ")
    for _ in range(text.count("{")):
        text = re.sub(r"\^\{([^{}]*)\}", r"**(\1)", text)
        text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
    return re.sub(r"(?<=[\w)]) +(?=[a-z(])", "*", text)


@settings(max_examples=150)
@given(
    st.recursive(
        st.sampled_from([a, b, k, sp.S.One, sp.S(2), sp.S(-3), sp.Rational(2, 3)]),
        lambda parts: st.builds(_typed, st.integers(0, 6), parts, parts),
        max_leaves=7,
    )
)
def test_text_and_latex_read_back_as_the_same_value(formula):
    point = {a: sp.Rational(7, 5), b: sp.Rational(11, 13), k: sp.Rational(17, 3)}
    value = formula.xreplace(point).doit()
    if value.is_finite and not any(power.base.xreplace(point).doit() == 0 for power in formula.atoms(sp.Pow)):
        for text in (plain(formula), *(_as_python(latex(formula, as_typed=typed)) for typed in (True, False))):
            assert sp.sympify(text, {str(name): number for name, number in point.items()}) == value, text
