"""Which steps hold, which raise an alarm, and which must do neither."""

import pytest
import sympy as sp

from derive.judge import estimate
from derive.manuscript.judging.table import looked_up


def last(check, text):
    return check(text if r"\[" in text or r"\begin{a" in text else rf"\[ {text} \]")[-1]


HOLD = {
    r"(a - b)(a + b) = a^2 - b^2": (),
    r"\sqrt{4 x^2} = 2x": ("x > 0",),
    r"\int_0^\infty x e^{-ax}\,dx = \frac{1}{a^2}": ("a > 0",),
    r"\int_{-\infty}^{\infty} e^{-x^2 + bx}\,dx = \sqrt{\pi}\, e^{b^2/4}": (),
    r"\int x e^x\,dx = (x - 1) e^x + C": (),
    r"\sum_{k=1}^n (2k - 1) = n^2": ("n integer", "n > 0"),
    r"\sum_{i=1}^n c (x_i - 1) = c \sum_{j=1}^n x_j - nc": ("n integer", "n > 0"),
    r"\frac{d}{dx} f(x^2) = 2x f'(x^2)": (),
    r"\pdv{(\rho u)}{x} = \rho \pdv{u}{x} + u \frac{\partial\rho}{\partial x}": (),
    r"(1 \pm x)(1 \mp x) = 1 - x^2": (),
    r"(1 + 2i)^2 = -3 + 4i": (),
    r"\frac{1}{1 - x} = 1 + x + O(x^2)": ("x → 0", "x > 0"),
    r"\frac{200}{3} = 6.67 \times 10^{1}": (),
    r"\cos n\pi = (-1)^n": ("n integer",),
    r"Let $y = x e^{2x}$. Then \[ y' - 2y = e^{2x}. \]": (),
    r"\[ p V = n R T \] and so \[ V = \frac{nRT}{p} \]": ("p != 0",),
    r"\[ q^2 - 5q + 6 = 0 \] or \[ (q - 2)(q - 3) = 0 \]": (),
    r"\[ 2 K = m v^2, \] where $K = m v^2 / 2$.": (),
    r"u + v = 2 \Rightarrow \begin{cases} w = 1 \\ 3u = 6 - 3v \end{cases}": (),
}


@pytest.mark.parametrize(("text", "conditions"), HOLD.items())
def test_a_true_step_holds_with_the_conditions_that_it_needs(check, text, conditions):
    ruling = last(check, text).ruling
    assert (ruling.verdict, ruling.conditions) == ("holds", conditions)


SLIPS = {
    r"(x - 3)^2 = x^2 + 6x + 9": "(x - 3)^2 = x^2 - 6*x + 9",
    r"(u + v)^2 = u^2 + uv + v^2": "(u + v)^2 = u^2 + 2*u*v + v^2",
    r"\frac{d}{dt} \sin 3t = 3 \sin 3t": "diff(sin(3*t), t) = 3*cos(3*t)",
    r"\int_0^L x^2\,dx = \frac{L^3}{2}": "integrate(x^2, (x, 0, L)) = L^3/3",
    r"\frac{1}{a} - \frac{1}{b} = \frac{b - a}{a a}": "1/a - 1/b = (b - a)/(b*a)",
    r"(a + b t) e^{3t} = a e^t + b t e^{3t}": "(a + b*t)*e^(3*t) = a*e^(3*t) + b*t*e^(3*t)",
    r"\int_{\infty}^{\infty} e^{-x^2}\,dx = \sqrt{\pi}": "integrate(e^(-x^2), (x, -oo, oo)) = sqrt(pi)",
    r"For $k > 0$, \[ k \int_0^\infty x e^{kx}\,dx = \frac{1}{k} \]": "k*integrate(x*e^(-k*x), (x, 0, oo)) = 1/k",
    r"\[ w = e^{(a + i b) t} \] so \[ w = e^{at} (\cos bt + i \cos bt) \]": "w = e^(a*t)*(cos(b*t) + i*sin(b*t))",
    r"\sum_{i=1}^n (x_i - m) = \sum_{i=1}^n x_i + n m": "Sum(x_i - m, (i, 1, n)) = Sum(x_i, (i, 1, n)) - n*m",
    r"\[ y = a e^{2t} \sin 3t \] \[ y' = 2a e^{2t} \sin 3t - 3a e^{2t} \cos 3t \]": (
        "y' = 2*a*e^(2*t)*sin(3*t) + 3*a*e^(2*t)*cos(3*t)"
    ),
    r"12 \times 13 = 165": "12*13 = 156",
    r"\cos h = 1 - \frac{h^2}{3} + O(h^4)": "cos(h) = 1 - h^2/2 + O(h^4)",
    r"\[ 2(z - 1) = a z \quad\Rightarrow\quad z = \frac{2}{2 + a} \]": "z = 2/(2 - a)",
    r"\[ E = (a + b)^2 - 2ab + c k^3 \] and so \[ E = a^2 - b^2 + c k^3 \]": "E = a^2 + b^2 + c*k^3",
    r"\[ y = \sqrt{1 + t^2} \label{y} \] By \eqref{y}, \[ \frac{dy}{dt} = \frac{2t}{y} \]": "diff(y, t) = t/y",
}


