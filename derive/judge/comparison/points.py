"""Exact points that provably satisfy the conditions. The same question always gives the same points.

*Tame* points are critical values, what lies between them, and a few ordinary values: there an estimate is expected to
settle. The others add values that are huge, tiny, or a hair from a critical value.
"""

import math
import random
from collections.abc import Iterator
from itertools import islice, pairwise

import sympy as sp
from flint import acb, ctx, fmpq

from derive.judge.algebra import signs
from derive.judge.comparison.domain import Domain, margin
from derive.judge.numbers import enclose
from derive.judge.numbers.critical_values import formulas_in, zeros
from derive.judge.numbers.enclosure import Enclosure, Values
from derive.judge.numbers.functions import apply
from derive.judge.time_limit import attempt
from numerics.grammar.question import WHOLE
from numerics.grammar.statements import Comparison
from numerics.grammar.tree import free_variables

Point = dict[str, sp.Expr]
POINT_BITS = 4200
MAX_FORMULAS = 80
_R = sp.Rational
_ORDINARY = [_R(7, 10), _R(23, 10), _R(-2, 5), _R(-17, 10), _R(13, 10), _R(3, 11), _R(31, 7)]
_TAME = [*map(_R, (1, 2, -1, 0)), *_ORDINARY[:4], _R(71, 10)]
_WILD = [
    sign * size
    for size in (
        *map(_R, ("1/2", 2, 3, 4, 5, 10, 41, "101/7", 100, 1001)),
        *(_R(10) ** k for k in (-3, 6, -9, 30, -30, 400)),
    )
    for sign in (1, -1)
]
_COMPLEX = [1 + sp.I, sp.I, -2 + sp.I / 3, -_R(1, 2) - 2 * sp.I, _R(7, 10) - sp.I / 5, _R(1, 3) + 4 * sp.I]


def as_values(point: Point, bits: int = POINT_BITS) -> Values:
    return {name: fmpq(v.p, v.q) if v.is_Rational else enclose(v, bits=bits) for name, v in point.items()}


