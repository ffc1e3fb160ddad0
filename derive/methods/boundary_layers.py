"""The leading order of an equation, or of a formula, in the stretched coordinates of a boundary layer."""

from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import Asymptotic, At, Field, big_o, dots
from derive.judge.verdict import Outcome, undecided
from derive.kernel import Given, Rule
from derive.methods.analysis.jets import Jet, Over, Unreadable, ordinary, terms, total
from derive.methods.analysis.reading import Case, Reading, by_cases, shown_zero
from derive.methods.analysis.region import Region, substituted
from derive.methods.analysis.signs import NONZERO

__all__ = ["boundary_layer"]

MOST_ORDERS = 6


def boundary_layer(small: sp.Symbol, ansatz: str, equation: str | None = None, *lines: str) -> Rule:
    """The statement is the leading order in `small` of the `equation`, once the `ansatz` is put in.

    The ansatz is `Eq(f, profile(x / small) + dots)`, or ends in `big_o(small)`. The profile is a Field of the stretched
    coordinates. With no equation, the statement is a ~ b, and its sides have the same leading order.
    """

    def check(statement: Any, given: Given) -> Outcome:
        line = given[ansatz]
        remainders = dict.fromkeys((dots, *(big_o(small**n) for n in range(1, MOST_ORDERS))), sp.S.Zero)
        form = line.rhs.xreplace(remainders) if isinstance(line, sp.Eq) else sp.S.Zero
        profiles = [node for node in form.atoms(At) if isinstance(node.args[0], Field)]
        name = line.lhs.args[0] if isinstance(line.lhs, At) and line.lhs.args[1] == line.lhs.args[2] else line.lhs
        if len(profiles) != 1 or not isinstance(name, Field) or not line.has(*remainders):
            return undecided("the ansatz must be Eq(field, profile(stretched coordinates) + dots)")

        def argument(case: Case) -> Outcome:
            relation, reading = case[0], Reading(given, case, {name: form})
            layer = _Layer(small, reading.value(profiles[0]), profiles[0].args[1], reading.region)
            if equation is None and isinstance(relation, Asymptotic) and len(relation.args) == 2:
                return layer.same_order(*map(reading.value, relation.args))
            if equation is None or isinstance(relation, Asymptotic):
                raise Unreadable("from an equation this rule derives an equation, and from none a statement a ~ b")
            source = given.premises(equation)[0]
            residuals, printed = reading.residuals(source.statement), reading.residuals(relation)
            if len(residuals) != 1 or len(printed) != 1 or not set(source.conditions) <= set(reading.conditions):
                raise Unreadable("the equation must be scalar, and its conditions must be among those of the claim")
            return layer.same_equation(printed[0], residuals[0])

        return by_cases(statement, given, argument, alone=True)

    return Rule("boundary layer", check, (ansatz, *filter(None, [equation]), *lines))


class _Layer:
    def __init__(self, small: sp.Symbol, profile: Any, coordinates: Any, region: Region) -> None:
        self._small, self._profile, self._coordinates = small, profile, tuple(coordinates)
        if not isinstance(profile, Jet):
            raise Unreadable("the profile must be a generic function")
        # What a stretched coordinate measures, such as x in x/ε, is itself small.
        self._shrunk = {}
        for coordinate, argument in zip(coordinates, profile.args, strict=True):
            if argument.has(small):
                names = argument.atoms(Jet) or argument.free_symbols - {small}
                unknown = sp.Dummy()
                found = sp.solve(argument.xreplace(dict.fromkeys(names, unknown)) - coordinate, unknown)
                if len(names) != 1 or len(found) != 1:
                    raise Unreadable("a stretched coordinate must be a formula in one variable or field")
                self._shrunk[names.pop()] = found[0]
        facts = tuple(fact for fact in region.facts if not fact.value.has(small))
        self._region = Region(tuple(margin for margin in region.margins if not margin[0].has(small)), facts)

    def leading(self, value: sp.Expr) -> sp.Expr:
        """The first term of its expansion, with the stretched coordinates held fixed."""
        calls = [call for call in value.atoms(Jet) if call.source == self._profile.source]
        if value.has(Over) or any(call.args not in (self._profile.args, self._coordinates) for call in calls):
            raise Unreadable("the profile is read only at the point that the ansatz gives, and under no integral")
        value = value.xreplace({call: call.func(*self._coordinates) for call in calls}).xreplace(self._shrunk)
        lowest = min((part.as_powers_dict().get(self._small, 0) for part in terms(value)), default=0)
        scaled = total(terms(value / self._small**lowest))
        for order in range(MOST_ORDERS):
            coefficient = substituted(scaled, self._small, sp.S.Zero, self._region)
            if coefficient is None:
                break
            if terms(coefficient):
                return total(terms(coefficient)) * self._small ** (lowest + order) / sp.factorial(order)
            scaled = total(terms(scaled.diff(self._small)))
        raise Unreadable(f"no leading power of {self._small} was found")

    def same_order(self, left: sp.Expr, right: sp.Expr) -> Outcome:
        """Every term that the right side shows must be part of the leading order."""
        leading = self.leading(left)
        outcome = shown_zero(leading - self._stretched(right), self._region)
        return replace(outcome, formal=True).after("The leading order is", ordinary(leading))

    def _stretched(self, value: sp.Expr) -> sp.Expr:
        calls = [call for call in value.atoms(Jet) if call.args == self._profile.args]
        return value.xreplace({call: call.func(*self._coordinates) for call in calls}).xreplace(self._shrunk)

    def same_equation(self, printed: sp.Expr, residual: sp.Expr) -> Outcome:
        """The two may differ by a factor that does not vanish, which is read off a derivative that both have."""
        leading, printed = self.leading(residual).xreplace({self._small: 1}), self._stretched(printed)
        calls = [call for call in printed.atoms(Jet) if call.source == self._profile.source]
        for call in sorted(calls, key=lambda call: (-sum(call.orders), call.orders)):
            ours, theirs = (sp.expand(side).coeff(call) for side in (printed, leading))
            is_factor = all(self._region.signs(part) <= NONZERO for part in (ours, theirs))
            if is_factor and (outcome := shown_zero(theirs * printed - ours * leading, self._region)):
                return replace(outcome, formal=True).after("The terms of leading order are", ordinary(leading))
        return undecided(f"the terms of leading order are {ordinary(leading)}, which were not shown to give it")
