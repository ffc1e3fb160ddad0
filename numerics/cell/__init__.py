"""Deterministic solvers: the cell problem at finite Pe, and the Childress problem that is its limit."""

from numerics.cell.solver import CellSolution, solve_cell

__all__ = ["CellSolution", "solve_cell"]