@pytest.mark.parametrize(("text", "mended"), SLIPS.items())
def test_a_slip_is_refuted_with_a_witness_and_a_repair_that_holds(check, text, mended):
    ruling = last(check, text).ruling
    assert (ruling.verdict, ruling.suggestion["text"]) == ("refuted", mended)
    assert ruling.witness["value"]
    if r"\[" not in text:
        assert last(check, ruling.suggestion["latex"]).ruling.verdict == "holds"


def test_an_identity_in_x_is_not_solved_for_one_of_its_waves(check):
    text = r"""\[ (2a + b) \cos x + (a - b) \sin x = 3 \cos x \] So $a - b = 0$, $a = 1$ and $b = 1$, and
    \[ y = a \cos x + b \sin x = -\cos x + \sin x \]"""
    assert last(check, text).ruling.suggestion["text"] == "a*cos(x) + b*sin(x) = cos(x) + sin(x)"


def test_wrong_arithmetic_needs_no_repair(check):
    ruling = last(check, r"\sqrt{2} + \sqrt{3} = \pi").ruling
    assert (ruling.verdict, ruling.suggestion) == ("refuted", None)


NEITHER = [
    r"x^2 - x - 1 = 0",
    r"f(x + y) = f(x) + f(y)",
    r"g(-t) = -g(t)",
    r"a + b = 2a",
    r"\frac{v}{c} = 1",
    r"(x - y)(x + y) = 0",
    r"2x + 3x = 5",
    r"m_1 u_1 + m_2 u_2 = m_1 v_1 + m_2 u_2",
    r"u_{n+1} - u_n = u_n - u_{n-1}",
    r"1 - e^2 = 0.75",
    r"\log 1000 = 3",
    r"1.414 \times 1.732 = 2.450",
    r"\frac{1000}{3} = 333",
    r"\int_{-1}^1 \frac{dx}{x^2} = -2",
    r"(x + 1)^2 = x^2 + x + 1 \quad \text{at } x = x_0",
    r"5 + 4 = 2 \quad \text{in this field}",
    r"\[ 2 + 2 = 5, \] which is a contradiction.",
    r"Solve \[ (x + 1)^2 = x^2 - 2x + 1. \]",
    r"For matrices, \[ A B = B A. \]",
    r"\[ x + 2y = 3 \\ 2x - 4y = 6 \]",
    r"Take $y = e^{kx}$. Another equation is \[ y'' + k^2 y = 0. \]",
    r"\[ a b = 0 \] and so \[ a c = 0 \]",
    r"Earlier $a = 0$, $b = 0$ and $c = 0$. \[ w = 5 k \] A new line is \[ a e^{2x} + b e^{-x} + c = 0 \]",
    r"At $x = 0$ it vanishes. Then \[ \sin x + x^2 = x \cos x. \]",
    r"\[ w'' + 2 w = 0 \label{w} \] Try $w = e^{kx}$, and $k = 0$. So by \eqref{w} \[ w = A \sin x + B e^{2x} \]",
    r"\[ w'' + 2 w = 0 \label{w} \] Try $w = e^{kx}$, and $k = 0$. So by \eqref{w} \[ w = 7 w'' \]",
    r"\[ m = \frac{k (k + 1)}{c^2} \] so that \[ m = \frac{k (k + 1)}{c^2} \int_0^\infty \rho(x; k, c)\,dx \]",
    r"\[ H = \langle \ln p(x) - \ln q(x) \rangle \] and so \[ H = \langle \ln (1 + x^2) - 2 x + x^3 \rangle \]",
    # A name is defined anew, for another model.
    r"\[ p(x) = \frac{k w^k (1 - w)}{x (1 + c)} \] The second law is \[ p(x) = \frac{k^2 w^k (1 - w)}{x (1 + c)} \]",
    r"\[ J = \sum_i \ln (1 + q_i) \] Adding weights gives \[ J = \sum_i c_i \ln (1 + q_i) \]",
    r"\[ \ln G = \ln \frac{a}{b} \] Elsewhere it is defined as \[ \ln G = \frac12 \ln (1 + \frac{a^2}{b^2}) \]",
    r"\[ A = \sum_i \frac{z_i (a - 1)}{1 + s a + t b} = 0 \] \[ B = \sum_i \frac{z_i (b - 1)}{1 + s a + t b} = 0 \]",
    # What was said of one case does not bind another.
    r"A clear sky has $R = 0$. With clouds, \[ R = \frac{(m + 1)(m - 1) e^t}{(m + 1)^2 e^t - (m - 1)^2} \]",
    r"When full, $w = w_s$. In general \[ S = \frac{w - w_r}{w_s - w_r} = \frac{1}{1 + c h} \]",
    r"One class has $p = 0$. For the rest, \[ T = \frac{Q(k)}{Q(0)} = \frac{Q(k)}{1 - p} \]",
    r"""\begin{align} g &= s y & \text{if } y < h \\ g &= \frac{s}{k} \ln \frac{y}{h} + s h & \text{if } y > h
    \end{align}""",
    r"The iteration starts from \[ (\delta (\delta q))^0 = 0 \]",
]


