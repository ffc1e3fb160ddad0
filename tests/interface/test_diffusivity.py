"""`numerics.diffusivity` and its command.

S and Z are from mpmath and Arb, apart from the product; D at finite Pe is from Fourier–Galerkin at two resolutions.
"""

import csv
import json
import math
import sys
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import numerics
from numerics import AccuracyError, InputError
from numerics.dispersion import sweep, text
from numerics.dispersion.request import read_point

S = 0.532740705071556493885
Z_10, Z_MINUS_1000 = 0.387403296597172534430, 1.269674945137774424588e281
D_10_0, D_100_10 = 0.3416574503392, 0.2717951978579
SIMULATION = "--pe 10 --rtol 0.05 --json --method brownian"


def test_the_default_is_the_formula(diffusivity_command):
    status, out, err = diffusivity_command("--pe 1e3 --st 1/100 --beta 0 --json")
    record = json.loads(out)
    assert (status, err, record["error"], record["alpha"], record["method"]) == (0, "", None, 10, "asymptotic")
    assert record["value"] == pytest.approx(2 * S / math.sqrt(1000) / Z_10, rel=1e-14)
    assert record["value"] == float(numerics.diffusivity(1000, 0.01, 0, "sin y sin x"))


def test_light_particles_keep_their_logarithm(diffusivity_command):
    assert numerics.diffusivity(1e6, 1e-3, 2).value == pytest.approx(2e-3 * S / Z_MINUS_1000, rel=1e-12, abs=0)
    # Past α = −1e6 the integral gives way to its expansion. The slope of log Z there is Υ − 1/|α|.
    inside, outside = (numerics.diffusivity(1e10, st, 2) for st in ("1e-4", "1.000001e-4"))
    assert inside.value == outside.value == 0
    assert (inside.log10_value - outside.log10_value) * math.log(10) == pytest.approx(0.654623508 - 1e-6, abs=1e-8)
    assert "D ≈ 10^(-284" in diffusivity_command("--pe 1e10 --st 1e-4 --beta 2")[1]


def test_the_formula_for_another_flow():
    # Doubling ψ doubles Pe and α, and the unit of D.
    doubled = numerics.diffusivity(500, 0.005, 0, "2 sin x sin y")
    assert doubled.value == pytest.approx(4 * S / math.sqrt(1000) / Z_10, rel=1e-6)
    assert "--method cell" in doubled.warnings[0]
    with pytest.raises(InputError, match="open streamlines"):
        numerics.diffusivity(100, flow="sin y")


def test_cell(diffusivity_command):
    record = json.loads(diffusivity_command("--pe 100 --st 0.1 --beta 0 --method cell --json")[1])
    assert abs(record["value"] - D_100_10) <= record["error"] + 1e-13 <= 1e-8 * D_100_10
    assert record["tensor"][0][0] == record["value"]
    assert record["drift"] == pytest.approx([0, 0], abs=1e-12)


def test_cell_prints_the_tensor_of_a_shear(diffusivity_command):
    status, out, _ = diffusivity_command("--pe 50 --method cell --flow 'sin y'")
    shown = dict(line.split(" = ", 1) for line in out.splitlines())
    assert (status, json.loads(shown["tensor"]), shown["drift"]) == (0, [[25.02, 0], [0, 0.02]], "[0, 0]")


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("--pe 1", "asymptotic formula may be off"),
        ("--pe 1e4 --st 1 --beta 1", "St = 1"),
        ("--pe 5 --st 1 --beta 0.9 --method cell", "St = 1"),
        ("--pe 1000 --seed 1", "seed has no effect"),
        ("--pe 1000 --rtol 1e-6", "rtol has no effect"),
    ],
)
def test_warnings_go_to_standard_error_and_into_the_record(diffusivity_command, line, warning):
    status, out, err = diffusivity_command(line, "--json")
    assert status == 0 and warning in err
    assert err.splitlines() == [f"warning: {each}" for each in json.loads(out)["warnings"]]


def test_a_missing_beta_is_pointed_out(diffusivity_command):
    assert "β = 0" in diffusivity_command("--pe 1000 --st 0.01")[2]


@pytest.mark.parametrize("method", ["asymptotic", "cell", "brownian", "langevin"])
@pytest.mark.parametrize(
    ("line", "name"),
    [
        *((f"--pe {pe}", "Pe") for pe in ("0", "-1", "nan", "inf", "1,5")),
        *((f"--pe 10 --st {st}", "St") for st in ("-0.1", "nan")),
        *((f"--pe 10 --st 0.1 --beta {beta}", "beta") for beta in ("-1", "3.000000000000000000001", "NaN")),
        *((f"--pe 10 --rtol {rtol}", "rtol") for rtol in ("0", "5", "1%")),
        ("--pe 1e200 --st 1e200", "alpha"),
        ("--pe 10 --seed -1", "seed"),
        ("--pe 10 --threads 0", "threads"),
        ("--pe 10 --flow x", "periodic"),
        ("", "--pe"),
    ],
)
def test_refusals_name_the_cause(diffusivity_command, method, line, name):
    status, out, err = diffusivity_command(line, "--method", method)
    assert (status, out, err.count("\n")) == (2, "", 1) and name in err


