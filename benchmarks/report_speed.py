"""The default report beside that of commit 1e24ad0, on two cores, each with no compiled code on disk.

Run it in a clone, on a quiet machine. Memory is the peak of the sum over all the report's processes, which counts the
pages that they share more than once. With --jobs it lists instead where this tree's CPU time goes.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
PEER, PACKAGES = "1e24ad0", ("derive", "numerics")
TARGET_RATIO, TARGET_GB = 0.55, 2


def unpack_peer(folder):
    subprocess.run(["git", "archive", "-o", folder / "peer.zip", PEER, *PACKAGES], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "peer.zip", folder)


def copy_ours(folder):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))


def resident(process):
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0


def timed_report(fill):
    """Wall seconds, CPU seconds and gigabytes, for the tree that `fill` puts in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        fill(Path(folder))
        environment = os.environ | {"PYTHONPATH": folder, "NUMBA_CACHE_DIR": os.path.join(folder, "compiled")}
        before, peak = os.times(), 0
        run = psutil.Popen([sys.executable, "-m", "derive.report"], cwd=folder, env=environment, stdout=sys.stderr)
        while run.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(map(resident, [run, *run.children(recursive=True)])))
            time.sleep(0.2)
        after = os.times()
    if run.returncode:
        sys.exit(f"the report ended with status {run.returncode}, so its time means nothing")
    return after.elapsed - before.elapsed, sum(after[2:4]) - sum(before[2:4]), peak / 1e9


def compare(rounds):
    trees = {PEER: unpack_peer, "this tree": copy_ours}
    runs = [{name: timed_report(fill) for name, fill in trees.items()} for _ in range(rounds)]
    best = {name: min(run[name] for run in runs) for name in trees}
    print(f"{'':10} {'wall, s':>8} {'CPU, s':>8} {'GB':>6}")
    for name, (wall, cpu, memory) in best.items():
        print(f"{name:10} {wall:8.1f} {cpu:8.1f} {memory:6.2f}")
    wall, cpu, _ = (ours / theirs for ours, theirs in zip(best["this tree"], best[PEER], strict=True))
    print(f"{'ratio':10} {wall:8.2f} {cpu:8.2f}")
    print(f"{'target':10} {TARGET_RATIO:8.2f} {'':8} {TARGET_GB:6.2f}")


def cpu_of(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def list_jobs():
    """Shared evidence, imports and compilation count against the job that first needs them."""
    from derive.kernel.runner import Checks
    from derive.kernel.workers import Failure, Job, run_all
    from derive.loading import load
    from derive.report.exhibits import drawing_jobs

    derivation = load()
    exhibits = derivation.exhibits()
    jobs = Checks(derivation).jobs | drawing_jobs(derivation, exhibits, full=False)
    titles = dict(enumerate(item.title for item in (*exhibits.widgets, *exhibits.plates)))
    parts = {claim.id: section.title for section in derivation.sections for claim in section.claims}
    by_part, by_job = Counter(), Counter()
    for key, cpu in run_all({key: Job(partial(cpu_of, job.work), job.seconds) for key, job in jobs.items()}).items():
        if isinstance(cpu, Failure):
            print(f"{key} failed: {cpu.reason}")
            continue
        by_part[parts.get(key, "Figures")] += cpu
        by_job[titles.get(key, key)] = cpu
    for name, cpu in [*by_part.items(), ("in all\n", by_part.total()), *by_job.most_common(40)]:
        print(f"{cpu:7.1f}  {name}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--rounds", type=int, default=1, help="alternate this many times, and keep each tree's quickest"
    )
    parser.add_argument(
        "--jobs", action="store_true", help="list the CPU seconds of each section and the costliest jobs"
    )
    arguments = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    if arguments.jobs:
        with tempfile.TemporaryDirectory() as compiled:
            os.environ["NUMBA_CACHE_DIR"] = compiled
            list_jobs()
    else:
        compare(arguments.rounds)
