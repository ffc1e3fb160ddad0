"""What a formula is read as, and what is left unread."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive.manuscript.judging.screen import Screen
from derive.manuscript.reading.printing import latex, plain
from derive.manuscript.tex.tokens import Unread
from derive.manuscript.trees import call, number, quotient
from derive.manuscript.typed import read_formula
from numerics.grammar.tree import Constant, Derivative, Generic, Ranged, Variable


def side(text):
    return read_formula(f"0 = {text}").chains[0].sides[1]


READ = {
    r"\frac12 x^2 - \tfrac{a}{b+c}": "(1/2)*x^2 - a/(b + c)",
    r"{a \over b} + \sqrt[4]{x} \binom{n}{2}": "a/b + x^(1/4)*binomial(n, 2)",
    r"x^23": "x^2*3",
    r"\sin 2x \cos^2 y": "sin(2*x)*cos(y)^2",
    r"\sin\omega t\, e^{-t} + \tan^{-1} u": "sin(omega*t)*e^(-t) + atan(u)",
    r"\log_2 n + \ln|x| + \exp[-x]": "log(n, 2) + ln(abs(x)) + exp(-x)",
    r"a(1 - a) + f(x + h) - f(x)": "a*(1 - a) + f(x + h) - f(x)",
    r"\Gamma(n + 1) - (2n)!": "gamma(n + 1) - factorial(2*n)",
    r"\gamma e^2 + e^x": "gamma*e^2 + e^x",
    r"\bar x \Delta t^2 + x_1^2 + A^{(1)} + T_{\rm eff}": r"\bar{x}*\Delta t^2 + x_1^2 + A^{(1)} + T_{\mathrm{eff}}",
    r"\int_0^1 x + 1\,dx": "integrate(x + 1, (x, 0, 1))",
    r"\int_0^\infty \frac{x\,dx}{1 + x^4} + 1": "integrate(x/(1 + x^4), (x, 0, oo)) + 1",
    r"\int_0^1 dx \int_0^x dy\, xy - 1": "integrate(integrate(x*y, (y, 0, x)), (x, 0, 1)) - 1",
    r"\int_0^1 \int_0^2 xy \dd{x} \dd{y}": "integrate(integrate(x*y, (x, 0, 2)), (y, 0, 1))",
    r"\int \cos u\,\mathrm{d}u": "antiderivative(cos(u), u)",
    r"\left[ x^2 y \right]_{x=0}^{a}": "between(x^2*y, (x, 0, a))",
    r"\prod_{k=2}^n (1 - 1/k)": "Product(1 - 1/k, (k, 2, n))",
    r"\lim_{h \to 0^+} h \ln h + 1": "limit(h*ln(h), h, 0, '+') + 1",
    r"\frac{\partial^2 u}{\partial x \partial y} + \dv[2]{y}{t}": "diff(diff(u, x), y) + diff(y, t, 2)",
    r"\partial_t u\, \partial_x v": "diff(u, t)*diff(v, x)",
    r"\partial u/\partial x\, \partial v/\partial y": "diff(u, x)*diff(v, y)",
    r"(\partial^2 u/\partial x \partial y)^2": "diff(diff(u, x), y)^2",
    r"a_0^{'} + \frac{1.}{x} - 2*y": r"a_{0}' + 1/x - 2*y",
    r"P_n^{(a, b)} \mathrm{Re}^m \mathrm{Pr}": r"P_{n}^{(a,b)}*\mathrm{Re}^m*\mathrm{Pr}",
    r"\frac{d}{dx} x^2 e^x - 1": "diff(x^2*e^x, x) - 1",
    r"f''(2x) + \dot q": r"f''(2*x) + \dot{q}",
    r"-b \pm \sqrt{c} + O(\epsilon^2)": "-b + pm(sqrt(c)) + O(epsilon^2)",
    r"\begin{cases} x & \text{if } x > 0, \\ 0 & \text{otherwise.} \end{cases}": "Piecewise(x, x > 0, 0, true)",
    r"P(A \mid B) \operatorname{Var}(X)": r"P(A\mid B)*\mathrm{Var}(X)",
    r"1.5 \times 10^{-3} + 12\,000": "1.5*10^(-3) + 12000",
    r"2α − π²": "2*alpha - pi^2",
}

UNREAD = {
    r"a/bc": "/",
    r"2\frac12": r"2\frac{1}{2}",
    r"\sin \pi/2": r"\sin",
    r"\sin\omega(t - s)": r"\sin",
    r"\ln(x)^2": r"\ln",
    r"x + \unknown y": r"\unknown",
    r"x_{\unknown}": r"\unknown",
    r"1 + 2 + \dots + n": r"\dots",
    r"\nabla \cdot u": r"\nabla",
    r"\mathbf{a} \times \mathbf{b}": "a product of vectors or matrices",
    r"\sum_{i=1}^n a_i + b_i": "i",
    r"\int_D f\,dx": r"\int_{D}",
    r"\int_0^1 x": r"\int",
    r"\frac{d^2 y}{dx}": r"\frac{d^{2}y}{dx}",
    r"\frac{d}{dx}(x + 1) y": r"\frac{d}{dx}",
    r"\partial u/\partial x^2": r"\frac{\partial u}{\partial x^{2}}",
    r"\mathrm{Re}\, z": r"\mathrm{Re}",
    r"[x y]_0^1": "_{0}",
    r"3\,\mathrm{km}": r"\mathrm{km}",
    r"f * g": "*",
    r"n!!": "!!",
    r"2{x + y}": "{x+y}",
    r"(x + 1": "(",
    r"x +": "+",
    r"\begin{pmatrix} 1 \end{pmatrix}": r"\begin{pmatrix}",
}


@pytest.mark.parametrize(("text", "reading"), READ.items())
def test_a_formula_is_read_and_what_is_printed_reads_back(text, reading):
    assert plain(side(text)) == reading
    assert plain(side(latex(side(text)))).replace("(", "").replace(")", "") == reading.replace("(", "").replace(")", "")


@pytest.mark.parametrize(("text", "token"), UNREAD.items())
def test_what_is_not_understood_is_unread_with_its_token(text, token):
    assert isinstance(side(text), Unread)
    assert side(text).token == token


def test_an_element_is_a_function_of_its_index():
    body = side(r"\sum_{k=1}^n (a_{k+1} - a_k)").body
    assert body.arguments[0] == Generic("a_{#1}", (call("add", Variable("k"), number(1)),))


def test_a_name_that_mentions_the_index_is_not_a_constant_of_the_sum():
    assert side(r"\sum_{k=1}^n B^{(k)}").body == Generic("B^{(#1)}", (Variable("k"),))


def _compound(parts):
    return st.one_of(
        st.builds(call, st.sampled_from(["add", "multiply"]), parts, parts),
        st.builds(call, st.sampled_from(["negate", "sin", "abs", "exp", "atan"]), parts),
        st.builds(quotient, parts, parts),
        st.builds(call, st.just("power"), parts, st.sampled_from([number(2), number(-1)])),
        st.builds(Generic, st.just("f"), st.tuples(parts)),
        st.builds(Derivative, parts, st.just("x"), st.just(1)),
        st.builds(
            Ranged, st.sampled_from(["integrate", "Sum"]), parts, st.just("k"), st.just(number(1)), st.just(number(2))
        ),
    )


ATOMS = [*map(Variable, ["x", "y", r"\alpha", "a_{1}", r"\bar{x}", r"\Delta t"]), number(2), number(10), Constant("pi")]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.recursive(st.sampled_from(ATOMS), _compound, max_leaves=8))
def test_any_printed_tree_reads_back_with_the_same_value(tree):
    back = side(latex(tree))
    assert not isinstance(back, Unread), latex(tree)
    assert Screen().agreement(tree, back) is not False


PIECES = r"""
x y e d f 1 2 . , ; + - = / * ! ' ^ _ { } ( ) [ ] | & \\ \, \frac \sqrt \sin \ln \int \sum \lim \to \partial
\left \right \infty \text \mathrm \bar \dot \pm \cdot \langle \rangle \begin{cases} \end{cases} \over \dv \qty \def #1
$ $$ \[ \] % \label \rm \Gamma \Delta \mid \overset \underbrace \newcommand \begin \end \quad < \in O
"""


@settings(max_examples=250, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=14), st.lists(st.sampled_from(PIECES.split()), max_size=4))
def test_any_jumble_is_read_or_unread(first, second):
    for chain in read_formula(" ".join([*first, "=", *second])).chains:
        for found in chain.sides:
            assert str(found) if isinstance(found, Unread) else latex(found) and plain(found)
