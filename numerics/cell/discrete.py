"""The cell problem on one grid.

With X = x + φ, the cell problem (3.8) reads 𝓛₀X = c, and the symmetric part of (3.10) is ⟨φ† ∇Xᵀ∇X⟩/Pe. On the grid
this becomes the variance rate of a chain, Σ ρᵢ Aᵢⱼ ΔX ⊗ ΔX / 2. That sum is the curvature of a Galerkin eigenvalue, so
its error is the product of the errors of two fields: D has about twice as many correct digits as they have.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from numerics.cell.axis import Array, Indices
from numerics.cell.generator import Generator
from numerics.cell.grid import Grid
from numerics.cell.problem import Problem
from numerics.cell.wells import AnchoredSolver, find_anchors

_SWEEPS = 3


@dataclass(frozen=True, eq=False)
class GridSolution:
    """The answer and its fields. The error in D is the product of the error in a field and the error in its dual."""

    grid: Grid
    pe: float
    density: Array
    corrector: tuple[Array, Array]
    density_dual: Array  # the relative change in D that a unit source of density at each node causes
    corrector_duals: list[Array]  # between walls only: the density times the position of the reversed motion
    tensor: Array
    drift: Array
    background: float  # the density where the gradients that make up D lie
    rounding: float  # the relative change of the tensor in the last sweep of iterative refinement

    def anchors_on(self, grid: Grid) -> Indices:
        """The nodes of another grid that lie nearest to the summits of the density."""
        summits = np.unravel_index(find_anchors(self.density, self.background), self.grid.shape)
        i, j = (
            np.abs(new.nodes - old.nodes[index, None]).argmin(axis=1)
            for new, old, index in zip(grid.axes, self.grid.axes, summits, strict=True)
        )
        return grid.numbers[i, j]


def solve_on(grid: Grid, problem: Problem, coarser: GridSolution | None = None) -> GridSolution:
    """Solve on one grid. A coarser solution says where the wells are."""
    generator, pe, alpha = Generator(grid, problem), problem.pe, problem.alpha
    matrix = generator.matrix()
    anchors = coarser.anchors_on(grid) if coarser else np.array([grid.numbers[grid.x.size // 2, grid.y.size // 2]])

    def grounded(ground: Indices) -> AnchoredSolver:
        return AnchoredSolver(matrix, grid.elimination_order, ground, anchors)

    if grid.domain.walled:  # Only one factorisation is held at a time.
        density = _walled_density(generator, matrix, anchors) if alpha else np.ones(grid.shape)
        solver = grounded(grid.numbers[[0, -1]].ravel())
        along_x, duals = _position(generator, solver, density, 0), [_dual(generator, solver, density, 0)]
        if grid.domain.quarter_turn:
            along_y = [position[:, ::-1].T for position in along_x]
            duals.append(duals[0][:, ::-1].T)
        else:
            del solver
            solver = grounded(grid.numbers[:, [0, -1]].ravel())
            along_y = _position(generator, solver, density, 1)
            duals.append(_dual(generator, solver, density, 1))
    else:
        solver, duals = grounded(anchors[:1]), []
        density = _density(generator, solver, grid.numbers.ravel()) if alpha else np.ones(grid.shape)
        along_x, along_y = (_position(generator, solver, density, direction) for direction in (0, 1))

    positions = (along_x[-1], along_y[-1])
    tensor, drift, share = _transport(generator, density, positions)
    earlier = _transport(generator, density, (along_x[-2], along_y[-2]))[0]
    corrector = [grid.axes[index].length * (positions[index] - _ramp(grid, index)) for index in (0, 1)]
    if not grid.domain.walled:
        corrector = [field - grid.mean(field) for field in corrector]
    return GridSolution(
        grid,
        pe,
        density,
        (corrector[0], corrector[1]),
        # Holding two walls at zero changes this dual only near them, and spares a factorisation.
        density_dual=solver.solve(share - grid.weights / grid.weights.sum()),
        corrector_duals=duals,
        tensor=tensor / pe,
        drift=drift / pe,
        background=_background(grid, density, share),
        rounding=relative_change(tensor, earlier),
    )


class Transport(Protocol):
    @property
    def tensor(self) -> Array: ...
    @property
    def drift(self) -> Array: ...


def transport_change(solution: Transport, other: Transport) -> float:
    """The larger of the relative change in the tensor and of |Δcᵢ| / (|cᵢ| + Dᵢᵢ)."""
    change = relative_change(solution.tensor, other.tensor)
    if np.isinf(change):
        return change
    drift = np.abs(solution.drift - other.drift) / (np.abs(solution.drift) + solution.tensor.diagonal())
    return max(change, float(drift.max()))


def relative_change(tensor: Array, other: Array) -> float:
    """The largest |ΔDᵢⱼ| / √(Dᵢᵢ Dⱼⱼ). It is infinite unless the diagonal of `tensor` is positive and all is finite."""
    if not (np.isfinite(tensor).all() and np.isfinite(other).all() and (tensor.diagonal() > 0).all()):
        return np.inf
    scale = np.sqrt(tensor.diagonal())
    return float(np.max(np.abs(tensor - other) / np.outer(scale, scale)))


def _walled_density(generator: Generator, matrix: sparse.csr_array, anchors: Indices) -> Array:
    """Nodes that a quarter turn exchanges have one density, so they are lumped into one state of a smaller chain."""
    grid = generator.grid
    states = grid.orbits() if grid.domain.quarter_turn else np.argsort(grid.elimination_order)
    members = sparse.csr_array((np.ones(grid.size), (np.arange(grid.size), states)))
    lumped = sparse.csr_array(members.T @ (matrix @ members))
    solver = AnchoredSolver(lumped, np.arange(lumped.shape[0]), states[anchors[:1]], states[anchors])
    return _density(generator, solver, states)


def _density(generator: Generator, solver: AnchoredSolver, states: Indices) -> Array:
    """`states` gives the row of the solver's matrix for each node."""
    grid = generator.grid
    density = solver.stationary(np.zeros(states.max() + 1), 1.0)[states].reshape(grid.shape)
    inflow = np.asarray(np.bincount(states, generator.inflow(density).ravel()), float)
    density += solver.stationary(inflow, 0.0)[states].reshape(grid.shape)
    return density / grid.mean(density)


