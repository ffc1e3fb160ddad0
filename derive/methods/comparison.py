"""Compare a statement with computed numbers: quoted digits, two computations, or a simulation's interval.

Both sides are evaluated from the statement as it is written, with the values of `derive.methods.values`. A verdict
needs the whole of each side's error to fall on one side of the question.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp
from flint import arb, ctx

from derive.calculus import Approx, Field, Operator, Quoted
from derive.judge.verdict import Evidence, Outcome, Witness, all_of, holds, refuted, undecided
from derive.kernel import Given, Rule
from derive.methods.cases import cases
from derive.methods.values import BITS, NoValue, Valuation, Values

__all__ = ["and_so_on", "computed", "simulated"]

and_so_on = Operator("and_so_on", r"#1\cdots", lambda value: value)  # 0.577⋯, with its last digit rounded or not

MOST_SHOWN = 6  # comparisons that a verdict's detail lists


def computed(*values: Values, rtol: float | None = None, atol: float = 0.0, at: Any = None) -> Rule:
    """The statement is true of these numbers. Several `values` are independent computations, and each must pass.

    With no tolerance, ≈ before a quoted decimal means that the other side rounds to it. `at` is a point, or several,
    for the symbols that the conditions leave free.
    """
    if not ((rtol or 0) >= 0 and atol >= 0):
        raise ValueError("a tolerance cannot be negative")
    tolerance = None if rtol is None and not atol else (rtol or 0.0, atol)

    def by(source: Values | None, statement: Any, given: Given) -> Iterator[Outcome]:
        for case in cases(statement, source, given, at):
            valuation = Valuation(source, given, case.point)
            if case.is_sample:
                valuation.inexact()
            yield from _compared(case.relation, valuation, tolerance)

    def check(statement: Any, given: Given) -> Outcome:
        found = [gathered(by(source, statement, given)) for source in values or (None,)]
        if any(found) and any(outcome.witness for outcome in found):
            return undecided(f"the computations disagree: {'; '.join(str(o.witness or o.detail) for o in found)}")
        outcome = all_of(found)
        if outcome and len(found) > 1:
            return replace(outcome, detail=f"by {len(found)} independent computations: {outcome.detail}")
        return outcome

    return Rule("compared with computed values", check)


def gathered(outcomes: Iterator[Outcome]) -> Outcome:
    """All of these comparisons, made at the working precision. A name with no value leaves them undecided."""
    try:
        with ctx.workprec(BITS):
            outcome = all_of(outcomes)
    except NoValue as reason:
        return undecided(str(reason))
    details = outcome.detail.split("; ")
    if outcome and len(details) > MOST_SHOWN:
        return replace(outcome, detail=f"{len(details)} comparisons, from {details[0]} to {details[-1]}")
    return outcome


def shown(ball: arb, digits: int = 6) -> str:
    return sp.sstr(sp.Float(ball.mid().str(digits, radius=False), digits), full_prec=False, min=-5, max=7)


def _compared(relation: Any, valuation: Valuation, tolerance: tuple[float, float] | None) -> Iterator[Outcome]:
    if not isinstance(relation, Approx | sp.Rel) or len(relation.args) != 2:
        raise NoValue(f"numbers at a point decide ≈, =, ≠ and inequalities, and this is {type(relation).__name__}")
    for pair in valuation.pairs(*relation.args):
        left, right = map(valuation.enclosure, pair)
        gap = valuation.enclosure(pair[0] - pair[1])
        found = f"{shown(left)} against {shown(right)}{valuation.where}"
        allowed = arb(0)
        if tolerance:
            allowed = tolerance[0] * abs(left).max(abs(right)) + tolerance[1]
            found += f", with {shown(allowed, 2)} allowed"
        true, false = abs(gap) <= allowed, abs(gap) > allowed
        if not tolerance and (digits := _digits(relation, valuation)):
            low, high, other = digits
            true, false = low <= (left, right)[other] <= high, (left, right)[other] < low or (left, right)[other] > high
            found = f"the value is {shown((left, right)[other], max(6, len(str(relation.args[1 - other])) + 2))}"
            found += valuation.where
        elif not tolerance and isinstance(relation, Approx):
            raise NoValue("≈ needs a quoted decimal on one side, or a tolerance: give rtol or atol")
        match relation:
            case sp.Ne():
                true, false = false, gap == 0
            case sp.Gt() | sp.Lt():
                gap = gap if isinstance(relation, sp.Gt) else -gap
                true, false = gap > allowed, gap <= -allowed
            case sp.Ge() | sp.Le():
                gap = gap if isinstance(relation, sp.Ge) else -gap
                true, false = gap >= allowed, gap < -allowed
            case sp.Eq() if tolerance:
                valuation.inexact()
        if true:
            yield holds(valuation.evidence, found)
        elif false:
            yield refuted(Witness(found, value=shown(left - right)), valuation.evidence)
        else:
            yield undecided(f"{found}: the errors of the values, or the precision asked, leave it open")


def _digits(relation: Any, valuation: Valuation) -> tuple[arb, arb, int] | None:
    """The numbers that a quoted side stands for, and which side is the other. An equation needs dots to round."""
    for other, side in zip((0, 1), relation.args[::-1], strict=True):
        leaves, dotted = side.atoms(Quoted), side.has(and_so_on)
        is_number = len(leaves) == 1 and not side.atoms(sp.Symbol, Field) and side.atoms(Operator) <= {and_so_on}
        if is_number and (dotted or isinstance(relation, Approx | sp.Ne)):
            (leaf,) = leaves
            unit = leaf.last_place * (-1 if leaf.digits.startswith("-") else 1)
            ends = (sp.Rational(leaf.digits) + step for step in (-unit / 2, unit if dotted else unit / 2))
            first, second = (valuation.ball(side.xreplace({leaf: end})) for end in ends)
            return first.min(second), first.max(second), other
    return None


def simulated(values: Values, *, control: Any, at: Any = None, widths: float = 2, rtol: Any = 0.0) -> Rule:
    """The two sides agree within `widths` 95% half-widths of their sampled values, and `rtol` of the right side.

    `control` is a right side that is known to be wrong. A simulation that cannot reject it decides nothing. `rtol` is a
    number, or a formula such as 1/Pe.
    """

    def each(statement: Any, given: Given) -> Iterator[Outcome]:
        for relation, _, point, _ in cases(statement, values, given, at):
            if not isinstance(relation, Approx | sp.Eq) or len(relation.args) != 2:
                raise NoValue(f"a simulation tests ≈ or =, and this is {type(relation).__name__}")
            valuation = Valuation(values, given, point)
            wrong = valuation.formula(sp.Rational(repr(control)) if isinstance(control, float) else control)
            allowance = float(valuation.ball(rtol)) if isinstance(rtol, sp.Basic) else rtol
            for left, right in valuation.pairs(*relation.args):
                yield _within_noise(left, right, wrong, valuation, widths, allowance)

    return Rule("compared with a simulation", lambda statement, given: gathered(each(statement, given)))


def _within_noise(left: Any, right: Any, wrong: Any, valuation: Valuation, widths: float, rtol: float) -> Outcome:
    centres = {symbol: arb(float(sample.value)) for sample, symbol in valuation.samples.items()}
    if not (left - right).free_symbols & set(centres):
        raise NoValue("neither side depends on a Sampled value")

    def excess(other: sp.Expr) -> tuple[arb, float]:
        """By how much the gap passes what is allowed, and its 95% half-width."""
        gap = valuation.enclosure(left - other, centres)
        shifts = (
            valuation.enclosure(left - other, centres | {symbol: arb(float(sum(sample)))}).mid() - gap.mid()
            for sample, symbol in valuation.samples.items()
        )
        noise = sum(float(shift) ** 2 for shift in shifts) ** 0.5
        return abs(gap.mid()) - gap.rad() - widths * noise - rtol * abs(valuation.enclosure(other, centres)), noise

    (miss, noise), (rejection, _) = excess(right), excess(wrong)
    ours, theirs, control = (shown(valuation.enclosure(side, centres), 4) for side in (left, right, wrong))
    found = (
        f"{ours} against {theirs}{valuation.where}, where {widths:g} times the 95% half-width {noise:.2g} is allowed"
    )
    found += f" and {rtol:.2g} of the value besides" if rtol else ""
    if miss > 0:
        return refuted(Witness(found, value=shown(valuation.enclosure(left - right, centres), 3)), Evidence.STATISTICAL)
    if not rejection > 0:
        return undecided(f"{found}, which is too wide to reject the control, {control}")
    return holds(Evidence.STATISTICAL, f"{found}, and the control, {control}, is rejected")
