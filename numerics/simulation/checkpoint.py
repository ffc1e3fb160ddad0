"""The state of a run in a file. Format 2 is, in order:

1. the line `inertial-dispersion checkpoint 2`;
2. a line of JSON, {"run": the parameters, "plan": the fields of `Plan`};
3. the blocks, as little-endian records of `BLOCK`, compressed with zlib;
4. the 32 bytes of the SHA-256 digest of all that.

Nothing in it is executed or unpickled. It is replaced atomically, so a kill at any moment leaves a whole file. It names
no processor and no release, and holds every choice that the run has made, so a release that would choose otherwise
still resumes it. A change to `BLOCK`, `GROUP` or the meaning of a field needs a new format, and a reader for this one.

Format 1 has no `settling` in its run, no `inherited` in its plan, and records of `_BLOCK_1`.
"""

import hashlib
import json
import math
import os
import zlib
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from numerics.errors import InputError
from numerics.files import write_atomically
from numerics.simulation import waves
from numerics.simulation.model import Model
from numerics.simulation.particles import BLOCK, LANES, MEMORY, SPANS, Blocks
from numerics.simulation.plan import GROUP, Plan

FORMAT = 2
_TITLE = b"inertial-dispersion checkpoint "
_DIGEST_BYTES = 32
_MAX_BYTES = 2**28
_KEPT = ("position", "slip", "generator", "history")
_BLOCK_1 = np.dtype(
    [
        *((name, BLOCK[name]) for name in _KEPT),
        ("origin", "<f8", (2, LANES)),  # The position at which the tally began.
        ("squares", "<f8", (len(SPANS), LANES)),  # The sums for D_xx.
    ]
)


class Checkpoint:
    """The file that belongs to one run."""

    def __init__(self, path: str | os.PathLike[str], model: Model, rtol: float, seed: int) -> None:
        self.path = Path(path)
        self.run: dict[str, Any] = {
            "pe": model.pe,
            "st": model.st,
            "beta": model.beta,
            "flow": [list(mode) for mode in model.modes],
            "dynamics": model.dynamics,
            "settling": list(model.settling),
            "rtol": rtol,
            "seed": seed,
        }

    def save(self, plan: Plan, blocks: Blocks) -> None:
        header = json.dumps({"run": self.run, "plan": asdict(plan)}).encode()
        body = b"%s%d\n%s\n%s" % (_TITLE, FORMAT, header, zlib.compress(blocks.tobytes(), 1))
        write_atomically(self.path, body + hashlib.sha256(body).digest())

    def load(self) -> tuple[Plan, Blocks] | None:
        """The saved state, or None if there is no file yet. Any other file raises `InputError`."""
        if not os.path.exists(self.path):
            return None
        version, body = self._body()
        header, _, packed = body.partition(b"\n")
        try:
            fields = json.loads(header)
            if version == 1:
                fields["run"]["settling"], fields["plan"]["inherited"] = [0.0, 0.0], 0
            if others := [name for name, value in self.run.items() if not _same(name, fields["run"][name], value)]:
                theirs = ("another flow" if name == "flow" else f"{name} = {fields['run'][name]!r}" for name in others)
                raise self._refusal(f"it belongs to a run with {', '.join(theirs)}")
            plan = _plan(**fields["plan"])
            blocks = np.frombuffer(
                zlib.decompressobj().decompress(packed, _MAX_BYTES), _BLOCK_1 if version == 1 else BLOCK
            )
            if len(blocks) != plan.blocks:
                raise ValueError("wrong number of blocks")
            return _migrated(plan, blocks) if version == 1 else (plan, blocks)
        except InputError:
            raise
        except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, zlib.error) as error:
            raise self._refusal("it is damaged") from error

    def _body(self) -> tuple[int, bytes]:
        """The format, and what lies between the first line and the digest, once both are found in order."""
        if not self.path.is_file():
            raise self._refusal("it is not a regular file")
        try:
            with self.path.open("rb") as stream:
                contents = stream.read(_MAX_BYTES)
        except OSError as error:
            raise self._refusal(str(error.strerror)) from error
        title, _, rest = contents.partition(b"\n")
        version = title.removeprefix(_TITLE)
        if not title.startswith(_TITLE) or not version.isdigit() or len(version) > 9:
            raise self._refusal("it is damaged, or is not a checkpoint")
        if not 1 <= int(version) <= FORMAT:
            raise self._refusal(f"it has format {int(version)}, and this version reads formats 1 to {FORMAT}")
        if hashlib.sha256(contents[:-_DIGEST_BYTES]).digest() != contents[-_DIGEST_BYTES:]:
            raise self._refusal("it is damaged")
        return int(version), rest[:-_DIGEST_BYTES]

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"cannot resume from the checkpoint {self.path}: {cause}; the file is left as it is")


def _same(name: str, stored: Any, asked: Any) -> bool:
    if name == "settling":  # It may come from the sine of a tilt, which processors round differently.
        return math.dist(stored, asked) <= 1e-12 * math.hypot(*asked)
    return waves.same_flow(stored, asked) if name == "flow" else stored == asked


def _migrated(plan: Plan, old: Blocks) -> tuple[Plan, Blocks]:
    """The same particles and the same estimate of D_xx. The other entries are tallied from here on."""
    blocks = np.zeros(len(old), BLOCK)
    for name in _KEPT:
        blocks[name] = old[name]
    if plan.windows:
        moved = old["history"][:, plan.windows % MEMORY] - old["origin"]
        blocks["sums"][:, :, :2] = np.array(SPANS)[:, None, None] * moved[:, None]
        blocks["sums"][:, :, 2] = old["squares"]
    return replace(plan, inherited=plan.windows), blocks


def _plan(
    blocks: int, step: float, window: int, clock: int, look: int, spent: int, earlier: Any, inherited: int
) -> Plan:
    counts = (blocks, window, clock, look, spent, inherited)
    counts_are_whole = all(type(count) is int and abs(count) < 2**62 for count in counts)
    in_range = 0 < step < math.inf and min(blocks, window, look) > 0 and clock <= look * window
    if not (counts_are_whole and in_range and blocks % GROUP == 0 and 0 <= inherited <= max(0, clock // window)):
        raise ValueError("not a plan")
    last_look = None if earlier is None else (float(earlier[0]), float(earlier[1]))
    return Plan(blocks, step, window, clock, look, spent, last_look, inherited)
