"""Orders, multiple scales, averages and adjoints, on problems other than the paper's."""

import pytest
from sympy import Abs, Eq, Gt, I, Ne, Rational, Symbol, conjugate, cos, exp, log, pi, sin, sqrt, symbols, tan

from derive.calculus import (
    At,
    Average,
    D,
    Field,
    GaussianAverage,
    Operator,
    Scales,
    big_o,
    blank,
    div,
    dot,
    dots,
    grad,
    laplacian,
    norm,
    t,
    x,
    y,
)  # fmt: skip
from derive.methods import adjoint, averaged, averages, evaluated, makes, matching, order, order_by_order, solvability

eps, k = symbols("epsilon k", positive=True)
T0, T1, r, r0, r1, r2 = symbols("T_0 T_1 r r_0 r_1 r_2", real=True)
u, u0, u1 = Field("u", [t]), Field("u_0", [T0, T1]), Field("u_1", [T0, T1])
TWO_TIMES = {"times": Scales(Eq(T0, t), Eq(T1, eps * t)), "ansatz": Eq(u, u0 + eps * u1 + dots)}
a, phi = Field("a", [T1]), Field("phi", [T1])
f, h = Field("f", [x]), Field("h", [x])
mean = Average(x)


def test_the_root_of_keplers_equation(judged):
    lines = {"kepler": Eq(r - eps * sin(r), k), "ansatz": Eq(r, r0 + eps * r1 + eps**2 * r2 + dots)}
    assert judged(Eq(r2, sin(k) * cos(k)), order(2, eps, *lines), **lines)
    assert judged(Eq(r2, sin(k) * cos(k) / 2), order(2, eps, *lines), **lines).verdict == "refuted"
    assert judged(Ne(r0, k), order(0, eps, *lines), **lines).verdict == "refuted"
    assert judged(Eq(r1, sin(k)), order(0, eps, *lines), **lines).verdict == "undecided"
    assert "more terms" in judged(Eq(r2, 0), order(3, eps, *lines), **lines).detail
    assert judged(Eq(r, k + eps * sin(k) + big_o(eps**2)), order_by_order(eps, *lines), **lines).formal
    assert not judged(Eq(r, k + eps * sin(k) + big_o(eps**3)), order_by_order(eps, *lines), **lines)


def test_half_powers_at_a_double_root(judged):
    lines = {"root": Eq((r - 1) ** 2, eps * r), "ansatz": Eq(r, 1 + sqrt(eps) * r1 + eps * r2 + dots)}
    assert judged(Eq(r2, Rational(1, 2)), order(Rational(3, 2), eps, *lines), **lines)


@pytest.mark.parametrize("term", [log(eps), exp(-1 / eps), Abs(r - 1), sqrt(sin(eps))], ids=str)
def test_what_has_no_power_series_is_refused(judged, term):
    lines = {"root": Eq(r * (1 + term), 1), "ansatz": Eq(r, 1 + eps * r1 + dots)}
    assert judged(Eq(r1, 0), order(1, eps, *lines), **lines).verdict == "undecided"


def test_a_name_that_is_tied_to_the_parameter_is_not_of_order_one(judged):
    lines = {"root": Eq(r * (1 + k), 1), "ansatz": Eq(r, r0 + eps * r1 + dots)}
    assert judged(Eq(r0, 1), order(0, eps, *lines), earlier={"k": Eq(k, 2 * eps)}, **lines)
    for tie in (Eq(eps, k / 2), Eq(eps / k, 1)):
        assert judged(Eq(r0, 1 / (1 + k)), order(0, eps, *lines), earlier={"k": tie}, **lines).verdict == "undecided"


