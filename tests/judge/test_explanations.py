"""What comes with a verdict: the multipliers of a proof, a simple witness, and the repair of a slip."""

import pytest
import sympy as sp
from sympy import Eq, Integral, Sum, cos, exp, sin

from derive.calculus import Approx, D, Field, Quoted, Vector, div, x, y
from derive.judge import Premise, agree, decide, repairs
from derive.judge.time_limit import within
from derive.kernel import Derivation, Section, solves, verify

a, b, t, w = sp.symbols("a b t w", real=True)
k, n = sp.Symbol("k", integer=True), sp.Symbol("n", integer=True, positive=True)
q, psi = Field("q", of=[t]), Field("psi", of=[x, y])


def numbered(*lines):
    return [Premise(str(number), line) for number, line in enumerate(lines, 1)]


def test_a_proof_gives_its_multipliers_and_the_lines_that_it_needed():
    outcome = decide(Eq(2 * D(q, t, 2) + D(q, t, 3), 0), numbered(Eq(a, b**2 + a * b), Eq(D(q, t, 2) + 2 * D(q, t), w)))
    assert (outcome.detail, outcome.used) == ("∂ₜ(2)", ("2",))
    assert decide(Eq(3 * a + b, 7 * w), numbered(Eq(a + b, 3 * w), Eq(a - b, w))).detail == "2 × (1) + (2)"


def test_a_witness_is_simple_and_its_residual_factored():
    witness = decide(Eq(div(Vector(D(psi, y), D(psi, x))), 0)).witness
    assert witness.point == {psi.doit(): x * y, x: 0, y: 0}
    assert witness.value == "2"
    assert decide(Eq(a**3 * b, a * b**3 + 0 * w)).witness.residual.is_Mul


def test_a_witness_meets_the_premises_and_the_conditions():
    point = decide(Eq(a, 2), numbered(Eq(a**2 + b**2, 25), Eq(a * b, 12)), [a > b]).witness.point
    assert (point[a], point[b]) in [(4, 3), (-3, -4)]


@pytest.mark.parametrize(
    ("left", "right", "slip"),
    [
        (cos(2 * a), cos(a) ** 2 + sin(a) ** 2, "change the sign of sin(a)^2"),
        (sin(2 * a), 3 * sin(a) * cos(a), "write 2*cos(a)*sin(a) for 3*cos(a)*sin(a)"),
        (Integral(x**2, (x, 0, a)), a**2 / 3, "write a^3 for a^2"),
        (sin(a + b), sin(a) * cos(b) + cos(a) * sin(a), "write sin(b) for sin(a)"),
        ((a + b) ** 2, a**2 + b**2, "add the term 2*a*b"),
        ((a + b) * (a - b), a**2 - b**2 + a * b, "drop the term a*b"),
        (D(exp(a * t), t), exp(a * t), "write a*exp(a*t) for exp(a*t)"),
        (Sum(k, (k, 1, n)), n * (n - 1) / 2, "write 1 + n for -1 + n"),
    ],
)
def test_one_slip_is_found_and_the_mended_line_holds(left, right, slip):
    suggestion = next(repairs(Eq(left, right, evaluate=False)))
    assert suggestion.text == slip
    assert decide(suggestion.statement)


def test_no_repair_is_made_up():
    assert next(repairs(Eq(exp(a), sin(b) + a**3 * cos(a * b) + 7)), None) is None


def test_a_line_with_a_suggestion_stays_refuted():
    with Section("Decay") as section:
        section.assume("1", "It decays.", Eq(D(q, t), -2 * q), reason="It is the model.")
        section.claim("2", "A solution.", Eq(q, exp(2 * t)), check=solves("1"))
        section.claim("3", "Its curvature.", Eq(D(q, t, 2), 2 * q), uses=["1"])
    results = verify(Derivation("Decay", [section]), workers=1)
    assert [results[id].verdict for id in "23"] == ["refuted", "refuted"]
    assert results["2"].suggestion.statement.text == "q = exp(-2*t)"
    assert results["3"].suggestion.statement.text == "D(q, t, 2) = 4*q"


def verdict_of_last(*lines):
    """Each line uses the one before it, so that the last reaches the first only through the others."""
    with Section("Chain") as section:
        for number, (statement, conditions) in enumerate(lines[:-1]):
            uses = [str(number - 1)] * (number > 0)
            section.assume(
                str(number), "Given.", statement, conditions=conditions, uses=uses, reason="It is the model."
            )
        section.claim("last", "Claimed.", lines[-1][0], conditions=lines[-1][1], uses=[str(len(lines) - 2)])
    return verify(Derivation("Chain", [section]), workers=1)["last"].verdict


def test_the_lines_behind_those_used_count_for_a_proof_and_against_a_witness():
    assert verdict_of_last((Eq(2 * a, 2), []), (Eq(b, a + 1), []), (Eq(b, 2), [])) == "holds"
    assert verdict_of_last((Eq(2 * a, 2), []), (Eq(b, a + 1), []), (Eq(b, 3), [])) == "refuted"
    assert verdict_of_last((a > 0, []), (Eq(b, 1), [a > 0]), (Eq(b, 1), [])) == "holds"
    assert verdict_of_last((Eq(a, 1), []), (Eq(a, 2), []), (Eq(b, a), []), (Eq(b, 2), [])) == "undecided"
    assert verdict_of_last((Approx(a, Quoted("3.14")), []), (Eq(b, a), []), (b > 3, [])) == "undecided"


def test_a_time_limit_is_kept_while_shorter_ones_come_and_go():
    def endless():
        while True:
            within(0.01, int)

    assert within(0.1, endless) is None


def test_agree_has_three_answers():
    unknown = sp.Symbol("A", commutative=False)
    assert [agree(sin(a) ** 2, 1 - cos(a) ** 2), agree(sin(a), a), agree(sin(unknown), unknown)] == [True, False, None]
