"""One approach to a limit. Every limit is rewritten as `LARGE` → ∞, and the lines used are put into a formula.

A line that is itself asymptotic brings a `Remainder` with it, so that no more is drawn from it than it says.
"""

from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, ctx
from sympy.core.function import AppliedUndef

from derive.calculus import Chain, Field, Tends, components, definitions
from derive.judge.algebra.polynomials import in_factors
from derive.judge.numbers import enclose, estimated_ball
from derive.kernel import Given
from derive.methods.cases import relations
from derive.methods.remainders import Estimate, Proportional, estimate_in, limits_in, with_its_definitions
from derive.methods.series import Constant, Large, NoSeries, leading_term, series_limit, with_constants
from derive.methods.values import NoValue

LARGE = Large("lambda", positive=True)
_BITS = 1024
_FAR = (10**60, 10**9, 10**4, 70, 28, 12, 4.6, 2.3)  # values of log λ
_Inequality = sp.Gt | sp.Ge | sp.Lt | sp.Le


class Remainder(sp.Dummy):
    """A factor that tends to zero."""


class Bounded(Remainder):
    """A factor that only stays bounded."""


class Line(NamedTuple):
    """One relation of a line that is used."""

    id: str
    relation: Any
    conditions: tuple[Any, ...]
    is_extended: bool = False  # an assumption lets it be used beyond its conditions


@cache
def limit_of(formula: sp.Expr) -> sp.Expr:
    """As `LARGE` → ∞: by series or else by SymPy's algorithm, and in either case confirmed by values far out."""
    if not formula.has(LARGE):
        return formula
    if unknown := [call.func for call in formula.atoms(AppliedUndef) if call.has(LARGE)]:
        raise NoValue(f"no line that is named says how {unknown[0]} behaves in this limit")
    try:
        value = series_limit(formula, LARGE)
    except NoSeries as reason:
        try:
            value = sp.limit(formula, LARGE, sp.oo)
        except (NotImplementedError, ValueError, TypeError, RecursionError, sp.PoleError):
            raise reason from None
    if value.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo):
        raise NoValue("no limit was found")
    seen = [found for sample in samples_for(formula) if (found := _is_seen(formula, value, sample)) is not None]
    if not seen or not all(seen):
        raise NoValue(f"the limit seems to be {value}, but values far out do not confirm it")
    return value


def samples_for(formula: sp.Expr) -> list[dict[Any, Any]]:
    """Values for the other symbols: plain ones, small ones of the other sign where that is allowed, and zeros."""
    names = sorted(formula.free_symbols - {LARGE}, key=sp.default_sort_key)
    samples: list[dict[Any, Any]] = [{}, {}, {}] if names else [{}]
    for k, name in enumerate(names):
        size = sp.Integer(k + 2) if name.is_integer else sp.Rational(2 * k + 9, 7)
        plain, other = -size if name.is_nonpositive else size, size if name.is_integer else 1 / (2 * size)
        samples[0][name], samples[1][name] = plain, other if name.is_nonnegative else -other
        samples[2][name] = plain if name.is_zero is False or isinstance(name, sp.Dummy) else sp.S.Zero
    return samples


def _is_seen(formula: sp.Expr, value: sp.Expr, sample: dict[Any, Any]) -> bool | None:
    """Whether the two furthest values that can be computed bear the limit out. None if there are not two."""
    far, end = [], value.xreplace(sample)
    evaluate, bits, logarithms = (estimated_ball, 96, _FAR[5:]) if formula.has(sp.Integral) else (enclose, _BITS, _FAR)
    with ctx.workprec(bits):
        for logarithm in logarithms:
            ball = evaluate(formula, sample | {LARGE: arb(logarithm).exp().mid()}, bits)
            if ball.is_finite() and ball.rad() < 1e-6 * abs(ball.mid()) + 1e-60:
                far.append(ball)
            if len(far) == 2 and end.is_infinite:
                return bool(int(sp.sign(end)) * far[0].real > 1.5 * abs(far[1]))
            if len(far) == 2 and end.is_finite:
                last, before = (abs(found - enclose(end, {}, _BITS)) for found in far)
                return bool(last < 1e-4 * (1 + abs(far[0])) or (last < before / 2 and last < 0.1 * (1 + abs(far[0]))))
    return None


