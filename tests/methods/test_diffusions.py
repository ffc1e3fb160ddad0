"""Itô's formula, Kolmogorov's equations and moments, on processes other than the paper's."""

import pytest
from sympy import Abs, Eq, Function, Gt, Integral, Ne, Symbol, cos, exp, log, sin, sqrt, symbols

from derive.calculus import All, D, Field, For, Vector, Wiener, d, density_of, dot, dt, expectation, norm, t, x, y
from derive.methods import diffusion_of, ito, ito_solution, kolmogorov, moments

k, s, S = symbols("k s S", positive=True)
X, Y, x0, r = symbols("X Y x_0 r", real=True)
W, B = Wiener("W"), Wiener("B")
OU = Eq(d(X), -k * X * dt + s * d(W))
GBM = Eq(d(S), r * S * dt + s * S * d(W))
g, f = Field("g", [x, t]), Function("f", real=True)


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        (Eq(d(X**2), (s**2 - 2 * k * X**2) * dt + 2 * s * X * d(W)), "holds"),
        (Eq(d(X**2), 2 * X * d(X)), "refuted"),
        (Eq(d(X**2), 2 * X * d(X) + d(X) ** 2), "holds"),
        (Eq(d(exp(k * t) * X), s * exp(k * t) * d(W)), "holds"),
        (Eq(d(X * B), B * d(X) + X * d(B)), "holds"),
        (Eq(d(X * W), W * d(X) + X * d(W)), "refuted"),
        (Eq(d(f(X)), D(f(X), X) * d(X) + s**2 / 2 * D(f(X), X, 2) * dt), "holds"),
        (Eq(d(X), -k * X * dt + s * d(B)), "refuted"),
        (For(Eq(d(X), -X * dt + s * d(W)), Eq(k, 1)), "holds"),
        (Ne(d(X), -k * X * dt + s * d(W)), "undecided"),
        (Eq(d(Abs(X)), X / Abs(X) * d(X)), "undecided"),
        (Eq(d(Y), 0), "undecided"),
        (Eq(d(Field("u", [x])), 0), "undecided"),
        (Eq(d(Integral(X, (t, 0, t))), X * dt + t * d(X)), "undecided"),
        (Eq(D(X, t), 0), "undecided"),
    ],
    ids=str,
)
def test_differentials(judged, statement, verdict):
    assert judged(statement, ito("sde"), sde=OU).verdict == verdict


def test_a_name_for_a_function_of_the_state_moves_with_it_however_far_back_it_was_defined(judged):
    earlier = {"y": Eq(Y, log(S))}
    assert judged(Eq(d(Y), (r - s**2 / 2) * dt + s * d(W)), ito("sde"), earlier=earlier, sde=GBM)
    assert judged(Eq(d(k * Y), 0), ito("sde"), earlier=earlier, sde=GBM).verdict == "refuted"
    assert judged(Eq(d(k * Y), 0), ito("sde"), sde=GBM, tie=Eq(exp(Y), S)).verdict == "undecided"


def test_the_radius_of_a_brownian_motion_in_space(judged):
    Z, noise = Field("Z", rank=1, dimension=3), Wiener("W", rank=1, dimension=3)
    lines = {"sde": Eq(d(Z), d(noise))}
    assert judged(Eq(d(dot(Z, Z)), 3 * dt + 2 * dot(Z, d(noise))), ito("sde"), **lines)
    assert judged(Eq(d(norm(Z) ** 2), 2 * dt + 2 * dot(Z, d(noise))), ito("sde"), **lines).verdict == "refuted"


def test_a_process_may_be_a_function_of_a_time_of_ones_own(judged):
    time = Symbol("t", positive=True)
    Z = Function("Z")(time)
    assert judged(Eq(d(time * Z), Z * dt + time * d(W)), ito("sde"), sde=Eq(d(Z), d(W)))


def test_a_line_is_not_used_outside_its_conditions(judged):
    assert "condition" in judged(OU, ito("sde"), sde=(OU, [Gt(k, 1)])).detail
    assert judged(OU, ito("sde"), [Gt(k, 2)], sde=(OU, [Gt(k, 1)]))


