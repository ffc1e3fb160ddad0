"""Public rules, one a file. They know no paper."""

from derive.methods.adjoints import adjoint
from derive.methods.arcs import along_arc
from derive.methods.averaging import averaged, averages, solvability
from derive.methods.boundary_layers import boundary_layer
from derive.methods.combination import each_of, makes
from derive.methods.comparison import and_so_on, computed, simulated
from derive.methods.confirmation import confirmed
from derive.methods.convergence import measured_order
from derive.methods.differentiation import by_differentiation
from derive.methods.dimensions import buckingham, dimensions
from derive.methods.extrema import argmax, argmin, extremum, maximum, minimum, period
from derive.methods.ito import ito, ito_solution
from derive.methods.kolmogorov import diffusion_of, kolmogorov
from derive.methods.laplace import laplace, localised
from derive.methods.limits import limit
from derive.methods.matching import evaluated, matching, rewritten
from derive.methods.moments import moments
from derive.methods.normal_modes import normal_modes
from derive.methods.orders import operator_orders, order, order_by_order
from derive.methods.parts import by_parts
from derive.methods.reflection import by_reflection
from derive.methods.remainders import Proportional
from derive.methods.scales import recombined
from derive.methods.signs import by_signs
from derive.methods.solutions import on_solution
from derive.methods.streamlines import round_streamlines
from derive.methods.substitution import by_substitution
from derive.methods.symmetry import invariance, symmetry
from derive.methods.uniqueness import by_uniqueness
from derive.methods.values import Measured, NoValue, Sampled, value_of

__all__ = [
    "Measured",
    "NoValue",
    "Proportional",
    "Sampled",
    "adjoint",
    "along_arc",
    "and_so_on",
    "argmax",
    "argmin",
    "averaged",
    "averages",
    "boundary_layer",
    "buckingham",
    "by_differentiation",
    "by_parts",
    "by_reflection",
    "by_signs",
    "by_substitution",
    "by_uniqueness",
    "computed",
    "confirmed",
    "diffusion_of",
    "dimensions",
    "each_of",
    "evaluated",
    "extremum",
    "invariance",
    "ito",
    "ito_solution",
    "kolmogorov",
    "laplace",
    "limit",
    "localised",
    "makes",
    "matching",
    "maximum",
    "measured_order",
    "minimum",
    "moments",
    "normal_modes",
    "on_solution",
    "operator_orders",
    "order",
    "order_by_order",
    "period",
    "recombined",
    "rewritten",
    "round_streamlines",
    "simulated",
    "solvability",
    "symmetry",
    "value_of",
]
