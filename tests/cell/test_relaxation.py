"""The relaxation time, against the spectrum of the generator in two dimensions."""

import math

import numpy as np
import pytest
from scipy.sparse import diags_array
from scipy.sparse.linalg import eigs

import numerics
from numerics.cell.generator import Generator
from numerics.cell.grid import Domain, Grid
from numerics.cell.mesh import first_breaks
from numerics.cell.problem import Problem
from numerics.flow import Flow
from numerics.relaxation import log10_relaxation_time


def slowest_decay(flow, pe, alpha):
    """The least eigenvalue of the generator on one square, whose sides absorb."""
    problem = Problem(Flow(flow), pe, alpha)
    domain = Domain.of(problem.flow)
    grid = Grid(domain, first_breaks(domain, problem), 6)
    inside = grid.numbers[1:-1, 1:-1].ravel()
    matrix = (diags_array(1 / grid.weights.ravel()) @ Generator(grid, problem).matrix())[inside][:, inside]
    return -eigs(matrix.tocsc(), 1, sigma=0, v0=np.ones(len(inside)))[0][0].real / pe


@pytest.mark.parametrize(
    ("flow", "alpha"),
    [
        *(("sin x sin y", alpha) for alpha in (0, 3, 20, -5, -20)),
        ("sin x sin(2y)", 2),
        ("3/4 sin x sin y + 1/4 sin(3x) sin(3y)", -3),
    ],
)
def test_against_the_generator(flow, alpha):
    time = 10 ** log10_relaxation_time(500, alpha, flow)
    assert time * slowest_decay(flow, 500, alpha) == pytest.approx(1, abs=0.15)


def test_a_shear_flow_relaxes_by_diffusion_across_it():
    assert 10 ** log10_relaxation_time(300, 4, "sin(2y)") == pytest.approx(300 / 4, rel=0.2)


def test_extremes_broadcast_and_stay_finite():
    alpha = np.array([-1e30, -1e4, 1e4, 1e30])
    times = log10_relaxation_time([[1e-30], [1e30]], alpha)
    assert times.shape == (2, 4)
    assert (times[1, :2] - 30) * math.log(10) / -alpha[:2] == pytest.approx(float(numerics.upsilon()), rel=0.01)
    assert times[1, 2:] == pytest.approx(np.log10(1e30 / alpha[2:]), abs=0.5)
    assert log10_relaxation_time(1e-6, 0, st=100) == pytest.approx(2)


@pytest.mark.parametrize("arguments", [(0, 0), (1, math.nan), ("many", 0), ([1, 2], [1, 2, 3])])
def test_bad_input(arguments):
    with pytest.raises(numerics.InputError):
        log10_relaxation_time(*arguments)
