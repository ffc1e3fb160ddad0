"""Find the derivation in a user's file, which is run as Python, or else the paper's."""

import os
import runpy
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from importlib.machinery import PathFinder
from importlib.util import decode_source
from pathlib import Path
from typing import Any

from derive.kernel import Derivation, DerivationError
from derive.kernel.workers import standard_library_first
from numerics.errors import InputError

_NOT_UTF8 = "it is not UTF-8 text: save it as UTF-8"

_folders: set[str] = set()  # those that were put on the search path here


def load(file: str | os.PathLike[str] | None = None) -> Derivation:
    """The one `Derivation` that a file defines. Whatever goes wrong is one line that names the place."""
    if file is None:
        from derive.findings import derivation

        derivation.origin = load
        return derivation
    names = _run(Path(file))
    found = list({id(value): value for value in names.values() if isinstance(value, Derivation)}.values())
    if isinstance(names.get("derivation"), Derivation):
        found = [names["derivation"]]
    if len(found) != 1:
        raise DerivationError(f"{file} defines {len(found)} derivations: end it with derivation = Derivation(...)")
    found[0].origin = partial(load, os.path.abspath(file))
    return found[0]


@contextmanager
def beside(file: str | os.PathLike[str]) -> Iterator[None]:
    """Import as `python FILE` does, and not from the folder of a file that was loaded earlier.

    Afterwards a check may still import the modules beside the file, but they no longer hide Python's own.
    """
    folder = str(Path(file).resolve().parent)
    others = [entry for entry in sys.path if entry not in _folders]
    _forget_rivals(folder)
    _folders.clear()
    _folders.update({folder}.difference(others))
    sys.path[:] = [folder, *others]
    try:
        yield
    finally:
        sys.path[:] = standard_library_first(sys.path)


def _forget_rivals(folder: str) -> None:
    """Python remembers a module by its name alone, so a user's module from elsewhere would stand in for one here."""
    kept = {"__main__", "derive", "numerics", *sys.stdlib_module_names}
    for name, module in list(sys.modules.items()):
        if "." in name or name in kept:
            continue
        known = getattr(module, "__dict__", {})
        home = str(known.get("__file__") or next(iter(known.get("__path__", ())), ""))
        if not home or "-packages" in home or os.path.realpath(home).startswith(os.path.join(folder, name)):
            continue
        if getattr(PathFinder.find_spec(name, [folder]), "origin", None):
            for loaded in [other for other in sys.modules if other.partition(".")[0] == name]:
                del sys.modules[loaded]


def _run(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"cannot read {path}: {'it is not a file' if path.exists() else 'there is no such file'}")
    if not _is_text(path):
        raise DerivationError(f"cannot read {path}: {_NOT_UTF8}")
    try:
        with beside(path), redirect_stdout(sys.stderr):
            return runpy.run_path(str(path), run_name="derivation")
    except (DerivationError, KeyboardInterrupt):
        raise
    except SyntaxError as error:
        file = error.filename or path
        if "null bytes" in error.msg or (os.path.isfile(file) and not _is_text(Path(file))):
            raise DerivationError(f"cannot read {error.filename or f'a module of {path}'}: {_NOT_UTF8}") from error
        raise DerivationError(f"{file}, line {error.lineno or 1}: {error.msg}") from error
    except BaseException as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else str(path)
        raise DerivationError(f"{place}: {type(error).__name__}: {error}") from error


def _is_text(path: Path) -> bool:
    try:
        return "\0" not in decode_source(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except (SyntaxError, UnicodeError):
        return False
