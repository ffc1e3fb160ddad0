"""All that is known where one relation is claimed: definitions, facts, and the constraints of one case."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from derive.calculus import Apply, Approx, Asymptotic, At, Field, NotationError, Operator, Tends, blank, dots, x, y
from derive.calculus.evaluation import BINDERS, Meanings
from derive.calculus.nodes import looks_variable
from derive.calculus.tensors import RankError, entries
from derive.judge.algebra.polynomials import numerator
from derive.judge.algebra.signs import ANYTHING, REAL, ZERO, assumed
from derive.judge.constraints import Constraint, coefficients, implied, real_parts, regions
from derive.judge.jets import Jet, has_plain_arguments, jets_in, slots
from derive.judge.reading.evaluator import Sides, of_order_zero, opaque
from derive.judge.reading.facts import Fact, at_its_point, moved, overlaps, piece, pinned, resolved
from derive.judge.reading.names import names_in, operations, refuse_derivatives_of_constants
from derive.judge.reading.premises import Line, connected, defined, is_overstepped, is_readable, reached
from derive.judge.reading.relations import Kind

_CONJUGATING = (sp.conjugate, sp.re, sp.im, sp.arg)


class Contradiction(Exception):
    """The premises and the conditions cannot all hold."""


class Context:
    """`doubts` say why a witness would not refute: there is something that it cannot be checked against.

    `open_conditions` are those of premises, which this case neither meets nor excludes.
    """

    def __init__(self, claim: Any, case: Sequence[Any], lines: Sequence[Line], meanings: Meanings) -> None:
        self.claim, self.case = claim, tuple(case)
        self.doubts = [f"the condition “{c}” was not used" for c in case if not (is_readable(c) or isinstance(c, Kind))]
        self.open_conditions: list[Any] = []
        self.operations = operations(claim)
        self._conditions = [condition for condition in case if is_readable(condition)]
        lines = list(connected(lines, reached(names_in(sp.Tuple(claim, *self._conditions)), meanings)))
        self._lines = [self._unconditional(line) for line in lines if is_readable(line.relation)]
        self._unread = [line for line in lines if not is_readable(line.relation)]
        self._read_definitions(meanings)
        while self._settle_conditions():
            self._read_definitions(meanings)
        self.facts: list[Fact] = []
        self.pieces: list[Fact] = []
        if self.commutes:
            self._read_facts()

    def _unconditional(self, line: Line) -> Line:
        """The line without those conditions on constants that the claim repeats."""
        kept = tuple(
            c for c in line.conditions if c not in self.case or (names_in(c) & line.variables and is_readable(c))
        )
        return replace(line, conditions=kept)

    def _read_definitions(self, given: Meanings) -> None:
        formulas = [self.claim, *self._conditions, *(line.relation for line in self._lines)]
        everywhere = [line for line in self._lines if not line.conditions and not line.is_at_a_point]
        everywhere = [line for line in everywhere if not is_overstepped(line, formulas)]
        meanings, self.sources = defined(everywhere, given, self.claim)
        names = reached(names_in(sp.Tuple(*formulas)), meanings)
        self.commutes = all(map(_commutes, formulas))
        meanings |= {name: opaque(name) for name in names if isinstance(name, Operator) and name not in meanings}
        if self.claim.has(blank):
            coordinates = {x, y, *(name for name in names if isinstance(name, sp.Symbol) and looks_variable(name))}
            coordinates |= {variable for formula in formulas for variable, _, _ in operations(formula)}
            meanings[blank] = sp.Function("operand", real=True)(*sorted(coordinates, key=sp.default_sort_key))
        self.sides = Sides(meanings, self._kinds(formulas, meanings), self._complex_names(formulas, names, meanings))
        self.conditions = [c for condition in self._conditions for c in self.sides.constraints(condition)]

    def _kinds(self, formulas: list[Any], meanings: Meanings) -> dict[sp.Symbol, sp.Symbol]:
        """A symbol of no kind is real if an inequality has it."""
        formulas = [*formulas, *(c for line in self._lines for c in line.conditions)]
        ordered = [f for f in formulas if isinstance(f, sp.Gt | sp.Ge | sp.Lt | sp.Le)]
        plain = [s for s in reached(names_in(sp.Tuple(*ordered)), meanings) if isinstance(s, sp.Symbol)]
        found = {s: sp.Symbol(s.name, **s.assumptions0, real=True) for s in plain if s.is_complex is None}
        for kind in (condition for condition in self.case if isinstance(condition, Kind)):
            symbol = found.get(kind.symbol, kind.symbol)
            found[kind.symbol] = sp.Symbol(symbol.name, **symbol.assumptions0 | {kind.kind: True})
        return found

    def _complex_names(self, formulas: list[Any], names: set[Any], meanings: Meanings) -> set[str]:
        """A function that was not declared complex is taken so if an equation for it has i."""
        free = [name for name in names if isinstance(name, UndefinedFunction | Field) and name not in meanings]
        equations = [line.relation for line in self._lines if line not in self.sources.values()]
        found = {name for name in free if any(e.has(sp.I) and name in names_in(e) for e in equations)}
        real = sorted(f.name for f in found if (f.of and not f.complex if isinstance(f, Field) else f(x).is_real))
        moduli = any(f.has(*_CONJUGATING, sp.Abs) or "norm" in {o.name for o in f.atoms(Operator)} for f in formulas)
        if real and moduli:
            raise NotationError(f"{real[0]} is real, but its equation has i: declare it with complex=True")
        if any(formula.has(*_CONJUGATING) for formula in formulas):
            found |= {name for name in free if isinstance(name, UndefinedFunction) and not name(x).is_real}
        return {name.name for name in found}

    def _settle_conditions(self) -> bool:
        """Drop the conditions on constants that this case meets, and the lines that it excludes. True if any went."""
        settled = []
        for line in self._lines:
            answers = {c: self._is_met(c) for c in line.conditions if not names_in(c) & line.variables}
            if False not in answers.values():
                settled.append(replace(line, conditions=tuple(c for c in line.conditions if not answers.get(c))))
        is_changed, self._lines = settled != self._lines, settled
        return is_changed

    def _is_met(self, condition: Any) -> bool | None:
        if isinstance(condition, Kind):
            return getattr(self.sides.value(condition.symbol), f"is_{condition.kind}")
        if not is_readable(condition):
            return None
        facts = [line.relation for line in self._lines if not (line.conditions or line.variables or line.perhaps)]
        known = [*self.conditions, *(c for f in facts if not isinstance(f, sp.Eq) for c in self.sides.constraints(f))]
        constraints = self.sides.constraints(condition)
        if all(implied(constraint, known) for constraint in constraints):
            return True
        return False if any(implied(constraint.negated, known) for constraint in constraints) else None

    def _read_facts(self) -> None:
        facts: list[Fact] = []
        unusable = list(self._unread)
        bound = {variable for variable, _, _ in operations(self.claim)}
        for line in self._lines:
            waiting = [c for c in line.conditions if not (is_readable(c) and names_in(c) & line.variables)]
            if waiting:
                unusable.append(line)
                is_open = all(is_readable(c) and not names_in(c) & bound for c in waiting)
                self.open_conditions += waiting[:1] if is_open and line.names & self._linked else []
            elif line not in self.sources.values():
                self.open_conditions += self._edges(line)
                try:
                    facts += self._facts_of(line)
                except (RankError, NotationError) as error:
                    if line.is_direct:
                        raise NotationError(f"in line {line.id}, {error}") from None
        for line in unusable:
            counts = line.is_direct or (is_readable(line.relation) and all(map(is_readable, line.conditions)))
            if counts and (line.relation is None or line.names & self._linked):
                why = (
                    f"under the condition “{line.conditions[0]}”" if line.conditions else "in a form that needs a rule"
                )
                self.doubts.append(f"line {line.id} is stated {'in words' if line.relation is None else why}")
        others: list[Fact] = []
        for fact in map(self._resolved, [*facts, *self._implicit_facts()]):
            (self.pieces if piece(fact) else others).append(fact)
        others = [*map(self._resolved, others), *overlaps(self.pieces, self.conditions)]
        self.facts = [fact for fact in others if not _is_trivial(fact)]

    def _edges(self, line: Line) -> list[Any]:
        """The bounds of a line's region that cross the claim's."""
        bound = {variable for variable, _, is_derivative in self.operations if not is_derivative}
        names = names_in(self.claim)
        if not line.names & names or not line.variables <= names - bound or self.claim.has(At):
            return []
        answers = {c: self._is_met(c) for c in line.conditions}
        is_across = False not in answers.values() and not any(isinstance(c, sp.Eq) for c in answers)
        return [condition for condition, is_met in answers.items() if is_across and is_met is None]

    @cached_property
    def _linked(self) -> set[Any]:
        """The names that a chain of lines links to the claim."""
        names = reached(names_in(sp.Tuple(self.claim, *self._conditions)), self.sides.meanings)
        lines = [replace(line, is_direct=False) for line in (*self._lines, *self._unread)]
        return names.union(*(line.names for line in connected(lines, names)))

    def _facts_of(self, line: Line) -> Iterator[Fact]:
        if _has_free_blank(line.relation):
            self.doubts += [f"line {line.id} is an equation between operators"] * line.is_direct
            return
        refuse_derivatives_of_constants(line.relation, self.sides.meanings)
        sides = self.sides.without(line.variables)
        variables, perhaps = (
            frozenset(sides.renamed.get(s, s) for s in group) for group in (line.variables, line.perhaps)
        )
        conditions = tuple(c for condition in line.conditions for c in sides.constraints(condition))
        constraints = sides.constraints(line.relation)
        for index, constraint in enumerate(constraints, 1):
            label = f"({line.id})" + f"[{index}]" * (len(constraints) > 1)
            arguments = {s for call in jets_in(constraint.margin) for s in call.free_symbols if looks_variable(s)}
            unsure = perhaps | (arguments - variables - names_in(line.relation))
            fact = at_its_point(Fact(line.id, label, constraint, variables, unsure, conditions))
            parts = real_parts(fact.margin) if fact.is_equation else [fact.margin]
            yield from (
                fact.with_margin(p, w * (len(parts) > 1) + label) for w, p in zip(("Re ", "Im "), parts, strict=False)
            )

    def _implicit_facts(self) -> Iterator[Fact]:
        """What a definition says besides: that its formula has a value, of the sign that its name was declared with."""
        needed = reached(names_in(sp.Tuple(self.claim, *self._conditions)), self.sides.meanings)
        for name, line in self.sources.items():
            if isinstance(name, sp.Symbol) and name in self._linked:
                for value in entries(self.sides.value(name)):
                    if not assumed(value) <= assumed(name) and (assumed(name) < REAL or _has_root(value)):
                        yield Fact(line.id, f"({line.id})", Constraint(value, assumed(name)))
                    elif any(power.exp.is_negative for power in value.atoms(sp.Pow)) and not value.has(Jet):
                        yield Fact(line.id, f"({line.id})", Constraint(value, ANYTHING))
            is_constant = isinstance(name, sp.Symbol) or (isinstance(name, Field) and not name.of)
            is_idle = name not in needed and not any(name in other.names for other in self._lines if other != line)
            if is_constant and line.is_direct and line.variables and is_idle and name in self._linked:
                self.doubts.append(f"line {line.id} was read as defining {name}, and may say that it is constant")
        calls = sp.Tuple(self.claim, *(line.relation for line in self._lines)).atoms(AppliedUndef)
        for call in sorted(calls, key=sp.default_sort_key):
            if assumed(call) < REAL and call.func not in self.sides.meanings:
                variables = call.args if has_plain_arguments(call) else slots(len(call.args))
                constraint = Constraint(of_order_zero(call.name, variables), assumed(call))
                yield Fact("", f"the sign of {call.name}", constraint, frozenset(variables))

    def _resolved(self, fact: Fact) -> Fact:
        outer = [c for c in self.conditions if not c.margin.free_symbols & fact.variables]
        return fact.with_margin(resolved(fact.margin, self.pieces, [*outer, *fact.conditions]))

    @cached_property
    def known(self) -> list[Constraint]:
        """The conditions, and the facts that hold at the claim's own point and are no equations."""
        here = [Constraint(resolved(margin, self.pieces, self.conditions), signs) for margin, signs in self.conditions]
        here += [fact.constraint for fact in self.facts if not fact.variables and not fact.is_equation]
        if not regions(tuple(here)):
            raise Contradiction
        return here

    def is_consistent(self, is_lenient: bool = False) -> bool:
        """False if the facts seem at once to contradict one another. With `is_lenient`, only if that is certain."""
        try:
            known = [*self.known, *(fact.constraint for fact in self.facts if not fact.margin.has(Jet))]
        except Contradiction:
            return False
        identities = [f for f in self.facts if f.variables and f.is_equation and not f.margin.has(Jet, *BINDERS)]
        if is_lenient:
            identities = [f for f in identities if not f.conditions and f.margin.is_rational_function(*f.variables)]
        known += [Constraint(c, ZERO) for fact in identities for c in coefficients(fact.margin, fact.variables)]
        return bool(regions(tuple(known)))

    def placed(self, formula: sp.Expr) -> sp.Expr:
        """An evaluated formula at the point that the conditions name, with the pieces put in."""
        for constraint in [*self.conditions, *(fact.constraint for fact in self.facts if not fact.variables)]:
            if not constraint.margin.has(Jet):
                formula = moved(
                    formula, pinned(constraint, {s for call in jets_in(formula) for s in call.args if s.is_Symbol})
                )
        return resolved(formula, self.pieces, self.known)

    def bearing_on(self, *formulas: sp.Expr) -> list[Fact]:
        """The facts that a chain of shared unknowns links to the formulas, and every fact about numbers alone."""
        formulas += tuple(constraint.margin for constraint in self.known)
        names = {call.name for call in jets_in(*formulas)}.union(*(formula.free_symbols for formula in formulas))
        facts, count = [*self.pieces, *self.facts], -1
        while count != len(names):
            count = len(names)
            names = names.union(
                *(fact.names for fact in facts if fact.names & names and not self._is_spent(fact, names))
            )
        return [f for f in facts if not f.margin.has(Jet) or (f.names & names and not self._is_spent(f, names))]

    def _is_spent(self, fact: Fact, names: set[Any]) -> bool:
        """A piece says nothing more once its function has been replaced everywhere."""
        return fact in self.pieces and (piece(fact) or "_")[0] not in names

    def refuse_ties(self) -> None:
        """Given x² + y² = 1, a derivative by x may or may not hold y fixed."""
        refuse_derivatives_of_constants(self.claim, self.sides.meanings)
        ties = [fact for fact in self.facts if fact.is_equation and not fact.variables and not fact.margin.has(Jet)]
        for variable, body, _ in self.operations if ties else ():
            others = reached(names_in(body), self.sides.meanings) - {variable}
            for fact in ties:
                tied = sorted(fact.margin.free_symbols & others, key=str)
                is_unclear = (
                    body in tied
                    or any(map(looks_variable, tied))
                    or not (variable.is_Symbol and looks_variable(variable))
                )
                if variable in fact.margin.free_symbols and tied and is_unclear:
                    raise NotationError(
                        f"line {fact.id} ties {tied[0]} to {variable}, so it is not clear what is held fixed"
                    )

    def doubt_about(self, formula: sp.Expr) -> str:
        """Why a witness against the formula would not refute the claim, if there is a reason."""
        twins = {call.name for call in formula.atoms(Jet)} & {getattr(name, "name", "") for name in self.sources}
        free = {call.name for call in formula.atoms(Jet)} | {str(symbol) for symbol in formula.free_symbols}
        others = [f"a line defines another {name}" for name in sorted(twins)]
        return [*self.doubts, *others, *self.unread_about(free), ""][0]

    def unread_about(self, names: Iterable[str]) -> list[str]:
        """A doubt for each line, however far back, that says something of one of these names and cannot be read."""
        names = set(names)
        about = (line for line in self._unread if _subject(line.relation) in names)
        return [f"line {line.id} is stated in a form that needs a rule" for line in about]

    def ids_behind(self, facts: Iterable[Fact]) -> tuple[str, ...]:
        """The ids of these facts, and of the definitions and pieces that they and the claim were read with."""
        ids = {fact.id for fact in facts}
        formulas = [self.claim, *self._conditions, *(line.relation for line in self._lines if line.id in ids)]
        names = reached(names_in(sp.Tuple(*formulas)), self.sides.meanings)
        texts = {getattr(name, "name", "") for name in names}
        ids |= {line.id for name, line in self.sources.items() if name in names}
        ids |= {fact.id for fact in self.pieces if {(n := (piece(fact) or "_")[0]), n.rpartition("_")[0]} & texts}
        return tuple(dict.fromkeys(line.id for line in self._lines if line.id in ids))


