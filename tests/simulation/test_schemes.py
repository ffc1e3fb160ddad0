"""The time steps against the equations (1.3), (2.11) and (1.4), which are written out here afresh."""

import itertools
from functools import cache

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from numerics import Flow
from numerics.simulation import trajectories, waves
from numerics.simulation.kernel import advanced
from numerics.simulation.model import read_model
from numerics.simulation.particles import scattered
from numerics.simulation.scheme import along_streamlines, scheme, shears

x, y, vx, vy = sp.symbols("x y vx vy", real=True)
PSI = sp.sin(x) * sp.sin(y) + sp.cos(x + 2 * y + 1) / 4  # It has no symmetry that could hide an error.
FLOW = Flow(PSI)
U = sp.Matrix([PSI.diff(y), -PSI.diff(x)])
A = U.jacobian([x, y]) * U
velocity, acceleration = (sp.lambdify((x, y), list(field)) for field in (U, A))
gradient = sp.lambdify((x, y), U.jacobian([x, y]))
MODELS = [  # St, β, the dynamics and the terminal velocity.
    (0, 1, "brownian", (0, 0)),
    (0.3, 0, "brownian", (0, 0)),
    (0.3, 3, "brownian", (0.4, 0.7)),
    (0.7, 0, "langevin", (0.4, -0.7)),
    (0.7, 2.5, "langevin", (0, 0)),
]


def advected(points, sequence):
    for wave in sequence:
        points = points + waves.evaluate(wave[None], points)
    return points


def orders(errors):
    return -np.diff(np.log2(np.abs(errors)))


def test_the_tables_of_waves_are_the_velocity_and_the_acceleration():
    model, points = read_model(1, 0, 0, FLOW, "brownian"), np.random.default_rng(0).uniform(-9, 9, (50, 2))
    for table, exact in ((model.velocity, velocity), (model.acceleration, acceleration)):
        assert waves.evaluate(table, points) == pytest.approx(np.transpose(exact(*points.T)), abs=1e-12)


@pytest.mark.parametrize(
    ("psi", "expected"),
    [
        ("sin x sin y", True),
        ("3/4 sin x sin y + 1/4 sin 3x sin 3y", True),
        ("sin x sin 2y", False),
        ("sin y", False),
        ("sin x sin y + 0.001 sin 3x sin y", False),
    ],
)
def test_y_is_used_only_where_a_symmetry_makes_it_equivalent_to_x(psi, expected):
    assert read_model(1, 0, 0, psi, "brownian").is_isotropic is expected


def test_advection_preserves_area_even_at_a_long_step():
    block, stepper = scattered(1, seed=0), scheme(read_model(1, 0, 0, FLOW, "brownian"), 1.0)._replace(deviation=0.0)

    def moved(dx, dy):
        shifted = block.copy()
        shifted["position"] += [[dx], [dy]]
        return advanced(shifted, stepper, 0, 1)["position"][0]

    jacobians = np.transpose([moved(1e-5, 0) - moved(-1e-5, 0), moved(0, 1e-5) - moved(0, -1e-5)]) / 2e-5
    assert np.abs(jacobians - np.eye(2)).max() > 1
    assert np.linalg.det(jacobians) == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("settling", [(0, 0), (0.2, -0.3)])
def test_advection_along_streamlines_keeps_its_streamline_where_shears_do_not(settling):
    model, block = read_model(1, 0, 0, FLOW, "brownian", settling), scattered(1, seed=0)
    sheared = scheme(model, 0.3 / model.rate)._replace(deviation=0.0)
    level = sp.lambdify((x, y), PSI + settling[0] * y - settling[1] * x)

    def change(stepper):
        return np.abs(level(*advanced(block, stepper, 0, 1000)["position"][0]) - level(*block["position"][0])).max()

    assert change(along_streamlines(model, 0.3 / model.rate, sheared)) < 1e-10 < 1e-4 < change(sheared)


@cache
def generator_series(pe, st, beta, dynamics, settling):
    """An observable f of (x, y, vx, vy), with Lf and L²f for the generator L of the dynamics."""

    fall = sp.Matrix(settling)

    def generator(f):
        if dynamics == "brownian":
            drift = U + fall - st * (1 - beta) * A - st * U.jacobian([x, y]) * fall
            return drift.dot([f.diff(x), f.diff(y)]) + (f.diff(x, 2) + f.diff(y, 2)) / pe
        force = (U + fall - sp.Matrix([vx, vy])) / st + beta * A
        noise = (f.diff(vx, 2) + f.diff(vy, 2)) / (pe * st**2)
        return vx * f.diff(x) + vy * f.diff(y) + force.dot([f.diff(vx), f.diff(vy)]) + noise

    f = sp.sin(x - 2 * y + (vx + vy / 2 if dynamics == "langevin" else 0))
    return [sp.lambdify((x, y, vx, vy), term, docstring_limit=0) for term in (f, generator(f), generator(generator(f)))]


def lanes(blocks, field):
    return np.hstack(list(blocks[field])).T


