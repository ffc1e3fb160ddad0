"""∇ in space and in curved coordinates, against Cartesian components and the textbook formulas."""

import numpy as np
import pytest
import sympy as sp
from sympy import cos, sin

from derive.calculus import (
    Cartesian,
    Cylindrical,
    D,
    Field,
    NotationError,
    Polar,
    Spherical,
    Vector,
    components,
    cross,
    curl,
    div,
    dot,
    grad,
    laplacian,
    latex,
    x,
    y,
    z,
)  # fmt: skip

r, theta, phi = sp.symbols("r theta phi", positive=True)
space, pipe, ball = Cartesian(x, y, z), Cylindrical(r, theta, z), Spherical(r, theta, phi)
PLACES = {
    "cylindrical": (pipe, (r * cos(theta), r * sin(theta), z)),
    "spherical": (ball, (r * sin(theta) * cos(phi), r * sin(theta) * sin(phi), r * cos(theta))),
}
SCALAR, VECTOR = x**2 * y - z**3 * x, Vector(x * y**2, z**2 * x + y, x**2 * y * z)


def is_zero(formula):
    return all(sp.expand(entry) == 0 for entry in np.ravel(components(formula)))


@pytest.mark.parametrize("name", PLACES)
@pytest.mark.parametrize(
    ("operator", "field"),
    [("grad", SCALAR), ("laplacian", SCALAR), *((name, VECTOR) for name in ("grad", "div", "curl", "laplacian"))],
)
def test_curved_coordinates_agree_with_cartesian_ones(name, operator, field):
    system, place = PLACES[name]
    frame = np.array(
        [[c.diff(q) / h for c in place] for q, h in zip(system.variables, system.scale_factors, strict=True)]
    )

    def moved(formula):
        value = np.vectorize(lambda e: sp.S(e).subs(dict(zip((x, y, z), place, strict=True))))(components(formula))
        return [value.item, lambda: frame @ value, lambda: frame @ value @ frame.T][value.ndim]()

    inside = moved(field)
    found = components(getattr(system, operator)(Vector(*inside) if np.ndim(inside) else inside))
    for entry in np.ravel(found - moved(getattr(space, operator)(field))):
        assert abs(entry.xreplace({r: 1.3, theta: 0.7, phi: 2.1, z: 0.4})) < 1e-12


def test_identities_of_a_generic_field_in_space():
    u = Field("u", (x, y, z), rank=1, dimension=3)
    assert is_zero(space.curl(space.curl(u)) - space.grad(space.div(u)) + space.laplacian(u))
    assert is_zero(dot(u, space.grad(u)) - space.grad(dot(u, u)) / 2 + cross(u, space.curl(u)))


def test_the_plane():
    f = Field("f", (r, theta))
    assert is_zero(Polar(r, theta).laplacian(f) - D(r * D(f, r), r) / r - D(f, theta, 2) / r**2)
    assert components(curl(Vector(-y, x))) == 2
    assert components(laplacian(x**2 + y**2 + z**2, (x, y, z))) == 6


@pytest.mark.parametrize(
    "formula",
    [
        laplacian(x**2 + y**2 + z**2),
        grad(Field("f", (x, y, z))),
        div(Vector(x, y, 1)),
        laplacian(sp.Symbol("x") ** 2),
        ball.laplacian(x**2),
        pipe.div(Vector(r, r)),
    ],
    ids=str,
)
def test_a_coordinate_that_nabla_would_take_for_a_constant_is_refused(formula):
    with pytest.raises(NotationError):
        components(formula)


def test_printing():
    u = Field("u", (r, theta), rank=1, dimension=3)
    assert latex(ball.curl(u)) == r"\nabla \times \boldsymbol{u}"
    assert latex(ball.laplacian(u)) == r"\nabla^{2} \boldsymbol{u}"
    assert latex(cross(u, cross(u, u))).count(r"\left(") == 1


def test_a_mixed_derivative_of_a_function_of_two_formulas():
    x, y, p, q = sp.symbols("x y p q", real=True)
    f, trial = sp.Function("f"), sp.Lambda((p, q), p**3 * q**2)
    place = (sp.cos(x) - sp.cos(y), x * y)
    found = D(f(*place), x, 2).doit()
    assert found.free_symbols == {x, y}
    assert sp.expand(found.replace(f, trial).doit() - trial(*place).diff(x, 2)) == 0
