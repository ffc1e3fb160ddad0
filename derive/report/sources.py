"""The source of a claim's check, and the command that runs it again."""

import inspect
import shlex
import textwrap
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from derive.kernel.claim import Claim
from derive.report.run import Run


@dataclass(frozen=True)
class Source:
    """`home` is the module or, for a user's own file, its name."""

    home: str
    code: str


def check_source(claim: Claim) -> Source | None:
    """The check's code or, for one that another function made, that function's. None if Python cannot find it."""
    check: Any = claim.check
    while isinstance(check, partial):
        check = check.func
    try:
        check = inspect.unwrap(check)
        maker = check.__globals__.get(check.__qualname__.partition(".<locals>")[0])
        code = inspect.getsource(maker if inspect.isfunction(maker) else check)
    except (AttributeError, OSError, SyntaxError, TypeError, ValueError):
        return None
    is_ours = str(check.__module__).startswith("derive.")
    return Source(
        check.__module__ if is_ours else Path(check.__code__.co_filename).name, textwrap.dedent(code).rstrip()
    )


def rerun_command(run: Run, claim: Claim) -> str:
    """It writes to a folder of its own, so that the whole report is kept."""
    words = ["python", "-m", "derive.report", *filter(None, [run.file]), "--only", claim.id, "--out", "rerun"]
    return shlex.join(words + ["--full"] * run.full)
