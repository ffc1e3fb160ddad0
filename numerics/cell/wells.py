"""Linear solves that stay accurate when particles are trapped.

Escape from a well of the density is exponentially rare, so the generator has an eigenvalue for each well that may lie
far below rounding error. One node of each well, its *anchor*, is therefore kept out of the sparse factorisation. What
is factorised is well conditioned, and gives the rates between anchors with small relative error, however small they
are. The little chain of anchors is then solved by Grassmann, Taksar and Heyman's elimination, which takes each pivot
from the sum of its row and so never cancels.
"""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import splu

from numerics.cell.axis import Array, Indices

_PROMINENCE = 30.0
_MAX_ANCHORS = 48


def find_anchors(density: Array, background: float) -> Indices:
    """The highest node, then the summit of every other prominent peak above the background, as flat indices."""
    height = np.abs(density)
    anchors = [int(height.argmax())]
    level = height.max() / _PROMINENCE
    while level > background and len(anchors) < _MAX_ANCHORS:
        labels, count = ndimage.label(height > level)
        for island in np.setdiff1d(np.arange(1, count + 1), labels.flat[anchors]):
            nodes = np.flatnonzero(labels == island)
            summit = int(nodes[height.flat[nodes].argmax()])
            if height.flat[summit] > _PROMINENCE * level:
                anchors.append(summit)
        level /= _PROMINENCE
    return np.array(anchors[:_MAX_ANCHORS])


class AnchoredSolver:
    """Solves with a generator A whose rows sum to zero. The nodes in `ground` act together as anchor number 0."""

    def __init__(self, matrix: sparse.csr_array, order: Indices, ground: Indices, anchors: Indices) -> None:
        anchors = np.setdiff1d(anchors, ground)
        self.free = order[~np.isin(order, np.concatenate([ground, anchors]))]
        count = 1 + len(anchors)
        groups = np.concatenate([np.zeros_like(ground), np.arange(1, count)])
        self.members = sparse.csr_array(
            (np.ones(len(groups)), (np.concatenate([ground, anchors]), groups)), (matrix.shape[0], count)
        )
        from_free, from_anchors = matrix[self.free], self.members.T @ matrix
        self.into_free = from_anchors[:, self.free]
        # Pivoting would undo the ordering and mix rows of very different scales. Callers refine iteratively instead.
        self.factors = splu(from_free[:, self.free].tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0.0)
        # The chance that a particle at a free node reaches each anchor before the others.
        self.arrival = -self.factors.solve((from_free @ self.members).toarray())

        self.chain = (from_anchors @ self.members).toarray() + self.into_free @ self.arrival
        self.escape = np.ones(count)
        for k in range(count - 1, 0, -1):
            self.escape[k] = self.chain[k, :k].sum()
            self.chain[:k, :k] += np.outer(self.chain[:k, k], self.chain[k, :k] / self.escape[k])

    def solve(self, source: Array) -> Array:
        """The f that vanishes on the ground and satisfies A f + source = 0 elsewhere."""
        pinned = -self.factors.solve(source.ravel()[self.free])
        values = self._solve_chain(self.chain, self.members.T @ source.ravel() + self.into_free @ pinned, 0.0)
        field = self.members @ values
        field[self.free] = pinned + self.arrival @ values
        return field.reshape(source.shape)

    def solve_adjoint(self, source: Array) -> Array:
        """The f that vanishes on the ground and satisfies Aᵀf + source = 0 elsewhere."""
        free = source.ravel()[self.free]
        values = self._solve_chain(self.chain.T, self.members.T @ source.ravel() + self.arrival.T @ free, 0.0)
        return self._spread_adjoint(values, source)

    def stationary(self, source: Array, on_ground: float) -> Array:
        """The ρ that equals `on_ground` on the ground and satisfies Aᵀρ + source = 0 at the free nodes.

        The anchors keep the proportions of the stationary chain, whatever the source: a source made of rounding error
        would otherwise pile up in the wells.
        """
        values = self._solve_chain(self.chain.T, np.zeros_like(self.escape), on_ground)
        return self._spread_adjoint(values, source)

    def _spread_adjoint(self, values: Array, source: Array) -> Array:
        field = self.members @ values
        field[self.free] = -self.factors.solve(source.ravel()[self.free] + self.into_free.T @ values, trans="T")
        return field.reshape(source.shape)

    def _solve_chain(self, chain: Array, source: Array, on_ground: float) -> Array:
        for k in range(len(source) - 1, 0, -1):
            source[:k] += chain[:k, k] * source[k] / self.escape[k]
        values = np.full_like(source, on_ground)
        for k in range(1, len(source)):
            values[k] = (source[k] + chain[k, :k] @ values[:k]) / self.escape[k]
        return values
