import subprocess
import sys

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def _report_options(items):
    """The least that serves the tests chosen: the claims picked with -k, the paper's own, or the whole report."""
    from derive.paper import SECTIONS

    readers = [item for item in items if "paper_report" in item.fixturenames]
    if any("whole_report" in item.fixturenames for item in readers):
        return []
    ids = [item.callspec.params["id"] for item in readers if item.originalname == "test_claim"]
    if len(ids) < len(readers):
        ids += [claim.id for section in SECTIONS for claim in section.claims if not claim.only_full]
    return ["--only", *dict.fromkeys(ids)]


@pytest.fixture(scope="session")
def paper_report(request, tmp_path_factory, worker_id):
    """The folder of a report on the paper, made by the command, and only once however many processes run the tests."""
    shared = tmp_path_factory.getbasetemp()
    folder = (shared if worker_id == "master" else shared.parent) / "paper-report"
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "derivation.json").exists():
            folder.mkdir(exist_ok=True)
            command = [sys.executable, "-m", "derive.report", "--out", ".", *_report_options(request.session.items)]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            assert (folder / "derivation.json").exists(), done.stderr
    return folder


@pytest.fixture(scope="session")
def whole_report(paper_report):
    """The same, with our findings and the figures. A test that needs it is a slow one."""
    return paper_report
