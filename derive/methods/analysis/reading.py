"""Read a claim's lines and conditions as meanings, definitions that hold in a range, and facts."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import All, At, Decays, Field, For, NotationError, Within, blank, components
from derive.calculus.formal import is_for_rules
from derive.calculus.nodes import Applied, looks_variable
from derive.calculus.streamlines import Contour, Streamlines
from derive.calculus.tensors import entries, subtract
from derive.judge import decide, relations
from derive.judge.verdict import Evidence, Outcome, Verdict, all_of, holds, undecided
from derive.kernel import Given
from derive.methods.analysis.convergence import pieces
from derive.methods.analysis.explicit import (
    JUDGE_SECONDS,
    conditions_of,
    integrates_to_zero,
    limit_at,
)
from derive.methods.analysis.jets import Jet, Over, Unreadable, in_jets, ordinary, with_legendre_integrals
from derive.methods.analysis.quadrature import by_quadrature
from derive.methods.analysis.region import Fact, Region, rewritten
from derive.methods.analysis.search import combination
from derive.methods.analysis.signs import OF_RELATION, REAL, ZERO, Margin, assumed

ONE_FAMILY = "this rule needs integrals over the streamlines of exactly one stream function"
Case = tuple[Any, tuple[Any, ...]]  # one relation, and the conditions under which it is stated


def cases(statement: Any, conditions: tuple[Any, ...] = ()) -> Iterator[Case]:
    for relation, ranges in relations(statement, conditions):
        yield from ((relation, alternative) for alternative in alternatives(ranges))


def alternatives(conditions: Any) -> list[tuple[Any, ...]]:
    """The conditions as plain relations. A union of intervals gives one alternative for each."""
    found: list[tuple[Any, ...]] = [()]
    for condition in conditions:
        if isinstance(condition, All | sp.And):
            options = alternatives(condition.args)
        else:
            options = _in_set(*condition.args) if isinstance(condition, Within) else [(condition,)]
        found = [(*earlier, *option) for earlier in found for option in options]
    return found


def _in_set(member: Any, where: Any) -> list[tuple[Any, ...]]:
    name, parts = (where.operator.name, where.operands) if isinstance(where, Applied) else ("", where.args)
    if name == "union" or isinstance(where, sp.Union):
        return [option for part in parts for option in _in_set(member, part)]
    if name == "interval" or isinstance(where, sp.Interval):
        is_open = [getattr(where, side, False) for side in ("left_open", "right_open")]
        low, high = (sp.Lt if end else sp.Le for end in is_open)
        return [(low(parts[0], member, evaluate=False), high(member, parts[1], evaluate=False))]
    return [(Within(member, where),)]


class Reading:
    """What a claim may take as known about one relation of its statement. `operators` gives notation a meaning.

    A line that cannot be read is left out, which is safe for a proof. `is_explicit` says that each was a definition.
    """

    def __init__(self, given: Given, case: Case, operators: Mapping[Any, Any] | None = None) -> None:
        relation, ranges = case
        self.meanings: dict[Any, Any] = dict(operators or {})
        self._definitions: dict[Any, tuple[tuple[Any, ...], Any, tuple[Any, ...]]] = {}
        choices = alternatives((*given.conditions, *ranges))
        self.conditions = tuple(condition for condition in choices[0] if all(condition in c for c in choices))
        fixed, self._given = relation.free_symbols, given
        premises = [p for p in given.premises() if p.statement is not None and not is_for_rules(p.statement)]
        is_whole = len(premises) == len(given.premises()) and given.conditions == given.all_conditions
        self.is_explicit = is_whole and len(choices) == 1
        lines = [case for premise in premises for case in cases(premise.statement, _unmet(premise.conditions, given))]
        self.lines = [line for line in lines if not self._defines(*line, set())]
        stated = [condition for condition in self.conditions if not self._defines(condition, (), fixed)]
        self.region = Region()
        for n, line in enumerate([*((condition, ()) for condition in stated), *self.lines]):
            try:
                self._learn(line, fixed if n < len(stated) else set())
            except (Unreadable, NotationError):
                self.is_explicit = False
        self.region = replace(self.region, convergent=frozenset(self._stated_alone(typed(relation, given))))

    def _stated_alone(self, lines: sp.Tuple) -> Iterator[Over]:
        """The integrals of these lines that have just one term."""
        for integral in lines.atoms(sp.Integral):
            with suppress(Unreadable, NotationError):
                for entry in entries(self._evaluated(integral)):
                    if len(found := pieces(self.unfolded(in_jets(entry)))) == 1:
                        yield from found

    def _defines(self, line: Any, conditions: tuple[Any, ...], fixed: set[Any]) -> bool:
        """Take the line as a definition, if it is `name = formula` for all values of the name's arguments."""
        if not isinstance(line, sp.Eq) or not self._is_readable(line.rhs):
            return False
        name, formula = line.args
        if isinstance(name, Applied) and name.operands == (blank,):
            is_new = not conditions and name.operator not in self.meanings and not formula.has(name.operator)
            return is_new and self.meanings.setdefault(name.operator, formula) is formula
        if isinstance(name, At) and name.args[1] == name.args[2] and not fixed & set(name.args[1]):
            name = name.args[0]
        if isinstance(name, AppliedUndef):
            slots = name.args
            if len(set(slots) - fixed) < len(slots) or not all(s.is_Symbol and looks_variable(s) for s in slots):
                return False
            name, formula = name.func, sp.Lambda(slots, formula)
        elif not (name.value is None if isinstance(name, Field) else name.is_Symbol and not looks_variable(name)):
            return False
        if name in self.meanings or formula.has(name):
            return False
        if not conditions:
            self.meanings[name] = formula
        elif isinstance(name, Field) and name.of and not name.rank:
            # The parameters of the formula become arguments, so that a derivative by one of them is not lost.
            slots = (*name.of, *sorted(formula.free_symbols - set(name.of), key=str))
            self.meanings[name] = (call := sp.Function(name.name, real=True)(*slots))
            self._definitions[call.func] = (slots, formula, conditions)
        return name in self.meanings

    def _learn(self, line: Case, fixed: set[Any]) -> None:
        relation, conditions = line
        if isinstance(relation, Decays) and not conditions:
            call = self.value(relation.lhs)
            self.is_explicit = False
            if isinstance(call, Jet) and not any(call.orders) and relation.rhs in call.args:
                found = (call.source, call.args.index(relation.rhs))
                if all(place.is_Symbol for place in call.args):
                    self.region = replace(self.region, decaying=self.region.decaying | {found})
            return
        needs = tuple(margin for condition in conditions for margin in self.margins(condition))
        for value, signs in self.margins(relation, self.region.where(*needs)):
            variables = frozenset(_variables(relation, value) - fixed)
            own = tuple((v, assumed(v)) for v in sorted(variables, key=str) if not assumed(v) >= REAL)
            self.is_explicit &= relation in self.conditions and not value.has(Jet)
            if variables or needs:
                self.region = replace(
                    self.region, facts=(*self.region.facts, Fact(value, signs, variables, (*own, *needs)))
                )
            else:
                self.region = self.region.where((value, signs))

    def leaves_free(self, value: sp.Expr) -> bool:
        """Whether every line was put into the formula, and no earlier line says more about its symbols."""
        names = {(s.name, False) for s in value.free_symbols} | {(call.source.name, True) for call in value.atoms(Jet)}
        earlier = [line for premise in self._given.background() for line, _ in cases(premise.statement)]
        spoken = set().union(*(line.atoms(Field, AppliedUndef) or line.atoms(sp.Symbol) for line in earlier))
        spoken |= {line.lhs for line in earlier if isinstance(line, sp.Rel) and line.lhs.is_Symbol}
        spoken = {(n.name, bool(n.args or getattr(n, "of", ()))) for n in spoken if n not in self.meanings}
        return self.is_explicit and not names & spoken

    def _is_readable(self, formula: Any) -> bool:
        opaque = (part for part in formula.atoms(Applied) if part.operator.rule is None)
        return all(part.operator in self.meanings for part in opaque) and not formula.has(sp.Order)

    def margins(self, relation: Any, region: Region | None = None) -> list[Margin]:
        """Left side less right side in each component, with the signs that the relation allows."""
        if not isinstance(relation, sp.Rel):
            raise Unreadable(f"this rule reads equations and inequalities, and not {type(relation).__name__}")
        differences = entries(subtract(*(self._evaluated(side) for side in relation.args)))
        if len(differences) > 1 and not isinstance(relation, sp.Eq):
            raise Unreadable("only scalars are ordered")
        if isinstance(relation, sp.Gt) and differences[0].is_Pow and differences[0].exp == sp.S.Half:
            differences = [differences[0].base]  # a modulus is positive just where its square is
        return [(self.unfolded(in_jets(entry), region), OF_RELATION[relation.rel_op]) for entry in differences]

    def value(self, formula: Any) -> sp.Expr:
        """A scalar, with the definitions put in."""
        return self.unfolded(in_jets(self._evaluated(sp.sympify(formula, strict=True))))

    def _evaluated(self, formula: Any) -> Any:
        if not self._is_readable(formula) or is_for_rules(formula):
            raise Unreadable("the formula has notation that this rule does not know")
        return components(formula, self.meanings)

    def unfolded(self, value: sp.Expr, region: Region | None = None, busy: tuple[Any, ...] = ()) -> sp.Expr:
        """With limits taken, and each definition put in where its conditions are met."""

        def step(part: Any, here: Region) -> sp.Expr:
            if isinstance(part, sp.Limit):
                body, variable, place, side = part.args
                found = [limit_at(body, variable, place, way, here) for way in str(side)]
                if None in found or len(set(found)) > 1:
                    raise Unreadable("a limit was not found")
                return self.unfolded(found[0], here, busy)
            if not isinstance(part, Jet) or part.source not in self._definitions or part.source in busy:
                return part
            slots, formula, conditions = self._definitions[part.source]
            if len(slots) != len(part.args):
                return part
            moves = dict(zip(slots, part.args, strict=True))
            moving = {slot for slot, order in zip(slots, part.orders, strict=True) if order}
            for condition in conditions:
                if not isinstance(condition, sp.Rel):
                    return part
                margin = in_jets(self._evaluated(condition.lhs - condition.rhs))
                allowed = OF_RELATION[condition.rel_op] - (ZERO if margin.free_symbols & moving else frozenset())
                if not here.signs(margin.xreplace(moves)) <= allowed:
                    return part
            body = in_jets(self._evaluated(formula)).diff(*zip(slots, part.orders, strict=True))
            return self.unfolded(body.xreplace(moves), here, (*busy, part.source))

        return rewritten(value, region or self.region, step) if self._definitions or value.has(sp.Limit) else value

    def residuals(self, relation: Any) -> list[sp.Expr]:
        if not isinstance(relation, sp.Eq):
            raise Unreadable(f"this rule proves equations, and this is {type(relation).__name__}")
        return [value for value, _ in self.margins(relation)]


