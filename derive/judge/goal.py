"""Decide one evaluated relation between two scalars, in one context: a quick proof, a witness, then slower proofs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import sympy as sp

from derive.calculus.averages import Mean
from derive.calculus.evaluation import BINDERS
from derive.calculus.nodes import looks_variable
from derive.judge.algebra.polynomials import factored
from derive.judge.algebra.signs import ANYTHING, NEGATIVE, NONZERO, POSITIVE, ZERO, Signs, of_ball
from derive.judge.consequences import is_open
from derive.judge.constraints import Constraint, coefficients, real_parts
from derive.judge.deduction import Reduction, is_plain_to_see, is_shown, reductions
from derive.judge.integrals import carried_out, normal, outermost
from derive.judge.jets import Jet, flat, from_jets, jets_in
from derive.judge.numbers import diverges, enclose, estimated_ball, shown
from derive.judge.questions import compared
from derive.judge.reading.context import Context
from derive.judge.reading.evaluator import is_opaque
from derive.judge.reading.facts import Fact
from derive.judge.time_limit import attempt
from derive.judge.translation import name_of
from derive.judge.verdict import Evidence, Outcome, Verdict, Witness, holds, refuted, undecided
from derive.judge.witness.completion import Completion
from derive.judge.witness.models import has_local_model, model
from derive.judge.witness.points import Point, Search

LONGEST_TEXT = 160  # of a combination that is given in words too
_WRONG = {ZERO: "the two sides differ", NONZERO: "the two sides are equal"}


class Goal:
    """That `left` less `right` has one of these signs. With `simplest`, a witness is made as simple as it can be."""

    def __init__(self, left: sp.Expr, right: sp.Expr, signs: Signs, context: Context, simplest: bool = False) -> None:
        self.left, self.right = context.placed(left), context.placed(right)
        self.margin, self.signs = self.left - self.right, signs
        self._context, self._simplest = context, simplest
        self._facts = context.bearing_on(self.left, self.right)
        self._here = list(dict.fromkeys([*context.known, *(f.constraint for f in self._facts if not f.variables)]))
        self._is_infinite = any(side in (sp.oo, -sp.oo) for side in (left, right))

    def decided(self, is_quick: bool = False) -> Outcome:
        if self.left.has(sp.nan, sp.zoo) or self.right.has(sp.nan, sp.zoo):
            return undecided("a side has no value")
        found = self._quickly_proved()
        if found is not None or is_quick:
            return undecided("elimination does not give it") if found is None else found
        if any(formula.has(sp.Float) for formula in (self.left, self.right, *(fact.margin for fact in self._facts))):
            return undecided('it holds an inexact float: write Rational(1, 2) or Quoted("0.5")')
        is_compared = self.signs == ZERO and not sp.Tuple(self.left, self.right).has(Jet, Mean)
        attempts = [self._refutation, self._slowly_proved]
        if is_compared and (self.margin.has(*BINDERS) or self._is_infinite):
            attempts = [self._comparison, *attempts[: 2 * bool(self._facts)]]
        elif is_compared and len(self.margin.free_symbols) <= 8:
            attempts = [self._refutation, *[self._slowly_proved] * bool(self._facts), self._comparison]
        elif self.signs == ZERO and self.margin.has(*BINDERS):
            attempts.append(self._comparison)
        reasons = []
        for outcome in (tried for step in attempts if (tried := step()) is not None):
            if outcome.verdict is not Verdict.UNDECIDED or outcome.witness:
                return replace(outcome, witness=None) if outcome.verdict is Verdict.UNDECIDED else outcome
            reasons.append(outcome)
        if reasons:
            return reasons[0]
        rest = min((self.margin, *(reduction.remainder for reduction in self._reductions)), key=sp.count_ops)
        left = f"; what is left is {from_jets(rest)}" if self.signs == ZERO and len(str(rest)) < 200 else ""
        return undecided(f"neither a proof nor a witness was found{left}: add a step, or name a rule")

    @cached_property
    def _reductions(self) -> list[Reduction]:
        found: list[Reduction] = []
        for reduction in () if self._is_infinite else reductions(self.margin, self._facts, self._context.known):
            found.append(reduction)
            if reduction.remainder == 0 or (self.signs != ZERO and len(found) > 1):
                break
            if len(found) == 1 and self._fails_near_a_point():
                break
        return found

    def _fails_near_a_point(self) -> bool:
        """Whether the equation fails for a local solution of the facts. Then no derivative of them can give it."""
        equations = [fact for fact in self._facts if fact.variables and fact.is_equation and fact.margin.has(Jet)]
        constraints = [Constraint(self.margin, NONZERO), *self._context.known]
        return self.signs == ZERO and bool(equations) and has_local_model(constraints, self._facts)

    def _quickly_proved(self) -> Outcome | None:
        for reduction in self._reductions:
            if is_plain_to_see(Constraint(self.margin, self.signs), reduction) and not self._may_diverge():
                is_sure = self.signs == ZERO or not self.margin.is_number or self.margin.is_Rational
                found = replace(reduction, remainder=sp.S.Zero) if self.signs == ZERO else reduction
                return self._confirmed(found, Evidence.EXACT if is_sure else Evidence.INTERVAL)
        return None

    def _may_diverge(self) -> bool:
        """Whether an integral, sum or limit of the claim's own, which cancels, seems to have no value."""
        binders = [b for side in (self.left, self.right) for b in outermost(side) if not b.has(Jet)]
        binders = [binder for binder in binders if self._context.claim.has(*BINDERS) and normal(binder).has(*BINDERS)]
        named = [Constraint(symbol, ANYTHING) for symbol in sp.ordered(sp.Tuple(*binders).free_symbols)]
        point = Search([*(Constraint(flat(m), s) for m, s in self._here), *named]).point() if binders else None
        return point is not None and any(attempt(0.5, partial(diverges, binder, point.values)) for binder in binders)

    def _slowly_proved(self) -> Outcome | None:
        for reduction in self._reductions[:1] + self._reductions[1:][-1:]:
            if attempt(20, lambda: is_shown(Constraint(self.margin, self.signs), reduction)):  # noqa: B023
                return self._confirmed(replace(reduction, multipliers=(), remainder=self.margin), Evidence.EXACT)
        if self.signs != ZERO and self.margin.has(*BINDERS) and not self.margin.free_symbols:
            for evaluate, evidence in ((enclose, Evidence.INTERVAL), (estimated_ball, Evidence.NUMERICAL)):
                if of_ball(ball := evaluate(self.margin)) <= self.signs and ball.is_finite():
                    return self._confirmed(self._reductions[0], evidence, has_values=False)
        return None

    def _confirmed(self, reduction: Reduction, evidence: Evidence, has_values: bool = True) -> Outcome:
        """A proof stands if some instance meets all that it assumed, and the goal is not false there."""
        constraints = [*reduction.constraints, *self._identities()]
        sides = [Constraint(side, ANYTHING) for side in (self.left, self.right) if has_values]
        search = Search(
            [Constraint(flat(normal(m)), s) for m, s in dict.fromkeys([*constraints, *sides])], allows_complex=True
        )
        if (point := attempt(10, search.point)) is None:
            what = "the conditions and the lines used" if constraints else "the conditions"
            return undecided(f"no instance was found that meets {what}, and gives both sides a value")
        margin = flat(normal(self.margin))
        is_evaluated = not any(formula.has(*BINDERS) for formula in (self.margin, *(c.margin for c in constraints)))
        if is_evaluated and not of_ball(point.ball(margin)) & self.signs:
            return undecided("algebra gives it, but an instance does not bear that out")
        facts = [fact for _, fact in reduction.multipliers] if reduction.remainder == 0 else list(reduction.facts)
        facts += [fact for fact in reduction.facts if not fact.is_equation]
        outcome = replace(holds(evidence), used=self._context.ids_behind(facts))
        if not any(fact.id for _, fact in reduction.multipliers) or reduction.remainder != 0:
            return outcome
        text = reduction.text()
        what = "The left side less the right" if reduction.power == 1 else "The square of the left side less the right"
        outcome = outcome.after(
            f"{what} is this sum, in which a line stands for its left side less its right:", reduction.formula()
        )
        return replace(outcome, detail=text if len(text) <= LONGEST_TEXT else "")

    def _identities(self) -> list[Constraint]:
        """What the facts with variables ask of the constants, as far as that is quickly seen."""
        general = [f for f in self._facts if f.variables and is_open(f) and not f.margin.has(Mean, *BINDERS)]
        plain = [fact for fact in general if not fact.margin.has(Jet)]
        found = [Constraint(c, ZERO) for fact in plain for c in coefficients(fact.margin, fact.variables)]
        everywhere = [fact for fact in general if fact.margin.has(Jet) and not fact.conditions]
        calls = jets_in(*(fact.margin for fact in everywhere))
        if len(everywhere) > 1 and len({call.name for call in calls}) == len({(c.name, c.args) for c in calls}):
            variables = set().union(*(fact.variables for fact in everywhere))
            completion = attempt(0.5, lambda: Completion([fact.margin for fact in everywhere], variables))
            needed = completion.constraints if completion else []
            found += (
                needed
                if not any(constraint.margin.has(Jet) or constraint.signs != ZERO for constraint in needed)
                else []
            )
        return found

    def _refutation(self) -> Outcome | None:
        if self._is_infinite or self._has_opaque():
            return None
        wrong = ANYTHING - self.signs
        ways = [wrong] if self.signs in (ZERO, NONZERO) else [s for s in (POSITIVE, NEGATIVE, ZERO) if s <= wrong]
        ways = ways if self.signs == ZERO or not self.margin.has(sp.I) else [ZERO] * (wrong >= ZERO)
        others = [
            *self._context.known,
            *self._kinks(),
            *(Constraint(side, ANYTHING) for side in (self.left, self.right)),
        ]
        for way in ways:
            if found := model([Constraint(self.margin, way), *others], self._strong_facts(), self._simplest):
                value = (
                    str(found.exact) if found.exact is not None and len(str(found.exact)) < 14 else shown(found.value)
                )
                evidence = Evidence.NUMERICAL if normal(self.margin).has(*BINDERS) else Evidence.EXACT
                return self._refuted(found.described, value, evidence)
        return None

    def _has_opaque(self) -> bool:
        """Whether it depends on an operator that only a rule can read, to which a witness may give no value."""
        margins = [*(fact.margin for fact in self._facts), *(constraint.margin for constraint in self._here)]
        return any(map(is_opaque, jets_in(self.margin, *margins)))

    def _kinks(self) -> list[Constraint]:
        """SymPy gives |x| a slope at 0, where it has none."""
        if not any(is_derivative for *_, is_derivative in self._context.operations):
            return []
        steps = [step.args[0] for step in self.margin.atoms(sp.sign, sp.Heaviside)]
        steps += [r.lhs - r.rhs for choice in self.margin.atoms(sp.Piecewise) for r in choice.atoms(sp.Rel)]
        return [Constraint(step, NONZERO) for step in steps]

    def _strong_facts(self) -> Sequence[Fact]:
        """A x + B = 0 may be meant for every x, if nothing else has x, and unless that cannot be."""
        found = []
        for fact in self._facts:
            others = sp.Tuple(
                self.margin,
                *(f.margin for f in self._facts if f is not fact),
                *(c.margin for c in self._context.conditions),
            )
            alone = frozenset(s for s in fact.margin.free_symbols - others.free_symbols if looks_variable(s))
            is_plain = bool(alone) and fact.is_equation and not fact.margin.has(Jet)
            if is_plain and Search([Constraint(c, ZERO) for c in coefficients(fact.margin, alone)]).point():
                fact = replace(fact, perhaps=fact.perhaps | alone)
            found.append(fact)
        return found

    def _refuted(self, point: dict[sp.Expr, sp.Expr], value: str, evidence: Evidence) -> Outcome:
        forms = [
            self.margin,
            *(r.remainder for r in self._reductions[:1] if r.power == 1 and not r.remainder.has(*BINDERS)),
        ]
        residual = None if self._is_infinite else from_jets(_tidy(forms) if self._simplest else self.margin)
        witness = Witness(
            _WRONG.get(self.signs, "the left side less the right has the wrong sign"), residual, point, value
        )
        if not (doubt := self._context.doubt_about(self.margin)):
            return refuted(witness, evidence)
        place = ", ".join(f"{name} = {value}" for name, value in point.items())
        detail = f"it fails{f' at {place}' * bool(0 < len(place) < 200)}, but {doubt}, which may exclude that"
        return replace(undecided(detail), witness=witness)

    def _comparison(self) -> Outcome | None:
        parts = [*self._here, *(Constraint(p, ZERO) for m, s in self._here if s == ZERO for p in real_parts(m))]
        finding = compared(self.left, self.right, dict.fromkeys(parts))
        if finding.verdict is Verdict.HOLDS:
            reduction = (
                self._reductions[0]
                if self._reductions
                else Reduction(tuple(f for f in self._facts if not f.variables), (), self.margin)
            )
            outcome = self._confirmed(
                replace(reduction, multipliers=(), remainder=sp.S.One), Evidence.EXACT, has_values=False
            )
            return replace(outcome, detail=finding.detail) if outcome else outcome
        if finding.witness is None or finding.evidence is None:
            return undecided(finding.detail)
        symbols = sp.Tuple(self.left, self.right, *(c.margin for c in self._here)).free_symbols
        point = {
            s: finding.witness.values[name_of(s)]
            for s in sorted(symbols, key=str)
            if name_of(s) in finding.witness.values
        }
        fixed = [Constraint(symbol - value, ZERO) for symbol, value in point.items()]
        is_tied = self._facts or any(constraint.margin.has(Jet) for constraint in self._here)
        if (self.margin.has(Jet) and is_tied) or self._has_opaque():
            return None
        others = [Constraint(carried_out(m, []), s) for m, s in [*self._context.known, *self._kinks()]]
        is_met = not self._facts and all(map(Point(point).meets, others))
        if not is_met and not model([Constraint(sp.S.One, ANYTHING), *fixed, *others], self._strong_facts()):
            return None
        chosen = {
            sp.Symbol(k): sp.Symbol(v) for k, v in finding.witness.point.items() if k not in finding.witness.values
        }
        return self._refuted(point | chosen, finding.witness.difference, finding.evidence)


def _tidy(margins: list[sp.Expr]) -> sp.Expr:
    """The shortest of the residual's forms. A product counts as half its length, since it shows where it vanishes."""
    forms = [*(attempt(1, partial(form, margin)) for form in (factored, sp.expand) for margin in margins), *margins]
    return min((form for form in forms if form is not None), key=lambda f: sp.count_ops(f) / (2 if f.is_Mul else 1))
