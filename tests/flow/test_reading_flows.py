"""From typed text to Fourier modes, and the refusals on the way."""

import pickle

import numpy as np
import pytest
import sympy

from numerics import Flow, InputError

x, y = sympy.symbols("x y")
POINTS = np.random.default_rng(0).uniform(-7, 7, (2, 50))


@pytest.mark.parametrize(
    "psi",
    ["sin x sin y", "(cos(x-y) - cos(x+y))/2", "4 sin(x/2) cos(x/2) sin(y/2) cos(y/2)", sympy.sin(x) * sympy.sin(y)],
)
def test_the_papers_flow_is_known_however_it_is_written(psi):
    assert Flow(psi).is_canonical
    assert Flow(psi) == Flow.canonical()


def test_a_flow_that_only_rounds_to_the_papers_is_not_taken_for_it():
    assert not Flow("(1 + 1e-30) sin x sin y").is_canonical


@pytest.mark.parametrize(
    "psi",
    [
        3 + sympy.sin(x + 1) * sympy.cos(2 * y) ** 3 - sympy.sin(y) / 7,
        sympy.exp(sympy.sin(x) * sympy.sin(y)),
        sympy.sin(x + sympy.sin(y)) / (3 + sympy.cos(y)),
    ],
)
def test_the_series_gives_back_the_function_and_its_velocity(psi):
    flow = Flow(psi)
    expected = sympy.lambdify((x, y), [psi, psi.diff(y), -psi.diff(x)])(*POINTS)
    np.testing.assert_allclose([flow.psi(*POINTS), *flow.velocity(*POINTS)], expected, atol=1e-12)


def test_sine_series():
    assert Flow("0.75 sin x sin y - sin 3x sin 2y + 4").sine_series == {(1, 1): 0.75, (3, 2): -1}
    assert Flow("sin x sin y + cos x cos y/10").sine_series is None


def test_a_flow_can_be_sent_to_another_process():
    flow = Flow("sin x sin 2y")
    assert pickle.loads(pickle.dumps(flow)) == flow


@pytest.mark.parametrize(
    ("psi", "cause"),
    [
        ("x y", "not 2π-periodic in x"),
        ("sin x sin(y/2)", r'not 2π-periodic in y.*"sin\(2\*x\)\*sin\(y\)/2" with 2 Pe and St/2'),
        ("exp(sin(x/3)) sin y", "not 2π-periodic in x.*rescale"),
        ("sin(x)/10^5000", "more than 1000 digits"),
        ("sin(10^5000 x) sin y", "more than 1000 digits"),
        ("sin(pi x) sin y", "not 2π-periodic in x"),
        ("abs(sin x) sin y", "not smooth"),
        ("tan x sin y", "not smooth"),
        ("sqrt(sin x) sin y", "not smooth"),
        ("3", "constant"),
        ("sin(x)^2 + cos(x)^2", "constant"),
        ("sin 65x sin y", "limit of 64"),
        ("exp(1000 (cos x - 1)) sin y", "limit of 64"),
        ("1e40 sin x sin y", "amplitude"),
        ("sin(" * 500 + "x" + ")" * 500, "limit|deep"),
        ("sin x + " * 50_000 + "sin y", "limit|long"),
        (sympy.sin(x) * sympy.Symbol("t"), "only on x and y"),
        (sympy.Function("f")(x), "elementary"),
        (3.5, "text or a SymPy expression"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_no_flow_is_refused_with_the_cause(psi, cause):
    with pytest.raises(InputError, match=cause):
        Flow(psi)
