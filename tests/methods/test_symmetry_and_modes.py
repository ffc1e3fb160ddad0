"""Symmetries, dimensions and normal modes."""

import pytest
from sympy import Eq, Function, I, Ne, Symbol, cos, exp, pi, sin, sqrt, symbols

from derive.calculus import All, Average, D, Field, MapsTo, Vector, dimension, outer, t, x, y
from derive.methods import buckingham, dimensions, invariance, normal_modes, symmetry

k, c, s, g, length, m, nu, period = symbols("k c s g l m nu P", positive=True)
L, T, M = symbols("L T M", positive=True)
u, h = Field("u", [x, t]), Field("h", [x, t])
BURGERS = Eq(D(u, t) + u * D(u, x), nu * D(u, x, 2))


@pytest.mark.parametrize(
    ("image", "verdict"),
    [
        ((-x, t, -u), "holds"),
        ((x + c * t, t, u + c), "holds"),
        ((s * x, s**2 * t, u / s), "holds"),
        ((x / (1 - t), t / (1 - t), u * (1 - t) + x), "holds"),
        ((-x, t, u), "refuted"),
        ((x + c * t, t, u - c), "refuted"),
        ((t, t, u), "undecided"),
    ],
    ids=str,
)
def test_symmetries_of_burgers_equation(judged, image, verdict):
    assert judged(MapsTo(Vector(x, t, u), Vector(*image)), symmetry("pde"), pde=BURGERS).verdict == verdict


def test_constants_of_a_symmetric_flow(judged):
    v, drift, stress = Field("v", [x, y], rank=1), Field("c", rank=1), Field("R", rank=2)
    mean, plane = Average(x, y), Vector(x, y)
    lines = {"means": All(Eq(drift, mean(v)), Eq(stress, mean(outer(v, v)))), "flow": Eq(v, Vector(sin(x), sin(y)))}
    turn = invariance("means", of=v, under=[MapsTo(plane, Vector(-y, x))])
    assert judged(All(Eq(drift, 0), Eq(stress.doit()[0, 0], stress.doit()[1, 1])), turn, **lines)
    mirror = invariance("means", of=v, under=[MapsTo(plane, Vector(-x, y))])
    assert judged(Eq(drift, 0), mirror, **lines).verdict == "undecided"
    assert judged(Eq(drift, 0), turn, **lines | {"flow": Eq(v, Vector(1 + sin(x), sin(y)))}).verdict == "undecided"
    assert judged(Eq(drift, 0), turn, **lines | {"means": Eq(drift, mean(v * sin(x)))}).verdict == "undecided"


UNITS = All(
    *(Eq(dimension(name), value) for name, value in {g: L / T**2, length: L, m: M, period: T, nu: L**2 / T}.items()),
    *(Eq(dimension(name), value) for name, value in {x: L, t: T, u: L / T}.items()),
)


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        (Eq(dimension(sqrt(length / g)), T), "holds"),
        (Eq(dimension(u * length / nu), 1), "holds"),
        (Eq(dimension(D(u, x, 2) * nu), dimension(g)), "holds"),
        (Eq(dimension(g / length), T), "refuted"),
        (Eq(dimension(k), 1), "undecided"),
        (Eq(period, 2 * pi * sqrt(length / g)), "holds"),
        (Eq(period, pi * sqrt(length / g)), "refuted"),
        (Eq(period, 2 * pi * sqrt(g / length)), "refuted"),
        (Ne(period, 2 * pi * sqrt(length / g)), "refuted"),
        (Eq(u, exp(-t) * u), "refuted"),
    ],
    ids=str,
)
def test_dimensions(judged, statement, verdict):
    law = Eq(g * period**2, 4 * pi**2 * length)
    assert judged(statement, dimensions("units"), units=UNITS, law=law).verdict == verdict


def test_buckingham(judged):
    f, F, C, check = Function("f"), Function("F"), Symbol("C"), buckingham("units", "law")
    lines = {"units": UNITS, "law": Eq(period, f(length, g, m))}
    assert judged(Eq(period, C * sqrt(length / g)), check, **lines)
    assert judged(Eq(period, C * length / g), check, **lines).verdict == "refuted"
    assert judged(Eq(period, 2 * pi * sqrt(length / g)), check, **lines).verdict == "undecided"
    lines["law"] = Eq(period, f(length, g, nu))
    assert judged(Eq(period, C * sqrt(length / g)), check, **lines).verdict == "undecided"
    assert judged(Eq(period, sqrt(length / g) * F(nu**2 / (g * length**3))), check, **lines)
    assert judged(Eq(period, sqrt(length / g) * F(nu / (g * length))), check, **lines).verdict == "refuted"


def test_normal_modes(judged):
    omega, rate = symbols("omega sigma", real=True)
    A, B = Field("A", complex=True), Field("B", complex=True)
    wave, check = exp(I * (k * x - omega * t)), normal_modes("pde", "mode", amplitudes=[A, B])
    shallow = All(Eq(D(u, t), -g * D(h, x)), Eq(D(h, t), -length * D(u, x)))
    lines = {"pde": shallow, "mode": All(Eq(u, A * wave), Eq(h, B * wave))}
    assert judged(Eq(omega**2, g * length * k**2), check, **lines)
    assert judged(Eq(omega**2, 2 * g * length * k**2), check, **lines).verdict == "refuted"
    assert judged(Eq(omega, sqrt(g * length) * k), check, **lines).verdict == "refuted"
    assert judged(Eq(omega, sqrt(g * length) * k), check, [omega > 0], **lines)
    standing = All(Eq(u, A * sin(k * x) * sin(omega * t)), Eq(h, B * cos(k * x) * cos(omega * t)))
    assert judged(Eq(omega**2, g * length * k**2), check, [omega > 0], pde=shallow, mode=standing)
    one = normal_modes("pde", "mode", amplitudes=[A])
    growing = Eq(u, A * exp(rate * t) * cos(k * x))
    assert judged(Eq(rate, c - nu * k**4), one, pde=Eq(D(u, t), c * u - nu * D(u, x, 4)), mode=growing)
    assert judged(Eq(rate, -nu * k**2), one, pde=BURGERS, mode=growing).verdict == "undecided"
