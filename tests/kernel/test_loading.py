"""A user's file: what it imports, how it is encoded, and how it runs from a command, a script or a notebook."""

import os
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

from derive.kernel import DerivationError, verify
from derive.loading import load
from derive.report.command import main

ROOT = Path(__file__).parents[2]
SCRIPTS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
FILE = """
from sympy import Eq, Symbol
from derive.kernel import Derivation, Section, identity
{head}
a = Symbol("a", real=True)
with Section("Test") as section:
    section.claim("1", "A café’s line.", Eq(a + a, {factor} * a), {options})
derivation = Derivation("Test", [section])
"""


@pytest.fixture(autouse=True)
def own_search_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


def write(path, head="", factor="2", options="", encoding="utf-8"):
    path.parent.mkdir(exist_ok=True)
    path.write_text(FILE.format(head=head, factor=factor, options=options), encoding=encoding)
    return path


def python(*arguments, folder, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)


def test_a_file_imports_the_module_beside_it_and_the_current_folder_hides_nothing(tmp_path):
    write(tmp_path / "v2" / "d.py", "from model import factor", "factor")
    (tmp_path / "v2" / "model.py").write_text("factor = 3")
    (tmp_path / "model.py").write_text("factor = 2")
    (tmp_path / "random.py").write_text("raise RuntimeError")
    done = python("-m", "derive.report", "v2/d.py", folder=tmp_path)
    assert (done.returncode, done.stdout.splitlines()[0], done.stderr) == (1, "1: refuted (exact)", "")


def test_two_files_each_get_their_own_module_of_the_same_name(tmp_path):
    for factor in (2, 3):
        write(tmp_path / f"v{factor}" / "d.py", "from rival_model import factor", "factor")
        (tmp_path / f"v{factor}" / "rival_model.py").write_text(f"factor = {factor}")
    assert [load(tmp_path / f"v{n}" / "d.py")["1"].statement.rhs.args[0] for n in (2, 3, 2)] == [2, 3, 2]


def test_every_console_script_names_a_command(capsys):
    assert len(SCRIPTS) == 4
    for target in SCRIPTS.values():
        module, _, function = target.partition(":")
        assert getattr(import_module(module), function)(["--help"]) == 0
        assert "usage" in capsys.readouterr().out


@pytest.mark.slow
def test_a_console_script_spawns_beside_files_that_are_named_like_modules(tmp_path):
    module, _, function = SCRIPTS["derive-report"].partition(":")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "script").write_text(f"import sys\nfrom {module} import {function}\nsys.exit({function}())")
    head = "import mpmath, threading\nmpmath.mp.dps = 33\nlock = threading.Lock()"
    write(
        tmp_path / "derive.py",
        head,
        options="check=lambda s, _: lock.acquire() and mpmath.mp.dps == 33 and identity(s)",
    )
    for name in ("random.py", "statistics.py", "numerics.py"):
        (tmp_path / name).write_text("raise RuntimeError")
    done = python("bin/script", "derive.py", folder=tmp_path, DERIVE_START_METHOD="spawn")
    assert (done.returncode, done.stderr) == (0, "")
    assert "1 line: 1 holds" in done.stdout


def test_a_notebook_or_an_unguarded_script_can_spawn(tmp_path):
    head = "print('ran')\ndef own(statement, given):\n    return identity(statement)"
    cell = FILE.format(head=head, factor=2, options="check=own")
    cell += "from derive.kernel import verify\nprint(verify(derivation)['1'].verdict)"
    done = python("-c", cell, folder=tmp_path, DERIVE_START_METHOD="spawn")
    assert (done.stdout.split(), done.stderr) == (["ran", "holds"], "")


@pytest.mark.slow
def test_pytest_can_spawn_on_a_file_that_has_a_module_beside_it(tmp_path):
    write(tmp_path / "v2" / "d.py", "from model import factor", "factor")
    (tmp_path / "v2" / "model.py").write_text("factor = 3")
    (tmp_path / "test_d.py").write_text("from derive.testing import claim_tests\ntest_claim = claim_tests('v2/d.py')")
    done = python("-m", "pytest", "-q", "test_d.py", folder=tmp_path, DERIVE_START_METHOD="spawn")
    assert (done.returncode, "1: refuted (exact)" in done.stdout) == (1, True), done.stdout


@pytest.mark.slow
def test_a_spawned_worker_checks_only_what_the_page_will_show(tmp_path, monkeypatch):
    monkeypatch.setenv("DERIVE_START_METHOD", "spawn")
    derivation = load(write(tmp_path / "d.py", factor="3"))
    write(tmp_path / "d.py", factor="2")
    with pytest.raises(Exception, match="gave other statements"):
        verify(derivation)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "cp1252"])
def test_another_encoding_is_told_to_use_utf8(tmp_path, encoding):
    write(tmp_path / f"lines_{encoding[-2:]}.py", encoding=encoding)
    (tmp_path / "outer.py").write_text(f"from lines_{encoding[-2:]} import derivation")
    for name in (f"lines_{encoding[-2:]}.py", "outer.py"):
        with pytest.raises(DerivationError, match="save it as UTF-8"):
            load(tmp_path / name)


def test_a_byte_order_mark_and_a_declared_encoding_are_read(tmp_path):
    declared = tmp_path / "declared.py"
    declared.write_bytes(b"# coding: cp1252" + write(declared, encoding="cp1252").read_bytes())
    for path in (declared, write(tmp_path / "marked.py", encoding="utf-8-sig")):
        assert load(path)["1"].sentence == "A café’s line."


@pytest.mark.parametrize("seconds", ["float('inf')", "10**7", "None", "0", "-1", "float('nan')", "'5'"])
def test_a_senseless_time_limit_names_its_line(tmp_path, seconds, capsys):
    assert main([str(write(tmp_path / "d.py", options=f"seconds={seconds}"))]) == 2
    assert "d.py, line 7: claim '1': seconds must be" in capsys.readouterr().err


@pytest.mark.parametrize("head", ["raise SystemExit(1)", "raise GeneratorExit", "def f(): f()\nf()"])
def test_a_crash_is_never_taken_for_a_refutation(tmp_path, head, capsys):
    for module in ("derive.report.command", "derive.mutate"):
        assert import_module(module).main([str(write(tmp_path / "d.py", head))]) == 2
        assert "d.py, line 4" in capsys.readouterr().err