def _unmet(conditions: Any, given: Given) -> tuple[Any, ...]:
    """A line's conditions, less the words and limits that the claim repeats."""
    return tuple(c for c in conditions if isinstance(c, sp.Rel | Within | All) or c not in given.all_conditions)


def _variables(line: Any, value: sp.Expr) -> set[sp.Symbol]:
    """The symbols for all values of which a line is meant: the coordinates of its functions.

    A parameter such as α counts only if every function of the line has it, since the others may depend on it unsaid.
    """
    fields = [field for field in line.atoms(Field) if field.value is None]
    declared = {name for field in fields for name in field.of}
    declared |= {operator.family.level for operator in line.atoms(Contour)}
    declared |= {name for call in line.atoms(AppliedUndef) for name in call.free_symbols if looks_variable(name)}

    def is_everywhere(name: sp.Symbol) -> bool:
        theirs = {field.name for field in fields if name in field.of}
        calls = value.atoms(Jet)
        return all(field.of for field in fields) and all(c.has(name) or c.source.name in theirs for c in calls)

    return {n for n in declared & value.free_symbols if not n.is_integer and (looks_variable(n) or is_everywhere(n))}


def shown_zero(value: sp.Expr, region: Region, hints: list[sp.Lambda] | None = None) -> Outcome:
    """Holds if the laws of integrals and the region's facts make the formula zero. It never refutes."""
    forms = dict.fromkeys([with_legendre_integrals(value), value] if value.has(Over) else [value])
    for form in forms:
        if (primitives := integrates_to_zero(form, region, hints or [])) is not None:
            outcome = holds(Evidence.EXACT)
            for primitive in primitives:
                outcome = outcome.after("What is left of an integrand is the derivative of", ordinary(primitive))
            return outcome
    is_generic = value.has(Jet) or any(signs == ZERO for _, signs in region.margins)
    if is_generic and (relations := combination(value, region)) is not None:
        text = f"The two sides differ by {len(relations)} instances of the lines used and of the laws of integrals."
        return holds(Evidence.EXACT).after(text if len(relations) > 1 else "It is an instance of a line used.")
    return undecided("the two sides were not reduced to one another")


