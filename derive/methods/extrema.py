"""Greatest and least values, the places where they are taken, and periods.

Each is worked out and proved, and its value is put into the statement, which the judge then decides.
"""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import product
from typing import Any

import sympy as sp

from derive.calculus import NotationError, Operator, x, y, z
from derive.calculus.nodes import Applied
from derive.judge import enclose
from derive.judge.time_limit import within
from derive.judge.verdict import Outcome, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.explicit import judged, points
from derive.methods.analysis.jets import Jet, Over, Unreadable, ordinary, terms, total
from derive.methods.analysis.reading import Reading
from derive.methods.analysis.region import Region, substituted
from derive.methods.analysis.signs import NONNEGATIVE, NONZERO, POSITIVE

__all__ = ["argmax", "argmin", "extremum", "maximum", "minimum", "period"]

Range = tuple[sp.Symbol, sp.Expr, sp.Expr]
_SENSES = {"max": 1, "argmax": 1, "min": -1, "argmin": -1}
MOST_CANDIDATES = 400
SECONDS = 15


def _over(name: str, symbol: str, formula: Any, ranges: Any) -> Applied:
    if not all(len(span) == 3 and isinstance(span[0], sp.Symbol) for span in ranges):
        raise NotationError("a range is written (variable, low, high)")
    if len(ranges) > 2:
        raise NotationError("an extremum takes up to two ranges")
    slots = r",\ ".join(rf"#{n} \in \left[#{n + 1}, #{n + 2}\right]" for n in range(2, 3 * len(ranges), 3))
    operator = Operator(name, rf"{symbol}_{{{slots}}} @1" if ranges else rf"{symbol} @1")
    return operator(formula, *(part for span in ranges for part in span))


def maximum(formula: Any, *ranges: Any) -> Applied:
    """The greatest value on the closed ranges (variable, low, high). With none, over all x, y and z."""
    return _over("max", r"\max", formula, ranges)


def minimum(formula: Any, *ranges: Any) -> Applied:
    """The least value, as for `maximum`."""
    return _over("min", r"\min", formula, ranges)


def argmax(formula: Any, span: Any) -> Applied:
    """The one place in the closed range (variable, low, high) at which the formula is greatest."""
    return _over("argmax", r"\mathrm{argmax}", formula, [span])


def argmin(formula: Any, span: Any) -> Applied:
    """The one place at which it is least."""
    return _over("argmin", r"\mathrm{argmin}", formula, [span])


def period(formula: Any, variable: sp.Symbol | None = None) -> Applied:
    """The least period in the variable. With none, that which it has in each of x, y and z that it depends on."""
    if variable is None:
        return Operator("period", r"\text{period of } @1")(formula)
    return Operator("period", r"\text{period in } #2 \text{ of } @1")(formula, variable)


def extremum(*lines: str) -> Rule:
    """The statement is true once each `maximum`, `minimum`, `argmax`, `argmin` and `period` in it has its value."""

    def check(statement: Any, given: Given) -> Outcome:
        nodes = [node for node in statement.atoms(Applied) if node.operator.name in (*_SENSES, "period")]
        if not nodes:
            return undecided("the statement has no maximum, minimum, argmax, argmin or period")
        try:
            reading = Reading(given, (statement, ()))
            values = within(SECONDS, lambda: {node: ordinary(_value(node, reading)) for node in sp.ordered(nodes)})
        except (Unreadable, NotationError) as reason:
            return undecided(str(reason))
        if values is None:
            return undecided(f"no extreme value or period was proved in {SECONDS} s")
        with sp.evaluate(False):
            outcome = given.decide(statement.xreplace(values))
        for node, value in values.items():
            outcome = outcome.after(f"The {node.operator.name} is shown to be", value)
        return outcome

    return Rule("extrema and periods", check, lines)