def expectation_after_one_step(model, step, point, slip, observable):
    """The mean over the noise, freed of sampling error by fitting Hermite polynomials in the very numbers drawn."""
    blocks, stepper, half_step = scattered(8, seed=0), scheme(model, step), shears(model, step / 2)
    blocks["position"] = 0
    empty = np.empty((0, 5))
    bare = stepper._replace(shears=empty, drift=empty, carried=empty, deviation=1.0, drag=(0.0, 0.0, 0.0, 1.0))
    drawn = np.concatenate([advanced(block, bare, 0, 1) for block in blocks[:, None]])
    noise = lanes(drawn, "position") + lanes(drawn, "slip")
    noise = np.hstack([noise, lanes(drawn, "slip")]) if model.has_slip else noise

    blocks["position"], blocks["slip"] = advected(point, waves.scaled(half_step, -1))[:, None], slip[:, None]
    moved = np.concatenate([advanced(block, stepper, 0, 1) for block in blocks[:, None]])
    ends = advected(lanes(moved, "position"), half_step).T
    speeds = np.transpose(velocity(*ends)) + model.settling + lanes(moved, "slip") / (model.st or 1)
    values = observable(*ends, *speeds.T)

    hermite = np.polynomial.hermite_e.hermevander(noise, 6)
    degrees = [d for d in itertools.product(range(7), repeat=noise.shape[1]) if sum(d) <= 6]
    basis = np.column_stack([hermite[:, range(len(d)), d].prod(axis=1) for d in degrees])
    return np.linalg.lstsq(basis, values)[0][0]


@pytest.mark.parametrize("case", MODELS, ids=str)
def test_the_weak_error_of_one_step_is_of_third_order(case):
    """That is weak order 2 over a fixed time."""
    pe, point, slip = 4, np.array([0.9, 0.4]), np.array([0.2, -0.3])
    st, beta, dynamics, settling = case
    model, series = read_model(pe, st, beta, FLOW, dynamics, settling), generator_series(pe, *case)
    f, first, second = (term(*point, *(velocity(*point) + slip / (st or 1) + settling)) for term in series)
    errors = [
        expectation_after_one_step(model, h, point, slip, series[0]) - (f + h * first + h**2 / 2 * second)
        for h in (0.008, 0.004, 0.002)
    ]
    assert orders(errors) == pytest.approx([3, 3], abs=0.1)


def noiseless_end(st, beta, dynamics, settling, start, duration):
    def brownian(_, point):
        inertial = (1 - beta) * np.array(acceleration(*point)) + gradient(*point) @ settling
        return np.add(velocity(*point), settling) - st * inertial

    def langevin(_, state):
        point, speed = state[:2], state[2:]
        return [*speed, *((velocity(*point) - speed + settling) / st + beta * np.array(acceleration(*point)))]

    rate, state = (
        (brownian, start) if dynamics == "brownian" else (langevin, [*start, *np.add(velocity(*start), settling)])
    )
    return solve_ivp(rate, (0, duration), state, "DOP853", rtol=1e-11, atol=1e-12).y[:2, -1]


@pytest.mark.parametrize(("st", "beta", "dynamics", "settling"), MODELS)
def test_paths_with_no_noise_converge_at_second_order(st, beta, dynamics, settling):
    start, common = [0.9, 0.4], {"duration": 2, "dynamics": dynamics, "settling": settling}
    ends = [trajectories(1e12, st, beta, FLOW, start=start, step=h, **common)[-1, 0] for h in (0.1, 0.05, 0.025)]
    errors = np.linalg.norm(ends - noiseless_end(st, beta, dynamics, settling, start, 2), axis=1)
    assert orders(errors) == pytest.approx([2, 2], abs=0.1)


@pytest.mark.parametrize("beta", [0, 3])
def test_the_centrifugal_drift_survives_a_step_far_longer_than_the_drag_time(beta):
    """Near the centre of a vortex, which turns at unit rate, the radius grows as exp(St (1 − β) t)."""
    st, duration, centre = 1e-4, 2000, np.pi / 2
    path = trajectories(1e12, st, beta, start=[centre + 0.05, centre], duration=duration, step=0.1, dynamics="langevin")
    growth = np.log(np.linalg.norm(path[-1, 0] - centre) / 0.05)
    assert growth == pytest.approx(st * (1 - beta) * duration, rel=0.02)


@pytest.mark.parametrize("st", [1e-12, 1e-300])
def test_a_langevin_step_tends_to_a_passive_one_as_st_vanishes(st):
    block = scattered(1, seed=0)
    inertial, passive = (
        advanced(block, scheme(read_model(10, stokes, 0, FLOW, "langevin"), 0.3), 0, 1) for stokes in (st, 0)
    )
    assert inertial["position"] == pytest.approx(passive["position"], abs=1e-5)


@pytest.mark.parametrize("step", [2, 0.5, 0.05])
@pytest.mark.parametrize("st", [0, 0.01, 1, 1e6])
def test_free_diffusion_is_exact_at_any_step(st, step):
    """Across the shear flow sin x, a particle is free: Ornstein and Uhlenbeck's variance for a start from rest."""
    pe, t, count = 7, 2, 2**15
    path = trajectories(pe, st, 0, "sin x", start=np.zeros((count, 2)), duration=t, step=step, dynamics="langevin")
    tau = sp.Float(st, 50)
    lag = 2 * tau * (1 - sp.exp(-t / tau)) - tau / 2 * (1 - sp.exp(-2 * t / tau)) if st else 0
    assert np.mean(path[-1, :, 0] ** 2) / float(2 * (t - lag) / pe) == pytest.approx(1, abs=4 * np.sqrt(2 / count))
