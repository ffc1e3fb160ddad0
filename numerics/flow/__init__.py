"""A typed stream function: its Fourier modes, its cells, and the integrals along its streamlines."""

from numerics.flow.flow import Flow
from numerics.flow.modes import Mode
from numerics.flow.records import Cell, StagnationPoint, Trapping

__all__ = ["Cell", "Flow", "Mode", "StagnationPoint", "Trapping"]
