import json
from pathlib import Path

import pytest
import sympy as sp

from derive.calculus import Approx, Chain, Field, Quoted, x, y
from derive.mutate import main
from derive.mutation.equivalence import equivalent
from derive.mutation.planting import mutants

EXAMPLE = Path(__file__).parents[2] / "examples" / "taylor_pipe.py"
f = Field("f", (x, y))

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
    assert (status, counts["survived"]) == (0, 0)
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