class Approach:
    """The first limit of the conditions, from one side. `near` writes a formula in terms of `LARGE`."""

    def __init__(self, limits: dict[Any, Any], conditions: tuple[Any, ...], lines: list[Line], side: int) -> None:
        self.limits, self.conditions, self.side = limits, conditions, side
        (self.variable, end), *_ = limits.items()
        if not self.variable.is_Symbol:
            raise NoValue(f"the first limit must be that of a symbol, and it is that of {self.variable}")
        end = components(end)
        self.moves = _signed(conditions, self.variable)
        self.moves[self.variable] = sp.sign(end) * LARGE if end.is_infinite else end.subs(self.moves) + side / LARGE
        self.meanings = {c.lhs: c.rhs for c in conditions if isinstance(c, sp.Eq) and definitions(c)}
        self.meanings.pop(self.variable, None)
        self._names: dict[Constant, sp.Expr] = {}
        self._defining: list[Line] = []
        self._rewriting: list[Line] = []
        for line in lines:
            if not isinstance(line.relation, sp.Eq) or estimate_in(line.relation) or not definitions(line.relation):
                self._rewriting.append(line)
            elif line.relation.lhs == self.variable:
                self._eliminate(components(line.relation.lhs - line.relation.rhs))
            else:
                self._defining.append(line)
                self.meanings |= definitions(line.relation)
        for name in [name for name, meaning in self.meanings.items() if meaning.has(sp.Integral)]:
            if isinstance(name, Field) and not name.of and not name.rank:  # SymPy would try to evaluate it
                self.meanings[name] = with_constants(components(name, self.meanings))
                multiple, constant = self.meanings[name].as_coeff_Mul()
                if isinstance(constant, Constant):
                    self._names[constant] = components(name) / multiple
        self.is_formal = False
        self._remainders: dict[Any, Remainder] = {}

    def _eliminate(self, zero: sp.Expr) -> None:
        """A line that defines the limit's own variable gives another symbol in terms of it."""
        for name in sorted(zero.free_symbols - set(self.moves), key=str):
            if not (rate := zero.diff(name)).has(name):
                self.moves[name] = in_factors((-zero.subs(name, 0) / rate).subs(self.moves))
                return

    def is_allowed(self) -> bool:
        """Whether the conditions and the variable's own sign let it come from this side."""
        own = [sp.Ge(self.variable, 0, evaluate=False)] if self.variable.is_nonnegative else []
        own += [sp.Le(self.variable, 0, evaluate=False)] if self.variable.is_nonpositive else []
        bounds = [c for c in (*self.conditions, *own) if isinstance(c, _Inequality) and c.has(self.variable)]
        return not any(self._sign(bound.gts - bound.lts).is_negative for bound in bounds)

    def _sign(self, formula: sp.Expr) -> sp.Expr:
        return sp.sign(leading_term(components(formula, self.meanings).subs(self.moves), LARGE)[0])

    def near(self, formula: Any) -> sp.Expr:
        value = components(formula, self.meanings)
        if not isinstance(value, sp.Expr):
            raise NoValue("a limit is taken of scalars only")
        value, pending = (
            value.replace(lambda part: isinstance(part, sp.Integral), self._signed_range),
            [*self._rewriting],
        )
        while found := next(((line, calls) for line in pending if (calls := self._instances(line, value))), None):
            pending.remove(found[0])
            value = value.xreplace({call: self._rewritten(found[0], call, put) for call, put in found[1].items()})
        return value.subs(self.moves)

    def _signed_range(self, integral: sp.Integral) -> sp.Integral:
        """With a positive variable, if the range comes to lie on that side of zero."""
        variable, *ends = integral.limits[-1]
        if variable.is_positive or not ends or not all(end.subs(self.moves).is_extended_nonnegative for end in ends):
            return integral
        return integral.xreplace({variable: sp.Symbol(variable.name, positive=True)})

    def require_definitions(self, read: Estimate) -> None:
        """The conditions of each definition, on the symbols that are free in this relation, must come to hold."""
        free = {name for side in (read.left, read.right) for name in components(side, self.meanings).free_symbols}
        for line in (line for line in self._defining if not line.is_extended):
            for condition in line.conditions:
                if not isinstance(condition, sp.Rel) or condition.free_symbols <= free:
                    self._require(condition, line)

    def _instances(self, line: Line, value: sp.Expr) -> dict[sp.Expr, dict[Any, Any]]:
        """Where a line's left side occurs, and what its symbols stand for there."""
        if isinstance(line.relation, Proportional) or not (
            estimate_in(line.relation) or isinstance(line.relation, sp.Eq)
        ):
            return {}
        left = components(line.relation.lhs, self.meanings)
        if isinstance(left, sp.Function) and len(left.free_symbols) == 1:
            (symbol,), wild = left.free_symbols, sp.Wild("argument")
            matches = {call: call.match(left.xreplace({symbol: wild})) for call in value.atoms(left.func)}
            return {call: {symbol: match[wild]} for call, match in matches.items() if match}
        return {left: {}} if left in sp.preorder_traversal(value) and not left.is_number else {}

    def _rewritten(self, line: Line, call: sp.Expr, put: dict[Any, Any]) -> sp.Expr:
        def there(formula: Any) -> sp.Expr:
            return components(formula, self.meanings).subs(put)

        read, limits = estimate_in(line.relation), limits_in(line.conditions, line.relation)
        needed = [] if line.is_extended else [*line.conditions, *(Tends(*pair) for pair in limits.items())]
        needed += [sp.Gt(symbol, 0, evaluate=False) for symbol in put if symbol.is_positive]
        if any(symbol.is_integer and not argument.is_integer for symbol, argument in put.items()):
            raise NoValue(f"line {line.id} is for whole numbers only")
        for condition in needed:
            with sp.evaluate(False):
                condition = condition.xreplace(put) if isinstance(condition, sp.Basic) else condition
            self._require(condition, line)
        if read is None:
            return there(line.relation.rhs)
        if not (limits or line.is_extended):
            raise NoValue(f"line {line.id} names no limit: put Tends(x, oo), or the like, among its conditions")
        self.is_formal = True
        factor = self._remainders.setdefault((line, call), (Bounded if read.bounded else Remainder)("theta", real=True))
        return there(read.right) + factor * there(gauge_of(read, lambda part: there(part).subs(self.moves)))

    def _require(self, condition: Any, line: Line) -> None:
        if condition in self.conditions:
            return
        if not isinstance(condition, Tends | sp.Rel):
            raise NoValue(f"line {line.id} has a condition that this claim does not repeat: {condition}")
        if isinstance(condition, Tends):
            is_met = limit_of(components(condition.lhs, self.meanings).subs(self.moves)) == components(condition.rhs)
        else:
            sign = self._sign(condition.lhs - condition.rhs)
            is_met = condition.func(sign, 0) is sp.true
        if not is_met:
            raise NoValue(f"a condition of line {line.id}, on {condition.lhs}, is not shown to hold in this limit")

    def shown(self, formula: sp.Expr) -> sp.Expr:
        """In the statement's own variable again."""
        end = components(self.limits[self.variable])
        back = {LARGE: sp.sign(end) * self.variable if end.is_infinite else self.side / (self.variable - end)}
        for name, move in self.moves.items():
            if not move.has(LARGE) and len(move.free_symbols) == 1:
                (gap,) = move.free_symbols
                back[gap] = sp.solve(move - name, gap, check=False)[0]
        return formula.xreplace(back | self._names)