def confirmed_zero(value: sp.Expr, reading: Reading, argument: Callable[[], Outcome]) -> Outcome:
    """An argument that the formula is zero, which counts only if quadrature, where it can, finds the same."""
    objection = by_quadrature(value, reading.region)
    if objection is None:
        return argument()
    return undecided(objection.witness.reason) if objection.witness and not reading.leaves_free(value) else objection


def refutation(value: sp.Expr, reading: Reading, region: Region) -> Outcome:
    """The judge's witness that an explicit formula is not zero, provided that every line was put into the formula."""
    if not value.has(Jet) and reading.leaves_free(value):
        relation = sp.Eq(ordinary(value), 0, evaluate=False)
        if (outcome := decide(relation, (), conditions_of(region), seconds=JUDGE_SECONDS)).verdict is Verdict.REFUTED:
            return outcome
    return undecided("no witness was found")


def contours_in(statement: Any, given: Given) -> set[Contour]:
    """The kinds of integral over streamlines that a claim and its lines have."""
    return typed(statement, given).atoms(Contour)


def only_family(statement: Any, given: Given) -> Streamlines | None:
    """The streamlines that all those integrals are over, or None if there is not exactly one stream function."""
    families = {contour.family.stream: contour.family for contour in contours_in(statement, given)}
    return families.popitem()[1] if len(families) == 1 else None


