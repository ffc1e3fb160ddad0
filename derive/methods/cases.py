"""Split a line into single relations, each with its conditions, and find the points at which to test them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import sympy as sp

from derive.calculus import Field, Tends
from derive.judge import relations as split
from derive.judge.reading.names import by_text
from derive.judge.reading.relations import cases as alternatives
from derive.kernel import Given
from derive.methods.values import NoValue, Point, Valuation, Values, exact

SAMPLES = 12  # points in a range


class Case(NamedTuple):
    """`is_sample` says that the relation is stated for other points too."""

    relation: Any
    conditions: tuple[Any, ...]
    point: dict[Any, Any]
    is_sample: bool


def relations(statement: Any, conditions: tuple[Any, ...]) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Each single relation that a line states, under each case of its conditions and of its ranges."""
    for relation, ranges in split(statement):
        for case in alternatives(ranges, {}):
            if not all(isinstance(part, sp.Rel | Tends) for part in case):
                raise NoValue("the range of a For must be a relation, a limit, or a symbol within an interval")
            yield from (
                (relation, (*own, *case)) for own in alternatives(conditions, by_text([statement, *conditions]))
            )


def cases(statement: Any, values: Values | None, given: Given, at: Any) -> Iterator[Case]:
    """The points of `at`, with what the conditions fix. A symbol that they confine to an interval is spread over it."""

    def valuation(point: Point) -> Valuation:
        try:
            return Valuation(values, given, point)
        except NoValue:  # the values wait for a variable that the rule has still to set
            return Valuation(None, given, point)

    for relation, conditions in relations(statement, given.conditions):
        fixed = {condition.lhs: condition.rhs for condition in conditions if _sets(condition)}
        points = [exact(point) | fixed for point in ([at or {}] if at is None or isinstance(at, Mapping) else at)]
        for name, *ends in _ranges(conditions):
            points = [spread for point in points for spread in _spread(name, ends, point, valuation)]
        others = [c for c in conditions if isinstance(c, sp.Rel) and not (_sets(c) and fixed[c.lhs] == c.rhs)]
        points = [point for point in points if not others or all(map(valuation(point).satisfies, others))]
        if not points:
            raise NoValue("no point that is given satisfies the conditions")
        yield from (Case(relation, conditions, point, len(point) > len(fixed)) for point in points)


def _sets(condition: Any) -> bool:
    return isinstance(condition, sp.Eq) and isinstance(condition.lhs, sp.Symbol | Field)


def _ranges(conditions: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
    """A symbol and its two ends, from a pair of inequalities. One that tends somewhere has none."""
    moving = {condition.lhs for condition in conditions if isinstance(condition, Tends)}
    bounds = [condition for condition in conditions if isinstance(condition, sp.Gt | sp.Ge | sp.Lt | sp.Le)]
    for below in (bound for bound in bounds if bound.gts.is_Symbol and bound.gts not in moving):
        yield from ((below.gts, below.lts, above.gts) for above in bounds if above.lts == below.gts)


def _spread(name: Any, ends: list[Any], point: dict[Any, Any], valuation: Callable[[Point], Valuation]) -> list[Any]:
    """The point, if it gives the symbol a value in the range, and otherwise points spread evenly over that."""
    here = valuation(point)
    if name in point:
        inside = (sp.Ge(name, ends[0], evaluate=False), sp.Le(name, ends[1], evaluate=False))
        return [point] if all(map(here.satisfies, inside)) else []
    low, high = (float(here.ball(end)) for end in ends)
    if not low < high:
        raise NoValue(f"the range of {name}, from {low:.4g} to {high:.4g}, is empty")
    return [point | exact({name: low + (high - low) * (k + 0.5) / SAMPLES}) for k in range(SAMPLES)]
