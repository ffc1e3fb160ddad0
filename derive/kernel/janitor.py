"""Clean up after a run, however it ends.

A process that is killed cannot tidy up, and a worker inside a long C call cannot notice that its parent has gone. So
this file also runs as a small process of its own. It reads the workers' ids from a pipe, and when the pipe closes
unannounced, it ends those workers and removes the run's folder.
"""

import os
import signal
import sys
from contextlib import suppress


class Janitor:
    """Owns a temporary folder, and watches over worker processes."""

    def __init__(self) -> None:
        import subprocess
        import tempfile

        self.folder = tempfile.mkdtemp(prefix="derive-")
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__, self.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,
        )

    def toggle(self, pid: int) -> None:
        """Call it when a worker has started, and again when it has ended."""
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.write(b"%d\n" % pid)

    def let_go(self) -> None:
        """Close the pipe. A forked worker must, or the janitor would take it for the parent."""
        assert self._process.stdin is not None
        self._process.stdin.close()

    def dismiss(self) -> None:
        import shutil

        shutil.rmtree(self.folder, ignore_errors=True)
        self._process.kill()
        self._process.wait()
        self.let_go()


def end_family(pid: int) -> None:
    """Kill a worker and every process that it started."""
    import psutil

    family = []
    with suppress(psutil.Error):
        family = [psutil.Process(pid)]
        family += family[0].children(recursive=True)
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)  # this also reaches those whose own parent has died
    for process in family:
        with suppress(psutil.Error):
            process.kill()


def _watch(folder: str) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    running: set[int] = set()
    for line in sys.stdin:
        running ^= {int(line)}
    for pid in running:
        end_family(pid)
    import shutil

    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _watch(sys.argv[1])
