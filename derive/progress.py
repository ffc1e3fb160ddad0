"""A progress bar on standard error, drawn only on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int, str], None]]:
    """Yields `progress(done, total, name)`."""
    tqdm.monitor_interval = 0  # no thread of its own, since workers are forked while the bar is open
    with tqdm(desc=label, disable=None, leave=False, unit="", bar_format="{l_bar}{bar}{r_bar}") as bar:

        def progress(done: int, total: int, name: str) -> None:
            bar.total, bar.n = total, done
            bar.set_postfix_str(name)

        yield progress
