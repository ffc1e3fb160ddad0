"""Premises as single lines: for which symbols each is stated, and which of them define a name.

A line is stated for all values of its `variables`, the arguments of its generic functions, and for the claim's own
values of its other symbols. Whether f(L) = 0 speaks of one L or of all cannot always be told. Such a symbol is in
`perhaps`: a proof may use the line at that value only, and a witness has to satisfy it for all.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import At, Chain, Field, For, big_o, blank, little_o, x, y, z
from derive.calculus.coordinates import TEMPLATES
from derive.calculus.formal import Scales, is_for_rules
from derive.calculus.nodes import Applied, Operator, looks_variable
from derive.calculus.statements import All
from derive.judge.jets import has_plain_arguments
from derive.judge.reading.names import by_text, names_in, operations
from derive.judge.reading.relations import cases, relations

_PARTICULAR = re.compile(r"[A-Z]|.*[\d_].*")  # L, x0 or t_c: a name that custom gives to one value


@dataclass(frozen=True)
class Premise:
    """A statement that is taken to hold wherever its own conditions do. With None for a statement it is only words."""

    id: str
    statement: Any
    conditions: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Line:
    """One relation of a premise, under one case of its conditions. `is_direct` is false for a premise's premise."""

    id: str
    relation: Any
    conditions: tuple[Any, ...]
    is_direct: bool
    variables: frozenset[sp.Symbol] = frozenset()
    perhaps: frozenset[sp.Symbol] = frozenset()
    is_at_a_point: bool = False  # a condition sets a coordinate, so that the line defines nothing

    @property
    def names(self) -> frozenset[Any]:
        """What it says something about."""
        return names_in(self.relation) - self.variables


def has_remainder(relation: Any) -> bool:
    return relation.has(sp.Order) or bool(relation.atoms(Operator) & {big_o, little_o})


def is_readable(relation: Any) -> bool:
    """Whether it is an equation or an inequality between formulas."""
    return isinstance(relation, sp.Rel) and not is_for_rules(relation) and not has_remainder(relation)


def lines_of(
    premises: Sequence[Premise], background: Sequence[Premise], claim: Any, names: Mapping[str, Any]
) -> list[Line]:
    found, ranged = [], []
    for is_direct, premise in [*((False, p) for p in background), *((True, p) for p in premises)]:
        statement = premise.statement
        is_whole = not isinstance(statement, sp.Basic) or statement.has(Scales)
        for relation, ranges in [(statement, ())] if is_whole else relations(_to_last(statement)):
            for case in cases((*premise.conditions, *ranges), names):
                found.append(Line(premise.id, relation, case, is_direct))
                ranged.append({part.lhs for case in cases(ranges, names) for part in case if isinstance(part, sp.Rel)})
    roles = _Roles([line.relation for line in found if isinstance(line.relation, sp.Basic)], claim)
    return [roles.assigned(line, stated) for line, stated in zip(found, ranged, strict=True)]


def _to_last(statement: Any) -> Any:
    """In a = b = c, each member is defined by the last."""
    if isinstance(statement, Chain):
        return All(*(sp.Eq(member, statement.rhs, evaluate=False) for member in statement.args[:-1]))
    return statement.func(*map(_to_last, statement.args)) if isinstance(statement, All | For) else statement


@lru_cache(maxsize=20_000)
def _arguments(formula: Any) -> frozenset[tuple[Any, sp.Symbol]]:
    """Each free symbol in an argument of a generic function, with its slot: the function and the position."""
    inner = frozenset().union(*map(_arguments, formula.args))
    match formula:
        case Field():
            own = frozenset(((formula, i), symbol) for i, symbol in enumerate(formula.of))
            return _arguments(formula.value) if isinstance(formula.value, sp.Basic) else own
        case AppliedUndef():
            return inner | {((formula.func, i), s) for i, part in enumerate(formula.args) for s in _plainly_in(part)}
        case At() | sp.Subs():
            moves = dict(zip(*formula.args[1:], strict=True))
            moved = {(slot, s) for slot, old in _arguments(formula.args[0]) for s in _plainly_in(moves.get(old, old))}
            return frozenset(moved) | _arguments(formula.args[2])
        case sp.Integral() | sp.Sum() | sp.Product() | sp.Limit():
            return frozenset(pair for pair in inner if pair[1] in formula.free_symbols)
    return inner


