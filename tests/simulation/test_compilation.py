"""The kernel in other surroundings: a read-only install, a forked process, a plainer processor."""

import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import numerics
from numerics.simulation import simulate, trajectories

SCRIPT = """
import json, sys
from numerics.simulation import kernel, trajectories
path = trajectories(10, 0.1, 0, start=[1, 2], duration=2, dynamics="langevin")
loaded = [name for name in sys.modules if name.startswith(("numerics.cell", "numerics.normalisation", "derive"))]
hits = sum(kernel._steps.stats.cache_hits.values())
print(json.dumps({"end": path[-1, 0].tolist(), "file": kernel.__file__, "hits": hits, "loaded": loaded}))
"""


@pytest.fixture
def read_only_install(tmp_path):
    """A copy of the package where no cache folder can be made, even by the superuser: a file has its name."""
    ignore = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(Path(numerics.__file__).parent, tmp_path / "numerics", ignore=ignore)
    (package / "simulation" / "__pycache__").touch()

    def run(home, **settings):
        homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(home))
        environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        command = [sys.executable, "-c", SCRIPT]
        found = json.loads(subprocess.check_output(command, cwd=tmp_path, env=environment | homes | settings))
        assert Path(found["file"]).is_relative_to(package)
        here = trajectories(10, 0.1, 0, start=[1, 2], duration=2, dynamics="langevin")[-1, 0]
        assert np.array(found["end"]) == pytest.approx(here, abs=1e-11)
        return found

    return run


def test_a_read_only_install_caches_in_the_home_folder_and_loads_nothing_of_the_derivation(read_only_install, tmp_path):
    first, second = (read_only_install(tmp_path / "home") for _ in range(2))
    assert (first["hits"], second["hits"]) == (0, 1)
    assert first["loaded"] == []


def test_with_nowhere_to_cache_and_a_generic_processor_the_paths_are_the_same(read_only_install, tmp_path):
    (tmp_path / "home").touch()
    assert read_only_install(tmp_path / "home", NUMBA_CPU_NAME="generic")["hits"] == 0


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="there is no fork here")
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
def test_a_run_leaves_no_thread_and_a_forked_process_repeats_it():
    before = set(threading.enumerate())
    found = simulate(10, rtol=0.05, threads=2)
    assert set(threading.enumerate()) <= before
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(simulate, (10,), {"rtol": 0.05, "threads": 2}).get(timeout=120) == found
