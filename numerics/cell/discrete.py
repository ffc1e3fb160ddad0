"""The cell problem on one grid.

With X = x + φ, the cell problem (3.8) reads 𝓛₀X = c, and the symmetric part of (3.10) is ⟨φ† ∇Xᵀ∇X⟩/Pe. On the grid this
becomes the variance rate of a chain, Σ ρᵢ Aᵢⱼ ΔX ⊗ ΔX / 2. That sum is the curvature of a Galerkin eigenvalue, so its error
is the product of the errors of two fields: D has about twice as many correct digits as they have.
"""

from dataclasses import dataclass

import numpy as np

from numerics.cell.axis import Array, Indices
from numerics.cell.generator import Generator
from numerics.cell.grid import Grid
from numerics.cell.wells import AnchoredSolver, find_anchors
from numerics.flow import Flow

_SWEEPS = 3


@dataclass(frozen=True, eq=False)
class GridSolution:
    grid: Grid
    pe: float
    density: Array
    corrector: tuple[Array, Array]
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


def solve_on(grid: Grid, flow: Flow, pe: float, alpha: float, coarser: GridSolution | None = None) -> GridSolution:
    """Solve on one grid. A coarser solution says where the wells are."""
    generator = Generator(grid, flow, pe, alpha)
    matrix = generator.matrix()
    anchors = coarser.anchors_on(grid) if coarser else np.array([grid.numbers[grid.x.size // 2, grid.y.size // 2]])

    def grounded(ground: Indices) -> AnchoredSolver:
        return AnchoredSolver(matrix, grid.elimination_order, ground, anchors)

    if grid.domain.walled:
        density = _density(generator, grounded(anchors[:1])) if alpha else np.ones(grid.shape)
        along_x = _position(generator, grounded(grid.numbers[[0, -1]].ravel()), density, 0)
        if grid.domain.quarter_turn:
            along_y = [position[:, ::-1].T for position in along_x]
        else:
            along_y = _position(generator, grounded(grid.numbers[:, [0, -1]].ravel()), density, 1)
    else:
        solver = grounded(anchors[:1])
        density = _density(generator, solver) if alpha else np.ones(grid.shape)
        along_x, along_y = (_position(generator, solver, density, direction) for direction in (0, 1))

    positions = (along_x[-1], along_y[-1])
    tensor, drift, background = _transport(generator, density, positions)
    earlier = _transport(generator, density, (along_x[-2], along_y[-2]))[0]
    corrector = [grid.axes[index].length * (positions[index] - _ramp(grid, index)) for index in (0, 1)]
    if not grid.domain.walled:
        corrector = [field - grid.mean(field) for field in corrector]
    rounding = relative_change(tensor, earlier)
    return GridSolution(grid, pe, density, (corrector[0], corrector[1]), tensor / pe, drift / pe, background, rounding)


def relative_change(tensor: Array, other: Array) -> float:
    """The largest |ΔDᵢⱼ| / √(Dᵢᵢ Dⱼⱼ). It is infinite unless the diagonal of `tensor` is positive and all is finite."""
    if not (np.isfinite(tensor).all() and np.isfinite(other).all() and (tensor.diagonal() > 0).all()):
        return np.inf
    scale = np.sqrt(tensor.diagonal())
    return float(np.max(np.abs(tensor - other) / np.outer(scale, scale)))


def _density(generator: Generator, solver: AnchoredSolver) -> Array:
    density = solver.stationary(np.zeros(generator.grid.shape), 1.0)
    density += solver.stationary(generator.inflow(density), 0.0)
    return density / generator.grid.mean(density)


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


def _on_lattice(position: Array) -> Array:
    """Round to multiples of one power of two, so that every step is exact, across the seam too.

    Steps with independent rounding errors would not add up to zero round a loop, and would push particles out of wells.
    """
    spacing = np.spacing(2 * np.abs(position).max() + 1)
    return np.round(position / spacing) * spacing


def _transport(generator: Generator, density: Array, positions: tuple[Array, Array]) -> tuple[Array, Array, float]:
    """Pe times the tensor, Pe times the drift, and the background density."""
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

    # A geometric mean, so that neither the wells nor the voids decide it while the grid is still coarse.
    share = np.abs(density * (spread[0] + spread[1]))
    background = np.exp(np.sum(share * np.log(np.abs(density) + np.finfo(float).tiny)) / share.sum())
    area = lengths.prod()
    return tensor * np.outer(lengths, lengths) / area, drift * lengths / area, float(background)
