"""Particles that follow the paper's three dynamics: passive (1.3), effective Brownian (2.11) and Langevin (1.4).

This is the witness that owes nothing to the derivation: it uses neither Z nor the cell problem.
"""

from numerics.simulation.cloud import Spread, longest_time, spread
from numerics.simulation.paths import trajectories
from numerics.simulation.run import Simulation, simulate, simulation_refusal

__all__ = ["Simulation", "Spread", "longest_time", "simulate", "simulation_refusal", "spread", "trajectories"]
