"""A block of particles: the unit of work, of random numbers and of storage.

Every field has the particle as its last axis, at an offset known when the kernel is compiled, so the loop over
particles is innermost, vectorises, and stays in the first-level cache. Positions are never wrapped into one period.
"""

import numpy as np
from numpy.typing import NDArray

LANES = 128
# Squared displacements are tallied over these numbers of windows.
SPANS = (1, 2, 4, 8)
MEMORY = SPANS[-1]

BLOCK = np.dtype(
    [
        ("position", "<f8", (2, LANES)),
        ("slip", "<f8", (2, LANES)),  # St (V − u): how far the particle would coast through the fluid.
        ("generator", "<u8", (4, LANES)),
        ("history", "<f8", (MEMORY, 2, LANES)),  # The position after window n is in row n mod MEMORY.
        ("origin", "<f8", (2, LANES)),  # The position at which the tally began.
        ("squares", "<f8", (len(SPANS), LANES)),
    ]
)
Blocks = NDArray[np.void]


def scattered(count: int, seed: int) -> Blocks:
    """Blocks of particles spread evenly over one period, moving with the fluid, each with a generator of its own."""
    blocks = np.zeros(count, BLOCK)
    for index, stream in enumerate(np.random.SeedSequence(seed).spawn(count)):
        words = np.random.PCG64(stream).random_raw((6, LANES))
        blocks["generator"][index] = words[:4]
        blocks["position"][index] = words[4:] * (2 * np.pi / 2.0**64)
    return blocks
