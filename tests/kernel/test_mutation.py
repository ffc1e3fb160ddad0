import json
from pathlib import Path

import pytest
import sympy as sp

from derive.calculus import All, Approx, Asymptotic, Chain, Field, For, Operator, Quoted, div, x, y
from derive.kernel import Derivation, Section, equal, identity
from derive.mutate import main
from derive.mutation.equivalence import equivalent, weaker
from derive.mutation.planting import mutants
from derive.mutation.trial import Fate, mutate

EXAMPLE = Path(__file__).parents[2] / "examples" / "taylor_pipe.py"
f, g, wind = Field("f", (x, y)), Field("g", (x, y)), Field("w", (x, y), rank=1)
a, b, c = sp.symbols("a b c", real=True)

FILE = """
from sympy import Eq, symbols
from derive.kernel import Derivation, Section, holds
a, b = symbols("a b", real=True)
with Section("Test") as section:
    section.claim("1", "A square.", Eq((a + b) ** 2, {right}), {options})
derivation = Derivation("Test", [section])
"""


def score(capsys, path):
    status = main([str(path), "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_every_kind_of_slip_is_planted():
    with sp.evaluate(False):
        statement = Approx(f, 3 * x**2 - y + Quoted("0.25"))
    planted = {(mutant.kind, mutant.statement.rhs.doit()) for mutant in mutants(statement)}
    quarter = sp.Rational(1, 4)
    assert planted >= {
        ("sign", 3 * x**2 + y + quarter),
        ("coefficient", 4 * x**2 - y + quarter),
        ("exponent", 3 * x**3 - y + quarter),
        ("term", 3 * x**2 - y),
        ("swap", 3 * y**2 - x + quarter),
        ("digit", 3 * x**2 - y + sp.Rational(26, 100)),
    }


def test_the_relation_the_name_and_the_operators_are_changed_too():
    greatest, least = Operator("max", r"\max @1"), Operator("min", r"\min @1", lambda value: 0)
    mean = Operator("mean", r"\overline{#1}")
    with sp.evaluate(False):
        first, second = sp.Eq(a, greatest(mean(f))), sp.Eq(b, sp.Integral(c * x, (x, 0, 1)))
        expected = {
            ("relation", All(sp.Ne(*first.args), second)),
            ("relation", All(first, sp.Gt(*second.args))),
            ("name", All(sp.Eq(b, first.rhs), sp.Eq(a, second.rhs))),
            ("name", All(first, sp.Eq(c, second.rhs))),
            ("name", All(sp.Eq(sp.Symbol("other_a", real=True), first.rhs), second)),
            ("operator", All(sp.Eq(a, least(mean(f))), second)),
            ("operator", All(sp.Eq(a, greatest(f)), second)),
            ("operator", All(first, sp.Eq(b, second.rhs.function))),
        }
    planted = mutants(All(first, second), [least], exact=True)
    assert {(mutant.kind, mutant.statement) for mutant in planted} >= expected
    assert {m.statement.func for m in mutants(Asymptotic(a, b), exact=True) if m.kind == "relation"} == {sp.Ne, sp.Eq}


def campaign(statement, **options):
    section = Section("Test")
    section.assume("b", "A definition.", sp.Eq(b, 2 * a), reason="It is one.")
    section.assume("c", "Another.", sp.Eq(c, a + 1), reason="It is one.")
    section.assume("limit", "A formal step.", sp.Eq(f, g), reason="It is formal.", formal=True)
    section.assume("model", "A model in words.", reason="It is the model.")
    section.assume("square", "An identity.", sp.Eq((a + 1) ** 2, a**2 + 2 * a + 1), reason="It is true.")
    section.assume("wind", "A vector's law.", sp.Eq(div(wind), g), reason="It is a law.")
    section.claim("line", "A line.", statement, **options)
    return mutate(Derivation("Test", [section]))


def survivors(found):
    return {trial.mutant.kind for trial in found.trials if trial.fate is Fate.SURVIVED}


def test_a_check_that_skips_the_relation_or_the_left_side_is_exposed():
    line, uses = sp.Eq(b, 2 * c - 2), ["b", "c"]
    both = campaign(line, uses=uses, check=lambda line, given: equal(*(s.subs(given.definitions()) for s in line.args)))
    right = campaign(line, uses=uses, check=lambda line, given: equal(line.rhs.subs(c, given["c"].rhs), given["b"].rhs))
    assert (survivors(both), survivors(right)) == ({"relation"}, {"relation", "name"})
    assert both.idle == right.idle == []


def test_a_used_line_that_is_read_but_changes_nothing_is_idle_unless_it_is_formal():
    found = campaign(
        sp.Eq(b / 2, a),
        uses=["b", "c", "limit", "model"],
        check=lambda line, given: identity(line, given.definitions()),
    )
    assert found.edges == {("line", "b"): True, ("line", "c"): False}
    assert not survivors(found)


def test_a_slip_in_a_term_that_a_used_line_makes_vanish_is_no_survivor():
    found = campaign(sp.Eq(x * div(wind) + y, x * g + y + (div(wind) - g) ** 2), uses=["wind"])
    assert "each side keeps its value, given the lines used" in {trial.detail for trial in found.trials}
    assert not survivors(found)


def test_a_slip_that_makes_a_used_line_impossible_does_not_show_that_it_is_needed():
    found = campaign(sp.Eq(b / 2, a), uses=["b", "square", "wind"])
    assert found.edges == {("line", "b"): True, ("line", "square"): False, ("line", "wind"): False}


@pytest.mark.parametrize(
    ("original", "mutant", "follows"),
    [
        (sp.Eq(f, x), sp.Ge(f, x), True),
        (sp.Eq(f, x), sp.Gt(f, x), False),
        (sp.Lt(f, 0), sp.Lt(f, 1), True),
        (sp.Lt(f, 1), sp.Lt(f, 0), False),
        (sp.Le(f, 0), sp.Lt(f, 0), False),
        (sp.Le(f, x**2), sp.Le(f, 2 * x**2), True),
        (sp.Le(f, x), sp.Le(f, 2 * x), False),
        (sp.Gt(f, 0), sp.Gt(2 * f, 0), True),
        (sp.Gt(f, 0), sp.Gt(-f, 0), False),
        (For(sp.Gt(f, 0), x > 0), For(sp.Gt(f, 0), x > 1), True),
        (For(sp.Gt(f, 0), x < 0), For(sp.Gt(f, 0), x < 1), False),
    ],
)
def test_a_mutant_is_weaker_only_when_it_follows_from_the_line(original, mutant, follows):
    assert weaker(original, mutant) == follows


@pytest.mark.parametrize(
    ("original", "mutant", "same"),
    [
        (sp.Eq(f + x, 0), sp.Eq(-2 * f - 2 * x, 0), True),
        (sp.Eq(f + x, 0), sp.Eq(f - x, 0), False),
        (Chain(f, x, 0), Chain(f, -x, 0), True),
        (Chain(f, x, 1), Chain(f, -x, 1), False),
        (sp.Eq(f(x, y), x * y), sp.Eq(f(y, x), x * y), True),
        (sp.Eq(f(x, y), x * y**2), sp.Eq(f(y, x), x * y**2), False),
        (sp.Lt(f, 0), sp.Lt(f, 1), False),
    ],
)
def test_a_mutant_is_equivalent_only_when_it_says_the_same(original, mutant, same):
    assert equivalent(original, mutant) == same


def test_the_example_has_no_survivor(capsys):
    status, counts = score(capsys, EXAMPLE)
    assert (status, counts["survived"], counts["idle"]) == (0, 0, 0)
    assert counts["mutants"] == counts["caught"] + counts["equivalent"] > 20


def test_a_check_that_cannot_fail_is_exposed(tmp_path, capsys):
    path = tmp_path / "lazy.py"
    path.write_text(FILE.format(right="a**2 + 2*a*b + b**2", options='check=lambda *_: holds("exact")'))
    status, counts = score(capsys, path)
    assert (status, counts["caught"]) == (1, 0)
    assert counts["survived"] > counts["equivalent"] > 0


def test_a_line_that_is_already_false_earns_no_catches(tmp_path, capsys):
    path = tmp_path / "false.py"
    path.write_text(FILE.format(right="a**2 + b**2", options=""))
    status, counts = score(capsys, path)
    assert (status, counts["mutants"]) == (1, 0)


def test_a_slip_that_the_author_declares_true_is_no_survivor():
    def survivors(**declared):
        with Section("Test") as section:
            section.claim(
                "1", "", sp.Eq(f(2, y), 0), check=lambda statement, given: at_two_or_three(statement), **declared
            )
        return mutate(Derivation("Test", [section])).count(Fate.SURVIVED)

    def at_two_or_three(statement):
        return equal(int(statement in (sp.Eq(f(2, y), 0), sp.Eq(f(3, y), 0))), 1)

    assert (survivors(), survivors(also_true=[sp.Eq(f(3, y), 0)])) == (1, 0)
