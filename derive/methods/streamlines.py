"""Integrals round the streamlines of a generic stream function ψ.

Such an integral is linear over functions of ψ, and what is left of each term is an unknown function of the level. These
are tied by the divergence theorem, ∮ds ∂ᵢg = d/dψ ∮ds g ∂ᵢψ, which also makes the integral of u·∇g zero.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from derive.calculus import Field, components, x, y
from derive.calculus.streamlines import Contour, Streamlines
from derive.calculus.tensors import each
from derive.judge.verdict import Outcome, Verdict, all_of, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.explicit import change_across, primitive_of, tidied
from derive.methods.analysis.jets import (
    Jet,
    Over,
    Unreadable,
    factored,
    in_jets,
    jet,
    ordinary,
    placeholder,
    terms,
    total,
)
from derive.methods.analysis.reading import ONE_FAMILY, Case, Reading, by_cases, only_family, refutation, shown_zero
from derive.methods.analysis.region import Fact, Region
from derive.methods.analysis.search import Span, lowered
from derive.methods.analysis.signs import POSITIVE, ZERO

__all__ = ["round_streamlines"]

ROUNDS = 3  # how often the divergence theorem is applied to its own terms
LEVEL = placeholder("level")


def round_streamlines(*lines: str, profiles: Mapping[Field, Field] | None = None) -> Rule:
    """An equation between integrals round streamlines, and over the areas that they bound, holds for every ψ.

    A used line that holds at each point is integrated too, which gives solvability conditions. `profiles` maps a field
    to its name as a function of the level, and a used line must say that the field is constant on streamlines.
    """

    def check(statement: Any, given: Given) -> Outcome:
        if (family := only_family(statement, given)) is None:
            return undecided(ONE_FAMILY)

        def argument(case: Case) -> Outcome:
            generic = {family.stream: components(family.stream)}
            laws, plain = _Laws(family), Reading(given, case, generic)
            for field in profiles or {}:
                along = plain.value(field).diff(x) * laws.slopes[y] - plain.value(field).diff(y) * laws.slopes[x]
                if not shown_zero(along, plain.region):
                    return undecided(f"no line that is used makes {field} constant on streamlines")
            named = {field: profile(family.stream) for field, profile in (profiles or {}).items()}
            reading = Reading(given, case, generic | named | _meanings(family, laws.evaluated))
            outcome = all_of(laws.shown_zero(residual, reading.region) for residual in reading.residuals(case[0]))
            witness = None if outcome or profiles else _on_circles(case, given, family)
            return outcome if witness is None else witness

        return by_cases(statement, given, argument)

    return Rule("integrals round streamlines", check, lines)


def _meanings(family: Streamlines, rule: Callable[[Contour, sp.Expr, sp.Expr], sp.Expr]) -> dict[Any, Any]:
    def meaning(contour: Contour, value: Any, level: sp.Expr) -> Any:
        if level.has(x, y):
            raise Unreadable("the level of a streamline cannot depend on x or y")
        return each(lambda entry: ordinary(rule(contour, in_jets(entry), in_jets(level))), value)

    return {contour: partial(meaning, contour) for contour in (family.ds, family.dl, family.inside, family.below)}


class _Laws:
    """The unknown functions of the level that have been met, and the relations between them."""

    def __init__(self, family: Streamlines) -> None:
        self._family, self._stream = family, in_jets(components(family.stream))
        self.slopes = {z: self._stream.diff(z) for z in (x, y)}
        self._squared_speed = self.slopes[x] ** 2 + self.slopes[y] ** 2
        self._unknowns: dict[Any, tuple[Contour, sp.Expr]] = {}

    def evaluated(self, contour: Contour, integrand: sp.Expr, level: sp.Expr) -> sp.Expr:
        family = self._family
        if contour == family.dl:
            return self.evaluated(family.ds, tidied(integrand, Region()) * sp.sqrt(self._squared_speed), level)
        if contour == family.inside and level != family.level and family.peak is not None:
            between = sp.Dummy(family.level.name, real=True)
            return Over(self.evaluated(family.ds, integrand, between), between, level, family.peak)
        if contour == family.ds:
            integrand = integrand.xreplace({self._stream: LEVEL})
        found = sp.S.Zero
        for product, coefficient in terms(self._cancelled(integrand)).items():
            constant, varying = product.as_independent(x, y, as_Add=False)
            varying = varying.xreplace({LEVEL: self._stream})
            source = sp.Function(f"{contour.kind}({sp.sstr(varying)})", real=True)
            self._unknowns.setdefault(source, (contour, varying))
            parameters = sorted(varying.free_symbols - {x, y}, key=str)
            unknown = jet(source, (0,) * (1 + len(parameters)))(level, *parameters)
            found += coefficient * constant.xreplace({LEVEL: level}) * unknown
        return found

    def _cancelled(self, integrand: sp.Expr) -> sp.Expr:
        """In lowest terms, with at most one factor of the speed left as a root."""
        if all(power.exp.is_Integer and power.exp > 0 for power in integrand.atoms(sp.Pow)):
            return integrand
        speed, parts = sp.sqrt(self._squared_speed), [sp.S.Zero, sp.S.Zero]
        for product, coefficient in terms(tidied(integrand, Region())).items():
            is_odd = not sp.sympify(product.as_powers_dict().get(self._squared_speed, 0)).is_integer
            parts[is_odd] += coefficient * product / speed ** int(is_odd)
        return sp.Mul(*sp.Mul.make_args(factored(parts[0]))) + speed * sp.Mul(*sp.Mul.make_args(factored(parts[1])))

    def _about(self, contour: Contour, product: sp.Expr) -> Iterator[sp.Expr]:
        """Relations in which the integral of this product has a part."""
        family = self._family
        ds, inside = (partial(self.evaluated, kind, level=family.level) for kind in (family.ds, family.inside))
        if contour != family.ds:
            outward = -1 if contour == family.inside else 1
            yield self.evaluated(contour, product, family.level).diff(family.level) - outward * ds(product)
        for z, slope in self.slopes.items():
            for g in lowered(product, z):
                if contour == family.ds:
                    yield ds(g.diff(z)) - ds(g * slope).diff(family.level)
                elif contour == family.inside and Region().is_smooth(g, x) and Region().is_smooth(g, y):
                    yield inside(g.diff(z)) + ds(g * slope)
            if contour == family.ds and sp.sympify(product.as_powers_dict().get(slope, 0)).is_positive:
                g = product / slope
                yield ds(g.diff(z)) - ds(product).diff(family.level)
                if Region().is_smooth(g, x) and Region().is_smooth(g, y):
                    yield inside(g.diff(z)) + ds(product)
                if g.has(self._squared_speed) and g.has(slope):
                    pieces = (ds(g / slope * other**2) for other in self.slopes.values())
                    yield sp.Add(*pieces) - ds(g / slope * self._squared_speed)

    def shown_zero(self, residual: sp.Expr, region: Region) -> Outcome:
        family, level = self._family, self._family.level
        pointwise = [fact for fact in region.facts if fact.signs == ZERO and {x, y} <= fact.variables]
        facts = [fact for fact in region.facts if fact not in pointwise]
        for fact in (fact for fact in pointwise if not fact.conditions):
            facts.append(Fact(self.evaluated(family.ds, fact.value, level), ZERO, frozenset({level})))
        stated = [residual, *(fact.value for fact in facts), *(margin for margin, _ in region.margins)]
        order = max((call.orders[0] for value in stated for call in self._calls(value)), default=0)
        span, done = Span(), set()
        for _ in range(ROUNDS + 1):
            empty = self._at_the_peak() if family.peak is not None and residual.has(family.peak) else []
            reduced = partial(self._reduced, span=span)
            margins = tuple((reduced(margin), signs) for margin, signs in region.margins)
            known = tuple(replace(fact, value=reduced(fact.value)) for fact in (*facts, *empty))
            if outcome := shown_zero(reduced(residual), replace(region, margins=margins, facts=known)):
                return outcome.after("Functions of ψ are taken out of the integrals, which leaves", ordinary(residual))
            for source in [source for source in self._unknowns if source not in done]:
                done.add(source)
                for relation in self._about(*self._unknowns[source]):
                    for times in range(max(order, 1)):
                        span.add(terms(relation.diff(level, times)))
        return undecided("the laws of integrals round streamlines do not give it")

    def _calls(self, value: sp.Expr) -> list[Jet]:
        return [call for call in value.atoms(Jet) if call.source in self._unknowns]

    def _reduced(self, value: sp.Expr, span: Span) -> sp.Expr:
        """With each unknown in terms of those that the relations leave independent."""
        level, found = self._family.level, {}
        for call in self._calls(value):
            place, *parameters = call.args
            found[call] = total(span.reduced({call.func(level, *parameters): sp.S.One})[0]).xreplace({level: place})
        return value.xreplace(found)

    def _at_the_peak(self) -> list[Fact]:
        """The innermost streamline encloses no area."""
        family = self._family
        enclosed = [product for contour, product in self._unknowns.values() if contour == family.inside]
        areas = (self.evaluated(family.inside, product, family.level) for product in enclosed)
        return [Fact(area.xreplace({family.level: family.peak}), ZERO) for area in areas]


def _on_circles(case: Case, given: Given, family: Streamlines) -> Outcome | None:
    """A refutation on circular streamlines, where the integrals are taken from their definitions, if there is one."""
    peak = 1 if family.peak is None else family.peak
    stream = peak - (x**2 + y**2) / 2

    def explicit(value: sp.Expr) -> sp.Expr:
        return value.replace(lambda part: isinstance(part, Jet), _stand_in)

    def rule(contour: Contour, integrand: sp.Expr, level: sp.Expr) -> sp.Expr:
        r, angle, radius = sp.Dummy("r", positive=True), sp.Dummy("theta", real=True), sp.sqrt(2 * (peak - level))
        polar = tidied(explicit(integrand).xreplace({x: r * sp.cos(angle), y: r * sp.sin(angle)}), Region())
        turn = _integrated(polar, angle, 0, 2 * sp.pi)
        if contour in (family.ds, family.dl):
            return (turn * r if contour == family.dl else turn).xreplace({r: radius})
        return _integrated(turn * r, r, *((0, radius) if contour == family.inside else (radius, 3)))

    reading = Reading(given, case, {family.stream: stream} | _meanings(family, rule))
    region = reading.region.where((peak - family.level, POSITIVE))
    for residual in reading.residuals(case[0]):
        outcome = refutation(explicit(residual), reading, region)
        if outcome.verdict is Verdict.REFUTED and outcome.witness:
            names = {call.source(*call.args): explicit(call) for call in residual.atoms(Jet) if not any(call.orders)}
            point = {components(family.stream): stream, **names, **outcome.witness.point}
            return replace(outcome, witness=replace(outcome.witness, point=point))
    return None


def _integrated(body: sp.Expr, variable: sp.Symbol, low: Any, high: Any) -> sp.Expr:
    """Term by term, in closed form where a primitive is found."""
    value = total(terms(Over(body, variable, low, high)))

    def closed(integral: Over) -> sp.Expr:
        primitive = primitive_of(integral.at(variable), variable, (), Region())
        change = None if primitive is None else change_across(primitive, variable, *integral.ends, Region())
        return integral if change is None else change

    return value.xreplace(
        {integral: closed(integral) for integral in value.atoms(Over) if not integral.args[0].has(Over)}
    )


def _stand_in(call: Jet) -> sp.Expr:
    """A polynomial for a generic function, which differs with its name, and has the sign that it is declared to."""
    slots = [sp.Dummy(real=True) for _ in call.args]
    seed = sum(map(ord, call.source.name))
    wave = sp.S.One + sum((1 + (seed + 2 * i) % 5) * slot for i, slot in enumerate(slots))
    polynomial = (1 + wave**2) * (-1 if call.source(*slots).is_negative else 1)
    return polynomial.diff(*zip(slots, call.orders, strict=True)).xreplace(dict(zip(slots, call.args, strict=True)))
