"""The compiled loop that moves blocks of particles.

A step is advection, then everything else: the inertial drift f, the noise and, in the Langevin model, the drag.
`scheme` derives the coefficients. A vector field is a table of waves, as in `waves`. A step is written as many short
loops over one block, since the processor overlaps their turns. A kernel is compiled for each kind of step when it is
first needed, and serves every flow.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from numerics.simulation.elementary import cheap_increment, normal_pair, random_word, reduced, sin_pi_reduced
from numerics.simulation.lanes import WIDTH, Compiled, Memory, Operand, Value
from numerics.simulation.particles import BLOCK, LANES, MEMORY, SPANS, Blocks
from numerics.simulation.scheme import Scheme

_TABLES = ("shears", "drift", "carried", "velocity", "stream")
_NUMBERS = ("deviation", "decay", "phi_1", "phi_2", "slip_deviation", "fall_x", "fall_y", "floor", "weight_of_y")
# Vectors that live for less than a step.
_SCRATCH = ("angle", "words", "noise", "slip_noise", "trial", "move", "f", "new_f", "u", "new_u", "psi", "new_psi")
_CACHE_LINE = 64
_FIRST_USE = threading.Lock()


@dataclass(frozen=True)
class _Vector:
    x: Value
    y: Value

    def __iter__(self) -> Iterator[Value]:
        return iter((self.x, self.y))

    def __add__(self, other: "_Vector") -> "_Vector":
        return _Vector(self.x + other.x, self.y + other.y)

    def __sub__(self, other: "_Vector") -> "_Vector":
        return _Vector(self.x - other.x, self.y - other.y)

    def __mul__(self, factor: Operand) -> "_Vector":
        return _Vector(self.x * factor, self.y * factor)


class _Some(NamedTuple):
    """`WIDTH` particles of a block, with their vectors by name."""

    block: Memory
    scratch: Memory

    def row(self, name: str, row: Value | int = 0) -> Memory:
        if name in _SCRATCH:
            return self.scratch + 2 * LANES * _SCRATCH.index(name) + row * LANES
        return self.block + BLOCK.fields[name][1] // 8 + row * LANES  # type: ignore[index]

    def get(self, name: str, row: Value | int = 0) -> _Vector:
        return _Vector(self.row(name, row)[0], self.row(name, row)[LANES])

    def put(self, name: str, values: Sequence[Value] | _Vector, row: Value | int = 0) -> None:
        for offset, value in enumerate(values):
            self.row(name, row)[offset * LANES] = value

    def add(self, name: str, vector: _Vector) -> None:
        self.put(name, self.get(name) + vector)


class Kind(NamedTuple):
    follows_streamlines: bool
    has_drift: bool
    has_slip: bool
    has_normal_noise: bool


@dataclass
class _Step:
    """One step of one block."""

    kind: Kind
    block: Memory
    scratch: Memory
    tables: dict[str, tuple[Memory, Value]]  # Each with its number of rows.
    numbers: Memory
    parts: Value

    def number(self, name: str) -> Value:
        return self.numbers.shared(_NUMBERS.index(name))

    def each(self, action: Callable[[_Some], None]) -> None:
        self.parts.times(lambda part: action(_Some(self.block + part * WIDTH, self.scratch + part * WIDTH)))

    def add_waves(self, name: str, at: str, to: str) -> None:
        """Add a field to a vector, one wave at a time."""
        table, rows = self.tables[name]

        def add_wave(row: Value) -> None:
            kx, ky, phase, dx, dy = map((table + 5 * row).shared, range(5))
            self.each(lambda p: p.put("angle", [reduced(kx * p.get(at).x + (ky * p.get(at).y + phase))]))
            self.each(lambda p: p.add(to, _Vector(dx, dy) * sin_pi_reduced(p.get("angle").x)))

        rows.times(add_wave)

    def evaluate(self, name: str, at: str, to: str) -> None:
        self.each(lambda p: p.put(to, [self.number("floor").like(0.0)] * 2))
        self.add_waves(name, at, to)

    def take(self) -> None:
        if self.kind.follows_streamlines:
            self._follow_streamlines()
        else:  # Each wave moves particles along its own crests, so the move is exact and preserves area.
            self.add_waves("shears", at="position", to="position")
        self.each(self._draw_words)
        if self.kind.has_slip:
            self._relax()
        elif self.kind.has_drift:
            self._drift_and_diffuse()
        else:
            self.each(lambda p: p.add("position", self._standard(p, 0) * self.number("deviation")))

    def _follow_streamlines(self) -> None:
        """The classical Runge–Kutta step, and then two of Newton's back to the streamline on which it began."""
        fall = _Vector(self.number("fall_x"), self.number("fall_y"))

        def stage(at: str, weight: float, share: float) -> None:
            self.each(lambda p: p.put("u", fall))
            self.add_waves("velocity", at, to="u")
            self.each(lambda p: p.put("move", p.get("u") * weight + p.get("move") * float(at == "trial")))
            self.each(lambda p: p.put("trial", p.get("position") + (p.get("u") * share if share else p.get("move"))))

        def correct(p: _Some) -> None:
            (u, v), (dx, dy) = p.get("u") + fall, p.get("trial") - p.get("position")
            excess = p.get("new_psi").x - p.get("psi").x + (fall.x * dy - fall.y * dx)
            p.add("trial", _Vector(v, 0.0 - u) * (excess / (u * u + v * v + self.number("floor"))))

        for arguments in (("position", 1 / 6, 0.5), ("trial", 1 / 3, 0.5), ("trial", 1 / 3, 1), ("trial", 1 / 6, 0)):
            stage(*arguments)
        self.evaluate("stream", at="position", to="psi")
        self.evaluate("velocity", at="trial", to="u")
        for _ in range(2):
            self.evaluate("stream", at="trial", to="new_psi")
            self.each(correct)
        self.each(lambda p: p.put("position", p.get("trial")))

    def _draw_words(self, p: _Some) -> None:
        state = [p.row("generator", row)[0].bits() for row in range(4)]
        for row in range(2 if self.kind.has_slip and self.kind.has_normal_noise else 1):
            word, state = random_word(*state)
            p.put("words", [word], row)
        p.put("generator", state)

    def _standard(self, p: _Some, index: int) -> _Vector:
        """The step's first or second random vector, of unit variance in each direction."""
        if self.kind.has_normal_noise:
            return _Vector(*normal_pair(p.row("words", index)[0].bits()))
        return _Vector(*(cheap_increment(p.row("words")[0].bits(), 2 * index + axis) for axis in range(2)))

    def _drift_and_diffuse(self) -> None:
        """Heun's method, which has weak order 2 for additive noise. The table of the drift holds half of h f."""

        def shake(p: _Some) -> None:
            shaken = p.get("position") + self._standard(p, 0) * self.number("deviation")
            p.put("trial", shaken)
            p.put("move", shaken)

        def predict(p: _Some) -> None:
            p.put("position", halfway := p.get("move"))
            p.put("trial", halfway + (halfway - p.get("trial")))

        self.each(shake)
        self.add_waves("drift", at="position", to="move")
        self.each(predict)
        self.add_waves("drift", at="trial", to="position")

    def _relax(self) -> None:
        """Drag and noise solved exactly with the flow frozen, then corrected for its change along the way."""
        phi_1, phi_2 = self.number("phi_1"), self.number("phi_2")

        def predict(p: _Some) -> None:
            slip, push = p.get("slip"), p.get("f") * 2.0 + p.get("noise")
            p.put("slip", new_slip := slip * self.number("decay") + push * phi_1 + p.get("slip_noise"))
            p.add("position", push + slip - new_slip)

        def correct(p: _Some) -> None:
            change = (p.get("new_f") - p.get("f")) * 2.0
            p.add("position", change * (0.5 - phi_2) - (p.get("new_u") - p.get("u")) * (1 - phi_1))
            p.add("slip", change * phi_2)

        self.each(lambda p: p.put("noise", self._standard(p, 0) * self.number("deviation")))
        self.each(lambda p: p.put("slip_noise", self._standard(p, 1) * self.number("slip_deviation")))
        self.evaluate("drift", at="position", to="f")
        self.evaluate("carried", at="position", to="u")
        self.each(predict)
        self.evaluate("drift", at="position", to="new_f")
        self.evaluate("carried", at="position", to="new_u")
        self.each(correct)
        self.evaluate("carried", at="position", to="new_u")
        self.each(lambda p: p.add("slip", (p.get("u") - p.get("new_u")) * phi_1))

    def tally(self, window: Value) -> None:
        """Note the end of a window. Window 0 ends the burn-in, and those before it only fill the history."""

        def add(level: Value, p: _Some) -> None:
            dx, dy = p.get("position") - p.get("history", 2 * (window - (level.like(1) << level) & MEMORY - 1))
            weight = self.number("weight_of_y")
            for row, term in enumerate([dx, dy, (1 - weight) * dx * dx + weight * dy * dy, dx * dy, dy * dy]):
                p.row("sums", 5 * level + row)[0] += term

        with window.if_positive():
            window.like(len(SPANS)).times(lambda level: self.each(partial(add, level)))
        self.each(lambda p: p.put("history", p.get("position"), 2 * (window & MEMORY - 1)))