def _value(node: Applied, reading: Reading) -> sp.Expr:
    formula, *rest = node.operands
    value, name = reading.value(formula), node.operator.name
    coordinates = [coordinate for coordinate in (x, y, z) if value.has(coordinate)]
    if name == "period":
        found = {_period(value, variable, reading.region) for variable in rest or coordinates}
        if len(found) != 1:
            raise Unreadable("the formula has no one period in all of its coordinates")
        return found.pop()
    ranges = [(rest[n], *map(reading.value, rest[n + 1 : n + 3])) for n in range(0, len(rest), 3)]
    if not all(variable.is_Symbol and not variable.is_integer for variable, _, _ in ranges):
        raise Unreadable("an extremum is taken over a real variable")
    ranges = ranges or [(coordinate, -sp.oo, sp.oo) for coordinate in coordinates]
    region = reduce(Region.without, (variable for variable, _, _ in ranges), reading.region)
    free = {variable: sp.Dummy(variable.name, real=True) for variable, _, _ in ranges}
    ranges = [(free[variable], low, high) for variable, low, high in ranges]
    if not all(region.signs(high - low) == POSITIVE and not (high - low).has(*free) for _, low, high in ranges):
        raise Unreadable("a range was not shown to run upwards between fixed ends")
    value = reading.unfolded(value.xreplace(free), _box(ranges, region))
    place, best = _greatest(_SENSES[name], value, ranges, region, unique=name.startswith("arg"))
    return place[0] if name.startswith("arg") else best


def _box(ranges: list[Range], region: Region) -> Region:
    return reduce(lambda inner, span: inner.between(*span, NONNEGATIVE), ranges, region)


def _greatest(sense: int, value: sp.Expr, ranges: list[Range], region: Region, unique: bool) -> tuple[Any, sp.Expr]:
    """A place at which the formula, times `sense`, is greatest, and the formula's value there."""
    is_root = value.is_Pow and value.exp == sp.S.Half
    if is_root and (_at_vertices(value.base, ranges, region) or _box(ranges, region).signs(value.base) <= NONNEGATIVE):
        place, best = _greatest(sense, value.base, ranges, region, unique)
        return place, sp.sqrt(best)
    tried = {}
    for place in _candidates(value, ranges, region):
        there: Any = value
        for (variable, _, _), coordinate in zip(ranges, place, strict=True):
            there = None if there is None else substituted(there, variable, coordinate, region)
        if there is not None:
            tried[place] = there
    point = None if value.has(Jet, Over) else next(points(sp.Tuple(*tried.values()), region), None)
    if point is not None and tried:
        best = max(tried, key=lambda place: sense * float(enclose(tried[place], point).real.mid()))
        tried = {best: tried[best]}
    for place, there in tried.items():
        if _is_bound(sense * (there - value), place, ranges, region, unique):
            return place, there
    raise Unreadable("no place was found at which the formula can be shown to be extreme" + ", and no other" * unique)


def _candidates(value: sp.Expr, ranges: list[Range], region: Region) -> Iterator[tuple[sp.Expr, ...]]:
    """Ends, quarter-turns of each angle, and roots of the derivative. The proof does not rest on this list."""
    choices = []
    variables = [variable for variable, _, _ in ranges]
    angles = sorted({call.args[0] for call in value.atoms(sp.sin, sp.cos)}, key=sp.default_sort_key)
    critical = [] if value.has(Jet, Over) or (angles and len(ranges) > 1) else _critical(value, variables)
    for variable, low, high in ranges:
        found = [low, high, sp.S.Zero, *(root[variable] for root in critical if variable in root)]
        for angle in (angle for angle in angles if angle.has(variable) and not angle.diff(variable).has(*variables)):
            found += [(n * sp.pi / 2 - angle.xreplace({variable: 0})) / angle.diff(variable) for n in range(-1, 4)]
        found = [place for place in dict.fromkeys(found) if not place.is_infinite and not place.has(*variables)]
        choices.append([at for at in found if region.signs(at - low) | region.signs(high - at) <= NONNEGATIVE])
    if math.prod(map(len, choices)) > MOST_CANDIDATES:
        raise Unreadable("there are too many places at which the formula might be extreme")
    return product(*choices)


def _critical(value: sp.Expr, variables: list[sp.Symbol]) -> list[dict[Any, Any]]:
    try:
        return sp.solve([value.diff(variable) for variable in variables], variables, dict=True)
    except NotImplementedError:
        return []


