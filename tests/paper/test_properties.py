"""Symmetries of the flow that the derivation defines, and the shape of Z and of the density."""

from functools import cache

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import numerics
from derive.calculus import components, definitions, x, y
from derive.paper import derivation
from derive.paper.notation import alpha, epsilon, psi, u, u_e

coordinates = st.floats(-10, 10)
alphas = st.floats(-300, 300)
gaps = st.floats(0.01, 100)


@cache
def field(name):
    formula = components(name, definitions(derivation["4.1"].accepted))
    function = sp.lambdify((x, y, alpha, epsilon), np.array(formula).tolist())
    return lambda *point, alpha=0.0: np.array(function(*point, alpha, 0.1))


MOTIONS = {
    "reflection in x": (np.diag([-1, 1]), (0, 0)),
    "reflection in y": (np.diag([1, -1]), (0, 0)),
    "quarter turn about a vortex": (np.array([[0, -1], [1, 0]]), (np.pi, 0)),
    "diagonal step": (np.eye(2), (np.pi, np.pi)),
    "period": (np.eye(2), (2 * np.pi, 0)),
}


@pytest.mark.parametrize("motion", MOTIONS)
@given(coordinates, coordinates, alphas)
def test_the_effective_flow_has_the_symmetry(motion, x, y, alpha):
    turn, shift = MOTIONS[motion]
    moved = field(u_e)(*(turn @ [x, y] + shift), alpha=alpha)
    assert moved == pytest.approx(turn @ field(u_e)(x, y, alpha=alpha), abs=1e-12)


@given(coordinates, coordinates, st.floats(0.1, 3))
def test_no_fluid_leaves_any_circle(x, y, radius):
    angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    outward = np.array([np.cos(angles), np.sin(angles)])
    velocity = field(u)(x + radius * outward[0], y + radius * outward[1])
    assert (velocity * outward).sum(axis=0).mean() == pytest.approx(0, abs=1e-13)
    assert np.abs(velocity).max() > 0.05


@given(alphas, gaps)
def test_z_decreases_and_is_log_convex(alpha, gap):
    before, here, after = numerics.log_Z(np.array([alpha - gap, alpha, alpha + gap]))
    assert before > here > after
    assert before + after > 2 * here


@given(coordinates, coordinates, coordinates, coordinates, st.floats(-50, 50))
def test_the_density_is_monotone_in_the_size_of_psi(x0, y0, x1, y1, alpha):
    nearer_the_centre = np.sign(abs(field(psi)(x1, y1)) - abs(field(psi)(x0, y0)))
    first, second = numerics.invariant_density(np.array([x0, x1]), np.array([y0, y1]), alpha)
    assert np.sign(alpha) * nearer_the_centre * np.log(first / second) >= -1e-12
