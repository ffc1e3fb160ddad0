"""Integrals round streamlines, boundary layers, uniqueness and computed solutions, away from the paper's problem."""

import numpy as np
import pytest
from sympy import Eq, Gt, Integral, Lt, Rational, Symbol, cos, exp, lambdify, oo, pi, sin, sqrt, symbols

from derive.calculus import (
    All,
    Approx,
    Asymptotic,
    D,
    Field,
    NotationError,
    Quoted,
    Streamlines,
    Vector,
    components,
    d_by_d,
    det,
    div,
    dot,
    dots,
    grad,
    laplacian,
    latex,
    norm,
    x,
    y,
)
from derive.methods import along_arc, boundary_layer, by_uniqueness, on_solution, round_streamlines

h, t, X = symbols("h t X", real=True)
epsilon = Symbol("epsilon", positive=True)
psi, g, q = (Field(name, (x, y)) for name in ("psi", "g", "q"))
Q, f, F = Field("Q", (h,)), Field("f", (x,)), Field("F", (X,))
curves = Streamlines(psi, h, peak=1)
ds, dl, inside = curves.ds, curves.dl, curves.inside
u = Vector(D(psi, y), -D(psi, x))


def eq(left, right):
    return Eq(left, right, evaluate=False)


LAWS = {
    "the period is the rate of loss of area": (d_by_d(inside(1), h), -ds(1)),
    "Stokes's theorem": (dl(norm(u)), -inside(laplacian(psi))),
    "the area, by Green's theorem": (2 * inside(1), -ds(dot(Vector(x, y), grad(psi)))),
    "a function of the level comes out": (ds(Q(psi) * g + dot(u, grad(g))), Q * ds(g)),
    "the divergence theorem": (inside(div(g * grad(q))), -dl(g * dot(curves.normal, grad(q)))),
    "a divergence": (ds(div(g * grad(q))), d_by_d(ds(g * dot(grad(psi), grad(q))), h)),
    "curvature": (dl(curves.curvature * norm(u) ** 2), 2 * inside(det(grad(grad(psi))))),
    "Rhines and Young's diffusion": (ds(laplacian(Q(psi))), d_by_d(dl(norm(u)) * d_by_d(Q, h), h)),
}


@pytest.mark.parametrize("name", LAWS)
def test_a_law_holds_for_every_stream_function_and_its_negative_is_refuted(name, judge):
    left, right = LAWS[name]
    assert judge(eq(left, right), round_streamlines).evidence == "exact"
    assert judge(eq(left, -right), round_streamlines).verdict == "refuted"


def on_a_lopsided_vortex(formula, level=0.6):
    """Each integral by quadrature along rays, at several levels, as a polynomial that can be differentiated."""
    stream = 1 - x**2 - 2 * y**2 - x * y / 2 + x**3 / 8 + x * y**2 / 5
    value, radial = (lambdify((x, y), part) for part in (stream, x * stream.diff(x) + y * stream.diff(y)))
    levels, turn = level + np.linspace(-0.05, 0.05, 9), np.exp(2j * np.pi * np.arange(96) / 96)
    z = np.sqrt(1 - levels)[:, None] * turn / 2
    for _ in range(20):
        z *= 1 - (value(z.real, z.imag) - levels[:, None]) / radial(z.real, z.imag)
    nodes, weights = np.polynomial.legendre.leggauss(12)

    def fitted(on_rays):
        fit = np.polyfit(levels - level, 2 * np.pi * (abs(z) ** 2 * on_rays).mean(axis=1), 8)
        return sum(coefficient * (h - level) ** power for power, coefficient in enumerate(fit[::-1]))

    def in_time(integrand, _):
        return fitted(-lambdify((x, y), integrand)(z.real, z.imag) / radial(z.real, z.imag))

    def over_area(integrand, _):
        at = lambdify((x, y), integrand)
        return fitted(
            sum(w * r / 2 * at(r * z.real, r * z.imag) for r, w in zip((nodes + 1) / 2, weights, strict=True))
        )

    speed = sqrt(stream.diff(x) ** 2 + stream.diff(y) ** 2)
    integrals = {ds: in_time, dl: lambda integrand, at: in_time(integrand * speed, at), inside: over_area}
    fields = {psi: stream, g: exp(x / 2) + y, q: sin(x + 2 * y) + x**2, Q: h**3 + h}
    return float(components(formula, fields | integrals).subs(h, level))


@pytest.mark.parametrize("name", LAWS)
def test_a_law_is_true_of_a_flow_with_no_symmetry(name):
    left, right = map(on_a_lopsided_vortex, LAWS[name])
    assert abs(right) > 0.01
    assert left == pytest.approx(right, rel=1e-7)