def _is_bound(gap: sp.Expr, place: Any, ranges: list[Range], region: Region, strictly: bool) -> bool:
    """Whether the gap is nowhere negative. If `strictly`, it must be positive everywhere but at the place."""
    if len(ranges) == 1:
        (variable, low, high), (middle,) = ranges[0], place
        sides = [(middle - variable, variable - low)] * (middle != low) + [(variable - middle, high - variable)] * (
            middle != high
        )
        pieces = [region.where((off, POSITIVE), (within, NONNEGATIVE)) for off, within in sides]
        if all(piece.signs(gap) <= (POSITIVE if strictly else NONNEGATIVE) for piece in pieces):
            return True
        if strictly:
            return not gap.has(Jet, Over) and all(judged(sp.Gt(gap, 0, evaluate=False), piece) for piece in pieces)
    box = _box(ranges, region)
    if _at_vertices(gap, ranges, region) or box.signs(gap) <= NONNEGATIVE:
        return True
    return not gap.has(Jet, Over) and judged(sp.Ge(gap, 0, evaluate=False), box)


def _at_vertices(gap: sp.Expr, ranges: list[Range], region: Region) -> bool:
    """A formula that is linear in each of some bounded quantities is least where each is at one of its bounds."""
    bounded = {variable: (low, high) for variable, low, high in ranges if (high - low).is_finite}
    for form in (gap, sp.expand_trig(gap)):
        form = total(terms(form))
        waves = dict.fromkeys(form.atoms(sp.sin, sp.cos), (-1, 1))
        squares = {call**2: (0, 1) for call in waves if form.has(call**2)}
        letters = {part: sp.Dummy() for part in (*squares, *waves, *bounded)}
        ends = {letters[part]: pair for part, pair in (squares | waves | bounded).items()}
        linear = form.xreplace(letters)
        ends = {letter: pair for letter, pair in ends.items() if linear.has(letter)}
        if linear.has(*(span[0] for span in ranges)) or len(ends) > 8 or any(linear.diff(v, 2) != 0 for v in ends):
            continue
        corners = (dict(zip(ends, map(sp.sympify, corner), strict=True)) for corner in product(*ends.values()))
        if linear.is_polynomial(*ends) and all(region.signs(linear.xreplace(at)) <= NONNEGATIVE for at in corners):
            return True
    return False


def _period(value: sp.Expr, variable: sp.Symbol, region: Region) -> sp.Expr:
    """Of a trigonometric polynomial, from the greatest common divisor of its frequencies."""
    coordinates = sorted({variable, x, y, z} & value.free_symbols, key=str)
    amplitudes: dict[tuple[sp.Expr, ...], sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(value.rewrite(sp.sin, sp.cos, sp.exp))):
        rates = tuple(sp.expand(term.diff(coordinate) / term / sp.I) for coordinate in coordinates)
        if value.has(Jet, Over) or any(rate.has(sp.I, *coordinates) for rate in rates) or variable not in coordinates:
            raise Unreadable("a period is found only for a polynomial in sines and cosines that is not constant")
        amplitudes[rates] = amplitudes.get(rates, 0) + term.xreplace(dict.fromkeys(coordinates, sp.S.Zero))
    present = {rates: size for rates, size in amplitudes.items() if rates[coordinates.index(variable)] != 0}
    frequencies = [rates[coordinates.index(variable)] for rates in present]
    sizes = [sp.expand(size * size.xreplace({sp.I: -sp.I})) for size in present.values()]
    ratios = [sp.cancel(frequency / frequencies[0]) for frequency in frequencies]
    is_clear = all(region.signs(part) <= NONZERO for part in (*sizes, *frequencies))
    if not frequencies or not is_clear or not all(ratio.is_Rational for ratio in ratios):
        raise Unreadable("the frequencies were not shown to be present, and to be multiples of one")
    common = sp.Rational(math.gcd(*(ratio.p for ratio in ratios)), math.lcm(*(ratio.q for ratio in ratios)))
    return 2 * sp.pi / abs(frequencies[0] * common)