def typed(statement: Any, given: Given) -> sp.Tuple:
    """A claim and the lines that it uses."""
    return sp.Tuple(statement, *(premise.statement for premise in given.premises() if premise.statement is not None))


def _may_have_a_witness(lines: sp.Tuple) -> bool:
    """The judge does not read integrals round streamlines, and its trial functions do not die out at infinity."""
    unbounded = (part for part in lines.atoms(sp.Integral) if part.has(sp.oo, -sp.oo))
    return not lines.atoms(Contour, Decays) and not any(f.of for part in unbounded for f in part.atoms(Field))


def by_cases(statement: Any, given: Given, argument: Callable[[Case], Outcome], *, alone: bool = False) -> Outcome:
    """Run an argument on each relation of the statement. Where it fails the judge tries, unless it stands `alone`."""
    outcomes = []
    for case in cases(statement):
        try:
            outcomes.append(argument(case))
        except (Unreadable, NotationError) as reason:
            outcomes.append(undecided(str(reason)))
        if outcomes[-1].verdict is Verdict.UNDECIDED and not alone and _may_have_a_witness(typed(case[0], given)):
            relation, ranges = case
            whole = For(relation, All(*ranges)) if ranges else relation
            seconds = JUDGE_SECONDS if given.explain else JUDGE_SECONDS / 20  # A mutant needs no witness.
            judged = decide(whole, given.premises(), given.all_conditions, background=given.background, seconds=seconds)
            outcomes[-1] = outcomes[-1] if judged.verdict is Verdict.UNDECIDED else judged
        if not outcomes[-1]:
            return outcomes[-1]
    return all_of(outcomes)
