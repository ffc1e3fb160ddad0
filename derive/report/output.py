"""Write the page and the ledger: both, or neither."""

import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from numerics.errors import InputError

PAGE, LEDGER = "derivation.html", "derivation.json"


def writable_folder(name: str) -> Path:
    """Make the folder now, so that a bad one is refused before the checks are run."""
    folder = Path(name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to {name}: {cause}") from error
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"cannot write to {name}: permission denied")
    for path in (folder / PAGE, folder / LEDGER):
        if path.exists() and not path.is_file():
            raise InputError(f"cannot write {path}: it exists and is not a regular file")
    return folder


def write_report(folder: Path, page: str, ledger: str) -> None:
    """Both files are written in full before either is put in place. If the second cannot be, the first is undone."""
    targets = [Path(os.path.realpath(folder / name)) for name in (PAGE, LEDGER)]
    try:
        with _signals_held(), ExitStack() as stack:
            drafts = [_draft(target, text, stack) for target, text in zip(targets, (page, ledger), strict=True)]
            former = drafts[0].with_name("former")
            if targets[0].exists():
                shutil.copy2(targets[0], former)
            os.replace(drafts[0], targets[0])
            try:
                os.replace(drafts[1], targets[1])
            except BaseException:
                if former.exists():
                    os.replace(former, targets[0])
                else:
                    targets[0].unlink()
                raise
    except OSError as error:
        raise InputError(f"cannot write the report to {folder}: {error.strerror or error}") from error


def _draft(target: Path, text: str, stack: ExitStack) -> Path:
    draft = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=".draft-", dir=target.parent)), target.name)
    with open(draft, "wb") as stream:
        stream.write(text.encode(errors="replace"))
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        shutil.copymode(target, draft)
    return draft


@contextmanager
def _signals_held() -> Iterator[None]:
    """Ctrl-C, or a request to end, takes effect afterwards."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
