"""The graph of contours (the Reeb graph) of ψ on the torus.

A *junction* is a connected piece of a level set that holds a stagnation point. A *band* is a family of nested
streamlines between two junctions. The critical values cut the range of ψ into slabs; monotone paths from the
stagnation points meet every band, and following one streamline in each slab shows which paths share a band.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from numerics.errors import AccuracyError, InputError
from numerics.flow.field import TANGLED, Array, Field, Streamline, components
from numerics.flow.stagnation import Stagnation, level_tolerance

MAX_LEVELS = 256


@dataclass(frozen=True)
class Band:
    """Streamlines from the junction `outer`, at the level `start`, to the junction `inner`, at the level `end`.

    Closed streamlines enclose `inner`. Open ones enclose nothing, and then the two ends are alike.
    `path` crosses the band from its outer end to its inner end.
    """

    outer: int
    inner: int
    start: float
    end: float
    closed: bool
    path: Array

    @property
    def depth(self) -> float:
        return abs(self.end - self.start)

    @property
    def sign(self) -> float:
        """+1 if ψ rises inwards, so that the fluid turns counter-clockwise."""
        return 1.0 if self.end > self.start else -1.0


@dataclass(frozen=True)
class _Piece:
    """The part of a band that lies in one slab."""

    point: Array
    thickness: float
    streamline: Streamline


def contour_graph(field: Field, stagnation: list[Stagnation]) -> tuple[list[Band], list[int]]:
    """The bands, and the junction of each stagnation point."""
    values = np.sort([item.level for item in stagnation])
    gaps = np.flatnonzero(np.diff(values) > level_tolerance(field))
    if len(gaps) >= MAX_LEVELS:
        raise InputError(f"the stagnation points of the flow lie on more than {MAX_LEVELS} levels, which is the limit")
    origins, paths = [], []
    for index, item in enumerate(stagnation):
        for ray in item.exits:
            sign = np.sign(ray[-1, 2] - ray[0, 2])
            origins.append(index)
            paths.append(np.vstack([ray[:-1], field.climb(ray[-1], sign, sign * np.inf)]))
    pieces, visits = _cut(field, paths, values[gaps], values[gaps + 1])

    # The vertices are the bottom (2p) and top (2p + 1) of each piece p, and then the stagnation points.
    first_point = 2 * len(pieces)
    links = []
    for origin, path, visited in zip(origins, paths, visits, strict=True):
        links += [(2 * below + 1, 2 * above) for below, above in pairwise(visited)]
        if visited:
            links.append((first_point + origin, 2 * visited[0] if path[-1, 2] > path[0, 2] else 2 * visited[-1] + 1))
    vertex = components(first_point + len(stagnation), links)
    junctions = [int(label) for label in vertex[first_point:]]
    level = {junction: item.level for junction, item in zip(junctions, stagnation, strict=True)}
    bottoms, tops = vertex[0:first_point:2], vertex[1:first_point:2]
    continuation = {bottom: p for p, bottom in enumerate(bottoms) if bottom not in level}

    bands = []
    for p in np.flatnonzero(np.isin(bottoms, junctions)):
        chain = [int(p)]
        while tops[chain[-1]] not in level:
            if tops[chain[-1]] not in continuation:
                raise AccuracyError(TANGLED)
            chain.append(continuation.pop(tops[chain[-1]]))
        widest = max((pieces[link] for link in chain), key=lambda piece: piece.thickness)
        bands.append(_band(field, widest, int(bottoms[p]), int(tops[chain[-1]]), level))
    # On a torus, the graph is a tree if all streamlines are closed, and otherwise has one loop.
    if continuation or len(bands) != len(level) - all(band.closed for band in bands):
        raise AccuracyError(TANGLED)
    return bands, junctions


def _cut(field: Field, paths: list[Array], floors: Array, ceilings: Array) -> tuple[list[_Piece], list[list[int]]]:
    """The pieces, and for each path those that it visits, lowest first."""
    pieces: list[_Piece] = []
    visits: list[list[int]] = [[] for _ in paths]
    spans = np.sort([path[[0, -1], 2] for path in paths], axis=1)
    for floor, ceiling in zip(floors, ceilings, strict=True):
        level = (floor + ceiling) / 2
        crossers = np.flatnonzero((spans[:, 0] < level) & (level < spans[:, 1]))
        points = np.array([field.crossing(paths[i], level) for i in crossers])
        met = np.zeros(len(crossers), dtype=bool)
        while not met.all():
            start, before = int(met.argmin()), met.copy()
            streamline = field.follow(level, points, start, met)
            met[start] = True
            for i in crossers[met & ~before]:
                visits[i].append(len(pieces))
            pieces.append(_Piece(points[start], ceiling - floor, streamline))
    return pieces, visits


def _band(field: Field, piece: _Piece, lower: int, upper: int, level: dict[int, float]) -> Band:
    sign = 1 if piece.streamline.area > 0 else -1
    outer, inner = (lower, upper)[::sign]
    outwards, inwards = field.climb(piece.point, -sign, level[outer]), field.climb(piece.point, sign, level[inner])
    path = np.vstack([outwards[:0:-1], inwards])
    return Band(outer, inner, level[outer], level[inner], piece.streamline.closed, path)
