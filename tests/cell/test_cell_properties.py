"""What must hold for every flow, and a second solver for flows with a drift."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numerics.cell import solve_cell
from numerics.flow import Flow

RTOL = 1e-5
few = settings(max_examples=4, deadline=None, derandomize=True, database=None)

wavevectors = st.sampled_from([(1, 0), (0, 1), (1, 1), (1, -1), (2, 1), (1, -2)])
tenths = st.integers(2, 7).map(lambda n: n / 10)
waves = st.lists(st.tuples(wavevectors, tenths, st.integers(0, 6)), min_size=2, max_size=3, unique_by=lambda w: w[0])
peclets, alphas = st.floats(0.5, 20), st.floats(-3, 3)


def flow_of(terms, x="x", y="y"):
    return Flow(" + ".join(f"{size}*cos(({m})*({x}) + ({n})*({y}) + {phase})" for (m, n), size, phase in terms))


def assert_same(tensor, drift, solution):
    diagonal = solution.tensor.diagonal()
    assert (np.abs(tensor - solution.tensor) <= 2 * RTOL * np.sqrt(np.outer(diagonal, diagonal))).all()
    assert (np.abs(drift - solution.drift) <= 2 * RTOL * (np.abs(drift) + diagonal)).all()


@few
@given(waves, peclets, alphas, tenths, tenths)
def test_translation_changes_nothing(terms, pe, alpha, right, up):
    moved = solve_cell(pe, alpha, flow_of(terms, f"x - {right}", f"y - {up}"), RTOL)
    assert_same(moved.tensor, moved.drift, solve_cell(pe, alpha, flow_of(terms), RTOL))


@few
@given(waves, peclets, alphas)
def test_the_tensor_and_the_drift_turn_with_the_flow(terms, pe, alpha):
    turn, solution = np.array([[0, -1], [1, 0]]), solve_cell(pe, alpha, flow_of(terms), RTOL)
    turned = solve_cell(pe, alpha, flow_of(terms, "y", "-x"), RTOL)
    assert_same(turn @ solution.tensor @ turn.T, turn @ solution.drift, turned)


@few
@given(waves, peclets)
def test_without_inertia_a_flow_only_adds_to_diffusion(terms, pe):
    solution = solve_cell(pe, 0, flow_of(terms), RTOL)
    assert np.linalg.eigvalsh(solution.tensor).min() >= 1 / pe - 2 * RTOL * solution.tensor.max()
    assert solution.drift == pytest.approx([0, 0], abs=1e-12)


@pytest.mark.parametrize("psi", ["sin({x}) sin({y})", "sin({x}) sin({y}) + 0.3 sin(2*({x})) sin({y})"])
def test_one_walled_square_gives_what_the_whole_period_does(psi):
    walled = solve_cell(30, -6, psi.format(x="x", y="y"), RTOL)
    assert_same(walled.tensor, walled.drift, solve_cell(30, -6, psi.format(x="x + 0.3", y="y - 1"), RTOL))


def by_fourier_collocation(flow, pe, alpha, n=33):
    """(3.4), (3.6), (3.8) and (3.10) as they stand, with dense matrices."""
    points = 2 * np.pi * np.arange(n) / n
    x, y = (z.ravel() for z in np.meshgrid(points, points, indexing="ij"))
    slope = np.fft.ifft(1j * np.fft.fftfreq(n, 1 / n)[:, None] * np.fft.fft(np.eye(n), axis=0), axis=0).real
    nabla = np.array([np.kron(slope, np.eye(n)), np.kron(np.eye(n), slope)])
    u = np.array(flow.velocity(x, y))
    u_e = u - alpha / pe * np.einsum("jp,jpi->ip", u, nabla @ u.T)
    operator = sum(u_e[i][:, None] * nabla[i] + nabla[i] @ nabla[i] / pe for i in (0, 1))
    density = np.linalg.solve(operator.T + 1 / n**2, np.ones(n**2))
    drift = u_e @ density / n**2
    corrector = np.linalg.solve(operator + 1 / n**2, drift - u_e.T)
    tensor = np.eye(2) / pe + ((u_e - drift[:, None]) * density) @ corrector / n**2
    tensor += 2 / pe * density @ (nabla @ corrector) / n**2
    return (tensor + tensor.T) / 2, drift, (x, y), density, corrector.T


def test_a_flow_with_a_drift_against_fourier_collocation():
    flow = Flow("sin x sin y + 0.4 cos(x + 2y) + 0.3 sin(2x - y + 1)")
    tensor, drift, points, density, corrector = by_fourier_collocation(flow, 3, 1)
    solution = solve_cell(3, 1, flow)
    assert np.abs(drift).min() > 1e-4
    assert solution.drift == pytest.approx(drift, abs=1e-7)
    assert solution.tensor == pytest.approx(tensor, abs=1e-7)
    assert solution.density(*points) == pytest.approx(density, abs=1e-3)
    assert solution.corrector(*points) == pytest.approx(corrector, abs=1e-3)


def test_fields_unfold_from_the_square_to_the_plane():
    _, _, (x, y), density, corrector = by_fourier_collocation(Flow.canonical(), 5, -2)
    solution = solve_cell(5, -2)
    assert solution.density(x - 2 * np.pi, y) == pytest.approx(density, abs=1e-6)
    assert solution.corrector(x, y + 4 * np.pi) == pytest.approx(corrector, abs=1e-6)
    assert solution.corrector(1.0, 2.0).shape == (2,)
