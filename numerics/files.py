"""Write a file so that a reader finds the old contents or the new, never a part."""

import os
import secrets
import shutil
from pathlib import Path

from numerics.errors import InputError


def write_atomically(path: str | os.PathLike[str], contents: str | bytes) -> None:
    """Replace `path` with `contents` (text as UTF-8) and keep its mode, or raise `InputError` and leave it be."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it exists and is not a regular file")
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        with open(draft, "xb") as stream:
            try:
                if target.exists():
                    shutil.copymode(target, draft)
                stream.write(contents.encode() if isinstance(contents, str) else contents)
                stream.flush()
                os.fsync(stream.fileno())
                stream.close()
                os.replace(draft, target)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def require_writable(path: str) -> None:
    """Refuse, before a long computation, a file that could not be written after it."""
    target = os.path.realpath(path)
    if os.path.isdir(target):
        raise InputError(f"cannot write {path!r}: it is a directory")
    if not os.path.isdir(folder := os.path.dirname(target)) or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: its directory does not exist, or is not writable")
