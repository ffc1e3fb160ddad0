"""The cell solver beside quadratic elements in scikit-fem, for sin x sin y, on one core.

The peer gets the same quarter-cell, a mesh graded toward the walls, and the answer: it is timed on the one mesh that
first reaches the digits, with no error estimate. Our time includes every grid that the estimate needs.
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from skfem.helpers import dot, grad
from threadpoolctl import threadpool_limits

from numerics.cell import solve_cell

CASES = [(1e3, 0, 8, 1.0), (1e3, 10, 8, 1.0), (1e6, 0, 6, 5.0), (1e6, 10, 6, 5.0)]  # Pe, α, digits, target in seconds
ELEMENTS_ACROSS = (24, 34, 48, 68, 96, 136, 192, 272)


def ours(pe, alpha, digits):
    return solve_cell(pe, alpha, rtol=10.0**-digits).value


def quadratic_elements(pe, alpha, count):
    stretch = np.arcsinh(np.pi / 2 * np.sqrt(pe))
    half = np.sinh(np.linspace(0, stretch, count // 2 + 1)) / np.sqrt(pe)
    breaks = np.concatenate([half, np.pi - half[-2::-1]])
    basis = skfem.Basis(skfem.MeshQuad.init_tensor(breaks, breaks), skfem.ElementQuad2(), intorder=6)
    x, y = basis.global_coordinates().value
    drift = pe * np.array([np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y)]) - alpha * np.sin([2 * x, 2 * y]) / 2
    matrix = skfem.BilinearForm(lambda u, v, w: dot(grad(u), grad(v)) - dot(drift, grad(u)) * v).assemble(basis)

    def solve(operator, values, held):
        reduced, source, _, free = skfem.condense(operator, x=values, D=held)
        factors = splu(reduced.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0)
        values[free] = factors.solve(source)
        return basis.interpolate(values)

    walls = basis.get_dofs(lambda point: np.isclose(point[0], 0, atol=1e-12) | (point[0] > np.pi - 1e-12)).all()
    position = solve(matrix, basis.doflocs[0].copy(), walls)
    density = solve(matrix.T.tocsr(), np.ones(basis.N), np.array([0])).value if alpha else 1.0
    return np.sum(basis.dx * density * dot(position.grad, position.grad)) / np.sum(basis.dx * density) / pe


def timed(function, *arguments):
    with threadpool_limits(1):
        start = time.process_time()
        value = function(*arguments)
        return value, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measured(function, *arguments):
    """The value, CPU seconds and peak megabytes, in a process of its own."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(timed, function, *arguments).result()


def main():
    print(f"{'Pe':>6}{'alpha':>6}{'digits':>7}{'target':>8} |{'error':>8}{'s':>6}{'MB':>6} |", end="")
    print(f"{'peer error':>11}{'s':>6}{'MB':>6}{'mesh':>6} |{'ratio':>7}")
    for pe, alpha, digits, target in CASES:
        exact = measured(ours, pe, alpha, digits + 3)[0]
        value, seconds, memory = measured(ours, pe, alpha, digits)
        for count in ELEMENTS_ACROSS:
            peer, peer_seconds, peer_memory = measured(quadratic_elements, pe, alpha, count)
            if reached := abs(peer / exact - 1) <= 10.0**-digits:
                break
        ratio = f"{'' if reached else '>'}{peer_seconds / seconds:.1f}"
        print(
            f"{pe:6.0e}{alpha:6}{digits:7}{target:6.0f} s |{abs(value / exact - 1):8.0e}{seconds:6.2f}{memory:6.0f} |"
            f"{abs(peer / exact - 1):11.0e}{peer_seconds:6.1f}{peer_memory:6.0f}{count:6} |{ratio:>7}",
            flush=True,
        )


if __name__ == "__main__":
    main()
