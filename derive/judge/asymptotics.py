"""a → b, a ~ b, and equations with O(·) or o(·), in the one limit that the conditions name.

Each says that a difference is small beside a gauge. Where the difference is smooth and the gauge a power, that is a
statement about Taylor coefficients, which are judged as equations. Otherwise it is a limit, which is judged as one.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from derive.calculus import Asymptotic, NotationError, Tends, big_o, little_o
from derive.calculus.nodes import Applied
from derive.judge.algebra.proof import is_analytic_call
from derive.judge.algebra.signs import ZERO
from derive.judge.constraints import regions
from derive.judge.goal import Goal
from derive.judge.integrals import carried_out, closed_form, normal
from derive.judge.jets import Jet, flat, jets_in
from derive.judge.reading.context import Context
from derive.judge.reading.facts import moved
from derive.judge.reading.names import names_in
from derive.judge.reading.premises import Premise, has_remainder, is_readable
from derive.judge.translation import is_plain
from derive.judge.verdict import Outcome, Verdict, all_of, undecided

MAX_ORDER = 12
_REMAINDER = "remainder "  # starts the name of the bounded unknown that O(·) in a premise stands for
Contexts = Callable[[Any, tuple[Any, ...], Callable[[Premise], Premise]], Context]


def is_about_a_limit(relation: Any) -> bool:
    return isinstance(relation, Asymptotic | Tends) or (isinstance(relation, sp.Eq) and has_remainder(relation))


def decided(relation: Any, case: tuple[Any, ...], contexts: Contexts, simplest: bool) -> Outcome:
    limits = {c for c in case if isinstance(c, Tends)} or _own_limits(relation)
    if len(limits) != 1 or not (limit := limits.pop()).lhs.is_Symbol or len(relation.args) != 2:
        return undecided("it is judged in one limit of one symbol: name it, as in conditions=[Tends(epsilon, 0)]")
    variable, mark = limit.lhs, sp.Dummy("remainder", real=True)
    near = [c for c in case if is_readable(c) and variable in names_in(c)]
    orders = _orders(relation)
    size = next(iter(orders.values()), sp.S.One)
    if len(orders) > 1:
        return undecided("it has more than one remainder")
    equation = sp.Eq(*(_replaced(side, dict.fromkeys(orders, mark)) for side in relation.args), evaluate=False)
    rest = tuple(c for c in case if c not in near and c != limit)
    context = contexts(sp.Tuple(equation, size, limit.rhs), rest, lambda premise: _bounded(premise, limit))
    if variable in context.sides.meanings or any(
        variable in f.margin.free_symbols - f.variables for f in context.facts
    ):
        return undecided(f"a line that it uses ties {variable} to other quantities, so the limit needs a rule")
    approach = _Approach.of(context, variable, limit.rhs, near, simplest)
    outcomes = []
    for left, right in context.sides.pairs(equation):
        difference = left - right
        if orders:
            slope = difference.diff(mark)
            if slope.has(mark):
                return undecided("a remainder may be added, or multiplied, but may not stand inside a function")
            is_bounded = not any(isinstance(order, Applied) and order.operator == little_o for order in orders)
            sizes = difference.subs(mark, 0), slope * context.sides.value(size)
            outcomes.append(approach.beside_no_zero(approach.is_small(*sizes, is_bounded), *sizes))
        elif isinstance(relation, Tends):
            outcomes.append(approach.tends(left, right))
        else:
            outcomes.append(approach.beside_no_zero(approach.is_asymptotic(left, right), difference, right))
    return all_of(outcomes)


def unless_it_vanishes(
    outcome: Outcome, difference: sp.Expr, gauge: sp.Expr, variable: sp.Symbol, may_vanish: Callable[[sp.Expr], bool]
) -> Outcome:
    """Nothing but zero is small beside zero, so a constant factor of the gauge may vanish only with the difference."""
    constant = sp.factor_terms(gauge).as_independent(variable, as_Add=False)[0] if outcome else sp.S.One
    for factor, power in (part.as_base_exp() for part in sp.Mul.make_args(constant)):
        if not factor.is_number and not power.is_negative and may_vanish(factor):
            there = sp.expand(difference.subs(factor, 0))
            if there != 0 and not there.has(sp.nan, sp.zoo):
                return undecided(f"it is shown only where {factor} is not zero: make that a condition")
    return outcome


def _own_limits(statement: Any) -> set[Tends]:
    return {
        Tends(*pair) for order in statement.atoms(sp.Order) for pair in zip(order.variables, order.point, strict=True)
    }


def _orders(statement: Any) -> dict[Any, sp.Expr]:
    applied = [part for part in statement.atoms(Applied) if part.operator in (big_o, little_o)]
    return {order: order.expr for order in statement.atoms(sp.Order)} | {part: part.operands[0] for part in applied}


def _replaced(formula: Any, moves: dict[Any, Any]) -> Any:
    with sp.evaluate(False):
        return formula.xreplace(moves)


def _bounded(premise: Premise, limit: Tends) -> Premise:
    """In an equation about the same limit, O(g) is g times a bounded unknown, which Taylor's theorem may hold fixed."""
    statement = premise.statement
    if (
        not isinstance(statement, sp.Eq)
        or not (orders := _orders(statement))
        or little_o in statement.atoms(type(little_o))
    ):
        return premise
    if ({c for c in premise.conditions if isinstance(c, Tends)} or _own_limits(statement)) != {limit}:
        return premise
    others = sorted(statement.free_symbols - {limit.lhs} - {statement.lhs}, key=str) or [sp.S.Zero]
    if any(call.has(limit.lhs) for call in statement.atoms(sp.core.function.AppliedUndef)):
        return premise
    unknowns = {
        order: size * sp.Function(f"{_REMAINDER}{premise.id}.{i}", real=True)(*others)
        for i, (order, size) in enumerate(orders.items())
    }
    return Premise(premise.id, _replaced(statement, unknowns), tuple(c for c in premise.conditions if c != limit))


