"""Deterministic solvers: the cell problem at finite Pe, and the Childress problem that is its limit."""

from numerics.cell.childress import ChildressLayer
from numerics.cell.solver import CellSolution, cell_refusal, solve_cell

__all__ = ["CellSolution", "ChildressLayer", "cell_refusal", "solve_cell"]
