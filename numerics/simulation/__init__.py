"""Particles that follow the paper's three dynamics: passive (1.3), effective Brownian (2.11) and Langevin (1.4).

This is the witness that owes nothing to the derivation: it uses neither Z nor the cell problem.
"""

from numerics.simulation.paths import trajectories
from numerics.simulation.run import Simulation, simulate

__all__ = ["Simulation", "simulate", "trajectories"]
