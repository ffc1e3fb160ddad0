"""Give the names in a statement computed values, and carry their errors through its formulas.

`values` maps a field, a symbol, an operator or a whole subformula to what it is worth, or to a function that computes
that. A field's function is called with its arguments as floats, and an operator's with its operands as formulas. A name
with no value takes its definition from the lines used. A plain float is taken to be good to 12 digits.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from flint import arb, ctx
from sympy.core.function import AppliedUndef

from derive.calculus import Field, Operator, components
from derive.calculus.evaluation import BINDERS
from derive.judge.numbers import enclose, estimated_ball
from derive.judge.verdict import Evidence, weakest
from derive.kernel import Given

__all__ = ["Measured", "NoValue", "Sampled", "value_of"]

Point = Mapping[Any, Any]
Values = Mapping[Any, Any] | Callable[[Any, dict[Any, float]], Mapping[Any, Any]]

BITS, QUICK_BITS = 128, 80
FLOAT_ERROR = 1e-12


class Measured(NamedTuple):
    """A computed number, and an estimate of its absolute error."""

    value: float
    error: float = 0.0


class Sampled(NamedTuple):
    """An estimate from random samples, and its 95% half-width. Two that differ are taken to be independent."""

    value: float
    half_width: float


class NoValue(Exception):
    """Why a statement cannot be turned into numbers. A rule reports it as undecided."""


class Valuation:
    """The names of a derivation at one point. `evidence` is the weakest kind among the values read so far."""

    def __init__(self, values: Values | None, given: Given | None, point: Point, local: Point | None = None) -> None:
        self.point, self.evidence = dict(point), Evidence.INTERVAL
        self.balls: dict[sp.Symbol, arb] = {}
        self.samples: dict[Sampled, sp.Symbol] = {}
        numbers = {name: components(at) for name, at in point.items()}
        self._floats = _Floats({name: float(at) for name, at in numbers.items() if getattr(at, "is_number", False)})
        values = values(given, self._floats) if callable(values) else values or {}
        self._values: dict[Any, Any] = {}
        self._meanings: dict[Any, Any] = {}
        self._known: dict[Any, sp.Expr] = {}
        for name, value in {**(_definitions(given) if given else {}), **values, **(local or {}), **point}.items():
            self._learn(name, value)

    def _learn(self, name: Any, value: Any) -> None:
        if isinstance(name, Operator):
            self._meanings[name] = lambda *operands: self._bind(value(*operands))
        elif isinstance(name, sp.Symbol):
            self._values[name] = value  # looked up last: as a meaning, it would replace the α of Z(α) too early
        elif isinstance(value, sp.Basic) and not value.has(sp.Float) and not _is_slow_constant(name, value):
            self._meanings[name] = value
        elif isinstance(name, Field) and name.rank:
            self._meanings[name] = self._stand_ins(name, value() if callable(value) else value)
        elif isinstance(name, Field):
            self._meanings[name] = generic = components(Field(name.name, name.of))
            self._values[generic.func if name.of else generic] = value
        elif isinstance(name, sp.FunctionClass):
            self._values[name] = value
        else:
            self._meanings[name] = self._stand_ins(name, value)

    def _stand_ins(self, name: Any, value: Any) -> Any:
        """A symbol for each number in a value, which is read only if the statement holds it."""
        if isinstance(value, Sequence | np.ndarray) and not isinstance(value, Measured | Sampled):
            return [self._stand_ins(name, entry) for entry in value]
        symbol = sp.Dummy(str(name))
        self._values[symbol] = value
        return symbol

    def _bind(self, value: Any) -> sp.Expr:
        """An exact formula as itself, and any other number as a symbol that stands for a ball."""
        if isinstance(value, int | np.integer) or (isinstance(value, sp.Basic) and not value.has(sp.Float)):
            return self.formula(value)
        symbol = sp.Dummy(real=True)
        match value:
            case arb():
                self.balls[symbol] = value
            case Sampled():
                symbol = self.samples.setdefault(value, symbol)
                self.balls[symbol], self.evidence = (
                    arb(float(value.value), float(value.half_width)),
                    Evidence.STATISTICAL,
                )
            case _:
                centre, error = map(float, value) if isinstance(value, Measured) else (float(value), 0.0)
                self.balls[symbol] = arb(centre, abs(error) + FLOAT_ERROR * abs(centre))
                self.inexact()
        return symbol

    def inexact(self) -> None:
        self.evidence = weakest([self.evidence, Evidence.NUMERICAL]) or self.evidence

    def formula(self, formula: Any) -> Any:
        """Its components, with only numbers and the symbols of `balls` left in them."""
        value = components(formula, self._meanings)
        return np.vectorize(self._resolved, [object])(value) if isinstance(value, np.ndarray) else self._resolved(value)

    def _resolved(self, node: Any, bound: frozenset[Any] = frozenset()) -> Any:
        if node in self.balls or node in bound or not (node.args or node.is_Symbol):
            return node
        if isinstance(node, sp.Derivative | sp.Subs):
            raise NoValue(f"{node} needs a value of its own")
        is_name = isinstance(node, sp.Symbol | AppliedUndef)
        if is_name and node.free_symbols & bound:
            raise NoValue(f"{node} stands under an integral or a sum, which needs a value of its own")
        if not is_name and (node.free_symbols & bound or not isinstance(node, BINDERS)):
            return self._rebuilt(node, bound)
        if node not in self._known:
            self._known[node] = sp.nan  # a definition that leads back to its own name gives no value
            try:
                self._known[node] = self._looked_up(node) if is_name else self._worked_out(self._rebuilt(node, bound))
            except NoValue:
                del self._known[node]
                raise
        return self._known[node]

    def _rebuilt(self, node: Any, bound: frozenset[Any]) -> Any:
        inner = frozenset([node.args[1]] if isinstance(node, sp.Limit) else getattr(node, "variables", ()))
        if inner & node.free_symbols:
            if node.as_dummy() == node:
                raise NoValue(f"{node} has no ends")
            return self._rebuilt(node.as_dummy(), bound)
        return node.func(*(self._resolved(part, bound | inner) for part in node.args))

    def _worked_out(self, node: sp.Expr) -> sp.Expr:
        """An integral, a sum or a limit, as the symbol of a ball."""
        point = {name: self.balls[name] for name in node.free_symbols}
        may_enclose = self.evidence is Evidence.INTERVAL
        ball, is_enclosed = _calculus(node, point, may_enclose) if point else _constant(node, may_enclose)
        if not is_enclosed:
            self.inexact()
        return self._bind(ball)

    def _looked_up(self, name: Any) -> sp.Expr:
        value = self._values.get(name.func if name.args else name)
        if value is None:
            raise NoValue(f"{name} has no computed value, and no definition among the lines used")
        if isinstance(value, sp.Basic) or not callable(value):
            if any(not argument.is_Symbol for argument in name.args):
                raise NoValue(f"{name} needs a function, and is given one number")
            return self._bind(value)
        arguments = [self.ball(argument) for argument in name.args]
        centres = [float(argument) for argument in arguments]
        found = self._bind(value(*centres))
        if not all(ball == centre for ball, centre in zip(arguments, centres, strict=True)):
            self.inexact()
        for k, ball in enumerate(arguments):
            if ball.rad() > 10 * FLOAT_ERROR * abs(centres[k]):  # an uncertain argument widens the value
                moved = self._bind(value(*centres[:k], float(ball.upper()), *centres[k + 1 :]))
                found += self._bind(arb(0, abs(self.enclosure(moved).mid() - self.enclosure(found).mid())))
        return found

    def enclosure(self, resolved: sp.Expr, moved: Mapping[Any, arb] | None = None) -> arb:
        """A ball for a scalar that `formula` returned."""
        ball = enclose(resolved, {**self.balls, **(moved or {})}, BITS)
        if not ball.is_finite() or not ball.imag.contains(0):
            raise NoValue(f"a side has no finite real value{self.where}")
        return ball.real

    def ball(self, formula: Any) -> arb:
        return self.enclosure(self.formula(formula))

    def pairs(self, left: Any, right: Any) -> list[tuple[sp.Expr, sp.Expr]]:
        """The two sides, component by component."""
        left, right = self.formula(left), self.formula(right)
        if np.shape(left) != np.shape(right) and right is not sp.S.Zero:
            raise NoValue("the two sides differ in rank")
        return list(zip(*(np.ravel(side) for side in np.broadcast_arrays(left, right)), strict=True))

    def satisfies(self, condition: Any) -> bool:
        """False only for a relation that the point plainly breaks."""
        if not isinstance(condition, sp.Rel):
            return True
        try:
            gap = self.ball(condition.lhs - condition.rhs)
        except NoValue:
            return True
        broken = {"==": gap != 0, "!=": gap == 0, ">": gap <= 0, ">=": gap < 0, "<": gap >= 0, "<=": gap > 0}
        return not broken[condition.rel_op]

    @property
    def where(self) -> str:
        shown = [f"{name} = {value:.6g}" for name, value in self._floats.items()]
        return f" at {', '.join(shown)}" if shown else ""


@lru_cache(maxsize=1)
def _definitions(given: Given) -> dict[Any, Any]:
    """Read once for all the points of a claim."""
    return given.definitions()


def _is_slow_constant(name: Any, value: sp.Basic) -> bool:
    """An integral that is a number is kept out of formulas, where SymPy would evaluate it to learn its sign."""
    return isinstance(name, Field) and not (name.of or name.rank or value.free_symbols) and value.has(sp.Integral)


class _Floats(dict[Any, float]):
    def __missing__(self, name: Any) -> float:
        raise NoValue(f"{name} has no value here: give it one in the conditions, in a For, or in at=")


def exact(point: Point) -> dict[Any, Any]:
    """A float stands for the decimal that was typed."""
    return {name: sp.Rational(repr(float(at))) if isinstance(at, float) else at for name, at in point.items()}


def _calculus(node: sp.Expr, point: Point, may_enclose: bool) -> tuple[arb, bool]:
    """A ball for an integral, a sum or a limit, and whether its radius is rigorous."""
    if may_enclose:
        ball = enclose(node, point, BITS)
        if ball.is_finite() and ball.imag.contains(0) and ball.rad() < 1e-9 * abs(ball) + 1e-30:
            return ball.real, True
    ball = estimated_ball(node, point, QUICK_BITS)
    if not ball.is_finite() or not ball.imag.contains(0):
        raise NoValue(f"no real value was found for {node}")
    return ball.real, False


@lru_cache(maxsize=256)
def _constant(node: sp.Expr, may_enclose: bool) -> tuple[arb, bool]:
    return _calculus(node, {}, may_enclose)


def value_of(
    formula: Any, values: Values | None = None, given: Given | None = None, at: Point | None = None
) -> Measured:
    """The value of a scalar formula, with the error that its names pass on. Raises `NoValue` if a name has none."""
    with ctx.workprec(BITS):
        ball = Valuation(values, given, exact(at or {})).ball(formula)
        return Measured(float(ball), float(ball.rad()))