def write_kernel(kind: Kind, blocks: Memory, scratch: Memory, numbers: Memory, *arguments: Memory | Value) -> None:
    """Move `count` blocks by `steps`. The window numbered `window` ends after `left` steps, then one each `length`."""
    *rows, count, steps, window, left, length = (integer for integer in arguments if isinstance(integer, Value))
    arrays = (array for array in arguments if isinstance(array, Memory))
    tables = dict(zip(_TABLES, zip(arrays, rows, strict=True), strict=True))

    def take(block: Value, _: Value, window: Value, left: Value) -> list[Value]:
        step = _Step(kind, blocks + block * (BLOCK.itemsize // 8), scratch, tables, numbers, block.like(LANES // WIDTH))
        step.take()
        ended = left - 2 >> 63  # 1 if this step was the window's last, and otherwise 0.
        with ended.if_positive():
            step.tally(window)
        return [window + ended, left - 1 + ended * length]

    def move(block: Value) -> None:
        steps.times(partial(take, block), window, left)

    count.times(move)


@cache
def compiled(kind: Kind) -> Compiled:
    return Compiled(partial(write_kernel, kind), arrays=3 + len(_TABLES), integers=5 + len(_TABLES))


def advanced(blocks: Blocks, scheme: Scheme, start: int, stop: int, window: int = 0, weight_of_y: float = 0) -> Blocks:
    """A copy of `blocks` moved from step `start` to step `stop`.

    With `window`, displacements are tallied every so many steps from step 0 on, so a burn-in has negative numbers.
    The result does not depend on how a stretch of steps is divided between calls.
    """
    with _FIRST_USE:
        kernel = compiled(Kind(len(scheme.stream) > 0, len(scheme.drift) > 0, scheme.has_slip, scheme.has_normal_noise))
    memory = np.zeros(blocks.nbytes + 16 * LANES * len(_SCRATCH) + _CACHE_LINE, np.uint8)
    aligned = memory[-memory.ctypes.data % _CACHE_LINE :]
    moved, scratch = aligned[: blocks.nbytes].view(BLOCK), aligned[blocks.nbytes :]
    moved[:] = blocks
    tables = [np.ascontiguousarray(getattr(scheme, name), float).reshape(-1, 5) for name in _TABLES]
    numbers = np.array([scheme.deviation, *scheme.drag, *scheme.fall, scheme.floor, weight_of_y], float)
    ended, taken = divmod(start, window) if window else (0, start - stop - 1)
    counts = [*map(len, tables), len(moved), stop - start, ended + 1, window - taken, window]
    kernel([moved, scratch, numbers, *tables], counts)
    return moved
