"""`python -m numerics constant` and `z`, as a user meets them."""

import json
import math
import subprocess
import sys
from decimal import Decimal

import pytest
from flint import arb

from numerics import Z, log_Z
from numerics.cli import main

SECOND_FLOW = "3/4 sin x sin y + 1/4 sin(3x) sin(3y)"


@pytest.fixture
def run(capsys):
    def command(*words):
        status = main(words)
        return status, *capsys.readouterr()

    return command


def test_constant_lists_every_definition(run):
    status, out, _ = run("constant")
    assert status == 0
    assert [line.split()[1] for line in out.splitlines()] == ["S", "2S", "Υ", "Z′(0)", "I₀", "I₁", "c₀", "c₁"]
    assert "0.532740705071556   √(2/π) Σ" in out


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        ("constant soward --digits 4", "0.5327"),
        ("constant Upsilon --digits 3", "0.655"),
        ("constant 2S --digits 1e1", "1.065481410"),
        ("z −1000 --digits 3", "1.27e+281"),
        ("z -1e6 --digits 5", "1.5177e+284293"),
        ("z -10 0 --digits 4", "Z(-10) = 50.75\nZ(0) = 1.000"),
        ("z 10 --flow sin(y)*sin(x) --digits 25", "0.3874032965971725344299313"),
        ("z 10 --digits 4 --certify", "0.3874\n  certified in [0.387403, 0.387404]"),
    ],
)
def test_plain_output(run, words, printed):
    assert run(*words.split()) == (0, printed + "\n", "")


def test_more_digits_than_python_converts_by_default(run):
    record = json.loads(run("constant", "soward", "--digits", "4400", "--json")[1])
    assert (record["value"][:8], len(record["value"])) == ("0.532740", 4402)


@pytest.mark.parametrize("words", ["constant soward", "constant upsilon", "z -1000 1/3 1000"])
def test_certify_gives_30_digits(run, words):
    for line in run(*words.split(), "--certify", "--json")[1].splitlines():
        lower, value, upper = (Decimal(json.loads(line)[key]) for key in ("lower", "value", "upper"))
        assert 0 < (upper - lower) / value < Decimal("1e-30")
        assert abs(value - lower) / value < Decimal("1e-29")


def test_forms_come_with_their_errors(run):
    record = json.loads(run("z", "-10", "--forms", "--json")[1])
    assert [form["form"] for form in record["forms"]] == ["C7", "C7+3", "taylor"]
    for form in record["forms"]:
        assert float(form["relative_error"]) == pytest.approx(
            float(form["value"]) / float(record["value"]) - 1, rel=0.01
        )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("constant sowrd", "did you mean 'soward'"),
        ("constant soward --digits 0", "between 1 and 50000"),
        ("constant --digits 2001", "between 1 and 2000"),
        ("z 1 --digits 2.5", "whole number"),
        ("z 1 nan", "not a finite number"),
        ("z 1 -inf", "not a finite number"),
        ("z 1 -1000000.0001", "between -1e6 and 1e30"),
        ("z 1,5", "comma"),
        ("z", "ALPHA"),
        ("z 1 2 --flow sin(y)", "open streamlines"),
        ("z 1 --certify --flow sin(x)*sin(2y)", "sin x sin y only"),
    ],
)
def test_bad_input_gets_one_line_and_no_result(run, words, cause):
    status, out, err = run(*words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_accuracy_not_reached_exits_3_and_the_rest_goes_on(run, monkeypatch):
    monkeypatch.setattr("numerics.normalisation.z_ball", lambda alpha, bits: arb(1, alpha(bits)))
    status, out, err = run("z", "0.01", "0", "--digits", "5")
    assert (status, out) == (3, "Z(0) = 1.0000\n")
    assert err.startswith("error: Z(0.01): Z could not be rounded to 5 digits")


def test_z_of_another_flow(run):
    """The reference values come from orbits integrated with DOP853, and are good to about 1e-5."""
    status, out, _ = run("z", "-1", "5", "--flow", SECOND_FLOW, "--json")
    records = [json.loads(line) for line in out.splitlines()]
    assert status == 0
    assert [float(record["value"]) for record in records] == pytest.approx([1.19725, 0.55013], abs=2e-5)
    assert all(record["digits"] == len(Decimal(record["value"]).as_tuple().digits) for record in records)
    assert run("z", "5", "--flow", SECOND_FLOW, "--digits", "3") == (0, "0.550\n", "")


def test_a_doubled_flow_has_the_z_of_four_times_alpha(run):
    assert run("z", "-2", "--flow", "2 sin x sin y", "--digits", "8") == run("z", "-8", "--digits", "8")


def test_digits_that_another_flow_cannot_give_exit_3(run):
    status, out, err = run("z", "5", "--flow", SECOND_FLOW, "--digits", "30")
    assert (status, out, err.count("\n")) == (3, "", 1)


def test_python_takes_a_flow_too():
    assert float(Z(5, flow=SECOND_FLOW)) == pytest.approx(0.55013, abs=2e-5)
    assert Z([-1, 5], flow=SECOND_FLOW) == pytest.approx([1.19725, 0.55013], abs=2e-5)
    assert log_Z(5, flow=SECOND_FLOW) == pytest.approx(math.log(0.55013), abs=4e-5)


def test_a_lookup_imports_nothing_heavy():
    script = (
        "import sys; from numerics.cli import main; main(['constant', 'soward']); main(['z', '1']); "
        "print(sorted({'sympy', 'numba', 'matplotlib', 'scipy', 'numpy'} & set(sys.modules)))"
    )
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert out.split() == ["0.532740705071556", "0.835084119109773", "[]"]
