"""Checkpoints: interruptions, kills, damage, and files that earlier releases wrote."""

import errno
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from numerics.errors import InputError
from numerics.flow import Flow
from numerics.simulation import run, simulate, waves
from numerics.simulation.checkpoint import Checkpoint
from numerics.simulation.estimate import estimate
from numerics.simulation.model import read_model

RUN = {"pe": 30, "st": 0.1, "settling": (0.1, -0.2), "dynamics": "langevin", "rtol": 0.04, "seed": 3}
# Written by version 0.1.0 in the middle of a tally of STORED_RUN. It must never be written again.
STORED = Path(__file__).with_name("format-1.checkpoint")
STORED_RUN = {"pe": 100, "st": 0.1, "beta": 0, "dynamics": "langevin", "rtol": 0.04, "seed": 7}


@pytest.fixture(scope="module")
def unbroken():
    return simulate(**RUN)


@pytest.fixture(scope="module")
def contents(tmp_path_factory):
    path = tmp_path_factory.mktemp("finished") / "run"
    simulate(**RUN, checkpoint=path)
    return path.read_bytes()


def interrupt(_):
    raise KeyboardInterrupt


def test_a_run_interrupted_again_and_again_ends_as_an_unbroken_one(tmp_path, unbroken):
    path, reached = tmp_path / "run", [0]

    def interrupt_now_and_then(running):
        assert running.particle_steps > reached[-1]
        if running.particle_steps > 2 * reached[-1]:
            reached.append(running.particle_steps)
            interrupt(running)

    found = None
    while found is None:
        try:
            found = simulate(**RUN, checkpoint=path, threads=len(reached), progress=interrupt_now_and_then)
        except KeyboardInterrupt:
            assert path.exists()
    assert len(reached) > 4
    assert found == unbroken
    assert [file.name for file in tmp_path.iterdir()] == ["run"]


def test_a_run_killed_outright_resumes_to_the_same_answer(tmp_path, unbroken):
    script = f"""
import sys
from numerics.simulation import run
run.SAVE_SECONDS, run._SAVING_SHARE = 0, float("inf")
def wait_to_be_killed(running):
    if running.particle_steps > 1e5:
        print(running.particle_steps, flush=True)
        sys.stdin.read()
run.simulate(**{RUN!r}, checkpoint=sys.argv[1], progress=wait_to_be_killed)
"""
    path, seen = tmp_path / "run", []
    with subprocess.Popen([sys.executable, "-c", script, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        reached = int(child.stdout.readline())
        child.kill()
    assert simulate(**RUN, checkpoint=path, progress=seen.append) == unbroken
    assert all(running.particle_steps > reached for running in seen)


def test_a_finished_checkpoint_gives_its_answer_with_no_further_step(tmp_path, contents, unbroken):
    (path := tmp_path / "run").write_bytes(contents)
    assert simulate(**RUN, checkpoint=path, progress=pytest.fail) == unbroken


def test_a_disk_that_fills_in_mid_run_leaves_the_last_checkpoint_whole_and_private(tmp_path, monkeypatch, unbroken):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "run"
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"cannot write .*No space left"):
        simulate(**RUN, checkpoint=path, progress=lambda _: patch.setattr(os, "fsync", full))
    path.chmod(0o600)
    mode = path.stat().st_mode
    assert simulate(**RUN, checkpoint=path) == unbroken
    assert (list(tmp_path.iterdir()), path.stat().st_mode) == ([path], mode)


def signed(body):
    return body + hashlib.sha256(body).digest()


DAMAGE = {
    "empty": (lambda good: b"", "not a checkpoint"),
    "another file": (lambda good: b"pe,st\n1,2\n", "not a checkpoint"),
    "cut short": (lambda good: good[:-1000], "damaged"),
    "lengthened": (lambda good: good + b"\n", "damaged"),
    "one bit": (lambda good: good[:5000] + bytes([good[5000] ^ 1]) + good[5001:], "damaged"),
    "edited": (lambda good: good.replace(b'"seed": 3', b'"seed": 4'), "damaged"),
    "no plan": (lambda good: signed(good[:-32].replace(b'"plan"', b'"scheme"')), "damaged"),
    "bad step": (lambda good: signed(good[:-32].replace(b'"step": ', b'"step": -')), "damaged"),
    "too few blocks": (lambda good: signed(good[:-32].replace(b'"blocks": 4', b'"blocks": 8')), "damaged"),
    "later format": (lambda good: good.replace(b"checkpoint 2\n", b"checkpoint 99\n"), "format 99"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_checkpoint_is_refused_and_left_untouched(tmp_path, contents, damage):
    spoil, cause = DAMAGE[damage]
    (path := tmp_path / "run").write_bytes(spoil(contents))
    with pytest.raises(InputError, match=cause):
        simulate(**RUN, checkpoint=path)
    assert path.read_bytes() == spoil(contents)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("pe", 31),
        ("st", 0.11),
        ("beta", 1),
        ("dynamics", "brownian"),
        ("rtol", 0.05),
        ("seed", 4),
        ("settling", (0, -0.1)),
        ("flow", "1.000001 sin x sin y"),
        ("flow", "sin x sin y + 0.000001 sin 2x"),
    ],
)
def test_the_checkpoint_of_another_run_is_refused_and_left_untouched(tmp_path, contents, name, value):
    (path := tmp_path / "run").write_bytes(contents)
    with pytest.raises(InputError, match=f"belongs to a run with (another )?{name}"):
        simulate(**{**RUN, name: value}, checkpoint=path)
    assert path.read_bytes() == contents


def test_a_place_that_cannot_hold_a_checkpoint_is_refused_before_any_work(tmp_path):
    for path, cause in ((tmp_path, "not a regular file"), (tmp_path / "missing" / "run", "cannot write")):
        with pytest.raises(InputError, match=cause):
            simulate(**RUN, checkpoint=path, progress=pytest.fail)


def test_a_flow_that_another_processor_rounds_differently_is_the_same_flow():
    modes = Flow("sin x sin y + 0.3 cos(x + 2y + 1)").modes
    rounded = [(kx, ky, cos * (1 + 3e-16) + 1e-17, sin) for kx, ky, cos, sin in reversed(modes)]
    assert waves.same_flow([*rounded, (1, 0, 1.5e-8, 0)], modes)


def test_a_stored_checkpoint_of_format_1_keeps_its_meaning():
    assert hashlib.sha256(STORED.read_bytes()).hexdigest().startswith("edaca694145f3c4b")
    model = read_model(100, 0.1, 0, None, "langevin")
    plan, blocks = Checkpoint(STORED, model, rtol=0.04, seed=7).load()
    assert plan.spent == 2246272
    assert estimate(model, plan, blocks).value == pytest.approx(0.275986638976, rel=1e-9)


def test_a_stored_checkpoint_of_format_1_resumes_whatever_plan_this_release_would_choose(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "first_plan", pytest.fail)
    path, seen = shutil.copy(STORED, tmp_path), []
    found = simulate(**STORED_RUN, checkpoint=path, progress=seen.append)
    assert seen[0].particle_steps > 2246272
    # The value is that of the Langevin model's cell problem, in Fourier modes and Hermite polynomials.
    assert found.value == pytest.approx(0.275263591, abs=2 * found.error)
    assert abs(found.tensor[0][1]) < 2 * found.tensor_error[0][1] < 0.5 * found.value
    assert np.all(np.abs(found.drift) < 2 * np.array(found.drift_error))
    assert Path(path).read_bytes().startswith(b"inertial-dispersion checkpoint 2\n")
    assert simulate(**STORED_RUN, checkpoint=path, progress=pytest.fail) == found
