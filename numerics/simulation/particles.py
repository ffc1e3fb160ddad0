"""A block of particles: the unit of work, of random numbers and of storage.

Every field has the particle as its last axis, so neighbouring particles fill a vector, and what a step needs stays in
the first-level cache. Positions are never wrapped into one period.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

LANES = 128
# Displacements are tallied over these numbers of windows, each twice the one before.
SPANS = (1, 2, 4, 8)
MEMORY = SPANS[-1]

BLOCK = np.dtype(
    [
        ("position", "<f8", (2, LANES)),
        ("slip", "<f8", (2, LANES)),  # St (V − u − W): how far the particle would coast through the fluid.
        ("generator", "<u8", (4, LANES)),
        ("history", "<f8", (MEMORY, 2, LANES)),  # The position after window n is in row n mod MEMORY.
        ("sums", "<f8", (len(SPANS), 5, LANES)),  # Of Δx, Δy, (1 − w) Δx² + w Δy², Δx Δy and Δy²: see `weight_of_y`.
    ]
)
Blocks = NDArray[np.void]


def scattered(count: int, seed: int | Sequence[int]) -> Blocks:
    """Blocks of particles spread evenly over one period, with no slip, each with a generator of its own."""
    blocks = np.zeros(count, BLOCK)
    for index, stream in enumerate(np.random.SeedSequence(seed).spawn(count)):
        words = np.random.PCG64(stream).random_raw((6, LANES))
        blocks["generator"][index] = words[:4]
        blocks["position"][index] = words[4:] * (2 * np.pi / 2.0**64)
    return blocks


def positions(blocks: Blocks) -> NDArray[np.float64]:
    """One row (x, y) for each particle."""
    return blocks["position"].transpose(0, 2, 1).reshape(-1, 2)


def place(blocks: Blocks, points: NDArray[np.float64]) -> None:
    """Put the particles at these points, which are used again if they are too few."""
    blocks["position"] = np.resize(points, (len(blocks), LANES, 2)).transpose(0, 2, 1)