def _plainly_in(argument: Any) -> set[sp.Symbol]:
    if isinstance(argument, At | Field | AppliedUndef):
        return set()
    return {argument} if argument.is_Symbol else set().union(*map(_plainly_in, argument.args))


class _Roles:
    """Tells a variable from a particular value, by how all the lines and the claim use each slot of each function."""

    def __init__(self, lines: list[Any], claim: Any) -> None:
        self._differentiated = {v for formula in (*lines, claim) for v, _, is_d in operations(formula) if is_d}
        self._in_lines, self._in_claim = self._sure_slots(lines), self._sure_slots([claim])

    def _sure_slots(self, formulas: list[Any]) -> dict[Any, set[sp.Symbol]]:
        found: dict[Any, set[sp.Symbol]] = {}
        for slot, symbol in (pair for formula in formulas for pair in _arguments(formula)):
            if isinstance(slot[0], Field):
                found[slot] = {slot[0].of[slot[1]]}
            elif symbol in self._differentiated or symbol.name in ("x", "y", "z", "t", "r"):
                found.setdefault(slot, set()).add(symbol)
        return found

    def assigned(self, line: Line, ranged: set[Any]) -> Line:
        if not isinstance(line.relation, sp.Basic):
            return line
        relation, variables, perhaps = line.relation, set(), set()
        moved = {v for v, _, is_derivative in operations(relation) if is_derivative} | ranged
        for slot, symbol in _arguments(relation):
            settled = self._in_lines.get(slot, set())
            rivals = (settled | self._in_claim.get(slot, set())) - {symbol}
            by_custom = looks_variable(symbol) or bool(symbol.is_integer and symbol.name.islower())
            is_sure = symbol in moved or symbol in settled or symbol.name in ("x", "y", "z", "t")
            seems_so = by_custom
            if (head := _head(relation)) and symbol in head[1]:
                is_formula_in_it = symbol in names_in(relation.rhs) and relation.rhs != symbol
                seems_so = (is_formula_in_it and not _PARTICULAR.fullmatch(symbol.name)) or symbol.name in ("r", "n")
            if is_sure or (not rivals and (seems_so or symbol in self._differentiated)):
                variables.add(symbol)
            elif by_custom or not (settled or self._is_parameter(slot, relation)):
                perhaps.add(symbol)
        pins = {name for c in line.conditions if isinstance(c, sp.Eq) for name in names_in(c)}
        line = replace(line, variables=frozenset(variables), perhaps=frozenset(perhaps - variables))
        return replace(line, is_at_a_point=bool(pins & self._differentiated))

    @staticmethod
    def _is_parameter(slot: Any, relation: Any) -> bool:
        """In f(x + a), a is a constant."""
        return any(other == slot and looks_variable(symbol) for other, symbol in _arguments(relation))


def _head(relation: Any) -> tuple[Any, set[sp.Symbol]] | None:
    """For `name = …` or `name(symbols) = …`, the name and the symbols."""
    match relation.lhs if isinstance(relation, sp.Eq) else None:
        case sp.Symbol() as name:
            return name, set()
        case Field() as name if name.value is None and name != blank:
            return name, set(name.of)
        case At(args=(Field(value=None) as name, of, point)) if tuple(of) == name.of and has_plain_arguments(point):
            return name, set(point)
        case AppliedUndef() as call if has_plain_arguments(call):
            return call.func, set(call.args)
        case Applied() as applied if applied.operands == (blank,) and applied.operator.rule is None:
            return applied.operator, set()
    return None


