"""The kernel in other surroundings: a full disk, a forked or spawned process, a plainer processor."""

import json
import multiprocessing
import os
import subprocess
import sys
import threading

import pytest

from numerics.simulation import kernel, lanes, simulate, spread, trajectories

SCRIPT = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
from numerics.simulation import simulate
found = simulate(10, 0.1, 0, dynamics="langevin", rtol=0.1)
others = ("numerics.cell", "numerics.kramers", "numerics.normalisation", "derive")
print(json.dumps([found.value, [name for name in sys.modules if name.startswith(others)]]))
"""


def test_a_run_needs_no_room_on_disk_and_loads_nothing_of_the_derivation(tmp_path):
    """No file may grow by a byte, as on a full disk."""
    pytest.importorskip("resource")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    value, loaded = json.loads(subprocess.check_output([sys.executable, "-B", "-c", SCRIPT], env=environment))
    assert value == simulate(10, 0.1, 0, dynamics="langevin", rtol=0.1).value
    assert loaded == []


def test_a_generic_processor_gives_the_same_paths(monkeypatch):
    def end():
        return trajectories(10, 0.1, 0, start=[1, 2], duration=2, dynamics="langevin")[-1]

    here = end()
    monkeypatch.setattr(lanes, "processor", lambda: ("", ""))
    monkeypatch.setattr(kernel, "compiled", kernel.compiled.__wrapped__)
    assert end() == pytest.approx(here, abs=1e-11)


@pytest.mark.parametrize("start", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
def test_a_run_leaves_no_thread_and_a_new_process_repeats_it(start):
    before, options = set(threading.enumerate()), {"rtol": 0.1, "threads": 2}
    found, cloud = simulate(10, **options), spread(10, times=1, **options)
    assert set(threading.enumerate()) <= before
    with multiprocessing.get_context(start).Pool(1) as pool:
        assert pool.apply_async(simulate, (10,), options).get(timeout=120) == found
        assert (pool.apply_async(spread, (10,), options | {"times": 1}).get(timeout=120).mean == cloud.mean).all()
