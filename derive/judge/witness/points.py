"""Find values of symbols that meet constraints: solve the equations, and choose the rest.

The search is not trusted. A point counts only once Arb has confirmed each constraint as it was given.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from derive.calculus.evaluation import BINDERS
from derive.judge.algebra.elimination import System
from derive.judge.algebra.polynomials import Ring, leading
from derive.judge.algebra.signs import ANYTHING, REAL, ZERO, assumed, of_ball
from derive.judge.constraints import Constraint, may_vanish, real_parts
from derive.judge.jets import Jet
from derive.judge.numbers import enclose
from derive.judge.numbers.critical_values import zeros
from derive.judge.time_limit import attempt

PLANS, POINTS = 16, 10
_R = sp.Rational
_SIMPLE = [*map(_R, (1, 2, 3, -1, -2, 5, 4, -3)), _R(1, 2), _R(1, 3), _R(-1, 2), _R(3, 2), _R(7, 10)]
_FAR = [*map(_R, (0, 0, 10, -10, 100, -100, 1001, 10**6, -(10**6))), _R(1, 10), _R(-1, 10), _R(1, 1000)]
_COMPLEX = [sp.I, 1 + sp.I, 2 - sp.I, -1 + 2 * sp.I]
_GRID = sorted(
    {
        sign * size
        for sign in (1, -1)
        for size in (*(_R(k, 7) for k in range(1, 70, 2)), *(_R(3) ** k for k in range(-12, 15)))
    }
)

Values = dict[Any, sp.Expr]
Roots = dict[sp.Symbol, acb]


@lru_cache(maxsize=4096)
def _keys(formula: sp.Expr) -> list[sp.Expr]:
    return sorted(formula.free_symbols | formula.atoms(Jet), key=sp.default_sort_key)


@lru_cache(maxsize=4096)
def _bits(formula: sp.Expr) -> int:
    """Enough to see the least of its numbers beside the greatest."""
    longest = max((max(abs(number.p), number.q).bit_length() for number in formula.atoms(sp.Rational)), default=0)
    return 96 if formula.has(*BINDERS) else 512 * (1 + longest // 128)


@dataclass
class Point:
    """Exact values, which may be written with `roots`: numbers known by a ball in which a formula changes sign."""

    values: Values = field(default_factory=dict)
    roots: Roots = field(default_factory=dict)

    def ball(self, formula: sp.Expr, evaluate: Callable[..., acb] = enclose) -> acb:
        bits, values = _bits(formula), {key: self.values[key] for key in _keys(formula) if key in self.values}
        given = {key: v if v.is_Rational else enclose(v, self.roots, bits + 512) for key, v in values.items()}
        return evaluate(formula, given | self.roots, bits)

    def meets(self, constraint: Constraint, evaluate: Callable[..., acb] = enclose) -> bool:
        ball = self.ball(constraint.margin, evaluate)
        if not ball.is_finite():
            return False
        if constraint.signs == ZERO:
            return bool(ball.contains(0) and ball.rad() < (1e-9 if constraint.margin.has(*BINDERS) else 1e-25))
        return of_ball(ball) <= constraint.signs

    def exactly(self, formula: sp.Expr) -> sp.Expr:
        """The formula here, with a decimal for each root."""
        decimals = {root: sp.Float(ball.real.str(10, radius=False), 10) for root, ball in self.roots.items()}
        return formula.xreplace(self.values).xreplace(decimals)


class Search:
    """`accept` may turn a point down. A symbol of no kind takes a complex value only if `allows_complex`."""

    def __init__(
        self,
        constraints: Sequence[Constraint],
        accept: Callable[[Point], bool] = lambda point: True,
        allows_complex: bool = False,
    ) -> None:
        self._given = [c for c in dict.fromkeys(constraints) if not (c.margin.is_Atom and c.signs == ANYTHING)]
        self._accept = accept
        self._allows_complex = allows_complex or any(c.signs == ZERO and c.margin.has(sp.I) for c in constraints)
        self._symbols = sorted(set().union(*(c.margin.free_symbols for c in constraints)), key=sp.default_sort_key)
        self._chooser = random.Random(0)

    def point(
        self, preferred: Callable[[sp.Symbol], Sequence[int]] = lambda symbol: (), plans: int = PLANS
    ) -> Point | None:
        """A point, in which each symbol that is free to has the first of its `preferred` values that will do."""
        for trial, (plan, roots) in enumerate(self._plans(plans)):
            checks = [Constraint(c.margin.xreplace(plan), c.signs) for c in self._given if c.signs != ZERO]
            checks += [Constraint(value, assumed(symbol)) for symbol, value in plan.items() if assumed(symbol) < REAL]
            free = [symbol for symbol in self._symbols if symbol not in plan]
            for count in range(POINTS if free else 1):
                chosen = self._chosen(free, checks, roots, is_wild=trial + count > 2)
                if chosen is not None and (point := self._confirmed(chosen, plan, roots)):
                    for symbol in [*free, *free]:
                        for value in map(sp.Integer, preferred(symbol)):
                            simpler = chosen[symbol] == value and point
                            if simpler := simpler or self._confirmed(chosen | {symbol: value}, plan, roots):
                                chosen, point = chosen | {symbol: value}, simpler
                                break
                    return point
        return None

    def _confirmed(self, chosen: Values, plan: Values, roots: Roots) -> Point | None:
        point = Point(chosen | {symbol: value.xreplace(chosen) for symbol, value in plan.items()}, roots)
        is_met = all(self._fits(s, value, roots) for s, value in point.values.items()) and all(
            map(point.meets, self._given)
        )
        return point if is_met and self._accept(point) else None

    def _fits(self, symbol: sp.Symbol, value: sp.Expr, roots: Roots) -> bool:
        if any(getattr(symbol, kind) and not getattr(value, kind) for kind in ("is_integer", "is_even", "is_odd")):
            return False
        signs = frozenset({int(sp.sign(value))}) if value.is_Rational else of_ball(ball := enclose(value, roots, 256))
        is_real = symbol.is_complex is None and not self._allows_complex
        return signs <= assumed(symbol) & (REAL if is_real else ANYTHING) and (value.is_Rational or ball.is_finite())

    def _chosen(self, free: list[Any], checks: list[Constraint], roots: Roots, is_wild: bool) -> Values | None:
        """Each symbol in turn takes a value that meets the checks that it completes."""
        point, order = Point({}, roots), self._chooser.sample(free, len(free))
        place = {symbol: index for index, symbol in enumerate(order)}
        last = [max((place.get(s, -1) for s in _keys(check.margin)), default=-1) for check in checks]
        for index, symbol in enumerate(order):
            due = [check for check, at in zip(checks, last, strict=True) if at == index]
            for value in self._candidates(symbol, due, point.values, is_wild):
                if self._fits(symbol, value, roots) and all(
                    map(Point(point.values | {symbol: value}, roots).meets, due)
                ):
                    point.values[symbol] = value
                    break
            else:
                return None
        return point.values

    def _candidates(self, symbol: sp.Symbol, due: list[Constraint], held: Values, is_wild: bool) -> Iterator[sp.Expr]:
        pool = _SIMPLE + _FAR * is_wild + _COMPLEX * (3 if symbol.is_complex and not symbol.is_real else 0)
        yield from self._chooser.sample(pool, len(pool))[: 12 if is_wild else 8]
        margins = [margin.xreplace(held) for margin, signs in due if signs < REAL and sp.count_ops(margin) < 60]
        marks = {zero for margin in margins if margin.free_symbols == {symbol} for zero in zeros(margin)}
        near = sorted(_R(enclose(mark).real.str(25, radius=False)) for mark in marks if enclose(mark).is_finite())
        between = (
            [(a + b) / 2 for a, b in pairwise(near)]
            + [sp.floor(a) - 1 for a in near[:1]]
            + [sp.ceiling(b) + 1 for b in near[-1:]]
        )
        for value in [*between, *sorted(marks, key=sp.default_sort_key), *_SIMPLE, *_FAR[1:]] if marks else _SIMPLE[:4]:
            yield from (sp.floor(value), sp.ceiling(value)) if symbol.is_integer else (value,)

    def _plans(self, count: int) -> Iterator[tuple[Values, Roots]]:
        """Ways to meet the equations: each gives some symbols as formulas in the others."""
        equations = [part for margin, signs in self._given if signs == ZERO for part in real_parts(margin) if part != 0]
        system = System(equations, is_nonzero=lambda factor: not may_vanish(factor))
        ring, steps = system.ring, []
        for index, row in system.solved:
            slope = leading(row.value, index)[1]
            steps.append(
                (ring.unknowns[index], -ring.formula(row.value - slope * ring.context.gen(index)) / ring.formula(slope))
            )
        unsolved = [ring.formula(row.value) for row in system.unsolved]
        seen: list[list[tuple[Any, sp.Expr]]] = []
        for trial in range(count if unsolved else 2):
            roots: Roots = {}
            more = attempt(1.5, lambda: self._solved(unsolved, roots, is_hasty=trial % 2 == 0))  # noqa: B023
            if more is not None and seen.count(more) < 2:
                seen.append(more)
                plan: Values = {}
                for symbol, value in reversed([*steps, *more]):
                    plan[symbol] = value.xreplace(plan)
                yield plan, roots

    def _solved(self, equations: list[sp.Expr], roots: Roots, is_hasty: bool) -> list[tuple[Any, sp.Expr]] | None:
        """With `is_hasty`, the symbols inside functions take values first, if enough others are left to solve for."""
        steps, chooser, whole = [], self._chooser, sp.Tuple(*equations)
        inner = sp.Tuple(
            *whole.atoms(sp.Function), *(p for p in whole.atoms(sp.Pow) if not p.exp.is_Integer)
        ).free_symbols
        if is_hasty and len(whole.free_symbols - inner) >= len(equations):
            steps = [(symbol, self._simple(symbol)) for symbol in sp.ordered(inner)]
            equations = [equation.xreplace(dict(steps)) for equation in equations]
        while equations := [equation for equation in equations if equation != 0]:
            equation = min(equations, key=lambda e: (len(e.free_symbols), sp.count_ops(e)))
            if not equation.free_symbols - set(roots):
                if not Point({}, roots).meets(Constraint(equation, ZERO)):
                    return None
                equations.remove(equation)
                continue
            ring = Ring([equation])
            factors = [ring.formula(factor) for factor, _ in ring.quotient(equation)[0].factor()[1]]
            possible = [f for f in factors if f.free_symbols - set(roots) and may_vanish(f)]
            if not factors:
                equations.remove(equation)
                continue
            factor = chooser.choice(possible)
            symbols = sorted(factor.free_symbols - set(roots), key=sp.default_sort_key)
            chooser.shuffle(symbols)
            unknowns = set().union(*(e.free_symbols for e in equations)) - set(roots)
            symbol, value, is_solution = self._step(factor, symbols, roots, has_room=len(unknowns) > len(equations))
            steps.append((symbol, value))
            equations = [e.xreplace({symbol: value}) for e in equations if e != equation or not is_solution]
            if any(e.has(sp.nan, sp.zoo) for e in equations):
                return None
        return steps

    def _step(self, factor: sp.Expr, symbols: list[Any], roots: Roots, has_room: bool) -> tuple[Any, sp.Expr, bool]:
        """A symbol, a value for it, and whether the factor then vanishes."""
        polynomials = {s: p for s in symbols if (p := factor.as_poly(s)) is not None}
        choose = self._chooser.choice
        for symbol in sorted(polynomials, key=lambda s: bool(s.is_integer)):
            if polynomials[symbol].degree() == 1:
                slope, rest = polynomials[symbol].all_coeffs()
                return symbol, -rest / slope, True
        for symbol in polynomials if len(symbols) == 1 or not has_room or self._chooser.random() < 0.3 else ():
            if polynomials[symbol].degree() == 2:
                a, b, c = polynomials[symbol].all_coeffs()
                return symbol, (-b + choose((1, -1)) * sp.sqrt(b**2 - 4 * a * c)) / (2 * a), True
        if len(symbols) > 1:
            return symbols[0], self._simple(symbols[0]), False
        guesses = [*zeros(factor), *_SIMPLE] if len(factor.free_symbols) == 1 else []
        exact = [guess for guess in guesses if self._fits(symbols[0], guess, roots)]
        exact = [zero for zero in exact if Point({symbols[0]: zero}).meets(Constraint(factor, ZERO))]
        return symbols[0], choose(exact) if exact else self._bracketed(factor, symbols[0], roots), True

    def _simple(self, symbol: sp.Symbol) -> sp.Expr:
        return self._chooser.choice(
            [value for value in [*_SIMPLE[:5], _R(1, 2), _R(0)] if self._fits(symbol, value, {})]
        )

    def _bracketed(self, formula: sp.Expr, symbol: sp.Symbol, roots: Roots) -> sp.Expr:
        """A new root, found by bisection. It raises `IndexError` if the formula is not seen to change sign."""

        def sign(value: sp.Expr) -> int:
            signs = of_ball(enclose(formula, {**roots, symbol: value}, 256))
            return min(signs) if len(signs) == 1 and signs <= REAL else 0

        signs = [(value, sign(value)) for value in _GRID if self._fits(symbol, value, roots)]
        low, high, first = self._chooser.choice([(a, b, s) for (a, s), (b, t) in pairwise(signs) if s * t < 0])
        for _ in range(130):
            low, high = (middle, high) if sign(middle := (low + high) / 2) == first else (low, middle)
        root = sp.Dummy("root", real=True)
        with ctx.workprec(512):
            roots[root] = acb(arb.union(*(enclose(end, bits=512).real for end in (low, high))))
        return root
