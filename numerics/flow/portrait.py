"""Everything that is worked out about one flow, each part when it is first needed."""

from functools import cached_property, lru_cache

import numpy as np

from numerics.errors import InputError
from numerics.flow import drift
from numerics.flow.contours import Band, contour_graph
from numerics.flow.field import Array, Field
from numerics.flow.modes import Mode
from numerics.flow.quadrature import Quadrature
from numerics.flow.records import Cell, StagnationPoint, Trapping
from numerics.flow.stagnation import find_stagnation, level_tolerance
from numerics.flow.tree import Family, grow_tree, outermost

OPEN_STREAMLINES = "the flow has open streamlines, so it has no Z: use `diffusivity --method cell`"


class Portrait:
    def __init__(self, modes: tuple[Mode, ...]) -> None:
        self.field = Field(modes)
        self.stagnation = find_stagnation(self.field)
        self.bands, self._junctions = contour_graph(self.field, self.stagnation)
        self.is_cellular = all(band.closed for band in self.bands)

    @cached_property
    def families(self) -> list[Family]:
        return grow_tree(self.field, self.bands)

    @cached_property
    def quadrature(self) -> Quadrature:
        if not self.is_cellular:
            raise InputError(OPEN_STREAMLINES)
        return Quadrature(self.families)

    @cached_property
    def trapping(self) -> Trapping:
        return drift.trapping(self.quadrature, self.families)

    def stagnation_points(self, mean: float) -> tuple[StagnationPoint, ...]:
        points = []
        for item in self.stagnation:
            x, y = (float(value) if value > 1e-12 else 0.0 for value in item.point)
            points.append(StagnationPoint(x, y, self._level(item.level, mean), item.kind, item.degenerate))
        return tuple(points)

    def cells(self, mean: float) -> tuple[Cell, ...]:
        points = self.stagnation_points(mean)
        family_of = {id(band): family for family in self.families for band in family.bands}
        roots = {id(family): drift.roots_of_b(self.field, family) for family in self.families}
        cells = []
        for rim in outermost(self.bands):
            inside = self._within(rim)
            ends = {band.inner for band in inside} - {band.outer for band in inside}
            centres = tuple(point for point, junction in zip(points, self._junctions, strict=True) if junction in ends)
            levels: dict[bool, list[float]] = {True: [], False: []}
            for band in inside:
                for depth, attracts in roots[id(family_of[id(band)])]:
                    levels[attracts].append(mean + band.start + band.sign * depth)
            area = sum(family_of[id(band)].profile.area for band in inside)
            boundary = self._level(rim.start, mean), area, family_of[id(rim)].profile.circulation, rim.sign > 0
            cells.append(Cell(*boundary, centres, tuple(levels[True]), tuple(levels[False])))
        return tuple(sorted(cells, key=lambda cell: np.round([cell.centres[0].x, cell.centres[0].y], 4).tolist()))

    def potential_table(self) -> tuple[Array, Array]:
        if not self.is_cellular:
            raise InputError(OPEN_STREAMLINES)
        depths, values = [np.zeros(1)], [np.zeros(1)]
        rim = self.families[0].bands[0].start
        for family in self.families:
            band = family.bands[0]
            if abs(abs(band.start - rim) - depths[-1][-1]) > 1e-3 * band.depth or len(self._within(band)) > len(
                self.families
            ):
                raise InputError("the flow has more than one kind of vortex, so F is not a function of ψ alone")
            for series in family.potentials:
                t, found = series.linspace(401)
                depths.append(abs(band.start - rim) + band.depth / (1 + np.exp(-t[1:])))
                values.append(found[1:].real)
        return np.concatenate(depths), np.concatenate(values)

    def _within(self, rim: Band) -> list[Band]:
        inside = [rim]
        for enclosing in inside:
            inside += [band for band in self.bands if band.closed and band.outer == enclosing.inner]
        return inside

    def _level(self, level: float, mean: float) -> float:
        return 0.0 if abs(level + mean) < level_tolerance(self.field) else level + mean


@lru_cache(maxsize=32)
def portrait(modes: tuple[Mode, ...]) -> Portrait:
    return Portrait(modes)
