"""The page and the ledger are written as a pair."""

import errno
import os
import stat

import pytest

from derive.report.output import LEDGER, PAGE, write_report
from numerics.errors import InputError


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("before", [{}, {PAGE: "old page", LEDGER: "old ledger"}])
def test_a_failure_on_the_second_file_leaves_the_folder_as_it_was(tmp_path, monkeypatch, step, before):
    for name, text in before.items():
        (tmp_path / name).write_text(text)
    real, calls = getattr(os, step), []

    def fail_second(*arguments):
        calls.append(arguments)
        if len(calls) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(os, step, fail_second)
    with pytest.raises(InputError, match="No space left"):
        write_report(tmp_path, "new page", "new ledger")
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_private_report_stays_private(tmp_path):
    (tmp_path / PAGE).touch(mode=0o600)
    write_report(tmp_path, "page", "ledger")
    assert contents(tmp_path) == {PAGE: "page", LEDGER: "ledger"}
    assert stat.S_IMODE((tmp_path / PAGE).stat().st_mode) == 0o600