def defined(lines: Sequence[Line], meanings: Mapping[Any, Any], claim: Any) -> tuple[dict[Any, Any], dict[Any, Line]]:
    """The meanings, with those that unconditional lines add, and the line that gave each. The latest comes first."""
    found, sources = dict(meanings), {}
    formulas = [claim, *(line.relation for line in lines)]
    coordinates = {variable for formula in formulas for variable, _, _ in operations(formula)}
    coordinates |= {symbol for line in lines for symbol in line.variables}
    has_nabla = any(operator.name in TEMPLATES for formula in formulas for operator in formula.atoms(Operator))
    for line in reversed(lines):
        if (head := _head(line.relation)) is None or head[0] in found or not head[1] <= line.variables:
            continue
        name, (left, meaning) = head[0], line.relation.args
        if isinstance(left, AppliedUndef):
            meaning = sp.Lambda(left.args, meaning)
        elif isinstance(left, At) and tuple(left.args[2]) != name.of:
            if names_in(meaning) & set(name.of) - head[1]:
                continue
            meaning = At(meaning, left.args[2], name.of)
        elif left.is_Symbol:
            is_point = name in coordinates and not any(map(_may_vary, names_in(meaning)))
            if is_point or (has_nabla and name in (x, y, z)) or (name.is_integer and not meaning.is_integer):
                continue
        if name not in reached(_needs(meaning), found):
            found[name], sources[name] = meaning, line
    return found, sources


def is_overstepped(line: Line, formulas: Iterable[Any]) -> bool:
    """Whether the line gives a function for positive or whole arguments, and a formula takes it at others."""
    if (head := _head(line.relation)) is None or isinstance(line.relation.lhs, sp.Symbol | Applied):
        return False
    name, left = head[0], line.relation.lhs
    own = left.args if isinstance(left, AppliedUndef) else left.args[2] if isinstance(left, At) else name.of
    points = [call.args for formula in formulas for call in formula.atoms(AppliedUndef) if call.func == name]
    points += [
        at.args[2] for formula in formulas for at in formula.atoms(At) if at.args[:2] == (name, getattr(name, "of", 0))
    ]
    return any(
        getattr(variable, kind) and (getattr(value, kind) is False or (value.is_Symbol and not getattr(value, kind)))
        for point in points
        for variable, value in zip(own, (part.doit() for part in point), strict=False)
        for kind in ("is_nonnegative", "is_nonpositive", "is_integer")
    )


def meanings_from(premises: Sequence[Premise], claim: Any, conditions: Sequence[Any] = ()) -> dict[Any, Any]:
    """What the premises define, where these conditions hold."""
    names = by_text([claim, *(premise.statement for premise in premises)])
    met = [condition for case in cases(conditions, names)[:1] for condition in case if not isinstance(condition, sp.Eq)]
    lines = [line for line in lines_of(premises, (), claim, names) if is_readable(line.relation)]
    return defined([line for line in lines if all(condition in met for condition in line.conditions)], {}, claim)[0]


def _may_vary(name: Any) -> bool:
    return not isinstance(name, sp.Symbol) or looks_variable(name)


def _needs(meaning: Any) -> frozenset[Any]:
    return names_in(meaning) - set(meaning.variables if isinstance(meaning, sp.Lambda) else ())


def reached(names: Iterable[Any], meanings: Mapping[Any, Any]) -> set[Any]:
    """These names, and all that their meanings lead to."""
    seen, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            waiting += _needs(meanings.get(name))
    return seen


def connected(lines: Sequence[Line], names: Iterable[Any]) -> Iterator[Line]:
    """The direct lines, and those others that a chain of shared names links to them or to these names."""
    sharing: dict[Any, list[Line]] = {}
    for line in lines:
        for name in line.names:
            sharing.setdefault(name, []).append(line)
    chosen = {line for line in lines if line.is_direct}
    waiting = [*names, *(name for line in chosen for name in names_in(line.relation))]
    while waiting:
        for line in sharing.pop(waiting.pop(), []):
            if line not in chosen:
                chosen.add(line)
                waiting += names_in(line.relation)
    return (line for line in lines if line in chosen)