@dataclass(frozen=True)
class _Approach:
    """The variable tends to `end`, from each of the `sides`."""

    context: Context
    variable: sp.Symbol
    end: sp.Expr
    sides: tuple[int, ...]
    simplest: bool

    @classmethod
    def of(cls, context: Context, variable: sp.Symbol, end: Any, near: list[Any], simplest: bool) -> "_Approach":
        variable, end = context.sides.value(variable), context.sides.value(end)
        sides = [-int(sp.sign(end))] if end.is_infinite else [1, -1]
        sides = [side for side in sides if end != 0 or not (side * variable).is_nonpositive]
        for condition in near:
            margins = context.sides.constraints(condition)
            slope = margins[0].margin.diff(variable)
            if not end.is_infinite and slope.is_number and margins[0].margin.subs(variable, end) == 0:
                sides = [side for side in sides if int(sp.sign(slope * side)) in margins[0].signs]
            else:
                context.doubts.append(f"the condition “{condition}” was not used")
        if not sides or (variable.is_integer and not end.is_infinite):
            raise NotationError(f"{variable} cannot tend to {end}")
        return cls(context, variable, end, tuple(sides), simplest)

    def _equal(self, left: sp.Expr, right: sp.Expr) -> Outcome:
        return Goal(left, right, ZERO, self.context, self.simplest).decided()

    def _limits(self, formula: sp.Expr) -> list[sp.Limit]:
        return [sp.Limit(formula, self.variable, self.end, "+" if side > 0 else "-") for side in self.sides]

    def _may_vanish(self, formula: sp.Expr) -> bool:
        return any(0 in region.signs(flat(formula)) for region in regions(tuple(self.context.known)))

    def beside_no_zero(self, outcome: Outcome, difference: sp.Expr, gauge: sp.Expr) -> Outcome:
        return unless_it_vanishes(outcome, difference, gauge, self.variable, self._may_vanish)

    def tends(self, left: sp.Expr, right: sp.Expr) -> Outcome:
        if right.is_infinite:
            return all_of(self._equal(limit, right) for limit in self._limits(left))
        return self.is_small(left - right, sp.S.One, is_bounded=False)

    def is_asymptotic(self, left: sp.Expr, right: sp.Expr) -> Outcome:
        """The ratio tends to 1. If the right side has several terms, each must be right."""
        if right == 0:
            return undecided("nothing is asymptotic to zero: write → 0")
        leading = self.is_small(left - right, right, is_bounded=False)
        sums = [factor for factor in sp.Mul.make_args(right) if factor.is_Add and factor.has(self.variable)]
        terms = [right / factor * term for factor in sums for term in factor.args]
        if leading and not all(self.is_small(left - right, term, is_bounded=False) for term in terms):
            return undecided("the ratio of the sides tends to 1, but a further term of the right side was not shown")
        return leading

    def is_small(self, difference: sp.Expr, gauge: sp.Expr, is_bounded: bool) -> Outcome:
        """Whether the difference is O(gauge) if `is_bounded`, and o(gauge) if not."""
        difference, gauge = (
            carried_out(normal(self.context.placed(f)), self.context.known) for f in (difference, gauge)
        )
        by_taylor = [self._by_taylor(difference, gauge, is_bounded, side) for side in self.sides]
        if all(outcome is not None for outcome in by_taylor):
            return all_of(outcome for outcome in by_taylor if outcome is not None)
        if any(call.has(self.variable) or call.name.startswith(_REMAINDER) for call in jets_in(difference, gauge)):
            return undecided("with generic functions, it is judged only where Taylor's theorem applies")
        limits = self._limits(difference / gauge)
        return all_of(self._is_finite(limit) if is_bounded else self._equal(limit, sp.S.Zero) for limit in limits)

    def _is_finite(self, limit: sp.Limit) -> Outcome:
        value = closed_form(limit)
        if (
            value is not None
            and is_plain(value)
            and not value.has(sp.oo, -sp.oo)
            and (found := self._equal(limit, value))
        ):
            return found.after("The difference over the gauge tends to", value)
        if value in (sp.oo, -sp.oo) and self._equal(limit, value):
            return self._equal(limit, sp.S.Zero)
        return undecided("the difference over the gauge was not shown to have a finite limit")

    def _by_taylor(self, difference: sp.Expr, gauge: sp.Expr, is_bounded: bool, side: int) -> Outcome | None:
        step = sp.Dummy("h", positive=True)
        place = {self.variable: -side / step if self.end.is_infinite else self.end + side * step}
        top, bottom = sp.together(moved(difference, place)).as_numer_denom()
        orders = [self._order(part, step) for part in (bottom, *sp.together(moved(gauge, place)).as_numer_denom())]
        if None in orders or not self._is_smooth(top, step):
            return None
        order = orders[0] + orders[1] - orders[2]
        count = int(sp.ceiling(order) if is_bounded else sp.floor(order) + 1)
        if count > MAX_ORDER:
            return None
        found = [self._equal(sp.S.Zero, sp.S.Zero)]
        for power in range(count):
            found.append(outcome := self._equal(moved(top, {step: sp.S.Zero}) / sp.factorial(power), sp.S.Zero))
            if outcome.verdict is Verdict.REFUTED and outcome.witness:
                order = power - orders[0]
                reason = f"the difference has a term of order {order} in the small quantity, with this coefficient"
                return replace(outcome, witness=replace(outcome.witness, reason=reason))
            top = top.diff(step)
        return all_of(found)

    def _order(self, formula: sp.Expr, step: sp.Symbol) -> Any:
        """The power of the step that the formula is near zero, if its first coefficient cannot vanish."""
        power = sp.S.Zero
        for factor in sp.Mul.make_args(sp.factor_terms(formula)):
            if factor.as_base_exp()[0] == step and factor.as_base_exp()[1].is_Rational:
                power += factor.as_base_exp()[1]
            elif factor.has(step):
                values = (
                    moved(factor.diff(step, n), {step: sp.S.Zero}) for n in range(4) if self._is_smooth(factor, step)
                )
                n, first = next(((n, value) for n, value in enumerate(values) if value != 0), (0, sp.S.Zero))
                if self._may_vanish(first):
                    return None
                power += n
        return power

    def _is_smooth(self, formula: sp.Expr, step: sp.Symbol) -> bool:
        """Whether it has a Taylor series at zero: each function is analytic at the values of its arguments there."""

        def is_smooth(part: sp.Expr) -> bool:
            if not part.has(step) or part == step:
                return True
            if not all(isinstance(argument, sp.Expr) and is_smooth(argument) for argument in part.args):
                return False
            if part.is_Add or part.is_Mul or isinstance(part, Jet):
                return True
            there = [flat(moved(argument, {step: sp.S.Zero})) for argument in part.args]
            exponents = [sp.S.Half] if part.is_Pow and part.exp.has(step) else there[1:]
            shape = part.func(there[0], *exponents, evaluate=False)
            return all(is_analytic_call(shape, region) for region in regions(tuple(self.context.known)))

        return is_smooth(formula)