def test_solutions(judged):
    circle = All(Eq(d(X), -X / 2 * dt - Y * d(W)), Eq(d(Y), -Y / 2 * dt + X * d(W)))
    assert judged(All(Eq(X, cos(W)), Eq(Y, sin(W))), ito_solution("sde"), sde=circle)
    assert judged(All(Eq(X, sin(W)), Eq(Y, cos(W))), ito_solution("sde"), sde=circle).verdict == "refuted"
    assert judged(Eq(S, exp(r * t + s * W)), ito_solution("sde"), sde=GBM).verdict == "refuted"


def test_backward_and_forward_equations(judged):
    rate = -k * x * D(g, x) + s**2 / 2 * D(g, x, 2)
    check = kolmogorov("sde", "g", at={X: x})
    assert judged(Eq(D(g, t), rate), check, sde=OU, g=Eq(g, expectation(f(X))))
    assert judged(Eq(D(g, t), rate), check, sde=OU, g=Eq(g, density_of(X))).verdict == "refuted"
    assert judged(Eq(D(g, t), D(k * x * g + s**2 / 2 * D(g, x), x)), check, sde=OU, g=Eq(g, density_of(X)))
    assert judged(Eq(D(g, t), rate), check, sde=OU, g=Eq(g, expectation(t * X))).verdict == "undecided"


def test_coefficients_that_change_in_time_need_the_clock_named(judged):
    lines = {"sde": Eq(d(X), t * dt + d(W)), "g": Eq(g, expectation(f(X)))}
    rate = t * D(g, x) + D(g, x, 2) / 2
    assert judged(Eq(D(g, t), rate), kolmogorov("sde", "g", at={X: x}), **lines).verdict == "undecided"
    assert judged(Eq(D(g, t) + rate, 0), kolmogorov("sde", "g", at={X: x}, time="start"), **lines)


def test_the_density_of_a_part_of_the_state_is_refused(judged):
    lines = {"sde": All(Eq(d(X), Y * dt), Eq(d(Y), d(W))), "g": Eq(g, density_of(X))}
    check = kolmogorov("sde", "g", at={X: x, Y: y})
    assert judged(Eq(D(g, t), -y * D(g, x)), check, **lines).verdict == "undecided"
    joint = Field("g", [x, y, t])
    lines["g"] = Eq(joint, density_of(Vector(X, Y)))
    assert judged(Eq(D(joint, t), -y * D(joint, x) + D(joint, y, 2) / 2), check, **lines)


def test_the_diffusion_of_an_equation_in_divergence_form_has_a_drift(judged):
    spread = 1 + x**2
    line = Eq(D(g, t), D(spread * D(g, x), x))
    for forward in (False, True):
        check = diffusion_of("pde", at={X: x}, forward=forward)
        assert judged(Eq(d(X), 2 * X * dt + sqrt(2 * spread) * d(W)), check, pde=line)
        assert judged(Eq(d(X), sqrt(2 * spread) * d(W)), check, pde=line).verdict == "refuted"


def test_moments(judged):
    Z = Field("Z", [t])
    lines = {"sde": Eq(d(Z), -k * Z * dt + s * d(W)), "start": Eq(Z(0), x0)}
    variance, check = expectation(Z**2) - expectation(Z) ** 2, moments("sde", "start")
    assert judged(Eq(variance, s**2 * (1 - exp(-2 * k * t)) / (2 * k)), check, **lines)
    assert judged(Eq(variance, s**2 * (1 - exp(-k * t)) / (2 * k)), check, **lines).verdict == "refuted"
    outcome = judged(Eq(D(expectation(X**2), t), s**2 - 2 * k * expectation(X**2)), moments("sde"), sde=OU)
    assert outcome and not outcome.formal
    assert judged(Eq(expectation(W**4 + cos(W)), 3 * t**2 + exp(-t / 2)), moments())


def test_moments_of_a_nonlinear_equation_are_formal_and_do_not_close(judged):
    sde = Eq(d(X), -(X**3) * dt + d(W))
    assert judged(Eq(D(expectation(X), t), -expectation(X**3)), moments("sde"), sde=sde).formal
    assert not judged(Eq(D(expectation(X), t), -(expectation(X) ** 3)), moments("sde"), sde=sde)
    assert judged(Eq(expectation(X), X), moments(), sde=sde).verdict == "undecided"