def _subject(relation: Any) -> str | None:
    """The one name on the left of a line that the judge cannot read, such as a ≈ 3.14 or dX = −X dt."""
    if not isinstance(relation, Approx | Asymptotic | Tends | sp.Eq) or relation.has(dots):
        return None
    names = [name for name in names_in(relation.lhs) if not isinstance(name, Operator)]
    own = [name for name in names if not isinstance(name, sp.Symbol)] or names
    return own[0].name if len(own) == 1 else None


def _commutes(formula: Any) -> bool:
    """SymPy does not know that a limit commutes, so a sum, a product or a power is judged by its parts."""
    sources = (
        part
        for part in sp.preorder_traversal(formula)
        if isinstance(part, sp.Expr) and not isinstance(part, sp.Add | sp.Mul | sp.Pow) and part.is_commutative is False
    )
    return formula.has(sp.MatrixExpr) or all(any(arg.is_commutative is False for arg in s.args) for s in sources)


def _has_free_blank(formula: sp.Basic) -> bool:
    """Whether it has a blank that no `Apply` fills."""
    inner = formula.args[1:] if isinstance(formula, Apply) else formula.args
    return formula == blank or any(map(_has_free_blank, inner))


def _has_root(value: sp.Expr) -> bool:
    return not value.has(sp.I) and (value.has(sp.log) or any(not p.exp.is_integer for p in value.atoms(sp.Pow)))


def _is_trivial(fact: Fact) -> bool:
    if fact.margin.has(sp.nan, sp.zoo):
        return False
    return numerator(fact.margin) == 0 if fact.is_equation else assumed(fact.margin) <= fact.constraint.signs < ANYTHING