def _signed(conditions: tuple[Any, ...], variable: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """Each other symbol that the conditions bound by numbers, in terms of a positive one."""
    ranges: dict[sp.Expr, list[Any]] = {}
    for bound in (condition for condition in conditions if isinstance(condition, sp.Gt | sp.Lt)):
        high, low = components(bound.gts), components(bound.lts)
        for name, number, end in ((high, low, 0), (low, high, 1)):
            if getattr(name, "is_Symbol", False) and name != variable and number.is_number:
                ranges.setdefault(name, [0 if name.is_positive else None, None])[end] = number
    moves = {}
    for name, (low, high) in ranges.items():
        gap = sp.Dummy(f"gap_{name}", positive=True)
        moves[name] = high - gap if low is None else low + (gap if high is None else (high - low) / (1 + gap))
    return moves


def lines_of(given: Given, ids: tuple[str, ...], extended: Collection[str] = ()) -> list[Line]:
    """The single relations of these lines. A chain sets its first member equal to its last."""
    found = []
    for premise in given.premises(*ids) if ids else ():
        statement, local = with_its_definitions(premise.statement)
        found += [Line(premise.id, sp.Eq(*pair, evaluate=False), ()) for pair in local.items()]
        for part in statement.args:
            part = sp.Eq(part.lhs, part.rhs, evaluate=False) if isinstance(part, Chain) else part
            found += [Line(premise.id, *pair, premise.id in extended) for pair in relations(part, premise.conditions)]
    return found


def approaches(relation: Any, conditions: tuple[Any, ...], lines: list[Line]) -> Iterator[Approach]:
    """From each side that the conditions allow."""
    if not (limits := limits_in(conditions, relation)):
        raise NoValue("no limit is named: put Tends(x, oo), or the like, among the conditions")
    sides = (1,) if components(next(iter(limits.values()))).is_infinite else (1, -1)
    allowed = [way for side in sides if (way := Approach(limits, conditions, lines, side)).is_allowed()]
    if not allowed:
        raise NoValue("the conditions do not let the variable reach its limit")
    yield from allowed


def gauge_of(read: Estimate, near: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """The stated size of the remainder, or else the smallest term that the right side shows, with its factors."""

    def terms(part: sp.Expr) -> list[sp.Expr]:
        if part.is_Add and near(part).has(LARGE):
            return [part, *(term for inner in part.args for term in terms(inner))]
        factors = part.args if part.is_Mul else ()
        inside = [(k, term) for k, factor in enumerate(factors) for term in terms(factor)[1:]]
        return [part, *(sp.Mul(*factors[:k], term, *factors[k + 1 :]) for k, term in inside)]

    if read.gauge is not None:
        return read.gauge
    smallest, *others = terms(read.right)[::-1]
    for term in others:
        if (size := near(term)) != 0 and limit_of(size / near(smallest)) == 0:
            smallest = term
    return smallest
