"""Verdicts kept on disk, by step, premises and release. A file that cannot be used is ignored and written afresh."""

import hashlib
import json
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numerics.grammar
from derive.manuscript.problem import Problem, Ruling
from numerics.files import write_atomically

FORMAT = 1
FILE = "verdicts.json"
MOST_KEPT = 20_000  # the least recently used go first


@cache
def release() -> str:
    """A digest of the code that a verdict depends on."""
    derive = Path(__file__).parents[1]
    folders = (derive / "manuscript", derive / "judge", derive / "calculus", Path(numerics.grammar.__file__).parent)
    digest = hashlib.sha256(" ".join(map(version, ("sympy", "python-flint"))).encode())
    for path in sorted(path for folder in folders for path in folder.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _key(problem: Problem) -> str:
    return hashlib.sha256(repr(problem).encode(errors="replace")).hexdigest()[:32]


class Store:
    """With no folder, nothing is kept."""

    def __init__(self, folder: Path | None) -> None:
        self._path = folder / FILE if folder else None
        self._rulings = _loaded(self._path) if self._path else {}
        self._is_changed = False

    def get(self, problem: Problem) -> Ruling | None:
        key = _key(problem)
        if key in self._rulings:
            self._rulings[key] = self._rulings.pop(key)
        return self._rulings.get(key)

    def put(self, problem: Problem, ruling: Ruling) -> None:
        self._rulings[_key(problem)], self._is_changed = ruling, True

    def save(self) -> None:
        if self._path and self._is_changed:
            kept = {key: asdict(ruling) for key, ruling in list(self._rulings.items())[-MOST_KEPT:]}
            write_atomically(self._path, json.dumps({"format": FORMAT, "release": release(), "verdicts": kept}))


def _loaded(path: Path) -> dict[str, Ruling]:
    try:
        record = json.loads(path.read_bytes())
        if (record["format"], record["release"]) != (FORMAT, release()):
            return {}
        return {
            key: Ruling(**kept | {"used": tuple(kept["used"]), "conditions": tuple(kept["conditions"])})
            for key, kept in record["verdicts"].items()
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}