def _ramp(grid: Grid, direction: int) -> Array:
    axis = grid.axes[direction]
    return np.broadcast_to(np.expand_dims(axis.nodes / axis.length, 1 - direction), grid.shape)


def _position(generator: Generator, solver: AnchoredSolver, density: Array, direction: int) -> list[Array]:
    """X over the domain's length, after each sweep of iterative refinement."""
    grid = generator.grid
    position = _on_lattice(_ramp(grid, direction))
    sweeps = []
    for _ in range(_SWEEPS):
        residual = generator.total(generator.steps(position, direction))
        if not grid.domain.walled:
            residual -= grid.weights * np.sum(density * residual) / np.sum(grid.weights)
        position = _on_lattice(position + solver.solve(residual))
        sweeps.append(position)
    return sweeps


def _dual(generator: Generator, solver: AnchoredSolver, density: Array, direction: int) -> Array:
    """The solution of Aᵀf = 0 that equals the density times the distance from the middle on the walls that are held."""
    ramp = _ramp(generator.grid, direction)
    on_walls = np.where((ramp == 0) | (ramp == 1), density * (ramp - 0.5), 0.0)
    return generator.grid.axes[direction].length * (on_walls + solver.solve_adjoint(generator.inflow(on_walls)))


def _background(grid: Grid, density: Array, share: Array) -> float:
    """A geometric mean, so that neither the wells nor the voids decide it while the grid is still coarse."""
    weights = np.abs(density * share)
    if grid.domain.walled:  # Every particle that leaves the square crosses a wall, where there is less noise.
        weights[1:-1, 1:-1] = 0
    return float(np.exp(np.sum(weights * np.log(np.abs(density) + np.finfo(float).tiny)) / weights.sum()))


def _on_lattice(position: Array) -> Array:
    """Round to multiples of one power of two, so that every step is exact, across the seam too.

    Steps with independent rounding errors would not add up to zero round a loop, and would push particles out of wells.
    """
    spacing = np.spacing(2 * np.abs(position).max() + 1)
    return np.round(position / spacing) * spacing


def _transport(generator: Generator, density: Array, positions: tuple[Array, Array]) -> tuple[Array, Array, Array]:
    """Pe times the tensor, Pe times the drift, and the share of D that unit density at each node contributes."""
    grid = generator.grid
    lengths = np.array(grid.domain.lengths)
    steps = [generator.steps(position, direction) for direction, position in enumerate(positions)]

    def variance(i: int, j: int) -> Array:
        return generator.total((steps[i][0] * steps[j][0], steps[i][1] * steps[j][1])) / 2

    spread = [variance(0, 0), variance(1, 1)]
    tensor, drift = np.diag([np.sum(density * part) for part in spread]), np.zeros(2)
    if not grid.domain.walled:  # Reflection in the walls cancels these.
        tensor[0, 1] = tensor[1, 0] = np.sum(density * variance(0, 1))
        drift[:] = [np.sum(density * generator.total(step)) for step in steps]

    share = (spread[0] / tensor[0, 0] + spread[1] / tensor[1, 1]) / 2
    area = lengths.prod()
    return tensor * np.outer(lengths, lengths) / area, drift * lengths / area, share
