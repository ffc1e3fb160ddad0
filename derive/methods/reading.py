"""What the rules that derive equations share: read the lines used, evaluate them, and put the claim to the judge.

A rule evaluates the lines that it names, takes its step, and calls `Reading.conclude` with the equations that it got.
The judge then decides the whole statement, relation included, from those and from the claim's other `uses`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import (
    All,
    Chain,
    Field,
    For,
    NotationError,
    Operator,
    Scales,
    Tends,
    Within,
    big_o,
    blank,
    components,
    definitions,
    little_o,
)
from derive.calculus.formal import is_for_rules
from derive.calculus.nodes import Applied
from derive.calculus.statements import parts
from derive.calculus.tensors import entries, subtract
from derive.judge import Premise, decide, relations
from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel import Given, Rule
from derive.methods.reduction import shortened, spent

Change = Callable[[sp.Expr], sp.Expr]


class Refusal(Exception):
    """Why a rule does not apply. The claim is then undecided."""


def rule(name: str, lines: Sequence[str], step: Callable[["Reading"], Outcome], chooses: bool = False) -> Rule:
    """A rule that takes `step` for the statement, once for each range that it has."""
    if not all(isinstance(line, str) for line in lines):
        raise TypeError(f"the rule for {name} takes the ids of lines, as strings")

    def check(statement: Any, given: Given) -> Outcome:
        try:
            return all_of(step(Reading(part, given, lines, ranges)) for part, ranges in _by_range(statement))
        except (Refusal, NotationError) as reason:
            return undecided(str(reason))

    return Rule(name, check, tuple(lines), chooses)


def _by_range(statement: Any, ranges: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    if isinstance(statement, For):
        yield from _by_range(statement.lhs, (*ranges, *(part for side in statement.args[1:] for part in parts(side))))
    elif any(isinstance(part, For) for part in parts(statement)):
        for part in parts(statement):
            yield from _by_range(part, ranges)
    else:
        yield statement, ranges


def names_in(formula: sp.Basic) -> set[Any]:
    """The fields, symbols, operators and generic functions that a typed formula mentions."""
    found = formula.atoms(Field, sp.Symbol, Operator) | {call.func for call in formula.atoms(AppliedUndef)}
    valued = (name.value for name in found if isinstance(name, Field) and isinstance(name.value, sp.Basic))
    return found.union(*map(names_in, valued))


def functions_in(*formulas: sp.Basic) -> set[Any]:
    return {call.func for formula in formulas for call in formula.atoms(AppliedUndef)}


def equation(residual: sp.Expr) -> sp.Eq:
    return sp.Eq(residual, 0, evaluate=False)


def with_side(relation: Any, change: Change) -> Any:
    """A relation between a formula and zero, with that formula changed."""
    return relation.func(change(relation.lhs), 0, evaluate=False)


class Reading:
    """One statement, and the lines that its claim uses, as far as their conditions are met.

    `named` has the lines that the rule names, `others` the rest of `uses`, and `earlier` every ancestor. `meanings`
    starts with the definitions in `uses`, and those of operators anywhere earlier.
    """

    def __init__(self, statement: Any, given: Given, lines: Sequence[str], ranges: Sequence[Any] = ()) -> None:
        self.statement = statement
        self.conditions, self._given = (*given.all_conditions, *ranges), given
        self.unread: list[str] = []
        self.named: dict[str, Any] = {}
        self.others: dict[str, Any] = {}
        self.earlier: dict[str, Any] = {}
        for premise in (*given.background(), *given.premises()):
            id, is_direct = premise.id, premise.id in lines or premise.id in given.uses
            unmet = [condition for condition in premise.conditions if not self._meets(condition, is_direct)]
            if unmet and id in lines:
                raise Refusal(f"line {id} holds under a condition that this claim lacks: {unmet[0]}")
            if unmet or premise.statement is None:
                self.unread += [id] * is_direct
                continue
            self.earlier[id] = premise.statement
            if is_direct:
                (self.named if id in lines else self.others)[id] = premise.statement
        if missing := [id for id in lines if id not in self.named]:
            raise Refusal(f"line {missing[0]} states no formula")
        self.named = {id: self.named[id] for id in lines}
        self._defined = _definitions(self.earlier.values())
        self.meanings = {name: value for name, value in self._defined.items() if isinstance(name, Operator)}
        self.meanings |= _constancies(self.earlier.values()) | _definitions(self.direct.values())

    def _meets(self, condition: Any, may_prove: bool) -> bool:
        if condition in (*self.conditions, *self._given.stated_conditions):
            return True
        return may_prove and isinstance(condition, sp.Rel | Within) and bool(decide(condition, (), self.conditions))

    @property
    def direct(self) -> dict[str, Any]:
        return self.named | self.others

    def named_parts(self) -> list[Any]:
        return [part for line in self.named.values() for part in parts(line)]

    def reveal(self, variables: Iterable[sp.Symbol], kept: Iterable[Any] = ()) -> None:
        """Put in each earlier definition by which a name depends on these variables without showing it.

        The names in `kept` lose their meanings, if they have any.
        """
        variables, kept = set(variables), set(kept)
        self.meanings = {name: value for name, value in self.meanings.items() if name not in kept}
        everything = {name: value for name, value in self._defined.items() if name not in kept} | self.meanings
        waiting = list(set().union(*map(names_in, (self.statement, *self.direct.values()))))
        seen = set(waiting)
        while waiting:
            name = waiting.pop()
            if name in self._defined and name not in kept and self.meanings.get(name) != self._defined[name]:
                typed = name(*self._defined[name].variables) if isinstance(name, sp.FunctionClass) else name
                is_given = name in _definitions(self.direct.values()) or isinstance(name, Operator)
                if not is_given and (_symbols(typed, everything | {name: self._defined[name]}) & variables) - _symbols(
                    typed, {}
                ):
                    self.meanings[name] = self._defined[name]
            if isinstance(meaning := self.meanings.get(name), sp.Basic):
                waiting += names_in(meaning) - seen
                seen.update(waiting)

    def value(self, formula: Any) -> Any:
        return components(formula, self.meanings)

    def relations(self, statement: Any) -> list[Any]:
        """A line as relations between a scalar and zero."""
        found = []
        for part, ranges in relations(statement):
            if ranges or not isinstance(part, sp.Rel):
                raise Refusal(f"the rule reads equations and inequalities, and this is {type(statement).__name__}")
            gaps = entries(subtract(self.value(part.lhs), self.value(part.rhs)))
            if len(gaps) > 1 and not isinstance(part, sp.Eq):
                raise Refusal("only = is read between vectors")
            found += [part.func(gap, 0, evaluate=False) for gap in gaps]
        return found

    def goals(self) -> list[Any]:
        """The statement, as relations."""
        self.require_readable(self.statement)
        return self.relations(self.statement)

    def require_readable(self, statement: Any) -> None:
        if not self._is_readable(statement):
            raise Refusal("the statement has notation that this rule does not read")

    def _is_readable(self, line: Any) -> bool:
        taught = {name: _READ for name in self.meanings if isinstance(name, Operator)}
        return not is_for_rules(line.xreplace(taught)) and not _has_remainder(line)

    def residuals(self, lines: Iterable[Any] | None = None) -> list[sp.Expr]:
        """What vanishes, by these equations or by the lines named. A definition that has been put in gives nothing."""
        found = []
        for line in self.named_parts() if lines is None else lines:
            if not isinstance(line, sp.Eq | Chain) or not self._is_readable(line):
                raise Refusal("a line that the rule starts from is not an equation that it can read")
            found += [relation.lhs for relation in self.relations(line)] if not _defines_operator(line) else []
        return [residual for residual in found if residual != 0]

    def premises(self, lines: dict[str, Any] | None = None) -> list[Premise]:
        """These lines, or the other `uses`, evaluated. A part that cannot be is left out, and bars a refutation."""
        found = []
        for id, line in (self.others if lines is None else lines).items():
            for part, ranges in (single for whole in parts(line) for single in relations(_to_last(whole))):
                if ranges or not isinstance(part, sp.Rel) or not self._is_readable(part):
                    self.unread.append(id)
                elif not _defines_operator(part):
                    found += [Premise(id, r) for r in self.relations(part) if r != equation(sp.S.Zero)]
        for name in self.meanings:
            if isinstance(name, sp.Symbol) and name.is_positive and not self.value(name).is_positive:
                found.append(Premise(str(name), sp.Gt(self.value(name), 0, evaluate=False)))
        return found

    def conclude(
        self,
        goals: Sequence[Any],
        derived: Iterable[sp.Expr] = (),
        premises: Iterable[Premise] | None = None,
        change: Change = lambda formula: formula,
        is_local: bool = False,
        seconds: float | None = None,
    ) -> Outcome:
        """Judge the goals, given that each of `derived` vanishes. `change` is first applied to every formula.

        With `is_local`, a witness need not be smooth where an equation that the goals are free of is singular.
        """
        changed = partial(with_side, change=change)
        source = next(iter(self.named), "the rule")
        known = [Premise(source, equation(residual)) for residual in derived]
        known += self.premises() if premises is None else premises
        known = [Premise(premise.id, changed(premise.statement)) for premise in known]
        known = [premise for premise in known if premise.statement != equation(sp.S.Zero)]
        conditions = [
            each
            for condition in self.conditions
            for each in (map(changed, self.relations(condition)) if isinstance(condition, sp.Rel) else [condition])
        ]
        equations = [premise.statement.lhs for premise in known if isinstance(premise.statement, sp.Eq)]
        statement = All(*(with_side(changed(goal), lambda gap: shortened(gap, equations)) for goal in goals))
        inequalities = [premise.statement for premise in known if not isinstance(premise.statement, sp.Eq)]
        rest = sp.Tuple(statement, *inequalities, *(c for c in conditions if isinstance(c, sp.Basic)))
        idle = set(map(equation, spent(equations, rest, is_local)))
        known = [premise for premise in known if premise.statement not in idle]
        present = sp.Tuple(statement, *(premise.statement for premise in known))
        conditions = [c for c in conditions if not isinstance(c, Tends) or not c.lhs.is_Symbol or present.has(c.lhs)]
        outcome = decide(statement, known, conditions, seconds=seconds, simplest=self._given.explain)
        if outcome.witness and self.unread:
            return undecided(f"it does not follow without line {self.unread[0]}, which this rule cannot use")
        return outcome

    def require_everywhere(self, variables: Iterable[sp.Symbol]) -> None:
        """Refuse a step that needs the lines at all values of these variables, if a condition confines one."""
        ranges = [c for c in self.conditions if isinstance(c, sp.Basic) and not c.atoms(Field, AppliedUndef)]
        if confined := sp.Tuple(*ranges).atoms(sp.Symbol) & set(variables):
            raise Refusal(f"the step needs every value of {min(confined, key=str)}, and a condition confines it")


def only_if_about(outcome: Outcome, goals: Sequence[Any], derived: Sequence[sp.Expr]) -> Outcome:
    """Withdraw a refutation if the statement is not about what the step gave: another step may well give it."""

    def highest(residual: sp.Expr) -> set[Any]:
        jets = residual.atoms(sp.Derivative)
        top = max((jet.derivative_count for jet in jets), default=0)
        return {jet for jet in jets if jet.derivative_count == top} or residual.atoms(AppliedUndef, sp.Symbol)

    if outcome.witness and not any(goal.has(*highest(residual)) for goal in goals for residual in derived):
        return undecided("the step gives no equation for what the statement is about")
    return outcome


_READ = Operator("read", "#1")


def _to_last(part: Any) -> Any:
    """A chain as each of its members equal to the last."""
    is_chain = isinstance(part, Chain)
    return All(*(sp.Eq(member, part.rhs, evaluate=False) for member in part.args[:-1])) if is_chain else part


def _has_remainder(line: Any) -> bool:
    return line.has(big_o, little_o, sp.Order)


def _symbols(formula: Any, meanings: dict[Any, Any]) -> set[Any]:
    return set().union(*(entry.free_symbols for entry in entries(components(formula, meanings))))


def _defines_operator(part: Any) -> bool:
    return isinstance(part, sp.Eq) and isinstance(part.lhs, Applied) and part.lhs.operands == (blank,)


def _definitions(lines: Iterable[Any]) -> dict[Any, Any]:
    """Each `name = formula` that is neither circular nor for a rule to read."""
    singles = [part for line in lines if not line.has(Scales) for part in parts(line)]
    found = definitions(*(part for part in singles if not is_for_rules(part) and not _has_remainder(part)))
    return {name: value for name, value in found.items() if name not in names_in(value)}


def _constancies(lines: Iterable[Any]) -> dict[Any, Any]:
    """For each ∂f = 0, the same field without that coordinate."""
    found: dict[Any, Any] = {}
    for part in (part for line in lines for part in parts(line)):
        if isinstance(part, sp.Eq) and part.rhs == 0 and (derivative := first_derivative(part.lhs)):
            field, variable = derivative
            if isinstance(field, Field) and field.value is None and len(found.get(field, field).of) > 1:
                rest = [coordinate for coordinate in found.get(field, field).of if coordinate != variable]
                kind: dict[str, Any] = {"complex": field.complex, "dimension": field.dimension}
                found[field] = Field(field.name, rest, field.rank, latex=field.latex, **kind)
    return {field: value for field, value in found.items() if field != value}


def first_derivative(formula: Any) -> tuple[Any, Any] | None:
    """f and x, if the formula is typed as ∂f/∂x."""
    if isinstance(formula, Applied) and formula.operator.name == "D" and len(formula.operands) == 2:
        return formula.operands[0], formula.operands[1]
    if isinstance(formula, sp.Derivative) and formula.derivative_count == 1:
        return formula.expr, formula.variables[0]
    return None
