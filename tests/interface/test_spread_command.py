"""`numerics.spread` and its command.

The shear ψ = sin y has a closed form. Along it, a passive particle's velocity has the covariance exp(−t/Pe)/2.
"""

import csv
import json
import shlex

import numpy as np
import pytest

import numerics
from numerics.cli import main
from numerics.dispersion import cloud_files

BUBBLE = (
    "--radius 20um --particle-density 0kg/m3 --fluid-density 1g/cm3 --viscosity 1cP --speed 5cm/s --cell-size 4cm "
    "--temperature 20C --rtol 0.1"
)


def shear_variance(time, pe):
    return np.transpose([2 * time / pe + pe * (time + pe * np.expm1(-time / pe)), 2 * time / pe])


@pytest.fixture
def command(capsys):
    return lambda line, *more: (main(["spread", *shlex.split(line), *map(str, more)]), *capsys.readouterr())


def test_a_dye_in_a_shear_in_si_units(command, tmp_path):
    line = "--diffusivity 2e-7 m2/s --speed 1 mm/s --cell-size 4pi mm --flow 'sin y' --time 0.5 min --rtol 0.1 --json"
    status, out, err = command(line, "--csv", tmp_path / "a.csv")
    records = list(map(json.loads, out.splitlines()))
    found = {name: np.array([record[name] for record in records]) for name in records[0]}
    assert (status, err, found["time"].tolist()) == (0, "", list(range(3, 31, 3)))
    # a = 2 mm, a/U = 2 s and Pe = 10, where D is 1/Pe + Pe/2 along the shear.
    assert (abs(found["variance"] - 4e-6 * shear_variance(found["time"] / 2, 10)) < 2 * found["variance_error"]).all()
    assert (abs(found["mean"]) < 2 * found["mean_error"]).all()
    assert found["long_time_variance"][-1] == pytest.approx([2 * 5.1 * 2e-6 * 30, 2 * 2e-7 * 30], rel=1e-3)
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8").splitlines()))
    assert [float(row["variance_y"]) for row in rows] == found["variance"][:, 1].tolist()


def test_a_passive_cloud_drifts_at_its_terminal_velocity():
    cloud = numerics.spread(1e10, time=[4, 2], settling=0.5, tilt=30, rtol=0.1)
    assert (abs(cloud.mean - np.outer([2, 4], [0.25, -(0.75**0.5) / 2])) < 2 * cloud.mean_error).all()
    assert cloud.long_time_variance is None and "2Dt is left out" in str(cloud)


def test_the_figure_holds_the_variance_beside_its_law():
    cloud = numerics.spread(1e6, time=3, rtol=0.1)
    lines = {line.get_label(): line.get_ydata() for line in cloud_files.figure(cloud).axes[0].lines}
    assert lines["2Dt"] == pytest.approx(2 * 1.06548141e-3 * cloud.time)
    assert any(np.array_equal(heights, cloud.variance[:, 1]) for heights in lines.values())


def test_bubbles_in_a_horizontal_layer(command, tmp_path):
    status, out, err = command(f"{BUBBLE} --plane horizontal --time 0.5 s", "--plot", tmp_path / "a.png")
    assert (status, err) == (0, "") and (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert "rising speed in still fluid = 0.0008717 m/s, or 0.00044 m out of the plane" in out


def test_the_model_follows_the_stokes_number():
    assert [numerics.spread(100, st, time=[1, 2], rtol=0.1).method for st in (1e-4, 2)] == ["brownian", "langevin"]
    assert numerics.spread(100, 0.005, settling=100, time=[1, 2], rtol=0.1).method == "langevin"
    assert "--method langevin" in numerics.spread(1e6, 0.4, time=1, rtol=0.1, method="brownian").warnings[0]


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("--pe 100", 2, "--time"),
        ("--pe 100 --time 0", 2, "above 0"),
        ("--pe 100 --time 10 min", 2, "units of a/U"),
        ("--pe 100 200 --time 1", 2, "--pe takes one value"),
        ("--pe 100 --time 1 --plot a.txt", 2, ".png"),
        (f"{BUBBLE} --time 10", 2, "has no unit"),
        (f"{BUBBLE} --time 1 h 30 min", 2, "use one unit"),
        (f"{BUBBLE} --time 1 year", 3, "hours)"),
    ],
)
def test_refusals(command, line, status, cause):
    found, out, err = command(line)
    assert (found, out, err.count("\n")) == (status, "", 1) and cause in err