def test_a_boundary_layer_and_a_wkb_ansatz(judged):
    Y0, Y1, X = Field("Y_0", [T0]), Field("Y_1", [T0]), T0
    lines = {
        "ode": Eq(eps * D(f, x, 2) + (1 + x) * D(f, x) + f, 0),
        "layer": Scales(Eq(X, x / eps)),
        "ansatz": Eq(f, Y0 + eps * Y1 + dots),
    }
    assert judged(Eq(D(Y1, X, 2) + D(Y1, X), -X * D(Y0, X) - Y0), order(0, eps, *lines), **lines)
    S, q = Field("S", [x]), Field("q", [x])
    lines = {"ode": Eq(eps**2 * D(f, x, 2), q * f), "ansatz": Eq(f, exp(S / eps) * (h + dots))}
    assert judged(Eq(h * D(S, x) ** 2, q * h), order(0, eps, *lines), **lines)


def test_initial_conditions_in_two_times(judged):
    lines = {"start": Eq(At(D(u, t), [t], [0]), 0), **TWO_TIMES}
    first = Eq(At(D(u1, T0) + D(u0, T1), [T0, T1], [0, 0]), 0)
    assert judged(first, order(1, eps, *lines), **lines)


def test_van_der_pol_with_real_and_complex_amplitudes(judged):
    lines = {"ode": Eq(D(u, t, 2) + u, eps * (1 - u**2) * D(u, t)), **TWO_TIMES}
    real = {**lines, "wave": Eq(u0, a * cos(T0 + phi))}
    check = solvability(1, eps, *lines, over=Average(T0), weight=sin(T0 + phi))
    assert judged(Eq(D(a, T1), a / 2 - a**3 / 8), check, **real)
    assert judged(Eq(D(a, T1), a / 2 - a**3 / 4), check, **real).verdict == "refuted"
    assert judged(Eq(a * D(phi, T1), 0), check, **real).verdict == "undecided"
    A = Field("A", [T1], complex=True)
    wave = Eq(u0, A * exp(I * T0) + conjugate(A) * exp(-I * T0))
    check = solvability(1, eps, *lines, over=Average(T0), weight=exp(-I * T0))
    assert judged(Eq(2 * D(A, T1), A - A**2 * conjugate(A)), check, **lines, wave=wave)


def test_forcing_near_resonance(judged):
    lines = {"ode": Eq(D(u, t, 2) + u, eps * cos((1 + eps * k) * t)), **TWO_TIMES}
    check = solvability(1, eps, *lines, over=Average(T0), weight=sin(T0 + phi))
    assert judged(Eq(D(a, T1), sin(k * T1 - phi) / 2), check, **lines, wave=Eq(u0, a * cos(T0 + phi)))


def test_a_weight_that_leaves_the_correction_in_gives_nothing(judged):
    lines = {"ode": Eq(D(u, t, 2) + u, -eps * D(u, t)), **TWO_TIMES}
    check = solvability(1, eps, *lines, over=Average(T0), weight=sin(2 * T0))
    assert judged(Eq(D(a, T1), -a / 2), check, **lines, wave=Eq(u0, a * cos(T0))).verdict == "undecided"


def test_a_layered_medium_has_the_harmonic_mean(judged):
    c, chi, v0, v2 = Field("c", [y]), Field("chi", [y]), Field("v_0", [x]), Field("v_2", [x, y])
    cell = Average(y, period=1)
    lines = {
        "pde": Eq(D(c(x / eps) * D(f, x), x), h),
        "scales": Scales(Eq(y, x / eps)),
        "ansatz": Eq(f, v0 + eps * chi * D(v0, x) + eps**2 * v2 + dots),
    }
    flux = Eq(cell(c * (1 + D(chi, y))), 1 / cell(1 / c))
    assert judged(
        Eq(D(v0, x, 2) / cell(1 / c), h), solvability(0, eps, *lines, over=cell), [Gt(c, 0)], **lines, flux=flux
    )
    assert not judged(
        Eq(D(v0, x, 2) * cell(c), h), solvability(0, eps, *lines, over=cell), [Gt(c, 0)], **lines, flux=flux
    )


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        (Eq(mean(f * D(h, x, 3)), -mean(h * D(f, x, 3))), "holds"),
        (Eq(mean(f * D(h, x)), mean(h * D(f, x))), "refuted"),
        (Eq(mean(exp(f) * D(f, x)), 0), "holds"),
        (Eq(mean(cos(x) * D(f, x)), mean(sin(x) * f)), "holds"),
        (Eq(mean(f**2), mean(f) ** 2), "refuted"),
        (Eq(mean(f), f), None),
        (Ne(mean(D(f, x)), 0), "refuted"),
        (Eq(mean(x * D(f, x)), -mean(f)), None),
        (Eq(mean(cos(x / 2) * D(f, x)), mean(sin(x / 2) * f) / 2), None),
        (Eq(mean(D(f(x / 2), x)), 0), None),
        pytest.param(Eq(mean(D(f, x) / f**2), 0), None, marks=pytest.mark.slow),
        pytest.param(Eq(mean(D(f * tan(x), x)), 0), None, marks=pytest.mark.slow),
        (Eq(Average(x, periodic=False)(D(f, x)), 0), None),
        (Eq(GaussianAverage(x, variance=k)(x * f), k * GaussianAverage(x, variance=k)(D(f, x))), "holds"),
        (Eq(GaussianAverage(x)(D(f, x)), 0), "refuted"),
    ],
    ids=str,
)
def test_laws_of_averages(judged, statement, verdict):
    outcome = judged(statement, averages())
    assert outcome.verdict == verdict if verdict else not outcome


