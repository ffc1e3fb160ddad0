"""`python -m numerics flow`, and `z --flow`."""

import json

import pytest

from numerics.cli import main

SECOND = "3/4 sin x sin y + 1/4 sin(3x) sin(3y)"
TRAPS = "sin x sin y + 0.7 sin 2x sin 3y"


@pytest.fixture
def run(capsys):
    return lambda *words: (main(words), *capsys.readouterr())


@pytest.mark.parametrize(
    ("psi", "phrases"),
    [
        (SECOND, ["period: 32", "degenerate inflection", "0.513655", "not trapped"]),
        (TRAPS, ["are trapped", "Z(α) > 1 for α > "]),
        ("-sin y", ["on a curve of stagnation points", "Cells in one period: 0", "--method cell"]),
    ],
)
def test_the_listing(run, psi, phrases):
    status, out, err = run("flow", psi)
    assert (status, err) == (0, "")
    assert all(phrase in out for phrase in phrases)


def test_json(run):
    record = json.loads(run("flow", "sin x sin y", "--json")[1])
    assert list(record) == ["flow", "cellular", "stagnation_points", "cells", "trapping"]
    assert record["stagnation_points"][0] == {"x": 0, "y": 0, "psi": 0, "kind": "saddle", "degenerate": False}
    assert record["cells"][0]["circulation"] == pytest.approx(8)
    assert (record["cellular"], record["trapping"]["trapped"]) == (True, False)
    assert json.loads(run("flow", "sin y", "--json")[1])["trapping"] is None


@pytest.mark.parametrize(("psi", "name", "opening"), [(TRAPS, "flow.png", b"\x89PNG"), ("sin y", "flow.svg", b"<?xml")])
def test_plot(run, tmp_path, psi, name, opening):
    assert run("flow", psi, "--plot", str(tmp_path / name))[0] == 0
    assert (tmp_path / name).read_bytes().startswith(opening)


@pytest.mark.parametrize(
    ("words", "expected", "cause"),
    [
        (("flow", "x y"), 2, "periodic"),
        (("flow", "sin x sin y", "--plot", "flow.bmp"), 2, ".png, .svg or .pdf"),
        (("z", "1", "--flow", "sin y"), 2, "--method cell"),
        (("z", "1", "--flow", SECOND, "--digits", "30"), 3, "established"),
    ],
)
def test_a_refusal_is_one_line(run, words, expected, cause):
    status, out, err = run(*words)
    assert (status, out, err.count("\n")) == (expected, "", 1)
    assert cause in err
