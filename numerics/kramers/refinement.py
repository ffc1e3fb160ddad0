"""Refine in position and in velocity until D has settled, and say how far it may still be from the truth.

A resolution is a pair of levels: one for the cutoff of the Fourier modes, and one for the degree of the Hermite
polynomials. Each step raises the level that is more in doubt. The doubt comes from the change since the level below,
which is the error of *that* level and so bounds the present one with room to spare. A change may be small by accident,
and the change before it guards against that. Before an answer is offered, both changes are measured at its resolution.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

from numerics.cell.discrete import transport_change
from numerics.cell.problem import Problem
from numerics.kramers.discrete import MAX_WORK, Truncation, krylov_size, solve_at
from numerics.kramers.frame import Frame
from numerics.kramers.generator import MAX_DEGREE, Generator
from numerics.kramers.waves import Series, Symmetry, Waves

Levels = tuple[int, int]

_GROWTH = 1.25  # of the cutoff, from one level to the next
_DEGREES = (1, 2, 4, 6, 8, 10, 12, 14, 16, 20, 24, MAX_DEGREE)
_MAX_BYTES = 3e9
_MAX_SOLVES = 40
_MAX_WORK = 5 * MAX_WORK  # for all resolutions together, which is about a minute
_HOPELESS = 3  # solves in a row that rounding or GMRES spoils


def first_cutoff(problem: Problem, symmetry: Symmetry, rtol: float) -> float:
    """A cutoff that holds the flow, and resolves the layers and the wells to a little less than the tolerance."""
    psi = Series.of(problem.flow)
    sizes, strong = symmetry.size(psi.k), abs(psi.c) >= 1e-3 * abs(psi.c).max()
    layers = math.sqrt(problem.pe * problem.strain)
    wells = math.sqrt(abs(problem.alpha)) * problem.strain * (2 if problem.alpha < 0 else 0.5)
    digits = -math.log10(min(rtol, 1e-3))
    detail = (0.55 + 0.1 * digits) * (layers + wells) / symmetry.power * problem.has_layers
    return max(sizes.max(), 2 * sizes[strong].max() + detail)


def refinements(problem: Problem, rtol: float) -> Iterator[tuple[Truncation, float]]:
    """Ever finer solutions, each with its relative error, until the next would cost too much or could not help."""
    symmetry = Symmetry(problem)
    cutoff = first_cutoff(problem, symmetry, rtol)
    solved: dict[Levels, Truncation] = {}

    @lru_cache(maxsize=2)
    def generator(level: int) -> Generator:
        return Generator(problem, Waves(symmetry, cutoff * _GROWTH**level))

    def solution(levels: Levels, near: Truncation | None) -> Truncation:
        if levels not in solved:
            solved[levels] = solve_at(generator(levels[0]), _DEGREES[levels[1]], min(rtol, 1e-3) / 30, near)
        return solved[levels]

    levels = (0, min(int(4 * Frame.of(problem).lag), 3))
    here = solution(levels, None)
    changes, earlier, way, spoiled = [math.inf, math.inf], [math.inf, math.inf], 0, 0
    while len(solved) < _MAX_SOLVES and spoiled < _HOPELESS:
        doubts = list(map(_truncation, changes, earlier))
        way = 1 - way if doubts[0] == doubts[1] else doubts.index(max(doubts))
        way = 1 if spoiled else way  # Too few polynomials can make the truncated model unstable.
        finer = _moved(levels, way, 1)
        if finer[1] == len(_DEGREES) or _bytes(generator(levels[0]), levels, finer) > _MAX_BYTES:
            return
        if sum(each.work for each in solved.values()) + 2 * here.work > _MAX_WORK:
            return
        coarser, levels, here = here, finer, solution(finer, here)
        earlier[way], changes[way] = changes[way], transport_change(here, coarser)
        spoiled = spoiled + 1 if not here.unsolved < rtol / 2 else 0
        if sum(map(_truncation, changes, earlier)) <= rtol:
            changes[1 - way] = transport_change(here, solution(_moved(levels, 1 - way, -1), here))
        yield here, sum(map(_truncation, changes, earlier)) + here.unsolved


def _moved(levels: Levels, way: int, step: int) -> Levels:
    return levels[0] + step * (way == 0), levels[1] + step * (way == 1)


def _truncation(change: float, earlier_change: float) -> float:
    return max(2 * change, min(10 * change, earlier_change / 30))


def _bytes(generator: Generator, levels: Levels, finer: Levels) -> float:
    """The memory that a finer resolution needs: the matrices, and the vectors of GMRES and of earlier solutions."""
    growth, degree = _GROWTH ** (2 * (finer[0] - levels[0])), _DEGREES[finer[1]]
    unknowns = len(generator.waves.modes[0]) * math.comb(degree + 2, 2)
    return growth * (
        20 * generator.entries * (degree + 1) / (_DEGREES[levels[1]] + 1) + 8 * (krylov_size(unknowns) + 20) * unknowns
    )
