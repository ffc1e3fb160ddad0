"""The Langevin model (1.4) solved without noise: its cell problem in position and velocity."""

from numerics.kramers.solver import KramersSolution, kramers_refusal, solve_kramers

__all__ = ["KramersSolution", "kramers_refusal", "solve_kramers"]