def test_a_function_that_does_not_vanish_may_be_divided_by(judged):
    assert judged(Eq(mean(D(f, x) / f**2), 0), averages(), [Gt(f, 0)])


def test_an_energy_identity_uses_the_equations(judged):
    v, c, source = Field("v", [x, y], rank=1), Field("c", [x, y]), Field("s", [x, y])
    cell = Average(x, y)
    lines = {"flow": Eq(div(v), 0), "pde": Eq(dot(v, grad(c)), k * laplacian(c) + source)}
    assert judged(Eq(k * cell(norm(grad(c)) ** 2), cell(c * source)), averages(*lines), **lines)
    assert not judged(Eq(k * cell(norm(grad(c)) ** 2), cell(c * source)), averages("pde"), pde=lines["pde"])


def test_an_equation_that_holds_on_part_of_the_period_is_not_averaged(judged):
    line = Eq(D(f, x), h)
    assert judged(Eq(mean(h), 0), averaged("ode", over=mean), ode=line)
    assert judged(Eq(mean(h), 0), averaged("ode", over=mean), [x < pi], ode=(line, [x < pi])).verdict == "undecided"


def test_adjoints(judged):
    L, dagger = Operator("L", "L @1"), Operator("M", "M @1")
    line = Eq(L(blank), f * D(blank, x, 2) + h * D(blank, x))
    check = adjoint(dagger, L, "L", over=mean)
    assert judged(Eq(dagger(blank), D(f * blank, x, 2) - D(h * blank, x)), check, L=line)
    assert judged(Eq(dagger(blank), L(blank)), check, L=line).verdict == "refuted"
    assert judged(Eq(dagger(blank), 0), check, L=Eq(L(blank), blank * D(blank, x))).verdict == "undecided"
    hermite = Eq(L(blank), D(blank, x, 2) - x * D(blank, x))
    assert judged(Eq(dagger(blank), L(blank)), adjoint(dagger, L, "L", over=GaussianAverage(x)), L=hermite)


def test_points_and_coefficients(judged):
    assert judged(Eq(h(0), 2), evaluated("ode", at={x: 0}), ode=Eq(x * D(f, x) + h, 2))
    assert judged(Eq(h(0), 2), evaluated("ode", at={x: 0}), ode=Eq(D(f, x) / x + h, 2)).verdict == "undecided"
    z = Symbol("z", real=True)
    line = Eq(r0 * (z - 1) + r1 * (z + 1), 2)
    assert judged(Eq(r1, 1), matching("sum", of=z), sum=line)
    assert judged(Eq(r1, -1), matching("sum", of=z), sum=line).verdict == "refuted"
    assert judged(Eq(r0, 0), matching("ode", of=f), ode=Eq(r0 * f, D(f, x))).verdict == "undecided"
    assert judged(Eq(r2, 1), makes(Eq(r1, r2), matching("sum", of=z)), sum=line)
