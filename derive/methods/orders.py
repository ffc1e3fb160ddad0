"""An expansion in a small parameter, put into equations and taken order by order.

An ansatz is a line such as `Eq(f, f0 + epsilon * f1 + dots)`. The dots stand for an unknown remainder of the next
order, and an order at which that remainder appears is refused.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Field, Operator, Scales, blank, components, definitions, dots
from derive.calculus.formal import is_for_rules
from derive.calculus.statements import parts
from derive.calculus.structure import terms
from derive.calculus.tensors import entries, subtract
from derive.judge import Premise
from derive.judge.verdict import Outcome, undecided
from derive.kernel import Rule
from derive.methods.power_series import powers, without_exponentials
from derive.methods.reading import Reading, Refusal, equation, functions_in, rule
from derive.methods.remainders import estimate_in
from derive.methods.scales import ChainRule

FARTHEST = 40  # the highest power that a term of an ansatz, or a remainder, may have


class Hierarchy:
    """The lines that a claim names, as scales, ansätze and equations. `premises` has its other `uses`."""

    def __init__(self, reading: Reading, parameter: sp.Symbol) -> None:
        self.reading, self.parameter = reading, parameter
        self._remainders: set[Any] = set()
        scales = [line for line in reading.direct.values() if isinstance(line, Scales)]
        rest = {id: list(parts(line)) for id, line in reading.direct.items() if line not in scales}
        reading.reveal([parameter], kept=[parameter])
        self.chain = ChainRule(scales, reading.meanings)
        ansatz = [part for line in rest.values() for part in line if self._is_ansatz(part)]
        self._put_in(ansatz)
        kept = {id: [part for part in line if part not in ansatz] for id, line in rest.items()}
        self._equations = reading.residuals(part for id in reading.named for part in kept.get(id, ()))
        self.premises = [p for id in reading.others for part in kept.get(id, ()) for p in reading.premises({id: part})]
        self.premises = [p for p in self.premises if not self._is_sign(p)]
        for premise in self.premises:
            if self.chain(premise.statement.lhs).has(parameter):
                raise Refusal(f"line {premise.id} depends on {parameter}: name it in the rule, so that it is expanded")
        self._require_no_hidden_order()

    def _is_sign(self, premise: Premise) -> bool:
        return not isinstance(premise.statement, sp.Eq) and premise.statement.has(self.parameter)

    def _is_ansatz(self, part: Any) -> bool:
        if not isinstance(part, sp.Eq) or not definitions(part) or part.lhs.has(blank):
            return False
        is_in_scales = part.rhs.free_symbols & set(self.chain.variables) and not part.lhs.free_symbols & set(
            self.chain.variables
        )
        return bool(part.rhs.has(dots) or (is_in_scales and isinstance(entries(components(part.lhs))[0], AppliedUndef)))

    def _put_in(self, ansatz: list[Any]) -> None:
        reading, unknowns, kept = self.reading, {}, set()
        for part in ansatz:
            for name in definitions(part):
                reading.meanings.pop(name, None)
        for part in ansatz:
            series, shown = self._with_remainder(part)
            calls = entries(components(part.lhs))
            if self.chain.variables and isinstance(calls[0], AppliedUndef):
                unknowns[part.lhs] = series
                kept |= shown
            else:
                reading.meanings |= definitions(sp.Eq(part.lhs, series, evaluate=False))
        pairs = (
            zip(entries(components(left)), entries(reading.value(right)), strict=True)
            for left, right in unknowns.items()
        )
        self.chain.replace({call: value for each_pair in pairs for call, value in each_pair}, kept)
        self.terms = _names(*(e for part in ansatz for e in entries(components(part.rhs.xreplace({dots: sp.S.Zero})))))

    def _with_remainder(self, part: Any) -> tuple[Any, set[Any]]:
        """The right side with a generic function for its dots, and the symbols on which its other terms depend."""
        shown = _symbols(self.reading.value(part.rhs.xreplace({dots: sp.S.Zero})))
        sums = [node for node in sp.preorder_traversal(part.rhs) if node.is_Add and dots in terms(node)]
        if not part.rhs.has(dots):
            return part.rhs, shown
        if not sums or part.rhs.count(dots) > 1:
            raise Refusal("the dots of an ansatz must end one sum")
        values = [self.reading.value(term) for term in terms(sums[0]) if term != dots]
        orders = sorted(
            {p for value in values for e in entries(value) for p in powers(e, self.parameter, FARTHEST)}
        ) or [0]
        gap = sp.gcd([order - orders[0] for order in orders[1:]]) if orders[1:] else 1
        calls = [
            call for value in (*values, components(part.lhs)) for e in entries(value) for call in e.atoms(AppliedUndef)
        ]
        variables = {a for call in calls for a in call.args if a.is_Symbol}
        if variables:
            replaced = set().union(*(value.free_symbols for value in self.chain.variables.values())) - shown
            variables = (variables - replaced) | set(self.chain.variables)
        shape = getattr(values[0], "shape", ())
        rest = Field(f"rest_of_{part.lhs}", sorted(variables, key=str), len(shape), dimension=(*shape, 2)[0])
        self._remainders |= {entry.func if variables else entry for entry in entries(components(rest))}
        return part.rhs.xreplace({dots: self.parameter ** (orders[-1] + gap) * rest}), shown

    def _require_no_hidden_order(self) -> None:
        """Refuse a name whose size is tied to the parameter by an equation that does not define it."""
        present = set().union(*(e.free_symbols for e in self._equations)) - {self.parameter}
        lines = [line for id, line in self.reading.earlier.items() if id not in self.reading.named]
        for part in (
            part
            for line in (*lines, *self.reading.conditions)
            if isinstance(line, sp.Basic) and not is_for_rules(line)
            for part in parts(line)
        ):
            if isinstance(part, sp.Eq) and part.has(self.parameter) and not part.atoms(Field, AppliedUndef):
                if set(definitions(part)) - {self.parameter} and part not in self.reading.conditions:
                    continue
                if tied := self.reading.value(part.lhs - part.rhs).free_symbols & present:
                    name = min(tied, key=str)
                    raise Refusal(f"{name} is tied to {self.parameter}: use a line that gives it as {name} = formula")

    def expanded(self, formula: sp.Expr, last: Any) -> dict[sp.Rational, sp.Expr]:
        """The terms of an evaluated scalar, up to an order."""
        return powers(self.chain(formula), self.parameter, last)

    def is_complete(self, term: sp.Expr) -> bool:
        return not _names(term) & self._remainders

    def equations(self, order: Any) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """What must vanish at this order, and at the lower ones."""
        reduced = (without_exponentials([self.chain(residual)], self.parameter)[0] for residual in self._equations)
        expansions = [powers(residual, self.parameter, order) for residual in reduced]
        own = [found[order] for found in expansions if order in found]
        lower = [term for found in expansions for power, term in found.items() if power < order]
        if not all(map(self.is_complete, (*own, *lower))):
            raise Refusal(f"the order {self.parameter**order} needs more terms than the ansatz shows")
        return own, lower


def _names(*formulas: sp.Basic) -> set[Any]:
    """The generic functions, and the symbols that are not their arguments."""
    calls = sp.Tuple(*formulas).atoms(AppliedUndef)
    return functions_in(*formulas) | (sp.Tuple(*formulas).free_symbols - {a for call in calls for a in call.args})


def _symbols(value: Any) -> set[Any]:
    return set().union(*(entry.free_symbols for entry in entries(value)))


def checked_order(power: Any, parameter: Any) -> sp.Rational:
    if not isinstance(parameter, sp.Symbol) or not isinstance(power, int | sp.Rational):
        raise TypeError("an order is given as a whole number or a Rational, and then the small parameter, as a symbol")
    return sp.Rational(power)


def order(power: Any, parameter: sp.Symbol, *lines: str) -> Rule:
    """The statement follows from the terms in `parameter**power` of these equations, and from the lower orders.

    The lines are equations, ansätze and `Scales`, in any order.
    """
    power = checked_order(power, parameter)

    def step(reading: Reading) -> Outcome:
        hierarchy = Hierarchy(reading, parameter)
        own, lower = hierarchy.equations(power)
        if not own:
            raise Refusal(f"the equations have no term in {parameter**power}")
        goals, change = reading.goals(), hierarchy.chain.in_new_variables
        outcome = reading.conclude(goals, [*own, *lower], hierarchy.premises, change, is_local=True)
        stated, earlier, now = (hierarchy.terms & _names(*group) for group in (goals, lower, own))
        if outcome.witness and (later := stated - earlier - now):
            return undecided(f"{min(later, key=str)} does not appear by the order {parameter**power}")
        if outcome.witness and now - earlier and not stated & (now - earlier):
            return undecided(f"the statement is not about {min(now - earlier, key=str)}, which this order is for")
        return outcome.after(f"The terms in {parameter**power} are", equation(own[0]))

    return rule("one order of an expansion", lines, step)


def order_by_order(parameter: sp.Symbol, *lines: str) -> Rule:
    """The statement, `a = b + big_o(parameter**n)`, holds at each lower order, by these ansätze and equations."""
    checked_order(0, parameter)

    def step(reading: Reading) -> Outcome:
        hierarchy, highest = Hierarchy(reading, parameter), -sp.oo
        goals: list[Any] = []
        for part in parts(reading.statement):
            estimate = estimate_in(part) if isinstance(part, sp.Eq) else None
            if estimate is None or estimate.gauge is None:
                raise Refusal("the statement must be an equation with one remainder, big_o(·) or little_o(·)")
            reading.require_readable(sp.Tuple(estimate.left, estimate.right))
            last = min(powers(reading.value(estimate.gauge), parameter, FARTHEST), default=None)
            if last is None:
                raise Refusal("the remainder has no order")
            for entry in entries(subtract(reading.value(estimate.left), reading.value(estimate.right))):
                found = {
                    p: term for p, term in hierarchy.expanded(entry, last).items() if p < last or not estimate.bounded
                }
                if not all(map(hierarchy.is_complete, found.values())):
                    raise Refusal(f"an error as small as {estimate.gauge} needs more terms than the ansatz shows")
                goals += map(equation, found.values())
                highest = max([highest, *found])
        derived = [term for group in hierarchy.equations(highest)[::-1] for term in group] if goals else []
        outcome = reading.conclude(goals or [equation(sp.S.Zero)], derived, hierarchy.premises)
        return replace(outcome, formal=True).after(
            "Both sides are expanded, and each order before the remainder compared."
        )

    return rule("order by order", lines, step)


def operator_orders(parameter: sp.Symbol, *lines: str, unknown: Any, parts: Mapping[Operator, Any]) -> Rule:
    """The statement holds once each of `parts` is the coefficient of its power in an operator, written in `Scales`.

    The operator is the right side of the one equation named, as it acts on `unknown`.
    """
    orders = {part: checked_order(power, parameter) for part, power in parts.items()}

    def step(reading: Reading) -> Outcome:
        scales = [line for line in reading.named.values() if isinstance(line, Scales)]
        equations = [line for line in reading.named.values() if line not in scales]
        reading.reveal([parameter], kept=[parameter, *orders])
        chain, call = ChainRule(scales, reading.meanings), reading.value(unknown)
        if len(equations) != 1 or not isinstance(equations[0], sp.Eq) or not isinstance(call, AppliedUndef):
            raise Refusal("the lines named are the Scales, and one equation for a scalar function")
        trial = Field("f", [*call.args, *chain.variables])
        chain.replace({call: components(trial)}, call.args)
        found = powers(chain(reading.value(equations[0].rhs)), parameter, FARTHEST)
        if extra := set(found) - set(orders.values()):
            raise Refusal(f"the operator has a term in {parameter ** min(extra)} too")
        reading.meanings |= {part(blank): found.get(power, sp.S.Zero) for part, power in orders.items()} | {
            blank: trial
        }
        return reading.conclude(reading.goals()).after("The chain rule writes the operator in powers of", parameter)

    return rule("an operator in several scales", lines, step)