class Sampler:
    def __init__(self, domain: Domain) -> None:
        self._question, self._symbols = domain.question, domain.plain
        found = [margin(link, self._symbols) for link in self._question.comparisons()]
        found += [f for side in (self._question.left, self._question.right) for f in formulas_in(side, self._symbols)]
        self._formulas = [formula for formula in dict.fromkeys(found) if formula.free_symbols][:MAX_FORMULAS]

    def points(self, tame: bool) -> Iterator[Point]:
        """Each variable in turn runs through its values with the others held; then all vary at random."""
        seen = set()
        for point in self._candidates(tame):
            if (key := frozenset(point.items())) not in seen:
                seen.add(key)
                yield dict(sorted(point.items()))

    def _candidates(self, tame: bool) -> Iterator[Point]:
        names, chooser = list(self._symbols), random.Random(0)
        if not self._is_allowed({}, None):
            return
        if not names:
            yield {}
        for last in names * (1 if tame or len(names) == 1 else 2):
            for trial in range(12 if len(names) > 1 else 1):
                others = chooser.sample([name for name in names if name != last], len(names) - 1)
                held = self._chosen(others, chooser, tame, ordinary=trial < 3)
                swept = [] if held is None else list(self._extensions(held, last, self._values(held, last, tame)))
                yield from swept
                if swept:
                    break
        for _ in range((6 if tame else 120) * (len(names) > 1)):
            if point := self._chosen(chooser.sample(names, len(names)), chooser, tame, ordinary=False):
                yield point

    def _chosen(self, names: list[str], chooser: random.Random, tame: bool, ordinary: bool) -> Point | None:
        point: Point | None = {}
        for name in names:
            if point is not None:
                values = self._values(point, name, tame or chooser.random() < 0.6)
                chooser.shuffle(values)
                first = self._of_kind(name, chooser.sample(_ORDINARY, len(_ORDINARY))) if ordinary else []
                fresh = [value for value in first if value not in (0, *point.values())]
                point = next(self._extensions(point, name, fresh + values), None)
        return point

    def _extensions(self, point: Point, name: str, values: list[sp.Expr]) -> Iterator[Point]:
        return (extended for value in values if self._is_allowed(extended := {**point, name: value}, name))

    def _values(self, point: Point, name: str, tame: bool) -> list[sp.Expr]:
        # Huge values are left out, since SymPy would raise numbers to their power exactly.
        held = {self._symbols[other]: value for other, value in point.items() if abs(enclose(value)) < 10**4}
        symbol = self._symbols[name]
        formulas = (f.xreplace(held) for f in self._formulas if f.free_symbols - set(held) == {symbol})
        found = {zero for formula in formulas if formula.free_symbols == {symbol} for zero in zeros(formula)}
        marks = sorted(islice(sorted(found, key=sp.default_sort_key), 40), key=_approximately)
        near = [_approximately(mark) for mark in marks]
        outer = [sp.floor(a) - 1 for a in near[:1]] + [sp.ceiling(b) + 1 for b in near[-1:]]
        between = [_near_middle(a, b) for a, b in pairwise(near) if a < b] + outer
        values = _TAME + marks + between
        if not tame:
            hairs = [a + (abs(a) or 1) * _R(side, 10**k) for a in near for side in (1, -1) for k in (3, 40)]
            values += _WILD + hairs + [(2 * a + b) / 3 for a, b in pairwise(near)] + [2 * a for a in near]
        return self._of_kind(name, values)

    def _of_kind(self, name: str, values: list[sp.Expr]) -> list[sp.Expr]:
        kind = self._question.kinds[name]
        if kind in WHOLE:
            whole = [rounded(_approximately(value)) for value in values for rounded in (sp.floor, sp.ceiling)]
            values = [n + {"integer": 0, "even": n % 2, "odd": 1 - n % 2}[kind] for n in whole]
        return list(dict.fromkeys(_COMPLEX * (kind == "complex") + values))

    def _is_allowed(self, point: Point, newest: str | None) -> bool:
        """Whether the conditions that the newest variable completes are true."""
        for condition in self._question.conditions:
            names = set().union(*(free_variables(s) for c in condition.chains for k in c for s in (k.left, k.right)))
            is_due = names <= set(point) and (newest in names or newest is None)
            if is_due and not any(all(self._is_true(link, point) for link in chain) for chain in condition.chains):
                return False
        return True

    def _is_true(self, link: Comparison, point: Point) -> bool:
        allowed, values = signs.OF_RELATION[link.relation], as_values(point)
        with ctx.workprec(2048):
            left, right = Enclosure().value(link.left, values), Enclosure().value(link.right, values)
            difference = acb(apply("add", [left, apply("negate", [right])]))
        if not difference.is_finite() or (link.relation[0] in "<>" and not acb(left).imag.is_zero()):
            return False
        possible = signs.of_ball(difference)
        if possible <= allowed or 0 not in possible & allowed:
            return possible <= allowed
        at = {self._symbols[name]: value for name, value in point.items()}
        is_tame = all(abs(acb(value)) < 10**4 for value in values.values())
        return is_tame and bool(attempt(0.5, lambda: sp.simplify(margin(link, self._symbols).xreplace(at)) == 0))


def _near_middle(low: sp.Rational, high: sp.Rational) -> sp.Rational:
    """A short decimal close to the middle, so that a witness is easy to read."""
    width = high - low
    unit = _R(10) ** math.floor((width.p.bit_length() - width.q.bit_length() - 3) * math.log10(2))
    return sp.floor((low + high) / (2 * unit)) * unit


def _approximately(number: sp.Expr) -> sp.Rational:
    if number.is_Rational:
        return number
    mantissa, exponent = map(int, enclose(number, bits=256).real.mid().man_exp())
    return mantissa * _R(2) ** exponent
