"""Pe times the generator of the effective Brownian dynamics, ∇² + Pe uₑ·∇, in weak form on a grid.

It is held as a rate for each link, (A f)ᵢ = Σⱼ Aᵢⱼ (fⱼ − fᵢ), like a Markov chain whose rates may have either sign.
Constants are then annihilated exactly, whatever the rounding. The part u + W − St W·∇u of uₑ has no divergence.
It takes the skew-symmetric form, with the discrete curl of ψ − St W·∇ψ, so that at α = 0 the uniform density is
invariant on every grid, as it is in the equation.

A *position* is a field that gains one unit, in place of the domain's length, across the domain in its own direction.
"""

import numpy as np
from scipy import sparse

from numerics.cell.axis import Array
from numerics.cell.grid import Grid
from numerics.cell.problem import Problem

OnLinks = tuple[Array, Array]  # indexed [link in x, node in y] and [link in y, node in x]


class Generator:
    def __init__(self, grid: Grid, problem: Problem) -> None:
        self.grid = grid
        psi, psi_x, psi_y, psi_xx, psi_xy, psi_yy = (
            grid.stream_derivative(problem.flow, *order) for order in ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
        )
        fall_x, fall_y = problem.settling
        lagging = psi - problem.st * (fall_x * psi_x + fall_y * psi_y)
        curl = (fall_x + grid.y.differentiate(lagging.T).T, fall_y - grid.x.differentiate(lagging))
        acceleration = (psi_y * psi_xy - psi_x * psi_yy, psi_x * psi_xy - psi_y * psi_xx)

        def rates(index: int) -> Array:
            along, across = grid.axes[index], grid.axes[1 - index]
            u, a = _facing(curl[index], index), _facing(acceleration[index], index)
            speed = problem.pe * (u[along.source] + u[along.target]) / 2 - problem.alpha * a[along.source]
            return (along.conductance[:, None] + along.slope[:, None] * speed) * across.weights

        self.rates: OnLinks = (rates(0), rates(1))

    def matrix(self) -> sparse.csr_array:
        rows, columns = [], []
        for index, axis in enumerate(self.grid.axes):
            numbers = self.grid.numbers.T if index else self.grid.numbers
            rows.append(numbers[axis.source].ravel())
            columns.append(numbers[axis.target].ravel())
        entries = np.concatenate([rates.ravel() for rates in self.rates])
        links = sparse.csr_array((entries, (np.concatenate(rows), np.concatenate(columns))), (self.grid.size,) * 2)
        return links - sparse.diags_array(links.sum(axis=1))

    def steps(self, position: Array, direction: int) -> OnLinks:
        """The change of a position along each link."""
        steps = [axis.differences(_facing(position, index)) for index, axis in enumerate(self.grid.axes)]
        steps[direction] += self.grid.axes[direction].winding[:, None]
        return steps[0], steps[1]

    def total(self, on_links: OnLinks) -> Array:
        """At each node, the sum over the links that leave it of rate times value."""
        x, y = self.grid.axes
        return x.sum_by_source @ (self.rates[0] * on_links[0]) + (y.sum_by_source @ (self.rates[1] * on_links[1])).T

    def inflow(self, density: Array) -> Array:
        """Aᵀ times a density, summed from the net flux along each link so that rounding creates little mass."""
        parts = []
        for index, axis in enumerate(self.grid.axes):
            flux = self.rates[index] * _facing(density, index)[axis.source]
            parts.append(axis.sum_by_source @ (flux[axis.reverse] - flux))
        return parts[0] + parts[1].T


def _facing(field: Array, axis: int) -> Array:
    """The field with the given axis first."""
    return field.T if axis else field