def test_python_errors_are_typed():
    with pytest.raises(InputError, match="did you mean 'cell'"):
        numerics.diffusivity(10, method="cel")
    with pytest.raises(InputError, match="Pe: expected a real number"):
        numerics.diffusivity({10, 100})
    with pytest.raises(AccuracyError, match="no other method reaches"):
        numerics.diffusivity(1e11, 0.001, 2, method="brownian")


def test_a_simulation_depends_on_its_seed_and_not_on_threads(diffusivity_command):
    one, two, other = (
        diffusivity_command(f"{SIMULATION} {more}") for more in ("--threads 1", "--threads 2", "--seed 1")
    )
    record = json.loads(one[1])
    assert one == two and one[2] == ""
    assert json.loads(other[1])["value"] != record["value"]
    assert abs(record["value"] - D_10_0) < 2 * record["error"] <= 0.1 * record["value"]


def test_langevin_is_another_model_and_takes_any_stokes_number():
    inertial = {"pe": 5, "st": 0.5, "beta": 0.5, "rtol": 0.1}
    langevin, brownian = (numerics.diffusivity(**inertial, method=method) for method in ("langevin", "brownian"))
    assert langevin.value != brownian.value
    assert not langevin.warnings and brownian.warnings


def test_a_terminal_sees_the_running_estimate(diffusivity_command, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    status, out, err = diffusivity_command(SIMULATION)
    assert status == 0 and "value" in json.loads(out)
    assert "settling" in err and "D = 0.3" in err


def test_an_interrupted_run_resumes_to_the_same_answer(diffusivity_command, monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    file = tmp_path / "run"
    with monkeypatch.context() as patch:
        patch.setattr(sys.stderr, "isatty", lambda: True)
        patch.setattr(text, "with_error", interrupt)
        status, out, err = diffusivity_command(SIMULATION, "--checkpoint", file)
    assert (status, out) == (130, "") and "resumes from the checkpoint" in err
    saved = file.read_bytes()
    status, _, err = diffusivity_command(SIMULATION, "--checkpoint", file, "--seed", 5)
    assert (status, file.read_bytes()) == (2, saved) and "seed = 0" in err
    assert diffusivity_command(SIMULATION, "--checkpoint", file) == diffusivity_command(SIMULATION)


def test_the_scheduler_reaches_the_simulation(diffusivity_command):
    status, _, err = diffusivity_command(SIMULATION, "--scheduler", "", "--threads", 1)
    assert status == 2 and "threads or a scheduler" in err


def test_a_sweep_outlives_a_point_that_fails(diffusivity_command, tmp_path):
    table, checkpoint = tmp_path / "sweep.csv", tmp_path / "run"
    line = "--pe 10 1e11 5 --st 0.001 --beta 2 --method brownian --rtol 0.1 --json"
    status, out, err = diffusivity_command(line, "--csv", table, "--checkpoint", checkpoint)
    records, rows = list(map(json.loads, out.splitlines())), list(csv.DictReader(table.read_text("utf-8").splitlines()))
    assert status == 3 and err.startswith("error: Pe = 1e+11") and err.count("\n") == 1
    assert [record["value"] is None for record in records] == [False, True, False]
    assert [row["value"] for row in rows] == [repr(records[0]["value"]), "", repr(records[2]["value"])]
    assert "budget" in rows[1]["failure"] and "budget" in records[1]["failure"]
    assert sorted(file.name for file in tmp_path.glob("run*")) == ["run.1", "run.3"]


def test_a_sweep_takes_every_combination(diffusivity_command, tmp_path):
    status, out, _ = diffusivity_command("--pe 1e3 -1 1e4 --st 0.01 --beta 0 1", "--plot", tmp_path / "sweep.png")
    rows = [line.split() for line in out.splitlines()[1:]]
    assert status == 2 and [row[3] for row in rows] == ["10", "0", "-", "-", "100", "0"]
    assert float(rows[0][4]) == pytest.approx(2 * S / math.sqrt(1000) / Z_10, rel=1e-6)
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_the_figure_holds_the_results():
    results = [numerics.diffusivity(pe, 0.01, beta) for pe in (1e6, 1e3) for beta in (0, 3)]
    (axes,) = sweep.figure(results, "pe").axes
    curves = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert curves["β = 3"] == [[1e3, results[3].log10_value], [1e6, results[1].log10_value]]
    assert (axes.get_xscale(), axes.get_ylabel()) == ("log", "log₁₀ D")


def test_a_flow_in_a_table_is_no_spreadsheet_formula():
    result = numerics.diffusivity(50, flow="-sin y", method="cell")
    (row,) = csv.DictReader(sweep.csv_text([result]).splitlines())
    assert row["flow"] == "(-sin(y))" and float(row["d_yy"]) == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--pe 10 20 --plot a.txt", ".png"),
        ("--pe 10 --plot a.png", "several values"),
        ("--pe 10 20 --csv missing/a.csv", "directory does not exist"),
        ("--pe 10 20 --csv .", "is a directory"),
        ("--pe 10 20 --csv a.png --plot ./a.png", "different files"),
        ("--pe 10 ten", "unknown name"),
        (" ".join(f"--{name}" + " 1" * 22 for name in ("pe", "st", "beta")), "the limit is 10000"),
        (" ".join(f"--{name}" + " 1" * 5 for name in ("pe", "st", "beta")) + " --plot a.png", "25 curves"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(diffusivity_command, monkeypatch, tmp_path, line, cause):
    monkeypatch.chdir(tmp_path)
    status, out, err = diffusivity_command(line)
    assert (status, out, list(tmp_path.iterdir())) == (2, "", []) and cause in err


@given(st.floats(1e-200, 1e200), st.floats(1e-17, 10))
def test_the_printed_interval_contains_the_computed_one(value, relative):
    error = value * relative
    shown, width = map(Decimal, text.with_error(value, error))
    assert abs(shown - Decimal(value)) + Decimal(error) <= width
    assert float(width) <= 1.2 * error + 2e-15 * value


def test_arrays_broadcast():
    results = numerics.diffusivity(np.array([[1e3], [1e4]]), [0, 0.01, 0.001], settling=np.float32(0))
    assert results.value.shape == np.asarray(results).shape == (2, 3) and results.drift.shape == (2, 3, 2)
    assert results[0, 1] == numerics.diffusivity(1000, 0.01, settling=0) and results.error is None
    assert results.value[1, 2] == pytest.approx(2 * S / 100 / Z_10, rel=1e-14)
    assert (f"{results[0, 1]:.3g}", f"{results[0]:.3g}") == ("0.087", "[0.0337 0.087 0.0403]")
    assert numerics.diffusivity([]).value.shape == (0,)
    with pytest.raises(InputError, match=r"at index \[1\]: Pe must be positive"):
        numerics.diffusivity([1, -1])


@given(st.floats(1e-3, 1e12), st.floats(0, 1), st.floats(0, 3))
def test_floats_are_read_as_their_decimals(pe, stokes, beta):
    assume(min(stokes or 1, beta or 1) > 1e-300)
    assert read_point(pe, stokes, beta) == read_point(repr(pe), repr(stokes), repr(beta))


def test_a_result_says_when_it_applies():
    quick, slow = numerics.diffusivity(1000), numerics.diffusivity(1e4, 0.01, 2)
    # Diffusion across a square of side π takes Pe/2.
    assert quick.relaxation_time == pytest.approx(500, rel=0.01) and "relaxation time = 500 a/U" in str(quick)
    assert not quick.warnings and "D applies only after" in slow.warnings[-1]
    assert numerics.diffusivity(1e4, 0.01, 2, settling=-2).relaxation_time == pytest.approx(5000, rel=0.01)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("--pe 2", "--method cell"),
        ("--pe 5 --st 0.4 --beta 0", "--method kramers"),
        ("--pe 5 --st 4 --beta 0", "--method langevin"),
        ("--pe 10 --settling 0.1 --tilt 30", "--method cell"),
        ("--pe 1e9 --settling 1e-3 --method cell", "--method asymptotic"),
        ("--pe 1e11 --st 1e-10 --beta 0 --method kramers", "--method asymptotic"),
        ("--pe 1e13 --method brownian", "--method asymptotic"),
    ],
)
def test_advice_works(diffusivity_command, line, advice):
    assert diffusivity_command(line)[2].strip().endswith(f": use {advice}")
    status, _, err = diffusivity_command(f"{line} {advice} {'--rtol 0.1' * ('asymptotic' not in advice)}")
    assert status == 0 and "--method" not in err


@pytest.mark.parametrize("method", ["asymptotic", "cell", "kramers", "langevin"])
def test_no_method_is_advised_for_trapped_bubbles(diffusivity_command, method):
    err = diffusivity_command(f"--pe 7e10 --st 0.002 --beta 3 --method {method}")[2]
    assert "--method" not in err and "`spread`" in err
