"""Integrals round the streamlines of an explicit stream function, as ordinary integrals along a parametrised arc."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from derive.calculus import x, y
from derive.calculus.streamlines import Contour, Streamlines
from derive.calculus.tensors import each
from derive.judge import estimate
from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.explicit import limit_at, points, tidied, vanishes
from derive.methods.analysis.jets import Jet, Over, Unreadable, factored, in_jets, ordinary, terms, total
from derive.methods.analysis.reading import ONE_FAMILY, Case, Reading, by_cases, confirmed_zero, only_family, shown_zero
from derive.methods.analysis.region import Region
from derive.methods.analysis.signs import NONZERO, POSITIVE

__all__ = ["along_arc"]

MOST_IMAGES = 12
Point = tuple[sp.Expr, ...]


def along_arc(
    *lines: str,
    arc: Sequence[Any],
    over: Sequence[Any],
    mirrors: Iterable[Mapping[sp.Symbol, Any]] = (),
    exact: Iterable[Any] = (),
) -> Rule:
    """An equation with ∮ in it holds when the streamline is the `arc` (X, Y), with its parameter `over` (t, t₀, t₁).

    The arc is the whole streamline, or runs between `mirrors`, such as `{x: -x}`, whose images of it make up the rest.
    `exact` lists functions of x and y whose differentials may be left over, when the integrands are compared.
    """
    if len(arc) != 2 or len(over) != 3 or not isinstance(over[0], sp.Symbol):
        raise ValueError("an arc is a pair (X, Y), and runs over (parameter, first, last)")
    mirrors, exact = tuple(mirrors), tuple(exact)

    def check(statement: Any, given: Given) -> Outcome:
        if (family := only_family(statement, given)) is None:
            return undecided(ONE_FAMILY)

        def argument(case: Case) -> Outcome:
            curve = _Curve(family, Reading(given, case), arc, over, mirrors)
            reading = Reading(given, case, {kind: partial(curve.meaning, kind) for kind in (family.ds, family.dl)})
            hints = [sp.Lambda(curve.parameter, curve.on(reading.value(function))) for function in exact]
            outcome = all_of(_zero(residual, reading, hints) for residual in reading.residuals(case[0]))
            return outcome.after("The arc lies on the streamline, and the time along it is the integral of", curve.rate)

        return by_cases(statement, given, argument)

    return Rule("integrals along a parametrised streamline", check, lines)


def _zero(residual: sp.Expr, reading: Reading, hints: list[sp.Lambda]) -> Outcome:
    return confirmed_zero(residual, reading, lambda: shown_zero(residual, reading.region, hints))


class _Curve:
    """An arc and its images, once they are shown to go round the streamline once."""

    def __init__(self, family: Streamlines, reading: Reading, arc: Any, over: Any, mirrors: Any) -> None:
        self._family, self._stream = family, reading.value(family.stream)
        if self._stream.has(Jet):
            raise Unreadable("no line that is used gives the stream function")
        self.parameter = sp.Dummy(over[0].name, real=True)
        self._arc = tuple(reading.value(part).xreplace({over[0]: self.parameter}) for part in arc)
        self._ends = tuple(map(reading.value, over[1:]))
        region = reading.region
        self._along = along = region.between(self.parameter, *self._ends)
        if region.signs(self._ends[1] - self._ends[0]) != POSITIVE:
            raise Unreadable("the arc's parameter was not shown to rise from its first value to its last")
        if not vanishes(self.on(self._stream) - family.level, along):
            raise Unreadable("the arc was not shown to lie on the streamline")
        rate = self._arc[0].diff(self.parameter) / self.on(self._stream.diff(y))
        rate = sp.Mul(*sp.Mul.make_args(factored(total(terms(tidied(rate, along))))))
        is_smooth = all(along.is_smooth(part, self.parameter) for part in self._arc)
        if not is_smooth or along.signs(rate) not in (POSITIVE, NONZERO - POSITIVE):
            raise Unreadable("the arc was not shown to run smoothly one way along the streamline")
        self.rate = rate * min(along.signs(rate))
        maps = [tuple(reading.value(mirror.get(z, z)) for z in (x, y)) for mirror in mirrors]
        self._images = _group(maps)
        if not self._closes(maps, region) or not self._goes_round_once(region):
            raise Unreadable("the arc and its images were not shown to go round the streamline once")

    def on(self, value: sp.Expr) -> sp.Expr:
        return _moved(value, self._arc)

    def meaning(self, contour: Contour, value: Any, level: sp.Expr) -> Any:
        if level != self._family.level:
            raise Unreadable(f"the arc is that of the level {self._family.level}, and not of {level}")
        speed = sp.sqrt(self._stream.diff(x) ** 2 + self._stream.diff(y) ** 2) if contour == self._family.dl else 1

        def one(entry: sp.Expr) -> sp.Expr:
            integrand = total(terms(tidied(in_jets(entry) * speed, Region())))
            integrand = sp.Mul(*sp.Mul.make_args(factored(integrand)))
            images = total(terms(sp.Add(*(_moved(integrand, image) for image in self._images))))
            return ordinary(Over(tidied(self.on(images), self._along) * self.rate, self.parameter, *self._ends))

        return each(one, value)

    def _closes(self, mirrors: list[Point], region: Region) -> bool:
        """Whether the ends meet, or each lies on a mirror that keeps lengths and the stream function."""
        ends = [
            tuple(limit_at(part, self.parameter, end, side, region) for part in self._arc)
            for end, side in zip(self._ends, "+-", strict=True)
        ]

        def same(first: Iterable[Any], second: Iterable[Any]) -> bool:
            return all(vanishes(a - b, region) for a, b in zip(first, second, strict=True))

        if any(None in end for end in ends):
            return False
        turns = [sp.Matrix(mirror).jacobian([x, y]) for mirror in mirrors]
        return (
            all(same(turn.T * turn, sp.eye(2)) for turn in turns)
            and all(same([_moved(self._stream, mirror)], [self._stream]) for mirror in mirrors)
            and all(any(same((_moved(part, end) for part in mirror), end) for mirror in mirrors) for end in ends)
            if mirrors
            else same(*ends)
        )

    def _goes_round_once(self, region: Region) -> bool:
        """The number of turns is a whole number, so following one particle in floating point settles it."""
        from scipy.integrate import solve_ivp

        period = len(self._images) * Over(self.rate, self.parameter, *self._ends)
        point = next(points(period + self._stream.xreplace({x: 0, y: 0}) + self._family.level, region), None)
        if point is None or (found := estimate(ordinary(period), point, bits=64)) is None:
            return False
        middle = {self.parameter: sum(self._ends) / 2}
        start = np.array([float(part.xreplace(middle).xreplace(point)) for part in self._arc])
        stream = self._stream.xreplace(point)
        velocity = sp.lambdify((x, y), [stream.diff(y), -stream.diff(x)])
        times = float(abs(found[0])) / np.arange(2 * MOST_IMAGES, 0, -1)
        path = solve_ivp(lambda _, z: velocity(*z), (0, times[-1]), start, "DOP853", times, rtol=1e-10, atol=1e-12)
        gaps = np.linalg.norm(path.y.T - start, axis=1)
        return bool(path.success and gaps[-1] < 1e-6 * gaps.max() and gaps[:-1].min() > 1e-4 * gaps.max())


def _moved(value: sp.Expr, place: Sequence[Any]) -> sp.Expr:
    return value.xreplace({x: place[0], y: place[1]})


def _group(mirrors: list[Point]) -> list[Point]:
    """Every map that the mirrors make up, the identity among them."""
    images: list[Point] = [(x, y)]
    for image in images:
        found = (tuple(sp.expand(_moved(part, image)) for part in mirror) for mirror in mirrors)
        images += [new for new in dict.fromkeys(found) if new not in images]
        if len(images) > MOST_IMAGES:
            raise Unreadable(f"the mirrors make more than {MOST_IMAGES} images")
    return images
