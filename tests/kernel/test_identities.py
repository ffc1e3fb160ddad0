"""A true identity is never refuted, and a perturbed one never holds."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from derive.calculus import D, Field, Vector, components, div, dot, grad, laplacian, x, y
from derive.calculus.chain_rule import change_variables
from derive.kernel import at_order, averages_to_zero, equal, inequality, same_dimensions, same_equation
from derive.kernel.dimensions import LENGTH, TIME

f, g = Field("f", (x, y)), Field("g", (x, y))
v = Field("v", (x, y), rank=1)
k = sp.Symbol("k", positive=True)

leaves = st.sampled_from([x, y, f, g, sp.sin(x), sp.exp(y), sp.Integer(3), sp.cos(x + y)])
scalars = st.recursive(
    leaves, lambda parts: st.builds(sp.Add, parts, parts) | st.builds(sp.Mul, parts, parts), max_leaves=3
)
RULES = [
    lambda a, b: (D(a * b, x), D(a, x) * b + a * D(b, x)),
    lambda a, b: (laplacian(a * b), a * laplacian(b) + 2 * dot(grad(a), grad(b)) + b * laplacian(a)),
    lambda a, b: (div(a * b * v), a * b * div(v) + dot(v, grad(a * b))),
    lambda a, b: ((a + b) ** 2 * (sp.sin(y) ** 2 + sp.cos(y) ** 2), a**2 + 2 * a * b + b**2),
    lambda a, b: (a * sp.sin(2 * x) + b, 2 * a * sp.sin(x) * sp.cos(x) + b),
]
identities = st.builds(lambda rule, a, b: rule(a, b), st.sampled_from(RULES), scalars, scalars)


@given(identities)
def test_a_true_identity_holds_exactly(sides):
    outcome = equal(*sides)
    assert (outcome.verdict, outcome.evidence) == ("holds", "exact")


@given(identities, leaves, st.integers(0, 200))
def test_a_perturbed_identity_is_refuted_however_small_the_change(sides, term, decades):
    outcome = equal(sides[0], sides[1] + term / sp.Integer(10) ** decades)
    assert outcome.verdict == "refuted"
    assert outcome.witness.value


@pytest.mark.parametrize(
    ("left", "right"),
    [(sp.sqrt(x**2), x), (sp.asin(sp.sin(x)), x), (sp.log(x**2), 2 * sp.log(x)), (sp.Abs(x - 100), 100 - x)],
)
def test_a_difference_at_negative_or_large_values_is_found(left, right):
    assert equal(left, right).verdict == "refuted"


def test_conditions_are_used():
    assert equal(sp.sqrt(x**2), x, conditions=[x > 0])


def test_a_vector_is_not_a_scalar():
    assert "rank" in equal(grad(f), laplacian(f)).witness.reason
    assert equal(Vector(D(f, x), D(f, y)), grad(f))


def test_an_integral_is_confirmed_by_quadrature():
    integral = sp.Integral(1 / (2 + sp.cos(x)), (x, 0, 4 * sp.pi))
    assert equal(integral, 0).verdict == "refuted"
    assert equal(integral, 2 * sp.pi / sp.sqrt(3)).verdict == "refuted"
    assert equal(sp.Integral(x * k, (x, 0, 1)), k / 2)


def test_an_equation_may_be_scaled_only_by_what_cannot_vanish():
    derived = components(D(f, x) - g)
    assert same_equation(sp.Eq(k * g, k * D(f, x)), derived)
    c = sp.Symbol("c", real=True)
    assert not same_equation(sp.Eq(c * g, c * D(f, x)), derived)
    assert not same_equation(sp.Eq(D(f, x), -g), derived)


def test_each_order_is_its_own_equation():
    expanded = components(D(f + k * g, x) - k * (f + k * g))
    assert at_order(sp.Eq(D(g, x), f), expanded, k, 1)
    assert at_order(sp.Eq(D(g, x), f), expanded, k, 0).verdict == "refuted"
    assert at_order(sp.Eq(D(g, x), f), expanded, k, 5).verdict == "undecided"


def test_only_a_divergence_averages_to_zero():
    assert averages_to_zero(components(f * laplacian(g) - g * laplacian(f)), (x, y))
    assert averages_to_zero(components(f * laplacian(f)), (x, y)).verdict == "refuted"
    assert averages_to_zero(components(D(f, x) + 1), (x, y)).verdict == "refuted"
    assert averages_to_zero(components(x * D(f, x)), (x, y)).verdict == "undecided"


def test_inequalities():
    assert inequality(sp.Gt(k**2 + k, 0, evaluate=False))
    assert inequality(sp.Gt(k**2, k)).verdict == "refuted"


def test_dimensions():
    assert same_dimensions(sp.Eq(x, k * y), {x: LENGTH, k: LENGTH / TIME, y: TIME})
    assert same_dimensions(sp.Eq(x, k / y), {x: LENGTH, k: LENGTH / TIME, y: TIME}).verdict == "refuted"
    assert same_dimensions(sp.Eq(k, sp.exp(x)), {x: LENGTH, k: 1}).verdict == "refuted"


def test_the_chain_rule_agrees_with_direct_substitution():
    s = sp.Symbol("s", real=True)
    changed = change_variables(components(laplacian(f)), components(f), x * sp.sin(s), {s: x * y**2})
    assert equal(changed.subs(s, x * y**2), laplacian(x * sp.sin(x * y**2)))