@pytest.mark.parametrize("text", NEITHER)
def test_a_model_or_an_equation_to_solve_neither_holds_nor_alarms(check, text):
    assert {one.ruling.verdict for one in check(text if r"\[" in text else rf"\[ {text} \]")} <= {
        "undecided",
        "assumed",
    }


@pytest.mark.parametrize(
    "formula",
    [
        r"\int_0^\infty e^{kx}\,dx = -\frac{1}{k}",
        r"\frac{k}{\sqrt{k^2 + 1}} = -\frac{1}{\sqrt{1 + 1/k^2}}",
        r"\sqrt{(b - k)^2 + 4bk} = -b - k",
        r"\int_k^b |x|\,dx = \frac{k^2}{2} + \frac{b^2}{2}",
    ],
)
def test_a_step_that_is_true_for_a_negative_variable_alarms_only_if_that_is_ruled_out(check, formula):
    unstated = last(check, formula)
    assert unstated.is_suspect
    assert unstated.ruling.detail.endswith("k < 0 is meant")
    assert last(check, rf"For $k > 0$ and $b > 0$, \[ {formula} \]").ruling.verdict == "refuted"


def test_a_slip_that_breaks_two_steps_is_reported_once(check):
    checked = check("\\begin{align} S &= (a + 1)^2 - 1 \\\\\n &= a^2 + 3a \\\\\n &= a (a + 2) \\end{align}")
    assert [one.ruling.verdict for one in checked] == ["assumed", "refuted", "undecided"]
    assert checked[1].ruling.suggestion["slip"] == "3*a should be 2*a"
    assert checked[2].ruling.detail == "it is broken by the slip at main.tex:2"


def test_a_witness_meets_the_equations_that_were_used(check):
    point = last(
        check, r"\[ c^2 = a^2 + b^2 \quad\Rightarrow\quad \frac{c}{a^2 - b^2} = \frac{1}{c} \]"
    ).ruling.witness["point"]
    first, second, third = (sp.sympify(point[name].replace("^", "**")) for name in "abc")
    assert sp.simplify(first**2 + second**2 - third**2) == 0


def test_comments_settle_steps(check):
    checked = check(
        "\\[ \\kappa = 3 w \\label{k} \\]\n\\section{Later}\n"
        "\\[ \\kappa^2 = 9 w^2 \\]\n"
        "\\[ 2 \\kappa = 6 w \\] % derive: uses k\n"
        "\\[ |s - 1| = 1 - s \\] % derive: assume s < 1\n"
        "% derive: define\n\\[ 2 q = 1 + q^2 \\]\n"
        "\\[ 1 + 1 = 3 \\] % derive: skip\n"
    )
    assert [one.ruling.verdict for one in checked[1:]] == ["undecided", "holds", "holds", "assumed", "assumed"]
    assert checked[2].uses == ("main.tex:1",)


x, a = sp.symbols("x a", real=True)


@pytest.mark.parametrize(
    ("formula", "needs"),
    [
        (sp.Integral(x**2 * sp.exp(-a * x) * sp.cos(3 * x), (x, 1, sp.oo)), [a]),
        (sp.Integral(x**a * sp.exp(-2 * x), (x, 0, sp.oo)), [a + 1]),
        (sp.Integral(x**3 * sp.exp(-a * x**2), (x, 0, sp.oo)), [a]),
        (sp.Integral(x**2 * sp.exp(x - a * x**2), (x, -sp.oo, sp.oo)), [a]),
        (sp.Integral(x**a * (1 - x) ** (a - 1), (x, 0, 1)), [a + 1, a]),
        (sp.Integral(x * sp.sin(a * x) ** 2 + sp.cosh(x), (x, -1, 2)), []),
        (sp.Limit(3 + x**2 * sp.exp(-a * x) + 1 / x, x, sp.oo), [a]),
    ],
    ids=str,
)
def test_the_table_agrees_with_quadrature_and_says_what_it_needs(formula, needs):
    positive, point = [], {a: sp.Rational(13, 10)}
    value = looked_up(formula, positive)
    assert not value.has(sp.Integral, sp.Limit)
    assert positive == needs
    assert abs(estimate(value, point)[0] - estimate(formula, point, 64)[0]) < 1e-8


@pytest.mark.parametrize(
    "formula",
    [
        sp.Integral(x**-2, (x, -1, 1)),
        sp.Integral(sp.sin(x), (x, 0, sp.oo)),
        sp.Integral(sp.exp(-x) / x, (x, 0, sp.oo)),
        sp.Integral(sp.cos(sp.Symbol("n", integer=True) * x), (x, 0, sp.pi)),
        sp.Limit(sp.cos(x), x, sp.oo),
    ],
    ids=str,
)
def test_the_table_has_nothing_that_diverges_or_has_an_exception(formula):
    assert looked_up(formula, []) == formula
