"""Who wrote a claim's check, its source, and the command that runs it again."""

import ast
import inspect
import linecache
import shlex
import textwrap
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from derive.kernel import Rule
from derive.kernel.claim import Claim
from derive.report.run import Run

_LIBRARY = ("derive.judge", "derive.kernel", "derive.methods")


@dataclass(frozen=True)
class Source:
    """`home` is the module or, for a user's own file, its name."""

    home: str
    code: str


def has_own_check(claim: Claim) -> bool:
    """Whether the verdict comes from code that the derivation's author wrote, even under the name of a rule."""
    if claim.is_assumed:
        return False
    module = str(getattr(_function(claim), "__module__", ""))
    return not isinstance(claim.check, Rule) or ".".join(module.split(".")[:2]) not in _LIBRARY


def _function(claim: Claim) -> Any:
    check: Any = claim.check.apply if isinstance(claim.check, Rule) else claim.check
    while isinstance(check, partial):
        check = check.func
    return check


def check_source(claim: Claim) -> Source | None:
    """The check's code or, for one that another function made, that function's. None if Python cannot find it."""
    try:
        check = inspect.unwrap(_function(claim))
        maker = check.__globals__.get(check.__qualname__.partition(".<locals>")[0])
        code = inspect.getsource(maker if inspect.isfunction(maker) else check)
    except (AttributeError, OSError, SyntaxError, TypeError, ValueError):
        return None
    is_ours = str(check.__module__).startswith("derive.")
    return Source(
        check.__module__ if is_ours else Path(check.__code__.co_filename).name, textwrap.dedent(code).rstrip()
    )


def rule_calls(run: Run) -> dict[str, str]:
    """For each claim that names a rule, what follows `check=` in its source, such as `ito('1.4a', '1.4b')`."""
    calls = {}
    for file in {result.claim.file for result in run if result.claim.rule}:
        linecache.checkcache(file)
        try:
            tree = ast.parse("".join(linecache.getlines(file)))
        except (SyntaxError, ValueError, RecursionError):
            continue
        for node in ast.walk(tree):
            match node:
                case ast.Call(func=ast.Attribute(attr="claim", end_lineno=line), keywords=keywords):
                    calls[file, line] = "".join(ast.unparse(word.value) for word in keywords if word.arg == "check")
    return {result.claim.id: calls.get((result.claim.file, result.claim.line), "") for result in run}


def rerun_command(run: Run, claim: Claim) -> str:
    """It writes to a folder of its own, so that the whole report is kept."""
    words = ["python", "-m", "derive.report", *filter(None, [run.file]), "--only", claim.id, "--out", "rerun"]
    return shlex.join(words + ["--full"] * run.full)
