"""A typed stream function: its Fourier modes, its cells, and the integrals along its streamlines."""

from numerics.flow.flow import Flow
from numerics.flow.modes import Mode

__all__ = ["Flow", "Mode"]
