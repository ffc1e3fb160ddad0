"""What a command keeps when memory runs out, when it is stopped, and when its output is narrow or closed."""

import csv
import errno
import io
import json
import os
import signal
import stat
import subprocess
import sys

import pytest

from numerics.cli import main
from numerics.dispersion import formula
from numerics.files import write_atomically

posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals, modes and the C library")
# The solver prints as SuperLU does and fails at the second point, and the system kills it at the fourth.
SHORT_OF_MEMORY = """
import ctypes, os, sys, time, types
def solve_cell(pe, *_, **__):
    time.sleep(0.1)
    if pe == 2:
        ctypes.CDLL(None).printf(b"Not enough memory to perform factorization.\\n")
        raise MemoryError
    if pe == 4:
        os.kill(os.getpid(), 9)
    return types.SimpleNamespace(value=pe, error=1e-9, tensor=[[pe, 0], [0, pe]], drift=[0, 0])
sys.modules["numerics.cell"] = types.SimpleNamespace(solve_cell=solve_cell)
os.fsync = lambda _: None
from numerics.cli import main
main(sys.argv[1:])
"""


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


@posix
def test_a_sweep_outlives_a_lack_of_memory(tmp_path):
    words = ["diffusivity", "--pe", "1", "2", "3", "4", "--method", "cell", "--json", "--csv", tmp_path / "a.csv"]
    done = subprocess.run([sys.executable, "-c", SHORT_OF_MEMORY, *words], capture_output=True, text=True)
    assert done.returncode == -9 and done.stderr.endswith("the method cell ran out of memory\n")
    assert [json.loads(line)["value"] for line in done.stdout.splitlines()] == [1, None, 3]
    assert rows(tmp_path / "a.csv")[0]["value"] == "1.0"


@posix
def test_sigterm_keeps_the_points_that_were_done(diffusivity_command, monkeypatch, tmp_path):
    evaluate, handler = formula.evaluate, signal.getsignal(signal.SIGTERM)
    stopped = lambda point, flow: signal.raise_signal(signal.SIGTERM) if point.pe > 250 else evaluate(point, flow)  # noqa: E731
    monkeypatch.setattr(formula, "evaluate", stopped)
    status, _, err = diffusivity_command("--pe 100 200 300", "--csv", tmp_path / "a.csv")
    assert (status, err, signal.getsignal(signal.SIGTERM)) == (143, "terminated\n", handler)
    assert [row["pe"] for row in rows(tmp_path / "a.csv")] == ["100.0", "200.0"]


def test_a_closed_pipe_keeps_the_points_that_were_done(tmp_path):
    words = ["diffusivity", "--pe", *map(str, range(100, 3000)), "--json", "--csv", tmp_path / "a.csv"]
    with subprocess.Popen([sys.executable, "-m", "numerics", *words], stdout=-1, stderr=-1) as process:
        seen = [json.loads(process.stdout.readline())["value"] for _ in range(3)]
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
    assert [float(row["value"]) for row in rows(tmp_path / "a.csv")[:3]] == seen


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(tmp_path, mode):
    (file := tmp_path / "a").touch()
    file.chmod(mode)
    write_atomically(file, "new")
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("new", mode)


@pytest.mark.parametrize(("encoding", "area"), [("cp1252", "m²/s"), ("ascii", "m^2/s")])
def test_letters_that_a_stream_lacks_are_spelled(monkeypatch, encoding, area):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    main(["diffusivity", "--pe", "1000", "2000", "--beta", "1.5"])
    main(["diffusivity", "--diffusivity", "1e-9m2/s", "--speed", "1cm/s", "--cell-size", "1cm"])
    for words in (["constant"], ["diffusivity", "--help"], ["spread", "--help"], ["flow", "--help"], ["z", "--help"]):
        main(words)
    heading, row, *rest = (out := stream.buffer.getvalue().decode(encoding)).splitlines()
    assert heading.split()[:4] == ["Pe", "St", "beta", "alpha"] and "\\u" not in out
    assert heading.index("beta") + 4 == row.index("1.5") + 3 and heading.index("D") == row.index("0.03")
    assert any(line.startswith("D ~ ") and line.endswith(area) for line in rest)


def test_a_full_disk_costs_only_the_cache_of_compiled_code(monkeypatch, tmp_path):
    import numba

    from numerics.flow import kernels

    def full(*_):
        attempts.append(1)
        raise OSError(errno.ENOSPC, "No space left on device")

    attempts = []
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "save", full)
    assert kernels._compiled(lambda number: number + 1)(1) == 2 and attempts
