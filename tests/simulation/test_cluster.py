"""The same blocks on Dask. Every socket here is on the loopback interface, and is opened by these tests."""

import re
import socket
import subprocess
import sys
import threading

import pytest

from numerics.errors import AccuracyError, InputError
from numerics.simulation import cluster as remote
from numerics.simulation import simulate

RUN = {"pe": 30, "st": 0.1, "beta": 0, "rtol": 0.02, "seed": 3}


def local_cluster(count, processes):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        n_workers=count,
        threads_per_worker=1,
        processes=processes,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
    )


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_in_mid_run_gives_the_answer_of_one_thread(monkeypatch):
    distributed = pytest.importorskip("distributed")
    expected, wait, rounds, lost = simulate(**RUN, threads=1), distributed.wait, [], []
    with local_cluster(2, processes=True) as cluster:
        cluster.wait_for_workers(2)

        def lose_a_worker_with_its_results(futures, **options):
            wait(futures, **options)
            rounds.append(futures)
            if len(rounds) == 2:
                holders = {address for held in futures[0].client.who_has(futures).values() for address in held}
                victim = next(nanny for nanny in cluster.workers.values() if nanny.worker_address in holders)
                lost.append(victim.worker_address)
                pytest.importorskip("psutil").Process(victim.pid).kill()

        monkeypatch.setattr(distributed, "wait", lose_a_worker_with_its_results)
        assert simulate(**RUN, scheduler=cluster.scheduler_address) == expected
        assert lost[0] not in cluster.scheduler.workers
    assert len(rounds) > 2


@pytest.mark.slow
def test_a_cluster_with_no_worker_is_given_up_and_the_run_goes_on_elsewhere(tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "NO_WORKER_SECONDS", 0.1)
    with local_cluster(0, processes=False) as cluster, pytest.raises(AccuracyError, match="no worker"):
        simulate(**RUN, scheduler=cluster.scheduler_address, checkpoint=tmp_path / "run")
    assert simulate(**RUN, checkpoint=tmp_path / "run") == simulate(**RUN)


def test_a_cluster_gives_the_answer_of_one_thread_unless_a_worker_has_another_release(monkeypatch):
    def release_by_thread():
        return "ours" if threading.current_thread() is threading.main_thread() else "theirs"

    with local_cluster(1, processes=False) as cluster:
        assert simulate(**RUN, scheduler=cluster.scheduler_address) == simulate(**RUN, threads=1)
        monkeypatch.setattr(remote, "release", release_by_thread)
        with pytest.raises(InputError, match=r"^a worker of the cluster has another release[^\n]*$"):
            simulate(**RUN, scheduler=cluster.scheduler_address)


SERVER = """
import sys, distributed
sys.modules["numerics"] = eval(sys.argv[1])
with distributed.LocalCluster(
    n_workers=1, processes=False, host="127.0.0.1", protocol="tcp://", dashboard_address="127.0.0.1:0",
    scheduler_kwargs={"dashboard": False}, silence_logs=50,
) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""
CLIENT = f"""
import os, signal, sys
from numerics.errors import AccuracyError, InputError
from numerics.simulation import cluster, simulate
cluster.CONNECT_SECONDS = 3
try:
    simulate(**{RUN}, scheduler=sys.argv[1], progress=lambda _: os.kill(int(sys.argv[2]), signal.SIGTERM))
except (AccuracyError, InputError) as error:
    sys.exit(f"{{type(error).__name__}}: {{error}}")
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("package", "line"),
    [
        ("__import__('numerics')", "AccuracyError: the connection to the Dask scheduler at .* was lost"),
        ("None", "InputError: a worker of the cluster has another release of this package, or none.*"),
    ],
    ids=["a lost scheduler", "a cluster without the package"],
)
def test_a_failure_of_the_cluster_is_one_line_on_the_terminal(package, line):
    pytest.importorskip("distributed")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", SERVER, package], **pipes) as server:
        command = [sys.executable, "-c", CLIENT, server.stdout.readline().strip(), str(server.pid)]
        printed = subprocess.run(command, capture_output=True, text=True, timeout=120).stderr
        server.kill()
    assert re.fullmatch(line + "\n", printed), printed


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(remote, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        for protocol in ("tcp", "unknown"):
            with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at .*{address}"):
                simulate(**RUN, scheduler=f"{protocol}://{address}")


@pytest.mark.parametrize("address", ["", " ", 8786])
def test_what_is_not_an_address_is_refused(address):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="must be an address"):
        simulate(**RUN, scheduler=address)


def test_threads_and_a_scheduler_are_not_taken_together():
    with pytest.raises(InputError, match="not both"):
        simulate(**RUN, threads=2, scheduler="")


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        simulate(**RUN, scheduler="")