def test_prandtl_and_batchelors_solvability_condition(judge):
    lines = Eq(dot(u, grad(g)), laplacian(q)), Eq(dot(u, grad(q)), 0)
    condition = eq(d_by_d(dl(norm(u)) * d_by_d(Q, h), h), 0)

    def rule(*ids):
        return round_streamlines(*ids, profiles={q: Q})

    assert judge(condition, rule, *lines)
    assert "constant on streamlines" in judge(condition, rule, lines[0]).detail
    assert not judge(eq(d_by_d(ds(1) * d_by_d(Q, h), h), 0), rule, *lines)


def test_an_integral_is_not_the_identity(judge):
    assert not judge(eq(ds(g), g), round_streamlines)
    assert not judge(eq(ds(g * q), ds(g) * ds(q)), round_streamlines)


ELLIPSES = Eq(psi, 1 - x**2 - 4 * y**2)
ARC = (sqrt(1 - h) * cos(t), sqrt(1 - h) * sin(t) / 2)


def on_ellipses(judge, statement, arc=ARC, last=pi / 2, mirrors=({x: -x}, {y: -y})):
    def rule(*ids):
        return along_arc(*ids, arc=arc, over=(t, 0, last), mirrors=mirrors)

    return judge(statement, rule, ELLIPSES, conditions=[Gt(h, 0), Lt(h, 1)])


def test_the_period_and_the_circulation_of_an_elliptic_vortex(judge):
    assert on_ellipses(judge, All(eq(ds(1), pi / 2), eq(dl(norm(u)), 5 * pi * (1 - h))))
    assert on_ellipses(judge, eq(ds(1), pi)).verdict == "refuted"


def test_an_arc_must_make_up_the_streamline_once(judge):
    assert "on the streamline" in on_ellipses(judge, eq(ds(1), pi / 2), arc=(cos(t), sin(t))).detail
    assert not on_ellipses(judge, eq(ds(1), pi / 4), last=pi / 4)
    assert not on_ellipses(judge, eq(ds(1), pi), last=pi)
    assert not on_ellipses(judge, eq(ds(1), pi / 8), mirrors=())


def test_the_notation():
    assert latex(inside(g, 0)) == r"\iint_{D_{0}} \mathrm{d}\boldsymbol{x}\, g"
    with pytest.raises(NotationError):
        Streamlines(x * y, h)


def test_the_inner_equation_of_a_singular_perturbation(judge):
    lines = Eq(f, F(x / epsilon) + dots), Eq(epsilon * D(f, x, 2) + (1 + x) * D(f, x) + f, 0)

    def rule(*ids):
        return boundary_layer(epsilon, *ids)

    outcome = judge(eq(D(F, X, 2) + D(F, X), 0), rule, *lines)
    assert outcome
    assert outcome.formal
    assert not judge(eq(D(F, X, 2) + D(F, X) + F, 0), rule, *lines)
    assert not judge(eq(D(F, X, 2) - D(F, X), 0), rule, *lines)
    assert judge(Asymptotic(D(f, x) + f, D(F, X) / epsilon), rule, lines[0])
    assert not judge(Asymptotic(D(f, x) + f, F), rule, lines[0])


def test_the_only_solution_has_the_symmetry_of_its_problem(judge):
    equation, ends = Eq(D(f, x, 2), x**2 * f), All(Eq(f(1), 1), Eq(f(-1), 1))

    def rule(*ids):
        return by_uniqueness(f, *ids)

    assert judge(eq(f(-x), f(x)), rule, equation, ends)
    assert not judge(eq(f(-x), -f(x)), rule, equation, ends)
    assert not judge(eq(f(-x), f(x)), rule, equation, All(Eq(f(1), 1), Eq(f(-1), 2)))


def test_a_computed_solution_must_meet_the_lines_before_it_decides(judge):
    def rule(*ids):
        decay = {f: lambda place, order: (-1) ** order * np.exp(-place)}
        return on_solution(decay, *ids, panels={x: [0, 1, 2, 4, 8, 16, 24, 36]})

    law, energy = Eq(D(f, x), -f), Integral(f**2, (x, 0, oo))
    assert judge(eq(energy, Rational(1, 2)), rule, law).evidence == "numerical"
    assert judge(Approx(f(1), Quoted("0.36788")), rule, law)
    assert judge(Approx(f(1), Quoted("0.36787")), rule, law).verdict == "refuted"
    assert judge(eq(f, exp(-2 * x)), rule, law).verdict == "refuted"
    assert "not found to meet" in judge(eq(energy, Rational(1, 2)), rule, Eq(D(f, x), f)).detail
