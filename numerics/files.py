"""Write a file so that a reader finds the old contents or the new, never a part."""

import os
import secrets
from pathlib import Path

from numerics.errors import InputError


def write_atomically(path: str | os.PathLike[str], contents: str | bytes) -> None:
    """Replace `path` with `contents` (text as UTF-8), or raise `InputError` and leave it as it was."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it exists and is not a regular file")
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        with open(draft, "xb") as stream:
            try:
                stream.write(contents.encode() if isinstance(contents, str) else contents)
                stream.flush()
                os.fsync(stream.fileno())
                stream.close()
                os.replace(draft, target)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
