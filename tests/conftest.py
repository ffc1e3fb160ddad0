import subprocess
import sys

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def make_report():
    """Run the report's command as a user would, from inside an empty folder."""

    def make(folder, *arguments):
        folder.mkdir(exist_ok=True)
        command = [sys.executable, "-m", "derive.report", "--out", ".", *arguments]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert (folder / "derivation.json").exists(), done.stderr
        return folder

    return make


@pytest.fixture(scope="session")
def fresh_report(make_report, tmp_path_factory, worker_id):
    """The folder of one default report, made once however many processes run the tests."""
    shared = tmp_path_factory.getbasetemp()
    folder = (shared if worker_id == "master" else shared.parent) / "fresh-report"
    with FileLock(folder.with_suffix(".lock")):
        return folder if (folder / "derivation.json").exists() else make_report(folder)
