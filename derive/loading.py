"""Find the derivation in a user's file, which is run as Python, or else the paper's."""

import os
import runpy
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path

from derive.kernel import Derivation, DerivationError
from numerics.errors import InputError


def load(file: str | os.PathLike[str] | None = None) -> Derivation:
    """The one `Derivation` that a file defines. Whatever goes wrong is one line that names the place."""
    if file is None:
        from derive.paper import derivation

        return derivation
    path = Path(file)
    if not path.is_file():
        raise InputError(f"cannot read {file}: {'it is not a file' if path.exists() else 'there is no such file'}")
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)  # so that it may import the modules beside it
    try:
        with redirect_stdout(sys.stderr):
            names = runpy.run_path(str(path), run_name="derivation")
    except DerivationError:
        raise
    except SyntaxError as error:
        raise DerivationError(f"{error.filename or file}, line {error.lineno or 1}: {error.msg}") from error
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{file}, line {lines[-1]}" if lines else str(file)
        raise DerivationError(f"{place}: {type(error).__name__}: {error}") from error
    found = list({id(value): value for value in names.values() if isinstance(value, Derivation)}.values())
    if isinstance(names.get("derivation"), Derivation):
        return names["derivation"]
    if len(found) != 1:
        raise DerivationError(f"{file} defines {len(found)} derivations: end it with derivation = Derivation(...)")
    return found[0]
